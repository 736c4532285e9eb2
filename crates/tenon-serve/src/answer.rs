//! What a call gives back: a whole answer, or a stream of rows.

use std::fmt;
use std::time::Duration;

use bytes::Bytes;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::call::Call;
use crate::error::Result;
use crate::runner::Chunks;

/// A whole result.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Answer {
    /// The JSON envelope, as HTTP sends it.
    pub body: Bytes,
    /// How many rows `data` has.
    pub row_count: u64,
    /// Whether the cache or the database gave it.
    pub cache: CacheStatus,
    /// For how much longer the cache would give it without asking the database.
    pub fresh_for: Duration,
}

/// Where an answer came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CacheStatus {
    /// The query has no `cache`, or its rows were streamed.
    Bypass,
    /// From the database, perhaps by a query that another request had started.
    Miss,
    /// From the cache, and younger than its `ttl_ms`.
    Hit,
    /// From the cache, which is renewing it in the background.
    Stale,
    /// From the cache, because the database failed.
    Fallback,
}

/// A result as CSV or JSON Lines, in pieces. Dropping it stops the query.
pub struct Rows {
    chunks: Chunks,
    call: Call,
}

impl Answer {
    /// The rows in the envelope's `data`.
    pub fn rows<T: DeserializeOwned>(&self) -> serde_json::Result<Vec<T>> {
        #[derive(Deserialize)]
        struct Envelope<T> {
            data: Vec<T>,
        }
        serde_json::from_slice(&self.body).map(|Envelope { data }| data)
    }
}

impl CacheStatus {
    /// As `X-Cache` and the metrics spell it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Bypass => "bypass",
            Self::Miss => "miss",
            Self::Hit => "hit",
            Self::Stale => "stale",
            Self::Fallback => "fallback",
        }
    }
}

impl fmt::Debug for Rows {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rows").field("call", &self.call.info).finish_non_exhaustive()
    }
}

impl Rows {
    pub(crate) fn new(chunks: Chunks, call: Call) -> Self {
        Self { chunks, call }
    }

    /// The next piece. What came before is the whole result only once this has given `Ok(None)`.
    pub async fn next(&mut self) -> Result<Option<Bytes>> {
        let next = self.chunks.next().await;
        if !matches!(next, Ok(Some(_))) {
            self.call.streamed(self.chunks.row_count());
            self.call.settle(&next);
        }
        next
    }
}
