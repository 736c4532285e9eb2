//! Lets one SQL text serve whichever optional parameters are set, by a `Bool` switch for each.

use crate::syntax::{Expr, ExprKind, Limit, LogicOp, ParamId, Select};

/// `switch` gives the placeholder that says whether a parameter is set, if it is optional.
pub(crate) fn guard_optional(statement: &mut Select, switch: &dyn Fn(ParamId) -> Option<Expr>) {
    statement.selects_mut(&mut |select| {
        let ons =
            select.sources.iter_mut().flat_map(|source| &mut source.join).map(|join| &mut join.on);
        for condition in ons
            .chain([
                &mut select.prewhere,
                &mut select.filter,
                &mut select.having,
                &mut select.qualify,
            ])
            .flatten()
        {
            guard(condition, true, switch);
        }
        let or_else = |expr: &mut Expr, fallback: ExprKind| {
            if let Some(is_set) = expr.as_param().and_then(switch) {
                *expr = is_set.apply_with("if", [std::mem::take(&mut expr.kind), fallback]);
            }
        };
        for Limit { count, offset } in
            select.limit_by.iter_mut().map(|(limit, _)| limit).chain([&mut select.limit])
        {
            count.iter_mut().for_each(|count| {
                or_else(
                    count,
                    ExprKind::call("toUInt64", [ExprKind::number(i64::MAX).at(count.place)]),
                )
            });
            offset.iter_mut().for_each(|offset| or_else(offset, ExprKind::number(0)));
        }
        let outputs = select.items.iter_mut().map(|item| &mut item.expr);
        outputs
            .chain(select.order_by.iter_mut().map(|order| &mut order.expr))
            .for_each(|expr| null_when_unset(expr, &or_else));
    });
}

fn null_when_unset(expr: &mut Expr, or_else: &impl Fn(&mut Expr, ExprKind)) {
    expr.children_mut(&mut |child| null_when_unset(child, or_else));
    or_else(expr, ExprKind::Null);
}

/// Makes a condition equal `neutral` where it would have been dropped. Gives when it is in force,
/// or `None` if it always is.
fn guard(
    condition: &mut Expr,
    neutral: bool,
    switch: &dyn Fn(ParamId) -> Option<Expr>,
) -> Option<Expr> {
    let place = condition.place;
    let (in_force, is_neutral_already) = match &mut condition.kind {
        ExprKind::Not(operand) => return guard(operand, !neutral, switch),
        ExprKind::Logic(op, members) => {
            let own_neutral = *op == LogicOp::And;
            let each: Vec<_> =
                members.iter_mut().map(|member| guard(member, own_neutral, switch)).collect();
            (
                Expr::logic(LogicOp::Or, each.into_iter().collect::<Option<_>>()?, place)?,
                own_neutral == neutral,
            )
        }
        _ => {
            let mut switches = Vec::new();
            condition.walk(&mut |part| switches.extend(part.as_param().and_then(switch)));
            switches.dedup();
            (Expr::logic(LogicOp::And, switches, place)?, false)
        }
    };
    if !is_neutral_already {
        let (op, test) = if neutral {
            (LogicOp::Or, ExprKind::Not(Box::new(in_force.clone())).at(place))
        } else {
            (LogicOp::And, in_force.clone())
        };
        *condition = ExprKind::Logic(op, vec![test, std::mem::take(condition)]).at(place);
    }
    Some(in_force)
}
