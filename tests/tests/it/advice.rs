//! Each piece of advice is given where it applies, and its fix gives the right rows.

use serde_json::{Value as Json, json};
use tenon_core::{Code, Definition};
use tenon_tests::{Account, Database, definition, to_json};

use crate::language::school;

/// Expects just this advice, and gives the definition with its fix, which leaves none.
async fn fixed(db: &Database, query: Json, code: Code) -> Definition {
    let before = definition(query);
    let compiled = db.compile(Account::Full, &before).await;
    let [advice] = compiled.diagnostics() else { panic!("{:?}", compiled.diagnostics()) };
    assert_eq!((advice.code, advice.is_error()), (code, false));
    let after = advice.apply_fix(&before).unwrap();
    assert_eq!(db.compile(Account::Full, &after).await.diagnostics(), []);
    after
}

async fn rows_before_and_after(db: &Database, query: Json, code: Code) -> [Json; 2] {
    let after = db.result(&fixed(db, query.clone(), code).await, json!({})).await;
    [db.rows(query, json!({})).await, to_json(&after.rows)]
}

#[tokio::test]
async fn a_replacing_table_is_read_with_final() {
    let query = json!({"from": {"table": "pupils"}, "select": ["count()"]});
    assert_eq!(
        rows_before_and_after(&school().await, query, Code::MissingFinal).await,
        [json!([["4"]]), json!([["3"]])]
    );
}

#[tokio::test]
async fn prewhere_outside_the_key_moves_after_final() {
    let query = json!({"from": {"table": "pupils", "final": true}, "select": ["name"], "prewhere": {"all": ["id = 1", "town = 2"]}, "where": "fee > 0"});
    assert_eq!(
        rows_before_and_after(&school().await, query, Code::PrewhereUnderFinal).await,
        [json!([["Old"]]), json!([])]
    );
}

#[tokio::test]
async fn a_filter_that_undoes_a_left_join_moves_into_it() {
    let db = school().await;
    let query = |filter| json!({"from": {"table": "marks"}, "joins": [{"relationship": "marked"}], "select": ["count()", "uniqExact(p.id)"], "where": filter});
    let by_name = query(json!({"expr": "p.name", "op": "eq", "value": "Ada"}));
    assert_eq!(
        rows_before_and_after(&db, by_name, Code::FilteredOuterJoin).await,
        [json!([["2", "1"]]), json!([["4", "1"]])]
    );
    for keeps_them in ["p.name IS NULL", "p.name = 'Ada' OR mark = 1", "ifNull(p.fee, 0) < 60"] {
        assert_eq!(
            db.compile(Account::Full, &definition(query(json!(keeps_them)))).await.diagnostics(),
            []
        );
    }
}

#[tokio::test]
async fn states_are_merged() {
    let db = Database::new(
        "CREATE TABLE days (who AggregateFunction(uniqExact, UInt64), wait AggregateFunction(quantileExact(0.9), UInt64)) ENGINE = MergeTree ORDER BY tuple();
        INSERT INTO days SELECT uniqExactState(number), quantileExactState(0.9)(number) FROM numbers(0, 4);
        INSERT INTO days SELECT uniqExactState(number), quantileExactState(0.9)(number) FROM numbers(2, 4)",
    )
    .await;
    for (misuse, right) in [
        ("who", "6"),
        ("sum(finalizeAggregation(who))", "6"),
        ("count(DISTINCT who)", "6"),
        ("days.wait", "5"),
    ] {
        let merged =
            fixed(&db, json!({"from": {"table": "days"}, "select": [misuse]}), Code::UnmergedState)
                .await;
        assert_eq!(to_json(&db.result(&merged, json!({})).await.rows), json!([[right]]));
    }
}

#[tokio::test]
async fn a_large_table_gets_a_filter_on_its_sorting_key() {
    let db = Database::new(
        "CREATE TABLE by_day (day Date) ENGINE = MergeTree ORDER BY toStartOfMonth(day);
        INSERT INTO by_day SELECT if(number < 3, today(), toDate(0)) FROM numbers(10000000);
        CREATE TABLE by_kind (kind UInt8) ENGINE = MergeTree ORDER BY kind;
        INSERT INTO by_kind SELECT number > 1 FROM numbers(10000000)",
    )
    .await;
    let count = |table| json!({"from": {"table": table}, "select": ["count()"]});
    assert_eq!(
        rows_before_and_after(&db, count("by_day"), Code::WholeScan).await,
        [json!([["10000000"]]), json!([["3"]])]
    );
    let by_kind = fixed(&db, count("by_kind"), Code::WholeScan).await;
    assert_eq!(to_json(&db.result(&by_kind, json!({"kind": 0})).await.rows), json!([["2"]]));
    let first_rows = definition(json!({"from": {"table": "by_kind"}, "limit": 10}));
    assert_eq!(db.compile(Account::Full, &first_rows).await.diagnostics(), []);
}
