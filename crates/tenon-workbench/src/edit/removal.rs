//! Removing a part, and with it whatever could no longer work.

use tenon_core::definition::{Distinct, GroupBy, Unmatched, WithBody};
use tenon_core::{Filter, NodePath, Query, Step};

use super::{Change, gone, invalid, nesting, parameters};
use crate::api::Result;
use crate::model::graph::{Content, Graph, Link};
use crate::model::parts::{self, Part};
use crate::words;

pub(super) fn card(change: &mut Change<'_>, card: &str) -> Result<()> {
    let before = change.before;
    let mut branches = before.query.combine.iter().flat_map(|combine| 0..combine.queries.len());
    if let Some(branch) = branches.find(|&index| parts::branch_name(index) == card) {
        return nesting::remove_branch(change, branch);
    }
    let title = before.graph.nodes[change.card(card)?].title();
    let mut graph = before.graph.clone();
    let removed = remove_node(&mut graph, card);
    let readers = before.column_mentions().filter(|(_, column)| removed.contains(&column.alias));
    let dropped =
        with_dependents(change, readers.map(|(mention, _)| mention.path.clone()).collect());
    change.write(&graph);
    removed.iter().for_each(|id| change.move_positions(id, None));
    if graph.nodes.is_empty() {
        let query = change.query();
        query.with = std::mem::take(query).with;
    }
    change.notice = also_removed(dropped, &title);
    Ok(())
}

/// Takes a card and the arrays unnested from it out of the graph, and gives their ids.
fn remove_node(graph: &mut Graph, card: &str) -> Vec<String> {
    let mut removed = vec![card.to_owned()];
    for node in &graph.nodes {
        if matches!(&node.content, Content::Array { reads, .. } if reads.iter().any(|id| removed.contains(id)))
        {
            removed.push(node.id.clone());
        }
    }
    graph.nodes.retain(|node| !removed.contains(&node.id));
    for node in &mut graph.nodes {
        let old = node.link.clone();
        node.link.keys.retain(|(other, _)| !removed.contains(&other.alias));
        node.link
            .conditions
            .retain(|condition| !condition.reads.iter().any(|id| removed.contains(id)));
        if node.link != old {
            node.link.cardinality = None;
            // What is left of the condition would pair every row with every row.
            if node.dependencies().is_empty() {
                node.link = Link::default();
            }
        }
    }
    match graph
        .nodes
        .iter()
        .position(|node| node.source().is_some() && node.dependencies().is_empty())
    {
        Some(first) => graph.nodes[..=first].rotate_right(1),
        None => graph.nodes.clear(),
    }
    removed
}

pub(super) fn part(change: &mut Change<'_>, path: &str) -> Result<()> {
    let before = change.before;
    let target = parts::parse_path(path).ok_or_else(gone)?;
    if let [Step::Key("params"), Step::Index(index)] = target.steps() {
        return parameters::remove(change, *index);
    }
    let steps = change.steps(path)?;
    let query = change.query();
    match steps[..] {
        [Step::Key("select"), Step::Index(index)] if index < query.select.len() => {
            let dropped = with_dependents(change, vec![target]);
            change.notice = also_removed(dropped.saturating_sub(1), "it");
        }
        [Step::Key("order_by"), Step::Index(index)] if index < query.order_by.len() => {
            query.order_by.remove(index);
        }
        [Step::Key("with"), Step::Index(index)] if index < query.with.len() => {
            let name = query.with.remove(index).name;
            if before
                .readers(&target.key("query"))
                .iter()
                .any(|(user, _)| !user.starts_with(&target))
            {
                return Err(invalid(format!("A card still reads {name}. Remove that card first.")));
            }
            change.move_positions(&name, None);
        }
        [Step::Key("limit")] => (query.limit, query.with_ties) = (None, false),
        [Step::Key("offset")] => query.offset = None,
        [Step::Key("with_ties")] => query.with_ties = false,
        [Step::Key("distinct")] => query.distinct = Distinct::No,
        [Step::Key("group_by")] => query.group_by = None,
        [Step::Key("totals")] => query.totals = false,
        [Step::Key("limit_by")] => query.limit_by = None,
        [Step::Key("unmatched")] => query.unmatched = Unmatched::Null,
        [Step::Key("subtotal_keys")] => query.subtotal_keys = Unmatched::Null,
        [Step::Key("settings")] => query.settings.clear(),
        _ => drop(take_filter(query, &steps)?),
    }
    sweep(change.query());
    Ok(())
}

/// Takes a filter out, and with it the groups that held nothing else.
pub(super) fn take_filter(query: &mut Query, steps: &[Step]) -> Result<Filter> {
    let filter = parts::filter_at(query, steps).ok_or_else(gone)?;
    let taken = std::mem::replace(filter, Filter::Expr(String::new()));
    sweep(query);
    Ok(taken)
}

/// Removes the parts that hold these paths, and those that use the outputs among them. Says how
/// many went. Sources and joins are left to the graph.
pub(super) fn with_dependents(change: &mut Change<'_>, mut doomed: Vec<NodePath>) -> usize {
    let before = change.before;
    let mut dropped_exprs = Vec::new();
    let mut next = 0;
    while let Some(path) = doomed.get(next).cloned() {
        next += 1;
        for output in before.outline.outputs.iter().filter(|output| output.path == path) {
            dropped_exprs.extend(before.select_item(output).map(|item| &item.expr));
            for mention in before.output_mentions(&output.name) {
                if !doomed.contains(&mention.path) {
                    doomed.push(mention.path.clone());
                }
            }
        }
    }
    let under = |path: &NodePath, key| path.starts_with(&before.focus.key(key));
    let (mut count, mut correlated) = (0, Vec::new());
    // Blanking first keeps every path valid until the sweep.
    for (path, part) in parts::of(change.query(), &before.focus) {
        let Part::Expr(expr) = part else {
            let is_reached = doomed.iter().any(|doomed| doomed.starts_with(&path));
            if let [filter @ .., Step::Key("exists")] = &path.steps()[before.focus.steps().len()..]
                && is_reached
            {
                correlated.push(filter.to_vec());
            }
            continue;
        };
        let is_key = under(&path, "group_by");
        let is_doomed = doomed.iter().any(|doomed| doomed.starts_with(&path))
            || (is_key && dropped_exprs.contains(&&*expr));
        if is_doomed && !under(&path, "from") && !under(&path, "joins") {
            expr.clear();
            count += usize::from(!is_key);
        }
    }
    for steps in &correlated {
        if let Some(filter) = parts::filter_at(change.query(), steps) {
            *filter = Filter::Expr(String::new());
        }
    }
    sweep(change.query());
    count + correlated.len()
}

pub(super) fn also_removed(count: usize, subject: &str) -> Option<String> {
    (count > 0).then(|| {
        format!("Also removed {} that used {subject}.", words::counted(count as u64, "chip"))
    })
}

/// Drops the parts whose expression is blank, and the clauses that this empties.
fn sweep(query: &mut Query) {
    query.with.retain(|entry| !matches!(&entry.body, WithBody::Expr(expr) if expr.is_empty()));
    query.select.retain(|item| !item.expr.is_empty());
    query.order_by.retain(|item| !item.expr.is_empty());
    query.with_ties &= !query.order_by.is_empty();
    let clauses = [&mut query.prewhere, &mut query.filter, &mut query.having, &mut query.qualify];
    for clause in clauses.into_iter().chain(query.joins.iter_mut().map(|join| &mut join.on)) {
        clause.take_if(|filter| !survives(filter));
    }
    let is_emptied = |list: &mut Vec<String>| {
        let had_some = !list.is_empty();
        list.retain(|expr| !expr.is_empty());
        had_some && list.is_empty()
    };
    query.group_by.take_if(|group_by| match group_by {
        GroupBy::Keys(keys) | GroupBy::Rollup(keys) | GroupBy::Cube(keys) => is_emptied(keys),
        GroupBy::Sets(sets) => {
            sets.retain_mut(|set| !is_emptied(set));
            sets.is_empty()
        }
        _ => false,
    });
    query.limit_by.take_if(|limit_by| is_emptied(&mut limit_by.by));
    if let Distinct::On(on) = &mut query.distinct
        && is_emptied(on)
    {
        query.distinct = Distinct::No;
    }
}

/// A group that was empty before is one that the user is about to fill, so it stays.
fn survives(filter: &mut Filter) -> bool {
    match filter {
        Filter::Expr(expr) => !expr.is_empty(),
        Filter::Compare(comparison) => !comparison.expr.is_empty(),
        Filter::Not(inner) => survives(inner),
        Filter::All(members) | Filter::Any(members) => {
            let was_empty = members.is_empty();
            members.retain_mut(survives);
            was_empty || !members.is_empty()
        }
        _ => true,
    }
}
