//! The app without its window: gestures in, rows out.

mod charts;
mod checkup;
mod connections;
mod data_files;
mod designer;
mod drill;
mod faults;
mod inputs;
#[cfg(target_os = "linux")]
mod limits;
mod results;
mod rows;
mod serving;
mod session;
mod sql;
mod tpch;
mod writes;

use serde_json::{Value as Json, json};
use tempfile::TempDir;
use tenon_clickhouse::ExposeSecret;
use tenon_tests::{Account, Database, engine};
use tenon_workbench::api::{Document, Edit, Failure, FieldOptions, RunResult, ServerSpec, View};
use tenon_workbench::{Home, Session};

/// A window with one tab.
struct App {
    home: TempDir,
    session: Session,
    document: Document,
}

impl App {
    fn new() -> Self {
        let home = tempfile::tempdir().unwrap();
        let session = Session::new(Home::at(home.path()), None);
        let document = Document { focus: "query".to_owned(), ..Document::default() };
        Self { home, session, document }
    }

    /// A new project on the read-only account.
    async fn on(database: &Database) -> Self {
        Self::on_account(database, Account::ReadOnly).await
    }

    async fn on_account(database: &Database, account: Account) -> Self {
        let app = Self::new();
        let server = ServerSpec { user: account.user().to_owned(), ..server(database).await };
        app.session.create_project("project".to_owned(), Some(server)).await.unwrap();
        app
    }

    /// Puts a query in the tab, as its file would spell it.
    fn open(&mut self, query: Json) -> &mut Self {
        self.document.text = json!({"version": 1, "query": query}).to_string();
        self
    }

    fn folder(&self) -> std::path::PathBuf {
        self.home.path().join("project")
    }

    fn restart(&mut self) {
        self.session = Session::new(Home::at(self.home.path()), None);
    }

    #[track_caller]
    fn edit(&mut self, edit: Json) -> &mut Self {
        let view = self
            .session
            .edit_now(self.document.clone(), serde_json::from_value(edit).unwrap())
            .unwrap()
            .view;
        (self.document.text, self.document.focus) = (view.text, view.focus);
        self
    }

    #[track_caller]
    fn add(&mut self, table: &str) -> &mut Self {
        self.edit(json!({"type": "add_source", "source": {"type": "table", "name": table}}))
    }

    #[track_caller]
    fn drag(&mut self, from: &str, to: &str) -> &mut Self {
        self.edit(json!({"type": "connect", "from": column(from), "to": column(to)}))
    }

    #[track_caller]
    fn output(&mut self, expr: &str) -> &mut Self {
        self.edit(json!({"type": "add_output", "output": {"expr": expr}}))
    }

    #[track_caller]
    fn filter(&mut self, expr: &str, op: &str, values: &[&str]) -> &mut Self {
        let filter = json!({"type": "compare", "expr": expr, "op": op, "operand": {"type": "values", "values": values}});
        self.edit(json!({"type": "add_filter", "place": {"type": "shelf"}, "filter": filter}))
    }

    #[track_caller]
    fn sort(&mut self, expr: &str) -> &mut Self {
        self.edit(json!({"type": "add_sort", "sort": {"expr": expr, "direction": "asc", "nulls": "last"}}))
    }

    /// Adds the measure or grouping that a field's menu lists under `label`.
    async fn pick(&mut self, expr: &str, label: &str) -> &mut Self {
        let options = self.options(expr).await;
        let choice =
            options.measures.iter().chain(&options.groupings).find(|choice| choice.label == label);
        self.edit(json!({"type": "add_output", "output": choice.unwrap().spec}))
    }

    async fn type_sql(&mut self, sql: &str) -> Result<(), Failure> {
        let edit = Edit::ReplaceSql { sql: sql.to_owned() };
        let view = self.session.edit(self.document.clone(), edit).await?.view;
        self.document.text = view.text;
        assert_eq!(view.fingerprint, self.session.view(self.document.clone())?.fingerprint);
        Ok(())
    }

    async fn options(&self, expr: &str) -> FieldOptions {
        self.session.field_options(self.document.clone(), expr.to_owned()).await.unwrap()
    }

    async fn view(&self) -> View {
        self.session.confirm(self.document.clone()).await.unwrap()
    }

    async fn run(&self, values: Json) -> Result<RunResult, Failure> {
        let values = values
            .as_object()
            .unwrap()
            .iter()
            .map(|(name, values)| json!({"name": name, "values": values}));
        self.session
            .run(
                1,
                self.document.clone(),
                serde_json::from_value(values.collect()).unwrap(),
                |_| {},
            )
            .await
    }

    async fn rows_with(&self, values: Json) -> Json {
        let result = self
            .run(values)
            .await
            .unwrap_or_else(|failure| panic!("{failure}\n{}", self.document.text));
        json!(self.session.result_rows(1, 0, result.row_count).unwrap())
    }

    async fn rows(&self) -> Json {
        self.rows_with(json!({})).await
    }
}

async fn server(database: &Database) -> ServerSpec {
    let endpoint = engine().await.endpoint().await.unwrap();
    ServerSpec {
        url: endpoint.url.clone(),
        user: Account::ReadOnly.user().to_owned(),
        password: endpoint.password.expose_secret().to_owned(),
        database: database.name.clone(),
        ..ServerSpec::default()
    }
}

fn column(name: &str) -> Json {
    let (card, column) = name.split_once('.').unwrap();
    json!({"card": card, "column": column})
}
