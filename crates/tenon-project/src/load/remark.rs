//! What there is to say about a file, with the options that would change it.

use std::fmt;

/// Something that stops a load, or that was decided and might be wanted otherwise.
///
/// `Display` adds the choices as command-line flags.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remark {
    pub message: String,
    pub choices: Vec<Choice>,
}

/// Arguments for [`Options::set`](super::Options::set), and what they would mean.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    pub label: String,
    pub option: &'static str,
    pub value: String,
}

pub(super) type Checked<T> = Result<T, Remark>;

/// Where a row is, as the file's owner would look for it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Line(u64),
    Row(u64),
    /// A JSON list may be all on one line.
    Item {
        line: u64,
        number: u64,
    },
}

/// A value that shows why a decision was or was not taken.
#[derive(Debug, Clone)]
pub(super) struct Example {
    pub(super) place: Place,
    pub(super) text: String,
}

impl Remark {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), choices: Vec::new() }
    }

    pub(super) fn at(place: Place, message: impl fmt::Display) -> Self {
        Self::new(format!("On {place}, {message}"))
    }

    pub(super) fn offer(
        mut self,
        label: impl Into<String>,
        option: &'static str,
        value: impl ToString,
    ) -> Self {
        self.choices.push(Choice { label: label.into(), option, value: value.to_string() });
        self
    }

    /// An item of a JSON list may share its line with all the others.
    pub(super) fn or_leave_out(self, place: Place) -> Self {
        match place {
            Place::Item { .. } => self,
            _ => self.offer(format!("Leave out {place}"), "skip-line", place.number()),
        }
    }
}

impl Place {
    /// What options such as `skip-line` call it.
    pub(super) fn number(self) -> u64 {
        match self {
            Self::Line(number) | Self::Row(number) | Self::Item { line: number, .. } => number,
        }
    }
}

impl Example {
    pub(super) fn new(place: Place, text: &str) -> Self {
        Self { place, text: excerpt(text) }
    }

    /// "On line 2, `price` has `1.234`, which ..."
    pub(super) fn remark(&self, column: &str, which: impl fmt::Display) -> Remark {
        Remark::at(self.place, format!("`{column}` has `{}`, which {which}", self.text))
    }
}

/// Enough of a text to recognise it, on one line.
pub(super) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let printable = |character: char| if character.is_control() { ' ' } else { character };
    let mut shown: String = text.chars().take(LONGEST).map(printable).collect();
    shown.extend(text.chars().nth(LONGEST).map(|_| '…'));
    shown
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(f, "line {line}"),
            Self::Row(row) => write!(f, "row {row}"),
            Self::Item { line, number } => write!(f, "line {line} (item {number})"),
        }
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_plain = |c: char| c.is_alphanumeric() || "-_=./".contains(c);
        f.write_str(&self.message)?;
        for Choice { label, option, value } in &self.choices {
            match !value.is_empty() && value.chars().all(is_plain) {
                true => write!(f, "\n  --{option} {value}"),
                false => write!(f, "\n  --{option} '{}'", value.replace('\'', r"'\''")),
            }?;
            write!(f, "    {label}")?;
        }
        Ok(())
    }
}
