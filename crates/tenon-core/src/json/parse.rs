//! From text to a tree, with errors for the slips that people make.

use std::borrow::Cow;
use std::ops::Range;

use foldhash::HashSet;

use super::JsonError;
use super::tree::{Kind, Node};
use crate::limits::with_stack;

type Result<T> = std::result::Result<T, JsonError>;

/// Objects may nest `max_depth` deep, and so may lists.
pub(super) fn parse(text: &str, max_depth: usize) -> Result<Node<'_>> {
    let at = if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
    let mut parser = Parser { text, at, max_depth, objects: 0, arrays: 0 };
    if parser.peek().is_none() {
        return parser.fail(0..0, "The file is empty. It needs at least `{\"version\": 1}`.");
    }
    let root = parser.value()?;
    match parser.peek() {
        None => Ok(root),
        Some(_) => parser.unexpected("the end of the file"),
    }
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    max_depth: usize,
    objects: usize,
    arrays: usize,
}

impl<'a> Parser<'a> {
    fn value(&mut self) -> Result<Node<'a>> {
        let first = self.peek();
        let start = self.at;
        let kind = match first {
            Some(b'{') => with_stack(|| self.object())?,
            Some(b'[') => with_stack(|| self.array())?,
            Some(b'"') => Kind::String(self.string()?),
            _ => self.word()?,
        };
        Ok(Node { start, text: &self.text[start..self.at], kind })
    }

    fn object(&mut self) -> Result<Kind<'a>> {
        let mut entries = Vec::new();
        let mut seen = HashSet::default();
        self.objects += 1;
        self.items(b'}', |parser| {
            if parser.peek() != Some(b'"') {
                return parser.unexpected("a key in double quotes");
            }
            let key = parser.value()?;
            if !seen.insert(key.as_str().to_owned()) {
                let message = format!("The key `{}` appears twice. Keep one.", key.as_str());
                return parser.fail(key.span(), message);
            }
            if parser.peek() != Some(b':') {
                return parser.unexpected("`:` after the key");
            }
            parser.at += 1;
            entries.push((key, parser.value()?));
            Ok(())
        })?;
        self.objects -= 1;
        Ok(Kind::Object(entries))
    }

    fn array(&mut self) -> Result<Kind<'a>> {
        let mut items = Vec::new();
        self.arrays += 1;
        self.items(b']', |parser| parser.value().map(|item| items.push(item)))?;
        self.arrays -= 1;
        Ok(Kind::Array(items))
    }

    /// Reads from an opening bracket to `close`.
    fn items(&mut self, close: u8, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        let open = self.at..self.at + 1;
        if self.objects.max(self.arrays) > self.max_depth {
            let limit = self.max_depth;
            return self.fail(open, format!("This is nested deeper than the limit of {limit}."));
        }
        self.at += 1;
        let closer = char::from(close);
        while self.peek() != Some(close) {
            if self.peek().is_none() {
                return self.fail(open, format!("The file ends before the `{closer}` for this."));
            }
            item(self)?;
            let item_end = self.at;
            match self.peek() {
                Some(b',') => {
                    let comma = self.at..self.at + 1;
                    self.at += 1;
                    if self.peek() == Some(close) {
                        let message =
                            format!("Remove this comma: none may come before `{closer}`.");
                        return self.fail(comma, message);
                    }
                }
                Some(b'"' | b'{' | b'[') if self.at > item_end => {
                    return self.fail(item_end..item_end, "A comma is missing here.");
                }
                Some(other) if other != close => {
                    return self.unexpected(&format!("`,` or `{closer}`"));
                }
                _ => {}
            }
        }
        self.at += 1;
        Ok(())
    }

    fn string(&mut self) -> Result<Cow<'a, str>> {
        let (bytes, start) = (self.text.as_bytes(), self.at);
        self.at += 1;
        loop {
            let at = self.at;
            self.at += match bytes[at..] {
                [b'"', ..] => break,
                [] | [b'\n' | b'\r', ..] => {
                    let message = "This text has no closing quote. Write a line break as `\\n`.";
                    return self.fail(start..at, message);
                }
                [b'\\', escape, ..] if br#""\/bfnrtu"#.contains(&escape) => 2,
                [b'\\', ..] => return self.fail(at..at + 1, "Write a backslash as `\\\\`."),
                [b'\t', ..] => return self.fail(at..at + 1, "Write a tab as `\\t`."),
                [control @ ..0x20, ..] => {
                    let message = format!("Write this control character as `\\u{control:04x}`.");
                    return self.fail(at..at + 1, message);
                }
                _ => 1,
            };
        }
        self.at += 1;
        let quoted = &self.text[start..self.at];
        if !quoted.contains('\\') {
            return Ok(Cow::Borrowed(&quoted[1..quoted.len() - 1]));
        }
        serde_json::from_str(quoted).map(Cow::Owned).or_else(|_| {
            let message = "A `\\u` in this text names no character. Write a backslash as `\\\\`.";
            self.fail(start..self.at, message)
        })
    }

    fn word(&mut self) -> Result<Kind<'a>> {
        let word = self.next_word();
        let kind = match word {
            "null" => Kind::Null,
            "true" => Kind::Bool(true),
            "false" => Kind::Bool(false),
            _ if !word.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c)) => {
                return self.unexpected("a value, such as text in double quotes");
            }
            _ if serde_json::from_str::<serde::de::IgnoredAny>(word).is_ok() => Kind::Number,
            _ => {
                let message = "This is not a JSON number. If it is text, put it in double quotes.";
                return self.fail(self.at..self.at + word.len(), message);
            }
        };
        self.at += word.len();
        Ok(kind)
    }

    fn next_word(&self) -> &'a str {
        let rest = &self.text[self.at..];
        let end = rest.find(|c: char| !c.is_alphanumeric() && !"+-._".contains(c));
        &rest[..end.unwrap_or(rest.len())]
    }

    /// The next byte that is not white space.
    fn peek(&mut self) -> Option<u8> {
        let bytes = self.text.as_bytes();
        while matches!(bytes.get(self.at), Some(b' ' | b'\t' | b'\n' | b'\r')) {
            self.at += 1;
        }
        bytes.get(self.at).copied()
    }

    fn unexpected<T>(&self, expected: &str) -> Result<T> {
        let rest = &self.text[self.at..];
        let Some(first) = rest.chars().next() else {
            return self.fail(self.at..self.at, format!("The file ends before {expected}."));
        };
        let found = &rest[..self.next_word().len().max(first.len_utf8())];
        let message = match first {
            '/' | '#' => "JSON has no comments. Remove this one.".to_owned(),
            '`' => "JSON has no backticks. Remove them, or use double quotes.".to_owned(),
            '\'' | '‘' | '’' | '“' | '”' => {
                "Use straight double quotes (\") here.".to_owned()
            }
            _ if first.is_whitespace() || first.is_control() || first == '\u{feff}' => {
                format!("Remove the invisible character U+{:04X} here.", u32::from(first))
            }
            _ => format!("Expected {expected}, but found `{found:.40}`."),
        };
        self.fail(self.at..self.at + found.len(), message)
    }

    fn fail<T>(&self, span: Range<usize>, message: impl Into<String>) -> Result<T> {
        Err(JsonError::new(self.text, span, message))
    }
}
