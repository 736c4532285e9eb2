//! Turning what something is compared with into a typed parameter.

use super::Resolver;
use crate::diagnostic::{Code, Severity};
use crate::params::{Rules, Slot};
use crate::syntax::{Expr, ExprKind, Operand, Place};
use crate::types::{DataType, Field};
use crate::value::Value;

/// What an operand should be, given the other side of the comparison.
#[derive(Clone, Default)]
pub(super) struct Wanted {
    /// `None` where the other side's type is not known.
    pub data_type: Option<DataType>,
    pub choices: Vec<Value>,
}

impl Wanted {
    pub(super) fn exactly(data_type: DataType) -> Self {
        Wanted { data_type: Some(data_type), choices: Vec::new() }
    }

    pub(super) fn list(self) -> Self {
        Wanted {
            data_type: self.data_type.map(|element| DataType::Array(Box::new(element))),
            ..self
        }
    }

    pub(super) fn pair(self) -> Self {
        let pair = |data_type| DataType::Tuple(vec![Field { name: None, data_type }; 2]);
        Wanted { data_type: self.data_type.map(pair), ..self }
    }
}

impl Resolver<'_> {
    /// What to compare a value of a type with. An enum's labels travel as text, checked here.
    pub(super) fn wanted_for(&self, other_side: Option<&DataType>) -> Wanted {
        match other_side.map(DataType::inner) {
            None
            | Some(
                DataType::Nothing
                | DataType::Unknown(_)
                | DataType::Dynamic { .. }
                | DataType::Variant(_),
            ) => Wanted::default(),
            Some(DataType::Enum { labels, .. }) => Wanted {
                data_type: Some(DataType::String),
                choices: labels.iter().map(|(label, _)| label.as_str().into()).collect(),
            },
            Some(other) => {
                let mut data_type = other.clone();
                if let Some(project_zone) = self.context.time_zone {
                    data_type.each_leaf(&mut |leaf| {
                        if let DataType::DateTime { zone } | DataType::DateTime64 { zone, .. } =
                            leaf
                        {
                            *zone = Some(project_zone.to_owned());
                        }
                    });
                }
                Wanted::exactly(data_type)
            }
        }
    }

    pub(super) fn operand(&mut self, operand: Operand, wanted: Wanted, place: Place) -> Expr {
        let id = match operand {
            Operand::Query(mut query) => {
                self.expr(&mut query);
                return query;
            }
            Operand::Value(Value::Null) => {
                let message =
                    "Nothing equals NULL. To find missing values, use `is_null` or `is_not_null`.";
                self.report.error(Code::InvalidValue, place, message);
                return ExprKind::Invalid.at(place);
            }
            Operand::Value(value) => {
                self.params.add(Slot { value: Some(value), node: place.node, ..Slot::default() })
            }
            Operand::Param(id) => id,
        };
        let slot = &mut self.params[id];
        let is_list = |data_type: &DataType| matches!(data_type.inner(), DataType::Array(_));
        if let (Some(own), Some(wanted)) = (&slot.data_type, &wanted.data_type)
            && is_list(own) != is_list(wanted)
            && !matches!(wanted, DataType::Tuple(_))
        {
            let message = format!(
                "`{}` is {own}, but this comparison needs {wanted}. Change its type or the operator.",
                slot.name
            );
            self.report.error(Code::InvalidParameter, place, message);
        }
        if slot.data_type.is_none() {
            slot.is_inferred = true;
            slot.data_type = wanted
                .data_type
                .or_else(|| slot.value.as_ref().or(slot.rules.choices.first()).map(guess_type));
        }
        let holds_text = slot
            .data_type
            .as_ref()
            .is_some_and(|data_type| data_type.element().unwrap_or(data_type).is_text());
        if holds_text && slot.rules.choices.is_empty() {
            slot.rules = Rules { choices: wanted.choices, ..std::mem::take(&mut slot.rules) };
        }
        self.params.placeholder(id, place)
    }

    /// The written value or default of an operand.
    pub(super) fn operand_value<'o>(&'o self, operand: &'o Operand) -> Option<&'o Value> {
        match operand {
            Operand::Value(value) => Some(value),
            Operand::Param(id) => self.params[*id].value.as_ref(),
            Operand::Query(_) => None,
        }
    }

    /// Checks each parameter, now that all its uses are known.
    pub(super) fn check_params(&mut self) {
        // An error may be why a parameter seems unused or untyped.
        let has_errors = self.report.has_errors();
        let is_settled = self.facts.questions.is_empty() && !has_errors;
        for (_, slot) in self.params.iter() {
            let Slot { name, node, .. } = slot;
            if !slot.is_used && slot.is_input && !has_errors {
                self.report.add(
                    Severity::Warning,
                    Code::UnusedParameter,
                    *node,
                    format!("Nothing uses the parameter `{name}`."),
                );
            }
            let Some(data_type) = &slot.data_type else {
                if slot.is_used && is_settled {
                    self.report.error(
                        Code::InvalidParameter,
                        *node,
                        format!(
                            "The type of `{name}` cannot be told from its use. Give it a `type`."
                        ),
                    );
                }
                continue;
            };
            if let Some((key, reason)) = slot.rules.misfit(data_type) {
                self.report.error(
                    Code::InvalidParameter,
                    *node,
                    format!("`{key}` of `{name}` does not fit its type. {reason}"),
                );
            } else if slot.rules.are_crossed(data_type) {
                let message = format!("`min` of `{name}` is above its `max`. Swap them.");
                self.report.error(Code::InvalidParameter, *node, message);
            } else if let Some(Err(reason)) = slot.value.as_ref().map(|value| slot.encode(value)) {
                let subject = if slot.is_input {
                    format!("The default of `{name}` does not fit. ")
                } else {
                    String::new()
                };
                self.report.error(Code::InvalidValue, *node, subject + &reason);
            }
        }
    }
}

/// A type for a value when nothing says what it is compared with. The server reads text as
/// whatever the other side is, so `String` serves dates, UUIDs and wide numbers.
pub(super) fn guess_type(value: &Value) -> DataType {
    match value {
        Value::Bool(_) => DataType::Bool,
        Value::Number(digits) if digits.parse::<i64>().is_ok() => DataType::INT64,
        Value::Number(digits) if digits.parse::<u64>().is_ok() => DataType::UINT64,
        Value::Number(digits)
            if digits.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit()) =>
        {
            DataType::Int { signed: true, bits: 256 }
        }
        Value::Number(_) => DataType::Float64,
        Value::Array(items) => DataType::Array(Box::new(widest(items.iter()))),
        Value::Null | Value::String(_) | Value::Object(_) => DataType::String,
    }
}

/// A type that holds each of several values. Lists among them are rows of a tuple.
fn widest<'v>(values: impl Iterator<Item = &'v Value> + Clone) -> DataType {
    let rows: Vec<_> = values
        .clone()
        .filter_map(|value| if let Value::Array(row) = value { Some(row) } else { None })
        .collect();
    if let Some(first) = rows.first() {
        let column = |index| rows.iter().filter_map(|row| row.get(index)).collect::<Vec<&Value>>();
        return DataType::Tuple(
            (0..first.len())
                .map(|index| Field { name: None, data_type: widest(column(index).into_iter()) })
                .collect(),
        );
    }
    let rank = |data_type: &DataType| match data_type {
        DataType::Int { signed, bits } => bits + u16::from(!signed),
        DataType::Bool => 0,
        DataType::Float64 => 1000,
        _ => 2000,
    };
    values.map(guess_type).max_by_key(rank).unwrap_or(DataType::String)
}
