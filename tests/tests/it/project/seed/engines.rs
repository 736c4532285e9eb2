//! What each kind of table becomes, and what a copy does to the tables that were there.

use std::net::{Ipv4Addr, TcpListener};

use serde_json::json;
use tenon_project::ErrorKind;
use tenon_project::seed::SeedOptions;

use super::{Site, count, rows};

#[tokio::test]
async fn values_arrive_as_they_are_stored() {
    let every_type = include_str!("../generated/every_type.sql").split(";\n").next().unwrap();
    let mut server = tenon_tests::Database::new(
        "CREATE TABLE odd (id UInt8, raw String, luck UInt64 MATERIALIZED rand64(), twice ALIAS id * 2, input String EPHEMERAL,
            seen AggregateFunction(uniqExact, UInt64), tags Nested(k String, v UInt8), day Date, note String TTL day) PARTITION BY id ORDER BY id;
         SYSTEM STOP MERGES odd;
         INSERT INTO odd (id, raw, seen, day, note) SELECT number % 120, '\\xFF\\0', uniqExactState(number), '2000-01-01', 'kept' FROM numbers(480) GROUP BY 1 SETTINGS max_partitions_per_insert_block = 0;
         ALTER TABLE odd MODIFY TTL day SETTINGS materialize_ttl_after_modify = 0; ALTER TABLE odd ADD CONSTRAINT later CHECK id > 5",
    ).await;
    server.execute(every_type).await;
    let mut site = Site::new(&server.name, json!([])).await;
    let (seeded, copy) = site.seed(200).await;
    assert!(
        seeded.notes.is_empty() && seeded.tables.iter().all(|table| table.is_whole),
        "{seeded:?}"
    );
    copy.connection().execute("OPTIMIZE TABLE odd PARTITION 1 FINAL").await.unwrap();
    for sql in [
        "SELECT COLUMNS('.') APPLY (x -> hex(formatRowNoNewline('RowBinary', x))) FROM every_type",
        "SELECT id, hex(raw), luck, twice, finalizeAggregation(seen), tags.k, note FROM odd ORDER BY id",
        "SELECT table, name, type, default_kind FROM system.columns WHERE database = currentDatabase() ORDER BY table, position",
    ] {
        assert_eq!(rows(&copy, sql).await, rows(&site.server, sql).await);
    }
}

#[tokio::test]
async fn the_copy_contacts_nobody_and_doubles_nothing() {
    let elsewhere = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    elsewhere.set_nonblocking(true).unwrap();
    let address = elsewhere.local_addr().unwrap();
    let other = tenon_tests::Database::new("CREATE TABLE far (id UInt8) ORDER BY id; INSERT INTO far VALUES (9); CREATE TABLE unused (id UInt8) ORDER BY id").await;
    let server = tenon_tests::Database::new(&format!(
        "CREATE DICTIONARY names (name String EXPRESSION upper(name), id UInt64) PRIMARY KEY id LAYOUT(HASHED()) LIFETIME(1)
            SOURCE(CLICKHOUSE(QUERY 'SELECT 1 AS id, \\'one\\' AS name'));
         CREATE DICTIONARY blank (id UInt64) PRIMARY KEY id LAYOUT(DIRECT()) SOURCE(NULL());
         CREATE DICTIONARY unloadable (id UInt64) PRIMARY KEY id LAYOUT(FLAT()) LIFETIME(0) SOURCE(CLICKHOUSE(TABLE 'missing'));
         CREATE TABLE hits (id UInt64, name String DEFAULT dictGet(names, 'name', id)) ORDER BY id;
         CREATE TABLE totals (n UInt64) ENGINE = SummingMergeTree ORDER BY () SETTINGS allow_suspicious_primary_key = 1;
         CREATE MATERIALIZED VIEW feed TO totals AS SELECT count() AS n FROM hits;
         CREATE MATERIALIZED VIEW own ENGINE = MergeTree ORDER BY id AS SELECT id FROM hits;
         CREATE MATERIALIZED VIEW yearly REFRESH EVERY 1 YEAR APPEND TO totals EMPTY AS SELECT count() AS n FROM hits;
         CREATE VIEW both AS SELECT id FROM hits UNION ALL SELECT id FROM {}.far;
         CREATE TABLE merged AS hits ENGINE = Merge(currentDatabase(), '^hits$');
         CREATE TABLE page (id UInt8) ENGINE = URL('http://{address}/page', CSV);
         CREATE TABLE bucket (id UInt8) ENGINE = S3('http://{address}/bucket/a.csv', 'key', 'secret', CSV);
         CREATE VIEW fetched (id UInt8) AS SELECT * FROM url('http://{address}/view', CSV);
         INSERT INTO hits (id) VALUES (1), (2), (3)",
        other.name
    )).await;
    let mut site = Site::new(&server.name, json!([])).await;
    let (seeded, copy) = site.seed(100).await;
    let noted = Vec::from_iter(seeded.notes.iter().map(|note| note.split('`').nth(1).unwrap()));
    assert_eq!(noted, ["bucket", "fetched", "page", "blank", "unloadable"], "{:#?}", seeded.notes);
    for name in ["bucket", "fetched", "page", "unloadable", "blank"] {
        assert_eq!(count(&copy, name).await, 0);
    }
    let sizes = "SELECT (SELECT sum(n) FROM yearly), (SELECT count() FROM own),
                 (SELECT count() FROM both), (SELECT count() FROM merged), dictGet(names, 'name', 1)";
    assert_eq!(rows(&copy, sizes).await, rows(&site.server, sizes).await);
    assert_eq!(rows(&copy, &format!("SHOW TABLES FROM {}", other.name)).await, json!([["far"]]));
    assert!(elsewhere.accept().is_err());

    // The views still work, and only once after a second copy.
    let (_, copy) = site.seed(100).await;
    copy.connection().execute("INSERT INTO hits (id) VALUES (4)").await.unwrap();
    assert_eq!(rows(&copy, sizes).await, json!([["4", "4", "5", "4", "one"]]));
    assert_eq!(
        std::fs::read_dir(site.project.state_folder().join("engine/dictionaries")).unwrap().count(),
        3
    );
}

#[tokio::test]
async fn local_tables_outlast_a_refusal_a_failure_and_an_interruption() {
    let mut server = tenon_tests::Database::new(
        "CREATE TABLE a (id UInt8) ORDER BY id; CREATE TABLE b (id UInt8) ORDER BY id; INSERT INTO a VALUES (1)",
    ).await;
    let mut site = Site::new(&server.name, json!([])).await;
    let (_, copy) = site.seed(10).await;
    for sql in ["INSERT INTO a VALUES (2)", "CREATE TABLE mine (id UInt8) ORDER BY id"] {
        copy.connection().execute(sql).await.unwrap();
    }
    let everything = async || {
        let tables = "SELECT database, name, uuid FROM system.tables WHERE lower(database) NOT IN ('system', 'information_schema') ORDER BY name";
        (rows(&copy, tables).await, rows(&copy, "SHOW DATABASES").await, count(&copy, "a").await)
    };
    let before = everything().await;
    assert_eq!(site.attempt(10, false).await.unwrap_err().kind(), ErrorKind::AlreadyExists);
    assert_eq!(everything().await, before);

    server.execute("CREATE TABLE c (id UInt8) ENGINE = File(CSV); INSERT INTO c VALUES (1); ALTER TABLE b ADD COLUMN n UInt8 DEFAULT 1").await;
    server.execute("CREATE TABLE d (id UInt8) ORDER BY id; INSERT INTO d VALUES (1); ALTER TABLE d ADD COLUMN bad UInt8 DEFAULT throwIf(id = 1)").await;
    let error = site.attempt(10, true).await.unwrap_err().to_string();
    assert!(error.starts_with("Cannot copy `d`"), "{error}");
    assert_eq!(everything().await, before);

    let mut options = SeedOptions::default();
    (options.replace, options.skip) = (true, vec!["d".into()]);
    let halfway = tokio::sync::Notify::new();
    let report = |progress: tenon_project::seed::Progress| {
        if progress.activity == "Making `c`" {
            halfway.notify_one();
        }
    };
    tokio::select! {
        biased;
        () = halfway.notified() => {}
        _ = site.server.seed(&mut site.project, &options, report) => panic!("it was not interrupted"),
    }
    assert_ne!(everything().await, before);
    super::super::embedded(&site.project).await;
    assert_eq!(everything().await, before);

    site.server.seed(&mut site.project, &options, |_| {}).await.unwrap();
    assert_eq!(rows(&copy, "SHOW TABLES").await, json!([["a"], ["b"], ["c"], ["d"], ["mine"]]));
    assert_eq!((count(&copy, "a").await, count(&copy, "c").await), (1, 1));
}

#[tokio::test]
async fn a_distributed_table_becomes_what_is_behind_it() {
    let cluster = tenon_tests::Cluster::start().await;
    let [first, mut second] = cluster.database(
        "CREATE TABLE part (id UInt8, v UInt8) ENGINE = ReplacingMergeTree(v) ORDER BY id; INSERT INTO part VALUES (1, 1);
         CREATE TABLE whole AS part ENGINE = Distributed(pair, currentDatabase(), part)",
    ).await;
    second.execute("INSERT INTO part VALUES (1, 2), (2, 1), (3, 1), (4, 1)").await;
    let mut site = Site::new("default", json!([])).await;
    site.server = super::super::connect_on(
        &site.project,
        cluster.first(),
        tenon_tests::Account::ReadOnly,
        &first.name,
    )
    .await;
    let (seeded, copy) = site.seed(6).await;
    assert_eq!(seeded.tables[1].kind(), "ReplacingMergeTree, for Distributed");
    assert_eq!(
        rows(&copy, "SELECT * FROM whole FINAL ORDER BY id").await,
        rows(&site.server, "SELECT id, max(v) FROM whole GROUP BY id ORDER BY id").await
    );
}
