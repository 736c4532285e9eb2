//! One flat column: its Parquet type, and its values until a row group is written.

use std::io;
use std::sync::Arc;

use jiff::civil::DateTime;
use parquet::basic::{LogicalType, Repetition, TimeUnit, Type as Physical};
use parquet::data_type::{
    BoolType, ByteArray, ByteArrayType, DataType as Stored, DoubleType, FixedLenByteArray,
    FixedLenByteArrayType, FloatType, Int32Type, Int64Type,
};
use parquet::errors::Result;
use parquet::file::writer::SerializedColumnWriter;
use parquet::schema::types::{Type, TypePtr};
use tenon_core::{DataType, Value};

use super::shape::Levels;

/// Of a value that is not text, with its levels.
const VALUE_BYTES: usize = 12;

pub(super) struct Leaf {
    is_optional: bool,
    values: Values,
    definitions: Vec<i16>,
    repetitions: Vec<i16>,
}

enum Values {
    Bool(Vec<bool>),
    Int32(Counting, Vec<i32>),
    Int64(Counting, Vec<i64>),
    Int128(Counting, Vec<FixedLenByteArray>),
    Float(Vec<f32>),
    Double(Vec<f64>),
    Text(Vec<ByteArray>),
}

/// What a stored integer counts.
#[derive(Clone, Copy)]
enum Counting {
    /// Units of the last of this many decimal places.
    Places(u8),
    /// Steps of this many nanoseconds since 1970.
    Ticks(i128),
}

impl Leaf {
    pub(super) fn of(name: &str, data_type: &DataType) -> Result<(Self, TypePtr)> {
        let (values, logical) = storage(data_type.inner());
        let physical = match values {
            Values::Bool(_) => Physical::BOOLEAN,
            Values::Int32(..) => Physical::INT32,
            Values::Int64(..) => Physical::INT64,
            Values::Int128(..) => Physical::FIXED_LEN_BYTE_ARRAY,
            Values::Float(_) => Physical::FLOAT,
            Values::Double(_) => Physical::DOUBLE,
            Values::Text(_) => Physical::BYTE_ARRAY,
        };
        let is_optional = data_type.holds_null() || matches!(data_type, DataType::Unknown(_));
        let repetition = if is_optional { Repetition::OPTIONAL } else { Repetition::REQUIRED };
        let mut field = Type::primitive_type_builder(name, physical).with_repetition(repetition);
        if let Some(LogicalType::Decimal(decimal)) = &logical {
            field = field.with_precision(decimal.precision).with_scale(decimal.scale);
        }
        if let Values::Int128(..) = values {
            field = field.with_length(16);
        }
        let leaf = Self { is_optional, values, definitions: Vec::new(), repetitions: Vec::new() };
        Ok((leaf, Arc::new(field.with_logical_type(logical).build()?)))
    }

    /// Returns about how many bytes the value takes.
    pub(super) fn push(&mut self, value: &Value, levels: Levels) -> io::Result<usize> {
        if value.is_null() && self.is_optional {
            return Ok(self.push_absent(levels));
        }
        let text = value.to_text();
        let misfit = || io::Error::other(format!("{value} does not fit its Parquet type"));
        let count = |counting: &Counting| counting.read(&text).ok_or_else(misfit);
        let mut bytes = VALUE_BYTES;
        match &mut self.values {
            Values::Bool(values) => values.push(text.parse().map_err(|_| misfit())?),
            // An unsigned integer is stored in the bits of a signed one.
            Values::Int32(counting, values) => values.push(count(counting)? as i32),
            Values::Int64(counting, values) => values.push(count(counting)? as i64),
            Values::Int128(counting, values) => {
                bytes += size_of::<FixedLenByteArray>() + 16;
                values.push(count(counting)?.to_be_bytes().to_vec().into());
            }
            Values::Float(values) => values.push(text.parse().map_err(|_| misfit())?),
            Values::Double(values) => values.push(text.parse().map_err(|_| misfit())?),
            Values::Text(values) => {
                bytes += size_of::<ByteArray>() + text.len();
                values.push(text.as_bytes().into());
            }
        }
        self.definitions.push(levels.definition + i16::from(self.is_optional));
        self.repetitions.push(levels.repetition);
        Ok(bytes)
    }

    /// Marks a NULL, or an empty list around the column.
    pub(super) fn push_absent(&mut self, levels: Levels) -> usize {
        self.definitions.push(levels.definition);
        self.repetitions.push(levels.repetition);
        VALUE_BYTES
    }

    pub(super) fn drain_into(&mut self, column: &mut SerializedColumnWriter<'_>) -> Result<()> {
        let levels = [std::mem::take(&mut self.definitions), std::mem::take(&mut self.repetitions)];
        match &mut self.values {
            Values::Bool(values) => drain::<BoolType>(values, &levels, column),
            Values::Int32(_, values) => drain::<Int32Type>(values, &levels, column),
            Values::Int64(_, values) => drain::<Int64Type>(values, &levels, column),
            Values::Int128(_, values) => drain::<FixedLenByteArrayType>(values, &levels, column),
            Values::Float(values) => drain::<FloatType>(values, &levels, column),
            Values::Double(values) => drain::<DoubleType>(values, &levels, column),
            Values::Text(values) => drain::<ByteArrayType>(values, &levels, column),
        }
    }
}

fn drain<T: Stored>(
    values: &mut Vec<T::T>,
    [definitions, repetitions]: &[Vec<i16>; 2],
    column: &mut SerializedColumnWriter<'_>,
) -> Result<()> {
    let values = std::mem::take(values);
    column.typed::<T>().write_batch(&values, Some(definitions), Some(repetitions)).map(drop)
}

/// What other readers know is kept in its own type, and the rest as exact text.
fn storage(data_type: &DataType) -> (Values, Option<LogicalType>) {
    const NANOSECONDS_A_DAY: i128 = 86_400_000_000_000;
    let timestamp = |unit, nanoseconds| {
        // A cell is a time on its zone's clock, which says the instant only if the zone is UTC.
        let is_instant = matches!(data_type.time_zone(), Some("UTC" | "Etc/UTC"));
        let values = Values::Int64(Counting::Ticks(nanoseconds), Vec::new());
        (values, Some(LogicalType::timestamp(is_instant, unit)))
    };
    match *data_type {
        DataType::Bool => (Values::Bool(Vec::new()), None),
        DataType::Int { signed, bits: bits @ ..=64 } => {
            let values = match bits {
                64 => Values::Int64(Counting::Places(0), Vec::new()),
                _ => Values::Int32(Counting::Places(0), Vec::new()),
            };
            (values, Some(LogicalType::integer(bits as i8, signed)))
        }
        DataType::BFloat16 | DataType::Float32 => (Values::Float(Vec::new()), None),
        DataType::Float64 => (Values::Double(Vec::new()), None),
        DataType::Decimal { precision: precision @ ..=38, scale } => {
            let values = match precision {
                ..=9 => Values::Int32(Counting::Places(scale), Vec::new()),
                10..=18 => Values::Int64(Counting::Places(scale), Vec::new()),
                _ => Values::Int128(Counting::Places(scale), Vec::new()),
            };
            (values, Some(LogicalType::decimal(scale.into(), precision.into())))
        }
        DataType::Date | DataType::Date32 => {
            (Values::Int32(Counting::Ticks(NANOSECONDS_A_DAY), Vec::new()), Some(LogicalType::Date))
        }
        DataType::DateTime64 { precision: 7.., .. } => timestamp(TimeUnit::NANOS, 1),
        DataType::DateTime64 { precision: 4.., .. } => timestamp(TimeUnit::MICROS, 1_000),
        _ if data_type.is_date_time() => timestamp(TimeUnit::MILLIS, 1_000_000),
        _ => (Values::Text(Vec::new()), Some(LogicalType::String)),
    }
}

impl Counting {
    fn read(self, text: &str) -> Option<i128> {
        const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);
        match self {
            Self::Places(0) => text.parse().ok(),
            Self::Places(places) => {
                let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
                format!("{whole}{fraction:0<places$}", places = usize::from(places)).parse().ok()
            }
            Self::Ticks(length) => {
                let ticks =
                    text.parse::<DateTime>().ok()?.duration_since(EPOCH).as_nanos() / length;
                i64::try_from(ticks).ok().map(i128::from)
            }
        }
    }
}
