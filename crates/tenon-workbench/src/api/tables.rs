//! Plans for the tables that a project manages, and local copies of a server.

use super::{ConnectionId, ProjectView, Repair, wire};

wire! {
    #[derive(Default)]
    pub struct PlanChoices {
        pub ignore_ttl: bool,
        /// The proposed renames that are not wanted.
        pub declined: Vec<String>,
    }

    pub struct TablePlan {
        /// What to send to `apply_plan`.
        pub id: String,
        /// What was compared with what, in a sentence.
        pub basis: String,
        pub tables: Vec<PlannedTable>,
        pub step_count: u32,
        /// How many steps an earlier attempt has run.
        pub done: u32,
        /// Whether a step that is yet to run needs consent.
        pub is_destructive: bool,
        /// Whether applying would do anything.
        pub is_due: bool,
        /// Why it cannot be applied.
        pub obstacles: Vec<String>,
        pub notes: Vec<String>,
        /// What makes the project follow its renames, once it is applied.
        pub repairs: Vec<Repair>,
        /// The tables that can be adopted.
        pub external: Vec<String>,
    }

    pub struct PlannedTable {
        pub name: String,
        pub diff: Vec<DiffLine>,
        pub steps: Vec<PlannedStep>,
    }

    pub struct DiffLine {
        pub change: LineChange,
        pub text: String,
    }

    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum LineChange {
        Same,
        Added,
        Removed,
        /// Stands for several that are the same.
        Skipped,
    }

    pub struct PlannedStep {
        /// Its place in the whole plan, from 1.
        pub number: u32,
        pub summary: String,
        pub sql: String,
        /// What it may lose.
        pub destructive: Option<String>,
        /// The renames in it that are guesses, as `PlanChoices` names them.
        pub proposals: Vec<String>,
        pub breaks: Vec<String>,
        pub notes: Vec<String>,
    }

    pub struct CopyProgress {
        pub activity: String,
        pub percent: u8,
    }

    pub struct LocalCopy {
        pub project: ProjectView,
        pub connection: ConnectionId,
        pub summary: String,
        pub tables: Vec<CopiedTable>,
        pub notes: Vec<String>,
    }

    pub struct CopiedTable {
        pub name: String,
        /// Such as "MergeTree, for Kafka".
        pub kind: String,
        /// Such as "all 12 rows".
        pub amount: String,
    }
}
