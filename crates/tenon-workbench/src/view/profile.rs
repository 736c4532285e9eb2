//! A column's profile, in words and bars.

use tenon_core::{DataType, Value};
use tenon_project::ColumnProfile;

use crate::api::{Fact, Profile, Tally};
use crate::sheet::cell_text;
use crate::words;

pub(crate) fn build(profile: &ColumnProfile, data_type: &DataType) -> Profile {
    let ColumnProfile { rows, nulls, distinct, is_estimated, .. } = *profile;
    let text = |value: &Value| {
        words::value(&cell_text(value, data_type).unwrap_or_default().as_ref().into())
    };
    let fact = |label: &str, value| Fact { label: label.to_owned(), value };
    let about = if is_estimated { "about " } else { "" };
    let mut facts = vec![
        fact("Rows", words::grouped(rows)),
        fact("NULL", format!("{} ({})", words::grouped(nulls), words::share(nulls, rows))),
        fact("Distinct", format!("{about}{}", words::grouped(distinct))),
    ];
    if let Some((least, most)) = &profile.range {
        facts.extend([fact("Minimum", text(least)), fact("Maximum", text(most))]);
    }
    let bins = profile.histogram.iter().map(|bin| match &bin.below {
        Some(below) => (format!("{} to under {below}", bin.from), bin.count),
        None => (bin.from.clone(), bin.count),
    });
    let binned: u64 = profile.histogram.iter().map(|bin| bin.count).sum();
    let unbinned = rows.saturating_sub(nulls + binned);
    let notes = [
        is_estimated.then(|| "There are too many values to count: the distinct count is an estimate, and a frequent value may be missing. The other numbers are exact.".to_owned()),
        profile.has_rounded_bins.then(|| "The histogram is approximate, since it rounds values to 15 digits.".to_owned()),
        (data_type.is_float() && unbinned > 0)
            .then(|| format!("The histogram leaves out {} of nan or inf.", words::counted(unbinned, "value"))),
    ];
    // With no value twice, the first ten would say nothing.
    let has_repeats = profile.top.first().is_some_and(|(_, count)| *count > 1);
    let top = profile.top.iter().filter(|_| has_repeats || distinct <= 10);
    Profile {
        facts,
        top: tallies(top.map(|(value, count)| (text(value), *count)).collect(), rows),
        histogram: tallies(bins.collect(), rows),
        notes: notes.into_iter().flatten().collect(),
    }
}

fn tallies(counts: Vec<(String, u64)>, rows: u64) -> Vec<Tally> {
    let largest = counts.iter().map(|(_, count)| *count).max().unwrap_or(0).max(1);
    let tally = |(label, count): (String, u64)| Tally {
        label,
        count: words::grouped(count),
        share: words::share(count, rows),
        length: (count as f64 * 1000.0 / largest as f64).ceil() as u16,
    };
    counts.into_iter().map(tally).collect()
}
