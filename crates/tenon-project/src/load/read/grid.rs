//! The table inside a sheet or a delimited file, without what people put around it.

use std::ops::ControlFlow;

use tenon_core::Value;

use super::{Cell, Each, Outline, Record, SAMPLE_BYTES, header};
use crate::load::missing::is_marker;
use crate::load::options::Reading;
use crate::load::remark::{Checked, Place, Remark, excerpt};

const SAMPLE_ROWS: usize = 200;

const TOTALS: [&str; 10] = [
    "total",
    "totals",
    "grand total",
    "sum",
    "summe",
    "gesamt",
    "totale",
    "totaal",
    "итого",
    "合计",
];

pub(super) struct Grid {
    /// Empty without a header.
    names: Vec<String>,
    /// The line after which the data starts.
    last_line_above: u64,
    /// How many fields a line must have, and may have unless the rest are empty.
    widths: (usize, usize),
}

/// The first rows that are not empty.
pub(super) fn sample(read: impl FnOnce(Each<'_>) -> Checked<()>) -> Checked<Vec<Record>> {
    let (mut rows, mut bytes) = (Vec::new(), 0);
    read(&mut |record| {
        bytes += record.text_bytes();
        rows.extend((record.filled() > 0).then_some(record));
        let is_enough = rows.len() == SAMPLE_ROWS || (bytes > SAMPLE_BYTES && rows.len() > 1);
        Ok(if is_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    })?;
    Ok(rows)
}

impl Grid {
    pub(super) fn find(
        mut sample: Vec<Record>,
        reading: &Reading,
        notes: &mut Vec<Remark>,
    ) -> Checked<Self> {
        sample.retain(|row| !reading.skipped_lines.contains(&row.place.number()) && !is_fence(row));
        let Some(first) = sample.first() else { return Err(Remark::new("It is empty.")) };
        let at = match reading.header_line {
            Some(0) => {
                let widths = (extent(first), first.cells.len());
                return Ok(Self { names: Vec::new(), last_line_above: 0, widths });
            }
            Some(line) => {
                sample.iter().position(|row| row.place.number() == line).ok_or_else(|| {
                    Remark::new(format!(
                        "No header starts on line {line}. It must be among the first 200 rows."
                    ))
                })?
            }
            None => header::find(&sample)?,
        };
        let header = &sample[at];
        if at > 0 && reading.header_line.is_none() {
            let message = format!(
                "The header is on {}. What is above it is left out, from `{}`.",
                header.place,
                shown(first)
            );
            let label = format!("Take {} as the header", first.place);
            notes.push(Remark::new(message).offer(label, "header-line", first.place.number()));
        }
        if let [first, below @ ..] = &sample[at + 1..]
            && are_units(first, below, reading)
        {
            question(first, "the columns' units", reading).map_or(Ok(()), Err)?;
        }
        Ok(Self {
            names: header.cells.iter().map(|cell| cell.written().into_owned()).collect(),
            last_line_above: header.place.number(),
            widths: (extent(header), header.cells.len()),
        })
    }

    /// Passes on the rows of data among those that `read` gives.
    pub(super) fn read(
        &self,
        reading: &Reading,
        read: impl FnOnce(Each<'_>) -> Checked<()>,
        each: Each<'_>,
    ) -> Checked<Outline> {
        let (mut first_repeat, mut footer, mut is_after_gap) = (None, None, false);
        let mut last_number = self.last_line_above;
        read(&mut |mut record| {
            let (place, number) = (record.place, record.place.number());
            let is_blank = record.cells.iter().all(Cell::is_blank);
            // A sheet has no record for an empty row.
            is_after_gap |= matches!(place, Place::Row(_))
                && number > std::mem::replace(&mut last_number, number) + 1;
            // Alone on its line, `""` is how a missing value is told from an empty line.
            if self.widths.1 == 1 && record.cells == [Cell::Exact(Value::from(""))] {
                record.cells[0] = Cell::Empty;
            } else if is_blank || is_fence(&record) {
                is_after_gap = true;
                return Ok(ControlFlow::Continue(()));
            }
            if number <= self.last_line_above || reading.skipped_lines.contains(&number) {
                return Ok(ControlFlow::Continue(()));
            }
            if self.is_header(&record) && !reading.kept_lines.contains(&number) {
                first_repeat.get_or_insert(place);
                return Ok(ControlFlow::Continue(()));
            }
            self.require_width(&mut record)?;
            footer = self
                .as_footer(&record, std::mem::take(&mut is_after_gap))
                .and_then(|what| question(&record, what, reading));
            each(record)
        })?;
        let repeats = first_repeat
            .map(|place| Remark::at(place, "the header is repeated. Its repeats are left out."));
        footer.map_or(
            Ok(Outline { names: self.names.clone(), notes: repeats.into_iter().collect() }),
            Err,
        )
    }

    fn is_header(&self, record: &Record) -> bool {
        let mut pairs = record.cells.iter().zip(&self.names);
        self.widths.0 > 1
            && extent(record) == self.widths.0
            && !self.names.is_empty()
            && pairs.all(|(cell, name)| cell.written() == *name)
    }

    /// A sheet has no such thing as a short or a long row.
    fn require_width(&self, record: &mut Record) -> Checked<()> {
        let (place @ Place::Line(_), (least, most)) = (record.place, self.widths) else {
            return Ok(());
        };
        let (count, fix) = match record.cells.len() {
            count if count < least => (count, "Complete the row."),
            count if count > most && extent(record) > most => {
                (count, "Put quotes around a value that holds the delimiter.")
            }
            _ => {
                record.cells.truncate(most);
                return Ok(());
            }
        };
        let (noun, first) = (
            if count == 1 { "field" } else { "fields" },
            if self.names.is_empty() { "first row" } else { "header" },
        );
        let message =
            format!("`{}` has {count} {noun}, and the {first} has {least}. {fix}", shown(record));
        let remark = Remark::at(place, message).or_leave_out(place);
        Err(if most == 1 {
            remark.offer("The file has one column", "delimiter", "tab")
        } else {
            remark
        })
    }

    /// What the row would be, were it the last.
    fn as_footer(&self, record: &Record, is_after_gap: bool) -> Option<&'static str> {
        let mut filled = record.cells.iter().filter(|cell| !cell.is_blank());
        let label = filled.next()?;
        let text = label.written();
        let is_total = text.len() <= 16
            && !text.starts_with(|first: char| first.is_ascii_digit())
            && TOTALS.contains(&text.trim_end_matches(':').to_lowercase().as_str());
        if is_total && record.filled() > 1 && filled.all(Cell::is_number) {
            return Some("a row of totals");
        }
        (is_after_gap && self.widths.0 > 2 && record.filled() == 1 && !label.is_number())
            .then_some("a footnote")
    }
}

/// Words with no digit, only above columns of numbers.
fn are_units(row: &Record, below: &[Record], reading: &Reading) -> bool {
    let is_unit = |(index, cell): (usize, &Cell)| {
        let mut column = below
            .iter()
            .filter_map(|row| row.cells.get(index))
            .filter(|cell| !cell.is_blank())
            .peekable();
        let text = cell.written();
        !text.contains(|c: char| c.is_ascii_digit())
            && !is_marker(&text, reading)
            && !cell.is_number()
            && column.peek().is_some()
            && column.all(Cell::is_number)
    };
    row.cells.iter().enumerate().filter(|(_, cell)| !cell.is_blank()).all(is_unit)
}

/// Asks whether a row is data, unless that has been answered.
fn question(row: &Record, what: &str, reading: &Reading) -> Option<Remark> {
    let number = row.place.number();
    (!reading.kept_lines.contains(&number)).then(|| {
        Remark::at(row.place, format!("`{}` looks like {what}, not like data.", shown(row)))
            .offer("Leave it out", "skip-line", number)
            .offer("Load it", "keep-line", number)
    })
}

/// The line around code that was copied from Markdown.
fn is_fence(row: &Record) -> bool {
    matches!(&row.cells[..], [Cell::Bare(text)] if text.strip_prefix("```").is_some_and(|name| name.chars().all(char::is_alphabetic)))
}

/// How many cells there are up to the last that is not empty.
fn extent(row: &Record) -> usize {
    row.cells.iter().rposition(|cell| !cell.is_blank()).map_or(0, |last| last + 1)
}

fn shown(row: &Record) -> String {
    let filled: Vec<_> =
        row.cells.iter().filter(|cell| !cell.is_blank()).map(Cell::written).collect();
    excerpt(&filled.join(", "))
}
