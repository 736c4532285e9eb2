//! The queries of one good version of a project, and how to find them.

use std::collections::HashMap;
use std::sync::Arc;

use percent_encoding::percent_decode_str;
use tenon_core::Value;
use tenon_project::serve::ServedQuery;
use tenon_project::{Database, Described, Project};

use crate::access::{Caller, Gate};
use crate::error::{Error, ErrorKind, Result, StartError, near_miss};

pub(crate) struct Endpoints {
    pub(crate) project: Project,
    /// In the order of their names.
    pub(crate) all: Vec<Arc<ServedQuery>>,
    /// By their paths, with escapes undone.
    by_path: HashMap<Vec<u8>, Arc<ServedQuery>>,
}

impl Endpoints {
    /// Compiles and describes every query, so that no request has to.
    pub(crate) async fn load(project: Project, database: &Database) -> Result<Self, StartError> {
        let served = database.snapshot(&project, |_| true).await?.served(&project)?;
        for warning in &served.warnings {
            tracing::warn!("{warning}");
        }
        let all = Vec::from_iter(served.queries.into_iter().map(Arc::new));
        let entry = |query: &Arc<ServedQuery>| {
            (percent_decode_str(&query.operation.path).collect(), query.clone())
        };
        Ok(Self { project, by_path: all.iter().map(entry).collect(), all })
    }

    pub(crate) fn named(&self, name: &str) -> Option<&Arc<ServedQuery>> {
        let index = self.all.binary_search_by(|query| query.operation.name.as_str().cmp(name));
        self.all.get(index.ok()?)
    }

    pub(crate) fn at(&self, path: &str) -> Option<&Arc<ServedQuery>> {
        let path = std::borrow::Cow::from(percent_decode_str(path.trim_end_matches('/')));
        self.by_path.get(&*path)
    }

    pub(crate) fn callable_by<'a>(
        &'a self,
        caller: Option<&'a Caller>,
        gate: &'a Gate,
    ) -> impl Iterator<Item = &'a ServedQuery> {
        self.all
            .iter()
            .map(|query| &**query)
            .filter(move |query| admit(query, caller, gate).is_ok())
    }
}

/// The query as it is compiled for this caller, if they may call it.
pub(crate) fn admit<'a>(
    query: &'a ServedQuery,
    caller: Option<&Caller>,
    gate: &Gate,
) -> Result<&'a Described> {
    gate.permit(caller, &query.operation.definition.access)?;
    let Some(tenant) = caller.and_then(|caller| caller.tenant.as_deref()) else {
        return query.without_tenant.as_ref().ok_or_else(|| {
            let message = "This query is limited to a tenant. Call it with a credential that has \
                           one, as `tenon keys add NAME --tenant ID` makes.";
            Error::new(ErrorKind::MissingTenant, message)
        });
    };
    let described = query.with_tenant.as_ref().ok_or_else(|| {
        let message = "This query cannot be limited to a tenant, so no tenant may call it.";
        Error::new(ErrorKind::Forbidden, message)
    })?;
    match described.compiled.tenant().map(|input| Value::from(tenant).check(&input.data_type)) {
        Some(Err(cause)) => Err(foreign_tenant(cause)),
        _ => Ok(described),
    }
}

pub(crate) fn foreign_tenant(cause: impl std::fmt::Display) -> Error {
    let message = "The credential's tenant is not one that this query can have.";
    Error::new(ErrorKind::Forbidden, message).because(cause)
}

/// `known` holds only what the caller may call, so that a near miss shows nothing private.
pub(crate) fn not_found<'a>(asked: &str, known: impl Iterator<Item = &'a str>) -> Error {
    Error::new(ErrorKind::NotFound, format!("There is no such query.{}", near_miss(asked, known)))
}
