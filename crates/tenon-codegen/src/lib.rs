//! TypeScript and Rust types for tables and described queries. No I/O.
//!
//! TypeScript types describe Tenon's JSON. Rust types are what the `clickhouse` crate decodes.
//!
//! ```
//! use tenon_codegen::{Language, column_types};
//! use tenon_core::ResultColumn;
//!
//! let columns = [ResultColumn { name: "n".into(), data_type: "Nullable(UInt64)".parse()? }];
//! assert_eq!(column_types(Language::TypeScript, "report", &columns), [Ok("string | null".into())]);
//! assert_eq!(column_types(Language::Rust, "report", &columns), [Ok("Option<u64>".into())]);
//! # Ok::<(), tenon_core::types::TypeError>(())
//! ```

mod names;
mod record;
mod rust;
mod typescript;

use std::fmt;

use tenon_core::catalog::Table;
use tenon_core::{DataType, Parameter, ResultColumn};

use crate::names::Names;
use crate::record::{Record, Writer};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    TypeScript,
    Rust,
}

/// A compiled query, with the columns that the server described.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct QueryShape<'a> {
    pub name: &'a str,
    pub summary: Option<&'a str>,
    pub sql: &'a str,
    pub parameters: &'a [Parameter],
    pub columns: &'a [ResultColumn],
}

/// One source file, and what is not in it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Generated {
    pub code: String,
    /// How many tables have a row type.
    pub tables: usize,
    /// How many queries have code.
    pub queries: usize,
    pub skipped: Vec<Skipped>,
}

/// A query, a table or a table's column that was left out rather than given a false type.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Skipped {
    /// Such as ``query `report` ``.
    pub what: String,
    pub reason: String,
}

/// A type that a language cannot hold truthfully.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unrepresentable {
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
    let (mut writer, stem) = (language.writer(), names::pascal_case(name, "Query"));
    columns.iter().map(|column| writer.type_of(&stem, &column.name, &column.data_type)).collect()
}

/// Row types for tables, and for each query its row and parameter types and its SQL.
///
/// The same input gives the same text, in whatever order it comes.
pub fn generate(language: Language, tables: &[&Table], queries: &[QueryShape<'_>]) -> Generated {
    let mut writer = language.writer();
    let mut generated = Generated::default();
    let mut stems = Names::default();

    let mut tables = tables.to_vec();
    tables.sort_by_key(|table| &table.name);
    for table in tables {
        let stem = stems.claim(names::pascal_case(&table.name, "Table"), "");
        let (row, skipped) = Record::of_table(writer.as_mut(), &stem, table);
        generated.skipped.extend(skipped);
        if !row.fields.is_empty() {
            writer.row(&row);
            generated.tables += 1;
        }
    }

    let mut queries = queries.to_vec();
    queries.sort_by_key(|query| query.name);
    for query in &queries {
        let stem = names::pascal_case(query.name, "Query");
        let stem = stems.claim(if stems.has(&stem) { stem + "Query" } else { stem }, "");
        match Record::of_query(writer.as_mut(), &stem, query) {
            Ok((row, inputs)) => {
                writer.row(&row);
                writer.query(&stem, query, &inputs);
                generated.queries += 1;
            }
            Err(reason) => {
                generated.skipped.push(Skipped { what: format!("query `{}`", query.name), reason });
            }
        }
    }
    Generated { code: writer.finish(), ..generated }
}

impl Language {
    fn writer(self) -> Box<dyn Writer> {
        match self {
            Language::TypeScript => Box::new(typescript::File::default()),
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
    pub fn new(name: &'a str, sql: &'a str, columns: &'a [ResultColumn]) -> Self {
        Self { name, summary: None, sql, parameters: &[], columns }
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
