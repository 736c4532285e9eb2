//! Files that are replaced whole or not at all.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

use tempfile::TempPath;

use crate::error::{Error, Result};

const PREFIX: &str = ".tenon-";
const SUFFIX: &str = ".tmp";

/// Writes a file so that a failure leaves the old one whole. Its permissions are kept, and a
/// symbolic link is written through.
pub fn write_atomically(path: impl AsRef<Path>, content: &[u8]) -> Result<()> {
    let path = path.as_ref();
    let write = || {
        let mut draft = Draft::new(path)?;
        draft.file.write_all(content)?;
        draft.commit()
    };
    write().map_err(|error| Error::io("save", path, &error))
}

/// The next content of a file. Dropped before [`Draft::commit`], it leaves no trace.
pub(crate) struct Draft {
    pub(crate) file: File,
    /// `None` for a device or a pipe, which is written directly.
    temporary: Option<TempPath>,
    target: PathBuf,
}

impl Draft {
    pub(crate) fn new(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            let file = File::options().write(true).open(path)?;
            return Ok(Self { file, temporary: None, target: path.to_owned() });
        }
        let permissions = existing.map(|metadata| metadata.permissions());
        // A rename would go past the file's own protection.
        if permissions.as_ref().is_some_and(|permissions| permissions.readonly()) {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        let target = follow_links(std::path::absolute(path)?)?;
        let folder = target.parent().ok_or(io::ErrorKind::IsADirectory)?;
        sweep(folder);
        let (file, temporary) = tempfile::Builder::new()
            .prefix(PREFIX)
            .suffix(SUFFIX)
            // Unlike tempfile's own, this file gets the permissions of any new file.
            .make_in(folder, |path| File::create_new(path))?
            .into_parts();
        // Tells `sweep` that it is in use, on file systems that have locks.
        file.try_lock().ok();
        if let Some(permissions) = permissions {
            file.set_permissions(permissions)?;
        }
        Ok(Self { file, temporary: Some(temporary), target })
    }

    pub(crate) fn commit(self) -> io::Result<()> {
        let Some(mut temporary) = self.temporary else { return Ok(()) };
        self.file.sync_all()?;
        drop(self.file);
        // On Windows, tempfile's own rename fails while another Tenon is reading the file.
        fs::rename(&temporary, &self.target)?;
        temporary.disable_cleanup(true);
        // Makes the rename outlast a power cut, on systems where a folder can be synced.
        if let Some(Ok(folder)) = self.target.parent().map(File::open) {
            folder.sync_all().ok();
        }
        Ok(())
    }
}

/// Removes the drafts that killed processes left in a folder, the first time that this one writes there.
fn sweep(folder: &Path) {
    /// A draft is not locked in the moments after it is made and before it is renamed.
    const GRACE: Duration = Duration::from_secs(60);
    static SWEPT: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    if !SWEPT.lock().is_ok_and(|mut swept| swept.insert(folder.to_owned())) {
        return;
    }
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let is_abandoned = || {
            entry.file_name().to_str()?.strip_prefix(PREFIX)?.strip_suffix(SUFFIX)?;
            let about = entry.metadata().ok().filter(fs::Metadata::is_file)?;
            let is_old = about.modified().ok()?.elapsed().ok()? > GRACE;
            Some(is_old && File::open(entry.path()).ok()?.try_lock().is_ok())
        };
        if is_abandoned() == Some(true) {
            fs::remove_file(entry.path()).ok();
        }
    }
}

/// The file that a path leads to, which need not exist yet.
fn follow_links(mut path: PathBuf) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    for _ in 0..=MOST_LINKS {
        let Ok(link) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(link);
    }
    Err(io::Error::other(format!(
        "its symbolic links go round in a circle, or are more than {MOST_LINKS}"
    )))
}
