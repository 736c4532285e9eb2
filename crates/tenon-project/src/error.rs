//! What can go wrong, in words that say what to do.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, io};

use tenon_core::json::{JsonError, conflict_marker};
use tenon_core::{Diagnostic, Diagnostics, closest};

use crate::load::Remark;

/// A result whose error is this crate's [`Error`] unless another is named.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failed operation. Show its message; branch on its [`kind`](Error::kind).
#[derive(Debug, Clone, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    diagnostics: Vec<Diagnostic>,
    file: Option<Box<BrokenFile>>,
    remark: Option<Box<Remark>>,
}

/// The kind of an error. Programs branch on this, never on the message.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The folder has no `tenon.json`.
    NotAProject,
    /// There is no query, connection or column of that name.
    NotFound,
    /// A name or a pattern is not valid.
    InvalidName,
    /// A file of the project cannot be read; see [`Error::broken_file`].
    BrokenFile,
    /// The system refused to read or write a file.
    Io,
    /// Whoever read the output stopped reading.
    OutputClosed,
    /// A query or its inputs have errors; see [`Error::diagnostics`].
    Definition,
    /// A server needs a password, a token or a header that was not given and is not kept.
    MissingSecret,
    /// The language or the format asked for cannot hold a column or a result.
    Unrepresentable,
    /// The server or the embedded engine failed, or refused.
    Database(tenon_clickhouse::ErrorKind),

    // Only the hidden operations fail in these ways.
    #[doc(hidden)]
    AlreadyExists,
    /// A data file cannot be loaded as it is; see [`Error::remark`].
    #[doc(hidden)]
    Unloadable,
    /// An option for loading a file has a value that it does not take.
    #[doc(hidden)]
    InvalidOption,
    /// A file changed on disk after it was read, is in use, or is of a newer Tenon.
    #[doc(hidden)]
    Conflict,
    /// A file that cannot be read, and so cannot be updated, may depend on it.
    #[doc(hidden)]
    InUse,
    /// An import brings something that differs from the project's namesake.
    #[doc(hidden)]
    Clash,
    /// A relationship names what does not exist, or has keys that cannot be compared.
    #[doc(hidden)]
    InvalidRelationship,
    /// A connection cannot be saved as it is.
    #[doc(hidden)]
    InvalidConnection,
    /// The system's keyring is missing or locked, or does not answer.
    #[doc(hidden)]
    Keyring,
    /// The connection does not allow writes.
    #[doc(hidden)]
    ReadOnly,
    /// The server or the files are not as a plan assumed, or it is for another database.
    #[doc(hidden)]
    StalePlan,
    /// A plan has destructive steps that nobody has agreed to.
    #[doc(hidden)]
    Unconfirmed,
    /// A plan or a copy cannot go ahead, whatever is agreed to.
    #[doc(hidden)]
    NotAllowed,
    /// A probe took longer than it was allowed.
    #[doc(hidden)]
    TimedOut,
}

/// A file that cannot be read, with the place and the cause.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct BrokenFile {
    /// For a file of the project, relative to its folder.
    pub path: PathBuf,
    /// Counted from 1. `None` if the whole file is at fault.
    pub line: Option<usize>,
    /// Counted from 1, in characters.
    pub column: Option<usize>,
    /// The cause, and what to do about it.
    pub message: String,
    /// The file's text and the bytes of it that are at fault.
    #[doc(hidden)]
    pub excerpt: Option<(Arc<str>, Range<usize>)>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), diagnostics: Vec::new(), file: None, remark: None }
    }

    /// `action` completes "Cannot ...", as in "save".
    #[doc(hidden)]
    pub fn io(action: &str, path: &Path, error: &io::Error) -> Self {
        let cause = describe_io(error);
        Self::new(ErrorKind::Io, format!("Cannot {action} {}: {cause}", path.display()))
    }

    pub(crate) fn not_found<'a>(
        what: &str,
        name: &str,
        known: impl Iterator<Item = &'a String>,
    ) -> Self {
        const LISTED: usize = 12;
        let known: Vec<_> = known.map(String::as_str).collect();
        let advice = match closest(name, known.iter().copied()) {
            Some(meant) => format!("Did you mean `{meant}`?"),
            None if known.is_empty() => "The project has none yet.".to_owned(),
            None if known.len() > LISTED => format!("The project has {} others.", known.len()),
            None => format!("The project has `{}`.", known.join("`, `")),
        };
        Self::new(ErrorKind::NotFound, format!("There is no {what} `{name}`. {advice}"))
    }

    pub(crate) fn taken(what: &str, name: &str) -> Self {
        let message = format!("There is already a {what} `{name}`. Choose another name.");
        Self::new(ErrorKind::AlreadyExists, message)
    }

    pub(crate) fn unloadable(path: &Path, remark: Remark) -> Self {
        let message = format!("Cannot load {}. {remark}", path.display());
        Self { remark: Some(Box::new(remark)), ..Self::new(ErrorKind::Unloadable, message) }
    }

    /// What went wrong, for a program to branch on.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Whether a server could not be signed in to for want of the right secrets.
    #[doc(hidden)]
    pub fn needs_secrets(&self) -> bool {
        use tenon_clickhouse::ErrorKind::Authentication;
        matches!(self.kind, ErrorKind::MissingSecret | ErrorKind::Database(Authentication))
    }

    /// The problems behind an [`ErrorKind::Definition`].
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The cause of an [`ErrorKind::Unloadable`], with the options that would settle it.
    #[doc(hidden)]
    pub fn remark(&self) -> Option<&Remark> {
        self.remark.as_deref()
    }

    /// The file behind an [`ErrorKind::BrokenFile`].
    pub fn broken_file(&self) -> Option<&BrokenFile> {
        self.file.as_deref()
    }
}

impl From<tenon_clickhouse::Error> for Error {
    fn from(error: tenon_clickhouse::Error) -> Self {
        match error.diagnostics() {
            [] => Self::new(ErrorKind::Database(error.kind()), error.to_string()),
            diagnostics => Diagnostics(diagnostics.to_vec()).into(),
        }
    }
}

impl From<Diagnostics> for Error {
    fn from(diagnostics: Diagnostics) -> Self {
        let error = Self::new(ErrorKind::Definition, diagnostics.to_string());
        Self { diagnostics: diagnostics.0, ..error }
    }
}

impl From<BrokenFile> for Error {
    fn from(file: BrokenFile) -> Self {
        let error = Self::new(ErrorKind::BrokenFile, file.to_string());
        Self { file: Some(Box::new(file)), ..error }
    }
}

impl BrokenFile {
    /// A file whose bytes `span` are at fault.
    #[doc(hidden)]
    pub fn at(path: &Path, text: &str, span: Range<usize>, message: impl Into<String>) -> Self {
        let JsonError { line, column, span, message, .. } = JsonError::new(text, span, message);
        let excerpt = Some((text.into(), span));
        Self { path: path.to_owned(), line: Some(line), column: Some(column), message, excerpt }
    }

    /// The file, if git has left a conflict in it.
    pub(crate) fn in_conflict(path: &Path, text: &str) -> Option<Self> {
        // A line of `=` alone may be part of a comment.
        let marker = conflict_marker(text)
            .filter(|_| text.contains("<<<<<<<") || text.contains(">>>>>>>"))?;
        Some(Self::at(path, text, marker.span, marker.message))
    }

    pub(crate) fn whole(path: &Path, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { path: path.to_owned(), line: None, column: None, message, excerpt: None }
    }
}

impl fmt::Display for BrokenFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        if let (Some(line), Some(column)) = (self.line, self.column) {
            write!(f, ":{line}:{column}")?;
        }
        write!(f, ": {}", self.message)
    }
}

/// A sentence to put after another, or nothing if no name is close.
pub(crate) fn did_you_mean<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    closest(name, known).map(|meant| format!(" Did you mean `{meant}`?")).unwrap_or_default()
}

pub(crate) fn describe_io(error: &io::Error) -> String {
    use io::ErrorKind::*;
    match error.kind() {
        NotFound => "the file or its folder does not exist.",
        PermissionDenied => "permission is denied. Check the rights on the file and its folder.",
        ReadOnlyFilesystem => "the disk is read-only. Choose another place.",
        StorageFull | QuotaExceeded => "the disk is full. Free some space and try again.",
        FileTooLarge => "the file would be larger than this system allows. Choose another disk.",
        IsADirectory => "it is a folder, not a file.",
        NotADirectory | AlreadyExists => "a file stands where a folder is needed.",
        _ => return format!("{error}."),
    }
    .to_owned()
}
