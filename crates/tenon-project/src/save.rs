//! Changing a project's files without losing anyone's work.

use std::fs::{self, File};
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tenon_core::{Definition, json};

use crate::change::Contents;
use crate::config::Config;
use crate::error::{Error, ErrorKind, Result};
use crate::name::{check_name, refuse_twins};
use crate::project::{Project, QUERIES, Shelf};
use crate::references::{self, Named};
use crate::text::{Revision, TextFile};

/// What a save may write over.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Replace {
    /// The name must be free.
    Nothing,
    /// The file as it was at this revision. If it has been deleted, it is made again.
    Revision(Revision),
    /// Whatever is there, unless a newer Tenon wrote it.
    Anything,
}

#[doc(hidden)]
impl Project {
    /// Writes a query's file, atomically and in the key order of the file it replaces.
    pub fn save_query(
        &mut self,
        name: &str,
        definition: &Definition,
        replace: Replace,
    ) -> Result<Revision> {
        let _turn = self.wait_for_turn();
        let path = QUERIES.path(name);
        let is_there = self.check_place(QUERIES, name, None)?;
        let previous = TextFile::read(self.root(), &path).ok();
        match replace {
            Replace::Nothing if is_there => return Err(Error::taken("query", name)),
            Replace::Revision(revision)
                if is_there && previous.as_ref().is_none_or(|file| file.revision() != revision) =>
            {
                let message = format!(
                    "{} changed on disk after it was opened. Reload it, or save under another name.",
                    path.display()
                );
                return Err(Error::new(ErrorKind::Conflict, message));
            }
            _ => {}
        }
        if let Some(file) = previous.as_ref().filter(|file| json::is_newer(&file.text)) {
            file.parse::<Definition>()?;
        }
        let text = render(&path, definition, previous.as_ref().map(|file| &*file.text))?;
        self.write_making_folder(&path, &text)?;
        self.reload_query(name);
        Ok(TextFile { path, text: text.into() }.revision())
    }

    /// Gives a query another name, and makes the queries that use it follow.
    pub fn rename_query(&mut self, old: &str, new: &str) -> Result<()> {
        let rename = |project: &Project, contents: &mut Contents| {
            let definition = project.query(old)?.clone();
            if old == new {
                return Ok(());
            }
            project.refuse_unreadable_users(old)?;
            contents.queries.remove(old);
            if contents.queries.insert(new.to_owned(), definition).is_some() {
                return Err(Error::taken("query", new));
            }
            let users = contents.queries.values_mut();
            users.for_each(|user| references::rename(user, Named::Query, old, new));
            Ok(())
        };
        self.change(rename).map(drop)
    }

    /// Removes a query's file, also a broken one. See [`Project::dependents`] to warn first.
    pub fn delete_query(&mut self, name: &str) -> Result<()> {
        let _turn = self.wait_for_turn();
        if !self.names_on_disk(QUERIES)?.iter().any(|other| other == name) {
            return Err(Error::not_found("query", name, self.queries().keys()));
        }
        let path = QUERIES.path(name);
        fs::remove_file(self.root().join(&path))
            .map_err(|error| Error::io("delete", &path, &error))?;
        self.reload_query(name);
        Ok(())
    }

    /// Changes `tenon.json` as it is on disk now, keeping its key order.
    pub(crate) fn change_config(
        &mut self,
        change: impl FnOnce(&mut Config) -> Result<()>,
    ) -> Result<()> {
        let edit = |project: &Project, contents: &mut Contents| {
            project.require_settings()?;
            change(&mut contents.config)
        };
        self.change(edit).map(drop)
    }

    /// Whether a file of this name is there. If not, checks that one could be, once the file
    /// `leaving` is gone.
    pub(crate) fn check_place(
        &self,
        shelf: Shelf,
        name: &str,
        leaving: Option<&str>,
    ) -> Result<bool> {
        let names = self.names_on_disk(shelf)?;
        if names.iter().any(|other| other == name) {
            return Ok(true);
        }
        check_name(name)?;
        refuse_twins(name, names.iter().filter(|other| Some(other.as_str()) != leaving))?;
        Ok(false)
    }

    pub(crate) fn names_on_disk(&self, shelf: Shelf) -> Result<Vec<String>> {
        shelf.names(self.root()).map_err(|error| Error::io("list", Path::new(shelf.folder), &error))
    }

    /// Keeps other Tenons from writing between a check and a write, where the disk has locks.
    pub(crate) fn wait_for_turn(&self) -> Option<File> {
        // Windows does not open a folder as a file.
        let file = File::open(self.root()).ok().or_else(|| self.lock_file("save.lock").ok());
        file.filter(|file| file.lock().is_ok())
    }
}

/// A file's text, in the key order and with the line ends of the text that it replaces.
pub(crate) fn render<T: Serialize + DeserializeOwned>(
    path: &Path,
    content: &T,
    previous: Option<&str>,
) -> Result<String> {
    let previous = previous.unwrap_or_default();
    let mut text = json::to_string_like(content, previous);
    if previous.contains("\r\n") {
        text = text.replace('\n', "\r\n");
    }
    // A file past the limits would replace a good one and never open again.
    if let Err(error) = json::from_str::<T>(&text) {
        let message = format!("Cannot save {}. {}", path.display(), error.message);
        return Err(Error::new(ErrorKind::BrokenFile, message));
    }
    Ok(text)
}
