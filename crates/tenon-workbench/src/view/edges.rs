//! The edges of the canvas, and the joins that could be next.

use tenon_core::definition::{JoinKind, Strictness};
use tenon_core::outline::ColumnRef;
use tenon_core::relationship::Route;

use super::{Scene, cards, filters};
use crate::api::{ColumnId, Edge, Edit, Ghost, JoinOptions, KeyPair};
use crate::designer::specs;
use crate::edit::relationship_from_edge;
use crate::model::graph::{Content, Link, Node};
use crate::model::layout::{Floor, GHOST_HEIGHT};
use crate::model::{Analysis, plain_name, unique_name};
use crate::words;

const MOST_GHOSTS_A_CARD: usize = 4;

pub(super) fn all(scene: &Scene<'_>) -> Vec<Edge> {
    let graph = &scene.analysis.graph;
    let edges = graph.nodes.iter().enumerate();
    edges
        .filter_map(|(index, node)| Some(edge(scene, &graph.nodes[graph.parent(index)?], node)))
        .collect()
}

fn edge(scene: &Scene<'_>, parent: &Node, node: &Node) -> Edge {
    let link = &node.link;
    let is_array = matches!(node.content, Content::Array { .. });
    let label = [
        link.global.then(|| "global".to_owned()),
        (!is_array || link.kind != JoinKind::Inner).then(|| words::key(link.kind)),
        is_array.then(|| "unnest".to_owned()),
        link.strictness.map(words::key),
        link.cardinality.map(|cardinality| words::ratio(cardinality).to_owned()),
    ];
    let id =
        |column: &ColumnRef| ColumnId { card: column.alias.clone(), column: column.column.clone() };
    let tables = match relationship_from_edge(scene.analysis, &node.id, "").map(|made| made.route) {
        Ok(Route::Link(tables)) => Some(specs::of_link(&tables)),
        _ => None,
    };
    Edge {
        path: node.path.to_string(),
        from: parent.id.clone(),
        to: node.id.clone(),
        label: label.into_iter().flatten().collect::<Vec<_>>().join(" "),
        description: description(parent, node, is_array),
        options: options(link),
        keys: link
            .keys
            .iter()
            .map(|(other, own)| KeyPair { left: id(other), right: id(own) })
            .collect(),
        conditions: link
            .conditions
            .iter()
            .map(|c| filters::chip(scene, &c.path, &c.filter))
            .collect(),
        relationship: link.relationship.clone(),
        suggested_name: tables
            .as_ref()
            .filter(|_| link.relationship.is_none())
            .map(|_| suggested_name(scene.analysis, parent, node)),
        link: tables,
        is_array,
        problems: scene.problems.matching(|path, code| {
            path.starts_with(&node.path) && !cards::is_about_source(&node.path, path, code)
        }),
    }
}

fn description(parent: &Node, node: &Node, is_array: bool) -> String {
    let (mut kept, mut other) = (parent.title(), node.title());
    if node.link.kind == JoinKind::Right {
        std::mem::swap(&mut kept, &mut other);
    }
    match (node.link.strictness, node.link.kind) {
        (_, JoinKind::Left) if is_array => {
            "One row for each element. A row with none is kept.".to_owned()
        }
        _ if is_array => "One row for each element. A row with none is left out.".to_owned(),
        (Some(Strictness::Semi), _) => {
            format!("Rows of {kept} that have a match in {other}, once each.")
        }
        (Some(Strictness::Anti), _) => format!("Rows of {kept} that have no match in {other}."),
        (Some(Strictness::Any), _) => {
            format!("Rows of {kept} with at most one match from {other}.")
        }
        (Some(Strictness::Asof), _) => {
            format!("Rows of {kept} with the closest match from {other}.")
        }
        (None, JoinKind::Inner) => format!("Only rows that match in both {kept} and {other}."),
        (None, JoinKind::Left | JoinKind::Right) => {
            format!("Every row of {kept}, with its matches from {other}.")
        }
        (None, JoinKind::Full) => {
            format!("Every row of {kept} and of {other}, paired where they match.")
        }
        (None, JoinKind::Cross) => format!("Every row of {kept} paired with every row of {other}."),
    }
}

fn suggested_name(analysis: &Analysis<'_>, parent: &Node, node: &Node) -> String {
    let name = plain_name(&format!("{} {}", parent.title(), node.title()), "relationship");
    unique_name(&name, |name| analysis.around.relationships.iter().any(|other| other.name == name))
}

pub(super) fn ghosts(analysis: &Analysis<'_>, floor: &mut Floor) -> Vec<Ghost> {
    let (graph, around) = (&analysis.graph, analysis.around);
    let tables: Vec<_> = graph.nodes.iter().map(|node| around.table_name(node)).collect();
    let ways = around.ways();
    let mut ghosts = Vec::new();
    for (index, node) in graph.nodes.iter().enumerate() {
        let open = ways.iter().filter(|way| {
            let is_new =
                way.from == way.to || !tables.iter().flatten().any(|table| *table == way.to);
            tables[index].as_ref() == Some(&way.from)
                && is_new
                && around.is_sound(way.relationship)
                && !way.is_followed(graph, index, around)
        });
        for way in open.take(MOST_GHOSTS_A_CARD) {
            let (name, from, reverse) =
                (way.relationship.name.clone(), node.id.clone(), way.reverse);
            let id = format!("{from}+{name}{}", if reverse { "<" } else { ">" });

            let ratio =
                way.cardinality.map(|cardinality| format!(" · {}", words::ratio(cardinality)));
            ghosts.push(Ghost {
                position: floor.settle(&id, floor.near(&from), GHOST_HEIGHT),
                id,
                from: from.clone(),
                title: way.to.clone(),
                subtitle: format!("via {name}{}", ratio.unwrap_or_default()),
                edit: Edit::AddRelationship { name, from: Some(from), reverse, position: None },
            });
        }
    }
    ghosts
}

pub(super) fn options(link: &Link) -> JoinOptions {
    JoinOptions {
        kind: link.kind.into(),
        cardinality: link.cardinality.map(Into::into),
        strictness: link.strictness.map(Into::into),
        global: link.global,
        using: link.using,
    }
}
