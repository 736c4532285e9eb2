//! Which columns are worth comparing, going by their names, types and profiles.

use std::collections::HashSet;

use tenon_core::DataType;

use super::key::Key;
use super::names::Likeness;
use super::profile::{Class, Profile, Values};
use super::{Survey, share};
use crate::error::Result;

/// A named key may have a few duplicates, which are then worth knowing about.
const NEARLY_UNIQUE: f64 = 0.9;
/// Fewer values than this prove nothing without a name.
pub(super) const FEWEST_VALUES: u64 = 3;
/// Below this many values, two ranges of integers must be the very same.
const SMALL_RANGE: u64 = 200;
/// Below this many, not even that means anything: ratings, months and short lists all look alike.
const TINY_RANGE: u64 = 20;
const MOST_COMBINATIONS: usize = 8;

/// Columns of `child` that may refer to a key of `parent`.
#[derive(Clone)]
pub(super) struct Candidate<'a> {
    pub(super) child: &'a Profile<'a>,
    pub(super) parent: &'a Profile<'a>,
    pub(super) pairs: Vec<Pair<'a>>,
}

#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub(super) from: &'a Values<'a>,
    pub(super) to: &'a Values<'a>,
    pub(super) likeness: Option<Likeness>,
}

impl<'a> Candidate<'a> {
    pub(super) fn keys(&self) -> [Key<'a>; 2] {
        let (from, to) = self.pairs.iter().map(|pair| (pair.from.column, pair.to.column)).unzip();
        [
            Key { table: self.child.table, columns: from },
            Key { table: self.parent.table, columns: to },
        ]
    }

    /// The weakest of its pairs'.
    pub(super) fn likeness(&self) -> Option<Likeness> {
        self.pairs.iter().map(|pair| pair.likeness).min().flatten()
    }
}

impl Pair<'_> {
    /// The share of the key's range that the referring column covers.
    pub(super) fn span(&self) -> f64 {
        let ([low, high], [least, greatest]) = (self.from.range, self.to.range);
        (high.min(greatest) - low.max(least) + 1.0) / (greatest - least + 1.0)
    }

    /// Whether integers run over the same range, in a way that is unlikely to be an accident.
    pub(super) fn has_same_range(&self) -> bool {
        let Pair { from, to, .. } = self;
        // Two counters of tables of one size agree, and so may a quantity.
        if from.distinct == from.rows || from.name.is_measure() {
            return false;
        }
        if to.distinct >= SMALL_RANGE || to.range[0] > SMALL_RANGE as f64 {
            return from.distinct >= TINY_RANGE && self.span() >= 0.9;
        }
        let is_same_type = from.column.data_type.inner() == to.column.data_type.inner();
        is_same_type
            && to.distinct >= TINY_RANGE
            && from.range == to.range
            && share(from.distinct, to.distinct) >= 0.9
    }
}

impl Survey {
    /// Whatever in `profiles` may refer to a key of `parent`.
    pub(super) async fn candidates<'a>(
        &self,
        parent: &'a Profile<'a>,
        profiles: &'a [Profile<'a>],
        limit: u64,
    ) -> Result<Vec<Candidate<'a>>> {
        let mut candidates = Vec::new();
        for key in parent.columns.iter().filter(|values| may_be_key(parent, values)) {
            let is_unique = key.distinct == key.rows && key.rows >= FEWEST_VALUES;
            let is_plausible = |pair: &Pair| match pair.likeness {
                Some(Likeness::Same) => is_unique || key.name.is_row_key(),
                Some(_) => true,
                None => is_unique && values_may_prove(parent, pair),
            };
            candidates.extend(self.referring(parent, key, profiles, is_plausible, limit).await?);
        }
        let mut composites: Option<Vec<Candidate>> = None;
        for &part in &parent.composite_key {
            let is_plausible = |pair: &Pair| {
                let is_varied = pair.from.distinct >= FEWEST_VALUES.max(pair.to.distinct / 2);
                pair.likeness.is_some() || is_varied && !pair.from.name.is_measure()
            };
            let key = &parent.columns[part];
            let mut parts = self.referring(parent, key, profiles, is_plausible, limit).await?;
            parts.retain(|part| !std::ptr::eq(part.child, parent));
            parts.sort_by_key(|part| std::cmp::Reverse(part.likeness()));
            composites = Some(match composites {
                Some(starts) => extend(&starts, &parts),
                None => parts,
            });
        }
        candidates.extend(composites.unwrap_or_default());
        Ok(candidates)
    }

    /// The columns whose name points to `key`, or whose values seem to be among its values.
    async fn referring<'a>(
        &self,
        parent: &'a Profile<'a>,
        key: &'a Values<'a>,
        profiles: &'a [Profile<'a>],
        is_plausible: impl Fn(&Pair) -> bool,
        limit: u64,
    ) -> Result<Vec<Candidate<'a>>> {
        let mut candidates = Vec::new();
        for child in profiles {
            let is_comparable = |from: &&Values| {
                from.class == key.class
                    && !std::ptr::eq(*from, key)
                    && from.column.data_type.can_join_with(&key.column.data_type)
            };
            for from in child.columns.iter().filter(is_comparable) {
                let likeness = from.name.likeness(&key.name, std::ptr::eq(child, parent));
                let pair = Pair { from, to: key, likeness };
                if is_plausible(&pair) {
                    candidates.push(Candidate { child, parent, pairs: vec![pair] });
                }
            }
        }
        let unnamed = candidates.iter().filter(|candidate| candidate.likeness().is_none());
        let witnesses: HashSet<_> =
            unnamed.flat_map(|candidate| &candidate.pairs[0].from.witnesses).copied().collect();
        let found =
            self.find_witnesses(parent.table, key, &Vec::from_iter(witnesses), limit).await?;
        let is_indexed = Key { table: parent.table, columns: vec![key.column] }.is_indexed();
        candidates.retain(|candidate| {
            let Pair { from, likeness, .. } = candidate.pairs[0];
            let hits = from.witnesses.iter().filter(|hash| found.contains(hash)).count();
            match parent.is_sampled {
                _ if likeness.is_some() => true,
                true => hits > 0 || is_indexed,
                false => 3 * hits >= 2 * from.witnesses.len(),
            }
        });
        Ok(candidates)
    }
}

/// Each way to add a further column of the same table to a part of a composite key.
fn extend<'a>(starts: &[Candidate<'a>], parts: &[Candidate<'a>]) -> Vec<Candidate<'a>> {
    let mut longer = Vec::<Candidate>::new();
    for start in starts {
        let is_sibling = |other: &&Candidate| std::ptr::eq(other.child, start.child);
        let is_unused =
            |next: &Pair| start.pairs.iter().all(|pair| !std::ptr::eq(pair.from, next.from));
        let room = MOST_COMBINATIONS - longer.iter().filter(is_sibling).count();
        let next = parts.iter().filter(is_sibling).map(|part| part.pairs[0]).filter(is_unused);
        longer.extend(
            next.take(room)
                .map(|pair| Candidate { pairs: [&start.pairs[..], &[pair]].concat(), ..*start }),
        );
    }
    longer
}

fn may_be_key(table: &Profile, values: &Values) -> bool {
    let is_enum = matches!(values.column.data_type.inner(), DataType::Enum { .. });
    let is_nearly_unique = share(values.distinct, values.rows) >= NEARLY_UNIQUE;
    // In a short table a count or a date is easily unique by accident.
    let may_be_accident = matches!(values.class, Class::Integer | Class::Date) || is_enum;
    match is_marked(table, values) {
        true => {
            let is_declared = values.name.is_row_key() && is_sorting_key(table, values);
            table.rows == 0 || is_nearly_unique || is_declared
        }
        false => is_nearly_unique && (!may_be_accident || values.rows >= SMALL_RANGE),
    }
}

/// Whether the schema presents a column as its table's key.
fn is_marked(table: &Profile, values: &Values) -> bool {
    let is_first = table.table.columns.first() == Some(values.column);
    is_first || is_sorting_key(table, values) || values.name.is_row_key()
}

fn is_sorting_key(table: &Profile, values: &Values) -> bool {
    Key { table: table.table, columns: vec![values.column] }.is_sorting_key()
}

/// Whether the values could show a relationship with no help from the names.
fn values_may_prove(parent: &Profile, pair: &Pair) -> bool {
    let Pair { from, to, .. } = pair;
    let fits = parent.is_sampled || share(to.distinct + 1, from.distinct) >= 0.9;
    let is_telling = match from.class {
        // Any day is in a calendar.
        Class::Date => false,
        Class::Integer => {
            let keys = parent.table.rows.filter(|_| parent.is_sampled).unwrap_or(to.distinct);
            let width = to.range[1] - to.range[0];
            let has_gaps = (keys as f64) < 0.98 * (width + 1.0);
            // Two tables may both number their rows in twos or in tens.
            let are_counters = from.distinct == from.rows && width % (keys as f64 - 1.0) == 0.0;
            pair.has_same_range() || has_gaps && !are_counters && pair.span() > 0.0
        }
        // Single letters and digits are flags and grades, whatever else has them.
        Class::Text => from.range[1] > 1.0 && pair.span() > 0.0,
        Class::Uuid | Class::Address => true,
    };
    fits && is_telling && from.distinct >= FEWEST_VALUES
}
