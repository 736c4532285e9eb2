//! A workbook of one sheet. Its rows wait in a temporary file, since a zip cannot be written earlier.

use std::io::{self, Seek, Write};
use std::panic::{self, AssertUnwindSafe};

use jiff::civil::DateTime;
use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};
use tenon_core::{DataType, ResultColumn, Value};
use unicode_width::UnicodeWidthStr;

use super::encoder::{Ending, Layout};
use crate::error::{Error, ErrorKind};

/// Below the header.
const MOST_ROWS: u32 = 1_048_575;
const MOST_COLUMNS: usize = 16_384;
const LONGEST_TEXT: usize = 32_767;

/// A spreadsheet turns later digits into zeros.
const EXACT_DIGITS: usize = 15;

const MEASURED_ROWS: u32 = 1000;
const WIDEST_COLUMN: usize = 60;

pub(super) struct Sheet {
    workbook: Workbook,
    columns: Vec<Column>,
    rows: u32,
}

struct Column {
    name: String,
    data_type: DataType,
    format: Format,
    width: usize,
}

impl Sheet {
    pub(super) fn new(columns: &[ResultColumn]) -> io::Result<Self> {
        if columns.len() > MOST_COLUMNS {
            let count = columns.len();
            return Err(too_large(&format!("A sheet holds 16,384 columns, and this has {count}.")));
        }
        let column = |ResultColumn { name, data_type, .. }: &ResultColumn| Column {
            name: name.clone(),
            data_type: data_type.inner().clone(),
            format: Format::new().set_num_format(number_format(data_type.inner())),
            width: name.width(),
        };
        let mut workbook = Workbook::new();
        workbook.add_worksheet_with_constant_memory().map_err(failed)?;
        Ok(Self { workbook, columns: columns.iter().map(column).collect(), rows: 0 })
    }
}

impl Layout for Sheet {
    fn start(&mut self, _out: &mut dyn Write) -> io::Result<()> {
        let sheet = self.workbook.worksheet_from_index(0).map_err(failed)?;
        let bold = Format::new().set_bold();
        for (index, column) in (0..).zip(&self.columns) {
            sheet.write_string_with_format(0, index, &column.name, &bold).map_err(failed)?;
        }
        sheet.set_freeze_panes(1, 0).map(drop).map_err(failed)
    }

    fn row(&mut self, row: &[Value], _out: &mut dyn Write) -> io::Result<()> {
        if self.rows == MOST_ROWS {
            return Err(too_large(
                "A sheet holds 1,048,575 rows below its header, and this has more.",
            ));
        }
        self.rows += 1;
        let sheet = self.workbook.worksheet_from_index(0).map_err(failed)?;
        spooling(|| {
            for ((index, column), cell) in (0..).zip(&mut self.columns).zip(row) {
                if self.rows <= MEASURED_ROWS {
                    column.width = column.width.max(cell.to_text().width());
                }
                write_cell(sheet, (self.rows, index), cell, column)?;
            }
            Ok(())
        })
    }

    fn finish(&mut self, _ending: &Ending<'_>, out: &mut dyn Write) -> io::Result<()> {
        let sheet = self.workbook.worksheet_from_index(0).map_err(failed)?;
        for (index, column) in (0..).zip(&self.columns) {
            // A number that does not fit shows as ####.
            let width = column.width.min(WIDEST_COLUMN) + 4;
            sheet.set_column_width(index, width as f64).map_err(failed)?;
        }
        let mut file = tempfile::tempfile().map_err(no_room)?;
        spooling(|| self.workbook.save_to_writer(&mut file).map_err(failed))?;
        file.rewind()?;
        io::copy(&mut file, out).map(drop)
    }
}

fn write_cell(
    sheet: &mut Worksheet,
    (row, index): (u32, u16),
    cell: &Value,
    column: &Column,
) -> io::Result<()> {
    let written = match (cell, as_number(cell, &column.data_type)) {
        (Value::Null, _) => return Ok(()),
        (Value::Bool(flag), _) => sheet.write_boolean(row, index, *flag),
        (_, Some(number)) => sheet.write_number_with_format(row, index, number, &column.format),
        (_, None) => {
            let text = cell.to_text();
            if text.len() > LONGEST_TEXT && text.encode_utf16().count() > LONGEST_TEXT {
                return Err(too_large(&format!(
                    "A cell holds 32,767 characters, and `{}` has more in row {row}.",
                    column.name
                )));
            }
            sheet.write_string(row, index, text)
        }
    };
    written.map(drop).map_err(failed)
}

/// The cell as a spreadsheet's number, if that loses nothing.
fn as_number(cell: &Value, data_type: &DataType) -> Option<f64> {
    let text = cell.as_str()?;
    let is_short = || {
        let digits = text.trim_start_matches(['-', '0', '.']);
        digits.bytes().filter(u8::is_ascii_digit).count() <= EXACT_DIGITS
    };
    let is_number = data_type.is_number() || matches!(cell, Value::Number(_));
    match data_type {
        _ if data_type.is_date() || data_type.is_date_time() => serial(text.parse().ok()?),
        _ if data_type.is_float() || (is_number && is_short()) => {
            text.parse().ok().filter(|number: &f64| number.is_finite())
        }
        _ => None,
    }
}

/// Days since the spreadsheets' epoch. They disagree on days before March 1900, and stop at
/// milliseconds.
fn serial(time: DateTime) -> Option<f64> {
    const EPOCH: DateTime = DateTime::constant(1899, 12, 30, 0, 0, 0, 0);
    const FIRST: DateTime = DateTime::constant(1900, 3, 1, 0, 0, 0, 0);
    (time >= FIRST && time.subsec_nanosecond() % 1_000_000 == 0)
        .then(|| time.duration_since(EPOCH).as_millis() as f64 / 86_400_000.0)
}

fn number_format(data_type: &DataType) -> String {
    const MOST_PLACES: u8 = 30;
    match *data_type {
        // The general format would show 123456789012 as 1.23457E+11.
        DataType::Int { .. } | DataType::Decimal { scale: 0, .. } => "0".to_owned(),
        DataType::Decimal { scale: scale @ ..=MOST_PLACES, .. } => {
            format!("0.{}", "0".repeat(scale.into()))
        }
        DataType::Date | DataType::Date32 => "yyyy-mm-dd".to_owned(),
        DataType::DateTime64 { precision: 1.., .. } => "yyyy-mm-dd hh:mm:ss.000".to_owned(),
        _ if data_type.is_date_time() => "yyyy-mm-dd hh:mm:ss".to_owned(),
        _ => "General".to_owned(),
    }
}

fn too_large(cause: &str) -> io::Error {
    let message =
        format!("The result does not fit xlsx. {cause} Narrow it, or export CSV or Parquet.");
    io::Error::other(Error::new(ErrorKind::Unrepresentable, message))
}

fn failed(error: XlsxError) -> io::Error {
    match error {
        XlsxError::IoError(error) | XlsxError::TempFileError(_, error) => no_room(error),
        other => io::Error::other(other.to_string()),
    }
}

/// The library panics when it cannot write its temporary file, with the system's error in its words.
fn spooling(work: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let code =
            |words: &String| words.split_once("Os { code: ")?.1.split(',').next()?.parse().ok();
        match payload.downcast_ref().and_then(code) {
            Some(code) => Err(no_room(io::Error::from_raw_os_error(code))),
            None => panic::resume_unwind(payload),
        }
    })
}

fn no_room(error: io::Error) -> io::Error {
    io::Error::other(Error::io("put the workbook together in", &std::env::temp_dir(), &error))
}
