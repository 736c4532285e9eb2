//! Joins that lose, invent or repeat rows.

use serde_json::json;
use tenon_core::Code;
use tenon_tests::Database;

#[tokio::test]
async fn a_side_without_a_match_is_null() {
    let db = Database::new(
        "CREATE TABLE farms (id UInt8) ORDER BY id; INSERT INTO farms VALUES (1), (2);
         CREATE TABLE fields (farm UInt8, acres UInt16, crops Array(String)) ORDER BY farm;
         INSERT INTO fields VALUES (1, 40, ['rye']), (3, 9, [])",
    )
    .await;
    let query = |kind, select| {
        json!({
            "from": {"table": "farms", "as": "a"},
            "joins": [{"table": "fields", "as": "b", "kind": kind, "on": "b.farm = a.id"}],
            "select": select,
            "order_by": ["a.id"]
        })
    };
    let averages = query("left", json!(["a.id", "count(b.farm)", "avg(b.acres)"]));
    assert_eq!(db.rows(averages, json!({})).await, json!([[1, "1", 40], [2, "0", null]]));
    let mut full = query("full", json!(["a.id", "b.acres", "b.crops"]));
    assert_eq!(
        db.rows(full.clone(), json!({})).await,
        json!([[1, 40, ["rye"]], [2, null, []], [null, 9, []]])
    );
    full["unmatched"] = json!("default");
    assert_eq!(db.rows(full, json!({})).await, json!([[0, 9, []], [1, 40, ["rye"]], [2, 0, []]]));
}

#[tokio::test]
async fn final_belongs_to_each_table() {
    let db = Database::new(
        "CREATE TABLE loans (id UInt8, member UInt8, fine UInt16, v UInt8) ENGINE = ReplacingMergeTree(v) ORDER BY id;
         CREATE TABLE members (id UInt8, tier String, v UInt8) ENGINE = ReplacingMergeTree(v) ORDER BY id;
         CREATE TABLE shelves (id UInt8) ORDER BY id;
         SYSTEM STOP MERGES loans; SYSTEM STOP MERGES members;
         INSERT INTO loans VALUES (1, 4, 10, 1); INSERT INTO loans VALUES (1, 4, 25, 2);
         INSERT INTO members VALUES (4, 'guest', 1); INSERT INTO members VALUES (4, 'gold', 2)",
    )
    .await;
    for kind in ["inner", "left", "right", "full"] {
        let query = |is_final| {
            json!({
                "from": {"table": "loans", "as": "l", "final": true},
                "joins": [{"table": "members", "as": "m", "final": is_final, "kind": kind, "on": "m.id = l.member"}],
                "select": ["l.fine", "m.tier"],
                "order_by": ["tier"]
            })
        };
        assert_eq!(db.rows(query(true), json!({})).await, json!([[25, "gold"]]));
        assert_eq!(db.rows(query(false), json!({})).await, json!([[25, "gold"], [25, "guest"]]));
    }
    let guests = json!({"from": {"table": "members", "final": true}, "where": {"expr": "tier", "op": "eq", "value": "guest"}});
    assert_eq!(db.rows(guests, json!({})).await, json!([]));
    let error = db.error(json!({"from": {"table": "shelves", "final": true}}), json!({})).await;
    assert_eq!(error.diagnostics()[0].code, Code::InvalidSource);
}

#[tokio::test]
async fn a_sum_is_not_inflated_by_a_declared_fan_out() {
    let db = Database::new(
        "CREATE TABLE stays (id UInt8, rate UInt16) ORDER BY id; INSERT INTO stays VALUES (1, 80), (2, 80);
         CREATE TABLE calls (stay UInt8, cost UInt16) ORDER BY stay; INSERT INTO calls VALUES (1, 2), (1, 3), (2, 4);
         CREATE TABLE drinks (stay UInt8, cost UInt16) ORDER BY stay; INSERT INTO drinks VALUES (1, 6), (1, 7)",
    )
    .await;
    let direct = |table| json!({"table": table, "kind": "left", "on": format!("{table}.stay = s.id"), "cardinality": "one_to_many"});
    let query = |joins, select| json!({"from": {"table": "stays", "as": "s"}, "joins": joins, "select": select});
    let repeated = query(
        json!([direct("calls"), direct("drinks")]),
        json!(["sum(s.rate)", "sum(calls.cost)", "sum(drinks.cost)"]),
    );
    assert_eq!(db.rows(repeated, json!({})).await, json!([["160", "9", "13"]]));
    let opted_out = query(
        json!([direct("calls")]),
        json!([{"expr": "sum(s.rate)", "grain": "joined"}, "sum(calls.cost)"]),
    );
    assert_eq!(db.rows(opted_out, json!({})).await, json!([["240", "9"]]));

    let summed = |table, alias| {
        json!({
            "query": {"from": {"table": table}, "select": ["stay", {"expr": "sum(cost)", "as": "cost"}]},
            "as": alias, "kind": "left", "on": format!("{alias}.stay = s.id"), "cardinality": "one_to_one"
        })
    };
    let sums = query(
        json!([summed("calls", "c"), summed("drinks", "d")]),
        json!(["sum(s.rate)", "sum(c.cost)", "sum(d.cost)"]),
    );
    assert_eq!(db.rows(sums, json!({})).await, json!([["160", "9", "13"]]));
}

#[tokio::test]
async fn joins_follow_their_dependencies() {
    let db = Database::new(
        "CREATE TABLE actors (id UInt8, name String) ORDER BY id; INSERT INTO actors VALUES (1, 'Ida');
         CREATE TABLE plays (id UInt8, name String) ORDER BY id; INSERT INTO plays VALUES (7, 'Nora'), (8, 'Lear');
         CREATE TABLE roles (actor UInt8, play UInt8) ORDER BY actor; INSERT INTO roles VALUES (1, 8)",
    )
    .await;
    let query = json!({
        "from": {"table": "actors", "as": "a"},
        "joins": [
            {"table": "plays", "as": "p", "on": "p.id = r.play"},
            {"table": "roles", "as": "r", "on": "r.actor = a.id"}
        ],
        "select": ["a.name", "p.name"]
    });
    assert_eq!(db.rows(query, json!({})).await, json!([["Ida", "Lear"]]));
}

#[tokio::test]
async fn or_stays_inside_its_filter() {
    let db = Database::new(
        "CREATE TABLE alerts (site String, id UInt8, new Bool, loud Bool) ORDER BY id;
         INSERT INTO alerts VALUES ('east', 1, true, false), ('east', 2, false, false), ('west', 3, false, true)",
    )
    .await;
    for either in [
        json!("new OR loud"),
        json!({"any": ["new", "loud"]}),
        json!({"not": "NOT new AND NOT loud"}),
    ] {
        let filter = json!({"all": [{"expr": "site", "op": "eq", "value": "east"}, either]});
        let query = json!({"from": {"table": "alerts"}, "select": ["id"], "where": filter});
        assert_eq!(db.rows(query, json!({})).await, json!([[1]]));
    }
}

#[tokio::test]
async fn a_filter_on_a_source_holds_through_joins_and_subqueries() {
    let db = Database::new(
        "CREATE TABLE vans (site String, id UInt8, driver UInt8) ORDER BY id;
         INSERT INTO vans VALUES ('east', 1, 5), ('east', 2, 6);
         CREATE TABLE drivers (site String, id UInt8, name String) ORDER BY id;
         INSERT INTO drivers VALUES ('east', 5, 'Eve'), ('west', 6, 'Walt')",
    )
    .await;
    let scoped = |table, select| json!({"from": {"table": table}, "select": [select], "where": {"expr": "site", "op": "eq", "param": "site"}});
    let run = async |query| {
        db.rows(json!({"params": [{"name": "site"}], "query": query}), json!({"site": "east"}))
            .await
    };
    for kind in ["left", "full"] {
        let query = json!({
            "from": {"query": scoped("vans", "*"), "as": "v"},
            "joins": [{"query": scoped("drivers", "*"), "as": "d", "kind": kind, "on": "d.id = v.driver"}],
            "select": ["v.id", "d.name"],
            "order_by": ["v.id"]
        });
        assert_eq!(run(query).await, json!([[1, "Eve"], [2, null]]));
    }
    let filter = json!({"expr": "driver", "op": "in", "query": scoped("drivers", "id")});
    assert_eq!(
        run(json!({"from": {"table": "vans"}, "select": ["id"], "where": filter})).await,
        json!([[1]])
    );
}

#[tokio::test]
async fn a_page_after_a_full_key_keeps_ties_and_nulls() {
    let db = Database::new(
        "CREATE TABLE scans (at DateTime64(3, 'UTC'), id UInt8, score Nullable(UInt8)) ORDER BY id;
         INSERT INTO scans VALUES ('2024-04-04 08:00:00', 1, 5), ('2024-04-04 08:00:00', 2, 6),
             ('2024-04-04 08:00:00', 3, NULL), ('2024-04-04 08:00:02', 4, 7)",
    )
    .await;
    let page = |filter, key| json!({"from": {"table": "scans"}, "select": ["id"], "where": filter, "order_by": [key, "id"], "limit": 2});
    let after = json!({"expr": "(at, id)", "op": "gt", "value": ["2024-04-04T08:00:00Z", 2]});
    assert_eq!(db.rows(page(after, "at"), json!({})).await, json!([[3], [4]]));
    let after = json!({"any": [{"expr": "(score, id)", "op": "gt", "value": [6, 2]}, {"expr": "score", "op": "is_null"}]});
    assert_eq!(db.rows(page(after, "score"), json!({})).await, json!([[4], [3]]));
}
