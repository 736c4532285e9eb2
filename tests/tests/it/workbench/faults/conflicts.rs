//! Git leaves conflict markers in a file while the app is open.

use tenon_workbench::api::{ExportKind, ProjectProblem};

use super::*;

const ADVICE: &str = "git conflict marker. Keep one side";

impl App {
    /// Runs `meanwhile` with markers in a file, which nothing may write to, and then mends it.
    async fn with_conflict(&self, path: &str, meanwhile: impl AsyncFnOnce()) {
        let whole = self.read(path);
        let marked = whole.replacen('\n', "\n<<<<<<< HEAD\n=======\n>>>>>>> theirs\n", 1);
        fs::write(self.file(path), &marked).unwrap();
        self.session.reload_project().unwrap();
        meanwhile().await;
        assert_eq!(self.read(path), marked);
        fs::write(self.file(path), whole).unwrap();
        assert_eq!(self.broken_files(), []);
    }

    /// The other problems are of tables, which other tests break on purpose in their own databases.
    fn broken_files(&self) -> Vec<ProjectProblem> {
        let mut problems = self.session.reload_project().unwrap().problems;
        problems.retain(|problem| self.file(&problem.subject).exists());
        problems
    }

    #[track_caller]
    fn expect_listed(&self, path: &str) {
        let [problem] = self.broken_files().try_into().unwrap();
        assert_eq!((problem.subject.as_str(), problem.line), (path, Some(2)));
        says(problem.message, &[ADVICE]);
    }
}

#[tokio::test]
async fn in_any_file_of_a_project() {
    let mut app = App::on_account(&Database::new(PETS).await, Account::Full).await;
    app.add("pets").add("people").drag("p.owner", "pe.id").output("pe.id");
    let saved = app.session.save_relationship(app.document.clone(), "pe".into(), "owner".into());
    app.document.text = saved.unwrap().view.text;
    app.save_as("q").unwrap();
    app.session.pull_snapshot().await.unwrap();
    app.session.adopt_tables(vec!["pets".to_owned()]).await.unwrap();
    let (session, text) = (&app.session, &app.document.text);

    let path = "queries/q.query.json";
    let tab = json!({"document": {"text": text, "focus": "query", "name": "q"}, "saved_text": text, "values": []});
    let tabs: Tabs = parse(json!({"tabs": [tab], "active": 0}));
    session.store_tabs(tabs.clone()).unwrap();
    app.with_conflict(path, async || {
        app.expect_listed(path);
        says(session.open_query("q".to_owned()).unwrap_err(), &["q.query.json:2:1", ADVICE]);
        let save = session.save_query("q".to_owned(), text.clone(), Some(text.clone()), false);
        says(save.unwrap_err(), &[ADVICE, "save under another name"]);
        assert_eq!(session.load_tabs().unwrap().tabs, tabs.tabs);
        assert_eq!(app.rows().await, json!([["7"]]));
    })
    .await;

    let path = "relationships/main.relationships.json";
    app.with_conflict(path, async || {
        app.expect_listed(path);
        says(app.run(json!({})).await.unwrap_err(), &["no relationship `owner`"]);
        let arrange = parse(json!({"type": "arrange"}));
        says(session.edit_library("main".to_owned(), arrange).unwrap_err(), &[ADVICE]);
    })
    .await;

    app.with_conflict("schema/tables.json", async || {
        let [finding] = session.check_project().await.unwrap().findings.try_into().unwrap();
        says(finding.message, &["git conflict markers", "tenon pull"]);
        assert_eq!(app.rows().await, json!([["7"]]));
    })
    .await;

    for (path, advice) in [("tables/pets.sql", ADVICE), ("migrations/managed.json", "Mend it")] {
        let plan = async || {
            says(session.plan_tables(3, None).await.unwrap_err(), &[path, "git conflict", advice])
        };
        app.with_conflict(path, plan).await;
    }

    app.with_conflict("tenon.json", async || {
        app.expect_listed("tenon.json");
        session.reconnect(None).await.unwrap();
        says(app.run(json!({})).await.unwrap_err(), &["tenon.json:2:1", ADVICE]);
        says(session.make_key("q".to_owned(), String::new()).unwrap_err(), &[ADVICE]);
        // The snapshot could describe it, but without the settings the code would know no tenants.
        let code = session.export_text(app.document.clone(), ExportKind::Typescript).await;
        says(code.unwrap_err(), &[ADVICE]);
    })
    .await;
    session.reconnect(None).await.unwrap();
    assert_eq!(app.rows().await, json!([["7"]]));
}

#[tokio::test]
async fn in_the_settings_stops_a_connected_engine_from_using_another_time_zone() {
    tenon_clickhouse::embedded::install(|_| {}).unwrap();
    let mut app = App::offline().await;
    fs::write(app.file("tenon.json"), "{\n\"version\": 1, \"time_zone\": \"Asia/Tokyo\"}").unwrap();
    app.session.reconnect(None).await.unwrap();
    app.open(json!({"select": [{"expr": "toDateTime('2025-01-31 20:00:00', 'UTC')", "bucket": "month"}]}));
    let run = async || says(app.run(json!({})).await.unwrap_err(), &["tenon.json:2:1", ADVICE]);
    app.with_conflict("tenon.json", run).await;
    assert_eq!(app.rows().await, json!([["2025-02-01"]]));
}
