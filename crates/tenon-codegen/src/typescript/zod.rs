//! Zod schemas that take what the generated types declare.

use tenon_core::DataType;
use tenon_core::types::Field;

use super::types::{is_named, own_key, string};
use crate::record::Role;

pub(super) fn schema_of(data_type: &DataType, role: Role) -> String {
    let of = |inner: &DataType| schema_of(inner, role);
    let is_input = role == Role::Parameter;
    let plain = match data_type {
        DataType::LowCardinality(inner) | DataType::SimpleAggregateFunction { inner, .. } => {
            return of(inner);
        }
        DataType::Nullable(inner) => return nullable(of(inner)),
        DataType::Array(item) | DataType::QBit { element: item, .. } => {
            return format!("z.array({})", of(item));
        }
        DataType::Map(_, value) => return format!("z.record(z.string(), {})", of(value)),
        DataType::Tuple(fields) => return tuple(fields, role),
        DataType::Nested(fields) => return format!("z.array({})", tuple(fields, role)),
        DataType::Geo(geo) => return of(&geo.storage()),
        DataType::Variant(members) => {
            return format!("z.union([{}, z.null()])", list(members.iter().map(of)));
        }
        DataType::Enum { labels, .. } => {
            return format!("z.enum([{}])", list(labels.iter().map(|(label, _)| string(label))));
        }
        DataType::Nothing => "z.never()",
        DataType::Bool => "z.boolean()",
        DataType::Int { bits: ..64, .. } => "z.number().int()",
        DataType::Int { .. } | DataType::Decimal { .. } | DataType::Interval(_) => match is_input {
            true => "z.union([z.string(), z.number(), z.bigint()])",
            false => r"z.string().regex(/^-?\d+(\.\d+)?$/)",
        },
        DataType::Json(_) | DataType::Object(_) => "z.record(z.string(), z.unknown())",
        float if float.is_float() && is_input => "z.number()",
        float if float.is_float() => "z.number().nullable()",
        moment if moment.is_date_time() && is_input => "z.union([z.string(), z.date()])",
        text if text.is_scalar() => "z.string()",
        _ => "z.unknown()",
    };
    plain.to_owned()
}

pub(super) fn nullable(schema: String) -> String {
    if schema.ends_with(".nullable()") { schema } else { schema + ".nullable()" }
}

fn tuple(fields: &[Field], role: Role) -> String {
    let schemas = fields.iter().map(|field| schema_of(&field.data_type, role));
    if !is_named(fields) || role == Role::Parameter {
        return format!("z.tuple([{}])", list(schemas));
    }
    let names = fields.iter().filter_map(|field| field.name.as_deref());
    let entries = names.zip(schemas).map(|(name, schema)| format!("{}: {schema}", own_key(name)));
    format!("z.object({{ {} }})", list(entries))
}

fn list(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}
