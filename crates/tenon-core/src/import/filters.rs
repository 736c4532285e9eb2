//! From a condition to a definition's filter. A part becomes a comparison only where that is sure
//! to keep the same rows; the rest stay expressions.

use super::raise::Raiser;
use super::values::exact_value;
use crate::definition::{Comparison, Filter, Op, Operand};
use crate::resolve::standalone_type;
use crate::syntax::{BinaryOp, Expr, ExprKind, Item, LogicOp, Meaning};
use crate::types::DataType;
use crate::value::Value;

impl Raiser<'_> {
    pub(super) fn filter(&mut self, condition: Expr, outputs: &[Item]) -> Filter {
        if let Some(unchanged) = self.previous.and_then(|previous| previous.filter(&condition)) {
            return unchanged;
        }
        let place = condition.place;
        match condition.kind {
            ExprKind::Logic(op, operands) => {
                let members =
                    operands.into_iter().map(|operand| self.filter(operand, outputs)).collect();
                if op == LogicOp::And { Filter::All(members) } else { Filter::Any(members) }
            }
            ExprKind::Not(operand) => Filter::Not(Box::new(self.filter(*operand, outputs))),
            ExprKind::Exists(select) => Filter::Exists(Box::new(self.query(*select))),
            other => {
                let mut condition = other.at(place);
                self.comparison(&mut condition, outputs)
                    .map_or_else(|| Filter::Expr(self.text(&condition)), Filter::Compare)
            }
        }
    }

    fn comparison(&mut self, condition: &mut Expr, outputs: &[Item]) -> Option<Comparison> {
        let (subject, op, operand) = match &mut condition.kind {
            ExprKind::IsNull { negated, operand } => {
                (&**operand, if *negated { Op::IsNotNull } else { Op::IsNull }, None)
            }
            ExprKind::Between { negated: false, operands } => {
                let [subject, low, high] = &**operands;
                let data_type = self.subject_type(subject, outputs)?;
                let ends = vec![self.value(low, &data_type)?, self.value(high, &data_type)?];
                (subject, Op::Between, Some(Operand::Value(Value::Array(ends))))
            }
            ExprKind::Binary(operator, sides) => {
                let ([subject, other], op) = (&mut **sides, op_of(*operator)?);
                let operand = self.operand(subject, op, other, outputs)?;
                (&*subject, op, Some(operand))
            }
            _ => return None,
        };
        Some(Comparison { expr: self.text(subject), op, operand })
    }

    fn operand(
        &mut self,
        subject: &Expr,
        op: Op,
        other: &mut Expr,
        outputs: &[Item],
    ) -> Option<Operand> {
        let is_constant = matches!(other.kind, ExprKind::Subquery(_))
            || !other.any(|part| part.as_column().is_some());
        let data_type = is_constant.then(|| self.subject_type(subject, outputs))?;
        let is_pattern = matches!(op, Op::Like | Op::NotLike | Op::Ilike);
        let is_membership = matches!(op, Op::In | Op::NotIn | Op::GlobalIn | Op::GlobalNotIn);
        match data_type.as_ref().map(DataType::inner) {
            Some(DataType::Dynamic { .. } | DataType::Variant(_)) => return None,
            known if is_pattern && known != Some(&DataType::String) => return None,
            _ => {}
        }
        match &mut other.kind {
            ExprKind::Subquery(select) => {
                Some(Operand::Query(Box::new(self.query(std::mem::take(select)))))
            }
            ExprKind::Placeholder(placeholder) => {
                let (own, data_type) = (placeholder.data_type.as_ref()?, data_type?);
                let is_list =
                    |data_type: &DataType| matches!(data_type.inner(), DataType::Array(_));
                let compared = if is_membership { own.element()? } else { own };
                // A comparison would take the date for a whole day.
                let changes_meaning =
                    data_type.inner().is_date_time() && compared.inner().is_date();
                if changes_meaning || is_list(compared) != is_list(&data_type) {
                    return None;
                }
                Some(
                    match self
                        .previous
                        .and_then(|previous| previous.written_value(&placeholder.name))
                    {
                        Some(value) => Operand::Value(value.clone()),
                        None => Operand::Param(placeholder.name.to_string()),
                    },
                )
            }
            ExprKind::Tuple(items) | ExprKind::Array(items) if is_membership => {
                let data_type = data_type?;
                let values =
                    items.iter().map(|item| self.value(item, &data_type)).collect::<Option<_>>()?;
                Some(Value::Array(values))
                    .filter(|list| list.to_parameter(&DataType::Array(Box::new(data_type))).is_ok())
                    .map(Operand::Value)
            }
            _ => {
                let value = self.value(other, &data_type?)?;
                Some(Operand::Value(if is_membership { Value::Array(vec![value]) } else { value }))
            }
        }
    }

    fn value(&self, literal: &Expr, data_type: &DataType) -> Option<Value> {
        exact_value(literal, data_type, self.context.time_zone.is_some())
    }

    fn subject_type(&mut self, subject: &Expr, outputs: &[Item]) -> Option<DataType> {
        let is_output = |expr: &Expr| {
            matches!(expr.kind, ExprKind::Name { meaning: Meaning::Output { .. }, .. })
        };
        if is_output(subject) {
            return outputs
                .iter()
                .find(|item| item.name.as_ref() == subject.as_bare_name())?
                .data_type
                .clone();
        }
        if subject.any(is_output) {
            return None;
        }
        standalone_type(subject, self.context, self.report, self.params, self.facts)
    }
}

fn op_of(operator: BinaryOp) -> Option<Op> {
    Some(match operator {
        BinaryOp::Eq => Op::Eq,
        BinaryOp::NotEq => Op::Neq,
        BinaryOp::Less => Op::Lt,
        BinaryOp::LessOrEq => Op::Lte,
        BinaryOp::Greater => Op::Gt,
        BinaryOp::GreaterOrEq => Op::Gte,
        BinaryOp::Like { negated: false, ignore_case: false } => Op::Like,
        BinaryOp::Like { negated: true, ignore_case: false } => Op::NotLike,
        BinaryOp::Like { negated: false, ignore_case: true } => Op::Ilike,
        BinaryOp::In { negated: false, global: false } => Op::In,
        BinaryOp::In { negated: true, global: false } => Op::NotIn,
        BinaryOp::In { negated: false, global: true } => Op::GlobalIn,
        BinaryOp::In { negated: true, global: true } => Op::GlobalNotIn,
        _ => return None,
    })
}
