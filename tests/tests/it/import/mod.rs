//! SQL becomes a definition that gives the same rows under the same names.

mod editing;
mod refusals;

use serde_json::json;
use tenon_core::import_sql;
use tenon_tests::import::{difference, settle};
use tenon_tests::{Account, Database, to_json};

async fn shop() -> Database {
    Database::new(include_str!("shop.sql")).await
}

async fn assert_same_results(queries: &str, accounts: &[Account]) {
    let db = shop().await;
    let mut differences = Vec::new();
    for sql in queries.split_terminator(";\n") {
        for &account in accounts {
            if let Some(difference) = difference(&db, account, sql).await {
                differences.push(format!("{sql}\non {account:?}: {difference}"));
                break;
            }
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n\n"));
}

#[tokio::test]
async fn names_mean_what_they_meant() {
    assert_same_results(include_str!("names.sql"), &Account::ALL).await;
}

#[tokio::test]
async fn expressions_keep_their_values() {
    assert_same_results(include_str!("expressions.sql"), &Account::ALL).await;
}

#[tokio::test]
async fn filters_keep_the_same_rows() {
    assert_same_results(include_str!("filters.sql"), &Account::ALL).await;
}

/// ClickHouse 24.8 has no correlated subqueries.
#[tokio::test]
async fn subqueries_read_the_same_outer_columns() {
    assert_same_results(
        include_str!("correlated.sql"),
        &[Account::Full, Account::ReadOnly, Account::JoinUseNulls],
    )
    .await;
}

#[tokio::test]
async fn joins_match_the_same_rows() {
    assert_same_results(include_str!("joins.sql"), &Account::ALL).await;
}

#[tokio::test]
async fn clauses_shape_the_same_result() {
    assert_same_results(include_str!("clauses.sql"), &Account::ALL).await;
}

#[tokio::test]
async fn an_import_is_a_real_definition() {
    let db = shop().await;
    let sql = "SELECT name, toStartOfMonth(at) AS month, sum(total) AS spent
               FROM people p, sales s
               WHERE s.person = p.id AND state IN ('paid', 'new') AND (born >= {since:Date} OR town IS NULL)
               GROUP BY name, month HAVING spent > 5 ORDER BY spent DESC LIMIT {top:UInt8}";
    let imported = settle(&db, Account::Full, |context| import_sql(sql, context)).await.unwrap();
    let wanted = tenon_tests::definition(json!({
        "params": [{"name": "since", "type": "Date"}, {"name": "top", "type": "UInt8"}],
        "query": {
            "from": {"table": "people", "as": "p"},
            "joins": [{"table": "sales", "as": "s", "on": "s.person = p.id"}],
            "select": ["p.name", {"expr": "s.at", "bucket": "month", "as": "month"}, {"expr": "sum(s.total)", "as": "spent"}],
            "where": {"all": [
                {"expr": "s.state", "op": "in", "value": ["paid", "new"]},
                {"any": [{"expr": "p.born", "op": "gte", "param": "since"}, {"expr": "p.town", "op": "is_null"}]}
            ]},
            "having": {"expr": "spent", "op": "gt", "value": 5},
            "order_by": [{"expr": "spent", "direction": "desc"}],
            "limit": {"param": "top"}
        }
    }));
    assert_eq!(imported.to_json(), wanted.to_json());
    let result = db.result(&imported, json!({"since": "1990-01-01", "top": 3})).await;
    assert_eq!(to_json(&result.rows), json!([["Cy", "2025-02-01", "20.07"]]));
}

#[tokio::test]
async fn unmatched_rows_stay_as_the_original_had_them_on_every_account() {
    let db = shop().await;
    let join =
        "SELECT p.id, b.id AS boss FROM people p LEFT JOIN bosses b ON b.id = p.id WHERE p.id = 2";
    for (sql, wanted) in [
        (join.to_owned(), json!([[2, 0]])),
        (format!("{join} SETTINGS join_use_nulls = 1"), json!([[2, null]])),
    ] {
        let imported =
            settle(&db, Account::Full, |context| import_sql(&sql, context)).await.unwrap();
        assert_eq!(to_json(&db.result(&imported, json!({})).await.rows), wanted);
    }
}

#[tokio::test]
async fn settings_are_kept() {
    let sql = "SELECT sum(qty) FROM sales WHERE 0 SETTINGS aggregate_functions_null_for_empty = 1, max_threads = 1";
    assert_eq!(difference(&shop().await, Account::Full, sql).await, None);
}
