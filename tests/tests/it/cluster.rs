//! Joins over Distributed tables on two real shards, against the same tables on one node.

use serde_json::{Value as Json, json};
use tenon_core::relationship::{KeyPair, Link};
use tenon_core::{Code, Definition};
use tenon_project::discovery::Survey;
use tenon_tests::{Account, Cluster, Database, definition};

use crate::random_grain::{Schema, Tally, seeds};
use tenon_tests::Dice;

const TABLES: [(&str, &str); 3] = [
    ("buyers", "(id UInt32, city String, credit UInt32)"),
    ("orders", "(id UInt32, buyer_id UInt32, total UInt32)"),
    ("lines", "(id UInt32, order_id UInt32, price UInt32)"),
];

/// Each side has rows without a partner, and many partners lie on the other shard.
const ROWS: &str = "
    INSERT INTO buyers SETTINGS distributed_foreground_insert = 1
        SELECT number, ['Oslo', 'Rome', 'Lima'][1 + number % 3], 10 * (number % 4) FROM numbers(12);
    INSERT INTO orders SETTINGS distributed_foreground_insert = 1
        SELECT number, 2 + intDiv(number, 3), 50 + number % 5 FROM numbers(36);
    INSERT INTO lines SETTINGS distributed_foreground_insert = 1
        SELECT number, 4 + intDiv(number, 2), number % 7 FROM numbers(70)";

/// The first shard, and one node with all the rows.
async fn shop(cluster: &Cluster) -> (Database, Database) {
    let sharded = TABLES.map(|(name, columns)| {
        format!(
            "CREATE TABLE {name}_local {columns} ORDER BY id;
             CREATE TABLE {name} {columns} ENGINE = Distributed(pair, currentDatabase(), {name}_local, id);\n"
        )
    });
    let [mut first, second] = cluster.database(&sharded.concat()).await;
    first.execute(ROWS).await;
    for shard in [&first, &second] {
        assert_eq!(shard.sql("SELECT count() FROM orders_local").await, json!([["18"]]));
    }
    let plain =
        TABLES.map(|(name, columns)| format!("CREATE TABLE {name} {columns} ORDER BY id;\n"));
    (first, Database::new(&(plain.concat() + ROWS)).await)
}

fn query(kind: &str, global: bool, select: &Json) -> Definition {
    definition(json!({
        "from": {"table": "orders", "as": "o"},
        "joins": [
            {"table": "buyers", "as": "b", "on": "o.buyer_id = b.id", "cardinality": "many_to_one",
             "kind": kind, "global": global},
            {"table": "lines", "as": "l", "on": "o.id = l.order_id", "cardinality": "one_to_many",
             "kind": kind, "global": global},
        ],
        "select": select,
    }))
}

async fn rows(db: &Database, definition: &Definition) -> Vec<String> {
    let rows = db.result(definition, json!({})).await.rows;
    let mut rows: Vec<_> = rows.iter().map(|row| json!(row).to_string()).collect();
    rows.sort();
    assert!(!rows.is_empty());
    rows
}

#[tokio::test]
async fn every_kind_of_join_gives_the_rows_of_one_node() {
    let cluster = Cluster::start().await;
    let (sharded, single) = shop(&cluster).await;
    let details = json!(["o.id", "b.id", "b.city", "l.id", "l.price"]);
    let totals = json!(["b.city", "sum(b.credit)", "avg(o.total)", "sum(l.price)", "count()"]);
    for kind in ["inner", "left", "right", "full"] {
        for select in [&details, &totals] {
            let expected = rows(&single, &query(kind, false, select)).await;
            assert_eq!(
                rows(&sharded, &query(kind, true, select)).await,
                expected,
                "{kind} {select}"
            );

            // Without GLOBAL there is advice, and never a wrong answer.
            let mut local = query(kind, false, select);
            if sharded.attempt(Account::Full, &local, &json!({})).await.1.is_ok() {
                assert_eq!(rows(&sharded, &local).await, expected, "{kind} {select}");
            }
            for _ in 0..2 {
                let compiled = sharded.compile(Account::Full, &local).await;
                let advice =
                    compiled.diagnostics().iter().find(|it| it.code == Code::MissingGlobal);
                local =
                    advice.and_then(|advice| advice.apply_fix(&local)).expect("advice with a fix");
            }
            assert_eq!(local.to_json(), query(kind, true, select).to_json());
        }
    }
}

/// Left to the shards, each would report as unmatched the rows whose partners are on the other.
#[tokio::test]
async fn a_join_that_needs_every_row_of_the_first_table_is_made_once() {
    let cluster = Cluster::start().await;
    let (sharded, single) = shop(&cluster).await;
    for (kind, strictness) in [
        ("right", None),
        ("full", None),
        ("right", Some("semi")),
        ("right", Some("anti")),
        ("inner", Some("any")),
        ("left", Some("semi")),
        ("left", Some("anti")),
    ] {
        let read = if kind == "left" { "sum(o.total)" } else { "sum(b.credit)" };
        for unmatched in ["null", "default"] {
            let query = definition(json!({
                "from": {"table": "orders", "as": "o"},
                "joins": [{"table": "buyers", "as": "b", "on": "o.buyer_id = b.id", "global": true,
                           "kind": kind, "strictness": strictness}],
                "select": ["count()", read],
                "unmatched": unmatched,
            }));
            let mut results = Vec::new();
            for db in [&sharded, &single] {
                results
                    .push(db.attempt(Account::ReadOnly, &query, &json!({})).await.1.unwrap().rows);
            }
            assert_eq!(results[0], results[1], "{kind} {strictness:?} {unmatched}");
        }
    }
}

#[tokio::test]
async fn verification_sees_both_shards() {
    let cluster = Cluster::start().await;
    let (sharded, single) = shop(&cluster).await;
    let on = vec![KeyPair::new("order_id", "buyer_id")];
    let link = Link::new("lines", "orders", on);
    let mut findings = Vec::new();
    for db in [&sharded, &single] {
        let survey = Survey::new(db.on(Account::ReadOnly), db.catalog().await);
        let found = survey.verify(&link).await.unwrap();
        let orphans = rows(db, found.from.orphans_query.as_ref().unwrap()).await;
        let duplicates = rows(db, found.to.duplicates_query.as_ref().unwrap()).await;
        let suggestions = survey.suggest(&[], &[], |_| {}).await.unwrap().found;
        let proposed: Vec<_> = suggestions.iter().map(|found| found.link().clone()).collect();
        findings.push((found.sentences(), orphans, duplicates, proposed));
    }
    assert_eq!(findings[0], findings[1]);
}

#[tokio::test]
async fn random_aggregates_agree_with_the_oracle() {
    let cluster = Cluster::start().await;
    let mut tally = Tally::default();
    for seed in seeds(0..8) {
        let mut dice = Dice(seed);
        let schema = Schema::on_shards(&mut dice);
        let [mut db, mut other] = cluster.database(&schema.create()).await;
        tally.ask(seed, &mut dice, &schema, &mut db).await;
        for shard in [&mut db, &mut other] {
            shard.execute(&format!("DROP DATABASE {} SYNC", shard.name)).await;
        }
    }
    tally.finish();
}
