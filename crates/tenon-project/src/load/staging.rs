//! Rows go to a table of their own, which takes its place only once it is whole.

use std::ops::ControlFlow;

use tenon_clickhouse::Connection;
use tenon_core::{Statement, quote};
use tokio::sync::mpsc;

use super::leftovers::{Claim, drop_stale};
use super::plan::{Batch, Field, Plan};
use super::remark::Remark;
use super::target::Action;
use super::work::{Meter, Progress, in_background};
use crate::database::Database;
use crate::ddl::{Name, name_list};
use crate::error::{Error, ErrorKind, Result};
use crate::project::Project;

/// What an account's defaults must not change. A batch that repeats another is no duplicate.
const INSERT_SETTINGS: &str = "async_insert = 0, insert_deduplicate = 0";
const FORMAT_SETTINGS: &str = "date_time_input_format = 'basic', input_format_null_as_default = 1, \
    input_format_tsv_detect_header = 0, input_format_tsv_empty_as_default = 0, \
    input_format_allow_errors_num = 0, input_format_allow_errors_ratio = 0";

/// The most that a server gathers, so as to write it in one step.
const LARGEST_BLOCK_BYTES: usize = 1 << 30;

/// Every row of a file, on the server but not yet in its table.
#[must_use = "the rows are not in their table until it is published"]
pub struct Staged<'a> {
    plan: &'a Plan,
    database: &'a Database,
    claim: Claim,
}

impl Plan {
    /// Checks every row and sends it to a staging table. The table itself is not touched.
    ///
    /// To cancel, drop the future and call [`Database::clear_abandoned_loads`].
    pub async fn stage<'a>(
        &'a self,
        project: &Project,
        database: &'a Database,
        on_progress: impl Fn(Progress),
    ) -> Result<Staged<'a>> {
        database.require_writes()?;
        self.require_settled()?;
        drop_stale(database.connection(), &self.target.database).await;
        let staged = Staged { plan: self, database, claim: Claim::new(project, database)? };
        match staged.fill(on_progress).await {
            Ok(()) => Ok(staged),
            Err(error) => {
                staged.discard().await;
                Err(match error.kind() {
                    kind @ ErrorKind::Database(_) => {
                        Error::new(kind, format!("Nothing was loaded. {error}"))
                    }
                    _ => error,
                })
            }
        }
    }
}

impl Staged<'_> {
    /// Makes, extends or replaces the table. [`Database::refresh`] then brings it into the catalog.
    pub async fn publish(self) -> Result<()> {
        let moved = self.move_rows().await;
        self.discard().await;
        moved.map_err(|error| match error.kind() {
            ErrorKind::Database(tenon_clickhouse::ErrorKind::Interrupted) => {
                let message = "The connection was lost in the load's last step, so the rows may or may not be in the table. Count them before loading the file again.";
                Error::new(error.kind(), message)
            }
            _ => error,
        })
    }

    async fn fill(&self, on_progress: impl Fn(Progress)) -> Result<()> {
        self.connection().execute(&self.create_statement()).await?;
        let (sender, mut batches) = mpsc::channel(1);
        let converter = self.plan.converter.clone();
        let convert = move |meter: &Meter| {
            converter.convert(meter, &mut |batch| match sender.blocking_send(batch) {
                Ok(()) => ControlFlow::Continue(()),
                Err(_) => ControlFlow::Break(()),
            })
        };
        let converting = async {
            in_background(convert, on_progress).await.map_err(|remark| self.plan.refusal(remark))
        };
        let sending = async {
            while let Some(batch) = batches.recv().await {
                self.send(batch).await?;
            }
            Ok(())
        };
        tokio::try_join!(converting, sending)?;
        // A copy of the table may have an engine that merges rows as they come.
        if self.plan.target.adopts_parts { Ok(()) } else { self.require_every_row().await }
    }

    /// Behind a load balancer, the batches may have gone to different servers.
    async fn require_every_row(&self) -> Result<()> {
        let count = Statement::new(format!("SELECT count() FROM {}", self.staging()));
        let rows = self.connection().fetch(&count).await?.rows;
        let stored = rows.first().and_then(|row| row.first()?.parse::<u64>()).unwrap_or(0);
        if stored == self.plan.rows {
            return Ok(());
        }
        let message = format!(
            "The server has {stored} of its {} rows, so none is kept. Connect to one server, and \
             try again.",
            self.plan.rows
        );
        Err(self.plan.refusal(Remark::new(message)))
    }

    fn create_statement(&self) -> String {
        let staging = self.staging();
        if self.plan.target.adopts_parts {
            return format!("CREATE TABLE {staging} AS {}", self.table());
        }
        let column = |Field { name, conversion, .. }: &Field| {
            // A NULL here becomes the table's default when it is copied.
            let nullable = conversion.data_type.to_nullable().filter(|_| conversion.has_default);
            format!(
                "{} {}",
                quote::identifier(name),
                nullable.as_ref().unwrap_or(&conversion.data_type)
            )
        };
        let columns: Vec<_> = self.plan.converter.fields.iter().map(column).collect();
        format!(
            "CREATE TABLE {staging} ({}) ENGINE = MergeTree ORDER BY tuple()",
            columns.join(", ")
        )
    }

    async fn send(&self, Batch { bytes, places }: Batch) -> Result<()> {
        let (staging, names) = (self.staging(), self.names());
        let sql = format!(
            "INSERT INTO {staging} ({names}) SETTINGS {INSERT_SETTINGS}, {FORMAT_SETTINGS} FORMAT TabSeparated"
        );
        let Err(error) = self.connection().insert(&sql, [bytes]).await else { return Ok(()) };
        let report = error.to_string().replace(&self.claim.table, &self.plan.target.name);
        let located = report.split_once("at row ").and_then(|(before, rest)| {
            let after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
            let row: usize = rest[..rest.len() - after.len()].parse().ok()?;
            let place = *places.get(row.checked_sub(1)?)?;
            let cause = format!("{before}on {place}{after}");
            let message = format!("the server refuses the row: {}", cause.lines().next()?);
            Some(Remark::at(place, message).or_leave_out(place))
        });
        Err(located.map_or_else(|| error.into(), |remark| self.plan.refusal(remark)))
    }

    async fn move_rows(&self) -> Result<()> {
        /// The server cannot move parts between these tables, and has not begun to.
        const CANNOT_ATTACH: [u32; 3] = [36, 48, 344];
        let (staging, table, connection) = (self.staging(), self.table(), self.connection());
        let sql = match self.plan.action {
            Action::Create => format!("RENAME TABLE {staging} TO {table}"),
            Action::Replace => format!("EXCHANGE TABLES {staging} AND {table}"),
            Action::Append => {
                if self.plan.target.adopts_parts {
                    let attach = format!("ALTER TABLE {table} ATTACH PARTITION ALL FROM {staging}");
                    match connection.execute(&attach).await {
                        Err(error)
                            if error.code().is_some_and(|code| CANNOT_ATTACH.contains(&code)) => {}
                        attached => return Ok(attached?),
                    }
                }
                let (names, rows) = (self.names(), self.plan.rows + 1);
                format!(
                    "INSERT INTO {table} ({names}) SELECT {names} FROM {staging} SETTINGS \
                     {INSERT_SETTINGS}, insert_null_as_default = 1, max_threads = 1, \
                     min_insert_block_size_rows = {rows}, min_insert_block_size_bytes = {LARGEST_BLOCK_BYTES}"
                )
            }
        };
        Ok(connection.execute(&sql).await?)
    }

    async fn discard(self) {
        self.claim.clear(self.database.connection(), &self.plan.target.database).await;
    }

    fn connection(&self) -> &Connection {
        self.database.connection()
    }

    fn staging(&self) -> Name {
        Name::new(&self.plan.target.database, &self.claim.table)
    }

    fn table(&self) -> Name {
        Name::new(&self.plan.target.database, &self.plan.target.name)
    }

    fn names(&self) -> String {
        name_list(self.plan.converter.fields.iter().map(|field| field.name.as_str()))
    }
}
