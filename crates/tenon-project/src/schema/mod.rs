//! Bringing a database in line with the `CREATE` statements in `tables/`, by a plan that is
//! reviewed first.
//!
//! ```no_run
//! # async fn example(project: tenon_project::Project, database: tenon_project::Database)
//! # -> tenon_project::Result<()> {
//! use tenon_project::schema::{Consent, PlanOptions};
//!
//! let plan = database.plan_tables(&project, &PlanOptions::default()).await?;
//! project.save_plan(&plan)?;
//! database.apply_plan(&project, &plan, Consent::Harmless, |_| {}).await?;
//! # Ok(())
//! # }
//! ```

mod adopt;
mod alter;
mod apply;
mod files;
mod impact;
mod journal;
mod likeness;
mod plan;
mod planner;
mod renames;
mod scratch;
mod steps;
mod table;
mod view;
mod watch;
mod widening;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use self::apply::{Consent, Event};
pub use self::plan::{Action, Broken, Plan, Step, Subject};
use crate::config::is_default;
use crate::repair::Rename;

/// How the tables in `tables/` are managed.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TablesConfig {
    /// The tables on which no destructive step may run, whatever the flags. `*` is every table.
    #[serde(skip_serializing_if = "is_default")]
    pub protect: Vec<String>,
    /// Leaves the TTLs of tables that exist as the server has them.
    #[serde(skip_serializing_if = "is_default")]
    pub ignore_ttl: bool,
}

#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct PlanOptions {
    /// Also when `tenon.json` does not ask for it.
    pub ignore_ttl: bool,
    /// Renames to make whether or not they would be proposed.
    pub renames: Vec<Rename>,
    /// What is not to be proposed for renaming, as [`Step::proposals`] names it. `*` is everything.
    pub declined: Vec<String>,
}

impl TablesConfig {
    fn protects(&self, table: &str) -> bool {
        self.protect.iter().any(|name| name == table || name == "*")
    }
}
