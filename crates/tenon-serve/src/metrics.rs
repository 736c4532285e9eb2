//! What Prometheus is told.

use prometheus_client::encoding::{EncodeLabelSet, text};
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::Histogram;
use prometheus_client::registry::Registry;

use crate::answer::CacheStatus;
use crate::cache::Cache;
use crate::hooks::Outcome;

const SECONDS: [f64; 12] = [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 10.0, 30.0];

/// No label holds anything that a caller chose, so their number is bounded.
pub(crate) struct Metrics {
    registry: Registry,
    requests: Family<Ended, Counter>,
    durations: Family<[(&'static str, String); 1], Histogram>,
    cache_answers: Family<[(&'static str, &'static str); 1], Counter>,
    reloads: Family<[(&'static str, &'static str); 1], Counter>,
    cache_bytes: Gauge,
    running: Gauge,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, EncodeLabelSet)]
struct Ended {
    query: String,
    status: u16,
}

impl Metrics {
    pub(crate) fn new() -> Self {
        let mut metrics = Self {
            registry: Registry::with_prefix("tenon"),
            requests: Family::default(),
            durations: Family::new_with_constructor(|| Histogram::new(SECONDS)),
            cache_answers: Family::default(),
            reloads: Family::default(),
            cache_bytes: Gauge::default(),
            running: Gauge::default(),
        };
        let Self { registry, requests, durations, cache_answers, reloads, cache_bytes, running } =
            &mut metrics;
        registry.register("requests", "Calls that have ended", requests.clone());
        registry.register("request_duration_seconds", "How long they took", durations.clone());
        registry.register("cache_answers", "Answers of cached queries", cache_answers.clone());
        registry.register("cache_bytes", "The size of the cache", cache_bytes.clone());
        registry.register("queries_running", "Queries on the database now", running.clone());
        registry.register("reloads", "Readings of a changed project", reloads.clone());
        metrics
    }

    pub(crate) fn ended(&self, query: &str, outcome: &Outcome) {
        self.requests
            .get_or_create(&Ended { query: query.to_owned(), status: outcome.status })
            .inc();
        let seconds = outcome.elapsed.as_secs_f64();
        self.durations.get_or_create(&[("query", query.to_owned())]).observe(seconds);
        if outcome.cache != CacheStatus::Bypass {
            self.cache_answers.get_or_create(&[("result", outcome.cache.name())]).inc();
        }
    }

    pub(crate) fn reloaded(&self, is_taken: bool) {
        self.reloads.get_or_create(&[("result", if is_taken { "ok" } else { "failed" })]).inc();
    }

    pub(crate) fn render(&self, cache: &Cache) -> String {
        self.cache_bytes.set(cache.size() as i64);
        self.running.set(cache.runner().running() as i64);
        let mut text = String::new();
        // Writing to a string cannot fail.
        let _ = text::encode(&mut text, &self.registry);
        text
    }
}
