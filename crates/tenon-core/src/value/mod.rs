//! Exact values: as users write them, as parameters carry them and as results hold them.

mod compare;
mod convert;
mod decode;
mod input;
mod json;
mod number;
mod parameter;
mod read;
mod scalar;
mod stand_in;
#[cfg(test)]
mod tests;
mod time;

pub use self::decode::{CellFormat, RowDecoder};
pub use self::number::integer_range;

/// A JSON value whose numbers keep every digit.
///
/// It deserialises from `serde_json` only, and not from inside an untagged or flattened type.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Value {
    /// NULL.
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// A number's text. `nan`, `inf` and `-inf` serialise as `null`.
    Number(String),
    /// Text. In a result also a wide integer, a decimal, a date or a time.
    String(String),
    /// A list, or a tuple whose elements have no names.
    Array(Vec<Value>),
    /// Keys and their values, in order: a map, a named tuple or JSON.
    Object(Vec<(String, Value)>),
}

/// Why a value does not fit a type, with the fix.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct ValueError {
    /// Starts with the value, or with its place in a list.
    pub message: String,
}

impl Value {
    /// Whether it is [`Value::Null`].
    pub fn is_null(&self) -> bool {
        matches!(self, Value::Null)
    }

    /// The text of a string or a number.
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Value::Number(text) | Value::String(text) => Some(text),
            _ => None,
        }
    }

    /// A string or a number as a Rust value, such as `u64` for a `UInt64` cell.
    pub fn parse<T: std::str::FromStr>(&self) -> Option<T> {
        self.as_str()?.parse().ok()
    }

    /// The items of a list.
    pub fn as_array(&self) -> Option<&[Value]> {
        match self {
            Value::Array(items) => Some(items),
            _ => None,
        }
    }

    /// The value under a key of an object.
    pub fn get(&self, key: &str) -> Option<&Value> {
        match self {
            Value::Object(entries) => entries.iter().find(|(k, _)| k == key).map(|(_, v)| v),
            _ => None,
        }
    }

    /// Whether it is a date with no time of day, or a list of such.
    #[doc(hidden)]
    pub fn holds_days(&self) -> bool {
        match self {
            Value::String(text) => text.len() == "2025-01-31".len() && text.as_bytes()[4] == b'-',
            Value::Array(items) => !items.is_empty() && items.iter().all(Value::holds_days),
            _ => false,
        }
    }

    /// "This value ...", with enough of the value to recognise it.
    fn error(&self, predicate: impl std::fmt::Display) -> ValueError {
        const SHOWN_CHARACTERS: usize = 60;
        let mut shown = self.to_string();
        if let Some((end, _)) = shown.char_indices().nth(SHOWN_CHARACTERS) {
            shown.replace_range(end.., "…");
        }
        ValueError::new(format!("{shown} {predicate}"))
    }
}

impl ValueError {
    fn new(message: impl Into<String>) -> Self {
        Self { message: message.into() }
    }

    fn within(self, place: impl std::fmt::Display) -> Self {
        Self::new(format!("In {place}: {}", self.message))
    }
}
