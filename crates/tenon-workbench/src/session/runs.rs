//! Running a query, and keeping its rows for the grid to page through.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use tenon_clickhouse::{Event, Run};
use tenon_core::{DataType, ResultColumn, Value};
use tokio::sync::Notify;

use super::{Session, lock};
use crate::api::{
    Document, Failure, FailureCode, GridColumn, ParameterValue, Progress, Result, Row, RunResult,
};
use crate::offsets::narrow;
use crate::words;

const MOST_ROWS: usize = 100_000;
const MOST_BYTES: usize = 128 << 20;
const MOST_RESULTS: usize = 16;

#[derive(Default)]
pub(super) struct Runs {
    stops: BTreeMap<u32, Arc<Notify>>,
    /// The oldest first.
    results: Vec<(u32, Vec<Row>)>,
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
        let work =
            async { collect(open.prepare(&document, &values).await?.run()?, on_progress).await };
        let outcome = self.until_cancelled(run_id, work).await;
        let (result, rows) = outcome.map_err(|failure| self.noted(&open, failure))?;
        let mut runs = lock(&self.runs);
        runs.results.retain(|(other, _)| *other != run_id);
        if runs.results.len() >= MOST_RESULTS {
            runs.results.remove(0);
        }
        runs.results.push((run_id, rows));
        Ok(result)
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
        let runs = lock(&self.runs);
        let (_, rows) = runs.results.iter().find(|(id, _)| *id == run_id).ok_or_else(|| {
            Failure::new(
                FailureCode::NotFound,
                "These rows are no longer kept. Run the query again.",
            )
        })?;
        Ok(rows.iter().skip(offset as usize).take(count as usize).cloned().collect())
    }

    pub fn close_result(&self, run_id: u32) -> Result<()> {
        lock(&self.runs).results.retain(|(id, _)| *id != run_id);
        Ok(())
    }
}

async fn collect(mut run: Run, on_progress: impl Fn(Progress)) -> Result<(RunResult, Vec<Row>)> {
    let started = Instant::now();
    let (mut columns, mut rows, mut bytes) = (Vec::new(), Vec::new(), 0);
    let (mut read, mut is_cut) = ((0, 0), false);
    while !is_cut && let Some(event) = run.next().await? {
        match event {
            Event::Columns(described) => columns = described,
            Event::Rows(batch) => {
                for values in batch {
                    is_cut = rows.len() >= MOST_ROWS || bytes >= MOST_BYTES;
                    if is_cut {
                        break;
                    }
                    let row = cells(&values, &columns);
                    bytes += row
                        .0
                        .iter()
                        .map(|cell| size_of_val(cell) + cell.as_ref().map_or(0, String::len))
                        .sum::<usize>();
                    rows.push(row);
                }
            }
            Event::Progress(progress) => {
                read = (progress.read_rows, progress.read_bytes);
                let percent =
                    progress.read_rows.saturating_mul(100).checked_div(progress.total_rows);
                on_progress(Progress {
                    text: reading(read),
                    percent: percent.map(|p| p.min(100) as u8),
                });
            }
            _ => {}
        }
    }
    let statistics = run.summary().statistics;
    let read = if is_cut { read } else { (statistics.rows_read, statistics.bytes_read) };
    let count = words::counted(rows.len() as u64, "row");
    let elapsed = match started.elapsed() {
        short if short.as_secs() == 0 => format!("{} ms", short.as_millis()),
        long => format!("{:.1} s", long.as_secs_f64()),
    };
    let grid = columns.iter().map(|column| GridColumn {
        name: column.name.clone(),
        data_type: column.data_type.to_string(),
        category: words::category(Some(&column.data_type)),
    });
    let result = RunResult {
        columns: grid.collect(),
        row_count: narrow(rows.len()),
        cut: is_cut.then(|| format!("The preview shows the first {count}; the result has more. Filter or group it to see the rest.")),
        totals: run.summary().totals.as_ref().map(|totals| cells(totals, &columns)),
        summary: format!("{}{count} · {elapsed} · {}", if is_cut { "first " } else { "" }, reading(read)),
    };
    Ok((result, rows))
}

fn reading((rows, bytes): (u64, u64)) -> String {
    let noun = if rows == 1 { "row" } else { "rows" };
    format!("read {} {noun}, {}", words::rounded(rows), words::bytes(bytes))
}

fn cells(values: &[Value], columns: &[ResultColumn]) -> Row {
    let cell = |(value, column): (&Value, &ResultColumn)| {
        let mut text = (!value.is_null()).then(|| value.to_text().into_owned())?;
        // With all of its digits, a decimal lines up with the one above it.
        if let DataType::Decimal { scale: scale @ 1.., .. } = column.data_type.inner() {
            let point = text.find('.').unwrap_or_else(|| {
                text.push('.');
                text.len() - 1
            });
            text.extend(std::iter::repeat_n(
                '0',
                (point + 1 + usize::from(*scale)).saturating_sub(text.len()),
            ));
        }
        Some(text)
    };
    Row(values.iter().zip(columns).map(cell).collect())
}
