//! Groups a query that has aggregates by its other outputs.

use crate::diagnostic::Code;
use crate::outline::Level;
use crate::report::Report;
use crate::syntax::{Expr, ExprKind, GroupBy, Select};

pub(super) fn group(select: &mut Select, report: &mut Report) {
    match &select.group_by {
        Some(GroupBy::All) => select.group_by = Some(GroupBy::Keys(row_outputs(select))),
        None => select.group_by = implied_keys(select).map(GroupBy::Keys),
        Some(_) => {}
    }
    select.group_by.take_if(|group_by| match group_by {
        GroupBy::Keys(keys) | GroupBy::Rollup(keys) | GroupBy::Cube(keys) => keys.is_empty(),
        GroupBy::Sets(sets) => sets.is_empty(),
        GroupBy::All => true,
    });
    if select.totals && select.group_by.is_none() && !aggregates(select) {
        report.error(
            Code::InvalidClause,
            select.place,
            "Totals need a measure to add up. Add one, or turn totals off.",
        );
    }
    let has_grand_total = matches!(select.group_by, Some(GroupBy::Rollup(_) | GroupBy::Cube(_)));
    if select.totals && has_grand_total && select.having.is_some() {
        report.error(
            Code::InvalidClause,
            select.place,
            "ClickHouse cannot filter by a measure with both subtotals and totals. Turn totals off; \
             the subtotals have a row for everything.",
        );
    }
}

/// What a query without `group_by` groups by, if it aggregates at all.
pub(crate) fn implied_keys(select: &Select) -> Option<Vec<Expr>> {
    aggregates(select).then(|| row_outputs(select))
}

pub(crate) fn row_outputs(select: &Select) -> Vec<Expr> {
    let keys = select.items.iter().enumerate().filter(|(_, item)| item.expr.level() == Level::Row);
    keys.map(|(index, item)| item.reference(index, item.expr.place)).collect()
}

fn aggregates(select: &Select) -> bool {
    let is_aggregate = |expr: &Expr| matches!(&expr.kind, ExprKind::Call(call) if call.is_aggregate && call.window().is_none());
    let outputs = select.items.iter().map(|item| &item.expr);
    let sort_keys = select.order_by.iter().map(|order| &order.expr);
    outputs
        .chain(&select.having)
        .chain(&select.qualify)
        .chain(sort_keys)
        .any(|expr| expr.any(is_aggregate))
}
