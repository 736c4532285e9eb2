//! Compiling, describing and running a project's queries on an open connection.

use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use tenon_clickhouse::{Connection, Introspection, Run};
use tenon_core::limits::MAX_DEPTH;
use tenon_core::write::{CompiledWrite, Write};
use tenon_core::{
    Answers, Catalog, Code, Compiled, Context, Definition, Diagnostic, Imported, NodePath,
    ResultColumn, Statement, Value,
};

use crate::error::{Error, ErrorKind, Result};
use crate::project::Project;
use crate::snapshot::Snapshot;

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

struct Knowledge {
    introspection: Arc<Introspection>,
    answers: Answers,
}

/// A compiled query with the server's word on its result.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Described {
    pub compiled: Compiled,
    /// Empty if there is an error.
    pub columns: Vec<ResultColumn>,
    /// The compiler's, and the server's refusal as [`Code::Server`].
    pub diagnostics: Vec<Diagnostic>,
}

impl Described {
    /// `answer` is the server's, if the query was fit to be described.
    pub(crate) fn new(
        compiled: Compiled,
        answer: Option<Result<Vec<ResultColumn>, String>>,
    ) -> Self {
        let mut diagnostics = compiled.diagnostics().to_vec();
        let mut columns = Vec::new();
        match answer {
            Some(Ok(described)) => columns = described,
            Some(Err(refusal)) => {
                diagnostics.push(Diagnostic::error(Code::Server, NodePath::query(), refusal));
            }
            None if compiled.has_errors() => {}
            None => diagnostics.extend(compiled.describable().err().into_iter().flat_map(|e| e.0)),
        }
        Self { compiled, columns, diagnostics }
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

impl Project {
    /// Compiles at once, with what `database` already knows and without asking it anything.
    /// Types that it has not been asked about are guessed; [`Database::compile`] settles them.
    /// With no database it uses the snapshot, if the project has one.
    pub fn compile(&self, definition: &Definition, database: Option<&Database>) -> Compiled {
        self.in_context(database, |context| tenon_core::compile(definition, context))
    }

    /// Like [`Project::compile`], as [`Database::compile_scoped`] compiles.
    pub fn compile_for_tenants(
        &self,
        definition: &Definition,
        database: Option<&Database>,
    ) -> Compiled {
        self.in_context(database, |context| self.compile_scoped(definition, context))
    }

    /// Turns a `SELECT` into a definition at once; [`Database::import`] settles its questions.
    /// If the SQL was printed from `previous`, what the edit left alone keeps its form.
    pub fn import(
        &self,
        sql: &str,
        previous: Option<&Definition>,
        database: Option<&Database>,
    ) -> Imported {
        self.in_context(database, |context| match previous {
            Some(previous) => tenon_core::import_edited_sql(sql, previous, context),
            None => tenon_core::import_sql(sql, context),
        })
    }

    /// Compiles with every table limited to one tenant, if the project has a `tenant`.
    pub(crate) fn compile_scoped(&self, definition: &Definition, context: &Context) -> Compiled {
        let mut context = *context;
        context.tenancy = self.config().tenant.as_ref();
        tenon_core::compile(definition, &context)
    }

    fn in_context<T>(&self, database: Option<&Database>, work: impl FnOnce(&Context) -> T) -> T {
        let Some(database) = database else {
            return self.with_context(self.pulled().ok().flatten().map(Snapshot::knowledge), work);
        };
        let known = database.known();
        let join_use_nulls = database.connection.info().join_use_nulls;
        self.with_context(
            Some((&known.introspection.catalog, &known.answers, join_use_nulls)),
            work,
        )
    }

    /// `server` is a catalog, the answers so far, and whether the account has `join_use_nulls` on.
    pub(crate) fn with_context<T>(
        &self,
        server: Option<(&Catalog, &Answers, bool)>,
        work: impl FnOnce(&Context) -> T,
    ) -> T {
        let mut context = Context::default();
        context.relationships = self.relationships();
        context.saved_queries = Some(self.queries());
        context.time_zone = self.config().time_zone.as_deref();
        context.week_start = self.config().week_start;
        if let Some((catalog, answers, join_use_nulls)) = server {
            (context.catalog, context.answers) = (Some(catalog), Some(answers));
            context.join_use_nulls = join_use_nulls;
        }
        work(&context)
    }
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
    pub fn label(&self) -> &str {
        &self.label
    }

    pub fn is_embedded(&self) -> bool {
        self.is_embedded
    }

    /// Refuses unless this is the embedded engine, a saved connection with `allow_writes`, or one
    /// given by flag or environment. Everything that changes the database asks this first.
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

    /// Compiles, asking the server for the types that only it knows. Problems in the definition
    /// are among the result's diagnostics; an error means that the server could not be asked.
    pub async fn compile(&self, project: &Project, definition: &Definition) -> Result<Compiled> {
        self.settle(|| project.compile(definition, Some(self)), Compiled::questions).await
    }

    /// Like [`Database::compile`]. If the project has a `tenant`, every table is limited to the one
    /// that is given for the input [`Compiled::tenant`].
    pub async fn compile_scoped(
        &self,
        project: &Project,
        definition: &Definition,
    ) -> Result<Compiled> {
        let attempt = || {
            project.in_context(Some(self), |context| project.compile_scoped(definition, context))
        };
        self.settle(attempt, Compiled::questions).await
    }

    /// Like [`Project::import`], asking the server for the names and types that only it knows.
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

    /// Checks a statement against the catalog and the project, without running it.
    pub async fn compile_write(&self, project: &Project, write: &Write) -> Result<CompiledWrite> {
        let attempt = || project.in_context(Some(self), |context| write.compile(context));
        self.settle(attempt, CompiledWrite::questions).await
    }

    /// Runs a statement if the connection allows writes, and reads the catalog again.
    pub async fn write(&self, write: &CompiledWrite) -> Result<()> {
        self.require_writes()?;
        self.connection.without_timeout().fetch(write.statement()?).await?;
        self.refresh().await
    }

    /// The columns of a statement, which the server is asked for only once.
    pub(crate) async fn columns_of(&self, question: Statement) -> Result<Vec<ResultColumn>> {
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
        let mut result = attempt();
        for _ in 0..=MAX_DEPTH {
            if questions(&result).is_empty() {
                break;
            }
            for question in questions(&result) {
                let answer = self.connection.answer(question).await?;
                self.known_mut().answers.insert(question.clone(), answer);
            }
            result = attempt();
        }
        Ok(result)
    }

    // A cache is whole after any panic, since each change to it is one call.
    fn known(&self) -> RwLockReadGuard<'_, Knowledge> {
        self.known.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn known_mut(&self) -> RwLockWriteGuard<'_, Knowledge> {
        self.known.write().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Knowledge {
    async fn read(connection: &Connection) -> Result<Self> {
        Ok(Self {
            introspection: Arc::new(connection.introspect().await?),
            answers: Answers::new(),
        })
    }
}
