//! The life of the embedded engine's process.

use std::io::{BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use tempfile::TempDir;
use tenon_clickhouse::embedded::{EngineOptions, install};
use tenon_clickhouse::{ConnectOptions, Connection, Engine, ErrorKind};
use tenon_core::{Statement, Value};

fn folder() -> TempDir {
    install(|_| {}).unwrap();
    tempfile::Builder::new().prefix("données d'été & <co> ").tempdir().unwrap()
}

fn user(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_engine-user"));
    command.arg(folder).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn engine_pid(user: &mut Child) -> u32 {
    BufReader::new(user.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap().parse().unwrap()
}

fn kill(pid: u32) {
    let command = Command::new("sh").args(["-c", &format!("kill -9 {pid}")]).status();
    assert!(command.unwrap().success());
}

async fn wait_until_gone(folder: &Path) {
    for _ in 0..3000 {
        if !Engine::is_running(folder) {
            return;
        }
        tokio::time::sleep(Duration::from_millis(20)).await;
    }
    panic!("the engine outlived its users");
}

async fn value(connection: &Connection, sql: &str) -> Value {
    connection.fetch(&Statement::new(sql)).await.unwrap().rows.remove(0).remove(0)
}

#[tokio::test]
async fn one_engine_lives_as_long_as_any_of_its_users() {
    let folder = folder();
    let mut users = [(); 3].map(|()| user(folder.path()).spawn().unwrap());
    let pids = users.each_mut().map(engine_pid);
    let engine = Engine::start(&folder).await.unwrap();
    assert_eq!(pids, [engine.endpoint().await.unwrap().pid; 3]);

    for mut user in users {
        user.kill().unwrap();
        // This waits for the pipes to close, which the engine must not hold.
        user.wait_with_output().unwrap();
    }
    assert_eq!(engine.endpoint().await.unwrap().pid, pids[0]);
    drop(engine);
    wait_until_gone(folder.path()).await;
}

#[tokio::test]
async fn data_survives_a_kill_and_a_shutdown() {
    let folder = folder();
    let engine = Engine::start(&folder).await.unwrap();
    let connection = Connection::open(ConnectOptions::embedded(engine.clone())).await.unwrap();
    connection.execute("CREATE TABLE kept (n UInt8) ORDER BY n").await.unwrap();
    connection.insert("INSERT INTO kept FORMAT CSV", [b"1\n".into(), b"2\n".into()]).await.unwrap();

    let mut run = connection.run(&Statement::new("SELECT number FROM system.numbers"));
    run.next_row().await.unwrap().unwrap();
    kill(engine.endpoint().await.unwrap().pid);
    assert_eq!(value(&connection, "SELECT sum(n) FROM kept").await, "3".into());
    assert_eq!(run.collect().await.unwrap_err().kind(), ErrorKind::Interrupted);

    drop((engine, connection));
    let connection = Connection::embedded(&folder).await.unwrap();
    assert_eq!(value(&connection, "SELECT sum(n) FROM kept").await, "3".into());
    drop(connection);
    wait_until_gone(folder.path()).await;
}

#[tokio::test]
async fn the_engine_is_in_utc_and_closed_to_others() {
    let folder = folder();
    let mut starter = user(folder.path()).env("TZ", "Asia/Tokyo").spawn().unwrap();
    engine_pid(&mut starter);
    let engine = Engine::start(&folder).await.unwrap();
    starter.wait_with_output().unwrap();
    let connection = Connection::open(ConnectOptions::embedded(engine.clone())).await.unwrap();
    assert_eq!(value(&connection, "SELECT toDateTime(0)").await, "1970-01-01 00:00:00".into());

    let url = engine.endpoint().await.unwrap().url;
    let sign_in = async |user| Connection::open(ConnectOptions::server(&url).user(user)).await;
    assert_eq!(sign_in("default").await.unwrap_err().code(), Some(700));
    assert_eq!(sign_in("tenon").await.unwrap_err().kind(), ErrorKind::Authentication);
    for name in ["", "address.json", "config.xml"] {
        let mode = folder.path().join(name).metadata().unwrap().permissions().mode();
        assert_eq!(mode & 0o077, 0, "{name}");
    }
    drop((engine, connection));
    wait_until_gone(folder.path()).await;
}

#[tokio::test]
async fn a_missing_or_broken_library_says_what_to_do() {
    let folder = folder();
    let empty_home = user(folder.path())
        .env_remove("TENON_LIBCHDB")
        .envs([("HOME", folder.path()), ("XDG_CACHE_HOME", folder.path())])
        .output();
    let complaint = String::from_utf8(empty_home.unwrap().stderr).unwrap();
    assert!(complaint.contains("EngineMissing"), "{complaint}");
    assert!(complaint.contains("TENON_LIBCHDB") || complaint.contains("tenon engine install"));

    let broken = folder.path().join("broken.so");
    std::fs::write(&broken, "not a library").unwrap();
    let options = EngineOptions::default().library(broken);
    let error = Engine::start_with(&folder, options).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::EngineFailed);
    assert!(error.to_string().contains("broken.so and run `tenon engine install`"), "{error}");
}

#[tokio::test]
async fn new_rows_have_the_statistics_that_order_joins() {
    let db = tenon_tests::Database::new(
        "CREATE TABLE t (a UInt32, b UInt32) ORDER BY a; INSERT INTO t VALUES (1, 2)",
    )
    .await;
    let sql = "SELECT column FROM system.parts_columns
               WHERE database = currentDatabase() AND notEmpty(statistics) ORDER BY column";
    assert_eq!(db.sql(sql).await, serde_json::json!([["a"], ["b"]]));
}

#[tokio::test]
async fn a_dictionary_reads_a_table() {
    let db = tenon_tests::Database::new(
        "CREATE TABLE cities (id UInt64, name String) ORDER BY id;
         INSERT INTO cities VALUES (1, 'Oslo');
         CREATE DICTIONARY names (id UInt64, name String) PRIMARY KEY id
         SOURCE(CLICKHOUSE(TABLE 'cities')) LAYOUT(FLAT()) LIFETIME(0)",
    )
    .await;
    assert_eq!(db.sql("SELECT dictGet(names, 'name', 1)").await, serde_json::json!([["Oslo"]]));
}
