use serde_json::json;
use tenon_project::Problem;

use crate::report::{Failure, count, print_json, print_line, say};
use crate::scope::Scope;

/// Check every query and relationship, and say what has changed in the database since `pull`
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  tenon check\n  tenon check --offline --json")]
pub(crate) struct Arguments {
    /// Check against the snapshot that `tenon pull` wrote, with no server
    #[arg(long)]
    offline: bool,
    /// Print the problems as JSON
    #[arg(long)]
    json: bool,
}

pub(crate) async fn execute(arguments: Arguments, scope: &Scope) -> Result<(), Failure> {
    let project = scope.open()?;
    let problems = match arguments.offline {
        true => project.check_offline()?,
        false => project.connect(&scope.choice()).await?.check(&project).await?,
    };
    let errors = problems.iter().filter(|problem| problem.is_error()).count();
    match arguments.json {
        true => print_json(json!({"ok": errors == 0, "problems": problems})),
        false => problems.iter().try_for_each(print_line),
    }?;
    say(format!(
        "Checked {} and {}: {}, {}.",
        count(project.queries().len() as u64, "query", "queries"),
        count(project.relationships().len() as u64, "relationship", "relationships"),
        count(errors as u64, "error", "errors"),
        count((problems.len() - errors) as u64, "warning", "warnings"),
    ));
    if problems.iter().any(|Problem { repair, .. }| repair.is_some()) {
        say("If the new names are right, `tenon repair` writes them into the project.");
    }
    if errors > 0 { Err(Failure::Reported) } else { Ok(()) }
}
