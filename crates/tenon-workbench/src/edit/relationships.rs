//! Joining by a known relationship, and making one from an edge.

use tenon_core::Definition;
use tenon_core::definition::{JoinKind, JoinTarget};
use tenon_core::relationship::{KeyPair, Link, Relationship, Route};

use super::{Change, cards, gone, invalid, joins};
use crate::api::{Failure, FailureCode, PathStep, Point, Result};
use crate::model::graph::Graph;
use crate::model::library::Way;
use crate::model::{Analysis, parts};

pub(super) fn add(
    change: &mut Change<'_>,
    name: &str,
    from: Option<&str>,
    reverse: bool,
    position: Option<Point>,
) -> Result<()> {
    change.refuse_on_combined()?;
    let before = change.before;
    let around = before.around;
    let steps = around.steps(name);
    let mut ways = around.ways();
    ways.retain(|way| steps.contains(&way.relationship.name.as_str()));
    ways.retain(|way| way.from != way.to || way.reverse == reverse);
    ways.sort_by_key(|way| steps.iter().position(|step| *step == way.relationship.name));
    let Some(first) = ways.first().cloned() else {
        return Err(Failure::new(
            FailureCode::NotFound,
            format!("No relationship is called `{name}`."),
        ));
    };
    let named = around.relationships.iter().find(|relationship| relationship.name == name);
    let chain_kind = named.and_then(|relationship| relationship.kind);

    let mut graph = before.graph.clone();
    let mut start = from.map(|card| change.card(card)).transpose()?;
    if ways.iter().all(|way| cards_of(before, &graph, &way.from).is_empty()) {
        let node = cards::new_node(before, &graph, around.source_named(&first.from), None);
        graph.nodes.push(node);
    }
    let mut joined = None;
    // A chain is added step by step, so that each table gets its own alias and FINAL.
    while let Some((way, parent)) = ways.iter().find_map(|way| {
        let mut parents = cards_of(before, &graph, &way.from).into_iter();
        Some((way.clone(), parents.find(|&parent| start.is_none_or(|start| start == parent))?))
    }) {
        ways.retain(|other| other.relationship.name != way.relationship.name);
        start = None;
        if let Some(child) = follow(before, &mut graph, &way, parent)? {
            let link = &mut graph.nodes[child].link;
            link.kind = chain_kind.unwrap_or(link.kind);
            joined = Some(graph.nodes[child].id.clone());
        }
    }
    let joined = joined.ok_or_else(|| invalid(format!("The query uses {name} already.")))?;
    change.write(&graph);
    if let Some(position) = position {
        change.place(&joined, position);
    }
    Ok(())
}

pub(super) fn join_path(change: &mut Change<'_>, from: &str, steps: &[PathStep]) -> Result<()> {
    let before = change.before;
    let (mut graph, mut parent) = (before.graph.clone(), change.card(from)?);
    let ways = before.around.ways();
    for step in steps {
        let start = before.around.table_name(&graph.nodes[parent]);
        let way = ways.iter().find(|way| {
            way.relationship.name == step.name
                && way.reverse == step.reverse
                && Some(&way.from) == start.as_ref()
        });
        parent = follow(before, &mut graph, way.ok_or_else(gone)?, parent)?.ok_or_else(gone)?;
    }
    change.write(&graph);
    Ok(())
}

pub(super) fn follow_name(definition: &mut Definition, old: &str, new: &str) {
    for path in parts::query_paths(definition) {
        for join in
            parts::query_at(definition, &path).into_iter().flat_map(|query| &mut query.joins)
        {
            if let JoinTarget::Relationship { name, .. } = &mut join.target
                && name == old
            {
                new.clone_into(name);
            }
        }
    }
}

fn cards_of(analysis: &Analysis<'_>, graph: &Graph, table: &str) -> Vec<usize> {
    let reads_table =
        |&index: &usize| analysis.around.table_name(&graph.nodes[index]).as_deref() == Some(table);
    (0..graph.nodes.len()).filter(reads_table).collect()
}

/// Joins the table at the end of `way` to `parent`. Gives the card that took the link, if any did.
fn follow(
    analysis: &Analysis<'_>,
    graph: &mut Graph,
    way: &Way<'_>,
    parent: usize,
) -> Result<Option<usize>> {
    if way.is_followed(graph, parent, analysis.around) {
        return Ok(None);
    }
    let mut ends = cards_of(analysis, graph, &way.to).into_iter();
    let end = ends.find(|&end| graph.top(end) != graph.top(parent)).unwrap_or_else(|| {
        let alias = way.relationship.alias.as_deref().filter(|_| !way.reverse);
        graph.nodes.push(cards::new_node(
            analysis,
            graph,
            analysis.around.source_named(&way.to),
            alias,
        ));
        graph.nodes.len() - 1
    });
    let (earlier, child) = joins::orient(graph, parent, end)?;
    let way = if child == end { way.clone() } else { way.reversed() };
    graph.nodes[child].link = way.link(&graph.nodes[earlier], &graph.nodes[child]);
    Ok(Some(child))
}

/// The relationship that says what the edge to `card` says.
pub(crate) fn from_edge(analysis: &Analysis<'_>, card: &str, name: &str) -> Result<Relationship> {
    let graph = &analysis.graph;
    let index = graph.find(card).ok_or_else(gone)?;
    let child = &graph.nodes[index];
    let tables = graph.parent(index).and_then(|parent| {
        let parent = &graph.nodes[parent];
        let keys = &child.link.keys;
        let is_simple = !keys.is_empty() && keys.iter().all(|(other, _)| other.alias == parent.id);
        analysis
            .around
            .table_name(parent)
            .zip(analysis.around.table_name(child))
            .filter(|_| is_simple)
    });
    let (from, to) =
        tables.ok_or_else(|| invalid("A relationship joins two tables by equal columns."))?;
    let pairs = child.link.keys.iter();
    let on = pairs.map(|(other, own)| KeyPair::new(&other.column, &own.column));
    let mut link = Link::new(from, to.clone(), on.collect());
    link.cardinality = child.link.cardinality;
    let mut relationship = Relationship::new(name, Route::Link(link));
    relationship.kind = Some(child.link.kind).filter(|kind| *kind != JoinKind::Left);
    relationship.alias = Some(card.to_owned()).filter(|alias| *alias != to);
    Ok(relationship)
}

/// Writes the edge to `card` as a use of the relationship `name`.
pub(crate) fn use_relationship<'a>(
    analysis: &Analysis<'a>,
    card: &str,
    name: &str,
) -> Analysis<'a> {
    let (mut graph, mut query) = (analysis.graph.clone(), analysis.query.clone());
    if let Some(index) = graph.find(card) {
        graph.nodes[index].link.relationship = Some(name.to_owned());
        analysis.write_graph(&graph, &mut query);
    }
    analysis.with_query(query)
}
