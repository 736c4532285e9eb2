//! Responses and their headers.

use axum::body::Body;
use axum::http::header::{
    ALLOW, CACHE_CONTROL, CONTENT_TYPE, RETRY_AFTER, VARY, WWW_AUTHENTICATE, X_CONTENT_TYPE_OPTIONS,
};
use axum::http::{HeaderMap, HeaderValue, StatusCode};
use axum::response::Response;
use tenon_project::output::Format;

use super::X_CACHE;
use crate::answer::{Answer, CacheStatus, Rows};
use crate::error::{Error, ErrorKind};

pub(super) const JSON: &str = "application/json";

/// A 200 that no cache may keep.
pub(super) fn response(media_type: &'static str, body: impl Into<Body>) -> Response {
    let mut headers = HeaderMap::with_capacity(8);
    headers.insert(CONTENT_TYPE, HeaderValue::from_static(media_type));
    headers.insert(CACHE_CONTROL, HeaderValue::from_static("private, no-store"));
    headers.insert(X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    let mut response = Response::new(body.into());
    *response.headers_mut() = headers;
    response
}

/// `is_shared` says that everyone may see it, so that a proxy may keep it too.
pub(super) fn answer(answer: Answer, format: Format, is_shared: bool) -> Response {
    let mut response = response(format.media_type(), answer.body);
    if answer.cache != CacheStatus::Bypass {
        let headers = response.headers_mut();
        let audience = if is_shared { "public" } else { "private" };
        let control = format!("{audience}, max-age={}", answer.fresh_for.as_secs());
        if let Ok(control) = HeaderValue::try_from(control) {
            headers.insert(CACHE_CONTROL, control);
        }
        headers.insert(VARY, HeaderValue::from_static("Accept, Authorization, X-API-Key"));
        headers.insert(X_CACHE, HeaderValue::from_static(answer.cache.name()));
    }
    response
}

/// A failure after the first rows breaks the connection before the last chunk, which every HTTP
/// client reports as an error.
pub(super) fn stream(rows: Rows, format: Format) -> Response {
    let pieces = futures_util::stream::try_unfold(rows, |mut rows| async {
        Ok::<_, Error>(rows.next().await?.map(|piece| (piece, rows)))
    });
    response(format.media_type(), Body::from_stream(pieces))
}

pub(super) fn error(error: &Error, allowed_methods: &'static str) -> Response {
    let mut response = response(JSON, error.envelope().to_string());
    *response.status_mut() =
        StatusCode::from_u16(error.kind().status()).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
    let advice = match error.kind() {
        ErrorKind::Unauthenticated => Some((WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"))),
        ErrorKind::MethodNotAllowed => Some((ALLOW, HeaderValue::from_static(allowed_methods))),
        _ => {
            error.retry_after().map(|wait| (RETRY_AFTER, (wait.as_secs_f64().ceil() as u64).into()))
        }
    };
    response.headers_mut().extend(advice);
    response
}
