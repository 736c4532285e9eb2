use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use tenon_clickhouse::{Canceller, Page};
use tenon_project::output::{self, Format};
use tokio::signal::ctrl_c;

use crate::inputs::{Call, bad_inputs};
use crate::paging::{self, Paging};
use crate::report::{Failure, INTERRUPTED, count, say};
use crate::scope::Scope;

/// Run a query and print its rows
#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  tenon run top_products --param top=5 --param category=Garden
  tenon run revenue_by_region --params '{"since": "2025-06-01"}' --format jsonl
  tenon run revenue_by_region --out revenue.csv
  tenon run top_products --page-size 5 --format json"#)]
pub(crate) struct Arguments {
    #[command(flatten)]
    call: Call,
    /// How to write the rows [default: by the extension of --out, else table]
    #[arg(long, value_parser = format_parser())]
    format: Option<Format>,
    /// Write to a file, which is replaced only by a whole result
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    paging: Paging,
}

pub(crate) async fn execute(arguments: Arguments, scope: &Scope) -> Result<(), Failure> {
    let Arguments { call, format, out, paging } = arguments;
    let format = format.map_or_else(|| default_format(out.as_deref()), Ok)?;
    let (database, compiled, inputs) = call.prepare(scope).await?;
    if let Some(request) = paging.request() {
        let plan = database.page_plan(&compiled, &inputs, &request).await.map_err(bad_inputs)?;
        let run = database.connection().run(plan.statement());
        let result = or_cancel(run.canceller(), async { Ok(run.collect().await?) }).await?;
        return paging::write(&Page::new(&plan, result), format, out.as_deref());
    }
    let mut run = database.run(&compiled, &inputs).map_err(bad_inputs)?;
    let canceller = run.canceller();
    let writing = async {
        match &out {
            Some(path) => output::save(&mut run, format, path).await,
            None => output::write(&mut run, format, &mut io::stdout()).await,
        }
    };
    or_cancel(canceller, writing).await?;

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

/// However the work ends early, the server has been told to stop by the time this returns.
async fn or_cancel<T>(
    canceller: Canceller,
    work: impl Future<Output = tenon_project::Result<T>>,
) -> Result<T, Failure> {
    tokio::spawn(exit_if_stuck_after_ctrl_c(canceller.clone()));
    let outcome = tokio::select! {
        biased;
        Ok(()) = ctrl_c() => Err(Failure::Interrupted),
        done = work => done.map_err(Failure::from),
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
