//! A TypeScript file that needs no package but a client, which its caller passes in.

mod client;
mod convert;
mod query;
mod support;
mod types;
mod zod;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use heck::ToLowerCamelCase;
use tenon_core::DataType;
use tenon_core::catalog::Table;

pub(crate) use self::client::ClientFile;
use self::convert::Calls;
use self::types::{key, own_key, string, type_of};
use crate::Unrepresentable;
use crate::names::Names;
use crate::record::{Field, HEADER, Query, Record, Role, Writer};

#[derive(Default)]
pub(crate) struct File {
    code: String,
    has_zod: bool,
    constants: Names,
    calls: Calls,
    /// The lines of the `DB` interface.
    tables: String,
}

impl File {
    pub(crate) fn new(has_zod: bool) -> Self {
        Self { has_zod, ..Self::default() }
    }

    /// The block of imports: the lines of `first`, then Zod and the user's own types.
    fn imports(&self, first: &str, custom: &BTreeMap<&str, BTreeSet<&str>>) -> String {
        let mut lines = first.to_owned();
        lines += if self.has_zod { "import { z } from \"zod\";\n" } else { "" };
        for (module, names) in custom {
            let names = Vec::from_iter(names.iter().copied()).join(", ");
            _ = writeln!(lines, "import type {{ {names} }} from {};", string(module));
        }
        if lines.is_empty() { lines } else { format!("\n{lines}") }
    }

    /// Writes an interface. `constant` names its Zod schema.
    fn record(&mut self, record: &Record<'_>, constant: &str) {
        _ = write!(self.code, "\n{}export interface {} {{\n", doc("", &record.doc), record.name);
        for field in &record.fields {
            let mark = if field.may_be_left_out { "?" } else { "" };
            let null = if field.may_be_unset { " | null" } else { "" };
            let (doc, key) = (doc("  ", &field.doc), key(field.name));
            let type_name = match (labels(field), field.type_name.as_str()) {
                (Some(labels), "string") => labels.join(" | "),
                (Some(labels), "string[]") => format!("({})[]", labels.join(" | ")),
                (_, plain) => plain.to_owned(),
            };
            _ = writeln!(self.code, "{doc}  {key}{mark}: {type_name}{null};");
        }
        self.code += "}\n";
        if !self.has_zod {
            return;
        }
        _ = writeln!(self.code, "\nexport const {constant}Schema = z.object({{");
        for field in &record.fields {
            let schema = match field.is_custom {
                true => format!("z.custom<{}>()", field.type_name),
                false => zod::schema_of(field.data_type, record.role),
            };
            let schema = match labels(field) {
                Some(labels) => {
                    schema.replace("z.string()", &format!("z.enum([{}])", labels.join(", ")))
                }
                None => schema,
            };
            let schema = if field.may_be_unset { zod::nullable(schema) } else { schema };
            let optional = if field.may_be_left_out { ".optional()" } else { "" };
            _ = writeln!(self.code, "  {}: {schema}{optional},", own_key(field.name));
        }
        self.code += "});\n";
    }
}

impl Writer for File {
    fn type_of(
        &mut self,
        _: &str,
        _: &str,
        data_type: &DataType,
        role: Role,
    ) -> Result<String, Unrepresentable> {
        type_of(data_type, role)
    }

    fn table(&mut self, stem: &str, table: &Table, row: &Record<'_>, insert: Option<&Record<'_>>) {
        let prefix = self.constants.claim(stem.to_lower_camel_case(), "");
        self.record(row, &format!("{prefix}Row"));
        if let Some(insert) = insert {
            self.record(insert, &format!("{prefix}Insert"));
        }
        _ = writeln!(self.tables, "  {}: {};", key(&table.name), row.name);
    }

    fn query(&mut self, stem: &str, query: &Query<'_>) -> Result<(), String> {
        let prefix = self.constants.claim(stem.to_lower_camel_case(), "");
        let mut calls = Calls::default();
        let functions = query::functions(query, &prefix, &mut calls)?;
        self.calls.0.extend(calls.0);
        self.record(&query.row, &format!("{prefix}Row"));
        if !query.params.fields.is_empty() {
            self.record(&query.params, &format!("{prefix}Params"));
        }
        self.code += &functions;
        Ok(())
    }

    fn finish(self: Box<Self>, imports: &BTreeMap<&str, BTreeSet<&str>>) -> String {
        // A file without exports is not a module.
        if self.code.is_empty() {
            return format!("{HEADER}\nexport {{}};\n");
        }
        let mut file = HEADER.to_owned() + &self.imports("", imports) + &self.code;
        if !self.tables.is_empty() {
            file += "\n/** The row of each table, view and dictionary, by its name. */\n";
            _ = write!(file, "export interface DB {{\n{}}}\n", self.tables);
        }
        file + &support::declarations(&self.calls.0)
    }
}

/// The texts that a parameter of text, or of a list of texts, allows.
fn labels(field: &Field<'_>) -> Option<Vec<String>> {
    let is_text = field.data_type.element().unwrap_or(field.data_type).is_text();
    let labels = field.choices.iter().map(|choice| string(&choice.to_text()));
    (is_text && !field.choices.is_empty()).then(|| labels.collect())
}

fn doc(indent: &str, lines: &[String]) -> String {
    // A line that starts with `@ts-` would give orders to the compiler.
    let safe = |line: &String| line.replace("*/", "*\\/").replace("@ts-", "\\@ts-");
    let starred = |line| format!("{}\n", format!("{indent} * {}", safe(line)).trim_end());
    match lines {
        [] => String::new(),
        [line] => format!("{indent}/** {} */\n", safe(line)),
        _ => format!("{indent}/**\n{}{indent} */\n", lines.iter().map(starred).collect::<String>()),
    }
}
