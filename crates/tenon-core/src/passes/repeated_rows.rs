//! Refuses an aggregate that a join would inflate.

use crate::definition::{Cardinality, Grain, JoinKind};
use crate::diagnostic::{Change, Code};
use crate::report::Report;
use crate::resolve::facts::Facts;
use crate::syntax::{Call, Expr, ExprKind, Select, SourceId};

/// How the names start of aggregates whose value does not change when a row is counted twice.
const IGNORE_REPEATS: &[&str] = &[
    "any",
    "argmax",
    "argmin",
    "first_value",
    "groupbitand",
    "groupbitmap",
    "groupbitor",
    "grouping",
    "groupuniq",
    "last_value",
    "max",
    "min",
    "uniq",
];

/// A join with a declared cardinality. It splits the sources in two.
struct Edge {
    joined: SourceId,
    parent: SourceId,
    /// The joined source and those that hang from it.
    far_side: Vec<SourceId>,
    repeats_near_side: bool,
    repeats_far_side: bool,
}

pub(super) fn check(select: &Select, facts: &Facts, report: &mut Report) {
    let edges = edges(select, facts);
    if edges.is_empty() {
        return;
    }
    let mut check = |root: &Expr, is_output: bool| {
        root.walk(&mut |expr| {
            let ExprKind::Call(call) = &expr.kind else { return };
            let Some((source, cause)) = repetition(call, &edges) else { return };
            let (source, cause) = (&facts[source].alias, &facts[cause].alias);
            let message = format!(
                "Each row of `{source}` is repeated for every matching row of `{cause}`, so this would count it more than once. \
                 Aggregate one of them in a subquery first."
            );
            let diagnostic = report.error(Code::RepeatedRows, expr.place, message);
            if is_output {
                diagnostic.fixed_by("Count every joined row", Change::SetKey("grain", Some("joined".into())));
            }
        });
    };
    select
        .items
        .iter()
        .filter(|item| item.grain == Grain::Source)
        .for_each(|item| check(&item.expr, true));
    let is_opted_out = |expr: &Expr| {
        select
            .items
            .iter()
            .any(|item| item.grain == Grain::Joined && expr.any(|part| *part == item.expr))
    };
    let others = select
        .having
        .iter()
        .chain(&select.qualify)
        .chain(select.order_by.iter().map(|order| &order.expr));
    others.filter(|expr| !is_opted_out(expr)).for_each(|expr| check(expr, false));
}

fn edges(select: &Select, facts: &Facts) -> Vec<Edge> {
    let parent_of = |id: SourceId| facts[id].join.as_ref()?.depends_on.first().copied();
    let edge = |(index, source): (usize, &crate::syntax::Source)| {
        let join = source.join.as_ref()?;
        let cardinality = join.cardinality?;
        let mut far_side = vec![source.id];
        for later in &select.sources[index + 1..] {
            if parent_of(later.id).is_some_and(|parent| far_side.contains(&parent)) {
                far_side.push(later.id);
            }
        }
        // With a strictness, each row of the side that the join keeps finds at most one partner.
        let keeps_far_side = join.kind == JoinKind::Right;
        let is_many = |far_is_many: bool| {
            matches!(
                if far_is_many { cardinality } else { cardinality.reversed() },
                Cardinality::OneToMany | Cardinality::ManyToMany
            )
        };
        Some(Edge {
            joined: source.id,
            parent: parent_of(source.id)?,
            far_side,
            repeats_near_side: is_many(true) && (join.strictness.is_none() || keeps_far_side),
            repeats_far_side: is_many(false) && (join.strictness.is_none() || !keeps_far_side),
        })
    };
    select.sources.iter().enumerate().filter_map(edge).collect()
}

/// A source whose rows an aggregate would count twice, and the source that repeats them.
fn repetition(call: &Call, edges: &[Edge]) -> Option<(SourceId, SourceId)> {
    if !call.is_aggregate
        || call.window().is_some()
        || call.modifiers.as_ref().is_some_and(|modifiers| modifiers.distinct)
    {
        return None;
    }
    let name = call.name.to_ascii_lowercase();
    if name.contains("distinct") || IGNORE_REPEATS.iter().any(|start| name.starts_with(start)) {
        return None;
    }
    // The condition of an -If form picks rows; it is not what is aggregated.
    let values = if call.name.ends_with("If") { call.args.split_last()?.1 } else { &call.args };
    let mut read = Vec::new();
    values.iter().for_each(|value| {
        value.walk(&mut |part| read.extend(part.as_column().map(|column| column.source)))
    });
    let first = *read.first()?;
    edges.iter().find_map(|edge| {
        let is_far = edge.far_side.contains(&first);
        let on_one_side = read.iter().all(|source| edge.far_side.contains(source) == is_far);
        let (is_repeated, cause) = if is_far {
            (edge.repeats_far_side, edge.parent)
        } else {
            (edge.repeats_near_side, edge.joined)
        };
        (on_one_side && is_repeated).then_some((first, cause))
    })
}
