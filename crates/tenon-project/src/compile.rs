//! Compiling in a project with what is known of a server, and without asking it anything.

use std::sync::Arc;

use tenon_clickhouse::{Connection, Introspection};
use tenon_core::definition::TenantMode;
use tenon_core::{Answers, Compiled, Context, Definition, Imported};

use crate::database::Database;
use crate::error::Result;
use crate::project::Project;
use crate::snapshot::Snapshot;

/// What a server has said, on an open connection or for a snapshot.
#[derive(Debug, Clone, Default)]
pub(crate) struct Knowledge {
    pub(crate) introspection: Arc<Introspection>,
    pub(crate) join_use_nulls: bool,
    pub(crate) answers: Answers,
}

impl Knowledge {
    pub(crate) async fn read(connection: &Connection) -> Result<Self> {
        Ok(Self::new(Arc::new(connection.introspect().await?), connection.info().join_use_nulls))
    }

    pub(crate) fn new(introspection: Arc<Introspection>, join_use_nulls: bool) -> Self {
        Self { introspection, join_use_nulls, answers: Answers::new() }
    }
}

#[doc(hidden)]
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

    /// Whether a query depends on its caller's tenant.
    pub fn has_tenants(&self, definition: &Definition) -> bool {
        self.config().tenant.is_some() || definition.tenant.mode == TenantMode::Manual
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

    pub(crate) fn in_context<T>(
        &self,
        database: Option<&Database>,
        work: impl FnOnce(&Context) -> T,
    ) -> T {
        match database {
            Some(database) => self.with_context(Some(&database.known()), work),
            None => self.with_context(self.pulled().ok().flatten().map(Snapshot::knowledge), work),
        }
    }

    pub(crate) fn with_context<T>(
        &self,
        known: Option<&Knowledge>,
        work: impl FnOnce(&Context) -> T,
    ) -> T {
        let mut context = Context::default();
        context.relationships = self.relationships();
        context.saved_queries = Some(self.queries());
        context.time_zone = self.config().time_zone.as_deref();
        context.week_start = self.config().week_start;
        if let Some(Knowledge { introspection, join_use_nulls, answers }) = known {
            (context.catalog, context.answers) = (Some(&introspection.catalog), Some(answers));
            context.join_use_nulls = *join_use_nulls;
        }
        work(&context)
    }
}
