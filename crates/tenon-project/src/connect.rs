//! Choosing and opening a connection.

use std::path::Path;

use tenon_clickhouse::{ConnectOptions, Connection, Engine, SecretString};

use crate::config::{Config, ConnectionConfig};
use crate::database::Database;
use crate::error::{Error, Result};
use crate::project::{CONFIG_FILE, Project};
use crate::sample;

/// What the user asked for. With nothing set, the connection is the project's default, else
/// `CLICKHOUSE_URL`, else the embedded engine.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ConnectionChoice {
    /// A connection of `tenon.json`.
    pub connection: Option<String>,
    pub url: Option<String>,
    /// Asks for the embedded engine, whatever the default is.
    pub embedded: bool,
    /// Takes the place of the chosen connection's user.
    pub user: Option<String>,
    /// Takes the place of the chosen connection's database.
    pub database: Option<String>,
    /// Refuses writes whatever the connection allows, on the embedded engine too.
    pub read_only: bool,
    /// When left out, `CLICKHOUSE_PASSWORD`.
    pub password: Option<SecretString>,
}

impl Project {
    /// Opens the chosen connection and reads its catalog.
    pub async fn connect(&self, choice: &ConnectionChoice) -> Result<Database> {
        // Without its settings a project would quietly use another database or time zone.
        self.require_whole(Path::new(CONFIG_FILE))?;
        let (name, chosen) = choose(self.config(), choice, environment)?;
        // A connection that is not saved was named for this very command.
        let allows_writes = name.is_none() || chosen.url.is_none() || chosen.allow_writes;
        let allows_writes = allows_writes && !choice.read_only;
        let label = name.or_else(|| chosen.url.as_deref().map(without_credentials));
        let mut database = chosen.database;
        let mut options = match &chosen.url {
            Some(url) => {
                let from_environment = || environment("CLICKHOUSE_PASSWORD").map(Into::into);
                match choice.password.clone().or_else(from_environment) {
                    Some(password) => ConnectOptions::server(url).password(password),
                    None => ConnectOptions::server(url),
                }
            }
            None => {
                let engine = self.start_engine().await?;
                if chosen.sample {
                    sample::load_if_missing(&engine, &self.state_folder()).await?;
                    database.get_or_insert_with(|| sample::DATABASE.to_owned());
                }
                ConnectOptions::embedded(engine)
            }
        };
        if let Some(user) = chosen.user {
            options = options.user(user);
        }
        if let Some(database) = database {
            options = options.database(database);
        }
        let label = label.unwrap_or_else(|| "embedded".to_owned());
        Database::new(Connection::open(options).await?, label, chosen.url.is_none(), allows_writes)
            .await
    }

    /// Starts the project's embedded engine, or joins it if it is running.
    pub async fn start_engine(&self) -> Result<Engine> {
        Ok(Engine::start(self.make_state_folder()?.join("engine")).await?)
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
    } else if let Some(url) = environment("CLICKHOUSE_URL") {
        let (user, database) = (environment("CLICKHOUSE_USER"), environment("CLICKHOUSE_DATABASE"));
        (None, ConnectionConfig { user, database, ..ConnectionConfig::server(url) })
    } else {
        (None, ConnectionConfig::embedded())
    };
    chosen.user = choice.user.clone().or(chosen.user);
    chosen.database = choice.database.clone().or(chosen.database);
    Ok((name, chosen))
}

/// The host and port of a URL, which may hold a password before or after them.
fn without_credentials(url: &str) -> String {
    let address = url.split_once("://").map_or(url, |(_, address)| address);
    let address = address.split('?').next().unwrap_or(address);
    address.rsplit('@').next().unwrap_or(address).trim_end_matches('/').to_owned()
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

    #[test]
    fn a_label_shows_no_password() {
        assert_eq!(without_credentials("https://ann:p@ss@ch:8443/?password=x"), "ch:8443");
    }
}
