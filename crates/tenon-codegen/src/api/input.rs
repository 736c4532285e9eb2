//! The JSON Schema of a query's inputs.

use jiff::civil::Date;
use tenon_core::types::Field;
use tenon_core::value::integer_range;
use tenon_core::{DataType, Parameter, Value};

use super::{
    CURSOR, DEFAULT_PAGE_SIZE, Operation, any_of, is_required, list_of, of_type, or_null, patterns,
    record, tuple_of, with,
};

/// Which of a value's spellings a schema tells of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// All that a JSON body may hold: numbers also as text, and text also as numbers.
    Body,
    /// What a query string holds, where everything is text and nothing is null.
    QueryString,
    /// The one that results use, and no long patterns. Short enough for a language model.
    Usual,
}

/// Whether a query string holds this type as JSON. Otherwise it is plain text, under a key that
/// is repeated for each item of a list.
pub fn takes_json_text(data_type: &DataType) -> bool {
    let item = if let DataType::Array(item) = data_type.inner() { item } else { data_type };
    !item.is_scalar()
}

pub(super) fn object_schema(operation: &Operation, form: Form, largest_page: u64) -> Value {
    let inputs = operation.inputs.iter().map(|input| (input.name.clone(), schema(input, form)));
    let properties = inputs.chain(paging(operation, form, largest_page)).collect();
    record(properties, |name| operation.inputs.iter().any(|i| i.name == name && is_required(i)))
}

pub(super) fn schema(input: &Parameter, form: Form) -> Value {
    let mut schema = value(&input.data_type, input, form);
    if input.optional && form != Form::QueryString {
        schema = or_null(schema);
    }
    let default = input.value.as_ref().map(|value| respelt(value, &input.data_type));
    with(with(schema, "description", description(input)), "default", default)
}

pub(super) fn paging(operation: &Operation, form: Form, largest_page: u64) -> Vec<(String, Value)> {
    let Some(names) = &operation.paging else { return Vec::new() };
    let size = numbers("1", &largest_page.to_string(), 0, true, form);
    let advice = format!("Asks for a page of this many rows. With a cursor, {DEFAULT_PAGE_SIZE}.");
    let cursor = |text| object! {"type" => "string", "pattern" => CURSOR, "description" => text};
    vec![
        (names.size.clone(), with(size, "description", advice)),
        (names.after.clone(), cursor("The `end_cursor` of a page, to get the next.")),
        (names.before.clone(), cursor("The `start_cursor` of a page, to get the one before.")),
    ]
}

/// A value that the server takes, if the input has a default or needs a value.
pub(super) fn example(input: &Parameter) -> Option<Value> {
    let default = input.value.as_ref().map(|value| respelt(value, &input.data_type));
    default.or_else(|| is_required(input).then(|| sample(&input.data_type, input)))
}

fn sample(data_type: &DataType, rules: &Parameter) -> Value {
    let allowed = rules.choices.first().or(rules.min.as_ref()).or(rules.max.as_ref());
    match (data_type.inner(), allowed) {
        (DataType::Array(item), _) => [sample(item, rules)].into(),
        (DataType::Tuple(fields), _) => {
            fields.iter().map(|f| sample(&f.data_type, rules)).collect()
        }
        (scalar, Some(allowed)) if scalar.is_scalar() => respelt(allowed, scalar),
        (DataType::Ipv6, _) => "2001:db8::1".into(),
        (other, _) => respelt(&Value::stand_in(other), other),
    }
}

fn description(input: &Parameter) -> String {
    let bounds = [("At least", &input.min), ("At most", &input.max)];
    let bound = |(label, value): (&str, &Option<Value>)| {
        Some(format!(" {label} `{}`.", value.as_ref()?.to_input()))
    };
    let bounds: String = bounds.into_iter().filter_map(bound).collect();
    let unset = if input.optional { " Left out, it does not filter." } else { "" };
    let unset = if input.value.is_some() { "" } else { unset };
    let own = input.description.as_ref().map(|text| format!("{text}\n\n")).unwrap_or_default();
    format!("{own}`{}`.{bounds}{unset}", input.data_type)
}

/// `rules` holds the bounds and choices, which apply to each item of a list.
fn value(data_type: &DataType, rules: &Parameter, form: Form) -> Value {
    let of = |part: &DataType| value(part, rules, form);
    let schema = match data_type.inner() {
        DataType::Nothing => return of_type("null"),
        scalar if scalar.is_scalar() && !rules.choices.is_empty() => choices(scalar, rules, form),
        scalar if scalar.is_scalar() => single(scalar, rules, form),
        DataType::Array(item) => list_of(of(item)),
        DataType::QBit { element, dimension, .. } => {
            with(with(list_of(of(element)), "minItems", *dimension), "maxItems", *dimension)
        }
        DataType::Tuple(fields) => tuple(fields, &of),
        DataType::Nested(fields) => list_of(tuple(fields, &of)),
        DataType::Map(key, item) => {
            let keys = key.is_scalar() && !matches!(key.inner(), DataType::String);
            let keys = keys.then(|| single(key.inner(), rules, Form::Body));
            let map = with(of_type("object"), "additionalProperties", of(item));
            with(map, "propertyNames", keys)
        }
        DataType::Variant(members) => any_of(members.iter().map(of)),
        DataType::Geo(shape) => of(&shape.storage()),
        DataType::Json(_) | DataType::Object(_) => of_type("object"),
        _ => of_type("string"),
    };
    if data_type.holds_null() && form != Form::QueryString { or_null(schema) } else { schema }
}

fn tuple(fields: &[Field], of: &dyn Fn(&DataType) -> Value) -> Value {
    let list = tuple_of(fields.iter().map(|field| of(&field.data_type)).collect());
    let named = |field: &Field| Some((field.name.clone()?, of(&field.data_type)));
    match fields.iter().map(named).collect::<Option<Vec<_>>>() {
        Some(properties) if !properties.is_empty() => any_of([record(properties, |_| true), list]),
        _ => list,
    }
}

fn choices(data_type: &DataType, rules: &Parameter, form: Form) -> Value {
    let usual = Vec::from_iter(rules.choices.iter().map(|choice| respelt(choice, data_type)));
    let other = |choice: &Value| match choice {
        Value::Number(text) => Some(Value::from(text)),
        Value::String(text) => {
            Value::from_json(text).ok().filter(|v| matches!(v, Value::Number(_)))
        }
        _ => None,
    };
    let others = Vec::from_iter(usual.iter().filter(|_| form == Form::Body).filter_map(other));
    let kind = match usual.first() {
        _ if !others.is_empty() => None,
        Some(Value::Bool(_)) => Some("boolean"),
        Some(Value::Number(_)) if data_type.is_integer() => Some("integer"),
        Some(Value::Number(_)) => Some("number"),
        _ => Some("string"),
    };
    with(with(object! {}, "type", kind), "enum", [usual, others].concat())
}

fn single(data_type: &DataType, rules: &Parameter, form: Form) -> Value {
    let text = |key, rule: Value| with(of_type("string"), key, rule);
    let long_pattern =
        |pattern: String| text("pattern", (form != Form::Usual).then_some(pattern).into());
    let bounds = |least: String, greatest: String| {
        let own = |rule: &Option<Value>| rule.as_ref()?.to_parameter(data_type).ok();
        (own(&rules.min).unwrap_or(least), own(&rules.max).unwrap_or(greatest))
    };
    let integers = |signed, bits| {
        let (least, greatest) = integer_range(signed, bits);
        let (least, greatest) = bounds(least, greatest);
        numbers(&least, &greatest, 0, bits < 64, form)
    };
    let days = |first: Date, last: Date| {
        let own = |rule: &Option<Value>| rule.as_ref()?.as_str()?.get(..10)?.parse().ok();
        let first = own(&rules.min).unwrap_or(first);
        (first, own(&rules.max).unwrap_or(last).max(first))
    };
    match *data_type {
        DataType::Bool => of_type("boolean"),
        DataType::Int { signed, bits } => integers(signed, bits),
        DataType::Interval(_) => integers(true, 64),
        DataType::Decimal { precision, scale } => {
            let nines = |count: u8| "9".repeat(count.into());
            let greatest =
                format!("{:0>1}.{}", nines(precision.saturating_sub(scale)), nines(scale));
            let greatest = greatest.trim_end_matches('.');
            let (least, greatest) = bounds(format!("-{greatest}"), greatest.to_owned());
            numbers(&least, &greatest, scale.into(), false, form)
        }
        _ if data_type.is_float() => float(data_type, rules, form),
        DataType::Date | DataType::Date32 if form == Form::Usual => text("format", "date".into()),
        DataType::Date | DataType::Date32 => {
            let (first, last) = match data_type {
                DataType::Date => days(Date::constant(1970, 1, 1), Date::constant(2149, 6, 6)),
                _ => days(Date::constant(1900, 1, 1), Date::constant(2299, 12, 31)),
            };
            long_pattern(patterns::dates(first, last))
        }
        DataType::DateTime { .. } | DataType::DateTime64 { .. } => {
            // The first and last whole days that the type holds, in any zone.
            let first_day = if matches!(data_type.time_zone(), None | Some("UTC")) { 1 } else { 2 };
            let (precision, first_year, last) = match *data_type {
                DataType::DateTime64 { precision: 9, .. } => (9, 1900, Date::constant(2262, 4, 10)),
                DataType::DateTime64 { precision, .. } => {
                    (precision, 1900, Date::constant(2299, 12, 30))
                }
                _ => (0, 1970, Date::constant(2106, 2, 5)),
            };
            let (first, last) = days(Date::constant(first_year, 1, first_day), last);
            long_pattern(patterns::moments(first, last, precision))
        }
        DataType::Time | DataType::Time64 { .. } => {
            text("pattern", patterns::spelling(data_type).into())
        }
        DataType::Uuid => text("format", "uuid".into()),
        DataType::Ipv4 => text("format", "ipv4".into()),
        DataType::Ipv6 => text("format", "ipv6".into()),
        DataType::Enum { ref labels, .. } => {
            text("enum", labels.iter().map(|(label, _)| label).collect())
        }
        DataType::FixedString(length) => text("maxLength", length.into()),
        _ if form == Form::Body => object! {"type" => ["string", "number"]},
        _ => of_type("string"),
    }
}

/// `is_narrow` says that a double holds every value, so that the usual spelling is a number.
fn numbers(least: &str, greatest: &str, scale: usize, is_narrow: bool, form: Form) -> Value {
    let number = object! {
        "type" => if scale == 0 { "integer" } else { "number" },
        "minimum" => Value::Number(least.to_owned()),
        "maximum" => Value::Number(greatest.to_owned()),
    };
    let step = (scale > 0).then(|| Value::Number(format!("0.{:0>scale$}", 1)));
    let number = with(number, "multipleOf", step);
    let pattern = (form != Form::Usual).then(|| patterns::numbers(least, greatest, scale));
    let text = with(of_type("string"), "pattern", pattern);
    match (form, is_narrow) {
        (Form::Body, true) => any_of([number, text]),
        (Form::Body, false) => any_of([text, number]),
        (_, true) => number,
        (_, false) => text,
    }
}

fn float(data_type: &DataType, rules: &Parameter, form: Form) -> Value {
    const DECIMALS: usize = 20;
    /// The greatest double that rounds to a finite `Float32`.
    const LARGEST_SINGLE: f64 = 3.402_823_567_797_336_6e38;
    let largest = (*data_type != DataType::Float64).then_some(LARGEST_SINGLE);
    let own = |rule: &Option<Value>| rule.as_ref()?.parse::<f64>().filter(|own| own.is_finite());
    let (least, greatest) = (own(&rules.min).or(largest.map(|n| -n)), own(&rules.max).or(largest));
    let number = with(with(of_type("number"), "minimum", least), "maximum", greatest);
    if form != Form::Body {
        return number;
    }
    // A pattern needs both ends, and one that is made up must not cross the other.
    let lowest = least.unwrap_or(greatest.map_or(-1e38, |own| own.min(-1e38)));
    let [least, greatest] = [lowest, greatest.unwrap_or(lowest.max(1e38))].map(|bound| {
        // Adding zero drops the sign of -0.
        let digits = (bound + 0.0).to_string();
        let point = digits.find('.').unwrap_or(digits.len());
        digits[..digits.len().min(point + 1 + DECIMALS)].to_owned()
    });
    let pattern = match (&rules.min, &rules.max) {
        (None, None) => r"^-?[0-9]{1,38}(\.[0-9]+)?$".to_owned(),
        _ => patterns::numbers(&least, &greatest, DECIMALS),
    };
    any_of([number, with(of_type("string"), "pattern", pattern)])
}

/// A value of a definition, in the spelling that results use.
fn respelt(value: &Value, data_type: &DataType) -> Value {
    let is_number =
        data_type.is_float() || matches!(data_type.inner(), DataType::Int { bits: ..64, .. });
    match (value, data_type.element()) {
        (Value::Array(items), Some(item)) => items.iter().map(|each| respelt(each, item)).collect(),
        (Value::Null, _) => Value::Null,
        _ if data_type.is_number() => match value.to_parameter(data_type) {
            Ok(text) if is_number => Value::Number(text),
            Ok(text) => Value::String(text),
            Err(_) => value.clone(),
        },
        (Value::Number(text), _) => text.into(),
        _ => value.clone(),
    }
}

#[cfg(test)]
mod tests {
    use regex_lite::RegexBuilder;
    use tenon_core::Context;
    use tenon_core::builder::{Param, Query};

    use super::*;

    #[test]
    fn a_float_may_have_one_bound_of_any_size() {
        let huge = format!("1{}", "0".repeat(40));
        for (param, allowed) in [
            (Param::new("n").min(1e40), huge.clone()),
            (Param::new("n").max(-1e40), format!("-{huge}")),
        ] {
            let definition = Query::new().column("{n:Float64}").param(param);
            let compiled = definition.compile(&Context::default());
            let schema = schema(&compiled.parameters()[0], Form::Body);
            let as_text = &schema.get("anyOf").unwrap().as_array().unwrap()[1];
            let pattern = as_text.get("pattern").unwrap().as_str().unwrap();
            let regex = RegexBuilder::new(pattern).nest_limit(200).build().unwrap();
            assert!(regex.is_match(&allowed) && !regex.is_match("5"), "{regex}");
        }
    }
}
