//! An aggregate counts each of its rows once, however a join repeats them.

use serde_json::{Value as Json, json};
use tenon_core::{Code, Severity};
use tenon_tests::{Account, Database, definition, to_json};

/// Fees add up to 130, tolls to 7, snacks to 13 and wages to 10. Equal rows are on purpose.
async fn trips() -> Database {
    Database::new(
        "CREATE TABLE drivers (id UInt8, wage UInt8) ENGINE = MergeTree ORDER BY id;
        INSERT INTO drivers VALUES (0, 5), (1, 5);
        CREATE TABLE trips (id UInt8, driver UInt8, fee Decimal(9, 2)) ENGINE = MergeTree ORDER BY id;
        INSERT INTO trips VALUES (1, 0, 50), (2, 0, 50), (3, 1, 20), (4, 9, 10);
        CREATE TABLE tolls (trip UInt8, road String, cost UInt16) ENGINE = MergeTree ORDER BY tuple();
        INSERT INTO tolls VALUES (1, 'A', 1), (1, 'A', 1);
        INSERT INTO tolls VALUES (1, 'B', 2), (2, 'A', 3);
        CREATE TABLE snacks (trip UInt8, cost Nullable(UInt16), parts Array(UInt8)) ENGINE = Memory;
        INSERT INTO snacks VALUES (1, 4, [1, 1]), (1, 4, []), (1, NULL, []), (3, 5, [2])",
    )
    .await
}

fn with_children(select: Json) -> Json {
    json!({
        "from": {"table": "trips", "as": "t"},
        "joins": [
            {"table": "tolls", "as": "o", "kind": "left", "on": "o.trip = t.id", "cardinality": "one_to_many"},
            {"table": "snacks", "as": "s", "kind": "left", "on": "s.trip = t.id", "cardinality": "one_to_many"},
            {"table": "drivers", "as": "d", "kind": "left", "on": "d.id = t.driver", "cardinality": "many_to_one"}
        ],
        "select": select
    })
}

#[tokio::test]
async fn each_table_keeps_its_own_total() {
    let db = trips().await;
    let mut query = with_children(json!([
        "sum(t.fee)",
        "sum(o.cost)",
        "sum(s.cost)",
        "sum(d.wage)",
        "count(t.id)",
        "count(o.trip)",
        "count(s.trip)",
        "count()"
    ]));
    let wanted = json!([["130", "7", "13", "10", "4", "4", "4", "12"]]);
    assert_eq!(db.rows(query.clone(), json!({})).await, wanted);
    query["unmatched"] = json!("default");
    assert_eq!(db.rows(query, json!({})).await, wanted);
}

#[tokio::test]
async fn any_aggregate_equals_the_same_over_the_table_alone() {
    let db = trips().await;
    for (table, aggregates) in [
        (
            "trips AS t",
            [
                "avg(t.fee)",
                "quantileExact(0.4)(t.fee)",
                "sumIf(t.fee, t.id > 1)",
                "countIf(t.fee = 50)",
                "avgWeighted(t.id, t.id)",
            ],
        ),
        (
            "snacks AS s",
            [
                "count(s.cost)",
                "avg(s.cost)",
                "sum(ifNull(s.cost, 100))",
                "sumArray(s.parts)",
                "sumIfOrNull(s.cost, s.trip = 9)",
            ],
        ),
        (
            "tolls AS o",
            [
                "arraySort(groupArray(o.cost))",
                "round(varPop(o.cost), 6)",
                "sumOrNull(o.cost * 2)",
                "max(o.cost)",
                "quantileExact(1 / 2)(o.cost)",
            ],
        ),
    ] {
        let alone = db.sql(&format!("SELECT {} FROM {table}", aggregates.join(", "))).await;
        assert_eq!(
            db.rows(with_children(json!(aggregates)), json!({})).await,
            alone,
            "{aggregates:?}"
        );
    }
}

#[tokio::test]
async fn a_child_may_group_filter_and_pick_the_parents_rows() {
    let db = trips().await;
    let mut query = with_children(
        json!(["o.road", {"expr": "sum(t.fee)", "as": "fees"}, "sumIf(t.fee, s.cost = 4)", "countIf(d.id IS NULL)"]),
    );
    query["where"] = json!({"all": ["o.road IS NOT NULL", "sum(t.fee) <= 100"]});
    query["order_by"] = json!(["fees"]);
    query["totals"] = json!(true);
    let result = db.result(&definition(query), json!({})).await;
    assert_eq!(to_json(&result.rows), json!([["B", "50", "50", "0"], ["A", "100", "50", "0"]]));
    // Trip 1 is in both groups, and in the total once.
    assert_eq!(json!(result.summary.totals)[1], "100");
}

#[tokio::test]
async fn filtered_subtotals_take_the_place_of_totals() {
    let db = trips().await;
    let mut query = json!({
        "from": {"table": "trips"}, "select": ["driver", "sum(fee)"], "where": "sum(fee) > 20",
        "group_by": {"rollup": ["driver"]}, "order_by": ["driver"]
    });
    assert_eq!(db.rows(query.clone(), json!({})).await, json!([[0, "100"], [null, "130"]]));
    query["totals"] = json!(true);
    assert!(db.error(query, json!({})).await.to_string().contains("Turn totals off"));
}

#[tokio::test]
async fn many_to_many_needs_no_key() {
    let query = json!({
        "from": {"table": "tolls", "as": "o"},
        "joins": [{"table": "snacks", "as": "s", "on": "s.trip = o.trip", "cardinality": "many_to_many"}],
        "select": ["sum(o.cost)", "sum(s.cost)", "sum(o.cost * s.cost)"]
    });
    assert_eq!(trips().await.rows(query, json!({})).await, json!([["4", "8", "32"]]));
}

#[tokio::test]
async fn a_rewrite_is_explained_and_can_be_turned_off() {
    let db = trips().await;
    let fees = definition(with_children(json!(["sum(t.fee)"])));
    let compiled = db.compile(Account::Full, &fees).await;
    let [note] = compiled.diagnostics() else { panic!("{:?}", compiled.diagnostics()) };
    assert_eq!(
        (note.code, note.severity, note.path.to_string()),
        (Code::RepeatedRows, Severity::Note, "query.select[0]".to_owned())
    );
    assert!(
        compiled
            .sql()
            .starts_with("SELECT arrayReduce('sum', groupUniqArray((t.id, t.fee)).2) AS sum_fee"),
        "{}",
        compiled.sql()
    );
    let joined = db.result(&note.apply_fix(&fees).unwrap(), json!({})).await;
    assert_eq!(to_json(&joined.rows), json!([["530"]]));
}

#[tokio::test]
async fn without_repetition_the_join_is_plain() {
    let query = json!({
        "from": {"table": "trips", "as": "t"},
        "joins": [{"table": "drivers", "as": "d", "on": "d.id = t.driver", "cardinality": "many_to_one"}],
        "select": ["sum(t.fee * d.wage)"]
    });
    let compiled = trips().await.compile(Account::Full, &definition(query)).await;
    assert_eq!(
        compiled.sql(),
        "SELECT sum(t.fee * d.wage) AS sum_fee\nFROM trips AS t\nINNER JOIN drivers AS d\n  ON d.id = t.driver"
    );
    assert_eq!(compiled.diagnostics(), []);
}

#[tokio::test]
async fn what_cannot_be_counted_once_is_refused_on_the_measure() {
    let db = trips().await;
    let mut of_elements = with_children(json!(["sum(part)"]));
    of_elements["joins"]
        .as_array_mut()
        .unwrap()
        .push(json!({"array": [{"expr": "s.parts", "as": "part"}]}));
    for query in [of_elements, with_children(json!(["sum(t.fee) OVER ()"]))] {
        let compiled = db.compile(Account::Full, &definition(query)).await;
        let [refusal] = compiled.diagnostics() else { panic!("{:?}", compiled.diagnostics()) };
        assert_eq!(
            (refusal.code, refusal.is_error(), refusal.path.to_string()),
            (Code::RepeatedRows, true, "query.select[0]".to_owned())
        );
    }
}
