//! Changing a table's columns.

use super::text::Text;
use super::{Column, TableName};
use crate::diagnostic::Code;

/// `ALTER TABLE`, with its changes in the order given.
///
/// ```
/// # use tenon_core::write::*;
/// let change = AlterTable::new("orders")
///     .add_column_at(("note", "String"), Position::after("id"))
///     .drop_column("memo");
/// assert_eq!(
///     Write::from(change).to_sql()?,
///     "ALTER TABLE `orders`\n  ADD COLUMN `note` String AFTER `id`,\n  DROP COLUMN `memo`",
/// );
/// # Ok::<(), tenon_core::Diagnostics>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct AlterTable {
    table: TableName,
    cluster: Option<String>,
    changes: Vec<Change>,
}

/// Where a column goes among the others.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Position {
    /// Before all the others.
    First,
    /// Right after the column of this name.
    After(String),
}

impl Position {
    /// Right after this column.
    pub fn after(column: impl Into<String>) -> Self {
        Self::After(column.into())
    }
}

#[derive(Debug, Clone, PartialEq)]
enum Change {
    /// `ADD` or `MODIFY`.
    Declare(&'static str, Column, Option<Position>),
    Drop(String),
    Rename(String, String),
}

impl AlterTable {
    /// Starts with no change, and needs at least one.
    pub fn new(table: impl Into<TableName>) -> Self {
        Self { table: table.into(), cluster: None, changes: Vec::new() }
    }

    /// Runs on every server of a cluster, whose name may be a macro such as `{cluster}`.
    pub fn on_cluster(self, cluster: impl Into<String>) -> Self {
        Self { cluster: Some(cluster.into()), ..self }
    }

    /// Adds a column after the others.
    pub fn add_column(self, column: impl Into<Column>) -> Self {
        self.with(Change::Declare("ADD", column.into(), None))
    }

    /// Adds a column at a place among the others.
    pub fn add_column_at(self, column: impl Into<Column>, position: Position) -> Self {
        self.with(Change::Declare("ADD", column.into(), Some(position)))
    }

    /// Declares a column anew. Its values are converted to the type.
    pub fn modify_column(self, column: impl Into<Column>) -> Self {
        self.with(Change::Declare("MODIFY", column.into(), None))
    }

    /// Declares a column anew, and moves it.
    pub fn modify_column_at(self, column: impl Into<Column>, position: Position) -> Self {
        self.with(Change::Declare("MODIFY", column.into(), Some(position)))
    }

    /// Removes a column with its values.
    pub fn drop_column(self, name: impl Into<String>) -> Self {
        self.with(Change::Drop(name.into()))
    }

    /// Gives a column another name.
    pub fn rename_column(self, from: impl Into<String>, to: impl Into<String>) -> Self {
        self.with(Change::Rename(from.into(), to.into()))
    }

    fn with(mut self, change: Change) -> Self {
        self.changes.push(change);
        self
    }

    pub(super) fn print(&self, text: &mut Text<'_>) {
        if self.changes.is_empty() {
            text.refuse(Code::EmptyQuery, "There is nothing to alter. Add a change.");
        }
        text.existing(&self.table);
        text.put("ALTER TABLE ");
        text.table(&self.table);
        text.cluster(&self.cluster);
        text.put("\n  ");
        text.each(&self.changes, ",\n  ", |text, change| change.print(text));
    }
}

impl Change {
    fn print(&self, text: &mut Text<'_>) {
        match self {
            Change::Declare(verb, column, position) => {
                text.put(format_args!("{verb} COLUMN "));
                column.print(text);
                match position {
                    None => {}
                    Some(Position::First) => text.put(" FIRST"),
                    Some(Position::After(name)) => {
                        text.put(" AFTER ");
                        text.name(name);
                    }
                }
            }
            Change::Drop(name) => {
                text.put("DROP COLUMN ");
                text.name(name);
            }
            Change::Rename(from, to) => {
                text.put("RENAME COLUMN ");
                text.name(from);
                text.put(" TO ");
                text.name(to);
            }
        }
    }
}
