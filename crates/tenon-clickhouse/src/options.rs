//! Where to connect, and as whom.

use secrecy::SecretString;

use crate::embedded::Engine;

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
    pub(crate) database: Option<String>,
    pub(crate) wants_progress: bool,
}

#[derive(Debug, Clone)]
pub(crate) enum Target {
    /// The URL is a secret, since it may hold a password.
    Server(SecretString),
    Embedded(Engine),
}

impl ConnectOptions {
    /// A server's `http://` or `https://` address. A user, password or database in it is used
    /// unless one is given here.
    pub fn server(url: impl Into<String>) -> Self {
        Self::new(Target::Server(url.into().into()))
    }

    /// The embedded engine, which stays up as long as the connection does. It needs no password.
    pub fn embedded(engine: Engine) -> Self {
        Self::new(Target::Embedded(engine))
    }

    fn new(target: Target) -> Self {
        Self { target, user: None, password: None, database: None, wants_progress: true }
    }

    pub fn user(self, user: impl Into<String>) -> Self {
        Self { user: Some(user.into()), ..self }
    }

    pub fn password(self, password: impl Into<SecretString>) -> Self {
        Self { password: Some(password.into()), ..self }
    }

    pub fn database(self, database: impl Into<String>) -> Self {
        Self { database: Some(database.into()), ..self }
    }

    /// Reads results in the format used for servers before 25.2, which reports no progress.
    pub fn without_progress(self) -> Self {
        Self { wants_progress: false, ..self }
    }
}
