//! How far a plan has got, and whether it may go on.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use tenon_core::json::{self, Version};

use super::files::file_digest;
use super::likeness::outline;
use super::plan::{Plan, State, Step};
use super::scratch::Scratch;
use super::watch;
use crate::database::Database;
use crate::ddl::{Create, read_stored};
use crate::error::{Error, ErrorKind, Result};
use crate::project::{Project, STATE_FOLDER};
use crate::records;
use crate::text::digest;

/// Written before and after each step.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Journal {
    version: Version,
    /// A digest of the plan.
    pub(super) plan: String,
    /// How many steps are known to have run.
    pub(super) done: usize,
    /// The tables after those steps.
    pub(super) state: State,
    /// The query id of the next step, once it may have been sent.
    pub(super) sent: Option<String>,
    /// What the table that is being rebuilt held when its rows were copied.
    pub(super) copied: Option<String>,
}

fn journal_path() -> PathBuf {
    Path::new(STATE_FOLDER).join("apply.json")
}

impl Project {
    pub(super) fn save_journal(&self, journal: &Journal) -> Result<()> {
        self.write_record(&journal_path(), journal)
    }
}

#[doc(hidden)]
impl Database {
    /// How many of a plan's steps have run. It fails if the plan is for another database, or if the
    /// files or the server have changed in any other way. It waits for a step that is running.
    pub async fn plan_progress(&self, project: &Project, plan: &Plan) -> Result<usize> {
        Ok(self.catch_up(project, plan, |_| {}).await?.done)
    }

    /// `on_wait` gets the index of a step that may still be running.
    pub(super) async fn catch_up(
        &self,
        project: &Project,
        plan: &Plan,
        on_wait: impl FnOnce(usize),
    ) -> Result<Journal> {
        self.check_origin(project, plan)?;
        let id = digest(&json::to_string(plan));
        let fresh = Journal { plan: id.clone(), state: plan.assumes.clone(), ..Journal::default() };
        let journal = records::read::<Journal>(
            project.root(),
            &journal_path(),
            "Delete it, and plan again.",
        )?;
        let mut journal = journal.filter(|journal| journal.plan == id).unwrap_or(fresh.clone());
        let unrecorded = journal.sent.take().zip(plan.steps.get(journal.done));
        if let Some((id, step)) = &unrecorded {
            on_wait(journal.done);
            watch::wait_for_query(self.connection(), id).await?;
            watch::wait_for_mutations(self.connection(), &plan.database, &step.table).await?;
        }
        let state = self.state(plan).await?;
        if state == journal.state {
            return Ok(journal);
        } else if state == plan.assumes {
            return Ok(fresh);
        }
        let mut changed = differences(&journal.state, &state);
        if let Some((_, step)) = unrecorded
            && self.shows(step, &state, &changed).await?
        {
            changed.retain(|table| !step.leaves.contains_key(table));
            journal.done += 1;
        }
        if !changed.is_empty() {
            return Err(drift(&changed, &journal, &state, plan));
        }
        Ok(Journal { state, ..journal })
    }

    fn check_origin(&self, project: &Project, plan: &Plan) -> Result<()> {
        let stale = |message| Err(Error::new(ErrorKind::StalePlan, message));
        let (server, database) = self.place();
        if (server, database) != (&plan.server, &plan.database) {
            return stale(format!(
                "The plan is for `{}` on {}, but this is `{database}` on {server}. Connect to that \
                 one, or plan again.",
                plan.database, plan.server
            ));
        }
        let files = project.table_files()?;
        let differs = |name: &&String| {
            files.get(*name).map(file_digest)
                != plan.files.get(*name).map(|file| file.digest.clone())
        };
        match files.keys().chain(plan.files.keys()).find(differs) {
            Some(name) => {
                stale(format!("tables/{name}.sql has changed since the plan was made. Plan again."))
            }
            None => Ok(()),
        }
    }

    /// The tables that a plan makes assumptions about, as they are now.
    pub(super) async fn state(&self, plan: &Plan) -> Result<State> {
        let mut stored = read_stored(self.connection(), &plan.database).await?;
        Ok(plan.assumes.keys().map(|name| (name.clone(), stored.remove(name))).collect())
    }

    /// Whether the tables of a step have `changed`, and into what it leaves.
    async fn shows(&self, step: &Step, state: &State, changed: &[String]) -> Result<bool> {
        if step.leaves.is_empty() || !step.leaves.keys().all(|table| changed.contains(table)) {
            return Ok(false);
        }
        let scratch = Scratch::start(self).await?;
        for (table, expected) in &step.leaves {
            let stored = state.get(table).into_iter().flatten().map(|each| each.sql.as_str());
            let formatted = scratch.local.format_all(stored).await?;
            let found = formatted.first().and_then(|sql| Create::parse(sql, self.place().1));
            if found.as_ref().map(outline) != *expected {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

pub(super) fn differences(expected: &State, found: &State) -> Vec<String> {
    let changed = expected.iter().filter(|(name, table)| found.get(*name) != Some(table));
    changed.map(|(name, _)| name.clone()).collect()
}

pub(super) fn drift(changed: &[String], journal: &Journal, found: &State, plan: &Plan) -> Error {
    let describe = |name: &String| {
        let is_there = |state: &State| state.get(name).is_some_and(Option::is_some);
        match (is_there(&journal.state), is_there(found)) {
            (false, _) => format!("`{name}` is new"),
            (_, false) => format!("`{name}` is gone"),
            _ => format!("`{name}` is different"),
        }
    };
    let message = format!(
        "The server has changed since the plan was made: {}. {} Plan again.",
        Vec::from_iter(changed.iter().map(describe)).join(", "),
        progress(journal.done, plan),
    );
    Error::new(ErrorKind::StalePlan, message)
}

pub(super) fn progress(done: usize, plan: &Plan) -> String {
    match done {
        0 => "No step has run.".to_owned(),
        1 => format!("Step 1 of {} has run.", plan.steps.len()),
        _ => format!("Steps 1 to {done} of {} have run.", plan.steps.len()),
    }
}
