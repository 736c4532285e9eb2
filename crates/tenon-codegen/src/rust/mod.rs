//! A Rust file that needs only the `clickhouse` and `serde` crates.

mod support;
mod types;

use heck::ToShoutySnakeCase;
use tenon_core::DataType;

use self::support::SUPPORT;
use self::types::Types;
use crate::names::{self, Names};
use crate::record::{HEADER, Record, Writer};
use crate::{QueryShape, Unrepresentable};

const DERIVES: &str = "Debug, Clone, PartialEq";

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return static struct trait true try type typeof unsafe unsized use virtual where while yield";

#[derive(Default)]
pub(crate) struct File {
    code: String,
    types: Types,
    constants: Names,
}

impl Writer for File {
    fn type_of(
        &mut self,
        stem: &str,
        field: &str,
        data_type: &DataType,
    ) -> Result<String, Unrepresentable> {
        self.types.name(&format!("{stem}{}", names::pascal_case(field, "Column")), data_type)
    }

    fn row(&mut self, row: &Record<'_>) {
        self.record(
            row,
            &format!("{DERIVES}, clickhouse::Row, serde::Serialize, serde::Deserialize"),
        );
    }

    fn query(&mut self, stem: &str, query: &QueryShape<'_>, inputs: &Record<'_>) {
        let is_all_optional = inputs.fields.iter().all(|field| field.may_be_left_out);
        let default = if is_all_optional { ", Default" } else { "" };
        self.record(inputs, &format!("{DERIVES}{default}, serde::Serialize, serde::Deserialize"));

        let prefix = self.constants.claim(stem.to_shouty_snake_case(), "_");
        self.code += "\n/// Pass it to `Client::query_raw`, which leaves `?` as it is.\n";
        self.code += &format!("pub const {prefix}_SQL: &str = {};\n", text_literal(query.sql));
        let values: String = query
            .parameters
            .iter()
            .filter_map(|parameter| {
                let text = parameter.value.as_ref()?.to_parameter(&parameter.data_type).ok()?;
                Some(format!("    ({:?}, {text:?}),\n", format!("param_{}", parameter.name)))
            })
            .collect();
        if !values.is_empty() {
            self.code += "\n/// The defaults, and the values that the query itself holds, for `with_setting`.\n";
            self.code += &format!("pub const {prefix}_VALUES: &[(&str, &str)] = &[\n{values}];\n");
        }
    }

    fn finish(self: Box<Self>) -> String {
        let support = SUPPORT.iter().filter(|(name, _)| self.types.uses(name));
        let support: String = support.map(|(_, code)| format!("\n{code}")).collect();
        format!("{HEADER}{}{}{support}", self.code, self.types.definitions)
    }
}

impl File {
    fn record(&mut self, record: &Record<'_>, derives: &str) {
        self.code += "\n";
        self.doc("", &record.doc);
        self.code += &format!("#[derive({derives})]\npub struct {} {{", record.name);
        self.code += if record.fields.is_empty() { "" } else { "\n" };
        for (field, identifier) in record.fields.iter().zip(identifiers(record)) {
            self.doc("    ", &field.doc);
            if identifier.trim_start_matches("r#") != field.name {
                self.code += &format!("    #[serde(rename = {:?})]\n", field.name);
            }
            let type_name = &field.type_name;
            self.code += &if field.may_be_left_out {
                format!("    pub {identifier}: Option<{type_name}>,\n")
            } else {
                format!("    pub {identifier}: {type_name},\n")
            };
        }
        self.code += "}\n";
        self.code += &std::mem::take(&mut self.types.definitions);
    }

    fn doc(&mut self, indent: &str, lines: &[String]) {
        for line in lines {
            // rustdoc would compile and run a fenced block.
            let line = line.replace("```", "\\`\\`\\`").replace("~~~", "\\~\\~\\~");
            self.code += format!("{indent}/// {line}").trim_end();
            self.code += "\n";
        }
    }
}

/// A column whose name is already a Rust name keeps it, so `ship to` gives way to `ship_to`.
fn identifiers(record: &Record<'_>) -> Vec<String> {
    let wanted: Vec<_> = record.fields.iter().map(|field| identifier(field.name)).collect();
    let is_exact =
        |index: &usize| wanted[*index].trim_start_matches("r#") == record.fields[*index].name;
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
