use serde_json::json;
use tenon_project::schema::{Consent, Event, Plan, PlanOptions, Step};
use tenon_project::{ErrorKind, Rename};
use tokio::signal::ctrl_c;

use crate::report::{Failure, count, print_json, print_line, say, warn};
use crate::scope::Scope;

/// Bring the database in line with the CREATE statements in tables/
#[derive(clap::Subcommand)]
#[command(after_help = "Examples:
  tenon schema adopt orders
  tenon schema plan
  tenon schema apply")]
pub(crate) enum Command {
    /// Compare tables/ with the server, and write the steps to migrations/plan.json
    #[command(after_help = "It only reads from the server.

Examples:
  tenon schema plan
  tenon schema plan --connection prod --ignore-ttl --check
  tenon schema plan --rename-column orders total amount --no-rename orders.note")]
    Plan(PlanArguments),
    /// Run migrations/plan.json, or go on from where it was interrupted
    #[command(after_help = "Examples:
  tenon schema apply
  tenon schema apply --connection prod --allow-destructive")]
    Apply {
        /// Also run the steps that may lose data
        #[arg(long)]
        allow_destructive: bool,
        /// Print the report as JSON
        #[arg(long)]
        json: bool,
    },
    /// Write tables/NAME.sql for tables that exist, so that the project manages them
    #[command(after_help = "Examples:
  tenon schema adopt orders daily_sales
  tenon schema adopt --all --cluster '{cluster}'")]
    Adopt {
        /// The tables, views and dictionaries to adopt
        #[arg(required_unless_present = "all")]
        names: Vec<String>,
        /// Every table, view and dictionary that is not managed yet
        #[arg(long, conflicts_with = "names")]
        all: bool,
        /// Write ON CLUSTER into the files
        #[arg(long, value_name = "NAME")]
        cluster: Option<String>,
        /// Print the paths as JSON
        #[arg(long)]
        json: bool,
    },
    /// Stop managing tables: remove their files, and leave the tables as they are
    #[command(after_help = "Example:\n  tenon schema release old_orders")]
    Release {
        /// The tables to release
        #[arg(required = true)]
        names: Vec<String>,
    },
}

#[derive(clap::Args)]
pub(crate) struct PlanArguments {
    /// Leave the TTLs of existing tables as the server has them
    #[arg(long)]
    ignore_ttl: bool,
    /// Rename a table, whether or not that would be proposed. Repeat it for several
    #[arg(long, num_args = 2, value_names = ["OLD", "NEW"])]
    rename_table: Vec<String>,
    /// Rename a column of the table that tables/ calls TABLE. Repeat it for several
    #[arg(long, num_args = 3, value_names = ["TABLE", "OLD", "NEW"])]
    rename_column: Vec<String>,
    /// Decline a proposed rename, and drop the old one. `*` declines all. Repeat it for several
    #[arg(long, value_name = "TABLE[.COLUMN]")]
    no_rename: Vec<String>,
    /// Write nothing, and fail if there are steps
    #[arg(long)]
    check: bool,
    /// Print the plan as JSON
    #[arg(long)]
    json: bool,
}

pub(crate) async fn execute(command: Command, scope: &Scope) -> Result<(), Failure> {
    match command {
        Command::Plan(arguments) => plan(arguments, scope).await,
        Command::Apply { allow_destructive, json } => apply(allow_destructive, json, scope).await,
        Command::Adopt { names, all, cluster, json } => {
            let project = scope.open()?;
            let database = scope.connect(&project).await?;
            let names = if all { database.external_tables(&project).await? } else { names };
            let paths = database.adopt_tables(&project, &names, cluster.as_deref()).await?;
            say(format!("Adopted {}.", count(paths.len() as u64, "table", "tables")));
            match json {
                true => print_json(json!({"files": paths})),
                false => paths.iter().try_for_each(|path| print_line(path.display())),
            }
        }
        Command::Release { names } => {
            scope.open()?.release_tables(&names)?;
            say(format!("Released {}.", count(names.len() as u64, "table", "tables")));
            Ok(())
        }
    }
}

async fn plan(arguments: PlanArguments, scope: &Scope) -> Result<(), Failure> {
    let project = scope.open()?;
    let mut options = PlanOptions::default();
    options.ignore_ttl = arguments.ignore_ttl;
    options.renames = super::repair::renames(&arguments.rename_table, &arguments.rename_column);
    options.declined = arguments.no_rename;
    let plan = scope.connect(&project).await?.plan_tables(&project, &options).await?;
    if !arguments.check {
        project.save_plan(&plan)?;
    }
    match arguments.json {
        true => print_json(json!(plan)),
        false => plan.steps.iter().zip(1..).try_for_each(|(step, number)| print_step(number, step)),
    }?;
    plan.warnings().iter().for_each(warn);
    let obstacles = plan.obstacles(&project.config().tables);
    obstacles.iter().for_each(|obstacle| say(format!("error: {obstacle}")));
    let destructive = plan.steps.iter().filter(|step| step.destructive.is_some()).count();
    let steps =
        format!("{}, {destructive} destructive", count(plan.steps.len() as u64, "step", "steps"));
    let flag = if destructive > 0 { " --allow-destructive" } else { "" };
    match (obstacles.is_empty(), plan.steps.is_empty()) {
        (false, _) => return Err(Failure::Reported),
        (_, true) => say(format!("`{}` is as tables/ describes it.", plan.database)),
        _ if arguments.check => {
            return Err(Failure::Refused(format!(
                "`{}` differs from tables/ by {steps}.",
                plan.database
            )));
        }
        _ => say(format!(
            "Wrote migrations/plan.json: {steps}. Review it, then run `tenon schema apply{flag}`."
        )),
    }
    Ok(())
}

fn print_step(number: usize, step: &Step) -> Result<(), Failure> {
    let mut lines: Vec<_> =
        step.sql.iter().flat_map(|sql| sql.lines()).map(str::to_owned).collect();
    lines.extend(step.destructive.iter().map(|loss| format!("DESTRUCTIVE: {loss}")));
    lines.extend(
        step.proposals
            .iter()
            .map(|old| format!("The rename is a guess. To decline it: --no-rename {old}")),
    );
    lines.extend(step.breaks.iter().map(ToString::to_string));
    lines.extend(step.notes.iter().cloned());
    let body: String = lines.iter().map(|line| format!("\n     {line}")).collect();
    print_line(format!("{}{body}", heading(number, step)))
}

fn heading(number: usize, step: &Step) -> String {
    format!("{number:>3}. {}: {}", step.table, step.summary)
}

async fn apply(allow_destructive: bool, as_json: bool, scope: &Scope) -> Result<(), Failure> {
    let project = scope.open()?;
    let plan = project.plan()?;
    let database = scope.connect(&project).await?;
    let consent = if allow_destructive { Consent::Destructive } else { Consent::Harmless };
    let mut statuses = vec!["pending"; plan.steps.len()];
    let line = |index: usize| heading(index + 1, &plan.steps[index]);
    let report = |event| match event {
        Event::Awaited(index) => {
            say(format!("Step {} was cut short. Seeing how it ends.", index + 1))
        }
        Event::RanBefore(index) => {
            statuses[index] = "ran_before";
            say(format!("{} (ran before)", line(index)));
        }
        Event::Started(index) => {
            statuses[index] = "started";
            say(line(index));
        }
        Event::Finished(index) => statuses[index] = "ran",
        _ => {}
    };
    let outcome = tokio::select! {
        biased;
        Ok(()) = ctrl_c() => {
            say("A step that has started goes on on the server. Apply again to continue.");
            return Err(Failure::Interrupted);
        }
        outcome = database.apply_plan(&project, &plan, consent, report) => outcome,
    };
    if as_json {
        let step = |(step, status): (&Step, _)| json!({"table": step.table, "summary": step.summary, "status": status});
        let steps: Vec<_> = plan.steps.iter().zip(&statuses).map(step).collect();
        let error = outcome.as_ref().err().map(ToString::to_string);
        print_json(json!({"ok": outcome.is_ok(), "steps": steps, "error": error}))?;
    }
    let advice = "To run them, add --allow-destructive.";
    outcome.map_err(Failure::advising(ErrorKind::Unconfirmed, advice))?;
    let ran = statuses.iter().filter(|status| **status == "ran").count();
    say(format!("Ran {}. The plan is applied.", count(ran as u64, "step", "steps")));
    suggest_repair(&plan);
    Ok(())
}

fn suggest_repair(plan: &Plan) {
    let flag = |rename: &Rename| match rename {
        Rename::Table { old, new } => format!(" --rename-table {old} {new}"),
        Rename::Column { table, old, new } => format!(" --rename-column {table} {old} {new}"),
        _ => String::new(),
    };
    let flags: String = plan.steps.iter().flat_map(|step| &step.renames).map(flag).collect();
    if !flags.is_empty() {
        say(format!("To write the new names into the project, run `tenon repair{flags}`."));
    }
}
