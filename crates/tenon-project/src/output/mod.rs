//! Results as files, written while the rows arrive.

mod delimited;
#[doc(hidden)]
mod encoder;
mod format;
mod json;
mod parquet;
mod table;
mod transcode;
mod xlsx;

use std::io::{self, BufWriter, Write};
use std::path::Path;

use tenon_clickhouse::{Event, Run};

use self::delimited::Delimited;
pub(crate) use self::delimited::write_escaped;
#[doc(hidden)]
pub use self::encoder::Encoder;
pub use self::format::{Format, Options};
pub(crate) use self::table::with_places;
use self::transcode::Transcoder;
pub(crate) use self::transcode::unescaped;
use crate::atomic::Draft;
use crate::error::{Error, ErrorKind, Result, describe_io};

/// How far an export has come.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
#[doc(hidden)]
pub struct Progress {
    pub rows: u64,
    /// Of what the server has to read, if it says.
    pub percent: Option<u8>,
}

/// Writes every row of a run. After an error, what was written is not the whole result.
pub async fn write(
    run: &mut Run,
    options: impl Into<Options>,
    out: &mut (impl Write + Send),
) -> Result<()> {
    stream(run, options.into(), out, |_| {}).await
}

/// Writes a run to a file, which is replaced only once the whole result is there.
pub async fn save(
    run: &mut Run,
    options: impl Into<Options>,
    path: impl AsRef<Path>,
) -> Result<()> {
    save_with_progress(run, options, path, |_| {}).await
}

/// Like [`save`]. Dropping the future leaves the old file as it was.
#[doc(hidden)]
pub async fn save_with_progress(
    run: &mut Run,
    options: impl Into<Options>,
    path: impl AsRef<Path>,
    on_progress: impl FnMut(Progress),
) -> Result<()> {
    let path = path.as_ref();
    let failed = |error| Error::io("save", path, &error);
    let mut draft = Draft::new(path).map_err(failed)?;
    stream(run, options.into(), &mut draft.file, on_progress).await?;
    // Packing a workbook takes a while, and a cancellation that came meanwhile must still count.
    tokio::task::yield_now().await;
    draft.commit().map_err(failed)
}

async fn stream(
    run: &mut Run,
    options: Options,
    out: &mut (impl Write + Send),
    mut on_progress: impl FnMut(Progress),
) -> Result<()> {
    if matches!(options.format, Format::Csv | Format::Tsv) {
        run.prefer_lines().await?;
    }
    let columns = run.columns().await?;
    let mut encoder = Encoder::new(options, columns)?;
    let mut transcoder = Transcoder::new(Delimited::new(options, columns));
    let mut out = BufWriter::with_capacity(64 << 10, out);
    let mut progress = Progress::default();
    // A query that fails at once should print nothing, not even a header.
    while let Some(event) = run.next().await? {
        match event {
            Event::Rows(rows) => {
                encoder.rows(&rows, &mut out)?;
                progress.rows += rows.len() as u64;
            }
            Event::Lines { text, count } => {
                encoder.rows(&[], &mut out)?;
                transcoder.write(text.as_bytes(), &mut out).map_err(unwritable)?;
                progress.rows += count;
            }
            Event::Progress(read) => {
                let percent = read.read_rows.saturating_mul(100).checked_div(read.total_rows);
                progress.percent = percent.map(|percent| percent.min(100) as u8);
            }
            _ => {}
        }
        out.flush().map_err(unwritable)?;
        on_progress(progress);
    }
    encoder.finish(run.summary(), &mut out)
}

fn unwritable(error: io::Error) -> Error {
    error.downcast().unwrap_or_else(|error| {
        let is_closed = error.kind() == io::ErrorKind::BrokenPipe;
        let kind = if is_closed { ErrorKind::OutputClosed } else { ErrorKind::Io };
        Error::new(kind, format!("Cannot write the result: {}", describe_io(&error)))
    })
}
