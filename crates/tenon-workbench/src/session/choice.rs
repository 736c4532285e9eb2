//! Which of a project's connections is in use.

use tenon_project::{ConnectionConfig, Secret, Target};

use super::Open;
use crate::api::{ConnectionEntry, ConnectionId, ConnectionStatus, ConnectionView, Result};

const EMBEDDED: &str = "embedded";

impl Open {
    /// The user's own choice while it exists, and otherwise the project's default.
    pub(super) fn connection_id(&self) -> ConnectionId {
        let choices = self.choices();
        let mut ids = choices.iter().map(|(id, _)| id);
        if let Some(chosen) = ids.clone().find(|id| Some(*id) == self.chosen.as_ref()) {
            return chosen.clone();
        }
        match &self.project.config().default_connection {
            Some(name) => ConnectionId::Saved { name: name.clone() },
            None if ids.any(|id| *id == ConnectionId::Environment) => ConnectionId::Environment,
            None => ConnectionId::Embedded,
        }
    }

    /// What tells when the connection in use has become another one.
    pub(super) fn connection_config(&self) -> (ConnectionId, ConnectionConfig) {
        let id = self.connection_id();
        let mut choices = self.choices().into_iter();
        choices.find(|(other, _)| *other == id).unwrap_or((id, ConnectionConfig::embedded()))
    }

    /// The environment's secrets go to the environment's server alone, which only reads.
    pub(super) fn target(&self) -> Result<Target> {
        self.project.require_settings()?;
        Ok(match self.connection_config() {
            (ConnectionId::Saved { name }, config) => Target::new(Some(name), config),
            (ConnectionId::Environment, _) if let Some(server) = Target::from_environment() => {
                server
            }
            (_, config) => Target::new(None, config),
        }?)
    }

    fn choices(&self) -> Vec<(ConnectionId, ConnectionConfig)> {
        let config = self.project.config();
        let saved = config.connections.iter();
        let mut choices: Vec<_> = saved
            .map(|(name, saved)| (ConnectionId::Saved { name: name.clone() }, saved.clone()))
            .collect();
        if config.default_connection.is_none()
            || config.connections.values().all(|saved| saved.url.is_some())
        {
            choices.push((ConnectionId::Embedded, ConnectionConfig::embedded()));
        }
        if let Some(server) = Target::from_environment() {
            let config = server.map_or_else(|_| ConnectionConfig::server(""), |valid| valid.config);
            choices.push((ConnectionId::Environment, config));
        }
        choices
    }

    pub(super) fn connection_view(&self) -> ConnectionView {
        let (id, config) = self.connection_config();
        let default = self.project.config().default_connection.as_ref();
        let entry = |(id, config): (ConnectionId, ConnectionConfig)| ConnectionEntry {
            name: name_of(&id).to_owned(),
            summary: config.to_string(),
            is_server: config.url.is_some(),
            is_default: matches!(&id, ConnectionId::Saved { name } if Some(name) == default),
            id,
        };
        let server = self.database.as_ref().map(|database| database.connection().info());
        ConnectionView {
            label: format!("{} ({})", self.project.name(), name_of(&id)),
            description: match (server, &config.url) {
                (None, _) => config.to_string(),
                (Some(info), None) => {
                    format!(
                        "ClickHouse {} on this computer, database {}",
                        info.version, info.database
                    )
                }
                (Some(info), Some(url)) => format!(
                    "ClickHouse {} at {url} as {}, database {}",
                    info.version, info.user, info.database
                ),
            },
            status: match (&self.failure, &self.database) {
                (Some(failure), _) => ConnectionStatus::Failed { failure: failure.clone() },
                (None, Some(_)) => ConnectionStatus::Connected,
                (None, None) => ConnectionStatus::Pending,
            },
            allows_writes: config.url.is_none() || config.allow_writes,
            secrets: config.secrets().iter().map(label).collect(),
            note: self.keyring_note.clone(),
            choices: self.choices().into_iter().map(entry).collect(),
            id,
        }
    }
}

fn name_of(id: &ConnectionId) -> &str {
    match id {
        ConnectionId::Saved { name } => name,
        ConnectionId::Embedded => EMBEDDED,
        ConnectionId::Environment => "CLICKHOUSE_URL",
    }
}

fn label(secret: &Secret) -> String {
    let mut words = secret.to_string();
    words[..1].make_ascii_uppercase();
    words
}
