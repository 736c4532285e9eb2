//! The cards of the canvas.

use std::collections::HashMap;

use tenon_core::catalog::{Table, TableKind};
use tenon_core::definition::{Argument, Relation, Source};
use tenon_core::outline::Origin;
use tenon_core::{Code, DataType, NodePath, Value, quote};

use super::{Scene, action};
use crate::api::{Card, CardArgument, CardColumn, CardKind, Edit, OutputSpec, Point};
use crate::fields::{inputs, sampling};
use crate::model::graph::{Content, Node};
use crate::model::layout::Floor;
use crate::model::{Analysis, parts};
use crate::words;

pub(super) fn all(scene: &Scene<'_>, floor: &Floor) -> Vec<Card> {
    let analysis = scene.analysis;
    let branches = analysis.query.combine.iter().flat_map(|combine| 0..combine.queries.len());
    let branches = branches.map(|index| branch(scene, index));
    let mut cards: Vec<_> =
        branches.chain((0..analysis.graph.nodes.len()).map(|index| card(scene, index))).collect();
    for card in &mut cards {
        card.position = floor.position(&card.id).unwrap_or(card.position);
    }
    cards
}

/// Whether a problem inside a join is about what is joined, rather than how.
pub(super) fn is_about_source(join: &NodePath, path: &NodePath, code: Code) -> bool {
    let is_about_join = matches!(code, Code::InvalidJoin | Code::IncomparableKeys)
        || path.starts_with(&join.key("on"))
        || path.starts_with(&join.key("using"));
    path.starts_with(&join.key("query")) || !is_about_join
}

pub(crate) fn table_kind(table: &Table) -> CardKind {
    match table.kind {
        TableKind::Table => CardKind::Table,
        TableKind::Dictionary => CardKind::Dictionary,
        _ => CardKind::View,
    }
}

pub(crate) fn blank_card(id: String, path: &NodePath, kind: CardKind) -> Card {
    Card {
        title: id.clone(),
        id,
        path: path.to_string(),
        kind,
        alias: None,
        description: String::new(),
        rows: None,
        position: Point { x: 0, y: 0 },
        columns: Vec::new(),
        unjoined: false,
        is_final: None,
        sample: None,
        call: None,
        arguments: Vec::new(),
        opens: None,
        saved_query: None,
        actions: Vec::new(),
        problems: Vec::new(),
    }
}

fn branch(scene: &Scene<'_>, index: usize) -> Card {
    let path = parts::branch_path(&scene.analysis.focus, index);
    let outline = scene.analysis.compiled.outline(&path).unwrap_or_default();
    let columns = outline.outputs.iter().map(|output| {
        bare_column(
            &output.name,
            quote::identifier(&output.name).to_string(),
            output.expr.data_type.as_ref(),
        )
    });
    let tables = outline.sources.iter().map(|source| match &source.origin {
        Origin::Table { name, .. } | Origin::Saved(name) => name.as_str(),
        _ => &source.alias,
    });
    Card {
        columns: columns.collect(),
        alias: Some(tables.collect::<Vec<_>>().join(", ")).filter(|tables| !tables.is_empty()),
        opens: Some(path.to_string()),
        problems: scene.problems.under(&path),
        ..blank_card(parts::branch_name(index), &path, CardKind::Branch)
    }
}

fn card(scene: &Scene<'_>, index: usize) -> Card {
    let analysis = scene.analysis;
    let node = &analysis.graph.nodes[index];
    let table = node.source().and_then(|source| analysis.table(source));
    let mut card =
        blank_card(node.id.clone(), &node.path, table.map_or(CardKind::Table, table_kind));
    card.title = node.title();
    card.alias = Some(node.id.clone()).filter(|id| *id != card.title);
    card.columns = columns(analysis, node, table);
    card.unjoined = analysis.graph.is_unjoined(index);
    let has_edge = analysis.graph.parent(index).is_some();
    card.problems = scene.problems.matching(|path, code| {
        path.starts_with(&node.path) && (!has_edge || is_about_source(&node.path, path, code))
    });
    match &node.content {
        Content::Source(source) => describe_source(&mut card, analysis, node, source, table),
        Content::Array { .. } => card.kind = CardKind::Array,
        Content::Broken(_) => {}
    }
    card
}

fn describe_source(
    card: &mut Card,
    analysis: &Analysis<'_>,
    node: &Node,
    source: &Source,
    table: Option<&Table>,
) {
    if let Some(table) = table {
        card.description = [table.engine.as_str(), &table.comment].join("\n").trim().to_owned();
        card.rows = table.rows.map(words::rounded);
    }
    // A Distributed table passes FINAL and SAMPLE on to tables that the catalog may not show.
    let is_distributed = table.is_some_and(Table::is_distributed);
    let takes_final = is_distributed || source.is_final || table.is_some_and(Table::merges_rows);
    card.is_final = takes_final.then_some(source.is_final);
    let takes_sample = is_distributed || table.is_some_and(|table| table.sampling_key.is_some());
    card.sample = source.sample.as_ref().map(Value::to_input).or(takes_sample.then(String::new));
    match (&source.relation, &node.origin) {
        (Relation::Query(_), _) => {
            (card.kind, card.opens) =
                (CardKind::Subquery, Some(node.path.key("query").to_string()));
        }
        (_, Some(Origin::Query(path))) => {
            (card.kind, card.opens) = (CardKind::Named, Some(path.to_string()))
        }
        (Relation::Function(call), _) => {
            (card.kind, card.call) = (CardKind::Function, Some(call.clone()))
        }
        (Relation::Saved { name, params, .. }, _) => {
            (card.kind, card.saved_query) = (CardKind::Saved, Some(name.clone()));
            let summary =
                analysis.around.saved_queries.get(name).and_then(|saved| saved.summary.clone());
            card.description = summary.unwrap_or_default();
            for parameter in analysis.around.saved_inputs(name) {
                let input = inputs::for_parameter(&parameter, None);
                let (value, param) = match params.get(&parameter.name) {
                    Some(Argument::Value(value)) => (Some(value), None),
                    Some(Argument::Param(name)) => (None, Some(name.clone())),
                    _ => (None, None),
                };
                card.arguments.push(CardArgument {
                    data_type: parameter.data_type.to_string(),
                    values: inputs::parameter_texts(value, &input),
                    default: parameter.value.as_ref().map(words::value).unwrap_or_default(),
                    name: parameter.name,
                    input,
                    param,
                });
            }
        }
        _ => {}
    }
    let output =
        OutputSpec { expr: format!("{}.*", quote::identifier(&node.id)), ..OutputSpec::default() };
    if card.columns.iter().any(|column| !column.selected) {
        card.actions.push(action("Select every column", Edit::AddOutput { output }));
    }
}

fn columns(analysis: &Analysis<'_>, node: &Node, table: Option<&Table>) -> Vec<CardColumn> {
    let (used, selected) = (analysis.used_columns(node), analysis.selected_columns(node));
    let stored: HashMap<_, _> =
        table.iter().flat_map(|table| &table.columns).map(|c| (&c.name, c)).collect();
    let keys =
        analysis.graph.nodes.iter().flat_map(|node| &node.link.keys).flat_map(|(a, b)| [a, b]);
    let keys: Vec<_> = keys.filter(|key| key.alias == node.id).map(|key| &key.column).collect();
    let columns = node.columns.iter().map(|column| {
        let name = &column.name;
        let stored = stored.get(name);
        // An outer join makes columns nullable, but a card shows its table as it is.
        let data_type = stored.map(|stored| &stored.data_type).or(column.data_type.as_ref());
        CardColumn {
            comment: stored.map(|stored| stored.comment.clone()).unwrap_or_default(),
            selected: selected.contains(name.as_str()),
            used: used.contains(name.as_str()),
            join_key: keys.contains(&name),
            sorting_key: table.is_some_and(|table| table.sorting_key.contains(name)),
            expandable: data_type.is_some_and(sampling::is_expandable),
            ..bare_column(name, node.expr(name), data_type)
        }
    });
    columns.collect()
}

pub(crate) fn bare_column(name: &str, expr: String, data_type: Option<&DataType>) -> CardColumn {
    CardColumn {
        name: name.to_owned(),
        expr,
        short_type: words::short_type(data_type),
        full_type: words::full_type(data_type),
        comment: String::new(),
        selected: false,
        used: false,
        join_key: false,
        sorting_key: false,
        expandable: false,
    }
}
