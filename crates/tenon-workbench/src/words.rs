//! Numbers, types and problems in few words.

use tenon_core::definition::Cardinality;
use tenon_core::{DataType, Diagnostic, Value};

use crate::api::Category;

/// `1 row`, `1,204 rows`.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// `1,204`.
pub(crate) fn grouped(count: u64) -> String {
    let mut digits = count.to_string();
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    digits
}

/// `12.5%`. Only none is 0%, and only all is 100%.
pub(crate) fn share(part: u64, all: u64) -> String {
    match part as f64 * 100.0 / all.max(1) as f64 {
        small if small < 0.05 && part > 0 => "under 0.1%".to_owned(),
        large if large >= 99.95 && part < all => "over 99.9%".to_owned(),
        percent => format!("{}%", (percent * 10.0).round() / 10.0),
    }
}

/// `800`, `200 K`, `1.0 M`.
pub(crate) fn rounded(count: u64) -> String {
    scaled(count, ["", " K", " M", " B", " T"])
}

pub(crate) fn bytes(count: u64) -> String {
    scaled(count, [" B", " kB", " MB", " GB", " TB"])
}

fn scaled(count: u64, units: [&str; 5]) -> String {
    let (mut value, mut unit) = (count as f64, 0);
    while value >= 999.5 && unit + 1 < units.len() {
        (value, unit) = (value / 1000.0, unit + 1);
    }
    let decimals = usize::from(unit > 0 && value < 9.95);
    format!("{value:.decimals$}{}", units[unit])
}

pub(crate) fn ratio(cardinality: Cardinality) -> &'static str {
    match cardinality {
        Cardinality::OneToOne => "1:1",
        Cardinality::ManyToOne => "N:1",
        Cardinality::OneToMany => "1:N",
        Cardinality::ManyToMany => "N:N",
    }
}

/// What fits beside a column's name. A `?` marks a type that holds NULL.
pub(crate) fn short_type(data_type: Option<&DataType>) -> String {
    let Some(data_type) = data_type else { return String::new() };
    let full = data_type.inner().to_string();
    let name = match data_type.inner() {
        DataType::Decimal { .. } => &full,
        DataType::Enum { .. } => "Enum",
        DataType::AggregateFunction(_) => "State",
        _ => full.split('(').next().unwrap_or_default(),
    };
    format!("{name}{}", if data_type.is_nullable() { "?" } else { "" })
}

pub(crate) fn full_type(data_type: Option<&DataType>) -> String {
    data_type.map(DataType::to_string).unwrap_or_default()
}

pub(crate) fn category(data_type: Option<&DataType>) -> Category {
    match data_type.map(DataType::inner) {
        Some(DataType::Bool) => Category::Boolean,
        Some(DataType::Enum { .. }) => Category::Choice,
        Some(known) if known.is_number() => Category::Number,
        Some(known) if known.is_text() => Category::Text,
        Some(known) if known.is_date() || known.is_date_time() => Category::Time,
        Some(
            DataType::Array(_)
            | DataType::Map(..)
            | DataType::Tuple(_)
            | DataType::Nested(_)
            | DataType::Json(_)
            | DataType::Geo(_),
        ) => Category::Nested,
        _ => Category::Other,
    }
}

/// A value in a sentence. A long list shows its first items.
pub(crate) fn value(value: &Value) -> String {
    const SHOWN: usize = 4;
    match value {
        Value::String(text) if text.trim().is_empty() => format!("\"{text}\""),
        Value::Array(items) if items.len() > SHOWN + 1 => {
            let first = self::value(&Value::Array(items[..SHOWN].to_vec()));
            format!("{first} and {} more", grouped((items.len() - SHOWN) as u64))
        }
        Value::Array(items)
            if items.iter().all(|item| item.as_array().is_none()) && !items.is_empty() =>
        {
            items.iter().map(self::value).collect::<Vec<_>>().join(", ")
        }
        other => shortened(&other.to_text()),
    }
}

/// What was typed in a box, unless that is blank.
pub(crate) fn filled(text: &str) -> Option<String> {
    Some(text.trim()).filter(|text| !text.is_empty()).map(str::to_owned)
}

/// A text on one line that fits on a chip.
pub(crate) fn shortened(text: &str) -> String {
    const LONGEST: usize = 72;
    let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    match line.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("{}…", &line[..cut]),
        None => line,
    }
}

/// A diagnostic without its path: the window shows it on the part itself.
pub(crate) fn problem(diagnostic: &Diagnostic) -> String {
    match &diagnostic.did_you_mean {
        Some(name) => format!("{} Did you mean `{name}`?", diagnostic.message),
        None => diagnostic.message.clone(),
    }
}

/// A part of a definition that the app has no words for, as its file has it.
pub(crate) fn as_written(part: impl serde::Serialize) -> String {
    serde_json::to_string(&part).unwrap_or_default()
}

/// The name that a definition's JSON gives to one of its enums' variants.
pub(crate) fn key(variant: impl serde::Serialize) -> String {
    serde_json::to_value(variant)
        .ok()
        .and_then(|name| name.as_str().map(str::to_owned))
        .unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short() {
        assert_eq!([800, 1_500, 20_000, 999_600].map(rounded), ["800", "1.5 K", "20 K", "1.0 M"]);
        assert_eq!(
            [1, 100, 1_234_567].map(|n| counted(n, "row")),
            ["1 row", "100 rows", "1,234,567 rows"]
        );
    }
}
