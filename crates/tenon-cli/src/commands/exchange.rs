use std::path::PathBuf;

use serde_json::json;
use tenon_project::{Arrival, Arrived, ErrorKind, OnClash};

use crate::report::{Failure, deliver, print_json, print_line};
use crate::scope::{Scope, query_name};

/// Write a query with all that it needs, or a relationship library, as one file
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tenon export bundle top_products --out top_products.bundle.json
  tenon export library main --out shop.relationships.json
  tenon export mermaid main")]
pub(crate) struct Export {
    /// What to write
    form: ExportForm,
    /// The query or the library
    #[arg(value_parser = query_name)]
    name: String,
    /// The file to write [default: stdout]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ExportForm {
    /// A query, with the saved queries and relationships that it uses
    Bundle,
    /// A relationship library
    Library,
    /// A relationship library as a Mermaid diagram
    Mermaid,
}

/// Add a bundle or a relationship library that another project exported
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tenon import bundle top_products.bundle.json --on-clash rename
  tenon import library shop.relationships.json --into main")]
pub(crate) struct Import {
    /// What the file holds
    form: ImportForm,
    /// The file that `tenon export` wrote
    file: PathBuf,
    /// The library to add a library's relationships to [default: the file's name]
    #[arg(long, value_name = "LIBRARY")]
    into: Option<String>,
    /// What to do where the project has something else of the same name [default: import nothing]
    #[arg(long, value_name = "CHOICE")]
    on_clash: Option<Choice>,
    /// Print what became of each name as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ImportForm {
    Bundle,
    Library,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Choice {
    /// Keep the project's
    Keep,
    /// Take the file's
    Replace,
    /// Keep both, and number the file's
    Rename,
}

pub(crate) fn export(Export { form, name, out }: Export, scope: &Scope) -> Result<(), Failure> {
    let project = scope.open()?;
    let text = match form {
        ExportForm::Bundle => project.export_bundle(&name, project.query(&name)?),
        ExportForm::Library => project.export_library(&name),
        ExportForm::Mermaid => project.mermaid(&name),
    };
    deliver(&text?, out.as_deref())
}

pub(crate) fn import(arguments: Import, scope: &Scope) -> Result<(), Failure> {
    let on_clash = match arguments.on_clash {
        None => OnClash::Refuse,
        Some(Choice::Keep) => OnClash::Keep,
        Some(Choice::Replace) => OnClash::Replace,
        Some(Choice::Rename) => OnClash::Rename,
    };
    let mut project = scope.open()?;
    let imported = match (arguments.form, arguments.into.as_deref()) {
        (ImportForm::Library, into) => project.import_library(&arguments.file, into, on_clash),
        (ImportForm::Bundle, None) => project.import_bundle(&arguments.file, on_clash),
        (ImportForm::Bundle, Some(_)) => {
            return Err(Failure::Usage("--into is only for a library.".to_owned()));
        }
    };
    let imported = imported.map_err(Failure::advising(ErrorKind::Clash, "See --on-clash."))?;
    if arguments.json {
        let entries = |arrivals: &[Arrival]| Vec::from_iter(arrivals.iter().map(entry));
        return print_json(json!({
            "queries": entries(&imported.queries),
            "relationships": entries(&imported.relationships),
        }));
    }
    for (what, arrivals) in [("query", imported.queries), ("relationship", imported.relationships)]
    {
        for arrival in arrivals {
            let name = &arrival.name;
            print_line(match &arrival.outcome {
                Arrived::Same => format!("The {what} `{name}` was there already."),
                Arrived::Kept => format!("Kept the project's own {what} `{name}`."),
                Arrived::Replaced => format!("Replaced the {what} `{name}`."),
                Arrived::Renamed(new) => format!("Added the {what} `{name}` as `{new}`."),
                _ => format!("Added the {what} `{name}`."),
            })?;
        }
    }
    Ok(())
}

fn entry(arrival: &Arrival) -> serde_json::Value {
    let outcome = match &arrival.outcome {
        Arrived::Renamed(_) => json!("renamed"),
        other => json!(other),
    };
    json!({"name": arrival.name, "outcome": outcome, "saved_as": arrival.final_name()})
}
