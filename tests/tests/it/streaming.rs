//! Reading results as they arrive, and stopping them.

use serde_json::json;
use tenon_clickhouse::{ErrorKind, Event};
use tenon_core::{Statement, Value};
use tenon_tests::{Account, Database, to_json};

/// Sleeps after each block, and would take days to give its one row.
const ENDLESS: &str = "SELECT sum(number) FROM numbers(100000000000) WHERE sleep(0.05) = number";

#[tokio::test]
async fn totals_and_counts_follow_the_rows() {
    let db = Database::new("").await;
    let sql =
        "SELECT number % 3 AS k, sum(number) AS total, (k, [nan])::Tuple(a UInt8, b Array(Float32))
               FROM numbers(1000000) GROUP BY k WITH TOTALS ORDER BY k LIMIT 2";
    for (account, connection) in db.accounts() {
        let result = connection.fetch(&Statement::new(sql)).await.unwrap();
        let total = |k| (k..1_000_000_u64).step_by(3).sum::<u64>().to_string();
        let row = |k| json!([k, total(k), {"a": k, "b": [null]}]);
        assert_eq!(to_json(&result.rows), json!([row(0), row(1)]), "{account:?}");
        let summary = result.summary;
        assert_eq!(summary.totals.unwrap()[1], "499999500000".into());
        assert_eq!((summary.rows, summary.rows_before_limit), (2, Some(3)));
        let statistics = summary.statistics;
        assert_eq!((statistics.rows_read, statistics.bytes_read), (1_000_000, 8_000_000));
    }
    for account in [Account::Full, Account::Old] {
        let statement = Statement::new("SELECT number + 5 FROM numbers(3) SETTINGS extremes = 1");
        let extremes = db.on(account).fetch(&statement).await.unwrap().summary.extremes.unwrap();
        assert_eq!(to_json(&[extremes.min, extremes.max]), json!([["5"], ["7"]]));
    }
}

#[tokio::test]
async fn an_empty_result_has_its_columns() {
    let db = Database::new("").await;
    let statement = Statement::new("SELECT number AS `a \"b\"`, 0.5 AS c FROM numbers(0)");
    for (_, connection) in db.accounts() {
        let result = connection.fetch(&statement).await.unwrap();
        assert_eq!(result.columns, connection.describe(&statement).await.unwrap());
        assert_eq!((result.columns[0].name.as_str(), result.rows.len()), ("a \"b\"", 0));
    }
}

#[tokio::test]
async fn rows_batches_and_events_can_be_mixed() {
    let db = Database::new("").await;
    for (_, connection) in db.accounts() {
        let mut run = connection.run(&Statement::new("SELECT number FROM numbers(100000)"));
        assert_eq!(run.columns().await.unwrap()[0].name, "number");
        let mut rows = vec![run.next_row().await.unwrap().unwrap()];
        rows.extend(run.next_batch_of(999).await.unwrap().unwrap());
        assert_eq!(rows.len(), 1000);
        rows.extend(run.next_batch().await.unwrap().unwrap());
        while let Some(event) = run.next().await.unwrap() {
            if let Event::Rows(more) = event {
                rows.extend(more);
            }
        }
        assert!(rows.iter().map(|row| row[0].parse()).eq((0..100_000).map(Some)));
        assert_eq!(run.summary().statistics.rows_read, 100_000);
    }
}

#[tokio::test]
async fn an_error_after_the_first_rows_fails_the_run() {
    let db = Database::new("").await;
    let statement = Statement::new(
        "SELECT repeat('x', 40), sleep(0.2), throwIf(number = 200000, 'Too far') FROM numbers(300000)",
    );
    for (account, connection) in db.accounts() {
        let mut run = connection.run(&statement);
        assert!(run.next_row().await.unwrap().is_some());
        let error = run.collect().await.unwrap_err();
        assert_eq!((error.kind(), error.code()), (ErrorKind::Query, Some(395)), "{account:?}");
        assert!(error.to_string().starts_with("Too far"), "{error}");
    }
}

#[tokio::test]
async fn data_that_looks_like_an_error_is_data() {
    let db = Database::new("").await;
    let text =
        "\r\n__exception__\r\nCode: 1. DB::Exception: text (version 1 (x))\n\t\"exception\": 1";
    let sql = format!("SELECT {} AS exception", tenon_core::quote::string(text));
    for (_, connection) in db.accounts() {
        let result = connection.fetch(&Statement::new(&sql)).await.unwrap();
        assert_eq!(result.rows, [[Value::from(text)]]);
    }
}

#[tokio::test]
async fn cancelling_or_dropping_stops_the_query_on_the_server() {
    let db = Database::new("").await;
    for (account, connection) in db.accounts() {
        let id = format!("cancel me, {account:?}");
        let run = connection.run(&Statement::new(ENDLESS)).with_id(&id);
        let canceller = run.canceller();
        let reader = tokio::spawn(run.collect());
        db.until_running(&format!("query_id = '{id}'"), 1).await;
        canceller.cancel().await.unwrap();
        assert_eq!(reader.await.unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
        db.until_running(&format!("query_id = '{id}'"), 0).await;

        let run = connection.run(&Statement::new(ENDLESS));
        let id = run.id();
        let reader = tokio::spawn(run.collect());
        db.until_running(&format!("query_id = '{id}'"), 1).await;
        reader.abort();
        db.until_running(&format!("query_id = '{id}'"), 0).await;
    }
}

#[tokio::test]
async fn progress_comes_before_the_first_row() {
    let db = Database::new("").await;
    let mut run = db.on(Account::ReadOnly).run(&Statement::new(ENDLESS));
    let Some(Event::Progress(progress)) = run.next().await.unwrap() else { panic!("no progress") };
    assert!(progress.read_rows < progress.total_rows, "{progress:?}");
    run.canceller().cancel().await.unwrap();
}

#[tokio::test]
async fn a_run_that_is_cancelled_first_is_never_sent() {
    let db = Database::new("CREATE TABLE t (n UInt8) ORDER BY n").await;
    let run = db.full().run(&Statement::new("INSERT INTO t VALUES (1)"));
    run.canceller().cancel().await.unwrap();
    assert_eq!(run.collect().await.unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(db.sql("SELECT count() FROM t").await, json!([["0"]]));
}
