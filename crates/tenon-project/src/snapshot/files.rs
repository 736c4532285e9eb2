//! The format of `schema/`. It holds nothing that changes with the data, such as row counts.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tenon_clickhouse::Introspection;
use tenon_core::catalog::{Column, ColumnKind, Function, Table, TableKind};
use tenon_core::json::{self, Version};
use tenon_core::{Catalog, DataType, ResultColumn, Statement};

use super::{Record, Snapshot};
use crate::atomic::write_atomically;
use crate::compile::Knowledge;
use crate::config::is_default;
use crate::error::{BrokenFile, Error, Result};
use crate::project::Shelf;
use crate::records::{self, make_folder};

pub(super) const FOLDER: &str = "schema";
const TABLES: &str = "schema/tables.json";
const FUNCTIONS: &str = "schema/functions.json";
const RECORDS: Shelf = Shelf { folder: "schema/queries", suffix: ".json" };

const TABLE_KINDS: [(TableKind, &str); 4] = [
    (TableKind::View, "view"),
    (TableKind::ParameterizedView, "parameterized_view"),
    (TableKind::MaterializedView, "materialized_view"),
    (TableKind::Dictionary, "dictionary"),
];
const COLUMN_KINDS: [(ColumnKind, &str); 4] = [
    (ColumnKind::Default, "default"),
    (ColumnKind::Materialized, "materialized"),
    (ColumnKind::Alias, "alias"),
    (ColumnKind::Ephemeral, "ephemeral"),
];

#[derive(Serialize, Deserialize)]
struct TablesFile {
    version: Version,
    database: String,
    #[serde(default, skip_serializing_if = "is_default")]
    join_use_nulls: bool,
    tables: Vec<TableEntry>,
}

#[derive(Serialize, Deserialize)]
struct TableEntry {
    name: String,
    /// Left out for the connection's own.
    #[serde(default, skip_serializing_if = "is_default")]
    database: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    kind: String,
    engine: String,
    #[serde(default, skip_serializing_if = "is_default")]
    comment: String,
    #[serde(default, skip_serializing_if = "is_default")]
    sorting_key: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    sampling_key: Option<String>,
    columns: Vec<ColumnEntry>,
}

#[derive(PartialEq, Serialize, Deserialize)]
struct ColumnEntry {
    name: String,
    #[serde(rename = "type")]
    data_type: String,
    #[serde(default, skip_serializing_if = "is_default")]
    kind: String,
    #[serde(default, skip_serializing_if = "is_default")]
    comment: String,
}

#[derive(Serialize, Deserialize)]
struct FunctionsFile {
    version: Version,
    aggregate: Vec<String>,
    ordinary: Vec<String>,
    case_insensitive: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    user_defined: Vec<String>,
}

#[derive(Serialize, Deserialize)]
struct QueryFile {
    version: Version,
    query: Exchange,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    parts: Vec<Exchange>,
}

/// A statement, and the columns or the refusal that the server gave for it.
#[derive(Serialize, Deserialize)]
struct Exchange {
    /// Line by line, so that a diff shows the line that changed.
    sql: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    params: IndexMap<String, String>,
    #[serde(default, skip_serializing_if = "is_default")]
    columns: Vec<ColumnEntry>,
    #[serde(default, skip_serializing_if = "is_default")]
    refusal: Option<String>,
}

/// `None` if the project has no snapshot.
pub(super) fn read(root: &Path) -> Result<Option<Snapshot>> {
    if !root.join(TABLES).exists() {
        return Ok(None);
    }
    let TablesFile { database, join_use_nulls, tables, .. } = parse(root, Path::new(TABLES))?;
    let tables: Vec<_> = tables.into_iter().map(|table| table.into_table(&database)).collect();
    let mut introspection = Introspection::default();
    introspection.databases = tables.iter().map(|table| table.database.clone()).collect();
    introspection.databases.dedup();
    let functions = parse::<FunctionsFile>(root, Path::new(FUNCTIONS))?.into_functions();
    introspection.catalog = Catalog::new(database, tables, functions);

    let known = Knowledge::new(Arc::new(introspection), join_use_nulls);
    let mut snapshot = Snapshot { known, ..Snapshot::default() };
    for name in record_names(root)? {
        let QueryFile { query, parts, .. } = parse(root, &RECORDS.path(&name))?;
        let (statement, answer) = query.into_answer();
        let parts: Vec<_> = parts.into_iter().map(Exchange::into_answer).collect();
        snapshot
            .known
            .answers
            .extend(parts.iter().cloned().chain([(statement.clone(), answer.clone())]));
        let columns = answer.unwrap_or_default();
        snapshot.queries.insert(name, Record { statement, columns, parts });
    }
    Ok(Some(snapshot))
}

pub(super) fn write(root: &Path, snapshot: &Snapshot) -> Result<()> {
    let names = record_names(root)?;
    for path in names.iter().map(|name| RECORDS.path(name)).chain([TABLES.into(), FUNCTIONS.into()])
    {
        records::refuse_newer(root, &path)?;
    }
    make_folder(&root.join(RECORDS.folder))?;
    // First, since on many disks the file of `Sales` is also that of a query renamed to `sales`.
    for name in names.iter().filter(|name| !snapshot.queries.contains_key(*name)) {
        let path = RECORDS.path(name);
        fs::remove_file(root.join(&path)).map_err(|error| Error::io("delete", &path, &error))?;
    }
    let version = Version::default();
    for (name, Record { statement, columns, parts }) in &snapshot.queries {
        let query = Exchange::new(statement, Ok(columns));
        let parts = parts.iter().map(|(part, answer)| Exchange::new(part, answer.as_ref()));
        save(
            &root.join(RECORDS.path(name)),
            &QueryFile { version, query, parts: parts.collect() },
        )?;
    }
    let catalog = snapshot.catalog();
    save(&root.join(FUNCTIONS), &FunctionsFile::new(catalog.functions()))?;
    // Last, because it is what makes the folder a snapshot.
    let database = catalog.database().to_owned();
    let tables = catalog.tables().map(|table| TableEntry::new(table, &database)).collect();
    let join_use_nulls = snapshot.known.join_use_nulls;
    save(&root.join(TABLES), &TablesFile { version, database, join_use_nulls, tables })
}

fn record_names(root: &Path) -> Result<Vec<String>> {
    RECORDS.names(root).map_err(|error| Error::io("list", Path::new(RECORDS.folder), &error))
}

fn parse<T: DeserializeOwned>(root: &Path, path: &Path) -> Result<T> {
    const ADVICE: &str = "Run `tenon pull` to write it anew.";
    records::read(root, path, ADVICE)?
        .ok_or_else(|| BrokenFile::whole(path, format!("It is missing. {ADVICE}")).into())
}

/// A file that would not change is not touched, so that watchers and build tools stay quiet.
fn save(path: &Path, content: &impl Serialize) -> Result<()> {
    let text = json::to_string(content);
    match fs::read_to_string(path) {
        Ok(old) if old.lines().eq(text.lines()) => Ok(()),
        _ => write_atomically(path, text.as_bytes()),
    }
}

fn word_for<K: PartialEq>(kinds: &[(K, &str)], kind: K) -> String {
    kinds.iter().find(|(known, _)| *known == kind).map_or("", |(_, word)| word).to_owned()
}

fn kind_for<K: Copy + Default>(kinds: &[(K, &str)], word: &str) -> K {
    kinds.iter().find(|(_, known)| *known == word).map(|(kind, _)| *kind).unwrap_or_default()
}

impl TableEntry {
    fn new(table: &Table, own_database: &str) -> Self {
        let column = |column: &Column| ColumnEntry {
            kind: word_for(&COLUMN_KINDS, column.kind),
            comment: column.comment.clone(),
            ..ColumnEntry::new(&column.name, &column.data_type)
        };
        Self {
            name: table.name.clone(),
            database: Some(table.database.clone()).filter(|database| database != own_database),
            kind: word_for(&TABLE_KINDS, table.kind),
            engine: table.engine.clone(),
            comment: table.comment.clone(),
            sorting_key: table.sorting_key.clone(),
            sampling_key: table.sampling_key.clone(),
            columns: table.columns.iter().map(column).collect(),
        }
    }

    fn into_table(self, own_database: &str) -> Table {
        let column = |entry: ColumnEntry| {
            let mut column = Column::new(entry.name, DataType::from_server(&entry.data_type));
            (column.kind, column.comment) = (kind_for(&COLUMN_KINDS, &entry.kind), entry.comment);
            column
        };
        let database = self.database.as_deref().unwrap_or(own_database);
        let columns = self.columns.into_iter().map(column).collect();
        let mut table = Table::new(database, self.name, columns);
        table.kind = kind_for(&TABLE_KINDS, &self.kind);
        (table.engine, table.comment) = (self.engine, self.comment);
        (table.sorting_key, table.sampling_key) = (self.sorting_key, self.sampling_key);
        table
    }
}

impl ColumnEntry {
    fn new(name: &str, data_type: &DataType) -> Self {
        let (name, data_type) = (name.to_owned(), data_type.to_string());
        Self { name, data_type, kind: String::new(), comment: String::new() }
    }
}

impl FunctionsFile {
    fn new(functions: &[Function]) -> Self {
        let names = |test: fn(&Function) -> bool| {
            functions.iter().filter(|function| test(function)).map(|f| f.name.clone()).collect()
        };
        Self {
            version: Version::default(),
            aggregate: names(|function| function.is_aggregate),
            ordinary: names(|function| !function.is_aggregate),
            case_insensitive: names(|function| function.case_insensitive),
            user_defined: names(|function| function.may_read_tables),
        }
    }

    fn into_functions(self) -> Vec<Function> {
        let aggregate = self.aggregate.iter().map(|name| (name, true));
        let all = aggregate.chain(self.ordinary.iter().map(|name| (name, false)));
        let function = |(name, is_aggregate): (&String, bool)| {
            let mut function = Function::new(name);
            function.is_aggregate = is_aggregate;
            function.case_insensitive = self.case_insensitive.contains(name);
            function.may_read_tables = self.user_defined.contains(name);
            function
        };
        all.map(function).collect()
    }
}

impl Exchange {
    fn new(statement: &Statement, answer: Result<&Vec<ResultColumn>, &String>) -> Self {
        let columns = answer.into_iter().flatten();
        Self {
            sql: statement.sql.split('\n').map(str::to_owned).collect(),
            params: statement.params.iter().cloned().collect(),
            columns: columns
                .map(|column| ColumnEntry::new(&column.name, &column.data_type))
                .collect(),
            refusal: answer.err().cloned(),
        }
    }

    fn into_answer(self) -> (Statement, Result<Vec<ResultColumn>, String>) {
        let column = |ColumnEntry { name, data_type, .. }| {
            ResultColumn::new(name, DataType::from_server(&data_type))
        };
        let statement =
            Statement::new(self.sql.join("\n")).with_params(self.params.into_iter().collect());
        (statement, self.refusal.map_or(Ok(self.columns.into_iter().map(column).collect()), Err))
    }
}
