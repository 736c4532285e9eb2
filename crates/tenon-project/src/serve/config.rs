//! The format of `serve` in `tenon.json`.

use std::num::{NonZeroU32, NonZeroU64};
use std::path::PathBuf;

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::de::{Error as _, IgnoredAny};
use serde::{Deserialize, Deserializer, Serialize};
use tenon_core::limits::MAX_PAGE_SIZE;

use super::routes::check_route;
use crate::config::is_default;

/// How `tenon serve` and `tenon mcp` offer the queries.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ServeConfig {
    /// What the path of every query starts with. By default `/api`.
    #[serde(deserialize_with = "base_path", skip_serializing_if = "is_default")]
    pub base_path: Option<String>,
    /// API keys by name, as `tenon keys add` writes them.
    #[serde(skip_serializing_if = "is_default")]
    pub keys: IndexMap<String, ApiKey>,
    #[serde(skip_serializing_if = "is_default")]
    pub jwt: Option<Jwt>,
    /// Describes every query to everyone. Otherwise callers see only those that they may call.
    #[serde(skip_serializing_if = "is_default")]
    pub public_docs: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub cors: Option<Cors>,
    #[serde(skip_serializing_if = "is_default")]
    pub limits: Limits,
}

/// What the holder of a key may do. The key itself is never stored.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ApiKey {
    /// The key's SHA-256, in hexadecimal.
    #[serde(deserialize_with = "sha256")]
    pub sha256: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub roles: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub scopes: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub tenant: Option<String>,
    /// Takes the place of the one in `limits`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub requests_per_minute: Option<NonZeroU32>,
}

/// Which JSON Web Tokens are accepted.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[expect(clippy::manual_non_exhaustive, reason = "`secret` has a job of its own")]
#[non_exhaustive]
pub struct Jwt {
    /// A token that names another is refused.
    pub algorithm: JwtAlgorithm,
    /// The environment variable that holds the HS256 secret, or the RS256 public key as PEM.
    #[serde(default, skip_serializing_if = "is_default")]
    pub key_env: Option<String>,
    /// The file that holds it, from the project's folder.
    #[serde(default, skip_serializing_if = "is_default")]
    pub key_file: Option<PathBuf>,
    /// What `iss` must be.
    #[serde(default, skip_serializing_if = "is_default")]
    pub issuer: Option<String>,
    /// What `aud` must hold.
    #[serde(default, skip_serializing_if = "is_default")]
    pub audience: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub claims: Claims,
    /// Read only to be refused with a better reason than "unknown key".
    #[serde(default, deserialize_with = "no_secret", skip_serializing)]
    #[schemars(skip)]
    secret: (),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "UPPERCASE")]
#[non_exhaustive]
pub enum JwtAlgorithm {
    Hs256,
    Rs256,
}

/// Where a token says who its holder is. Each is a claim's name, or a path such as `org.id`.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Claims {
    /// By default `roles`.
    #[serde(skip_serializing_if = "is_default")]
    pub roles: Option<String>,
    /// By default `scope`.
    #[serde(skip_serializing_if = "is_default")]
    pub scopes: Option<String>,
    /// By default `tenant`.
    #[serde(skip_serializing_if = "is_default")]
    pub tenant: Option<String>,
}

/// Which other sites' pages may call the server.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Cors {
    /// Such as `https://app.example.com`, or `*` for any.
    #[serde(deserialize_with = "origins")]
    pub origins: Vec<String>,
}

/// Declares each limit once: its key, what it means and its default.
macro_rules! limits {
    ($($(#[doc = $doc:literal])+ $name:ident = $default:expr;)+) => {
        /// What the server refuses to exceed.
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
        #[serde(default, deny_unknown_fields)]
        pub struct Limits {
            $($(#[doc = $doc])+ #[serde(skip_serializing_if = "is_default")] $name: Option<NonZeroU64>,)+
            /// For each key or token's subject, and for all callers without one together.
            #[serde(skip_serializing_if = "is_default")]
            pub requests_per_minute: Option<NonZeroU32>,
        }

        impl Limits {
            $($(#[doc = $doc])+ pub fn $name(&self) -> u64 {
                self.$name.map_or($default, NonZeroU64::get)
            })+
        }
    };
}

limits! {
    /// The size of a request's body. By default 1 MiB.
    body_bytes = 1 << 20;
    /// The rows of a JSON answer or a page. By default 100,000.
    rows = 100_000;
    /// The size of a JSON answer. By default 64 MiB.
    answer_bytes = 64 << 20;
    /// The time of a JSON answer. By default 30 seconds.
    timeout_ms = 30_000;
    /// The rows of a stream of CSV or JSON Lines. By default ten million.
    stream_rows = 10_000_000;
    /// The time of a stream. By default ten minutes.
    stream_timeout_ms = 600_000;
    /// How many queries run on the database at once. By default 64.
    concurrency = 64;
    /// The size of the cache. By default 256 MiB.
    cache_bytes = 256 << 20;
}

impl Limits {
    /// The greatest `page_size`.
    pub fn largest_page(&self) -> u64 {
        self.rows().min(MAX_PAGE_SIZE)
    }
}

impl ServeConfig {
    /// Whether there is a key or `jwt`, so that queries are private unless marked.
    pub fn has_credentials(&self) -> bool {
        !self.keys.is_empty() || self.jwt.is_some()
    }
}

fn base_path<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    let path = Option::<String>::deserialize(deserializer)?;
    if let Some(path) = path.as_deref().filter(|path| !matches!(*path, "" | "/")) {
        check_route(path).map_err(D::Error::custom)?;
    }
    Ok(path)
}

fn sha256<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    let hash = String::deserialize(deserializer)?;
    if hash.len() == 64 && hash.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return Ok(hash.to_ascii_lowercase());
    }
    Err(D::Error::custom("This is not a SHA-256 of 64 digits. Make keys with `tenon keys add`."))
}

fn no_secret<'de, D: Deserializer<'de>>(deserializer: D) -> Result<(), D::Error> {
    IgnoredAny::deserialize(deserializer)?;
    Err(D::Error::custom(
        "A secret must not be written in the project, which others can read. Remove it, and name \
         an environment variable in `key_env` or a file in `key_file`.",
    ))
}

/// Browsers send an origin in one spelling, and any other would silently never match.
fn origins<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    let origins = Vec::<String>::deserialize(deserializer)?;
    let is_origin = |text: &str| {
        url::Url::parse(text).is_ok_and(|url| {
            let port = url.port().map(|port| format!(":{port}")).unwrap_or_default();
            url.host_str().is_some_and(|host| {
                !host.contains('*') && text == format!("{}://{host}{port}", url.scheme())
            })
        })
    };
    match origins.iter().find(|origin| *origin != "*" && !is_origin(origin)) {
        Some(wrong) => Err(D::Error::custom(format!(
            "`{wrong}` is not an origin. Write it like `https://app.example.com`, in lower case and \
             with no path, or `*` for any."
        ))),
        None => Ok(origins),
    }
}
