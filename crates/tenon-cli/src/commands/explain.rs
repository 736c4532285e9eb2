use serde_json::json;
use tenon_project::{Explanation, Kept};

use crate::inputs::{Call, bad_inputs};
use crate::report::{Failure, count, harmless, print, print_json};
use crate::scope::Scope;

/// Show how the server would run a query: the indexes it uses and the rows it expects to read
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tenon explain revenue_by_region --param since=2025-12-01
  tenon explain revenue_by_region --json")]
pub(crate) struct Arguments {
    #[command(flatten)]
    call: Call,
    /// Print the reads, the steps and the server's own text as JSON
    #[arg(long)]
    json: bool,
}

pub(crate) async fn execute(arguments: Arguments, scope: &Scope) -> Result<(), Failure> {
    let (database, compiled, inputs) = arguments.call.prepare(scope).await?;
    let plan = database.explain(&compiled.bind(&inputs).map_err(bad_inputs)?).await?;
    if arguments.json {
        let mut report = json!(plan);
        report["estimated_rows"] = plan.estimated_rows().into();
        return print_json(report);
    }
    print(harmless(&in_words(&plan)))
}

fn in_words(plan: &Explanation) -> String {
    let amount = |parts: Kept, granules: Kept| {
        let (all_parts, all_granules) =
            (count(parts.of, "part", "parts"), count(granules.of, "granule", "granules"));
        format!("{} of {all_parts}, {} of {all_granules}", parts.kept, granules.kept)
    };
    let mut lines = Vec::new();
    for read in &plan.reads {
        let rows = count(read.estimated_rows, "row", "rows");
        lines.push(format!(
            "{}: about {rows} in {}",
            read.table,
            amount(read.parts, read.granules)
        ));
        lines.push(format!("  {}", read.verdict()));
        lines.extend(read.indexes.iter().map(|index| {
            format!("  {} keeps {}", index.label(), amount(index.parts, index.granules))
        }));
        lines.push(String::new());
    }
    lines.push("Steps, the last first:".to_owned());
    let steps = plan.steps.iter();
    lines.extend(
        steps.map(|step| format!("{}{}", "  ".repeat(step.depth as usize + 1), step.label)),
    );
    lines.join("\n") + "\n"
}
