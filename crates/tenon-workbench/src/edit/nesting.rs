//! Stages, set operations and named queries.

use tenon_core::definition::{
    Combine, Distinct, JoinTarget, OrderItem, Relation, SetOp, Source, With, WithBody,
};
use tenon_core::outline::ColumnRef;
use tenon_core::{Query, Step};

use super::{Change, expression, gone, invalid, invalid_name, mentions};
use crate::api::Result;
use crate::model::parts::{self, Part};
use crate::model::{Analysis, unique_name};

pub(super) fn add_stage(change: &mut Change<'_>) -> Result<()> {
    let before = change.before;
    if before.outline.outputs.is_empty() {
        return Err(invalid("Add a table first. A stage queries the result of the query so far."));
    }
    let previous =
        before.query.from.as_ref().and_then(|from| from.alias.as_ref()?.strip_prefix("stage_"));
    let number =
        previous.and_then(|number| number.parse::<u16>().ok()).map_or(1, |n| u32::from(n) + 1);
    let alias = unique_name(&format!("stage_{number}"), |name| before.output_named(name).is_some());
    push_layout_down(
        change,
        &alias,
        before.query.with.iter().map(|entry| entry.name.clone()).collect(),
    );

    let mut inner = std::mem::take(change.query());
    let mut outer = Query::default();
    outer.settings = std::mem::take(&mut inner.settings);
    // The order of a subquery's rows is not the result's, so the new stage sorts again.
    outer.order_by =
        inner.order_by.iter().map_while(|sort| outer_sort(before, sort, &alias)).collect();
    let order_picks_rows = inner.limit.is_some()
        || inner.offset.is_some()
        || inner.limit_by.is_some()
        || inner.distinct != Distinct::No
        || inner.order_by.iter().any(|sort| sort.fill.is_some());
    if !order_picks_rows && outer.order_by.len() == inner.order_by.len() {
        inner.order_by.clear();
    }
    outer.from = Some(subquery(inner, alias));
    *change.query() = outer;
    Ok(())
}

fn outer_sort(analysis: &Analysis<'_>, sort: &OrderItem, stage: &str) -> Option<OrderItem> {
    let output = analysis.output_for(&sort.expr)?;
    let mut outer = sort.clone();
    outer.expr = ColumnRef { alias: stage.to_owned(), column: output.name.clone() }.to_string();
    outer.fill = None;
    Some(outer)
}

pub(super) fn add_branch(change: &mut Change<'_>, op: SetOp) -> Result<()> {
    if change.before.query.combine.as_ref().is_none_or(|combine| combine.op != op) {
        push_layout_down(change, &parts::branch_name(0), Vec::new());
        let query = change.query();
        let mut first = std::mem::take(query);
        query.with = std::mem::take(&mut first.with);
        query.combine = Some(Combine::new(op, vec![first]));
    }
    let branches = &mut change.query().combine.as_mut().ok_or_else(gone)?.queries;
    branches.push(Query::default());
    let index = branches.len() - 1;
    change.focus = parts::branch_path(&change.before.focus, index);
    Ok(())
}

pub(super) fn remove_branch(change: &mut Change<'_>, index: usize) -> Result<()> {
    let mut combine = change.query().combine.take().ok_or_else(gone)?;
    change.move_positions(&parts::branch_name(index), None);
    for later in index + 1..combine.queries.len() {
        change.move_positions(&parts::branch_name(later), Some(&parts::branch_name(later - 1)));
    }
    combine.queries.remove(index);
    if combine.queries.len() > 1 {
        change.query().combine = Some(combine);
        return Ok(());
    }
    change.move_positions(&parts::branch_name(0), None);
    let (query, mut only) = (change.query(), combine.queries.pop().unwrap_or_default());
    let with = std::mem::take(&mut query.with);
    if *query == Query::default() {
        only.with.splice(0..0, with);
        *query = only;
    } else {
        (query.with, query.from) = (with, Some(subquery(only, "stage_1".to_owned())));
    }
    Ok(())
}

pub(super) fn add_named(change: &mut Change<'_>, name: &str, recursive: bool) -> Result<()> {
    check_name(change, name)?;
    let mut query = Query::default();
    let mut path =
        change.before.focus.key("with").index(change.before.query.with.len()).key("query");
    if recursive {
        let mut step = Query::default();
        step.from = Some(Source::table(name));
        query.combine = Some(Combine::new(SetOp::UnionAll, vec![Query::default(), step]));
        path = parts::branch_path(&path, 0);
    }
    let entry = if recursive { With::recursive(name, query) } else { With::query(name, query) };
    let outer = change.query();
    // While the query around it is empty, there is no statement to show or to preview a part of.
    if *outer == Query::default() {
        outer.from = Some(Source::table(name));
    }
    outer.with.push(entry);
    change.focus = path;
    Ok(())
}

pub(super) fn set_named(
    change: &mut Change<'_>,
    path: Option<&str>,
    name: &str,
    expr: &str,
) -> Result<()> {
    let before = change.before;
    let Some(path) = path else {
        check_name(change, name)?;
        change.query().with.push(With::expr(name, expression(expr)?));
        return Ok(());
    };
    let [Step::Key("with"), Step::Index(index)] = change.steps(path)?[..] else {
        return Err(gone());
    };
    let old = before.query.with.get(index).ok_or_else(gone)?;
    if old.name != name {
        check_name(change, name)?;
        match old.body {
            WithBody::Expr(_) => mentions::rename_expression(change, index, name),
            WithBody::Query { .. } => rename_readers(change, index, &old.name, name),
            _ => return Err(invalid("Rename this entry in the query's file.")),
        }
    }
    let entry = &mut change.query().with[index];
    name.clone_into(&mut entry.name);
    if let WithBody::Expr(text) = &mut entry.body {
        *text = expression(expr)?;
    }
    Ok(())
}

/// Points the cards that read a named query at its new name. They keep their aliases.
fn rename_readers(change: &mut Change<'_>, index: usize, old: &str, new: &str) {
    let before = change.before;
    for (path, reader) in before.readers(&before.focus.key("with").index(index).key("query")) {
        let Some(query) = parts::query_at(&mut change.definition, &path) else { continue };
        let source = match parts::index(&reader.path).map(|join| &mut query.joins[join].target) {
            Some(JoinTarget::Source(source)) => Some(source),
            Some(_) => None,
            None => query.from.as_mut(),
        };
        if let Some(source) = source {
            source.alias.get_or_insert_with(|| old.to_owned());
            source.relation = Relation::table(None, new);
        }
    }
    if before.graph.find(old).is_none() {
        change.move_positions(old, Some(new));
    }
}

fn check_name(change: &mut Change<'_>, name: &str) -> Result<()> {
    let before = change.before;
    let mut tables = parts::deep(change.query(), &before.focus).into_iter();
    let hides_table = tables.any(|(_, part)| matches!(part, Part::Table(table) if table == name))
        || before.graph.nodes.iter().any(|node| node.title() == name);
    if name.is_empty() {
        Err(invalid_name("Give it a name."))
    } else if hides_table || before.visible_names().any(|named| named == name) {
        Err(invalid_name(format!(
            "`{name}` means something in this query already. Choose another name."
        )))
    } else {
        Ok(())
    }
}

/// Files the positions of the focused query's cards, and of `others`, under a new nested query.
fn push_layout_down(change: &mut Change<'_>, name: &str, mut others: Vec<String>) {
    others.extend(change.before.floor().positions().map(|(id, _)| id.to_owned()));
    // Moved first, a card called `name` is not moved again with the others under it.
    others.sort_by_key(|id| (id != name, id.clone()));
    others.dedup();
    for id in others {
        change.move_positions(&id, Some(&format!("{name}/{id}")));
    }
}

fn subquery(query: Query, alias: String) -> Source {
    let mut source = Source::new(Relation::Query(Box::new(query)));
    source.alias = Some(alias);
    source
}
