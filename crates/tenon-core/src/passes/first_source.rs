//! Reads the first table through a subquery where the server would let it decide too much about
//! the tables joined to it.

use super::wrapper::Wrapper;
use crate::catalog::Table;
use crate::definition::{JoinKind, Strictness};
use crate::resolve::facts::Facts;
use crate::syntax::{Select, Source};

pub(super) fn isolate(select: &Select, wrappers: &mut [Wrapper], facts: &Facts) {
    let [first, joined @ ..] = select.sources.as_slice() else { return };
    let is = |source: &Source, test: fn(&Table) -> bool| {
        facts[source.id].table.as_deref().is_some_and(test)
    };
    // Older servers apply the first table's `FINAL` to every joined table.
    let leaks_final = first.is_final
        && joined.iter().any(|source| !source.is_final && is(source, Table::merges_rows));
    // Each shard makes the join by itself, and knows only its own part of the first table. That is
    // right only if it also has just its own part of the other.
    let splits_join = is(first, Table::is_distributed)
        && joined.iter().any(|source| {
            source.join.as_ref().is_some_and(|join| {
                let is_whole_everywhere = join.global
                    || facts[source.id].table.is_none()
                    || is(source, Table::is_distributed);
                let needs_all_rows = matches!(join.kind, JoinKind::Right | JoinKind::Full)
                    || join.kind == JoinKind::Inner && join.strictness == Some(Strictness::Any);
                is_whole_everywhere && needs_all_rows
            })
        });
    wrappers[0].isolates = (leaks_final || splits_join) && !facts[first.id].derived.is_open;
}
