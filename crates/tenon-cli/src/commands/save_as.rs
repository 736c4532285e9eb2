use tenon_project::{ErrorKind, SaveAs, SavedForm};

use crate::inputs::Inputs;
use crate::report::{self, Failure, count, say};
use crate::scope::{Scope, query_name};

/// Keep a query in the database as a view, a table or a materialized view
#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  tenon save-as top_products --view best_sellers --param top=20
  tenon save-as revenue_by_region --table revenue --sort-by region --dry-run
  tenon save-as revenue_by_region --materialized-view revenue --refresh-every '1 hour'

The statement goes to stdout, and the number of its rows to stderr, before it runs."#)]
pub(crate) struct Arguments {
    /// The query, as in queries/NAME.query.json
    #[arg(value_parser = query_name)]
    name: String,
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    inputs: Inputs,
    /// An output that stored rows are sorted by. Repeat it for several
    #[arg(long, value_name = "OUTPUT", conflicts_with = "view")]
    sort_by: Vec<String>,
    /// Run the whole query at this interval [default: add to the view on each insert]
    #[arg(long, value_name = "INTERVAL", conflicts_with_all = ["view", "table"])]
    refresh_every: Option<String>,
    /// Take the place of a view or table of that name, and drop its rows
    #[arg(long)]
    replace: bool,
    /// Show the statement and count its rows, and change nothing
    #[arg(long)]
    dry_run: bool,
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
struct Target {
    /// Make a view, which runs the query whenever it is read
    #[arg(long, value_name = "NAME")]
    view: Option<String>,
    /// Make a table of the rows that the query gives now
    #[arg(long, value_name = "NAME")]
    table: Option<String>,
    /// Make a table that the server keeps up to date
    #[arg(long, value_name = "NAME")]
    materialized_view: Option<String>,
}

pub(crate) async fn execute(arguments: Arguments, scope: &Scope) -> Result<(), Failure> {
    let Arguments { name, target, inputs, sort_by, refresh_every, replace, dry_run } = arguments;
    let mut save = match target {
        Target { view: Some(name), .. } => SaveAs::new(SavedForm::View, name),
        Target { table: Some(name), .. } => SaveAs::new(SavedForm::Table, name),
        Target { materialized_view: name, .. } => {
            SaveAs::new(SavedForm::MaterializedView, name.unwrap_or_default())
        }
    };
    (save.sort_by, save.refresh_every, save.replace) = (sort_by, refresh_every, replace);
    let project = scope.open()?;
    let definition = project.query(&name)?;
    let database = scope.connect(&project).await?;
    if !dry_run {
        database.require_writes()?;
    }
    let compiled = database.compile(&project, definition).await?;
    report::in_query(project.query_file(&name), compiled.diagnostics())?;
    let plan = database.plan_save_as(&project, definition, &inputs.read(&compiled)?, &save).await;
    let plan = plan.map_err(Failure::advising(ErrorKind::AlreadyExists, "Or add --replace."))?;

    report::print_line(plan.write.inline()?)?;
    say(format!("The query gives {}.", count(plan.rows, "row", "rows")));
    if let Some(rows @ 1..) = plan.replaced_rows {
        say(format!("It replaces {}.", count(rows, "row", "rows")));
    }
    if !dry_run {
        database.write(&plan.write).await?;
        say(format!("Made the {} `{}`.", save.form.noun(), save.name));
    }
    Ok(())
}
