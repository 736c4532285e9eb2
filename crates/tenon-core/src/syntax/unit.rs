//! Units of time, as SQL and definitions spell them.

pub(crate) use crate::types::IntervalUnit as Unit;

impl Unit {
    pub(crate) const ALL: [Unit; 11] = [
        Unit::Nanosecond,
        Unit::Microsecond,
        Unit::Millisecond,
        Unit::Second,
        Unit::Minute,
        Unit::Hour,
        Unit::Day,
        Unit::Week,
        Unit::Month,
        Unit::Quarter,
        Unit::Year,
    ];

    /// In lower case and singular.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Unit::Nanosecond => "nanosecond",
            Unit::Microsecond => "microsecond",
            Unit::Millisecond => "millisecond",
            Unit::Second => "second",
            Unit::Minute => "minute",
            Unit::Hour => "hour",
            Unit::Day => "day",
            Unit::Week => "week",
            Unit::Month => "month",
            Unit::Quarter => "quarter",
            Unit::Year => "year",
        }
    }

    /// Reads a unit in any case, singular or plural.
    pub(crate) fn parse(word: &str) -> Option<Unit> {
        let singular = word.strip_suffix(['s', 'S']).unwrap_or(word);
        Unit::ALL.into_iter().find(|unit| unit.name().eq_ignore_ascii_case(singular))
    }

    /// Reads `week` or `5 minute`.
    #[doc(hidden)]
    pub fn parse_interval(text: &str) -> Option<(u32, Unit)> {
        match text.trim().split_once(' ') {
            Some((count, unit)) => Some((count.parse().ok()?, Unit::parse(unit.trim())?)),
            None => Some((1, Unit::parse(text.trim())?)),
        }
    }
}
