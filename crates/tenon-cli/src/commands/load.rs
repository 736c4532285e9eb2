use std::io;
use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};
use serde_json::json;
use tenon_project::load::{Action, Column, DataFile, IfExists, Options, Plan, Progress, Survey};
use tenon_project::{Database, Project, Result};
use tokio::signal::ctrl_c;

use crate::report::{self, Failure, count, say};
use crate::scope::Scope;

const SHOWN_VALUES: usize = 3;

/// Make a table from a data file, or add its rows to one
#[derive(clap::Args)]
#[command(
    after_help = r#"Reads CSV, TSV, JSON, JSON Lines, Parquet and xlsx, gzipped or not. Either every row is
loaded or none is. A file that can be read in two ways is refused, with the flag that settles it.

Examples:
  tenon load targets.csv --table targets
  tenon load orders.xlsx --table orders --sheet March --dry-run
  tenon load export.csv --table sales --date-order dmy --type zip=String --replace
  gunzip -c events.jsonl.gz | tenon load - --table events"#
)]
pub(crate) struct Arguments {
    /// The file, or - for stdin
    file: PathBuf,
    /// The table to make or add to, as NAME or DATABASE.NAME
    #[arg(long, value_name = "NAME")]
    table: String,
    /// Put a new table in place of one that is there
    #[arg(long)]
    replace: bool,
    /// Check every row and print the columns, but load nothing
    #[arg(long)]
    dry_run: bool,
    /// Print the columns, the number of rows and the notes as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: Flags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading the file [default: worked out from it]")]
struct Flags {
    /// Give a column a ClickHouse type. Repeat it for several
    #[arg(long, value_name = "COLUMN=TYPE")]
    r#type: Vec<String>,
    /// Leave a column out. Repeat it for several
    #[arg(long, value_name = "COLUMN")]
    skip_column: Vec<String>,
    /// How 03/04/2025 is meant
    #[arg(long, value_name = "dmy|mdy|ymd")]
    date_order: Option<String>,
    /// The decimal mark, which says how 1.234 is meant
    #[arg(long, value_name = "point|comma")]
    decimal: Option<String>,
    /// The zone of times that name none [default: the project's, else UTC]
    #[arg(long, value_name = "ZONE")]
    time_zone: Option<String>,
    /// One more text that stands for a missing value. '' keeps NA and its kin as text
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    null: Vec<String>,
    /// Such as windows-1252 or shift_jis
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// What parts the fields: one character, or tab
    #[arg(long, value_name = "CHARACTER")]
    delimiter: Option<String>,
    /// What a backslash is in TSV
    #[arg(long, value_name = "escape|literal")]
    backslash: Option<String>,
    /// The line with the columns' names, or 0 if there is none
    #[arg(long, value_name = "N")]
    header_line: Option<String>,
    /// Leave a line out. Repeat it for several
    #[arg(long, value_name = "N")]
    skip_line: Vec<String>,
    /// Load a line that looks like totals, units or a footnote
    #[arg(long, value_name = "N")]
    keep_line: Vec<String>,
    /// The sheet of a workbook
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The key under which a JSON object has its rows
    #[arg(long, value_name = "KEY")]
    records: Option<String>,
    /// verbatim keeps the spaces around text, its accents as they are stored, and NULL as a word
    #[arg(long, value_name = "tidy|verbatim")]
    text: Option<String>,
    /// csv, tsv, json, jsonl, xlsx or parquet
    #[arg(long, value_name = "NAME")]
    format: Option<String>,
}

pub(crate) async fn execute(arguments: Arguments, scope: &Scope) -> Result<(), Failure> {
    let options = arguments.flags.options().map_err(|error| Failure::Usage(error.to_string()))?;
    let project = scope.open()?;
    let file = match arguments.file.to_str() {
        Some("-") => DataFile::from_reader("stdin", io::stdin().lock()),
        _ => DataFile::open(&arguments.file),
    }?;
    let database = scope.connect(&project).await?;
    if !arguments.dry_run {
        database.require_writes()?;
    }
    let survey = watch("Reading", async |report| file.survey(&options, report).await).await?;
    let if_exists = if arguments.replace { IfExists::Replace } else { IfExists::Append };
    let plan = survey.plan(&project, &database, &arguments.table, if_exists, &options).await?;
    plan.notes.iter().for_each(|note| say(format!("note: {note}")));
    if !plan.problems.is_empty() {
        let name = arguments.file.display();
        plan.problems
            .iter()
            .for_each(|problem| say(format!("error: Cannot load {name}. {problem}")));
        return Err(Failure::Reported);
    }
    match arguments.dry_run {
        true => watch("Checking", async |report| plan.check(report).await).await?,
        false => load(&plan, &project, &database).await?,
    }
    print_outcome(&arguments, &survey, &plan)
}

async fn load(plan: &Plan, project: &Project, database: &Database) -> Result<(), Failure> {
    match watch("Loading", async |report| plan.stage(project, database, report).await).await {
        Ok(staged) => Ok(staged.publish().await?),
        Err(failure) => {
            database.clear_abandoned_loads(project).await;
            Err(failure)
        }
    }
}

/// Shows a pass over the file on a terminal, and ends it on Ctrl+C.
async fn watch<T>(
    verb: &'static str,
    pass: impl AsyncFnOnce(&dyn Fn(Progress)) -> Result<T>,
) -> Result<T, Failure> {
    let style = ProgressStyle::with_template("{prefix} {bar:30} {pos:>3}% {msg}");
    let bar = ProgressBar::new(100)
        .with_prefix(verb)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let report = |progress: Progress| {
        bar.set_position(progress.percent.into());
        bar.set_message(count(progress.rows, "row", "rows"));
    };
    let outcome = tokio::select! {
        biased;
        Ok(()) = ctrl_c() => Err(Failure::Interrupted),
        outcome = pass(&report) => outcome.map_err(Failure::from),
    };
    bar.finish_and_clear();
    outcome
}

fn print_outcome(arguments: &Arguments, survey: &Survey, plan: &Plan) -> Result<(), Failure> {
    let loaded = || plan.columns.iter().enumerate().filter(|(_, column)| !column.is_skipped);
    let table = &arguments.table;
    let (action, done, to_do, place) = match plan.action {
        Action::Create => ("create", "Loaded", "load", "into the new table"),
        Action::Append => ("append", "Added", "add", "to"),
        Action::Replace => ("replace", "Loaded", "load", "in place of"),
    };
    if arguments.json {
        let columns = loaded()
            .map(|(_, column)| json!({"name": column.name, "type": column.data_type.to_string()}));
        let report = json!({
            "table": table,
            "action": action,
            "dry_run": arguments.dry_run,
            "rows": plan.rows,
            "columns": columns.collect::<Vec<_>>(),
            "notes": plan.notes.iter().map(|note| &note.message).collect::<Vec<_>>(),
        });
        report::print_json(report)?;
    } else if arguments.dry_run {
        let widest = |width: fn(&Column) -> usize| {
            loaded().map(|(_, column)| width(column)).max().unwrap_or(0)
        };
        let names = widest(|column| column.name.chars().count());
        let types = widest(|column| column.data_type.to_string().len());
        for (index, column) in loaded() {
            let shown = |row: &Vec<Option<String>>| match &row[index] {
                Some(text) => {
                    text.chars().take(24).map(|c| if c.is_control() { ' ' } else { c }).collect()
                }
                None => "NULL".to_owned(),
            };
            let values: Vec<String> = plan.sample.iter().take(SHOWN_VALUES).map(shown).collect();
            let (name, data_type) = (&column.name, column.data_type.to_string());
            report::print_line(format!(
                "{name:names$}  {data_type:types$}  {}",
                values.join(" | ")
            ))?;
        }
    }
    let verb = if arguments.dry_run { &format!("Would {to_do}") } else { done };
    say(format!(
        "{verb} {} {place} `{table}`, from {}.",
        count(plan.rows, "row", "rows"),
        survey.description()
    ));
    Ok(())
}

impl Flags {
    fn options(&self) -> Result<Options> {
        let given = [
            ("type", &self.r#type[..]),
            ("skip-column", &self.skip_column),
            ("date-order", self.date_order.as_slice()),
            ("decimal", self.decimal.as_slice()),
            ("time-zone", self.time_zone.as_slice()),
            ("null", &self.null),
            ("encoding", self.encoding.as_slice()),
            ("delimiter", self.delimiter.as_slice()),
            ("backslash", self.backslash.as_slice()),
            ("header-line", self.header_line.as_slice()),
            ("skip-line", &self.skip_line),
            ("keep-line", &self.keep_line),
            ("sheet", self.sheet.as_slice()),
            ("records", self.records.as_slice()),
            ("text", self.text.as_slice()),
            ("format", self.format.as_slice()),
        ];
        let mut options = Options::default();
        for (option, values) in given {
            values.iter().try_for_each(|value| options.set(option, value))?;
        }
        Ok(options)
    }
}
