//! Colouring SQL.

use crate::quote;
use crate::syntax::lexer::{self, Token};

/// A stretch of SQL that an editor colours.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Highlight {
    pub range: std::ops::Range<usize>,
    pub class: TokenClass,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum TokenClass {
    Keyword,
    Function,
    Number,
    String,
    Parameter,
    Comment,
}

/// Classifies the tokens of any text, finished or not.
pub fn highlight(sql: &str) -> Vec<Highlight> {
    let tokens: Vec<_> = lexer::tokens(sql).collect();
    let mut highlights = Vec::new();
    let mut index = 0;
    while let Some((token, range)) = tokens.get(index) {
        let (mut range, text) = (range.clone(), &sql[range.clone()]);
        let is_member = index > 0 && tokens[index - 1].0 == Token::Dot;
        index += 1;
        let is_called = tokens
            .get(index)
            .is_some_and(|(next, at)| *next == Token::Open && at.start == range.end);
        let class = match token {
            Token::Comment => TokenClass::Comment,
            Token::Number => TokenClass::Number,
            Token::String => TokenClass::String,
            Token::Word if is_called => TokenClass::Function,
            Token::Word
                if !is_member && (quote::is_keyword(text) || CONTEXT_KEYWORDS.contains(&text)) =>
            {
                TokenClass::Keyword
            }
            Token::OpenCurly => {
                let is_curly =
                    |(token, _): &(Token, _)| matches!(token, Token::OpenCurly | Token::CloseCurly);
                let Some(length) = tokens[index..].iter().position(is_curly) else { continue };
                let (Token::CloseCurly, close) = &tokens[index + length] else { continue };
                (range.end, index) = (close.end, index + length + 1);
                TokenClass::Parameter
            }
            _ => continue,
        };
        highlights.push(Highlight { range, class });
    }
    highlights
}

/// Words that are keywords only in their clause. In capitals they are taken to be.
#[rustfmt::skip]
const CONTEXT_KEYWORDS: &[&str] = &[
    "CURRENT", "DAY", "FILL", "FIRST", "FOLLOWING", "HOUR", "LAST", "MINUTE", "MONTH", "PARTITION", "PRECEDING",
    "QUARTER", "RANGE", "REPLACE", "ROW", "ROWS", "SECOND", "SETS", "STEP", "TIES", "TO", "TOTALS", "UNBOUNDED",
    "WEEK", "YEAR",
];
