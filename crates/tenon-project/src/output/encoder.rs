//! Rows in, bytes out.

use std::io::{self, Write};

use serde::Serialize;
use tenon_clickhouse::{ResultSet, Row, Summary};
use tenon_core::{ResultColumn, Value};

use super::delimited::Delimited;
use super::{Format, Options, json, parquet, table, unwritable, xlsx};
use crate::error::Result;

/// One format's way of writing a result.
pub(super) trait Layout: Send {
    fn start(&mut self, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    fn row(&mut self, row: &[Value], out: &mut dyn Write) -> io::Result<()>;

    fn finish(&mut self, _ending: &Ending<'_>, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}

/// What is known after the last row.
pub(super) struct Ending<'a> {
    pub(super) summary: &'a Summary,
    pub(super) page: Option<&'a serde_json::Value>,
}

/// Writes a result a batch at a time. Each call may be given another writer, such as the next
/// chunk of a response.
///
/// ```
/// use tenon_core::{DataType, ResultColumn};
/// use tenon_project::output::{Encoder, Format};
///
/// let columns = [ResultColumn::new("city", DataType::String)];
/// let (mut encoder, mut bytes) = (Encoder::new(Format::Csv, &columns)?, Vec::new());
/// encoder.rows(&[vec!["Oslo".into()], vec!["Rome, IT".into()]], &mut bytes)?;
/// encoder.finish(&Default::default(), &mut bytes)?;
/// assert_eq!(bytes, b"city\nOslo\n\"Rome, IT\"\n");
/// # Ok::<(), tenon_project::Error>(())
/// ```
pub struct Encoder {
    layout: Box<dyn Layout>,
    has_started: bool,
    page: Option<serde_json::Value>,
}

impl Encoder {
    /// Fails if the format cannot hold these columns.
    pub fn new(options: impl Into<Options>, columns: &[ResultColumn]) -> Result<Self> {
        let options = options.into();
        let layout: Box<dyn Layout> = match options.format {
            Format::Table => Box::new(table::Table::new(columns.to_vec())),
            Format::Csv | Format::Tsv => Box::new(Delimited::new(options, columns)),
            Format::Jsonl => Box::new(json::Lines::new(columns)),
            Format::Json => Box::new(json::Envelope::new(columns.to_vec())),
            Format::Xlsx => Box::new(xlsx::Sheet::new(columns).map_err(unwritable)?),
            Format::Parquet => Box::new(parquet::Parquet::new(columns).map_err(unwritable)?),
        };
        Ok(Self { layout, has_started: false, page: None })
    }

    /// Adds `page` to the [`Format::Json`] envelope. No other format has a place for it.
    #[must_use]
    pub fn with_page(self, page: &impl Serialize) -> Self {
        Self { page: serde_json::to_value(page).ok(), ..self }
    }

    /// Writes rows, after the header if they are the first. Some formats hold rows back.
    pub fn rows(&mut self, rows: &[Row], out: &mut dyn Write) -> Result<()> {
        if !std::mem::replace(&mut self.has_started, true) {
            self.layout.start(out).map_err(unwritable)?;
        }
        rows.iter().try_for_each(|row| self.layout.row(row, out)).map_err(unwritable)
    }

    /// Writes what is left, and flushes.
    pub fn finish(mut self, summary: &Summary, out: &mut dyn Write) -> Result<()> {
        self.rows(&[], out)?;
        let ending = Ending { summary, page: self.page.as_ref() };
        self.layout.finish(&ending, out).and_then(|()| out.flush()).map_err(unwritable)
    }

    /// Writes a whole result.
    pub fn result(mut self, result: &ResultSet, out: &mut dyn Write) -> Result<()> {
        self.rows(&result.rows, out)?;
        self.finish(&result.summary, out)
    }
}
