//! What the app keeps outside any project.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use tenon_project::{Keyring, write_atomically};

use super::stored::{self, Stored};
use crate::api::{ConnectionId, RecentProject};
use crate::model::unique_name;

const MOST_RECENT: usize = 8;
const RECENT_FILE: &str = "recent.json";
const CHOICES_FILE: &str = "connections.json";

#[derive(Default, Serialize, Deserialize)]
struct Recent {
    projects: Vec<RecentProject>,
}

/// The connection that this user last chose in each project.
#[derive(Default, Serialize, Deserialize)]
struct Choices {
    projects: BTreeMap<PathBuf, ConnectionId>,
}

/// Where recent projects, chosen connections and secrets are kept, and where new projects are offered a place.
#[derive(Debug, Clone)]
pub struct Home {
    state: PathBuf,
    projects: PathBuf,
    keyring: Keyring,
}

impl Home {
    /// The user's own folders, or the one that `TENON_HOME` names.
    pub fn from_env() -> Self {
        let keyring = Keyring::MayUnlock;
        if let Some(folder) = std::env::var_os("TENON_HOME").filter(|folder| !folder.is_empty()) {
            return Self { keyring, ..Self::at(folder) };
        }
        let documents = dirs::document_dir().or_else(dirs::home_dir).unwrap_or_default();
        let state = dirs::data_local_dir().unwrap_or_default();
        Self { state: state.join("tenon"), projects: documents.join("Tenon"), keyring }
    }

    /// Keeps everything under one folder, and nothing in the keyring.
    pub fn at(folder: impl Into<PathBuf>) -> Self {
        let folder = folder.into();
        Self { state: folder.clone(), projects: folder, keyring: Keyring::Never }
    }

    pub(super) fn keyring(&self) -> Keyring {
        self.keyring
    }

    /// The sample's folder if it was made before, and otherwise a free one.
    pub(super) fn sample_folder(&self) -> PathBuf {
        let is_sample = |folder: &Path| {
            let project = tenon_project::Project::open(folder);
            project.is_ok_and(|project| project.config().connections.values().any(|c| c.sample))
        };
        let is_other =
            |name: &str| self.projects.join(name).exists() && !is_sample(&self.projects.join(name));
        self.projects.join(unique_name("shop", is_other))
    }

    pub(super) fn free_folder(&self) -> PathBuf {
        self.projects.join(unique_name("project", |name| self.projects.join(name).exists()))
    }

    /// A typed folder: `~` is the user's own, and a bare name goes among the projects.
    pub(super) fn resolve(&self, folder: &str) -> PathBuf {
        self.projects.join(expand_home(folder))
    }

    /// The most recent first, without those that are gone.
    pub(super) fn recent(&self) -> Vec<RecentProject> {
        let mut recent = self.read::<Recent>(RECENT_FILE).projects;
        recent.retain(|project| Path::new(&project.folder).is_dir());
        recent
    }

    pub(super) fn remember(&self, project: RecentProject) {
        self.update(RECENT_FILE, |Recent { projects }| {
            projects.retain(|other| other.folder != project.folder);
            projects.insert(0, project);
            projects.truncate(MOST_RECENT);
        });
    }

    pub(super) fn connection(&self, project: &Path) -> Option<ConnectionId> {
        self.read::<Choices>(CHOICES_FILE).projects.remove(project)
    }

    pub(super) fn remember_connection(&self, project: &Path, id: &ConnectionId) {
        self.update(CHOICES_FILE, |Choices { projects }| {
            projects.insert(project.to_owned(), id.clone());
        });
    }

    /// Where a project's drafts go while its own folder cannot be written to.
    pub(super) fn spare_drafts(&self, project: &Path) -> PathBuf {
        let project = project.canonicalize().unwrap_or_else(|_| project.to_owned());
        let digest = Sha256::digest(project.to_string_lossy().as_bytes());
        let name: String = digest.iter().take(8).map(|byte| format!("{byte:02x}")).collect();
        self.state.join("drafts").join(name)
    }

    fn read<T: Default + DeserializeOwned>(&self, name: &str) -> T {
        match stored::read(&self.state.join(name)) {
            Ok(Stored::Read(content)) => content,
            _ => T::default(),
        }
    }

    /// These files are a convenience, so a failure to write one stops nothing.
    fn update<T: Default + Serialize + DeserializeOwned>(
        &self,
        name: &str,
        change: impl FnOnce(&mut T),
    ) -> Option<()> {
        let file = self.state.join(name);
        let mut content = match stored::read(&file).ok()? {
            Stored::Read(content) => content,
            Stored::Missing => T::default(),
            Stored::Damaged => stored::set_aside(&file).map(|_| T::default()).ok()?,
            Stored::Newer => return None,
        };
        change(&mut content);
        fs::create_dir_all(&self.state).ok()?;
        write_atomically(file, &stored::to_bytes(&content).ok()?).ok()
    }
}

pub(super) fn expand_home(path: &str) -> PathBuf {
    let path = Path::new(path.trim());
    match (path.strip_prefix("~"), dirs::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path.to_owned(),
    }
}
