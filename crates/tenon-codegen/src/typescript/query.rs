//! A query's SQL and the functions that run it.

use heck::ToUpperCamelCase;
use tenon_core::DataType;
use tenon_core::highlight::{TokenClass, highlight};
use tenon_core::quote;

use super::convert::Calls;
use super::types::{key, own_key, string, type_of};
use crate::input::{Input, plain_text};
use crate::record::{Query, Role};

/// `prefix` starts the names of the query's constants.
pub(super) fn functions(
    query: &Query<'_>,
    prefix: &str,
    calls: &mut Calls,
) -> Result<String, String> {
    let (row, stem) = (&query.row.name, prefix.to_upper_camel_case());
    let mut signature = vec![format!("client: {}", calls.name("Client"))];
    let mut passed = vec!["client"];
    if let Some(tenant) = query.inputs.iter().find(|input| input.is_tenant) {
        let type_name = type_of(tenant.data_type, Role::Parameter).map_err(|e| e.to_string())?;
        signature.push(format!("tenant: {type_name}"));
        passed.push("tenant");
    }
    if !query.params.fields.is_empty() {
        let default = if query.params.may_be_empty() { " = {}" } else { "" };
        signature.push(format!("params: {}{default}", query.params.name));
        passed.push("params");
    }
    signature.push(format!("options?: {}", calls.name("QueryOptions")));
    let signature: String = signature.iter().map(|part| format!("  {part},\n")).collect();

    let mut values = String::new();
    for input in &query.inputs {
        for (name, value) in entries(input, calls)? {
            values += &format!("    {}: {value},\n", own_key(name));
        }
    }
    for (parameter, value) in query.written_values() {
        let text = literal(plain_text(value, &parameter.data_type));
        values += &format!("    {}: {text},\n", own_key(&parameter.name));
    }
    let values = if values.is_empty() { "{}".to_owned() } else { format!("{{\n{values}  }}") };

    let mut readers = String::new();
    for field in &query.row.fields {
        let mut read = calls.reader(field.data_type);
        if field.is_custom {
            read =
                format!("{read} as {0}<unknown> as {0}<{1}>", calls.name("Read"), field.type_name);
        }
        readers += &format!("    {}: {read},\n", own_key(field.name));
    }
    let [rows_of, read_object, collect] =
        ["rowsOf", "readObject", "collect"].map(|f| calls.name(f));
    let (sql, passed) = (template(&with_collections_as_text(query)), passed.join(", "));
    let [fetches, streams] = query.function_docs().map(|doc| super::doc("", &doc));
    Ok(format!(
        "
export const {prefix}Sql = `{sql}`;

{fetches}export async function fetch{stem}(
{signature}): Promise<{row}[]> {{
  return {collect}(stream{stem}({passed}, options));
}}

{streams}export function stream{stem}(
{signature}): AsyncGenerator<{row}> {{
  const values = {values};
  const read = {read_object}<{row}>({{
{readers}  }});
  return {rows_of}(client, {{ ...options, query: {prefix}Sql, query_params: values }}, read);
}}
"
    ))
}

/// The placeholders that an input fills, with the expression for each.
fn entries<'a>(input: &Input<'a>, calls: &mut Calls) -> Result<Vec<(&'a str, String)>, String> {
    let name = input.name();
    let given = match key(name) {
        _ if input.is_tenant => "tenant".to_owned(),
        plain if plain == name => format!("params.{name}"),
        quoted => format!("params[{quoted}]"),
    };
    let text = |value| literal(plain_text(value, &input.parameter.data_type));
    let write = calls.writer(input, input.data_type, false)?;
    let mut checked = |given: &str, fallback: Option<String>| {
        calls.call(
            "input",
            [string(name), given.to_owned(), write.clone()].into_iter().chain(fallback),
        )
    };
    let stand_in = input.stand_in();
    let (value, is_set) = match (input.parameter.optional, input.default()) {
        (false, default) => (checked(&given, default.map(text)), String::new()),
        (true, None) => (
            checked(&format!("{given} ?? undefined"), Some(text(&stand_in))),
            format!("{given} !== undefined && {given} !== null"),
        ),
        (true, Some(default)) => {
            let value = checked(&given, Some(text(default)));
            (
                format!("{given} === null ? {} : {value}", text(&stand_in)),
                format!("{given} !== null"),
            )
        }
    };
    let mut entries = vec![(name, value)];
    entries.extend(input.set_switch.map(|switch| (switch, is_set)));
    if let Some(switch) = input.day_switch {
        let by_default = if input.defaults_to_days() {
            format!("{given} === undefined || ")
        } else {
            String::new()
        };
        entries.push((switch, by_default + &calls.call("isDays", [given])));
    }
    Ok(entries)
}

fn literal(text: Option<String>) -> String {
    text.map_or("null".to_owned(), |text| string(&text))
}

/// The clients have no way to write a tuple, or a wide number in an array, that both share. So a
/// collection travels as its text, which the server casts once.
fn with_collections_as_text(query: &Query<'_>) -> String {
    let mut sql = query.sql.to_owned();
    for token in highlight(query.sql).iter().rev().filter(|t| t.class == TokenClass::Parameter) {
        let name = query.sql[token.range.start + 1..].split(':').next().unwrap_or_default();
        let parameter = query.parameters.iter().find(|parameter| parameter.name == name);
        if let Some(data_type) = parameter.map(|p| &p.data_type).filter(|t| is_collection(t)) {
            let function =
                if data_type.find(&needs_a_setting).is_some() { "_CAST" } else { "CAST" };
            let cast = |text, to: String| format!("{function}({text}, {})", quote::string(&to));
            let text = format!("{{{name}:String}}");
            let cast = match data_type {
                // The server reads a map from text only inside another collection.
                DataType::Map(..) => {
                    cast(format!("concat('[', {text}, ']')"), format!("Array({data_type})")) + "[1]"
                }
                _ => cast(text, data_type.to_string()),
            };
            sql.replace_range(token.range.clone(), &cast);
        }
    }
    sql
}

/// An account may forbid `CAST` to these. `_CAST`, which the server itself uses for parameters,
/// does not ask.
fn needs_a_setting(data_type: &DataType) -> bool {
    use DataType::{BFloat16, FixedString, Json, LowCardinality, Time, Time64};
    matches!(
        data_type,
        BFloat16 | FixedString(257..) | Json(_) | LowCardinality(_) | Time | Time64 { .. }
    )
}

fn is_collection(data_type: &DataType) -> bool {
    use DataType::{Array, Geo, Map, Nested, Tuple};
    matches!(data_type.inner(), Array(_) | Geo(_) | Map(..) | Nested(_) | Tuple(_))
}

/// The inside of a template literal that holds exactly `text`.
fn template(text: &str) -> String {
    text.replace('\\', "\\\\").replace('`', "\\`").replace("${", "\\${").replace('\r', "\\r")
}
