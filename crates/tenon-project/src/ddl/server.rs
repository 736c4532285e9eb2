//! Reading the `CREATE` statements that a server holds.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use tenon_clickhouse::Connection;
use tenon_core::catalog::ColumnKind;
use tenon_core::scan::{self, Piece, PieceKind};
use tenon_core::{Catalog, Statement, Value, quote};

use super::{Clause, Clauses, Column, Create, Kind, Local, Name};
use crate::database::Database;
use crate::error::Result;

const NO_UUID: &str = "00000000-0000-0000-0000-000000000000";

/// A table as its server stores it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Stored {
    /// Tells it from a namesake that was made in its place. Not every database gives one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) uuid: Option<String>,
    pub(crate) sql: String,
}

/// The tables, views and dictionaries of the databases that have been read.
#[derive(Debug, Clone, Default)]
pub(crate) struct Objects {
    pub(crate) all: BTreeMap<Name, Create>,
    pub(crate) stored: BTreeMap<Name, Stored>,
    read: BTreeSet<String>,
}

/// The rows of a query as text.
pub(crate) async fn texts<const N: usize>(
    connection: &Connection,
    sql: impl Into<String>,
) -> tenon_clickhouse::Result<Vec<[String; N]>> {
    let rows = connection.fetch(&Statement::new(sql)).await?.rows;
    let cell = |row: &[Value], index: usize| match row.get(index) {
        Some(value) if !value.is_null() => value.to_text().to_string(),
        _ => String::new(),
    };
    Ok(rows.iter().map(|row| std::array::from_fn(|index| cell(row, index))).collect())
}

/// What one database holds, by name. The server hides passwords in it.
pub(crate) async fn read_stored(
    connection: &Connection,
    database: &str,
) -> Result<BTreeMap<String, Stored>> {
    let sql = format!(
        "SELECT name, toString(uuid), create_table_query FROM system.tables \
         WHERE database = {} AND NOT is_temporary AND NOT startsWith(name, '.')",
        quote::string(database)
    );
    let entry = |[name, uuid, sql]: [String; 3]| {
        (name, Stored { uuid: Some(uuid).filter(|uuid| uuid != NO_UUID), sql })
    };
    Ok(texts(connection, sql).await?.into_iter().map(entry).collect())
}

impl Objects {
    /// Reads a database, unless it has been read, or is the server's own or not there.
    pub(crate) async fn read(
        &mut self,
        server: &Database,
        local: &Local,
        name: &str,
    ) -> Result<()> {
        let introspection = server.introspection();
        let is_there = name != "system" && introspection.databases.iter().any(|each| each == name);
        if !is_there || !self.read.insert(name.to_owned()) {
            return Ok(());
        }
        let stored = read_stored(server.connection(), name).await?;
        let formatted = local.format_all(stored.values().map(|each| each.sql.as_str())).await?;
        for ((table, stored), sql) in stored.into_iter().zip(formatted) {
            let name = Name::new(name, &table);
            let create =
                Create::parse(&sql, &name.database).map(|create| create.named(name.clone()));
            let create = create.unwrap_or_else(|| from_columns(&name, &introspection.catalog));
            self.all.insert(name.clone(), create);
            self.stored.insert(name, stored);
        }
        Ok(())
    }

    /// Those of `names` that exist, and all that their statements mention in turn.
    pub(crate) async fn reach(
        &mut self,
        server: &Database,
        local: &Local,
        names: impl IntoIterator<Item = Name>,
    ) -> Result<BTreeSet<Name>> {
        let (mut pending, mut found) = (Vec::from_iter(names), BTreeSet::new());
        while let Some(name) = pending.pop() {
            self.read(server, local, &name.database).await?;
            if let Some(create) = self.all.get(&name).filter(|_| found.insert(name.clone())) {
                pending.extend(create.mentions());
            }
        }
        Ok(found)
    }
}

impl Create {
    /// See [`mentions`].
    pub(crate) fn mentions(&self) -> BTreeSet<Name> {
        let database = &self.name.database;
        let formulas = self.columns.iter().filter_map(Column::formula);
        let texts = self.clauses.iter().chain(formulas).map(|(_, text)| text);
        let mut names: BTreeSet<_> = texts.flat_map(|text| mentions(text, database)).collect();
        names.extend(self.engine().underlying(database));
        names.remove(&self.name);
        names
    }
}

/// Everything in some SQL that could name a table, strings such as `dictGet`'s included. Most are
/// not tables at all.
pub(crate) fn mentions(sql: &str, database: &str) -> BTreeSet<Name> {
    let tokens: Vec<_> = scan::tokens(sql).collect();
    let mut names = BTreeSet::new();
    for (index, token) in tokens.iter().enumerate() {
        let Some(text) = token.unquoted() else { continue };
        let home = match tokens[..index] {
            [.., home, Piece { text: ".", .. }] => home.unquoted(),
            _ => None,
        };
        let dotted = text.split_once('.').filter(|_| token.kind == PieceKind::String);
        names.extend(dotted.map(|(home, table)| Name::new(home, table)));
        names.insert(Name::new(home.as_deref().unwrap_or(database), &text));
    }
    names
}

/// For what has no statement that the embedded engine understands, such as a table of MySQL's.
fn from_columns(name: &Name, catalog: &Catalog) -> Create {
    let table = catalog.table(Some(&name.database), &name.table);
    let columns = table.iter().flat_map(|table| &table.columns);
    let columns = columns.filter(|column| column.kind != ColumnKind::Ephemeral);
    let columns = columns.map(|column| Column::new(&column.name, &column.data_type)).collect();
    let mut clauses = Clauses::default();
    clauses.set(Clause::Engine, Some(table.map_or("Unknown", |table| &table.engine)));
    Create { kind: Kind::Table, name: name.clone(), columns, elements: Vec::new(), clauses }
}
