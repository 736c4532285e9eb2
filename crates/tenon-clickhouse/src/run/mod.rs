//! A query in flight.

mod cancel;
mod cells;
mod lines;
mod response;

use std::collections::VecDeque;
use std::fmt;
use std::time::{Duration, Instant};

use clickhouse::query::BytesCursor;
use tenon_core::{ResultColumn, Statement};

pub use self::cancel::Canceller;
use self::cells::Cells;
use self::lines::Lines;
use self::response::Response;
use crate::connection::Connection;
use crate::error::{Error, ErrorKind, Result};
use crate::result::{Event, ResultSet, Row, Summary};

/// A result that is read as it arrives. Dropping it before the end stops the query on the server.
///
/// The rows are the whole result only once a call has returned `Ok(None)`: a query can fail after
/// its first rows.
///
/// ```
/// # use tenon_clickhouse::Connection;
/// # use tenon_core::Statement;
/// # #[tokio::main]
/// # async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// # tenon_clickhouse::embedded::host_if_asked();
/// # tenon_clickhouse::embedded::install(|_| {})?;
/// # let folder = tempfile::tempdir()?;
/// # let connection = Connection::embedded(&folder).await?;
/// let mut run = connection.run(&Statement::new("SELECT * FROM numbers(2500)")).with_id("report-7");
/// let mut sizes = Vec::new();
/// while let Some(rows) = run.next_batch_of(1000).await? {
///     sizes.push(rows.len());
/// }
/// assert_eq!(sizes, [1000, 1000, 500]);
/// assert_eq!(run.summary().statistics.rows_read, 2500);
/// # Ok(()) }
/// ```
pub struct Run {
    connection: Connection,
    statement: Statement,
    is_lookup: bool,
    described: Option<Vec<ResultColumn>>,
    /// When it was first waited for.
    started: Option<Instant>,
    canceller: Canceller,
    /// Set if the rows are to come as text.
    lines: Option<Lines>,
    state: State,
    events: VecDeque<Event>,
    /// Taken from `events` and not yet handed out.
    rows: VecDeque<Row>,
    columns: Option<Vec<ResultColumn>>,
    summary: Summary,
}

enum State {
    Unsent,
    Reading(Box<Reading>),
    Finished,
    Failed(Error),
}

struct Reading {
    body: BytesCursor,
    response: Response,
    sent: Instant,
}

impl Run {
    pub(crate) fn new(connection: Connection, statement: Statement) -> Self {
        Self {
            canceller: Canceller::new(connection.transport.clone()),
            connection,
            statement,
            is_lookup: false,
            described: None,
            started: None,
            state: State::Unsent,
            lines: None,
            events: VecDeque::new(),
            rows: VecDeque::new(),
            columns: None,
            summary: Summary::default(),
        }
    }

    pub(crate) fn lookup(connection: Connection, statement: Statement) -> Self {
        let mut run = Self::new(connection, statement);
        run.is_lookup = true;
        run
    }

    /// Sets the `query_id` that the server's logs show, in place of a random one. It has no effect
    /// once the query is sent.
    #[must_use]
    pub fn with_id(self, id: impl Into<String>) -> Self {
        self.canceller.set_id(id.into());
        self
    }

    /// Says what [`Connection::describe`] gave for the statement. A `readonly=1` account would
    /// otherwise describe it again before each run.
    #[must_use]
    #[doc(hidden)]
    pub fn with_columns(mut self, columns: Vec<ResultColumn>) -> Self {
        self.described = Some(columns);
        self
    }

    /// The `query_id` under which the server knows the query.
    pub fn id(&self) -> String {
        self.canceller.id()
    }

    /// A handle that stops this query from another task.
    pub fn canceller(&self) -> Canceller {
        self.canceller.clone()
    }

    /// Complete once the result has ended.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// The next event, or `None` at the end of a complete result. Safe to use in `select!`.
    pub async fn next(&mut self) -> Result<Option<Event>> {
        if !self.rows.is_empty() {
            return Ok(Some(Event::Rows(self.rows.drain(..).collect())));
        }
        self.receive().await
    }

    /// Waits until the server has said what the columns are.
    pub async fn columns(&mut self) -> Result<&[ResultColumn]> {
        while self.columns.is_none() && self.receive().await?.is_some() {}
        Ok(self.columns.as_deref().unwrap_or_default())
    }

    /// The next row, or `None` at the end of a complete result.
    pub async fn next_row(&mut self) -> Result<Option<Row>> {
        self.buffer(1).await?;
        Ok(self.rows.pop_front())
    }

    /// The rows that have arrived, and at least one.
    pub async fn next_batch(&mut self) -> Result<Option<Vec<Row>>> {
        self.buffer(1).await?;
        Ok(self.take(usize::MAX))
    }

    /// Exactly `size` rows, or fewer at the end.
    pub async fn next_batch_of(&mut self, size: usize) -> Result<Option<Vec<Row>>> {
        self.buffer(size.max(1)).await?;
        Ok(self.take(size.max(1)))
    }

    /// Reads all the rows that are left.
    pub async fn collect(mut self) -> Result<ResultSet> {
        let rows = self.next_batch_of(usize::MAX).await?.unwrap_or_default();
        let columns = self.columns.take().unwrap_or_default();
        Ok(ResultSet { columns, rows, summary: std::mem::take(&mut self.summary) })
    }

    fn take(&mut self, most: usize) -> Option<Vec<Row>> {
        let count = self.rows.len().min(most);
        (count > 0).then(|| self.rows.drain(..count).collect())
    }

    async fn buffer(&mut self, count: usize) -> Result<()> {
        while self.rows.len() < count
            && let Some(event) = self.receive().await?
        {
            if let Event::Rows(rows) = event {
                self.rows.extend(rows);
            }
        }
        Ok(())
    }

    async fn receive(&mut self) -> Result<Option<Event>> {
        loop {
            if let Some(event) = self.events.pop_front() {
                if let Event::Columns(columns) = &event {
                    self.columns = Some(columns.clone());
                }
                return Ok(Some(event));
            }
            match &self.state {
                State::Finished => return Ok(None),
                State::Failed(error) => return Err(error.clone()),
                State::Unsent | State::Reading(_) => {}
            }
            let canceller = self.canceller();
            let transport = self.connection.transport.clone();
            let started = *self.started.get_or_insert_with(Instant::now);
            let advanced = tokio::select! {
                biased;
                () = canceller.requested() => Err(Error::cancelled()),
                error = transport.time_out(started) => Err(error),
                advanced = self.advance() => advanced,
            };
            if let Err(error) = advanced {
                // Only an error with a code is the server's word that the query is over.
                if error.code().is_some() || error.kind() == ErrorKind::Unreachable {
                    self.canceller.mark_ended();
                }
                let is_late = error.kind() == ErrorKind::TimedOut;
                self.state = State::Failed(error);
                if is_late && !self.is_lookup {
                    // A program may end on this error, before a request in the background is sent.
                    let cancelling = tokio::spawn(async move { canceller.cancel().await });
                    tokio::time::timeout(Duration::from_secs(2), cancelling).await.ok();
                }
            }
        }
    }

    async fn advance(&mut self) -> Result<()> {
        let State::Reading(reading) = &mut self.state else { return self.send().await };
        match reading.body.next().await {
            Ok(Some(bytes)) => reading.response.feed(&bytes, &mut self.events),
            Ok(None) => {
                self.summary = reading.response.finish()?;
                self.summary.statistics.elapsed = reading.sent.elapsed();
                self.canceller.mark_ended();
                self.state = State::Finished;
                Ok(())
            }
            Err(error) => Err(reading.response.failure(self.connection.transport.explain(error))),
        }
    }

    async fn send(&mut self) -> Result<()> {
        let Connection { transport, account } = &self.connection;
        let cells = match &self.described {
            _ if self.is_lookup || self.lines.is_some() || account.json_keeps_nan => Cells::JSON,
            Some(columns) => Cells::of(columns),
            None => Box::pin(Cells::choose(&self.connection, &self.statement)).await?,
        };
        let has_progress = account.reports_progress && !self.is_lookup;
        let sql = cells.sql(&self.statement.sql);
        let response = Response::new(has_progress, cells, &account.info.time_zone)
            .with_lines(self.lines.clone());
        let mut query = transport.client().await?.query_raw(&sql);
        for &(name, value) in &account.settings {
            query = query.with_setting(name, value);
        }
        // `Query::param` would encode the text a second time.
        for (name, text) in &self.statement.params {
            query = query.with_setting(format!("param_{name}"), text);
        }
        let query = query.with_setting("query_id", self.canceller.mark_sent()?);
        let body = query.fetch_bytes(response.format()).map_err(|e| transport.explain(e))?;
        self.state = State::Reading(Box::new(Reading { body, response, sent: Instant::now() }));
        Ok(())
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        if !self.is_lookup {
            self.canceller.cancel_in_background();
        }
    }
}

impl fmt::Debug for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Run").field("id", &self.id()).finish_non_exhaustive()
    }
}
