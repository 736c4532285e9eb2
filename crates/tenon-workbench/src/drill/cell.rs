//! The filter that finds a cell's value again.

use jiff::civil::{Date, DateTime};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};
use jiff::{SignedDuration, Timestamp};
use tenon_core::definition::{Comparison, Operand};
use tenon_core::{DataType, Filter, Op, Value};

use crate::api::DrillTest;
use crate::period::Period;

/// A value of the result, under the name that one of its queries gives it.
#[derive(Clone)]
pub(crate) struct Cell {
    pub(crate) name: String,
    /// `None` is NULL.
    pub(crate) text: Option<String>,
    pub(crate) data_type: DataType,
    /// The zone whose clock the text is on, if it is a time.
    pub(crate) zone: String,
}

/// What an expression has in the rows that a cell stands for.
#[derive(Clone)]
pub(super) enum Target {
    Null,
    NotANumber,
    /// Several only for a time in the hour that repeats when clocks go back.
    OneOf(Vec<Value>),
    Between(Value, Value),
}

impl Cell {
    /// `None` for a value that its text does not give back exactly.
    pub(super) fn target(&self, project_zone: Option<&str>) -> Option<Target> {
        let Some(text) = &self.text else { return Some(Target::Null) };
        let data_type = self.data_type.inner();
        // Bytes that are not UTF-8 reach the grid as the replacement character.
        if text.contains('\u{FFFD}') || !is_comparable(data_type) {
            None
        } else if data_type.is_float() && text.ends_with("nan") {
            Some(Target::NotANumber)
        } else if data_type.is_date_time() {
            Some(Target::OneOf(self.instants(text, project_zone)?))
        } else {
            Some(Target::OneOf(vec![Value::from_input(text, data_type).ok()?]))
        }
    }

    /// The 12-digit numbers around a longer float. The last digits of a sum depend on the order in
    /// which the server's threads finish, so the next run may not give them again.
    pub(super) fn float_range(&self) -> Option<Target> {
        let value: f64 = self.text.as_ref()?.parse().ok()?;
        let rounded = |number: f64| format!("{number:.11e}").parse().unwrap_or(number);
        let near = rounded(value);
        if *self.data_type.inner() != DataType::Float64 || !value.is_normal() || near == value {
            return None;
        }
        let digit = 10f64.powf(value.abs().log10().floor() - 11.0);
        let [low, high] =
            [near - digit, near + digit].map(|end| Value::Number(format!("{:?}", rounded(end))));
        Some(Target::Between(low, high))
    }

    /// A filter reads a time on the project's clock, so a time from another clock needs its offset.
    fn instants(&self, text: &str, project_zone: Option<&str>) -> Option<Vec<Value>> {
        let is_foreign = project_zone.is_some_and(|zone| zone != self.zone);
        let with = |offset: Offset| {
            let minutes = offset.seconds() / 60;
            let sign = if minutes < 0 { '-' } else { '+' };
            Value::from(format!("{text}{sign}{:02}:{:02}", minutes.abs() / 60, minutes.abs() % 60))
        };
        let Ok(zone) = TimeZone::get(&self.zone) else {
            return (!is_foreign).then(|| vec![text.into()]);
        };
        Some(match zone.to_ambiguous_timestamp(text.parse().ok()?).offset() {
            AmbiguousOffset::Fold { before, after } => vec![with(before), with(after)],
            AmbiguousOffset::Unambiguous { offset } if is_foreign => vec![with(offset)],
            _ => vec![text.into()],
        })
    }

    /// The times of type `source` that fall in the bucket that starts at this cell. `None` where the
    /// bucket may be shorter or longer than its name says.
    pub(super) fn bucket_target(&self, bucket: &str, source: Option<&DataType>) -> Option<Target> {
        let Some(text) = &self.text else { return Some(Target::Null) };
        let period = Period::parse(bucket)?;
        let start: DateTime = text.parse().ok()?;
        let last = start.checked_add(period.span()?).ok()? - SignedDuration::from_secs(1);
        // At the ends of a type's range, the server's buckets are clipped or wrap around.
        let (earliest, latest) = match self.data_type.inner() {
            DataType::Date32 => (Date::constant(1901, 1, 1), Date::constant(2299, 1, 1)),
            _ => (Date::constant(1970, 1, 1), Date::constant(2106, 1, 1)),
        };
        if start.date() <= earliest || last.date() >= latest {
            return None;
        }
        let length = match period {
            Period::Days(1) => return Some(Target::OneOf(vec![text.as_str().into()])),
            Period::Seconds(length) => length,
            _ => {
                return Some(Target::Between(text.as_str().into(), last.date().to_string().into()));
            }
        };
        let digits = match source?.inner() {
            DataType::DateTime64 { precision: digits @ 1.., .. } => {
                format!(".{}", "9".repeat((*digits).into()))
            }
            _ => String::new(),
        };
        let last = format!("{}{digits}", last.strftime("%F %T"));
        (86_400 % length == 0 && self.keeps_its_offset_around(start)?)
            .then(|| Target::Between(text.as_str().into(), last.into()))
    }

    fn keeps_its_offset_around(&self, time: DateTime) -> Option<bool> {
        let zone = TimeZone::get(&self.zone).ok()?;
        let (instant, margin) = (zone.to_timestamp(time).ok()?, SignedDuration::from_hours(48));
        let offset = |at: Timestamp| zone.to_offset(at);
        Some(offset(instant - margin) == offset(instant + margin))
    }
}

fn is_comparable(data_type: &DataType) -> bool {
    let is_plain = |part: &DataType| match part {
        DataType::Array(_) | DataType::Tuple(_) => true,
        DataType::Nullable(_) | DataType::Nothing => false,
        other => other.is_scalar() && !other.is_float() && !other.is_date_time(),
    };
    data_type.is_scalar() || data_type.find(&|part| !is_plain(part)).is_none()
}

impl Target {
    /// Each value that the cell may have had.
    pub(super) fn readings(self) -> Vec<Target> {
        match self {
            Self::OneOf(values) => values.into_iter().map(|one| Self::OneOf(vec![one])).collect(),
            other => vec![other],
        }
    }

    /// `None` for a test of order on what has no place in one.
    pub(super) fn filter(&self, expr: &str, test: DrillTest, holds_null: bool) -> Option<Filter> {
        let compare = |op, value: Option<Value>| {
            let operand = value.map(Operand::Value);
            Filter::Compare(Comparison::new(expr, op, operand))
        };
        let is_wanted = test == DrillTest::Is;
        let filter = match (self, test) {
            (Self::Null, DrillTest::Is) => compare(Op::IsNull, None),
            (Self::Null, DrillTest::IsNot) => return Some(compare(Op::IsNotNull, None)),
            (Self::OneOf(values), DrillTest::AtLeast) => compare(Op::Gte, values.first().cloned()),
            (Self::OneOf(values), DrillTest::AtMost) => compare(Op::Lte, values.last().cloned()),
            (Self::Between(first, _), DrillTest::AtLeast) => compare(Op::Gte, Some(first.clone())),
            (Self::Between(_, last), DrillTest::AtMost) => compare(Op::Lte, Some(last.clone())),
            (_, DrillTest::AtLeast | DrillTest::AtMost) => return None,
            (Self::NotANumber, _) => {
                Filter::Expr(format!("{}isNaN({expr})", if is_wanted { "" } else { "NOT " }))
            }
            (Self::OneOf(values), _) if let [only] = values.as_slice() => {
                compare(if is_wanted { Op::Eq } else { Op::Neq }, Some(only.clone()))
            }
            (Self::OneOf(values), _) => compare(
                if is_wanted { Op::In } else { Op::NotIn },
                Some(Value::Array(values.clone())),
            ),
            (Self::Between(first, last), _) => {
                let within =
                    compare(Op::Between, Some(Value::Array(vec![first.clone(), last.clone()])));
                if is_wanted { within } else { Filter::Not(Box::new(within)) }
            }
        };
        Some(match test {
            // NULL differs from nothing, so its rows would go with the excluded value.
            DrillTest::IsNot if holds_null => Filter::Any(vec![filter, compare(Op::IsNull, None)]),
            _ => filter,
        })
    }
}
