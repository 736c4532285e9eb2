//! Running a plan.

use tenon_clickhouse::Connection;
use tenon_core::Statement;

use super::files::{Home, Managed};
use super::journal::{Journal, differences, drift, progress};
use super::plan::{Action, File, Plan, Step};
use super::table::spare_name;
use super::watch;
use crate::database::Database;
use crate::ddl::{Name, refusal};
use crate::error::{Error, ErrorKind, Result};
use crate::project::Project;

/// Which steps the user has agreed to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Consent {
    Harmless,
    Destructive,
}

/// News of a step, by its index in [`Plan::steps`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// An earlier attempt sent it, and the server may still be at it.
    Awaited(usize),
    /// It ran in an earlier attempt.
    RanBefore(usize),
    Started(usize),
    Finished(usize),
}

#[doc(hidden)]
impl Database {
    /// Runs the steps that have not run yet, each to its end, mutations included.
    ///
    /// Nothing runs if the connection only reads, if [`Database::plan_progress`] fails, if the plan
    /// has [obstacles](Plan::obstacles), or if a step is destructive without consent.
    pub async fn apply_plan(
        &self,
        project: &Project,
        plan: &Plan,
        consent: Consent,
        mut report: impl FnMut(Event),
    ) -> Result<()> {
        self.require_writes()?;
        let _claim = project.claim("apply.lock", "A plan is being applied")?;
        let mut journal =
            self.catch_up(project, plan, |index| report(Event::Awaited(index))).await?;
        (0..journal.done).for_each(|index| report(Event::RanBefore(index)));
        check_consent(project, plan, journal.done, consent)?;

        let home = |file: &File| Home { cluster: file.cluster.clone() };
        let declared: Managed =
            plan.files.iter().map(|(name, file)| (name.clone(), home(file))).collect();
        project.update_managed(self, |managed| managed.extend(declared.clone()))?;
        while let Some(step) = plan.steps.get(journal.done) {
            let index = journal.done;
            report(Event::Started(index));
            if let Err(error) = self.run_step(project, plan, step, &mut journal).await {
                if error.kind() == ErrorKind::StalePlan {
                    return Err(error);
                }
                let report = error.to_string();
                // A failed mutation comes with the server's stack.
                let reason = report.split("\n\n0. ").next().unwrap_or_default().trim();
                let before =
                    if index == 0 { String::new() } else { progress(journal.done, plan) + " " };
                let message = format!(
                    "Step {} failed ({}): {reason}\n{before}Apply again to go on, or plan again.",
                    index + 1,
                    step.summary,
                );
                return Err(Error::new(error.kind(), message));
            }
            report(Event::Finished(index));
        }
        project.update_managed(self, |managed| *managed = declared)?;
        self.refresh().await
    }

    async fn run_step(
        &self,
        project: &Project,
        plan: &Plan,
        step: &Step,
        journal: &mut Journal,
    ) -> Result<()> {
        let connection = self.connection();
        if let Some(check) = &step.check
            && let Err(reason) = refusal(connection.fetch(&Statement::new(check)).await)?
        {
            let message = format!(
                "A value would not convert, so the column is untouched. {reason} Rows that \
                 DELETE has hidden count until ALTER TABLE … APPLY DELETED MASK."
            );
            return Err(Error::new(ErrorKind::NotAllowed, message));
        }
        self.guard_rebuild(project, plan, step, journal).await?;
        let id = format!("tenon-{}-{}", journal.plan, journal.done + 1);
        journal.sent = Some(id.clone());
        project.save_journal(journal)?;
        send(connection, step, &id).await?;
        watch::wait_for_mutations(connection, &plan.database, &step.table).await?;

        let mut state = self.state(plan).await?;
        let mut foreign = differences(&journal.state, &state);
        foreign.retain(|table| !step.leaves.contains_key(table));
        (journal.done, journal.sent) = (journal.done + 1, None);
        let stop = drift(&foreign, journal, &state, plan);
        // What others did meanwhile stays a difference, so that applying again is refused too.
        state.retain(|table, _| !foreign.contains(table));
        journal.state.extend(state);
        project.save_journal(journal)?;
        if foreign.is_empty() || journal.done == plan.steps.len() { Ok(()) } else { Err(stop) }
    }

    /// Keeps a rebuild from losing rows that are written while it runs.
    async fn guard_rebuild(
        &self,
        project: &Project,
        plan: &Plan,
        step: &Step,
        journal: &mut Journal,
    ) -> Result<()> {
        let (table, spare) = (&step.table, spare_name(&step.table));
        let original = match step.action {
            Action::Copy | Action::Swap => table,
            Action::Discard => &spare,
            _ => return Ok(()),
        };
        let contents =
            watch::contents(self.connection(), &Name::new(&plan.database, original)).await?;
        let message = match step.action {
            Action::Copy => {
                journal.copied = Some(contents);
                return Ok(());
            }
            _ if journal.copied == Some(contents) => return Ok(()),
            Action::Swap => {
                journal.done = journal.done.saturating_sub(1);
                project.save_journal(journal)?;
                format!("`{table}` was written to after its rows were copied. Stop its writers.")
            }
            _ => format!(
                "`{table}` was written to just before the swap, so the old table is kept as \
                 `{spare}`. Copy the missing rows from it; a new plan then drops it."
            ),
        };
        Err(Error::new(ErrorKind::Conflict, message))
    }
}

/// Runs a step's statements under one query id, so that no two attempts at it overlap.
async fn send(connection: &Connection, step: &Step, id: &str) -> tenon_clickhouse::Result<()> {
    const ID_IS_TAKEN: u32 = 216;
    // A cluster reports a host's failure after its first rows.
    let sender = connection.with_settings([("query_id", id), ("wait_end_of_query", "1")]);
    let mut rest = step.sql.iter();
    while let Some(sql) = rest.next() {
        match sender.execute(sql).await {
            // A server may answer one statement before it frees the id for the next. Only a copy
            // has two, and it starts by emptying its table, whatever else had the id.
            Err(error) if error.code() == Some(ID_IS_TAKEN) && step.action == Action::Copy => {
                tokio::time::sleep(watch::POLL_INTERVAL).await;
                rest = step.sql.iter();
            }
            outcome => outcome?,
        }
    }
    Ok(())
}

fn check_consent(project: &Project, plan: &Plan, done: usize, consent: Consent) -> Result<()> {
    if done == plan.steps.len() && plan.refusals.is_empty() {
        return Ok(());
    }
    let obstacles = plan.obstacles(&project.config().tables);
    if !obstacles.is_empty() {
        let message = format!("{} {}", obstacles.join("\n"), progress(done, plan));
        return Err(Error::new(ErrorKind::NotAllowed, message));
    }
    let steps = plan.steps.iter().zip(1..).skip(done).filter(|_| consent == Consent::Harmless);
    let risks: Vec<_> = steps
        .filter_map(|(step, number)| {
            Some(format!(
                "\n  {number}. {}: {}. {}",
                step.table,
                step.summary,
                step.destructive.as_ref()?
            ))
        })
        .collect();
    if risks.is_empty() {
        return Ok(());
    }
    let message =
        format!("The plan has destructive steps. {}{}", progress(done, plan), risks.concat());
    Err(Error::new(ErrorKind::Unconfirmed, message))
}
