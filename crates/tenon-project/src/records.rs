//! The files that only Tenon writes.

use std::fs;
use std::io;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tenon_core::json;

use crate::atomic::write_atomically;
use crate::error::{BrokenFile, Error, ErrorKind, Result};
use crate::project::Project;

/// `None` if the file is not there. It may hold every table, so it has no limit of size. `advice`
/// says what to do if it is damaged.
pub(crate) fn read<T: DeserializeOwned>(
    root: &Path,
    path: &Path,
    advice: &str,
) -> Result<Option<T>> {
    let text = match read_text(root, path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        text => text.map_err(|error| Error::io("read", path, &error))?,
    };
    serde_json::from_str(&text).or_else(|error| {
        refuse_newer(root, path)?;
        let cause = match BrokenFile::in_conflict(path, &text) {
            Some(_) => "It has git conflict markers".to_owned(),
            None => error.to_string(),
        };
        Err(BrokenFile::whole(path, format!("{cause}. {advice}")).into())
    })
}

/// Fails if a later Tenon wrote the file, which must then be left as it is.
pub(crate) fn refuse_newer(root: &Path, path: &Path) -> Result<()> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u64,
    }
    let text = read_text(root, path).unwrap_or_default();
    if serde_json::from_str(&text).is_ok_and(|Versioned { version }| version > 1) {
        let message = format!("A newer Tenon wrote {}. Update Tenon.", path.display());
        return Err(Error::new(ErrorKind::Conflict, message));
    }
    Ok(())
}

fn read_text(root: &Path, path: &Path) -> io::Result<String> {
    Ok(fs::read_to_string(root.join(path))?.trim_start_matches('\u{feff}').to_owned())
}

pub(crate) fn make_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(|error| Error::io("make the folder", folder, &error))
}

impl Project {
    pub(crate) fn write_record(&self, path: &Path, content: &impl Serialize) -> Result<()> {
        refuse_newer(self.root(), path)?;
        self.write_making_folder(path, &json::to_string(content))
    }

    pub(crate) fn write_making_folder(&self, path: &Path, text: &str) -> Result<()> {
        let target = self.root().join(path);
        target.parent().map_or(Ok(()), make_folder)?;
        write_atomically(target, text.as_bytes())
    }
}
