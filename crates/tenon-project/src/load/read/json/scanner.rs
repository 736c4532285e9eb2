//! Finding where JSON values end, so that a file of any size is parsed a value at a time.

use std::sync::LazyLock;

use regex_lite::{Captures, Regex};
use tenon_core::Value;

use crate::load::read::text::{LONGEST_RECORD, Text, too_long};
use crate::load::remark::{Checked, Place, Remark, excerpt};

/// A value takes many times the room of its text.
const MOST_VALUES: usize = 1_000_000;

pub(super) struct Scanner {
    text: Text,
}

/// How far into a value the scan is.
#[derive(Default)]
struct Nesting {
    depth: usize,
    is_in_string: bool,
    is_escaped: bool,
    /// How many values inside it have begun.
    values: usize,
}

impl Scanner {
    pub(super) fn new(text: Text) -> Self {
        Self { text }
    }

    pub(super) fn line(&self) -> u64 {
        self.text.line()
    }

    /// The next byte that matters: not a space, a comma, a comment or a Markdown fence.
    pub(super) fn peek(&mut self) -> Checked<Option<u8>> {
        let mut is_in_comment = false;
        loop {
            let rest = self.text.rest();
            let skipped = match is_in_comment {
                true => rest.find(['\n', '\r']),
                false => rest.find(|c: char| !c.is_whitespace() && !matches!(c, ',' | '\u{feff}')),
            };
            self.text.advance(skipped.unwrap_or(rest.len()));
            match self.text.rest().bytes().next() {
                None if self.text.read_more()? => {}
                Some(_) if is_in_comment => is_in_comment = false,
                Some(b'/' | b'`') => is_in_comment = true,
                next => return Ok(next),
            }
        }
    }

    pub(super) fn expect(&mut self, wanted: u8) -> Checked<()> {
        match self.peek()? {
            Some(next) if next == wanted => {
                self.text.advance(1);
                Ok(())
            }
            Some(_) => Err(invalid(
                self.line(),
                &format!(
                    "expected `{}` before `{}`",
                    char::from(wanted),
                    excerpt(self.text.rest())
                ),
            )),
            None => Err(cut_short(self.line())),
        }
    }

    /// A key and its colon.
    pub(super) fn key(&mut self) -> Checked<String> {
        self.peek()?;
        let line = self.line();
        let Value::String(key) = self.value()? else {
            return Err(invalid(line, "a key must be a string"));
        };
        self.expect(b':').map(|()| key)
    }

    pub(super) fn value(&mut self) -> Checked<Value> {
        let (line, mut written) = (self.line(), String::new());
        let values = self.scan(0, &mut |part| {
            written.push_str(part);
            if written.len() > LONGEST_RECORD { Err(too_long(line)) } else { Ok(()) }
        })?;
        if values > MOST_VALUES {
            let message =
                "a row holds more than the limit of 1,000,000 values. Split it into rows.";
            return Err(Remark::at(Place::Line(line), message));
        }
        let parsed = serde_json::from_str(&written)
            .or_else(|error| serde_json::from_str(&without_words(&written)).map_err(|_| error));
        parsed.map_err(|error: serde_json::Error| {
            let cause = error.to_string();
            let cause = cause.rsplit_once(" at line ").map_or(cause.as_str(), |(cause, _)| cause);
            invalid(line + (error.line() as u64).saturating_sub(1), cause)
        })
    }

    /// Goes past a value, of which `depth` opening brackets have been passed.
    pub(super) fn skip_value(&mut self, depth: usize) -> Checked<()> {
        self.peek()?;
        self.scan(depth, &mut |_| Ok(())).map(drop)
    }

    /// Gives the number of values inside the one that it passes.
    fn scan(&mut self, depth: usize, keep: &mut dyn FnMut(&str) -> Checked<()>) -> Checked<usize> {
        let (line, mut nesting) = (self.line(), Nesting { depth, ..Nesting::default() });
        loop {
            let rest = self.text.rest();
            let end = nesting.end_in(rest.as_bytes());
            keep(&rest[..end.unwrap_or(rest.len())])?;
            self.text.advance(end.unwrap_or(rest.len()));
            match end {
                Some(_) if nesting.is_in_string => {
                    return Err(invalid(self.line(), "a string is not closed"));
                }
                Some(_) => return Ok(nesting.values),
                None if self.text.read_more()? => {}
                None if nesting.depth > 0 || nesting.is_in_string => return Err(cut_short(line)),
                None => return Ok(nesting.values),
            }
        }
    }
}

impl Nesting {
    fn end_in(&mut self, bytes: &[u8]) -> Option<usize> {
        for (at, byte) in bytes.iter().enumerate() {
            let is_escaped = std::mem::take(&mut self.is_escaped);
            match (self.is_in_string, byte) {
                (true, b'\n' | b'\r') => return Some(at),
                (true, b'\\') => self.is_escaped = !is_escaped,
                (true, b'"') if !is_escaped => self.is_in_string = false,
                (true, _) => continue,
                (false, b'"') => self.is_in_string = true,
                (false, b'{' | b'[') => {
                    (self.depth, self.values) = (self.depth + 1, self.values + 1)
                }
                (false, b',') if self.depth > 0 => self.values += 1,
                (false, b'}' | b']') if self.depth > 0 => self.depth -= 1,
                (false, b'}' | b']' | b',' | b' ' | b'\t' | b'\n' | b'\r') if self.depth == 0 => {
                    return Some(at);
                }
                (false, _) => continue,
            }
            if self.depth == 0 && !self.is_in_string {
                return Some(at + 1);
            }
        }
        None
    }
}

/// Python writes `NaN` for a missing number, and `Infinity`.
fn without_words(json: &str) -> std::borrow::Cow<'_, str> {
    static STRING_OR_WORD: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#""(?:[^"\\]|\\.)*"|NaN|-?Infinity"#).expect("a valid pattern")
    });
    STRING_OR_WORD.replace_all(json, |found: &Captures<'_>| match &found[0] {
        "NaN" => "null".to_owned(),
        word @ ("Infinity" | "-Infinity") => format!("\"{word}\""),
        string => string.to_owned(),
    })
}

fn invalid(line: u64, cause: &str) -> Remark {
    Remark::at(
        Place::Line(line),
        format!("the JSON is not valid: {}.", cause.trim_end_matches('.')),
    )
}

fn cut_short(line: u64) -> Remark {
    Remark::at(
        Place::Line(line),
        "the JSON is not closed. Close its brackets, or fetch the whole file again.",
    )
}
