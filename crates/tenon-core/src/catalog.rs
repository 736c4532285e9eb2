//! What a server holds: tables, their columns, and functions.

use std::sync::Arc;

use foldhash::HashMap;

use crate::types::DataType;

/// The tables and functions that names in a query are checked against.
#[derive(Debug, Clone, Default)]
pub struct Catalog {
    database: String,
    tables: Vec<Arc<Table>>,
    tables_by_name: HashMap<String, Vec<usize>>,
    functions: Vec<Function>,
    functions_by_name: HashMap<String, usize>,
}

/// A table, view or dictionary.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Table {
    /// The database that holds it.
    pub database: String,
    /// Its name, without the database and without quotes.
    pub name: String,
    /// Whether it is a table, a view or a dictionary.
    pub kind: TableKind,
    /// The engine's name without its arguments, such as `ReplacingMergeTree`.
    pub engine: String,
    /// Its `COMMENT`, or nothing.
    pub comment: String,
    /// The expressions of the sorting key, or the key columns of a dictionary.
    pub sorting_key: Vec<String>,
    /// The expression of `SAMPLE BY`. Only a table that has one can be sampled.
    pub sampling_key: Option<String>,
    /// How many rows it holds, where the engine knows without reading them.
    pub rows: Option<u64>,
    /// In the order of their declaration. Empty if they could not be read.
    pub columns: Vec<Column>,
}

/// What kind of thing a [`Table`] is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableKind {
    /// Holds rows, or passes reads on as `Distributed` does.
    #[default]
    Table,
    /// Runs its query each time that it is read.
    View,
    /// A view that is called like a function. Its columns depend on the arguments.
    ParameterizedView,
    /// Stores its query's result.
    MaterializedView,
    /// Attributes by a key. It can also be read as a table.
    Dictionary,
}

/// A column of a [`Table`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Column {
    /// Its name, without quotes. A field of a flattened `Nested` is `parent.field`.
    pub name: String,
    /// Its type as stored, before any outer join.
    pub data_type: DataType,
    /// Whether it is inserted or computed.
    pub kind: ColumnKind,
    /// Its `COMMENT`, or nothing.
    pub comment: String,
}

/// Where a column's values come from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColumnKind {
    /// Inserted.
    #[default]
    Ordinary,
    /// Inserted, or else computed by its `DEFAULT`.
    Default,
    /// Computed when a row is inserted. `*` leaves it out.
    Materialized,
    /// Computed when it is read. `*` leaves it out.
    Alias,
    /// Only written; it cannot be selected.
    Ephemeral,
}

/// A function that expressions may call.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Function {
    /// As the server lists it.
    pub name: String,
    /// Whether it makes one value of many rows.
    pub is_aggregate: bool,
    /// Whether it may be called in any case, as `SUM` may.
    pub case_insensitive: bool,
    /// Whether a user has defined it in SQL, where it may hold a subquery.
    pub may_read_tables: bool,
    /// How it is called, from the server's documentation.
    pub syntax: String,
    /// What it does, from the server's documentation.
    pub description: String,
}

impl Catalog {
    /// `database` is the one that unqualified table names belong to.
    pub fn new(database: impl Into<String>, tables: Vec<Table>, functions: Vec<Function>) -> Self {
        let mut tables_by_name = HashMap::<String, Vec<usize>>::default();
        for (index, table) in tables.iter().enumerate() {
            tables_by_name.entry(table.name.clone()).or_default().push(index);
        }
        let mut functions_by_name = HashMap::default();
        for (index, function) in functions.iter().enumerate() {
            functions_by_name.insert(function.name.clone(), index);
            if function.case_insensitive {
                functions_by_name.entry(function.name.to_ascii_lowercase()).or_insert(index);
            }
        }
        let tables = tables.into_iter().map(Arc::new).collect();
        Self { database: database.into(), tables, tables_by_name, functions, functions_by_name }
    }

    /// The database that unqualified table names belong to.
    pub fn database(&self) -> &str {
        &self.database
    }

    /// The tables of every database.
    pub fn tables(&self) -> impl ExactSizeIterator<Item = &Table> {
        self.tables.iter().map(Arc::as_ref)
    }

    /// A table by its name. With no `database`, it is looked for in [`Catalog::database`].
    pub fn table(&self, database: Option<&str>, name: &str) -> Option<&Table> {
        self.shared_table(database, name).map(Arc::as_ref)
    }

    /// A table as a relationship names it: `table`, or `database.table`.
    pub fn table_named(&self, name: &str) -> Option<&Table> {
        let (database, name) = split_table_name(name, Some(self));
        self.table(database, name)
    }

    pub(crate) fn shared_table(&self, database: Option<&str>, name: &str) -> Option<&Arc<Table>> {
        let database = database.unwrap_or(&self.database);
        let namesakes = self.tables_by_name.get(name)?;
        namesakes.iter().map(|&index| &self.tables[index]).find(|table| table.database == database)
    }

    /// Every function. With none, function names are not checked.
    pub fn functions(&self) -> &[Function] {
        &self.functions
    }

    /// A function by its name, in any case where the server allows that.
    pub fn function(&self, name: &str) -> Option<&Function> {
        let find =
            |name: &str| self.functions_by_name.get(name).map(|&index| &self.functions[index]);
        find(name).or_else(|| {
            find(&name.to_ascii_lowercase()).filter(|function| function.case_insensitive)
        })
    }
}

/// Splits `database.table`, unless the dot is part of the name of a table in the default database.
#[doc(hidden)]
pub fn split_table_name<'n>(
    name: &'n str,
    catalog: Option<&Catalog>,
) -> (Option<&'n str>, &'n str) {
    match name.split_once('.') {
        Some((database, table))
            if catalog.is_none_or(|known| known.table(None, name).is_none()) =>
        {
            (Some(database), table)
        }
        _ => (None, name),
    }
}

impl Table {
    /// A plain table of which only the columns are known.
    pub fn new(database: impl Into<String>, name: impl Into<String>, columns: Vec<Column>) -> Self {
        Self { database: database.into(), name: name.into(), columns, ..Self::default() }
    }

    /// A column by its exact name.
    pub fn column(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.name == name)
    }

    #[doc(hidden)]
    pub fn is_distributed(&self) -> bool {
        self.engine == "Distributed"
    }

    /// Whether a row may have older versions that only `FINAL` hides.
    #[doc(hidden)]
    pub fn keeps_old_versions(&self) -> bool {
        self.engine.contains("Replacing") || self.engine.contains("Collapsing")
    }

    /// Whether the engine merges rows with the same key, which is what `FINAL` completes.
    #[doc(hidden)]
    pub fn merges_rows(&self) -> bool {
        ["Replacing", "Collapsing", "Summing", "Aggregating", "Coalescing", "Graphite"]
            .iter()
            .any(|family| self.engine.contains(family))
    }
}

impl Column {
    /// An ordinary column with no comment.
    pub fn new(name: impl Into<String>, data_type: DataType) -> Self {
        Self { name: name.into(), data_type, kind: ColumnKind::Ordinary, comment: String::new() }
    }
}

impl Function {
    /// A function that is not an aggregate.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }
}
