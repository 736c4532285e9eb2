//! Values in a query string.

use tenon_codegen::api::takes_json_text;
use tenon_core::{DataType, Value};

use super::Given;

const NULL: &str = "\\N";

/// Reads what was given under one key. Only a list may have several.
pub(super) fn read(
    given: &[Given],
    data_type: &DataType,
    is_optional: bool,
) -> Result<Value, String> {
    let texts = given.iter().map(|each| match each {
        Given::Text(text) => Some(text.as_str()),
        Given::Json(_) | Given::Rounded(_) => None,
    });
    let item = match data_type.inner() {
        DataType::Array(item) if !takes_json_text(data_type) => Some(&**item),
        _ => None,
    };
    match (texts.collect::<Option<Vec<_>>>().as_deref(), item) {
        (Some([NULL]), _) if is_optional => Ok(Value::Null),
        (Some([only]), None) if takes_json_text(data_type) => {
            Value::from_json(only).map_err(|error| error.message)
        }
        (Some([only]), None) => Ok(single(only, data_type)),
        (Some([only]), Some(item)) => Ok(list(only, item)),
        (Some(texts), Some(item)) => Ok(texts.iter().map(|text| single(text, item)).collect()),
        _ => Err("It is given more than once.".to_owned()),
    }
}

/// A list under a key that is not repeated. A comma divides it only where no item can hold one.
fn list(text: &str, item: &DataType) -> Value {
    let may_hold_commas = item.is_text() || matches!(item.inner(), DataType::Enum { .. });
    match Value::from_json(text) {
        Ok(list @ Value::Array(_)) => list,
        _ if may_hold_commas => [single(text, item)].into(),
        _ => text.split(',').map(|text| single(text, item)).collect(),
    }
}

pub(super) fn single(text: &str, data_type: &DataType) -> Value {
    match text {
        NULL if data_type.holds_null() => Value::Null,
        "true" | "false" if *data_type.inner() == DataType::Bool => Value::Bool(text == "true"),
        // A float may have an exponent, as in JSON.
        _ if data_type.is_float() && text.parse::<serde_json::Number>().is_ok() => {
            Value::Number(text.to_owned())
        }
        _ => text.into(),
    }
}
