//! The documentation page. Its files are in the program, and say nothing of the project.

use std::borrow::Cow;
use std::sync::Arc;

use axum::http::HeaderValue;
use axum::http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY};
use axum::response::Response;

use super::writing::response;

const PAGE: &str = include_str!("docs.html");
const HTML: &str = "text/html; charset=utf-8";
const SCRIPT: &str = "text/javascript; charset=utf-8";

/// The page holds a key and shows text from query files, so it may reach nothing but this server.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; \
                      img-src data:; connect-src 'self'; frame-ancestors 'none'; form-action 'none'";

pub(super) fn file(path: &str) -> Option<Response> {
    let swagger = |name| {
        let config = Arc::new(utoipa_swagger_ui::Config::default());
        Some(utoipa_swagger_ui::serve(name, config).ok()??.bytes)
    };
    // Links are relative, so that the page works under any prefix.
    let (media_type, bytes) = match path {
        "/docs" => (HTML, Cow::from(PAGE.as_bytes())),
        "/docs/" => (HTML, PAGE.replace("\"docs/", "\"").into_bytes().into()),
        "/docs/page.js" => (SCRIPT, include_bytes!("docs.js").as_slice().into()),
        "/docs/swagger-ui.js" => (SCRIPT, swagger("swagger-ui-bundle.js")?),
        "/docs/swagger-ui.css" => ("text/css; charset=utf-8", swagger("swagger-ui.css")?),
        _ => return None,
    };
    let mut response = response(media_type, bytes);
    response.headers_mut().insert(CONTENT_SECURITY_POLICY, HeaderValue::from_static(POLICY));
    response.headers_mut().insert(CACHE_CONTROL, HeaderValue::from_static("max-age=3600"));
    Some(response)
}
