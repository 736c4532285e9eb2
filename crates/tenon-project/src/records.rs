//! The files and locks with which long work keeps track of itself.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tenon_core::json;

use crate::atomic::write_atomically;
use crate::error::{BrokenFile, Error, ErrorKind, Result};
use crate::project::Project;

impl Project {
    /// A file that Tenon itself writes. It holds every table, so it has no limit of size.
    pub(crate) fn read_record<T: DeserializeOwned>(&self, path: &Path) -> Result<Option<T>> {
        let text = match fs::read_to_string(self.root().join(path)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            text => text.map_err(|error| Error::io("read", path, &error))?,
        };
        serde_json::from_str(text.trim_start_matches('\u{feff}'))
            .map_err(|error| BrokenFile::whole(path, format!("{error}.")).into())
    }

    pub(crate) fn write_record(&self, path: &Path, content: &impl Serialize) -> Result<()> {
        self.write_making_folder(path, &json::to_string(content))
    }

    pub(crate) fn write_making_folder(&self, path: &Path, text: &str) -> Result<()> {
        let target = self.root().join(path);
        if let Some(folder) = target.parent() {
            fs::create_dir_all(folder).map_err(|error| Error::io("make", folder, &error))?;
        }
        write_atomically(target, text.as_bytes())
    }

    /// A lock that is held while `work`, such as "A plan is being applied", goes on.
    pub(crate) fn claim(&self, lock: &str, work: &str) -> Result<File> {
        let path = self.make_state_folder()?.join(lock);
        let file = File::create(&path).map_err(|error| Error::io("lock", &path, &error))?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => {
                let message = format!("{work} in this project already. Wait for that to end.");
                Err(Error::new(ErrorKind::Conflict, message))
            }
            // Some file systems have no locks.
            _ => Ok(file),
        }
    }
}
