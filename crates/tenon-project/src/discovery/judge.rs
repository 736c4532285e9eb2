//! Whether a candidate is a relationship, going by its measurements.

use tenon_core::catalog::TableKind;
use tenon_core::definition::Cardinality;

use super::candidates::{Candidate, FEWEST_VALUES, Pair};
use super::evidence::{Confidence, Evidence};
use super::key::Key;
use super::measure::Reading;
use super::names::Likeness;
use super::profile::Class;
use super::verification::Side;
use super::{Survey, share};
use crate::error::Result;

/// The share of keys that must have a match where no name helps.
const CONTAINED: f64 = 0.9;
/// The share of keys or rows that must have one where the names agree.
const CONTAINED_IF_NAMED: f64 = 0.5;
/// The logarithm of the odds against chance: about a million to one.
const SURPRISING: f64 = 14.0;
/// A column that is unique in fewer rows than this may be so by accident.
const ROWS_TO_TRUST_UNIQUENESS: u64 = 100;

/// A candidate that the measurements bear out.
pub(super) struct Finding<'a> {
    pub(super) candidate: Candidate<'a>,
    pub(super) cardinality: Option<Cardinality>,
    pub(super) confidence: Confidence,
    pub(super) evidence: Vec<Evidence>,
    pub(super) merit: Merit,
}

/// Decides between findings for the same columns. Earlier fields weigh more.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Merit {
    is_unique: bool,
    likeness: Option<Likeness>,
    confidence: Confidence,
    is_table: bool,
    is_row_key: bool,
    is_sorting_key: bool,
    matched_keys: f64,
    span: f64,
}

impl Survey {
    pub(super) async fn judge<'a>(
        &self,
        candidate: Candidate<'a>,
        limit: u64,
    ) -> Result<Option<Finding<'a>>> {
        let keys = candidate.keys();
        let readings = keys.each_ref().map(Reading::of);
        let sides @ [child, parent] = &self.measure(readings.each_ref(), limit).await?;
        let mut evidence = from_schema(&candidate, &keys, parent);
        evidence.extend(from_data(sides));
        let confidence = match candidate.likeness() {
            Some(_) => trust_names(&candidate, sides),
            None if !is_contained(child) || parent.duplicated_keys > 0 => None,
            None => self.trust_values(&candidate, child, limit).await?.map(|(trust, reasons)| {
                evidence.extend(reasons);
                trust
            }),
        };
        let Some(confidence) = confidence else { return Ok(None) };
        let sampled = sides.iter().filter(|side| side.sampled);
        evidence.extend(
            sampled.map(|side| Evidence::Sampled { table: side.table.clone(), rows: side.rows }),
        );
        evidence.dedup();
        let merit = Merit {
            is_unique: share(parent.duplicated_keys, parent.keys) < 1.0 - CONTAINED,
            likeness: candidate.likeness(),
            confidence,
            is_table: candidate.parent.table.kind == TableKind::Table,
            is_row_key: candidate.pairs.iter().any(|pair| pair.to.name.is_row_key()),
            is_sorting_key: keys[1].is_sorting_key(),
            matched_keys: share(child.matched_keys, child.checked_keys),
            span: candidate.pairs.iter().map(Pair::span).product(),
        };
        let cardinality = cardinality(&keys[0], sides);
        Ok(Some(Finding { candidate, cardinality, confidence, evidence, merit }))
    }

    /// Text that matches is evidence by itself. Integers match whenever the key has no gaps, so
    /// they are compared with their neighbours: those match as often as chance would have it.
    async fn trust_values(
        &self,
        candidate: &Candidate<'_>,
        child: &Side,
        limit: u64,
    ) -> Result<Option<(Confidence, Vec<Evidence>)>> {
        let [from, to] = candidate.keys();
        let mut reasons = Vec::new();
        for (index, pair) in candidate.pairs.iter().enumerate() {
            if pair.from.class != Class::Integer || pair.likeness.is_some() {
                continue;
            }
            let readings = [&Reading::shifted(&from, index), &Reading::of(&to)];
            let [shifted, _] = self.measure(readings, limit).await?;
            if surprise(child, &shifted) >= SURPRISING {
                let (keys, matched_keys) = (shifted.checked_keys, shifted.matched_keys);
                reasons = vec![Evidence::BeyondChance { keys, matched_keys }];
            } else if candidate.pairs.len() == 1 && pair.has_same_range() {
                return Ok(Some((Confidence::Low, vec![Evidence::SameRange])));
            } else {
                return Ok(None);
            }
        }
        Ok(Some((Confidence::Medium, reasons)))
    }
}

fn trust_names(candidate: &Candidate, [child, parent]: &[Side; 2]) -> Option<Confidence> {
    let is_name_of_key = candidate.pairs.iter().any(|pair| pair.to.name.is_row_key());
    let by_keys = share(child.matched_keys, child.checked_keys);
    let matched = by_keys.max(child.match_rate.unwrap_or(0.0));
    // Two tables that each number their own `position` have the same name for different things.
    let is_counter =
        |pair: &Pair| pair.from.class == Class::Integer && !pair.from.name.is_key_like();
    if !is_name_of_key && candidate.pairs.iter().all(is_counter) {
        None
    } else if child.keys == 0 || parent.keys == 0 {
        is_name_of_key.then_some(Confidence::Low)
    } else if matched >= CONTAINED && parent.duplicated_keys == 0 {
        Some(Confidence::High)
    } else if matched >= CONTAINED_IF_NAMED {
        Some(Confidence::Medium)
    } else {
        (is_name_of_key && child.orphans.is_none()).then_some(Confidence::Low)
    }
}

/// One key may stand for "none", as 0 and the empty string do.
fn is_contained(child: &Side) -> bool {
    child.matched_keys >= FEWEST_VALUES
        && share(child.matched_keys, child.checked_keys - 1) >= CONTAINED
}

/// The logarithm of how much likelier the matches are by design than at the rate of `chance`.
fn surprise(child: &Side, chance: &Side) -> f64 {
    let observed = share(child.matched_keys, child.checked_keys);
    let expected = share(chance.matched_keys + 1, chance.checked_keys + 2);
    let term = |p: f64, q: f64| if p > 0.0 { p * (p / q).ln() } else { 0.0 };
    let divergence = term(observed, expected) + term(1.0 - observed, 1.0 - expected);
    if observed > expected { child.checked_keys as f64 * divergence } else { 0.0 }
}

fn cardinality(from: &Key, [child, parent]: &[Side; 2]) -> Option<Cardinality> {
    let is_proven = from.is_sorting_key() || child.keys >= ROWS_TO_TRUST_UNIQUENESS;
    let is_one = child.duplicated_keys == 0 && !child.sampled && child.keys > 0 && is_proven;
    (parent.keys > 0).then_some(match (is_one, parent.duplicated_keys == 0) {
        (true, true) => Cardinality::OneToOne,
        (false, true) => Cardinality::ManyToOne,
        (true, false) => Cardinality::OneToMany,
        (false, false) => Cardinality::ManyToMany,
    })
}

fn from_schema(candidate: &Candidate, keys: &[Key; 2], parent: &Side) -> Vec<Evidence> {
    let names = candidate.pairs.iter().filter_map(|Pair { from, to, likeness }| {
        let column = from.column.name.clone();
        Some(match (*likeness)? {
            Likeness::Hierarchy => Evidence::NamesHierarchy { column },
            Likeness::Same => Evidence::SameName { from: column, to: to.column.name.clone() },
            Likeness::NearTable | Likeness::Table => {
                Evidence::NamesTable { column, table: parent.table.clone() }
            }
        })
    });
    let [from, to] = keys
        .each_ref()
        .map(|key| key.columns.iter().map(|column| column.data_type.inner().to_string()).collect());
    let sorted = Evidence::SortingKey { table: parent.table.clone(), columns: keys[1].names() };
    names
        .chain([Evidence::Types { from, to }])
        .chain(keys[1].is_indexed().then_some(sorted))
        .collect()
}

fn from_data(sides @ [child, parent]: &[Side; 2]) -> Vec<Evidence> {
    if let Some(empty) = sides.iter().find(|side| side.keys == 0) {
        return vec![Evidence::Empty { table: empty.table.clone() }];
    }
    vec![
        Evidence::Uniqueness {
            table: parent.table.clone(),
            rows: parent.rows,
            duplicated_keys: parent.duplicated_keys,
        },
        Evidence::Containment {
            keys: child.checked_keys,
            matched_keys: child.matched_keys,
            rows: child.checked_rows,
            matched_rows: child.matched_rows,
            at_least: child.orphans.is_none(),
        },
    ]
}
