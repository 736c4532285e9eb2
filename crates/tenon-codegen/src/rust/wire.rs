//! Converting in SQL what the `clickhouse` crate cannot decode. No conversion needs a setting.

use tenon_core::types::{Field, Geo};
use tenon_core::{DataType, quote};

use crate::record::{Query, Record};

/// Whether the crate reads values of a type as they are.
pub(super) fn is_decodable(data_type: &DataType) -> bool {
    let needs_converting = |part: &DataType| match part {
        // It fails on the header of a result that holds a tuple with names.
        DataType::Tuple(fields) => fields.iter().any(|field| field.name.is_some()),
        DataType::Decimal { precision, .. } => *precision > 38,
        DataType::Nested(_) | DataType::QBit { .. } | DataType::Geo(Geo::Geometry) => true,
        other => matches!(other, DataType::Json(_) | DataType::Dynamic { .. }),
    };
    data_type.find(&needs_converting).is_none()
}

pub(super) fn table_sql(table: &str, row: &Record<'_>) -> String {
    let columns = row.fields.iter().map(|field| {
        let conversion = conversion(field.name, field.data_type, false);
        conversion.unwrap_or_else(|| quote::identifier(field.name).to_string())
    });
    format!("SELECT {} FROM {}", columns.collect::<Vec<_>>().join(", "), quote::identifier(table))
}

pub(super) fn query_sql(query: &Query<'_>) -> String {
    // With `compatibility` of 24.8, a tuple that a query builds takes the names of its columns.
    let fields = query.row.fields.iter();
    let converted: Vec<_> = fields.filter_map(|f| conversion(f.name, f.data_type, true)).collect();
    if converted.is_empty() {
        return query.sql.to_owned();
    }
    let (converted, inner) = (converted.join(",\n    "), query.sql.replace('\n', "\n    "));
    format!("SELECT * REPLACE (\n    {converted}\n)\nFROM (\n    {inner}\n)")
}

fn conversion(column: &str, data_type: &DataType, every_tuple: bool) -> Option<String> {
    let column = quote::identifier(column).to_string();
    let converted = convert(&column, data_type, every_tuple, 1);
    (converted != column).then(|| format!("{converted} AS {column}"))
}

/// `depth` keeps the arguments of nested lambdas apart.
fn convert(value: &str, data_type: &DataType, every_tuple: bool, depth: usize) -> String {
    let part =
        |value: &str, data_type: &DataType| convert(value, data_type, every_tuple, depth + 1);
    let tuple = |value: &str, fields: &[Field]| {
        let element = |(index, field): (usize, &Field)| {
            part(&format!("tupleElement({value}, {})", index + 1), &field.data_type)
        };
        format!("tuple({})", fields.iter().enumerate().map(element).collect::<Vec<_>>().join(", "))
    };
    let (key, item) = (format!("k{depth}"), format!("x{depth}"));
    match data_type.inner() {
        DataType::Tuple(fields)
            if !data_type.is_nullable() && (every_tuple || !is_decodable(data_type)) =>
        {
            tuple(value, fields)
        }
        DataType::Nested(fields) => {
            format!("arrayMap({item} -> {}, {value})", tuple(&item, fields))
        }
        DataType::Array(element) => match part(&item, element) {
            same if same == item => value.to_owned(),
            converted => format!("arrayMap({item} -> {converted}, {value})"),
        },
        DataType::Map(key_type, item_type) => {
            match (part(&key, key_type), part(&item, item_type)) {
                (new_key, new_item) if new_key == key && new_item == item => value.to_owned(),
                (new_key, new_item) => {
                    format!("mapApply(({key}, {item}) -> ({new_key}, {new_item}), {value})")
                }
            }
        }
        _ if is_decodable(data_type) => value.to_owned(),
        DataType::Decimal { .. } => format!("toString({value})"),
        DataType::QBit { element, .. } => format!("CAST({value}, 'Array({element})')"),
        _ => format!("toJSONString({value})"),
    }
}
