//! Making a seed happen whole or not at all, also when its process is killed.
//!
//! Tables that are to be replaced are set aside under other names until the copy is complete. A
//! file says how far that has got.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use tenon_core::json::Version;
use tenon_core::quote;

use super::blueprint::DICTIONARY_FOLDER;
use super::pool::POOL_DATABASE;
use crate::ddl::{Local, Name, read_stored, texts};
use crate::error::{Error, ErrorKind, Result};
use crate::lock::Lock;
use crate::project::{Project, STATE_FOLDER};
use crate::records;

/// Rows are to arrive as the server holds them.
const SETTINGS: [(&str, &str); 7] = [
    ("flatten_nested", "0"),
    ("insert_allow_materialized_columns", "1"),
    ("insert_deduplicate", "0"),
    ("max_insert_threads", "1"),
    ("max_partitions_per_insert_block", "0"),
    ("optimize_on_insert", "0"),
    ("throw_if_no_data_to_insert", "0"),
];

/// The right to seed a project's engine.
pub(super) struct Work {
    pub(super) local: Local,
    project: Project,
    _claim: Lock,
}

#[derive(Default, Serialize, Deserialize)]
struct Record {
    version: Version,
    /// What to drop in order to go back. It is listed only while these names are the copy's.
    made: Vec<Name>,
    /// What is, or is about to be, under the name of [`aside`].
    replaced: Vec<Name>,
    new_databases: Vec<String>,
    is_complete: bool,
}

fn record_path() -> PathBuf {
    Path::new(STATE_FOLDER).join("seed.json")
}

fn aside(name: &Name, index: usize) -> Name {
    name.sibling(&format!("tenon_replaced_{index}"))
}

#[doc(hidden)]
impl Project {
    /// Clears away a seed that was cut short, and puts back what it was replacing. Connecting to
    /// the embedded engine does this too.
    pub async fn tidy_seed(&self) -> Result<()> {
        if !self.root().join(record_path()).exists() {
            return Ok(());
        }
        match Work::claim(self).await {
            Ok(work) => work.tidy().await,
            // It is still running.
            Err(error) if error.kind() == ErrorKind::Conflict => Ok(()),
            Err(error) => Err(error),
        }
    }
}

impl Work {
    async fn claim(project: &Project) -> Result<Self> {
        let claim = project.claim("seed.lock", "A copy is being made")?;
        let mut local = Local::open(&project.start_engine().await?, "default").await?;
        local.connection = local.connection.with_settings(SETTINGS);
        Ok(Self { local, project: project.clone(), _claim: claim })
    }

    pub(super) async fn begin(project: &Project) -> Result<Self> {
        let work = Self::claim(project).await?;
        work.tidy().await?;
        work.save(&Record::default())?;
        Ok(work)
    }

    /// Frees `names`, of which `taken` are in use.
    pub(super) async fn make_room(&self, names: &BTreeSet<Name>, taken: Vec<Name>) -> Result<()> {
        let existing = texts(&self.local.connection, "SHOW DATABASES").await?;
        let databases: BTreeSet<_> = names.iter().map(|name| name.database.clone()).collect();
        let new = databases.into_iter().filter(|name| existing.iter().all(|[other]| other != name));
        let mut record =
            Record { replaced: taken, new_databases: new.collect(), ..Record::default() };
        self.save(&record)?;
        for database in &record.new_databases {
            self.local.make_database(database).await?;
        }
        for (index, name) in record.replaced.iter().enumerate() {
            self.rename(name, &aside(name, index)).await?;
        }
        record.made = names.iter().cloned().collect();
        self.save(&record)
    }

    pub(super) fn commit(&self) -> Result<()> {
        let record = self.record()?.unwrap_or_default();
        self.save(&Record {
            made: Vec::new(),
            new_databases: Vec::new(),
            is_complete: true,
            ..record
        })
    }

    /// Goes back unless the copy was committed, and removes what is no longer needed.
    pub(super) async fn tidy(&self) -> Result<()> {
        let Some(mut record) = self.record()? else {
            return Ok(());
        };
        let connection = &self.local.connection;
        connection.execute(&format!("DROP DATABASE IF EXISTS {POOL_DATABASE} SYNC")).await?;
        for name in std::mem::take(&mut record.made) {
            self.drop(&name).await?;
        }
        self.save(&record)?;
        for (index, name) in record.replaced.iter().enumerate() {
            let old = aside(name, index);
            if record.is_complete {
                self.drop(&old).await?;
            } else if texts(connection, format!("EXISTS {old}")).await?.iter().any(|[is]| is == "1")
            {
                self.rename(&old, name).await?;
            }
        }
        for database in &record.new_databases {
            if read_stored(connection, database).await?.is_empty() {
                connection
                    .execute(&format!("DROP DATABASE IF EXISTS {}", quote::identifier(database)))
                    .await?;
            }
        }
        self.remove_unused_files().await?;
        let path = self.project.root().join(record_path());
        fs::remove_file(&path).map_err(|error| Error::io("delete", &path, &error))
    }

    async fn remove_unused_files(&self) -> Result<()> {
        let sql = "SELECT create_table_query FROM system.tables WHERE engine = 'Dictionary'";
        let dictionaries = texts(&self.local.connection, sql).await?;
        let files = fs::read_dir(self.project.engine_folder().join(DICTIONARY_FOLDER));
        for file in files.into_iter().flatten().flatten() {
            if !dictionaries.iter().any(|[sql]| sql.contains(&*file.file_name().to_string_lossy()))
            {
                // At worst it takes up room.
                fs::remove_file(file.path()).ok();
            }
        }
        Ok(())
    }

    async fn rename(&self, old: &Name, new: &Name) -> Result<()> {
        Ok(self.local.connection.execute(&format!("RENAME TABLE {old} TO {new}")).await?)
    }

    async fn drop(&self, name: &Name) -> Result<()> {
        if self.local.attempt(&format!("DROP TABLE IF EXISTS {name} SYNC")).await?.is_err() {
            self.local.connection.execute(&format!("DROP DICTIONARY {name} SYNC")).await?;
        }
        Ok(())
    }

    fn record(&self) -> Result<Option<Record>> {
        let advice = "Delete it. Tables that were being replaced are kept as `tenon_replaced_…`.";
        records::read(self.project.root(), &record_path(), advice)
    }

    fn save(&self, record: &Record) -> Result<()> {
        self.project.write_record(&record_path(), record)
    }
}
