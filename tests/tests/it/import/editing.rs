//! Editing the printed SQL changes what was edited, and nothing else.

use serde_json::{Value as Json, json};
use tenon_core::import_edited_sql;
use tenon_tests::{Account, Database, definition};

use super::{settle, shop};

fn report() -> Json {
    json!({
        "summary": "Spending",
        "params": [{"name": "town", "optional": true, "description": "Where"}],
        "query": {
            "from": {"table": "sales", "as": "s"},
            "joins": [
                {"relationship": "buyer", "as": "p"},
                {"saved": "chiefs", "as": "b", "params": {"least": 2}, "kind": "left", "on": "b.id = p.boss"}
            ],
            "select": ["p.name", {"expr": "s.at", "bucket": "2 week", "as": "span"}, {"expr": "max(s.total)", "as": "most"}],
            "where": {"all": [
                {"expr": "p.town", "op": "eq", "param": "town"},
                {"expr": "s.at", "op": "lte", "value": "2025-03-01"},
                {"expr": "p.name", "op": "contains", "value": "y"},
                {"expr": "s.qty", "op": "gt", "value": 1}
            ]},
            "order_by": ["most"],
            "limit": 100
        },
        "layout": {"s": [10, 20]}
    })
}

async fn project() -> Database {
    let mut db = shop().await;
    let buyer = json!({"name": "buyer", "from": "sales", "to": "people", "on": [{"from": "person", "to": "id"}], "cardinality": "many_to_one"});
    db.relationships.push(serde_json::from_value(buyer).unwrap());
    let chiefs = json!({
        "params": [{"name": "least"}],
        "query": {"from": {"table": "bosses"}, "where": {"expr": "id", "op": "gte", "param": "least"}}
    });
    db.saved_queries.insert("chiefs".to_owned(), definition(chiefs));
    db
}

/// Replaces `old` in the report's SQL, and expects the report that `change` makes.
async fn assert_edit(db: &Database, old: &str, new: &str, change: impl FnOnce(&mut Json)) {
    let (before, mut after) = (definition(report()), report());
    change(&mut after);
    let printed = db.compile(Account::Full, &before).await.sql().to_owned();
    assert!(printed.contains(old), "{printed}");
    let sql = printed.replacen(old, new, 1);
    let edited =
        settle(db, Account::Full, |context| import_edited_sql(&sql, &before, context)).await;
    assert_eq!(
        edited.unwrap_or_else(|refusal| panic!("{refusal}\n{sql}")).to_json(),
        definition(after).to_json(),
        "{sql}"
    );
}

#[tokio::test]
async fn an_edit_changes_only_its_own_part() {
    let db = project().await;
    assert_edit(&db, "LIMIT 100", "-- the same\nLIMIT   100", |_| {}).await;
    assert_edit(&db, "LIMIT 100", "LIMIT 5", |report| report["query"]["limit"] = json!(5)).await;
    assert_edit(&db, "s.qty >", "s.qty <=", |report| {
        report["query"]["where"]["all"][3]["op"] = json!("lte")
    })
    .await;
    assert_edit(&db, "max(s.total)", "min(s.total)", |report| {
        report["query"]["select"][2]["expr"] = json!("min(s.total)")
    })
    .await;
    assert_edit(&db, "LEFT JOIN", "INNER JOIN", |report| {
        report["query"]["joins"][0]["kind"] = json!("inner")
    })
    .await;
}

#[tokio::test]
async fn an_edit_may_use_a_column_that_the_outer_join_did_not_read() {
    assert_edit(&project().await, "AS most", "AS most, max(p.born) AS youngest", |report| {
        report["query"]["select"]
            .as_array_mut()
            .unwrap()
            .push(json!({"expr": "max(p.born)", "as": "youngest"}));
    })
    .await;
}

#[tokio::test]
async fn an_edit_keeps_null_subtotals() {
    let db = shop().await;
    let rollup = |limit| {
        definition(
            json!({"from": {"table": "sales", "as": "s"}, "select": ["s.state", "count()"], "group_by": {"rollup": ["s.state"]}, "limit": limit}),
        )
    };
    let sql = db.compile(Account::Full, &rollup(9)).await.sql().replace('9', "5");
    let edited =
        settle(&db, Account::Full, |context| import_edited_sql(&sql, &rollup(9), context)).await;
    assert_eq!(edited.unwrap().to_json(), rollup(5).to_json());
}
