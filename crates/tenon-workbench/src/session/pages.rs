//! Going through a result that is too long for the preview, a page at a time.

use tenon_project::{PageInfo, PageRequest};

use super::runs::{KeptRows, outcome};
use super::{Session, lock};
use crate::api::{Failure, FailureCode, PagePlace, PageTurn, Result, RunResult};
use crate::sheet::Sheet;
use crate::words;

const MOST_PAGE_ROWS: u64 = 10_000;

#[derive(Clone)]
pub(super) struct Position {
    info: PageInfo,
    size: u64,
    /// 0 for the first page, and -1 for the last.
    number: i64,
}

impl Session {
    /// Keeps the page under `page_id`, as a run's rows are kept under its id.
    pub async fn turn_page(&self, page_id: u32, run_id: u32, turn: PageTurn) -> Result<RunResult> {
        let (open, kept) = (self.snapshot()?, self.kept(run_id)?);
        let (from, size) = {
            let rows = lock(&kept.rows);
            // No more rows than the preview had room for.
            let size = rows.page.as_ref().map_or(rows.sheet.len() as u64, |page| page.size);
            (rows.page.clone(), size.clamp(1, MOST_PAGE_ROWS))
        };
        let (request, number) = match (turn, &from) {
            (PageTurn::First, _) => (PageRequest::first(size), 0),
            (PageTurn::Last, _) => (PageRequest::last(size), -1),
            (PageTurn::Next, Some(Position { info, number, .. }))
                if let Some(cursor) = info.end_cursor.as_ref().filter(|_| info.has_next) =>
            {
                (PageRequest::after(size, cursor), number + 1)
            }
            (PageTurn::Previous, Some(Position { info, number, .. }))
                if let Some(cursor) = info.start_cursor.as_ref().filter(|_| info.has_previous) =>
            {
                (PageRequest::before(size, cursor), number - 1)
            }
            _ => return Err(Failure::new(FailureCode::NotFound, "There is no page that way.")),
        };
        let prepared = &kept.prepared;
        let work = async {
            let page = prepared.database.page(&prepared.compiled, &prepared.inputs, &request).await;
            page.map_err(|error| prepared.blamed(error))
        };
        let page = self
            .until_cancelled(page_id, work)
            .await
            .map_err(|failure| self.noted(&open, failure))?;

        let sheet = Sheet::with_rows(page.result.columns, &page.result.rows);
        let position = Position { info: page.info, size, number };
        let result =
            RunResult { page: Some(position.place()), ..outcome(&sheet, &page.result.summary) };
        let rows = KeptRows { sheet, totals: None, is_whole: false, page: Some(position) };
        self.keep_rows(page_id, prepared.clone(), rows);
        Ok(result)
    }
}

impl Position {
    fn place(&self) -> PagePlace {
        let label = match self.number {
            -1 => "Last page".to_owned(),
            back @ ..0 => {
                format!("{} before the last", words::counted(back.unsigned_abs() - 1, "page"))
            }
            number => format!("Page {}", words::grouped(number.unsigned_abs() + 1)),
        };
        PagePlace {
            label,
            rows_before: u32::try_from(self.number * self.size as i64).ok(),
            has_previous: self.info.has_previous,
            has_next: self.info.has_next,
        }
    }
}
