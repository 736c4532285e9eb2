//! One end of a link, looked up in the catalog.

use tenon_core::Catalog;
use tenon_core::catalog::{Column, ColumnKind, Table};
use tenon_core::quote::identifier;
use tenon_core::relationship::{KeyPair, Link, Relationship};

use crate::ddl::table_name;
use crate::error::{Error, ErrorKind, Result, did_you_mean};

/// Some columns of a table. Never none.
#[derive(Debug, Clone)]
pub(super) struct Key<'a> {
    pub(super) table: &'a Table,
    pub(super) columns: Vec<&'a Column>,
}

/// Checks a relationship against the catalog alone: its chain, tables, columns and key types.
pub fn check(
    relationship: &Relationship,
    library: &[Relationship],
    catalog: &Catalog,
) -> Result<()> {
    let links = relationship.links(library).map_err(invalid)?;
    links.iter().try_for_each(|link| ends(link, catalog).map(drop))
}

/// The `from` and the `to` end of a link.
pub(super) fn ends<'a>(link: &Link, catalog: &'a Catalog) -> Result<[Key<'a>; 2]> {
    if link.on.is_empty() {
        return Err(invalid("The relationship has no keys. Add a pair of columns to `on`.".into()));
    }
    let end = |table: &str, column: fn(&KeyPair) -> &String| {
        let table = find_table(table, catalog)?;
        let columns = link.on.iter().map(|pair| find_column(table, column(pair)));
        Ok::<_, Error>(Key { table, columns: columns.collect::<Result<_>>()? })
    };
    let (from, to) = (end(&link.from, |pair| &pair.from)?, end(&link.to, |pair| &pair.to)?);
    for (near, far) in from.columns.iter().zip(&to.columns) {
        if !near.data_type.can_join_with(&far.data_type) {
            return Err(invalid(format!(
                "`{}.{}` is {} and `{}.{}` is {}, which cannot be compared. Choose other keys.",
                link.from, near.name, near.data_type, link.to, far.name, far.data_type
            )));
        }
    }
    Ok([from, to])
}

fn find_table<'a>(name: &str, catalog: &'a Catalog) -> Result<&'a Table> {
    catalog.table_named(name).ok_or_else(|| {
        let names: Vec<_> = catalog.tables().map(|table| table_name(table, catalog)).collect();
        let hint = did_you_mean(name, names.iter().map(String::as_str));
        invalid(format!("There is no table `{name}`.{hint}"))
    })
}

fn find_column<'a>(table: &'a Table, name: &str) -> Result<&'a Column> {
    table.column(name).filter(|column| column.kind != ColumnKind::Ephemeral).ok_or_else(|| {
        let names = table.columns.iter().map(|column| column.name.as_str());
        let hint = did_you_mean(name, names.filter(|other| *other != name));
        invalid(format!("`{}` has no column `{name}` that can be read.{hint}", table.name))
    })
}

pub(super) fn invalid(message: String) -> Error {
    Error::new(ErrorKind::InvalidRelationship, message)
}

/// A table as SQL, read as a relationship reads it, under the alias that [`column_sql`] uses.
pub(super) fn table_sql(table: &Table) -> String {
    let suffix = if table.keeps_old_versions() { " FINAL" } else { "" };
    format!("{}.{} AS _source{suffix}", identifier(&table.database), identifier(&table.name))
}

pub(super) fn column_sql(column: &Column) -> String {
    format!("_source.{}", identifier(&column.name))
}

/// The columns that the sorting key starts with, up to its first expression.
pub(super) fn sorting_columns(table: &Table) -> impl Iterator<Item = &Column> {
    table.sorting_key.iter().map_while(|part| {
        let is_spelt = |column: &&Column| {
            let bare = part.strip_prefix('`').and_then(|part| part.strip_suffix('`'));
            bare.unwrap_or(part) == column.name || identifier(&column.name).to_string() == *part
        };
        table.columns.iter().find(is_spelt)
    })
}

impl Key<'_> {
    pub(super) fn names(&self) -> Vec<String> {
        self.columns.iter().map(|column| column.name.clone()).collect()
    }

    /// Whether the table's index finds a value of this key without reading the other rows.
    pub(super) fn is_indexed(&self) -> bool {
        let count = self.columns.len();
        let leading: Vec<_> = sorting_columns(self.table).take(count).collect();
        leading.len() == count && leading.iter().all(|column| self.columns.contains(column))
    }

    pub(super) fn is_sorting_key(&self) -> bool {
        self.is_indexed() && self.table.sorting_key.len() == self.columns.len()
    }
}
