//! Filtering a result by one of its values.

use tenon_core::definition::{Distinct, SelectItem};
use tenon_core::outline::{ColumnRef, Level, OutputOutline, Shape};
use tenon_core::{Filter, NodePath, quote};

use super::cell::{Cell, Target};
use super::refusal;
use crate::api::{DrillTest, Edit, Result};
use crate::model::{Analysis, parts};
use crate::{edit, fields};

/// Adds the filter where it leaves the numbers of the remaining rows as they were.
pub(super) fn filtered<'a>(
    analysis: &Analysis<'a>,
    cell: &Cell,
    test: DrillTest,
) -> Result<Analysis<'a>> {
    let cannot = || refusal(format!("`{}` cannot be filtered by this value.", cell.name));
    let output = analysis.output_named(&cell.name);
    let is_measure = output.is_some_and(|output| output.expr.level > Level::Row);
    let shown = is_measure.then(|| cell.float_range()).flatten();
    let shown = shown.or_else(|| cell.target(analysis.around.time_zone)).ok_or_else(cannot)?;
    let add = |analysis: &Analysis<'a>, clause: Level, expr: &str, target: &Target| {
        let filter = target.filter(expr, test, cell.data_type.holds_null()).ok_or_else(cannot)?;
        let mut query = analysis.query.clone();
        let clause = match clause {
            Level::Window => &mut query.qualify,
            Level::Aggregate => &mut query.having,
            _ => &mut query.filter,
        };
        parts::append(clause, &NodePath::default(), filter);
        Ok(analysis.with_query(query))
    };
    let name = quote::identifier(&cell.name).to_string();
    if let Some(output) = output.filter(|_| !needs_stage(analysis)) {
        let is_hidden = analysis.is_column_name(&cell.name);
        // A rank or a share is computed over all the rows, so the filter comes after it.
        if has_window(analysis) {
            return add(analysis, Level::Window, &name, &shown);
        } else if output.expr.level == Level::Aggregate && is_hidden {
            return add(analysis, Level::Aggregate, &name, &shown);
        } else if let Some((expr, target)) = source_target(analysis, output, cell) {
            return add(analysis, Level::Row, &expr, &target);
        } else if !is_hidden {
            return add(analysis, Level::Row, &name, &shown);
        }
    }
    let (staged, expr) = staged(analysis, &cell.name)?;
    add(&staged, Level::Row, &expr, &shown)
}

fn has_window(analysis: &Analysis<'_>) -> bool {
    let query = &analysis.query;
    let mut filters = query.filter.iter().chain(&query.having).chain(&query.qualify);
    analysis.outline.outputs.iter().any(|output| output.expr.level == Level::Window)
        || filters.any(|filter| level_of(analysis, filter) == Level::Window)
}

/// When the last part of a filter is computed.
pub(super) fn level_of(analysis: &Analysis<'_>, filter: &Filter) -> Level {
    let expr = match filter {
        Filter::Expr(expr) => expr,
        Filter::Compare(comparison) => &comparison.expr,
        Filter::Not(inner) => return level_of(analysis, inner),
        Filter::All(members) | Filter::Any(members) => {
            return members
                .iter()
                .map(|member| level_of(analysis, member))
                .max()
                .unwrap_or_default();
        }
        _ => return Level::Row,
    };
    let mut trial = analysis.query.clone();
    let place = trial.select.len();
    trial.select.push(SelectItem::new(expr));
    let trial = analysis.with_query(trial);
    trial.output(&trial.select_path(place)).map_or(Level::Row, |output| output.expr.level)
}

/// Whether a filter in the query itself would change which of the other rows it gives.
fn needs_stage(analysis: &Analysis<'_>) -> bool {
    let query = &analysis.query;
    analysis.has_subtotals()
        || query.offset.is_some()
        || query.limit_by.is_some()
        || matches!(query.distinct, Distinct::On(_))
        || query.order_by.iter().any(|sort| sort.fill.is_some())
}

/// The query inside a new stage, and what the stage calls one of its outputs.
pub(super) fn staged<'a>(analysis: &Analysis<'a>, output: &str) -> Result<(Analysis<'a>, String)> {
    let (staged, _) = edit::apply(analysis, Edit::AddStage)?;
    let alias = staged.query.from.as_ref().and_then(|from| from.alias.clone()).unwrap_or_default();
    Ok((staged, ColumnRef { alias, column: output.to_owned() }.to_string()))
}

/// An output of single rows as an expression of the sources, without its bucket.
pub(super) fn source_expr(analysis: &Analysis<'_>, output: &OutputOutline) -> Option<String> {
    let is_star = |expr: &str| {
        expr.trim_start().starts_with('*') || expr.ends_with('*') || expr.contains(".* ")
    };
    let item = analysis.select_item(output).filter(|item| !is_star(&item.expr));
    match (&output.expr.shape, item) {
        _ if output.expr.level > Level::Row => None,
        (_, Some(item)) => Some(item.expr.clone()),
        (Shape::Column(column), None) => Some(analysis.graph.expr(column)),
        _ => None,
    }
}

/// That expression, and what it has in the rows that gave the cell.
pub(super) fn source_target(
    analysis: &Analysis<'_>,
    output: &OutputOutline,
    cell: &Cell,
) -> Option<(String, Target)> {
    let expr = source_expr(analysis, output)?;
    let target = match analysis.select_item(output).and_then(|item| item.bucket.as_ref()) {
        Some(bucket) => {
            let source = fields::describe(analysis, &expr).and_then(|found| found.data_type);
            cell.bucket_target(bucket, source.as_ref())?
        }
        None => cell.target(analysis.around.time_zone)?,
    };
    Some((expr, target))
}
