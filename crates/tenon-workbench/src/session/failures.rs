//! The errors of other crates, with the codes that the window branches on.

use std::path::Path;

use tenon_clickhouse::ErrorKind as Server;
use tenon_core::{Diagnostic, Diagnostics};
use tenon_project::ErrorKind;

use crate::api::{Failure, FailureCode};
use crate::words;

impl From<tenon_project::Error> for Failure {
    fn from(error: tenon_project::Error) -> Self {
        let code = match error.kind() {
            ErrorKind::NotAProject => FailureCode::NotAProject,
            ErrorKind::AlreadyExists => FailureCode::AlreadyExists,
            ErrorKind::NotFound => FailureCode::NotFound,
            ErrorKind::InvalidName | ErrorKind::InUse => FailureCode::InvalidName,
            ErrorKind::BrokenFile | ErrorKind::Unloadable => FailureCode::InvalidFile,
            ErrorKind::InvalidOption => FailureCode::InvalidValue,
            ErrorKind::Conflict | ErrorKind::Clash | ErrorKind::StalePlan => FailureCode::Conflict,
            ErrorKind::Definition => return Diagnostics(error.diagnostics().to_vec()).into(),
            ErrorKind::InvalidConnection => FailureCode::InvalidValue,
            ErrorKind::MissingSecret => FailureCode::WrongPassword,
            ErrorKind::Unconfirmed | ErrorKind::NotAllowed => FailureCode::InvalidEdit,
            ErrorKind::ReadOnly => FailureCode::ReadOnly,
            ErrorKind::Unrepresentable => FailureCode::InvalidQuery,
            ErrorKind::Database(kind) => server_code(kind),
            _ => FailureCode::Io,
        };
        Failure::new(code, error.to_string())
    }
}

impl From<tenon_clickhouse::Error> for Failure {
    fn from(error: tenon_clickhouse::Error) -> Self {
        Failure::new(server_code(error.kind()), error.to_string())
    }
}

impl From<Diagnostics> for Failure {
    fn from(Diagnostics(all): Diagnostics) -> Self {
        let errors: Vec<&Diagnostic> =
            all.iter().filter(|diagnostic| diagnostic.is_error()).collect();
        let messages: Vec<_> = errors.iter().map(|error| words::problem(error)).collect();
        let path = errors.first().map(|error| error.path.to_string());
        Failure { path, ..Failure::new(FailureCode::InvalidQuery, messages.join("\n")) }
    }
}

fn server_code(kind: Server) -> FailureCode {
    match kind {
        Server::Authentication => FailureCode::WrongPassword,
        Server::EngineMissing | Server::EngineInstall => FailureCode::EngineMissing,
        Server::Definition => FailureCode::InvalidQuery,
        Server::InvalidOptions => FailureCode::InvalidValue,
        Server::Query | Server::Protocol | Server::TimedOut => FailureCode::Server,
        Server::Cancelled => FailureCode::Cancelled,
        _ => FailureCode::Unreachable,
    }
}

/// `action` completes "Cannot ...".
pub(super) fn io(action: &str, path: &Path, error: &std::io::Error) -> Failure {
    tenon_project::Error::io(action, path, error).into()
}
