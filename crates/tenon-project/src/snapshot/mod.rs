//! What a server said about a project, kept so that work goes on without the server.

mod changes;
mod files;
mod git;

use std::collections::BTreeMap;
use std::sync::Arc;

use tenon_clickhouse::Introspection;
use tenon_core::catalog::Table;
use tenon_core::relationship::Route;
use tenon_core::{Answers, Catalog, Compiled, Definition, ResultColumn, Statement, quote};

pub use self::changes::{Difference, SchemaChange};
pub(crate) use self::changes::{column_differences, result_changes, successor};
use crate::compile::Knowledge;
use crate::database::Database;
use crate::described::Described;
use crate::error::{Error, ErrorKind, Result};
use crate::project::Project;

/// A catalog, and the server's word on each saved query. [`Database::pull`] writes it to `schema/`.
#[derive(Debug, Clone, Default)]
pub struct Snapshot {
    /// Its answers are everything in `queries`, as the compiler looks it up.
    known: Knowledge,
    queries: BTreeMap<String, Record>,
}

/// What the server was asked about one query, and what it said.
#[derive(Debug, Clone, PartialEq)]
struct Record {
    statement: Statement,
    columns: Vec<ResultColumn>,
    /// The parts whose types the compiler needed, and the query as it is limited to a tenant.
    parts: Vec<(Statement, Result<Vec<ResultColumn>, String>)>,
}

/// What [`Database::pull`] found.
#[derive(Debug, Clone, serde::Serialize)]
#[non_exhaustive]
pub struct Pulled {
    /// Whether there was no snapshot to compare with. `changes` is then empty.
    pub is_first: bool,
    pub changes: Vec<SchemaChange>,
    pub tables: usize,
    pub queries: usize,
    /// The queries that have errors. What the snapshot held of them stays.
    pub failed: Vec<String>,
}

impl Snapshot {
    pub fn introspection(&self) -> Arc<Introspection> {
        self.known.introspection.clone()
    }

    pub fn catalog(&self) -> &Catalog {
        &self.known.introspection.catalog
    }

    pub fn compile(&self, project: &Project, definition: &Definition) -> Compiled {
        project.with_context(Some(self.knowledge()), |context| {
            tenon_core::compile(definition, context)
        })
    }

    /// Like [`Database::describe`]. `None` if only the server could tell, because the query was
    /// edited after the snapshot was taken. One with errors of its own is always described.
    pub fn describe(&self, project: &Project, definition: &Definition) -> Option<Described> {
        self.confirm(self.compile(project, definition))
    }

    /// Like [`Database::describe_scoped`], and `None` as for [`Snapshot::describe`].
    pub fn describe_scoped(&self, project: &Project, definition: &Definition) -> Option<Described> {
        self.confirm(self.compile_scoped(project, definition))
    }

    fn compile_scoped(&self, project: &Project, definition: &Definition) -> Compiled {
        let knowledge = Some(self.knowledge());
        project.with_context(knowledge, |context| project.compile_scoped(definition, context))
    }

    fn confirm(&self, compiled: Compiled) -> Option<Described> {
        let answer = match compiled.describable() {
            _ if !compiled.has_errors() && !compiled.questions().is_empty() => return None,
            Ok(statement) => Some(self.known.answers.get(&statement)?.clone()),
            Err(_) => None,
        };
        Some(Described::new(compiled, answer))
    }

    /// The columns that a saved query had when the snapshot was taken.
    pub fn columns(&self, query: &str) -> Option<&[ResultColumn]> {
        Some(&self.queries.get(query)?.columns)
    }

    pub(crate) fn knowledge(&self) -> &Knowledge {
        &self.known
    }

    /// This snapshot's answers over another catalog.
    pub(crate) fn with_catalog(&self, catalog: Catalog) -> Self {
        let mut introspection = Introspection::default();
        introspection.catalog = catalog;
        let mut snapshot = self.clone();
        snapshot.known.introspection = Arc::new(introspection);
        snapshot
    }

    /// Whether the project reads a table. All of the connection's own database counts.
    fn covers(&self, project: &Project, table: &Table) -> bool {
        let (database, name) = (&table.database, &table.name);
        let in_sql = || format!("{}.{}", quote::identifier(database), quote::identifier(name));
        let is_linked = |route: &Route| {
            let is_it = |end: &String| end.split_once('.') == Some((database, name));
            matches!(route, Route::Link(link) if is_it(&link.from) || is_it(&link.to))
        };
        database == self.catalog().database()
            || self.queries.values().any(|record| record.statement.sql.contains(&in_sql()))
            || project.relationships().iter().any(|relationship| is_linked(&relationship.route))
    }
}

#[doc(hidden)]
impl Project {
    /// The snapshot in `schema/`, read on first use.
    pub fn snapshot(&self) -> Result<&Snapshot> {
        self.pulled()?.ok_or_else(|| {
            let message = "The project has no snapshot in schema/. Run `tenon pull` while the \
                           server can be reached.";
            Error::new(ErrorKind::NotFound, message)
        })
    }

    pub(crate) fn pulled(&self) -> Result<Option<&Snapshot>> {
        let read = self.snapshot_cell().get_or_init(|| files::read(self.root()));
        read.as_ref().map(Option::as_ref).map_err(Error::clone)
    }
}

#[doc(hidden)]
impl Database {
    /// The catalog as it was last read, and the server's word on the queries that `is_wanted` takes.
    pub async fn snapshot(
        &self,
        project: &Project,
        is_wanted: impl Fn(&str) -> bool,
    ) -> Result<Snapshot> {
        let known = Knowledge::new(self.introspection(), self.connection().info().join_use_nulls);
        let mut snapshot = Snapshot { known, queries: BTreeMap::new() };
        let mut all = Answers::new();
        let wanted: Vec<_> = project.queries().iter().filter(|(name, _)| is_wanted(name)).collect();
        for (name, definition) in wanted {
            let plain = |known: &Snapshot| known.compile(project, definition);
            let statement = self.learn(&mut snapshot, plain).await?;
            if project.config().tenant.is_some() {
                self.learn(&mut snapshot, |known| known.compile_scoped(project, definition))
                    .await?;
            }
            // Each query starts with no answers, so that its record holds all that it needs.
            let mut answers = std::mem::take(&mut snapshot.known.answers);
            all.extend(answers.clone());
            if let Some((statement, Ok(columns))) = statement.and_then(|s| answers.remove_entry(&s))
            {
                let mut parts = Vec::from_iter(answers);
                parts.sort_by(|(a, _), (b, _)| (&a.sql, &a.params).cmp(&(&b.sql, &b.params)));
                snapshot.queries.insert(name.clone(), Record { statement, columns, parts });
            }
        }
        snapshot.known.answers = all;
        Ok(snapshot)
    }

    /// Adds the answers that compiling needs, and then that for the statement itself, if it has no
    /// errors. Gives the statement.
    async fn learn(
        &self,
        snapshot: &mut Snapshot,
        compile: impl Fn(&Snapshot) -> Compiled,
    ) -> Result<Option<Statement>> {
        let attempt = |new: Answers| {
            snapshot.known.answers.extend(new);
            compile(snapshot)
        };
        let compiled = self.connection().settle(attempt, Compiled::questions).await?;
        let Ok(statement) = compiled.describable() else { return Ok(None) };
        let answer = self.connection().answer(&statement).await?;
        snapshot.known.answers.insert(statement.clone(), answer);
        Ok(Some(statement))
    }

    /// Writes the snapshot to `schema/`, and says how it differs from the one that was there.
    ///
    /// It holds the catalog as it was last read; see [`Database::refresh`].
    pub async fn pull(&self, project: &mut Project) -> Result<Pulled> {
        project.reload()?;
        let mut new = self.snapshot(project, |_| true).await?;
        // A snapshot that cannot be read, as after a git conflict, is mended by writing it anew.
        let old = project.pulled().ok().flatten();
        let mut failed = project.names_on_disk(crate::project::QUERIES)?;
        failed.retain(|name| !new.queries.contains_key(name));
        let kept = |name: &String| Some((name.clone(), old?.queries.get(name)?.clone()));
        new.queries.extend(failed.iter().filter_map(kept));

        let catalog = new.catalog();
        let tables = catalog.tables().filter(|table| new.covers(project, table)).cloned().collect();
        let new = new.with_catalog(Catalog::new(
            catalog.database(),
            tables,
            catalog.functions().to_vec(),
        ));
        let pulled = Pulled {
            is_first: old.is_none(),
            changes: old.map(|old| new.changes_since(old)).unwrap_or_default(),
            tables: new.catalog().tables().len(),
            queries: new.queries.len(),
            failed,
        };
        files::write(project.root(), &new)?;
        project.reload()?;
        Ok(pulled)
    }
}
