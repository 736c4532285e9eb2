//! Running a query, and keeping its rows for the grid to scroll through.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use tenon_clickhouse::{Event, Summary};
use tokio::sync::Notify;
use tokio::time::{MissedTickBehavior, interval_at};

use super::pages::Position;
use super::prepared::Prepared;
use super::{Open, Session, lock};
use crate::api::{
    Document, Extremes, Failure, FailureCode, ParameterValue, Progress, Result, Row, RunResult,
};
use crate::offsets::narrow;
use crate::sheet::Sheet;
use crate::view::findings;
use crate::words;

const MOST_RESULTS: usize = 16;
const PROGRESS_EVERY: Duration = Duration::from_millis(100);

#[derive(Default)]
pub(super) struct Runs {
    stops: BTreeMap<u32, Arc<Notify>>,
    /// The oldest first.
    results: Vec<(u32, Arc<Kept>)>,
}

/// A result, and what was asked to get it.
pub(super) struct Kept {
    pub(super) prepared: Arc<Prepared>,
    pub(super) rows: Mutex<KeptRows>,
}

#[derive(Default)]
pub(super) struct KeptRows {
    pub(super) sheet: Sheet,
    pub(super) totals: Option<Row>,
    /// Whether the sheet holds every row of the result.
    pub(super) is_whole: bool,
    pub(super) page: Option<Position>,
}

impl Drop for Runs {
    fn drop(&mut self) {
        self.stops.values().for_each(|stop| stop.notify_one());
    }
}

impl Session {
    pub async fn run(
        &self,
        run_id: u32,
        document: Document,
        values: Vec<ParameterValue>,
        on_progress: impl Fn(Progress),
    ) -> Result<RunResult> {
        let open = self.snapshot()?;
        let mut sent = None;
        let work = async {
            let prepared = Arc::new(open.prepare(&document, &values).await?);
            prepared.statement()?;
            sent = Some(prepared.clone());
            let kept = self.keep_rows(run_id, prepared, KeptRows::default());
            stream(&open, &kept, on_progress).await
        };
        let outcome = self.until_cancelled(run_id, work).await;
        match outcome {
            Ok(_) => self.note_answer(&open),
            Err(_) => self.close_result(run_id)?,
        }
        if let Some(prepared) = sent {
            open.remember_run(&prepared, &outcome);
        }
        outcome.map_err(|failure| self.noted(&open, failure))
    }

    /// Drops `work` when its id is cancelled, which stops its queries on the server.
    pub(super) async fn until_cancelled<T>(
        &self,
        id: u32,
        work: impl Future<Output = Result<T>>,
    ) -> Result<T> {
        let stop = lock(&self.runs).stops.entry(id).or_default().clone();
        let outcome = tokio::select! {
            biased;
            () = stop.notified() => Err(Failure::new(FailureCode::Cancelled, "The query was cancelled.")),
            outcome = work => outcome,
        };
        lock(&self.runs).stops.remove(&id);
        outcome
    }

    /// Also works on a run whose command has not started yet.
    pub fn cancel(&self, run_id: u32) -> Result<()> {
        lock(&self.runs).stops.entry(run_id).or_default().notify_one();
        Ok(())
    }

    pub fn result_rows(&self, run_id: u32, offset: u32, count: u32) -> Result<Vec<Row>> {
        let kept = self.kept(run_id)?;
        let sheet = &lock(&kept.rows).sheet;
        Ok((offset as usize..sheet.len()).take(count as usize).map(|row| sheet.row(row)).collect())
    }

    pub fn close_result(&self, run_id: u32) -> Result<()> {
        lock(&self.runs).results.retain(|(id, _)| *id != run_id);
        Ok(())
    }

    pub(super) fn keep_rows(
        &self,
        run_id: u32,
        prepared: Arc<Prepared>,
        rows: KeptRows,
    ) -> Arc<Kept> {
        let kept = Arc::new(Kept { prepared, rows: Mutex::new(rows) });
        let results = &mut lock(&self.runs).results;
        results.retain(|(other, _)| *other != run_id);
        if results.len() >= MOST_RESULTS {
            results.remove(0);
        }
        results.push((run_id, kept.clone()));
        kept
    }

    pub(super) fn kept(&self, run_id: u32) -> Result<Arc<Kept>> {
        let runs = lock(&self.runs);
        let found = runs.results.iter().find(|(id, _)| *id == run_id);
        found.map(|(_, kept)| kept.clone()).ok_or_else(|| {
            let message = "These rows are no longer kept. Run the query again.";
            Failure::new(FailureCode::NotFound, message)
        })
    }
}

/// Reads rows into `kept` up to the preview's cap. Dropping the run then stops the query.
async fn stream(open: &Open, kept: &Kept, on_progress: impl Fn(Progress)) -> Result<RunResult> {
    let (prepared, started) = (&kept.prepared, Instant::now());
    let mut run = prepared.run()?;
    let mut ticks = interval_at((started + PROGRESS_EVERY).into(), PROGRESS_EVERY);
    ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
    let (mut read, mut is_cut) = (tenon_clickhouse::Progress::default(), false);
    while !is_cut {
        let event = tokio::select! {
            biased;
            _ = ticks.tick() => {
                let progress = progress(read, &lock(&kept.rows).sheet);
                on_progress(progress);
                continue;
            }
            event = run.next() => event.map_err(|error| prepared.blamed(error))?,
        };
        let sheet = &mut lock(&kept.rows).sheet;
        match event {
            None => break,
            Some(Event::Columns(columns)) => *sheet = Sheet::new(columns),
            Some(Event::Progress(progress)) => read = progress,
            Some(Event::Rows(batch)) => {
                for row in batch {
                    is_cut = sheet.is_full();
                    if is_cut {
                        break;
                    }
                    sheet.push(&row);
                }
            }
            Some(_) => {}
        }
    }
    let mut summary = run.summary().clone();
    if is_cut {
        (summary.statistics.rows_read, summary.statistics.bytes_read) =
            (read.read_rows, read.read_bytes);
    }
    summary.statistics.elapsed = started.elapsed();
    let rows = &mut *lock(&kept.rows);
    let mut result = outcome(&rows.sheet, &summary);
    (rows.totals, rows.is_whole) = (result.totals.clone(), !is_cut);
    if is_cut {
        let count = words::counted(rows.sheet.len() as u64, "row");
        result.cut = Some(format!("The preview stops at {count}; the result has more."));
        result.summary.insert_str(0, "first ");
    }
    open.analyse(&prepared.document, |analysis| {
        // The server also counts for a limit inside a subquery, and may stop counting at the limit.
        let is_limited = analysis.query.limit.is_some() && !is_cut;
        result.before_limit = match summary.rows_before_limit.filter(|_| is_limited) {
            Some(count) if count > summary.rows => {
                Some(format!("At least {} before the limit.", words::counted(count, "row")))
            }
            Some(count) if count == summary.rows && prepared.limit(analysis) == Some(count) => {
                Some("The limit may have left rows out.".to_owned())
            }
            _ => None,
        };
        result.notes = findings::unmatched_rows(analysis, &rows.sheet);
        Ok(result)
    })
}

pub(super) fn outcome(sheet: &Sheet, summary: &Summary) -> RunResult {
    let statistics = summary.statistics;
    let elapsed = match statistics.elapsed {
        short if short.as_secs() == 0 => format!("{} ms", short.as_millis()),
        long => format!("{:.1} s", long.as_secs_f64()),
    };
    let count = words::counted(sheet.len() as u64, "row");
    let extremes = summary.extremes.as_ref().map(|ends| {
        let pairs = ends.min.iter().cloned().zip(ends.max.iter().cloned());
        extremes(sheet, pairs.collect())
    });
    RunResult {
        columns: sheet.grid_columns(),
        row_count: narrow(sheet.len()),
        cut: None,
        totals: summary.totals.as_ref().map(|totals| sheet.texts(totals)),
        summary: format!(
            "{count} · {elapsed} · {}",
            reading(statistics.rows_read, statistics.bytes_read)
        ),
        before_limit: None,
        extremes,
        page: None,
        notes: Vec::new(),
    }
}

pub(super) fn extremes(
    sheet: &Sheet,
    ends: Vec<(tenon_core::Value, tenon_core::Value)>,
) -> Extremes {
    let (min, max): (Vec<_>, Vec<_>) = ends.into_iter().unzip();
    Extremes { min: sheet.texts(&min), max: sheet.texts(&max) }
}

fn progress(read: tenon_clickhouse::Progress, sheet: &Sheet) -> Progress {
    let percent = read.read_rows.saturating_mul(100).checked_div(read.total_rows);
    Progress {
        text: reading(read.read_rows, read.read_bytes),
        percent: percent.map(|percent| percent.min(100) as u8),
        columns: sheet.grid_columns(),
        row_count: narrow(sheet.len()),
    }
}

fn reading(rows: u64, bytes: u64) -> String {
    let noun = if rows == 1 { "row" } else { "rows" };
    format!("read {} {noun}, {}", words::rounded(rows), words::bytes(bytes))
}
