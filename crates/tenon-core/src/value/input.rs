//! Values as people type and read them.

use std::borrow::Cow;

use super::json::as_json_number;
use super::read::read;
use super::{Value, ValueError};
use crate::types::DataType;

const SEPARATORS: [char; 4] = [',', '\n', '\r', '\t'];

impl Value {
    /// Reads what a person typed into a form or after `--param k=`. The result is not yet checked.
    ///
    /// Text is taken as it is. A list is JSON, or items separated by lines, tabs or commas. Nothing
    /// at all is NULL where the type has one.
    ///
    /// ```
    /// use tenon_core::{DataType, Value};
    ///
    /// let list = Value::from_input("paid, shipped", &DataType::array(DataType::String))?;
    /// assert_eq!(list, Value::from(["paid", "shipped"]));
    /// # Ok::<(), tenon_core::value::ValueError>(())
    /// ```
    #[doc(hidden)]
    pub fn from_input(text: &str, data_type: &DataType) -> Result<Value, ValueError> {
        let trimmed = text.trim();
        let is_null = match is_verbatim(data_type) {
            true => matches!(text, "" | "\\N"),
            false => matches!(trimmed, "" | "\\N" | "null" | "NULL"),
        };
        match data_type.inner() {
            _ if is_null && data_type.holds_null() => Ok(Value::Null),
            _ if is_verbatim(data_type) => Ok(text.into()),
            DataType::Variant(_) | DataType::Dynamic { .. } => {
                Ok(read(trimmed).unwrap_or_else(|_| text.into()))
            }
            _ if data_type.is_scalar() => Ok(single(trimmed, data_type)),
            _ if trimmed.starts_with(['[', '{']) => read(trimmed),
            DataType::Array(element) | DataType::QBit { element, .. } => {
                match element.is_scalar() {
                    true => (items(trimmed, is_verbatim(element)).filter(|item| !item.is_empty()))
                        .map(|item| Value::from_input(item, element))
                        .collect(),
                    false => read(&format!("[{trimmed}]")),
                }
            }
            DataType::Tuple(fields) if !trimmed.starts_with('(') => {
                let types = fields.iter().map(|field| &field.data_type);
                // Surplus items are kept, for the check to report.
                let pairs =
                    items(trimmed, true).zip(types.chain(std::iter::repeat(&DataType::String)));
                pairs.map(|(item, data_type)| Value::from_input(item, data_type)).collect()
            }
            DataType::Geo(shape) => Value::from_input(text, &shape.storage()),
            _ => read(trimmed),
        }
    }

    /// Text that [`Value::from_input`] reads back as this value.
    #[doc(hidden)]
    pub fn to_input(&self) -> String {
        let is_plain = |item: &Value| {
            item.as_str().is_some_and(|text| {
                !matches!(text, "" | "\\N")
                    && text == text.trim()
                    && !text.contains(SEPARATORS)
                    && !text.starts_with(['[', '{', '('])
            })
        };
        match self {
            Value::Array(items) if !items.is_empty() && items.iter().all(is_plain) => {
                items.iter().filter_map(Value::as_str).collect::<Vec<_>>().join(", ")
            }
            other => other.to_text().into_owned(),
        }
    }

    /// The text of a cell: a string without quotes, nothing for NULL, and JSON for the rest.
    /// `nan` and `inf` are kept at any depth.
    pub fn to_text(&self) -> Cow<'_, str> {
        match self {
            Value::Null => "".into(),
            Value::Number(text) | Value::String(text) => text.into(),
            other => other.to_string().into(),
        }
    }
}

/// Whether spaces and words such as `null` can be the value itself.
fn is_verbatim(data_type: &DataType) -> bool {
    data_type.is_text() || matches!(data_type.inner(), DataType::Enum { .. })
}

fn single(text: &str, data_type: &DataType) -> Value {
    match text.parse() {
        Ok(flag) if *data_type.inner() == DataType::Bool => Value::Bool(flag),
        _ if data_type.is_number() && as_json_number(text).is_some() => {
            Value::Number(text.to_owned())
        }
        _ => text.into(),
    }
}

/// In cells pasted from a spreadsheet, a comma belongs to the text around it.
fn items(text: &str, may_hold_commas: bool) -> impl Iterator<Item = &str> {
    let breaks = &SEPARATORS[1..];
    let separators = if may_hold_commas && text.contains(breaks) { breaks } else { &SEPARATORS };
    text.split(separators).map(str::trim)
}
