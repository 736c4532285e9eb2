//! What the user says about a file, in place of what would be worked out.

use std::collections::BTreeSet;

use encoding_rs::Encoding;
use jiff::tz::TimeZone;
use tenon_core::DataType;

use super::moment::DateOrder;
use super::number::DecimalMark;
use crate::error::{Error, ErrorKind, Result};

/// How to read a file. With nothing set, everything is worked out from its content.
#[derive(Debug, Clone, Default)]
pub struct Options {
    pub(super) reading: Reading,
    pub(super) decimal: Option<DecimalMark>,
    pub(super) date_order: Option<DateOrder>,
    pub(super) time_zone: Option<String>,
    /// The last for a column counts.
    pub(super) types: Vec<(String, DataType)>,
    pub(super) skipped_columns: Vec<String>,
}

/// The options that decide what the cells are. A change to one needs a new survey.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Reading {
    pub(super) kind: Option<Kind>,
    pub(super) sheet: Option<String>,
    pub(super) records: Option<String>,
    pub(super) encoding: Option<&'static Encoding>,
    pub(super) delimiter: Option<u8>,
    pub(super) has_escapes: Option<bool>,
    /// 0 for none.
    pub(super) header_line: Option<u64>,
    pub(super) skipped_lines: BTreeSet<u64>,
    pub(super) kept_lines: BTreeSet<u64>,
    /// Missing in any column. An empty one turns the usual markers off.
    pub(super) nulls: Vec<String>,
    pub(super) is_verbatim: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Delimited,
    Json,
    JsonLines,
    Xlsx,
    Parquet,
}

impl Options {
    /// Sets an option by the name and the value that its flag has in `tenon load`, such as
    /// `("type", "zip=String")`. `type`, `null`, `skip-column`, `skip-line` and `keep-line` add up.
    pub fn set(&mut self, option: &str, value: &str) -> Result<()> {
        let reading = &mut self.reading;
        let invalid = |wanted: &str| {
            let message = format!("`{value}` will not do for {option}. Give {wanted}.");
            Error::new(ErrorKind::InvalidOption, message)
        };
        let line = || value.trim().parse::<u64>().map_err(|_| invalid("a line's number"));
        match option {
            "format" => {
                let wanted = "csv, tsv, json, jsonl, xlsx or parquet";
                reading.kind = Some(Kind::named(value).ok_or_else(|| invalid(wanted))?);
                if value.eq_ignore_ascii_case("tsv") {
                    reading.delimiter.get_or_insert(b'\t');
                }
            }
            "sheet" => reading.sheet = Some(value.to_owned()),
            "records" => reading.records = Some(value.to_owned()),
            "encoding" => {
                let wanted = "a name such as utf-8, windows-1252 or shift_jis";
                reading.encoding = Some(encoding(value).ok_or_else(|| invalid(wanted))?);
            }
            "delimiter" => {
                reading.delimiter = Some(match value.as_bytes() {
                    b"tab" | br"\t" => b'\t',
                    &[byte] if !b"\"\r\n".contains(&byte) => byte,
                    _ => return Err(invalid("one ASCII character, or tab")),
                });
            }
            "backslash" => {
                let meanings = [("escape", true), ("literal", false)];
                reading.has_escapes = Some(pick(value, &meanings).map_err(|all| invalid(&all))?);
            }
            "header-line" => reading.header_line = Some(line()?),
            "skip-line" => drop(reading.skipped_lines.insert(line()?)),
            "keep-line" => drop(reading.kept_lines.insert(line()?)),
            "null" => reading.nulls.push(value.to_owned()),
            "text" => {
                let meanings = [("tidy", false), ("verbatim", true)];
                reading.is_verbatim = pick(value, &meanings).map_err(|all| invalid(&all))?;
            }
            "decimal" => {
                let marks = DecimalMark::ALL.map(|mark| (mark.name(), mark));
                self.decimal = Some(pick(value, &marks).map_err(|all| invalid(&all))?);
            }
            "date-order" => {
                let orders = DateOrder::ALL.map(|order| (order.name(), order));
                self.date_order = Some(pick(value, &orders).map_err(|all| invalid(&all))?);
            }
            "time-zone" => {
                let zone = TimeZone::get(value.trim()).ok();
                let name = zone.as_ref().and_then(TimeZone::iana_name);
                let name = name.ok_or_else(|| invalid("a zone such as UTC or Europe/Paris"))?;
                self.time_zone = Some(name.to_owned());
            }
            "type" => self.types.push(typed_column(value).map_err(|wanted| invalid(&wanted))?),
            "skip-column" => self.skipped_columns.push(value.to_owned()),
            _ => {
                let message = format!("There is no option `{option}` for loading a file.");
                return Err(Error::new(ErrorKind::InvalidOption, message));
            }
        }
        Ok(())
    }
}

impl Kind {
    /// By a format's name or a file's extension.
    pub(super) fn named(name: &str) -> Option<Self> {
        match name.to_ascii_lowercase().as_str() {
            "csv" | "tsv" => Some(Self::Delimited),
            "json" => Some(Self::Json),
            "jsonl" | "ndjson" => Some(Self::JsonLines),
            "xlsx" => Some(Self::Xlsx),
            "parquet" => Some(Self::Parquet),
            _ => None,
        }
    }
}

/// The error lists the names.
fn pick<T: Copy>(name: &str, all: &[(&str, T)]) -> Result<T, String> {
    let found = all.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
    let names = || all.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(" or ");
    found.map(|(_, value)| *value).ok_or_else(names)
}

fn encoding(name: &str) -> Option<&'static Encoding> {
    let name = name.trim().to_ascii_lowercase();
    let label = match name.as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "latin-1" => "latin1",
        "utf16" => "utf-16",
        other => other,
    };
    Encoding::for_label_no_replacement(label.as_bytes())
}

/// `COLUMN=TYPE`, where either side may hold a `=` of its own.
fn typed_column(text: &str) -> Result<(String, DataType), String> {
    let mut wanted = "COLUMN=TYPE".to_owned();
    for (at, _) in text.rmatch_indices('=') {
        match text[at + 1..].parse::<DataType>() {
            Ok(parsed) if parsed.find(&|part| matches!(part, DataType::Unknown(_))).is_none() => {
                return Ok((text[..at].to_owned(), parsed));
            }
            _ => {
                wanted =
                    "a ClickHouse type, such as String, Int64, Decimal(18, 2) or Date".to_owned()
            }
        }
    }
    Err(wanted)
}
