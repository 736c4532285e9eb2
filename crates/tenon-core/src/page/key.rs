//! One sort key: how its value travels in a cursor without loss, and what lies beyond a value.

use crate::definition::{Direction, NullsOrder};
use crate::syntax::{BinaryOp, Expr, ExprKind, LogicOp, Order};
use crate::types::DataType;

/// The bits of a float sum that depend on the order in which threads added it up, with room to spare.
const UNSTEADY_BITS: u32 = 20;

#[derive(Clone)]
pub(super) struct Key {
    pub expr: Expr,
    /// Without `Nullable`.
    pub data_type: DataType,
    is_nullable: bool,
    direction: Direction,
    nulls: NullsOrder,
}

/// The conditions that place a row beside a value.
pub(super) struct Placed {
    /// `None` if nothing sorts later.
    pub later: Option<Expr>,
    pub equal: Expr,
}

impl Key {
    /// The keys that sort as a value does, or `None` if comparing cannot follow its order.
    pub(super) fn all_of(
        expr: Expr,
        data_type: &DataType,
        order: &Order,
        is_computed: bool,
    ) -> Option<Vec<Key>> {
        let (expr, plain) = match data_type.inner() {
            DataType::Nothing => return Some(Vec::new()),
            DataType::Tuple(fields) if !data_type.is_nullable() => {
                let keys = (1..).zip(fields).map(|(position, field): (u32, _)| {
                    let element =
                        expr.clone().apply_with("tupleElement", [ExprKind::number(position)]);
                    Key::all_of(element, &field.data_type, order, is_computed)
                });
                return keys.collect::<Option<Vec<_>>>().map(|keys| keys.concat());
            }
            DataType::Enum { .. } | DataType::Interval(_) => {
                (expr.apply("toInt64"), DataType::INT64)
            }
            float if float.is_float() => (as_double(expr, is_computed), DataType::Float64),
            other if other.is_scalar() => (expr, other.clone()),
            _ => return None,
        };
        let Order { direction, nulls, .. } = *order;
        let is_nullable = data_type.is_nullable();
        Some(vec![Key { expr, data_type: plain, is_nullable, direction, nulls }])
    }

    pub(super) fn ascending(expr: Expr, data_type: DataType) -> Key {
        let (direction, nulls) = Default::default();
        Key { expr, data_type, is_nullable: false, direction, nulls }
    }

    pub(super) fn reversed(self) -> Key {
        let direction = match self.direction {
            Direction::Asc => Direction::Desc,
            Direction::Desc => Direction::Asc,
        };
        let nulls = match self.nulls {
            NullsOrder::First => NullsOrder::Last,
            NullsOrder::Last => NullsOrder::First,
        };
        Key { direction, nulls, ..self }
    }

    pub(super) fn order(&self) -> Order {
        // Saying where NULLs go, when there are none, would keep the server from reading in order.
        let has_gaps = self.is_nullable || self.data_type.is_float();
        let nulls = if has_gaps { self.nulls } else { NullsOrder::default() };
        Order { expr: self.expr.clone(), direction: self.direction, nulls, ..Order::default() }
    }

    /// Plain text would lose bytes that are not UTF-8, a float's last digit, and the hour that
    /// comes twice when clocks go back.
    pub(super) fn text(&self) -> Expr {
        let value = self.expr.clone();
        match &self.data_type {
            text if text.is_text() => value.apply("hex"),
            // Adding zero turns -0 into the 0 that it equals.
            DataType::Float64 => {
                value.with_number(BinaryOp::Add, 0).apply("reinterpretAsUInt64").apply("toString")
            }
            moment if moment.is_date_time() => {
                value.apply_with("toString", [ExprKind::string("UTC")])
            }
            _ => value.apply("toString"),
        }
    }

    /// The type of the parameter that carries [`Key::text`] back.
    pub(super) fn carrier(&self) -> DataType {
        let zone = Some("UTC".to_owned());
        match self.data_type {
            DataType::FixedString(_) => DataType::String,
            DataType::Float64 => DataType::UINT64,
            DataType::DateTime { .. } => DataType::DateTime { zone },
            DataType::DateTime64 { precision, .. } => DataType::DateTime64 { precision, zone },
            _ => self.data_type.clone(),
        }
    }

    /// NaN sorts between the other values and NULL.
    pub(super) fn beside(&self, text: Option<&str>, carried: impl FnOnce() -> Expr) -> Placed {
        let (own, place) = (|| self.expr.clone(), self.expr.place);
        let null_test = |negated| ExprKind::IsNull { negated, operand: Box::new(own()) }.at(place);
        let is_last = self.nulls == NullsOrder::Last;
        let later_null = (is_last && self.is_nullable).then(|| null_test(false));
        let is_float = self.data_type.is_float();
        let Some(text) = text else {
            return Placed { later: (!is_last).then(|| null_test(true)), equal: null_test(false) };
        };
        if is_float && text.parse().is_ok_and(|bits| f64::from_bits(bits).is_nan()) {
            let is_number = || ExprKind::Not(Box::new(own().apply("isNaN"))).at(place);
            let later = if is_last { later_null } else { Some(is_number()) };
            return Placed { later, equal: own().apply("isNaN") };
        }
        let value = match &self.data_type {
            DataType::String => carried().apply("unhex"),
            fixed @ DataType::FixedString(_) => carried().apply("unhex").cast(&fixed.to_string()),
            DataType::Float64 => carried().apply("reinterpretAsFloat64"),
            _ => carried(),
        };
        let op = if self.direction == Direction::Asc { BinaryOp::Greater } else { BinaryOp::Less };
        let later_nan = (is_last && is_float).then(|| own().apply("isNaN"));
        let later = [Some(own().binary(op, value.clone())), later_nan, later_null];
        Placed {
            later: Expr::logic(LogicOp::Or, later.into_iter().flatten().collect(), place),
            equal: own().binary(BinaryOp::Eq, value),
        }
    }
}

/// A float as `Float64`. One that was added up is rounded, so that it is the same on every run.
pub(super) fn as_double(float: Expr, is_computed: bool) -> Expr {
    let double = float.apply("toFloat64");
    if !is_computed {
        return double;
    }
    let bits = || [ExprKind::number(UNSTEADY_BITS)];
    (double.apply("reinterpretAsUInt64").with_number(BinaryOp::Add, 1 << (UNSTEADY_BITS - 1)))
        .apply_with("bitShiftRight", bits())
        .apply_with("bitShiftLeft", bits())
        .apply("reinterpretAsFloat64")
}
