//! Tokens of ClickHouse's SQL.

use logos::{Lexer, Logos};

use crate::quote::quoted_length;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Logos)]
#[logos(skip r"[ \t\r\n\f\x0b\u{a0}\u{feff}]+")]
pub(crate) enum Token {
    #[regex(r"(--|//|# |#!)[^\n]*", allow_greedy = true)]
    #[token("/*", block_comment)]
    Comment,
    #[regex(r"[A-Za-z_][A-Za-z0-9_$]*")]
    Word,
    #[token("`", quoted)]
    #[token("\"", quoted)]
    QuotedName,
    #[token("'", quoted)]
    String,
    #[regex(r"([0-9]+(_[0-9]+)*(\.([0-9]+(_[0-9]+)*)?)?|\.[0-9]+)([eE][+-]?[0-9]+)?")]
    #[regex(r"0[xX][0-9a-fA-F]+|0[bB][01]+")]
    Number,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("[")]
    OpenSquare,
    #[token("]")]
    CloseSquare,
    #[token("{")]
    OpenCurly,
    #[token("}")]
    CloseCurly,
    #[token(",")]
    Comma,
    #[token(".")]
    Dot,
    #[token(":")]
    Colon,
    #[token("::")]
    DoubleColon,
    #[token(";")]
    Semicolon,
    #[token("?")]
    Question,
    #[token("^")]
    Caret,
    #[token("->")]
    Arrow,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("%")]
    Percent,
    #[token("||")]
    Concat,
    #[token("=")]
    #[token("==")]
    Eq,
    #[token("!=")]
    #[token("<>")]
    NotEq,
    #[token("<")]
    Less,
    #[token("<=")]
    LessOrEq,
    #[token(">")]
    Greater,
    #[token(">=")]
    GreaterOrEq,
    #[token("<=>")]
    NullSafeEq,
    /// A character that starts no token, or a quote or comment that is never closed.
    Invalid,
    End,
}

/// Every token with its bytes, comments included.
pub(crate) fn tokens(text: &str) -> impl Iterator<Item = (Token, std::ops::Range<usize>)> {
    Token::lexer(text).spanned().map(|(token, span)| (token.unwrap_or(Token::Invalid), span))
}

/// A quote that is never closed takes the rest of the text.
fn quoted(lexer: &mut Lexer<'_, Token>) -> bool {
    let length = quoted_length(&lexer.source()[lexer.span().start..]);
    lexer.bump(length.map_or(lexer.remainder().len(), |length| length - 1));
    length.is_some()
}

/// Block comments nest.
fn block_comment(lexer: &mut Lexer<'_, Token>) -> bool {
    let rest = lexer.remainder().as_bytes();
    let (mut length, mut depth) = (0, 1_usize);
    while depth > 0 && length < rest.len() {
        (length, depth) = match rest[length..] {
            [b'/', b'*', ..] => (length + 2, depth + 1),
            [b'*', b'/', ..] => (length + 2, depth - 1),
            _ => (length + 1, depth),
        };
    }
    lexer.bump(length);
    depth == 0
}
