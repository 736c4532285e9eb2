//! The open tabs, kept on disk so that a crash loses none.
//!
//! Each window on a project has a file of its own, which it holds by a lock. A window that opens
//! takes over the unsaved tabs of those that are gone.

use std::fs::{self, File, TryLockError};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use tenon_core::json::Version;
use tenon_project::write_atomically;

use super::{Open, Session, failures, lock};
use crate::api::{Failure, FailureCode, Result, Tab, Tabs};

const MOST_WINDOWS: usize = 16;

/// A file of tabs that no other window uses while this is held.
pub(super) struct Slot {
    file: PathBuf,
    _lock: File,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    #[serde(default)]
    version: Version,
    #[serde(flatten)]
    tabs: Tabs,
}

impl Session {
    pub fn load_tabs(&self) -> Result<Tabs> {
        let open = self.snapshot()?;
        let folder = open.project.state_folder();
        // Looking at a project must not need a right to write in it.
        if !files(&folder).any(|file| file.exists()) {
            return Ok(Tabs::default());
        }
        let own = open.tabs_file()?;
        let mut tabs = read(&own)?;
        for file in files(&folder).filter(|file| *file != own && file.exists()) {
            let Some(left) = Slot::take(file)? else { continue };
            tabs.tabs.extend(
                read(&left.file)?
                    .tabs
                    .into_iter()
                    .filter(|tab| !is_saved(tab) || tab.typed.is_some()),
            );
            write(&own, tabs.clone())?;
            fs::remove_file(&left.file)
                .map_err(|error| failures::io("remove", &left.file, &error))?;
        }
        for tab in tabs.tabs.iter_mut().filter(|tab| is_saved(tab)) {
            let on_disk =
                tab.document.name.as_ref().and_then(|name| open.project.queries().get(name));
            tab.saved_text = on_disk.map(|definition| definition.to_json());
            if let Some(text) = &tab.saved_text {
                tab.document.text.clone_from(text);
            }
        }
        Ok(tabs)
    }

    pub fn store_tabs(&self, tabs: Tabs) -> Result<()> {
        write(&self.snapshot()?.tabs_file()?, tabs)
    }
}

impl Open {
    fn tabs_file(&self) -> Result<PathBuf> {
        let (folder, mut own) = (self.project.make_state_folder()?, lock(&self.drafts));
        if own.is_none() {
            *own = files(&folder).find_map(|file| Slot::take(file).transpose()).transpose()?;
        }
        own.as_ref().map(|slot| slot.file.clone()).ok_or_else(|| {
            let message = format!(
                "This project is open in {MOST_WINDOWS} other windows, so this one cannot keep its drafts. Close one."
            );
            Failure::new(FailureCode::Io, message)
        })
    }
}

impl Slot {
    /// `None` if another window has the file.
    fn take(file: PathBuf) -> Result<Option<Slot>> {
        let path = file.with_extension("lock");
        let lock = File::create(&path).map_err(|error| failures::io("write", &path, &error))?;
        // On a file system that has no locks, drafts are still worth keeping.
        let is_taken = matches!(lock.try_lock(), Err(TryLockError::WouldBlock));
        Ok((!is_taken).then_some(Slot { file, _lock: lock }))
    }
}

fn files(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let others = (2..=MOST_WINDOWS).map(|number| format!("tabs-{number}.json"));
    ["tabs.json".to_owned()].into_iter().chain(others).map(|name| folder.join(name))
}

fn is_saved(tab: &Tab) -> bool {
    tab.saved_text.as_ref() == Some(&tab.document.text)
}

fn read(file: &Path) -> Result<Tabs> {
    let bytes = match fs::read(file) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Tabs::default()),
        bytes => bytes.map_err(|error| failures::io("read", file, &error))?,
    };
    if let Ok(Stored { tabs, .. }) = serde_json::from_slice(&bytes) {
        return Ok(tabs);
    }
    // The next change would write over whatever can still be saved from it.
    let aside = file.with_extension("broken.json");
    fs::rename(file, &aside).map_err(|error| failures::io("move", file, &error))?;
    let message =
        format!("The tabs of last time cannot be read. Their file is kept as {}.", aside.display());
    Err(Failure::new(FailureCode::InvalidFile, message))
}

fn write(file: &Path, tabs: Tabs) -> Result<()> {
    let text = serde_json::to_vec(&Stored { version: Version::default(), tabs });
    Ok(write_atomically(
        file,
        &text.map_err(|error| Failure::new(FailureCode::Io, error.to_string()))?,
    )?)
}
