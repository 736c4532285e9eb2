//! Where to connect, and as whom.

use std::path::PathBuf;
use std::time::Duration;

use hyper::header::{HeaderName, HeaderValue};
use secrecy::{ExposeSecret, SecretString};

use crate::address::Address;
use crate::embedded::Engine;
use crate::error::{Error, ErrorKind, Result};

/// Headers that frame a request or sign it in, which Tenon writes itself.
const OWN_HEADERS: [&str; 10] = [
    "accept-encoding",
    "content-encoding",
    "content-length",
    "content-type",
    "transfer-encoding",
    "x-clickhouse-database",
    "x-clickhouse-format",
    "x-clickhouse-key",
    "x-clickhouse-query-id",
    "x-clickhouse-user",
];

/// Parts of a request that are not settings, and settings that would cut every result unseen.
const NOT_DEFAULTS: [&str; 11] = [
    "compress",
    "database",
    "decompress",
    "default_format",
    "limit",
    "offset",
    "password",
    "query",
    "query_id",
    "session_id",
    "user",
];

/// What [`Connection::open`](crate::Connection::open) needs.
///
/// ```
/// use tenon_clickhouse::ConnectOptions;
///
/// let options = ConnectOptions::server("https://ch.example.com:8443")
///     .user("analyst")
///     .password("hunter2")
///     .database("shop");
/// assert!(!format!("{options:?}").contains("hunter2"));
/// ```
#[derive(Debug, Clone)]
pub struct ConnectOptions {
    pub(crate) target: Target,
    pub(crate) user: Option<String>,
    pub(crate) password: Option<SecretString>,
    pub(crate) access_token: Option<SecretString>,
    pub(crate) database: Option<String>,
    pub(crate) headers: Vec<(String, SecretString)>,
    pub(crate) ca_file: Option<PathBuf>,
    pub(crate) timeout: Option<Duration>,
    pub(crate) compression: bool,
    pub(crate) settings: Vec<(String, String)>,
    pub(crate) wants_progress: bool,
}

#[derive(Debug, Clone)]
pub(crate) enum Target {
    /// The URL is a secret, since it may hold a password.
    Server(SecretString),
    Embedded(Engine),
}

impl ConnectOptions {
    /// A server, by an `http(s)://`, `clickhouse://` or `jdbc:` string or a bare host. The user,
    /// secrets, database and settings in the string are used unless they are given here.
    pub fn server(url: impl Into<String>) -> Self {
        Self::new(Target::Server(url.into().into()))
    }

    /// The embedded engine, which stays up as long as the connection does. It needs no password.
    pub fn embedded(engine: Engine) -> Self {
        Self::new(Target::Embedded(engine))
    }

    fn new(target: Target) -> Self {
        Self {
            target,
            user: None,
            password: None,
            access_token: None,
            database: None,
            headers: Vec::new(),
            ca_file: None,
            timeout: None,
            compression: false,
            settings: Vec::new(),
            wants_progress: true,
        }
    }

    /// The account to sign in as, in place of the server's default one.
    pub fn user(self, user: impl Into<String>) -> Self {
        Self { user: Some(user.into()), ..self }
    }

    /// The account's password, as a `&str`, a `String` or a [`SecretString`].
    pub fn password(self, password: impl Into<SecretString>) -> Self {
        Self { password: Some(password.into()), ..self }
    }

    /// The database of unqualified table names, in place of the account's own.
    pub fn database(self, database: impl Into<String>) -> Self {
        Self { database: Some(database.into()), ..self }
    }

    /// Signs in with a bearer token, in place of a user and a password.
    pub fn access_token(self, token: impl Into<SecretString>) -> Self {
        Self { access_token: Some(token.into()), ..self }
    }

    /// Adds a header to every request. Its value is kept as a secret.
    pub fn header(mut self, name: impl Into<String>, value: impl Into<SecretString>) -> Self {
        self.headers.push((name.into(), value.into()));
        self
    }

    /// Trusts the authorities in a PEM or DER file, beside the system's.
    pub fn ca_file(self, path: impl Into<PathBuf>) -> Self {
        Self { ca_file: Some(path.into()), ..self }
    }

    /// Limits the time that connecting and each query may take. Writes are not limited, since
    /// giving up on one would leave it unknown whether it happened.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Compresses results and inserted data with LZ4. The server then reports progress late.
    pub fn compression(self, compression: bool) -> Self {
        Self { compression, ..self }
    }

    /// Sends a ClickHouse setting with every statement. A query's own `SETTINGS` win over it.
    pub fn setting(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.settings.push((name.into(), value.into()));
        self
    }

    /// Reads results in the format used for servers before 25.2, which reports no progress.
    #[doc(hidden)]
    pub fn without_progress(self) -> Self {
        Self { wants_progress: false, ..self }
    }

    /// Finds what cannot be sent, without connecting.
    #[doc(hidden)]
    pub fn check(&self) -> Result<()> {
        let refuse = |message: String| Err(Error::new(ErrorKind::InvalidOptions, message));
        for (name, value) in &self.headers {
            let Ok(header) = HeaderName::try_from(name) else {
                // A whole `Name: value` line may have been given as the name.
                return refuse("A header's name may hold only letters, digits and dashes.".into());
            };
            if OWN_HEADERS.contains(&header.as_str()) {
                return refuse(format!("Tenon writes the header `{name}` itself. Leave it out."));
            } else if HeaderValue::try_from(value.expose_secret()).is_err() {
                return refuse(format!("The value of the header `{name}` must be one line."));
            }
        }
        for (name, _) in &self.settings {
            if name.is_empty() || !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
                return refuse(format!("`{name}` is not a setting's name, such as `max_threads`."));
            } else if NOT_DEFAULTS.contains(&name.as_str()) || name.starts_with("param_") {
                return refuse(format!("`{name}` cannot be a default setting. Leave it out."));
            }
        }
        Ok(())
    }

    /// Takes from an address what has not been given apart from it.
    pub(crate) fn fill_from(&mut self, address: Address) {
        self.user = self.user.take().or(address.user);
        self.password = self.password.take().or(address.password);
        self.access_token = self.access_token.take().or(address.access_token);
        self.database = self.database.take().or(address.database);
        self.settings.splice(..0, address.settings);
    }
}
