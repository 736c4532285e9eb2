//! Keeps `FINAL` to its own table. Older servers apply the first table's to every joined table.

use super::wrapper::Wrapper;
use crate::resolve::facts::Facts;
use crate::syntax::{Relation, Select, Source};

pub(super) fn confine(select: &Select, wrappers: &mut [Wrapper], facts: &Facts) {
    let would_change = |source: &Source| {
        let merges_rows = facts[source.id].table.as_ref().is_some_and(|table| table.merges_rows());
        merges_rows && !source.is_final && matches!(source.relation, Relation::Table { .. })
    };
    if let [first, joined @ ..] = select.sources.as_slice()
        && first.is_final
        && !facts[first.id].derived.is_open
        && joined.iter().any(would_change)
    {
        wrappers[0].isolates = true;
    }
}
