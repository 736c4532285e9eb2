//! Making a project.

use std::path::{Path, PathBuf};

use tenon_core::json;

use crate::atomic::write_atomically;
use crate::config::Config;
use crate::error::{Error, ErrorKind, Result};
use crate::project::{CONFIG_FILE, LIBRARIES, Project, QUERIES, STATE_FOLDER};
use crate::records::make_folder;
use crate::sample;

#[doc(hidden)]
impl Project {
    /// Makes an empty project, and its folder if need be. No file that is there is written over.
    pub fn init(folder: impl AsRef<Path>) -> Result<Self> {
        create(folder.as_ref(), &json::to_string(&Config::default()), Vec::new())
    }

    /// Makes the sample project. Its data is loaded by the first [`Project::connect`].
    pub fn init_sample(folder: impl AsRef<Path>) -> Result<Self> {
        create(folder.as_ref(), sample::CONFIG, sample::files())
    }

    /// Makes `.tenon/`, which tells git to ignore it whatever the project's own rules say.
    pub fn make_state_folder(&self) -> Result<PathBuf> {
        let folder = self.state_folder();
        let rules = folder.join(".gitignore");
        if !rules.exists() {
            make_folder(&folder)?;
            write_atomically(rules, b"*\n")?;
        }
        Ok(folder)
    }
}

fn create<'a>(root: &Path, config: &'a str, mut files: Vec<(PathBuf, &'a str)>) -> Result<Project> {
    // Last, because it is what makes the folder a project.
    files.push((CONFIG_FILE.into(), config));
    let mut paths = files.iter().rev().map(|(path, _)| root.join(path));
    if let Some(path) = paths.find(|path| path.symlink_metadata().is_ok()) {
        let message = format!("{} is already there. Choose another folder.", path.display());
        return Err(Error::new(ErrorKind::AlreadyExists, message));
    }
    make_folder(root)?;
    for shelf in [QUERIES, LIBRARIES] {
        make_folder(&root.join(shelf.folder))?;
    }
    if root.join(".gitignore").symlink_metadata().is_err() {
        write_atomically(root.join(".gitignore"), format!("{STATE_FOLDER}/\n").as_bytes())?;
    }
    for (path, text) in files {
        write_atomically(root.join(path), text.as_bytes())?;
    }
    Project::open(root)
}
