//! What a query gives back.

use std::time::Duration;

use tenon_core::{ResultColumn, Value};

/// A value for each column, the same on every account. Wide integers and decimals are strings.
pub type Row = Vec<Value>;

/// A whole result.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct ResultSet {
    /// Their names and types, as the server gave them.
    pub columns: Vec<ResultColumn>,
    /// In the order in which they came.
    pub rows: Vec<Row>,
    /// The totals and the statistics.
    pub summary: Summary,
}

/// The next thing that a running query reports.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// Comes once, before any rows.
    Columns(Vec<ResultColumn>),
    /// The rows that have arrived, and at least one.
    Rows(Vec<Row>),
    /// Whole rows as ClickHouse's TSV, only after [`Run::prefer_lines`](crate::Run::prefer_lines).
    #[doc(hidden)]
    Lines { text: String, count: u64 },
    /// Servers before 25.2 report none.
    Progress(Progress),
}

/// How much the server has read so far.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Rows read from tables, which are not the result's rows.
    pub read_rows: u64,
    /// Their size, uncompressed.
    pub read_bytes: u64,
    /// How many rows it expects to read, or 0 if it cannot tell.
    pub total_rows: u64,
}

/// What comes after the last row.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// How many rows the result has.
    pub rows: u64,
    /// The row of `WITH TOTALS`.
    pub totals: Option<Row>,
    /// Given where the setting `extremes` is on.
    pub extremes: Option<Extremes>,
    /// There would be at least this many rows without `LIMIT`.
    pub rows_before_limit: Option<u64>,
    /// What the query cost.
    pub statistics: Statistics,
}

/// The ends of each column of a result.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Extremes {
    /// Each column's least value.
    pub min: Row,
    /// Each column's greatest value.
    pub max: Row,
}

/// What a query cost.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// From sending the query to the end of its result.
    pub elapsed: Duration,
    /// Rows read from tables.
    pub rows_read: u64,
    /// Their size, uncompressed.
    pub bytes_read: u64,
}

/// The text of a cell of a system table, or nothing.
pub(crate) fn cell(row: &[Value], index: usize) -> &str {
    row.get(index).and_then(Value::as_str).unwrap_or_default()
}
