//! A query's documentation and its rules as an API, as their forms show them.

use tenon_core::Definition;
use tenon_core::definition::{self, CachePolicy, TenantMode};

use crate::api::{CacheMode, Caching, Details, Endpoint};

pub(super) fn details(definition: &Definition) -> Details {
    Details {
        title: definition.title.clone().unwrap_or_default(),
        summary: definition.summary.clone().unwrap_or_default(),
        description: definition.description.clone().unwrap_or_default(),
        tags: definition.tags.clone(),
    }
}

pub(super) fn rules(definition: &Definition) -> Endpoint {
    Endpoint {
        route: definition.route.clone().unwrap_or_default(),
        public: definition.access.public,
        roles: definition.access.roles.clone(),
        scopes: definition.access.scopes.clone(),
        cache: definition.cache.as_ref().map(caching),
        tenant_required: definition.tenant.required,
        tenant_manual: definition.tenant.mode == TenantMode::Manual,
    }
}

fn caching(policy: &CachePolicy) -> Caching {
    let seconds = |milliseconds: u64| (milliseconds as f64 / 1000.0).to_string();
    Caching {
        fresh_seconds: seconds(policy.ttl_ms),
        mode: match policy.mode {
            definition::CacheMode::NetworkFirst => CacheMode::NetworkFirst,
            definition::CacheMode::StaleWhileRevalidate => CacheMode::StaleWhileRevalidate,
            _ => CacheMode::CacheFirst,
        },
        stale_seconds: policy.stale_ms.map(seconds).unwrap_or_default(),
        tags: policy.tags.clone(),
    }
}
