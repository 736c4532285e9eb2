use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use tenon_clickhouse::{Canceller, Run};
use tenon_core::Value;
use tenon_project::output::{self, Format};
use tenon_project::parse_inputs;
use tokio::signal::ctrl_c;

use crate::report::{self, Failure, INTERRUPTED, count, say};
use crate::scope::{Scope, query_name};

/// Run a query and print its rows
#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  tenon run top_products --param top=5 --param category=Garden
  tenon run revenue_by_region --params '{"since": "2025-06-01"}' --format jsonl
  tenon run revenue_by_region --out revenue.csv"#)]
pub(crate) struct Arguments {
    /// The query, as in queries/NAME.query.json
    #[arg(value_parser = query_name)]
    name: String,
    /// Set a parameter. Repeat it for several
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    param: Vec<(String, String)>,
    /// Set parameters from a JSON object. --param wins over it
    #[arg(long, value_name = "JSON", value_parser = json_object)]
    params: Option<Inputs>,
    /// Limit every table to this tenant's rows, as `tenant` in tenon.json says
    #[arg(long, value_name = "ID")]
    tenant: Option<String>,
    /// How to write the rows [default: by the extension of --out, else table]
    #[arg(long, value_parser = format_parser())]
    format: Option<Format>,
    /// Write to a file, which is replaced only by a whole result
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

type Inputs = Vec<(String, Value)>;

pub(crate) async fn execute(arguments: Arguments, scope: &Scope) -> Result<(), Failure> {
    let Arguments { name, mut param, params, tenant, format, out } = arguments;
    let format = format.map_or_else(|| default_format(out.as_deref()), Ok)?;
    let project = scope.open()?;
    let definition = project.query(&name)?;
    if tenant.is_some() && project.config().tenant.is_none() {
        let message = "--tenant needs a `tenant` in tenon.json, to say which column holds it.";
        return Err(Failure::Refused(message.to_owned()));
    }
    let database = scope.connect(&project).await?;
    let compiled = match tenant {
        Some(_) => database.compile_scoped(&project, definition).await?,
        None => database.compile(&project, definition).await?,
    };
    param.extend(compiled.tenant().map(|input| input.name.clone()).zip(tenant));
    report::in_query(project.query_file(&name), compiled.diagnostics())?;

    let mut inputs = params.unwrap_or_default();
    for (name, value) in parse_inputs(&compiled, &param).map_err(bad_inputs)? {
        inputs.retain(|(earlier, _)| *earlier != name);
        inputs.push((name, value));
    }
    let mut run = database.run(&compiled, &inputs).map_err(bad_inputs)?;
    write_or_cancel(&mut run, format, out.as_deref()).await?;

    let rows = count(run.summary().rows, "row", "rows");
    match out {
        Some(path) => say(format!("Wrote {rows} to {}.", path.display())),
        None if format == Format::Table => {
            say(format!("{rows} in {} ms", run.summary().statistics.elapsed.as_millis()));
        }
        None => {}
    }
    Ok(())
}

/// However the writing ends early, the server has been told to stop by the time this returns.
async fn write_or_cancel(run: &mut Run, format: Format, out: Option<&Path>) -> Result<(), Failure> {
    let canceller = run.canceller();
    tokio::spawn(exit_if_stuck_after_ctrl_c(run.canceller()));
    let writing = async {
        match out {
            Some(path) => output::save(run, format, path).await,
            None => output::write(run, format, &mut io::stdout()).await,
        }
    };
    let outcome = tokio::select! {
        biased;
        Ok(()) = ctrl_c() => Err(Failure::Interrupted),
        written = writing => written.map_err(Failure::from),
    };
    if outcome.is_err() {
        canceller.cancel().await.ok();
    }
    outcome
}

/// A write to a full pipe blocks, and a server may never answer a cancellation.
async fn exit_if_stuck_after_ctrl_c(canceller: Canceller) {
    if ctrl_c().await.is_ok() {
        tokio::spawn(async move { canceller.cancel().await });
        tokio::time::sleep(Duration::from_secs(5)).await;
        std::process::exit(INTERRUPTED.into());
    }
}

/// The fault is in the command line, so these do not point into the query's file.
fn bad_inputs(error: tenon_project::Error) -> Failure {
    if error.diagnostics().is_empty() {
        return error.into();
    }
    for diagnostic in error.diagnostics() {
        let help = diagnostic.did_you_mean.as_ref().map(|name| format!(" Did you mean `{name}`?"));
        say(format!("error: {}{}", diagnostic.message, help.unwrap_or_default()));
    }
    say("help: Set a parameter with --param NAME=VALUE.");
    Failure::Reported
}

fn default_format(out: Option<&Path>) -> Result<Format, Failure> {
    let Some(path) = out else { return Ok(Format::Table) };
    let extension = path.extension().and_then(|extension| extension.to_str());
    extension.and_then(Format::from_name).ok_or_else(|| {
        let names = Format::ALL.iter().map(|format| format.name()).collect::<Vec<_>>().join(", ");
        let path = path.display();
        Failure::Usage(format!("The name {path} does not tell the format. Add --format: {names}."))
    })
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name()))
        .try_map(|name| Format::from_name(&name).ok_or("not a format"))
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE")?;
    Ok((name.to_owned(), value.to_owned()))
}

fn json_object(text: &str) -> Result<Inputs, String> {
    match Value::from_json(text) {
        Ok(Value::Object(inputs)) => Ok(inputs),
        Ok(_) => Err(r#"write an object, such as {"since": "2025-01-01"}"#.to_owned()),
        Err(error) => Err(error.to_string()),
    }
}
