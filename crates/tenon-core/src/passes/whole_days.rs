//! Compares by day where an input that takes a moment is given a date alone, as a written date is.

use crate::syntax::{BinaryOp, Expr, ExprKind, ParamId, Select};
use crate::types::DataType;

pub(crate) fn compare_by_day(statement: &mut Select, input: ParamId) {
    statement.walk_deep_mut(&mut |expr| {
        let (subject, operands, is_list) = match &mut expr.kind {
            // A day starts at its midnight, which is the boundary that these two need.
            ExprKind::Binary(BinaryOp::GreaterOrEq | BinaryOp::Less, _) => return,
            ExprKind::Binary(op, sides) if op.is_comparison() => {
                let [subject, operands @ ..] = &mut **sides;
                (subject, &mut operands[..], matches!(op, BinaryOp::In { .. }))
            }
            ExprKind::Between { operands, .. } => {
                let [subject, ends @ ..] = &mut **operands;
                (subject, &mut ends[..], false)
            }
            _ => return,
        };
        let Some(data_type) = type_of_input(&operands[0], input) else { return };
        let zone = data_type.first_scalar().time_zone().map(ExprKind::string);
        *subject = std::mem::take(subject).apply_with("toDate32", zone);
        for operand in operands {
            let moments = std::mem::take(operand);
            *operand =
                if is_list { moments.cast("Array(Date32)") } else { moments.apply("toDate32") };
        }
    });
}

/// The input's type, if the operand is the input or one end of it.
fn type_of_input(operand: &Expr, input: ParamId) -> Option<DataType> {
    match &operand.kind {
        ExprKind::Placeholder(placeholder) if placeholder.id == Some(input) => {
            placeholder.data_type.clone()
        }
        ExprKind::Call(call) if call.name == "tupleElement" => {
            type_of_input(call.args.first()?, input)
        }
        _ => None,
    }
}
