//! A query's parameters, its SQL and the functions that run it.

use tenon_core::Value;

use super::rules::{checks, scalars};
use super::types::Types;
use super::{doc, hint, identifiers, structure, text_literal, wire};
use crate::input::Input;
use crate::record::Query;

/// The body of the function that prepares a query.
#[derive(Default)]
struct Body {
    checks: String,
    /// Each placeholder, and the expression that gives its text.
    values: Vec<(String, String)>,
}

/// `name` ends the names of the functions.
pub(super) fn code(
    query: &Query<'_>,
    stem: &str,
    name: &str,
    types: &mut Types,
) -> Result<String, String> {
    let (mut code, mut body) = (String::new(), Body::default());
    let (mut signature, mut passed) =
        ("    client: &clickhouse::Client,\n".to_owned(), "client".to_owned());
    if let Some(tenant) = query.inputs.iter().find(|input| input.is_tenant) {
        let type_name = types.parameter(&hint(stem, "tenant"), tenant.data_type);
        let (type_name, borrow) = match type_name.map_err(|e| tenant.unsendable(&e.data_type))? {
            text if text == "String" => ("&str".to_owned(), ""),
            other => (other, "&"),
        };
        signature += &format!("    tenant: {type_name},\n");
        passed += ", tenant";
        body.set(tenant.name(), format!("{}(\"tenant\", {borrow}tenant)?", types.need("encode")));
    }
    if !query.params.fields.is_empty() {
        let fields = &query.params.fields;
        let inputs = query.inputs.iter().filter(|input| !input.is_tenant);
        let mut declared = Vec::new();
        for ((input, field), identifier) in
            inputs.zip(fields).zip(identifiers(fields.iter().map(|f| f.name)))
        {
            let given = format!("params.{identifier}");
            declared.push(body.add(
                input,
                &given,
                &field.type_name,
                &hint(stem, field.name),
                types,
            )?);
        }
        let default = if query.params.may_be_empty() { ", Default" } else { "" };
        code += &structure(&query.params, default, declared);
        signature += &format!("    params: &{},\n", query.params.name);
        passed += ", params";
    }
    if !query.inputs.is_empty() {
        types.need("Param");
        types.need("encode");
    }
    for (parameter, value) in query.written_values() {
        let text = value.to_parameter(&parameter.data_type).map_err(|error| error.to_string())?;
        body.set(&parameter.name, format!("{text:?}"));
    }

    let set = |(name, value): &(String, String)| {
        format!("\n        .with_setting(\"param_{name}\", {value})")
    };
    let (values, checks): (String, _) = (body.values.iter().map(set).collect(), body.checks);
    let (row, constant) = (&query.row.name, format!("{}_SQL", name.to_uppercase()));
    let sql = text_literal(&wire::query_sql(query));
    let [fetches, streams] = query.function_docs().map(|lines| doc("", &lines));
    Ok(format!(
        "{code}
pub const {constant}: &str = {sql};

{fetches}pub async fn fetch_{name}(
{signature}) -> clickhouse::error::Result<Vec<{row}>> {{
    prepare_{name}({passed})?.fetch_all().await
}}

{streams}pub fn stream_{name}(
{signature}) -> clickhouse::error::Result<clickhouse::query::RowCursor<{row}>> {{
    prepare_{name}({passed})?.fetch()
}}

/// The query with its parameters checked and set, to give a `query_id` or settings before fetching.
pub fn prepare_{name}(
{signature}) -> clickhouse::error::Result<clickhouse::query::Query> {{
{checks}    Ok(client
        .query_raw({constant}){values})
}}
"
    ))
}

impl Body {
    fn set(&mut self, placeholder: &str, value: String) {
        self.values.push((placeholder.to_owned(), value));
    }

    /// Sends the field `given` as an input, and gives the field's type.
    ///
    /// It has an `Option` around it for a default and another for being optional, so with both
    /// `None` takes the default and `Some(None)` unsets it.
    fn add(
        &mut self,
        input: &Input<'_>,
        given: &str,
        type_name: &str,
        hint: &str,
        types: &mut Types,
    ) -> Result<String, String> {
        let (name, optional) = (input.name(), input.parameter.optional);
        let text = |value: &Value| {
            let text = value.to_parameter(&input.parameter.data_type);
            text.map(|text| format!("{text:?}")).map_err(|error| error.to_string())
        };
        let default = input.default().map(text).transpose()?;
        let stand_in = optional.then(|| text(&input.stand_in())).transpose()?;
        let (value, options) = match (&default, &stand_in) {
            (None, None) => (format!("encode({name:?}, &{given})?"), 0),
            (Some(fallback), None) | (None, Some(fallback)) => {
                (format!("{}({name:?}, &{given}, {fallback})?", types.need("encode_or")), 1)
            }
            (Some(default), Some(stand_in)) => {
                let set = format!("{}({name:?}, value, {stand_in})?", types.need("encode_or"));
                (
                    format!(
                        "match &{given} {{ None => {default}.to_owned(), Some(value) => {set} }}"
                    ),
                    2,
                )
            }
        };
        self.set(name, value);
        if let Some(switch) = input.set_switch {
            let is_set = match default {
                Some(_) => format!("(!matches!({given}, Some(None)))"),
                None => format!("{given}.is_some()"),
            };
            self.set(switch, format!("{is_set}.to_string()"));
        }

        let (steps, scalar) = scalars(input.data_type);
        let values = match options {
            0 => format!("std::iter::once(&{given}){steps}"),
            1 => format!("{given}.iter(){steps}"),
            _ => format!("{given}.iter().flatten(){steps}"),
        };
        let mut type_name = type_name.to_owned();
        if input.has_rules() {
            self.checks += &checks(input, &values, hint, types)?;
        }
        if let Some(switch) = input.day_switch {
            let mut cases =
                Vec::from_iter(input.defaults_to_days().then(|| format!("{given}.is_none()")));
            // A day cannot be held against a bound without the zone's rules, which the code lacks.
            if !input.has_rules() {
                let moment = types.parameter(hint, scalar).map_err(|_| input.unsendable(scalar))?;
                types.need("Date");
                type_name =
                    type_name.replace(&moment, &format!("{}<{moment}>", types.need("When")));
                let are_days = format!("{values}.map(|when| matches!(when, When::Day(_)))");
                cases.push(format!("{are_days}.min() == Some(true)"));
            }
            let is_day = match cases.is_empty() {
                true => "\"false\"".to_owned(),
                false => format!("u8::from({}).to_string()", cases.join(" || ")),
            };
            self.set(switch, is_day);
        }
        Ok((0..options).fold(type_name, |inner, _| format!("Option<{inner}>")))
    }
}
