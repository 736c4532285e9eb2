//! One flat column of a row group, as cells.

use std::collections::VecDeque;

use jiff::SignedDuration;
use jiff::civil::{DateTime, Time};
use num_bigint::BigInt;
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType as Stored;
use parquet::errors::{ParquetError, Result};
use parquet::schema::types::ColumnDescriptor;
use tenon_core::Value;

use crate::load::read::Cell;

const ROWS_AT_ONCE: usize = 256;

/// What a stored value stands for. The numbers count decimal places.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Plain,
    Unsigned,
    Decimal(u8),
    Date,
    Time(u8),
    Timestamp { precision: u8, is_instant: bool },
    Uuid,
    Half,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Levels {
    /// How many of the optional and repeated fields above a value are there.
    pub(super) definition: i16,
    /// Which list it continues, or 0 at the start of a row.
    pub(super) repetition: i16,
}

pub(super) struct Column {
    reader: ColumnReader,
    meaning: Meaning,
    /// The definition level of a value that is there.
    present: i16,
    levels: VecDeque<Levels>,
    cells: VecDeque<Cell>,
}

impl Column {
    pub(super) fn new(reader: ColumnReader, about: &ColumnDescriptor, meaning: Meaning) -> Self {
        let present = about.max_def_level();
        Self { reader, meaning, present, levels: VecDeque::new(), cells: VecDeque::new() }
    }

    pub(super) fn peek(&mut self) -> Result<Option<Levels>> {
        if self.levels.is_empty() {
            self.read_more()?;
        }
        Ok(self.levels.front().copied())
    }

    pub(super) fn next(&mut self) -> Result<Cell> {
        self.peek()?;
        let cell = match self.levels.pop_front() {
            Some(levels) if levels.definition < self.present => Some(Cell::Empty),
            _ => self.cells.pop_front(),
        };
        cell.ok_or_else(|| ParquetError::EOF("the column ends before its rows do".into()))
    }

    fn read_more(&mut self) -> Result<()> {
        let meaning = self.meaning;
        (self.levels, self.cells) = match &mut self.reader {
            ColumnReader::BoolColumnReader(reader) => {
                batch(reader, |&flag| Cell::Exact(flag.into()))
            }
            ColumnReader::Int32ColumnReader(reader) => batch(reader, |&number| match meaning {
                Meaning::Unsigned => meaning.of_integer(number.cast_unsigned().into()),
                _ => meaning.of_integer(number.into()),
            }),
            ColumnReader::Int64ColumnReader(reader) => batch(reader, |&number| match meaning {
                Meaning::Unsigned => meaning.of_integer(number.cast_unsigned().into()),
                _ => meaning.of_integer(number.into()),
            }),
            ColumnReader::Int96ColumnReader(reader) => batch(reader, |time| {
                // Counted in nanoseconds alone, a far date would wrap.
                let fraction =
                    (u64::from(time.data()[1]) << 32 | u64::from(time.data()[0])) % 1_000_000_000;
                meaning.of_integer(
                    i128::from(time.to_seconds()) * 1_000_000_000 + i128::from(fraction),
                )
            }),
            ColumnReader::FloatColumnReader(reader) => {
                batch(reader, |&number| Cell::Exact(number.into()))
            }
            ColumnReader::DoubleColumnReader(reader) => {
                batch(reader, |&number| Cell::Exact(number.into()))
            }
            ColumnReader::ByteArrayColumnReader(reader) => {
                batch(reader, |bytes| meaning.of_bytes(bytes.data()))
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                batch(reader, |bytes| meaning.of_bytes(bytes.data()))
            }
        }?;
        Ok(())
    }
}

fn batch<T: Stored>(
    reader: &mut ColumnReaderImpl<T>,
    cell: impl Fn(&T::T) -> Cell,
) -> Result<(VecDeque<Levels>, VecDeque<Cell>)> {
    let (mut definitions, mut repetitions, mut values) = (Vec::new(), Vec::new(), Vec::new());
    let (_, _, count) = reader.read_records(
        ROWS_AT_ONCE,
        Some(&mut definitions),
        Some(&mut repetitions),
        &mut values,
    )?;
    // Levels that can only be 0 are not stored.
    let level = |levels: &[i16], index: usize| levels.get(index).copied().unwrap_or(0);
    let levels = (0..count).map(|index| Levels {
        definition: level(&definitions, index),
        repetition: level(&repetitions, index),
    });
    Ok((levels.collect(), values.iter().map(cell).collect()))
}

impl Meaning {
    fn of_integer(self, number: i128) -> Cell {
        const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);
        let span = |places: u8| {
            SignedDuration::try_from_nanos_i128(number * 10_i128.pow(9 - u32::from(places)))
        };
        let text = match self {
            Self::Decimal(scale) => return decimal(&number.to_string(), scale),
            Self::Date => {
                let span = i64::try_from(number * 86_400).ok().map(SignedDuration::from_secs);
                span.and_then(|span| EPOCH.checked_add(span).ok())
                    .map(|time| time.date().to_string())
            }
            Self::Time(places) => span(places)
                .and_then(|span| Time::midnight().checked_add(span).ok())
                .map(|time| time.to_string()),
            Self::Timestamp { precision, is_instant } => {
                let time = span(precision).and_then(|span| EPOCH.checked_add(span).ok());
                time.map(|time| format!("{time}{}", if is_instant { "Z" } else { "" }))
            }
            _ => return Cell::Exact(number.into()),
        };
        Cell::Exact(text.unwrap_or_else(|| format!("out of range: {number}")).into())
    }

    fn of_bytes(self, bytes: &[u8]) -> Cell {
        match (self, bytes) {
            (Self::Decimal(scale), _) => {
                decimal(&BigInt::from_signed_bytes_be(bytes).to_string(), scale)
            }
            (Self::Half, &[low, high]) => {
                Cell::Exact(half::f16::from_le_bytes([low, high]).to_f32().into())
            }
            (Self::Uuid, _) if bytes.len() == 16 => {
                Cell::Exact(uuid::Uuid::from_slice(bytes).unwrap_or_default().to_string().into())
            }
            _ => str::from_utf8(bytes)
                .map_or_else(|_| Cell::Bytes(bytes.to_vec()), |text| Cell::Exact(text.into())),
        }
    }
}

fn decimal(unscaled: &str, scale: u8) -> Cell {
    let (sign, digits) = unscaled.split_at(usize::from(unscaled.starts_with('-')));
    let digits = format!("{digits:0>width$}", width = usize::from(scale) + 1);
    let (whole, fraction) = digits.split_at(digits.len() - usize::from(scale));
    let point = if scale == 0 { "" } else { "." };
    Cell::Exact(Value::Number([sign, whole, point, fraction].concat()))
}
