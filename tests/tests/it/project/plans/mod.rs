//! Plans: from the files in `tables/` to a server that matches them.

mod guards;
mod kinds;
mod reviewing;

use std::fs;

use serde_json::Value as Json;
use tempfile::TempDir;
use tenon_project::schema::{Consent, Plan, PlanOptions};
use tenon_project::{Database, Project, Result};
use tenon_tests::Account;

use super::{connect_as, project_with};

/// A project, and a database that it plans for as `readonly=1`.
struct Site {
    _folder: TempDir,
    project: Project,
    server: tenon_tests::Database,
    reader: Database,
    writer: Database,
}

impl Site {
    async fn new(setup: &str) -> Self {
        let (_folder, project) = project_with(&[]);
        fs::create_dir(project.root().join("tables")).unwrap();
        let server = tenon_tests::Database::new(setup).await;
        let reader = connect_as(&project, Account::ReadOnly, &server.name).await;
        let writer = connect_as(&project, Account::Full, &server.name).await;
        Self { _folder, project, server, reader, writer }
    }

    /// One whose tables are those of `setup`, all adopted.
    async fn managing(setup: &str) -> Self {
        let site = Self::new(setup).await;
        let names = site.reader.external_tables(&site.project).await.unwrap();
        site.reader.adopt_tables(&site.project, &names, None).await.unwrap();
        site
    }

    /// No text removes the file.
    fn write(&self, name: &str, sql: &str) {
        let path = self.project.root().join(format!("tables/{name}.sql"));
        if sql.is_empty() { fs::remove_file(path) } else { fs::write(path, sql) }.unwrap();
    }

    fn write_file(&mut self, path: &str, content: Json) {
        fs::write(self.project.root().join(path), content.to_string()).unwrap();
        self.project.reload().unwrap();
    }

    async fn plan_with(&self, options: &PlanOptions) -> Result<Plan> {
        // Through the file, as the command does.
        self.project.save_plan(&self.reader.plan_tables(&self.project, options).await?)?;
        self.project.plan()
    }

    async fn plan(&self) -> Plan {
        self.plan_with(&PlanOptions::default()).await.unwrap_or_else(|error| panic!("{error}"))
    }

    async fn apply(&self, plan: &Plan, consent: Consent) -> Result<()> {
        self.writer.apply_plan(&self.project, plan, consent, |_| {}).await
    }

    /// Applies a plan, and expects the next to be empty.
    async fn converge(&self, plan: &Plan) {
        self.apply(plan, Consent::Destructive).await.unwrap_or_else(|error| panic!("{error}"));
        let again = self.plan().await;
        assert!(again.steps.is_empty() && again.refusals.is_empty(), "{again:#?}");
    }

    async fn statements(&self) -> Json {
        let tables = "SELECT create_table_query FROM system.tables WHERE database = currentDatabase() ORDER BY name";
        self.server.sql(tables).await
    }
}

/// The actions on one table, with `!` after the destructive ones.
fn actions(plan: &Plan, table: &str) -> String {
    let steps = plan.steps.iter().filter(|step| step.table == table);
    let words = steps.map(|step| {
        format!("{:?}{}", step.action, if step.destructive.is_some() { "!" } else { "" })
            .to_lowercase()
    });
    Vec::from_iter(words).join(" ")
}
