//! Moves each condition to the first clause where its value exists, so that a filter on a measure
//! just works.

use crate::outline::Level;
use crate::syntax::{Expr, Select};

pub(super) fn postpone(select: &mut Select) {
    move_above(Level::Row, &mut select.filter, &mut select.having);
    move_above(Level::Aggregate, &mut select.having, &mut select.qualify);
}

fn move_above(level: Level, clause: &mut Option<Expr>, later: &mut Option<Expr>) {
    let Some(condition) = clause.take_if(|condition| condition.level() > level) else { return };
    let (late, early) =
        condition.into_conjuncts().into_iter().partition(|part| part.level() > level);
    Expr::and_into(clause, early);
    Expr::and_into(later, late);
}
