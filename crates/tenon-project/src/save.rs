//! Changing a project's files without losing anyone's work.

use std::fs::{self, File};
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tenon_core::{Definition, json};

use crate::atomic::write_atomically;
use crate::change::Contents;
use crate::config::Config;
use crate::error::{Error, ErrorKind, Result};
use crate::name::check_name;
use crate::project::{CONFIG_FILE, Project, QUERIES, Shelf};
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
        let saved = self.write(&path, definition, previous.as_ref())?;
        self.reload_query(name);
        Ok(saved.revision())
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
        let _turn = self.wait_for_turn();
        let previous = TextFile::read(self.root(), Path::new(CONFIG_FILE))?;
        let mut config = Config::parse(&previous)?;
        change(&mut config)?;
        self.write(&previous.path, &config, Some(&previous))?;
        self.reload()
    }

    fn write<T: Serialize + DeserializeOwned>(
        &self,
        path: &Path,
        content: &T,
        previous: Option<&TextFile>,
    ) -> Result<TextFile> {
        let text = render(path, content, previous.map(|file| &*file.text))?;
        let target = self.root().join(path);
        if let Some(folder) = target.parent() {
            fs::create_dir_all(folder).map_err(|error| Error::io("make", folder, &error))?;
        }
        write_atomically(&target, text.as_bytes())?;
        Ok(TextFile { path: path.to_owned(), text: text.into() })
    }

    /// Whether a file of this name is there. If not, checks that one could be, once the file
    /// `leaving` is gone: many disks do not tell `Sales` from `sales`.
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
        let mut staying = names.iter().filter(|other| Some(other.as_str()) != leaving);
        match staying.find(|other| other.to_lowercase() == name.to_lowercase()) {
            Some(twin) => {
                let message =
                    format!("`{name}` differs from `{twin}` only in case. Choose another name.");
                Err(Error::new(ErrorKind::InvalidName, message))
            }
            None => Ok(false),
        }
    }

    pub(crate) fn names_on_disk(&self, shelf: Shelf) -> Result<Vec<String>> {
        shelf.names(self.root()).map_err(|error| Error::io("list", Path::new(shelf.folder), &error))
    }

    /// Keeps other Tenons from writing between a check and a write, where folders can be locked.
    pub(crate) fn wait_for_turn(&self) -> Option<File> {
        File::open(self.root()).ok().filter(|folder| folder.lock().is_ok())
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
