//! Lists that are too long for one parameter.

use serde_json::json;
use tenon_core::Code;
use tenon_tests::{Account, Database, definition};

const SCHEMA: &str = "CREATE TABLE people (id UInt64, key UUID, name String) ORDER BY id;
    INSERT INTO people SELECT 1000000000 + number,
        '00000000-0000-4000-8000-' || leftPad(toString(number), 12, '0'), 'o''' || toString(number)
        FROM numbers(200000)";

#[tokio::test]
async fn fifty_thousand_ids_match_their_rows() {
    let db = Database::new(SCHEMA).await;
    let every_third = || (0..50_000_u64).map(|number| number * 3);
    let matched = db.sql("SELECT count(), sum(id) FROM people WHERE id < 1000150000 AND (id - 1000000000) % 3 = 0").await;
    for (column, values) in [
        ("id", every_third().map(|number| json!(1_000_000_000 + number)).collect::<Vec<_>>()),
        (
            "key",
            every_third()
                .map(|number| json!(format!("00000000-0000-4000-8000-{number:012}")))
                .collect(),
        ),
        ("name", every_third().map(|number| json!(format!("o'{number}"))).collect()),
    ] {
        let query = json!({"params": [{"name": "ids"}], "query": {"from": {"table": "people"},
            "select": ["count()", "sum(id)"], "where": {"expr": column, "op": "in", "param": "ids"}}});
        assert_eq!(db.rows(query, json!({"ids": values})).await, matched, "{column}");
    }

    let ids: Vec<_> = every_third().map(|number| 1_000_000_000 + number).collect();
    let written = |op| json!({"from": {"table": "people"}, "select": ["count()"], "where": {"expr": "id", "op": op, "value": ids}});
    assert_eq!(db.rows(written("not_in"), json!({})).await, json!([["150000"]]));
    let (compiled, result) =
        db.attempt(Account::ReadOnly, &definition(written("in")), &json!({})).await;
    assert!(result.unwrap().summary.statistics.rows_read < 200_000, "the index is not used");
    assert_eq!(compiled.template().unwrap_err().0[0].code, Code::TooLarge);
}
