//! The fluent builder gives the definitions that JSON does, and so the same rows.

use serde_json::json;
use tenon_core::builder::*;
use tenon_core::relationship::Library;
use tenon_core::{Statement, json};
use tenon_tests::{Account, Database, definition, to_json};

#[track_caller]
fn assert_same(built: impl Into<Definition>, written: serde_json::Value) {
    let built = built.into();
    assert_eq!(built, definition(written));
    assert_eq!(Definition::from_json(&built.to_json()).unwrap(), built);
}

fn report() -> Definition {
    Query::from(("orders", "o"))
        .join(Join::relationship(("order_customer", "c")).kind(JoinKind::Inner))
        .join(
            Join::to(("regions", "r"))
                .kind(JoinKind::Left)
                .on("c.region_id = r.id")
                .cardinality(Cardinality::ManyToOne),
        )
        .column(("r.name", "region"))
        .bucket("o.placed_at", "month", "month")
        .sum("o.total", "revenue")
        .filter(expr("o.placed_at").gte(param("since")))
        .filter(expr("c.country").eq(param("country")))
        .filter(expr("o.status").is_in(["paid", "shipped"]))
        .order_by(desc("revenue"))
        .limit(100)
        .param(Param::new("since").of_type("Date").default_value("2025-01-01"))
        .param(Param::new("country").optional())
        .summary("Revenue by region and month")
        .tag("sales")
        .place("o", 20, 30)
        .place("c", 320, 50)
        .place("r", 620, 70)
}

#[test]
fn a_report_is_the_file_that_a_person_would_write() {
    assert_eq!(report().to_json(), include_str!("project/examples/report.query.json"));
}

#[test]
fn conditions_group_as_they_are_written() {
    let query = Query::from("t")
        .filter(any(["a", "b"]))
        .filter_if(false, "never")
        .filter_some(None::<u8>, |n| expr("never").eq(n))
        .filter(not(expr("c").is_null().or("d").and("e")))
        .filter(expr("id").not_in(Query::from("u").column("id")));
    let expected = json!({"from": {"table": "t"}, "where": {"all": [
        {"any": ["a", "b"]},
        {"not": {"all": [{"any": [{"expr": "c", "op": "is_null"}, "d"]}, "e"]}},
        {"expr": "id", "op": "not_in", "query": {"from": {"table": "u"}, "select": ["id"]}},
    ]}});
    assert_same(query, expected);
}

#[test]
fn a_clause_between_set_operations_stays_where_it_was_put() {
    let [a, b, c, d] = ["a", "b", "c", "d"].map(Query::from);
    let [ja, jb, jc, jd] = ["a", "b", "c", "d"].map(|table| json!({"from": {"table": table}}));
    let first_three = json!({"combine": {"op": "union_all", "queries": [ja, jb, jc]}, "limit": 5});
    assert_same(
        a.union_all(b).union_all(c).limit(5).union_all(d),
        json!({"combine": {"op": "union_all", "queries": [first_three, jd]}}),
    );
}

#[test]
fn sources_and_joins_have_every_key() {
    let query = Query::from(Source::table_in("db", "t").with_final().sample(0.5))
        .join(
            Join::to("u").kind(JoinKind::Inner).using(["id"]).strictness(Strictness::Any).global(),
        )
        .with_relationship(Via::new("boss").starting_at("t").reverse().without_final())
        .left_array_join("t.tags", "tag")
        .cross_join(Source::saved_with("s", [("n", param("n").into())]).alias("s"));
    let expected = json!({
        "from": {"database": "db", "table": "t", "final": true, "sample": 0.5},
        "joins": [
            {"table": "u", "using": ["id"], "strictness": "any", "global": true},
            {"relationship": "boss", "from": "t", "reverse": true, "final": false},
            {"array": [{"expr": "t.tags", "as": "tag"}], "kind": "left"},
            {"saved": "s", "as": "s", "params": {"n": {"param": "n"}}, "kind": "cross"},
        ],
    });
    assert_same(query, expected);
}

#[tokio::test]
async fn bound_and_inlined_values_give_the_right_rows() {
    let mut db = Database::new(
        r"CREATE TABLE orders (customer_id UInt8, placed_at Date, status String, total UInt16) ORDER BY ();
        INSERT INTO orders VALUES (1, '2025-01-05', 'paid', 10), (1, '2025-01-20', 'shipped', 20),
            (1, '2024-12-31', 'paid', 400), (1, '2025-01-07', 'lost', 800), (2, '2025-02-01', 'paid', 5);
        CREATE TABLE customers (id UInt8, country String, region_id UInt8) ORDER BY ();
        INSERT INTO customers VALUES (1, 'FR', 1), (2, 'it\'s \\', 9);
        CREATE TABLE regions (id UInt8, name String) ORDER BY ();
        INSERT INTO regions VALUES (1, 'West');",
    )
    .await;
    let library = include_str!("project/examples/shop.relationships.json");
    db.relationships = json::from_str::<Library>(library).unwrap().relationships;

    let everywhere = json!([["West", "2025-01-01", "30"], [null, "2025-02-01", "5"]]);
    assert_eq!(to_json(&db.result(&report(), json!({})).await.rows), everywhere);

    let compiled = db.compile(Account::ReadOnly, &report()).await;
    let inputs = [("country".to_owned(), r"it's \".into())];
    let inlined = Statement::new(compiled.inline(&inputs).unwrap());
    for statement in [compiled.bind(&inputs).unwrap(), inlined] {
        let rows = db.on(Account::ReadOnly).fetch(&statement).await.unwrap().rows;
        assert_eq!(to_json(&rows), json!([everywhere[1]]));
    }
}
