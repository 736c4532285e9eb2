//! The measures, buckets and date parts that suit each type.

use tenon_core::{DataType, quote};

use crate::api::{Category, OutputChoice, OutputSpec};
use crate::model::plain_name;
use crate::words;

pub(super) fn row_count() -> OutputChoice {
    choice("Count of rows", "count()".to_owned())
}

pub(super) fn measures(expr: &str, name: &str, data_type: Option<&DataType>) -> Vec<OutputChoice> {
    // States and partial results mean nothing until their own function has merged them.
    if let Some(DataType::AggregateFunction(state)) = data_type.map(DataType::inner) {
        let (name, parameters) =
            state.function.split_at(state.function.find('(').unwrap_or(state.function.len()));
        return vec![choice(&format!("Merged {name}"), format!("{name}Merge{parameters}({expr})"))];
    }
    if let Some(DataType::SimpleAggregateFunction { function, .. }) = data_type {
        return vec![choice(&format!("Merged {function}"), format!("{function}({expr})"))];
    }
    const COUNTS: [(&str, &str); 2] =
        [("Distinct count", "uniqExact"), ("Count of values", "count")];
    let specific: &[_] = match (data_type, words::category(data_type)) {
        (None, _) | (_, Category::Number) => &[
            ("Sum", "sum"),
            ("Average", "avg"),
            ("Median", "medianExact"),
            ("Minimum", "min"),
            ("Maximum", "max"),
        ],
        (_, Category::Time) => &[("Earliest", "min"), ("Latest", "max")],
        (_, Category::Boolean) => &[("Count of true", "countIf"), ("Share of true", "avg")],
        _ => &[],
    };
    let offered = specific.iter().chain(&COUNTS);
    let offered = offered.map(|(label, function)| choice(label, format!("{function}({expr})")));
    let filled = data_type.filter(|known| known.is_nullable()).map(|_| {
        let mut share = choice("Share with a value", format!("avg({expr} IS NOT NULL)"));
        share.spec.name = Some(plain_name(&format!("share with {name}"), "share"));
        share
    });
    offered.chain(filled).collect()
}

/// What a chip says before the column that `function` aggregates.
pub(crate) fn measure_words(function: &str) -> Option<&'static str> {
    Some(match function {
        "sum" => "sum of",
        "avg" => "average of",
        "medianExact" => "median of",
        "min" => "minimum of",
        "max" => "maximum of",
        "count" => "count of",
        "countIf" => "count where",
        "uniqExact" => "distinct",
        merge if merge.ends_with("Merge") => "merged",
        _ => return None,
    })
}

pub(crate) fn groupings(
    expr: &str,
    name: &str,
    data_type: Option<&DataType>,
    time_zone: Option<&str>,
) -> Vec<OutputChoice> {
    let mut choices = vec![choice("As it is", expr.to_owned())];
    if words::category(data_type) != Category::Time {
        return choices;
    }
    let has_time = data_type.is_some_and(DataType::is_date_time);
    let units = ["minute", "5 minute", "hour", "day", "week", "month", "quarter", "year"];
    for unit in units.into_iter().skip(if has_time { 0 } else { 3 }) {
        let mut bucket = choice(&format!("By {}", interval_words(unit)), expr.to_owned());
        bucket.spec.bucket = Some(unit.to_owned());
        choices.push(bucket);
    }
    let parts = [
        ("Hour of day", "toHour"),
        ("Day of week", "toDayOfWeek"),
        ("Day of month", "toDayOfMonth"),
        ("Month of year", "toMonth"),
        ("Quarter of year", "toQuarter"),
    ];
    let local = match time_zone.filter(|_| has_time) {
        Some(zone) => format!("toTimeZone({expr}, {})", quote::string(zone)),
        None => expr.to_owned(),
    };
    for (label, function) in parts.into_iter().skip(usize::from(!has_time)) {
        let mut part = choice(label, format!("{function}({local})"));
        part.spec.name = Some(plain_name(&format!("{name} {}", label.to_lowercase()), "part"));
        choices.push(part);
    }
    choices
}

/// `30 days` for `30 day`.
pub(crate) fn interval_words(interval: &str) -> String {
    match interval.split_once(' ') {
        Some(("1", unit)) => unit.to_owned(),
        Some((_, unit)) if !unit.ends_with('s') => format!("{interval}s"),
        _ => interval.to_owned(),
    }
}

fn choice(label: &str, expr: String) -> OutputChoice {
    OutputChoice { label: label.to_owned(), spec: OutputSpec { expr, ..OutputSpec::default() } }
}
