//! Reading the body of a result, a line at a time.
//!
//! From 25.2 on, each line is an object that holds one event. Older servers have totals only in a
//! single JSON document, which they write with one row on each line.

use std::collections::VecDeque;

use serde::Deserialize;
use serde_json::value::RawValue;
use tenon_core::value::{CellFormat, RowDecoder};
use tenon_core::{DataType, ResultColumn, Value};

use super::cells::Cells;
use super::lines::Lines;
use crate::error::{Error, Result};
use crate::result::{Event, Extremes, Progress, Row, Summary};

pub(super) struct Response {
    section: Section,
    cells: Cells,
    /// Takes the body in place of the sections, until an error is reported.
    lines: Option<Lines>,
    session_zone: String,
    decoder: Option<RowDecoder>,
    /// The start of a line whose end has not arrived.
    partial_line: Vec<u8>,
    /// The lines of the current section, where that is read as a whole.
    held: String,
    summary: Summary,
}

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Events,
    DocumentHead,
    DocumentRows,
    DocumentTail,
    ErrorReport,
}

/// An event, or a part of the document.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Message<'a> {
    meta: Option<Vec<Meta>>,
    progress: Option<Value>,
    statistics: Option<Value>,
    #[serde(borrow)]
    totals: Option<&'a RawValue>,
    #[serde(borrow)]
    min: Option<&'a RawValue>,
    #[serde(borrow)]
    max: Option<&'a RawValue>,
    extremes: Option<Box<Message<'a>>>,
    rows_before_limit_at_least: Option<u64>,
    exception: Option<String>,
}

#[derive(Deserialize)]
struct Meta {
    name: String,
    r#type: String,
}

impl Response {
    pub(super) fn new(has_progress: bool, cells: Cells, session_zone: &str) -> Self {
        Self {
            section: if has_progress { Section::Events } else { Section::DocumentHead },
            cells,
            lines: None,
            session_zone: session_zone.to_owned(),
            decoder: None,
            partial_line: Vec::new(),
            held: String::new(),
            summary: Summary::default(),
        }
    }

    pub(super) fn with_lines(self, lines: Option<Lines>) -> Self {
        Self { lines, ..self }
    }

    /// The format to ask the server for.
    pub(super) fn format(&self) -> &'static str {
        match (self.section, self.cells.format) {
            _ if self.lines.is_some() => "TabSeparated",
            (Section::Events, CellFormat::Json) => "JSONCompactEachRowWithProgress",
            (Section::Events, CellFormat::Text) => "JSONCompactStringsEachRowWithProgress",
            (_, CellFormat::Json) => "JSONCompact",
            (_, CellFormat::Text) => "JSONCompactStrings",
        }
    }

    pub(super) fn feed(&mut self, mut bytes: &[u8], events: &mut VecDeque<Event>) -> Result<()> {
        if let Some(lines) = &mut self.lines {
            // Data has its returns escaped, so a bare one starts the server's report.
            let data;
            (data, bytes) = bytes.split_at(memchr::memchr(b'\r', bytes).unwrap_or(bytes.len()));
            self.summary.rows += lines.feed(data, events);
            if !bytes.is_empty() {
                self.lines = None;
                self.enter(Section::ErrorReport);
            }
        }
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            self.partial_line.extend_from_slice(piece);
            if piece.ends_with(b"\n") {
                let mut line = std::mem::take(&mut self.partial_line);
                self.read_line(&String::from_utf8_lossy(&line), events)?;
                line.clear();
                self.partial_line = line;
            }
        }
        Ok(())
    }

    /// Why the body broke off. A server hangs up after it has reported an error in mid-stream.
    ///
    /// The client keeps back the last chunk of a report, and `seen` is what it made of that. If the
    /// chunk starts inside the message, the rest of the message is lost.
    pub(super) fn failure(&self, seen: Error) -> Error {
        match self.reported_error() {
            Some(reported) if reported.code().is_some() => reported,
            _ if self.section == Section::ErrorReport && seen.code().is_none() => {
                Error::from_cut_report(&String::from_utf8_lossy(&self.partial_line))
            }
            _ => seen,
        }
    }

    /// The error that the server has written into the body, if it has.
    fn reported_error(&self) -> Option<Error> {
        let has_report = match self.section {
            Section::ErrorReport => true,
            _ => self.held.contains("\n\t\"exception\":"),
        };
        has_report.then(|| Error::from_report(&self.held))
    }

    pub(super) fn finish(&mut self) -> Result<Summary> {
        if let Some(error) = self.reported_error() {
            return Err(error);
        }
        let rest = String::from_utf8_lossy(&self.partial_line).into_owned();
        match self.section {
            _ if self.lines.as_ref().is_some_and(|lines| !lines.is_between_lines()) => {
                return Err(Error::interrupted());
            }
            Section::DocumentTail => {
                let tail = format!("{{{}{rest}", self.held);
                let message = serde_json::from_str(&tail).map_err(|_| Error::interrupted())?;
                self.read_message(message, &mut VecDeque::new())?;
            }
            Section::DocumentHead if !self.held.starts_with("{\n") && self.has_text() => {
                return Err(Error::protocol(format_args!("{}{rest}", self.held)));
            }
            Section::DocumentRows => return Err(Error::interrupted()),
            _ if self.has_text() => return Err(Error::interrupted()),
            // Or a statement that has no result.
            _ => {}
        }
        Ok(std::mem::take(&mut self.summary))
    }

    fn has_text(&self) -> bool {
        !self.held.is_empty() || !self.partial_line.is_empty()
    }

    fn read_line(&mut self, line: &str, events: &mut VecDeque<Event>) -> Result<()> {
        const LONGEST_HELD_TEXT: usize = 256 << 20;
        let text = line.trim_ascii();
        // No line of data can start like this, since data is inside brackets.
        if self.section != Section::ErrorReport
            && (text == "__exception__" || text.starts_with("Code: "))
        {
            self.enter(Section::ErrorReport);
        }
        match self.section {
            Section::Events | Section::DocumentRows if matches!(text, "" | "[") => {}
            Section::Events => match text.strip_prefix("{\"row\":") {
                Some(row) => self.read_row(row.strip_suffix('}').unwrap_or(row), events)?,
                None => self.read_message(parse(text)?, events)?,
            },
            Section::DocumentHead if text == "\"data\":" => {
                let head = format!("{}\"data\":[]}}", self.held);
                self.read_message(parse(&head)?, events)?;
                self.enter(Section::DocumentRows);
            }
            Section::DocumentRows if text.starts_with(']') => self.enter(Section::DocumentTail),
            Section::DocumentRows => self.read_row(text.trim_end_matches(','), events)?,
            _ if self.held.len() > LONGEST_HELD_TEXT => return Err(Error::protocol(text)),
            _ => self.held.push_str(line),
        }
        Ok(())
    }

    fn enter(&mut self, section: Section) {
        self.section = section;
        self.held.clear();
    }

    fn read_row(&mut self, text: &str, events: &mut VecDeque<Event>) -> Result<()> {
        let row = self.decode(text)?;
        self.summary.rows += 1;
        match events.back_mut() {
            Some(Event::Rows(rows)) => rows.push(row),
            _ => events.push_back(Event::Rows(vec![row])),
        }
        Ok(())
    }

    fn decode(&self, row: &str) -> Result<Row> {
        let decoder = self.decoder.as_ref().ok_or_else(|| Error::protocol(row))?;
        // Old servers write an error straight after the last row, on its line.
        decoder.decode(row).map(|row| self.cells.unbox_row(row)).map_err(|error| {
            match row.rfind("]Code: ") {
                Some(start) => Error::from_report(&row[start..]),
                None => Error::protocol(error),
            }
        })
    }

    fn read_message(&mut self, message: Message<'_>, events: &mut VecDeque<Event>) -> Result<()> {
        if let Some(report) = message.exception {
            return Err(Error::from_report(&report));
        }
        if let Some(meta) = message.meta {
            let column =
                |Meta { name, r#type }| ResultColumn::new(name, DataType::from_server(&r#type));
            let mut columns: Vec<_> = meta.into_iter().map(column).collect();
            let types = columns.iter().map(|column| column.data_type.clone()).collect();
            self.decoder = Some(RowDecoder::new(types, self.cells.format, &self.session_zone));
            self.cells.unbox_columns(&mut columns);
            events.push_back(Event::Columns(columns));
        }
        let count = |counts: &Value, key| counts.get(key).and_then(Value::parse).unwrap_or(0);
        let statistics = &mut self.summary.statistics;
        if let Some(counts) = &message.progress {
            let (read_rows, read_bytes) = (count(counts, "read_rows"), count(counts, "read_bytes"));
            (statistics.rows_read, statistics.bytes_read) = (read_rows, read_bytes);
            let total_rows = count(counts, "total_rows_to_read");
            events.push_back(Event::Progress(Progress { read_rows, read_bytes, total_rows }));
        }
        if let Some(counts) = &message.statistics {
            statistics.rows_read = count(counts, "rows_read");
            statistics.bytes_read = count(counts, "bytes_read");
        }
        if let Some(row) = message.totals {
            self.summary.totals = Some(self.decode(row.get())?);
        }
        if let Some(row) = message.min {
            self.extremes().min = self.decode(row.get())?;
        }
        if let Some(row) = message.max {
            self.extremes().max = self.decode(row.get())?;
        }
        if let Some(rows) = message.rows_before_limit_at_least {
            self.summary.rows_before_limit = Some(rows);
        }
        message.extremes.map_or(Ok(()), |extremes| self.read_message(*extremes, events))
    }

    fn extremes(&mut self) -> &mut Extremes {
        self.summary.extremes.get_or_insert_default()
    }
}

fn parse(text: &str) -> Result<Message<'_>> {
    serde_json::from_str(text).map_err(|_| Error::protocol(text))
}
