//! What a caller is told when a call fails, and what only the log is told.

use std::net::SocketAddr;
use std::time::Duration;
use std::{fmt, io};

use serde::Serialize;
use serde_json::json;
use tenon_core::closest;

/// Finding a near name is slow, and a body may hold a great many wrong ones.
pub(crate) const MOST_ADVISED: usize = 20;

/// The outcome of a call.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A refused or failed call. Its text is fit for any caller; [`Error::cause`] is not.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    details: Vec<Detail>,
    cause: Option<String>,
    retry_after: Option<Duration>,
}

/// The `type` of an error's envelope. Programs branch on this, never on the message.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ErrorKind {
    /// An input is wrong. [`Error::details`] says which.
    InvalidInput,
    /// The credential is missing, unknown or expired.
    Unauthenticated,
    /// The credential lacks a role or a scope, or its tenant may not call the query.
    Forbidden,
    /// The query needs a tenant, and the caller has none.
    MissingTenant,
    /// There is no such query.
    NotFound,
    /// The path does not take that HTTP method.
    MethodNotAllowed,
    /// The result does not come in the format that was asked for.
    NotAcceptable,
    /// The body did not arrive in time.
    RequestTimeout,
    /// The cursor is damaged, or of another query, tenant or set of inputs.
    InvalidCursor,
    /// The body is longer than `body_bytes`.
    BodyTooLarge,
    /// The body is not JSON.
    UnsupportedMediaType,
    /// The result has more rows or bytes than the limits allow.
    ResultTooLarge,
    /// The caller has called too often. See [`Error::retry_after`].
    RateLimited,
    /// The caller left before the answer was whole.
    Cancelled,
    /// The database refused the query, or failed while running it.
    QueryFailed,
    /// As many queries are running as the server allows.
    Overloaded,
    /// The database cannot be reached, or the server is stopping.
    Unavailable,
    /// The query was stopped at the time limit.
    Timeout,
}

/// One problem with a caller's inputs.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Detail {
    /// Such as `ids[2]`. Empty for the inputs as a whole.
    pub path: String,
    /// What is wrong there.
    pub message: String,
}

/// Why a project is not served, or a new version of it is not taken.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StartError {
    /// The project has errors, or its database cannot be reached.
    #[error(transparent)]
    Project(#[from] tenon_project::Error),
    /// The key that `serve.jwt` names is missing or unfit.
    #[error("The key for JWTs cannot be used: {0}")]
    JwtKey(String),
    /// The address is not loopback, and the project has no credentials.
    #[error(
        "The project has no credentials, so anyone who can reach {0} could run its queries. Add a \
         key with `tenon keys add NAME`, or listen on 127.0.0.1."
    )]
    Unguarded(SocketAddr),
    /// The address is taken, or not allowed.
    #[error("Cannot listen on {0}: {1}. Choose another port.")]
    Listen(SocketAddr, #[source] io::Error),
    #[doc(hidden)]
    #[error("{0}")]
    Mcp(String),
}

impl ErrorKind {
    /// Its HTTP status. 499 is only ever logged.
    pub fn status(self) -> u16 {
        match self {
            Self::InvalidInput => 400,
            Self::Unauthenticated => 401,
            Self::Forbidden | Self::MissingTenant => 403,
            Self::NotFound => 404,
            Self::MethodNotAllowed => 405,
            Self::NotAcceptable => 406,
            Self::RequestTimeout => 408,
            Self::InvalidCursor => 409,
            Self::BodyTooLarge => 413,
            Self::UnsupportedMediaType => 415,
            Self::ResultTooLarge => 422,
            Self::RateLimited => 429,
            Self::Cancelled => 499,
            Self::QueryFailed => 500,
            Self::Overloaded | Self::Unavailable => 503,
            Self::Timeout => 504,
        }
    }
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), details: Vec::new(), cause: None, retry_after: None }
    }

    pub(crate) fn invalid(mut details: Vec<Detail>) -> Self {
        const MOST_LISTED: usize = 100;
        let message = match details.as_slice() {
            [Detail { path, message }] if path.is_empty() => message.clone(),
            [Detail { path, message }] => format!("`{path}`: {message}"),
            all if all.len() > MOST_LISTED => {
                format!(
                    "The inputs have {} problems; the first {MOST_LISTED} are listed.",
                    all.len()
                )
            }
            all => format!("The inputs have {} problems.", all.len()),
        };
        details.truncate(MOST_LISTED);
        Self { details, ..Self::new(ErrorKind::InvalidInput, message) }
    }

    pub(crate) fn invalid_at(path: &str, message: impl Into<String>) -> Self {
        Self::invalid(vec![Detail::new(path, message)])
    }

    pub(crate) fn failed(cause: impl fmt::Display) -> Self {
        let message = "The query failed. The server's log has the cause under this request's id.";
        Self::new(ErrorKind::QueryFailed, message).because(cause)
    }

    pub(crate) fn unavailable(cause: impl fmt::Display) -> Self {
        let error = Self::new(ErrorKind::Unavailable, "The database is not available. Try again.");
        error.because(cause).retry_in(Duration::from_secs(1))
    }

    pub(crate) fn because(self, cause: impl fmt::Display) -> Self {
        Self { cause: Some(cause.to_string()), ..self }
    }

    pub(crate) fn retry_in(self, wait: Duration) -> Self {
        Self { retry_after: Some(wait), ..self }
    }

    /// What a program should branch on.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The problems with the inputs. Empty for other kinds.
    pub fn details(&self) -> &[Detail] {
        &self.details
    }

    /// What went wrong underneath. It may hold SQL, data and addresses, so keep it from callers.
    pub fn cause(&self) -> Option<&str> {
        self.cause.as_deref()
    }

    /// How long to wait before trying again, where that can help.
    pub fn retry_after(&self) -> Option<Duration> {
        self.retry_after
    }

    /// `{"error": {"type", "message", "details"}}`.
    pub(crate) fn envelope(&self) -> serde_json::Value {
        json!({"error": {"type": self.kind, "message": self.message, "details": self.details}})
    }

    fn of_database(kind: tenon_clickhouse::ErrorKind, code: Option<u32>, cause: String) -> Self {
        const TIMEOUT_EXCEEDED: u32 = 159;
        const TOO_MANY_SIMULTANEOUS_QUERIES: u32 = 202;
        use tenon_clickhouse::ErrorKind as Database;
        match (kind, code) {
            (Database::TimedOut, _) | (_, Some(TIMEOUT_EXCEEDED)) => {
                let message = "The query took longer than the database allows, and was stopped.";
                Self::new(ErrorKind::Timeout, message).because(cause)
            }
            (_, Some(TOO_MANY_SIMULTANEOUS_QUERIES)) => Self::unavailable(cause),
            (Database::Query | Database::Definition | Database::InvalidOptions, _) => {
                Self::failed(cause)
            }
            _ => Self::unavailable(cause),
        }
    }
}

impl Detail {
    pub(crate) fn new(path: &str, message: impl Into<String>) -> Self {
        // A path holds the caller's own keys, and goes into the log.
        const LONGEST_PATH: usize = 200;
        Self { path: path.chars().take(LONGEST_PATH).collect(), message: message.into() }
    }
}

/// A sentence to put after the one that refuses `name`, or nothing.
pub(crate) fn near_miss<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> String {
    closest(name, known).map(|meant| format!(" Did you mean `{meant}`?")).unwrap_or_default()
}

impl From<tenon_clickhouse::Error> for Error {
    fn from(error: tenon_clickhouse::Error) -> Self {
        Self::of_database(error.kind(), error.code(), error.to_string())
    }
}

impl From<tenon_project::Error> for Error {
    fn from(error: tenon_project::Error) -> Self {
        match error.kind() {
            tenon_project::ErrorKind::Database(kind) => {
                Self::of_database(kind, None, error.to_string())
            }
            _ => Self::failed(error),
        }
    }
}
