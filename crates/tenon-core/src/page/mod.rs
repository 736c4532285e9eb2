//! Reading a result a page at a time, by cursors.
//!
//! A page is the rows that sort after or before a known row, so rows that come and go elsewhere
//! shift nothing. `tenon_clickhouse::Connection::pages` takes a [`PageRequest`].

mod cursor;
mod key;
mod query;

use serde::Serialize;

use self::cursor::{Cursor, Fingerprint, KeyTexts, Side};
use self::query::Sorted;
use crate::compile::Compiled;
use crate::diagnostic::{Code, Diagnostics};
use crate::limits::MAX_PAGE_SIZE;
use crate::statement::{ResultColumn, Statement};
use crate::syntax::print_select;
use crate::value::Value;

/// Which page to read.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct PageRequest {
    size: u64,
    towards: Side,
    cursor: Option<String>,
}

impl PageRequest {
    /// The first `size` rows.
    pub fn first(size: u64) -> Self {
        Self { size, towards: Side::End, cursor: None }
    }

    /// The last `size` rows, in the result's order.
    pub fn last(size: u64) -> Self {
        Self { size, towards: Side::Start, cursor: None }
    }

    /// The rows that follow a cursor's, usually a page's `end_cursor`.
    pub fn after(size: u64, cursor: impl Into<String>) -> Self {
        Self { cursor: Some(cursor.into()), ..Self::first(size) }
    }

    /// The rows that lead up to a cursor's, usually a page's `start_cursor`.
    pub fn before(size: u64, cursor: impl Into<String>) -> Self {
        Self { cursor: Some(cursor.into()), ..Self::last(size) }
    }

    /// The request that goes on in the same direction from this one's page, if rows are left.
    pub fn following(&self, page: &PageInfo) -> Option<Self> {
        let (has_more, cursor) = match self.towards {
            Side::End => (page.has_next, &page.end_cursor),
            Side::Start => (page.has_previous, &page.start_cursor),
        };
        has_more.then(|| Self { cursor: cursor.clone(), ..*self })
    }
}

/// Where a page lies in its result. An empty page has no cursors.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PageInfo {
    /// The first row's, for [`PageRequest::before`].
    pub start_cursor: Option<String>,
    /// The last row's, for [`PageRequest::after`].
    pub end_cursor: Option<String>,
    /// Whether rows follow. Always true of a page that was read before a cursor.
    pub has_next: bool,
    /// Whether rows come before. Always true of a page that was read after a cursor.
    pub has_previous: bool,
}

/// The statement that reads a page, and what is needed to make sense of its result.
#[derive(Debug, Clone)]
#[doc(hidden)]
pub struct PagePlan {
    statement: Statement,
    size: usize,
    towards: Side,
    from: Option<Cursor>,
    fingerprint: Fingerprint,
}

impl Compiled {
    /// Whether [`Compiled::page`] takes this query, whose result has these columns.
    #[doc(hidden)]
    pub fn can_page(&self, columns: &[ResultColumn]) -> bool {
        self.refuse_errors().is_ok()
            && query::with_sort_outputs(self.tree().clone()).is_ok_and(|extended| {
                extended.has_comparable_keys(columns, &self.facts().sort_types)
            })
    }

    /// The statement to `DESCRIBE` for [`Compiled::page`], or why this query has no pages.
    #[doc(hidden)]
    pub fn page_question(&self) -> Result<Statement, Diagnostics> {
        self.refuse_errors()?;
        let select = query::with_sort_outputs(self.tree().clone())?.select;
        Ok(self.params().describable(&select, print_select(&select).sql))
    }

    /// Plans the reading of a page. `described` is the answer to [`Compiled::page_question`].
    #[doc(hidden)]
    pub fn page(
        &self,
        inputs: &[(String, Value)],
        described: &[ResultColumn],
        request: &PageRequest,
    ) -> Result<PagePlan, Diagnostics> {
        if !(1..=MAX_PAGE_SIZE).contains(&request.size) {
            let message = format!("A page holds 1 to {MAX_PAGE_SIZE} rows, not {}.", request.size);
            return Err(Diagnostics::one(Code::InvalidValue, message));
        }
        let (select, mut params) = self.bound_tree(inputs)?;
        let sorted = Sorted::new(select.into_owned(), described)?;
        let fingerprint = Fingerprint::of(&sorted.identity(), &params);
        let from = request.cursor.as_deref().map(|text| Cursor::read(text, fingerprint));
        let from = from.transpose()?;
        let select = sorted.page(from.as_ref(), request.towards, request.size + 1, &mut params)?;
        Ok(PagePlan {
            statement: Statement { sql: print_select(&select).sql, params },
            size: request.size as usize,
            towards: request.towards,
            from,
            fingerprint,
        })
    }
}

impl PagePlan {
    /// It gives a column and a row more than the page has, and may give the rows backwards.
    pub fn statement(&self) -> &Statement {
        &self.statement
    }

    /// Turns the result of [`PagePlan::statement`] into the page.
    pub fn finish(&self, columns: &mut Vec<ResultColumn>, rows: &mut Vec<Vec<Value>>) -> PageInfo {
        columns.pop();
        let mut keys: Vec<_> = rows.iter_mut().map(|row| key_texts(row.pop())).collect();
        let beyond = keys.drain(self.size.min(keys.len())..).next();
        rows.truncate(self.size);
        let ends = cursor::ends(self.from.as_ref(), &keys, beyond.as_ref(), self.towards);
        let (mut near, mut far) = ends.map(|[near, far]| (near, far)).unzip();
        let (mut has_behind, mut has_ahead) = (self.from.is_some(), beyond.is_some());
        if self.towards == Side::Start {
            rows.reverse();
            std::mem::swap(&mut near, &mut far);
            std::mem::swap(&mut has_behind, &mut has_ahead);
        }
        let write = |cursor: Cursor| cursor.write(self.fingerprint);
        PageInfo {
            start_cursor: near.map(write),
            end_cursor: far.map(write),
            has_next: has_ahead,
            has_previous: has_behind,
        }
    }
}

fn key_texts(cell: Option<Value>) -> KeyTexts {
    let texts = cell.as_ref().and_then(Value::as_array).unwrap_or_default();
    texts.iter().map(|text| text.as_str().map(str::to_owned)).collect()
}
