//! The tokens of a type's text.

use std::fmt::Write;
use std::ops::RangeInclusive;

use crate::limits::MAX_DEPTH;
use crate::quote::{self, quoted_length, unquote_lossy};
use crate::types::TypeError;

pub(super) type Parsed<T> = Result<T, TypeError>;

/// A place in the text, which is never on white space.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    length: usize,
    rest: &'a str,
    depth: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { length: text.len(), rest: text.trim_start(), depth: 0 }
    }

    pub(super) fn fail<T>(&self, message: impl Into<String>) -> Parsed<T> {
        Err(TypeError { message: message.into(), offset: self.length - self.rest.len() })
    }

    pub(super) fn expected<T>(&self, what: &str) -> Parsed<T> {
        match self.rest.chars().next() {
            Some(found) => self.fail(format!("expected {what} in the type, found `{found}`")),
            None => self.fail(format!("expected {what}, but the type ends here")),
        }
    }

    pub(super) fn peek(&self) -> Option<u8> {
        self.rest.bytes().next()
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (token, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start();
        token
    }

    fn take_while(&mut self, test: impl Fn(u8) -> bool) -> &'a str {
        self.take(self.rest.bytes().take_while(|&byte| test(byte)).count())
    }

    pub(super) fn eat(&mut self, symbol: u8) -> bool {
        self.peek() == Some(symbol) && !self.take(1).is_empty()
    }

    pub(super) fn expect(&mut self, symbol: u8) -> Parsed<()> {
        if self.eat(symbol) { Ok(()) } else { self.expected(&format!("`{}`", char::from(symbol))) }
    }

    pub(super) fn word(&mut self) -> Option<&'a str> {
        let starts = self.peek().is_some_and(|first| first.is_ascii_alphabetic() || first == b'_');
        starts.then(|| self.take_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_'))
    }

    pub(super) fn word_if(&mut self, test: impl FnOnce(&str) -> bool) -> Option<&'a str> {
        let mut ahead = *self;
        ahead.word().filter(|word| test(word)).inspect(|_| *self = ahead)
    }

    pub(super) fn at_number(&self) -> bool {
        self.peek().is_some_and(|first| first.is_ascii_digit())
    }

    pub(super) fn number<T>(&mut self, what: &str, range: RangeInclusive<T>) -> Parsed<T>
    where
        T: std::str::FromStr + PartialOrd + std::fmt::Display,
    {
        let start = *self;
        let digits = self.take_while(|byte| byte.is_ascii_digit() || matches!(byte, b'-' | b'+'));
        match digits.parse() {
            Ok(number) if range.contains(&number) => Ok(number),
            _ => start.fail(format!("expected {what} from {} to {}", range.start(), range.end())),
        }
    }

    pub(super) fn string(&mut self, what: &str) -> Parsed<String> {
        if self.peek() == Some(b'\'') { self.quoted() } else { self.expected(what) }
    }

    /// A bare or quoted name.
    pub(super) fn name(&mut self) -> Parsed<String> {
        match self.word() {
            Some(word) => Ok(word.to_owned()),
            None if matches!(self.peek(), Some(b'`' | b'"')) => self.quoted(),
            None => self.expected("a name"),
        }
    }

    fn quoted(&mut self) -> Parsed<String> {
        match quoted_length(self.rest) {
            Some(length) => Ok(unquote_lossy(self.take(length))),
            None => self.fail("this quote is never closed"),
        }
    }

    /// Reads what is between the parentheses that must come next.
    pub(super) fn parenthesised<T>(
        &mut self,
        inside: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        self.enclosed(b'(', b')', inside)
    }

    /// The same, where the parentheses may be empty or missing.
    pub(super) fn optional<T>(
        &mut self,
        inside: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        if self.peek() != Some(b'(') {
            return Ok(None);
        }
        self.parenthesised(|cursor| (!cursor.at_close()).then(|| inside(cursor)).transpose())
    }

    fn enclosed<T>(
        &mut self,
        open: u8,
        close: u8,
        inside: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        if self.depth == MAX_DEPTH {
            return self.fail(format!("the type is nested more than {MAX_DEPTH} deep"));
        }
        self.expect(open)?;
        self.depth += 1;
        let parsed = crate::limits::with_stack(|| inside(self))?;
        self.depth -= 1;
        self.expect(close).map(|()| parsed)
    }

    fn at_close(&self) -> bool {
        matches!(self.peek(), Some(b')' | b']'))
    }

    /// Items with commas between them, up to a closing bracket.
    pub(super) fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.at_close() {
            items.push(item(self)?);
            if !self.eat(b',') {
                break;
            }
        }
        Ok(items)
    }

    /// Arguments that Tenon does not interpret, with their parentheses; empty if there are none.
    ///
    /// They are written anew from their tokens, so that the text is safe to print in SQL.
    pub(super) fn opaque_arguments(&mut self) -> Parsed<String> {
        let arguments = self.optional(|cursor| cursor.list(Self::opaque))?;
        Ok(arguments.map_or_else(String::new, |arguments| format!("({})", arguments.join(", "))))
    }

    fn opaque(&mut self) -> Parsed<String> {
        let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"_.+-".contains(&byte);
        let mut text = String::new();
        loop {
            let gap = if text.is_empty() { "" } else { " " };
            let _ = match self.peek() {
                Some(b',' | b')' | b']') if !text.is_empty() => return Ok(text),
                Some(b'\'') => write!(text, "{gap}{}", quote::string(&self.quoted()?)),
                Some(b'`' | b'"') => write!(text, "{gap}{}", quote::identifier(&self.quoted()?)),
                Some(b'=') => write!(text, "{gap}{}", self.take(1)),
                Some(b'(') => {
                    let items = self.parenthesised(|cursor| cursor.list(Self::opaque))?;
                    write!(text, "({})", items.join(", "))
                }
                Some(b'[') => {
                    let items = self.enclosed(b'[', b']', |cursor| cursor.list(Self::opaque))?;
                    write!(text, "{gap}[{}]", items.join(", "))
                }
                Some(first) if is_plain(first) => match (*self, self.take_while(is_plain)) {
                    (start, token) if token.contains("--") => return start.expected("a value"),
                    (_, token) => write!(text, "{gap}{token}"),
                },
                _ => return self.expected("an argument or `)`"),
            };
        }
    }
}
