//! What is wrong with how a project would be served.

use std::collections::HashMap;
use std::path::Path;

use tenon_core::definition::CacheMode;
use tenon_core::{Definition, NodePath, Severity};

use super::routes::{RESERVED, check_route};
use super::{Jwt, ServeConfig};
use crate::check::Problem;
use crate::project::{CONFIG_FILE, Project};

/// An error keeps the server from starting.
pub(crate) fn problems(project: &Project) -> Vec<Problem> {
    let serve = &project.config().serve;
    let mut problems = Vec::new();
    if let Some(file) = project.file(Path::new(CONFIG_FILE)) {
        let at = |(key, message): (&'static str, String)| {
            let path = NodePath::default().key("serve").key(key);
            Problem::at(file, &path, None, Severity::Error, &message)
        };
        problems.extend(credential_faults(serve).into_iter().map(at));
        let is_scoped = project.queries().values().any(|query| project.has_tenants(query));
        if let Some((name, _)) =
            serve.keys.iter().find(|(_, key)| key.tenant.is_some() && !is_scoped)
        {
            let message = format!(
                "The key `{name}` has a tenant, which limits nothing until tenon.json has a `tenant`."
            );
            problems.push(Problem { severity: Severity::Warning, ..at(("keys", message)) });
        }
    }
    let mut owners = HashMap::new();
    // A query that only has its name comes first, so that a clash is laid at a `route`.
    let mut queries = Vec::from_iter(project.queries());
    queries.sort_by_key(|(_, definition)| definition.route.is_some());
    for (name, definition) in queries {
        let Some(file) = project.query_file(name) else { continue };
        let mut report = |key, severity, message: &str| {
            let mut problem =
                Problem::at(file, &NodePath::default().key(key), None, severity, message);
            problem.query = Some(name.clone());
            problems.push(problem);
        };
        let path = serve.path_of(name, definition);
        let first_segment = path.split('/').nth(1).unwrap_or_default();
        if let Some(Err(error)) = definition.route.as_deref().map(check_route) {
            report("route", Severity::Error, &error.to_string());
        } else if RESERVED.contains(&first_segment) {
            let message = format!(
                "The server keeps `/{first_segment}` for itself. Give the query another `route`, \
                 or change `serve.base_path`."
            );
            report("route", Severity::Error, &message);
        } else if let Some(owner) = owners.insert(path.clone(), name) {
            let message = format!("`{path}` is also the path of `{owner}`. Change one `route`.");
            report("route", Severity::Error, &message);
        }
        rule_faults(project, definition, &mut report);
    }
    problems
}

fn credential_faults(serve: &ServeConfig) -> Vec<(&'static str, String)> {
    let mut faults = Vec::new();
    if let Some(Jwt { key_env, key_file, .. }) = &serve.jwt
        && key_env.is_some() == key_file.is_some()
    {
        faults.push(("jwt", "`jwt` needs either `key_env` or `key_file`.".to_owned()));
    }
    let mut names = HashMap::new();
    for (name, key) in &serve.keys {
        if let Some(twin) = names.insert(&key.sha256, name) {
            faults.push(("keys", format!("`{twin}` and `{name}` are the same key. Remove one.")));
        }
    }
    faults
}

fn rule_faults(
    project: &Project,
    Definition { access, cache, tenant, .. }: &Definition,
    report: &mut impl FnMut(&'static str, Severity, &str),
) {
    if access.public && !(access.roles.is_empty() && access.scopes.is_empty()) {
        let message =
            "A public query cannot also ask for roles or scopes. Remove one or the other.";
        report("access", Severity::Error, message);
    } else if access.public && tenant.required && project.config().tenant.is_some() {
        let message = "It is public but needs a tenant, so callers without a credential are \
                       refused. If they may read every tenant's rows, add \
                       `\"tenant\": {\"required\": false}`.";
        report("access", Severity::Warning, message);
    }
    if let Some(cache) = cache
        && cache.stale_ms.is_some()
        && cache.mode != CacheMode::StaleWhileRevalidate
    {
        let message = "`stale_ms` has no effect unless `mode` is `stale_while_revalidate`.";
        report("cache", Severity::Warning, message);
    }
}
