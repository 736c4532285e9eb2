//! How long a bucket of time is.

use jiff::Span;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Period {
    Seconds(i64),
    Days(i64),
    Months(i64),
}

impl Period {
    /// Reads a bucket such as `week` or `5 minutes`.
    pub(crate) fn parse(bucket: &str) -> Option<Self> {
        let (count, unit) = bucket.trim().split_once(' ').unwrap_or(("1", bucket));
        let count = i64::from(count.parse::<u32>().ok().filter(|count| *count > 0)?);
        Some(match unit.trim().to_ascii_lowercase().trim_end_matches('s') {
            "second" => Self::Seconds(count),
            "minute" => Self::Seconds(count * 60),
            "hour" => Self::Seconds(count * 3600),
            "day" => Self::Days(count),
            "week" => Self::Days(count * 7),
            "month" => Self::Months(count),
            "quarter" => Self::Months(count * 3),
            "year" => Self::Months(count * 12),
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
