//! Reading and writing the JSON of project files.
//!
//! People edit these files, so the text is parsed into a tree that knows where each part stands.
//! That gives errors with an exact place, and lets a save keep the order of keys.

mod parse;
mod read;
#[cfg(test)]
mod tests;
mod tree;
mod write;

use std::borrow::Cow;
use std::ops::Range;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use self::tree::{Kind, Node};
use crate::limits::{MAX_DEPTH, MAX_FILE_BYTES};
use crate::path::{NodePath, Step};

const CURRENT_VERSION: u64 = 1;

/// The format version of a file. Only the current one can be read or made.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Version;

/// Why a file's text cannot be read.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {message}")]
#[non_exhaustive]
pub struct JsonError {
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
    /// The bytes of the text that are at fault.
    pub span: Range<usize>,
    /// What is wrong and how to mend it.
    pub message: String,
}

impl JsonError {
    /// An error about the bytes `span` of `text`.
    #[doc(hidden)]
    pub fn new(text: &str, span: Range<usize>, message: impl Into<String>) -> Self {
        let before = text.get(..span.start).unwrap_or(text);
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let line = before.matches('\n').count() + 1;
        let column = before[line_start..].chars().count() + 1;
        Self { line, column, span, message: message.into() }
    }
}

/// Reads a project file.
///
/// ```
/// let error = tenon_core::Definition::from_json(r#"{"version": 1, "qeury": {}}"#).unwrap_err();
/// assert_eq!(error.to_string(), "line 1, column 16: Unknown key `qeury`. Did you mean `query`?");
/// ```
pub fn from_str<T: DeserializeOwned>(text: &str) -> Result<T, JsonError> {
    let root = parse_file(text)?;
    // A newer file may well have keys that this version does not know, so this comes first.
    if let Some(version) = root.get("version") {
        read::read::<Version>(text, version)?;
    }
    read::read(text, &root)
}

/// Whether a later Tenon wrote this text, which must then be left as it is.
pub fn is_newer(text: &str) -> bool {
    let version = parse_file(text).ok().and_then(|root| root.get("version")?.text.parse().ok());
    version > Some(CURRENT_VERSION)
}

/// Writes a project file: short objects and lists on one line, numbers with all their digits.
pub fn to_string<T: Serialize>(value: &T) -> String {
    to_string_like(value, "")
}

/// Writes a project file with its keys in the order that they have in the text it replaces.
///
/// # Panics
/// If `value` has no JSON form, as a map with keys that are not text has none.
pub fn to_string_like<T: Serialize>(value: &T, previous: &str) -> String {
    // Derived serialisers recurse once for each level of a definition and never check the stack.
    let compact = stacker::maybe_grow(4 << 20, 32 << 20, || serde_json::to_string(value))
        .expect("the types of project files have a JSON form");
    // What cannot be read back, such as a value with a repeated key, is written as it is.
    let Ok(mut root) = parse::parse(&compact, 2 * MAX_DEPTH) else { return compact + "\n" };
    if let Ok(previous) = parse_file(previous) {
        root.order_like(&previous);
    }
    write::write(&root)
}

/// The bytes of a file's text that hold a part, or else the nearest part around it.
///
/// `within` narrows the answer to some bytes of the part's expression, where it has one.
pub fn locate(text: &str, path: &NodePath, within: Option<Range<usize>>) -> Option<Range<usize>> {
    let root = parse_file(text).ok()?;
    let mut node = &root;
    for step in path.steps() {
        let child = match (step, &node.kind) {
            (Step::Key(key), _) => node.get(key),
            (Step::Index(index), Kind::Array(items)) => items.get(*index),
            (Step::Index(_), _) => None,
        };
        let Some(child) = child else { return Some(node.span()) };
        node = child;
    }
    let expression = node.get("expr").or_else(|| node.get("function")).unwrap_or(node);
    Some(within.and_then(|within| expression.span_in_string(within)).unwrap_or(node.span()))
}

fn parse_file(text: &str) -> Result<Node<'_>, JsonError> {
    if text.len() > MAX_FILE_BYTES {
        return Err(JsonError::new(text, 0..0, "The file is larger than the limit of 4 MiB."));
    }
    parse::parse(text, MAX_DEPTH).map_err(|error| conflict_marker(text).unwrap_or(error))
}

/// The first line that git has marked as part of a conflict.
#[doc(hidden)]
pub fn conflict_marker(text: &str) -> Option<JsonError> {
    let mut start = 0;
    text.split_inclusive('\n').find_map(|line| {
        let span = start..start + line.trim_end().len();
        start += line.len();
        let is_marker = ["<<<<<<<", "=======", ">>>>>>>"].iter().any(|m| line.starts_with(m));
        let message = "This is a git conflict marker. Keep one side and delete the marker lines.";
        is_marker.then(|| JsonError::new(text, span, message))
    })
}

impl Serialize for Version {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u64(CURRENT_VERSION)
    }
}

impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match u64::deserialize(deserializer)? {
            CURRENT_VERSION => Ok(Version),
            newer if newer > CURRENT_VERSION => Err(D::Error::custom(format!(
                "This file has version {newer}, and this Tenon reads version {CURRENT_VERSION}. \
                 Update Tenon to open it."
            ))),
            _ => Err(D::Error::custom(format!("`version` must be the number {CURRENT_VERSION}"))),
        }
    }
}

impl JsonSchema for Version {
    fn schema_name() -> Cow<'static, str> {
        "Version".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"description": "The version of the file's format.", "const": CURRENT_VERSION})
    }
}
