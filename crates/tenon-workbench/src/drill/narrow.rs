//! Filtering a result by one of its values.

use tenon_core::definition::Distinct;
use tenon_core::outline::{ColumnRef, Level, OutputOutline, Shape};
use tenon_core::{NodePath, quote};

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
    let exact = cell.target(analysis.around.time_zone).ok_or_else(cannot)?;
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
    if let Some(output) = analysis.output_named(&cell.name).filter(|_| !needs_stage(analysis)) {
        let is_hidden = analysis.is_column_name(&cell.name);
        // A rank or a share is computed over all the rows, so the filter comes after it.
        if analysis.outline.outputs.iter().any(|other| other.expr.level == Level::Window) {
            return add(analysis, Level::Window, &name, &exact);
        } else if output.expr.level == Level::Aggregate && is_hidden {
            return add(analysis, Level::Aggregate, &name, &exact);
        } else if let Some((expr, target)) = source_target(analysis, output, cell) {
            return add(analysis, Level::Row, &expr, &target);
        } else if !is_hidden {
            return add(analysis, Level::Row, &name, &exact);
        }
    }
    let (staged, expr) = staged(analysis, &cell.name)?;
    add(&staged, Level::Row, &expr, &exact)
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
