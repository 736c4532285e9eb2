//! Adding and changing cards.

use tenon_core::catalog::Table;
use tenon_core::definition::{Argument, ArrayItem, JoinTarget, Relation, Source};
use tenon_core::{DataType, NodePath, Parameter, Step, quote};

use super::{Change, expression, gone, invalid, invalid_name, mentions, parameters};
use crate::api::{ColumnId, OperandSpec, Point, Result, SourceSpec};
use crate::fields::inputs;
use crate::model::graph::{Content, Graph, Node};
use crate::model::{Analysis, plain_name, unique_name};

pub(super) fn add(
    change: &mut Change<'_>,
    spec: SourceSpec,
    position: Option<Point>,
) -> Result<()> {
    change.refuse_on_combined()?;
    let before = change.before;
    let opens = spec == SourceSpec::Subquery;
    let relation = match spec {
        SourceSpec::Table { database, name } => {
            let local = before.around.catalog.map(|catalog| catalog.database());
            Relation::table(database.filter(|other| Some(other.as_str()) != local), name)
        }
        SourceSpec::Saved { name } => {
            Source::saved_with(&name, required_arguments(change, &name)).relation
        }
        SourceSpec::Function { call } => Relation::Function(expression(&call)?),
        SourceSpec::Subquery => Relation::Query(Box::default()),
    };
    let mut graph = before.graph.clone();
    let node = new_node(before, &graph, Source::new(relation), None);
    let id = node.id.clone();
    graph.nodes.push(node);
    change.write(&graph);
    change.place(&id, position.unwrap_or_else(|| before.floor().right_of(None)));
    if opens {
        let card = match change.query().joins.len() {
            0 => before.focus.key("from"),
            joins => before.focus.key("joins").index(joins - 1),
        };
        change.focus = card.key("query");
    }
    Ok(())
}

/// A card for `source` with a short free alias, and FINAL where old row versions would be counted.
pub(super) fn new_node(
    analysis: &Analysis<'_>,
    graph: &Graph,
    mut source: Source,
    preferred_alias: Option<&str>,
) -> Node {
    let name = match &source.relation {
        Relation::Table { name, .. } | Relation::Saved { name, .. } => name.as_str(),
        Relation::Function(call) => call.split('(').next().unwrap_or_default(),
        _ => "sub query",
    };
    let (table, outer) = (analysis.table(&source), analysis.outer_sources());
    let is_taken = |alias: &str| {
        graph.find(alias).is_some()
            || outer.iter().any(|source| source.alias == alias)
            || analysis.is_column_name(alias)
            || analysis.output_named(alias).is_some()
            || analysis.visible_names().any(|named| named == alias)
            || table.is_some_and(|table| table.column(alias).is_some())
            || quote::identifier(alias).to_string() != alias
    };
    let name = plain_name(name, "t").to_lowercase();
    let initials: String = name.split('_').filter_map(|word| word.chars().next()).take(3).collect();
    let prefixes = [2, 3].map(|length| name.chars().take(length).collect());
    let mut candidates =
        preferred_alias.map(str::to_owned).into_iter().chain([initials.clone()]).chain(prefixes);
    let alias = candidates.find(|alias| !is_taken(alias));
    let alias = alias.unwrap_or_else(|| unique_name(&initials, is_taken));
    source.alias = Some(alias.clone());
    source.is_final = table.is_some_and(Table::keeps_old_versions);
    Node::new(alias, Content::Source(source))
}

/// Passes on each parameter that a saved query cannot do without.
fn required_arguments(change: &mut Change<'_>, saved: &str) -> Vec<(String, Argument)> {
    let inputs = change.before.around.saved_inputs(saved).into_iter();
    let required = inputs.filter(|input| !input.optional && input.value.is_none());
    required.map(|input| (input.name.clone(), pass_on(change, &input.name, &input))).collect()
}

fn pass_on(change: &mut Change<'_>, name: &str, to: &Parameter) -> Argument {
    let declared = parameters::declare(&mut change.definition, name);
    declared.data_type.get_or_insert_with(|| to.data_type.to_string());
    Argument::Param(name.to_owned())
}

pub(super) fn unnest(change: &mut Change<'_>, column: &ColumnId) -> Result<()> {
    let before = change.before;
    let node = &before.graph.nodes[change.card(&column.card)?];
    let data_type = node.column(&column.column).ok_or_else(gone)?.data_type.as_ref();
    let mut taken = Vec::new();
    let mut item = |expr: String, name: &str| {
        let alias = unique_name(&plain_name(name, "item"), |name| {
            before.is_column_name(name)
                || before.graph.find(name).is_some()
                || taken.iter().any(|taken| taken == name)
        });
        taken.push(alias.clone());
        ArrayItem::new(expr, alias)
    };
    let (name, expr) = (column.column.as_str(), node.expr(&column.column));
    let items = match (data_type.map(DataType::inner), name.split_once('.')) {
        (Some(DataType::Map(..)), _) => vec![
            item(format!("mapKeys({expr})"), &format!("{name}_key")),
            item(format!("mapValues({expr})"), &format!("{name}_value")),
        ],
        // The arrays of a Nested column belong side by side; one at a time they would multiply.
        (Some(DataType::Array(_)), Some((nest, _))) => {
            let siblings = node.columns.iter().filter(|other| {
                other.name.split_once('.').is_some_and(|(other_nest, _)| other_nest == nest)
                    && matches!(
                        other.data_type.as_ref().map(DataType::inner),
                        Some(DataType::Array(_))
                    )
            });
            siblings.map(|sibling| item(node.expr(&sibling.name), &sibling.name)).collect()
        }
        (Some(DataType::Array(_) | DataType::Nested(_)) | None, _) => {
            let singular =
                name.strip_suffix('s').map_or_else(|| format!("{name}_item"), str::to_owned);
            vec![item(expr, &singular)]
        }
        (Some(other), _) => {
            return Err(invalid(format!(
                "Only arrays and maps can be unnested; `{name}` is {other}."
            )));
        }
    };
    let mut graph = before.graph.clone();
    let id = items[0].alias.clone();
    graph.nodes.push(Node::new(id, Content::Array { items, reads: vec![node.id.clone()] }));
    change.write(&graph);
    Ok(())
}

pub(super) fn rename(change: &mut Change<'_>, card: &str, alias: &str) -> Result<()> {
    let before = change.before;
    let index = change.card(card)?;
    let node = &before.graph.nodes[index];
    if alias == card {
        return Ok(());
    } else if alias.is_empty() {
        return Err(invalid_name("A card needs an alias."));
    } else if before.graph.find(alias).is_some() {
        return Err(invalid_name(format!(
            "Another card is called `{alias}`. Choose another alias."
        )));
    }
    if before.graph.nodes.iter().any(|other| other.path == node.path && other.id != node.id) {
        // Only the last table of a chain has an alias, so the chain is first written step by step.
        let mut graph = before.graph.clone();
        graph.nodes[index].path = NodePath::default();
        change.write(&graph);
        let steps = Analysis::new(change.definition.clone(), &before.focus, before.around);
        let mut inner = Change::new(&steps);
        rename(&mut inner, card, alias)?;
        change.definition = inner.definition;
        return Ok(());
    }

    let is_array = matches!(node.content, Content::Array { .. });
    let renamed = Node { id: alias.to_owned(), ..node.clone() };
    let replacements = before.column_mentions().filter(|(_, column)| column.alias == card);
    let replacements = replacements.filter_map(|(mention, column)| match is_array {
        true => (column.column == card).then(|| (mention.clone(), renamed.expr(alias))),
        false => Some((mention.clone(), renamed.expr(&column.column))),
    });
    mentions::replace(&mut change.definition, replacements.collect());
    change.fix_positions();
    change.move_positions(card, Some(alias));

    let query = change.query();
    let star = format!("{}.*", quote::identifier(card));
    for item in &mut query.select {
        if let Some(rest) = item.expr.strip_prefix(&star) {
            item.expr = format!("{}.*{rest}", quote::identifier(alias));
        }
    }
    for join in &mut query.joins {
        if let JoinTarget::Relationship { from: Some(from), .. } = &mut join.target
            && from == card
        {
            alias.clone_into(from);
        }
    }
    let new = alias.to_owned();
    match node.path.steps().last() {
        Some(Step::Index(join)) => match &mut query.joins[*join].target {
            JoinTarget::Source(Source { alias, .. }) | JoinTarget::Relationship { alias, .. } => {
                *alias = Some(new);
            }
            JoinTarget::Array(items) => items.first_mut().ok_or_else(gone)?.alias = new,
            _ => return Err(invalid("Rename this card in the query's file.")),
        },
        _ => query.from.as_mut().ok_or_else(gone)?.alias = Some(new),
    }
    Ok(())
}

pub(super) fn arrange(change: &mut Change<'_>) -> Result<()> {
    let mut unplaced = change.definition.clone();
    unplaced.layout.clear();
    let floor = Analysis::new(unplaced, &change.focus, change.before.around).floor();
    floor.positions().for_each(|(id, point)| change.place(id, point));
    Ok(())
}

pub(super) fn set_final(change: &mut Change<'_>, card: &str, is_final: bool) -> Result<()> {
    change_source(change, card, |source| source.is_final = is_final)
}

pub(super) fn set_sample(change: &mut Change<'_>, card: &str, sample: &str) -> Result<()> {
    let sample = (!sample.is_empty()).then(|| inputs::untyped(sample));
    change_source(change, card, |source| source.sample = sample)
}

pub(super) fn set_call(change: &mut Change<'_>, card: &str, call: &str) -> Result<()> {
    let call = expression(call)?;
    change_source(change, card, |source| {
        (source.relation, source.alias) = (Relation::Function(call), Some(card.to_owned()));
    })
}

pub(super) fn set_argument(
    change: &mut Change<'_>,
    card: &str,
    name: String,
    value: OperandSpec,
) -> Result<()> {
    let before = change.before;
    let source = before.graph.nodes[change.card(card)?].source();
    let Some(Relation::Saved { name: saved, .. }) = source.map(|source| &source.relation) else {
        return Err(invalid("Only a saved query has parameters to set."));
    };
    let inputs = before.around.saved_inputs(saved);
    let input = inputs.iter().find(|input| input.name == name).ok_or_else(gone)?;
    let argument = match value {
        OperandSpec::Values { values } => {
            inputs::parameter_value(&values, &input.data_type)?.map(Argument::Value)
        }
        OperandSpec::Param { name } => {
            Some(pass_on(change, &parameters::checked_name(&name)?, input))
        }
        OperandSpec::Subquery => return Err(invalid("A parameter takes a value, not a subquery.")),
    };
    change_source(change, card, |source| {
        if let Relation::Saved { params, .. } = &mut source.relation {
            match argument {
                Some(argument) => params.insert(name, argument),
                None => params.shift_remove(&name),
            };
        }
    })
}

fn change_source(
    change: &mut Change<'_>,
    card: &str,
    update: impl FnOnce(&mut Source),
) -> Result<()> {
    let mut graph = change.before.graph.clone();
    match &mut graph.nodes[change.card(card)?].content {
        Content::Source(source) => update(source),
        _ => return Err(invalid("This card does not read a table.")),
    }
    change.write(&graph);
    Ok(())
}
