//! A file that can be read more than once, and what kind it is.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use flate2::read::MultiGzDecoder;
use heck::ToSnakeCase;
use tempfile::{NamedTempFile, TempPath};

use super::remark::{Checked, Remark};
use super::work::{Meter, Metered};
use crate::error::{Error, Result, describe_io};

/// CSV, TSV, JSON, JSON Lines, Parquet or xlsx, gzipped or not. Clones are cheap.
#[derive(Debug, Clone)]
pub struct DataFile {
    /// What messages call it.
    name: PathBuf,
    path: PathBuf,
    stamp: Stamp,
    is_gzip: bool,
    /// The copy that `path` names, if it is one.
    _copy: Option<Arc<TempPath>>,
}

/// The length and the time of the last change.
type Stamp = (u64, Option<SystemTime>);

impl DataFile {
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let failed = |error| Error::io("read", path, &error);
        match fs::metadata(path).map_err(failed)?.is_file() {
            true => Self::at(path, path, None).map_err(failed),
            false => Self::from_reader(path, File::open(path).map_err(failed)?),
        }
    }

    /// Copies a stream to a temporary file. `name` stands for it in messages.
    pub fn from_reader(name: impl AsRef<Path>, reader: impl Read) -> Result<Self> {
        Self::copy_of(name.as_ref(), reader)
            .map_err(|error| Error::io("read", name.as_ref(), &error))
    }

    /// A table's name to offer: `Sales 2025.csv.gz` gives `sales_2025`.
    pub fn table_name(&self) -> String {
        let name =
            self.plain_name().file_stem().unwrap_or_default().to_string_lossy().to_snake_case();
        if name.is_empty() { "data".to_owned() } else { name }
    }

    fn copy_of(name: &Path, mut reader: impl Read) -> io::Result<Self> {
        let mut copy = NamedTempFile::with_prefix("tenon-")?;
        io::copy(&mut reader, &mut copy)?;
        let copy = Arc::new(copy.into_temp_path());
        Self::at(name, &copy.clone(), Some(copy))
    }

    fn at(name: &Path, path: &Path, copy: Option<Arc<TempPath>>) -> io::Result<Self> {
        let mut magic = Vec::new();
        File::open(path)?.take(2).read_to_end(&mut magic)?;
        Ok(Self {
            name: name.to_owned(),
            path: path.to_owned(),
            stamp: stamp(path)?,
            is_gzip: magic == [0x1f, 0x8b],
            _copy: copy,
        })
    }

    /// Without `.gz`.
    fn plain_name(&self) -> PathBuf {
        match self.name.extension().is_some_and(|last| last.eq_ignore_ascii_case("gz")) {
            true => self.name.with_extension(""),
            false => self.name.clone(),
        }
    }

    pub(super) fn extension(&self) -> String {
        self.plain_name().extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
    }

    /// The content from its start, unpacked.
    pub(super) fn bytes(&self, meter: &Meter) -> Checked<Box<dyn Read>> {
        let file = self.metered(meter)?;
        Ok(if self.is_gzip { Box::new(MultiGzDecoder::new(file)) } else { Box::new(file) })
    }

    pub(super) fn metered(&self, meter: &Meter) -> Checked<Metered<File>> {
        meter.start(self.stamp.0);
        Ok(Metered(File::open(&self.path).map_err(unreadable)?, meter.clone()))
    }

    pub(super) fn head(&self, length: u64, meter: &Meter) -> Checked<Vec<u8>> {
        let mut head = Vec::new();
        self.bytes(meter)?.take(length).read_to_end(&mut head).map_err(unreadable)?;
        Ok(head)
    }

    /// For formats that are not read from start to end.
    pub(super) fn unpacked(&self, meter: &Meter) -> Checked<Self> {
        match self.is_gzip {
            true => Self::copy_of(&self.name, self.bytes(meter)?).map_err(unreadable),
            false => Ok(self.clone()),
        }
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        (&self.path, self.stamp) == (&other.path, other.stamp)
    }

    pub(super) fn require_unchanged(&self) -> Checked<()> {
        match stamp(&self.path).map_err(unreadable)? == self.stamp {
            true => Ok(()),
            false => Err(Remark::new("It changed while it was read. Load it once it is complete.")),
        }
    }

    pub(super) fn refusal(&self, remark: Remark) -> Error {
        Error::unloadable(&self.name, remark)
    }
}

fn stamp(path: &Path) -> io::Result<Stamp> {
    fs::metadata(path).map(|about| (about.len(), about.modified().ok()))
}

pub(super) fn unreadable(error: io::Error) -> Remark {
    use io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
    Remark::new(match error.kind() {
        UnexpectedEof | InvalidInput | InvalidData => {
            format!("It is cut short or damaged ({error}). Export or download it again.")
        }
        _ => format!("It cannot be read: {}", describe_io(&error)),
    })
}
