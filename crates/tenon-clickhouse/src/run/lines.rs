//! A result as the server's own TSV, for writers that have no need to decode it.

use std::collections::VecDeque;

use tenon_core::{DataType, ResultColumn, Statement};

use super::{Run, State};
use crate::connection::subquery;
use crate::error::Result;
use crate::result::Event;

/// A row whose text shows every setting that changes how scalars are written.
const PROBE: &str = "SELECT true, false, NULL, toDecimal32(1.5, 2), toFloat64(1), \
    toDateTime64('2000-01-02 03:04:05', 3, 'UTC')";
const USUAL_ANSWER: &str = "true\tfalse\t\\N\t1.5\t1\t2000-01-02 03:04:05.000\n";

/// Gathers whole lines from the pieces of a body.
#[derive(Clone, Default)]
pub(super) struct Lines {
    /// Whether each ends with an empty field that is not the query's.
    is_padded: bool,
    partial: Vec<u8>,
}

impl Run {
    /// Asks for [`Event::Lines`] in place of [`Event::Rows`], and says whether they will come. They
    /// do only where each field has the text that its value would, and an error is sure to be seen.
    ///
    /// Call it first, and then read with [`Run::next`]. There is no progress and no statistics.
    #[doc(hidden)]
    pub async fn prefer_lines(&mut self) -> Result<bool> {
        // Older servers end a failed result like a whole one. Totals would look like rows.
        let sql = self.statement.sql.to_ascii_uppercase() + "\n";
        // The compiler's own setting changes no text, and holds inside a subquery.
        let sql = sql.replace("SETTINGS JOIN_USE_NULLS = 1\n", "");
        if !matches!(self.state, State::Unsent)
            || !self.connection.account.reports_progress
            || sql
                .split(|c: char| !c.is_ascii_alphabetic() && c != '_')
                .any(|word| matches!(word, "TOTALS" | "SETTINGS"))
        {
            return Ok(false);
        }
        let Ok(columns) = self.connection.answer(&self.statement).await? else { return Ok(false) };
        let is_plain = |(index, column): (usize, &ResultColumn)| {
            column.data_type.is_scalar()
                && columns[..index].iter().all(|other| other.name != column.name)
        };
        if !columns.iter().enumerate().all(is_plain) || !self.writes_as_usual().await {
            return Ok(false);
        }
        // The client takes a body that ends like one of the server's error messages for an error.
        let is_padded = columns.last().is_some_and(|last| {
            last.data_type.is_text() || matches!(last.data_type.inner(), DataType::Enum { .. })
        });
        if is_padded {
            let rows = subquery(&self.statement.sql);
            self.statement.sql = format!("SELECT *, '' AS _tenon_end FROM {rows}");
        }
        self.lines = Some(Lines { is_padded, partial: Vec::new() });
        self.events.push_back(Event::Columns(columns));
        Ok(true)
    }

    async fn writes_as_usual(&mut self) -> bool {
        let mut probe = Run::lookup(self.connection.clone(), Statement::new(PROBE));
        probe.lines = Some(Lines::default());
        let mut answer = String::new();
        loop {
            match probe.next().await {
                Ok(Some(Event::Lines { text, .. })) => answer.push_str(&text),
                Ok(Some(_)) => {}
                Ok(None) => return answer == USUAL_ANSWER,
                Err(_) => return false,
            }
        }
    }
}

impl Lines {
    /// Gives the number of lines that `bytes` completes.
    pub(super) fn feed(&mut self, bytes: &[u8], events: &mut VecDeque<Event>) -> u64 {
        let mut lines = std::mem::take(&mut self.partial);
        lines.reserve(bytes.len());
        let (mut start, mut count) = (0, 0);
        for end in memchr::memchr_iter(b'\n', bytes) {
            lines.extend_from_slice(&bytes[start..end]);
            if self.is_padded {
                lines.pop();
            }
            lines.push(b'\n');
            (start, count) = (end + 1, count + 1);
        }
        if count == 0 {
            self.partial = lines;
        } else {
            let text = String::from_utf8(lines)
                .unwrap_or_else(|invalid| String::from_utf8_lossy(invalid.as_bytes()).into_owned());
            events.push_back(Event::Lines { text, count });
        }
        self.partial.extend_from_slice(&bytes[start..]);
        count
    }

    pub(super) fn is_between_lines(&self) -> bool {
        self.partial.is_empty()
    }
}
