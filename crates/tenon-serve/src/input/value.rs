//! Checking a value against its type, part by part.
//!
//! A form forgives much, such as spaces around a number. An API takes only what its schema says.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use regex_lite::Regex;
use tenon_codegen::api::spelling;
use tenon_core::types::Field;
use tenon_core::{DataType, Value};

use super::text;
use crate::error::Detail;

pub(super) fn check(
    value: &mut Value,
    data_type: &DataType,
    path: &str,
    problems: &mut Vec<Detail>,
) {
    match (value, data_type.inner()) {
        (Value::Array(items), DataType::Array(item)) => {
            for (index, each) in items.iter_mut().enumerate() {
                check(each, item, &format!("{path}[{index}]"), problems);
            }
        }
        (Value::Array(items), DataType::Tuple(fields)) if items.len() == fields.len() => {
            for (index, (each, field)) in items.iter_mut().zip(fields).enumerate() {
                check(each, &field.data_type, &format!("{path}[{index}]"), problems);
            }
        }
        (Value::Object(entries), DataType::Tuple(fields)) if has_fields(entries, fields) => {
            for (key, each) in entries {
                let field = fields.iter().find(|field| field.name.as_ref() == Some(key));
                let data_type = field.map_or(&DataType::Nothing, |field| &field.data_type);
                check(each, data_type, &format!("{path}.{key}"), problems);
            }
        }
        (Value::Object(entries), DataType::Map(key_type, item)) => {
            let mut seen = HashSet::new();
            for (key, each) in entries {
                let path = format!("{path}.{key}");
                if !seen.insert(key.clone()) {
                    problems.push(Detail::new(&path, "It is given more than once."));
                } else if key_type.is_scalar() {
                    check(&mut text::single(key, key_type), key_type, &path, problems);
                }
                check(each, item, &path, problems);
            }
        }
        (value, _) => {
            problems.extend(fault(value, data_type).map(|fault| Detail::new(path, fault)))
        }
    }
}

fn has_fields(entries: &[(String, Value)], fields: &[Field]) -> bool {
    let is_given = |field: &Field| entries.iter().any(|(key, _)| field.name.as_ref() == Some(key));
    entries.len() == fields.len() && fields.iter().all(is_given)
}

fn fault(value: &mut Value, data_type: &DataType) -> Option<String> {
    let own = data_type.inner();
    // An enum is known by its labels, and a label may look like a number.
    if let (Value::Number(text), DataType::Enum { .. }) = (&*value, own) {
        *value = Value::String(text.clone());
    }
    if let Err(error) = value.check(data_type) {
        return Some(error.message);
    }
    let is_usual = match &*value {
        _ if !own.is_scalar() => true,
        Value::Bool(_) => *own == DataType::Bool,
        Value::Number(_) => {
            own.is_number() || own.is_text() || matches!(own, DataType::Interval(_))
        }
        Value::String(_) if *own == DataType::Bool => false,
        Value::String(text) => spelling(own).is_none_or(|pattern| matches(&pattern, text)),
        _ => true,
    };
    (!is_usual).then(|| format!("Write this {own} {}.", manner(own)))
}

fn manner(data_type: &DataType) -> &'static str {
    match data_type {
        DataType::Bool => "as true or false",
        _ if data_type.is_number() => "in plain digits, such as 1200",
        _ if data_type.is_date() => "like 2025-01-31",
        _ if data_type.is_date_time() => "like 2025-01-31 14:30:00 or 2025-01-31T14:30:00Z",
        DataType::Time | DataType::Time64 { .. } => "like 14:30:00",
        DataType::Uuid => "like 123e4567-e89b-12d3-a456-426614174000",
        DataType::Ipv4 => "like 192.0.2.1",
        DataType::Ipv6 => "like 2001:db8::1",
        _ => "as a string",
    }
}

/// There are only a few patterns, all of them Tenon's own.
pub(super) fn matches(pattern: &str, text: &str) -> bool {
    thread_local! {
        static COMPILED: RefCell<HashMap<String, Option<Regex>>> = RefCell::default();
    }
    COMPILED.with_borrow_mut(|compiled| {
        let regex = compiled.entry(pattern.to_owned()).or_insert_with(|| Regex::new(pattern).ok());
        regex.as_ref().is_some_and(|regex| regex.is_match(text))
    })
}
