//! Every operator, by the rows that it keeps.

use serde_json::{Value as Json, json};
use tenon_tests::{Account, Database, definition, to_json};

const TABLE: &str = "
    CREATE TABLE t (
        id UInt8, size Nullable(Int16), price Decimal(6, 2), ratio Float32,
        name LowCardinality(String), code FixedString(3), state Enum8('new' = 1, 'old' = 2),
        day Date, at DateTime('UTC'), tags Array(String), props Map(String, UInt8), key UUID,
        ip IPv4, done Bool, doc JSON
    ) ORDER BY id;
    INSERT INTO t VALUES
        (1, -5, 0.10, 0.1, 'Apple', 'ab', 'new', '2024-02-28', '2024-02-28 23:59:59', ['a', 'b'],
            {'x': 1}, '00000000-0000-0000-0000-000000000001', '9.0.0.1', true, '{\"n\": 1}'),
        (2, 0, 19.99, 0.5, 'pineapple', 'abc', 'old', '2024-02-29', '2024-02-29 00:00:00', ['b'],
            {'y': 0}, '00000000-0000-0000-0000-000000000002', '10.0.0.1', false, '{\"n\": 2}'),
        (3, 300, 20.00, 2.5, 'Äpfel', 'b', 'new', '2024-03-01', '2024-02-29 23:59:59', [],
            {}, '00000000-0000-0000-0000-000000000003', '10.0.0.2', true, '{\"n\": 10}'),
        (4, NULL, 9999.99, -1, '', '', 'old', '2024-03-02', '2024-03-01 00:00:00', ['c', 'a', 'b'],
            {'x': 0}, '00000000-0000-0000-0000-000000000004', '192.0.2.1', false, '{}')";

fn query(filter: Json) -> Json {
    json!({"from": {"table": "t"}, "select": ["arraySort(groupArray(id))"], "where": filter})
}

/// Rows of `[expr, op, value, ids]`. Each is tried as a written value and as an input.
async fn check(cases: Json) {
    let db = Database::new(TABLE).await;
    let mut wrong = Vec::new();
    for case in cases.as_array().unwrap() {
        let [expr, op, value, ids] = &case.as_array().unwrap()[..] else { panic!("{case}") };
        let written = query(json!({"expr": expr, "op": op, "value": value}));
        let asked = json!({"params": [{"name": "v"}], "query": query(json!({"expr": expr, "op": op, "param": "v"}))});
        for (json, inputs) in [(written, json!({})), (asked, json!({"v": value}))] {
            let definition = definition(json);
            for account in Account::ALL {
                let (compiled, result) = db.attempt(account, &definition, &inputs).await;
                let rows = result.map(|result| to_json(&result.rows).to_string());
                if rows != Ok(json!([[ids]]).to_string()) {
                    let outcome = rows.unwrap_or_else(|error| error.to_string());
                    wrong.push(format!("{case} on {account:?}: {outcome}\n{}", compiled.sql()));
                    break;
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[tokio::test]
async fn comparisons() {
    check(json!([
        ["size", "eq", 0, [2]],
        ["size", "neq", 0, [1, 3]],
        ["size", "gt", 0, [3]],
        ["size", "gte", "0", [2, 3]],
        ["size", "lt", 0, [1]],
        ["size", "lte", 0, [1, 2]],
        ["size", "between", [-5, 0], [1, 2]],
        ["size + id", "eq", 303, [3]],
        ["price", "eq", 19.99, [2]],
        ["price", "lt", "20", [1, 2]],
        ["price", "between", [0.1, 19.99], [1, 2]],
        ["ratio", "eq", 0.1, [1]],
        ["name", "eq", "", [4]],
        ["code", "eq", "ab", [1]],
        ["state", "gt", "new", [2, 4]],
        ["key", "eq", "00000000-0000-0000-0000-000000000003", [3]],
        ["ip", "between", ["9.255.0.0", "10.0.0.1"], [2]],
        ["done", "eq", true, [1, 3]],
        ["tags", "eq", ["b"], [2]],
        ["props['x']", "eq", 1, [1]],
        ["doc.n.:Int64", "gt", 1, [2, 3]],
        ["day", "between", ["2024-02-29", "2024-03-01"], [2, 3]],
        ["at", "gt", "2024-02-29 00:00:00", [3, 4]]
    ]))
    .await;
}

#[tokio::test]
async fn a_date_means_the_whole_day() {
    check(json!([
        ["at", "eq", "2024-02-29", [2, 3]],
        ["at", "neq", "2024-02-29", [1, 4]],
        ["at", "gt", "2024-02-29", [4]],
        ["at", "gte", "2024-02-29", [2, 3, 4]],
        ["at", "lt", "2024-02-29", [1]],
        ["at", "lte", "2024-02-29", [1, 2, 3]],
        ["at", "between", ["2024-02-28", "2024-02-29"], [1, 2, 3]],
        ["at", "in", ["2024-02-29"], [2, 3]]
    ]))
    .await;
}

#[tokio::test]
async fn lists() {
    check(json!([
        ["size", "in", [0, 300], [2, 3]],
        ["size", "not_in", [0, 300], [1]],
        ["size", "global_in", [0, 7], [2]],
        ["id", "global_not_in", [1, 7], [2, 3, 4]],
        ["id", "in", [], []],
        ["id", "not_in", [], [1, 2, 3, 4]],
        ["price", "in", ["0.1", 20], [1, 3]],
        ["ratio", "in", [0.1], [1]],
        ["code", "in", ["ab", "b"], [1, 3]],
        ["state", "not_in", ["old"], [1, 3]],
        ["ip", "in", ["10.0.0.2"], [3]],
        ["(id, name)", "in", [[1, "Apple"], [2, "Apple"]], [1]]
    ]))
    .await;
}

#[tokio::test]
async fn text() {
    check(json!([
        ["name", "like", "%pple", [1, 2]],
        ["name", "like", "_pfel", [3]],
        ["name", "not_like", "%apple", [1, 3, 4]],
        ["name", "ilike", "äp%", [3]],
        ["name", "contains", "ppl", [1, 2]],
        ["name", "contains", "", [1, 2, 3, 4]],
        ["name", "starts_with", "pine", [2]],
        ["name", "ends_with", "fel", [3]],
        ["name", "matches", "^[AÄ]p\\w+$", [1, 3]],
        ["code", "contains", "bc", [2]],
        ["code", "ends_with", "b", [1, 3]],
        ["state", "contains", "ew", [1, 3]],
        ["state", "starts_with", "o", [2, 4]]
    ]))
    .await;
}

#[tokio::test]
async fn collections() {
    check(json!([
        ["tags", "has", "a", [1, 4]],
        ["tags", "has_any", ["c", "a", "z"], [1, 4]],
        ["tags", "has_any", [], []],
        ["tags", "has_all", ["b", "c"], [4]],
        ["tags", "has_all", [], [1, 2, 3, 4]],
        ["props", "has_key", "x", [1, 4]]
    ]))
    .await;
}

#[tokio::test]
async fn nulls_groups_and_subqueries() {
    let db = Database::new(TABLE).await;
    let doubled = json!({"from": {"table": "t", "as": "u"}, "select": ["u.id * 2"]});
    let largest = json!({"from": {"table": "t"}, "select": ["max(size)"]});
    for (filter, ids) in [
        (json!({"expr": "size", "op": "is_null"}), json!([4])),
        (json!({"expr": "size", "op": "is_not_null"}), json!([1, 2, 3])),
        (json!({"expr": "id", "op": "in", "query": doubled}), json!([2, 4])),
        (json!({"expr": "id", "op": "not_in", "query": doubled}), json!([1, 3])),
        (json!({"expr": "id", "op": "global_in", "query": doubled}), json!([2, 4])),
        (json!({"expr": "id", "op": "global_not_in", "query": doubled}), json!([1, 3])),
        (json!({"expr": "size", "op": "lt", "query": largest}), json!([1, 2])),
        (json!({"not": {"any": ["id = 1", {"all": ["done", "id > 1"]}]}}), json!([2, 4])),
        (json!({"not": {"expr": "id", "op": "between", "value": [2, 3]}}), json!([1, 4])),
        (json!({"expr": "id = 1 OR id = 2", "op": "eq", "value": 0}), json!([3, 4])),
    ] {
        assert_eq!(db.rows(query(filter.clone()), json!({})).await[0][0], ids, "{filter}");
    }
}

#[tokio::test]
async fn an_unset_optional_parameter_drops_only_its_comparison() {
    let db = Database::new(TABLE).await;
    let optional = json!({"expr": "id", "op": "eq", "param": "id"});
    for (filter, unset, set) in [
        (json!({"all": ["done", optional]}), json!([1, 3]), json!([])),
        (json!({"any": ["done", optional]}), json!([1, 3]), json!([1, 2, 3])),
        (json!({"not": optional}), json!([1, 2, 3, 4]), json!([1, 3, 4])),
    ] {
        let asked = json!({"params": [{"name": "id", "optional": true}], "query": query(filter)});
        assert_eq!(db.rows(asked.clone(), json!({})).await[0][0], unset);
        assert_eq!(db.rows(asked, json!({"id": 2})).await[0][0], set);
    }
}

#[tokio::test]
async fn a_filter_on_a_measure_applies_after_grouping() {
    let db = Database::new(TABLE).await;
    let query = json!({
        "from": {"table": "t"},
        "select": ["state", {"expr": "sum(price)", "as": "total"}],
        "where": {"all": ["id < 4", {"expr": "sum(price)", "op": "gt", "value": 20}]}
    });
    assert_eq!(db.rows(query, json!({})).await, json!([["new", "20.1"]]));
}
