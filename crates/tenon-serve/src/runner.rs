//! Running a statement within the limits, and encoding its rows.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use bytes::Bytes;
use tenon_clickhouse::{Connection, Page, ResultSet, Run};
use tenon_core::{ResultColumn, Statement, Value};
use tenon_project::PagePlan;
use tenon_project::output::{Encoder, Format};
use tenon_project::serve::Limits;
use tokio::sync::{mpsc, watch};
use tokio::task::JoinHandle;

use crate::answer::{Answer, CacheStatus};
use crate::error::{Error, ErrorKind, Result};

/// How long a server that is stopping waits for what it has yet to send.
pub(crate) const LAST_WORDS: Duration = Duration::from_secs(2);

/// A connection, and a count of the queries that run on it. Clones share both.
#[derive(Clone)]
pub(crate) struct Runner {
    connection: Connection,
    running: Arc<AtomicU64>,
    /// Changes when every running query is to stop.
    interruptions: watch::Sender<()>,
}

pub(crate) struct Job {
    pub(crate) work: Work,
    pub(crate) query_id: String,
    pub(crate) limits: Limits,
    /// The result's columns, if they are known.
    pub(crate) columns: Option<Vec<ResultColumn>>,
}

pub(crate) enum Work {
    Whole(Statement),
    Page(Box<PagePlan>),
}

/// One of the places that `concurrency` allows.
struct Slot(Arc<AtomicU64>);

/// The pieces of a result, from a task that keeps to the time limit even if nobody reads them.
pub(crate) struct Chunks {
    first: Option<Bytes>,
    receiver: mpsc::Receiver<Bytes>,
    task: JoinHandle<Result<u64>>,
    /// The number of rows or the failure, once the task has ended.
    end: Option<Result<u64>>,
}

impl Work {
    pub(crate) fn statement(&self) -> &Statement {
        match self {
            Self::Whole(statement) => statement,
            Self::Page(plan) => plan.statement(),
        }
    }
}

impl Runner {
    pub(crate) fn new(connection: Connection) -> Self {
        Self { connection, running: Arc::default(), interruptions: watch::Sender::new(()) }
    }

    pub(crate) fn running(&self) -> u64 {
        self.running.load(Ordering::Relaxed)
    }

    /// Stops the queries that are running, and gives the database a moment to hear of it.
    pub(crate) async fn wind_down(&self) {
        self.interruptions.send_replace(());
        tokio::time::timeout(LAST_WORDS, self.idle()).await.ok();
    }

    /// Returns when no query is running.
    pub(crate) async fn idle(&self) {
        self.interruptions.closed().await;
    }

    /// A whole result in memory. Dropping the future stops the query.
    pub(crate) async fn collect(&self, job: Job, format: Format) -> Result<Answer> {
        let _slot = self.slot(&job.limits)?;
        let (mut run, limits) = (self.start(&job), job.limits);
        let body = self.within(limits.timeout_ms(), &mut run, async |run| match &job.work {
            Work::Whole(_) => encode_whole(run, format, &limits).await,
            Work::Page(plan) => encode_page(run, plan, &limits).await,
        });
        let (mut body, row_count) = body.await?;
        // The cache counts a body's length, so it must not hold more.
        body.shrink_to_fit();
        let (cache, fresh_for) = (CacheStatus::Bypass, Duration::ZERO);
        Ok(Answer { body: body.into(), row_count, cache, fresh_for })
    }

    /// Waits for the first rows, so that a query that fails at once is a plain error.
    pub(crate) async fn stream(&self, job: Job, format: Format) -> Result<Chunks> {
        let slot = self.slot(&job.limits)?;
        let (sender, receiver) = mpsc::channel(2);
        let runner = self.clone();
        let task = tokio::spawn(async move {
            let (_slot, mut run) = (slot, runner.start(&job));
            let limit = job.limits.stream_rows();
            let send = async |run: &mut Run| send_rows(run, format, limit, &sender).await;
            runner.within(job.limits.stream_timeout_ms(), &mut run, send).await
        });
        let mut chunks = Chunks { first: None, receiver, task, end: None };
        chunks.first = chunks.next().await?;
        Ok(chunks)
    }

    fn start(&self, job: &Job) -> Run {
        let run = self.connection.run(job.work.statement()).with_id(&job.query_id);
        job.columns.iter().cloned().fold(run, Run::with_columns)
    }

    fn slot(&self, limits: &Limits) -> Result<Slot> {
        let slot = Slot(self.running.clone());
        let limit = limits.concurrency();
        if self.running.fetch_add(1, Ordering::Relaxed) < limit {
            return Ok(slot);
        }
        let message = format!("The server is running its limit of {limit} queries. Try again.");
        Err(Error::new(ErrorKind::Overloaded, message).retry_in(Duration::from_secs(1)))
    }

    async fn within<T>(
        &self,
        milliseconds: u64,
        run: &mut Run,
        work: impl AsyncFnOnce(&mut Run) -> Result<T>,
    ) -> Result<T> {
        let (canceller, mut interruptions) = (run.canceller(), self.interruptions.subscribe());
        tokio::select! {
            done = tokio::time::timeout(Duration::from_millis(milliseconds), work(run)) => {
                done.unwrap_or_else(|_| {
                    let message = format!("The query was stopped at the limit of {milliseconds} ms. Narrow it.");
                    Err(Error::new(ErrorKind::Timeout, message))
                })
            }
            _ = interruptions.changed() => {
                // The process may end before a cancellation in the background is sent.
                canceller.cancel().await.ok();
                Err(Error::new(ErrorKind::Unavailable, "The server is stopping. Try again."))
            }
        }
    }
}

async fn encode_whole(run: &mut Run, format: Format, limits: &Limits) -> Result<(Vec<u8>, u64)> {
    let mut encoder = Encoder::new(format, run.columns().await?)?;
    let (mut body, mut count) = (Vec::new(), 0);
    while let Some(rows) = run.next_batch().await? {
        count += rows.len() as u64;
        require_rows(count, limits.rows())?;
        encoder.rows(&rows, &mut body)?;
        require_bytes(body.len(), limits)?;
    }
    encoder.finish(run.summary(), &mut body)?;
    require_bytes(body.len(), limits)?;
    Ok((body, count))
}

async fn encode_page(run: &mut Run, plan: &PagePlan, limits: &Limits) -> Result<(Vec<u8>, u64)> {
    // Empty cells take room too.
    const LEAST_AROUND_A_CELL: usize = r#""k":,"#.len();
    let (mut result, mut held) = (ResultSet::default(), 0);
    result.columns = run.columns().await?.to_vec();
    while let Some(rows) = run.next_batch().await? {
        // The last cell is the row's place in the order, and is not sent.
        let cells = rows.iter().flat_map(|row| row.iter().rev().skip(1));
        held += cells.map(|cell: &Value| cell.to_text().len() + LEAST_AROUND_A_CELL).sum::<usize>();
        require_bytes(held, limits)?;
        result.rows.extend(rows);
    }
    result.summary = run.summary().clone();
    let (Page { result, info, .. }, mut body) = (Page::new(plan, result), Vec::new());
    Encoder::new(Format::Json, &result.columns)?.with_page(&info).result(&result, &mut body)?;
    require_bytes(body.len(), limits)?;
    Ok((body, result.rows.len() as u64))
}

async fn send_rows(
    run: &mut Run,
    format: Format,
    limit: u64,
    sender: &mpsc::Sender<Bytes>,
) -> Result<u64> {
    // If nobody listens any more, this task is about to be aborted.
    let send = |piece: Vec<u8>| sender.send(piece.into());
    let (mut encoder, mut count) = (Encoder::new(format, run.columns().await?)?, 0);
    while let Some(rows) = run.next_batch().await? {
        count += rows.len() as u64;
        require_rows(count, limit)?;
        let mut piece = Vec::new();
        encoder.rows(&rows, &mut piece)?;
        send(piece).await.ok();
    }
    let mut piece = Vec::new();
    encoder.finish(run.summary(), &mut piece)?;
    send(piece).await.ok();
    Ok(count)
}

fn require_rows(count: u64, limit: u64) -> Result<()> {
    if count <= limit { Ok(()) } else { Err(too_large(limit, "rows")) }
}

fn require_bytes(count: usize, limits: &Limits) -> Result<()> {
    let limit = limits.answer_bytes();
    if count as u64 <= limit { Ok(()) } else { Err(too_large(limit, "bytes")) }
}

fn too_large(limit: u64, unit: &str) -> Error {
    let message =
        format!("The result has more than {limit} {unit}. Narrow it, or read it in smaller pages.");
    Error::new(ErrorKind::ResultTooLarge, message)
}

impl Chunks {
    pub(crate) async fn next(&mut self) -> Result<Option<Bytes>> {
        if let Some(first) = self.first.take() {
            return Ok(Some(first));
        }
        if let Some(piece) = self.receiver.recv().await {
            return Ok(Some(piece));
        }
        let end = match &self.end {
            Some(end) => end.clone(),
            None => (&mut self.task).await.unwrap_or_else(|panic| Err(Error::failed(panic))),
        };
        self.end.insert(end).clone().map(|_| None)
    }

    pub(crate) fn row_count(&self) -> u64 {
        if let Some(Ok(count)) = self.end { count } else { 0 }
    }
}

impl Drop for Chunks {
    fn drop(&mut self) {
        self.task.abort();
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Ordering::Relaxed);
    }
}
