use std::path::Path;

use serde_json::json;
use tenon_project::Rename;

use crate::report::{Failure, count, print_json, print_line, say};
use crate::scope::Scope;

/// Follow renamed tables and columns in every query, relationship and setting
#[derive(clap::Args)]
#[command(after_help = "With no flag it takes the likely new names that `tenon check` reports.

Examples:
  tenon repair
  tenon repair --rename-column orders total amount --rename-table items order_items")]
pub(crate) struct Arguments {
    /// A table that was renamed. Repeat it for several
    #[arg(long, num_args = 2, value_names = ["OLD", "NEW"])]
    rename_table: Vec<String>,
    /// A column that was renamed, with its table's present name. Repeat it for several
    #[arg(long, num_args = 3, value_names = ["TABLE", "OLD", "NEW"])]
    rename_column: Vec<String>,
    /// Print the paths of the changed files as JSON
    #[arg(long)]
    json: bool,
}

pub(crate) async fn execute(arguments: Arguments, scope: &Scope) -> Result<(), Failure> {
    let mut project = scope.open()?;
    let database = scope.connect(&project).await?;
    let mut renames = renames(&arguments.rename_table, &arguments.rename_column);
    if renames.is_empty() {
        renames = Rename::all_in(&database.check(&project).await?);
    }
    if renames.is_empty() {
        say(
            "No rename is known. If there was one, name it with --rename-table or --rename-column.",
        );
        return print_files(&[], arguments.json);
    }
    let change = project.repair(&renames, Some(&database))?;
    renames.iter().for_each(|rename| say(format!("Followed {rename}.")));
    let files = count(change.paths().count() as u64, "file", "files");
    say(format!("Changed {files}. Run `tenon check`, then `tenon pull`."));
    let mut paths = Vec::from_iter(change.paths());
    paths.sort();
    print_files(&paths, arguments.json)
}

fn print_files(paths: &[&Path], as_json: bool) -> Result<(), Failure> {
    match as_json {
        true => print_json(json!({"files": paths})),
        false => paths.iter().try_for_each(|path| print_line(path.display())),
    }
}

/// Reads the values of flags that take OLD NEW, and TABLE OLD NEW.
pub(crate) fn renames(tables: &[String], columns: &[String]) -> Vec<Rename> {
    let tables = tables.as_chunks().0.iter().cloned().map(|[old, new]| Rename::Table { old, new });
    let columns = columns.as_chunks().0.iter().cloned();
    tables.chain(columns.map(|[table, old, new]| Rename::Column { table, old, new })).collect()
}
