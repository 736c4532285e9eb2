//! Deciding one column: its type, its spelling, and which of its values are missing.

use jiff::tz::TimeZone;
use tenon_core::{DataType, closest};

use super::{Column, Field};
use crate::load::convert::{Conversion, is_textual};
use crate::load::infer::Evidence;
use crate::load::missing::{ESCAPED_NULL, is_given, is_missing_in_text};
use crate::load::options::Options;
use crate::load::profile::Marker;
use crate::load::remark::Remark;
use crate::load::spelling::Spelling;
use crate::load::survey::{Findings, Found};
use crate::load::target::{Action, TableColumn, Target, position_of};

pub(super) struct Planner<'a> {
    pub(super) findings: &'a Findings,
    pub(super) options: &'a Options,
    pub(super) target: &'a Target,
    project_zone: Option<&'a str>,
    server_zone: &'a str,
    spelling: Spelling,
    /// The markers that stand among the file's numbers and dates.
    proven_markers: Vec<&'a str>,
    /// The table's columns that have been given one of the file's.
    filled: Vec<&'a str>,
    /// The markers that were read as missing, with their columns.
    pub(super) missing: Vec<(&'a str, &'a Marker)>,
    /// The columns of numbers that the file stores as text.
    pub(super) stored_as_text: Vec<&'a str>,
    pub(super) notes: Vec<Remark>,
    pub(super) problems: Vec<Remark>,
}

impl<'a> Planner<'a> {
    pub(super) fn new(
        findings: &'a Findings,
        options: &'a Options,
        target: &'a Target,
        project_zone: Option<&'a str>,
        server_zone: &'a str,
    ) -> Self {
        let profiles: Vec<_> = findings.columns.iter().map(|found| &found.profile).collect();
        let typed = profiles.iter().filter(|profile| {
            let numbers = profile.numbers.iter().map(|numbers| numbers.fit.count);
            let mut counts = numbers.chain(profile.dates.iter().map(|dates| dates.fit.count));
            counts.any(|count| count > 0 && count == profile.values)
        });
        let markers = typed.flat_map(|profile| &profile.markers);
        Self {
            findings,
            options,
            target,
            project_zone,
            server_zone,
            spelling: Spelling::of(&profiles, options),
            proven_markers: markers.map(|marker| marker.first.text.as_str()).collect(),
            filled: Vec::new(),
            missing: Vec::new(),
            stored_as_text: Vec::new(),
            notes: Vec::new(),
            problems: Vec::new(),
        }
    }

    /// The column, and how it is loaded unless it is left out.
    pub(super) fn column(&mut self, index: usize) -> (Column, Option<Field>) {
        let (findings, options) = (self.findings, self.options);
        let found @ Found { name, profile, .. } = &findings.columns[index];
        let names = findings.columns.iter().map(|other| other.name.as_str());
        let is_meant = |given: &str| position_of(given, names.clone()) == Some(index);
        let given =
            options.types.iter().rfind(|(given, _)| is_meant(given)).map(|(_, given)| given);
        let mut is_skipped = options.skipped_columns.iter().any(|given| is_meant(given));
        let mut existing = None;
        if self.target.action == Action::Append && !is_skipped {
            existing = self.table_column(name, given);
            is_skipped = existing.is_none();
        }

        let (mark, order) = (self.spelling.mark(name, profile), self.spelling.order(name, profile));
        let (numbers, dates) =
            (&profile.numbers[mark.way as usize], &profile.dates[order.way as usize]);
        let evidence = Evidence { name, profile, numbers, dates };
        let new_zone = options.time_zone.as_deref().or(self.project_zone).unwrap_or("UTC");
        let chosen = given.or(found.declared.as_ref());
        let mut data_type = match (existing, chosen) {
            (Some(existing), _) => existing.data_type.clone(),
            (None, Some(chosen)) => in_zone(chosen, new_zone),
            (None, None) => evidence.data_type(new_zone),
        };
        if is_skipped {
            return (Column { name: name.clone(), data_type, is_skipped }, None);
        }

        let markers = self.markers(found, &data_type);
        let absent = match (&found.declared, is_textual(&data_type)) {
            (Some(declared), _) if !declared.is_text() => u64::from(declared.is_nullable()),
            (_, is_textual) => {
                let kept = profile.markers.iter().map(|marker| marker.count).sum::<u64>()
                    - markers.iter().map(|marker| marker.count).sum::<u64>();
                findings.rows - profile.values - if is_textual { kept + profile.blanks } else { 0 }
            }
        };
        if existing.is_none() && absent > 0 {
            data_type = data_type.to_nullable().unwrap_or(data_type);
        }
        if data_type.is_nullable() {
            let is_sure = |text: &str| text == ESCAPED_NULL || is_given(text, &options.reading);
            let guessed = markers.iter().filter(|marker| !is_sure(&marker.first.text));
            self.missing.extend(guessed.map(|marker| (name.as_str(), *marker)));
        }
        if existing.is_none() && chosen.is_none() {
            self.explain_inferred(&evidence, &data_type);
        }

        let zone = options.time_zone.as_deref().or(data_type.time_zone()).or(self.project_zone);
        let conversion = Conversion {
            data_type: data_type.clone(),
            mark: mark.way,
            order: order.way,
            unit: numbers.unit,
            zone: TimeZone::get(zone.unwrap_or(self.server_zone)).unwrap_or(TimeZone::UTC),
            markers: markers
                .iter()
                .map(|marker| (marker.first.text.clone(), marker.is_quoted))
                .collect(),
            has_default: existing.is_some_and(|existing| existing.has_default),
        };
        if data_type.is_number() {
            self.explain_numbers(&evidence, mark);
        } else if data_type.is_date() || data_type.is_date_time() {
            self.explain_dates(&evidence, order);
        }
        let in_table = existing.map_or(name, |existing| &existing.name).clone();
        let field = Field { found: index, name: in_table, conversion };
        (Column { name: name.clone(), data_type, is_skipped }, Some(field))
    }

    fn table_column(&mut self, name: &str, given: Option<&DataType>) -> Option<&'a TableColumn> {
        let Target { name: table, columns, .. } = self.target;
        let names = columns.iter().map(|column| column.name.as_str());
        let column = position_of(name, names.clone()).map(|index| &columns[index]);
        let Some(column) = column.filter(|column| !self.filled.contains(&column.name.as_str()))
        else {
            let meant = closest(name, names).filter(|_| column.is_none());
            let hint = meant.map(|meant| format!(" If it is `{meant}`, rename it in the file."));
            let message = format!(
                "`{table}` has no column for the file's `{name}`.{}",
                hint.unwrap_or_default()
            );
            self.problems.push(Remark::new(message).offer("Leave it out", "skip-column", name));
            return None;
        };
        let zone = column.data_type.time_zone().unwrap_or_default();
        let plain = |data_type: &DataType| in_zone(data_type.inner(), zone);
        if given.is_some_and(|given| plain(given) != plain(&column.data_type)) {
            self.problems.push(Remark::new(format!(
                "`{name}` is {} in `{table}`, and adding rows cannot change that. Leave its type \
                 alone, or replace the table.",
                column.data_type
            )));
        }
        self.filled.push(&column.name);
        Some(column)
    }

    /// The column's markers that are missing values.
    fn markers(&mut self, found: &'a Found, data_type: &DataType) -> Vec<&'a Marker> {
        let (profile, reading) = (&found.profile, &self.options.reading);
        if !is_textual(data_type) {
            return profile.markers.iter().collect();
        }
        let are_codes = profile.values > 0 && profile.codes == profile.values;
        let is_open = |marker: &Marker| !marker.is_quoted && !reading.is_verbatim;
        let (missing, kept): (Vec<_>, Vec<_>) = profile.markers.iter().partition(|marker| {
            let text = marker.first.text.as_str();
            is_given(text, reading)
                || (text == ESCAPED_NULL && !marker.is_quoted)
                || (is_open(marker)
                    && is_missing_in_text(text, self.proven_markers.contains(&text), are_codes))
        });
        if let Some(Marker { first, .. }) =
            kept.iter().find(|marker| is_open(marker) && marker.first.text == "NA")
        {
            let note = first.remark(&found.name, "is kept as a code like the others.");
            self.notes.push(note.offer("Read it as missing", "null", "NA"));
        }
        missing
    }
}

/// A time without a zone would change its meaning with the server's.
fn in_zone(data_type: &DataType, name: &str) -> DataType {
    let zone = Some(name.to_owned());
    match *data_type {
        DataType::Nullable(ref inner) => DataType::Nullable(Box::new(in_zone(inner, name))),
        DataType::DateTime { zone: None } => DataType::DateTime { zone },
        DataType::DateTime64 { precision, zone: None } => DataType::DateTime64 { precision, zone },
        _ => data_type.clone(),
    }
}
