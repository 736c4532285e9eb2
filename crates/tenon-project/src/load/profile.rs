//! What the values of a column have in common, gathered in constant space.

use jiff::civil::Date;
use tenon_core::Value;

use super::missing;
use super::moment::{DateOrder, Moment};
use super::number::{DecimalMark, Number};
use super::options::Reading;
use super::read::Cell;
use super::remark::{Example, Place};

#[derive(Default)]
pub(super) struct Profile {
    /// Those that are neither empty nor a marker.
    pub(super) values: u64,
    /// `""`, which is a value among text and missing among the rest.
    pub(super) blanks: u64,
    pub(super) markers: Vec<Marker>,
    /// How many values are like `FR` or `EMEA`.
    pub(super) codes: u64,
    pub(super) flags: Fit,
    /// By [`DecimalMark::ALL`].
    pub(super) numbers: [Numbers; 2],
    /// The first value that is another number with each mark.
    pub(super) ambiguous_number: Option<Example>,
    /// By [`DateOrder::ALL`].
    pub(super) dates: [Dates; 3],
    pub(super) ambiguous_date: Option<Example>,
    /// How many values are lists, and what is in them.
    pub(super) lists: u64,
    pub(super) elements: Option<Box<Profile>>,
    /// How many values were text in the file, whatever they spell.
    pub(super) texts: u64,
}

pub(super) struct Marker {
    pub(super) first: Example,
    pub(super) is_quoted: bool,
    pub(super) count: u64,
}

/// How many values are of a kind, and the first that is not.
#[derive(Default)]
pub(super) struct Fit {
    pub(super) count: u64,
    pub(super) misfit: Option<Example>,
}

#[derive(Default)]
pub(super) struct Numbers {
    pub(super) fit: Fit,
    pub(super) whole_digits: usize,
    pub(super) places: usize,
    /// Of the whole parts, stopping at the ends of `i128`.
    pub(super) range: Option<(i128, i128)>,
    pub(super) unit: Option<char>,
    pub(super) possible_codes: u64,
    pub(super) has_leading_zero: bool,
    pub(super) has_cents: bool,
    pub(super) has_exponent: bool,
    pub(super) has_infinity: bool,
    pub(super) has_non_double: bool,
}

#[derive(Default)]
pub(super) struct Dates {
    pub(super) fit: Fit,
    pub(super) range: Option<(Date, Date)>,
    /// The digits of a second that the times need, if there are times.
    pub(super) precision: Option<u8>,
    pub(super) short_year: Option<Example>,
}

/// A value, for whoever needs it as an example.
#[derive(Clone, Copy)]
struct Seen<'a>(Place, &'a str);

impl Profile {
    pub(super) fn observe(&mut self, cell: &Cell, place: Place, reading: &Reading) {
        match cell {
            Cell::Empty => {}
            Cell::Bare(text) | Cell::Exact(Value::String(text)) => match text.trim() {
                "" => self.blanks += 1,
                text if missing::is_marker(text, reading) => {
                    self.observe_marker(Seen(place, text), matches!(cell, Cell::Exact(_)));
                }
                text => self.observe_text(Seen(place, text)),
            },
            Cell::Exact(value) => self.observe_typed(value, place),
            Cell::Bytes(_) => self.values += 1,
        }
    }

    fn observe_marker(&mut self, Seen(place, text): Seen<'_>, is_quoted: bool) {
        let is_same =
            |known: &&mut Marker| known.first.text == text && known.is_quoted == is_quoted;
        match self.markers.iter_mut().find(is_same) {
            Some(known) => known.count += 1,
            None => {
                let first = Example { place, text: text.to_owned() };
                self.markers.push(Marker { first, is_quoted, count: 1 });
            }
        }
    }

    fn observe_text(&mut self, seen: Seen<'_>) {
        let text = seen.1;
        self.values += 1;
        self.texts += 1;
        self.codes += u64::from(missing::is_code(text));
        self.flags.observe(is_flag(text), seen);

        let moment = Moment::read(text);
        let dates = DateOrder::ALL.map(|order| moment.and_then(|moment| moment.date(order)));
        let mut readings = dates.iter().flatten();
        if readings.next().is_some_and(|first| readings.any(|other| other != first)) {
            seen.keep_first(&mut self.ambiguous_date);
        }
        for (known, date) in self.dates.iter_mut().zip(dates) {
            known.observe(date.zip(moment), seen);
        }

        let read = |mark| moment.is_none().then(|| Number::read(text, mark)).flatten();
        let with_point = read(DecimalMark::Point);
        let with_comma = text.contains(['.', ',']).then(|| read(DecimalMark::Comma));
        let with_comma = with_comma.as_ref().unwrap_or(&with_point);
        if let (Some(one), Some(other)) = (&with_point, with_comma)
            && one.text != other.text
        {
            seen.keep_first(&mut self.ambiguous_number);
        }
        self.numbers[0].observe(with_point.as_ref(), seen);
        self.numbers[1].observe(with_comma.as_ref(), seen);
    }

    /// A value whose kind the file itself gives.
    fn observe_typed(&mut self, value: &Value, place: Place) {
        let text = value.to_text();
        let seen = Seen(place, &text);
        self.values += 1;
        self.texts += u64::from(matches!(value, Value::String(_)));
        self.flags.observe(matches!(value, Value::Bool(_)), seen);
        self.dates.iter_mut().for_each(|dates| dates.observe(None, seen));
        let number = match value {
            Value::Number(text) => Number::read(text, DecimalMark::Point),
            _ => None,
        };
        let number = number.map(|number| Number { may_be_code: false, ..number });
        self.numbers.iter_mut().for_each(|numbers| numbers.observe(number.as_ref(), seen));
        if let Value::Array(items) = value {
            self.lists += 1;
            let elements = self.elements.get_or_insert_default();
            for item in items {
                match item {
                    Value::Null => elements.blanks += 1,
                    item => elements.observe_typed(item, place),
                }
            }
        }
    }
}

pub(super) fn is_flag(text: &str) -> bool {
    text.eq_ignore_ascii_case("true") || text.eq_ignore_ascii_case("false")
}

impl Seen<'_> {
    fn keep_first(self, example: &mut Option<Example>) {
        example.get_or_insert_with(|| Example::new(self.0, self.1));
    }
}

impl Fit {
    fn observe(&mut self, fits: bool, seen: Seen<'_>) {
        match fits {
            true => self.count += 1,
            false => seen.keep_first(&mut self.misfit),
        }
    }
}

impl Numbers {
    fn observe(&mut self, number: Option<&Number>, seen: Seen<'_>) {
        let agrees = |number: &&Number| number.unit.zip(self.unit).is_none_or(|(a, b)| a == b);
        let number = number.filter(agrees);
        self.fit.observe(number.is_some(), seen);
        let Some(number) = number else { return };
        self.unit = self.unit.or(number.unit);
        if number.is_infinite() {
            self.has_infinity = true;
            return;
        }
        let (whole_digits, places) = number.digits();
        self.whole_digits = self.whole_digits.max(whole_digits);
        self.places = self.places.max(places);
        let whole = number.text.split('.').next().unwrap_or_default();
        let end = if whole.starts_with('-') { i128::MIN } else { i128::MAX };
        widen(&mut self.range, whole.parse().unwrap_or(end));
        self.possible_codes += u64::from(number.may_be_code);
        self.has_leading_zero |= number.has_leading_zero;
        self.has_cents |= number.has_cents;
        self.has_exponent |= number.has_exponent;
        self.has_non_double = self.has_non_double || !number.is_double();
    }
}

impl Dates {
    fn observe(&mut self, read: Option<(Date, Moment)>, seen: Seen<'_>) {
        const YEARS: std::ops::RangeInclusive<i16> = 1900..=2299;
        let read = read.filter(|(date, _)| YEARS.contains(&date.year()));
        self.fit.observe(read.is_some(), seen);
        let Some((date, moment)) = read else { return };
        widen(&mut self.range, date);
        let precision = moment.time.map(|time| match time.subsec_nanosecond() {
            0 => 0,
            fraction if fraction % 1_000_000 == 0 => 3,
            fraction if fraction % 1_000 == 0 => 6,
            _ => 9,
        });
        self.precision = self.precision.max(precision);
        if moment.has_short_year {
            seen.keep_first(&mut self.short_year);
        }
    }
}

fn widen<T: Ord + Copy>(range: &mut Option<(T, T)>, value: T) {
    let (least, greatest) = range.unwrap_or((value, value));
    *range = Some((least.min(value), greatest.max(value)));
}
