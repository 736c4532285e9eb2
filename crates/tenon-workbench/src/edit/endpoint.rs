//! A query's documentation, and its rules as an API.

use tenon_core::Definition;
use tenon_core::definition::{self, CachePolicy, TenantMode};
use tenon_project::serve::check_route;

use super::filled;
use crate::api::{CacheMode, Caching, Details, Endpoint, Failure, FailureCode, Result};

pub(super) fn set_details(definition: &mut Definition, details: &Details) {
    definition.title = filled(&details.title);
    definition.summary = filled(&details.summary);
    definition.description = filled(&details.description);
    definition.tags = names(&details.tags);
}

pub(super) fn set(definition: &mut Definition, endpoint: &Endpoint) -> Result<()> {
    definition.route = filled(&endpoint.route);
    definition.route.as_deref().map(check_route).transpose()?;
    let access = &mut definition.access;
    access.public = endpoint.public;
    (access.roles, access.scopes) = match endpoint.public {
        true => Default::default(),
        false => (names(&endpoint.roles), names(&endpoint.scopes)),
    };
    definition.cache = endpoint.cache.as_ref().map(policy).transpose()?;
    definition.tenant.required = endpoint.tenant_required;
    definition.tenant.mode =
        if endpoint.tenant_manual { TenantMode::Manual } else { TenantMode::Automatic };
    Ok(())
}

fn policy(caching: &Caching) -> Result<CachePolicy> {
    let mut policy = CachePolicy::default();
    policy.ttl_ms = milliseconds(&caching.fresh_seconds)?;
    policy.tags = names(&caching.tags);
    policy.mode = match caching.mode {
        CacheMode::CacheFirst => definition::CacheMode::CacheFirst,
        CacheMode::NetworkFirst => definition::CacheMode::NetworkFirst,
        CacheMode::StaleWhileRevalidate => definition::CacheMode::StaleWhileRevalidate,
    };
    if caching.mode == CacheMode::StaleWhileRevalidate {
        policy.stale_ms =
            filled(&caching.stale_seconds).as_deref().map(milliseconds).transpose()?;
    }
    Ok(policy)
}

fn milliseconds(seconds: &str) -> Result<u64> {
    match seconds.trim().parse::<f64>() {
        Ok(seconds) if (0.0..1e12).contains(&seconds) => Ok((seconds * 1000.0).round() as u64),
        _ => {
            let message = "Give the cache's times in seconds, such as 60 or 0.5.";
            Err(Failure::new(FailureCode::InvalidValue, message))
        }
    }
}

/// Without blanks and repeats.
fn names(typed: &[String]) -> Vec<String> {
    let mut names = Vec::new();
    for name in typed.iter().filter_map(|name| filled(name)) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}
