//! Buckets, whole days and relative ranges, all in the project's time zone.

use super::Resolver;
use super::comparison::Subject;
use super::operand::Wanted;
use crate::context::WeekStart;
use crate::definition::{Direction, Op};
use crate::diagnostic::Code;
use crate::suggest::closest;
use crate::syntax::{BinaryOp, Expr, ExprKind, LogicOp, Operand, Order, Place, Unit, print_expr};
use crate::types::DataType;
use crate::value::Value;

/// What kind of time an expression holds.
#[derive(Clone, Copy)]
struct Temporal {
    has_time: bool,
    /// Whether it reaches outside 1970 to 2149, where functions that give a `Date` wrap around.
    is_wide: bool,
}

impl Temporal {
    /// A type that is not known is taken to be `DateTime`.
    fn of(data_type: Option<&DataType>) -> Option<Temporal> {
        let (has_time, is_wide) = match data_type.map(DataType::inner) {
            None | Some(DataType::DateTime { .. }) => (true, false),
            Some(DataType::DateTime64 { .. }) => (true, true),
            Some(DataType::Date) => (false, false),
            Some(DataType::Date32) => (false, true),
            Some(_) => return None,
        };
        Some(Temporal { has_time, is_wide })
    }
}

impl Resolver<'_> {
    /// The zone argument for a function of this kind of time, if it needs one.
    fn zone(&self, kind: Temporal) -> Option<ExprKind> {
        self.context.time_zone.filter(|_| kind.has_time).map(ExprKind::string)
    }

    /// Whether times of this type are read in a zone that may not be the server's.
    fn has_zone(&self, data_type: Option<&DataType>) -> bool {
        self.context.time_zone.or(data_type.and_then(DataType::time_zone)).is_some()
    }

    fn date_of(&self, expr: Expr, kind: Temporal) -> Expr {
        if kind.has_time {
            expr.apply_with(if kind.is_wide { "toDate32" } else { "toDate" }, self.zone(kind))
        } else {
            expr
        }
    }

    /// A moment as it is compared with a date, which means the whole day.
    pub(super) fn as_day(&self, Subject { expr, data_type }: Subject, op: Op) -> (Expr, Wanted) {
        let Some(kind) = Temporal::of(data_type.as_ref()) else { return (expr, Wanted::default()) };
        let wanted = Wanted::exactly(if kind.is_wide { DataType::Date32 } else { DataType::Date });
        // The server reads a date as its own midnight, which is the boundary that these two need.
        if matches!(op, Op::Gte | Op::Lt) && !self.has_zone(data_type.as_ref()) && !kind.is_wide {
            (expr, wanted)
        } else {
            (self.date_of(expr, kind), wanted)
        }
    }

    pub(super) fn bucket(&mut self, expr: Expr, bucket: &str) -> Expr {
        let node = expr.place.node;
        let Some((count, unit)) = Unit::parse_interval(bucket).filter(|&(count, _)| count > 0)
        else {
            let message = format!(
                "`{bucket}` is not a bucket. Use a unit such as `week`, or an interval such as `5 minute`."
            );
            self.report
                .error(Code::InvalidBucket, node, message)
                .suggest_for_key("bucket", closest(bucket, Unit::ALL.map(Unit::name)));
            return expr;
        };
        let data_type = self.type_of(&expr);
        let Some(kind) =
            Temporal::of(data_type.as_ref()).filter(|kind| kind.has_time || unit >= Unit::Day)
        else {
            let (name, found) = (print_expr(&expr), data_type.unwrap_or(DataType::Nothing));
            let needed = if unit >= Unit::Day { "a date or a time" } else { "a time of day" };
            self.report.error(
                Code::InvalidBucket,
                node,
                format!("A bucket of `{bucket}` needs {needed}, but `{name}` is {found}."),
            );
            return expr;
        };
        let zone = self.zone(kind);
        let has_zone = self.has_zone(data_type.as_ref());
        match (count, unit) {
            (1, Unit::Day) => self.date_of(expr, kind),
            (1, Unit::Month) if !kind.is_wide => expr.apply_with("toStartOfMonth", zone),
            (1, Unit::Quarter) if !kind.is_wide => expr.apply_with("toStartOfQuarter", zone),
            (1, Unit::Year) if !kind.is_wide => expr.apply_with("toStartOfYear", zone),
            (1, Unit::Week) if !kind.is_wide && self.context.week_start == WeekStart::Monday => {
                expr.apply_with("toMonday", zone)
            }
            (_, Unit::Day) => start_of_days(self.date_of(expr, kind), count, 0),
            // Day 4 of the epoch is its first Monday.
            (_, Unit::Week) => start_of_days(
                self.date_of(expr, kind),
                count.saturating_mul(7),
                4 + self.context.week_start as u32,
            ),
            (_, Unit::Month) => start_of_months(self.date_of(expr, kind), count),
            (_, Unit::Quarter) => {
                start_of_months(self.date_of(expr, kind), count.saturating_mul(3))
            }
            (_, Unit::Year) => start_of_months(self.date_of(expr, kind), count.saturating_mul(12)),
            (1, Unit::Hour) if !kind.is_wide => expr.apply_with("toStartOfHour", zone),
            (1, Unit::Minute) if !kind.is_wide => expr.apply_with("toStartOfMinute", zone),
            // `toStartOfInterval` counts minutes from the epoch, and a zone may be 45 minutes off it.
            (_, Unit::Minute) if has_zone && 60 % count == 0 && 15 % count != 0 => {
                let past = expr
                    .clone()
                    .apply_with("toMinute", zone.clone())
                    .with_number(BinaryOp::Modulo, count);
                expr.apply_with("toStartOfMinute", zone).apply_with("subtractMinutes", [past.kind])
            }
            _ => {
                let interval = ExprKind::number(count).at(expr.place).interval(unit).kind;
                expr.apply_with("toStartOfInterval", [interval].into_iter().chain(zone))
            }
        }
    }

    /// Fills a bucket's gaps a bucket at a time. The server's own step is a day or a second.
    pub(super) fn step_by_bucket(&self, order: &mut Order) {
        let Some([_, _, step @ None]) = order.fill.as_deref_mut() else { return };
        let mut outputs = self.scope().outputs.iter().map(|output| &output.item).enumerate();
        let sorted = outputs.find(|(index, item)| {
            item.expr == order.expr || item.reference(*index, order.expr.place) == order.expr
        });
        if let Some((count, unit)) =
            sorted.and_then(|(_, item)| Unit::parse_interval(item.bucket.as_ref()?))
        {
            let count =
                if order.direction == Direction::Desc { -i64::from(count) } else { count.into() };
            *step = Some(ExprKind::number(count).at(order.expr.place).interval(unit));
        }
    }

    /// Days and longer units count whole days that end with today. Shorter ones end with now.
    pub(super) fn in_last(
        &mut self,
        Subject { expr, data_type }: Subject,
        mut operand: Operand,
        place: Place,
    ) -> Expr {
        const HOW: &str = "`in_last` takes an interval such as \"30 day\" or \"12 hour\".";
        let (written, known_unit) = match &mut operand {
            Operand::Value(value) => (Some(value), None),
            Operand::Param(id) => {
                let slot = &mut self.params[*id];
                (slot.value.as_mut(), Some(&mut slot.unit))
            }
            Operand::Query(_) => return self.refuse(place, HOW),
        };
        let mut unit = known_unit.as_deref().copied().flatten().unwrap_or(Unit::Day);
        if let Some(value) = written
            && let Value::String(text) = value
            && text.parse::<u32>().is_err()
        {
            let Some((count, own_unit)) = Unit::parse_interval(text) else {
                return self.refuse(place, HOW);
            };
            (*value, unit) = (Value::Number(count.to_string()), own_unit);
        }
        known_unit.into_iter().for_each(|known| *known = Some(unit));
        let Some(kind) =
            Temporal::of(data_type.as_ref()).filter(|kind| kind.has_time || unit >= Unit::Day)
        else {
            let needed = if unit >= Unit::Day { "a date or a time" } else { "a time of day" };
            return self.wrong_type(&expr, &data_type.unwrap_or(DataType::Nothing), needed, place);
        };
        let length = self
            .operand(operand, Wanted::exactly(DataType::Int { signed: false, bits: 32 }), place)
            .interval(unit);
        // The 64-bit forms let the start of a long range fall before 1970.
        let now = ExprKind::call("now64", []).at(place);
        let (subject, end) = if unit < Unit::Day {
            (expr, now)
        } else {
            let zone = self.context.time_zone.or(data_type.as_ref().and_then(DataType::time_zone));
            (self.date_of(expr, kind), now.apply_with("toDate32", zone.map(ExprKind::string)))
        };
        let after_start = subject
            .clone()
            .binary(BinaryOp::Greater, end.clone().binary(BinaryOp::Subtract, length));
        let range = ExprKind::Logic(
            LogicOp::And,
            vec![after_start, subject.binary(BinaryOp::LessOrEq, end)],
        );
        range.at(place)
    }
}

/// The first day of a span of `length` days, where spans start `origin` days after 1970-01-01.
fn start_of_days(date: Expr, length: u32, origin: u32) -> Expr {
    let mut day = date.clone().apply("toInt32");
    if origin > 0 {
        day = day.with_number(BinaryOp::Subtract, origin);
    }
    date.apply_with(
        "subtractDays",
        [day.apply_with("positiveModulo", [ExprKind::number(length)]).kind],
    )
}

/// The first day of a span of `length` months, where spans start with the year 0.
fn start_of_months(date: Expr, length: u32) -> Expr {
    let days_in = date.clone().apply("toDayOfMonth").with_number(BinaryOp::Subtract, 1);
    let first = date.clone().apply_with("subtractDays", [days_in.kind]);
    if length == 1 {
        return first;
    }
    let months_in = date
        .apply("toRelativeMonthNum")
        .with_number(BinaryOp::Subtract, 1)
        .with_number(BinaryOp::Modulo, length);
    first.apply_with("subtractMonths", [months_in.kind])
}
