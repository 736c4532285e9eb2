//! Aligned columns for a terminal.

use std::io::{self, Write};

use tenon_core::{DataType, ResultColumn, Value};
use unicode_width::UnicodeWidthStr;

use super::encoder::{Ending, Layout};

/// How many rows are held back to find the columns' widths.
const MEASURED_ROWS: usize = 1000;
const MEASURED_BYTES: usize = 4 << 20;

/// A longer value is written in full but does not widen its column.
const WIDEST_COLUMN: usize = 80;

pub(super) struct Table {
    columns: Vec<ResultColumn>,
    widths: Vec<usize>,
    /// `None` once the widths are fixed and the header is written.
    held: Option<Vec<Vec<String>>>,
    held_bytes: usize,
}

impl Table {
    pub(super) fn new(columns: Vec<ResultColumn>) -> Self {
        let widths = columns.iter().map(|column| printable(&column.name).width()).collect();
        Self { columns, widths, held: Some(Vec::new()), held_bytes: 0 }
    }

    fn cells(&self, row: &[Value]) -> Vec<String> {
        row.iter()
            .zip(&self.columns)
            .map(|(cell, column)| cell_text(cell, &column.data_type))
            .collect()
    }

    fn measure(&mut self, cells: &[String]) {
        for (width, cell) in self.widths.iter_mut().zip(cells) {
            *width = cell.width().min(WIDEST_COLUMN).max(*width);
        }
    }

    fn release(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let Some(held) = self.held.take() else { return Ok(()) };
        let names: Vec<_> = self.columns.iter().map(|column| printable(&column.name)).collect();
        self.line(&names, out)?;
        self.rule(out)?;
        held.iter().try_for_each(|cells| self.line(cells, out))
    }

    fn rule(&self, out: &mut dyn Write) -> io::Result<()> {
        self.line(&self.widths.iter().map(|&width| "─".repeat(width)).collect::<Vec<_>>(), out)
    }

    fn line(&self, cells: &[String], out: &mut dyn Write) -> io::Result<()> {
        let mut gap = 0;
        for ((cell, width), column) in cells.iter().zip(&self.widths).zip(&self.columns) {
            let padding = width.saturating_sub(cell.width());
            let before = if column.data_type.is_number() { padding } else { 0 };
            write!(out, "{}{cell}", " ".repeat(gap + before))?;
            gap = padding - before + 2;
        }
        out.write_all(b"\n")
    }
}

impl Layout for Table {
    fn row(&mut self, row: &[Value], out: &mut dyn Write) -> io::Result<()> {
        let cells = self.cells(row);
        if self.held.as_ref().is_none_or(|held| held.len() == MEASURED_ROWS)
            || self.held_bytes > MEASURED_BYTES
        {
            self.release(out)?;
            return self.line(&cells, out);
        }
        self.measure(&cells);
        self.held_bytes += cells.iter().map(String::len).sum::<usize>();
        self.held.get_or_insert_default().push(cells);
        Ok(())
    }

    fn finish(&mut self, ending: &Ending<'_>, out: &mut dyn Write) -> io::Result<()> {
        let Some(totals) = ending.summary.totals.as_deref().map(|row| self.cells(row)) else {
            return self.release(out);
        };
        self.measure(&totals);
        self.release(out)?;
        self.rule(out)?;
        self.line(&totals, out)
    }
}

fn cell_text(cell: &Value, data_type: &DataType) -> String {
    match (cell, data_type.inner()) {
        (Value::Null, _) => "NULL".to_owned(),
        (Value::String(text), &DataType::Decimal { scale: scale @ 1.., .. }) => {
            with_places(text, scale)
        }
        _ => printable(&cell.to_text()),
    }
}

/// With all their places, the points of a column of decimals line up.
pub(crate) fn with_places(decimal: &str, scale: u8) -> String {
    let (whole, fraction) = decimal.split_once('.').unwrap_or((decimal, ""));
    format!("{whole}.{fraction:0<places$}", places = usize::from(scale))
}

/// Spells out control characters, which would break the line or steer the terminal.
fn printable(text: &str) -> String {
    let mut printable = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() {
            printable.extend(character.escape_default());
        } else {
            printable.push(character);
        }
    }
    printable
}
