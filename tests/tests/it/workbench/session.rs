//! Projects, connections, files and runs.

use std::fs;

use tenon_workbench::api::{ConnectionStatus, ExportKind, FailureCode, Tab, Tabs};

use super::*;

const TABLES: &str = "
    CREATE TABLE pets (id UInt8, owner UInt8) ENGINE = Memory; INSERT INTO pets VALUES (1, 7);
    CREATE TABLE people (id UInt8) ENGINE = Memory; INSERT INTO people VALUES (7)";

fn function(call: &str) -> Json {
    json!({"type": "add_source", "source": {"type": "function", "call": call}})
}

#[tokio::test]
async fn a_report_on_the_sample_is_drawn_saved_reopened_and_exported() {
    engine().await;
    let mut app = App::new();
    assert_eq!(app.session.start().unwrap().project, None);
    let project = app.session.open_sample().await.unwrap();
    assert_eq!(
        (&project.connection.status, &project.problems),
        (&ConnectionStatus::Connected, &Vec::new())
    );
    for saved in &project.queries {
        app.document.text = app.session.open_query(saved.name.clone()).unwrap();
        assert!(app.view().await.confirmed, "{}", saved.name);
    }

    app.document.text.clear();
    app.add("orders")
        .add("regions")
        .add("customers")
        .drag("c.region_id", "r.id")
        .drag("o.customer_id", "c.id");
    app.output("r.name").output("sum(o.total)").sort("name").filter("o.status", "in", &["paid"]);
    let types = app.view().await.columns.remove(0);
    assert_eq!(
        [types.clickhouse, types.typescript, types.rust].map(Option::unwrap),
        ["Nullable(String)", "string | null", "Option<String>"]
    );
    let database = tenon_project::Project::open(&project.folder)
        .unwrap()
        .connect(&Default::default())
        .await
        .unwrap();
    let by_hand = "SELECT nullIf(r.name, '') AS n, toDecimalString(sum(total), 2) FROM orders AS o
        LEFT JOIN (SELECT id, argMax(region_id, updated_at) AS region FROM customers GROUP BY id) AS c ON c.id = o.customer_id
        LEFT JOIN regions AS r ON r.id = c.region WHERE status = 'paid' GROUP BY n ORDER BY n";
    let expected =
        database.connection().fetch(&tenon_core::Statement::new(by_hand)).await.unwrap().rows;
    assert_eq!(app.rows().await, tenon_tests::to_json(&expected));

    app.session.save_query("paid".to_owned(), app.document.text.clone(), None, false).unwrap();
    app.restart();
    assert_eq!(
        app.session.start().unwrap().project.unwrap().connection.status,
        ConnectionStatus::Pending
    );
    app.session.reconnect(None).await.unwrap();
    assert_eq!(app.session.open_query("paid".to_owned()).unwrap(), app.document.text);
    app.document.name = Some("paid".to_owned());
    let forms = [
        (ExportKind::Sql, "paid"),
        (ExportKind::ParameterizedSql, "{p0:Array("),
        (ExportKind::Definition, "order_customer"),
        (ExportKind::Zod, "z.object("),
        (ExportKind::Typescript, "PaidRow"),
        (ExportKind::Rust, "struct PaidRow"),
    ];
    for (kind, expected) in forms {
        let path =
            app.session.export_text(app.document.clone(), kind).await.unwrap().suggested_path;
        let write = || {
            app.session.export_file(app.document.clone(), kind, format!("{path}.{kind:?}"), false)
        };
        assert!(fs::read_to_string(write().await.unwrap()).unwrap().contains(expected), "{kind:?}");
        assert_eq!(write().await.unwrap_err().code, FailureCode::AlreadyExists);
    }
}

#[tokio::test]
async fn a_password_is_asked_for_again_and_never_written() {
    let database = Database::new(TABLES).await;
    let mut app = App::new();
    let wrong = ServerSpec { password: "wrong".to_owned(), ..server(&database).await };
    let refusal = app.session.create_project("p".to_owned(), Some(wrong)).await.unwrap_err();
    assert_eq!(refusal.code, FailureCode::WrongPassword);
    assert!(!app.home.path().join("p").exists());

    let password = server(&database).await.password;
    app.session.create_project("p".to_owned(), Some(server(&database).await)).await.unwrap();
    for file in ["p/tenon.json", "recent.json"] {
        assert!(!fs::read_to_string(app.home.path().join(file)).unwrap().contains(&password));
    }
    app.restart();
    app.session.start().unwrap();
    let status = app.session.reconnect(None).await.unwrap().connection.status;
    assert!(
        matches!(status, ConnectionStatus::Failed { failure } if failure.code == FailureCode::WrongPassword)
    );
    assert_eq!(
        app.session.reconnect(Some(vec![password])).await.unwrap().connection.status,
        ConnectionStatus::Connected
    );

    // The same server under another user stands in for any change of destination.
    let config = app.home.path().join("p/tenon.json");
    fs::write(&config, fs::read_to_string(&config).unwrap().replace("reader", "full")).unwrap();
    assert!(matches!(
        app.session.reconnect(None).await.unwrap().connection.status,
        ConnectionStatus::Failed { .. }
    ));
}

#[tokio::test]
async fn a_project_with_a_dead_server_and_a_broken_file_still_opens_and_edits() {
    let mut app = App::new();
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(async move { while listener.accept().await.is_ok() {} });
    let config =
        json!({"version": 1, "default_connection": "s", "connections": {"s": {"url": url}}});
    fs::create_dir_all(app.home.path().join("p/queries")).unwrap();
    assert_eq!(
        app.session.open_project("p".to_owned()).unwrap_err().code,
        FailureCode::NotAProject
    );
    fs::write(app.home.path().join("p/tenon.json"), config.to_string()).unwrap();
    fs::write(
        app.home.path().join("p/queries/bad.query.json"),
        "{\"version\": 1,\n\"query\": {\"form\": 1}}",
    )
    .unwrap();

    let problem = app.session.open_project("p".to_owned()).unwrap().problems.remove(0);
    assert_eq!((problem.subject.as_str(), problem.line), ("queries/bad.query.json", Some(2)));
    let ConnectionStatus::Failed { failure } =
        app.session.reconnect(None).await.unwrap().connection.status
    else {
        panic!()
    };
    assert_eq!(failure.code, FailureCode::Unreachable, "{failure}");
    assert_eq!(app.add("pets").output("p.id").run(json!({})).await.unwrap_err(), failure);
    assert_eq!(
        app.session
            .save_query("good".to_owned(), app.document.text.clone(), None, false)
            .unwrap()
            .queries
            .len(),
        1
    );
}

#[tokio::test]
async fn a_save_never_silently_replaces_other_work() {
    let database = Database::new(TABLES).await;
    let mut app = App::on(&database).await;
    let first = app.add("pets").document.text.clone();
    let second = app.output("p.id").document.text.clone();
    let save = |text: &String, saved: Option<&String>, overwrite| {
        app.session
            .save_query("q".to_owned(), text.clone(), saved.cloned(), overwrite)
            .map(drop)
            .map_err(|f| f.code)
    };
    assert_eq!(save(&first, None, false), Ok(()));
    assert_eq!(save(&second, None, false), Err(FailureCode::AlreadyExists));
    let file = app.home.path().join("project/queries/q.query.json");
    fs::write(&file, first.replace("pets", "people")).unwrap();
    assert_eq!(save(&second, Some(&first), false), Err(FailureCode::Conflict));
    assert!(fs::read_to_string(&file).unwrap().contains("people"));
    assert_eq!(save(&second, Some(&first), true), Ok(()));
    assert_eq!(save(&first, Some(&second), false), Ok(()));

    assert_eq!(
        app.session.rename_query("q".to_owned(), "r".to_owned()).unwrap().queries[0].name,
        "r"
    );
    assert_eq!(app.session.delete_query("r".to_owned()).unwrap().queries, []);
}

#[tokio::test]
async fn drafts_come_back_and_clean_tabs_follow_their_files() {
    let mut app = App::new();
    app.session.create_project("p".to_owned(), None).await.unwrap();
    let saved = app.add("pets").document.text.clone();
    app.session.save_query("q".to_owned(), saved.clone(), None, false).unwrap();
    app.document.name = Some("q".to_owned());
    let tab = |document: &Document| Tab {
        document: document.clone(),
        saved_text: Some(saved.clone()),
        values: Vec::new(),
        typed: None,
        title: None,
    };
    let tabs = vec![tab(&app.document), tab(&app.output("p.id").document)];
    app.session.store_tabs(Tabs { tabs: tabs.clone(), active: 1 }).unwrap();
    fs::write(app.home.path().join("p/queries/q.query.json"), saved.replace("pets", "people"))
        .unwrap();

    app.restart();
    app.session.start().unwrap();
    let restored = app.session.load_tabs().unwrap();
    assert!(restored.tabs[0].document.text.contains("people"));
    assert_eq!((&restored.tabs[1], restored.active), (&tabs[1], 1));
}

#[tokio::test]
async fn a_saved_edge_is_used_at_once_and_offered_afterwards() {
    let database = Database::new(TABLES).await;
    let mut app = App::on(&database).await;
    let rows = app.add("pets").add("people").drag("p.owner", "pe.id").rows().await;
    let name = app.view().await.canvas.edges[0].suggested_name.clone().unwrap();
    let saved = app.session.save_relationship(app.document.clone(), "pe".to_owned(), name).unwrap();
    assert_eq!(saved.project.relationships[0].route, "pets.owner → people.id");
    assert!(
        saved.view.text.contains(r#"{"relationship": "pets_people", "as": "pe"}"#),
        "{}",
        saved.view.text
    );
    app.document.text = saved.view.text;
    assert_eq!(app.rows().await, rows);
    app.document.text.clear();
    assert_eq!(app.add("people").view().await.canvas.ghosts[0].title, "pets");
}

#[tokio::test]
async fn cancelling_stops_the_query_on_the_server() {
    let database = Database::new(TABLES).await;
    let mut app = App::on(&database).await;
    app.edit(function("numbers(987654321000)")).output("sum(sleepEachRow(0) + n.number)");
    let ours = "query LIKE '%987654321000%'";
    let (outcome, ()) =
        tokio::join!(app.session.run(5, app.document.clone(), Vec::new(), |_| {}), async {
            database.until_running(&format!("query_kind = 'Select' AND {ours}"), 1).await;
            app.session.cancel(5).unwrap();
        });
    assert_eq!(outcome.unwrap_err().code, FailureCode::Cancelled);
    database.until_running(ours, 0).await;
}

#[tokio::test]
async fn the_servers_word_is_shown_and_remembered() {
    let database = Database::new(TABLES).await;
    let mut app = App::on(&database).await;
    app.add("pets").output("sum(p.id)");
    assert!(!app.session.view(app.document.clone()).unwrap().confirmed);
    assert_eq!(app.view().await.columns[0].clickhouse.as_deref(), Some("UInt64"));
    app.edit(json!({"type": "arrange"}));
    assert!(app.session.view(app.document.clone()).unwrap().code.is_some());

    let refused = app.output("lower(p.id)").view().await;
    assert!(
        !refused.confirmed && refused.problems[0].message.contains("lower"),
        "{:?}",
        refused.problems
    );
}

#[tokio::test]
async fn a_query_cannot_be_made_to_read_itself() {
    let mut app = App::new();
    app.session.create_project("p".to_owned(), None).await.unwrap();
    let read = |name| json!({"type": "add_source", "source": {"type": "saved", "name": name}});
    for (name, edit) in [("a", function("numbers(1)")), ("b", read("a")), ("c", read("b"))] {
        let text = std::mem::take(&mut app.edit(edit).document.text);
        app.session.save_query(name.to_owned(), text, None, false).unwrap();
    }
    app.document.name = Some("a".to_owned());
    let refusal =
        app.session.edit_now(app.document.clone(), serde_json::from_value(read("c")).unwrap());
    assert!(refusal.unwrap_err().message.contains("would read itself"));
    assert!(app.session.delete_query("a".to_owned()).unwrap_err().message.contains("used by `b`"));
}
