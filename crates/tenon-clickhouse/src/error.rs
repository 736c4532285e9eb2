//! What can go wrong, and what to do about it.

use serde::Serialize;
use tenon_core::{Diagnostic, Diagnostics};

/// A result whose error is this crate's [`Error`] unless another is named.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure. Its text says what happened and what to do, and never holds a password.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    code: Option<u32>,
    message: String,
    diagnostics: Vec<Diagnostic>,
}

/// The kind of an error. Programs branch on this, never on the message.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ErrorKind {
    /// The URL, or another part of the request, cannot be sent.
    InvalidOptions,
    /// Nothing answers at the address.
    Unreachable,
    /// The server's certificate is not trusted, or the port does not speak TLS.
    Tls,
    /// The user, the password or the token is wrong, or a proxy refused the request.
    Authentication,
    /// The connection's database does not exist.
    UnknownDatabase,
    /// The server is older than ClickHouse 24.8.
    ServerTooOld,
    /// The embedded engine is not installed, or does not exist for this platform.
    EngineMissing,
    /// The embedded engine could not be downloaded or unpacked.
    EngineInstall,
    /// The embedded engine does not start.
    EngineFailed,
    /// The definition or its inputs are wrong: see [`Error::diagnostics`].
    Definition,
    /// The server refused the query, or failed while running it: see [`Error::code`].
    Query,
    /// The connection was lost before the whole answer had come.
    Interrupted,
    /// The query was stopped by a [`Canceller`](crate::Canceller), or on the server.
    Cancelled,
    /// The query took longer than the connection's timeout, and was stopped.
    TimedOut,
    /// The answer is not ClickHouse's.
    Protocol,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, code: None, message: message.into(), diagnostics: Vec::new() }
    }

    /// What went wrong, for a program to branch on.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// ClickHouse's number for the error, if the server reported it.
    pub fn code(&self) -> Option<u32> {
        self.code
    }

    /// The problems behind an [`ErrorKind::Definition`].
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub(crate) fn cancelled() -> Self {
        Self::new(ErrorKind::Cancelled, "The query was cancelled.")
    }

    pub(crate) fn interrupted() -> Self {
        let message = "The connection to ClickHouse was lost before the whole answer had come, so \
                       the result is incomplete. Check that the server is up and try again.";
        Self::new(ErrorKind::Interrupted, message)
    }

    pub(crate) fn protocol(detail: impl std::fmt::Display) -> Self {
        let detail: String = detail.to_string().trim().chars().take(200).collect();
        let message = format!(
            "The answer is not one that ClickHouse gives ({detail}). Check that the URL names its \
             HTTP interface, usually port 8123, or 8443 with https."
        );
        Self::new(ErrorKind::Protocol, message)
    }

    /// Reads a server's report, which is text or a JSON document with an `exception`.
    pub(crate) fn from_report(body: &str) -> Self {
        let in_json = body.lines().rev().find_map(|line| {
            let value = line.trim_start_matches(['{', '\t', ' ']).strip_prefix("\"exception\":")?;
            serde_json::Deserializer::from_str(value).into_iter::<String>().next()?.ok()
        });
        let report = in_json.as_deref().unwrap_or(body);
        let Some((code, text)) = split_report(report) else { return Self::protocol(report) };
        let (kind, message) = match code {
            192..=194 | 516 => (
                ErrorKind::Authentication,
                "ClickHouse refused the user name, the password or the token. Check them, and try \
                 again."
                    .to_owned(),
            ),
            394 | 735 => (ErrorKind::Cancelled, Self::cancelled().message),
            164 => (
                ErrorKind::Query,
                format!("{text} The account is read-only: leave out writes and settings."),
            ),
            _ if code == 243 || text.contains("No space left on device") => (
                ErrorKind::Query,
                format!("The database's disk is full. Free some space there and try again. {text}"),
            ),
            // The server's own words quote the SQL at length, and call this a syntax error.
            62 if text.contains("Max query size exceeded") => (
                ErrorKind::Query,
                "The SQL is longer than the server's max_query_size, which is usually 256 KiB. Pass \
                 long values as parameters, or raise that setting."
                    .to_owned(),
            ),
            1000 if text.contains("Field value too long") => (
                ErrorKind::Query,
                "The SQL or a parameter is longer than the server takes. Shorten it, or raise the \
                 server's http_max_field_value_size."
                    .to_owned(),
            ),
            _ => (ErrorKind::Query, text.to_owned()),
        };
        Self { code: Some(code), ..Self::new(kind, message) }
    }

    /// Reads the start of a report whose end was lost.
    pub(crate) fn from_cut_report(start: &str) -> Self {
        let message = format!(
            "The query failed, and only the start of the server's reason arrived: {start}… Run it \
             again to see all of it."
        );
        // Without a full stop, the number itself may be cut.
        let code = split_report(start).filter(|_| start.contains('.')).map(|(code, _)| code);
        Self { code, ..Self::new(ErrorKind::Query, message) }
    }

    pub(crate) fn with_kind(self, kind: ErrorKind, message: String) -> Self {
        Self { kind, message, ..self }
    }
}

/// The parts of `Code: 60. DB::Exception: TEXT (version 25.3.1)`.
fn split_report(report: &str) -> Option<(u32, &str)> {
    let (_, rest) = report.split_once("Code: ")?;
    let text = rest.trim_start_matches(|c: char| c.is_ascii_digit());
    let code = rest[..rest.len() - text.len()].parse().ok()?;
    let text = text.split_once("Exception: ").map_or(report, |(_, text)| text);
    Some((code, text.rsplit_once(" (version ").map_or(text, |(text, _)| text).trim()))
}

impl From<Diagnostics> for Error {
    fn from(diagnostics: Diagnostics) -> Self {
        let error = Self::new(ErrorKind::Definition, diagnostics.to_string());
        Self { diagnostics: diagnostics.0, ..error }
    }
}
