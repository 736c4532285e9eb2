//! Choosing and opening a connection.

#[doc(hidden)]
mod config;
#[doc(hidden)]
mod keyring;
#[doc(hidden)]
mod saved;
#[doc(hidden)]
mod secrets;
#[doc(hidden)]
mod target;

use std::fmt;
use std::path::Path;

use tenon_clickhouse::{ConnectOptions, Engine, SecretString};

pub use self::config::{Auth, ConnectionConfig};
pub use self::keyring::Keyring;
pub use self::secrets::{Secret, Secrets};
pub use self::target::Target;
use crate::config::Config;
use crate::database::Database;
use crate::error::{Error, Result};
use crate::project::{CONFIG_FILE, Project};
use crate::sample;

/// Which connection [`Project::connect`] opens. With nothing set, it is the project's default, else
/// `CLICKHOUSE_URL`, else the embedded engine.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct ConnectionChoice {
    /// A connection of `tenon.json`.
    pub connection: Option<String>,
    /// A server that is not saved, as [`ConnectOptions::server`] takes it.
    pub url: Option<String>,
    /// Asks for the embedded engine, whatever the default is.
    pub embedded: bool,
    /// Takes the place of the chosen connection's user.
    pub user: Option<String>,
    /// Takes the place of the chosen connection's database.
    pub database: Option<String>,
    /// Refuses writes whatever the connection allows, on the embedded engine too.
    pub read_only: bool,
    /// When left out: the one in the URL, else `CLICKHOUSE_PASSWORD`, else the keyring's.
    pub password: Option<SecretString>,
}

impl fmt::Debug for ConnectionChoice {
    /// Leaves out the URL, which may hold a password.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ConnectionChoice")
            .field("connection", &self.connection)
            .field("embedded", &self.embedded)
            .field("user", &self.user)
            .field("database", &self.database)
            .field("read_only", &self.read_only)
            .finish_non_exhaustive()
    }
}

impl Project {
    /// Opens the chosen connection and reads its catalog.
    pub async fn connect(&self, choice: &ConnectionChoice) -> Result<Database> {
        self.connect_to(&self.target(choice)?).await
    }
}

#[doc(hidden)]
impl Project {
    /// What a choice leads to, with the secrets that it and the environment give.
    pub fn target(&self, choice: &ConnectionChoice) -> Result<Target> {
        self.require_settings()?;
        let (name, config) = choose(self.config(), choice, environment)?;
        let mut target = Target::new(name, config)?;
        // A connection that is not saved was named for this very command.
        target.allows_writes = !choice.read_only && (target.allows_writes || target.name.is_none());
        if let Some(password) = &choice.password {
            target.secrets.set(Secret::Password, password.clone());
        }
        Ok(target.with_environment())
    }

    /// Opens a connection and reads its catalog.
    pub async fn connect_to(&self, target: &Target) -> Result<Database> {
        self.require_settings()?;
        let is_embedded = target.config.url.is_none();
        let connection = if is_embedded {
            let engine = self.start_engine().await?;
            Box::pin(self.tidy_seed()).await?;
            let mut options = ConnectOptions::embedded(engine.clone());
            if target.config.sample {
                sample::load_if_missing(&engine, self).await?;
                options = options.database(sample::DATABASE);
            }
            target.open(options, self.root()).await?
        } else {
            target.sign_in(self.root()).await?
        };
        let database =
            Database::new(connection, target.label(), is_embedded, target.allows_writes).await?;
        database.clear_abandoned_loads(self).await;
        Ok(database)
    }

    /// Fails while `tenon.json` is broken, when the project would quietly use another database or
    /// time zone.
    pub fn require_settings(&self) -> Result<()> {
        self.require_whole(Path::new(CONFIG_FILE))
    }

    /// Starts the project's embedded engine, or joins it if it is running.
    pub async fn start_engine(&self) -> Result<Engine> {
        self.make_state_folder()?;
        Ok(Engine::start(self.engine_folder()).await?)
    }

    pub(crate) fn engine_folder(&self) -> std::path::PathBuf {
        self.state_folder().join("engine")
    }
}

fn environment(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

/// The connection to open, with its name if it has one.
fn choose(
    config: &Config,
    choice: &ConnectionChoice,
    environment: impl Fn(&str) -> Option<String>,
) -> Result<(Option<String>, ConnectionConfig)> {
    let connections = &config.connections;
    let (name, mut chosen) = if let Some(url) = &choice.url {
        (None, ConnectionConfig::server(url))
    } else if choice.embedded {
        let named = connections.iter().find(|(_, connection)| connection.url.is_none());
        named.map(|(name, connection)| (Some(name.clone()), connection.clone())).unwrap_or_default()
    } else if let Some(name) = choice.connection.as_ref().or(config.default_connection.as_ref()) {
        let missing = || Error::not_found("connection", name, connections.keys());
        (Some(name.clone()), connections.get(name).ok_or_else(missing)?.clone())
    } else {
        (None, in_environment(environment).unwrap_or_default())
    };
    chosen.user = choice.user.clone().or(chosen.user);
    chosen.database = choice.database.clone().or(chosen.database);
    Ok((name, chosen))
}

fn in_environment(environment: impl Fn(&str) -> Option<String>) -> Option<ConnectionConfig> {
    let server = ConnectionConfig::server(environment("CLICKHOUSE_URL")?);
    let (user, database) = (environment("CLICKHOUSE_USER"), environment("CLICKHOUSE_DATABASE"));
    Some(ConnectionConfig { user, database, ..server })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flags_beat_the_default_which_beats_the_environment() {
        let mut config: Config = tenon_core::json::from_str(
            r#"{"version": 1, "default_connection": "prod", "connections": {
                "local": {"embedded": true},
                "prod": {"url": "https://prod", "user": "analyst", "database": "shop"}}}"#,
        )
        .unwrap();
        let pick = |config: &Config, choice: ConnectionChoice, has_environment: bool| {
            let environment = |name: &str| has_environment.then(|| format!("${name}"));
            let (_, chosen) = choose(config, &choice, environment).unwrap();
            [chosen.url, chosen.user, chosen.database]
                .map(|part| part.unwrap_or("-".into()))
                .join(" ")
        };
        let none = ConnectionChoice::default;
        let some = |text: &str| Some(text.to_owned());

        assert_eq!(pick(&config, ConnectionChoice { url: some("u"), ..none() }, true), "u - -");
        let local = ConnectionChoice { connection: some("local"), ..none() };
        assert_eq!(pick(&config, local, true), "- - -");
        let as_ann = ConnectionChoice { user: some("ann"), ..none() };
        assert_eq!(pick(&config, as_ann, true), "https://prod ann shop");
        config.default_connection = None;
        let from_environment = "$CLICKHOUSE_URL $CLICKHOUSE_USER $CLICKHOUSE_DATABASE";
        assert_eq!(pick(&config, none(), true), from_environment);
        assert_eq!(pick(&config, none(), false), "- - -");
    }
}
