//! Keeping answers, and asking the database once for many callers.

use std::collections::HashMap;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, RwLock};
use std::time::{Duration, Instant};

use futures_util::FutureExt;
use futures_util::future::{BoxFuture, Shared, WeakShared};
use moka::policy::EvictionPolicy;
use sha2::{Digest, Sha256};
use tenon_clickhouse::Connection;
use tenon_core::Statement;
use tenon_core::definition::{CacheMode, CachePolicy};
use tenon_project::PageRequest;
use tenon_project::output::Format;
use tenon_project::serve::Limits;

use crate::answer::{Answer, CacheStatus};
use crate::error::{ErrorKind, Result};
use crate::runner::{Job, Runner, Work};
use crate::unpoisoned;

/// What an entry costs beyond its body.
const ENTRY_BYTES: usize = 256;

/// How long a stale answer may be given if the policy does not say, unless `ttl_ms` is longer.
const USUAL_STALE_MS: u64 = 60_000;

/// The answers of one connection, by SQL, parameters and tenant. Clones share them.
///
/// An [`Api`](crate::Api) has its own. Make one for statements that are not saved queries:
///
/// ```no_run
/// # async fn example(connection: tenon_clickhouse::Connection) -> tenon_serve::Result<()> {
/// use tenon_core::{Statement, definition::CachePolicy};
///
/// let cache = tenon_serve::Cache::new(&connection, 16 << 20);
/// let mut policy = CachePolicy::default();
/// (policy.ttl_ms, policy.tags) = (60_000, vec!["orders".into()]);
/// let answer = cache.fetch(&Statement::new("SELECT count() FROM orders"), None, &policy).await?;
/// cache.invalidate(Some("orders"), None);
/// # Ok(()) }
/// ```
#[derive(Clone)]
pub struct Cache(Arc<Store>);

struct Store {
    runner: Runner,
    entries: moka::sync::Cache<Key, Entry>,
    /// The queries that are running. Each lives only while someone waits for it.
    flights: Mutex<HashMap<Key, (Instant, WeakShared<Fetching>)>>,
    /// When each tag was last invalidated, by tenant.
    invalidations: RwLock<HashMap<Which, HashMap<Which, Instant>>>,
}

/// One tenant or tag, or with `None` all of them.
type Which = Option<String>;

type Fetching = BoxFuture<'static, Result<Answer>>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Key([u8; 32]);

#[derive(Clone)]
struct Entry {
    answer: Answer,
    /// An invalidation after this may have been for a change that the query did not see.
    asked: Instant,
    answered: Instant,
}

/// Takes a flight off the list however it ends.
struct Landing {
    cache: Cache,
    key: Key,
    asked: Instant,
}

impl Cache {
    /// When it holds `bytes`, the answers that were used least recently go.
    pub fn new(connection: &Connection, bytes: u64) -> Self {
        Self::on(Runner::new(connection.clone()), bytes)
    }

    pub(crate) fn on(runner: Runner, bytes: u64) -> Self {
        let weight = |_: &Key, entry: &Entry| {
            u32::try_from(entry.answer.body.len() + ENTRY_BYTES).unwrap_or(u32::MAX)
        };
        let entries = moka::sync::Cache::builder().max_capacity(bytes).weigher(weight);
        let entries = entries.eviction_policy(EvictionPolicy::lru()).build();
        let (flights, invalidations) = Default::default();
        Self(Arc::new(Store { runner, entries, flights, invalidations }))
    }

    /// A statement's result, within the server's default limits. `tenant` only keeps answers apart:
    /// the statement must already be limited to it.
    pub async fn fetch(
        &self,
        statement: &Statement,
        tenant: Option<&str>,
        policy: &CachePolicy,
    ) -> Result<Answer> {
        let job = || Job {
            work: Work::Whole(statement.clone()),
            query_id: String::new(),
            limits: Limits::default(),
            columns: None,
        };
        self.answer(Key::of(statement, tenant, None), tenant, policy, job).await
    }

    /// Stops giving the answers that have a tag, for a tenant. `None` stands for all of either.
    pub fn invalidate(&self, tag: Option<&str>, tenant: Option<&str>) {
        let mut invalidations = unpoisoned(self.0.invalidations.write());
        let tags = invalidations.entry(tenant.map(str::to_owned)).or_default();
        tags.insert(tag.map(str::to_owned), Instant::now());
    }

    /// How many bytes it holds.
    pub fn size(&self) -> u64 {
        self.0.entries.run_pending_tasks();
        self.0.entries.weighted_size()
    }

    pub(crate) fn runner(&self) -> &Runner {
        &self.0.runner
    }

    /// An entry is judged by the policy of whoever asks, so an edited policy applies at once.
    pub(crate) async fn answer(
        &self,
        key: Key,
        tenant: Option<&str>,
        policy: &CachePolicy,
        job: impl FnOnce() -> Job,
    ) -> Result<Answer> {
        let ttl = Duration::from_millis(policy.ttl_ms);
        let stale = policy.stale_ms.unwrap_or(USUAL_STALE_MS.max(policy.ttl_ms));
        let kept = |longest: Duration, cache| {
            let Entry { answer, asked, answered } = self.0.entries.get(&key)?;
            let age = answered.elapsed();
            let is_good = age < longest && self.is_valid(asked, tenant, policy);
            is_good.then(|| Answer { cache, fresh_for: ttl.saturating_sub(age), ..answer })
        };
        if policy.mode == CacheMode::NetworkFirst {
            return match self.flight(key, tenant, policy, job()).await {
                Err(error) if error.kind() != ErrorKind::ResultTooLarge => {
                    let Some(answer) = kept(ttl, CacheStatus::Fallback) else { return Err(error) };
                    Ok(Answer { fresh_for: Duration::ZERO, ..answer })
                }
                fetched => fetched,
            };
        }
        if let Some(answer) = kept(ttl, CacheStatus::Hit) {
            return Ok(answer);
        }
        let flight = self.flight(key, tenant, policy, job());
        if policy.mode == CacheMode::StaleWhileRevalidate
            && let Some(answer) = kept(ttl + Duration::from_millis(stale), CacheStatus::Stale)
        {
            // If another holds the flight too, it is already being seen to its end.
            if flight.strong_count() == Some(1) {
                tokio::spawn(flight);
            }
            return Ok(answer);
        }
        Ok(Answer { fresh_for: ttl, ..flight.await? })
    }

    fn is_valid(&self, asked: Instant, tenant: Option<&str>, policy: &CachePolicy) -> bool {
        let invalidations = unpoisoned(self.0.invalidations.read());
        if invalidations.is_empty() {
            return true;
        }
        let tags = Vec::from_iter(policy.tags.iter().cloned().map(Some).chain([None]));
        let tenants = [None, tenant.map(str::to_owned)];
        let by_tenant = tenants.iter().filter_map(|tenant| invalidations.get(tenant));
        by_tenant
            .flat_map(|times| tags.iter().filter_map(|tag| times.get(tag)))
            .all(|&at| at < asked)
    }

    /// Joins the query that is running for this key, or starts one.
    fn flight(
        &self,
        key: Key,
        tenant: Option<&str>,
        policy: &CachePolicy,
        job: Job,
    ) -> Shared<Fetching> {
        let mut flights = unpoisoned(self.0.flights.lock());
        let running = flights.get(&key).filter(|(asked, _)| self.is_valid(*asked, tenant, policy));
        if let Some(flight) = running.and_then(|(_, flight)| flight.upgrade()) {
            return flight;
        }
        let asked = Instant::now();
        let flight = Landing { cache: self.clone(), key, asked }.fetch(job).boxed().shared();
        flights.extend(flight.downgrade().map(|weak| (key, (asked, weak))));
        flight
    }
}

impl fmt::Debug for Cache {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cache").field("size", &self.size()).finish_non_exhaustive()
    }
}

impl Landing {
    async fn fetch(self, job: Job) -> Result<Answer> {
        let (store, query_id) = (&self.cache.0, job.query_id.clone());
        let answer = store.runner.collect(job, Format::Json).await.inspect_err(|error| {
            // Its callers may all be given an older answer, and then nothing else tells of this.
            if let Some(cause) = error.cause() {
                tracing::warn!(query_id, cause, "the cache was not renewed");
            }
        })?;
        let entry = Entry { answer: answer.clone(), asked: self.asked, answered: Instant::now() };
        store.entries.insert(self.key, entry);
        store.entries.run_pending_tasks();
        Ok(Answer { cache: CacheStatus::Miss, ..answer })
    }
}

impl Drop for Landing {
    fn drop(&mut self) {
        let mut flights = unpoisoned(self.cache.0.flights.lock());
        if flights.get(&self.key).is_some_and(|(asked, _)| *asked == self.asked) {
            flights.remove(&self.key);
        }
    }
}

impl Key {
    /// A digest that cannot be made to collide, since a collision would show another's rows.
    pub(crate) fn of(
        statement: &Statement,
        tenant: Option<&str>,
        page: Option<&PageRequest>,
    ) -> Self {
        struct Feed(Sha256);
        impl Hasher for Feed {
            fn write(&mut self, bytes: &[u8]) {
                self.0.update(bytes);
            }

            fn finish(&self) -> u64 {
                0
            }
        }
        let mut feed = Feed(Sha256::new());
        (statement, tenant, page).hash(&mut feed);
        Self(feed.0.finalize().into())
    }
}
