//! Names that the server could take for something else.

use serde_json::json;
use tenon_core::Code;
use tenon_tests::{Database, definition, to_json};

#[tokio::test]
async fn a_column_named_like_an_expression_is_the_column() {
    let db = Database::new(
        r"CREATE TABLE `dock-1.loads` (kg Int32, `abs(kg)` Int32, `bay:no` String, `x\`y` UInt8,
              `null` UInt8, `true` UInt8, `from` UInt8, `1` UInt8) ORDER BY ();
          INSERT INTO `dock-1.loads` VALUES (-3, 70, 'B2', 4, 5, 6, 7, 8)",
    )
    .await;
    let from = json!({"table": "dock-1.loads"});
    let all = db.result(&definition(json!({"from": from})), json!({})).await;
    let names: Vec<_> = all.columns.iter().map(|column| column.name.as_str()).collect();
    assert_eq!(names, ["kg", "abs(kg)", "bay:no", "x`y", "null", "true", "from", "1"]);
    assert_eq!(to_json(&all.rows), json!([[-3, 70, "B2", 4, 5, 6, 7, 8]]));

    let select = ["`abs(kg)`", "abs(kg)", "`null`", "NULL", "`1` + 1", "`true`"];
    let query = json!({"from": from, "select": select, "where": {"expr": "`abs(kg)`", "op": "eq", "value": 70}});
    assert_eq!(db.rows(query, json!({})).await, json!([[70, 3, 5, null, 9, 6]]));
}

#[tokio::test]
async fn nested_columns_unnest_side_by_side() {
    let db = Database::new(
        "CREATE TABLE meals (id UInt8, `type` String, `eat at` String, eat_at String,
             dish Nested(name String, grams UInt8)) ORDER BY id;
         INSERT INTO meals VALUES (1, 'lunch', 'x', 'y', ['rice', 'fish'], [90, 60]),
             (2, 'fast', 'z', 'w', [], [])",
    )
    .await;
    let query = |kind| {
        json!({
            "from": {"table": "meals", "as": "m"},
            "joins": [{"kind": kind, "array": [
                {"expr": "m.dish.name", "as": "food"}, {"expr": "`dish.grams`", "as": "grams"}
            ]}],
            "select": ["m.`eat at`", "m.eat_at", "food", "grams"],
            "order_by": ["m.id", "food"]
        })
    };
    let eaten = json!([["x", "y", "fish", 60], ["x", "y", "rice", 90]]);
    assert_eq!(db.rows(query("inner"), json!({})).await, eaten);
    let with_empty = db.rows(query("left"), json!({})).await;
    assert_eq!(with_empty.as_array().unwrap()[..2], eaten.as_array().unwrap()[..]);
    assert_eq!((with_empty.as_array().unwrap().len(), &with_empty[2][0]), (3, &json!("z")));
}

#[tokio::test]
async fn two_aggregates_never_share_a_name() {
    let db = Database::new(
        "CREATE TABLE runs (laps UInt8, secs UInt8) ORDER BY ();
         INSERT INTO runs VALUES (2, 40), (5, 90)",
    )
    .await;
    let query = json!({"from": {"table": "runs"}, "select": ["sum(laps)", "sum(secs)", "sum(secs + 1)", "sum(secs + 2)"]});
    assert_eq!(db.rows(query, json!({})).await, json!([["7", "130", "132", "134"]]));

    let select = json!([{"expr": "sum(laps)", "as": "all"}, {"expr": "sum(secs)", "as": "all"}]);
    let error = db.error(json!({"from": {"table": "runs"}, "select": select}), json!({})).await;
    assert_eq!(error.diagnostics()[0].code, Code::DuplicateName);
}

#[tokio::test]
async fn an_output_does_not_hide_a_column_or_a_table() {
    let db = Database::new(
        "CREATE TABLE ropes (id UInt8, length UInt16) ORDER BY id;
         INSERT INTO ropes VALUES (1, 1), (2, 3), (3, 8)",
    )
    .await;
    for filter in [json!("length >= 3"), json!({"expr": "r.length", "op": "gte", "value": 3})] {
        let query = |select| json!({"from": {"table": "ropes", "as": "r"}, "select": select, "where": filter, "order_by": ["id"]});
        let select = json!(["id", {"expr": "length * 100", "as": "length"}, "length + 1"]);
        assert_eq!(db.rows(query(select), json!({})).await, json!([[2, 300, 4], [3, 800, 9]]));

        let select = json!(["id", {"expr": "CAST(tuple(9) AS Tuple(length UInt8))", "as": "r"}]);
        let rows = json!([[2, {"length": 9}], [3, {"length": 9}]]);
        assert_eq!(db.rows(query(select), json!({})).await, rows);

        let select = json!([{"expr": "sum(length)", "as": "length"}, "max(length)"]);
        let total =
            json!({"from": {"table": "ropes", "as": "r"}, "select": select, "where": filter});
        assert_eq!(db.rows(total, json!({})).await, json!([["11", 8]]));
    }
}

#[tokio::test]
async fn question_marks_and_braces_reach_the_server_unchanged() {
    let db = Database::new(
        "CREATE TABLE quiz (id UInt8, text String, `seen?` Bool) ORDER BY id;
         INSERT INTO quiz VALUES (1, 'Grey?', true), (2, 'gray??', true), (3, 'grey', false)",
    )
    .await;
    let query = json!({
        "from": {"table": "quiz"},
        "select": ["id", "endsWith(text, '??')", "'{x:UInt8} ?fields'"],
        "where": {"all": ["match(text, '(?i)^gre?a?y')", "`seen?`"]},
        "order_by": ["id"]
    });
    let rows = json!([[1, 0, "{x:UInt8} ?fields"], [2, 1, "{x:UInt8} ?fields"]]);
    assert_eq!(db.rows(query, json!({})).await, rows);
}
