//! The one engine of a test process.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs, process};

use tenon_clickhouse::embedded::{self, EngineOptions};
use tenon_clickhouse::{ConnectOptions, Connection, Engine};
use tokio::sync::OnceCell;

tenon_clickhouse::host_engine_in_tests!();

/// The kinds of account on which every answer must be the same.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Account {
    Full,
    ReadOnly,
    /// `compatibility=24.8`, read in the formats that such a server has.
    Old,
    JoinUseNulls,
}

impl Account {
    pub const ALL: [Account; 4] = [Self::Full, Self::ReadOnly, Self::Old, Self::JoinUseNulls];

    pub fn user(self) -> &'static str {
        match self {
            Self::Full => "full",
            Self::ReadOnly => "reader",
            Self::Old => "old",
            Self::JoinUseNulls => "nulls",
        }
    }

    fn settings(self) -> &'static [(&'static str, &'static str)] {
        match self {
            Self::Full => &[],
            Self::ReadOnly => &[("readonly", "1")],
            Self::Old => &[("compatibility", "24.8")],
            Self::JoinUseNulls => &[("join_use_nulls", "1")],
        }
    }

    pub async fn connect(self, database: &str) -> Connection {
        self.connect_to(&engine().await, database).await
    }

    pub(crate) async fn connect_to(self, engine: &Engine, database: &str) -> Connection {
        let options = ConnectOptions::embedded(engine.clone()).user(self.user()).database(database);
        let options = if self == Self::Old { options.without_progress() } else { options };
        Connection::open(options).await.unwrap_or_else(|error| panic!("{self:?}: {error}"))
    }
}

/// Installs and starts the engine on first use. It stops when this process does.
pub async fn engine() -> Engine {
    static ENGINE: OnceCell<Engine> = OnceCell::const_new();
    ENGINE.get_or_init(async || start(&fresh_folder()).await).await.clone()
}

/// An engine that has every [`Account`].
pub(crate) async fn start(folder: &Path) -> Engine {
    embedded::install(|step| eprintln!("{step}")).unwrap_or_else(|error| panic!("{error}"));
    let with_account = |options: EngineOptions, account: Account| {
        options.account(account.user(), account.settings())
    };
    let options = Account::ALL.into_iter().fold(EngineOptions::default(), with_account);
    Engine::start_with(folder, options).await.unwrap_or_else(|error| panic!("{error}"))
}

/// A static is never dropped, so each run clears the folders of runs that are over.
fn fresh_folder() -> PathBuf {
    let parent = env::current_exe().unwrap().with_file_name("test-engines");
    for entry in fs::read_dir(&parent).into_iter().flatten().flatten() {
        let age = entry.metadata().and_then(|about| about.modified()).map(|time| time.elapsed());
        let is_old = matches!(age, Ok(Ok(age)) if age > Duration::from_secs(60));
        if is_old && !Engine::is_running(entry.path()) {
            let _ = fs::remove_dir_all(entry.path());
        }
    }
    let folder = parent.join(process::id().to_string());
    let _ = fs::remove_dir_all(&folder);
    folder
}
