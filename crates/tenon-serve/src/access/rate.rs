//! How often each caller may call.

use std::num::NonZeroU32;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use moka::policy::EvictionPolicy;
use moka::sync::Cache;

use super::Caller;
use crate::error::{Error, ErrorKind, Result};
use crate::unpoisoned;

const MINUTE: Duration = Duration::from_secs(60);
const MOST_CALLERS: u64 = 100_000;

/// Where a caller's credential came from, their name and their tenant. `None` is everyone anonymous.
type Identity = Option<(&'static str, String, Option<String>)>;

/// A minute's allowance may be spent at once, and comes back evenly.
pub(crate) struct Rates {
    /// When each caller's allowance will be whole again.
    whole_at: Cache<Identity, Arc<Mutex<Instant>>>,
}

impl Rates {
    pub(crate) fn new() -> Self {
        let callers = Cache::builder().max_capacity(MOST_CALLERS).time_to_idle(MINUTE);
        Self { whole_at: callers.eviction_policy(EvictionPolicy::lru()).build() }
    }

    pub(crate) fn spend(&self, caller: Option<&Caller>, usual: Option<NonZeroU32>) -> Result<()> {
        let own = caller.and_then(|caller| caller.requests_per_minute);
        let Some(allowance) = own.or(usual) else { return Ok(()) };
        let now = Instant::now();
        let identity = caller.map(|each| (each.origin, each.name.clone(), each.tenant.clone()));
        let whole_at = self.whole_at.get_with(identity, || Arc::new(Mutex::new(now)));
        let mut whole_at = unpoisoned(whole_at.lock());
        let after_this = now.max(*whole_at) + MINUTE / allowance.get();
        let wait = after_this.saturating_duration_since(now + MINUTE);
        if wait.is_zero() {
            *whole_at = after_this;
            return Ok(());
        }
        let noun = if allowance.get() == 1 { "request" } else { "requests" };
        let message = format!("The limit is {allowance} {noun} a minute. Wait, and try again.");
        Err(Error::new(ErrorKind::RateLimited, message).retry_in(wait))
    }
}
