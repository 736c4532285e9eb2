use std::time::Duration;

use serde_json::{Value as Json, json};
use tenon_core::relationship::{Link, Relationship};
use tenon_project::Project;
use tenon_project::discovery::{self, Confidence, Suggestion, Survey, Verdict, Verification};
use tokio::signal::ctrl_c;

use crate::report::{self, Failure, count, harmless, say};
use crate::scope::Scope;

/// Find relationships in the data, or measure the saved ones
#[derive(clap::Subcommand)]
#[command(after_help = "Examples:
  tenon relationships suggest
  tenon relationships verify")]
pub(crate) enum Command {
    /// Propose relationships that the project does not have yet, each with its evidence
    #[command(after_help = "Examples:
  tenon relationships suggest
  tenon relationships suggest --json > found.relationships.json")]
    Suggest(Options),
    /// Measure cardinality, match rate and orphans. Fails if a declared cardinality is false
    #[command(after_help = "Examples:
  tenon relationships verify
  tenon relationships verify order_customer --max-rows 500000000 --timeout 600")]
    Verify {
        /// The relationships to measure [default: all]
        names: Vec<String>,
        #[command(flatten)]
        options: Options,
    },
}

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    /// Read at most this many rows of a table [default: 1000000 to suggest, 10000000 to verify]
    #[arg(long, value_name = "ROWS", value_parser = clap::value_parser!(u64).range(1..))]
    max_rows: Option<u64>,
    /// Stop a probe after this long
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
}

pub(crate) async fn execute(command: Command, scope: &Scope) -> Result<(), Failure> {
    let (Command::Suggest(options) | Command::Verify { options, .. }) = &command;
    let project = scope.open()?;
    let mut survey = Survey::of(&scope.connect(&project).await?)
        .time_limit(Duration::from_secs(options.timeout.into()));
    if let Some(rows) = options.max_rows {
        survey = survey.max_rows(rows);
    }
    let mut work = std::pin::pin!(async {
        match &command {
            Command::Suggest(_) => suggest(&project, &survey, options.json).await,
            Command::Verify { names, .. } => verify(&project, &survey, names, options.json).await,
        }
    });
    tokio::select! {
        biased;
        Ok(()) = ctrl_c() => {
            tokio::time::timeout(Duration::from_secs(5), survey.cancel()).await.ok();
            Err(Failure::Interrupted)
        }
        outcome = &mut work => outcome,
    }
}

async fn suggest(project: &Project, survey: &Survey, as_json: bool) -> Result<(), Failure> {
    let suggestions = project.suggest_relationships(survey, |_| {}).await?;
    for skipped in &suggestions.skipped {
        report::warn(format!("Skipped {}: {}", skipped.table, skipped.reason));
    }
    if as_json {
        report::print(suggestions.to_library_json())?;
    } else {
        suggestions.found.iter().try_for_each(print_suggestion)?;
    }
    let found = count(suggestions.found.len() as u64, "new relationship", "new relationships");
    say(format!("Found {found}."));
    Ok(())
}

fn print_suggestion(suggestion: &Suggestion) -> Result<(), Failure> {
    let Link { from, to, on, cardinality, .. } = suggestion.link();
    let (near, far): (Vec<_>, Vec<_>) =
        on.iter().map(|pair| (pair.from.clone(), pair.to.clone())).unzip();
    let confidence = match suggestion.confidence {
        Confidence::Low => "low",
        Confidence::Medium => "medium",
        Confidence::High => "high",
    };
    let cardinality = json!(cardinality).as_str().unwrap_or("not measured").replace('_', " ");
    let heading = format!(
        "{}: {} -> {}, {cardinality}, {confidence} confidence",
        suggestion.relationship.name,
        end(from, &near),
        end(to, &far),
    );
    print_section(&heading, suggestion.evidence.iter().map(ToString::to_string))
}

async fn verify(
    project: &Project,
    survey: &Survey,
    names: &[String],
    as_json: bool,
) -> Result<(), Failure> {
    names.iter().try_for_each(|name| project.library_of(name).map(drop))?;
    let library = project.relationships();
    let is_chosen = |each: &&Relationship| names.is_empty() || names.contains(&each.name);
    let (mut reports, mut failed) = (Vec::new(), 0);
    for relationship in library.iter().filter(is_chosen) {
        let outcome = match survey.verify_relationship(relationship, library).await {
            Err(error) if !discovery::is_local(&error) => return Err(error.into()),
            outcome => outcome.map_err(|error| error.to_string()),
        };
        let is_false = |link: &Verification| link.verdict == Verdict::Violated;
        let is_ok = outcome.as_ref().is_ok_and(|links| !links.iter().any(is_false));
        failed += u64::from(!is_ok);
        if !as_json {
            print_outcome(&relationship.name, &outcome)?;
        }
        reports.push(to_json(&relationship.name, is_ok, &outcome));
    }
    // What a broken library declares has not been checked.
    let is_library = |file: &&tenon_project::BrokenFile| file.path.starts_with("relationships");
    let broken = project.broken_files().iter().filter(is_library).count();
    let is_ok = failed == 0 && (broken == 0 || !names.is_empty());
    let checked = count(reports.len() as u64, "relationship", "relationships");
    if as_json {
        report::print_json(json!({"ok": is_ok, "relationships": reports}))?;
    }
    say(format!("Checked {checked}: {failed} failed."));
    if is_ok { Ok(()) } else { Err(Failure::Reported) }
}

/// The measurements of a relationship's links, or why there are none.
type Outcome = Result<Vec<Verification>, String>;

fn print_outcome(name: &str, outcome: &Outcome) -> Result<(), Failure> {
    let links = match outcome {
        Ok(links) => links,
        Err(error) => return print_section(&format!("ERROR {name}"), [error.clone()]),
    };
    links.iter().try_for_each(|link @ Verification { from, to, verdict, .. }| {
        let mark = if *verdict == Verdict::Violated { "FALSE" } else { "ok" };
        let (from, to) = (end(&from.table, &from.columns), end(&to.table, &to.columns));
        print_section(&format!("{mark} {name}: {from} -> {to}"), link.sentences())
    })
}

fn to_json(name: &str, is_ok: bool, outcome: &Outcome) -> Json {
    match outcome {
        Ok(links) => json!({"name": name, "ok": is_ok, "links": links}),
        Err(error) => json!({"name": name, "ok": is_ok, "error": error}),
    }
}

fn end(table: &str, columns: &[String]) -> String {
    format!("{table}({})", columns.join(", "))
}

fn print_section(heading: &str, lines: impl IntoIterator<Item = String>) -> Result<(), Failure> {
    let body: String = lines.into_iter().map(|line| format!("  {line}\n")).collect();
    report::print(harmless(&format!("{heading}\n{body}")))
}
