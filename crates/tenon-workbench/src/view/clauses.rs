//! The clauses that have no shelf.

use tenon_core::Query;
use tenon_core::definition::{Count, Distinct, GroupBy, Unmatched};

use super::Scene;
use crate::api::{ClauseChip, Clauses, ClausesSpec, Grouping, Setting};
use crate::words;

pub(super) fn all(scene: &Scene<'_>) -> Clauses {
    let query = &scene.analysis.query;
    let chips = sentences(query).into_iter().filter_map(|(key, text)| {
        let path = scene.analysis.focus.key(key);
        Some(ClauseChip {
            path: path.to_string(),
            text: words::shortened(&text?),
            problems: scene.problems.under(&path),
        })
    });
    Clauses { spec: spec(query), chips: chips.collect() }
}

fn spec(query: &Query) -> ClausesSpec {
    let text = |count: Option<&Count>| match count {
        Some(Count::Rows(rows)) => rows.to_string(),
        Some(Count::Param(name)) => name.clone(),
        Some(other) => words::as_written(other),
        None => String::new(),
    };
    let (grouping, grouping_keys) = match query.group_by.clone() {
        Some(GroupBy::Keys(keys)) => (Grouping::Keys, vec![keys]),
        Some(GroupBy::Rollup(keys)) => (Grouping::Rollup, vec![keys]),
        Some(GroupBy::Cube(keys)) => (Grouping::Cube, vec![keys]),
        Some(GroupBy::Sets(sets)) => (Grouping::Sets, sets),
        _ => (Grouping::Automatic, Vec::new()),
    };
    let limit_by = query.limit_by.as_ref();
    let settings = query
        .settings
        .iter()
        .map(|(name, value)| Setting { name: name.clone(), value: value.to_input() });
    ClausesSpec {
        limit: text(query.limit.as_ref()),
        offset: text(query.offset.as_ref()),
        with_ties: query.with_ties,
        distinct: query.distinct != Distinct::No,
        distinct_on: match &query.distinct {
            Distinct::On(on) => on.clone(),
            _ => Vec::new(),
        },
        grouping,
        grouping_keys,
        subtotal_keys: query.subtotal_keys.into(),
        totals: query.totals,
        limit_by_count: text(limit_by.map(|limit_by| &limit_by.limit)),
        limit_by_offset: text(limit_by.and_then(|limit_by| limit_by.offset.as_ref())),
        limit_by: limit_by.map(|limit_by| limit_by.by.clone()).unwrap_or_default(),
        unmatched: query.unmatched.into(),
        settings: settings.collect(),
    }
}

fn sentences(query: &Query) -> [(&'static str, Option<String>); 10] {
    let rows = |count: &Count| match count {
        Count::Rows(rows) => words::counted(*rows, "row"),
        Count::Param(name) => format!("{{{name}}} rows"),
        other => format!("{} rows", words::as_written(other)),
    };
    let distinct = match &query.distinct {
        Distinct::No => None,
        Distinct::Rows => Some("distinct rows".to_owned()),
        Distinct::On(on) => Some(format!("one row for each {}", on.join(", "))),
        other => Some(format!("distinct {}", words::as_written(other))),
    };
    let group_by = query.group_by.as_ref().map(|group_by| match group_by {
        GroupBy::Keys(keys) => format!("grouped by {}", keys.join(", ")),
        GroupBy::Rollup(keys) => format!("subtotals along {}", keys.join(", ")),
        GroupBy::Cube(keys) => format!("subtotals for every mix of {}", keys.join(", ")),
        GroupBy::Sets(sets) => {
            let sets: Vec<_> = sets.iter().map(|set| format!("({})", set.join(", "))).collect();
            format!("grouped by each of {}", sets.join(", "))
        }
        other => format!("grouped by {}", words::as_written(other)),
    });
    let limit_by = query
        .limit_by
        .as_ref()
        .map(|by| format!("{} for each {}", rows(&by.limit), by.by.join(", ")));
    let settings: Vec<_> = query
        .settings
        .iter()
        .map(|(name, value)| format!("{name} = {}", value.to_text()))
        .collect();
    [
        ("distinct", distinct),
        ("group_by", group_by),
        ("totals", query.totals.then(|| "with totals".to_owned())),
        (
            "subtotal_keys",
            (query.subtotal_keys == Unmatched::Default)
                .then(|| "zeros as the keys of subtotals".to_owned()),
        ),
        ("limit_by", limit_by),
        ("offset", query.offset.as_ref().map(|offset| format!("skip {}", rows(offset)))),
        ("limit", query.limit.as_ref().map(|limit| format!("first {}", rows(limit)))),
        ("with_ties", query.with_ties.then(|| "with ties".to_owned())),
        (
            "unmatched",
            (query.unmatched == Unmatched::Default).then(|| "zeros where unmatched".to_owned()),
        ),
        ("settings", (!settings.is_empty()).then(|| settings.join(", "))),
    ]
}
