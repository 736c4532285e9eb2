//! Exact values: as users write them, as parameters carry them and as results hold them.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::types::DataType;

/// A JSON value whose numbers keep every digit.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Value {
    Null,
    Bool(bool),
    /// A number's text. `nan`, `inf` and `-inf` serialise as `null`.
    Number(String),
    String(String),
    Array(Vec<Value>),
    Object(Vec<(String, Value)>),
}

/// Why a value does not fit a type, with the fix.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct ValueError {
    pub message: String,
}

impl Value {
    /// Reads what a person typed into a form or after `--param k=`. The result is not yet checked.
    pub fn from_input(_text: &str, _data_type: &DataType) -> Result<Value, ValueError> {
        todo!()
    }

    /// Text that [`Value::from_input`] reads back as this value.
    pub fn to_input(&self) -> String {
        todo!()
    }

    /// Checks the value against a type and writes it as the server reads a query parameter.
    pub fn to_parameter(&self, _data_type: &DataType) -> Result<String, ValueError> {
        todo!()
    }

    /// Orders two values of a type exactly. `None` if either does not fit or the type has no order.
    pub fn compare(&self, _other: &Value, _data_type: &DataType) -> Option<std::cmp::Ordering> {
        todo!()
    }

    /// Some valid value of a type, for describing a query whose parameters are not given.
    pub fn stand_in(_data_type: &DataType) -> Value {
        todo!()
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, _serializer: S) -> Result<S::Ok, S::Error> {
        todo!()
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(_deserializer: D) -> Result<Self, D::Error> {
        todo!()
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
