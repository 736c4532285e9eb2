//! The path at which each query is served.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use tenon_core::Definition;

use super::ServeConfig;
use crate::error::{Error, ErrorKind, Result};

/// The first segments of the paths that the server keeps for itself.
pub(super) const RESERVED: [&str; 5] = ["cache", "docs", "health", "metrics", "openapi.json"];

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'/');

/// Checks a `route` or a `base_path`: words between slashes, such as `sales/by-region`.
pub fn check_route(route: &str) -> Result<()> {
    let is_segment = |segment: &str| {
        !matches!(segment, "" | "." | "..")
            && segment.chars().all(|c| c.is_alphanumeric() || "-._~".contains(c))
    };
    if route.trim_matches('/').split('/').all(is_segment) {
        return Ok(());
    }
    let message = format!(
        "`{route}` is not a path. Write letters, digits and `-._~` between slashes, such as \
         `sales/by-region`. Parameters go in the query string or the body."
    );
    Err(Error::new(ErrorKind::InvalidName, message))
}

impl ServeConfig {
    /// The path of a query as it stands in a URL, such as `/api/top_products`.
    pub fn path_of(&self, name: &str, definition: &Definition) -> String {
        let base = self.base_path.as_deref().unwrap_or("api");
        let parts = [base, definition.route.as_deref().unwrap_or(name)];
        let parts = parts.iter().map(|part| part.trim_matches('/')).filter(|part| !part.is_empty());
        parts.map(|part| format!("/{}", utf8_percent_encode(part, ESCAPED))).collect()
    }
}
