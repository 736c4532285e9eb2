//! Values that the server would read as other values.

use serde_json::{Value as Json, json};
use tenon_clickhouse::ErrorKind;
use tenon_tests::Database;

/// The ids for which `expr op value` holds, the same for a written value and for an input.
async fn ids(db: &Database, expr: &str, op: &str, value: Json) -> Json {
    let query = |filter| json!({"from": {"table": "t"}, "select": ["arraySort(groupArray(id))"], "where": filter});
    let written = db.rows(query(json!({"expr": expr, "op": op, "value": value})), json!({})).await;
    let asked = json!({"params": [{"name": "v"}], "query": query(json!({"expr": expr, "op": op, "param": "v"}))});
    assert_eq!(db.rows(asked, json!({"v": value})).await, written);
    written[0][0].clone()
}

#[tokio::test]
async fn backslashes_tabs_and_newlines_stay_themselves() {
    let db = Database::new(
        r"CREATE TABLE t (id UInt8, path String) ORDER BY id;
          INSERT INTO t VALUES (1, 'E:\\tmp'), (2, 'E:\tmp'), (3, 'a\nb'), (4, '\\N'), (5, '')",
    )
    .await;
    for (id, path) in (1..).zip([r"E:\tmp", "E:\tmp", "a\nb", r"\N", ""]) {
        assert_eq!(ids(&db, "path", "eq", json!(path)).await, json!([id]));
        assert_eq!(ids(&db, "path", "in", json!([path])).await, json!([id]));
    }
}

#[tokio::test]
async fn null_is_not_the_word_null() {
    let db = Database::new(
        "CREATE TABLE t (id UInt8, name String) ORDER BY id;
         INSERT INTO t VALUES (1, 'Ada'), (2, 'NULL')",
    )
    .await;
    let optional = json!({"params": [{"name": "name", "optional": true}], "query": {
        "from": {"table": "t"}, "select": ["id"], "order_by": ["id"],
        "where": {"expr": "name", "op": "eq", "param": "name"}
    }});
    assert_eq!(db.rows(optional.clone(), json!({})).await, json!([[1], [2]]));
    assert_eq!(db.rows(optional.clone(), json!({"name": null})).await, json!([[1], [2]]));
    assert_eq!(db.rows(optional, json!({"name": "NULL"})).await, json!([[2]]));

    let echo = json!({"select": ["{one:Nullable(String)}", "{many:Array(Nullable(String))}"]});
    let rows = db.rows(echo, json!({"one": null, "many": ["NULL", null]})).await;
    assert_eq!(rows, json!([[null, ["NULL", null]]]));
}

#[tokio::test]
async fn list_items_are_written_from_their_type_and_never_wrap() {
    let db = Database::new(
        "CREATE TABLE t (id UInt8, key UInt128, day Date) ORDER BY id;
         INSERT INTO t VALUES (1, '36893488147419103232', '2024-07-08'),
             (44, '36893488147419103233', '2024-07-09')",
    )
    .await;
    assert_eq!(ids(&db, "key", "in", json!(["36893488147419103233"])).await, json!([44]));
    assert_eq!(ids(&db, "day", "in", json!(["2024-07-09"])).await, json!([44]));
    let query = json!({"from": {"table": "t"}, "where": "id = {id:UInt8}"});
    let error = db.error(query, json!({"id": 300})).await;
    assert_eq!(error.kind(), ErrorKind::Definition);
    assert!(error.to_string().contains("holds 0 to 255"), "{error}");
}

#[tokio::test]
async fn an_instant_is_the_same_in_every_zone() {
    let mut db = Database::new(
        "CREATE TABLE t (id UInt8, at DateTime64(3, 'UTC'), local DateTime64(3, 'Asia/Seoul')
             DEFAULT at) ORDER BY id;
         INSERT INTO t (id, at) VALUES (1, '2024-11-03 01:00:00.750'), (2, '2024-11-03 10:00:00.750')",
    )
    .await;
    let on_the_clock = json!("2024-11-03 10:00:00.750");
    assert_eq!(ids(&db, "at", "eq", on_the_clock.clone()).await, json!([2]));
    assert_eq!(ids(&db, "local", "eq", on_the_clock.clone()).await, json!([1]));
    for zone in [None, Some("Asia/Seoul")] {
        db.time_zone = zone;
        for column in ["at", "local"] {
            assert_eq!(ids(&db, column, "eq", json!("2024-11-03T10:00:00.750Z")).await, json!([2]));
            let list = json!(["2024-11-03T05:00:00.75-05:00"]);
            assert_eq!(ids(&db, column, "in", list).await, json!([2]));
        }
    }
    assert_eq!(ids(&db, "at", "eq", on_the_clock).await, json!([1]));
}

#[tokio::test]
async fn searched_text_has_no_wildcards() {
    let db = Database::new(
        r"CREATE TABLE t (id UInt8, label String) ORDER BY id;
          INSERT INTO t VALUES (1, '3% milk'), (2, '30 eggs'), (3, 'baker\'s rye'), (4, 'CRÈME'),
              (5, 'a_b\\'), (6, 'axb')",
    )
    .await;
    for (op, text, id) in [
        ("contains", "3%", 1),
        ("contains", "baker's", 3),
        ("contains", "a_b", 5),
        ("starts_with", "3%", 1),
        ("ends_with", "\\", 5),
        ("ilike", "%crème%", 4),
    ] {
        assert_eq!(ids(&db, "label", op, json!(text)).await, json!([id]), "{op} {text}");
    }
}
