//! Checking dates and times.

use jiff::Timestamp;
use jiff::civil::{Date, DateTime, Time};
use jiff::fmt::temporal::Pieces;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

use super::number::Exact;
use super::scalar::Checked;
use crate::types::DataType;

const NANOSECONDS: i128 = 1_000_000_000;

/// A date, with the time and the offset that were written beside it.
fn pieces(text: &str, example: &str) -> Checked<(Date, Option<Time>, Option<Offset>)> {
    let text = text.trim();
    let has_date = text.len() >= 10
        && text.bytes().zip(b"0000-00-00").all(|(byte, &shape)| match shape {
            b'0' => byte.is_ascii_digit(),
            _ => byte == shape,
        });
    match Pieces::parse(text) {
        Ok(pieces) if has_date && pieces.time_zone_annotation().is_none() => {
            Ok((pieces.date(), pieces.time(), pieces.to_numeric_offset()))
        }
        _ if has_date && text[..10].parse::<Date>().is_err() => {
            Err("is not a day of the calendar.".to_owned())
        }
        _ => Err(format!("is not written like {example}.")),
    }
}

pub(super) fn date(text: &str, data_type: &DataType) -> Checked {
    let (date, time, _) = pieces(text, "2025-01-31")?;
    if time.is_some_and(|time| time != Time::midnight()) {
        return Err(format!("has a time of day, which {data_type} cannot hold; leave it out."));
    }
    let (first, last) = match data_type {
        DataType::Date => (Date::constant(1970, 1, 1), Date::constant(2149, 6, 6)),
        _ => (Date::constant(1900, 1, 1), Date::constant(2299, 12, 31)),
    };
    if !(first..=last).contains(&date) {
        return Err(format!("is outside {data_type}, which holds {first} to {last}."));
    }
    Ok(date.to_string())
}

/// A value of `DateTime` or `DateTime64`.
pub(super) struct Moment {
    /// A time on a clock of unknown zone counts as UTC.
    pub(super) instant: Timestamp,
    pub(super) text: String,
}

impl Moment {
    /// Reads a date, a time on the type's clock, ISO 8601 with an offset, or seconds since 1970.
    pub(super) fn read(text: &str, data_type: &DataType) -> Checked<Moment> {
        let precision = match data_type {
            DataType::DateTime64 { precision, .. } => *precision,
            _ => 0,
        };
        let zone = data_type.time_zone().and_then(|name| TimeZone::get(name).ok());
        let (instant, on_clock) = locate(text, zone.as_ref().unwrap_or(&TimeZone::UTC))?;
        let range = nanosecond_range(data_type);
        let Some(instant) = instant.filter(|instant| range.contains(&instant.as_nanosecond()))
        else {
            let [first, last] = [range.start(), range.end()].map(|&nanoseconds| {
                let instant = Timestamp::from_nanosecond(nanoseconds).unwrap_or_default();
                clock_text(Offset::UTC.to_datetime(instant), 0)
            });
            return Err(format!("is outside {data_type}, which holds {first} to {last} UTC."));
        };
        let nanoseconds = instant.as_nanosecond();
        let fraction = fraction(nanoseconds, precision)?;
        let text = match (on_clock, zone) {
            (Some(on_clock), _) => clock_text(on_clock, precision),
            // The server drops the sign of -0.5.
            (None, zone) if nanoseconds < 0 && nanoseconds > -NANOSECONDS => {
                let zone = zone.ok_or("needs a type with a time zone, or no offset.")?;
                clock_text(zone.to_datetime(instant), precision)
            }
            // It takes a short number for the start of a date.
            (None, _) => {
                let sign = if nanoseconds < 0 { "-" } else { "" };
                format!("{sign}{:010}{fraction}", nanoseconds.abs() / NANOSECONDS)
            }
        };
        Ok(Moment { instant, text })
    }
}

/// The instant, if there can be one, and the time on the clock if the server is to place that.
fn locate(text: &str, zone: &TimeZone) -> Checked<(Option<Timestamp>, Option<DateTime>)> {
    // Shorter numbers are far more often a year or a date without dashes.
    if let Some(seconds) = Exact::parse(text).filter(|number| number.whole_digits() > 8) {
        return Ok((seconds.scaled(9).and_then(|n| Timestamp::from_nanosecond(n).ok()), None));
    }
    let (date, time, offset) = pieces(text, "2025-01-31 14:30:00 or 2025-01-31T14:30:00Z")?;
    let on_clock = date.to_datetime(time.unwrap_or_default());
    if let Some(offset) = offset {
        return Ok((offset.to_timestamp(on_clock).ok(), None));
    }
    let ambiguous = zone.to_ambiguous_timestamp(on_clock);
    match ambiguous.offset() {
        AmbiguousOffset::Gap { .. } if time.is_some() => {
            Err("does not exist in this time zone, whose clocks skip it.".to_owned())
        }
        // A day whose midnight is skipped starts with its first instant.
        AmbiguousOffset::Gap { .. } => Ok((ambiguous.compatible().ok(), None)),
        _ => Ok((ambiguous.compatible().ok(), Some(on_clock))),
    }
}

fn nanosecond_range(data_type: &DataType) -> std::ops::RangeInclusive<i128> {
    const YEAR_1900: i128 = -2_208_988_800 * NANOSECONDS;
    const YEAR_2300: i128 = 10_413_792_000 * NANOSECONDS;
    match data_type {
        DataType::DateTime64 { precision: 9, .. } => YEAR_1900..=i64::MAX.into(),
        DataType::DateTime64 { .. } => YEAR_1900..=YEAR_2300 - 1,
        _ => 0..=i128::from(u32::MAX) * NANOSECONDS,
    }
}

/// The point and `precision` digits of a second, which must be all that there are.
fn fraction(nanoseconds: i128, precision: u8) -> Checked {
    let digits = format!("{:09}", nanoseconds.abs() % NANOSECONDS);
    match digits.split_at(usize::from(precision).min(9)) {
        (_, dropped) if dropped.bytes().any(|digit| digit != b'0') => {
            Err(format!("has more digits of a second than the {precision} of its type; round it."))
        }
        ("", _) => Ok(String::new()),
        (kept, _) => Ok(format!(".{kept}")),
    }
}

/// A time as ClickHouse prints it.
pub(super) fn clock_text(on_clock: DateTime, precision: u8) -> String {
    format!("{} {:.*}", on_clock.date(), usize::from(precision), on_clock.time())
}

/// A value of `Time` or `Time64`: its nanoseconds and its text.
pub(super) fn clock(text: &str, precision: u8) -> Checked<(i128, String)> {
    let text = text.trim();
    let (sign, unsigned) = text.split_at(usize::from(text.starts_with('-')));
    let read = || {
        let (hours, rest) = unsigned.split_once(':')?;
        let hours = hours.parse::<u16>().ok().filter(|&hours| hours < 1000)?;
        let is_plain = rest.bytes().all(|byte| byte.is_ascii_digit() || b":.".contains(&byte));
        Some((hours, format!("00:{rest}").parse::<Time>().ok().filter(|_| is_plain)?))
    };
    let (hours, rest) = read().ok_or("is not a time such as 14:30:00, of at most 999 hours.")?;
    let nanoseconds =
        i128::from(hours) * 3600 * NANOSECONDS + rest.duration_since(Time::midnight()).as_nanos();
    let fraction = fraction(nanoseconds, precision)?;
    let text = format!("{sign}{hours:02}:{:02}:{:02}{fraction}", rest.minute(), rest.second());
    Ok((if sign.is_empty() { nanoseconds } else { -nanoseconds }, text))
}
