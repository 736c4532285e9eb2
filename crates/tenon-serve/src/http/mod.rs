//! The routes, as an axum router.

mod docs;
mod own;
mod reading;
mod writing;

use std::convert::Infallible;
use std::sync::Arc;

use axum::Router;
use axum::extract::Request;
use axum::http::header::{ACCEPT, AUTHORIZATION, CONTENT_TYPE, RETRY_AFTER};
use axum::http::{HeaderName, HeaderValue, Method, Version as HttpVersion};
use axum::response::Response;
use tenon_project::output::Format;
use tenon_project::serve::{Cors, ServedQuery};
use tower::{Layer, ServiceExt, service_fn};
use tower_http::cors::{AllowOrigin, CorsLayer};

use crate::answer::Rows;
use crate::api::{Api, Version};
use crate::call::Call;
use crate::error::{Error, ErrorKind, Result};
use crate::hooks::Via;
use crate::runner::Chunks;

const X_API_KEY: HeaderName = HeaderName::from_static("x-api-key");
const X_CACHE: HeaderName = HeaderName::from_static("x-cache");
const X_REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");

enum Reply {
    Whole(Response),
    Stream(Chunks, Format),
}

impl Api {
    /// Every route of the server. It answers all paths that a router merged with it does not.
    ///
    /// To follow changes to the files, serve it with [`Server::start_with`](crate::Server::start_with)
    /// or keep an [`Api::watch`].
    pub fn router(&self) -> Router {
        let api = self.clone();
        // Routes come and go with reloads, so they are not the router's own.
        Router::new().fallback_service(service_fn(move |request| handle(api.clone(), request)))
    }
}

async fn handle(api: Api, request: Request) -> Result<Response, Infallible> {
    let version = api.version();
    let Some(cors) = version.config.cors.as_ref().map(cors_layer) else {
        return respond(api, version, request).await;
    };
    let inner = service_fn(move |request| respond(api.clone(), version.clone(), request));
    Box::pin(cors.layer(inner).oneshot(request)).await
}

async fn respond(
    api: Api,
    version: Arc<Version>,
    request: Request,
) -> Result<Response, Infallible> {
    let query = version.endpoints.at(request.uri().path()).cloned();
    let offered_id = request.headers().get(X_REQUEST_ID).and_then(|id| id.to_str().ok());
    let mut call = Call::begin(&api, version, Via::Http, query.as_deref(), offered_id);
    let request_id = HeaderValue::from_str(&call.info.request_id);
    let allowed = if query.is_some() { "GET, POST" } else { own::methods(request.uri().path()) };

    let reply = match reading::check_host(&request, &call.version.gate).map(|()| &query) {
        Ok(Some(query)) => run(&mut call, query, request).await,
        Ok(None) => Box::pin(own::answer(&mut call, request)).await.map(Reply::Whole),
        Err(error) => Err(error),
    };
    if !matches!(reply, Ok(Reply::Stream(..))) {
        call.settle(&reply);
    }
    let mut response = match reply {
        Ok(Reply::Whole(response)) => response,
        Ok(Reply::Stream(chunks, format)) => writing::stream(Rows::new(chunks, call), format),
        Err(error) => writing::error(&error, allowed),
    };
    response.headers_mut().extend(request_id.ok().map(|id| (X_REQUEST_ID, id)));
    Ok(response)
}

async fn run(call: &mut Call, query: &ServedQuery, request: Request) -> Result<Reply> {
    let (mut head, body) = request.into_parts();
    if head.method != Method::GET && head.method != Method::POST {
        return Err(method_not_allowed());
    }
    call.identify(reading::credential(&mut head)?)?;
    let admitted = call.admit(query)?;
    let format = reading::format(&head.headers)?;
    let mut inputs = reading::query_string(head.uri.query().unwrap_or_default())?;
    if head.method == Method::POST {
        inputs.extend(reading::json_body(&head.headers, body, &call.version.config.limits).await?);
    }
    // HTTP/1.0 has no chunks, so a stream that was cut short would look whole.
    if format != Format::Json && head.version > HttpVersion::HTTP_10 {
        return Ok(Reply::Stream(Box::pin(call.stream(&admitted, inputs, format)).await?, format));
    }
    let answer = call.answer(&admitted, inputs, format).await?;
    let is_shared = call.caller().is_none() && query.operation.definition.access.public;
    Ok(Reply::Whole(writing::answer(answer, format, is_shared)))
}

fn method_not_allowed() -> Error {
    Error::new(ErrorKind::MethodNotAllowed, "This path does not take that method; see `Allow`.")
}

fn cors_layer(Cors { origins, .. }: &Cors) -> CorsLayer {
    let origins = match origins.iter().any(|origin| origin == "*") {
        true => AllowOrigin::any(),
        false => AllowOrigin::list(origins.iter().filter_map(|origin| origin.parse().ok())),
    };
    CorsLayer::new()
        .allow_origin(origins)
        .allow_methods([Method::GET, Method::POST])
        .allow_headers([ACCEPT, AUTHORIZATION, CONTENT_TYPE, X_API_KEY, X_REQUEST_ID])
        .expose_headers([RETRY_AFTER, X_CACHE, X_REQUEST_ID])
        .max_age(std::time::Duration::from_secs(600))
}
