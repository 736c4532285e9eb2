//! Previewing a query as one tenant.

use tenon_clickhouse::Run;
use tenon_core::{Compiled, Definition, Value};

use super::Open;
use super::documents::definition_of;
use crate::api::{Document, Failure, FailureCode, Result};
use crate::edit::used_parameters;

impl Open {
    /// Compiles what a tab runs, limited to the tenant that it previews as, if any. `definition` is
    /// the tab's query, a part of it, or another that serves its editors.
    pub(super) async fn compile_as(
        &self,
        document: &Document,
        definition: &Definition,
    ) -> Result<Compiled> {
        let database = self.connected()?;
        if document.tenant.is_none() {
            return Ok(database.compile(&self.project, definition).await?);
        }
        let (whole, mut definition) = (definition_of(document)?, definition.clone());
        if !self.project.has_tenants(&whole) {
            let message = "Nothing limits this query to a tenant: tenon.json has no `tenant`. \
                           Stop the preview to see its rows.";
            return Err(Failure::new(FailureCode::InvalidQuery, message));
        }
        // A part of a query that limits itself is limited for it, unless it is the part that does.
        if definition.params == whole.params
            && used_parameters(&mut definition).iter().any(|name| name == "tenant")
        {
            definition.tenant = whole.tenant;
        }
        Ok(database.compile_scoped(&self.project, &definition).await?)
    }

    /// Runs a query that serves a tab's editors, as that tab's tenant.
    pub(super) async fn start_for(&self, tab: &Document, definition: &Definition) -> Result<Run> {
        let compiled = self.compile_as(tab, definition).await?;
        Ok(self.connected()?.run(&compiled, &with_tenant(tab, &compiled, Vec::new())?)?)
    }
}

/// The inputs for what [`Open::compile_as`] gave.
pub(super) fn with_tenant(
    document: &Document,
    compiled: &Compiled,
    mut inputs: Vec<(String, Value)>,
) -> Result<Vec<(String, Value)>> {
    let Some((tenant, input)) = document.tenant.as_deref().zip(compiled.tenant()) else {
        return Ok(inputs);
    };
    inputs.retain(|(name, _)| *name != input.name);
    Ok(compiled.with_tenant(&inputs, Some(tenant))?)
}
