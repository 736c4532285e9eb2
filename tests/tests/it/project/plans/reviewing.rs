//! What a plan tells its reviewer.

use serde_json::json;
use tenon_project::Replace;
use tenon_project::schema::PlanOptions;
use tenon_tests::definition;

use super::{Site, actions};

#[tokio::test]
async fn a_step_lists_what_it_breaks() {
    let mut site = Site::managing(
        "CREATE TABLE orders (id UInt8, buyer UInt8, total UInt8, note String, day Date) ORDER BY id;
         CREATE TABLE people (id UInt8, note String) ORDER BY id; CREATE TABLE old (at DateTime) ORDER BY at;
         CREATE DICTIONARY direct (id UInt64, n UInt8) PRIMARY KEY id LAYOUT(DIRECT()) SOURCE(CLICKHOUSE(QUERY 'SELECT 1 AS id, 2 AS n'))",
    ).await;
    site.server.execute("CREATE VIEW theirs AS SELECT note FROM orders").await;
    let link = json!({"name": "placed_by", "from": "orders", "to": "people", "on": [{"from": "buyer", "to": "id"}]});
    site.write_file(
        "relationships/main.relationships.json",
        json!({"version": 1, "relationships": [link]}),
    );
    let queries = json!({
        "notes": {"from": {"table": "orders"}, "select": ["note"]},
        "stacked": {"from": {"saved": "notes", "as": "n"}, "select": ["count()"]},
        "through_view": {"from": {"table": "theirs"}},
        "joined": {"from": {"table": "orders"}, "joins": [{"relationship": "placed_by"}], "select": ["count()"]},
        "summed": {"from": {"table": "orders"}, "select": ["sum(total)"]},
        "days": {"from": {"table": "orders"}, "select": ["day", "dictGet('direct', 'n', 1)"]},
        "namesake": {"from": {"table": "people"}, "select": ["note"]},
        "aged": {"from": {"table": "old"}},
        "broken_already": {"from": {"table": "old"}, "select": ["nothing"]},
    });
    for (name, query) in queries.as_object().unwrap() {
        site.project.save_query(name, &definition(query.clone()), Replace::Nothing).unwrap();
    }
    site.write(
        "orders",
        "CREATE TABLE orders (id UInt8, buyer_id UInt8, total String, day Date32) ORDER BY id",
    );
    site.write("old", "");
    let plan = site.plan().await;
    let listed = plan.steps.iter().map(|step| {
        let names = Vec::from_iter(step.breaks.iter().map(|broken| broken.name.as_str()));
        (step.column.as_deref().unwrap_or(&step.table), names.join(" "))
    });
    let expected = [
        ("buyer", "joined placed_by"),
        ("total", "summed"),
        ("day", ""),
        ("note", "notes stacked through_view theirs"),
        ("old", "aged"),
    ];
    assert_eq!(
        Vec::from_iter(listed),
        expected.map(|(subject, names)| (subject, names.to_owned()))
    );
    assert_eq!(plan.steps[2].notes, ["The result of the query `days` changes, in `day`."]);
    let changed = plan.diffs["orders"]
        .iter()
        .filter(|line| !line.starts_with(' '))
        .map(|line| line.replace("    ", ""));
    let lines = [
        "-buyer UInt8,",
        "-total UInt8,",
        "-note String,",
        "-day Date",
        "+buyer_id UInt8,",
        "+total String,",
        "+day Date32",
    ];
    assert_eq!(Vec::from_iter(changed), lines);
}

#[tokio::test]
async fn ttls_can_be_left_as_they_are() {
    let mut site = Site::managing("CREATE TABLE t (d Date, s String TTL d + INTERVAL 2 DAY) ORDER BY d TTL d + INTERVAL 9 DAY").await;
    site.write("t", "CREATE TABLE t (d Date, s String, n UInt8) ORDER BY d TTL d + INTERVAL 1 DAY");
    assert_eq!(actions(&site.plan().await, "t"), "alter alter alter!");
    let mut options = PlanOptions::default();
    options.ignore_ttl = true;
    assert_eq!(actions(&site.plan_with(&options).await.unwrap(), "t"), "alter");

    site.write_file("tenon.json", json!({"version": 1, "tables": {"ignore_ttl": true}}));
    site.write("t", "CREATE TABLE t (d Date, s String) ORDER BY () TTL d + INTERVAL 1 DAY");
    site.converge(&site.plan().await).await;
    let stored = site.statements().await.to_string();
    assert!(stored.contains("toIntervalDay(9)") && stored.contains("toIntervalDay(2)"), "{stored}");
}

#[tokio::test]
async fn a_cluster_gets_the_statements_as_they_are_written() {
    let site = Site::managing(
        "CREATE TABLE a (id UInt8) ORDER BY id; CREATE TABLE b (id UInt8) ORDER BY id",
    )
    .await;
    site.write(
        "a",
        "CREATE TABLE a ON CLUSTER '{cluster}' (id UInt8, n UInt8) ENGINE = MergeTree ORDER BY id",
    );
    site.write("b", "CREATE TABLE b (id UInt8) ENGINE = ReplicatedMergeTree ORDER BY id");
    let engine = "ReplicatedReplacingMergeTree('/t/{shard}/c', '{replica}', n)";
    site.write("c", &format!("CREATE TABLE c ON CLUSTER main (id UInt8, n UInt8, d Date) ENGINE = {engine} ORDER BY id TTL d TO VOLUME 'cold' SETTINGS storage_policy = 'tiered'"));
    site.write("c_all", "CREATE TABLE c_all ON CLUSTER main AS c ENGINE = Distributed(main, currentDatabase(), c, id)");
    site.write("latest", "CREATE VIEW latest AS SELECT * FROM c_all FINAL");
    let plan = site.plan().await;
    let sql = Vec::from_iter(
        plan.steps.iter().map(|step| step.sql[0].replace(&format!("{}.", site.server.name), "")),
    );
    assert_eq!(sql.len(), 4, "{sql:#?}");
    assert_eq!(sql[0], "ALTER TABLE a ON CLUSTER `{cluster}` ADD COLUMN n UInt8 AFTER id");
    assert!(
        ["ON CLUSTER main", engine, "TO VOLUME 'cold'", "'tiered'"]
            .iter()
            .all(|part| sql[1].contains(part)),
        "{}",
        sql[1]
    );
    assert_eq!(
        sql[2],
        "CREATE TABLE c_all ON CLUSTER main\nAS c\nENGINE = Distributed(main, currentDatabase(), c, id)"
    );
    assert!(
        plan.refusals[0]
            .starts_with("`b` would have to be rebuilt. ALTER cannot change the engine.")
    );
    assert_eq!(plan.obstacles(&site.project.config().tables), plan.refusals);
}

#[tokio::test]
async fn a_wrong_file_is_named_with_its_fault() {
    let site = Site::managing("CREATE TABLE gone (id UInt8) ORDER BY id").await;
    site.write("gone", "");
    let cases = [
        ("CREATE TABLE t (\n  é UInt8,,\n) ORDER BY ()", "tables/t.sql:2:3: Syntax error"),
        ("CREATE TABLE t (id UInt8) ENGINE = Log; DROP TABLE gone", "A file holds one statement."),
        ("DROP TABLE gone", "It must be one CREATE"),
        ("CREATE TABLE u (id UInt8) ENGINE = Log", "it must be named u.sql"),
        ("CREATE TABLE other.t (id UInt8) ENGINE = Log", "It names the database `other`"),
        ("CREATE TABLE t ENGINE = Log AS SELECT 1", "in place of AS SELECT"),
        ("CREATE TABLE t (id Uint8) ENGINE = Log", "Uint8"),
        (
            "CREATE TABLE t (id UInt8) ORDER BY id SETTINGS granularity = 1",
            "no table setting `granularity`",
        ),
        ("CREATE TABLE t (id UInt8) ENGINE = MergTree ORDER BY id", "no engine `MergTree`"),
        ("CREATE VIEW t AS SELECT id FROM gone", "gone"),
    ];
    for (sql, words) in cases {
        site.write("t", sql);
        let error = site.plan_with(&PlanOptions::default()).await.unwrap_err().to_string();
        assert!(error.starts_with("tables/t.sql") && error.contains(words), "{error}");
    }
}

#[tokio::test]
async fn an_output_named_like_a_broken_view_does_not_break() {
    let mut site = Site::managing("CREATE TABLE sales (id UInt8, total UInt8) ORDER BY id").await;
    let views = "CREATE VIEW revenue AS SELECT sum(total) AS amount FROM sales;
                 CREATE VIEW summary AS SELECT amount FROM revenue;
                 CREATE VIEW counted AS SELECT count() AS revenue FROM sales";
    site.server.execute(views).await;
    let output = json!({"from": {"table": "sales"}, "select": [{"expr": "id", "as": "revenue"}]});
    let reader = json!({"from": {"table": "summary"}, "select": ["amount"]});
    site.write_file("queries/output.query.json", json!({"version": 1, "query": output}));
    site.write_file("queries/reader.query.json", json!({"version": 1, "query": reader}));
    site.write("sales", "CREATE TABLE sales (id UInt8) ORDER BY id");
    let plan = site.plan().await;
    let broken = plan.steps.iter().flat_map(|step| &step.breaks).map(|each| each.name.as_str());
    assert_eq!(Vec::from_iter(broken), ["reader", "revenue", "summary"]);
}
