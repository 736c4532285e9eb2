//! Turns `FROM a, b WHERE a.x = b.y` into a join with keys.

use crate::definition::JoinKind;
use crate::resolve::facts::Facts;
use crate::syntax::{Expr, ExprKind, Join, LogicOp, Select, Source, SourceId};

pub(super) fn connect(select: &mut Select, facts: &Facts) {
    let is_cross =
        |source: &Source| source.join.as_ref().is_some_and(|join| join.kind == JoinKind::Cross);
    if !select.sources.iter().any(is_cross) {
        return;
    }
    let mut conditions = select.filter.take().map(Expr::into_conjuncts).unwrap_or_default();
    let implied: Vec<_> = conditions.iter().flat_map(keys_of_every_alternative).collect();
    let written = conditions.len();
    conditions.extend(implied);
    let mut conditions: Vec<_> = conditions.into_iter().map(Some).collect();
    let can_reorder = select.sources[1..].iter().all(is_cross);
    for index in 1..select.sources.len() {
        let (before, after) = select.sources.split_at_mut(index);
        let is_key = |condition: &Expr, source: SourceId| is_key(condition, source, before, facts);
        if can_reorder
            && let Some(next) = after.iter().position(|source| {
                conditions.iter().flatten().any(|condition| is_key(condition, source.id))
            })
        {
            after[..=next].rotate_right(1);
        }
        // Filtering early would change what a later join keeps or picks.
        let depends_on_every_row = |join: &Join| {
            matches!(join.kind, JoinKind::Right | JoinKind::Full)
                || join.strictness.is_some() && join.kind != JoinKind::Left
        };
        if !is_cross(&after[0])
            || after.iter().flat_map(|source| &source.join).any(depends_on_every_row)
        {
            continue;
        }
        let source = &mut after[0];
        let keys: Vec<_> = conditions
            .iter_mut()
            .filter_map(|condition| condition.take_if(|condition| is_key(condition, source.id)))
            .collect();
        if let Some(join) = source.join.as_mut().filter(|_| !keys.is_empty()) {
            join.kind = JoinKind::Inner;
            Expr::and_into(&mut join.on, keys);
        }
    }
    Expr::and_into(&mut select.filter, conditions.into_iter().take(written).flatten().collect());
}

fn is_key(condition: &Expr, source: SourceId, earlier: &[Source], facts: &Facts) -> bool {
    let Some([a, b]) = condition.as_equal_columns() else { return false };
    let other = if a.source == source { b } else { a };
    let can_join = match (facts.column(a).1, facts.column(b).1) {
        (Some(left), Some(right)) => left.can_join_with(right),
        _ => true,
    };
    (a.source == source || b.source == source)
        && earlier.iter().any(|earlier| earlier.id == other.source)
        && can_join
}

/// The equalities that each side of an `OR` repeats.
fn keys_of_every_alternative(condition: &Expr) -> Vec<Expr> {
    let ExprKind::Logic(LogicOp::Or, alternatives) = &condition.kind else { return Vec::new() };
    let mut keys: Option<Vec<&Expr>> = None;
    for alternative in alternatives {
        let mut own = Vec::new();
        alternative.each_conjunct(&mut |part| own.extend(part.as_equal_columns().map(|_| part)));
        keys.get_or_insert_with(|| own.clone()).retain(|key| own.contains(key));
    }
    keys.into_iter().flatten().cloned().collect()
}
