//! `tables/`, and the files in `migrations/`.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};
use tenon_core::json::Version;

use super::plan::Plan;
use crate::config::is_default;
use crate::database::Database;
use crate::error::{BrokenFile, Error, ErrorKind, Result};
use crate::project::{Project, Shelf};
use crate::records;
use crate::text::{TextFile, digest};

pub(super) const TABLES: Shelf = Shelf { folder: "tables", suffix: ".sql" };
const PLAN_FILE: &str = "migrations/plan.json";
const MANAGED_FILE: &str = "migrations/managed.json";

/// The tables that the project has made or adopted in one database. Without this list a table
/// whose file was removed would look like anybody else's.
pub(super) type Managed = BTreeMap<String, Home>;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Home {
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) cluster: Option<String>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct ManagedFile {
    version: Version,
    /// By server, then by database.
    servers: BTreeMap<String, BTreeMap<String, Managed>>,
}

#[doc(hidden)]
impl Project {
    /// The plan in `migrations/plan.json`.
    pub fn plan(&self) -> Result<Plan> {
        let advice = "Make it anew with `tenon schema plan`.";
        records::read(self.root(), Path::new(PLAN_FILE), advice)?.ok_or_else(|| {
            let message = format!("There is no {PLAN_FILE}. Make one with `tenon schema plan`.");
            Error::new(ErrorKind::NotFound, message)
        })
    }

    pub fn save_plan(&self, plan: &Plan) -> Result<()> {
        self.write_record(Path::new(PLAN_FILE), plan)
    }

    /// The names of the files in `tables/`.
    pub fn table_names(&self) -> Result<Vec<String>> {
        self.names_on_disk(TABLES)
    }

    pub(super) fn table_files(&self) -> Result<BTreeMap<String, TextFile>> {
        let read = |name: String| {
            let file = TextFile::read(self.root(), &TABLES.path(&name))?;
            BrokenFile::in_conflict(&file.path, &file.text).map_or(Ok(()), Err)?;
            Ok((name, file))
        };
        self.table_names()?.into_iter().map(read).collect()
    }

    pub(super) fn managed(&self, database: &Database) -> Result<Managed> {
        let (server, name) = database.place();
        let databases = self.managed_file()?.servers.remove(server);
        Ok(databases.and_then(|mut all| all.remove(name)).unwrap_or_default())
    }

    pub(super) fn update_managed(
        &self,
        database: &Database,
        update: impl FnOnce(&mut Managed),
    ) -> Result<()> {
        let (server, name) = database.place();
        self.update_managed_file(|file| {
            update(file.servers.entry(server.into()).or_default().entry(name.into()).or_default());
        })
    }

    pub(super) fn managed_anywhere(&self) -> Result<Vec<String>> {
        let databases = self.managed_file()?.servers.into_values().flat_map(BTreeMap::into_values);
        Ok(databases.flat_map(BTreeMap::into_keys).collect())
    }

    pub(super) fn forget_managed(&self, names: &[String]) -> Result<()> {
        self.update_managed_file(|file| {
            let databases = file.servers.values_mut().flat_map(BTreeMap::values_mut);
            databases.for_each(|managed| managed.retain(|name, _| !names.contains(name)));
        })
    }

    fn managed_file(&self) -> Result<ManagedFile> {
        let advice = "Mend it, or restore it from git.";
        Ok(records::read(self.root(), Path::new(MANAGED_FILE), advice)?.unwrap_or_default())
    }

    fn update_managed_file(&self, update: impl FnOnce(&mut ManagedFile)) -> Result<()> {
        let _turn = self.wait_for_turn();
        let mut file = self.managed_file()?;
        update(&mut file);
        self.write_record(Path::new(MANAGED_FILE), &file)
    }
}

impl Database {
    /// The server and the database, as plans name them.
    pub(super) fn place(&self) -> (&str, &str) {
        let server = if self.is_embedded() { "embedded" } else { self.connection().address() };
        (server, &self.connection().info().database)
    }
}

/// The same on every checkout, whatever git does to line ends.
pub(super) fn file_digest(file: &TextFile) -> String {
    digest(&file.text.replace("\r\n", "\n"))
}
