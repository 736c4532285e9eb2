//! Watching calls from your own code.

use std::sync::Arc;
use std::time::Duration;

use crate::access::Caller;
use crate::answer::CacheStatus;
use crate::error::Error;

/// Is told of every call, however it is made. Hooks run on the request's task, so keep them quick.
#[allow(unused_variables)]
pub trait Hooks: Send + Sync + 'static {
    /// Before the credential is checked.
    fn on_start(&self, call: &CallInfo) {}

    /// The call was refused with 401 or 403.
    fn on_auth_failure(&self, call: &CallInfo, error: &Error) {}

    /// The call failed in any other way, or its caller left.
    fn on_error(&self, call: &CallInfo, error: &Error) {}

    /// Once for each start, after the other hooks. For a stream, after its last row.
    fn on_end(&self, call: &CallInfo, outcome: &Outcome) {}
}

/// Who asked for what.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct CallInfo {
    /// As in `X-Request-Id` and the log.
    pub request_id: String,
    /// How the call was made.
    pub via: Via,
    /// `None` for the server's own paths and for a name that is no query's.
    pub query: Option<String>,
    /// `None` for an anonymous caller, and until the credential has been checked.
    pub caller: Option<Arc<Caller>>,
}

/// The ways of making a call.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Via {
    /// Through [`Api::router`](crate::Api::router).
    Http,
    /// As a tool of `tenon mcp`.
    Mcp,
    /// By [`Api::call`](crate::Api::call) or [`Api::stream`](crate::Api::stream).
    Library,
}

/// How a call ended.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcome {
    /// 200, or that of the error, also if a stream had already begun.
    pub status: u16,
    /// From the call's start to its last row.
    pub elapsed: Duration,
    /// How many rows were given, or 0 after a failure.
    pub rows: u64,
    /// Where they came from.
    pub cache: CacheStatus,
}

impl Via {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Http => "http",
            Self::Mcp => "mcp",
            Self::Library => "library",
        }
    }
}
