//! Keeping a project in step with its database, and taking in other projects' queries.

use tenon_project::{Problem, Rename};

use super::browser::project_view;
use super::home::expand_home;
use super::library_edits::clash_rule;
use super::{Session, lock};
use crate::api::{Checkup, Failure, FailureCode, Finding, OnClash, ProjectChanged, Repair, Result};
use crate::words;

impl Session {
    pub async fn check_project(&self) -> Result<Checkup> {
        let open = self.reloaded()?;
        let has_snapshot = open.project.snapshot().is_ok();
        let (mut problems, basis) = if has_snapshot && open.database.is_none() {
            (
                open.project.check_offline()?,
                "Checked against the snapshot, since there is no connection.",
            )
        } else {
            let database = open.connected()?;
            database.refresh().await?;
            lock(&open.confirmed).clear();
            let basis = match has_snapshot {
                true => "Checked against the database, and compared with the snapshot.",
                false => {
                    "Checked against the database. With a snapshot, later checks also tell what changed and repair renames."
                }
            };
            (database.check(&open.project).await?, basis)
        };
        problems.sort_by_key(|problem| !problem.is_error());
        Ok(Checkup {
            repairs: Rename::all_in(&problems).iter().filter_map(repair).collect(),
            findings: problems.into_iter().map(finding).collect(),
            basis: basis.to_owned(),
        })
    }

    pub fn repair_project(&self, ids: Vec<String>) -> Result<ProjectChanged> {
        let renames: std::result::Result<Vec<Rename>, _> =
            ids.iter().map(|id| serde_json::from_str(id)).collect();
        let renames = renames.map_err(|_| {
            Failure::new(FailureCode::NotFound, "There is no such repair. Check again.")
        })?;
        let before = self.snapshot()?;
        let mut files = 0;
        let open = self.update(|project| {
            let change = project.repair(&renames, before.database.as_ref())?;
            files = change.paths().count();
            lock(&before.undo).last_repair = Some(change);
            Ok(())
        })?;
        let notice = format!("Repaired {}.", words::counted(files as u64, "file"));
        Ok(ProjectChanged { project: project_view(&open), notice, query: None })
    }

    pub fn undo_repair(&self) -> Result<ProjectChanged> {
        let change = lock(&self.snapshot()?.undo).last_repair.clone();
        let change = change.ok_or_else(|| {
            Failure::new(FailureCode::NotFound, "There is no repair to take back.")
        })?;
        let open = self.update(|project| Ok(project.undo(&change).map(drop)?))?;
        lock(&open.undo).last_repair = None;
        Ok(ProjectChanged {
            project: project_view(&open),
            notice: "Took the repair back.".to_owned(),
            query: None,
        })
    }

    pub async fn pull_snapshot(&self) -> Result<ProjectChanged> {
        let open = self.reloaded()?;
        let database = open.connected()?;
        database.refresh().await?;
        let pulled = database.pull(&mut (*open.project).clone()).await?;
        let tables = words::counted(pulled.tables as u64, "table");
        let notice = match pulled.is_first {
            true => format!("Wrote a snapshot of {tables} to `schema/`."),
            false => format!(
                "Updated the snapshot: {}.",
                words::counted(pulled.changes.len() as u64, "change")
            ),
        };
        Ok(ProjectChanged { project: self.reload_project()?, notice, query: None })
    }

    pub fn import_bundle(&self, path: String, on_clash: Option<OnClash>) -> Result<ProjectChanged> {
        let mut query = None;
        let open = self.update(|project| {
            let import = project
                .import_bundle(project.root().join(expand_home(&path)), clash_rule(on_clash))?;
            query = import.queries.first().map(|main| main.final_name().to_owned());
            Ok(())
        })?;
        let notice =
            format!("Imported `{}` with what it needs.", query.as_deref().unwrap_or_default());
        Ok(ProjectChanged { project: project_view(&open), notice, query })
    }
}

fn finding(problem: Problem) -> Finding {
    let named = problem.query.clone().or(problem.relationship);
    Finding {
        severity: problem.severity.into(),
        subject: named.unwrap_or_else(|| problem.file.display().to_string()),
        query: problem.query,
        message: problem.message,
    }
}

pub(super) fn repair(rename: &Rename) -> Option<Repair> {
    let label = match rename {
        Rename::Table { old, new } => format!("`{old}` is now `{new}`"),
        Rename::Column { table, old, new } => format!("`{table}.{old}` is now `{new}`"),
        _ => return None,
    };
    Some(Repair { label, id: serde_json::to_string(rename).ok()? })
}
