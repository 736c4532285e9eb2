//! The chart that is saved with a query.

use tenon_core::NodePath;
use tenon_core::definition::{self, Chart};

use crate::api::{ChartKind, ChartSpec};
use crate::model::Analysis;

pub(super) fn read(spec: ChartSpec) -> Option<Chart> {
    let mut chart = Chart::default();
    chart.kind = spec.kind.map(|kind| match kind {
        ChartKind::Line => definition::ChartKind::Line,
        ChartKind::Bar => definition::ChartKind::Bar,
        ChartKind::Area => definition::ChartKind::Area,
        ChartKind::Scatter => definition::ChartKind::Scatter,
        ChartKind::Number => definition::ChartKind::Number,
    });
    (chart.x, chart.y, chart.series, chart.stacked) = (spec.x, spec.y, spec.series, spec.stacked);
    Some(chart).filter(|chart| *chart != Chart::default())
}

/// Gives the chart the new names of the result's columns, and takes out those that are gone.
pub(super) fn follow_outputs(before: &Analysis<'_>, after: &mut Analysis<'_>) {
    let Some(mut chart) = after.definition.chart.clone() else { return };
    let names = |analysis: &Analysis<'_>| -> Vec<String> {
        let outputs = analysis.compiled.outline(&NodePath::query()).unwrap_or_default().outputs;
        outputs.into_iter().map(|output| output.name).collect()
    };
    let (old, new) = (names(before), names(after));
    let follow = |name: String| match old.iter().position(|other| *other == name) {
        Some(index) if !new.contains(&name) => {
            new.get(index).filter(|heir| old.len() == new.len() && !old.contains(heir)).cloned()
        }
        _ => Some(name),
    };
    chart.x = chart.x.and_then(follow);
    chart.y = chart.y.into_iter().filter_map(follow).collect();
    chart.series = chart.series.and_then(follow);
    after.definition.chart = Some(chart).filter(|chart| *chart != Chart::default());
}
