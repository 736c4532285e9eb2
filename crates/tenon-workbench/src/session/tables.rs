//! Planning and applying changes to managed tables, and copying a server.

use std::collections::BTreeSet;

use tenon_project::schema::{Consent, Event, Plan, PlanOptions, Step};
use tenon_project::seed::{Progress, SeedOptions};

use super::browser::project_view;
use super::checkup::repair;
use super::{Open, Session, lock};
use crate::api::{
    ConnectionId, CopiedTable, CopyProgress, DiffLine, Failure, FailureCode, LineChange, LocalCopy,
    PlanChoices, PlannedStep, PlannedTable, ProjectChanged, Result, TablePlan,
};
use crate::offsets::narrow;
use crate::words;

impl Session {
    pub async fn plan_tables(
        &self,
        run_id: u32,
        choices: Option<PlanChoices>,
    ) -> Result<TablePlan> {
        let open = self.reloaded()?;
        let (database, project) = (open.connected()?, &open.project);
        let work = async {
            if let Some(stored) = project.plan().ok().filter(|_| choices.is_none())
                && let Ok(done) = database.plan_progress(project, &stored).await
                && done < stored.steps.len()
            {
                return open.show_plan(&stored, Some(done)).await;
            }
            let PlanChoices { ignore_ttl, declined } = choices.unwrap_or_default();
            let mut options = PlanOptions::default();
            (options.ignore_ttl, options.declined) = (ignore_ttl, declined);
            open.show_plan(&database.plan_tables(project, &options).await?, None).await
        };
        self.until_cancelled(run_id, work).await
    }

    pub async fn apply_plan(
        &self,
        id: String,
        allow_destructive: bool,
        on_step: impl Fn(u32) + Send + Sync,
    ) -> Result<ProjectChanged> {
        let plan: Plan = serde_json::from_str(&id).map_err(|_| {
            Failure::new(FailureCode::NotFound, "There is no such plan. Plan again.")
        })?;
        let open = self.reloaded()?;
        let database = open.connected()?;
        database.require_writes()?;
        open.project.save_plan(&plan)?;
        let consent = if allow_destructive { Consent::Destructive } else { Consent::Harmless };
        let report = |event| {
            if let Event::Finished(index) = event {
                on_step(narrow(index + 1));
            }
        };
        let applied = database.apply_plan(&open.project, &plan, consent, report).await;
        if applied.is_err() {
            // Some steps may have run.
            database.refresh().await.ok();
        }
        lock(&open.confirmed).clear();
        applied?;
        let notice = format!("Applied {}.", words::counted(plan.steps.len() as u64, "step"));
        Ok(ProjectChanged { project: project_view(&self.snapshot()?), notice, query: None })
    }

    pub async fn adopt_tables(&self, names: Vec<String>) -> Result<String> {
        let open = self.snapshot()?;
        Ok(match &open.connected()?.adopt_tables(&open.project, &names, None).await?[..] {
            [only] => format!("Wrote `{}`.", only.display()),
            all => format!("Wrote {} to `tables/`.", words::counted(all.len() as u64, "file")),
        })
    }

    pub async fn copy_server(
        &self,
        run_id: u32,
        limit: String,
        replace: bool,
        on_progress: impl Fn(CopyProgress) + Send + Sync,
    ) -> Result<LocalCopy> {
        let mut options = SeedOptions::default();
        options.replace = replace;
        options.limit = limit.replace([',', ' ', '_'], "").parse().map_err(|_| {
            Failure::new(FailureCode::InvalidValue, "The number of rows must be a whole number.")
        })?;
        let open = self.reloaded()?;
        let mut project = (*open.project).clone();
        let report =
            |Progress { activity, percent, .. }| on_progress(CopyProgress { activity, percent });
        let work = async { Ok(open.connected()?.seed(&mut project, &options, report).await?) };
        let seeded = self.until_cancelled(run_id, work).await;
        open.project.tidy_seed().await?;
        let seeded = seeded?;
        let rows = seeded.tables.iter().filter_map(|table| table.rows).sum::<usize>();
        let tables = seeded.tables.iter().map(|table| CopiedTable {
            name: table.name.clone(),
            kind: table.kind(),
            amount: table.amount(),
        });
        Ok(LocalCopy {
            project: self.reload_project()?,
            summary: format!(
                "Copied {} and {}. The connection `{}` leads to them.",
                words::counted(seeded.tables.len() as u64, "table"),
                words::counted(rows as u64, "row"),
                seeded.connection
            ),
            tables: tables.collect(),
            connection: ConnectionId::Saved { name: seeded.connection },
            notes: seeded.notes,
        })
    }
}

impl Open {
    /// `done` is given for the plan that `migrations/plan.json` holds.
    async fn show_plan(&self, plan: &Plan, done: Option<usize>) -> Result<TablePlan> {
        let (files, database) = (self.project.table_names()?.len(), &plan.database);
        let basis = match done {
            Some(0) => "This is the plan in `migrations/plan.json`.".to_owned(),
            Some(done) => format!("This plan was interrupted after step {done} of {}.", plan.steps.len()),
            None if files == 0 && plan.steps.is_empty() => {
                "The project manages no tables yet. Adopt some below, or write a CREATE statement in `tables/NAME.sql`.".to_owned()
            }
            None if plan.diffs.is_empty() && plan.steps.is_empty() => format!("`{database}` is as `tables/` describes it."),
            None => format!("This is how `{database}` would change, to match `tables/`."),
        };
        let numbered = || plan.steps.iter().zip(1..);
        let mut seen = BTreeSet::new();
        let names = plan.steps.iter().map(|step| &step.table).chain(plan.diffs.keys());
        let tables = names.filter(|name| seen.insert(*name)).map(|name| PlannedTable {
            name: name.clone(),
            diff: plan.diffs.get(name).map(|lines| diff(lines)).unwrap_or_default(),
            steps: numbered().filter(|(step, _)| step.table == *name).map(step).collect(),
        });
        let done = done.unwrap_or_default();
        Ok(TablePlan {
            id: serde_json::json!(plan).to_string(),
            basis,
            tables: tables.collect(),
            step_count: narrow(plan.steps.len()),
            done: narrow(done),
            is_destructive: plan.steps.iter().skip(done).any(|step| step.destructive.is_some()),
            is_due: !plan.steps.is_empty() || !plan.adopts.is_empty(),
            obstacles: plan.obstacles(&self.project.config().tables),
            notes: plan.warnings(),
            repairs: plan.steps.iter().flat_map(|step| &step.renames).filter_map(repair).collect(),
            external: self.connected()?.external_tables(&self.project).await?,
        })
    }
}

fn step((step, number): (&Step, u32)) -> PlannedStep {
    PlannedStep {
        number,
        summary: step.summary.clone(),
        sql: step.sql.join(";\n"),
        destructive: step.destructive.clone(),
        proposals: step.proposals.clone(),
        breaks: step.breaks.iter().map(ToString::to_string).collect(),
        notes: step.notes.clone(),
    }
}

/// Keeps the lines that change, and a few around them.
fn diff(lines: &[String]) -> Vec<DiffLine> {
    const CONTEXT: usize = 3;
    let line = |(index, line): (usize, &String)| {
        let near = &lines[index.saturating_sub(CONTEXT)..lines.len().min(index + CONTEXT + 1)];
        let (change, text) = match line.split_at_checked(1).unwrap_or_default() {
            ("+", text) => (LineChange::Added, text),
            ("-", text) => (LineChange::Removed, text),
            _ if near.iter().all(|line| line.starts_with(' ')) => (LineChange::Skipped, "⋯"),
            (_, text) => (LineChange::Same, text),
        };
        DiffLine { change, text: text.to_owned() }
    };
    let mut shown: Vec<_> = lines.iter().enumerate().map(line).collect();
    shown.dedup_by(|next, last| last.change == LineChange::Skipped && next == last);
    shown
}
