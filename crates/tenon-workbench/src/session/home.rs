//! What the app keeps outside any project.

use std::fs;
use std::path::{Path, PathBuf};

use crate::api::RecentProject;
use crate::model::unique_name;

const MOST_RECENT: usize = 8;

/// Where the list of recent projects is kept, and where new projects are offered a place.
#[derive(Debug, Clone)]
pub struct Home {
    state: PathBuf,
    projects: PathBuf,
}

impl Home {
    /// The user's own folders, or the one that `TENON_HOME` names.
    pub fn from_env() -> Self {
        if let Some(folder) = std::env::var_os("TENON_HOME").filter(|folder| !folder.is_empty()) {
            return Self::at(folder);
        }
        let documents = dirs::document_dir().or_else(dirs::home_dir).unwrap_or_default();
        let state = dirs::data_local_dir().unwrap_or_default();
        Self { state: state.join("tenon"), projects: documents.join("Tenon") }
    }

    /// Keeps everything under one folder.
    pub fn at(folder: impl Into<PathBuf>) -> Self {
        let folder = folder.into();
        Self { state: folder.clone(), projects: folder }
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
        let text = fs::read_to_string(self.recent_file()).unwrap_or_default();
        let mut recent: Vec<RecentProject> = serde_json::from_str(&text).unwrap_or_default();
        recent.retain(|project| Path::new(&project.folder).is_dir());
        recent
    }

    /// The list is a convenience, so a failure to write it does not stop a project from opening.
    pub(super) fn remember(&self, project: RecentProject) {
        let mut recent = self.recent();
        recent.retain(|other| other.folder != project.folder);
        recent.insert(0, project);
        recent.truncate(MOST_RECENT);
        if let (Ok(()), Ok(text)) = (fs::create_dir_all(&self.state), serde_json::to_vec(&recent)) {
            tenon_project::write_atomically(self.recent_file(), &text).ok();
        }
    }

    fn recent_file(&self) -> PathBuf {
        self.state.join("recent.json")
    }
}

pub(super) fn expand_home(path: &str) -> PathBuf {
    let path = Path::new(path.trim());
    match (path.strip_prefix("~"), dirs::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path.to_owned(),
    }
}
