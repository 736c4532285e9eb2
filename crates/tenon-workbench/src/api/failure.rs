//! Why a command did nothing.

use super::wire;

wire! {
    /// A refused or failed command. Nothing was changed.
    pub struct Failure {
        pub code: FailureCode,
        /// What went wrong and what to do about it, in plain words.
        pub message: String,
        /// The place in the text that was sent: pasted SQL, JSON or an expression.
        pub position: Option<TextPosition>,
        /// The part of the definition that is at fault.
        pub path: Option<String>,
    }

    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum FailureCode {
        NoProject,
        /// The folder has no `tenon.json`. Offer to make a project there.
        NotAProject,
        /// A file or a definition's text cannot be read.
        InvalidFile,
        InvalidSql,
        /// The edit makes no sense here.
        InvalidEdit,
        IncomparableKeys,
        InvalidName,
        InvalidValue,
        /// The query has errors, or a parameter has no value.
        InvalidQuery,
        NotFound,
        /// The name or file is taken. Send again with `overwrite` to replace it.
        AlreadyExists,
        /// The file changed on disk since it was opened. Offer to overwrite or reload.
        Conflict,
        Io,
        /// The server cannot be reached, or there is no connection yet.
        Unreachable,
        /// Ask for the connection's `secrets` and call `reconnect` with them.
        WrongPassword,
        /// The connection does not allow writes.
        ReadOnly,
        /// The embedded engine is not installed. Offer `install_engine`.
        EngineMissing,
        /// The server refused the query.
        Server,
        Cancelled,
    }

    #[derive(Copy, Eq)]
    pub struct TextPosition {
        pub from: u32,
        pub to: u32,
        /// From 1.
        pub line: u32,
        /// From 1.
        pub column: u32,
    }
}

impl Failure {
    pub fn new(code: FailureCode, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), position: None, path: None }
    }
}

impl std::fmt::Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Failure {}

pub type Result<T> = std::result::Result<T, Failure>;
