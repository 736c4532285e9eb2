//! The flags that set a query's parameters.

use std::path::Path;

use tenon_core::{Compiled, Value};
use tenon_project::{Database, TextFile, parse_inputs};

use crate::report::{self, Failure, say};
use crate::scope::{Scope, query_name};

type Values = Vec<(String, Value)>;

#[derive(clap::Args)]
pub(crate) struct Call {
    /// The query, as in queries/NAME.query.json
    #[arg(value_parser = query_name)]
    name: String,
    #[command(flatten)]
    inputs: Inputs,
    /// Limit every table to this tenant's rows, as `tenant` in tenon.json says
    #[arg(long, value_name = "ID")]
    tenant: Option<String>,
}

#[derive(clap::Args)]
pub(crate) struct Inputs {
    /// Set a parameter. Repeat it for several
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    param: Vec<(String, String)>,
    /// Set a parameter from a file, such as a list with a value on each line
    #[arg(long, value_name = "NAME=FILE", value_parser = assignment)]
    param_file: Vec<(String, String)>,
    /// Set parameters from a JSON object. --param wins over it
    #[arg(long, value_name = "JSON", value_parser = json_object)]
    params: Option<Values>,
}

impl Call {
    pub(crate) async fn prepare(
        self,
        scope: &Scope,
    ) -> Result<(Database, Compiled, Values), Failure> {
        let Self { name, inputs, tenant } = self;
        let project = scope.open()?;
        let definition = project.query(&name)?;
        if tenant.is_some() && !project.has_tenants(definition) {
            let message = "--tenant needs a `tenant` in tenon.json, to say which column holds it.";
            return Err(Failure::Refused(message.to_owned()));
        }
        let database = scope.connect(&project).await?;
        let compiled = match tenant {
            Some(_) => database.compile_scoped(&project, definition).await?,
            None => database.compile(&project, definition).await?,
        };
        report::in_query(project.query_file(&name), compiled.diagnostics())?;

        let mut inputs = inputs.read(&compiled)?;
        if tenant.is_some() {
            inputs = compiled.with_tenant(&inputs, tenant.as_deref()).map_err(bad_inputs)?;
        }
        Ok((database, compiled, inputs))
    }
}

impl Inputs {
    pub(crate) fn read(self, compiled: &Compiled) -> Result<Values, Failure> {
        let mut texts = Vec::new();
        for (name, path) in self.param_file {
            let text = TextFile::read(Path::new("."), Path::new(&path))?.text;
            texts.push((name, text.trim_end_matches(['\r', '\n']).to_owned()));
        }
        texts.extend(self.param);
        let mut inputs = self.params.unwrap_or_default();
        for (name, value) in parse_inputs(compiled, &texts).map_err(bad_inputs)? {
            inputs.retain(|(earlier, _)| *earlier != name);
            inputs.push((name, value));
        }
        Ok(inputs)
    }
}

/// The fault is in the command line, so these do not point into the query's file.
pub(crate) fn bad_inputs(error: impl Into<tenon_project::Error>) -> Failure {
    let error = error.into();
    if error.diagnostics().is_empty() {
        return error.into();
    }
    for diagnostic in error.diagnostics() {
        let help = diagnostic.did_you_mean.as_ref().map(|name| format!(" Did you mean `{name}`?"));
        say(format!("error: {}{}", diagnostic.message, help.unwrap_or_default()));
    }
    if error
        .diagnostics()
        .iter()
        .any(|found| !found.path.steps().is_empty() || found.did_you_mean.is_some())
    {
        say("help: Set a parameter with --param NAME=VALUE.");
    }
    Failure::Reported
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE")?;
    Ok((name.to_owned(), value.to_owned()))
}

fn json_object(text: &str) -> Result<Values, String> {
    match Value::from_json(text) {
        Ok(Value::Object(inputs)) => Ok(inputs),
        Ok(_) => Err(r#"write an object, such as {"since": "2025-01-01"}"#.to_owned()),
        Err(error) => Err(error.to_string()),
    }
}
