use serde_json::json;
use tenon_codegen::{Language, column_types};
use tenon_core::Parameter;
use tenon_project::Described;

use crate::report::{self, Failure, print, print_json};
use crate::scope::{Scope, query_name};

/// Check a query and print its SQL
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  tenon compile top_products\n  tenon compile top_products --json"
)]
pub(crate) struct Arguments {
    /// The query, as in queries/NAME.query.json
    #[arg(value_parser = query_name)]
    name: String,
    /// Print the SQL, parameters, column types and diagnostics as JSON
    #[arg(long)]
    json: bool,
}

pub(crate) async fn execute(
    Arguments { name, json }: Arguments,
    scope: &Scope,
) -> Result<(), Failure> {
    let project = scope.open()?;
    let definition = project.query(&name)?;
    let described = scope.connect(&project).await?.describe(&project, definition).await?;
    if json {
        print_json(as_json(&name, &described))?;
        return if described.has_errors() { Err(Failure::Reported) } else { Ok(()) };
    }
    report::in_query(project.query_file(&name), &described.diagnostics)?;
    print(format!("{}\n", described.compiled.sql()))
}

fn as_json(name: &str, described: &Described) -> serde_json::Value {
    let Described { compiled, columns, diagnostics, .. } = described;
    let parameter = |parameter: &Parameter| json!({"name": parameter.name, "type": parameter.data_type.to_string()});
    let typescript = column_types(Language::TypeScript, name, columns);
    let rust = column_types(Language::Rust, name, columns);
    let columns = columns.iter().zip(typescript).zip(rust).map(|((column, typescript), rust)| {
        json!({
            "name": column.name,
            "type": column.data_type.to_string(),
            "typescript": typescript.ok(),
            "rust": rust.ok(),
        })
    });
    json!({
        "sql": compiled.sql(),
        "params": compiled.parameters().iter().map(parameter).collect::<Vec<_>>(),
        "columns": columns.collect::<Vec<_>>(),
        "diagnostics": diagnostics,
    })
}
