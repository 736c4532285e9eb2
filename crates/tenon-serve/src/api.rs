//! A project that is ready to be called.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, RwLock};
use std::time::{Duration, Instant};

use tenon_core::Statement;
use tenon_project::output::Format;
use tenon_project::serve::{ServeConfig, ServedQuery};
use tenon_project::{ConnectionChoice, Database, Project};
use tokio::sync::{Mutex, watch};

use crate::access::{Credential, Gate, Rates};
use crate::answer::{Answer, Rows};
use crate::cache::Cache;
use crate::call::{Admitted, Call};
use crate::endpoints::{Endpoints, not_found};
use crate::error::{Error, Result, StartError};
use crate::hooks::{Hooks, Via};
use crate::metrics::Metrics;
use crate::request::Request;
use crate::runner::Runner;
use crate::unpoisoned;

/// A project's saved queries with their rules, cache and limits. Clones are cheap and share them.
#[derive(Clone)]
pub struct Api {
    pub(crate) shared: Arc<Shared>,
    pub(crate) hooks: Arc<[Arc<dyn Hooks>]>,
}

pub(crate) struct Shared {
    pub(crate) root: PathBuf,
    pub(crate) database: Database,
    pub(crate) version: RwLock<Arc<Version>>,
    /// Changes with the version.
    pub(crate) changes: watch::Sender<()>,
    pub(crate) rates: Rates,
    pub(crate) metrics: Metrics,
    /// What the database last said when asked whether it is up, and when.
    health: Mutex<Option<(Instant, Result<()>)>>,
}

/// What a reload replaces.
#[derive(Clone)]
pub(crate) struct Version {
    pub(crate) config: ServeConfig,
    /// The credentials of `config`, less those that have been revoked since.
    pub(crate) gate: Gate,
    pub(crate) endpoints: Arc<Endpoints>,
    pub(crate) cache: Cache,
    /// False after a reload has failed.
    pub(crate) is_current: bool,
    /// When its files were read, so that a slow reload cannot undo a later one.
    pub(crate) read_at: Instant,
    /// The credentials that were read last, and when, whether or not their project was taken.
    pub(crate) newest: (Instant, Gate),
}

impl Api {
    /// Reads a project folder, connects and compiles. Fails if the project has errors.
    pub async fn open(
        folder: impl AsRef<Path>,
        choice: &ConnectionChoice,
    ) -> Result<Self, StartError> {
        let project = Project::open(folder)?;
        let mut choice = choice.clone();
        choice.read_only = true;
        let database = project.connect(&choice).await?;
        Self::with_database(project, database).await
    }

    /// Like [`Api::open`], on an open connection. It only ever reads, whatever `database` allows.
    pub async fn with_database(project: Project, database: Database) -> Result<Self, StartError> {
        let database = database.read_only();
        let (root, config) = (project.root().to_owned(), project.config().serve.clone());
        let endpoints = Arc::new(Endpoints::load(project, &database).await?);
        let gate = Gate::new(&config, &root);
        gate.require_usable()?;
        let runner = Runner::new(database.connection().kept_open());
        let cache = Cache::on(runner, config.limits.cache_bytes());
        let read_at = Instant::now();
        let newest = (read_at, gate.clone());
        let version = Version { config, gate, endpoints, cache, is_current: true, read_at, newest };
        let shared = Shared {
            root,
            database,
            version: RwLock::new(Arc::new(version)),
            changes: watch::Sender::new(()),
            rates: Rates::new(),
            metrics: Metrics::new(),
            health: Mutex::default(),
        };
        Ok(Self { shared: Arc::new(shared), hooks: Arc::new([]) })
    }

    /// Adds hooks to this handle, and to the clones, routers and servers made from it afterwards.
    #[must_use]
    pub fn with_hooks(self, hooks: impl Hooks) -> Self {
        let hooks = self.hooks.iter().cloned().chain([Arc::new(hooks) as Arc<dyn Hooks>]).collect();
        Self { hooks, ..self }
    }

    /// Runs a query, or takes its answer from the cache. Dropping the future stops the query.
    pub async fn call(&self, request: Request) -> Result<Answer> {
        self.call_via(Via::Library, request).await
    }

    pub(crate) async fn call_via(&self, via: Via, request: Request) -> Result<Answer> {
        let (mut call, query) = self.begin(via, &request);
        let answer = async {
            let admitted = enter(&mut call, query.as_deref(), &request.query, request.credential)?;
            call.answer(&admitted, request.inputs, Format::Json).await
        };
        let answer = answer.await;
        call.settle(&answer);
        answer
    }

    /// Runs a query, and gives its rows as they arrive, in a format such as CSV or JSON Lines.
    pub async fn stream(&self, request: Request, format: Format) -> Result<Rows> {
        let (mut call, query) = self.begin(Via::Library, &request);
        let chunks = async {
            let admitted = enter(&mut call, query.as_deref(), &request.query, request.credential)?;
            call.stream(&admitted, request.inputs, format).await
        };
        let chunks = chunks.await;
        if chunks.is_err() {
            call.settle(&chunks);
        }
        Ok(Rows::new(chunks?, call))
    }

    /// The cache of the queries that have a `cache`. A reload that changes its size replaces it.
    pub fn cache(&self) -> Cache {
        self.version().cache.clone()
    }

    /// The names of the queries.
    pub fn queries(&self) -> Vec<String> {
        self.version().endpoints.all.iter().map(|query| query.operation.name.clone()).collect()
    }

    /// What `/metrics` gives, in the OpenMetrics text format.
    pub fn metrics(&self) -> String {
        self.shared.metrics.render(&self.version().cache)
    }

    /// Whether the database answers. It is asked at most once a second.
    pub(crate) async fn health(&self) -> Result<()> {
        const REMEMBERED: Duration = Duration::from_secs(1);
        const PATIENCE: Duration = Duration::from_secs(3);
        let mut last = self.shared.health.lock().await;
        if let Some((_, health)) = last.as_ref().filter(|(at, _)| at.elapsed() < REMEMBERED) {
            return health.clone();
        }
        let question = Statement::new("SELECT 1");
        let asking = self.shared.database.connection().describe(&question);
        let health = match tokio::time::timeout(PATIENCE, asking).await {
            Ok(answer) => answer.map(drop).map_err(Error::unavailable),
            Err(elapsed) => Err(Error::unavailable(elapsed)),
        };
        last.insert((Instant::now(), health)).1.clone()
    }

    /// Fails the calls whose queries are running, and waits until the database has been told to
    /// stop them. Do this before your program ends; [`Server::stop`](crate::Server::stop) does.
    pub async fn cancel_queries(&self) {
        self.cache().runner().wind_down().await;
    }

    pub(crate) fn version(&self) -> Arc<Version> {
        unpoisoned(self.shared.version.read()).clone()
    }

    fn begin(&self, via: Via, request: &Request) -> (Call, Option<Arc<ServedQuery>>) {
        let version = self.version();
        let query = version.endpoints.named(&request.query).cloned();
        (Call::begin(self, version, via, query.as_deref(), request.id.as_deref()), query)
    }
}

impl fmt::Debug for Api {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Api").field("folder", &self.shared.root).finish_non_exhaustive()
    }
}

fn enter<'a>(
    call: &mut Call,
    query: Option<&'a ServedQuery>,
    name: &str,
    credential: Credential,
) -> Result<Admitted<'a>> {
    call.identify(credential)?;
    let Some(query) = query else {
        let callable = call.version.endpoints.callable_by(call.caller(), &call.version.gate);
        return Err(not_found(name, callable.map(|query| query.operation.name.as_str())));
    };
    call.admit(query)
}
