//! The JSON Schema of Tenon's JSON.

use tenon_core::types::Field;
use tenon_core::{DataType, ResultColumn, Value};

use super::{Operation, any_of, list_of, of_type, or_null, record, tuple_of, with};

pub(super) fn row(columns: &[ResultColumn]) -> Value {
    let property = |ResultColumn { name, data_type, .. }: &ResultColumn| {
        (name.clone(), with(value(data_type), "description", data_type.to_string()))
    };
    record(columns.iter().map(property).collect(), |_| true)
}

/// The envelope around rows whose schema is `row`.
pub(super) fn answer(operation: &Operation, row: &Value) -> Value {
    let count = || object! {"type" => "integer", "minimum" => 0};
    let column = whole([("name", of_type("string")), ("type", of_type("string"))]);
    let statistics =
        whole([("elapsed", of_type("number")), ("rows_read", count()), ("bytes_read", count())]);
    let mut properties = vec![
        ("meta", list_of(column)),
        ("data", list_of(row.clone())),
        ("rows", count()),
        ("statistics", statistics),
        // An account's settings can add these to any query.
        ("totals", row.clone()),
        ("extremes", whole([("min", row.clone()), ("max", row.clone())])),
        ("rows_before_limit_at_least", count()),
    ];
    if operation.paging.is_some() {
        let (cursor, flag) = (|| or_null(of_type("string")), || of_type("boolean"));
        let page = whole([
            ("start_cursor", cursor()),
            ("end_cursor", cursor()),
            ("has_next", flag()),
            ("has_previous", flag()),
        ]);
        properties.push(("page", page));
    }
    let properties = properties.into_iter().map(|(name, schema)| (name.to_owned(), schema));
    record(properties.collect(), |name| matches!(name, "meta" | "data" | "rows" | "statistics"))
}

pub(super) fn error() -> Value {
    let text = || of_type("string");
    let detail = whole([("path", text()), ("message", text())]);
    let error = whole([("type", text()), ("message", text()), ("details", list_of(detail))]);
    whole([("error", error)])
}

fn whole<const N: usize>(properties: [(&str, Value); N]) -> Value {
    record(properties.map(|(name, schema)| (name.to_owned(), schema)).into(), |_| true)
}

fn value(data_type: &DataType) -> Value {
    let text = |key, rule: &str| with(of_type("string"), key, rule);
    let schema = match data_type.inner() {
        DataType::Nothing => return of_type("null"),
        DataType::Bool => of_type("boolean"),
        DataType::Int { bits: ..64, .. } => of_type("integer"),
        DataType::Int { .. } | DataType::Interval(_) => text("pattern", "^-?[0-9]+$"),
        DataType::Decimal { .. } => text("pattern", r"^-?[0-9]+(\.[0-9]+)?$"),
        // JSON has no NaN and no infinity.
        float if float.is_float() => or_null(of_type("number")),
        DataType::Uuid => text("format", "uuid"),
        DataType::Date | DataType::Date32 => text("format", "date"),
        DataType::Enum { labels, .. } => {
            with(of_type("string"), "enum", Value::from_iter(labels.iter().map(|(label, _)| label)))
        }
        scalar if scalar.is_scalar() => of_type("string"),
        DataType::Array(item) | DataType::QBit { element: item, .. } => list_of(value(item)),
        DataType::Map(_, item) => with(of_type("object"), "additionalProperties", value(item)),
        DataType::Tuple(fields) => tuple(fields),
        DataType::Nested(fields) => list_of(tuple(fields)),
        DataType::Variant(members) => any_of(members.iter().map(value)),
        DataType::Geo(shape) => value(&shape.storage()),
        DataType::Json(_) | DataType::Object(_) => of_type("object"),
        _ => return object! {},
    };
    if data_type.holds_null() { or_null(schema) } else { schema }
}

fn tuple(fields: &[Field]) -> Value {
    let named = |field: &Field| Some((field.name.clone()?, value(&field.data_type)));
    match fields.iter().map(named).collect::<Option<Vec<_>>>() {
        Some(properties) if !properties.is_empty() => record(properties, |_| true),
        _ => tuple_of(fields.iter().map(|field| value(&field.data_type)).collect()),
    }
}
