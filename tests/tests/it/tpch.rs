//! Definitions, written and imported, against the benchmark's own SQL, at a small scale.

use serde_json::json;
use tenon_tests::{Account, to_json, tpch};

use tenon_tests::import::difference;

#[tokio::test]
async fn definitions_give_the_rows_of_plain_sql() {
    let db = tpch::database(0.01).await;
    for (number, definition) in tpch::definitions() {
        let rows = db.result(&definition, json!({})).await.rows;
        assert!(rows.len() >= 4, "query {number}");
        assert_eq!(to_json(&rows), db.sql(&tpch::sql(number)).await, "query {number}");
    }
}

#[tokio::test]
async fn all_queries_import_with_the_same_rows() {
    let db = tpch::database(0.02).await;
    for number in 1..=22 {
        let sql = tpch::sql(number);
        let rows = db.sql(&sql).await;
        assert!(!rows[0][0].is_null(), "query {number} has no answer at this scale");
        if let Some(difference) = difference(&db, Account::Full, &sql).await {
            panic!("query {number}: {difference}");
        }
    }
}
