use std::io;
use std::path::{Path, PathBuf};

use tenon_project::{Replace, TextFile, check_name};

use crate::report::{self, Failure, say};
use crate::scope::Scope;

/// Turn a SELECT into a saved query
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tenon import-sql report.sql --name report
  echo 'SELECT status, count() FROM orders GROUP BY status' | tenon import-sql - --name statuses")]
pub(crate) struct Arguments {
    /// The file that holds the SELECT, or - for stdin
    file: PathBuf,
    /// The new query's name
    #[arg(long)]
    name: String,
}

pub(crate) async fn execute(
    Arguments { file, name }: Arguments,
    scope: &Scope,
) -> Result<(), Failure> {
    check_name(&name)?;
    let mut project = scope.open()?;
    let sql = if file == Path::new("-") {
        TextFile::from_reader(Path::new("stdin"), io::stdin())?
    } else {
        TextFile::read(Path::new("."), &file)?
    };
    let database = scope.connect(&project).await?;
    let imported = database.import(&project, &sql.text, None).await?;
    let definition = imported.definition.map_err(|refusals| report::in_sql(&sql, &refusals.0))?;
    let described = database.describe(&project, &definition).await?;
    project.save_query(&name, &definition, Replace::Nothing)?;
    say(format!("Saved the query `{name}`."));
    // The query is kept as it was written, faults and all, so that it can be mended in the app.
    described.diagnostics.iter().for_each(report::warn);
    Ok(())
}
