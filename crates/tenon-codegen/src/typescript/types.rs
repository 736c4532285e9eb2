//! The TypeScript type of a value in Tenon's JSON.

use tenon_core::types::Field;
use tenon_core::{DataType, Value};

use crate::record::Role;
use crate::{Language, Unrepresentable};

type Result<T> = std::result::Result<T, Unrepresentable>;

pub(super) fn type_of(data_type: &DataType, role: Role) -> Result<String> {
    alternatives(data_type, role).map(|alternatives| union(&alternatives))
}

fn alternatives(data_type: &DataType, role: Role) -> Result<Vec<String>> {
    let is_input = role == Role::Parameter;
    let any_of = |names: &[&str]| Ok(names.iter().map(|name| (*name).to_owned()).collect());
    let only = match data_type {
        DataType::Nothing => return Ok(Vec::new()),
        DataType::LowCardinality(inner) | DataType::SimpleAggregateFunction { inner, .. } => {
            return alternatives(inner, role);
        }
        DataType::Nullable(inner) => return or_null([inner.as_ref()], role),
        DataType::Variant(types) => return or_null(types, role),
        DataType::Geo(geo) => return alternatives(&geo.storage(), role),
        DataType::Enum { labels, .. } => {
            return Ok(labels.iter().map(|(label, _)| string(label)).collect());
        }
        float if float.is_float() && is_input => "number".to_owned(),
        // JSON has no NaN and no infinity.
        float if float.is_float() => return any_of(&["number", "null"]),
        moment if moment.is_date_time() && is_input => return any_of(&["string", "Date"]),
        DataType::Bool => "boolean".to_owned(),
        DataType::Int { bits: ..64, .. } => "number".to_owned(),
        DataType::Int { .. } | DataType::Decimal { .. } | DataType::Interval(_) if is_input => {
            return any_of(&["string", "number", "bigint"]);
        }
        DataType::Int { .. }
        | DataType::Decimal { .. }
        | DataType::Interval(_)
        | DataType::String
        | DataType::FixedString(_)
        | DataType::Uuid
        | DataType::Ipv4
        | DataType::Ipv6
        | DataType::Date
        | DataType::Date32
        | DataType::DateTime { .. }
        | DataType::DateTime64 { .. }
        | DataType::Time
        | DataType::Time64 { .. } => "string".to_owned(),
        DataType::Array(item) | DataType::QBit { element: item, .. } => {
            match alternatives(item, role)?.as_slice() {
                several @ [_, _, ..] => format!("({})[]", union(several)),
                one => format!("{}[]", union(one)),
            }
        }
        DataType::Map(_, value) => format!("Record<string, {}>", type_of(value, role)?),
        DataType::Tuple(fields) => tuple(fields, role)?,
        DataType::Nested(fields) => format!("{}[]", tuple(fields, role)?),
        DataType::Json(_) | DataType::Object(_) => "Record<string, unknown>".to_owned(),
        DataType::Dynamic { .. } => "unknown".to_owned(),
        other => return Language::TypeScript.refuse(other),
    };
    Ok(vec![only])
}

fn or_null<'a>(types: impl IntoIterator<Item = &'a DataType>, role: Role) -> Result<Vec<String>> {
    let mut all = Vec::new();
    for data_type in types {
        for alternative in alternatives(data_type, role)? {
            if alternative != "null" && !all.contains(&alternative) {
                all.push(alternative);
            }
        }
    }
    all.push("null".to_owned());
    Ok(all)
}

fn union(alternatives: &[String]) -> String {
    if alternatives.is_empty() { "never".to_owned() } else { alternatives.join(" | ") }
}

fn tuple(fields: &[Field], role: Role) -> Result<String> {
    let is_named = is_named(fields) && role != Role::Parameter;
    let part = |field: &Field| match &field.name {
        Some(name) if is_named => {
            Ok(format!("{}: {}", key(name), type_of(&field.data_type, role)?))
        }
        _ => type_of(&field.data_type, role),
    };
    let parts = fields.iter().map(part).collect::<Result<Vec<_>>>()?;
    Ok(if is_named {
        format!("{{ {} }}", parts.join("; "))
    } else {
        format!("[{}]", parts.join(", "))
    })
}

pub(super) fn key(name: &str) -> String {
    let is_plain = name.starts_with(|first: char| !first.is_ascii_digit())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_plain { name.to_owned() } else { string(name) }
}

pub(super) fn string(text: &str) -> String {
    let json = Value::String(text.to_owned()).to_json();
    json.replace('\u{2028}', "\\u2028").replace('\u{2029}', "\\u2029")
}

/// In an object literal, a plain `__proto__` would set the prototype.
pub(super) fn own_key(name: &str) -> String {
    if name == "__proto__" { format!("[{}]", string(name)) } else { key(name) }
}

pub(super) fn is_named(fields: &[Field]) -> bool {
    !fields.is_empty() && fields.iter().all(|field| field.name.is_some())
}
