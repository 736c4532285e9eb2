use clap::builder::RangedU64ValueParser;
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::json;
use tenon_project::ErrorKind;
use tenon_project::seed::{Copied, Progress, SeedOptions};
use tokio::signal::ctrl_c;

use crate::report::{Failure, count, harmless, print_json, print_line, say, warn};
use crate::scope::Scope;

/// Copy a server's schema and a sample of its rows into the embedded engine
#[derive(clap::Args)]
#[command(
    after_help = "It only reads from the server, and follows the project's relationships so that joins still match.

Examples:
  tenon seed --connection prod --limit 1000
  tenon run revenue_by_region --connection local
  tenon seed --url https://ch.example.com:8443 --database shop --replace --skip audit_log"
)]
pub(crate) struct Arguments {
    /// The most rows that a table gets. 0 copies only the schema
    #[arg(long, value_name = "ROWS", default_value_t = SeedOptions::default().limit)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(..=SeedOptions::LARGEST_LIMIT as u64))]
    limit: usize,
    /// Replace local tables that have the names of the server's
    #[arg(long)]
    replace: bool,
    /// Make a table, but do not read its rows. Repeat it for several
    #[arg(long, value_name = "TABLE")]
    skip: Vec<String>,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
}

pub(crate) async fn execute(arguments: Arguments, scope: &Scope) -> Result<(), Failure> {
    let mut project = scope.open()?;
    let server = scope.connect(&project).await?;
    let mut options = SeedOptions::default();
    (options.limit, options.replace, options.skip) =
        (arguments.limit, arguments.replace, arguments.skip);
    let style = ProgressStyle::with_template("{bar:24} {wide_msg}");
    let bar =
        ProgressBar::new(100).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let show = |progress: Progress| {
        bar.set_message(harmless(&progress.activity));
        bar.set_position(progress.percent.into());
    };
    let outcome = tokio::select! {
        biased;
        Ok(()) = ctrl_c() => None,
        outcome = server.seed(&mut project, &options, show) => Some(outcome),
    };
    bar.finish_and_clear();
    let Some(outcome) = outcome else {
        project.tidy_seed().await?;
        return Err(Failure::Interrupted);
    };
    let advice = "To replace them, add --replace.";
    let seeded = outcome.map_err(Failure::advising(ErrorKind::AlreadyExists, advice))?;
    match arguments.json {
        true => print_json(json!(seeded)),
        false => {
            let width =
                seeded.tables.iter().map(|table| table.name.chars().count()).max().unwrap_or(0);
            let line = |table: &Copied| {
                format!("{:width$}  {:>16}  {}", table.name, table.amount(), table.kind())
            };
            seeded.tables.iter().try_for_each(|table| print_line(line(table)))
        }
    }?;
    seeded.notes.iter().for_each(warn);
    let rows = seeded.tables.iter().filter_map(|table| table.rows).sum::<usize>();
    say(format!(
        "Copied {} and {}. To work on the copy, add `--connection {}`.",
        count(seeded.tables.len() as u64, "table", "tables"),
        count(rows as u64, "row", "rows"),
        seeded.connection
    ));
    Ok(())
}
