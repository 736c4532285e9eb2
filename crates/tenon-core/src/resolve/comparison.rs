//! Turning `{expr, op, value}` into SQL.

use super::Resolver;
use super::facts::{ComparisonFacts, ExprFacts, Shape};
use super::operand::{Wanted, guess_type};
use crate::definition::Op;
use crate::diagnostic::Code;
use crate::syntax::{BinaryOp, Comparison, Expr, ExprKind, LogicOp, Operand, Place, print_expr};
use crate::types::DataType;
use crate::value::Value;

/// The left side of a comparison.
#[derive(Clone)]
pub(super) struct Subject {
    pub expr: Expr,
    pub data_type: Option<DataType>,
}

impl Resolver<'_> {
    pub(super) fn comparison(
        &mut self,
        Comparison { subject: mut expr, op, operand }: Comparison,
        place: Place,
    ) -> ExprKind {
        let written_name = expr.as_bare_name().cloned();
        self.expr(&mut expr);
        let data_type = self.type_of(&expr);
        let shape = match (Shape::of(&expr), written_name) {
            (Shape::Call(..) | Shape::Other, Some(name))
                if self.scope().output_named(&name).is_some() =>
            {
                Shape::Output(name)
            }
            (shape, _) => shape,
        };
        let facts = ExprFacts { shape, level: expr.level(), data_type: data_type.clone() };
        let condition = match operand {
            _ if !op.takes_operand() => {
                ExprKind::IsNull { negated: op == Op::IsNotNull, operand: Box::new(expr) }.at(place)
            }
            Some(operand) => self.compare(Subject { expr, data_type }, op, operand, place),
            None => ExprKind::Invalid.at(place),
        };
        let mut operand_type = None;
        condition.walk(&mut |part| {
            operand_type = part
                .as_param()
                .map(|id| &self.params[id])
                .map_or(operand_type.take(), |slot| slot.data_type.clone())
        });
        if op == Op::Between
            && !operand_type
                .as_ref()
                .is_some_and(|given| matches!(given, DataType::Tuple(_) | DataType::Array(_)))
        {
            operand_type = Wanted { data_type: operand_type, ..Wanted::default() }.pair().data_type;
        }
        self.facts.comparisons.push(ComparisonFacts {
            query: self.scope().node,
            node: place.node,
            subject: facts,
            operand_type,
        });
        condition.kind
    }

    fn compare(&mut self, subject: Subject, op: Op, operand: Operand, place: Place) -> Expr {
        let like = |negated, ignore_case| BinaryOp::Like { negated, ignore_case };
        let within = |negated, global| BinaryOp::In { negated, global };
        let operator = match op {
            Op::Eq => BinaryOp::Eq,
            Op::Neq => BinaryOp::NotEq,
            Op::Gt => BinaryOp::Greater,
            Op::Gte => BinaryOp::GreaterOrEq,
            Op::Lt => BinaryOp::Less,
            Op::Lte => BinaryOp::LessOrEq,
            Op::In => within(false, false),
            Op::NotIn => within(true, false),
            Op::GlobalIn => within(false, true),
            Op::GlobalNotIn => within(true, true),
            Op::Like => like(false, false),
            Op::NotLike => like(true, false),
            Op::Ilike => like(false, true),
            Op::Between => return self.between(subject, operand, place),
            Op::Contains => {
                return self
                    .text_function("position", subject, operand, place)
                    .with_number(BinaryOp::Greater, 0);
            }
            Op::StartsWith => return self.text_function("startsWith", subject, operand, place),
            Op::EndsWith => return self.text_function("endsWith", subject, operand, place),
            Op::Matches => return self.text_function("match", subject, operand, place),
            Op::Has | Op::HasAny | Op::HasAll => return self.has(subject, op, operand, place),
            Op::HasKey => return self.has_key(subject, operand, place),
            Op::InLast => return self.in_last(subject, operand, place),
            Op::IsNull | Op::IsNotNull => return ExprKind::Invalid.at(place),
        };
        let (left, right) = match operator {
            BinaryOp::Like { .. } => {
                (as_text(subject), self.operand(operand, Wanted::exactly(DataType::String), place))
            }
            BinaryOp::In { .. } => {
                let operand = as_list(operand);
                let (left, wanted) = self.comparable(subject, &operand, op);
                (left, self.operand(operand, wanted.list(), place))
            }
            _ => {
                let (left, wanted) = self.comparable(subject, &operand, op);
                (left, self.operand(operand, wanted, place))
            }
        };
        left.binary(operator, right)
    }

    /// The left side in the form in which it is compared, and what to compare it with.
    fn comparable(&self, subject: Subject, operand: &Operand, op: Op) -> (Expr, Wanted) {
        let declared = match operand {
            Operand::Param(id) => self.params[*id].data_type.clone(),
            _ => None,
        };
        match subject.data_type.as_ref().map(DataType::inner) {
            Some(moment) if moment.is_date_time() && is_day(operand, declared.as_ref()) => {
                self.as_day(subject, op)
            }
            Some(DataType::Dynamic { .. } | DataType::Variant(_)) => {
                // A value of any type is read as the operand's type, or else is NULL.
                let given = declared
                    .or_else(|| self.operand_value(operand).map(guess_type))
                    .unwrap_or(DataType::String);
                let data_type = match given.first_scalar() {
                    DataType::Int { .. } if fits_double(self.operand_value(operand)) => {
                        DataType::Float64
                    }
                    other => other.clone(),
                };
                (subject.expr.cast(&format!("Nullable({data_type})")), Wanted::exactly(data_type))
            }
            data_type => (subject.expr, self.wanted_for(data_type)),
        }
    }

    fn between(&mut self, subject: Subject, operand: Operand, place: Place) -> Expr {
        let [left, low, high] = match operand {
            Operand::Value(Value::Array(ends))
                if let Ok(ends) = <[Value; 2]>::try_from(ends.clone()) =>
            {
                let [low, high] = ends.map(Operand::Value);
                if is_day(&low, None) != is_day(&high, None) {
                    let bounds = vec![
                        self.compare(subject.clone(), Op::Gte, low, place),
                        self.compare(subject, Op::Lte, high, place),
                    ];
                    return ExprKind::Logic(LogicOp::And, bounds).at(place);
                }
                let (left, wanted) = self.comparable(subject, &low, Op::Between);
                [left, self.operand(low, wanted.clone(), place), self.operand(high, wanted, place)]
            }
            Operand::Param(id) => {
                let (left, wanted) = self.comparable(subject, &operand, Op::Between);
                let ends = self.operand(operand, wanted.pair(), place);
                let function = match self.params[id].data_type {
                    Some(DataType::Tuple(_)) | None => "tupleElement",
                    Some(DataType::Array(_)) => "arrayElement",
                    Some(_) => return self.refuse(place, "For `between`, a parameter holds both ends, as in Tuple(Date, Date). Or use `gte` and `lte`."),
                };
                [
                    left,
                    ends.clone().apply_with(function, [ExprKind::number(1)]),
                    ends.apply_with(function, [ExprKind::number(2)]),
                ]
            }
            _ => return self.refuse(place, "`between` takes two values: [low, high]."),
        };
        ExprKind::Between { negated: false, operands: Box::new([left, low, high]) }.at(place)
    }

    fn text_function(
        &mut self,
        function: &str,
        subject: Subject,
        operand: Operand,
        place: Place,
    ) -> Expr {
        ExprKind::call(
            function,
            [as_text(subject), self.operand(operand, Wanted::exactly(DataType::String), place)],
        )
        .at(place)
    }

    fn has(&mut self, subject: Subject, op: Op, operand: Operand, place: Place) -> Expr {
        let wanted = match subject.data_type.as_ref().map(DataType::inner) {
            // `hasAny` finds no common type for an enum and text.
            Some(DataType::Array(element)) if matches!(element.inner(), DataType::Enum { .. }) => {
                Wanted::exactly(element.inner().clone())
            }
            Some(DataType::Array(element)) => self.wanted_for(Some(element)),
            None | Some(DataType::Dynamic { .. } | DataType::Unknown(_)) => Wanted::default(),
            Some(other) => return self.wrong_type(&subject.expr, other, "an array", place),
        };
        let (function, operand, wanted) = match op {
            Op::Has => ("has", operand, wanted),
            Op::HasAny => ("hasAny", as_list(operand), wanted.list()),
            _ => ("hasAll", as_list(operand), wanted.list()),
        };
        ExprKind::call(function, [subject.expr, self.operand(operand, wanted, place)]).at(place)
    }

    fn has_key(
        &mut self,
        Subject { expr, data_type }: Subject,
        operand: Operand,
        place: Place,
    ) -> Expr {
        let (function, keys, wanted) = match data_type.as_ref().map(DataType::inner) {
            Some(DataType::Json(_)) => {
                ("has", expr.apply("JSONAllPaths"), Wanted::exactly(DataType::String))
            }
            Some(DataType::Map(key, _)) => ("mapContains", expr, self.wanted_for(Some(key))),
            None => ("mapContains", expr, Wanted::default()),
            Some(other) => return self.wrong_type(&expr, other, "a map or JSON", place),
        };
        ExprKind::call(function, [keys, self.operand(operand, wanted, place)]).at(place)
    }

    pub(super) fn wrong_type(
        &mut self,
        subject: &Expr,
        found: &DataType,
        needed: &str,
        place: Place,
    ) -> Expr {
        self.refuse(
            place,
            &format!(
                "This comparison needs {needed}, but `{}` is {found}. Choose another operator.",
                print_expr(subject)
            ),
        )
    }

    pub(super) fn refuse(&mut self, place: Place, message: &str) -> Expr {
        self.report.error(Code::InvalidFilter, place, message);
        ExprKind::Invalid.at(place)
    }
}

fn as_text(Subject { expr, data_type }: Subject) -> Expr {
    match data_type.as_ref().map(DataType::inner) {
        None | Some(DataType::String) => expr,
        Some(DataType::Dynamic { .. } | DataType::Variant(_)) => expr.cast("Nullable(String)"),
        Some(_) => expr.apply("toString"),
    }
}

/// One value where a list is wanted is a list of one.
fn as_list(operand: Operand) -> Operand {
    match operand {
        Operand::Value(value) if !matches!(value, Value::Array(_) | Value::Null) => {
            Operand::Value(Value::Array(vec![value]))
        }
        other => other,
    }
}

/// Whether an operand holds dates with no time of day.
fn is_day(operand: &Operand, declared: Option<&DataType>) -> bool {
    match operand {
        Operand::Value(value) => value.holds_days(),
        _ => declared.is_some_and(|data_type| data_type.first_scalar().is_date()),
    }
}

fn fits_double(value: Option<&Value>) -> bool {
    match value {
        Some(Value::Number(digits)) => digits.len() <= 15,
        Some(Value::Array(items)) => items.iter().all(|item| fits_double(Some(item))),
        _ => false,
    }
}
