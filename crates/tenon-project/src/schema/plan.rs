//! The format of `migrations/plan.json`.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};
use tenon_core::json::Version;

use super::TablesConfig;
use crate::config::is_default;
use crate::ddl::Stored;
use crate::repair::Rename;

/// Tables by name, with `None` for one that is not there.
pub(super) type State = BTreeMap<String, Option<Stored>>;

/// The steps from what one database held to what `tables/` said.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Plan {
    pub version: Version,
    /// The server's URL, or `embedded`.
    pub server: String,
    pub database: String,
    pub steps: Vec<Step>,
    /// Changes that have no steps, and why. A plan with any cannot be applied.
    #[serde(default, skip_serializing_if = "is_default")]
    pub refusals: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub notes: Vec<String>,
    /// The tables that are on the server already, and that applying makes managed.
    #[serde(default, skip_serializing_if = "is_default")]
    pub adopts: Vec<String>,
    /// The lines of each changed table's statement, each after a `-`, a `+` or a space.
    #[serde(default, skip_serializing_if = "is_default")]
    pub diffs: BTreeMap<String, Vec<String>>,
    pub(super) files: BTreeMap<String, File>,
    pub(super) assumes: State,
}

/// A file of `tables/`, as it was planned from.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct File {
    pub(super) digest: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) cluster: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Step {
    /// By the name that it has after the plan.
    pub table: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub column: Option<String>,
    pub action: Action,
    pub summary: String,
    pub sql: Vec<String>,
    /// What it may lose.
    #[serde(default, skip_serializing_if = "is_default")]
    pub destructive: Option<String>,
    /// What [`Project::repair`](crate::Project::repair) needs to follow it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub renames: Vec<Rename>,
    /// The old names, as `table` or `table.column`, of those renames that are guesses.
    #[serde(default, skip_serializing_if = "is_default")]
    pub proposals: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub breaks: Vec<Broken>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub notes: Vec<String>,
    /// Whether an `ALTER` takes a name or a type away from those who read the table.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) reshapes: bool,
    /// A query that fails if the step would fail halfway.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) check: Option<String>,
    /// A digest of each table that it changes, as it leaves it. This tells whether it has run.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) leaves: BTreeMap<String, Option<String>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Action {
    Create,
    Rename,
    Alter,
    Replace,
    Drop,
    /// Fills the table that a rebuild has made.
    Copy,
    /// Puts it in the old one's place.
    Swap,
    /// Drops the old one.
    Discard,
}

/// Something that works now, and would not after a step.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Broken {
    pub kind: Subject,
    pub name: String,
    pub reason: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Subject {
    Query,
    Relationship,
    /// One that the project does not manage.
    View,
}

impl Plan {
    /// Its notes, and what it adopts, in words.
    pub fn warnings(&self) -> Vec<String> {
        let adopted =
            |table| format!("`{table}` is on the server already. Applying makes it managed.");
        self.adopts.iter().map(adopted).chain(self.notes.iter().cloned()).collect()
    }

    /// Why it cannot be applied even with consent: its refusals, and steps on protected tables.
    pub fn obstacles(&self, config: &TablesConfig) -> Vec<String> {
        let is_protected = |table: &str| {
            let was_protected = |rename: &Rename| match rename {
                Rename::Table { old, new } => new == table && config.protects(old),
                _ => false,
            };
            let mut renames = self.steps.iter().flat_map(|step| &step.renames);
            config.protects(table) || renames.any(was_protected)
        };
        let steps = self.steps.iter().zip(1..);
        let barred =
            steps.filter(|(step, _)| step.destructive.is_some() && is_protected(&step.table));
        let explain = |(Step { table, summary, .. }, number): (&Step, usize)| {
            format!(
                "`{table}` is protected, and step {number} is destructive ({summary}). Change \
                 tables/ back, or take it out of `tables.protect` in tenon.json."
            )
        };
        self.refusals.iter().cloned().chain(barred.map(explain)).collect()
    }
}

impl Step {
    pub(super) fn new(table: &str, action: Action, summary: String, sql: String) -> Self {
        Self {
            table: table.to_owned(),
            column: None,
            action,
            summary,
            sql: vec![sql],
            destructive: None,
            renames: Vec::new(),
            proposals: Vec::new(),
            breaks: Vec::new(),
            notes: Vec::new(),
            reshapes: false,
            check: None,
            leaves: BTreeMap::new(),
        }
    }
}

impl fmt::Display for Broken {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = match self.kind {
            Subject::Query => "query",
            Subject::Relationship => "relationship",
            Subject::View => "external view",
        };
        write!(f, "Breaks the {kind} `{}`: {}", self.name, self.reason)
    }
}
