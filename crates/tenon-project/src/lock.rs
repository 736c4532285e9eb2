//! The locks with which Tenon's processes take turns.

use std::fs::{File, TryLockError};

use crate::error::{Error, ErrorKind, Result};
use crate::project::Project;

/// A locked file, which is free from the moment that this is dropped.
pub(crate) struct Lock(pub(crate) File);

impl Drop for Lock {
    /// Closing the file would not do while a process that is being started has a copy of it.
    fn drop(&mut self) {
        self.0.unlock().ok();
    }
}

impl Project {
    /// Opens a file of `.tenon/` to lock. It is not emptied, which Windows refuses while it is locked.
    pub(crate) fn lock_file(&self, name: &str) -> Result<File> {
        let path = self.make_state_folder()?.join(name);
        let opened = File::options().create(true).truncate(false).write(true).open(&path);
        opened.map_err(|error| Error::io("lock", &path, &error))
    }

    /// A lock that is held while `work`, such as "A plan is being applied", goes on.
    pub(crate) fn claim(&self, lock: &str, work: &str) -> Result<Lock> {
        let file = self.lock_file(lock)?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => {
                let message = format!("{work} in this project already. Wait for that to end.");
                Err(Error::new(ErrorKind::Conflict, message))
            }
            // Some file systems have no locks.
            _ => Ok(Lock(file)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_claim_ends_although_a_copy_of_its_file_is_open() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("tenon.json"), r#"{"version": 1}"#).unwrap();
        let project = Project::open(folder.path()).unwrap();
        let claim = || project.claim("work.lock", "Work is being done");
        let first = claim().unwrap();
        let _inherited = first.0.try_clone().unwrap();
        assert!(claim().is_err_and(|error| error.kind() == ErrorKind::Conflict));
        drop(first);
        assert!(claim().is_ok());
    }
}
