//! Reading what a server holds from its system tables.

mod rows;

use std::collections::HashMap;

use tenon_core::catalog::{Column, Table};
use tenon_core::{Catalog, Statement, quote};

use self::rows::{column, complete, function, table};
use crate::connection::Connection;
use crate::error::{ErrorKind, Result};
use crate::result::{Row, cell};

/// Everything that the account can see, the `system` database included.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Introspection {
    /// The tables and functions, to compile against.
    pub catalog: Catalog,
    /// The names of the databases, those with no tables too.
    pub databases: Vec<String>,
    /// What the catalog lacks, and why.
    pub problems: Vec<Problem>,
}

/// Something that could not be read, while the rest could.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The database that it is in.
    pub database: String,
    /// `None` if it concerns the whole database.
    pub table: Option<String>,
    /// The cause, in words.
    pub message: String,
}

impl std::fmt::Display for Problem {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.table {
            Some(table) => write!(f, "{}.{table}: {}", self.database, self.message),
            None => write!(f, "{}: {}", self.database, self.message),
        }
    }
}

/// Starts the names of tables that a load is still filling. The catalog leaves them out.
pub const STAGING_PREFIX: &str = "_tenon_load_";

const DATABASES: &str =
    "SELECT name FROM system.databases WHERE lower(name) != 'information_schema' ORDER BY name";
const TABLES: &str = "SELECT database, name, engine, comment, sorting_key, sampling_key, \
    total_rows FROM system.tables WHERE NOT is_temporary AND NOT startsWith(name, '.inner')";
/// Each table's columns come in order.
const COLUMNS: &str =
    "SELECT database, table, name, type, default_kind, comment FROM system.columns";
const DICTIONARIES: &str = "SELECT database, name, key.names, \
    if(status = 'LOADED', element_count, NULL), last_exception FROM system.dictionaries";
/// With the first paragraph of each description.
const FUNCTIONS: &str = r"SELECT name, is_aggregate, case_insensitive, syntax,
    splitByString('\n\n', replaceRegexpOne(description, '^\\s+', ''))[1], create_query != ''
    FROM system.functions ORDER BY name";

impl Connection {
    /// Reads the catalog, in five queries unless a part of it cannot be read.
    pub async fn introspect(&self) -> Result<Introspection> {
        self.without_defaults().read_catalog().await
    }

    async fn read_catalog(&self) -> Result<Introspection> {
        let (databases, functions, dictionaries) = tokio::try_join!(
            self.lookup(Statement::new(DATABASES)),
            self.attempt(FUNCTIONS.to_owned()),
            self.attempt(DICTIONARIES.to_owned()),
        )?;
        let databases: Vec<_> = databases.iter().map(|row| cell(row, 0).to_owned()).collect();
        let mut problems = Vec::new();
        let mut tables = self.tables(&databases, &mut problems).await?;
        let mut columns = self.columns(&tables, &mut problems).await?;
        // An account without the grant for this still sees dictionaries as tables.
        let dictionaries = dictionaries.unwrap_or_default();
        for table in &mut tables {
            let key = (table.database.clone(), table.name.clone());
            table.columns = columns.remove(&key).unwrap_or_default();
            complete(table, &dictionaries, &mut problems);
        }
        let functions = functions.unwrap_or_else(|message| {
            problems.push(Problem::new("system", Some("functions"), message));
            Vec::new()
        });
        let functions = functions.iter().map(|row| function(row)).collect();
        let catalog = Catalog::new(&self.info().database, tables, functions);
        Ok(Introspection { catalog, databases, problems })
    }

    /// A query's rows, or why the server refuses it.
    async fn attempt(&self, sql: String) -> Result<Result<Vec<Row>, String>> {
        match self.lookup(Statement::new(sql)).await {
            Err(error) if error.kind() == ErrorKind::Query => Ok(Err(error.to_string())),
            rows => rows.map(Ok),
        }
    }

    /// Asks about all parts at once. If the server refuses, halves them until those at fault are
    /// found, and returns them with its reasons.
    async fn around_faults<'a, T>(
        &self,
        parts: &'a [T],
        sql: impl Fn(&[T]) -> String,
    ) -> Result<(Vec<Row>, Vec<(&'a T, String)>)> {
        let (mut rows, mut faults) = (Vec::new(), Vec::new());
        let mut groups = vec![parts];
        while let Some(group) = groups.pop().filter(|group| !group.is_empty()) {
            match (self.attempt(sql(group)).await?, group) {
                (Ok(found), _) => rows.extend(found),
                (Err(message), [part]) => faults.push((part, message)),
                (Err(_), _) => groups.extend(<[_; 2]>::from(group.split_at(group.len() / 2))),
            }
        }
        Ok((rows, faults))
    }

    async fn tables(
        &self,
        databases: &[String],
        problems: &mut Vec<Problem>,
    ) -> Result<Vec<Table>> {
        let sql = |databases: &[String]| {
            let databases = list(databases);
            format!(
                "{TABLES} AND NOT startsWith(name, '{STAGING_PREFIX}') AND database IN {databases}"
            )
        };
        let (rows, faults) = self.around_faults(databases, sql).await?;
        problems.extend(faults.into_iter().map(|(name, why)| Problem::new(name, None, why)));
        let mut tables: Vec<_> = rows.iter().map(|row| table(row)).collect();
        tables.sort_by(|a, b| (&a.database, &a.name).cmp(&(&b.database, &b.name)));
        Ok(tables)
    }

    async fn columns(
        &self,
        tables: &[Table],
        problems: &mut Vec<Problem>,
    ) -> Result<HashMap<(String, String), Vec<Column>>> {
        let sql = |group: &[Table]| {
            let databases = group.chunk_by(|a, b| a.database == b.database);
            let of_database = |tables: &[Table]| {
                let database = quote::string(&tables[0].database);
                let names = list(tables.iter().map(|table| &table.name));
                format!("database = {database} AND table IN {names}")
            };
            let names = list(databases.clone().map(|tables| &tables[0].database));
            if group.len() == tables.len() {
                return format!("{COLUMNS} WHERE database IN {names}");
            }
            let conditions: Vec<_> = databases.map(of_database).collect();
            format!("{COLUMNS} WHERE {}", conditions.join(" OR "))
        };
        let (rows, faults) = self.around_faults(tables, sql).await?;
        problems.extend(faults.into_iter().map(|(table, why)| Problem::on(table, why)));
        let same_table = |a: &Row, b: &Row| (cell(a, 0), cell(a, 1)) == (cell(b, 0), cell(b, 1));
        let mut columns = HashMap::<_, Vec<_>>::new();
        for rows in rows.chunk_by(same_table) {
            let key = (cell(&rows[0], 0).to_owned(), cell(&rows[0], 1).to_owned());
            columns.entry(key).or_default().extend(rows.iter().map(|row| column(row)));
        }
        Ok(columns)
    }
}

impl Problem {
    fn new(database: &str, table: Option<&str>, message: String) -> Self {
        Self { database: database.to_owned(), table: table.map(str::to_owned), message }
    }

    fn on(table: &Table, message: String) -> Self {
        Self::new(&table.database, Some(&table.name), message)
    }
}

fn list<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    let names: Vec<_> = names.into_iter().map(|name| quote::string(name).to_string()).collect();
    format!("({})", names.join(", "))
}
