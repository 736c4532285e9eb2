//! The server's own paths: its description, its health, its metrics and its cache.

use axum::extract::{OriginalUri, Request};
use axum::http::request::Parts;
use axum::response::Response;
use serde_json::json;
use tenon_codegen::api::openapi;
use tenon_core::Value;

use super::writing::{JSON, response};
use super::{docs, method_not_allowed, reading};
use crate::call::Call;
use crate::endpoints::not_found;
use crate::error::{Detail, Error, MOST_ADVISED, Result, near_miss};
use crate::input::{Given, Inputs};

const METRICS_SCOPE: &str = "tenon:metrics";
const CACHE_SCOPE: &str = "tenon:cache";
const INVALIDATE: &str = "/cache/invalidate";

/// The methods that a path takes, or none if it is not the server's.
pub(super) fn methods(path: &str) -> &'static str {
    match path {
        INVALIDATE => "POST",
        "/health" | "/metrics" | "/openapi.json" | "/docs" => "GET, HEAD",
        _ if path.starts_with("/docs/") => "GET, HEAD",
        _ => "",
    }
}

pub(super) async fn answer(call: &mut Call, request: Request) -> Result<Response> {
    let (mut head, body) = request.into_parts();
    let path = head.uri.path().to_owned();
    let methods = methods(&path);
    if !methods.is_empty() && !methods.split(", ").any(|method| head.method == method) {
        return Err(method_not_allowed());
    }
    if path == "/health" {
        call.api.health().await?;
        let health = json!({"status": "ok", "up_to_date": call.version.is_current});
        return Ok(response(JSON, health.to_string()));
    }
    if let Some(file) = docs::file(&path) {
        return Ok(file);
    }
    call.identify(reading::credential(&mut head)?)?;
    let (gate, caller) = (&call.version.gate, call.caller());
    match path.as_str() {
        "/openapi.json" => Ok(response(JSON, description(call, &head).to_json())),
        "/metrics" => {
            gate.permit_scope(caller, METRICS_SCOPE)?;
            let media_type = "application/openmetrics-text; version=1.0.0; charset=utf-8";
            Ok(response(media_type, call.api.metrics()))
        }
        INVALIDATE => {
            gate.permit_scope(caller, CACHE_SCOPE)?;
            let limits = &call.version.config.limits;
            invalidate(call, reading::json_body(&head.headers, body, limits).await?)
        }
        _ => {
            let callable = call.version.endpoints.callable_by(caller, gate);
            Err(not_found(&path, callable.map(|query| query.operation.path.as_str())))
        }
    }
}

/// Of the queries that the caller may call, unless the project shows everyone all of them.
fn description(call: &Call, head: &Parts) -> Value {
    let (version, endpoints) = (&call.version, &call.version.endpoints);
    let queries: Vec<_> = match version.config.public_docs || !version.gate.is_closed {
        true => endpoints.all.iter().map(|q| &**q).filter(|q| q.callable().is_some()).collect(),
        false => endpoints.callable_by(call.caller(), &version.gate).collect(),
    };
    let mut service = endpoints.project.service();
    service.has_credentials = version.gate.is_closed;
    let whole_path = head.extensions.get::<OriginalUri>().map(|uri| uri.path());
    let mount = whole_path.and_then(|path| path.strip_suffix(head.uri.path()));
    service.mount = mount.filter(|mount| !mount.is_empty()).map(str::to_owned);
    openapi(&service, &Vec::from_iter(queries.iter().map(|query| &query.operation)))
}

/// A caller who has a tenant drops only that tenant's answers.
fn invalidate(call: &Call, inputs: Inputs) -> Result<Response> {
    let tags = match inputs.as_slice() {
        [] => vec![None],
        [(key, Given::Json(Value::Array(tags)))] if key == "tags" => {
            known_tags(call, tags)?.into_iter().map(Some).collect()
        }
        _ => {
            return Err(Error::invalid_at(
                "",
                r#"Send {"tags": ["sales"]}, or {} for all answers."#,
            ));
        }
    };
    tags.iter().for_each(|tag| call.version.cache.invalidate(*tag, call.tenant()));
    Ok(response(JSON, json!({"status": "ok"}).to_string()))
}

/// A misspelt tag would leave old answers in place without a word.
fn known_tags<'a>(call: &Call, tags: &'a [Value]) -> Result<Vec<&'a str>> {
    let policies =
        call.version.endpoints.all.iter().flat_map(|query| &query.operation.definition.cache);
    let known = Vec::from_iter(policies.flat_map(|policy| &policy.tags).map(String::as_str));
    let tags = Vec::from_iter(tags.iter().map(|tag| tag.as_str().unwrap_or_default()));
    let unknown = tags.iter().enumerate().filter(|(_, tag)| !known.contains(tag));
    let problem = |(count, (index, tag)): (usize, (usize, &&str))| {
        let advice = match count < MOST_ADVISED {
            true => near_miss(tag, known.iter().copied()),
            false => String::new(),
        };
        Detail::new(&format!("tags[{index}]"), format!("No query's cache has this tag.{advice}"))
    };
    let problems = Vec::from_iter(unknown.enumerate().map(problem));
    if problems.is_empty() { Ok(tags) } else { Err(Error::invalid(problems)) }
}
