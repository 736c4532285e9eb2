//! The boxes in which values are typed, and the way from their texts to values and back.

use tenon_core::{DataType, Op, Parameter, Value};

use crate::api::{Arity, Failure, FailureCode, Input, InputKind, Result};

const UNITS: [&str; 7] = ["minute", "hour", "day", "week", "month", "quarter", "year"];

pub(crate) fn for_operator(op: Op, data_type: Option<&DataType>) -> Input {
    let mut input = for_type(box_type(op, data_type), arity(op));
    match op {
        Op::InLast => {
            let is_date = data_type.is_some_and(DataType::is_date);
            let units = UNITS.iter().skip(if is_date { 2 } else { 0 });
            input.choices = units.map(|unit| (*unit).to_owned()).collect();
            (input.kind, input.placeholder) = (InputKind::Interval, "30 day".to_owned());
        }
        Op::Like | Op::NotLike | Op::Ilike => {
            input.placeholder = "% stands for any text".to_owned()
        }
        Op::Matches => input.placeholder = "A regular expression".to_owned(),
        _ => {}
    }
    input
}

/// `used_with` is the operator of a comparison that uses the parameter.
pub(crate) fn for_parameter(parameter: &Parameter, used_with: Option<Op>) -> Input {
    let element = element_type(&parameter.data_type);
    let mut input = match used_with {
        Some(op @ (Op::InLast | Op::Between)) => for_operator(op, Some(element)),
        _ if is_list(&parameter.data_type) => for_type(Some(element), Arity::Many),
        _ => for_type(Some(&parameter.data_type), Arity::One),
    };
    if !parameter.choices.is_empty() {
        input.kind = InputKind::Choice;
        input.choices = parameter.choices.iter().map(Value::to_input).collect();
    }
    let text = |bound: &Option<Value>| bound.as_ref().map(Value::to_input).unwrap_or_default();
    Input { min: text(&parameter.min), max: text(&parameter.max), ..input }
}

/// The box for one element of a parameter, whatever its rules allow now.
pub(crate) fn for_bound(parameter: &Parameter) -> Input {
    for_type(Some(element_type(&parameter.data_type)), Arity::One)
}

pub(crate) fn for_type(data_type: Option<&DataType>, arity: Arity) -> Input {
    let (kind, choices, placeholder) = match data_type.map(DataType::inner) {
        Some(DataType::Bool) => {
            (InputKind::Choice, vec!["true".to_owned(), "false".to_owned()], "")
        }
        Some(DataType::Enum { labels, .. }) => {
            (InputKind::Choice, labels.iter().map(|(label, _)| label.clone()).collect(), "")
        }
        Some(known) if known.is_number() => (InputKind::Number, Vec::new(), "0"),
        Some(known) if known.is_date() => (InputKind::Date, Vec::new(), "YYYY-MM-DD"),
        Some(known) if known.is_date_time() => {
            (InputKind::DateTime, Vec::new(), "YYYY-MM-DD hh:mm:ss")
        }
        _ => (InputKind::Text, Vec::new(), ""),
    };
    Input {
        kind,
        arity,
        choices,
        placeholder: placeholder.to_owned(),
        data_type: data_type.map(DataType::to_string).unwrap_or_default(),
        options_from: None,
        min: String::new(),
        max: String::new(),
    }
}

fn arity(op: Op) -> Arity {
    match op {
        Op::IsNull | Op::IsNotNull => Arity::None,
        Op::Between => Arity::Two,
        Op::In | Op::NotIn | Op::GlobalIn | Op::GlobalNotIn | Op::HasAny | Op::HasAll => {
            Arity::Many
        }
        _ => Arity::One,
    }
}

/// The type of what goes into one box, for a field of `data_type`.
fn box_type(op: Op, data_type: Option<&DataType>) -> Option<&DataType> {
    use Op::*;
    match (op, data_type.map(DataType::inner)) {
        (Like | NotLike | Ilike | Contains | StartsWith | EndsWith | Matches | InLast, _) => {
            Some(&DataType::String)
        }
        (Has | HasAny | HasAll, Some(DataType::Array(element))) => Some(element.inner()),
        (HasKey, Some(DataType::Map(key, _))) => Some(key.inner()),
        (_, inner) => inner,
    }
}

fn is_list(data_type: &DataType) -> bool {
    matches!(data_type.inner(), DataType::Array(_))
}

/// The type of a list's elements or of a range's ends, or any other type itself.
pub(crate) fn element_type(data_type: &DataType) -> &DataType {
    match data_type.inner() {
        DataType::Array(element) => element.inner(),
        DataType::Tuple(ends)
            if let [low, high] = ends.as_slice()
                && low == high =>
        {
            low.data_type.inner()
        }
        other => other,
    }
}

pub(crate) fn operand_value(
    op: Op,
    texts: &[String],
    data_type: Option<&DataType>,
) -> Result<Value> {
    let read = |text: &String| value(text, box_type(op, data_type));
    match (arity(op), texts) {
        (Arity::Two, [_, _]) | (Arity::Many, [_, ..]) => texts.iter().map(read).collect(),
        (Arity::Two, _) => Err(invalid("Give both ends of the range.")),
        (_, [only]) => read(only),
        _ => Err(invalid("Give a value.")),
    }
}

pub(crate) fn operand_texts(op: Op, value: &Value) -> Vec<String> {
    match (arity(op), value) {
        (Arity::Two | Arity::Many, Value::Array(items)) => {
            items.iter().map(Value::to_input).collect()
        }
        _ => vec![value.to_input()],
    }
}

/// `None` when the boxes are empty.
pub(crate) fn parameter_value(texts: &[String], data_type: &DataType) -> Result<Option<Value>> {
    let read = |text: &String| value(text, Some(element_type(data_type)));
    match texts {
        _ if texts.iter().all(|text| text.is_empty())
            && (texts.is_empty() || !data_type.is_text()) =>
        {
            Ok(None)
        }
        [only] if !is_list(data_type) => value(only, Some(data_type.inner())).map(Some),
        several => several.iter().map(read).collect::<Result<_>>().map(Some),
    }
}

pub(crate) fn parameter_texts(value: Option<&Value>, input: &Input) -> Vec<String> {
    match (input.arity, value) {
        (_, None | Some(Value::Null)) => Vec::new(),
        (Arity::Two | Arity::Many, Some(Value::Array(items))) => {
            items.iter().map(Value::to_input).collect()
        }
        (_, Some(single)) => vec![single.to_input()],
    }
}

pub(crate) fn value(text: &str, data_type: Option<&DataType>) -> Result<Value> {
    match data_type {
        Some(known)
            if text.trim().is_empty()
                && !known.is_text()
                && !matches!(known, DataType::Enum { .. }) =>
        {
            Err(invalid("Give a value."))
        }
        Some(known) => Value::from_input(text, known).map_err(|error| invalid(error.message)),
        None => Ok(untyped(text)),
    }
}

/// A number if the text is written as one, so that `007` stays text.
pub(crate) fn untyped(text: &str) -> Value {
    match Value::from_json(text) {
        Ok(Value::Number(digits)) if digits == text => Value::Number(digits),
        _ => text.into(),
    }
}

fn invalid(message: impl Into<String>) -> Failure {
    Failure::new(FailureCode::InvalidValue, message)
}
