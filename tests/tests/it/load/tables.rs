//! A table gets every row of a file, or none.

use serde_json::json;
use tenon_project::ErrorKind;
use tenon_project::load::IfExists;
use tenon_tests::Account;

use super::{Site, assert_says};

const COLUMNS: &str = "(id UInt8, `Unit price` Decimal(6, 2), tier Enum8('None' = 1, 'gold' = 2) \
    DEFAULT 'gold', note String, twice UInt16 MATERIALIZED id * 2, CONSTRAINT lucky CHECK id != 13)";

#[tokio::test]
async fn rows_are_added_by_name_in_the_tables_types() {
    let engines =
        ["MergeTree PARTITION BY id ORDER BY id", "ReplacingMergeTree ORDER BY id", "Memory"];
    for engine in engines {
        let setup = format!(
            "CREATE TABLE t {COLUMNS} ENGINE = {engine}; INSERT INTO t VALUES (1, 1, 'gold', 'old')"
        );
        let site = Site::new(&setup).await;
        let notes =
            site.append("TIER;unit_price;id\nNone;2,5;02\n;1.000,00;3\n", &[]).await.unwrap();
        assert_says(&notes, &["The file has no `note`"]);
        let all = "SELECT *, twice FROM t ORDER BY id";
        let expected = json!([
            [1, "1", "gold", "old", 2],
            [2, "2.5", "None", "", 4],
            [3, "1000", "gold", "", 6]
        ]);
        assert_eq!(site.database.sql(all).await, expected, "{engine}");

        let good = "5,1\n".repeat(60);
        let faults = [
            (format!("id,Unit price\n{good}256,1\n"), "On line 62, in `id`: 256 is outside UInt8"),
            (
                format!("id,Unit price\n{good}6,1.0051\n"),
                "On line 62, in `Unit price`: 1.0051 has more digits",
            ),
            (
                format!("id,Unit price\n{good}6,\n"),
                "On line 62, in `Unit price`: The value is missing",
            ),
            (format!("id,Unit price\n{good}13,1\n"), "`lucky`"),
            ("id,colour\n7,red\n".to_owned(), "--skip-column colour"),
        ];
        for (file, cause) in faults {
            assert_says(&site.append(&file, &[]).await.unwrap_err().to_string(), &[cause]);
        }
        assert_eq!((site.database.sql(all).await, site.tables().await), (expected, json!([["t"]])));
    }
}

#[tokio::test]
async fn a_bad_row_after_several_batches_leaves_nothing() {
    let site = Site::new(&format!("CREATE TABLE t {COLUMNS} ORDER BY id")).await;
    let file = format!("id,note\n{}13,last\n", format!("1,{}\n", "x".repeat(9_000)).repeat(1_000));
    let refusal = site.append(&file, &[]).await.unwrap_err();
    assert_says(
        &refusal.to_string(),
        &["On line 1002, the server refuses the row", "--skip-line 1002"],
    );
    assert_eq!((site.rows().await, site.tables().await), (json!([]), json!([["t"]])));
}

#[tokio::test]
async fn a_view_sees_the_new_rows_and_the_same_file_can_be_added_twice() {
    let site = Site::new(
        "CREATE TABLE t (n UInt8) ORDER BY n SETTINGS non_replicated_deduplication_window = 10;
         CREATE MATERIALIZED VIEW seen ENGINE = Memory AS SELECT n * 10 AS tens FROM t",
    )
    .await;
    for _ in 0..2 {
        site.append("n\n1\n2\n", &[]).await.unwrap();
    }
    assert_eq!(site.database.sql("SELECT sum(tens) FROM seen").await, json!([["60"]]));
    assert_eq!(site.database.sql("SELECT count() FROM t").await, json!([["4"]]));
}

#[tokio::test]
async fn a_table_is_replaced_only_when_asked_and_only_by_a_whole_file() {
    let site = Site::new("CREATE TABLE t ORDER BY () AS SELECT 'old' AS word").await;
    let refused = site.load("n.csv", b"n\n1\n", &[], IfExists::Refuse).await.unwrap_err();
    assert_eq!(refused.kind(), ErrorKind::AlreadyExists);
    site.refusal("n.csv", format!("n\n{}x\n", "1\n".repeat(60)), &[("type", "n=Int8")]).await;
    assert_eq!(site.rows().await, json!([["old"]]));
    site.replace("n.csv", "n\n1\n", &[]).await;
    assert_eq!((site.rows().await, site.tables().await), (json!([["1"]]), json!([["t"]])));
}

#[tokio::test]
async fn a_load_in_progress_is_left_alone_and_an_abandoned_one_is_cleared() {
    let site = Site::new("").await;
    let plan = site.plan("n.csv", b"n\n1\n", &[], IfExists::Refuse).await.unwrap();
    let staged = plan.stage(&site.project, &site.connected, |_| {}).await.unwrap();
    site.connected.clear_abandoned_loads(&site.project).await;
    assert_eq!(site.tables().await.as_array().unwrap().len(), 1);
    let catalog = site.database.catalog().await;
    assert!(catalog.tables().all(|table| table.database != site.database.name));

    drop(staged);
    site.connected.clear_abandoned_loads(&site.project).await;
    assert_eq!(site.tables().await, json!([]));

    std::fs::write(site.folder.path().join("n.csv"), "n\n1\n2\n").unwrap();
    let changed = plan.stage(&site.project, &site.connected, |_| {}).await.err().unwrap();
    assert_says(&changed.to_string(), &["It changed while it was read"]);
}

#[tokio::test]
async fn an_account_that_only_reads_is_told_so() {
    let site = Site::with(Account::ReadOnly, json!({"version": 1}), "").await;
    assert_says(&site.refusal("n.csv", "n\n1\n", &[]).await, &["Nothing was loaded", "read-only"]);
}
