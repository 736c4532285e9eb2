//! Values for parameters that have none yet.

use super::Value;
use crate::limits::MAX_PARAMETER_BYTES;
use crate::types::{DataType, Field};

impl Value {
    /// Some valid value of a type, for describing a query whose parameters are not given.
    ///
    /// Numbers are 1, since a limit, an interval or a divisor may not be 0.
    #[doc(hidden)]
    pub fn stand_in(data_type: &DataType) -> Value {
        let tuple = |fields: &[Field]| -> Value {
            fields.iter().map(|field| Value::stand_in(&field.data_type)).collect()
        };
        match data_type.inner() {
            DataType::Bool => true.into(),
            DataType::Decimal { precision, scale } if precision == scale => 0.1.into(),
            // Text that can also be cast to a number.
            DataType::String | DataType::FixedString(_) | DataType::Dynamic { .. } => "1".into(),
            DataType::Uuid => "00000000-0000-0000-0000-000000000001".into(),
            DataType::Ipv4 | DataType::Ipv6 => "192.0.2.1".into(),
            DataType::Date | DataType::Date32 => "2000-01-01".into(),
            DataType::DateTime { .. } | DataType::DateTime64 { .. } => "2000-01-01 12:00:00".into(),
            DataType::Time | DataType::Time64 { .. } => "12:00:00".into(),
            DataType::Enum { labels, .. } => labels.first().map(|(label, _)| label).into(),
            DataType::Array(element) => [Value::stand_in(element)].into(),
            DataType::QBit { dimension, .. } => {
                vec![1; (*dimension as usize).min(MAX_PARAMETER_BYTES)].into()
            }
            DataType::Tuple(fields) => tuple(fields),
            DataType::Nested(fields) => [tuple(fields)].into(),
            DataType::Map(..) | DataType::Json(_) | DataType::Object(_) => Value::Object(vec![]),
            DataType::Geo(shape) => Value::stand_in(&shape.storage()),
            DataType::Nothing | DataType::Variant(_) => Value::Null,
            _ => 1.into(),
        }
    }
}
