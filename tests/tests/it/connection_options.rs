//! Reading only, default settings, timeouts and compression.

use std::time::Duration;

use tenon_clickhouse::{ConnectOptions, Connection, ErrorKind};
use tenon_core::Statement;
use tenon_tests::{Account, Database, engine};

const ENDLESS: &str = "SELECT count() FROM system.numbers";

async fn options(db: &Database, account: Account) -> ConnectOptions {
    ConnectOptions::embedded(engine().await).user(account.user()).database(&db.name)
}

async fn value(connection: &Connection, sql: &str) -> String {
    connection.fetch(&Statement::new(sql)).await.unwrap().rows[0][0].to_text().into_owned()
}

#[tokio::test]
async fn the_server_refuses_the_writes_of_a_connection_that_only_reads() {
    let db = Database::new("CREATE TABLE t (n UInt8) ORDER BY n; INSERT INTO t VALUES (7)").await;
    for (account, connection) in db.accounts() {
        let reader = connection.read_only();
        assert_eq!(reader.info().readonly, if account == Account::ReadOnly { 1 } else { 2 });
        for write in ["INSERT INTO t VALUES (1)", "DROP TABLE t", "SELECT 1 SETTINGS readonly = 0"]
        {
            assert_eq!(reader.execute(write).await.unwrap_err().code(), Some(164), "{write}");
        }
        assert!(reader.insert("INSERT INTO t FORMAT CSV", [b"1\n".to_vec()]).await.is_err());
        assert_eq!(value(&reader, "SELECT sum(n + number) FROM t, numbers(3) AS x").await, "24");
    }
    let asks_to_write = options(&db, Account::Full).await.setting("readonly", "0");
    let reader = Connection::open(asks_to_write).await.unwrap().read_only();
    assert!(reader.execute("DROP TABLE t").await.is_err());
    let with_function =
        "SELECT count() FROM merge(currentDatabase(), '^t$') SETTINGS max_threads = 1";
    assert_eq!(value(&reader, with_function).await, "1");

    let run = reader.run(&Statement::new(ENDLESS)).with_id("read-only");
    let (canceller, running) = (run.canceller(), tokio::spawn(run.collect()));
    db.until_running("query_id = 'read-only'", 1).await;
    canceller.cancel().await.unwrap();
    assert_eq!(running.await.unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
    db.until_running("query_id = 'read-only'", 0).await;
}

#[tokio::test]
async fn default_settings_reach_queries_and_spare_the_catalog() {
    let db = Database::new("CREATE TABLE t (a UInt8, b UInt8, c UInt8) ORDER BY a").await;
    let full = options(&db, Account::Full).await;
    let limited = full.clone().setting("max_result_rows", "2").setting("join_use_nulls", "1");
    let connection = Connection::open(limited.setting("session_timezone", "Asia/Tokyo")).await;
    let connection = connection.unwrap().read_only();
    assert!(connection.info().join_use_nulls && connection.info().time_zone == "Asia/Tokyo");
    assert!(connection.fetch(&Statement::new("SELECT * FROM numbers(3)")).await.is_err());
    let catalog = connection.introspect().await.unwrap().catalog;
    assert_eq!(catalog.table(None, "t").unwrap().columns.len(), 3);

    let reader = options(&db, Account::ReadOnly).await;
    for (options, advice) in [
        (reader.setting("max_threads", "7"), "read-only, so it may not change `max_threads`"),
        (full.clone().setting("max_thredas", "7"), "max_threads"),
        (full.clone().setting("limit", "7"), "cannot be a default setting"),
        (full.clone().header("X-ClickHouse-Key", "hunter2"), "writes the header"),
        (full.clone().header("X-Key: hunter2", ""), "letters, digits and dashes"),
        (full.header("X-Key", "hunter2\nHost: other"), "one line"),
    ] {
        let error = Connection::open(options).await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidOptions, "{error}");
        assert!(error.to_string().contains(advice), "{error}");
        assert!(!error.to_string().contains("hunter2"), "{error}");
    }
}

#[tokio::test]
async fn a_query_past_the_timeout_is_stopped_on_any_account() {
    let db = Database::new("").await;
    let options = options(&db, Account::ReadOnly).await.timeout(Duration::from_secs(2));
    // A busy machine may take this long to connect, too.
    let mut connection = Connection::open(options.clone()).await;
    for _ in 0..10 {
        if connection.is_err() {
            connection = Connection::open(options.clone()).await;
        }
    }
    let connection = connection.unwrap();
    let (run, patient) =
        (connection.run(&Statement::new(ENDLESS)).with_id("late"), connection.without_timeout());
    let (late, slow) = tokio::join!(run.collect(), value(&patient, "SELECT sleep(2.5) + 1"));
    let error = late.unwrap_err();
    assert_eq!(slow, "1");
    assert_eq!(error.kind(), ErrorKind::TimedOut, "{error}");
    db.until_running("query_id = 'late'", 0).await;

    let silent = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let options = ConnectOptions::server(silent.local_addr().unwrap().to_string());
    let error = Connection::open(options.timeout(Duration::from_millis(50))).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unreachable, "{error}");
}

#[tokio::test]
async fn compression_changes_no_row_and_hides_no_error() {
    let db = Database::new("CREATE TABLE t (n UInt32) ORDER BY n").await;
    let rows: String = (0..5000).map(|number| format!("{number}\n")).collect();
    let writer = Connection::open(options(&db, Account::Full).await.compression(true)).await;
    writer.unwrap().insert("INSERT INTO t FORMAT CSV", [rows.into_bytes()]).await.unwrap();
    let all = Statement::new("SELECT n, repeat('x', 50) FROM t ORDER BY n");
    let late = "SELECT throwIf(number = 90000, 'boom'), repeat('x', 99) FROM numbers(100000)";
    for (account, plain) in db.accounts() {
        let packed = Connection::open(options(&db, account).await.compression(true)).await.unwrap();
        let rows = packed.fetch(&all).await.unwrap().rows;
        assert_eq!((rows.len(), &rows), (5000, &plain.fetch(&all).await.unwrap().rows));
        assert_eq!(value(&packed, "SELECT getSetting('enable_http_compression')").await, "true");
    }
    let packed = Connection::open(options(&db, Account::Full).await.compression(true)).await;
    let error = packed.unwrap().fetch(&Statement::new(late)).await.unwrap_err();
    assert!(error.to_string().contains("boom"), "{error}");
}
