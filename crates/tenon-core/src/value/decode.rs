//! From a server's cells to values that are the same on every account.

use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::number::Exact;
use super::parameter::member_for;
use super::read::read;
use super::time::clock_text;
use super::{Value, ValueError};
use crate::types::{DataType, Field};

/// How a server writes the cells of a row, which is a JSON array either way.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[doc(hidden)]
pub enum CellFormat {
    /// As JSON, in the `JSONCompact...` formats.
    Json,
    /// As ClickHouse's text in a JSON string, in the `JSONCompactStrings...` formats.
    Text,
}

/// Reads the rows of one result.
///
/// Integers of 64 bits and more, and decimals, become strings. Floats are numbers, `nan` and `inf`
/// included. Named tuples, maps and JSON are objects.
///
/// ```
/// use tenon_core::value::{CellFormat, RowDecoder, Value};
///
/// let types = vec!["UInt64".parse()?, "Tuple(a Float64)".parse()?];
/// let row = RowDecoder::new(types, CellFormat::Text, "UTC").decode(r#"["7", "(inf)"]"#)?;
/// assert_eq!(Value::Array(row).to_string(), r#"["7",{"a":inf}]"#);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[doc(hidden)]
pub struct RowDecoder {
    types: Vec<DataType>,
    format: CellFormat,
    session_zone: String,
}

impl RowDecoder {
    /// `session_zone` is the zone of times whose type names none.
    pub fn new(types: Vec<DataType>, format: CellFormat, session_zone: &str) -> Self {
        Self { types, format, session_zone: session_zone.to_owned() }
    }

    pub fn decode(&self, row: &str) -> Result<Vec<Value>, ValueError> {
        match read(row)? {
            Value::Array(cells) if cells.len() == self.types.len() => {
                let cell = |(cell, data_type)| match (self.format, cell) {
                    (CellFormat::Text, Value::String(text)) => {
                        Ok(self.conform(from_text(text, data_type)?, data_type))
                    }
                    (_, cell) => Ok(self.conform(cell, data_type)),
                };
                cells.into_iter().zip(&self.types).map(cell).collect()
            }
            other => Err(other.error(format!("is not a row of {} cells.", self.types.len()))),
        }
    }

    /// Undoes what the account's settings and the format did to a value.
    fn conform(&self, value: Value, data_type: &DataType) -> Value {
        use DataType as T;
        match (value, data_type.inner()) {
            (Value::Null, _) => Value::Null,
            (Value::Number(text) | Value::String(text), scalar) if scalar.is_scalar() => {
                self.scalar(text, scalar)
            }
            (Value::Array(items), T::Array(element) | T::QBit { element, .. }) => {
                items.into_iter().map(|item| self.conform(item, element)).collect()
            }
            (Value::Array(items), T::Nested(fields)) => {
                items.into_iter().map(|item| self.tuple(item, fields)).collect()
            }
            (value, T::Tuple(fields)) => self.tuple(value, fields),
            (value, T::Map(_, value_type)) => {
                let entries = map_entries(value).into_iter();
                Value::Object(entries.map(|(k, v)| (k, self.conform(v, value_type))).collect())
            }
            (value, T::Geo(shape)) => self.conform(value, &shape.storage()),
            (value, T::Variant(members)) => match member_for(&value, members) {
                Some(member) => self.conform(value, member),
                None => self.untyped(value, "", &[]),
            },
            (value, T::Json(hints)) => {
                // Inside a collection in ClickHouse's text, a document is a string.
                let document = value.as_str().and_then(|text| read(text).ok()).unwrap_or(value);
                self.untyped(document, "", &hints.typed_paths)
            }
            (value, _) => self.untyped(value, "", &[]),
        }
    }

    fn scalar(&self, text: String, data_type: &DataType) -> Value {
        match *data_type {
            DataType::Int { bits, .. } if bits < 64 => Value::Number(text),
            _ if data_type.is_float() => {
                Value::Number(if text == "-nan" { "nan".to_owned() } else { text })
            }
            DataType::Decimal { .. } if text.contains('.') && text.ends_with('0') => {
                text.trim_end_matches('0').trim_end_matches('.').into()
            }
            DataType::Bool => text.parse().map_or(Value::String(text), Value::Bool),
            _ if data_type.is_date_time() && !text.contains(' ') => {
                Value::String(self.on_clock(&text, data_type).unwrap_or(text))
            }
            _ => Value::String(text),
        }
    }

    /// For accounts whose `date_time_output_format` is `iso` or `unix_timestamp`.
    fn on_clock(&self, text: &str, data_type: &DataType) -> Option<String> {
        let instant = match Exact::parse(text) {
            Some(seconds) => Timestamp::from_nanosecond(seconds.scaled(9)?).ok()?,
            None => text.parse().ok()?,
        };
        let zone = TimeZone::get(data_type.time_zone().unwrap_or(&self.session_zone)).ok()?;
        let precision =
            if let DataType::DateTime64 { precision, .. } = data_type { *precision } else { 0 };
        Some(clock_text(zone.to_datetime(instant), precision))
    }

    fn tuple(&self, value: Value, fields: &[Field]) -> Value {
        let items = match value {
            Value::Array(items) => items,
            Value::Object(entries) if entries.len() == fields.len() => {
                entries.into_iter().map(|(_, item)| item).collect()
            }
            // An account can be set to leave out elements that are NULL.
            Value::Object(_) => (fields.iter())
                .map(|field| field.name.as_ref().and_then(|name| value.get(name)).cloned().into())
                .collect(),
            other => return other,
        };
        let items = items.into_iter().zip(fields).map(|(v, f)| self.conform(v, &f.data_type));
        let names: Vec<_> = fields.iter().filter_map(|field| field.name.clone()).collect();
        if names.is_empty() {
            items.collect()
        } else {
            Value::Object(names.into_iter().zip(items).collect())
        }
    }

    /// Where no type is known, an integer is a string only if a double cannot hold it.
    fn untyped(&self, value: Value, path: &str, typed_paths: &[(String, DataType)]) -> Value {
        const MAX_SAFE_INTEGER: u64 = (1 << 53) - 1;
        match value {
            Value::Number(text) => {
                let digits = text.trim_start_matches('-');
                let is_wide = digits.bytes().all(|byte| byte.is_ascii_digit())
                    && !digits.parse::<u64>().is_ok_and(|number| number <= MAX_SAFE_INTEGER);
                if is_wide { Value::String(text) } else { Value::Number(text) }
            }
            Value::Array(items) => items.into_iter().map(|v| self.untyped(v, "", &[])).collect(),
            Value::Object(entries) => {
                let entry = |(key, value): (String, Value)| {
                    let path = if path.is_empty() { key.clone() } else { format!("{path}.{key}") };
                    match typed_paths.iter().find(|(typed, _)| *typed == path) {
                        Some((_, data_type)) => (key, self.conform(value, data_type)),
                        None => (key, self.untyped(value, &path, typed_paths)),
                    }
                };
                Value::Object(entries.into_iter().map(entry).collect())
            }
            other => other,
        }
    }
}

fn from_text(text: String, data_type: &DataType) -> Result<Value, ValueError> {
    let guess = |fits: &dyn Fn(&Value) -> bool| {
        read(&text)
            .ok()
            .filter(|value| !matches!(value, Value::String(_) | Value::Null) && fits(value))
    };
    let value = match data_type.inner() {
        _ if text == "ᴺᵁᴸᴸ" && data_type.holds_null() => Some(Value::Null),
        // The text does not say which type a value has, so `12` counts as a number.
        DataType::Variant(members) => {
            guess(&|value| member_for(value, members).is_some_and(|member| !member.is_text()))
        }
        DataType::Dynamic { .. } => guess(&|_| true),
        DataType::AggregateFunction(_) | DataType::Unknown(_) => None,
        _ if data_type.is_scalar() => None,
        _ => Some(read(&text)?),
    };
    Ok(value.unwrap_or(Value::String(text)))
}

/// An account can be set to write a map as a list of pairs.
fn map_entries(map: Value) -> Vec<(String, Value)> {
    let entry = |pair: &Value| match pair {
        Value::Array(pair) => Some((pair.first()?.to_text().into(), pair.get(1)?.clone())),
        Value::Object(pair) => Some((pair.first()?.1.to_text().into(), pair.get(1)?.1.clone())),
        _ => None,
    };
    match map {
        Value::Object(entries) => entries,
        other => other.as_array().into_iter().flatten().filter_map(entry).collect(),
    }
}
