//! Settling a column's decimal mark and the order of its dates, or asking.

use super::moment::{DateOrder, Moment};
use super::number::{DecimalMark, Number};
use super::options::Options;
use super::profile::Profile;
use super::remark::Remark;

/// How a column spells something, and the question if that is only a guess.
pub(super) struct Settled<T> {
    pub(super) way: T,
    pub(super) doubt: Option<Remark>,
}

/// What the user said, and what the file's columns prove.
pub(super) struct Spelling {
    mark: Known<DecimalMark>,
    order: Known<DateOrder>,
}

struct Known<T> {
    given: Option<T>,
    /// The way of every column that can be read one way only, if they agree.
    proven: Option<T>,
}

impl Spelling {
    pub(super) fn of(profiles: &[&Profile], options: &Options) -> Self {
        let marks = profiles.iter().map(|profile| (best_marks(profile), profile.values));
        let orders = profiles.iter().map(|profile| (best_orders(profile), profile.values));
        Self {
            mark: Known { given: options.decimal, proven: proven(marks) },
            order: Known { given: options.date_order, proven: proven(orders) },
        }
    }

    pub(super) fn mark(&self, column: &str, profile: &Profile) -> Settled<DecimalMark> {
        let (way, candidates) = self.mark.settle(best_marks(profile).0);
        let example = profile.ambiguous_number.as_ref().filter(|_| candidates.len() > 1);
        let doubt = example.map(|example| {
            let question = example.remark(column, "is another number with each decimal mark.");
            candidates.iter().fold(question, |question, &mark| {
                let number = Number::read(&example.text, mark).unwrap_or_default().text;
                let meaning = if number.contains('.') { "a fraction" } else { "a whole number" };
                let label = format!("Decimal {}: {number}, {meaning}", mark.name());
                question.offer(label, "decimal", mark.name())
            })
        });
        Settled { way, doubt }
    }

    pub(super) fn order(&self, column: &str, profile: &Profile) -> Settled<DateOrder> {
        let (way, candidates) = self.order.settle(best_orders(profile).0);
        let example = profile.ambiguous_date.as_ref().filter(|_| candidates.len() > 1);
        let doubt = example.map(|example| {
            let mut question = example.remark(column, "could be more than one day.");
            for order in candidates {
                let first = match order {
                    DateOrder::Dmy => "Day",
                    DateOrder::Mdy => "Month",
                    DateOrder::Ymd => "Year",
                };
                if let Some(date) = Moment::read(&example.text).and_then(|read| read.date(order)) {
                    let label = format!("{first} first: {}", date.strftime("%-d %B %Y"));
                    question = question.offer(label, "date-order", order.name());
                }
            }
            question
        });
        Settled { way, doubt }
    }
}

impl<T: Copy + PartialEq> Known<T> {
    /// The way to read a column, and those that are still open. `candidates` is not empty.
    fn settle(&self, candidates: Vec<T>) -> (T, Vec<T>) {
        match self.given.or(self.proven.filter(|way| candidates.contains(way))) {
            Some(way) => (way, Vec::new()),
            None => (candidates[0], candidates),
        }
    }
}

/// The ways that read the most values, and how many that is.
type Best<T> = (Vec<T>, u64);

fn best_marks(profile: &Profile) -> Best<DecimalMark> {
    best(DecimalMark::ALL, profile.numbers.each_ref().map(|numbers| numbers.fit.count))
}

fn best_orders(profile: &Profile) -> Best<DateOrder> {
    best(DateOrder::ALL, profile.dates.each_ref().map(|dates| dates.fit.count))
}

fn best<T, const N: usize>(ways: [T; N], counts: [u64; N]) -> Best<T> {
    let most = counts.into_iter().max().unwrap_or(0);
    let best = ways.into_iter().zip(counts).filter(|(_, count)| *count == most);
    (best.map(|(way, _)| way).collect(), most)
}

fn proven<T: Copy + PartialEq>(columns: impl Iterator<Item = (Best<T>, u64)>) -> Option<T> {
    let mut proofs = columns.filter_map(|((ways, count), values)| match ways[..] {
        [way] if count == values => Some(way),
        _ => None,
    });
    proofs.next().filter(|first| proofs.all(|other| other == *first))
}
