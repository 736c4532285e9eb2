//! Values as JSON.

use std::borrow::Cow;
use std::fmt;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::value::RawValue;

use super::read::read;
use super::{Value, ValueError};

impl Value {
    /// Reads JSON text.
    ///
    /// ```
    /// let value = tenon_core::Value::from_json("[0.10, 18446744073709551617]")?;
    /// assert_eq!(value.to_json(), "[0.10,18446744073709551617]");
    /// # Ok::<(), tenon_core::value::ValueError>(())
    /// ```
    pub fn from_json(text: &str) -> Result<Value, ValueError> {
        let raw: &RawValue = serde_json::from_str(text)
            .map_err(|error| ValueError::new(format!("This is not valid JSON: {error}.")))?;
        read(raw.get())
    }

    /// JSON text on one line.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_else(|_| self.to_string())
    }
}

/// JSON on one line, except that `nan`, `inf` and `-inf` stay as they are.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let quoted = |text: &str| serde_json::to_string(text).map_err(|_| fmt::Error);
        let comma = |index| if index == 0 { "" } else { "," };
        match self {
            Value::Null => f.write_str("null"),
            Value::Bool(flag) => flag.fmt(f),
            Value::Number(text) => f.write_str(text),
            Value::String(text) => f.write_str(&quoted(text)?),
            Value::Array(items) => {
                f.write_str("[")?;
                for (index, item) in items.iter().enumerate() {
                    write!(f, "{}{item}", comma(index))?;
                }
                f.write_str("]")
            }
            Value::Object(entries) => {
                f.write_str("{")?;
                for (index, (key, value)) in entries.iter().enumerate() {
                    write!(f, "{}{}:{value}", comma(index), quoted(key)?)?;
                }
                f.write_str("}")
            }
        }
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Value::Null => serializer.serialize_unit(),
            Value::Bool(flag) => serializer.serialize_bool(*flag),
            Value::Number(text) if is_not_finite(text) => serializer.serialize_unit(),
            Value::Number(text) => match as_json_number(text) {
                Some(number) => number.serialize(serializer),
                None => Err(ser::Error::custom(format!("`{text}` is not a JSON number"))),
            },
            Value::String(text) => serializer.serialize_str(text),
            Value::Array(items) => serializer.collect_seq(items),
            Value::Object(entries) => {
                serializer.collect_map(entries.iter().map(|(key, value)| (key, value)))
            }
        }
    }
}

pub(super) fn is_not_finite(text: &str) -> bool {
    matches!(text, "nan" | "-nan" | "inf" | "-inf")
}

pub(super) fn as_json_number(text: &str) -> Option<&RawValue> {
    let starts_as_number = text.starts_with(|first: char| first == '-' || first.is_ascii_digit());
    starts_as_number.then(|| serde_json::from_str(text).ok()).flatten()
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        read(Box::<RawValue>::deserialize(deserializer)?.get()).map_err(de::Error::custom)
    }
}

impl JsonSchema for Value {
    fn schema_name() -> Cow<'static, str> {
        "Value".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"description": "Any JSON value. Wide numbers may be strings."})
    }
}
