//! Connecting, and adding, testing, changing and switching connections.

use std::path::Path;
use std::sync::Arc;

use tenon_project::{ConnectionConfig, Secrets, Target};

use super::browser::project_view;
use super::{Session, lock, no_project, server_form};
use crate::api::{ConnectionId, Failure, FailureCode, ProjectView, Result, ServerSpec};
use crate::model::unique_name;

/// What was typed for one URL and user since the app started.
#[derive(Clone, Default)]
pub(super) struct TypedSecrets {
    secrets: Secrets,
    /// Why the keyring does not have them.
    unkept: Option<String>,
}

impl Session {
    pub async fn reconnect(&self, answers: Option<Vec<String>>) -> Result<ProjectView> {
        let asked = self.snapshot()?.connection_config();
        let before = self.reloaded()?;
        let (id, config) = before.connection_config();
        let mut typed = Secrets::default();
        // An answer is for the server that asked, which a changed file may no longer name.
        if asked.1.destination() == config.destination() {
            for (secret, text) in asked.1.secrets().into_iter().zip(answers.unwrap_or_default()) {
                typed.set(secret, text);
            }
        }
        let connected = async {
            let mut target = before.target()?;
            target.secrets = typed.clone().or(target.secrets);
            let database = before.project.connect_to(&self.with_known(target)).await?;
            self.keep(&config, typed).await;
            Ok::<_, Failure>(database)
        };
        let connected = connected.await;
        let is_refused = |failure: &Failure| failure.code == FailureCode::WrongPassword;
        if connected.as_ref().is_err_and(is_refused) {
            // The keyring may have a newer password by now.
            lock(&self.typed).remove(&config.destination());
        }
        let unkept = lock(&self.typed).get(&config.destination()).and_then(|t| t.unkept.clone());

        let mut guard = lock(&self.open);
        let open = guard.as_mut().ok_or_else(no_project)?;
        // Another project or connection may have been chosen while this server was slow.
        if open.project.root() == before.project.root() && open.connection_config() == (id, config)
        {
            open.keyring_note = unkept;
            match connected {
                Ok(database) => {
                    (open.database, open.failure, open.confirmed) =
                        (Some(database), None, Arc::default());
                }
                Err(failure) => open.failure = Some(failure),
            }
        }
        Ok(project_view(open))
    }

    pub fn switch_connection(&self, id: ConnectionId) -> Result<ProjectView> {
        let mut guard = lock(&self.open);
        let open = guard.as_mut().ok_or_else(no_project)?;
        let is_other = open.connection_id() != id;
        self.home.remember_connection(open.project.root(), &id);
        open.chosen = Some(id);
        if is_other {
            open.disconnect();
        }
        Ok(project_view(open))
    }

    pub fn server_form(&self, name: String) -> Result<ServerSpec> {
        Ok(server_form::show(self.snapshot()?.project.connection(&name)?))
    }

    pub fn unpack_address(&self, server: ServerSpec) -> Result<ServerSpec> {
        server_form::unpack(server)
    }

    pub async fn keyring_problem(&self) -> Result<Option<String>> {
        Ok(self.home.keyring().check().await.err().map(|why| why.to_string()))
    }

    pub async fn test_connection(&self, server: ServerSpec) -> Result<String> {
        let folder = self.snapshot().map(|open| open.project.root().to_owned()).unwrap_or_default();
        self.try_server(&server_form::read(None, &server, &folder)?, &folder).await
    }

    pub async fn save_connection(
        &self,
        name: String,
        server: ServerSpec,
        replacing: Option<String>,
        untested: bool,
    ) -> Result<ProjectView> {
        let (name, before) = (name.trim(), self.snapshot()?);
        let target = server_form::read(Some(name), &server, before.project.root())?;
        if !untested {
            self.try_server(&target, before.project.root()).await?;
        }
        let was_in_use = replacing.clone().map(|name| ConnectionId::Saved { name });
        let is_wanted = was_in_use.is_none_or(|id| id == before.connection_id());
        let config = target.config.clone();
        let open = self
            .update(|project| Ok(project.save_connection(name, config, replacing.as_deref())?))?;
        self.keep(&target.config, target.secrets).await;
        match is_wanted {
            true => self.switch_connection(ConnectionId::Saved { name: name.to_owned() }),
            false => Ok(project_view(&open)),
        }
    }

    pub async fn remove_connection(&self, name: String) -> Result<ProjectView> {
        let removed = self.snapshot()?.project.connection(&name)?.clone();
        let open = self.update(|project| Ok(project.remove_connection(&name).map(drop)?))?;
        // Without a keyring there is nothing to forget, and the connection is gone either way.
        open.project.forget_unused(&removed, self.home.keyring()).await.ok();
        let mut others = open.project.config().connections.values();
        if others.all(|other| other.destination() != removed.destination()) {
            lock(&self.typed).remove(&removed.destination());
        }
        Ok(project_view(&open))
    }

    pub async fn forget_secrets(&self, name: String) -> Result<()> {
        let config = self.snapshot()?.project.connection(&name)?.clone();
        lock(&self.typed).remove(&config.destination());
        if self.home.keyring().check().await.is_ok() {
            self.home.keyring().forget(&config).await?;
        }
        Ok(())
    }

    pub fn set_default_connection(&self, id: ConnectionId) -> Result<ProjectView> {
        // This user stays where they are, even if that was the old default.
        let current = self.snapshot()?.connection_id();
        self.switch_connection(current)?;
        let open = self.update(|project| {
            let name = match id {
                ConnectionId::Saved { name } => name,
                ConnectionId::Environment => return Ok(project.set_default_connection(None)?),
                ConnectionId::Embedded => {
                    let name = unique_name("local", |name| project.connection(name).is_ok());
                    project.save_connection(&name, ConnectionConfig::embedded(), None)?;
                    name
                }
            };
            Ok(project.set_default_connection(Some(&name))?)
        })?;
        Ok(project_view(&open))
    }

    /// Signs in once, and says what was found.
    pub(super) async fn try_server(&self, target: &Target, project: &Path) -> Result<String> {
        let connection = self.with_known(target.clone()).sign_in(project).await?;
        let info = connection.info();
        let writes = match (target.allows_writes, info.readonly) {
            (true, 0) => "",
            (true, _) => " The account is read-only, so writes will be refused.",
            (false, 0) => " Tenon will not write, though the server would let this account.",
            (false, _) => " It only reads.",
        };
        let (version, user, database) = (&info.version, &info.user, &info.database);
        Ok(format!(
            "Reached ClickHouse {version} as `{user}`, in the database `{database}`.{writes}"
        ))
    }

    /// Keeps secrets for this run, and in the keyring if there is one.
    pub(super) async fn keep(&self, config: &ConnectionConfig, secrets: Secrets) {
        if secrets.is_empty() {
            return;
        }
        let stored = self.home.keyring().store(config, &secrets).await;
        let mut typed = lock(&self.typed);
        let typed = typed.entry(config.destination()).or_default();
        typed.secrets = secrets.or(typed.secrets.clone());
        typed.unkept = stored.err().map(|why| format!("{why} Secrets are kept until you quit."));
    }

    fn with_known(&self, mut target: Target) -> Target {
        let known = lock(&self.typed).get(&target.config.destination()).cloned();
        target.secrets = target.secrets.or(known.unwrap_or_default().secrets);
        target.keyring = self.home.keyring();
        target
    }
}
