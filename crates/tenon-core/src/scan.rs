//! Taking apart SQL that Tenon does not parse, such as a table's DDL, by its tokens and brackets.

use std::ops::Range;

use crate::quote;
use crate::syntax::lexer::{self, Token};

/// A token, or a pair of brackets with all that is between them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Piece<'a> {
    pub kind: PieceKind,
    pub text: &'a str,
    /// The offset of its first byte.
    pub start: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum PieceKind {
    /// A keyword, or a name without quotes.
    Word,
    QuotedName,
    String,
    Number,
    Brackets,
    Symbol,
}

impl<'a> Piece<'a> {
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// What a name or a string stands for.
    pub fn unquoted(&self) -> Option<String> {
        match self.kind {
            PieceKind::Word => Some(self.text.to_owned()),
            PieceKind::QuotedName | PieceKind::String => Some(quote::unquote_lossy(self.text)),
            _ => None,
        }
    }

    /// The text between round brackets.
    pub fn inside(&self) -> Option<&'a str> {
        self.text.strip_prefix('(')?.strip_suffix(')')
    }
}

/// Every token but comments. Each bracket is a [`PieceKind::Symbol`].
pub fn tokens(sql: &str) -> impl Iterator<Item = Piece<'_>> {
    lexer::tokens(sql).filter(|(token, _)| *token != Token::Comment).map(|(token, range)| {
        let kind = match token {
            Token::Word => PieceKind::Word,
            Token::QuotedName => PieceKind::QuotedName,
            Token::String => PieceKind::String,
            Token::Number => PieceKind::Number,
            _ => PieceKind::Symbol,
        };
        Piece { kind, start: range.start, text: &sql[range] }
    })
}

/// The outermost pieces.
///
/// ```
/// let pieces = tenon_core::scan::pieces("ORDER BY (a, ')') -- why");
/// assert!(pieces.iter().map(|piece| piece.text).eq(["ORDER", "BY", "(a, ')')"]));
/// ```
pub fn pieces(sql: &str) -> Vec<Piece<'_>> {
    let mut pieces = Vec::<Piece<'_>>::new();
    let mut depth = 0_usize;
    for token in tokens(sql) {
        match pieces.last_mut().filter(|_| depth > 0) {
            Some(open) => {
                (open.kind, open.text) = (PieceKind::Brackets, &sql[open.start..token.range().end]);
            }
            None => pieces.push(token),
        }
        match token.text {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    pieces
}

/// The members of a list with commas between them.
///
/// ```
/// assert_eq!(tenon_core::scan::list("a, f(b, c), ','"), ["a", "f(b, c)", "','"]);
/// ```
pub fn list(sql: &str) -> Vec<&str> {
    let text = |run: &[Piece<'_>]| Some(&sql[run.first()?.start..run.last()?.range().end]);
    pieces(sql).split(|piece| piece.text == ",").filter_map(text).collect()
}

/// The expressions of a table's key, however the server has bracketed them.
///
/// ```
/// use tenon_core::scan::key;
///
/// assert_eq!(key("(toDate(at))"), ["toDate(at)"]);
/// assert_eq!(key("tuple((a), b)"), ["a", "b"]);
/// assert_eq!(key("(a) + (b), f(c, d)"), ["(a) + (b)", "f(c, d)"]);
/// assert!(key("tuple()").is_empty());
/// ```
pub fn key(sql: &str) -> Vec<&str> {
    let members = match pieces(sql)[..] {
        [all] | [Piece { text: "tuple", .. }, all] => list(all.inside().unwrap_or(sql)),
        _ => list(sql),
    };
    let unbracketed = |member| match pieces(member)[..] {
        [only] => only.inside().filter(|inside| list(inside).len() == 1).unwrap_or(member),
        _ => member,
    };
    members.into_iter().map(unbracketed).collect()
}
