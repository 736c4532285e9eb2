//! Columns, groupings and measures.

use tenon_core::definition::SelectItem;
use tenon_core::outline::{Level, Shape};
use tenon_core::{Query, Step, quote};

use super::{Change, expression, filled, gone, invalid_name, mentions, removal};
use crate::api::{ColumnId, OutputSpec, Result};
use crate::model::{Analysis, parts, unique_name};

pub(super) fn toggle(change: &mut Change<'_>, id: &ColumnId) -> Result<()> {
    let before = change.before;
    let node = &before.graph.nodes[change.card(&id.card)?];
    node.column(&id.column).ok_or_else(gone)?;
    let column = node.column_ref(&id.column);
    let readers = before.selections().filter(|(_, read)| **read == column);
    let readers: Vec<_> = readers.map(|(mention, _)| mention).collect();
    if readers.is_empty() {
        return add(change, OutputSpec { expr: node.expr(&id.column), ..OutputSpec::default() });
    }
    if let Some(star) = readers.iter().find(|mention| mention.span.is_empty())
        && let Some(&Step::Index(index)) = star.path.steps().last()
    {
        let others = before.outline.outputs.iter().filter(|output| output.path == star.path);
        let others = others.filter_map(|output| match &output.expr.shape {
            Shape::Column(other) if *other != column => {
                Some(SelectItem::new(before.graph.expr(other)))
            }
            _ => None,
        });
        change.query().select.splice(index..=index, others);
        return Ok(());
    }
    let dropped =
        removal::with_dependents(change, readers.iter().map(|m| m.path.clone()).collect());
    change.notice = removal::also_removed(dropped.saturating_sub(1), &id.column);
    Ok(())
}

pub(super) fn add(change: &mut Change<'_>, spec: OutputSpec) -> Result<()> {
    change.refuse_on_combined()?;
    let before = change.before;
    let count = before.query.select.len();
    let mut item = item_of(spec)?;
    let is_taken = |name: &str| count > 0 && before.output_named(name).is_some();
    item.alias = item.alias.map(|name| unique_name(&name, is_taken));
    let mut trial = before.query.clone();
    trial.select.push(item.clone());
    write_names_read_by(count, &mut trial, before);
    change.query().select = trial.select[..count].to_vec();
    let trial = before.with_query(trial);
    let added = trial.output(&before.select_path(count));
    let is_dimension = added.is_some_and(|output| output.expr.level <= Level::Row);

    // Groupings read best before the measures, whichever was picked first.
    let is_measure = |index: &usize| {
        before.output(&before.select_path(*index)).is_some_and(|o| o.expr.level > Level::Row)
    };
    let trailing_measures = (0..count).rev().take_while(is_measure).count();
    let key = match (&item.bucket, added) {
        (Some(_), Some(output)) => quote::identifier(&output.name).to_string(),
        _ => item.expr.clone(),
    };
    let query = change.query();
    query.select.insert(if is_dimension { count - trailing_measures } else { count }, item);
    if let Some(group_by) = query.group_by.as_mut().filter(|_| is_dimension) {
        for (_, keys) in parts::key_lists(group_by, &before.focus) {
            if !keys.contains(&key) {
                keys.push(key.clone());
            }
        }
    }
    Ok(())
}

pub(super) fn set(change: &mut Change<'_>, path: &str, spec: OutputSpec) -> Result<()> {
    let before = change.before;
    let [Step::Key("select"), Step::Index(index)] = change.steps(path)?[..] else {
        return Err(gone());
    };
    let path = before.select_path(index);
    let old = before.query.select.get(index).ok_or_else(gone)?;
    let mut item = item_of(spec)?;
    item.grain = old.grain;
    if let Some(name) = &item.alias
        && before.output_named(name).is_some_and(|other| other.path != path)
    {
        return Err(invalid_name(format!(
            "Another column is called `{name}`. Choose another name."
        )));
    }
    let mut trial = before.query.clone();
    trial.select[index] = item.clone();
    write_names_read_by(index, &mut trial, before);
    for (other, named) in change.query().select.iter_mut().zip(&trial.select) {
        other.alias.clone_from(&named.alias);
    }
    let trial = before.with_query(trial);
    let select = before.focus.key("select");
    let mut uses =
        before.output(&path).into_iter().flat_map(|old| before.output_mentions(&old.name));
    // Another output can only refer to a name that is written down.
    if item.alias.is_none() && uses.any(|mention| mention.path.starts_with(&select)) {
        item.alias = trial.output(&path).map(|output| output.name.clone());
    }
    // Names that the compiler gives depend on the other outputs, so any of them may have changed.
    let renamed = (0..before.query.select.len()).filter_map(|index| {
        let path = before.select_path(index);
        let (old, new) = (&before.output(&path)?.name, &trial.output(&path)?.name);
        (old != new).then(|| mentions::output_renamed(before, old, new))
    });
    mentions::replace(&mut change.definition, renamed.flatten().collect());

    let new_name = trial.output(&path).map(|output| quote::identifier(&output.name).to_string());
    let new_key = new_name.filter(|_| item.bucket.is_some()).unwrap_or_else(|| item.expr.clone());
    let query = change.query();
    for (_, keys) in
        query.group_by.iter_mut().flat_map(|keys| parts::key_lists(keys, &before.focus))
    {
        keys.iter_mut().filter(|key| **key == old.expr).for_each(|key| key.clone_from(&new_key));
    }
    query.select[index] = item;
    Ok(())
}

/// An output can only read the others by names that are written down, while the result and the
/// completions also show those that the compiler gave.
fn write_names_read_by(reader: usize, query: &mut Query, before: &Analysis<'_>) {
    let mut named = query.clone();
    for (index, item) in named.select.iter_mut().enumerate() {
        if index != reader
            && item.alias.is_none()
            && !item.expr.ends_with('*')
            && let Some(output) = before.output(&before.select_path(index))
            && !before.is_column_name(&output.name)
        {
            item.alias = Some(output.name.clone());
        }
    }
    if named == *query {
        return;
    }
    let (named, path) = (before.with_query(named), before.select_path(reader));
    for (item, named_item) in query.select.iter_mut().zip(&named.query.select) {
        if let Some(name) = &named_item.alias
            && named.output_mentions(name).any(|mention| mention.path.starts_with(&path))
        {
            item.alias = Some(name.clone());
        }
    }
}

fn item_of(spec: OutputSpec) -> Result<SelectItem> {
    let mut item = SelectItem::new(expression(&spec.expr)?);
    item.alias = spec.name.as_deref().and_then(filled);
    item.bucket = spec.bucket.as_deref().and_then(filled);
    Ok(item)
}

/// The compiler names an output after its neighbours: `c_id` beside `id`, but `id` alone. One that
/// something refers to keeps the name it had.
pub(super) fn keep_names_in_use<'a>(before: &Analysis<'a>, after: Analysis<'a>) -> Analysis<'a> {
    let (old_items, mut query) = (&before.query.select, after.query.clone());
    if before.focus != after.focus || *old_items == query.select {
        return after;
    }
    let is_in_step = old_items.len() == query.select.len();
    for (index, item) in
        query.select.iter_mut().enumerate().filter(|(_, item)| item.alias.is_none())
    {
        let old_index =
            old_items.iter().position(|old| old == item).or(is_in_step.then_some(index));
        let old = old_index.and_then(|index| before.output(&before.select_path(index)));
        if let (Some(old), Some(new)) = (old, after.output(&after.select_path(index)))
            && old.name != new.name
            && !item.expr.ends_with('*')
            && (before.output_mentions(&old.name).next().is_some()
                || !before.outer_mentions(&old.name).is_empty())
        {
            item.alias = Some(old.name.clone());
        }
    }
    if query == after.query { after } else { after.with_query(query) }
}
