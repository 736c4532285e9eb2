use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tenon_clickhouse::{Canceller, Page};
use tenon_project::output::{self, Format};
use tokio::signal::ctrl_c;

use crate::destination::Destination;
use crate::inputs::{Call, bad_inputs};
use crate::paging::{self, Paging};
use crate::report::{Failure, INTERRUPTED, count, say};
use crate::scope::Scope;

/// Run a query and print its rows
#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  tenon run top_products --param top=5 --param category=Garden
  tenon run revenue_by_region --params '{"since": "2025-06-01"}' --format jsonl
  tenon run revenue_by_region --out revenue.xlsx
  tenon run top_products --page-size 5 --format json"#)]
pub(crate) struct Arguments {
    #[command(flatten)]
    call: Call,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    paging: Paging,
}

pub(crate) async fn execute(arguments: Arguments, scope: &Scope) -> Result<(), Failure> {
    let Arguments { call, destination, paging } = arguments;
    let (options, out) = destination.settle()?;
    let (database, compiled, inputs) = call.prepare(scope).await?;
    if let Some(request) = paging.request() {
        let plan = database.page_plan(&compiled, &inputs, &request).await.map_err(bad_inputs)?;
        let run = database.connection().run(plan.statement());
        let result = or_cancel(run.canceller(), async { Ok(run.collect().await?) }).await?;
        return paging::write(&Page::new(&plan, result), options, out.as_deref());
    }
    let mut run = database.run(&compiled, &inputs).map_err(bad_inputs)?;
    let canceller = run.canceller();
    let writing = async {
        match &out {
            Some(path) => output::save(&mut run, options, path).await,
            None => output::write(&mut run, options, &mut io::stdout()).await,
        }
    };
    or_cancel(canceller, writing).await?;

    let rows = count(run.summary().rows, "row", "rows");
    match out {
        Some(path) => say(format!("Wrote {rows} to {}.", path.display())),
        None if options.format == Format::Table => {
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
    let was_pressed = Arc::new(AtomicBool::new(false));
    tokio::spawn(exit_if_stuck_after_ctrl_c(canceller.clone(), was_pressed.clone()));
    let outcome = tokio::select! {
        biased;
        Ok(()) = ctrl_c() => Err(Failure::Interrupted),
        done = work => match done {
            // The work was busy when the key came, and noticed the cancellation first.
            Err(_) if was_pressed.load(Ordering::SeqCst) => Err(Failure::Interrupted),
            done => done.map_err(Failure::from),
        },
    };
    if outcome.is_err() {
        canceller.cancel().await.ok();
    }
    outcome
}

/// A write to a full pipe blocks, and a server may never answer a cancellation.
async fn exit_if_stuck_after_ctrl_c(canceller: Canceller, was_pressed: Arc<AtomicBool>) {
    if ctrl_c().await.is_ok() {
        was_pressed.store(true, Ordering::SeqCst);
        tokio::spawn(async move { canceller.cancel().await });
        tokio::time::sleep(Duration::from_secs(5)).await;
        std::process::exit(INTERRUPTED.into());
    }
}
