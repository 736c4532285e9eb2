//! Drops the comparisons of optional parameters that are not set.

use crate::diagnostic::Code;
use crate::params::Params;
use crate::report::Report;
use crate::syntax::{Expr, ExprKind, ParamId, Select};

/// Drops what a saved query's arguments leave unset, and checks that inputs can be left unset.
pub(super) fn settle(statement: &mut Select, params: &Params, report: &mut Report) {
    let may_be_unset = |id: ParamId| params[id].optional && params[id].value.is_none();
    if !params.iter().any(|(id, slot)| slot.is_used && may_be_unset(id)) {
        return;
    }
    if params.iter().any(|(id, slot)| !slot.is_input && may_be_unset(id)) {
        drop_unset(statement, &|id| may_be_unset(id) && !params[id].is_input);
    }
    statement.selects(&mut |select| {
        let outputs = select.items.iter().map(|item| &item.expr);
        outputs.chain(select.order_by.iter().map(|order| &order.expr)).for_each(|root| {
            root.walk(&mut |expr| {
                if let Some(slot) = expr.as_param().filter(|&id| may_be_unset(id)).map(|id| &params[id])
                    && !slot.data_type.as_ref().is_some_and(|data_type| data_type.is_nullable())
                {
                    let message = format!("`{}` is optional, but there is no comparison to drop here. Give it a default or a Nullable type.", slot.name);
                    report.error(Code::InvalidParameter, expr.place, message);
                }
            });
        });
    });
}

pub(crate) fn drop_unset(statement: &mut Select, is_unset: &dyn Fn(ParamId) -> bool) {
    statement.selects_mut(&mut |select| {
        for clause in [
            &mut select.prewhere,
            &mut select.filter,
            &mut select.having,
            &mut select.qualify,
            &mut select.limit.count,
            &mut select.limit.offset,
        ] {
            *clause = clause.take().and_then(|condition| prune(condition, is_unset));
        }
        for on in select.sources.iter_mut().filter_map(|source| source.join.as_mut()?.on.as_mut()) {
            *on = prune(std::mem::take(on), is_unset).unwrap_or(ExprKind::number(1).at(on.place));
        }
        if let Some((limit, _)) = &mut select.limit_by {
            limit.offset.take_if(|offset| uses(offset, is_unset));
        }
        select
            .limit_by
            .take_if(|(limit, _)| limit.count.as_ref().is_some_and(|count| uses(count, is_unset)));
    });
}

/// A group loses the members that use an unset parameter, and goes itself when it has none left.
fn prune(condition: Expr, is_unset: &dyn Fn(ParamId) -> bool) -> Option<Expr> {
    let Expr { kind, place } = condition;
    match kind {
        ExprKind::Logic(op, operands) => Expr::logic(
            op,
            operands.into_iter().filter_map(|operand| prune(operand, is_unset)).collect(),
            place,
        ),
        ExprKind::Not(operand) => {
            Some(ExprKind::Not(Box::new(prune(*operand, is_unset)?)).at(place))
        }
        other => Some(other.at(place)).filter(|comparison| !uses(comparison, is_unset)),
    }
}

fn uses(expr: &Expr, is_unset: &dyn Fn(ParamId) -> bool) -> bool {
    expr.any(|part| part.as_param().is_some_and(is_unset))
}
