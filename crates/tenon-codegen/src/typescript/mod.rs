//! A TypeScript file.

mod types;

use heck::ToLowerCamelCase;
use tenon_core::{DataType, Value};

use self::types::{key, string, type_of};
use crate::names::Names;
use crate::record::{HEADER, Record, Writer};
use crate::{QueryShape, Unrepresentable};

#[derive(Default)]
pub(crate) struct File {
    code: String,
    constants: Names,
}

impl Writer for File {
    fn type_of(
        &mut self,
        _: &str,
        _: &str,
        data_type: &DataType,
    ) -> Result<String, Unrepresentable> {
        type_of(data_type)
    }

    fn row(&mut self, row: &Record<'_>) {
        let name = &row.name;
        self.code += "\n";
        self.doc("", &row.doc);
        if row.fields.is_empty() {
            self.code += &format!("export type {name} = Record<string, never>;\n");
            return;
        }
        self.code += &format!("export interface {name} {{\n");
        for field in &row.fields {
            let mark = if field.may_be_left_out { "?" } else { "" };
            self.doc("  ", &field.doc);
            self.code += &format!("  {}{mark}: {};\n", key(field.name), field.type_name);
        }
        self.code += "}\n";
    }

    fn query(&mut self, stem: &str, query: &QueryShape<'_>, inputs: &Record<'_>) {
        self.row(inputs);
        let prefix = self.constants.claim(stem.to_lower_camel_case(), "");
        self.code += &format!("\nexport const {prefix}Sql = `{}`;\n", template(query.sql));
        let values: String = query
            .parameters
            .iter()
            .filter_map(|parameter| {
                let value = literal(parameter.value.as_ref()?, &parameter.data_type);
                Some(format!("  {}: {value},\n", own_key(&parameter.name)))
            })
            .collect();
        if !values.is_empty() {
            self.code += "\n/** The defaults, and the values that the query itself holds. */\n";
            self.code += &format!("export const {prefix}Values = {{\n{values}}} as const;\n");
        }
    }

    fn finish(self: Box<Self>) -> String {
        // A file without exports is not a module.
        format!("{HEADER}{}", if self.code.is_empty() { "\nexport {};\n" } else { &self.code })
    }
}

impl File {
    fn doc(&mut self, indent: &str, lines: &[String]) {
        // A line that starts with `@ts-` would give orders to the compiler.
        let safe = |line: &String| line.replace("*/", "*\\/").replace("@ts-", "\\@ts-");
        match lines {
            [] => {}
            [line] => self.code += &format!("{indent}/** {} */\n", safe(line)),
            _ => {
                self.code += &format!("{indent}/**\n");
                for line in lines {
                    self.code += format!("{indent} * {}", safe(line)).trim_end();
                    self.code += "\n";
                }
                self.code += &format!("{indent} */\n");
            }
        }
    }
}

/// The inside of a template literal that holds exactly `text`.
fn template(text: &str) -> String {
    text.replace('\\', "\\\\").replace('`', "\\`").replace("${", "\\${").replace('\r', "\\r")
}

/// A value as its type is written in JSON: a wide number as text, any other as a number.
fn literal(value: &Value, data_type: &DataType) -> String {
    let is_double = || type_of(data_type.inner()).is_ok_and(|name| name.starts_with("number"));
    match (value, data_type.inner()) {
        (Value::Number(text) | Value::String(text), _) if is_double() => {
            match text.parse::<f64>() {
                Ok(number) if number.is_finite() => number.to_string(),
                _ => string(text),
            }
        }
        (Value::Number(text) | Value::String(text), _) => string(text),
        (Value::Array(items), outer) => {
            let item_type = |index: usize| match outer {
                DataType::Array(item) => item.as_ref(),
                DataType::Tuple(fields) if index < fields.len() => &fields[index].data_type,
                other => other,
            };
            let items =
                items.iter().enumerate().map(|(index, item)| literal(item, item_type(index)));
            format!("[{}]", items.collect::<Vec<_>>().join(", "))
        }
        (Value::Object(entries), outer) => {
            let entry = |(name, value): &(String, Value)| {
                let entry_type = match outer {
                    DataType::Map(_, value_type) => value_type,
                    DataType::Tuple(fields) => fields
                        .iter()
                        .find(|field| field.name.as_ref() == Some(name))
                        .map_or(outer, |field| &field.data_type),
                    _ => return format!("{}: {}", own_key(name), value.to_json()),
                };
                format!("{}: {}", own_key(name), literal(value, entry_type))
            };
            format!("{{ {} }}", entries.iter().map(entry).collect::<Vec<_>>().join(", "))
        }
        (other, _) => other.to_json(),
    }
}

/// In an object literal, a plain `__proto__` would set the prototype.
fn own_key(name: &str) -> String {
    if name == "__proto__" { format!("[{}]", string(name)) } else { key(name) }
}
