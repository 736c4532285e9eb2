//! Colouring SQL.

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
pub fn highlight(_sql: &str) -> Vec<Highlight> {
    todo!()
}
