//! Stopping a query on the server.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use tenon_core::quote;
use tokio::sync::watch;

use crate::error::{Error, Result};
use crate::transport::Transport;

const KILL_TIMEOUT: Duration = Duration::from_secs(30);

/// Stops a [`Run`](super::Run).
#[derive(Clone)]
pub struct Canceller {
    transport: Arc<Transport>,
    status: watch::Sender<Status>,
}

#[derive(Default)]
struct Status {
    id: String,
    is_sent: bool,
    has_ended: bool,
    is_cancelled: bool,
}

impl Canceller {
    pub(super) fn new(transport: Arc<Transport>) -> Self {
        let status = Status { id: uuid::Uuid::new_v4().to_string(), ..Status::default() };
        Self { transport, status: watch::Sender::new(status) }
    }

    /// Makes the run fail with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled) at once, and
    /// returns when the server has been told to stop the query.
    pub async fn cancel(&self) -> Result<()> {
        self.status.send_modify(|status| status.is_cancelled = true);
        // The request to stop can overtake the query, and then finds nothing.
        for pause in [0, 100, 400] {
            tokio::time::sleep(Duration::from_millis(pause)).await;
            if !self.may_be_running() || self.kill().await? {
                break;
            }
        }
        self.mark_ended();
        Ok(())
    }

    /// Whether there was such a query.
    async fn kill(&self) -> Result<bool> {
        let sql = format!(
            "KILL QUERY WHERE query_id = {} AND user = currentUser() ASYNC",
            quote::string(&self.id())
        );
        let query = self.transport.client().await?.query_raw(&sql);
        let request = async { query.fetch_bytes("TabSeparated")?.collect().await };
        let killed = (tokio::time::timeout(KILL_TIMEOUT, request).await)
            .map_err(|_| self.transport.unreachable("it does not answer"))?;
        killed.map(|rows| !rows.is_empty()).map_err(|error| self.transport.explain(error))
    }

    pub(super) fn cancel_in_background(&self) {
        if self.may_be_running()
            && !self.status.borrow().is_cancelled
            && let Ok(runtime) = tokio::runtime::Handle::try_current()
        {
            let canceller = self.clone();
            runtime.spawn(async move { canceller.cancel().await });
        }
    }

    pub(super) async fn requested(&self) {
        // It cannot fail while `self` holds the sender.
        let _ = self.status.subscribe().wait_for(|status| status.is_cancelled).await;
    }

    fn may_be_running(&self) -> bool {
        let status = self.status.borrow();
        status.is_sent && !status.has_ended
    }

    /// The `query_id` of the run.
    pub fn id(&self) -> String {
        self.status.borrow().id.clone()
    }

    pub(super) fn set_id(&self, id: String) {
        self.status.send_modify(|status| {
            if !status.is_sent && !id.is_empty() {
                status.id = id;
            }
        });
    }

    /// The id to send the query under, unless it has been cancelled.
    pub(super) fn mark_sent(&self) -> Result<String> {
        self.status.send_modify(|status| status.is_sent = !status.is_cancelled);
        if self.status.borrow().is_sent { Ok(self.id()) } else { Err(Error::cancelled()) }
    }

    pub(super) fn mark_ended(&self) {
        self.status.send_modify(|status| status.has_ended = true);
    }
}

impl fmt::Debug for Canceller {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Canceller").field(&self.id()).finish()
    }
}
