//! From a result to the points of a chart. A point is always one cell: nothing is added up here,
//! since a sum of averages or of distinct counts would be wrong.

mod axis;
mod choice;

use std::collections::{HashMap, HashSet};

use self::axis::Axis;
use self::choice::Choice;
use crate::api::{AxisKind, ChartKind, ChartPoint, ChartView, Series};
use crate::model::Analysis;
use crate::offsets::narrow;
use crate::sheet::Sheet;
use crate::words;

const MOST_SERIES: usize = 12;
const MOST_POINTS: usize = 20_000;

/// `is_partial` says that the sheet holds only some of the result's rows.
pub(crate) fn build(analysis: &Analysis<'_>, sheet: &Sheet, is_partial: bool) -> ChartView {
    let mut notes = Vec::new();
    let saved = choice::saved(analysis);
    let choice = Choice::new(analysis, sheet, &saved, &mut notes);
    let name = |column: usize| sheet.columns[column].name.clone();
    if is_partial {
        let rows = words::counted(sheet.len() as u64, "row");
        notes.push(format!("Only the {rows} in the table are drawn; the result has more."));
    }
    let (axis, series) = match choice.x {
        _ if sheet.len() == 0 => blank(&mut notes, "There are no rows to draw."),
        _ if choice.y.is_empty() => {
            blank(&mut notes, "A chart needs numbers. Add a measure, such as a count of rows.")
        }
        Some(x) if choice.kind != ChartKind::Number => {
            plot(analysis, sheet, &choice, x, &mut notes)
        }
        _ => figures(sheet, &choice, &mut notes),
    };
    ChartView {
        saved,
        kind: choice.kind,
        x: choice.x.map(name),
        y: choice.y.iter().copied().map(name).collect(),
        split_by: choice.series.map(name),
        stacked: choice.stacked,
        numbers: choice::numbers(sheet).map(name).collect(),
        axis: axis.kind,
        slots: axis.slots,
        series,
        notes,
    }
}

fn blank(notes: &mut Vec<String>, reason: &str) -> (Axis, Vec<Series>) {
    *notes = vec![reason.to_owned()];
    (Axis::empty(AxisKind::Category), Vec::new())
}

/// Single numbers: those of the first row.
fn figures(sheet: &Sheet, choice: &Choice, notes: &mut Vec<String>) -> (Axis, Vec<Series>) {
    if sheet.len() > 1 {
        notes.push(format!("This is the first of {}.", words::counted(sheet.len() as u64, "row")));
    }
    let figure = |&column: &usize| Series {
        name: sheet.columns[column].name.clone(),
        column: narrow(column),
        points: vec![ChartPoint { slot: 0, row: 0, y: 0.0, text: label(sheet.cell(0, column)) }],
    };
    (Axis::empty(AxisKind::Category), choice.y.iter().map(figure).collect())
}

fn plot(
    analysis: &Analysis<'_>,
    sheet: &Sheet,
    choice: &Choice,
    x: usize,
    notes: &mut Vec<String>,
) -> (Axis, Vec<Series>) {
    let mut rows: Vec<usize> = (0..sheet.len()).collect();
    if analysis.has_subtotals() {
        let keys: Vec<_> =
            analysis.dimensions().filter_map(|key| sheet.position(&key.name)).collect();
        rows.retain(|&row| keys.iter().all(|&key| sheet.cell(row, key).is_some()));
        let left_out = words::counted((sheet.len() - rows.len()) as u64, "row");
        notes.push(match rows.len() < sheet.len() {
            true => format!("Subtotals are left out: {left_out} with NULL in a key."),
            false => "Rows of subtotals may be drawn among the others.".to_owned(),
        });
    }
    let split = |row: usize| choice.series.and_then(|column| sheet.cell(row, column));
    let parts = largest_parts(sheet, choice, &rows, split, notes);
    rows.retain(|&row| parts.contains(&split(row)));
    let most_rows = MOST_POINTS / choice.y.len();
    if rows.len() > most_rows {
        let [some, all] = [most_rows, rows.len()].map(|count| words::grouped(count as u64));
        notes
            .push(format!("Only the first {some} of {all} rows are drawn. Group them to see all."));
        rows.truncate(most_rows);
    }
    let axis = Axis::new(analysis, sheet, choice, x, &rows, notes);

    let (mut taken, count) = (HashSet::new(), axis.placed.len());
    let mut placed = axis.placed.clone();
    placed.retain(|&(slot, row)| taken.insert((slot, split(row))));
    if placed.len() < count {
        notes.push(format!(
            "Left out: {} with the same `{}` as an earlier one. Split by another column, or group by fewer.",
            words::counted((count - placed.len()) as u64, "row"),
            sheet.columns[x].name
        ));
    }
    placed.sort_unstable();
    let mut series = Vec::new();
    for part in &parts {
        for &column in &choice.y {
            let own = placed.iter().filter(|(_, row)| split(*row) == *part);
            let points = own.filter_map(|&(slot, row)| {
                let (y, text) = (number(sheet, row, column)?, label(sheet.cell(row, column)));
                Some(ChartPoint { slot: narrow(slot), row: narrow(row), y, text })
            });
            let measure = &sheet.columns[column].name;
            let name = match (choice.series, choice.y.len()) {
                (None, _) => measure.clone(),
                (Some(_), 1) => label(*part),
                (Some(_), _) => format!("{} · {measure}", label(*part)),
            };
            series.push(Series { name, column: narrow(column), points: points.collect() });
        }
    }
    let missing =
        placed.len() * choice.y.len() - series.iter().map(|s| s.points.len()).sum::<usize>();
    if missing > 0 {
        let values = words::counted(missing as u64, "value");
        notes.push(format!("Not drawn: {values} of NULL, nan or inf."));
    }
    (axis, series)
}

/// The values that split the rows into series, those with the largest numbers first.
fn largest_parts<'a>(
    sheet: &Sheet,
    choice: &Choice,
    rows: &[usize],
    split: impl Fn(usize) -> Option<&'a str>,
    notes: &mut Vec<String>,
) -> Vec<Option<&'a str>> {
    let mut sizes: HashMap<_, f64> = HashMap::new();
    for &row in rows {
        *sizes.entry(split(row)).or_default() +=
            number(sheet, row, choice.y[0]).map_or(0.0, f64::abs);
    }
    let mut parts: Vec<_> = sizes.keys().copied().collect();
    parts.sort_by(|a, b| sizes[b].total_cmp(&sizes[a]).then(a.cmp(b)));
    let most = (MOST_SERIES / choice.y.len()).max(1);
    if let Some(column) = choice.series.filter(|_| parts.len() > most) {
        let (all, name) = (words::grouped(parts.len() as u64), &sheet.columns[column].name);
        notes.push(format!("Only the {most} largest of the {all} values of `{name}` are drawn."));
    }
    parts.truncate(most);
    parts
}

fn number(sheet: &Sheet, row: usize, column: usize) -> Option<f64> {
    sheet.cell(row, column)?.parse().ok().filter(|number: &f64| number.is_finite())
}

fn label(cell: Option<&str>) -> String {
    match cell {
        None => "NULL".to_owned(),
        Some(text) if text.trim().is_empty() || text == "NULL" => format!("\"{text}\""),
        Some(text) => text.to_owned(),
    }
}
