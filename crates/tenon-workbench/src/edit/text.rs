//! Changes that arrive as text: SQL, JSON, and the compiler's own fixes.

use tenon_core::{Definition, Query};

use super::{Change, gone};
use crate::api::{Failure, FailureCode, Result};
use crate::offsets::position;
use crate::words;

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

/// The definition, unless it is new and so has no SQL that could have been edited.
pub(crate) fn printed(definition: &Definition) -> Option<&Definition> {
    Some(definition).filter(|definition| definition.query != Query::default())
}

pub(super) fn replace_sql(change: &mut Change<'_>, sql: &str) -> Result<()> {
    let old = &change.before.definition;
    let imported =
        (change.before.around.import)(sql, printed(old)).definition.map_err(|refusal| {
            let first = refusal.0.first();
            Failure {
                position: first.and_then(|first| Some(position(sql, first.span.as_ref()?))),
                ..Failure::new(
                    FailureCode::InvalidSql,
                    first.map(words::problem).unwrap_or_default(),
                )
            }
        })?;
    match printed(old) {
        Some(_) => change.definition = imported,
        None => {
            (change.definition.query, change.definition.params) = (imported.query, imported.params)
        }
    }
    Ok(())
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
