//! A project as an API: its settings, its keys, and its queries made ready to be called.

mod check;
mod config;
mod generate;
mod keys;
mod routes;

use std::path::{Path, PathBuf};

pub use tenon_codegen::api::{Operation, Service};
use tenon_core::Definition;

pub(crate) use self::check::problems;
pub use self::config::{ApiKey, Claims, Cors, Jwt, JwtAlgorithm, Limits, ServeConfig};
pub use self::keys::hash_key;
pub use self::routes::check_route;
use crate::check::{Problem, check_against};
use crate::described::Described;
use crate::error::{Error, ErrorKind, Result};
use crate::project::{CONFIG_FILE, LIBRARIES, Project, QUERIES};
use crate::snapshot::Snapshot;

/// A project's queries, compiled for their callers.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Served {
    pub queries: Vec<ServedQuery>,
    pub warnings: Vec<Problem>,
}

#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ServedQuery {
    pub operation: Operation,
    /// For a caller who has a tenant. `None` if the query cannot be limited to one.
    pub with_tenant: Option<Described>,
    /// For a caller who has none. `None` if the query needs one.
    pub without_tenant: Option<Described>,
}

impl Snapshot {
    /// Fails, listing them, if the project has errors that [`Project::check_offline`] would report.
    pub fn served(&self, project: &Project) -> Result<Served> {
        self.served_if(project, |_| true)
    }

    fn served_if(&self, project: &Project, is_wanted: impl Fn(&str) -> bool) -> Result<Served> {
        let mut problems = check_against(project, self);
        problems.retain(|problem| problem.query.as_deref().is_none_or(&is_wanted));
        let (errors, warnings): (Vec<_>, _) = problems.into_iter().partition(Problem::is_error);
        if !errors.is_empty() {
            let lines = Vec::from_iter(errors.iter().map(Problem::to_string)).join("\n");
            let message = format!("The project cannot be served until these are mended:\n{lines}");
            return Err(Error::new(ErrorKind::Definition, message));
        }
        let wanted = project.queries().iter().filter(|(name, _)| is_wanted(name));
        let queries = wanted.map(|(name, definition)| self.served_query(project, name, definition));
        Ok(Served { queries: queries.collect::<Result<_>>()?, warnings })
    }

    fn served_query(
        &self,
        project: &Project,
        name: &str,
        definition: &Definition,
    ) -> Result<ServedQuery> {
        let both =
            self.describe(project, definition).zip(self.describe_scoped(project, definition));
        let (plain, scoped) = both.ok_or_else(|| {
            let file = QUERIES.path(name);
            let message =
                format!("{} was edited after the snapshot. Run `tenon pull`.", file.display());
            Error::new(ErrorKind::Definition, message)
        })?;
        let with_tenant = Some(scoped).filter(|scoped| !scoped.has_errors());
        let Described { compiled, columns, .. } = with_tenant.as_ref().unwrap_or(&plain);
        let path = project.config().serve.path_of(name, definition);
        let mut operation = Operation::new(name, path, definition, compiled, columns);
        if compiled.can_page(columns) {
            operation = operation.with_paging();
        }
        let needs_tenant = definition.tenant.required && project.has_tenants(definition);
        Ok(ServedQuery { operation, with_tenant, without_tenant: (!needs_tenant).then_some(plain) })
    }
}

impl ServedQuery {
    /// What it is compiled to for some caller, unless it refuses them all.
    pub fn callable(&self) -> Option<&Described> {
        self.with_tenant.as_ref().or(self.without_tenant.as_ref())
    }
}

#[doc(hidden)]
impl Project {
    /// What OpenAPI says of the project beyond its queries.
    pub fn service(&self) -> Service {
        let serve = &self.config().serve;
        let mut service = Service::default();
        service.title = self.name();
        service.has_credentials = serve.has_credentials();
        service.largest_page = serve.limits.largest_page();
        service
    }
}

/// The files that [`Project::open`] would now read in a folder.
pub fn source_files(root: &Path) -> Vec<PathBuf> {
    let on_shelves = [QUERIES, LIBRARIES].into_iter().flat_map(|shelf| {
        shelf.names(root).unwrap_or_default().into_iter().map(move |name| shelf.path(&name))
    });
    on_shelves.chain([CONFIG_FILE.into()]).map(|path| root.join(path)).collect()
}
