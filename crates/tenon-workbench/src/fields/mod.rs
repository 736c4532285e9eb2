//! What can be done with a column or an expression, given its type.

pub(crate) mod completions;
pub(crate) mod inputs;
pub(crate) mod operators;
pub(crate) mod outputs;
pub(crate) mod pasted;
pub(crate) mod sampling;

use tenon_core::definition::{Comparison, Operand};
use tenon_core::outline::{ColumnRef, ExprOutline, Level, Shape};
use tenon_core::{DataType, Filter, NodePath, Op, Query, quote};

use crate::api::{
    Action, Category, ColumnId, Edit, Field, FieldOptions, FieldRole, FilterPlace, FilterSpec,
    OperandSpec,
};
use crate::model::{Analysis, parts};
use crate::words;

pub(crate) fn list(analysis: &Analysis<'_>) -> Vec<Field> {
    let mut fields = Vec::new();
    for node in &analysis.graph.nodes {
        let group = analysis.graph.label(node);
        fields.extend(node.columns.iter().map(|column| {
            field(node.expr(&column.name), &column.name, &group, column.data_type.as_ref())
        }));
    }
    let chosen = analysis.outline.outputs.iter().filter(|output| {
        analysis.query.combine.is_some()
            || analysis.select_item(output).is_some_and(|item| !item.expr.ends_with('*'))
    });
    fields.extend(chosen.map(|output| {
        let expr = quote::identifier(&output.name).to_string();
        let role =
            if output.expr.level > Level::Row { FieldRole::Measure } else { FieldRole::Output };
        Field { role, ..field(expr, &output.name, "Result", output.expr.data_type.as_ref()) }
    }));
    fields
}

fn field(expr: String, label: &str, group: &str, data_type: Option<&DataType>) -> Field {
    Field {
        expr,
        label: label.to_owned(),
        group: group.to_owned(),
        short_type: words::short_type(data_type),
        category: words::category(data_type),
        role: FieldRole::Column,
    }
}

/// A column's name, with its card's alias only where another card has such a column too.
pub(crate) fn column_label(analysis: &Analysis<'_>, column: &ColumnRef) -> String {
    match analysis.graph.nodes.iter().filter(|node| node.column(&column.column).is_some()).count() {
        0 | 1 => column.column.clone(),
        _ => format!("{}.{}", column.alias, column.column),
    }
}

/// Adds a filter to the filter shelf, and gives its path.
pub(crate) fn shelve(analysis: &Analysis<'_>, query: &mut Query, filter: Filter) -> NodePath {
    // In `where`, a measure named like a source column would be taken for that column.
    let hidden = analysis.outline.outputs.iter().find(|output| {
        matches!(&filter, Filter::Compare(c) if c.expr == quote::identifier(&output.name).to_string())
            && analysis.is_column_name(&output.name)
    });
    let (key, clause) = match hidden.map(|output| output.expr.level) {
        Some(Level::Window) => ("qualify", &mut query.qualify),
        Some(Level::Aggregate) => ("having", &mut query.having),
        _ => ("where", &mut query.filter),
    };
    parts::append(clause, &analysis.focus.key(key), filter)
}

/// The query with one more comparison of `expr`, which has the compiler work out its type.
pub(crate) fn probe<'a>(analysis: &Analysis<'a>, expr: &str) -> (Analysis<'a>, NodePath) {
    let operand = Some(Operand::Value("".into()));
    let filter = Filter::Compare(Comparison::new(expr, Op::Eq, operand));
    let mut query = analysis.query.clone();
    let path = shelve(analysis, &mut query, filter);
    (analysis.with_query(query), path)
}

pub(crate) fn describe(analysis: &Analysis<'_>, expr: &str) -> Option<ExprOutline> {
    let (probed, path) = probe(analysis, expr);
    probed.comparison(&path).map(|comparison| comparison.expr.clone())
}

pub(crate) fn options(analysis: &Analysis<'_>, expr: &str) -> FieldOptions {
    let outline = describe(analysis, expr);
    let data_type = outline.as_ref().and_then(|outline| outline.data_type.as_ref());
    let column = match outline.as_ref().map(|outline| &outline.shape) {
        Some(Shape::Column(column)) => Some(column),
        _ => None,
    };
    let is_row = outline.as_ref().is_none_or(|outline| outline.level <= Level::Row);
    let name = column.map_or(expr, |column| &column.column);
    let unnest = column.filter(|_| {
        matches!(
            data_type.map(DataType::inner),
            Some(DataType::Array(_) | DataType::Map(..) | DataType::Nested(_))
        )
    });
    let unnest = unnest.map(|ColumnRef { alias, column }| Action {
        label: "Unnest into rows".to_owned(),
        edit: Edit::Unnest { column: ColumnId { card: alias.clone(), column: column.clone() } },
    });
    let (measures, groupings) = match (expr.trim(), is_row) {
        ("", _) => (vec![outputs::row_count()], Vec::new()),
        (_, false) => (Vec::new(), Vec::new()),
        (_, true) => (
            outputs::measures(expr, name, data_type),
            outputs::groupings(expr, name, data_type, analysis.around.time_zone),
        ),
    };
    FieldOptions {
        label: column
            .map_or_else(|| words::shortened(expr), |column| column_label(analysis, column)),
        full_type: words::full_type(data_type),
        operators: operators::offered(data_type, is_row),
        measures,
        groupings,
        quick_filters: quick_filters(expr, data_type),
        actions: unnest.into_iter().collect(),
    }
}

fn quick_filters(expr: &str, data_type: Option<&DataType>) -> Vec<Action> {
    let choices: &[_] = match words::category(data_type) {
        Category::Time => &[
            ("Last 7 days", Op::InLast, "7 day"),
            ("Last 30 days", Op::InLast, "30 day"),
            ("Last 3 months", Op::InLast, "3 month"),
            ("Last 12 months", Op::InLast, "12 month"),
        ],
        Category::Boolean => &[("Is true", Op::Eq, "true"), ("Is false", Op::Eq, "false")],
        _ => &[],
    };
    let action = |&(label, op, value): &(&str, Op, &str)| {
        let operand = OperandSpec::Values { values: vec![value.to_owned()] };
        let filter = FilterSpec::Compare { expr: expr.to_owned(), op: words::key(op), operand };
        Action {
            label: label.to_owned(),
            edit: Edit::AddFilter { place: FilterPlace::Shelf, filter },
        }
    };
    choices.iter().map(action).collect()
}
