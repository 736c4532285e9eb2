//! The TPC-H definitions against the benchmark's own SQL, at a small scale.

use serde_json::json;
use tenon_tests::{to_json, tpch};

/// A query's text from `tpchgen`, with the validation values in place.
fn plain_sql(number: i32) -> String {
    let (values, limit): (&[&str], _) = match number {
        1 => (&["90"], ""),
        3 => (&["BUILDING", "1995-03-15"], "LIMIT 10"),
        5 => (&["ASIA", "1994-01-01"], ""),
        10 => (&["1993-10-01"], "LIMIT 20"),
        _ => panic!("query {number} has no values"),
    };
    let mut sql = tpchgen::q_and_a::queries::query(number).unwrap().replace("day (3)", "day");
    for (index, value) in values.iter().enumerate() {
        sql = sql.replace(&format!(":{}", index + 1), value);
    }
    sql.replace(';', &format!(" {limit}"))
}

#[tokio::test]
async fn definitions_give_the_rows_of_plain_sql() {
    let db = tpch::database(0.01).await;
    for (number, definition) in tpch::definitions() {
        let rows = db.result(&definition, json!({})).await.rows;
        assert!(rows.len() >= 4, "query {number}");
        assert_eq!(to_json(&rows), db.sql(&plain_sql(number)).await, "query {number}");
    }
}
