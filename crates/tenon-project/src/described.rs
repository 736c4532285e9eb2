//! A query as the server has checked it.

use tenon_core::{Code, Compiled, Diagnostic, Diagnostics, NodePath, ResultColumn};

use crate::error::Result;

/// A compiled query with the server's word on its result.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Described {
    /// The SQL and its parameters.
    pub compiled: Compiled,
    /// The result's names and types. Empty if there is an error.
    pub columns: Vec<ResultColumn>,
    /// The compiler's, and the server's refusal as [`Code::Server`].
    pub diagnostics: Vec<Diagnostic>,
}

impl Described {
    /// `answer` is the server's, if the query was fit to be described.
    pub(crate) fn new(
        compiled: Compiled,
        answer: Option<Result<Vec<ResultColumn>, String>>,
    ) -> Self {
        let mut diagnostics = compiled.diagnostics().to_vec();
        let mut columns = Vec::new();
        match answer {
            Some(Ok(described)) => columns = described,
            Some(Err(refusal)) => {
                diagnostics.push(Diagnostic::error(Code::Server, NodePath::query(), refusal));
            }
            None if compiled.has_errors() => {}
            None => diagnostics.extend(compiled.describable().err().into_iter().flat_map(|e| e.0)),
        }
        Self { compiled, columns, diagnostics }
    }

    /// Whether the compiler or the server refuses the query.
    pub fn has_errors(&self) -> bool {
        self.errors().next().is_some()
    }

    pub(crate) fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error())
    }

    pub(crate) fn refuse_errors(&self) -> Result<()> {
        let errors = Vec::from_iter(self.errors().cloned());
        if errors.is_empty() { Ok(()) } else { Err(Diagnostics(errors).into()) }
    }
}
