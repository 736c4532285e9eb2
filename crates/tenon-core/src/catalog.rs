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
    pub database: String,
    pub name: String,
    pub kind: TableKind,
    /// The engine's name without its arguments, such as `ReplacingMergeTree`.
    pub engine: String,
    pub comment: String,
    /// The expressions of the sorting key, or the key columns of a dictionary.
    pub sorting_key: Vec<String>,
    pub sampling_key: Option<String>,
    pub rows: Option<u64>,
    pub columns: Vec<Column>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableKind {
    #[default]
    Table,
    View,
    /// A view that is called like a function. Its columns depend on the arguments.
    ParameterizedView,
    MaterializedView,
    Dictionary,
}

#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Column {
    pub name: String,
    pub data_type: DataType,
    pub kind: ColumnKind,
    pub comment: String,
}

/// Where a column's values come from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColumnKind {
    #[default]
    Ordinary,
    Default,
    Materialized,
    Alias,
    /// Only written; it cannot be selected.
    Ephemeral,
}

#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Function {
    pub name: String,
    pub is_aggregate: bool,
    pub case_insensitive: bool,
    /// Whether a user has defined it in SQL, where it may hold a subquery.
    pub may_read_tables: bool,
    pub syntax: String,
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

    pub fn database(&self) -> &str {
        &self.database
    }

    pub fn tables(&self) -> impl ExactSizeIterator<Item = &Table> {
        self.tables.iter().map(Arc::as_ref)
    }

    pub fn table(&self, database: Option<&str>, name: &str) -> Option<&Table> {
        self.shared_table(database, name).map(Arc::as_ref)
    }

    /// A table as a relationship names it: `table`, or `database.table`.
    pub fn table_named(&self, name: &str) -> Option<&Table> {
        self.table(None, name).or_else(|| {
            name.split_once('.').and_then(|(database, name)| self.table(Some(database), name))
        })
    }

    pub(crate) fn shared_table(&self, database: Option<&str>, name: &str) -> Option<&Arc<Table>> {
        let database = database.unwrap_or(&self.database);
        let namesakes = self.tables_by_name.get(name)?;
        namesakes.iter().map(|&index| &self.tables[index]).find(|table| table.database == database)
    }

    pub fn functions(&self) -> &[Function] {
        &self.functions
    }

    pub fn function(&self, name: &str) -> Option<&Function> {
        let find =
            |name: &str| self.functions_by_name.get(name).map(|&index| &self.functions[index]);
        find(name).or_else(|| {
            find(&name.to_ascii_lowercase()).filter(|function| function.case_insensitive)
        })
    }
}

impl Table {
    pub fn new(database: impl Into<String>, name: impl Into<String>, columns: Vec<Column>) -> Self {
        Self { database: database.into(), name: name.into(), columns, ..Self::default() }
    }

    pub fn column(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.name == name)
    }

    pub fn is_distributed(&self) -> bool {
        self.engine == "Distributed"
    }

    /// Whether a row may have older versions that only `FINAL` hides.
    pub fn keeps_old_versions(&self) -> bool {
        self.engine.contains("Replacing") || self.engine.contains("Collapsing")
    }

    /// Whether the engine merges rows with the same key, which is what `FINAL` completes.
    pub fn merges_rows(&self) -> bool {
        ["Replacing", "Collapsing", "Summing", "Aggregating", "Coalescing", "Graphite"]
            .iter()
            .any(|family| self.engine.contains(family))
    }
}

impl Column {
    pub fn new(name: impl Into<String>, data_type: DataType) -> Self {
        Self { name: name.into(), data_type, kind: ColumnKind::Ordinary, comment: String::new() }
    }
}

impl Function {
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }
}
