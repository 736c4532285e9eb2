//! Changes that arrive as text: SQL, JSON, and the compiler's own fixes.

use tenon_core::Definition;

use super::{Change, gone, invalid};
use crate::api::{Failure, FailureCode, Result};
use crate::offsets::position;

pub(crate) fn read_definition(json: &str) -> Result<Definition> {
    Definition::from_json(json).map_err(|error| Failure {
        position: Some(position(json, &error.span)),
        ..Failure::new(FailureCode::InvalidFile, error.message)
    })
}

pub(super) fn replace_json(change: &mut Change<'_>, json: &str) -> Result<()> {
    change.definition = read_definition(json)?;
    Ok(())
}

pub(super) fn replace_sql(_change: &mut Change<'_>, _sql: &str) -> Result<()> {
    Err(invalid("SQL cannot be imported yet."))
}

pub(super) fn apply_fix(change: &mut Change<'_>, path: &str, label: &str) -> Result<()> {
    let diagnostic = change.before.compiled.diagnostics().iter().find(|diagnostic| {
        diagnostic.path.to_string() == path
            && diagnostic.fix.as_ref().is_some_and(|fix| fix.label == label)
    });
    change.definition =
        diagnostic.and_then(|found| found.apply_fix(&change.definition)).ok_or_else(gone)?;
    Ok(())
}
