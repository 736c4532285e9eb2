//! How long a bucket of time is.

use jiff::Span;
use tenon_core::types::IntervalUnit;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Period {
    Seconds(i64),
    Days(i64),
    Months(i64),
}

impl Period {
    /// Reads a bucket such as `week` or `5 minutes`.
    pub(crate) fn parse(bucket: &str) -> Option<Self> {
        let (count, unit) = IntervalUnit::parse_interval(bucket).filter(|(count, _)| *count > 0)?;
        let count = i64::from(count);
        Some(match unit {
            IntervalUnit::Second => Self::Seconds(count),
            IntervalUnit::Minute => Self::Seconds(count * 60),
            IntervalUnit::Hour => Self::Seconds(count * 3600),
            IntervalUnit::Day => Self::Days(count),
            IntervalUnit::Week => Self::Days(count * 7),
            IntervalUnit::Month => Self::Months(count),
            IntervalUnit::Quarter => Self::Months(count * 3),
            IntervalUnit::Year => Self::Months(count * 12),
            _ => return None,
        })
    }

    pub(crate) fn span(self) -> Option<Span> {
        match self {
            Self::Seconds(count) => Span::new().try_seconds(count).ok(),
            Self::Days(count) => Span::new().try_days(count).ok(),
            Self::Months(count) => Span::new().try_months(count).ok(),
        }
    }
}
