//! The engine is killed, or a connection is dropped, while work is under way.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Once};

use tenon_clickhouse::{ConnectOptions, Connection};
use tenon_core::Statement;
use tenon_workbench::api::{LoadAction, LoadRequest};
use tokio::io::{AsyncReadExt, AsyncWriteExt, copy};
use tokio::net::{TcpListener, TcpStream};

use super::*;

/// Rows that trickle in for longer than any test takes.
fn endless() -> Json {
    json!({
        "from": {"function": "numbers(1000000000)"},
        "select": ["number", "sleep(0.01)"],
        "settings": {"max_block_size": 100},
    })
}

/// Kills a process the first time that it is called.
fn killer(pid: u32) -> impl Fn() {
    let (once, kill) = (Once::new(), format!("kill -9 {pid}"));
    move || {
        once.call_once(|| {
            assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success())
        })
    }
}

#[tokio::test]
async fn the_engine_is_killed_during_a_run_an_export_and_a_load() {
    tenon_clickhouse::embedded::install(|_| {}).unwrap();
    let mut app = App::offline().await;
    app.session.reconnect(None).await.unwrap();
    let engine = tenon_project::Project::open(app.folder()).unwrap().start_engine().await.unwrap();
    let direct = Connection::open(ConnectOptions::embedded(engine.clone())).await.unwrap();
    let value =
        async |sql| direct.fetch(&Statement::new(sql)).await.unwrap().rows[0][0].to_string();
    let next_kill = async || killer(engine.endpoint().await.unwrap().pid);
    let advice = ["engine stopped", "try again"];
    // The default holds a batch on the server until it is killed there. One call may sleep 3 s.
    let create = "CREATE TABLE slow (n UInt8, wait UInt8 DEFAULT \
                  n + sleepEachRow(3) + sleepEachRow(2.9) + sleepEachRow(2.8)) ORDER BY n";
    direct.execute(create).await.unwrap();
    direct.execute("INSERT INTO slow VALUES (9, 9)").await.unwrap();
    app.session.reconnect(None).await.unwrap();

    let (kill, document) = (next_kill().await, app.open(endless()).document.clone());
    let once_rows_show = |progress: tenon_workbench::api::Progress| {
        if progress.row_count > 0 {
            kill();
        }
    };
    says(app.session.run(1, document, Vec::new(), once_rows_show).await.unwrap_err(), &advice);
    assert_eq!(app.session.result_rows(1, 0, 1).unwrap_err().code, FailureCode::NotFound);
    assert!(app.session.history(String::new()).unwrap()[0].failed);

    fs::write(app.file("rows.csv"), "n\n1\n").unwrap();
    says(app.export("rows.csv", next_kill().await).await.unwrap_err(), &advice);
    assert_eq!((app.read("rows.csv").as_str(), app.leftovers("")), ("n\n1\n", 0));

    let request: LoadRequest =
        parse(json!({"path": "rows.csv", "table": "slow", "replace": false, "settings": []}));
    let load = || app.session.load_file(2, request.clone(), LoadAction::Append, |_| {});
    let kill = next_kill().await;
    let (outcome, ()) = tokio::join!(load(), async {
        let inserts = "SELECT count() > 0 FROM system.processes WHERE query_kind = 'Insert'";
        tenon_tests::eventually("the rows are sent", async || value(inserts).await == "1").await;
        kill();
    });
    says(outcome.unwrap_err(), &["Nothing was loaded", advice[0]]);
    let tables =
        "SELECT groupArray((name, total_rows)) FROM system.tables WHERE database = 'default'";
    assert_eq!(value(tables).await, r#"[["slow","1"]]"#);

    let no_room = "ALTER TABLE slow MODIFY COLUMN wait DEFAULT 0, \
                   MODIFY SETTING min_free_disk_bytes_to_perform_insert = 1000000000000000000";
    direct.execute(no_room).await.unwrap();
    says(load().await.unwrap_err(), &["Nothing was loaded", "disk is full. Free some space"]);
    direct
        .execute("ALTER TABLE slow RESET SETTING min_free_disk_bytes_to_perform_insert")
        .await
        .unwrap();
    load().await.unwrap();

    let rows = app.open(json!({"from": {"table": "slow"}, "select": ["sum(n)"]})).rows().await;
    assert_eq!((rows, app.status()), (json!([["10"]]), ConnectionStatus::Connected));
}

/// Passes requests on to `server`, and hangs up once it has given back `most` bytes of an answer.
async fn relay(server: &str, most: Arc<AtomicU64>) -> String {
    let server = server.trim_start_matches("http://").to_owned();
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(async move {
        while let Ok((client, _)) = listener.accept().await {
            let (mut answers, mut to_server) =
                TcpStream::connect(&server).await.unwrap().into_split();
            let ((mut requests, mut to_client), most) = (client.into_split(), most.clone());
            let pass_answers = async move {
                let (mut buffer, mut passed) = ([0; 4096], 0);
                while let Ok(length @ 1..) = answers.read(&mut buffer).await {
                    passed = if buffer.starts_with(b"HTTP/") { 0 } else { passed } + length as u64;
                    if passed > most.load(Ordering::Relaxed)
                        || to_client.write_all(&buffer[..length]).await.is_err()
                    {
                        return;
                    }
                }
            };
            tokio::spawn(async move {
                tokio::select! {
                    () = pass_answers => {}
                    _ = copy(&mut requests, &mut to_server) => {}
                }
            });
        }
    });
    url
}

#[tokio::test]
async fn a_connection_is_dropped_in_mid_result_and_comes_back() {
    let database = Database::new("CREATE VIEW many AS SELECT number FROM numbers(40000)").await;
    let (real, most) = (server(&database).await, Arc::new(AtomicU64::new(u64::MAX)));
    let url = relay(&real.url, most.clone()).await;
    let mut app = App::new();
    app.session
        .create_project("project".to_owned(), Some(ServerSpec { url, ..real }))
        .await
        .unwrap();
    app.add("many").save_as("many").unwrap();
    app.session.start_server().await.unwrap();
    let call = app.session.api_call("many".to_owned(), Vec::new(), None).await.unwrap().curl;
    let curl = async |accept| {
        let line = format!("{call} --fail -H 'Accept: {accept}'");
        tokio::process::Command::new("sh").args(["-c", &line]).output().await.unwrap().status
    };

    most.store(100_000, Ordering::Relaxed);
    let advice = ["the result is incomplete", "try again"];
    says(app.run(json!({})).await.unwrap_err(), &advice);
    assert_eq!(app.session.result_rows(1, 0, 1).unwrap_err().code, FailureCode::NotFound);
    for format in ["csv", "json", "xlsx", "parquet"] {
        let path = format!("rows.{format}");
        fs::write(app.file(&path), "old").unwrap();
        says(app.export(&path, || {}).await.unwrap_err(), &advice);
        assert_eq!((app.read(&path).as_str(), app.leftovers("")), ("old", 0));
    }
    assert!(!curl("text/csv").await.success() && !curl("application/json").await.success());

    // With the server away altogether, its tables stay for editing.
    most.store(0, Ordering::Relaxed);
    let project = app.session.reconnect(None).await.unwrap();
    assert!(matches!(project.connection.status, ConnectionStatus::Failed { .. }));
    assert_eq!(project.tables[0].name, "many");

    most.store(u64::MAX, Ordering::Relaxed);
    assert_eq!(app.run(json!({})).await.unwrap().row_count, 40_000);
    assert_eq!(app.status(), ConnectionStatus::Connected);
    assert!(curl("text/csv").await.success());
}
