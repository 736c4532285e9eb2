//! Bins with round edges, and how many values are in each.

use std::collections::BTreeMap;

use jiff::civil::DateTime;
use jiff::{Span, ToSpan};
use tenon_core::{DataType, Value};

use super::{Rows, count};
use crate::error::Result;

const MOST_NUMBER_BINS: f64 = 30.0;
const MOST_TIME_BINS: usize = 62;

/// The values from one edge up to, and not including, the next.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bin {
    /// A number, or as much of a time as names the bin: `2025-03` for a month.
    pub from: String,
    /// Where the next bin starts. `None` when `from` names the whole bin.
    pub below: Option<String>,
    pub count: u64,
}

/// Two outputs, which [`read`] takes as `ends`.
pub(super) fn ends(data_type: &DataType) -> &'static str {
    match data_type.inner() {
        number if number.is_number() => {
            "minOrNull(if(isFinite(toFloat64(profiled)), toFloat64(profiled), NULL)), \
             maxOrNull(if(isFinite(toFloat64(profiled)), toFloat64(profiled), NULL))"
        }
        time if time.is_date() || time.is_date_time() => {
            "toString(minOrNull(profiled)), toString(maxOrNull(profiled))"
        }
        _ => "NULL, NULL",
    }
}

pub(super) fn is_rounded(data_type: &DataType, ends: &[Value]) -> bool {
    let is_long = |end: &Value| end.parse::<f64>().is_some_and(|end| end.abs() >= 1e15);
    !data_type.is_float() && ends.iter().any(is_long)
}

pub(super) async fn read(
    rows: &Rows<'_>,
    data_type: &DataType,
    ends: &[Value],
) -> Result<Vec<Bin>> {
    let [least, most] = ends else { return Ok(Vec::new()) };
    if let (Some(least), Some(most)) = (least.parse(), most.parse()) {
        of_numbers(rows, data_type, least, most).await
    } else if let (Some(first), Some(last)) = (least.parse(), most.parse()) {
        of_times(rows, data_type, first, last).await
    } else {
        Ok(Vec::new())
    }
}

async fn of_numbers(
    rows: &Rows<'_>,
    data_type: &DataType,
    least: f64,
    most: f64,
) -> Result<Vec<Bin>> {
    let edges = edges(least, most, data_type.is_integer());
    let is_single = |from: f64, below: f64| data_type.is_integer() && below - from == 1.0;
    let mut bins: Vec<_> = (edges.array_windows())
        .map(|&[from, below]| Bin {
            from: number_text(from),
            below: (!is_single(from, below)).then(|| number_text(below)),
            count: 0,
        })
        .collect();
    // Compared with the edges, and not divided by the width, 0.3 falls on the right side of 0.3.
    let narrow = if *data_type.inner() == DataType::Float32 { "toFloat32" } else { "toFloat64" };
    let passed =
        edges[1..bins.len()].iter().map(|edge| format!(" + (number >= {narrow}({edge:e}))"));
    let outputs = format!("materialize(0){} AS bin, count()", passed.collect::<String>());
    let clauses = "WHERE isFinite(toFloat64(profiled) AS number) GROUP BY bin";
    for row in rows.select(&outputs, clauses).await? {
        if let Some(bin) = bins.get_mut(count(&row, 0) as usize) {
            bin.count = count(&row, 1);
        }
    }
    Ok(bins)
}

/// At least two multiples of 1, 2 or 5 times a power of ten, around the values.
fn edges(least: f64, most: f64, is_whole: bool) -> Vec<f64> {
    let size = least.abs().max(most.abs());
    let finest = if is_whole || least == most { 1.0 } else { 1e-300 };
    let rough = (most / MOST_NUMBER_BINS - least / MOST_NUMBER_BINS).max(size * 1e-14).max(finest);
    let exponent = rough.log10().floor() as i32;
    let scaled = |digits: i64| format!("{digits}e{exponent}").parse().unwrap_or(f64::MAX);
    let step = [1, 2, 5].into_iter().find(|&step| scaled(step) >= rough).unwrap_or(10);
    let mut digits = ((least / scaled(step)).floor() as i64 + 1) * step;
    while scaled(digits) > least {
        digits -= step;
    }
    let mut edges = vec![scaled(digits)];
    while scaled(digits) <= most {
        digits += step;
        edges.push(scaled(digits));
    }
    edges
}

fn number_text(number: f64) -> String {
    let is_plain = number == 0.0 || (1e-6..1e21).contains(&number.abs());
    if is_plain { number.to_string() } else { format!("{number:e}") }
}

/// Bins by the start of each time's text, so that they follow the clock of the column's zone.
async fn of_times(
    rows: &Rows<'_>,
    data_type: &DataType,
    first: DateTime,
    last: DateTime,
) -> Result<Vec<Bin>> {
    let units: [(usize, Span); 6] = [
        (19, 1.second()),
        (16, 1.minute()),
        (13, 1.hour()),
        (10, 1.day()),
        (7, 1.month()),
        (4, 1.year()),
    ];
    let names = |(length, unit): (usize, Span)| {
        let name = move |time: DateTime| time.strftime("%F %T").to_string()[..length].to_owned();
        first.series(unit).map(name).take_while(move |own| *own <= name(last))
    };
    let mut fitting = units.into_iter().skip(if data_type.is_date() { 3 } else { 0 });
    let unit = fitting.find(|unit| names(*unit).nth(MOST_TIME_BINS).is_none()).unwrap_or(units[5]);
    let outputs = format!("substring(toString(profiled), 1, {}) AS bin, count()", unit.0);
    let counted = rows.select(&outputs, "WHERE isNotNull(profiled) GROUP BY bin").await?;
    let mut bins: BTreeMap<String, u64> = names(unit).map(|name| (name, 0)).collect();
    for row in &counted {
        bins.extend(row.first().map(|name| (name.to_text().into_owned(), count(row, 1))));
    }
    let minutes = if unit.0 == 13 { ":00" } else { "" };
    Ok(bins
        .into_iter()
        .map(|(name, count)| Bin { from: name + minutes, below: None, count })
        .collect())
}
