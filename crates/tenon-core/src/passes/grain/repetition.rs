//! Which rows the declared cardinalities say are repeated.

use crate::definition::{Cardinality, JoinKind};
use crate::resolve::facts::Facts;
use crate::syntax::{Select, Source, SourceId};

/// A join, seen from both sides. One with no cardinality repeats nothing, as in plain SQL.
pub(super) struct Edge {
    /// The sources that its condition reads. Never empty.
    near: Vec<SourceId>,
    far: SourceId,
    many_near: bool,
    many_far: bool,
}

/// The joins of a query, or none if none of them repeats rows.
pub(super) fn edges(select: &Select, facts: &Facts) -> Vec<Edge> {
    let is_declared =
        |source: &Source| source.join.as_ref().is_some_and(|join| join.cardinality.is_some());
    if !select.sources.iter().any(is_declared) {
        return Vec::new();
    }
    let edge = |source: &Source| {
        let join = source.join.as_ref()?;
        let depends_on = &facts[source.id].join.as_ref()?.depends_on;
        let cardinality = join.cardinality.unwrap_or(Cardinality::OneToOne);
        // With a strictness, each row of the side that the join keeps finds one partner at most.
        let is_picked = |kept| join.strictness.is_some() && (join.kind == JoinKind::Right) == kept;
        Some(Edge {
            near: if depends_on.is_empty() {
                vec![select.sources[0].id]
            } else {
                depends_on.clone()
            },
            far: source.id,
            many_near: cardinality.reversed().ends_in_many() && !is_picked(true),
            many_far: cardinality.ends_in_many() && !is_picked(false),
        })
    };
    select.sources.iter().filter_map(edge).collect()
}

/// If one row of each source in `read` can be in several joined rows: a source whose rows are
/// repeated, and the source that repeats them.
pub(super) fn repetition(read: &[SourceId], edges: &[Edge]) -> Option<(SourceId, SourceId)> {
    // The sources whose row follows from those rows.
    let mut settled = read.to_vec();
    loop {
        let next = edges.iter().find_map(|edge| {
            let open = edge.near.iter().find(|near| !settled.contains(near));
            match (settled.contains(&edge.far), open) {
                (false, None) if !edge.many_far => Some(edge.far),
                (true, Some(&near)) if !edge.many_near => Some(near),
                _ => None,
            }
        });
        match next {
            Some(source) => settled.push(source),
            None => break,
        }
    }
    let cause = edges.iter().find_map(|edge| {
        if settled.contains(&edge.far) {
            edge.near.iter().copied().find(|near| edge.many_near && !settled.contains(near))
        } else {
            (edge.many_far && edge.near.iter().any(|near| settled.contains(near)))
                .then_some(edge.far)
        }
    });
    Some((*read.first()?, cause?))
}
