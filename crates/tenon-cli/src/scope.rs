//! The flags that say which project and which connection a command works on.

use std::path::{Path, PathBuf};

use tenon_project::{ConnectionChoice, Database, Project, Result, Target};

use crate::{report, secrets};

#[derive(clap::Args)]
#[command(next_help_heading = "Project and connection")]
pub(crate) struct Scope {
    /// The project's folder [default: the current folder]
    #[arg(long, global = true, value_name = "DIR")]
    project: Option<PathBuf>,
    /// A connection named in tenon.json
    #[arg(long, global = true, value_name = "NAME", conflicts_with = "url")]
    connection: Option<String>,
    /// A server: an http(s)://, clickhouse:// or jdbc: string, or a bare host
    #[arg(long, global = true)]
    url: Option<String>,
    /// The user to sign in as
    #[arg(long, global = true, value_name = "NAME")]
    user: Option<String>,
    /// The database of tables that are named without one
    #[arg(long, global = true, value_name = "NAME")]
    database: Option<String>,
}

impl Scope {
    pub(crate) fn folder(&self) -> &Path {
        self.project.as_deref().unwrap_or(Path::new("."))
    }

    pub(crate) fn open(&self) -> Result<Project> {
        Project::open(self.folder())
    }

    pub(crate) fn choice(&self) -> ConnectionChoice {
        let mut choice = ConnectionChoice::default();
        choice.connection = self.connection.clone();
        choice.url = self.url.clone();
        choice.user = self.user.clone();
        choice.database = self.database.clone();
        choice
    }

    /// Connects, and mentions the broken files, which may be why a name is not found later.
    pub(crate) async fn connect(&self, project: &Project) -> Result<Database> {
        let connect = async |target: &Target| project.connect_to(target).await;
        let database = secrets::asking(&mut project.target(&self.choice())?, connect).await?;
        project.broken_files().iter().for_each(report::warn);
        Ok(database)
    }
}

/// A query's name, also when it is given as its file's path, as shells complete it.
pub(crate) fn query_name(argument: &str) -> Result<String, std::convert::Infallible> {
    let file_name = Path::new(argument).file_name().and_then(|name| name.to_str());
    Ok(file_name.and_then(|name| name.strip_suffix(".query.json")).unwrap_or(argument).to_owned())
}
