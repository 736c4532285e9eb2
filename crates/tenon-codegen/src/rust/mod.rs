//! A Rust file that needs only the `clickhouse` and `serde` crates.

mod labels;
mod query;
mod rules;
mod support;
mod types;
mod wire;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use heck::ToSnakeCase;
use tenon_core::DataType;
use tenon_core::catalog::{ColumnKind, Table};

use self::types::Types;
use crate::Unrepresentable;
use crate::names::{self, Names};
use crate::record::{HEADER, Query, Record, Role, Writer};

const DERIVES: &str = "Debug, Clone, PartialEq";
const ROW_DERIVES: &str = ", clickhouse::Row, serde::Serialize, serde::Deserialize";

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return static struct trait true try type typeof unsafe unsized use virtual where while yield";

#[derive(Default)]
pub(crate) struct File {
    code: String,
    types: Types,
    functions: Names,
}

impl Writer for File {
    fn type_of(
        &mut self,
        stem: &str,
        field: &str,
        data_type: &DataType,
        role: Role,
    ) -> Result<String, Unrepresentable> {
        match role {
            Role::Column => self.types.name(&hint(stem, field), data_type),
            Role::Parameter => self.types.parameter(&hint(stem, field), data_type),
        }
    }

    fn table(&mut self, _: &str, table: &Table, row: &Record<'_>, insert: Option<&Record<'_>>) {
        self.row(row);
        let (name, select) = (&table.name, text_literal(&wire::table_sql(&table.name, row)));
        _ = write!(
            self.code,
            "
impl {} {{
    pub const TABLE: &str = {name:?};
    /// Selects these fields in a form that the `clickhouse` crate decodes. Use `Client::query_raw`.
    pub const SELECT: &str = {select};
}}
",
            row.name
        );
        // A binary row cannot leave a column out, so a default alone makes no difference. And the
        // crate can write only what it can read unconverted.
        let is_plain = |kind| matches!(kind, ColumnKind::Ordinary | ColumnKind::Default);
        if let Some(insert) = insert
            && table.columns.iter().any(|column| !is_plain(column.kind))
            && insert.fields.iter().all(|field| wire::is_decodable(field.data_type))
        {
            self.row(insert);
        }
    }

    fn query(&mut self, stem: &str, query: &Query<'_>) -> Result<(), String> {
        let name = self.functions.claim(stem.to_snake_case(), "_");
        let code = query::code(query, stem, &name, &mut self.types)?;
        self.row(&query.row);
        self.code += &code;
        Ok(())
    }

    fn finish(self: Box<Self>, imports: &BTreeMap<&str, BTreeSet<&str>>) -> String {
        let mut file = HEADER.to_owned() + if imports.is_empty() { "" } else { "\n" };
        for (module, names) in imports {
            names.iter().for_each(|name| _ = writeln!(file, "use {module}::{name};"));
        }
        file + &self.code + &self.types.definitions + &support::code(|name| self.types.uses(name))
    }
}

impl File {
    fn row(&mut self, row: &Record<'_>) {
        let types = row.fields.iter().map(|field| field.type_name.clone()).collect();
        self.code += &structure(row, ROW_DERIVES, types);
        self.code += &std::mem::take(&mut self.types.definitions);
    }
}

/// What a type that a field needs is named after.
fn hint(stem: &str, field: &str) -> String {
    format!("{stem}{}", names::pascal_case(field, "Column"))
}

/// `derives` follows the usual ones, and `types` has an entry for each field.
fn structure(record: &Record<'_>, derives: &str, types: Vec<String>) -> String {
    let mut code = format!("\n{}#[derive({DERIVES}{derives})]\n", doc("", &record.doc));
    if types.iter().any(|name| name.matches(['<', '(']).count() > 2) {
        code += "#[allow(clippy::type_complexity)]\n";
    }
    _ = writeln!(code, "pub struct {} {{", record.name);
    let identifiers = identifiers(record.fields.iter().map(|field| field.name));
    for ((field, identifier), type_name) in record.fields.iter().zip(identifiers).zip(types) {
        code += &doc("    ", &field.doc);
        if identifier.trim_start_matches("r#") != field.name && record.role == Role::Column {
            _ = writeln!(code, "    #[serde(rename = {:?})]", field.name);
        }
        _ = writeln!(code, "    pub {identifier}: {type_name},");
    }
    code + "}\n"
}

fn doc(indent: &str, lines: &[String]) -> String {
    let commented = |line: &String| {
        // rustdoc would compile and run a fenced block.
        let line = line.replace("```", "\\`\\`\\`").replace("~~~", "\\~\\~\\~");
        // Clippy wants what follows the mark of a list or a quote to be indented.
        let escape = if line.starts_with(['-', '*', '+', '>']) { "\\" } else { "" };
        format!("{}\n", format!("{indent}/// {escape}{line}").trim_end())
    };
    lines.iter().map(commented).collect()
}

/// A column whose name is already a Rust name keeps it, so `ship to` gives way to `ship_to`.
fn identifiers<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let names: Vec<_> = names.collect();
    let wanted: Vec<_> = names.iter().map(|name| identifier(name)).collect();
    let is_exact = |index: &usize| wanted[*index].trim_start_matches("r#") == names[*index];
    let (exact, converted): (Vec<_>, Vec<_>) = (0..wanted.len()).partition(is_exact);
    let (mut taken, mut identifiers) = (Names::default(), wanted);
    for index in exact.into_iter().chain(converted) {
        let wanted = &identifiers[index];
        identifiers[index] =
            taken.claim(wanted.clone(), if wanted.ends_with('_') { "" } else { "_" });
    }
    identifiers
}

fn identifier(name: &str) -> String {
    let name = names::snake_case(name, "column");
    match name.as_str() {
        "crate" | "self" | "super" => name + "_",
        word if KEYWORDS.split(' ').any(|keyword| keyword == word) => format!("r#{name}"),
        _ => name,
    }
}

/// A string literal that keeps its line breaks.
fn text_literal(text: &str) -> String {
    let line = |line: &str| {
        let quoted = format!("{line:?}");
        quoted[1..quoted.len() - 1].to_owned()
    };
    format!("\"{}\"", text.split('\n').map(line).collect::<Vec<_>>().join("\n"))
}
