//! Running a project's queries for a caller: as a tenant, and a page at a time.

use tenon_clickhouse::Page;
use tenon_core::definition::TenantMode;
use tenon_core::page::{PagePlan, PageRequest};
use tenon_core::{Compiled, Definition, Value};

use crate::database::Database;
use crate::error::{Error, ErrorKind, Result};
use crate::project::Project;

impl Project {
    /// Whether a query depends on its caller's tenant.
    pub fn has_tenants(&self, definition: &Definition) -> bool {
        self.config().tenant.is_some() || definition.tenant.mode == TenantMode::Manual
    }
}

impl Database {
    /// Compiles for a caller, as the definition's `tenant` says. The result depends only on
    /// whether there is a tenant; [`Compiled::with_tenant`] adds which.
    pub async fn compile_for(
        &self,
        project: &Project,
        definition: &Definition,
        tenant: Option<&str>,
    ) -> Result<Compiled> {
        match tenant {
            Some(_) => self.compile_scoped(project, definition).await,
            None if definition.tenant.required && project.has_tenants(definition) => {
                let message = "This query is limited to a tenant, and the caller has none.";
                Err(Error::new(ErrorKind::MissingTenant, message))
            }
            None => self.compile(project, definition).await,
        }
    }

    /// Reads one page. [`Connection::pages`](tenon_clickhouse::Connection::pages) reads them all.
    pub async fn page(
        &self,
        compiled: &Compiled,
        inputs: &[(String, Value)],
        request: &PageRequest,
    ) -> Result<Page> {
        let plan = self.page_plan(compiled, inputs, request).await?;
        Ok(Page::new(&plan, self.connection().fetch(plan.statement()).await?))
    }

    /// The first half of [`Database::page`], for those who run or cache the statement themselves.
    pub async fn page_plan(
        &self,
        compiled: &Compiled,
        inputs: &[(String, Value)],
        request: &PageRequest,
    ) -> Result<PagePlan> {
        let described = self.columns_of(compiled.page_question()?).await?;
        Ok(compiled.page(inputs, &described, request)?)
    }
}
