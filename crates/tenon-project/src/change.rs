//! Changes to several files that happen whole or not at all, and can be undone.

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tenon_core::Definition;
use tenon_core::relationship::Library;

use crate::atomic::Draft;
use crate::config::Config;
use crate::error::{Error, ErrorKind, Result};
use crate::name::refuse_twins;
use crate::project::{CONFIG_FILE, LIBRARIES, Project, QUERIES, Shelf};
use crate::save::render;
use crate::text::TextFile;

/// What an operation did to a project's files. Pass it to [`Project::undo`] to take it back.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Change {
    files: Vec<FileChange>,
}

/// A file's text before and after. `None` means that the file is not there.
#[derive(Debug, Clone, PartialEq, Eq)]
struct FileChange {
    path: PathBuf,
    before: Option<Arc<str>>,
    after: Option<Arc<str>>,
}

/// The readable files of a project, for an operation to edit.
#[derive(Clone)]
pub(crate) struct Contents {
    pub(crate) config: Config,
    pub(crate) queries: BTreeMap<String, Definition>,
    pub(crate) libraries: BTreeMap<String, Library>,
}

impl Change {
    /// The files that were written or removed, relative to the project's folder.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(|file| file.path.as_path())
    }

    /// The names of the queries among them.
    pub fn queries(&self) -> impl Iterator<Item = &str> {
        self.paths().filter_map(|path| QUERIES.name_of(path))
    }

    pub fn is_empty(&self) -> bool {
        self.files.is_empty()
    }
}

impl FileChange {
    /// The file that takes this one's place under the same name in another case. Many disks cannot
    /// hold both, so it is renamed first.
    fn heir<'a>(&self, files: &'a [FileChange]) -> Option<&'a Path> {
        let folded = |path: &Path| path.to_string_lossy().to_lowercase();
        let mut new = files.iter().filter(|other| self.after.is_none() && other.before.is_none());
        new.find(|other| folded(&other.path) == folded(&self.path)).map(|heir| heir.path.as_path())
    }
}

#[doc(hidden)]
impl Project {
    /// Puts the files back as they were before `change`, and gives the change that redoes it.
    /// Refused, with nothing written, if one of them has changed again since.
    pub fn undo(&mut self, change: &Change) -> Result<Change> {
        let _turn = self.wait_for_turn();
        let mut files = Vec::new();
        for FileChange { path, before, after } in change.files.iter().cloned() {
            let is_as_left = match after {
                Some(_) => self.text_on_disk(&path)? == after,
                None => !is_listed(&self.root().join(&path)),
            };
            if !is_as_left {
                let message = format!("Cannot undo: {} has changed since.", path.display());
                return Err(Error::new(ErrorKind::Conflict, message));
            }
            files.push(FileChange { path, before: after, after: before });
        }
        self.apply(Change { files })
    }

    /// Lets `edit` change the project as it now is on disk, then writes what differs.
    pub(crate) fn transact<T>(
        &mut self,
        edit: impl FnOnce(&Project, &mut Contents) -> Result<T>,
    ) -> Result<(T, Change)> {
        let _turn = self.wait_for_turn();
        self.reload()?;
        let mut contents = self.contents();
        let outcome = edit(self, &mut contents)?;
        let mut files = self.shelf_changes(QUERIES, self.queries(), &contents.queries)?;
        files.extend(self.shelf_changes(LIBRARIES, self.libraries(), &contents.libraries)?);
        if contents.config != *self.config() {
            let path = PathBuf::from(CONFIG_FILE);
            self.require_whole(&path)?;
            let before = self.text_on_disk(&path)?;
            let after = Some(render(&path, &contents.config, before.as_deref())?.into());
            files.push(FileChange { path, before, after });
        }
        Ok((outcome, self.apply(Change { files })?))
    }

    pub(crate) fn change(
        &mut self,
        edit: impl FnOnce(&Project, &mut Contents) -> Result<()>,
    ) -> Result<Change> {
        Ok(self.transact(edit)?.1)
    }

    /// Removes a file, also one that does not parse.
    pub(crate) fn remove(&mut self, path: PathBuf) -> Result<Change> {
        let _turn = self.wait_for_turn();
        let before = self.text_on_disk(&path)?;
        self.apply(Change { files: vec![FileChange { path, before, after: None }] })
    }

    pub(crate) fn contents(&self) -> Contents {
        Contents {
            config: self.config().clone(),
            queries: self.queries().clone(),
            libraries: self.libraries().clone(),
        }
    }

    fn shelf_changes<T: PartialEq + Serialize + DeserializeOwned>(
        &self,
        shelf: Shelf,
        old: &BTreeMap<String, T>,
        new: &BTreeMap<String, T>,
    ) -> Result<Vec<FileChange>> {
        let text_of = |name: &str| self.file(&shelf.path(name)).map(|file| file.text.clone());
        let gone: Vec<_> = old.keys().filter(|name| !new.contains_key(*name)).collect();
        let removal = |name: &&String| FileChange {
            path: shelf.path(name),
            before: text_of(name),
            after: None,
        };
        let mut files: Vec<_> = gone.iter().map(removal).collect();
        for (name, content) in new.iter().filter(|(name, content)| old.get(*name) != Some(content))
        {
            let (path, before) = (shelf.path(name), text_of(name));
            let leaving = gone.first().map(|name| name.as_str());
            if !old.contains_key(name) {
                refuse_twins(name, new.keys())?;
                if self.check_place(shelf, name, leaving)? {
                    self.require_whole(&path)?;
                }
            }
            // A file that only moves keeps its text.
            let after = match gone.iter().find(|moved| old[**moved] == *content) {
                Some(moved) => text_of(moved),
                None => Some(render(&path, content, before.as_deref())?.into()),
            };
            files.push(FileChange { path, before, after });
        }
        Ok(files)
    }

    fn text_on_disk(&self, path: &Path) -> Result<Option<Arc<str>>> {
        let is_there = self.root().join(path).exists();
        Ok(is_there.then(|| TextFile::read(self.root(), path)).transpose()?.map(|file| file.text))
    }

    /// Every new text is on disk before the first file is replaced, so a full disk or a read-only
    /// file changes nothing. After a later failure the files already replaced are put back.
    fn apply(&mut self, mut change: Change) -> Result<Change> {
        let files = change.files.clone();
        change.files.sort_by_cached_key(|file| {
            let size = |text: &Option<Arc<str>>| text.as_ref().map_or(0, |text| text.len() as i64);
            let growth = size(&file.after) - size(&file.before);
            // A kill on the way then leaves a copy too many, and never one too few.
            (file.heir(&files).is_none(), file.after.is_none(), file.before.is_some(), -growth)
        });
        let stage = |file: &FileChange| self.stage(&file.path, file.after.as_deref());
        let drafts = change.files.iter().map(stage).collect::<Result<Vec<_>>>()?;
        for (index, draft) in drafts.into_iter().enumerate() {
            let file = &change.files[index];
            let put = match file.heir(&files) {
                Some(heir) => fs::rename(self.root().join(&file.path), self.root().join(heir))
                    .map_err(|error| Error::io("rename", &file.path, &error)),
                None => self.put(&file.path, draft),
            };
            if let Err(error) = put {
                for FileChange { path, before, .. } in change.files[..index].iter().rev() {
                    self.put(path, self.stage(path, before.as_deref())?)?;
                }
                return Err(error);
            }
        }
        self.reload()?;
        Ok(change)
    }

    fn stage(&self, path: &Path, text: Option<&str>) -> Result<Option<Draft>> {
        let target = self.root().join(path);
        let write = |text: &str| {
            target.parent().map_or(Ok(()), fs::create_dir_all)?;
            let mut draft = Draft::new(&target)?;
            draft.file.write_all(text.as_bytes())?;
            Ok(draft)
        };
        text.map(write).transpose().map_err(|error| Error::io("save", path, &error))
    }

    fn put(&self, path: &Path, draft: Option<Draft>) -> Result<()> {
        match draft {
            Some(draft) => draft.commit().map_err(|error| Error::io("save", path, &error)),
            None => fs::remove_file(self.root().join(path))
                .map_err(|error| Error::io("delete", path, &error)),
        }
    }
}

/// Whether a file has this very name. Where a disk ignores case, `Sales` still opens after it has
/// been renamed to `sales`.
fn is_listed(path: &Path) -> bool {
    let entries = path.parent().and_then(|folder| fs::read_dir(folder).ok()).into_iter().flatten();
    entries.flatten().any(|entry| Some(&*entry.file_name()) == path.file_name())
}
