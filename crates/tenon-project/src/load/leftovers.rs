//! Dropping the staging tables of loads that were killed.
//!
//! A load holds a lock on a file named after its staging table. The system frees the lock however
//! the process ends, so a file that can be locked names a table that nobody is filling.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::time::Duration;

use tenon_clickhouse::{Connection, STAGING_PREFIX};
use tenon_core::quote;

use crate::database::Database;
use crate::ddl::{Name, texts};
use crate::error::{Error, Result};
use crate::lock::Lock;
use crate::project::Project;

const FOLDER: &str = "loads";

/// A server that has gone away must not hold up a cancellation.
const PATIENCE: Duration = Duration::from_secs(10);

/// A staging table's name, and the lock that says it is in use.
pub(super) struct Claim {
    pub(super) table: String,
    path: PathBuf,
    /// It holds the connection's label.
    lock: Lock,
}

impl Claim {
    pub(super) fn new(project: &Project, database: &Database) -> Result<Self> {
        let table = format!("{STAGING_PREFIX}{}", uuid::Uuid::new_v4().simple());
        let folder = project.make_state_folder()?.join(FOLDER);
        let path = folder.join(&table);
        let make = || -> io::Result<File> {
            fs::create_dir_all(&folder)?;
            let mut file = File::create_new(&path)?;
            file.lock()?;
            file.write_all(database.label().as_bytes()).map(|()| file)
        };
        let file = make().map_err(|error| Error::io("make", &path, &error))?;
        Ok(Self { table, path, lock: Lock(file) })
    }

    fn abandoned(path: PathBuf) -> Option<Self> {
        let table = path.file_name()?.to_str().filter(|name| name.starts_with(STAGING_PREFIX))?;
        let file = File::open(&path).ok()?;
        file.try_lock().ok()?;
        Some(Self { table: table.to_owned(), path, lock: Lock(file) })
    }

    /// Drops the table. If that fails the file stays, so that the next connection tries again.
    pub(super) async fn clear(self, connection: &Connection, database: &str) {
        if drop_table(connection, database, &self.table).await {
            self.forget();
        }
    }

    fn forget(self) {
        drop(self.lock);
        fs::remove_file(self.path).ok();
    }
}

#[doc(hidden)]
impl Database {
    /// Drops the staging tables that this project's cancelled or killed loads left on this
    /// connection. Connecting does so too.
    pub async fn clear_abandoned_loads(&self, project: &Project) {
        let Ok(entries) = fs::read_dir(project.state_folder().join(FOLDER)) else { return };
        let paths = entries.flatten().map(|entry| entry.path());
        for mut claim in
            paths.filter(|_| self.require_writes().is_ok()).filter_map(Claim::abandoned)
        {
            let mut label = String::new();
            claim.lock.0.read_to_string(&mut label).ok();
            let condition = format!("name = {}", quote::string(&claim.table));
            match tables_where(self.connection(), &condition).await.as_deref() {
                Some([[database, _], ..]) => claim.clear(self.connection(), database).await,
                Some([]) if label == self.label() => claim.forget(),
                _ => {}
            }
        }
    }
}

/// Drops staging tables that are older than any load, from projects that never came back.
pub(super) async fn drop_stale(connection: &Connection, database: &str) {
    let condition = format!(
        "database = {} AND match(name, '^{STAGING_PREFIX}[0-9a-f]{{32}}$') \
         AND metadata_modification_time < now() - INTERVAL 1 DAY",
        quote::string(database)
    );
    for [database, table] in tables_where(connection, &condition).await.unwrap_or_default() {
        drop_table(connection, &database, &table).await;
    }
}

/// Their databases and names.
async fn tables_where(connection: &Connection, condition: &str) -> Option<Vec<[String; 2]>> {
    let sql = format!("SELECT database, name FROM system.tables WHERE {condition}");
    tokio::time::timeout(PATIENCE, texts(connection, sql)).await.ok()?.ok()
}

async fn drop_table(connection: &Connection, database: &str, table: &str) -> bool {
    let sql = format!("DROP TABLE IF EXISTS {} SYNC", Name::new(database, table));
    matches!(tokio::time::timeout(PATIENCE, connection.execute(&sql)).await, Ok(Ok(())))
}
