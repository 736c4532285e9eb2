//! Past runs, a file each under `.tenon/history/`, so that two windows never write the same one.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::prepared::{Prepared, digest};
use super::stored::{self, Stored};
use super::{Open, Session, failures};
use crate::api::{Document, Failure, FailureCode, ParameterValue, PastRun, Result, RunResult, Tab};
use crate::model::parts;
use crate::words;

const FOLDER: &str = "history";
const MOST_ENTRIES: usize = 500;
const MOST_BYTES: u64 = 32 << 20;
const MOST_LISTED: usize = 100;
const SHOWN_SQL: usize = 300;

#[derive(Serialize, Deserialize)]
struct Entry {
    at: String,
    connection: String,
    document: Document,
    values: Vec<ParameterValue>,
    sql: String,
    /// Every parameter in words, with the values of filters, which the SQL does not hold.
    parameters: String,
    outcome: String,
    failed: bool,
}

impl Entry {
    /// A query is usually run first and saved afterwards, and is then looked for by that name.
    fn named(mut self, saved: &HashMap<String, &String>) -> Self {
        if self.document.name.is_none() {
            self.document.name = saved.get(&self.document.text).map(|name| (*name).clone());
        }
        self
    }
}

impl Session {
    /// The latest runs that hold every word of `search`, the latest first.
    pub fn history(&self, search: String) -> Result<Vec<PastRun>> {
        let search = search.to_lowercase();
        let open = self.snapshot()?;
        let (files, saved) = (files(&open.history_folder()), open.saved_names());
        let found = files.iter().filter_map(|(file, _)| {
            let entry = read(file)?.named(&saved);
            let Entry { document, connection, sql, parameters, outcome, .. } = &entry;
            let name = document.name.as_deref().unwrap_or_default();
            let text = format!("{name} {connection} {sql} {parameters} {outcome}").to_lowercase();
            let id = file.file_stem()?.to_str()?.to_owned();
            search.split_whitespace().all(|word| text.contains(word)).then(|| listed(id, entry))
        });
        Ok(found.take(MOST_LISTED).collect())
    }

    /// The run as a tab. It has its name only if the saved query is still the same, so that saving
    /// cannot put an old version over a newer one.
    pub fn restore_run(&self, id: String) -> Result<Tab> {
        let open = self.snapshot()?;
        let files = files(&open.history_folder());
        let file = files.iter().find(|(file, _)| file.file_stem().is_some_and(|stem| *stem == *id));
        let Entry { mut document, values, .. } =
            file.and_then(|(file, _)| Some(read(file)?.named(&open.saved_names()))).ok_or_else(
                || Failure::new(FailureCode::NotFound, "That run is no longer in the history."),
            )?;
        let saved = document.name.as_ref().and_then(|name| open.project.queries().get(name));
        let saved_text = saved.map(|saved| saved.to_json()).filter(|text| *text == document.text);
        document.name.take_if(|_| saved_text.is_none());
        Ok(Tab { document, saved_text, values, typed: None, title: None })
    }

    pub fn clear_history(&self) -> Result<()> {
        let folder = self.snapshot()?.history_folder();
        match fs::remove_dir_all(&folder) {
            Err(error) if error.kind() != ErrorKind::NotFound => {
                Err(failures::io("remove", &folder, &error))
            }
            _ => Ok(()),
        }
    }
}

impl Open {
    /// The history is a convenience, so a failure to write it does not fail the run.
    pub(super) fn remember_run(
        &self,
        prepared: &Prepared,
        outcome: &Result<RunResult>,
    ) -> Option<()> {
        let entry = Entry {
            at: Timestamp::now().to_string(),
            connection: prepared.database.label().to_owned(),
            document: prepared.document.clone(),
            values: prepared.values.clone(),
            sql: prepared.compiled.sql().to_owned(),
            parameters: parameters(prepared),
            outcome: outcome
                .as_ref()
                .map_or_else(ToString::to_string, |result| result.summary.clone()),
            failed: outcome.is_err(),
        };
        // A run of the same query with the same values takes the place of the last.
        let Document { name, focus, .. } = &entry.document;
        let key = format!("-{}.json", digest(&(&prepared.fingerprint, name, focus, &entry.values)));
        self.project.make_state_folder().ok()?;
        let folder = self.history_folder();
        fs::create_dir_all(&folder).ok()?;
        let (older, text) = (files(&folder), stored::to_bytes(&entry).ok()?);
        let file = folder.join(format!("{:020}{key}", Timestamp::now().as_microsecond()));
        // Not atomic, since waiting for the disk would hold up every result.
        fs::write(&file, &text).inspect_err(|_| drop(fs::remove_file(&file))).ok()?;
        let (mut count, mut bytes) = (1, text.len() as u64);
        for (file, size) in older {
            let is_replaced = file.to_string_lossy().ends_with(&key);
            if !is_replaced {
                (count, bytes) = (count + 1, bytes + size);
            }
            let is_due = is_replaced || count > MOST_ENTRIES || bytes > MOST_BYTES;
            if is_due && !matches!(stored::read::<Entry>(&file), Ok(Stored::Newer)) {
                fs::remove_file(file).ok();
            }
        }
        Some(())
    }

    /// The names of the saved queries, by their text.
    fn saved_names(&self) -> HashMap<String, &String> {
        self.project.queries().iter().map(|(name, saved)| (saved.to_json(), name)).collect()
    }

    fn history_folder(&self) -> PathBuf {
        self.project.state_folder().join(FOLDER)
    }
}

fn parameters(prepared: &Prepared) -> String {
    let mut definition = prepared.definition.clone();
    let described = prepared.compiled.parameters().iter().filter_map(|parameter| {
        let given = prepared.inputs.iter().find(|(name, _)| *name == parameter.name);
        let value = given.map(|(_, value)| value).or(parameter.value.as_ref());
        let value = words::value(value.filter(|value| !value.is_null())?);
        if parameter.is_input {
            return Some(format!("{} = {value}", parameter.name));
        }
        // The compiler's name for a filter's value is not one that the analyst has chosen.
        Some(match parts::comparison_at(&mut definition, &parameter.path) {
            Some(comparison) => format!("{}: {value}", words::shortened(&comparison.expr)),
            None => value,
        })
    });
    described.collect::<Vec<_>>().join(" · ")
}

/// Each with its size, the latest first.
fn files(folder: &Path) -> Vec<(PathBuf, u64)> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut files: Vec<_> =
        entries.filter_map(|entry| Some((entry.path(), entry.metadata().ok()?.len()))).collect();
    files.sort_by_cached_key(|(file, _)| Reverse(file.file_name().map(ToOwned::to_owned)));
    files
}

/// `None` for a file that a crash cut short, or that a newer version wrote.
fn read(file: &Path) -> Option<Entry> {
    match stored::read(file) {
        Ok(Stored::Read(entry)) => Some(entry),
        _ => None,
    }
}

fn listed(id: String, entry: Entry) -> PastRun {
    let sql = entry.sql.split_whitespace().flat_map(|word| word.chars().chain([' ']));
    PastRun {
        id,
        name: entry.document.name,
        at: entry.at,
        connection: entry.connection,
        sql: sql.take(SHOWN_SQL).collect(),
        values: entry.parameters,
        outcome: entry.outcome,
        failed: entry.failed,
    }
}
