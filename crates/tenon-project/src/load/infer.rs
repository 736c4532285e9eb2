//! The type that holds every value of a column exactly.

use heck::ToSnakeCase;
use jiff::civil::Date;
use tenon_core::DataType;

use super::profile::{Dates, Fit, Numbers, Profile};
use super::remark::Remark;

/// With more places than this, numbers that doubles give back were printed from doubles.
const MOST_PLACES_OF_AMOUNTS: usize = 9;

/// A column's values, read with its decimal mark and its order of dates.
pub(super) struct Evidence<'a> {
    pub(super) name: &'a str,
    pub(super) profile: &'a Profile,
    pub(super) numbers: &'a Numbers,
    pub(super) dates: &'a Dates,
}

impl Evidence<'_> {
    /// Without `Nullable`. Times are in `zone`.
    pub(super) fn data_type(&self, zone: &str) -> DataType {
        let Self { name, profile, numbers, dates } = *self;
        let is_all = |count| count > 0 && count == profile.values;
        let found = if is_all(profile.flags.count) {
            Some(DataType::Bool)
        } else if is_all(numbers.fit.count) && !self.are_codes() {
            number_type(numbers, is_key(name))
        } else if is_all(dates.fit.count) {
            date_type(dates, zone)
        } else if is_all(profile.lists) {
            profile.elements.as_deref().and_then(element_type).map(DataType::array)
        } else {
            None
        };
        found.unwrap_or(DataType::String)
    }

    fn are_codes(&self) -> bool {
        self.numbers.has_leading_zero || self.numbers.possible_codes == self.profile.values
    }

    /// Why a column that is mostly numbers or dates is text.
    pub(super) fn near_miss(&self) -> Option<Remark> {
        let remark = |fit: &Fit, kind: &str| {
            let misfit = fit.misfit.as_ref().filter(|_| fit.count * 2 >= self.profile.values)?;
            let remark = misfit.remark(self.name, format!("is not {kind}, so the column is text."));
            Some(match fit.count + 1 == self.profile.values {
                true => remark.offer("Read it as missing", "null", &misfit.text),
                false => remark,
            })
        };
        let number =
            remark(&self.numbers.fit, "a number like the others").filter(|_| !self.are_codes());
        number.or_else(|| remark(&self.dates.fit, "a date like the others, from 1900 to 2299"))
    }

    /// Spreadsheets count days from 1900, and a column that lost its format shows the count.
    pub(super) fn serial_dates(&self) -> Option<Remark> {
        const WORDS: [&str; 7] = ["date", "day", "at", "on", "time", "datetime", "timestamp"];
        const YEARS_1970_TO_2064: std::ops::Range<i128> = 25_569..60_000;
        let (least, greatest) = self.numbers.range?;
        let is_likely = self.name.to_snake_case().split('_').any(|word| WORDS.contains(&word))
            && [least, greatest].iter().all(|end| YEARS_1970_TO_2064.contains(end));
        let (name, wanted) =
            (self.name, if self.numbers.places == 0 { "Date" } else { "DateTime" });
        let message =
            format!("`{name}` holds numbers such as {least}, which may be a spreadsheet's dates.");
        is_likely.then(|| {
            Remark::new(message).offer("Read them as dates", "type", format!("{name}={wanted}"))
        })
    }
}

fn is_key(name: &str) -> bool {
    matches!(name.to_snake_case().rsplit('_').next(), Some("id" | "key"))
}

fn number_type(numbers: &Numbers, is_key: bool) -> Option<DataType> {
    let is_huge = numbers.has_exponent && numbers.whole_digits > 19;
    let is_measured = numbers.has_infinity || is_huge || numbers.places > MOST_PLACES_OF_AMOUNTS;
    if is_measured && !numbers.has_non_double {
        return Some(DataType::Float64);
    }
    let (least, greatest) = numbers.range.filter(|_| !numbers.has_infinity)?;
    if numbers.places > 0 || numbers.has_cents {
        let scale = numbers.places.max(2);
        let precision =
            [18, 38, 76].into_iter().find(|all| numbers.whole_digits + scale <= *all)?;
        return Some(DataType::Decimal { precision: precision as u8, scale: scale as u8 });
    }
    let fits = |from: i128, to: i128| from <= least && greatest <= to;
    let (signed, bits) = match numbers.whole_digits {
        // Int64 cannot be joined to UInt64, which many keys are. UInt32 joins both.
        _ if fits(0, u32::MAX.into()) => {
            if is_key {
                (false, 32)
            } else {
                (true, 64)
            }
        }
        _ if fits(0, u64::MAX.into()) => (false, 64),
        _ if fits(i64::MIN.into(), i64::MAX.into()) => (true, 64),
        ..=38 => (true, 128),
        39..=76 => (true, 256),
        _ => return None,
    };
    Some(DataType::Int { signed, bits })
}

fn date_type(dates: &Dates, zone: &str) -> Option<DataType> {
    let (first, last) = dates.range?;
    let zone = Some(zone.to_owned());
    Some(match dates.precision {
        None if first.year() >= 1970 && last.year() < 2149 => DataType::Date,
        None => DataType::Date32,
        // In some zones the first day of 1970 starts before 1970.
        Some(0) if first > Date::constant(1970, 1, 1) && last.year() < 2106 => {
            DataType::DateTime { zone }
        }
        Some(precision) => DataType::DateTime64 { precision, zone },
    })
}

/// Text in a list stays text, and a list of objects has no type here.
fn element_type(elements: &Profile) -> Option<DataType> {
    let numbers = &elements.numbers[0];
    let found = match elements.values {
        all if all == elements.texts => DataType::String,
        all if all == elements.flags.count => DataType::Bool,
        all if all == numbers.fit.count => number_type(numbers, false)?,
        all if all == elements.lists => DataType::array(element_type(elements.elements.as_ref()?)?),
        _ => return None,
    };
    if elements.blanks > 0 { found.to_nullable() } else { Some(found) }
}
