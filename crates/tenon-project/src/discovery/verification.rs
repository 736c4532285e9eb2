//! What measuring a relationship gives.

use serde::Serialize;
use tenon_core::Definition;
use tenon_core::definition::Cardinality;

use super::evidence::{counted, percent};
use super::share;

/// The measurements of a link between two tables.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Verification {
    pub verdict: Verdict,
    pub declared: Option<Cardinality>,
    /// The strictest cardinality that the rows read allow.
    pub measured: Cardinality,
    /// Whether a table has more rows than were read.
    pub sampled: bool,
    pub from: Side,
    pub to: Side,
}

/// Whether the declared cardinality is true.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Holds,
    /// No key repeats among the rows read of a "one" side, which has more.
    HoldsInSample,
    /// A key repeats on a "one" side. A sample is enough to prove that.
    Violated,
    Undeclared,
}

/// One table of a link. The counts are of the rows that were read.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Side {
    pub table: String,
    pub columns: Vec<String>,
    /// Whether it was read with `FINAL`.
    #[serde(rename = "final")]
    pub is_final: bool,
    /// Whether it has more than `rows`.
    pub sampled: bool,
    pub rows: u64,
    /// Rows with a NULL in the key. They match nothing, and are not orphans.
    pub null_rows: u64,
    pub keys: u64,
    pub duplicated_keys: u64,
    pub most_rows_per_key: u64,
    /// The keys that were looked for in the other table: all, unless that one is large.
    pub checked_keys: u64,
    pub checked_rows: u64,
    pub matched_keys: u64,
    pub matched_rows: u64,
    /// `matched_rows` over `checked_rows`, if there are any. A lower bound where `orphans` is unknown.
    pub match_rate: Option<f64>,
    /// Checked rows with no partner. Unknown if only a part of the other table could be searched.
    pub orphans: Option<u64>,
    /// Lists the rows with no partner, from the whole table.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub orphans_query: Option<Definition>,
    /// Lists the rows whose key repeats, where this is declared or meant to be a "one" side.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub duplicates_query: Option<Definition>,
}

impl Verification {
    pub(super) fn new(declared: Option<Cardinality>, from: Side, to: Side) -> Self {
        let measured = match (from.duplicated_keys > 0, to.duplicated_keys > 0) {
            (false, false) => Cardinality::OneToOne,
            (true, false) => Cardinality::ManyToOne,
            (false, true) => Cardinality::OneToMany,
            (true, true) => Cardinality::ManyToMany,
        };
        let any_one_side = |test: fn(&Side) -> bool| {
            let is_one = declared.map(one_sides).unwrap_or_default();
            is_one[0] && test(&from) || is_one[1] && test(&to)
        };
        let verdict = match declared {
            None => Verdict::Undeclared,
            _ if any_one_side(|side| side.duplicated_keys > 0) => Verdict::Violated,
            _ if any_one_side(|side| side.sampled) => Verdict::HoldsInSample,
            _ => Verdict::Holds,
        };
        Self { verdict, declared, measured, sampled: from.sampled || to.sampled, from, to }
    }

    /// The side that refers to the other, whose unmatched rows are the ones to worry about.
    pub fn child(&self) -> &Side {
        match self.declared.unwrap_or(self.measured) {
            Cardinality::OneToMany => &self.to,
            _ => &self.from,
        }
    }

    /// The side that the [child](Self::child) refers to.
    pub fn parent(&self) -> &Side {
        if std::ptr::eq(self.child(), &self.from) { &self.to } else { &self.from }
    }

    /// The findings in words, the verdict first.
    pub fn sentences(&self) -> Vec<String> {
        let (declared, measured) = (self.declared.map_or("", words), words(self.measured));
        let mut sentences = vec![match self.verdict {
            Verdict::Holds => format!("It is {declared}, as declared."),
            Verdict::HoldsInSample => format!("It is {declared} in a sample, as declared."),
            Verdict::Violated => format!("It is declared {declared}, but it is {measured}."),
            Verdict::Undeclared if self.sampled => format!("It is {measured} in a sample."),
            Verdict::Undeclared => format!("It is {measured}."),
        }];
        let sides = [&self.from, &self.to];
        for side in sides.into_iter().filter(|side| side.duplicates_query.is_some()) {
            sentences.push(format!(
                "In {}, {} more than one row, and up to {}.",
                side.table,
                counted(side.duplicated_keys, "key has", "keys have"),
                side.most_rows_per_key
            ));
        }
        let child = self.child();
        sentences.push(child.matches_in(&self.parent().table));
        if child.null_rows > 0 {
            sentences.push(format!("{} no key.", counted(child.null_rows, "row has", "rows have")));
        }
        for side in sides.into_iter().filter(|side| side.sampled) {
            let rows = counted(side.rows, "row", "rows");
            sentences.push(format!("This is a sample: the first {rows} of {}.", side.table));
        }
        sentences.dedup();
        sentences
    }
}

impl Side {
    pub(super) fn set_matches(&mut self, keys: u64, rows: u64, is_whole_search: bool) {
        (self.matched_keys, self.matched_rows) = (keys, rows);
        self.match_rate = (self.checked_rows > 0).then(|| share(rows, self.checked_rows));
        let unmatched = self.checked_rows.saturating_sub(rows);
        self.orphans = (is_whole_search || unmatched == 0).then_some(unmatched);
    }

    fn matches_in(&self, other: &str) -> String {
        let Some(rate) = self.match_rate.map(percent) else {
            return format!("{} has no rows with a key.", self.table);
        };
        let rows = counted(self.checked_rows, "row", "rows");
        let matched = format!("{rate} of {rows} of {} have a match in {other}", self.table);
        match self.orphans {
            None => format!("At least {matched}, which was searched only in part."),
            Some(0) => format!("{matched}."),
            Some(orphans) => {
                format!("{matched}; {}.", counted(orphans, "is an orphan", "are orphans"))
            }
        }
    }
}

/// Whether the `from` and the `to` side have at most one row for a key.
pub(super) fn one_sides(cardinality: Cardinality) -> [bool; 2] {
    match cardinality {
        Cardinality::OneToOne => [true, true],
        Cardinality::ManyToOne => [false, true],
        Cardinality::OneToMany => [true, false],
        Cardinality::ManyToMany => [false, false],
    }
}

fn words(cardinality: Cardinality) -> &'static str {
    match cardinality {
        Cardinality::OneToOne => "one to one",
        Cardinality::ManyToOne => "many to one",
        Cardinality::OneToMany => "one to many",
        Cardinality::ManyToMany => "many to many",
    }
}
