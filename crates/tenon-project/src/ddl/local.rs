//! The embedded engine as a reader and keeper of other servers' statements.

use std::collections::HashSet;

use tenon_clickhouse::{ConnectOptions, Connection, Engine};
use tenon_core::quote;
use tenon_core::scan::{self, PieceKind};

use super::{Create, Name, texts};
use crate::error::{Error, ErrorKind, Result};

/// Whatever a server has agreed to make, the engine is to make too.
const LENIENCE: [(&str, &str); 14] = [
    ("allow_deprecated_error_prone_window_functions", "1"),
    ("allow_deprecated_syntax_for_merge_tree", "1"),
    ("allow_experimental_codecs", "1"),
    ("allow_suspicious_codecs", "1"),
    ("allow_suspicious_fixed_string_types", "1"),
    ("allow_suspicious_indices", "1"),
    ("allow_suspicious_low_cardinality_types", "1"),
    ("allow_suspicious_primary_key", "1"),
    ("allow_suspicious_ttl_expressions", "1"),
    ("allow_suspicious_variant_types", "1"),
    ("check_table_dependencies", "0"),
    ("max_ast_elements", "1000000"),
    ("max_query_size", "1000000000"),
    ("max_table_size_to_drop", "0"),
];

/// The table functions that read nothing but their arguments and the engine's own tables.
const HARMLESS_FUNCTIONS: &str = "^(numbers|zeros|primes|generate|view|merge|values$|null$|\
                                  format$|dictionary$|loop$|SQLStandardValues$)";

pub(crate) struct Local {
    pub(crate) connection: Connection,
    outside_functions: HashSet<String>,
    pub(super) table_settings: HashSet<String>,
}

impl Local {
    /// Works in `database`, which is made if need be.
    pub(crate) async fn open(engine: &Engine, database: &str) -> Result<Self> {
        let options = ConnectOptions::embedded(engine.clone());
        let connection = Connection::open(options.clone()).await?;
        make_database(&connection, database).await?;
        let connection =
            Connection::open(options.database(database)).await?.with_settings(LENIENCE);
        let names = async |sql: String| -> Result<HashSet<String>> {
            Ok(texts(&connection, sql).await?.into_iter().map(|[name]| name).collect())
        };
        let functions = format!(
            "SELECT lower(name) FROM system.table_functions \
             WHERE NOT match(name, '{HARMLESS_FUNCTIONS}')"
        );
        let outside_functions = names(functions).await?;
        let table_settings = names("SELECT name FROM system.merge_tree_settings".into()).await?;
        Ok(Self { connection, outside_functions, table_settings })
    }

    pub(crate) async fn make_database(&self, name: &str) -> Result<()> {
        make_database(&self.connection, name).await
    }

    /// Gives the engine those of a server's SQL functions that it lacks.
    pub(crate) async fn learn_functions(&self, server: &Connection) -> Result<()> {
        let sql = "SELECT create_query FROM system.functions WHERE origin = 'SQLUserDefined'";
        // What needs a function that is missing fails later, with the function's name.
        for [sql] in texts(server, sql).await.unwrap_or_default() {
            if sql.starts_with("CREATE FUNCTION ") && !self.reaches_outside(&sql) {
                self.attempt(&sql).await?.ok();
            }
        }
        Ok(())
    }

    /// Runs a statement. The inner error is the engine's reason for refusing it.
    pub(crate) async fn attempt(&self, sql: &str) -> Result<Result<(), String>> {
        refusal(self.connection.execute(sql).await)
    }

    /// A statement in the engine's own spelling, or why it is none.
    pub(crate) async fn format(&self, sql: &str) -> Result<Result<String, String>> {
        let rows = texts(&self.connection, format!("SELECT formatQuery({})", quote::string(sql)));
        Ok(refusal(rows.await)?.map(|rows| rows.into_iter().map(|[sql]| sql).collect()))
    }

    /// Like [`Local::format`], with no text for what does not parse.
    pub(crate) async fn format_all<'a>(
        &self,
        statements: impl IntoIterator<Item = &'a str>,
    ) -> Result<Vec<String>> {
        let strings = Vec::from_iter(statements.into_iter().map(|s| quote::string(s).to_string()));
        let all = strings.join(", ");
        let sql = format!("SELECT formatQueryOrNull(arrayJoin(CAST([{all}], 'Array(String)')))");
        Ok(texts(&self.connection, sql).await?.into_iter().map(|[sql]| sql).collect())
    }

    /// A table as the engine has stored it.
    pub(crate) async fn read(&self, name: &Name) -> Result<Create> {
        let sql = format!(
            "SELECT formatQuery(create_table_query) FROM system.tables \
             WHERE database = {} AND name = {}",
            quote::string(&name.database),
            quote::string(&name.table)
        );
        let rows = texts(&self.connection, sql).await?;
        rows.first().and_then(|[sql]| Create::parse(sql, &name.database)).ok_or_else(|| {
            let message = format!("Tenon does not understand the definition of `{}`.", name.table);
            Error::new(ErrorKind::NotAllowed, message)
        })
    }

    /// Whether running some SQL could contact another system, or read this computer's files.
    pub(crate) fn reaches_outside(&self, sql: &str) -> bool {
        let tokens: Vec<_> = scan::tokens(sql).collect();
        tokens.windows(2).any(|pair| {
            let called = pair[0].unquoted().filter(|_| pair[0].kind != PieceKind::String);
            pair[1].text == "("
                && called.is_some_and(|name| self.outside_functions.contains(&name.to_lowercase()))
        })
    }
}

async fn make_database(connection: &Connection, name: &str) -> Result<()> {
    let sql = format!("CREATE DATABASE IF NOT EXISTS {} ENGINE = Atomic", quote::identifier(name));
    Ok(connection.execute(&sql).await?)
}

/// Sets the engine's refusals apart from failures to reach it.
pub(crate) fn refusal<T>(result: tenon_clickhouse::Result<T>) -> Result<Result<T, String>> {
    match result {
        Err(error) if error.kind() == tenon_clickhouse::ErrorKind::Query => {
            Ok(Err(without_scope(&error.to_string())))
        }
        other => Ok(Ok(other?)),
    }
}

/// The engine's report up to where it repeats the statement.
pub(crate) fn without_scope(report: &str) -> String {
    let end = ["In scope ", "in scope "].iter().filter_map(|words| report.find(words)).min();
    format!("{}.", report[..end.unwrap_or(report.len())].trim_end_matches([' ', ':', '.']))
}
