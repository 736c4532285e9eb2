//! Taking in a changed project, and noticing that it has changed.

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use tenon_project::serve::source_files;
use tenon_project::{ErrorKind, Project};
use tokio::task::{JoinError, JoinHandle, spawn_blocking};
use tokio::time::sleep;

use crate::access::Gate;
use crate::api::{Api, Version};
use crate::cache::Cache;
use crate::endpoints::Endpoints;
use crate::error::StartError;
use crate::unpoisoned;

/// Files are looked at rather than subscribed to, which also sees through links that are swapped
/// and onto network disks. A revoked key must not depend on an event that never comes.
const LOOK_INTERVAL: Duration = Duration::from_millis(200);

/// Lets a checkout or an editor finish writing.
const SETTLE_TIME: Duration = Duration::from_millis(50);

/// Between attempts at a reload that the database or a key file held up.
const RETRY_INTERVAL: Duration = Duration::from_secs(2);

/// Reloads a project whenever its files change, until it is dropped.
#[derive(Debug)]
#[must_use = "dropping it stops the watching"]
pub struct Watcher(JoinHandle<()>);

/// Each file's path, length and time of change.
type Stamp = Vec<(PathBuf, Option<(u64, SystemTime)>)>;

impl Api {
    /// Reads the folder and the catalog again. If the project now has errors, the last good version
    /// stays, but for the credentials that `tenon.json` no longer has: nothing else that is wrong
    /// can keep a revoked key alive.
    pub async fn reload(&self) -> Result<(), StartError> {
        let read_at = Instant::now();
        let reloaded = self.take_in(read_at).await;
        if reloaded.is_err() {
            self.update(|version| version.is_current &= version.read_at > read_at);
        }
        self.shared.metrics.reloaded(reloaded.is_ok());
        match &reloaded {
            Ok(()) => tracing::info!(queries = self.version().endpoints.all.len(), "reloaded"),
            Err(error) => tracing::error!(%error, "not reloaded; the last good version stays"),
        }
        reloaded
    }

    /// Reloads whenever the files change. A [`Server`](crate::Server) does this itself.
    pub fn watch(&self) -> Watcher {
        Watcher(tokio::spawn(self.clone().keep_up()))
    }

    async fn take_in(&self, read_at: Instant) -> Result<(), StartError> {
        let project = self.read_project().await?;
        project.require_settings()?;
        let gate = Gate::new(&project.config().serve, project.root());
        self.update(|version| version.take_credentials(read_at, &gate, &project));
        gate.require_usable()?;
        if let Some(broken) = project.broken_files().first() {
            return Err(tenon_project::Error::from(broken.clone()).into());
        }
        let (old, new) = (self.version(), project.config());
        let old = old.endpoints.project.config();
        if (&old.connections, &old.default_connection)
            != (&new.connections, &new.default_connection)
        {
            tracing::warn!(
                "the connections have changed; the server keeps its own until restarted"
            );
        }
        self.shared.database.refresh().await?;
        let endpoints = Arc::new(Endpoints::load(project, &self.shared.database).await?);
        self.update(|version| version.replace(read_at, gate, endpoints));
        Ok(())
    }

    async fn read_project(&self) -> tenon_project::Result<Project> {
        let root = self.shared.root.clone();
        off_thread(|| Project::open(root)).await
    }

    fn update(&self, change: impl FnOnce(&mut Version)) {
        let mut version = unpoisoned(self.shared.version.write());
        change(Arc::make_mut(&mut version));
        self.shared.changes.send_replace(());
    }

    async fn keep_up(self) {
        let mut stamp = self.stamp().await;
        // The files may have changed since they were loaded.
        let is_served = |now: Project| {
            let served = &self.version().endpoints.project;
            now.config() == served.config() && has_same_rules(&now, served)
        };
        if self.read_project().await.is_ok_and(is_served) {
            stamp = self.next_stamp(&stamp).await;
        }
        loop {
            // A further change does not wait for a reload that the database holds up.
            stamp = tokio::select! {
                () = self.reload_when_possible() => self.next_stamp(&stamp).await,
                next = self.next_stamp(&stamp) => next,
            };
        }
    }

    async fn reload_when_possible(&self) {
        let may_pass = |error: StartError| match error {
            StartError::Project(error) => matches!(error.kind(), ErrorKind::Database(_)),
            other => matches!(other, StartError::JwtKey(_)),
        };
        while self.reload().await.is_err_and(may_pass) {
            sleep(RETRY_INTERVAL).await;
        }
    }

    async fn next_stamp(&self, last: &Stamp) -> Stamp {
        while self.stamp().await == *last {
            sleep(LOOK_INTERVAL).await;
        }
        sleep(SETTLE_TIME).await;
        self.stamp().await
    }

    async fn stamp(&self) -> Stamp {
        let root = self.shared.root.clone();
        let key_file = self.version().config.jwt.as_ref().and_then(|jwt| jwt.key_file.clone());
        let about = |path: PathBuf| {
            let about = fs::metadata(&path).and_then(|about| Ok((about.len(), about.modified()?)));
            (path, about.ok())
        };
        off_thread(move || {
            let key_file = key_file.map(|path| root.join(path));
            source_files(&root).into_iter().chain(key_file).map(about).collect()
        })
        .await
    }
}

impl Version {
    /// What can be done about credentials at once, without the database.
    fn take_credentials(&mut self, read_at: Instant, gate: &Gate, project: &Project) {
        if read_at < self.newest.0 {
            return;
        }
        self.gate.narrow_to(gate);
        if gate.require_usable().is_ok() && has_same_rules(project, &self.endpoints.project) {
            self.gate = gate.clone().after(&self.gate);
        }
        self.newest = (read_at, gate.clone());
    }

    fn replace(&mut self, read_at: Instant, mut gate: Gate, endpoints: Arc<Endpoints>) {
        if read_at < self.read_at {
            return;
        }
        let config = endpoints.project.config().serve.clone();
        if config.limits.cache_bytes() != self.config.limits.cache_bytes() {
            self.cache = Cache::on(self.cache.runner().clone(), config.limits.cache_bytes());
        }
        gate.narrow_to(&self.newest.1);
        (self.config, self.gate, self.endpoints) = (config, gate.after(&self.gate), endpoints);
        (self.read_at, self.is_current) = (read_at, true);
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        self.0.abort();
    }
}

/// Whether two projects differ in nothing but their credentials.
fn has_same_rules(one: &Project, other: &Project) -> bool {
    let [own, others] = [one, other].map(|project| {
        let mut config = project.config().clone();
        (config.serve.keys, config.serve.jwt) = Default::default();
        (config, project.queries(), project.libraries(), project.broken_files())
    });
    own == others
}

async fn off_thread<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    match spawn_blocking(work).await.map_err(JoinError::try_into_panic) {
        Ok(done) => done,
        Err(Ok(panic)) => std::panic::resume_unwind(panic),
        // The runtime is shutting down, and is about to drop this task too.
        Err(Err(_)) => std::future::pending().await,
    }
}
