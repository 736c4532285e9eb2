//! Compiling, describing and running a project's queries on an open connection.

use std::fmt;
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use tenon_clickhouse::{Connection, Introspection, Page, Run};
use tenon_core::page::{PagePlan, PageRequest};
use tenon_core::write::{CompiledWrite, Write};
use tenon_core::{
    Answers, Catalog, Compiled, Definition, Imported, ResultColumn, Statement, Value, quote,
};

use crate::compile::Knowledge;
use crate::ddl::texts;
use crate::described::Described;
use crate::error::{Error, ErrorKind, Result};
use crate::project::Project;

/// Every edit may ask something new, so the cache starts afresh when it has this many answers.
const MOST_ANSWERS: usize = 10_000;

/// An open connection, its catalog, and what it has said about types. Clones share all three.
#[derive(Clone)]
pub struct Database {
    connection: Connection,
    label: String,
    is_embedded: bool,
    allows_writes: bool,
    known: Arc<RwLock<Knowledge>>,
}

impl Database {
    pub(crate) async fn new(
        connection: Connection,
        label: String,
        is_embedded: bool,
        allows_writes: bool,
    ) -> Result<Self> {
        let known = Arc::new(RwLock::new(Knowledge::read(&connection).await?));
        Ok(Self { connection, label, is_embedded, allows_writes, known })
    }

    /// The connection's name in `tenon.json`, or else the server's address or `embedded`.
    #[doc(hidden)]
    pub fn label(&self) -> &str {
        &self.label
    }

    pub(crate) fn is_embedded(&self) -> bool {
        self.is_embedded
    }

    /// Refuses unless this is the embedded engine, a saved connection with `allow_writes`, or one
    /// given by flag or environment. Everything that changes the database asks this first.
    #[doc(hidden)]
    pub fn require_writes(&self) -> Result<()> {
        if self.allows_writes {
            return Ok(());
        }
        let message = format!(
            "The connection `{}` only reads. To change data there, turn on Allow writes in its \
             settings, or give it `\"allow_writes\": true` in tenon.json.",
            self.label
        );
        Err(Error::new(ErrorKind::ReadOnly, message))
    }

    /// The same connection and catalog, with writes refused here and by the server.
    #[must_use]
    pub fn read_only(&self) -> Self {
        Self { connection: self.connection.read_only(), allows_writes: false, ..self.clone() }
    }

    /// The connection itself, for statements of your own.
    pub fn connection(&self) -> &Connection {
        &self.connection
    }

    /// The catalog as it was last read.
    pub fn introspection(&self) -> Arc<Introspection> {
        self.known().introspection.clone()
    }

    /// Reads the catalog again and forgets every answer.
    pub async fn refresh(&self) -> Result<()> {
        let fresh = Knowledge::read(&self.connection).await?;
        *self.known_mut() = fresh;
        Ok(())
    }

    /// Reads again how many rows one table has, which is all that a change to its rows outdates.
    #[doc(hidden)]
    pub async fn recount(&self, database: &str, name: &str) -> Result<()> {
        let sql = format!(
            "SELECT total_rows FROM system.tables WHERE database = {} AND name = {}",
            quote::string(database),
            quote::string(name)
        );
        let rows = texts(&self.connection, sql).await?.first().and_then(|[rows]| rows.parse().ok());
        let mut known = self.known_mut();
        let old = &known.introspection.catalog;
        let mut tables = Vec::from_iter(old.tables().cloned());
        for table in tables.iter_mut().filter(|t| t.database == database && t.name == name) {
            table.rows = rows;
        }
        let mut fresh = (*known.introspection).clone();
        fresh.catalog = Catalog::new(old.database(), tables, old.functions().to_vec());
        known.introspection = Arc::new(fresh);
        Ok(())
    }

    /// Compiles, asking the server for the types that only it knows. Problems in the definition
    /// are among the result's diagnostics; an error means that the server could not be asked.
    pub async fn compile(&self, project: &Project, definition: &Definition) -> Result<Compiled> {
        self.settle(|| project.compile(definition, Some(self)), Compiled::questions).await
    }

    /// Like [`Database::compile`]. If the project has a `tenant`, every table is limited to the one
    /// that [`Compiled::with_tenant`] adds to the inputs.
    pub async fn compile_scoped(
        &self,
        project: &Project,
        definition: &Definition,
    ) -> Result<Compiled> {
        let attempt = || project.compile_for_tenants(definition, Some(self));
        self.settle(attempt, Compiled::questions).await
    }

    /// Like [`Project::import`], asking the server for the names and types that only it knows.
    #[doc(hidden)]
    pub async fn import(
        &self,
        project: &Project,
        sql: &str,
        previous: Option<&Definition>,
    ) -> Result<Imported> {
        self.settle(|| project.import(sql, previous, Some(self)), |imported| &imported.questions)
            .await
    }

    /// Compiles, and has the server check the SQL and give the types of its columns.
    pub async fn describe(&self, project: &Project, definition: &Definition) -> Result<Described> {
        self.confirm(self.compile(project, definition).await?).await
    }

    /// Like [`Database::describe`], as [`Database::compile_scoped`] compiles. Code that leaves the
    /// project is generated from this.
    #[doc(hidden)]
    pub async fn describe_scoped(
        &self,
        project: &Project,
        definition: &Definition,
    ) -> Result<Described> {
        self.confirm(self.compile_scoped(project, definition).await?).await
    }

    async fn confirm(&self, compiled: Compiled) -> Result<Described> {
        let answer = match compiled.describable() {
            Ok(statement) => Some(self.connection.answer(&statement).await?),
            Err(_) => None,
        };
        Ok(Described::new(compiled, answer))
    }

    /// Checks the inputs and starts the query. The rows come as the [`Run`] is read.
    pub fn run(&self, compiled: &Compiled, inputs: &[(String, Value)]) -> Result<Run> {
        Ok(self.connection.run(&compiled.bind(inputs)?))
    }

    /// Reads one page. [`Connection::pages`] reads them all.
    pub async fn page(
        &self,
        compiled: &Compiled,
        inputs: &[(String, Value)],
        request: &PageRequest,
    ) -> Result<Page> {
        let plan = self.page_plan(compiled, inputs, request).await?;
        Ok(Page::new(&plan, self.connection.fetch(plan.statement()).await?))
    }

    /// The first half of [`Database::page`], for those who run or cache the statement themselves.
    #[doc(hidden)]
    pub async fn page_plan(
        &self,
        compiled: &Compiled,
        inputs: &[(String, Value)],
        request: &PageRequest,
    ) -> Result<PagePlan> {
        let described = self.columns_of(compiled.page_question()?).await?;
        Ok(compiled.page(inputs, &described, request)?)
    }

    /// Checks a statement against the catalog and the project, without running it.
    pub(crate) async fn compile_write(
        &self,
        project: &Project,
        write: &Write,
    ) -> Result<CompiledWrite> {
        let attempt = || project.in_context(Some(self), |context| write.compile(context));
        self.settle(attempt, CompiledWrite::questions).await
    }

    /// Runs a statement if the connection allows writes. The catalog follows only after
    /// [`Database::refresh`] or [`Database::recount`].
    #[doc(hidden)]
    pub async fn write(&self, write: &CompiledWrite) -> Result<()> {
        self.require_writes()?;
        self.connection.without_timeout().fetch(write.statement()?).await?;
        Ok(())
    }

    /// The columns of a statement, which the server is asked for only once.
    async fn columns_of(&self, question: Statement) -> Result<Vec<ResultColumn>> {
        if let Some(Ok(columns)) = self.known().answers.get(&question) {
            return Ok(columns.clone());
        }
        let columns = self.connection.describe(&question).await?;
        self.known_mut().answers.insert(question, Ok(columns.clone()));
        Ok(columns)
    }

    /// Repeats `attempt` until its result asks nothing new. The cache is not held while the server
    /// answers, so edits go on compiling meanwhile.
    async fn settle<T>(
        &self,
        attempt: impl Fn() -> T,
        questions: fn(&T) -> &[Statement],
    ) -> Result<T> {
        if self.known().answers.len() > MOST_ANSWERS {
            self.known_mut().answers.clear();
        }
        let attempt = |new: Answers| {
            if !new.is_empty() {
                self.known_mut().answers.extend(new);
            }
            attempt()
        };
        Ok(self.connection.settle(attempt, questions).await?)
    }

    // A cache is whole after any panic, since each change to it is one call.
    pub(crate) fn known(&self) -> RwLockReadGuard<'_, Knowledge> {
        self.known.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn known_mut(&self) -> RwLockWriteGuard<'_, Knowledge> {
        self.known.write().unwrap_or_else(PoisonError::into_inner)
    }
}

impl fmt::Debug for Database {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Database").field("connection", &self.connection).finish_non_exhaustive()
    }
}
