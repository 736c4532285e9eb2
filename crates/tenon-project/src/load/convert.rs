//! From a cell to a checked value of its column's type.
//!
//! The server wraps, clamps or rounds what does not fit, so nothing reaches it unchecked.

use jiff::Timestamp;
use jiff::civil::Time;
use jiff::tz::{AmbiguousOffset, TimeZone};
use tenon_core::{DataType, Value};

use super::moment::{DateOrder, Moment};
use super::number::{DecimalMark, Number, is_digits};
use super::read::Cell;
use super::remark::excerpt;
use crate::output::{with_places, write_escaped};

pub(super) struct Conversion {
    pub(super) data_type: DataType,
    pub(super) mark: DecimalMark,
    pub(super) order: DateOrder,
    /// The one sign, such as `$`, that the column's numbers may carry.
    pub(super) unit: Option<char>,
    /// Of times that name none.
    pub(super) zone: TimeZone,
    /// The texts that are missing values, and whether they are so in quotes.
    pub(super) markers: Vec<(String, bool)>,
    /// Whether the table has a default for a missing value.
    pub(super) has_default: bool,
}

/// A sentence that starts with the value.
type Misfit = String;

impl Conversion {
    /// Appends the cell as a field of ClickHouse's TSV.
    pub(super) fn write(&self, cell: Cell, out: &mut Vec<u8>) -> Result<(), Misfit> {
        let is_string = *self.data_type.inner() == DataType::String;
        let text = match cell {
            Cell::Bytes(bytes) if is_string => bytes,
            cell => match self.value(cell)? {
                Value::String(text) if is_string => text.into_bytes(),
                Value::Null => {
                    out.extend(br"\N");
                    return Ok(());
                }
                value => {
                    let field = value.to_field(&self.data_type).map_err(|error| error.message)?;
                    out.extend(field.as_bytes());
                    return Ok(());
                }
            },
        };
        write_escaped(&text, out).map_err(|error| error.to_string())
    }

    /// The cell as the table would show it, or `None` for NULL.
    pub(super) fn shown(&self, cell: Cell) -> Result<Option<String>, Misfit> {
        self.write(cell.clone(), &mut Vec::new())?;
        let value = match cell {
            Cell::Bytes(bytes) => String::from_utf8_lossy(&bytes).as_ref().into(),
            cell => self.value(cell)?,
        };
        let text = value.to_text();
        Ok(match text.parse::<Timestamp>() {
            _ if value.is_null() => None,
            Ok(instant) if self.data_type.is_date_time() => {
                let zone = self.data_type.time_zone().and_then(|name| TimeZone::get(name).ok());
                let clock = zone.as_ref().unwrap_or(&self.zone).to_datetime(instant);
                Some(format!("{} {}", clock.date(), clock.time()))
            }
            _ => Some(match *self.data_type.inner() {
                DataType::Decimal { scale: scale @ 1.., .. } if !text.contains(['e', 'E']) => {
                    with_places(&text, scale)
                }
                _ => text.into_owned(),
            }),
        })
    }

    fn value(&self, cell: Cell) -> Result<Value, Misfit> {
        let (value, is_quoted) = match cell {
            Cell::Empty => return self.missing(""),
            Cell::Bare(text) => (Value::String(text), false),
            Cell::Exact(value) => (value, true),
            Cell::Bytes(_) => return Err(format!("Binary data does not fit {}.", self.data_type)),
        };
        let is_marker = |text: &str| {
            self.markers.iter().any(|(marker, quoted)| marker == text && *quoted == is_quoted)
        };
        let (text, mark) = match &value {
            Value::String(text) if is_marker(text.trim()) => return self.missing(text.trim()),
            Value::String(_) if is_textual(&self.data_type) => return Ok(value),
            Value::String(text) if text.trim().is_empty() => return self.missing(""),
            Value::String(text) => (text.trim(), self.mark),
            _ if self.data_type.is_text() || matches!(self.data_type, DataType::Dynamic { .. }) => {
                return Ok(value.to_text().as_ref().into());
            }
            Value::Number(text) if !self.data_type.is_number() => {
                (text.as_str(), DecimalMark::Point)
            }
            _ => return Ok(value),
        };
        match self.data_type.inner() {
            DataType::Bool => Ok(flag(text)),
            kind if kind.is_number() => self.number(text, mark),
            kind if kind.is_date() || kind.is_date_time() => self.moment(text, mark),
            DataType::Dynamic { .. } => Ok(text.into()),
            kind => Value::from_input(text, kind).map_err(|error| error.message),
        }
    }

    fn missing(&self, marker: &str) -> Result<Value, Misfit> {
        match self.data_type.inner() {
            _ if self.data_type.holds_null() => Ok(Value::Null),
            DataType::Array(_) | DataType::Nested(_) => Ok(Value::Array(Vec::new())),
            DataType::Map(..) | DataType::Json(_) => Ok(Value::Object(Vec::new())),
            kind if kind.is_float() && marker.eq_ignore_ascii_case("nan") => Ok("nan".into()),
            _ if self.has_default && self.data_type.is_scalar() => Ok(Value::Null),
            kind if kind.is_text() => Ok(marker.into()),
            kind => Err(format!(
                "The value is missing, and {kind} has no NULL. Fill it in, or make the column Nullable."
            )),
        }
    }

    fn number(&self, text: &str, mark: DecimalMark) -> Result<Value, Misfit> {
        match Number::read(text, mark) {
            Some(number) if number.unit.is_none() || number.unit == self.unit => {
                Ok(Value::Number(number.text))
            }
            Some(_) => Err(misfit(text, "has another unit than the numbers above it.")),
            None if text.eq_ignore_ascii_case("nan") => Ok("nan".into()),
            None => Err(misfit(text, &format!("is not a number with a decimal {}.", mark.name()))),
        }
    }

    fn moment(&self, text: &str, mark: DecimalMark) -> Result<Value, Misfit> {
        let number = || Number::read(text, mark).map(|number| number.text);
        let Some(moment) = Moment::read(text).or_else(|| Moment::from_number(&number()?)) else {
            let instant = since_1970(text).filter(|_| self.data_type.is_date_time());
            let instant =
                instant.ok_or_else(|| misfit(text, "is not a date such as 2025-01-31."))?;
            return Ok(instant.to_string().into());
        };
        let date =
            moment.date(self.order).ok_or_else(|| misfit(text, "is not a day of the calendar."))?;
        let clock = date.to_datetime(moment.time.unwrap_or_default());
        if self.data_type.is_date() {
            let is_day = clock.time() == Time::midnight();
            return Ok(if is_day { date.to_string() } else { clock.to_string() }.into());
        }
        let instant = match moment.offset {
            Some(offset) => offset.to_timestamp(clock),
            None => {
                let local = self.zone.to_ambiguous_timestamp(clock);
                if moment.time.is_some() && matches!(local.offset(), AmbiguousOffset::Gap { .. }) {
                    let zone = self.zone.iana_name().unwrap_or("the time zone");
                    let cause = format!(
                        "does not exist in {zone}, whose clocks skip it. Name the file's time zone, or UTC."
                    );
                    return Err(misfit(text, &cause));
                }
                local.compatible()
            }
        };
        instant
            .map(|instant| instant.to_string().into())
            .map_err(|_| misfit(text, "is too far from today."))
    }
}

/// Whether spaces and words such as `None` can be the value itself.
pub(super) fn is_textual(data_type: &DataType) -> bool {
    data_type.is_text() || matches!(data_type.inner(), DataType::Enum { .. })
}

fn flag(text: &str) -> Value {
    match text.to_ascii_lowercase().as_str() {
        "true" | "t" | "yes" | "y" | "1" => Value::Bool(true),
        "false" | "f" | "no" | "n" | "0" => Value::Bool(false),
        _ => text.into(),
    }
}

/// Seconds or milliseconds, told apart by their length.
fn since_1970(text: &str) -> Option<Timestamp> {
    match text.len() {
        _ if !is_digits(text) => None,
        9 | 10 => Timestamp::from_second(text.parse().ok()?).ok(),
        12 | 13 => Timestamp::from_millisecond(text.parse().ok()?).ok(),
        _ => None,
    }
}

fn misfit(text: &str, predicate: &str) -> Misfit {
    format!("\"{}\" {predicate}", excerpt(text))
}
