//! OpenAPI and a TypeScript client for a project's API.

use tenon_codegen::api::openapi;
use tenon_codegen::{Generated, Language, Skipped};
use tenon_core::json;

use super::ServedQuery;
use crate::error::Result;
use crate::generate::GenerateOptions;
use crate::project::Project;
use crate::snapshot::Snapshot;

impl Snapshot {
    /// The OpenAPI document of the queries that `options` chooses, private ones included.
    pub fn generate_openapi(
        &self,
        project: &Project,
        options: &GenerateOptions,
    ) -> Result<Generated> {
        let (queries, skipped) = self.callable(project, options)?;
        let operations = Vec::from_iter(queries.iter().map(|query| &query.operation));
        let mut generated = Generated::default();
        generated.code = json::to_string(&openapi(&project.service(), &operations));
        (generated.queries, generated.skipped) = (queries.len(), skipped);
        Ok(generated)
    }

    /// TypeScript that calls those queries with `fetch`.
    pub fn generate_client(
        &self,
        project: &Project,
        options: &GenerateOptions,
    ) -> Result<Generated> {
        let (queries, skipped) = self.callable(project, options)?;
        self.check_overrides(project, options)?;
        let shapes = queries.iter().filter_map(|query| {
            Some(query.callable()?.shape(&query.operation.name, &query.operation.definition))
        });
        let shapes = shapes.collect::<Result<Vec<_>>>()?;
        let operations = Vec::from_iter(queries.iter().map(|query| &query.operation));
        let options = options.for_language(Language::TypeScript);
        let mut generated = tenon_codegen::generate_client(&shapes, &operations, &options);
        generated.skipped.extend(skipped);
        Ok(generated)
    }

    /// The chosen queries that some caller can run, and the others.
    fn callable(
        &self,
        project: &Project,
        options: &GenerateOptions,
    ) -> Result<(Vec<ServedQuery>, Vec<Skipped>)> {
        let all = self.served_if(project, |name| options.takes(name))?.queries.into_iter();
        let (callable, refused): (_, Vec<_>) = all.partition(|query| query.callable().is_some());
        let reason = "It cannot be limited to a tenant; `tenon check` says why.";
        let skip = |query: &ServedQuery| Skipped::query(&query.operation.name, reason.to_owned());
        Ok((callable, refused.iter().map(skip).collect()))
    }
}
