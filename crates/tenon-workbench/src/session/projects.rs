//! Opening and making projects.

use std::path::PathBuf;
use std::sync::Arc;

use tenon_clickhouse::embedded;
use tenon_project::Project;

use super::runs::Runs;
use super::{Open, Session, browser, lock, server_form};
use crate::api::{
    ConnectionId, Failure, FailureCode, ProjectView, RecentProject, Result, ServerSpec,
    SessionState,
};

const FIRST_SERVER: &str = "server";

impl Session {
    pub fn start(&self) -> Result<SessionState> {
        let mut failure = None;
        if lock(&self.open).is_none() {
            let last = || self.home.recent().first().map(|recent| PathBuf::from(&recent.folder));
            let folder = lock(&self.requested).take().or_else(last);
            match folder.map(Project::open) {
                Some(Ok(project)) => drop(self.adopt(project)),
                Some(Err(error)) => failure = Some(error.into()),
                None => {}
            }
        }
        Ok(SessionState { failure, ..self.state() })
    }

    pub async fn open_sample(&self) -> Result<ProjectView> {
        let folder = self.home.sample_folder();
        self.adopt(if folder.exists() {
            Project::open(folder)
        } else {
            Project::init_sample(folder)
        }?);
        self.reconnect(None).await
    }

    pub fn open_project(&self, folder: String) -> Result<ProjectView> {
        Ok(self.adopt(Project::open(self.home.resolve(&folder))?))
    }

    pub async fn create_project(
        &self,
        folder: String,
        server: Option<ServerSpec>,
    ) -> Result<ProjectView> {
        if folder.trim().is_empty() {
            return Err(Failure::new(FailureCode::InvalidName, "Choose a folder for the project."));
        }
        let folder = self.home.resolve(&folder);
        let Some(server) = server else {
            // It was asked for with a local database, whatever CLICKHOUSE_URL says.
            self.adopt(Project::init(folder)?);
            return self.switch_connection(ConnectionId::Embedded);
        };
        let target = server_form::read(Some(FIRST_SERVER), &server, &folder)?;
        self.try_server(&target, &folder).await?;
        let mut project = Project::init(folder)?;
        project.save_connection(FIRST_SERVER, target.config.clone(), None)?;
        project.set_default_connection(Some(FIRST_SERVER))?;
        self.keep(&target.config, target.secrets).await;
        self.adopt(project);
        self.switch_connection(ConnectionId::Saved { name: FIRST_SERVER.to_owned() })?;
        self.reconnect(None).await
    }

    pub fn close_project(&self) -> Result<SessionState> {
        *lock(&self.open) = None;
        *lock(&self.runs) = Runs::default();
        Ok(self.state())
    }

    pub async fn install_engine(&self, on_step: impl Fn(String) + Send + 'static) -> Result<()> {
        let install = move || embedded::install(|step| on_step(step.to_string()));
        let installed = tokio::task::spawn_blocking(install).await;
        installed
            .map_err(|error| Failure::new(FailureCode::EngineMissing, error.to_string()))??;
        Ok(())
    }

    pub fn reload_project(&self) -> Result<ProjectView> {
        Ok(browser::project_view(&self.reloaded()?))
    }

    fn adopt(&self, project: Project) -> ProjectView {
        let chosen = self.home.connection(project.root());
        let open = Open::new(Arc::new(project), chosen);
        let view = browser::project_view(&open);
        self.home.remember(RecentProject { name: view.name.clone(), folder: view.folder.clone() });
        *lock(&self.open) = Some(open);
        *lock(&self.runs) = Runs::default();
        view
    }

    fn state(&self) -> SessionState {
        SessionState {
            project: lock(&self.open).as_ref().map(browser::project_view),
            recent: self.home.recent(),
            suggested_folder: self.home.free_folder().display().to_string(),
            failure: None,
        }
    }
}
