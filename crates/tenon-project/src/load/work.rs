//! Reading a file on another thread, with progress, until nobody waits for it.

use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use super::remark::{Checked, Remark};

const REPORT_EVERY: Duration = Duration::from_millis(100);

/// How far a pass over a file has come.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    pub rows: u64,
    pub percent: u8,
}

#[derive(Clone, Default)]
pub(super) struct Meter(Arc<Counts>);

#[derive(Default)]
struct Counts {
    done: AtomicU64,
    total: AtomicU64,
    rows: AtomicU64,
    is_abandoned: AtomicBool,
}

/// Counts the bytes that are read through it.
pub(super) struct Metered<R>(pub(super) R, pub(super) Meter);

struct AbandonOnDrop(Meter);

impl Meter {
    /// Starts a pass over this many bytes or rows.
    pub(super) fn start(&self, total: u64) {
        self.0.total.store(total, Relaxed);
        self.0.done.store(0, Relaxed);
    }

    pub(super) fn advance(&self, by: u64) -> io::Result<()> {
        self.0.done.fetch_add(by, Relaxed);
        match self.0.is_abandoned.load(Relaxed) {
            true => Err(io::Error::other("the load was cancelled")),
            false => Ok(()),
        }
    }

    pub(super) fn count_row(&self) {
        self.0.rows.fetch_add(1, Relaxed);
    }

    fn progress(&self) -> Progress {
        let rows = self.0.rows.load(Relaxed);
        let percent =
            self.0.done.load(Relaxed).saturating_mul(100) / self.0.total.load(Relaxed).max(1);
        // The passes before the first row only look at the encoding or the header.
        Progress { rows, percent: if rows == 0 { 0 } else { percent.min(100) as u8 } }
    }
}

/// Runs `work` off the async threads. Once this future is dropped, its reads fail.
pub(super) async fn in_background<T: Send + 'static>(
    work: impl FnOnce(&Meter) -> Checked<T> + Send + 'static,
    on_progress: impl Fn(Progress),
) -> Checked<T> {
    let watched = AbandonOnDrop(Meter::default());
    let meter = watched.0.clone();
    let mut task = tokio::task::spawn_blocking(move || work(&meter));
    loop {
        match tokio::time::timeout(REPORT_EVERY, &mut task).await {
            Ok(Ok(outcome)) => return outcome,
            // The readers of binary formats panic on some damage.
            Ok(Err(_)) => return Err(Remark::new("It is damaged. Export or download it again.")),
            Err(_) => on_progress(watched.0.progress()),
        }
    }
}

impl Drop for AbandonOnDrop {
    fn drop(&mut self) {
        self.0.0.is_abandoned.store(true, Relaxed);
    }
}

impl<R: Read> Read for Metered<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.advance(count as u64).map(|()| count)
    }
}

impl<R: Seek> Seek for Metered<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}
