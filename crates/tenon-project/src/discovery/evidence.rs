//! Why a relationship is proposed.

use std::fmt;

use serde::Serialize;

use super::share;

/// One reason for a proposal, or one limit to it. It displays as a sentence.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Evidence {
    NamesTable {
        column: String,
        table: String,
    },
    SameName {
        from: String,
        to: String,
    },
    /// A name such as `parent_id`, which points within its own table.
    NamesHierarchy {
        column: String,
    },
    Types {
        from: Vec<String>,
        to: Vec<String>,
    },
    SortingKey {
        table: String,
        columns: Vec<String>,
    },
    Uniqueness {
        table: String,
        rows: u64,
        duplicated_keys: u64,
    },
    /// How many of the referring table's keys and rows were looked for, and how many were found.
    Containment {
        keys: u64,
        matched_keys: u64,
        rows: u64,
        matched_rows: u64,
        at_least: bool,
    },
    /// With 1 added to each key, only so many are still found.
    BeyondChance {
        keys: u64,
        matched_keys: u64,
    },
    /// Consecutive integers that start and end where the other table's do.
    SameRange,
    Sampled {
        table: String,
        rows: u64,
    },
    Empty {
        table: String,
    },
}

/// How much the evidence proves.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Confidence {
    /// Only the names, or only a range of integers.
    Low,
    /// The data alone, or names that the data bears out in part.
    Medium,
    /// The names and the data agree.
    High,
}

impl fmt::Display for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sentence = match self {
            Self::NamesTable { column, table } => format!("{column} is named after {table}"),
            Self::SameName { from, to } if from == to => format!("Both columns are named {from}"),
            Self::SameName { from, to } => format!("The names {from} and {to} agree"),
            Self::NamesHierarchy { column } => format!("{column} names a place in a hierarchy"),
            Self::Types { from, to } if from == to => format!("Both keys are {}", from.join(", ")),
            Self::Types { from, to } => {
                format!("{} can be compared with {}", from.join(", "), to.join(", "))
            }
            Self::SortingKey { table, columns } => {
                format!("{table} is sorted by {}", columns.join(", "))
            }
            Self::Uniqueness { table, rows, duplicated_keys } => {
                let repeats = match duplicated_keys {
                    0 => "No key repeats".to_owned(),
                    _ => counted(*duplicated_keys, "key repeats", "keys repeat"),
                };
                format!("{repeats} in {} of {table}", counted(*rows, "row", "rows"))
            }
            Self::Containment { keys, matched_keys, rows, matched_rows, at_least } => format!(
                "{}{} of {} and {} of {} have a match",
                if *at_least { "At least " } else { "" },
                percent(share(*matched_keys, *keys)),
                counted(*keys, "key", "keys"),
                percent(share(*matched_rows, *rows)),
                counted(*rows, "row", "rows"),
            ),
            Self::BeyondChance { keys, matched_keys } => format!(
                "That is no accident: with 1 added to each key, {} match",
                percent(share(*matched_keys, *keys))
            ),
            Self::SameRange => "Both run over the same range of integers".to_owned(),
            Self::Sampled { table, rows } => {
                format!("This is a sample: the first {} of {table}", counted(*rows, "row", "rows"))
            }
            Self::Empty { table } => format!("{table} has no keys yet, so no values were compared"),
        };
        write!(f, "{sentence}.")
    }
}

/// `1 row`, `12,000 rows`.
pub(super) fn counted(number: u64, one: &str, many: &str) -> String {
    let mut digits = number.to_string();
    for place in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(place, ',');
    }
    format!("{digits} {}", if number == 1 { one } else { many })
}

/// Rounded down, so that only all is 100%.
pub(super) fn percent(share: f64) -> String {
    format!(
        "{}%",
        (share * 1000.0 + 1e-9).floor().min(if share < 1.0 { 999.0 } else { 1e3 }) / 10.0
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped_and_nearly_all_is_not_all() {
        let texts = [1, 999, 1000, 12_345_678].map(|number| counted(number, "row", "rows"));
        assert_eq!(texts, ["1 row", "999 rows", "1,000 rows", "12,345,678 rows"]);
        assert_eq!([0.0, 0.29, 0.999_99, 1.0].map(percent), ["0%", "29%", "99.9%", "100%"]);
    }
}
