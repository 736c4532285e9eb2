//! Telling a header from the titles above it and the data below it.

use tenon_core::Value;

use super::{Cell, Record};
use crate::load::moment::Moment;
use crate::load::number::{DecimalMark, Number};
use crate::load::profile::is_flag;
use crate::load::remark::{Checked, Remark, excerpt};

/// How many rows may stand above a header that is found unaided.
const MOST_ROWS_ABOVE: usize = 50;

/// The header's place in `rows`, which are a file's first that are not empty.
pub(super) fn find(rows: &[Record]) -> Checked<usize> {
    let mut counts: Vec<_> = rows.iter().map(Record::filled).collect();
    counts.sort_unstable();
    // One row that is too wide is a fault of its own.
    let width = counts[counts.len().saturating_sub(2)];
    let below_titles =
        (0..rows.len().min(MOST_ROWS_ABOVE + 1)).find(|&at| !is_title(&rows[at..], width));
    let names_columns = |&at: &usize| data_cell(&rows[at..]).is_none();
    let mut candidates =
        below_titles.into_iter().chain(below_titles.and_then(|at| at.checked_sub(1)));
    if let Some(at) = candidates.find(names_columns) {
        return Ok(at);
    }
    let at = below_titles.unwrap_or(0);
    let Some(cell) = data_cell(&rows[at..]) else { return Ok(at) };
    let place = rows[at].place;
    let message = format!(
        "`{}` looks like data, where the columns' names are expected.",
        excerpt(&cell.written())
    );
    Err(Remark::at(place, message).offer("The file has no header", "header-line", 0).offer(
        format!("The names are on {place}"),
        "header-line",
        place.number(),
    ))
}

/// Whether the first of `rows` stands above a table of this width.
fn is_title(rows: &[Record], width: usize) -> bool {
    let [row, next, below @ ..] = rows else { return false };
    let first = row.cells.first().map(Cell::written).unwrap_or_default();
    let is_followed_by_gap = next.place.number() > row.place.number() + 1;
    let is_next_a_header = next.filled() >= width && !next.cells.iter().any(Cell::is_typed);
    let has_typed_rows = below.iter().any(|row| row.cells.iter().any(Cell::is_typed));
    let is_apart = is_followed_by_gap && row.cells.len() != next.cells.len();
    match row.filled() {
        filled if filled >= width => is_followed_by_gap && is_next_a_header && has_typed_rows,
        // The index of a data frame has no name.
        filled
            if filled + 1 == width && first.is_empty() && !(is_next_a_header && has_typed_rows) =>
        {
            false
        }
        _ if first.starts_with(['#', '`']) || first.ends_with(':') || is_apart => true,
        // With two columns of text, this may as well be one column whose values have commas.
        _ if width == 2 => is_followed_by_gap || has_typed_rows || row.cells.len() > 1,
        filled => filled * 2 <= width || (is_next_a_header && has_typed_rows),
    }
}

/// A cell of the first of `rows` that is no name. Years and days name the columns of a cross-table.
fn data_cell(rows: &[Record]) -> Option<&Cell> {
    let period = |cell: &Cell| {
        let text = cell.written();
        text.parse().is_ok_and(|year: u16| (1800..2200).contains(&year))
            || Moment::read(&text).is_some()
    };
    let is_period_below =
        |index: usize| rows.get(1).and_then(|row| row.cells.get(index)).is_some_and(period);
    let mut cells = rows[0].cells.iter().enumerate();
    cells
        .find(|&(index, cell)| cell.is_typed() && (!period(cell) || is_period_below(index)))
        .map(|(_, cell)| cell)
}

impl Record {
    pub(super) fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_blank()).count()
    }
}

impl Cell {
    pub(super) fn is_blank(&self) -> bool {
        match self {
            Self::Bare(text) | Self::Exact(Value::String(text)) => text.trim().is_empty(),
            other => *other == Self::Empty,
        }
    }

    pub(super) fn written(&self) -> std::borrow::Cow<'_, str> {
        self.text().unwrap_or_default()
    }

    pub(super) fn is_number(&self) -> bool {
        let text = self.written();
        DecimalMark::ALL.iter().any(|&mark| {
            Number::read(text.trim(), mark).is_some_and(|number| !number.is_infinite())
        })
    }

    /// Whether it is a number, a date or a flag.
    fn is_typed(&self) -> bool {
        let text = self.written();
        self.is_number() || is_flag(text.trim()) || Moment::read(text.trim()).is_some()
    }
}
