//! The first pass over a file: its columns, and what all their values have in common.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::sync::Arc;

use tenon_core::DataType;

use super::file::DataFile;
use super::options::{Options, Reading};
use super::profile::Profile;
use super::read::{Record, SAMPLE_BYTES, Source};
use super::remark::{Checked, Remark};
use super::work::{Meter, Progress, in_background};
use crate::error::Result;

const SAMPLE_ROWS: usize = 50;

/// What a whole file holds. It can be planned again and again without reading the file.
#[derive(Clone)]
pub struct Survey(pub(super) Arc<Findings>);

pub(super) struct Findings {
    pub(super) file: DataFile,
    pub(super) reading: Reading,
    pub(super) source: Source,
    pub(super) columns: Vec<Found>,
    pub(super) rows: u64,
    pub(super) sample: Vec<Record>,
    pub(super) notes: Vec<Remark>,
}

pub(super) struct Found {
    /// Its place among a record's cells.
    pub(super) index: usize,
    /// Not empty, and unique.
    pub(super) name: String,
    /// The type that the file gives it.
    pub(super) declared: Option<DataType>,
    pub(super) profile: Profile,
}

impl DataFile {
    /// Reads the whole file. Dropping the future stops the reading.
    ///
    /// If the file is refused, [`Error::remark`](crate::Error::remark) has the options that would
    /// settle it.
    pub async fn survey(
        &self,
        options: &Options,
        on_progress: impl Fn(Progress),
    ) -> Result<Survey> {
        let (file, reading) = (self.clone(), options.reading.clone());
        let findings = in_background(move |meter| survey(file, reading, meter), on_progress).await;
        findings.map(|findings| Survey(Arc::new(findings))).map_err(|remark| self.refusal(remark))
    }
}

impl Survey {
    /// Whether a new survey of `file` with these options would find the same.
    pub fn is_current(&self, file: &DataFile, options: &Options) -> bool {
        self.0.file.is_same(file) && self.0.reading == options.reading
    }

    /// How the file was read, such as "CSV with semicolons in UTF-16LE".
    pub fn description(&self) -> String {
        self.0.source.describe()
    }

    /// Whether it is CSV or TSV, which have a delimiter.
    pub fn is_delimited(&self) -> bool {
        self.0.source.delimiter().is_some()
    }

    /// A workbook's sheets, and the one that was read.
    pub fn sheets(&self) -> Option<(&[String], &str)> {
        self.0.source.sheets()
    }
}

fn survey(file: DataFile, reading: Reading, meter: &Meter) -> Checked<Findings> {
    let mut notes = Vec::new();
    let source = Source::inspect(&file, &reading, meter, &mut notes)?;
    let declared = source.declared_types();
    let (mut profiles, mut sample, mut rows) = (Vec::new(), Vec::new(), 0);
    let mut sampled_bytes = 0;
    let outline = source.read(&reading, meter, &mut |record| {
        if profiles.len() < record.cells.len() {
            profiles.resize_with(record.cells.len(), Profile::default);
        }
        for (index, (profile, cell)) in profiles.iter_mut().zip(&record.cells).enumerate() {
            if declared.get(index).is_none_or(DataType::is_text) {
                profile.observe(cell, record.place, &reading);
            }
        }
        rows += 1;
        if sample.len() < SAMPLE_ROWS && sampled_bytes < SAMPLE_BYTES {
            sampled_bytes += record.text_bytes();
            sample.push(record);
        }
        Ok(ControlFlow::Continue(()))
    })?;
    notes.extend(outline.notes);
    profiles.resize_with(profiles.len().max(outline.names.len()), Profile::default);

    let found = profiles.into_iter().enumerate().map(|(index, profile)| Found {
        index,
        name: outline.names.get(index).map_or_else(String::new, |name| tidy_name(name)),
        declared: declared.get(index).cloned(),
        profile,
    });
    let is_there = |Found { name, declared, profile, .. }: &Found| {
        !name.is_empty() || declared.is_some() || profile.values > 0 || !profile.markers.is_empty()
    };
    let mut columns: Vec<_> = found.filter(is_there).collect();
    if columns.is_empty() {
        return Err(Remark::new("It has no columns and no rows."));
    }
    name_uniquely(&mut columns, &mut notes);
    Ok(Findings { file, reading, source, columns, rows, sample, notes })
}

/// A header may be wrapped over lines.
fn tidy_name(name: &str) -> String {
    let words = name.split(|c: char| c.is_whitespace() || c.is_control() || c == '\u{feff}');
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

fn name_uniquely(columns: &mut [Found], notes: &mut Vec<Remark>) {
    let mut taken: HashSet<_> = columns.iter().map(|column| column.name.clone()).collect();
    let mut seen = HashSet::new();
    for (place, column) in (1..).zip(columns) {
        let (stem, first) = match column.name.as_str() {
            "" => ("column", place),
            name if seen.insert(name.to_owned()) => continue,
            name => (name, 2),
        };
        let mut names = (first..).map(|number: usize| format!("{stem}_{number}"));
        let name = names.find(|name| taken.insert(name.clone())).unwrap_or_default();
        if !column.name.is_empty() {
            let message = format!("The header repeats `{stem}`, so column {place} is `{name}`.");
            notes.push(Remark::new(message));
        }
        column.name = name;
    }
}
