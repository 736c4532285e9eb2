//! What a definition says about being called by others.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::is_default;

/// Who may call a query. With nothing set, any valid credential may.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Access {
    /// It needs no credential.
    #[serde(skip_serializing_if = "is_default")]
    pub public: bool,
    /// The caller needs one of these.
    #[serde(skip_serializing_if = "is_default")]
    pub roles: Vec<String>,
    /// The caller needs all of these.
    #[serde(skip_serializing_if = "is_default")]
    pub scopes: Vec<String>,
}

/// How long a query's answers are kept.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct CachePolicy {
    /// For how many milliseconds an answer is fresh.
    pub ttl_ms: u64,
    /// When the database is asked.
    #[serde(default, skip_serializing_if = "is_default")]
    pub mode: CacheMode,
    /// For how many milliseconds more `stale_while_revalidate` may give it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub stale_ms: Option<u64>,
    /// Names by which its answers can be dropped early.
    #[serde(default, skip_serializing_if = "is_default")]
    pub tags: Vec<String>,
}

/// When a query with a cache asks the database.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CacheMode {
    /// Asks the database only when there is no fresh answer.
    #[default]
    CacheFirst,
    /// Always asks the database, and gives a fresh answer from the cache if that fails.
    NetworkFirst,
    /// Gives a stale answer at once, and renews it in the background.
    StaleWhileRevalidate,
}

/// How a query is limited to a tenant, in a project that has tenants.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TenantRule {
    /// When false, a caller who has no tenant reads every tenant's rows.
    #[serde(skip_serializing_if = "is_true")]
    pub required: bool,
    /// Whether Tenon or the query does the limiting.
    #[serde(skip_serializing_if = "is_default")]
    pub mode: TenantMode,
}

/// What limits a query to a tenant.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum TenantMode {
    /// Every table is limited where it is read.
    #[default]
    Automatic,
    /// The query limits itself, with a parameter named `tenant` that callers cannot set.
    Manual,
}

impl Default for TenantRule {
    fn default() -> Self {
        Self { required: true, mode: TenantMode::default() }
    }
}

fn is_true(value: &bool) -> bool {
    *value
}
