//! Dates and times as people write them.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, Time};
use jiff::tz::Offset;

use super::number::is_digits;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum DateOrder {
    Dmy,
    Mdy,
    Ymd,
}

impl DateOrder {
    pub(super) const ALL: [Self; 3] = [Self::Dmy, Self::Mdy, Self::Ymd];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Dmy => "dmy",
            Self::Mdy => "mdy",
            Self::Ymd => "ymd",
        }
    }
}

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// The earliest year that two digits stand for.
pub(super) const FIRST_SHORT_YEAR: i16 = 1969;

/// A date whose order may not be known yet, with the time and the offset written beside it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Moment {
    parts: [i16; 3],
    /// Set when the spelling allows one order only.
    order: Option<DateOrder>,
    pub(super) has_short_year: bool,
    pub(super) time: Option<Time>,
    pub(super) offset: Option<Offset>,
}

impl Moment {
    /// Reads `2025-03-04T14:30Z`, `4.3.2025 14:30`, `3/4/25 2:30 PM`, `Tue, 4 Mar 2025` and their kin.
    pub(super) fn read(text: &str) -> Option<Self> {
        const LENGTHS: std::ops::RangeInclusive<usize> = 6..=64;
        if !LENGTHS.contains(&text.len()) {
            return None;
        }
        let mut rest = Rest(text);
        if named(&WEEKDAYS, Rest(text).word()).is_some() {
            rest.word();
            rest.separator();
        }
        let mut moment = rest.date()?;
        if !rest.0.is_empty() {
            rest.0 = rest.0.strip_prefix(['T', ',']).unwrap_or(rest.0).trim_start();
            moment.time = Some(rest.time()?);
        }
        if !rest.0.is_empty() {
            moment.offset = Some(offset(rest.0.trim_start())?);
        }
        Some(moment)
    }

    /// Reads `20250304`, or a spreadsheet's count of days such as `45720.6041666667`. Only a
    /// column's type can say that a number is a date.
    pub(super) fn from_number(text: &str) -> Option<Self> {
        const EPOCH: DateTime = DateTime::constant(1899, 12, 30, 0, 0, 0, 0);
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let time = match whole.len() {
            _ if !is_digits(whole) || !is_digits(fraction) => return None,
            8 => text.parse().ok()?,
            5 => {
                // With few places, the milliseconds are only rounding.
                let step = if fraction.len() < 10 { 1000.0 } else { 1.0 };
                let steps = (text.parse::<f64>().ok()? * 86_400_000.0 / step).round();
                EPOCH.checked_add(SignedDuration::from_millis((steps * step) as i64)).ok()?
            }
            _ => return None,
        };
        Some(Self {
            parts: [time.year(), time.month().into(), time.day().into()],
            order: Some(DateOrder::Ymd),
            has_short_year: false,
            time: Some(time.time()),
            offset: None,
        })
    }

    /// The day, if it is one when the parts are in this order.
    pub(super) fn date(&self, order: DateOrder) -> Option<Date> {
        let [first, second, third] = self.parts;
        let (year, month, day) = match self.order.unwrap_or(order) {
            DateOrder::Dmy => (third, second, first),
            DateOrder::Mdy => (third, first, second),
            DateOrder::Ymd => (first, second, third),
        };
        let year = match self.has_short_year {
            true => FIRST_SHORT_YEAR + (year - FIRST_SHORT_YEAR).rem_euclid(100),
            false => year,
        };
        Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()
    }
}

/// What is still to be read.
struct Rest<'a>(&'a str);

impl<'a> Rest<'a> {
    fn take(&mut self, belongs: impl Fn(u8) -> bool) -> &'a str {
        let length = self.0.bytes().take_while(|&byte| belongs(byte)).count();
        let taken;
        (taken, self.0) = self.0.split_at(length);
        taken
    }

    fn digits(&mut self) -> &'a str {
        self.take(|byte| byte.is_ascii_digit())
    }

    fn word(&mut self) -> &'a str {
        self.take(|byte| byte.is_ascii_alphabetic())
    }

    fn separator(&mut self) -> &'a str {
        self.take(|byte| b"-/., ".contains(&byte))
    }

    fn eat(&mut self, wanted: &[char]) -> bool {
        self.0.strip_prefix(wanted).map(|rest| self.0 = rest).is_some()
    }

    /// A number and how many digits it has, or a month's name and 0.
    fn part(&mut self) -> Option<(i16, usize)> {
        match self.digits() {
            "" => Some((named(&MONTHS, self.word())? + 1, 0)),
            digits => {
                let ordinal =
                    ["st", "nd", "rd", "th"].iter().find_map(|end| self.0.strip_prefix(end));
                self.0 = ordinal.unwrap_or(self.0);
                Some((digits.parse().ok()?, digits.len()))
            }
        }
    }

    fn date(&mut self) -> Option<Moment> {
        let (first, before, second) = (self.part()?, self.separator(), self.part()?);
        let (after, third) = (self.separator(), self.part()?);
        let is_numeric = before == after && matches!(before, "-" | "/" | "." | ". ");
        let (order, year_digits) = match (first.1, second.1, third.1) {
            (0, 1 | 2, year @ (2 | 4)) => (Some(DateOrder::Mdy), year),
            (1 | 2, 0, year @ (2 | 4)) => (Some(DateOrder::Dmy), year),
            (4, 0, 1 | 2) => (Some(DateOrder::Ymd), 4),
            _ if !is_numeric => return None,
            (4, 1 | 2, 1 | 2) => (Some(DateOrder::Ymd), 4),
            (1 | 2, 1 | 2, 4) | (2, 2, 2) => (None, third.1),
            // With points, 1.2.10 is a version.
            (1 | 2, 1 | 2, 2) if before == "/" => (None, 2),
            _ => return None,
        };
        let parts = [first.0, second.0, third.0];
        Some(Moment { parts, order, has_short_year: year_digits == 2, time: None, offset: None })
    }

    fn time(&mut self) -> Option<Time> {
        let hour: i8 = self.digits().parse().ok()?;
        let minute = self.eat(&[':']).then(|| self.digits())?.parse().ok()?;
        let second = if self.eat(&[':']) { self.digits().parse().ok()? } else { 0 };
        let fraction = if self.eat(&['.', ',']) { self.digits() } else { "0" };
        let scale = 10_i32.pow(9_u32.checked_sub(fraction.len() as u32)?);
        let mut after = Rest(self.0.trim_start());
        let half = after.word();
        let hour = match ["am", "pm"].iter().position(|known| known.eq_ignore_ascii_case(half)) {
            Some(_) if !(1..=12).contains(&hour) => return None,
            Some(half) => {
                self.0 = after.0;
                hour % 12 + 12 * half as i8
            }
            None => hour,
        };
        Time::new(hour, minute, second, fraction.parse::<i32>().ok()? * scale).ok()
    }
}

/// `Z`, `UTC`, `+02`, `-0500` or `GMT+02:00`.
fn offset(text: &str) -> Option<Offset> {
    let text = ["UTC", "GMT", "Z"].iter().find_map(|name| text.strip_prefix(name)).unwrap_or(text);
    if text.is_empty() {
        return Some(Offset::UTC);
    }
    let digits = text.strip_prefix(['+', '-'])?.replacen(':', "", 1);
    let number: i32 = digits.parse().ok().filter(|_| is_digits(&digits))?;
    let minutes = match digits.len() {
        1 | 2 => number * 60,
        3 | 4 if number % 100 < 60 => number / 100 * 60 + number % 100,
        _ => return None,
    };
    Offset::from_seconds(if text.starts_with('-') { -minutes } else { minutes } * 60).ok()
}

/// The place of the name that starts with `word`, which has at least three letters.
fn named(names: &[&str], word: &str) -> Option<i16> {
    let starts =
        |name: &&str| name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    (word.len() >= 3).then(|| names.iter().position(starts))?.map(|index| index as i16)
}
