//! The open tabs, kept on disk so that a crash loses none.
//!
//! A window holds its file by a lock. When it opens, it takes over the files of the windows that are
//! gone, and it never writes over a file whose tabs it does not have.

use std::fs::{self, File, TryLockError};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use tenon_project::{Project, write_atomically};

use super::stored::{self, Stored};
use super::{Session, failures, lock};
use crate::api::{Failure, RestoredTabs, Result, Tab, Tabs};

/// A file of tabs that no other window uses while this is held.
pub(super) struct Slot {
    file: PathBuf,
    lock: Option<File>,
}

impl Session {
    pub fn load_tabs(&self) -> Result<RestoredTabs> {
        let open = self.snapshot()?;
        let mut held = lock(&open.drafts);
        held.clear();
        // The spare folder has a file only while that is newer than the project's.
        let folders = [self.home.spare_drafts(open.project.root()), open.project.state_folder()];
        let mut restored = RestoredTabs::default();
        for slot in folders.iter().flat_map(|folder| files_in(folder)).filter_map(Slot::take) {
            match read(&slot.file) {
                Ok(Tabs { tabs, active }) if held.is_empty() => {
                    (restored.tabs, restored.active) = (tabs, active);
                    held.push(slot);
                }
                Ok(Tabs { mut tabs, .. }) => {
                    tabs.retain(|tab| !is_saved(tab) || tab.typed.is_some());
                    tabs.retain(|tab| !restored.tabs.contains(tab));
                    restored.tabs.extend(tabs);
                    held.push(slot);
                }
                Err(why) => restored.problems.push(why),
            }
        }
        for tab in restored.tabs.iter_mut().filter(|tab| is_saved(tab)) {
            follow_file(tab, &open.project);
        }
        Ok(restored)
    }

    pub fn store_tabs(&self, tabs: Tabs) -> Result<()> {
        let open = self.snapshot()?;
        let mut held = lock(&open.drafts);
        let folder = open.project.make_state_folder().map_err(Failure::from);
        folder.and_then(|folder| write(&folder, &mut held, &tabs)).or_else(|failure| {
            let message = format!("Unsaved changes are only in this window now. {failure}");
            write(&self.home.spare_drafts(open.project.root()), &mut held, &tabs)
                .map_err(|_| Failure { message, ..failure })
        })
    }
}

impl Slot {
    /// `None` if another window has the file.
    fn take(file: PathBuf) -> Option<Slot> {
        // In a folder that is read-only or has no locks, drafts are still worth having.
        let path = file.with_extension("lock");
        let lock = File::create(&path).or_else(|_| File::open(&path)).ok();
        let is_taken =
            matches!(lock.as_ref().map(File::try_lock), Some(Err(TryLockError::WouldBlock)));
        (!is_taken).then(|| Slot { file, lock })
    }

    fn free_in(folder: &Path) -> Slot {
        let mut number = 0;
        loop {
            number += 1;
            match Slot::take(folder.join(file_name(number))) {
                Some(slot) if slot.file.symlink_metadata().is_err() => return slot,
                _ => {}
            }
        }
    }
}

impl Drop for Slot {
    /// Closing the file would not do while a process that is being started has a copy of it.
    fn drop(&mut self) {
        self.lock.iter().for_each(|lock| drop(lock.unlock()));
    }
}

fn file_name(number: u32) -> String {
    if number == 1 { "tabs.json".to_owned() } else { format!("tabs-{number}.json") }
}

/// In the order of their numbers.
fn files_in(folder: &Path) -> Vec<PathBuf> {
    let number = |entry: fs::DirEntry| match entry.file_name().to_str()? {
        "tabs.json" => Some(1),
        name => name.strip_prefix("tabs-")?.strip_suffix(".json")?.parse().ok(),
    };
    let mut numbers: Vec<_> =
        fs::read_dir(folder).into_iter().flatten().flatten().filter_map(number).collect();
    numbers.sort_unstable();
    numbers.into_iter().map(|number| folder.join(file_name(number))).collect()
}

fn is_saved(tab: &Tab) -> bool {
    tab.saved_text.as_ref() == Some(&tab.document.text)
}

fn follow_file(tab: &mut Tab, project: &Project) {
    let Some(name) = &tab.document.name else { return };
    match project.query(name) {
        Ok(definition) => {
            tab.document.text = definition.to_json();
            tab.saved_text = Some(tab.document.text.clone());
        }
        // The tab is all that is left of it.
        Err(error) if error.kind() == tenon_project::ErrorKind::NotFound => tab.saved_text = None,
        // It follows the file once that is mended.
        Err(_) => {}
    }
}

/// The tabs of a file, or what to tell the user.
fn read(file: &Path) -> std::result::Result<Tabs, String> {
    match stored::read(file)
        .map_err(|error| failures::io("read the tabs in", file, &error).message)?
    {
        Stored::Read(tabs) => Ok(tabs),
        Stored::Missing => Ok(Tabs::default()),
        Stored::Newer => Err(format!(
            "A newer Tenon left tabs in {}. Update Tenon to open them.",
            file.display()
        )),
        Stored::Damaged => Err(format!(
            "A file of tabs is damaged. To copy a query out of it, open {} in an editor.",
            stored::set_aside(file).as_deref().unwrap_or(file).display()
        )),
    }
}

/// Writes this window's file in `folder`, and then removes the others that it holds.
fn write(folder: &Path, held: &mut Vec<Slot>, tabs: &Tabs) -> Result<()> {
    fs::create_dir_all(folder).map_err(|error| failures::io("make", folder, &error))?;
    let own =
        held.iter().position(|slot| slot.file.parent() == Some(folder)).unwrap_or_else(|| {
            held.push(Slot::free_in(folder));
            held.len() - 1
        });
    let own = held[own].file.clone();
    let bytes = stored::to_bytes(tabs).map_err(|error| failures::io("save", &own, &error))?;
    write_atomically(&own, &bytes)?;
    let stays =
        |file: &Path| fs::remove_file(file).is_err_and(|why| why.kind() != ErrorKind::NotFound);
    held.retain(|slot| slot.file == own || stays(&slot.file));
    Ok(())
}
