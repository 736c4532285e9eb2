//! A connection that is ready to open: where to, with which secrets, and whether it may write.

use std::path::Path;
use std::time::Duration;

use tenon_clickhouse::{ConnectOptions, Connection, ErrorKind as Server};

use super::config::{Auth, ConnectionConfig};
use super::keyring::Keyring;
use super::secrets::{Secret, Secrets};
use crate::error::{Error, ErrorKind, Result};

/// How long a keyring has to answer before a server is tried without it.
const HEAD_START: Duration = Duration::from_millis(300);

/// What [`Project::connect_to`](crate::Project::connect_to) opens.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Target {
    /// Its name in `tenon.json`, if it has one.
    pub name: Option<String>,
    pub config: ConnectionConfig,
    /// Those that were given. The keyring is asked only for the others.
    pub secrets: Secrets,
    pub keyring: Keyring,
    /// If not, Tenon makes no write, and has the server refuse any where the account permits.
    pub allows_writes: bool,
}

impl Target {
    /// `config` may have any pasted string as its `url`.
    pub fn new(name: Option<String>, mut config: ConnectionConfig) -> Result<Self> {
        let secrets = config.unpack_url()?;
        let allows_writes = config.allow_writes || config.url.is_none();
        Ok(Self { name, config, secrets, keyring: Keyring::default(), allows_writes })
    }

    /// The server that `CLICKHOUSE_URL` names, if it is set, with the environment's secrets.
    pub fn from_environment() -> Option<Result<Self>> {
        let config = super::in_environment(super::environment)?;
        Some(Self::new(None, config).map(Self::with_environment))
    }

    /// Takes from the environment the secrets that have not been given.
    #[must_use]
    pub fn with_environment(mut self) -> Self {
        let is_set = |secret: Secret| {
            self.secrets.get(&secret).is_some() || super::environment(&secret.variable()).is_some()
        };
        if self.name.is_none() && is_set(Secret::AccessToken) && !is_set(Secret::Password) {
            self.config.auth = Auth::AccessToken;
        }
        for secret in self.missing(&self.secrets) {
            let value = super::environment(&secret.variable()).unwrap_or_default();
            self.secrets.set(secret, value);
        }
        self
    }

    /// Its name, or else the server's address or `embedded`.
    pub fn label(&self) -> String {
        let address = self.config.url.as_ref().and_then(|url| Some(url.split_once("://")?.1));
        self.name.as_deref().or(address).unwrap_or("embedded").to_owned()
    }

    /// Signs in to the server, without reading its catalog. `project` is the project's folder,
    /// which need not exist yet.
    pub async fn sign_in(&self, project: &Path) -> Result<Connection> {
        if self.missing(&self.secrets).is_empty() {
            return self.sign_in_with(Ok(Secrets::default()), project).await;
        }
        let mut kept = std::pin::pin!(self.keyring.read(&self.config));
        if let Ok(kept) = tokio::time::timeout(HEAD_START, &mut kept).await {
            return self.sign_in_with(kept, project).await;
        }
        // A keyring that is stuck must not hold up a server that needs nothing from it.
        match self.sign_in_with(Ok(Secrets::default()), project).await {
            Err(error) if error.needs_secrets() => self.sign_in_with(kept.await, project).await,
            settled => settled,
        }
    }

    async fn sign_in_with(&self, kept: Result<Secrets>, project: &Path) -> Result<Connection> {
        let secrets = self.secrets.clone().or(kept.clone().unwrap_or_default());
        let missing = self.missing(&secrets);
        let lacking = |secret: &Secret| {
            let keyring = kept.as_ref().err().map(|why| format!(" {why}")).unwrap_or_default();
            let message = format!("The connection `{}` needs its {secret}.{keyring}", self.label());
            Error::new(ErrorKind::MissingSecret, message)
        };
        if let Some(required) = missing.iter().find(|secret| **secret != Secret::Password) {
            return Err(lacking(required));
        }
        let url = self.config.url.as_deref().unwrap_or_default();
        let mut options = ConnectOptions::server(url);
        for secret in self.config.secrets() {
            let Some(value) = secrets.get(&secret).cloned() else { continue };
            options = match secret {
                Secret::Password => options.password(value),
                Secret::AccessToken => options.access_token(value),
                Secret::Header(name) => options.header(name, value),
            };
        }
        self.open(options, project).await.map_err(|error| match missing.first() {
            Some(secret) if error.kind() == ErrorKind::Database(Server::Authentication) => {
                lacking(secret)
            }
            _ => error,
        })
    }

    pub(super) async fn open(&self, options: ConnectOptions, project: &Path) -> Result<Connection> {
        let connection = Connection::open(self.config.apply(options, project)).await?;
        Ok(if self.allows_writes { connection } else { connection.read_only() })
    }

    fn missing(&self, known: &Secrets) -> Vec<Secret> {
        self.config.secrets().into_iter().filter(|secret| known.get(secret).is_none()).collect()
    }
}
