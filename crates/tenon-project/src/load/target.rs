//! The table that a file goes to, as it is now.

use tenon_clickhouse::Connection;
use tenon_core::{DataType, quote};

use crate::ddl::texts;
use crate::error::{Error, ErrorKind, Result};

/// What to do if the table is there already.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum IfExists {
    Append,
    /// Puts a new table, with the file's columns, in its place.
    Replace,
    Refuse,
}

/// What a load will do to its table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Create,
    Append,
    Replace,
}

pub(super) struct Target {
    pub(super) database: String,
    pub(super) name: String,
    pub(super) action: Action,
    /// Those that take values, when appending.
    pub(super) columns: Vec<TableColumn>,
    /// Whether it can take over another table's parts, which is all or nothing. A view that reads
    /// its inserts would miss those.
    pub(super) adopts_parts: bool,
}

pub(super) struct TableColumn {
    pub(super) name: String,
    pub(super) data_type: DataType,
    pub(super) has_default: bool,
}

impl Target {
    /// `table` is `name` or `database.name`.
    pub(super) async fn find(
        connection: &Connection,
        table: &str,
        if_exists: IfExists,
    ) -> Result<Self> {
        let (database, name) =
            table.split_once('.').unwrap_or((&connection.info().database, table));
        if name.trim().is_empty() || database.is_empty() || table.contains(char::is_control) {
            return Err(Error::new(
                ErrorKind::InvalidName,
                "Give the table a name, such as `sales`.",
            ));
        }
        let is_it = |name_column: &str| {
            format!(
                "database = {} AND {name_column} = {}",
                quote::string(database),
                quote::string(name)
            )
        };
        let mut target = Self {
            database: database.to_owned(),
            name: name.to_owned(),
            action: Action::Create,
            columns: Vec::new(),
            adopts_parts: false,
        };
        let about = format!(
            "SELECT engine, length(dependencies_table) FROM system.tables WHERE {}",
            is_it("name")
        );
        let Some([engine, views]) = texts(connection, about).await?.pop() else {
            return Ok(target);
        };
        if engine.ends_with("View") || engine == "Dictionary" {
            let message = format!("`{table}` is a {engine}, not a table. Choose another name.");
            return Err(Error::new(ErrorKind::InvalidName, message));
        }
        match if_exists {
            IfExists::Refuse => return Err(Error::taken("table", table)),
            IfExists::Replace => return Ok(Self { action: Action::Replace, ..target }),
            IfExists::Append => target.action = Action::Append,
        }
        // A copy of a replicated table would join its replicas.
        let is_replicated = engine.starts_with("Replicated") || engine.starts_with("Shared");
        target.adopts_parts = engine.ends_with("MergeTree") && !is_replicated && views == "0";
        let columns = format!(
            "SELECT name, type, default_kind FROM system.columns WHERE {} ORDER BY position",
            is_it("table")
        );
        for [name, data_type, default_kind] in texts(connection, columns).await? {
            if matches!(default_kind.as_str(), "" | "DEFAULT") {
                target.columns.push(TableColumn {
                    name,
                    data_type: DataType::from_server(&data_type),
                    has_default: !default_kind.is_empty(),
                });
            }
        }
        Ok(target)
    }
}

/// The place of the one name that is `wanted`, or that differs only in case, spaces and punctuation.
pub(super) fn position_of<'a>(
    wanted: &str,
    names: impl Iterator<Item = &'a str> + Clone,
) -> Option<usize> {
    let loose = |name: &str| name.to_lowercase().replace([' ', '_', '-', '.'], "");
    names.clone().position(|name| name == wanted).or_else(|| {
        let wanted = loose(wanted);
        let mut alike = names.enumerate().filter(|(_, name)| loose(name) == wanted);
        alike.next().filter(|_| alike.next().is_none()).map(|(index, _)| index)
    })
}
