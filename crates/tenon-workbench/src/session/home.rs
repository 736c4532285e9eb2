//! What the app keeps outside any project.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tenon_project::Keyring;

use crate::api::{ConnectionId, RecentProject};
use crate::model::unique_name;

const MOST_RECENT: usize = 8;
const RECENT_FILE: &str = "recent.json";
const CHOICES_FILE: &str = "connections.json";

/// The connection that this user last chose in each project.
#[derive(Default, Serialize, Deserialize)]
struct Choices {
    version: tenon_core::json::Version,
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
        let mut recent: Vec<RecentProject> = self.read(RECENT_FILE);
        recent.retain(|project| Path::new(&project.folder).is_dir());
        recent
    }

    pub(super) fn remember(&self, project: RecentProject) {
        let mut recent = self.recent();
        recent.retain(|other| other.folder != project.folder);
        recent.insert(0, project);
        recent.truncate(MOST_RECENT);
        self.write(RECENT_FILE, &recent);
    }

    pub(super) fn connection(&self, project: &Path) -> Option<ConnectionId> {
        self.read::<Choices>(CHOICES_FILE).projects.remove(project)
    }

    pub(super) fn remember_connection(&self, project: &Path, id: &ConnectionId) {
        let mut choices: Choices = self.read(CHOICES_FILE);
        choices.projects.insert(project.to_owned(), id.clone());
        self.write(CHOICES_FILE, &choices);
    }

    fn read<T: Default + DeserializeOwned>(&self, file: &str) -> T {
        let text = fs::read_to_string(self.state.join(file)).unwrap_or_default();
        serde_json::from_str(&text).unwrap_or_default()
    }

    /// These files are a convenience, so a failure to write one stops nothing.
    fn write(&self, file: &str, content: &impl Serialize) {
        if let (Ok(()), Ok(text)) = (fs::create_dir_all(&self.state), serde_json::to_vec(content)) {
            tenon_project::write_atomically(self.state.join(file), &text).ok();
        }
    }
}

pub(super) fn expand_home(path: &str) -> PathBuf {
    let path = Path::new(path.trim());
    match (path.strip_prefix("~"), dirs::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path.to_owned(),
    }
}
