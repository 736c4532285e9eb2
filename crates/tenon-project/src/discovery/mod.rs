//! Finding relationships in a database, and measuring whether they are true.
//!
//! ```no_run
//! # async fn example(project: &tenon_project::Project, database: &tenon_project::Database)
//! # -> tenon_project::Result<()> {
//! use tenon_project::discovery::Survey;
//!
//! let survey = Survey::of(database);
//! for suggestion in project.suggest_relationships(&survey, |_| {}).await?.found {
//!     let verification = survey.verify(suggestion.link()).await?;
//!     println!("{}: {}", suggestion.relationship.name, verification.sentences().join(" "));
//! }
//! # Ok(())
//! # }
//! ```

mod candidates;
mod evidence;
mod judge;
mod key;
mod measure;
mod names;
mod profile;
mod project;
mod suggest;
mod verification;
mod verify;

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tenon_clickhouse::{Canceller, Connection, Row};
use tenon_core::{Catalog, Statement, Value};

pub use self::evidence::{Confidence, Evidence};
pub use self::key::check;
pub use self::suggest::{Progress, Skipped, Suggestion, Suggestions};
pub use self::verification::{Side, Verdict, Verification};
use crate::database::Database;
use crate::error::{Error, ErrorKind, Result};

/// Bounded, read-only probes of one database. Dropping a call's future stops its probe.
#[derive(Debug)]
pub struct Survey {
    connection: Connection,
    catalog: Catalog,
    max_rows: Option<u64>,
    time_limit: Duration,
    probes: Mutex<Probes>,
}

#[derive(Debug, Default)]
struct Probes {
    unfinished: Vec<Canceller>,
    is_cancelled: bool,
}

impl Survey {
    pub fn of(database: &Database) -> Self {
        Self::new(database.connection(), &database.introspection().catalog)
    }

    pub fn new(connection: &Connection, catalog: &Catalog) -> Self {
        Self {
            connection: connection.clone(),
            catalog: catalog.clone(),
            max_rows: None,
            time_limit: Duration::from_secs(60),
            probes: Mutex::default(),
        }
    }

    /// How many rows a probe takes from a table: unless set, a million to suggest and ten million
    /// to verify.
    #[must_use]
    pub fn max_rows(self, rows: u64) -> Self {
        // The server adds to a limit, so it must stay clear of the largest number.
        Self { max_rows: Some(rows.clamp(1, u64::MAX / 4)), ..self }
    }

    /// How long a probe may take, a minute unless set. This is what bounds a view that has to
    /// read everything before its first row.
    #[must_use]
    pub fn time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit, ..self }
    }

    /// Fails every call, running or yet to come, and returns once the server has been told to stop.
    pub async fn cancel(&self) -> Result<()> {
        let unfinished = {
            let mut probes = self.probes();
            probes.is_cancelled = true;
            std::mem::take(&mut probes.unfinished)
        };
        for probe in unfinished {
            probe.cancel().await?;
        }
        Ok(())
    }

    /// The one row of a query of aggregates.
    async fn probe(&self, sql: String) -> Result<Row> {
        let run = self.connection.run(&Statement::new(sql));
        let canceller = run.canceller();
        let is_cancelled = {
            let mut probes = self.probes();
            probes.unfinished.push(canceller.clone());
            probes.is_cancelled
        };
        if is_cancelled {
            canceller.cancel().await?;
        }
        let outcome = tokio::time::timeout(self.time_limit, run.collect()).await;
        self.probes().unfinished.retain(|probe| probe.id() != canceller.id());
        let Ok(result) = outcome else {
            canceller.cancel().await?;
            let message = format!(
                "The probe was stopped after {:?}. Allow more time, or read fewer rows.",
                self.time_limit
            );
            return Err(Error::new(ErrorKind::TimedOut, message));
        };
        Ok(result?.rows.into_iter().next().unwrap_or_default())
    }

    fn probes(&self) -> MutexGuard<'_, Probes> {
        self.probes.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Whether a failure is about one table or relationship, so that the others can go on.
pub fn is_local(error: &Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::InvalidRelationship
            | ErrorKind::TimedOut
            | ErrorKind::Database(tenon_clickhouse::ErrorKind::Query)
    )
}

/// The numbers of a row in turn. An aggregate of no rows may be NULL, which counts as 0.
fn counts(row: &[Value]) -> impl FnMut() -> u64 {
    let mut cells = row.iter();
    move || cells.next().and_then(Value::parse).unwrap_or(0)
}

fn share(part: u64, whole: u64) -> f64 {
    if whole == 0 { 0.0 } else { part as f64 / whole as f64 }
}
