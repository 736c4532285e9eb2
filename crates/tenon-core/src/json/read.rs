//! From a tree to Rust types, with serde's complaints put in plain words.

use std::fmt;
use std::ops::Range;

use serde::de::{
    self, DeserializeOwned, DeserializeSeed, Deserializer, Error as _, Expected, IntoDeserializer,
    MapAccess, SeqAccess, Unexpected, Visitor,
};

use super::JsonError;
use super::tree::{Kind, Node};
use crate::limits::with_stack;
use crate::suggest::closest;

pub(super) fn read<T: DeserializeOwned>(text: &str, node: &Node<'_>) -> Result<T, JsonError> {
    T::deserialize(node)
        .map_err(|error| JsonError::new(text, error.span.unwrap_or(opening(node)), error.message))
}

#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub(super) struct Mismatch {
    message: String,
    span: Option<Range<usize>>,
}

/// Reads one node, and blames it for an error that no part of it took the blame for.
fn read_node<'de, S: DeserializeSeed<'de>>(
    seed: S,
    node: &'de Node<'de>,
) -> Result<S::Value, Mismatch> {
    with_stack(|| seed.deserialize(node))
        .map_err(|error| Mismatch { span: error.span.or(Some(opening(node))), ..error })
}

/// The node's first line.
fn opening(node: &Node<'_>) -> Range<usize> {
    node.start..node.start + node.text.lines().next().map_or(0, str::len)
}

impl de::Error for Mismatch {
    fn custom<T: fmt::Display>(message: T) -> Self {
        let mut message = message.to_string();
        if let Some(initial) = message.get_mut(..1) {
            initial.make_ascii_uppercase();
        }
        if !message.ends_with(['.', '?']) {
            message.push('.');
        }
        Self { message, span: None }
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let found = match found {
            Unexpected::Bool(value) => format!("`{value}`"),
            Unexpected::Unsigned(value) => format!("the number {value}"),
            Unexpected::Signed(value) => format!("the number {value}"),
            Unexpected::Float(value) => format!("the number {value:?}"),
            Unexpected::Str(text) => format!("the text \"{text:.40}\""),
            Unexpected::Seq => "a list".to_owned(),
            Unexpected::Map => "an object".to_owned(),
            _ => "`null`".to_owned(),
        };
        Self::custom(format!("expected {}, but found {found}", in_plain_words(expected)))
    }

    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::invalid_type(found, expected)
    }

    fn invalid_length(length: usize, expected: &dyn Expected) -> Self {
        Self::custom(format!("expected {}, but found a list of {length}", in_plain_words(expected)))
    }

    fn unknown_variant(variant: &str, known: &'static [&'static str]) -> Self {
        Self::custom(format!("unknown value `{variant:.40}`. {}", advice(variant, known)))
    }

    fn unknown_field(field: &str, known: &'static [&'static str]) -> Self {
        Self::custom(format!("unknown key `{field:.40}`. {}", advice(field, known)))
    }

    fn missing_field(field: &'static str) -> Self {
        match field {
            "version" => Self::custom("the file has no version. Add `\"version\": 1`"),
            _ => Self::custom(format!("this object needs the key `{field}`")),
        }
    }

    fn duplicate_field(field: &'static str) -> Self {
        Self::custom(format!("`{field}` is given twice, under two names. Keep one"))
    }
}

fn advice(name: &str, known: &[&str]) -> String {
    match closest(name, known.iter().copied()) {
        Some(meant) => format!("Did you mean `{meant}`?"),
        None => format!("Use one of `{}`.", known.join("`, `")),
    }
}

fn in_plain_words(expected: &dyn Expected) -> String {
    let expected = expected.to_string();
    match expected.as_str() {
        "a string" => "text in double quotes",
        "a boolean" => "`true` or `false`",
        "a sequence" => "a list in `[ ]`",
        "an array of length 2" => "a list of 2",
        "u8" | "u16" | "u32" | "u64" | "usize" => "a whole number, 0 or more",
        "f64" => "a number",
        other if other == "a map" || other.starts_with("struct ") => "an object in `{ }`",
        other if other.starts_with("enum ") => "a name in double quotes",
        other => other,
    }
    .to_owned()
}

impl<'de> Deserializer<'de> for &'de Node<'de> {
    type Error = Mismatch;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mismatch> {
        match &self.kind {
            Kind::Null => visitor.visit_unit(),
            Kind::Bool(value) => visitor.visit_bool(*value),
            Kind::Number => {
                // Some programs write every number with a point, and `1.0` is a whole number.
                let whole = self.text.strip_suffix(".0").unwrap_or(self.text);
                match (whole.parse(), whole.parse()) {
                    (Ok(unsigned), _) => visitor.visit_u64(unsigned),
                    (_, Ok(signed)) => visitor.visit_i64(signed),
                    _ => visitor.visit_f64(self.text.parse().map_err(Mismatch::custom)?),
                }
            }
            Kind::String(content) => visitor.visit_borrowed_str(content),
            Kind::Array(items) => visitor.visit_seq(Items(items.iter())),
            Kind::Object(entries) => visitor.visit_map(Entries(entries)),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mismatch> {
        match self.kind {
            Kind::Null => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    /// This is how `RawValue` asks for a part's spelling, which only serde_json can hand it.
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Mismatch> {
        let mut spelling = serde_json::Deserializer::from_str(self.text);
        spelling.deserialize_newtype_struct(name, visitor).map_err(Mismatch::custom)
    }

    fn deserialize_tuple<V: Visitor<'de>>(
        self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Mismatch> {
        match &self.kind {
            Kind::Array(items) if items.len() != length => {
                Err(Mismatch::invalid_length(items.len(), &visitor))
            }
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        _fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Mismatch> {
        match self.kind {
            // serde would take the items as fields, by position.
            Kind::Array(_) => Err(Mismatch::invalid_type(Unexpected::Seq, &visitor)),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _name: &'static str,
        _variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Mismatch> {
        match &self.kind {
            Kind::String(content) => visitor.visit_enum(content.as_ref().into_deserializer()),
            _ => self.deserialize_any(visitor),
        }
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf
        unit unit_struct seq tuple_struct map identifier ignored_any
    }
}

struct Items<'de>(std::slice::Iter<'de, Node<'de>>);

impl<'de> SeqAccess<'de> for Items<'de> {
    type Error = Mismatch;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Mismatch> {
        self.0.next().map(|item| read_node(seed, item)).transpose()
    }
}

struct Entries<'de>(&'de [(Node<'de>, Node<'de>)]);

impl<'de> MapAccess<'de> for Entries<'de> {
    type Error = Mismatch;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Mismatch> {
        self.0.first().map(|(key, _)| read_node(seed, key)).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Mismatch> {
        let (_, value) =
            self.0.split_off_first().ok_or_else(|| Mismatch::custom("a value is missing"))?;
        read_node(seed, value)
    }
}
