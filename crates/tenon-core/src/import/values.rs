//! From literals to values.

use crate::syntax::{Expr, ExprKind};
use crate::types::DataType;
use crate::value::Value;

/// The digits that a double holds exactly. The server reads a literal with a point as a double.
const DOUBLE_DIGITS: usize = 15;

/// A literal that JSON can spell the same way.
pub(super) fn plain_value(literal: &Expr) -> Option<Value> {
    match &literal.kind {
        ExprKind::Bool(value) => Some(Value::Bool(*value)),
        ExprKind::String(bytes) => String::from_utf8(bytes.clone()).ok().map(Value::String),
        ExprKind::Number(digits) => {
            Value::from_json(digits).ok().filter(|value| matches!(value, Value::Number(_)))
        }
        _ => None,
    }
}

/// The value that, sent as a parameter of `data_type`, compares just as the literal does.
pub(super) fn exact_value(
    literal: &Expr,
    data_type: &DataType,
    has_project_zone: bool,
) -> Option<Value> {
    let data_type = data_type.inner();
    let value = match &literal.kind {
        ExprKind::Call(call)
            if call.name == "toDate" && call.args.len() == 1 && *data_type == DataType::Date =>
        {
            plain_value(&call.args[0])?
        }
        _ => plain_value(literal)?,
    };
    let is_exact = match (&value, data_type) {
        (Value::Bool(_), DataType::Bool) => true,
        (Value::Number(digits), DataType::Int { .. }) => {
            digits.parse::<i64>().is_ok() || digits.parse::<u64>().is_ok()
        }
        (Value::Number(digits), DataType::Decimal { .. } | DataType::Float64) => {
            digits.len() <= DOUBLE_DIGITS
        }
        (
            Value::String(_),
            DataType::String
            | DataType::Enum { .. }
            | DataType::Uuid
            | DataType::Ipv4
            | DataType::Ipv6,
        ) => true,
        (Value::String(text), DataType::Date | DataType::Date32) => {
            text.len() == "2025-01-31".len()
        }
        (Value::String(text), moment) if moment.is_date_time() => {
            !has_project_zone && text.as_bytes().get(10) == Some(&b' ')
        }
        _ => false,
    };
    (is_exact && value.to_parameter(data_type).is_ok()).then_some(value)
}
