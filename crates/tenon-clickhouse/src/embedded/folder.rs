//! The files through which an engine and its users find each other.
//!
//! Every process that uses a data folder holds a shared lock on one file in it. The engine holds
//! another file's lock to show that it is alive, and exits when the first has no holder left. The
//! system releases locks however a process ends, so there is nothing stale to clean up.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{Endpoint, Engine};
use crate::error::{Error, ErrorKind, Result};

const USERS_LOCK: &str = "users.lock";
const ENGINE_LOCK: &str = "engine.lock";
const ADDRESS: &str = "address.json";
const LOG: &str = "engine.log";
const FORMAT: &str = "format.json";
/// It covers the other files and ClickHouse's own, so an engine whose tables this one could not
/// read needs a higher version too.
const VERSION: u64 = 1;

#[derive(Debug, Clone)]
pub(super) struct Folder {
    pub(super) path: PathBuf,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Address {
    pub(super) port: u16,
    pub(super) password: String,
    pub(super) pid: u32,
}

#[derive(Serialize, Deserialize)]
struct Format {
    version: u64,
}

impl Folder {
    pub(super) fn at(path: &Path) -> Self {
        Self { path: path.to_owned() }
    }

    pub(super) fn create(path: &Path) -> Result<Self> {
        let format = fs::read(path.join(FORMAT)).ok();
        let format = format.and_then(|text| serde_json::from_slice::<Format>(&text).ok());
        if format.as_ref().is_some_and(|format| format.version > VERSION) {
            let message = format!(
                "A newer Tenon wrote the embedded engine's data in {}. Update Tenon.",
                path.display()
            );
            return Err(Error::new(ErrorKind::EngineFailed, message));
        }
        let create = || -> io::Result<Self> {
            fs::create_dir_all(path)?;
            #[cfg(unix)]
            fs::set_permissions(path, std::os::unix::fs::PermissionsExt::from_mode(0o700))?;
            let folder = Self { path: path.canonicalize()? };
            if format.is_none() {
                folder.write(FORMAT, &serde_json::to_string(&Format { version: VERSION })?)?;
            }
            Ok(folder)
        };
        create().map_err(|cause| Self::at(path).unusable(cause))
    }

    fn open(&self, name: &str) -> io::Result<File> {
        let mut options = File::options();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        // Windows and NFS do not lock a file that is open only for appending.
        options.create(true).read(true).append(true).open(self.path.join(name))
    }

    /// A user's lock, unless an engine is shutting down.
    pub(super) fn join(&self) -> Result<Option<File>> {
        let file = self.open(USERS_LOCK).map_err(|cause| self.unusable(cause))?;
        let locked = file.try_lock_shared();
        held(file, locked).map_err(|cause| self.unusable(cause))
    }

    /// Returns when no user is left, with a lock that keeps new ones waiting.
    pub(super) fn wait_until_unused(&self) -> io::Result<File> {
        let file = self.open(USERS_LOCK)?;
        file.lock().map(|()| file)
    }

    /// The engine's lock, unless another process has it.
    pub(super) fn claim(&self) -> io::Result<Option<File>> {
        let file = self.open(ENGINE_LOCK)?;
        let locked = file.try_lock();
        held(file, locked)
    }

    pub(super) fn is_served(&self) -> bool {
        File::open(self.path.join(ENGINE_LOCK))
            .is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)))
    }

    /// The address of a living engine, which may not be listening yet.
    pub(super) fn endpoint(&self) -> Option<Endpoint> {
        let text = self.is_served().then(|| fs::read(self.path.join(ADDRESS)).ok())??;
        let Address { port, password, pid } = serde_json::from_slice(&text).ok()?;
        let (url, user) = (format!("http://127.0.0.1:{port}"), Engine::USER.to_owned());
        Some(Endpoint { url, user, password: password.into(), pid })
    }

    /// Removes the address and the log of an earlier engine, whose port may be another's by now.
    pub(super) fn forget_last_engine(&self) -> io::Result<()> {
        let _ = fs::remove_file(self.path.join(ADDRESS));
        self.log()?.set_len(0)
    }

    pub(super) fn publish(&self, address: &Address) -> io::Result<()> {
        self.write(ADDRESS, &serde_json::to_string(address)?).map(drop)
    }

    /// Replaces a file with one that only its owner can read.
    pub(super) fn write(&self, name: &str, text: &str) -> io::Result<PathBuf> {
        let mut file = tempfile::NamedTempFile::new_in(&self.path)?;
        file.write_all(text.as_bytes())?;
        let path = self.path.join(name);
        file.persist(&path)?;
        Ok(path)
    }

    pub(super) fn log(&self) -> io::Result<File> {
        self.open(LOG)
    }

    pub(super) fn unusable(&self, cause: io::Error) -> Error {
        let message = format!(
            "The embedded engine cannot use {}: {cause}. Check that the folder is yours, can be \
             written to and has room.",
            self.path.display()
        );
        Error::new(ErrorKind::EngineFailed, message)
    }

    pub(super) fn failure(&self, what_it_did: &str) -> Error {
        let path = self.path.join(LOG);
        let log = fs::read(&path).unwrap_or_default();
        let last_words: String = String::from_utf8_lossy(&log).trim().chars().take(600).collect();
        let message = match last_words.as_str() {
            "" => {
                format!("The embedded engine {what_it_did}. Check that memory and disk have room.")
            }
            words => format!("The embedded engine {what_it_did}: {words} (see {})", path.display()),
        };
        Error::new(ErrorKind::EngineFailed, message)
    }
}

fn held(file: File, locked: Result<(), TryLockError>) -> io::Result<Option<File>> {
    match locked {
        Ok(()) => Ok(Some(file)),
        Err(TryLockError::WouldBlock) => Ok(None),
        Err(TryLockError::Error(cause)) => Err(cause),
    }
}
