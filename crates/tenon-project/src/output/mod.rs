//! Results as text, written while the rows arrive.

mod delimited;
mod json;
mod table;

use std::io::{self, BufWriter, Write};
use std::path::Path;

use tenon_clickhouse::{Run, Summary};
use tenon_core::Value;

use crate::atomic::Draft;
use crate::error::{Error, ErrorKind, Result, describe_io};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Aligned columns, for people.
    Table,
    /// With a header. NULL is an empty field, and empty text is `""`.
    Csv,
    /// With a header and backslash escapes. NULL is `\N`.
    Tsv,
    /// An object a line.
    Jsonl,
    /// ClickHouse's envelope: `meta`, `data`, `rows` and `statistics`.
    Json,
}

impl Format {
    pub const ALL: &[Format] = &[Self::Table, Self::Csv, Self::Tsv, Self::Jsonl, Self::Json];

    pub fn name(self) -> &'static str {
        match self {
            Self::Table => "table",
            Self::Csv => "csv",
            Self::Tsv => "tsv",
            Self::Jsonl => "jsonl",
            Self::Json => "json",
        }
    }

    /// The format with this name or file extension.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| format.name().eq_ignore_ascii_case(name))
    }
}

/// One format's way of writing a result.
trait Encoder: Send {
    fn start(&mut self, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    fn row(&mut self, row: Vec<Value>, out: &mut dyn Write) -> io::Result<()>;

    fn finish(&mut self, _summary: &Summary, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}

/// Writes every row of a run. After an error, what was written is not the whole result.
pub async fn write(run: &mut Run, format: Format, out: &mut (impl Write + Send)) -> Result<()> {
    let columns = run.columns().await?.to_vec();
    let mut encoder: Box<dyn Encoder> = match format {
        Format::Table => Box::new(table::Table::new(columns)),
        Format::Csv => Box::new(delimited::Delimited::csv(columns)),
        Format::Tsv => Box::new(delimited::Delimited::tsv(columns)),
        Format::Jsonl => Box::new(json::Lines::new(&columns)),
        Format::Json => Box::new(json::Envelope::new(columns)),
    };
    // A query that fails at once should print nothing, not even a header.
    let mut batch = run.next_batch().await?;
    let mut out = BufWriter::with_capacity(64 << 10, out);
    encoder.start(&mut out).map_err(unwritable)?;
    while let Some(rows) = batch {
        rows.into_iter().try_for_each(|row| encoder.row(row, &mut out)).map_err(unwritable)?;
        out.flush().map_err(unwritable)?;
        batch = run.next_batch().await?;
    }
    encoder.finish(run.summary(), &mut out).and_then(|()| out.flush()).map_err(unwritable)
}

/// Writes a run to a file, which is replaced only once the whole result is there.
pub async fn save(run: &mut Run, format: Format, path: impl AsRef<Path>) -> Result<()> {
    let path = path.as_ref();
    let failed = |error| Error::io("save", path, &error);
    let mut draft = Draft::new(path).map_err(failed)?;
    write(run, format, &mut draft.file).await?;
    draft.commit().map_err(failed)
}

fn unwritable(error: io::Error) -> Error {
    let is_closed = error.kind() == io::ErrorKind::BrokenPipe;
    let kind = if is_closed { ErrorKind::OutputClosed } else { ErrorKind::Io };
    Error::new(kind, format!("Cannot write the result: {}", describe_io(&error)))
}
