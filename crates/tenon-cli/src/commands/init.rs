use std::path::PathBuf;

use tenon_project::{ConnectionChoice, Project};

use crate::report::{Failure, say};
use crate::scope::Scope;

/// Make a project
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  tenon init\n  tenon init shop --sample")]
pub(crate) struct Arguments {
    /// The folder, which is made if need be [default: the current folder]
    dir: Option<PathBuf>,
    /// Fill it with a sample shop: data, relationships and queries
    #[arg(long)]
    sample: bool,
}

pub(crate) async fn execute(arguments: Arguments, scope: &Scope) -> Result<(), Failure> {
    let folder = arguments.dir.as_deref().unwrap_or(scope.folder());
    if !arguments.sample {
        say(format!("Made a project in {}.", Project::init(folder)?.root().display()));
        return Ok(());
    }
    // Asked first, so that the same command works once the engine is installed.
    tenon_clickhouse::embedded::library()?;
    let project = Project::init_sample(folder)?;
    project.connect(&ConnectionChoice::default()).await?;
    say(format!("Made the sample project in {}.", project.root().display()));
    say("In that folder, try: tenon run revenue_by_region");
    Ok(())
}
