//! Which chart suits a result, where its query does not say.

use std::collections::HashSet;

use tenon_core::definition;
use tenon_core::outline::Level;

use super::MOST_SERIES;
use crate::api::{Category, ChartKind, ChartSpec};
use crate::model::Analysis;
use crate::sheet::Sheet;
use crate::words;

/// Columns go by their place in the sheet.
pub(super) struct Choice {
    pub(super) kind: ChartKind,
    pub(super) x: Option<usize>,
    pub(super) y: Vec<usize>,
    pub(super) series: Option<usize>,
    pub(super) stacked: bool,
}

/// A definition's chart is that of its outermost query.
pub(super) fn saved(analysis: &Analysis<'_>) -> ChartSpec {
    let chart = analysis.definition.chart.clone().filter(|_| analysis.trail.len() == 1);
    let chart = chart.unwrap_or_default();
    let kind = chart.kind.map(|kind| match kind {
        definition::ChartKind::Line => ChartKind::Line,
        definition::ChartKind::Area => ChartKind::Area,
        definition::ChartKind::Scatter => ChartKind::Scatter,
        definition::ChartKind::Number => ChartKind::Number,
        _ => ChartKind::Bar,
    });
    ChartSpec { kind, x: chart.x, y: chart.y, series: chart.series, stacked: chart.stacked }
}

pub(super) fn numbers(sheet: &Sheet) -> impl Iterator<Item = usize> {
    (0..sheet.columns.len()).filter(|&column| category(sheet, column) == Category::Number)
}

pub(super) fn category(sheet: &Sheet, column: usize) -> Category {
    words::category(Some(&sheet.columns[column].data_type))
}

impl Choice {
    pub(super) fn new(
        analysis: &Analysis<'_>,
        sheet: &Sheet,
        saved: &ChartSpec,
        notes: &mut Vec<String>,
    ) -> Self {
        let mut find = |name: &String| {
            let found = sheet.position(name);
            notes.extend(found.is_none().then(|| format!("The result has no column `{name}`.")));
            found
        };
        let (x, series) =
            (saved.x.as_ref().and_then(&mut find), saved.series.as_ref().and_then(&mut find));
        let mut y: Vec<_> = saved.y.iter().filter_map(find).collect();
        let is = |column: usize, wanted| category(sheet, column) == wanted;
        y.retain(|&column| is(column, Category::Number));

        let is_free = |column: &usize| ![x, series].contains(&Some(*column)) && !y.contains(column);
        let (mut measures, others): (Vec<_>, Vec<_>) = (0..sheet.columns.len())
            .filter(is_free)
            .partition(|&column| is_measure(analysis, sheet, column));
        let mut keys: Vec<_> = others.iter().map(|&key| (key, count_values(sheet, key))).collect();
        keys.retain(|&(key, values)| values > 1 && !is(key, Category::Nested));

        let is_single = sheet.len() == 1 && x.is_none();
        let time = keys.iter().filter(|(key, _)| is(*key, Category::Time)).min_by_key(|(_, n)| !n);
        let spare = (measures.len() + y.len() > 1).then(|| measures.first().copied()).flatten();
        let is_cloud = saved.kind == Some(ChartKind::Scatter)
            || (saved.kind.is_none()
                && time.is_none()
                && keys.iter().all(|(key, _)| is(*key, Category::Number))
                && !analysis.is_grouped());
        let chosen_x = x
            .or(spare.filter(|_| is_cloud))
            .or(time.or(keys.iter().min_by_key(|(_, values)| !values)).map(|(key, _)| *key))
            .or(others.first().copied())
            .or(spare);
        let kind = saved.kind.unwrap_or(match chosen_x {
            _ if is_single => ChartKind::Number,
            None => ChartKind::Number,
            Some(x) if measures.contains(&x) => ChartKind::Scatter,
            Some(x) if is(x, Category::Time) => ChartKind::Line,
            Some(_) => ChartKind::Bar,
        });
        let is_figure = kind == ChartKind::Number || chosen_x.is_none();
        let chosen_x = chosen_x.filter(|_| !is_figure);
        measures.retain(|measure| Some(*measure) != chosen_x);

        // A column that only describes x, as a product's category does, does not split the rows.
        let splits = chosen_x.is_some_and(|x| count_values(sheet, x) < sheet.len());
        keys.retain(|&(key, values)| {
            Some(key) != chosen_x && splits && (analysis.is_grouped() || values <= MOST_SERIES)
        });
        let chosen_series = keys.iter().min_by_key(|(_, values)| values).map(|(key, _)| *key);
        let series = series.or(chosen_series.filter(|_| x.is_none())).filter(|_| !is_figure);
        if y.is_empty() {
            let sorted =
                analysis.query.order_by.first().and_then(|by| analysis.output_for(&by.expr));
            let sorted = sorted.and_then(|output| sheet.position(&output.name));
            measures.sort_by_key(|measure| Some(*measure) != sorted);
            // Measures of one type are likely to share a scale.
            let of = |measure: &usize| sheet.columns[*measure].data_type.inner();
            let first = measures.first().map(of);
            y = measures
                .iter()
                .copied()
                .filter(|other| is_figure || Some(of(other)) == first)
                .collect();
            y.truncate(if series.is_some() || kind == ChartKind::Scatter {
                1
            } else {
                MOST_SERIES
            });
        }
        let kind = if is_figure { ChartKind::Number } else { kind };
        let stacked = saved.stacked && matches!(kind, ChartKind::Bar | ChartKind::Area);
        Self { kind, x: chosen_x, y, series, stacked }
    }
}

fn is_measure(analysis: &Analysis<'_>, sheet: &Sheet, column: usize) -> bool {
    let name = &sheet.columns[column].name;
    let is_label = |word: &str| ["id", "key", "code", "zip", "year", "month"].contains(&word);
    category(sheet, column) == Category::Number
        && match analysis.output_named(name).filter(|_| analysis.is_grouped()) {
            Some(output) => output.expr.level > Level::Row,
            None => !name.to_lowercase().rsplit('_').next().is_some_and(is_label),
        }
}

fn count_values(sheet: &Sheet, column: usize) -> usize {
    (0..sheet.len()).map(|row| sheet.cell(row, column)).collect::<HashSet<_>>().len()
}
