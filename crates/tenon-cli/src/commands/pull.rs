use serde_json::json;

use crate::report::{Failure, count, print_json, print_line, say, warn};
use crate::scope::Scope;

/// Write a snapshot of the tables and of the queries' types to schema/, and say what changed
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  tenon pull\n  tenon pull --connection prod --commit")]
pub(crate) struct Arguments {
    /// Commit schema/ to git, and nothing else
    #[arg(long)]
    commit: bool,
    /// Print what changed as JSON
    #[arg(long)]
    json: bool,
}

pub(crate) async fn execute(arguments: Arguments, scope: &Scope) -> Result<(), Failure> {
    let mut project = scope.open()?;
    let pulled = scope.connect(&project).await?.pull(&mut project).await?;
    for name in &pulled.failed {
        warn(format!("The query `{name}` has errors, so it was not pulled. Run `tenon check`."));
    }
    let tables = count(pulled.tables as u64, "table", "tables");
    let queries = count(pulled.queries as u64, "query", "queries");
    let changes = count(pulled.changes.len() as u64, "change", "changes");
    let news = if pulled.is_first { String::new() } else { format!("; {changes}") };
    say(format!("Pulled {tables} and {queries} into schema/{news}."));
    if arguments.commit {
        say(if project.commit_snapshot(&pulled)? { "Committed." } else { "Nothing to commit." });
    }
    match arguments.json {
        true => print_json(json!(pulled)),
        false => pulled.changes.iter().try_for_each(print_line),
    }
}
