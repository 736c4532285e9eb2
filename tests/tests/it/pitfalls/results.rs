//! Types, values and failures as a caller sees them.

use serde_json::json;
use tenon_clickhouse::ErrorKind;
use tenon_tests::{Account, Database, definition, to_json};

#[tokio::test]
async fn described_types_are_those_of_the_rows() {
    let columns = [
        ("seat", "Tuple(row String, number Nullable(UInt8))"),
        ("hops", "Array(Tuple(UInt8, String))"),
        ("class", "LowCardinality(Nullable(String))"),
        ("extras", "Array(Map(LowCardinality(String), UInt8))"),
        ("gates", "Map(UInt16, Bool)"),
        ("late", "SimpleAggregateFunction(max, Nullable(UInt8))"),
        ("ticket", "UInt64"),
    ];
    let declared = columns.map(|(name, data_type)| format!("{name} {data_type}")).join(", ");
    let db = Database::new(&format!(
        "CREATE TABLE flights ({declared}) ORDER BY ();
         INSERT INTO flights VALUES (('F', NULL), [(2, 'bus')], NULL, [{{'bag': 2}}], {{31: false}},
             NULL, 9007199254740997)"
    ))
    .await;
    let all = definition(json!({"from": {"table": "flights"}}));
    let row = json!([{"row": "F", "number": null}, [[2, "bus"]], null, [{"bag": 2}], {"31": false}, null, "9007199254740997"]);
    assert_eq!(to_json(&db.result(&all, json!({})).await.rows), json!([row]));
    for (account, connection) in db.accounts() {
        let (compiled, result) = db.attempt(account, &all, &json!({})).await;
        let described = connection.describe(&compiled.describable().unwrap()).await.unwrap();
        assert_eq!(described, result.unwrap().columns);
        let types: Vec<_> = described.iter().map(|column| column.data_type.to_string()).collect();
        assert_eq!(types, columns.map(|(_, data_type)| data_type));
    }
    let next_to = |ticket: &str| json!({"from": {"table": "flights"}, "select": ["count()"], "where": {"expr": "ticket", "op": "eq", "value": ticket}});
    assert_eq!(db.rows(next_to("9007199254740997"), json!({})).await, json!([["1"]]));
    assert_eq!(db.rows(next_to("9007199254740996"), json!({})).await, json!([["0"]]));
}

#[tokio::test]
async fn enum_labels_keep_their_punctuation() {
    let db = Database::new(
        r"CREATE TABLE valves (state Enum8('can\'t turn' = -5, '' = 0, 'half, (a) = 1' = 1,
              'up\\down' = 2, 'on\toff' = 3)) ORDER BY state;
          INSERT INTO valves VALUES (-5), (0), (1), (2), (3)",
    )
    .await;
    let labels =
        [("can't turn", -5), ("", 0), ("half, (a) = 1", 1), ("up\\down", 2), ("on\toff", 3)];
    let query = |op| {
        json!({"params": [{"name": "s"}], "query": {
            "from": {"table": "valves"},
            "select": ["state", "toInt8(state)"],
            "where": {"expr": "state", "op": op, "param": "s"}
        }})
    };
    for (label, number) in labels {
        assert_eq!(db.rows(query("eq"), json!({"s": label})).await, json!([[label, number]]));
        assert_eq!(db.rows(query("in"), json!({"s": [label]})).await, json!([[label, number]]));
    }
    let error = db.error(query("eq"), json!({"s": "cant turn"})).await;
    assert!(error.to_string().contains("Did you mean `can't turn`?"), "{error}");
}

#[tokio::test]
async fn aggregate_states_are_merged() {
    let db = Database::new(
        "CREATE TABLE weekly (week UInt8, guests AggregateFunction(uniqExact, UInt64)) ORDER BY week;
         INSERT INTO weekly SELECT 1, uniqExactState(number) FROM numbers(0, 5);
         INSERT INTO weekly SELECT 2, uniqExactState(number) FROM numbers(3, 4)",
    )
    .await;
    let query = |select| json!({"from": {"table": "weekly"}, "select": select});
    assert_eq!(db.rows(query(json!(["uniqExactMerge(guests)"])), json!({})).await, json!([["7"]]));
    let mut by_week = query(json!(["week", "uniqExactMerge(guests)"]));
    by_week["order_by"] = json!(["week"]);
    assert_eq!(db.rows(by_week, json!({})).await, json!([[1, "5"], [2, "4"]]));
}

#[tokio::test]
async fn a_week_is_a_date_that_a_second_stage_can_bucket() {
    let mut db = Database::new(
        "CREATE TABLE climbs (at DateTime('UTC')) ORDER BY at;
         INSERT INTO climbs VALUES ('2024-09-01 10:00:00'), ('2024-09-01 22:30:00'), ('2024-09-02 10:00:00')",
    )
    .await;
    db.time_zone = Some("Europe/Rome");
    let weeks = json!({"from": {"table": "climbs"}, "select": [{"expr": "at", "bucket": "week", "as": "week"}, {"expr": "count()", "as": "n"}]});
    let query = json!({
        "from": {"query": weeks, "as": "w"},
        "select": [{"expr": "w.week", "bucket": "month", "as": "month"}, "w.week", "w.n"],
        "order_by": ["week"]
    });
    let rows = json!([["2024-08-01", "2024-08-26", "1"], ["2024-09-01", "2024-09-02", "2"]]);
    assert_eq!(db.rows(query, json!({})).await, rows);
}

#[tokio::test]
async fn a_failure_in_mid_stream_fails_the_whole() {
    let db = Database::new(
        "CREATE TABLE feed (id UInt32, exception String) ORDER BY id;
         INSERT INTO feed SELECT number, if(number < 99999, '7', 'Code: 2. DB::Exception: words')
         FROM numbers(100000)",
    )
    .await;
    let query =
        json!({"from": {"table": "feed"}, "select": ["toUInt8(exception)"], "order_by": ["id"]});
    let error = db.error(query, json!({})).await;
    assert_eq!((error.kind(), error.code()), (ErrorKind::Query, Some(6)));

    let query = json!({"from": {"table": "feed"}, "select": ["exception"], "where": "id = 99999"});
    assert_eq!(db.rows(query, json!({})).await, json!([["Code: 2. DB::Exception: words"]]));
}

#[tokio::test]
async fn only_a_definitions_own_settings_trouble_a_read_only_account() {
    let db = Database::new("").await;
    let query = definition(
        json!({"select": ["getSetting('max_block_size')"], "settings": {"max_block_size": 77}}),
    );
    let (_, result) = db.attempt(Account::Full, &query, &json!({})).await;
    assert_eq!(result.unwrap().rows[0][0].to_text(), "77");
    let (_, result) = db.attempt(Account::ReadOnly, &query, &json!({})).await;
    let error = result.unwrap_err();
    assert!(error.to_string().contains("The account is read-only"), "{error}");
}
