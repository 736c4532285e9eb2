//! Sorting, limits and the clauses behind "More clauses".

use tenon_core::definition::{Count, Direction, Distinct, Fill, GroupBy, LimitBy, OrderItem};
use tenon_core::outline::{Level, Shape};
use tenon_core::{Filter, Query, Step, quote};

use super::{Change, expression, filled, gone, invalid, parameters};
use crate::api::{ClausesSpec, Failure, FailureCode, Grouping, Result, SortSpec};
use crate::fields::{self, inputs};
use crate::model::{Analysis, parts};

pub(super) fn add_sort(change: &mut Change<'_>, spec: SortSpec) -> Result<()> {
    let item = order_item(spec)?;
    let sorts = &mut change.query().order_by;
    match sorts.iter_mut().find(|other| other.expr == item.expr) {
        Some(same) => *same = item,
        None => sorts.push(item),
    }
    Ok(())
}

pub(super) fn set_sort(change: &mut Change<'_>, path: &str, spec: SortSpec) -> Result<()> {
    let [Step::Key("order_by"), Step::Index(index)] = change.steps(path)?[..] else {
        return Err(gone());
    };
    let mut item = order_item(spec)?;
    let old = change.query().order_by.get_mut(index).ok_or_else(gone)?;
    item.collate = old.collate.take();
    *old = item;
    Ok(())
}

pub(super) fn cycle_sort(change: &mut Change<'_>, name: &str) -> Result<()> {
    let before = change.before;
    let expr = match &before.output_named(name).ok_or_else(gone)?.expr.shape {
        // With no outputs chosen, the name would go away when the first is ticked.
        Shape::Column(column)
            if before.query.select.is_empty() && before.query.combine.is_none() =>
        {
            before.graph.expr(column)
        }
        _ => quote::identifier(name).to_string(),
    };
    let query = change.query();
    let current = query
        .order_by
        .first()
        .filter(|first| before.output_for(&first.expr).is_some_and(|sorted| sorted.name == name))
        .map(|first| first.direction);
    let mut item = OrderItem::new(expr);
    query.order_by = match current {
        None => vec![item],
        Some(Direction::Asc) => {
            item.direction = Direction::Desc;
            vec![item]
        }
        Some(Direction::Desc) => Vec::new(),
    };
    query.with_ties &= !query.order_by.is_empty();
    Ok(())
}

/// In a query that has just become grouped, a sort on a column that is not an output has no meaning.
/// It moves to the column's bucket if there is one, and otherwise goes. Says how many went.
pub(super) fn fit_sorts_to_groups<'a>(after: Analysis<'a>) -> (Analysis<'a>, usize) {
    let is_grouped =
        after.outline.outputs.iter().any(|output| output.expr.level == Level::Aggregate);
    if !is_grouped || after.query.group_by.is_some() {
        return (after, 0);
    }
    let mut query = after.query.clone();
    query.order_by.retain_mut(|sort| {
        let shape = fields::describe(&after, &sort.expr).map(|outline| outline.shape);
        let Some(shape @ Shape::Column(_)) =
            shape.filter(|_| after.output_for(&sort.expr).is_none())
        else {
            return true;
        };
        let bucket = after.dimensions().find(|output| output.expr.shape == shape);
        bucket.map(|output| sort.expr = quote::identifier(&output.name).to_string()).is_some()
    });
    query.with_ties &= !query.order_by.is_empty();
    let dropped = after.query.order_by.len() - query.order_by.len();
    (if query == after.query { after } else { after.with_query(query) }, dropped)
}

fn order_item(spec: SortSpec) -> Result<OrderItem> {
    let mut item = OrderItem::new(expression(&spec.expr)?);
    (item.direction, item.nulls) = (spec.direction.into(), spec.nulls.into());
    item.fill = spec.fill.map(|spec| {
        let mut fill = Fill::default();
        (fill.from, fill.to) = (filled(&spec.from), filled(&spec.to));
        fill.step = filled(&spec.step);
        fill
    });
    Ok(item)
}

pub(super) fn set(change: &mut Change<'_>, spec: ClausesSpec) -> Result<()> {
    if !fits_the_form(&change.before.query) {
        return Err(invalid("This form cannot hold the query's clauses. Change them in its file."));
    }
    let list = |exprs: &[String]| exprs.iter().filter_map(|expr| filled(expr)).collect::<Vec<_>>();
    let (limit, offset) = (count(change, &spec.limit)?, count(change, &spec.offset)?);
    let limit_by = match list(&spec.limit_by) {
        by if by.is_empty() => None,
        by => {
            let limit = count(change, &spec.limit_by_count)?.unwrap_or(Count::Rows(1));
            let mut limit_by = LimitBy::new(limit, by);
            limit_by.offset = count(change, &spec.limit_by_offset)?;
            Some(limit_by)
        }
    };
    let dimensions =
        change.before.dimensions().map(|output| quote::identifier(&output.name).to_string());
    let dimensions: Vec<_> = dimensions.collect();
    let keys = || {
        let chosen = list(&spec.grouping_keys.concat());
        let keys = if chosen.is_empty() { dimensions.clone() } else { chosen };
        if keys.is_empty() { Err(invalid("Choose something to group by first.")) } else { Ok(keys) }
    };
    let query = change.query();
    query.group_by = match spec.grouping {
        Grouping::Automatic => None,
        Grouping::Keys => Some(GroupBy::Keys(keys()?)),
        Grouping::Rollup => Some(GroupBy::Rollup(keys()?)),
        Grouping::Cube => Some(GroupBy::Cube(keys()?)),
        Grouping::Sets if spec.grouping_keys.is_empty() => {
            Some(GroupBy::Sets(keys()?.into_iter().map(|key| vec![key]).collect()))
        }
        Grouping::Sets => {
            Some(GroupBy::Sets(spec.grouping_keys.iter().map(|set| list(set)).collect()))
        }
    };
    query.distinct = match list(&spec.distinct_on) {
        on if !on.is_empty() => Distinct::On(on),
        _ if spec.distinct => Distinct::Rows,
        _ => Distinct::No,
    };
    (query.limit, query.offset, query.limit_by) = (limit, offset, limit_by);
    (query.with_ties, query.totals, query.unmatched) =
        (spec.with_ties, spec.totals, spec.unmatched.into());
    query.subtotal_keys = spec.subtotal_keys.into();
    let old = std::mem::take(&mut query.settings);
    for setting in &spec.settings {
        let Some(name) = filled(&setting.name) else { continue };
        let unchanged = old.get(&name).filter(|old| old.to_input() == setting.value).cloned();
        query
            .settings
            .insert(name, unchanged.unwrap_or_else(|| inputs::untyped(setting.value.trim())));
    }
    Ok(())
}

/// Whether [`ClausesSpec`] has a place for every clause, so that setting it loses none.
fn fits_the_form(query: &Query) -> bool {
    use GroupBy::{Cube, Keys, Rollup, Sets};
    let per_value = query.limit_by.iter().flat_map(|by| by.offset.iter().chain([&by.limit]));
    let mut counts = query.limit.iter().chain(&query.offset).chain(per_value);
    counts.all(|count| matches!(count, Count::Rows(_) | Count::Param(_)))
        && matches!(query.distinct, Distinct::No | Distinct::Rows | Distinct::On(_))
        && matches!(query.group_by, None | Some(Keys(_) | Rollup(_) | Cube(_) | Sets(_)))
}

fn count(change: &mut Change<'_>, text: &str) -> Result<Option<Count>> {
    let Some(text) = filled(text) else { return Ok(None) };
    if let Ok(rows) = text.parse() {
        return Ok(Some(Count::Rows(rows)));
    }
    let name = parameters::checked_name(&text).map_err(|_| {
        let message =
            format!("`{text}` is not a number of rows. Give digits or a parameter's name.");
        Failure::new(FailureCode::InvalidValue, message)
    })?;
    parameters::declare(&mut change.definition, &name);
    Ok(Some(Count::Param(name)))
}

pub(super) fn reorder(change: &mut Change<'_>, path: &str, to: &str) -> Result<()> {
    let (path, to) = (change.steps(path)?, change.steps(to)?);
    let (list, from, to) = match (path.split_last(), to.split_last()) {
        (Some((&Step::Index(from), list)), Some((&Step::Index(to), other))) if list == other => {
            (list, from, to)
        }
        _ => return Err(invalid("A chip can only move within its own list.")),
    };
    let query = change.query();
    match list {
        [Step::Key("select")] => shift(&mut query.select, from, to),
        [Step::Key("order_by")] => shift(&mut query.order_by, from, to),
        [group @ .., _]
            if let Some(Filter::All(members) | Filter::Any(members)) =
                parts::filter_at(query, group) =>
        {
            shift(members, from, to)
        }
        _ => Err(invalid("These chips keep their order.")),
    }
}

fn shift<T>(items: &mut Vec<T>, from: usize, to: usize) -> Result<()> {
    if from.max(to) >= items.len() {
        return Err(gone());
    }
    let item = items.remove(from);
    items.insert(to, item);
    Ok(())
}
