//! The places along a chart's x axis, and the gaps between them.

use std::collections::HashMap;

use jiff::civil::{DateTime, Time};
use jiff::tz::Offset;

use super::choice::{Choice, category};
use super::{label, number};
use crate::api::{AxisKind, Category, ChartKind, Slot};
use crate::model::Analysis;
use crate::period::Period;
use crate::sheet::Sheet;
use crate::words;

const MOST_CATEGORIES: usize = 200;

pub(super) struct Axis {
    pub(super) kind: AxisKind,
    pub(super) slots: Vec<Slot>,
    /// The slot of each row that has one, and the row. Rows of one slot keep their order.
    pub(super) placed: Vec<(usize, usize)>,
}

impl Axis {
    pub(super) fn empty(kind: AxisKind) -> Self {
        Self { kind, slots: Vec::new(), placed: Vec::new() }
    }

    pub(super) fn new(
        analysis: &Analysis<'_>,
        sheet: &Sheet,
        choice: &Choice,
        x: usize,
        rows: &[usize],
        notes: &mut Vec<String>,
    ) -> Self {
        let (name, chart) = (&sheet.columns[x].name, choice.kind);
        let kind = match category(sheet, x) {
            Category::Time => AxisKind::Time,
            Category::Number if chart != ChartKind::Bar && !choice.stacked => AxisKind::Number,
            _ => return Self::of_categories(analysis, sheet, choice, x, rows, notes),
        };
        let time = |row: usize| sheet.cell(row, x)?.parse::<DateTime>().ok();
        let place = |row: usize| match kind {
            AxisKind::Time => time(row).and_then(milliseconds),
            _ => number(sheet, row, x),
        };
        let mut sorted: Vec<_> = rows.iter().filter_map(|&row| Some((place(row)?, row))).collect();
        sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
        if sorted.len() < rows.len() {
            let left_out = words::counted((rows.len() - sorted.len()) as u64, "row");
            notes.push(format!("Left out: {left_out} whose `{name}` has no place on the axis."));
        }
        let bucket = analysis.output_named(name).and_then(|output| analysis.select_item(output));
        let period = bucket.and_then(|item| Period::parse(item.bucket.as_deref()?));
        let period = period.or_else(|| rhythm(sorted.iter().filter_map(|&(_, row)| time(row))));
        let step = period.and_then(Period::span).filter(|_| chart != ChartKind::Scatter);

        let (mut axis, mut previous) = (Self::empty(kind), None);
        for (at, row) in sorted {
            let is_same = previous.is_some_and(|other| sheet.cell(other, x) == sheet.cell(row, x));
            if !is_same || chart == ChartKind::Scatter {
                let due = previous
                    .and_then(time)
                    .zip(step)
                    .and_then(|(last, step)| last.checked_add(step).ok());
                if let Some(gap) = due.and_then(milliseconds).filter(|&due| due < at) {
                    axis.slots.push(Slot { label: String::new(), at: gap });
                }
                axis.slots.push(Slot { label: label(sheet.cell(row, x)), at });
            }
            axis.placed.push((axis.slots.len() - 1, row));
            previous = Some(row);
        }
        axis
    }

    /// In the order of the rows. If the query has no sort, numbers rise and others go by size.
    fn of_categories(
        analysis: &Analysis<'_>,
        sheet: &Sheet,
        choice: &Choice,
        x: usize,
        rows: &[usize],
        notes: &mut Vec<String>,
    ) -> Self {
        let mut rows = rows.to_vec();
        if analysis.query.order_by.is_empty() {
            let mut ranks: HashMap<_, f64> = HashMap::new();
            for &row in &rows {
                let rank = ranks.entry(sheet.cell(row, x)).or_default();
                *rank = match category(sheet, x) {
                    Category::Number => number(sheet, row, x).unwrap_or(f64::INFINITY),
                    _ => *rank - number(sheet, row, choice.y[0]).unwrap_or(0.0),
                };
            }
            let rank = |row: &usize| ranks[&sheet.cell(*row, x)];
            rows.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
        }
        let (mut axis, mut places) = (Self::empty(AxisKind::Category), HashMap::new());
        for row in rows {
            let (cell, next) = (sheet.cell(row, x), places.len());
            let place = *places.entry(cell).or_insert(next);
            if place >= MOST_CATEGORIES {
                continue;
            }
            let is_new = place == next || choice.kind == ChartKind::Scatter;
            if is_new {
                axis.slots.push(Slot { label: label(cell), at: place as f64 });
            }
            axis.placed.push((if is_new { axis.slots.len() - 1 } else { place }, row));
        }
        if places.len() > MOST_CATEGORIES {
            let (all, name) = (words::grouped(places.len() as u64), &sheet.columns[x].name);
            notes.push(format!(
                "Only the first {MOST_CATEGORIES} of the {all} values of `{name}` are drawn."
            ));
        }
        axis
    }
}

fn milliseconds(time: DateTime) -> Option<f64> {
    Some(Offset::UTC.to_timestamp(time).ok()?.as_microsecond() as f64 / 1e3)
}

/// The step between times in order, if at least half of the steps are the shortest one.
fn rhythm(times: impl Iterator<Item = DateTime>) -> Option<Period> {
    let mut times: Vec<_> = times.collect();
    times.dedup();
    let is_monthly = times.iter().all(|time| time.day() == 1 && time.time() == Time::midnight());
    let step = |[a, b]: &[DateTime; 2]| match is_monthly {
        true => i64::from(b.year() - a.year()) * 12 + i64::from(b.month() - a.month()),
        false => a.duration_until(*b).as_secs(),
    };
    let steps: Vec<_> = times.array_windows().map(step).collect();
    let shortest = *steps.iter().min().filter(|step| **step > 0)?;
    let is_regular = steps.iter().filter(|step| **step == shortest).count() * 2 >= steps.len();
    is_regular.then_some(if is_monthly {
        Period::Months(shortest)
    } else {
        Period::Seconds(shortest)
    })
}
