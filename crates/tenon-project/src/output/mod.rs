//! Results as files, written while the rows arrive.

mod delimited;
mod encoder;
mod format;
mod json;
mod table;

use std::io::{self, BufWriter, Write};
use std::path::Path;

use tenon_clickhouse::Run;

pub use self::encoder::Encoder;
pub use self::format::{Format, Options};
use crate::atomic::Draft;
use crate::error::{Error, ErrorKind, Result, describe_io};

/// Writes every row of a run. After an error, what was written is not the whole result.
pub async fn write(
    run: &mut Run,
    options: impl Into<Options>,
    out: &mut (impl Write + Send),
) -> Result<()> {
    let options = options.into();
    let mut encoder = Encoder::new(options, run.columns().await?)?;
    let mut out = BufWriter::with_capacity(64 << 10, out);
    while let Some(rows) = run.next_batch().await? {
        encoder.rows(&rows, &mut out)?;
        out.flush().map_err(unwritable)?;
    }
    encoder.finish(run.summary(), &mut out)
}

/// Writes a run to a file, which is replaced only once the whole result is there.
pub async fn save(
    run: &mut Run,
    options: impl Into<Options>,
    path: impl AsRef<Path>,
) -> Result<()> {
    let path = path.as_ref();
    let failed = |error| Error::io("save", path, &error);
    let mut draft = Draft::new(path).map_err(failed)?;
    write(run, options, &mut draft.file).await?;
    draft.commit().map_err(failed)
}

fn unwritable(error: io::Error) -> Error {
    let is_closed = error.kind() == io::ErrorKind::BrokenPipe;
    let kind = if is_closed { ErrorKind::OutputClosed } else { ErrorKind::Io };
    Error::new(kind, format!("Cannot write the result: {}", describe_io(&error)))
}
