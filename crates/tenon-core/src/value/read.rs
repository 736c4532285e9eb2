//! One reader for JSON and for ClickHouse's text, such as `{'a':[(1,NULL)]}`.

use super::json::{as_json_number, is_not_finite};
use super::{Value, ValueError};
use crate::limits::MAX_DEPTH;
use crate::quote::{quoted_length, unquote_lossy};

pub(super) fn read(text: &str) -> Result<Value, ValueError> {
    let mut reader = Reader { rest: text, depth: 0 };
    let value = reader.value()?;
    if reader.peek().is_some() { Err(reader.unexpected()) } else { Ok(value) }
}

struct Reader<'a> {
    rest: &'a str,
    depth: usize,
}

impl<'a> Reader<'a> {
    fn peek(&mut self) -> Option<u8> {
        self.rest = self.rest.trim_ascii_start();
        self.rest.bytes().next()
    }

    fn take(&mut self, length: usize) -> &'a str {
        let token;
        (token, self.rest) = self.rest.split_at(length);
        token
    }

    fn eat(&mut self, symbol: u8) -> bool {
        self.peek() == Some(symbol) && !self.take(1).is_empty()
    }

    fn unexpected(&self) -> ValueError {
        ValueError::new(match self.rest.chars().take(20).collect::<String>().as_str() {
            "" => "The value ends too early; close its brackets and quotes.".to_owned(),
            found => format!("The value cannot be read from `{found}` on."),
        })
    }

    fn value(&mut self) -> Result<Value, ValueError> {
        match self.peek() {
            Some(b'[') => self.sequence(b']', Self::value).map(Value::Array),
            Some(b'(') => self.sequence(b')', Self::value).map(Value::Array),
            Some(b'{') => self.sequence(b'}', Self::entry).map(Value::Object),
            Some(b'"' | b'\'') => self.string().map(Value::String),
            _ => self.word(),
        }
    }

    fn sequence<T>(
        &mut self,
        close: u8,
        item: fn(&mut Self) -> Result<T, ValueError>,
    ) -> Result<Vec<T>, ValueError> {
        if self.depth == MAX_DEPTH {
            return Err(ValueError::new(format!(
                "The value is nested more than {MAX_DEPTH} deep."
            )));
        }
        self.take(1);
        self.depth += 1;
        let mut items = Vec::new();
        while !self.eat(close) {
            if !items.is_empty() && !self.eat(b',') {
                return Err(self.unexpected());
            }
            items.push(item(self)?);
        }
        self.depth -= 1;
        Ok(items)
    }

    /// A key that is not a string stays as it was written, as it does in the server's JSON.
    fn entry(&mut self) -> Result<(String, Value), ValueError> {
        let start = self.rest.trim_ascii_start();
        let key = match self.value()? {
            Value::String(key) => key,
            _ => start[..start.len() - self.rest.len()].to_owned(),
        };
        if self.eat(b':') { Ok((key, self.value()?)) } else { Err(self.unexpected()) }
    }

    fn string(&mut self) -> Result<String, ValueError> {
        let Some(length) = quoted_length(self.rest) else {
            self.rest = "";
            return Err(self.unexpected());
        };
        let quoted = &self.rest[..length];
        let text = if quoted.starts_with('\'') {
            unquote_lossy(quoted)
        } else if quoted.contains('\\') {
            serde_json::from_str(quoted).map_err(|_| self.unexpected())?
        } else {
            quoted[1..length - 1].to_owned()
        };
        self.take(length);
        Ok(text)
    }

    fn word(&mut self) -> Result<Value, ValueError> {
        let is_part = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
        let length = self.rest.bytes().take_while(is_part).count();
        let value = match &self.rest[..length] {
            "null" | "NULL" => Value::Null,
            "true" => Value::Bool(true),
            "false" => Value::Bool(false),
            word if is_not_finite(word) || as_json_number(word).is_some() => {
                Value::Number(word.to_owned())
            }
            _ => return Err(self.unexpected()),
        };
        self.take(length);
        Ok(value)
    }
}
