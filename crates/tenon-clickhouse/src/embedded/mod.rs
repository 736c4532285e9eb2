//! ClickHouse itself, in a child process of this program.
//!
//! Call [`host_if_asked`] first in `main`, [`install`] once on each computer, and then
//! [`Connection::embedded`](crate::Connection::embedded) with a folder for the data. One engine
//! serves a folder for every process that uses it, and stops after the last, however that ends.

mod config;
mod folder;
mod host;
mod install;

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use clickhouse::error::Error as ClientError;
use secrecy::{ExposeSecret, SecretString};
use tokio::sync::Mutex;

use self::config::Account;
use self::folder::Folder;
pub use self::host::host_if_asked;
pub use self::install::{InstallStep, install, library};
use crate::error::{Error, ErrorKind, Result};
use crate::transport::loopback_client;

const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// Opening a folder with many tables on a busy computer is slow.
const START_TIMEOUT: Duration = Duration::from_secs(120);
/// A start can lose its port to another program.
const START_ATTEMPTS: usize = 3;

/// A share in the engine of one data folder, which runs while any process has such a share.
#[derive(Debug, Clone)]
pub struct Engine(Arc<Share>);

#[derive(Debug)]
struct Share {
    folder: Folder,
    options: EngineOptions,
    _lock: File,
    /// Keeps this process's tasks from each starting an engine.
    starting: Mutex<()>,
}

/// How to start an engine. They do not change one that is already running.
#[derive(Debug, Clone, Default)]
#[doc(hidden)]
pub struct EngineOptions {
    library: Option<PathBuf>,
    accounts: Vec<Account>,
}

/// How to reach a running engine. A restart changes the port and the password.
#[derive(Debug, Clone)]
#[non_exhaustive]
#[doc(hidden)]
pub struct Endpoint {
    pub url: String,
    pub user: String,
    pub password: SecretString,
    pub pid: u32,
}

#[doc(hidden)]
impl EngineOptions {
    /// Uses this `libchdb` in place of the one that [`library`] finds.
    #[must_use]
    pub fn library(self, path: impl Into<PathBuf>) -> Self {
        Self { library: Some(path.into()), ..self }
    }

    /// Adds a user with its own settings, for [`ConnectOptions::user`](crate::ConnectOptions::user).
    #[must_use]
    pub fn account(mut self, user: &str, settings: &[(&str, &str)]) -> Self {
        let settings = settings.iter().map(|&(name, value)| (name.into(), value.into())).collect();
        self.accounts.push(Account { user: user.to_owned(), settings });
        self
    }
}

impl Engine {
    pub(crate) const USER: &str = "tenon";

    /// Joins the engine that serves a folder, or starts one. The folder is made if need be, and is
    /// closed to other users. The program must have called [`host_if_asked`].
    pub async fn start(folder: impl AsRef<Path>) -> Result<Engine> {
        Self::start_with(folder, EngineOptions::default()).await
    }

    #[doc(hidden)]
    pub async fn start_with(folder: impl AsRef<Path>, options: EngineOptions) -> Result<Engine> {
        config::check(&options.accounts)?;
        let folder = Folder::create(folder.as_ref())?;
        let deadline = Instant::now() + START_TIMEOUT;
        // An engine that is shutting down holds the lock until it has finished.
        let lock = loop {
            match folder.join()? {
                Some(lock) => break lock,
                None => pause(deadline, &folder).await?,
            }
        };
        let engine =
            Engine(Arc::new(Share { folder, options, _lock: lock, starting: Mutex::new(()) }));
        engine.endpoint().await?;
        Ok(engine)
    }

    /// Whether an engine is serving a folder now.
    #[doc(hidden)]
    pub fn is_running(folder: impl AsRef<Path>) -> bool {
        Folder::at(folder.as_ref()).is_served()
    }

    /// Where the engine listens. If it has died, this starts it again.
    #[doc(hidden)]
    pub async fn endpoint(&self) -> Result<Endpoint> {
        if let Some(endpoint) = self.answering_endpoint().await {
            return Ok(endpoint);
        }
        let Share { folder, options, starting, .. } = &*self.0;
        let _starting = starting.lock().await;
        let deadline = Instant::now() + START_TIMEOUT;
        let mut child: Option<host::Child> = None;
        let mut attempts = 0;
        loop {
            if let Some(endpoint) = self.answering_endpoint().await {
                return Ok(endpoint);
            }
            if child.as_ref().is_none_or(host::Child::has_exited) && !folder.is_served() {
                if attempts == START_ATTEMPTS {
                    return Err(folder.failure("stopped while starting"));
                }
                attempts += 1;
                child = Some(host::spawn(folder, options)?);
            }
            pause(deadline, folder).await?;
        }
    }

    /// Asking before each request, rather than retrying after, means that none is ever run twice.
    async fn answering_endpoint(&self) -> Option<Endpoint> {
        let endpoint = self.0.folder.endpoint()?;
        let client = loopback_client()
            .with_url(&endpoint.url)
            .with_user(&endpoint.user)
            .with_password(endpoint.password.expose_secret());
        let answer = tokio::time::timeout(START_TIMEOUT, client.query_raw("SELECT 1").execute());
        let is_ours = match answer.await.ok()? {
            Ok(()) => true,
            // An engine that is out of memory is still the engine.
            Err(ClientError::BadResponse(report)) => {
                Error::from_report(&report).kind() == ErrorKind::Query
            }
            Err(_) => false,
        };
        is_ours.then_some(endpoint)
    }
}

async fn pause(deadline: Instant, folder: &Folder) -> Result<()> {
    if Instant::now() > deadline {
        return Err(folder.failure("does not answer"));
    }
    tokio::time::sleep(POLL_INTERVAL).await;
    Ok(())
}

/// Lets a test binary, which has no `main` of its own, host the engine. Use it once, as an item.
#[macro_export]
#[doc(hidden)]
macro_rules! host_engine_in_tests {
    () => {
        const _: () = {
            #[used]
            #[allow(unsafe_code)]
            #[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
            #[cfg_attr(target_os = "linux", unsafe(link_section = ".init_array"))]
            static BEFORE_MAIN: extern "C" fn() = {
                extern "C" fn host() {
                    $crate::embedded::host_if_asked();
                }
                host
            };
        };
    };
}
