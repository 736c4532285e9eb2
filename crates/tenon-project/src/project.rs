//! Reading a project folder.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::{fs, io};

use serde::de::DeserializeOwned;
use tenon_core::relationship::{Library, Relationship};
use tenon_core::{Definition, NodePath, json};

use crate::change::Contents;
use crate::config::Config;
use crate::error::{BrokenFile, Error, ErrorKind, Result, describe_io};
use crate::references::{self, Named};
use crate::snapshot::Snapshot;
use crate::text::{Revision, TextFile};

pub(crate) const CONFIG_FILE: &str = "tenon.json";
pub(crate) const STATE_FOLDER: &str = ".tenon";
pub(crate) const QUERIES: Shelf = Shelf { folder: "queries", suffix: ".query.json" };
pub(crate) const LIBRARIES: Shelf =
    Shelf { folder: "relationships", suffix: ".relationships.json" };

/// Where the files of one kind are kept, and how they are named.
#[derive(Clone, Copy)]
pub(crate) struct Shelf {
    pub(crate) folder: &'static str,
    pub(crate) suffix: &'static str,
}

impl Shelf {
    pub(crate) fn path(self, name: &str) -> PathBuf {
        Path::new(self.folder).join(format!("{name}{}", self.suffix))
    }

    pub(crate) fn name_of(self, path: &Path) -> Option<&str> {
        path.strip_prefix(self.folder).ok()?.to_str()?.strip_suffix(self.suffix)
    }

    /// The names of the files, sorted. Hidden ones are the leavings of editors and saves.
    pub(crate) fn names(self, root: &Path) -> io::Result<Vec<String>> {
        let entries = match fs::read_dir(root.join(self.folder)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
            entries => entries?,
        };
        let mut names = Vec::new();
        for entry in entries {
            let file_name = entry?.file_name();
            let file_name = file_name.to_string_lossy();
            let name = file_name.strip_suffix(self.suffix).filter(|_| !file_name.starts_with('.'));
            names.extend(name.map(str::to_owned));
        }
        names.sort();
        Ok(names)
    }
}

/// Empty until `schema/` is first needed, since it can be large.
type SnapshotCell = OnceLock<Result<Option<Snapshot>>>;

/// What a project folder held when it was last read or written.
#[derive(Debug, Clone)]
pub struct Project {
    root: PathBuf,
    config: Config,
    queries: BTreeMap<String, Definition>,
    libraries: BTreeMap<String, Library>,
    relationships: Vec<Relationship>,
    broken_files: Vec<BrokenFile>,
    files: HashMap<PathBuf, TextFile>,
    snapshot: Arc<SnapshotCell>,
}

impl Project {
    /// Reads a folder that holds a `tenon.json`. Files that cannot be read do not stop the others;
    /// they are listed in [`Project::broken_files`].
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        let folder = folder.as_ref();
        let root =
            std::path::absolute(folder).map_err(|error| Error::io("open", folder, &error))?;
        if let Err(error) = fs::symlink_metadata(root.join(CONFIG_FILE)) {
            return Err(match error.kind() {
                io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => not_a_project(&root),
                _ => Error::io("open", &root, &error),
            });
        }
        let mut project = Self {
            root,
            config: Config::default(),
            queries: BTreeMap::new(),
            libraries: BTreeMap::new(),
            relationships: Vec::new(),
            broken_files: Vec::new(),
            files: HashMap::new(),
            snapshot: Arc::default(),
        };
        project.config = project.read(Path::new(CONFIG_FILE), Config::parse).unwrap_or_default();
        project.queries = project.read_shelf(QUERIES);
        project.libraries = project.read_shelf(LIBRARIES);
        project.gather_relationships();
        Ok(project)
    }

    /// Reads the folder again.
    pub fn reload(&mut self) -> Result<()> {
        *self = Self::open(&self.root)?;
        Ok(())
    }

    /// The project's folder, as an absolute path.
    pub fn root(&self) -> &Path {
        &self.root
    }

    /// The folder's name.
    #[doc(hidden)]
    pub fn name(&self) -> String {
        let root = self.root.canonicalize().unwrap_or_else(|_| self.root.clone());
        root.file_name().unwrap_or(root.as_os_str()).to_string_lossy().into_owned()
    }

    /// `.tenon/`, for what stays out of git. It may not exist yet.
    #[doc(hidden)]
    pub fn state_folder(&self) -> PathBuf {
        self.root.join(STATE_FOLDER)
    }

    /// The settings, or the defaults while `tenon.json` is broken.
    #[doc(hidden)]
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// The saved queries that could be read, by name.
    pub fn queries(&self) -> &BTreeMap<String, Definition> {
        &self.queries
    }

    /// A query, or why there is none: its file is broken, or its name is misspelt.
    pub fn query(&self, name: &str) -> Result<&Definition> {
        self.require_whole(&QUERIES.path(name))?;
        self.queries.get(name).ok_or_else(|| Error::not_found("query", name, self.queries.keys()))
    }

    /// The text that a query was read from.
    #[doc(hidden)]
    pub fn query_file(&self, name: &str) -> Option<&TextFile> {
        self.files.get(&QUERIES.path(name))
    }

    /// What to pass to [`Project::save_query`] after editing the query as it is now.
    #[doc(hidden)]
    pub fn query_revision(&self, name: &str) -> Option<Revision> {
        self.query_file(name).map(TextFile::revision)
    }

    /// The queries that read from a query or take a parameter's options from it.
    #[doc(hidden)]
    pub fn dependents(&self, name: &str) -> Vec<&str> {
        let uses_it = |definition: &Definition| {
            references::names(definition, Named::Query).iter().any(|used| used == name)
        };
        let dependents = self.queries.iter().filter(|(_, definition)| uses_it(definition));
        dependents.map(|(name, _)| name.as_str()).collect()
    }

    #[doc(hidden)]
    pub fn libraries(&self) -> &BTreeMap<String, Library> {
        &self.libraries
    }

    /// The relationships of every library. Of two with one name, the second is left out and
    /// reported in [`Project::broken_files`].
    pub fn relationships(&self) -> &[Relationship] {
        &self.relationships
    }

    /// The files that could not be read, each with its cause.
    pub fn broken_files(&self) -> &[BrokenFile] {
        &self.broken_files
    }

    pub(crate) fn require_whole(&self, path: &Path) -> Result<()> {
        match self.broken_files.iter().find(|file| file.path == path) {
            Some(broken) => Err(broken.clone().into()),
            None => Ok(()),
        }
    }

    pub(crate) fn snapshot_cell(&self) -> &SnapshotCell {
        &self.snapshot
    }

    /// The project as it would be with these contents, to compile in before they are written.
    pub(crate) fn holding(&self, contents: &Contents) -> Self {
        let Contents { config, queries, libraries } = contents.clone();
        let all = libraries.values().flat_map(|library| &library.relationships);
        Self { relationships: all.cloned().collect(), config, queries, libraries, ..self.clone() }
    }

    pub(crate) fn file(&self, path: &Path) -> Option<&TextFile> {
        self.files.get(path)
    }

    /// A new name cannot be written into a file that does not parse, which would be left behind.
    pub(crate) fn refuse_unreadable_users(&self, name: &str) -> Result<()> {
        let quoted = serde_json::Value::from(name).to_string();
        let user = self.broken_files.iter().find(|broken| {
            let library = LIBRARIES.name_of(&broken.path);
            !library.is_some_and(|library| self.libraries.contains_key(library))
                && self.file(&broken.path).is_some_and(|file| file.text.contains(&quoted))
        });
        user.map_or(Ok(()), |broken| {
            let message = format!("Mend this file first, since it names `{name}`. {broken}");
            Err(Error::new(ErrorKind::InUse, message))
        })
    }

    /// Takes in a query file that was just written or removed, without reading all the others.
    pub(crate) fn reload_query(&mut self, name: &str) {
        let path = QUERIES.path(name);
        self.broken_files.retain(|file| file.path != path);
        self.files.remove(&path);
        self.queries.remove(name);
        if self.root.join(&path).exists()
            && let Some(definition) = self.read(&path, TextFile::parse)
        {
            self.queries.insert(name.to_owned(), definition);
        }
    }

    fn read<T>(&mut self, path: &Path, parse: fn(&TextFile) -> Result<T, BrokenFile>) -> Option<T> {
        let parsed = TextFile::read(&self.root, path).and_then(|file| {
            self.files.insert(path.to_owned(), file.clone());
            parse(&file)
        });
        parsed.map_err(|broken| self.broken_files.push(broken)).ok()
    }

    fn read_shelf<T: DeserializeOwned>(&mut self, shelf: Shelf) -> BTreeMap<String, T> {
        let names = shelf.names(&self.root).unwrap_or_else(|error| {
            let message = format!("Cannot list it: {}", describe_io(&error));
            self.broken_files.push(BrokenFile::whole(Path::new(shelf.folder), message));
            Vec::new()
        });
        let read =
            |name: String| Some((name.clone(), self.read(&shelf.path(&name), TextFile::parse)?));
        names.into_iter().filter_map(read).collect()
    }

    fn gather_relationships(&mut self) {
        let mut homes = HashMap::new();
        for (library_name, library) in &self.libraries {
            let file = &self.files[&LIBRARIES.path(library_name)];
            for (index, relationship) in library.relationships.iter().enumerate() {
                let Some(home) = homes.get(&relationship.name) else {
                    homes.insert(&relationship.name, file.path.display());
                    self.relationships.push(relationship.clone());
                    continue;
                };
                // Finding the place reads the whole file, so a file is reported once.
                if self.broken_files.last().is_some_and(|broken| broken.path == file.path) {
                    continue;
                }
                let name = &relationship.name;
                let message = format!("`{name}` is already a relationship in {home}. Rename one.");
                let place = NodePath::default().key("relationships").index(index).key("name");
                let span = json::locate(&file.text, &place, None).unwrap_or_default();
                self.broken_files.push(BrokenFile::at(&file.path, &file.text, span, message));
            }
        }
    }
}

fn not_a_project(root: &Path) -> Error {
    let advice = match root.ancestors().find(|folder| folder.join(CONFIG_FILE).is_file()) {
        Some(folder) => format!("The project around it is {}.", folder.display()),
        None => "Open another folder, or make a project with `tenon init`.".to_owned(),
    };
    let message = format!("{} is not a project: it has no {CONFIG_FILE}. {advice}", root.display());
    Error::new(ErrorKind::NotAProject, message)
}
