//! A recursive-descent parser. Special forms that have a plain equivalent, such as `x::T` and
//! `EXTRACT(day FROM x)`, become the calls that the server makes of them.

mod call;
mod clause;
mod operator;
mod primary;
mod select;
mod source;

use std::ops::Range;

use super::lexer::{self, Token};
use super::{Expr, ExprKind, Name, Place, Relation, Sample, Select};
use crate::diagnostic::Code;
use crate::limits::{MAX_DEPTH, MAX_TEXT_BYTES, with_stack};
use crate::path::NodeId;
use crate::quote;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct SyntaxError {
    pub code: Code,
    pub message: String,
    pub span: Range<usize>,
}

type Parsed<T> = Result<T, Box<SyntaxError>>;

pub(crate) fn parse_expr(text: &str, node: NodeId) -> Parsed<Expr> {
    parse(text, node, Parser::aliased_expr)
}

/// Parses one query, and gives its bytes without any `FORMAT` or semicolon.
pub(crate) fn parse_statement(text: &str) -> Parsed<(Select, Range<usize>)> {
    parse(text, NodeId::default(), Parser::statement)
}

pub(crate) fn parse_table_function(text: &str, node: NodeId) -> Parsed<Relation> {
    parse(text, node, |parser| match parser.relation()? {
        function @ Relation::Function { .. } => Ok(function),
        _ => Err(parser.error_from(0, "Write a call of a table function, such as `numbers(10)`.")),
    })
}

pub(crate) fn parse_sample(text: &str) -> Parsed<Sample> {
    parse(text, NodeId::default(), Parser::sample)
}

fn parse<'a, T>(
    text: &'a str,
    node: NodeId,
    rule: impl FnOnce(&mut Parser<'a>) -> Parsed<T>,
) -> Parsed<T> {
    if text.len() > MAX_TEXT_BYTES {
        let message =
            "This text is over the limit of 1 MiB. Pass long lists as parameters.".to_owned();
        return Err(Box::new(SyntaxError { code: Code::TooLarge, message, span: 0..0 }));
    }
    let mut tokens = Vec::with_capacity(16);
    tokens.extend(lexer::tokens(text).filter(|(token, _)| *token != Token::Comment));
    tokens.push((Token::End, text.len()..text.len()));
    let mut parser = Parser { text, tokens, position: 0, node, depth: 0, deepest: 0 };
    let parsed = rule(&mut parser)?;
    parser.expect(Token::End, "the end")?;
    Ok(parsed)
}

struct Parser<'a> {
    text: &'a str,
    /// Ends with [`Token::End`], which `position` never passes.
    tokens: Vec<(Token, Range<usize>)>,
    position: usize,
    node: NodeId,
    /// How many levels enclose the current token.
    depth: usize,
    /// The deepest level that the tree of the current rule reaches.
    deepest: usize,
}

impl<'a> Parser<'a> {
    fn lookahead(&self, ahead: usize) -> &(Token, Range<usize>) {
        &self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    fn peek(&self) -> Token {
        self.peek_at(0)
    }

    fn peek_at(&self, ahead: usize) -> Token {
        self.lookahead(ahead).0
    }

    fn text_at(&self, ahead: usize) -> &'a str {
        &self.text[self.lookahead(ahead).1.clone()]
    }

    /// The offset of the next token.
    fn start(&self) -> usize {
        self.lookahead(0).1.start
    }

    /// The offset after the last token taken.
    fn end(&self) -> usize {
        self.position.checked_sub(1).map_or(0, |last| self.tokens[last].1.end)
    }

    fn advance(&mut self) -> &'a str {
        let text = self.text_at(0);
        self.position += usize::from(self.peek() != Token::End);
        text
    }

    fn eat(&mut self, token: Token) -> bool {
        let found = self.peek() == token;
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, token: Token, what: &str) -> Parsed<&'a str> {
        if self.peek() == token { Ok(self.advance()) } else { Err(self.expected(what)) }
    }

    fn is_word_at(&self, ahead: usize, word: &str) -> bool {
        self.peek_at(ahead) == Token::Word && self.text_at(ahead).eq_ignore_ascii_case(word)
    }

    /// Whether these space-separated words come next.
    fn at(&self, words: &str) -> bool {
        self.peek() == Token::Word
            && words.split(' ').enumerate().all(|(ahead, word)| self.is_word_at(ahead, word))
    }

    fn eat_words(&mut self, words: &str) -> bool {
        let found = self.at(words);
        if found {
            self.position += words.split(' ').count();
        }
        found
    }

    fn expect_words(&mut self, words: &str) -> Parsed<()> {
        if self.eat_words(words) { Ok(()) } else { Err(self.expected(words)) }
    }

    /// Takes the first of several phrases that comes next, and gives its value.
    fn eat_any<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        choices.iter().find(|(words, _)| self.eat_words(words)).map(|&(_, value)| value)
    }

    /// Parses `rule` if these words come next.
    fn after<T>(
        &mut self,
        words: &str,
        rule: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        self.eat_words(words).then(|| rule(self)).transpose()
    }

    /// A name, where even a keyword can only be one.
    fn name(&mut self) -> Parsed<Name> {
        match self.peek() {
            Token::Word => Ok(self.advance().into()),
            Token::QuotedName => match Name::from_utf8(quote::unquote(self.text_at(0))) {
                Ok(name) if !name.is_empty() => {
                    self.advance();
                    Ok(name)
                }
                _ => Err(self.error("A name must be UTF-8 text and not empty.")),
            },
            _ => Err(self.expected("a name")),
        }
    }

    /// `AS name`, or a name alone that is not a keyword.
    fn alias(&mut self) -> Parsed<Option<Name>> {
        let is_bare = self.peek() == Token::QuotedName
            || self.peek() == Token::Word && !quote::is_keyword(self.text_at(0));
        (is_bare || self.eat_words("AS")).then(|| self.name()).transpose()
    }

    fn list<T>(&mut self, mut rule: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![rule(self)?];
        while self.eat(Token::Comma) {
            items.push(rule(self)?);
        }
        Ok(items)
    }

    /// A list up to `close`, which may be empty or end with a comma.
    fn list_until<T>(
        &mut self,
        close: Token,
        mut rule: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(rule(self)?);
            if !self.eat(Token::Comma) && self.peek() != close {
                return Err(self.expected(if close == Token::Close {
                    "`,` or `)`"
                } else {
                    "`,` or `]`"
                }));
            }
        }
        Ok(items)
    }

    fn parenthesized<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.expect(Token::Open, "`(`")?;
        let inside = rule(self)?;
        self.expect(Token::Close, "`)`")?;
        Ok(inside)
    }

    /// A list in parentheses, or one item without them.
    fn one_or_many<T>(&mut self, mut rule: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        if self.eat(Token::Open) {
            self.list_until(Token::Close, rule)
        } else {
            Ok(vec![rule(self)?])
        }
    }

    /// Parses one level down.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let deepest_sibling = std::mem::replace(&mut self.deepest, self.depth);
        self.depth += 1;
        self.sink()?;
        let parsed = with_stack(|| rule(self));
        self.depth -= 1;
        self.deepest = self.deepest.max(deepest_sibling);
        parsed
    }

    /// Notes that what the current rule has parsed becomes an operand, as `a + b` does in
    /// `a + b + c`. Such chains deepen the tree with no recursion.
    fn sink(&mut self) -> Parsed<()> {
        // The outermost level is the expression or statement itself.
        if self.deepest > MAX_DEPTH {
            let mut error = self.error(format!(
                "This is nested deeper than {MAX_DEPTH} levels; a chain of operators counts as nesting. Split it up."
            ));
            error.code = Code::TooLarge;
            return Err(error);
        }
        self.deepest += 1;
        Ok(())
    }

    fn place_from(&self, start: usize) -> Place {
        // Offsets fit, since the text is at most `MAX_TEXT_BYTES` long.
        Place { node: self.node, start: start as u32, end: self.end().max(start) as u32 }
    }

    fn finish(&self, start: usize, kind: ExprKind) -> Expr {
        kind.at(self.place_from(start))
    }

    fn error(&self, message: impl Into<String>) -> Box<SyntaxError> {
        Box::new(SyntaxError {
            code: Code::Syntax,
            message: message.into(),
            span: self.lookahead(0).1.clone(),
        })
    }

    fn error_from(&self, start: usize, message: impl Into<String>) -> Box<SyntaxError> {
        Box::new(SyntaxError {
            code: Code::Syntax,
            message: message.into(),
            span: self.place_from(start).span(),
        })
    }

    fn expected(&self, what: &str) -> Box<SyntaxError> {
        let found = self.text_at(0);
        self.error(match self.peek() {
            Token::End => format!("Expected {what}, but the text ends here."),
            Token::Invalid if found.starts_with(['\'', '"', '`']) => "This quote is never closed.".to_owned(),
            Token::Invalid if found.starts_with("/*") => "This comment is never closed.".to_owned(),
            Token::Invalid => {
                format!("`{found}` has no meaning here. Put text in 'single quotes' and unusual names in `backticks`.")
            }
            _ => format!("Expected {what}, but found `{}`.", &found[..found.floor_char_boundary(40)]),
        })
    }

    /// Refuses valid SQL that a definition has no place for.
    fn unsupported(&self, what: &str, instead: &str) -> Box<SyntaxError> {
        let mut error = self.error(format!("Tenon cannot keep {what}. {instead}"));
        error.code = Code::Unsupported;
        error
    }
}
