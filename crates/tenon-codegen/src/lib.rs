//! TypeScript and Rust for tables and described queries: types, SQL and functions. No I/O.
//!
//! TypeScript types describe Tenon's JSON. Rust types are what the `clickhouse` crate decodes.
//!
//! ```
//! use tenon_codegen::{Language, column_types};
//! use tenon_core::ResultColumn;
//!
//! let columns = [ResultColumn::new("n", "Nullable(UInt64)".parse()?)];
//! assert_eq!(column_types(Language::TypeScript, "report", &columns), [Ok("string | null".into())]);
//! assert_eq!(column_types(Language::Rust, "report", &columns), [Ok("Option<u64>".into())]);
//! # Ok::<(), tenon_core::types::TypeError>(())
//! ```

#![warn(missing_docs)]

// For `tenon-project` and `tenon-serve`.
#[doc(hidden)]
pub mod api;
mod input;
mod names;
mod record;
mod rust;
mod typescript;

use std::collections::{BTreeMap, HashMap};
use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use tenon_core::catalog::Table;
use tenon_core::{Compiled, DataType, Diagnostics, ResultColumn, Template};

use crate::names::Names;
use crate::record::{Role, Typing, Writer};

/// A language that code can be generated in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// For `@clickhouse/client` and `@clickhouse/client-web`.
    TypeScript,
    /// For the `clickhouse` crate.
    Rust,
}

/// What to write beyond the usual.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// Adds a Zod schema for each TypeScript interface.
    pub zod: bool,
    /// Adds React hooks to a client.
    #[doc(hidden)]
    pub react: bool,
    /// Types that take the place of the generated ones, by `table.column` or `query.column`.
    pub overrides: HashMap<String, CustomType>,
}

/// A type of the user's own. It is written into the code as it is.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct CustomType {
    /// Such as `Profile`, `Profile | null` or `Option<Profile>`.
    #[serde(rename = "type")]
    pub name: String,
    /// The module to import from, such as `./profile` or `crate::profile`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub from: Option<String>,
    /// The name to import. When left out, the first name in `type` that is not the language's own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub import: Option<String>,
}

/// A compiled query, with the columns that the server described.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct QueryShape<'a> {
    /// What its types and functions are named after.
    pub name: &'a str,
    /// The comment of its functions.
    pub summary: Option<&'a str>,
    compiled: &'a Compiled,
    template: Template,
    columns: &'a [ResultColumn],
}

/// One source file, and what is not in it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Generated {
    /// The file's text.
    pub code: String,
    /// How many tables have a row type.
    pub tables: usize,
    /// How many queries have code.
    pub queries: usize,
    /// What has no code, and why.
    pub skipped: Vec<Skipped>,
}

/// A query, a table or a table's column that was left out rather than given a false type.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Skipped {
    /// Such as ``query `report` ``.
    pub what: String,
    /// Why, and what to do instead.
    pub reason: String,
}

/// A type that a language cannot hold truthfully.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unrepresentable {
    /// The language that lacks the type.
    pub language: Language,
    /// The part of the column's type that is at fault.
    pub data_type: DataType,
    /// What to select instead.
    pub advice: &'static str,
}

/// The type of each column, as it stands in the code generated for the query `name`.
pub fn column_types(
    language: Language,
    name: &str,
    columns: &[ResultColumn],
) -> Vec<Result<String, Unrepresentable>> {
    let stem = names::pascal_case(name, "Query");
    let mut writer = language.writer(&Options::default());
    let type_of = |ResultColumn { name, data_type, .. }: &ResultColumn| {
        writer.type_of(&stem, name, data_type, Role::Column)
    };
    columns.iter().map(type_of).collect()
}

/// Row types for tables, and for each query its types, its SQL and functions that run it.
///
/// The same input gives the same text, in whatever order it comes.
pub fn generate(
    language: Language,
    tables: &[&Table],
    queries: &[QueryShape<'_>],
    options: &Options,
) -> Generated {
    write(language.writer(options), tables, queries, options)
}

/// TypeScript that calls a server's queries with `fetch`. Each has its namesake in `operations`.
#[doc(hidden)]
pub fn generate_client(
    queries: &[QueryShape<'_>],
    operations: &[&api::Operation],
    options: &Options,
) -> Generated {
    let file = typescript::ClientFile::new(operations, options.zod, options.react);
    write(Box::new(file), &[], queries, options)
}

fn write(
    writer: Box<dyn Writer>,
    tables: &[&Table],
    queries: &[QueryShape<'_>],
    options: &Options,
) -> Generated {
    let mut typing = Typing { writer, options, imports: BTreeMap::new() };
    let mut generated = Generated::default();
    let mut stems = Names::default();

    let mut tables = tables.to_vec();
    tables.sort_by_key(|table| &table.name);
    for table in tables {
        let stem = stems.claim(names::pascal_case(&table.name, "Table"), "");
        let (row, insert) = typing.table(&stem, table, &mut generated.skipped);
        if !row.fields.is_empty() {
            typing.writer.table(&stem, table, &row, insert.as_ref());
            generated.tables += 1;
        }
    }

    let mut queries = Vec::from_iter(queries);
    queries.sort_by_key(|query| query.name);
    for shape in queries {
        let stem = names::pascal_case(shape.name, "Query");
        let stem = stems.claim(if stems.has(&stem) { stem + "Query" } else { stem }, "");
        match typing.query(&stem, shape).and_then(|query| typing.writer.query(&stem, &query)) {
            Ok(()) => generated.queries += 1,
            Err(reason) => generated.skipped.push(Skipped::query(shape.name, reason)),
        }
    }
    Generated { code: typing.writer.finish(&typing.imports), ..generated }
}

impl CustomType {
    /// The type `name`, imported from a module if one is given.
    pub fn new(name: impl Into<String>, from: Option<String>) -> Self {
        Self { name: name.into(), from, import: None }
    }

    fn imported_name(&self) -> &str {
        const BUILT_IN: [&str; 7] =
            ["Array", "Box", "Option", "Partial", "Record", "String", "Vec"];
        let mut words = self.name.split(|c: char| !c.is_alphanumeric() && c != '_');
        let first =
            words.find(|word| word.starts_with(char::is_uppercase) && !BUILT_IN.contains(word));
        self.import.as_deref().or(first).unwrap_or(&self.name)
    }
}

impl Language {
    fn writer(self, options: &Options) -> Box<dyn Writer> {
        match self {
            Language::TypeScript => Box::new(typescript::File::new(options.zod)),
            Language::Rust => Box::new(rust::File::default()),
        }
    }

    fn refuse<T>(self, data_type: &DataType) -> Result<T, Unrepresentable> {
        let advice = match data_type {
            DataType::AggregateFunction(_) => "Select its value with the function's -Merge form.",
            DataType::Tuple(_) | DataType::Nested(_) => "Select its elements one by one.",
            _ => "Convert it in the query, as with toString.",
        };
        Err(Unrepresentable { language: self, data_type: data_type.clone(), advice })
    }
}

impl<'a> QueryShape<'a> {
    /// Fails if the query has errors.
    pub fn new(
        name: &'a str,
        compiled: &'a Compiled,
        columns: &'a [ResultColumn],
    ) -> Result<Self, Diagnostics> {
        Ok(Self { name, summary: None, compiled, template: compiled.template()?, columns })
    }
}

impl Skipped {
    #[doc(hidden)]
    pub fn query(name: &str, reason: String) -> Self {
        Self { what: format!("query `{name}`"), reason }
    }
}

impl fmt::Display for Skipped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Left out {}: {}", self.what, self.reason)
    }
}

impl fmt::Display for Unrepresentable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { language, data_type, advice } = self;
        match language {
            Language::TypeScript => write!(f, "{data_type} has no TypeScript type. {advice}"),
            Language::Rust => write!(f, "The clickhouse crate cannot decode {data_type}. {advice}"),
        }
    }
}

impl std::error::Error for Unrepresentable {}
