//! The rows of a workbook's sheet. Only its table of texts is held in memory.

use std::fs::File;
use std::io::BufReader;

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Style, Xlsx, XlsxError};
use tenon_core::Value;

use super::text::LONGEST_RECORD;
use super::{Cell, Each, MOST_FIELDS, Record, grid, xlsx_size};
use crate::error::did_you_mean;
use crate::load::file::DataFile;
use crate::load::options::Reading;
use crate::load::remark::{Checked, Place, Remark};
use crate::load::work::{Meter, Metered};

const MOST_CHOICES: usize = 8;

type Workbook = Xlsx<BufReader<Metered<File>>>;

pub(super) struct Sheet {
    file: DataFile,
    pub(super) name: String,
    pub(super) all_names: Vec<String>,
}

impl Sheet {
    /// The sheet that was asked for, or else the first that holds a table, and its first rows.
    pub(super) fn inspect(
        file: DataFile,
        reading: &Reading,
        meter: &Meter,
        notes: &mut Vec<Remark>,
    ) -> Checked<(Self, Vec<Record>)> {
        xlsx_size::check(&file, meter)?;
        let mut workbook = open(&file, meter)?;
        let mut sheets = workbook.sheets_metadata().to_vec();
        sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
        let all_names: Vec<_> = sheets.iter().map(|sheet| sheet.name.clone()).collect();
        let offering = |remark, chosen: &str| {
            let others = all_names.iter().filter(|name| *name != chosen).take(MOST_CHOICES);
            others.fold(remark, |remark: Remark, name| {
                remark.offer(format!("Load {name}"), "sheet", name)
            })
        };
        match &reading.sheet {
            Some(given) => sheets.retain(|sheet| sheet.name.to_lowercase() == given.to_lowercase()),
            None => sheets.sort_by_key(|sheet| sheet.visible != SheetVisible::Visible),
        }
        let mut best: Option<(u8, String, Vec<Record>)> = None;
        for sheet in sheets {
            let sample = grid::sample(|each| read(&mut workbook, &sheet.name, reading, each))?;
            let is_table = sample.iter().filter(|row| row.filled() > 1).count() > 1;
            let rank = u8::from(is_table) + u8::from(!sample.is_empty());
            if best.as_ref().is_none_or(|(best, ..)| rank > *best) {
                best = Some((rank, sheet.name, sample));
            }
            if is_table {
                break;
            }
        }
        let Some((_, name, sample)) = best else {
            let given = reading.sheet.as_deref().unwrap_or_default();
            let hint = did_you_mean(given, all_names.iter().map(String::as_str));
            return Err(offering(Remark::new(format!("It has no sheet `{given}`.{hint}")), ""));
        };
        if sample.is_empty() {
            return Err(offering(Remark::new(format!("The sheet `{name}` is empty.")), &name));
        } else if reading.sheet.is_none() && all_names.len() > 1 {
            let message =
                format!("Of the workbook's {} sheets, `{name}` is read.", all_names.len());
            notes.push(offering(Remark::new(message), &name));
        }
        notes.extend(first_idle_formula(&mut workbook, &name)?);
        Ok((Self { file, name, all_names }, sample))
    }

    pub(super) fn read(&self, reading: &Reading, meter: &Meter, each: Each<'_>) -> Checked<()> {
        read(&mut open(&self.file, meter)?, &self.name, reading, each)
    }
}

fn open(file: &DataFile, meter: &Meter) -> Checked<Workbook> {
    Xlsx::new(BufReader::new(file.metered(meter)?)).map_err(damaged)
}

fn read(workbook: &mut Workbook, sheet: &str, reading: &Reading, each: Each<'_>) -> Checked<()> {
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let paddings: Vec<_> = reader.styles().iter().map(zero_padding).collect();
    let mut record = Record { place: Place::Row(1), cells: Vec::new() };
    let mut bytes = 0;
    while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
        let (row, column) = cell.get_position();
        let (place, column) = (Place::Row(u64::from(row) + 1), column as usize);
        if place != record.place
            && each(std::mem::replace(&mut record, Record { place, cells: Vec::new() }))?.is_break()
        {
            return Ok(());
        }
        let cell = convert(cell.get_value(), paddings.get(style).copied().unwrap_or(0), reading);
        if cell != Cell::Empty && column < MOST_FIELDS {
            // Many cells may stand for one long text.
            bytes = if record.cells.is_empty() { 0 } else { bytes };
            if let Cell::Bare(text) = &cell {
                bytes += text.len();
            }
            if bytes > LONGEST_RECORD {
                return Err(Remark::at(
                    place,
                    "a row is longer than the limit of 16 MiB. Shorten it.",
                ));
            }
            record.cells.resize(record.cells.len().max(column + 1), Cell::Empty);
            record.cells[column] = cell;
        }
    }
    each(record).map(drop)
}

/// Scripts write formulas without working them out. If any is so, those near the top are.
fn first_idle_formula(workbook: &mut Workbook, sheet: &str) -> Checked<Option<Remark>> {
    const CELLS: usize = 10_000;
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let cells = std::iter::from_fn(|| reader.next_cell_with_formula().ok()?);
    let idle =
        cells.take(CELLS).find(|cell| cell.formula.is_some() && cell.value == DataRef::Empty);
    let message = "a formula has no saved value, so it is missing. Open the file in a spreadsheet and save it.";
    Ok(idle.map(|cell| Remark::at(Place::Row(u64::from(cell.pos.0) + 1), message)))
}

/// How many digits a format such as `00000` shows at least.
fn zero_padding(style: &Style) -> usize {
    let code = style.number_format.as_ref().map_or("", |format| &format.format_code);
    if code.bytes().all(|byte| byte == b'0') { code.len() } else { 0 }
}

fn convert(value: &DataRef<'_>, padding: usize, reading: &Reading) -> Cell {
    match value {
        DataRef::Empty => Cell::Empty,
        DataRef::Bool(flag) => Cell::Exact(Value::Bool(*flag)),
        DataRef::Int(number) => Cell::Exact((*number).into()),
        DataRef::Float(number) if padding > 1 && number.fract() == 0.0 && *number >= 0.0 => {
            Cell::Bare(format!("{number:0padding$}"))
        }
        DataRef::Float(number) => Cell::Exact((*number).into()),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            Cell::bare(text, reading)
        }
        DataRef::SharedString(text) => Cell::bare(text, reading),
        DataRef::DateTime(moment) => Cell::Bare(moment_text(moment)),
        DataRef::Error(error) => Cell::Bare(error.to_string()),
    }
}

/// A day, a day with a time, or a time alone.
fn moment_text(moment: &ExcelDateTime) -> String {
    let clock = |milliseconds: u64| {
        let (seconds, fraction) = (milliseconds / 1000, milliseconds % 1000);
        let fraction = if fraction == 0 { String::new() } else { format!(".{fraction:03}") };
        format!("{:02}:{:02}:{:02}{fraction}", seconds / 3600, seconds / 60 % 60, seconds % 60)
    };
    let days = moment.as_f64();
    if moment.is_duration() || (0.0..1.0).contains(&days) {
        let sign = if days < 0.0 { "-" } else { "" };
        return format!("{sign}{}", clock((days.abs() * 86_400_000.0).round() as u64));
    } else if days < 0.0 {
        // No spreadsheet agrees on what day this is.
        return days.to_string();
    }
    let (year, month, day, hour, minute, second, millisecond) = moment.to_ymd_hms_milli();
    let seconds = (u64::from(hour) * 60 + u64::from(minute)) * 60 + u64::from(second);
    match seconds * 1000 + u64::from(millisecond) {
        0 => format!("{year}-{month:02}-{day:02}"),
        time => format!("{year}-{month:02}-{day:02} {}", clock(time)),
    }
}

fn damaged(error: XlsxError) -> Remark {
    Remark::new(format!(
        "It is not a whole xlsx workbook ({error}). If it is a zip, unpack it; otherwise save it again as xlsx."
    ))
}
