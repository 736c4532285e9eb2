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

#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct CallInfo {
    pub request_id: String,
    pub via: Via,
    /// `None` for the server's own paths and for a name that is no query's.
    pub query: Option<String>,
    /// `None` for an anonymous caller, and until the credential has been checked.
    pub caller: Option<Arc<Caller>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Via {
    Http,
    Mcp,
    Library,
}

#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcome {
    /// 200, or that of the error, also if a stream had already begun.
    pub status: u16,
    pub elapsed: Duration,
    pub rows: u64,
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
