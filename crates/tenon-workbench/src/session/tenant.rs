//! Previewing a query as one tenant.

use tenon_core::{Compiled, Definition, Value};

use super::Open;
use crate::api::{Document, Result};

impl Open {
    /// Compiles what a tab runs, limited to the tenant that it previews as, if any.
    pub(super) async fn compile_as(
        &self,
        document: &Document,
        definition: &Definition,
    ) -> Result<Compiled> {
        let database = self.connected()?;
        Ok(match document.tenant {
            Some(_) => database.compile_scoped(&self.project, definition).await?,
            None => database.compile(&self.project, definition).await?,
        })
    }
}

/// The inputs for what [`Open::compile_as`] gave.
pub(super) fn with_tenant(
    document: &Document,
    compiled: &Compiled,
    mut inputs: Vec<(String, Value)>,
) -> Result<Vec<(String, Value)>> {
    if let (Some(tenant), Some(input)) = (&document.tenant, compiled.tenant()) {
        inputs.retain(|(other, _)| *other != input.name);
        inputs.push((input.name.clone(), tenant.as_str().into()));
    }
    Ok(inputs)
}
