//! Waiting for what happens in its own time.

use std::time::{Duration, Instant};

/// Asks again and again, and fails after a minute.
pub async fn eventually(what: &str, mut is_so: impl AsyncFnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !is_so().await {
        assert!(Instant::now() < deadline, "never saw that {what}");
        tokio::time::sleep(Duration::from_millis(20)).await;
    }
}
