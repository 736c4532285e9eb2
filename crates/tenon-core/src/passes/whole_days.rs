//! Compares by day where an input that takes a moment is given a date alone, as a written date is.

use crate::syntax::{BinaryOp, Expr, ExprKind, ParamId, Select};
use crate::types::DataType;

/// With a `switch`, keeps both forms and lets it choose. Gives whether anything changed.
pub(crate) fn compare_by_day(
    statement: &mut Select,
    input: ParamId,
    switch: Option<&Expr>,
) -> bool {
    let mut has_changed = false;
    statement.selects_mut(&mut |select| {
        select.exprs_mut(&mut |root| has_changed |= rewrite(root, input, switch))
    });
    has_changed
}

fn rewrite(expr: &mut Expr, input: ParamId, switch: Option<&Expr>) -> bool {
    let Some(by_day) = by_day(expr, input) else {
        let mut has_changed = false;
        expr.children_mut(&mut |child| has_changed |= rewrite(child, input, switch));
        return has_changed;
    };
    expr.kind = match switch {
        Some(switch) => ExprKind::call("if", [switch.clone(), by_day, expr.clone()]),
        None => by_day.kind,
    };
    true
}

fn by_day(comparison: &Expr, input: ParamId) -> Option<Expr> {
    let (operand, is_list) = match &comparison.kind {
        // A day starts at its midnight, which is the boundary that these two need.
        ExprKind::Binary(BinaryOp::GreaterOrEq | BinaryOp::Less, _) => return None,
        ExprKind::Binary(op, sides) if op.is_comparison() => {
            (&sides[1], matches!(op, BinaryOp::In { .. }))
        }
        ExprKind::Between { operands, .. } => (&operands[1], false),
        _ => return None,
    };
    let zone = type_of_input(operand, input)?.first_scalar().time_zone().map(ExprKind::string);
    let (mut by_day, mut is_subject) = (comparison.clone(), true);
    by_day.children_mut(&mut |side| {
        let moments = std::mem::take(side);
        *side = match (std::mem::take(&mut is_subject), is_list) {
            (true, _) => moments.apply_with("toDate32", zone.clone()),
            (false, true) => moments.cast("Array(Date32)"),
            (false, false) => moments.apply("toDate32"),
        };
    });
    Some(by_day)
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
