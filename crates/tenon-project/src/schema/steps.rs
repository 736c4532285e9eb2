//! The steps that make, rename and drop whole tables.

use tenon_core::quote::identifier;

use super::alter::Alter;
use super::likeness::outline;
use super::plan::{Action, Step};
use super::renames::Renamed;
use super::scratch::Declared;
use crate::ddl::{Clause, Create, Kind, Name};

/// What it takes to bring one table in line.
#[derive(Default)]
pub(super) struct Steps {
    /// Before any table changes.
    pub(super) early: Vec<Step>,
    pub(super) main: Vec<Step>,
    /// After every view has stopped reading what these drop.
    pub(super) late: Vec<Step>,
    pub(super) refusal: Option<String>,
}

/// A table, and the cluster that its statements go to.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub(super) name: &'a Name,
    pub(super) cluster: Option<&'a str>,
}

impl Steps {
    pub(super) fn of(main: Vec<Step>) -> Self {
        Self { main, ..Self::default() }
    }
}

impl Declared {
    pub(super) fn place(&self) -> Place<'_> {
        Place { name: &self.written.name, cluster: self.written.get(Clause::Cluster) }
    }

    pub(super) fn create(&self) -> Step {
        self.step(Action::Create, "Create", "CREATE")
    }

    pub(super) fn replace(&self) -> Step {
        self.step(Action::Replace, "Replace", "CREATE OR REPLACE")
    }

    fn step(&self, action: Action, word: &str, verb: &str) -> Step {
        let Create { kind, name, .. } = &self.written;
        let summary = format!("{word} the {} `{}`", kind.noun(), name.table);
        Step::new(&name.table, action, summary, self.written.sql(verb, name))
            .leaving(&name.table, Some(&self.normal))
    }
}

impl Place<'_> {
    fn on_cluster(self) -> String {
        self.cluster.map(|cluster| format!(" ON CLUSTER {cluster}")).unwrap_or_default()
    }

    pub(super) fn drop(self, current: &Create) -> Step {
        let (name, noun) = (self.name, current.kind.noun());
        // Without SYNC, a replica's path in Keeper stays taken for minutes.
        let sql = format!("DROP {} {name}{} SYNC", current.kind.keyword(), self.on_cluster());
        let loss = match current.owns_rows() {
            true => format!("The rows of `{}` are lost.", name.table),
            false => format!("The definition of `{}` is lost.", name.table),
        };
        let step =
            Step::new(&name.table, Action::Drop, format!("Drop the {noun} `{}`", name.table), sql);
        Step { destructive: Some(loss), ..step.leaving(&name.table, None) }
    }

    /// With `is_needed`, something that the plan changes later still names the old table.
    pub(super) fn rename(self, current: &Create, renamed: &Renamed, is_needed: bool) -> Step {
        let Renamed { old, new, .. } = renamed;
        let keyword = if current.kind == Kind::Dictionary { "DICTIONARY" } else { "TABLE" };
        let mut sql =
            format!("RENAME {keyword} {} TO {}{}", current.name, self.name, self.on_cluster());
        if is_needed {
            sql += " SETTINGS check_table_dependencies = 0";
        }
        let summary = format!("Rename the {} `{old}` to `{new}`", current.kind.noun());
        let mut step = Step::new(new, Action::Rename, summary, sql);
        renamed.record(None, &mut step);
        step.leaving(old, None).leaving(new, Some(current))
    }

    /// `result` is the table as the command leaves it.
    pub(super) fn alter(self, alter: Alter, result: &Create) -> Vec<Step> {
        let (name, table) = (self.name, &self.name.table);
        let step = |command: &str, summary: String| {
            let sql = format!("ALTER TABLE {name}{} {command}", self.on_cluster());
            Step::new(table, Action::Alter, summary, sql)
        };
        // A mutation converts the rows that DELETE has only hidden, too.
        let check = alter.conversion.zip(alter.column.as_deref()).map(|(value, column)| {
            format!(
                "SELECT sum(byteSize({value})) FROM {name} WHERE isNotNull({}) \
                 SETTINGS apply_deleted_mask = 0",
                identifier(column)
            )
        });
        let first = step(&alter.command, alter.summary).leaving(table, Some(result));
        let Alter { column, destructive, reshapes, .. } = alter;
        let first = Step { column, destructive, reshapes, check, ..first };
        let second = alter.follow_up.map(|(command, summary)| step(&command, summary));
        [first].into_iter().chain(second).collect()
    }
}

impl Step {
    pub(super) fn leaving(mut self, table: &str, result: Option<&Create>) -> Self {
        self.leaves.insert(table.to_owned(), result.map(outline));
        self
    }
}
