//! Plan, apply and plan again, for each kind of change.

use serde_json::json;
use tenon_project::schema::PlanOptions;

use super::{Site, actions};

const REBUILD: &str = "create copy swap discard!";

/// A table's name, its definition before and after, and the actions between them. Each table gets
/// the rows `(1, 10)` and `(2, 20)` in `id` and `n`.
#[rustfmt::skip]
const TABLES: &[(&str, &str, &str, &str)] = &[
    ("respelt", "(id UInt32, n Int32, s String DEFAULT 'a' CODEC(ZSTD(1)), INDEX i (n) TYPE minmax GRANULARITY 1) ENGINE = MergeTree ORDER BY (id)",
        "( -- why\n `id` int unsigned, n integer, s text default ('a') codec(ZSTD), index i n type minmax) engine MergeTree() primary key id;", ""),
    ("added", "(id UInt8, n UInt8) ORDER BY id",
        "(a String ALIAS toString(z), id UInt8, `index` Nested(x UInt8, y String), n UInt8, z DEFAULT n + 1) ORDER BY id", "alter alter alter alter"),
    ("dropped", "(id UInt8, n UInt8, a String, b ALIAS upper(a), INDEX i a TYPE set(1)) ORDER BY id", "(id UInt8, n UInt8) ORDER BY id", "alter alter alter!"),
    ("moved", "(a String, id UInt8, b Date, n UInt8) ORDER BY id", "(id UInt8, b Date, n UInt8, a String) ORDER BY id", "alter"),
    ("widened", "(id UInt8, n UInt8, INDEX i n TYPE minmax) ORDER BY id", "(id UInt8, n Nullable(Int64), INDEX i n TYPE minmax) ORDER BY id", "alter"),
    ("narrowed", "(id UInt8, n Nullable(String)) ORDER BY id", "(id UInt8, n UInt8) ORDER BY id", "alter! alter"),
    ("defaults", "(id UInt8, n UInt8 DEFAULT 1, a UInt8, b UInt8, c UInt8 DEFAULT (1 + 2) * 3) ORDER BY id",
        "(id UInt8, n UInt8, a UInt8 MATERIALIZED 2, b UInt8 ALIAS id, c UInt8 DEFAULT 1 + (2 * 3)) ORDER BY id", "alter alter alter! alter"),
    ("described", "(id UInt8 COMMENT 'a', n UInt8 CODEC(LZ4), TTL String) ORDER BY id COMMENT 'old'",
        "(id UInt8 CODEC(Delta, ZSTD), n UInt8 COMMENT 'it''s; TTL', TTL String SETTINGS (max_compress_block_size = 99999)) ORDER BY id", "alter alter alter alter alter alter"),
    ("expiring", "(id UInt8, n UInt8, d Date DEFAULT '2100-01-01', s String) ORDER BY id",
        "(id UInt8, n UInt8, d Date DEFAULT '2100-01-01', s String TTL d + INTERVAL 1 DAY) ORDER BY id TTL d + INTERVAL 1 YEAR DELETE WHERE n > 1", "alter! alter!"),
    ("lasting", "(id UInt8, n UInt8, d Date DEFAULT '2100-01-01', s String TTL d) ORDER BY id TTL d", "(id UInt8, n UInt8, d Date DEFAULT '2100-01-01', s String) ORDER BY id", "alter alter"),
    ("placed", "(id UInt8, n UInt8, d Date) ORDER BY id", "(id UInt8, n UInt8, d Date) ORDER BY id TTL d TO VOLUME 'default' SETTINGS storage_policy = 'default'", "alter alter"),
    ("indexed", "(id UInt8, n UInt8, INDEX i n TYPE minmax, CONSTRAINT old CHECK n > 0) ORDER BY id",
        "(id UInt8, n UInt8, INDEX i n TYPE set(9), PROJECTION p (SELECT n, count() GROUP BY n), CONSTRAINT c CHECK n < 99) ORDER BY id", "alter alter alter alter alter alter alter"),
    ("tuned", "(id UInt8, n UInt8) ORDER BY id SETTINGS merge_with_ttl_timeout = 5, index_granularity = 64",
        "(id UInt8, n UInt8) ORDER BY id SAMPLE BY id SETTINGS ttl_only_drop_parts = 1", "alter alter alter"),
    ("extended", "(id UInt8, n UInt8) ORDER BY id", "(id UInt8, a UInt8, b String, n UInt8) ORDER BY (id, a, b)", "alter"),
    ("resorted", "(id UInt8, n UInt8, m UInt8 MATERIALIZED rand()) ORDER BY id", "(id UInt8, n UInt8, m UInt8 MATERIALIZED rand()) ORDER BY (id, n)", REBUILD),
    ("rekeyed", "(id UInt8, n UInt8) ORDER BY id", "(id UInt64, n UInt8) ORDER BY id", REBUILD),
    ("parted", "(id UInt8, n UInt8) ORDER BY id", "(id UInt8, n UInt8) PARTITION BY n ORDER BY id", REBUILD),
    ("replacing", "(id UInt8, n UInt8) ENGINE = Log", "(id UInt8, n UInt8) ENGINE = ReplacingMergeTree(n) ORDER BY id", REBUILD),
    ("odd 'name", "(id UInt8, n UInt8) ENGINE = Memory", "(id UInt8, n UInt8, `a\\`b` String) ENGINE = Memory", "alter"),
];

#[tokio::test]
async fn every_change_to_a_table_settles_and_keeps_its_rows() {
    let site = Site::new("").await;
    for (name, before, ..) in TABLES {
        site.write(name, &format!("CREATE TABLE `{name}` {before}"));
    }
    site.converge(&site.plan().await).await;
    for (name, _, after, _) in TABLES {
        site.server
            .full()
            .execute(&format!("INSERT INTO `{name}` (id, n) VALUES (1, 10), (2, 20)"))
            .await
            .unwrap();
        site.write(name, &format!("create table if not exists `{name}` {after}"));
    }
    let random = site.server.sql("SELECT m FROM resorted ORDER BY id").await;

    let plan = site.plan().await;
    let found = Vec::from_iter(TABLES.iter().map(|(name, ..)| (name, actions(&plan, name))));
    assert_eq!(
        found,
        Vec::from_iter(TABLES.iter().map(|(name, .., steps)| (name, steps.to_string()))),
        "{:#?}",
        plan.steps
    );
    site.converge(&plan).await;
    for (name, ..) in TABLES {
        let rows = site
            .server
            .sql(&format!("SELECT toUInt8(id), toUInt8(n) FROM `{name}` ORDER BY id"))
            .await;
        assert_eq!(rows, json!([[1, 10], [2, 20]]), "{name}");
    }
    assert_eq!(site.server.sql("SELECT m FROM resorted ORDER BY id").await, random);
    let here = "database = currentDatabase()";
    assert_eq!(
        site.server
            .sql(&format!("SELECT 1 FROM system.mutations WHERE {here} AND NOT is_done"))
            .await,
        json!([])
    );
    assert_eq!(
        site.server.sql(&format!("SELECT toUInt8(count()) FROM system.tables WHERE {here}")).await,
        json!([[TABLES.len()]])
    );
    let columns = format!(
        "SELECT name FROM system.columns WHERE {here} AND table IN ('added', 'extended') ORDER BY table, position"
    );
    let names = ["a", "id", "index.x", "index.y", "n", "z", "id", "a", "b", "n"];
    assert_eq!(site.server.sql(&columns).await, json!(names.map(|name| [name])));
}

#[tokio::test]
async fn views_and_dictionaries_follow_their_tables() {
    let mut site = Site::new("CREATE TABLE outside (id UInt64, name String) ORDER BY id; INSERT INTO outside VALUES (1, 'one')").await;
    let dictionary = |rate: u8| {
        format!("CREATE DICTIONARY rates (id UInt64, rate UInt8) PRIMARY KEY id LAYOUT(FLAT()) LIFETIME(0)
                 SOURCE(CLICKHOUSE(QUERY 'SELECT 1 AS id, {rate} AS rate' PASSWORD ''))")
    };
    // By name, each comes before what it needs.
    site.write("a_top", "CREATE VIEW a_top AS SELECT * FROM b_named");
    site.write(
        "b_named",
        "CREATE VIEW b_named AS SELECT s.*, name FROM sales s JOIN outside USING id",
    );
    site.write("feed", "CREATE MATERIALIZED VIEW feed TO totals AS SELECT id, sum(n + spare) AS n FROM sales GROUP BY id");
    site.write("kept", "CREATE MATERIALIZED VIEW kept ENGINE = MergeTree ORDER BY id POPULATE AS SELECT id, name FROM outside");
    site.write(
        "grown",
        "CREATE MATERIALIZED VIEW grown ENGINE = MergeTree ORDER BY id AS SELECT id FROM sales",
    );
    site.write("hourly", "CREATE MATERIALIZED VIEW hourly REFRESH EVERY 1 YEAR ORDER BY id EMPTY AS SELECT id FROM sales");
    site.write(
        "merged",
        "CREATE TABLE merged AS totals ENGINE = Merge(currentDatabase(), '^totals$')",
    );
    site.write(
        "priced",
        "CREATE TABLE priced (id UInt64, rate DEFAULT dictGet(rates, 'rate', id)) ORDER BY id",
    );
    site.write("rates", &dictionary(2));
    site.write("sales", "CREATE TABLE sales (id UInt64, n UInt32, spare UInt8) ORDER BY id");
    site.write("some", "CREATE VIEW some AS SELECT id FROM sales WHERE id = {id:UInt8}");
    site.write(
        "totals",
        "CREATE TABLE totals (id UInt64, n UInt64) ENGINE = SummingMergeTree ORDER BY id",
    );
    site.converge(&site.plan().await).await;
    site.server.execute("INSERT INTO sales VALUES (1, 10, 1)").await;

    site.write("sales", "CREATE TABLE sales (id UInt64, n UInt64) ORDER BY (id, n)");
    site.write("feed", "CREATE MATERIALIZED VIEW feed TO totals AS SELECT id, sum(n) * 100 AS n FROM sales GROUP BY id");
    site.write("kept", "CREATE MATERIALIZED VIEW kept ENGINE = MergeTree ORDER BY id POPULATE AS (SELECT id, upper(name) AS name FROM outside) COMMENT 'loud'");
    site.write(
        "grown",
        "CREATE MATERIALIZED VIEW grown ENGINE = MergeTree ORDER BY id AS SELECT id, n FROM sales",
    );
    site.write("hourly", "CREATE VIEW hourly AS (SELECT 1 AS id) COMMENT 'plain now'");
    site.write(
        "merged",
        "CREATE TABLE merged AS totals ENGINE = Merge(currentDatabase(), '^total')",
    );
    site.write("rates", &dictionary(3));
    site.write("some", "");
    let plan = site.plan().await;
    let names = [
        "a_top", "b_named", "feed", "kept", "grown", "hourly", "merged", "priced", "rates", "some",
        "outside",
    ];
    let expected = [
        "replace",
        "replace",
        "alter",
        "alter alter",
        "drop! create",
        "drop! create",
        "replace",
        "",
        "replace",
        "drop!",
        "",
    ];
    assert_eq!(names.map(|name| actions(&plan, name)), expected);
    site.converge(&plan).await;
    site.server.execute("INSERT INTO sales VALUES (1, 2); INSERT INTO outside VALUES (2, 'two'); INSERT INTO priced (id) VALUES (1)").await;
    assert_eq!(site.server.sql("SELECT sum(n) FROM merged").await, json!([["211"]]));
    assert_eq!(
        site.server.sql("SELECT name FROM kept ORDER BY id").await,
        json!([["one"], ["TWO"]])
    );
    assert_eq!(
        site.server.sql("SELECT * FROM a_top ORDER BY n").await,
        json!([["1", "2", "one"], ["1", "10", "one"]])
    );
    assert_eq!(site.server.sql("SELECT rate FROM priced").await, json!([[3]]));

    for name in site.project.table_names().unwrap() {
        site.write(&name, "");
    }
    site.converge(&site.plan().await).await;
    assert_eq!(site.server.sql("SHOW TABLES").await, json!([["outside"]]));
}

#[tokio::test]
async fn a_rename_keeps_its_data_and_a_declined_one_is_a_drop() {
    let mut site = Site::managing(
        "CREATE TABLE orders (id UInt8, total UInt8, note String, twice ALIAS total * 2, INDEX i total TYPE minmax) ORDER BY id;
         CREATE TABLE sums (total UInt64) ORDER BY ();
         CREATE MATERIALIZED VIEW feed TO sums AS SELECT sum(total) AS total FROM orders;
         CREATE TABLE people (id UInt8, name String, city String) ORDER BY id;
         CREATE TABLE tags (tag String) ORDER BY ();
         INSERT INTO orders VALUES (1, 7, 'n'); INSERT INTO people VALUES (1, 'Ann', 'Oslo'); INSERT INTO tags VALUES ('t')",
    ).await;
    assert_eq!(site.plan().await.steps, []);
    for name in ["orders", "sums", "tags"] {
        site.write(name, "");
    }
    site.write("sales", "CREATE TABLE sales (id UInt8, amount UInt16, memo String, twice UInt16 ALIAS amount * 2, INDEX i amount TYPE minmax) ORDER BY id");
    site.write("totals", "CREATE TABLE totals (total UInt64) ORDER BY ()");
    site.write(
        "feed",
        "CREATE MATERIALIZED VIEW feed TO totals AS SELECT sum(amount) AS total FROM sales",
    );
    site.write("people", "CREATE TABLE people (key UInt8, name String, city String) ORDER BY key");
    site.write("labels", "CREATE TABLE labels (tag String) ORDER BY ()");
    let proposals = |plan: &tenon_project::schema::Plan| {
        Vec::from_iter(plan.steps.iter().flat_map(|step| step.proposals.clone()))
    };
    assert_eq!(proposals(&site.plan().await), ["tags", "sums", "people.id"]);

    let mut options = PlanOptions::default();
    let renames = json!([
        {"rename": "table", "old": "orders", "new": "sales"},
        {"rename": "column", "table": "sales", "old": "total", "new": "amount"},
    ]);
    options.renames = serde_json::from_value(renames).unwrap();
    assert!(proposals(&site.plan_with(&options).await.unwrap()).contains(&"sales.note".to_owned()));
    options.declined = vec!["sales.note".into(), "tags".into()];
    let plan = site.plan_with(&options).await.unwrap();
    let found =
        ["sales", "totals", "feed", "people", "tags", "labels"].map(|name| actions(&plan, name));
    assert_eq!(
        found,
        ["rename rename alter alter alter!", "rename", "drop create", REBUILD, "drop!", "create"]
    );
    site.converge(&plan).await;
    assert_eq!(
        site.server.sql("SELECT id, amount, memo, twice FROM sales").await,
        json!([[1, 7, "", 14]])
    );
    assert_eq!(site.server.sql("SELECT key, name FROM people").await, json!([[1, "Ann"]]));
    site.server.execute("INSERT INTO sales VALUES (2, 300, '')").await;
    assert_eq!(site.server.sql("SELECT sum(total) FROM totals").await, json!([["307"]]));

    let error = site.plan_with(&options).await.unwrap_err().to_string();
    assert!(error.starts_with("Cannot rename the table `orders` to `sales`."), "{error}");
}
