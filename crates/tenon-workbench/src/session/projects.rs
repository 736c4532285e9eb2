//! Opening and making projects, and connecting to their servers.

use std::path::PathBuf;
use std::sync::Arc;

use tenon_clickhouse::{ConnectOptions, Connection, embedded};
use tenon_project::{ConnectionChoice, ConnectionConfig, Project};

use super::runs::Runs;
use super::{Open, Session, browser, lock, no_project};
use crate::api::{
    Failure, FailureCode, ProjectView, RecentProject, Result, ServerSpec, SessionState,
};

use crate::words::filled;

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
        let Some(server) = server else { return Ok(self.adopt(Project::init(folder)?)) };
        let config = check_server(&server).await?;
        let mut project = Project::init(folder)?;
        project.save_connection("server", config)?;
        self.adopt(project);
        self.reconnect(Some(server.password)).await
    }

    pub fn close_project(&self) -> Result<SessionState> {
        *lock(&self.open) = None;
        *lock(&self.runs) = Runs::default();
        Ok(self.state())
    }

    pub async fn reconnect(&self, password: Option<String>) -> Result<ProjectView> {
        let before = self.update(|project| Ok(project.reload()?))?;
        let mut choice = ConnectionChoice::default();
        choice.password =
            password.filter(|text| !text.is_empty()).map(Into::into).or(before.password);
        let connected = before.project.connect(&choice).await;

        let mut guard = lock(&self.open);
        let open = guard.as_mut().ok_or_else(no_project)?;
        // Another project may have been opened while this one's server was slow.
        if open.project.root() == before.project.root()
            && open.project.config() == before.project.config()
        {
            open.password = choice.password;
            match connected {
                Ok(database) => {
                    (open.database, open.failure, open.confirmed) =
                        (Some(database), None, Arc::default());
                }
                Err(error) => open.failure = Some(error.into()),
            }
        }
        Ok(browser::project_view(open))
    }

    pub async fn install_engine(&self) -> Result<()> {
        let installed = tokio::task::spawn_blocking(|| embedded::install(|_| {})).await;
        installed
            .map_err(|error| Failure::new(FailureCode::EngineMissing, error.to_string()))??;
        Ok(())
    }

    pub fn reload_project(&self) -> Result<ProjectView> {
        Ok(browser::project_view(&self.update(|project| Ok(project.reload()?))?))
    }

    fn adopt(&self, project: Project) -> ProjectView {
        let open = Open::new(Arc::new(project));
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

/// Connects once, and gives what `tenon.json` may keep of the server.
async fn check_server(server: &ServerSpec) -> Result<ConnectionConfig> {
    let url = server.url.trim();
    if url.contains(['@', '?']) {
        let message = "Give only the address in the URL, and the user, password and database in their own \
                       boxes. The URL is saved in the project, and a password must not be.";
        return Err(Failure::new(FailureCode::InvalidValue, message));
    }
    let mut config = ConnectionConfig::server(url);
    (config.user, config.database) = (filled(&server.user), filled(&server.database));
    let mut options = ConnectOptions::server(url).password(server.password.as_str());
    if let Some(user) = &config.user {
        options = options.user(user);
    }
    if let Some(database) = &config.database {
        options = options.database(database);
    }
    Connection::open(options).await?;
    Ok(config)
}
