//! Copies of a server in the embedded engine.

mod engines;
mod following;

use serde_json::{Value as Json, json};
use tempfile::TempDir;
use tenon_core::Statement;
use tenon_project::seed::{SeedOptions, Seeded};
use tenon_project::{ConnectionChoice, Database, Project, Result};
use tenon_tests::{Account, to_json};

use super::{connect_as, project_with};

/// A project whose server is read as `readonly=1`.
struct Site {
    _folder: TempDir,
    project: Project,
    server: Database,
    /// Keeps the project's engine up between copies.
    _engine: tenon_clickhouse::Engine,
}

impl Site {
    async fn new(database: &str, relationships: Json) -> Self {
        let library = json!({"version": 1, "relationships": relationships}).to_string();
        let (_folder, project) =
            project_with(&[("relationships/main.relationships.json", library.as_bytes())]);
        let server = connect_as(&project, Account::ReadOnly, database).await;
        Self { _engine: project.start_engine().await.unwrap(), _folder, project, server }
    }

    async fn attempt(&mut self, limit: usize, replace: bool) -> Result<Seeded> {
        let mut options = SeedOptions::default();
        (options.limit, options.replace) = (limit, replace);
        self.server.seed(&mut self.project, &options, |_| {}).await
    }

    /// The report, and the copy by the connection that the report names.
    async fn seed(&mut self, limit: usize) -> (Seeded, Database) {
        let seeded = self.attempt(limit, true).await.unwrap_or_else(|error| panic!("{error}"));
        let mut choice = ConnectionChoice::default();
        choice.connection = Some(seeded.connection.clone());
        (seeded, self.project.connect(&choice).await.unwrap())
    }
}

async fn rows(database: &Database, sql: &str) -> Json {
    let result = database.connection().fetch(&Statement::new(sql)).await;
    to_json(&result.unwrap_or_else(|error| panic!("{error}\n{sql}")).rows)
}

async fn count(database: &Database, from: &str) -> usize {
    rows(database, &format!("SELECT count() FROM {from}")).await[0][0]
        .as_str()
        .unwrap()
        .parse()
        .unwrap()
}
