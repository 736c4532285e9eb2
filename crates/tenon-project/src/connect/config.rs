//! A connection as `tenon.json` keeps it: everything but its secrets.

use std::fmt;
use std::num::NonZeroU32;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::time::Duration;

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use tenon_clickhouse::{Address, ConnectOptions};
use tenon_core::Value;

use super::secrets::{Secret, Secrets};
use crate::config::is_default;
use crate::error::{Error, ErrorKind, Result};

const NO_SECRETS: &str = "A password or a token must not be written in the project, which others \
                          can read. Remove it, then keep it in the keyring with `tenon \
                          connections login`, or set CLICKHOUSE_PASSWORD.";

/// A server, or the embedded engine.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "Keys", into = "Keys")]
#[non_exhaustive]
pub struct ConnectionConfig {
    /// `None` for the embedded engine.
    pub url: Option<String>,
    pub user: Option<String>,
    pub database: Option<String>,
    /// Whether the embedded engine gets the sample shop, if it lacks it.
    pub sample: bool,
    /// Whether Tenon may change tables on this server. The embedded engine always allows it.
    pub allow_writes: bool,
    pub auth: Auth,
    /// A relative path starts at the project.
    pub ca_file: Option<PathBuf>,
    pub headers: IndexMap<String, String>,
    /// The names of headers whose values are secrets.
    pub secret_headers: Vec<String>,
    pub timeout_seconds: Option<NonZeroU32>,
    pub compression: bool,
    pub settings: IndexMap<String, Value>,
}

/// What a connection signs in with.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(inline)]
#[non_exhaustive]
pub enum Auth {
    #[default]
    Password,
    AccessToken,
}

impl ConnectionConfig {
    pub fn embedded() -> Self {
        Self::default()
    }

    pub fn server(url: impl Into<String>) -> Self {
        Self { url: Some(url.into()), ..Self::default() }
    }

    /// Spells out a `url` that is any pasted string, and gives the secrets that were in it. The
    /// other keys win over its parts.
    pub fn unpack_url(&mut self) -> Result<Secrets> {
        let mut secrets = Secrets::default();
        let Some(text) = &self.url else { return Ok(secrets) };
        let Address { url, user, password, access_token, database, settings, .. } =
            Address::parse(text)?;
        self.url = Some(url);
        self.user = self.user.take().or(user);
        self.database = self.database.take().or(database);
        for (name, text) in settings {
            if !self.settings.contains_key(&name) {
                self.set(name, &text);
            }
        }
        if let Some(password) = password {
            secrets.set(Secret::Password, password);
        }
        if let Some(token) = access_token {
            self.auth = Auth::AccessToken;
            secrets.set(Secret::AccessToken, token);
        }
        Ok(secrets)
    }

    /// Sets a default setting from typed text.
    pub fn set(&mut self, setting: impl Into<String>, text: &str) {
        let is_whole = text.parse::<u64>().is_ok_and(|number| number.to_string() == text);
        let value = if is_whole { Value::Number(text.to_owned()) } else { text.into() };
        self.settings.insert(setting.into(), value);
    }

    /// Names a CA file: from the project if it is inside, so that it is found in every checkout.
    pub fn set_ca_file(&mut self, path: &Path, project: &Path) {
        // Every system reads `/`, and only Windows reads its own separator.
        let portable = |inside: &Path| inside.to_string_lossy().replace(MAIN_SEPARATOR, "/").into();
        self.ca_file = Some(path.strip_prefix(project).map_or_else(|_| path.to_owned(), portable));
    }

    /// Whether a header is named like one that carries a credential.
    pub fn is_secret_header(name: &str) -> bool {
        const SIGNS: [&str; 7] = ["auth", "cookie", "jwt", "key", "password", "secret", "token"];
        SIGNS.iter().any(|sign| name.to_lowercase().contains(sign))
    }

    /// The secrets that it sends. A password may be empty; the others are required.
    pub fn secrets(&self) -> Vec<Secret> {
        let sign_in = self.url.as_ref().map(|_| match self.auth {
            Auth::Password => Secret::Password,
            Auth::AccessToken => Secret::AccessToken,
        });
        let headers = self.secret_headers.iter().map(|name| Secret::header(name));
        sign_in.into_iter().chain(headers).collect()
    }

    /// `user@url`, which its secrets are kept under: a changed file cannot send them elsewhere.
    /// `None` for the embedded engine and for an address that is not valid.
    pub fn destination(&self) -> Option<String> {
        let Address { url, user, .. } = Address::parse(self.url.as_ref()?).ok()?;
        Some(format!("{}@{url}", self.user.as_deref().or(user.as_deref()).unwrap_or("default")))
    }

    /// Finds what could not be saved or sent, without connecting.
    pub fn check(&self) -> Result<()> {
        Self::try_from(Keys::from(self.clone()))
            .map_err(|message| Error::new(ErrorKind::InvalidConnection, message))?;
        self.clone().unpack_url()?;
        let secret = |options: ConnectOptions, name: &String| options.header(name, "");
        let options = self.secret_headers.iter().fold(ConnectOptions::server(""), secret);
        Ok(self.apply(options, Path::new("")).check()?)
    }

    /// Adds everything but the secrets to `options`.
    pub(super) fn apply(&self, mut options: ConnectOptions, project: &Path) -> ConnectOptions {
        if let Some(user) = &self.user {
            options = options.user(user);
        }
        if let Some(database) = &self.database {
            options = options.database(database);
        }
        if let Some(path) = &self.ca_file {
            options = options.ca_file(project.join(path));
        }
        if let Some(seconds) = self.timeout_seconds {
            options = options.timeout(Duration::from_secs(seconds.get().into()));
        }
        for (name, value) in &self.headers {
            options = options.header(name, value.as_str());
        }
        for (name, value) in &self.settings {
            options = options.setting(name, value.to_text());
        }
        options.compression(self.compression)
    }
}

/// Such as `analyst@https://ch.example.com:8443, database shop, reads only`.
impl fmt::Display for ConnectionConfig {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.url, self.destination()) {
            (None, _) => f.write_str("the embedded engine")?,
            (_, Some(destination)) => f.write_str(&destination)?,
            (_, None) => f.write_str("an address that is not valid")?,
        }
        if let Some(database) = &self.database {
            write!(f, ", database {database}")?;
        }
        f.write_str(if self.url.is_none() || self.allow_writes { "" } else { ", reads only" })
    }
}

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(inline)]
struct Keys {
    /// Uses the embedded engine, whose data is in `.tenon/`.
    #[serde(skip_serializing_if = "is_default")]
    embedded: bool,
    /// Loads the sample shop into the embedded engine when it is not there.
    #[serde(skip_serializing_if = "is_default")]
    sample: bool,
    /// The server's HTTP interface, such as `https://ch.example.com:8443`, with any path prefix.
    #[serde(skip_serializing_if = "is_default")]
    url: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    user: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    database: Option<String>,
    /// Lets Tenon load files into this server and change its tables.
    #[serde(skip_serializing_if = "is_default")]
    allow_writes: bool,
    /// What to sign in with. The secret itself is in the keyring or the environment.
    #[serde(skip_serializing_if = "is_default")]
    auth: Auth,
    /// A PEM or DER file of authorities to trust beside the system's, relative to the project.
    #[serde(skip_serializing_if = "is_default")]
    ca_file: Option<PathBuf>,
    /// Sent with every request.
    #[serde(skip_serializing_if = "is_default")]
    headers: IndexMap<String, String>,
    /// The names of headers whose values are in the keyring or the environment.
    #[serde(skip_serializing_if = "is_default")]
    secret_headers: Vec<String>,
    /// How long connecting and each query may take.
    #[serde(skip_serializing_if = "is_default")]
    timeout_seconds: Option<NonZeroU32>,
    /// Compresses results and loaded data with LZ4.
    #[serde(skip_serializing_if = "is_default")]
    compression: bool,
    /// ClickHouse settings to send with every statement.
    #[serde(skip_serializing_if = "is_default")]
    settings: IndexMap<String, Value>,
    /// Read only to be refused with a better reason than "unknown key".
    #[serde(skip_serializing, alias = "access_token", alias = "token")]
    #[schemars(skip)]
    password: Option<serde::de::IgnoredAny>,
}

impl TryFrom<Keys> for ConnectionConfig {
    type Error = String;

    fn try_from(keys: Keys) -> Result<Self, String> {
        let address = keys.url.as_deref().and_then(|url| Address::parse(url).ok());
        if keys.password.is_some()
            || keys.settings.contains_key("password")
            || address.is_some_and(|parts| parts.password.or(parts.access_token).is_some())
        {
            return Err(NO_SECRETS.to_owned());
        } else if let Some(name) = keys.headers.keys().find(|name| Self::is_secret_header(name)) {
            return Err(format!(
                "The header `{name}` carries a secret, which must not be written in the project. \
                 List its name in `secret_headers` instead."
            ));
        } else if keys.embedded == keys.url.is_some() {
            return Err("a connection needs either a `url` or `\"embedded\": true`".to_owned());
        } else if keys.sample && !keys.embedded {
            return Err("`sample` works only with `\"embedded\": true`".to_owned());
        }
        Ok(Self {
            url: keys.url,
            user: keys.user,
            database: keys.database,
            sample: keys.sample,
            allow_writes: keys.allow_writes,
            auth: keys.auth,
            ca_file: keys.ca_file,
            headers: keys.headers,
            secret_headers: keys.secret_headers,
            timeout_seconds: keys.timeout_seconds,
            compression: keys.compression,
            settings: keys.settings,
        })
    }
}

impl From<ConnectionConfig> for Keys {
    fn from(config: ConnectionConfig) -> Self {
        Self {
            embedded: config.url.is_none(),
            sample: config.sample,
            url: config.url,
            user: config.user,
            database: config.database,
            allow_writes: config.allow_writes,
            auth: config.auth,
            ca_file: config.ca_file,
            headers: config.headers,
            secret_headers: config.secret_headers,
            timeout_seconds: config.timeout_seconds,
            compression: config.compression,
            settings: config.settings,
            password: None,
        }
    }
}
