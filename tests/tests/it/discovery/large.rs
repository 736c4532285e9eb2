//! Tables too large to read: probes end, say that they sampled, and can be stopped.

use std::time::Duration;

use tenon_project::ErrorKind;
use tenon_project::discovery::{Evidence, Verdict};
use tenon_tests::{Account, Database};

use super::{link, links, suggest, survey};

#[tokio::test]
async fn a_trillion_rows_are_sampled() {
    let db = Database::new(
        "CREATE VIEW clicks AS SELECT number AS id, toUInt32(number % 500) AS page_id FROM numbers(1e12);
         CREATE TABLE pages (id UInt32) ORDER BY id; INSERT INTO pages SELECT * FROM numbers(490);
         CREATE TABLE flags (click_id UInt64) ORDER BY tuple();
         INSERT INTO flags VALUES (5), (5), (6), (900000000000)",
    )
    .await;
    let survey = survey(&db, Account::ReadOnly).await.max_rows(10_000);
    let suggestions = suggest(&survey).await;
    assert_eq!(links(&suggestions), ["clicks.page_id > pages.id", "flags.click_id > clicks.id"]);
    let sampled = Evidence::Sampled { table: "clicks".into(), rows: 10_000 };
    assert!(suggestions.found.iter().all(|found| found.evidence.contains(&sampled)));

    let pages = survey.verify(&link("clicks.page_id > pages.id", "many_to_one")).await.unwrap();
    assert_eq!(
        (pages.verdict, pages.sampled, pages.from.orphans),
        (Verdict::Holds, true, Some(200))
    );
    assert_eq!(pages.sentences()[2], "This is a sample: the first 10,000 rows of clicks.");

    // The last flag's click is beyond the sample, which does not make it an orphan.
    let flags = survey.verify(&link("flags.click_id > clicks.id", "many_to_one")).await.unwrap();
    assert_eq!((flags.verdict, flags.from.orphans), (Verdict::HoldsInSample, None));
    assert!(flags.sentences()[1].starts_with("At least 75% of 4 rows"));
}

#[tokio::test]
async fn a_sorting_key_finds_partners_beyond_the_sample() {
    let db = Database::new(
        "CREATE TABLE docs (id UInt64, org String, v UInt8) ENGINE = ReplacingMergeTree ORDER BY id;
         INSERT INTO docs SELECT 3 * number, 'a', 1 FROM numbers(50000);
         CREATE TABLE parts (org String, id UInt64) ORDER BY (org, id);
         INSERT INTO parts SELECT 'a', 6 * number FROM numbers(25000);
         CREATE TABLE notes (about Nullable(UInt32), org String) ORDER BY tuple();
         INSERT INTO notes SELECT 149997 - 3 * (number % 100), 'a' FROM numbers(200);
         INSERT INTO notes VALUES (1, 'a'), (NULL, 'a')",
    )
    .await;
    for account in Account::ALL {
        let survey = survey(&db, account).await.max_rows(1000);
        let docs = survey.verify(&link("notes.about > docs.id", "many_to_one")).await.unwrap();
        assert_eq!((docs.from.matched_rows, docs.from.orphans), (200, Some(1)), "{account:?}");
        let parts = survey.verify(&link("notes.about,org > parts.id,org", "")).await.unwrap();
        assert_eq!((parts.from.matched_rows, parts.from.orphans), (100, Some(101)), "{account:?}");
        assert!(links(&suggest(&survey).await).contains(&"notes.about > docs.id".into()));
    }
    let exactly = survey(&db, Account::Full).await.max_rows(50_000);
    assert!(!exactly.verify(&link("notes.about > docs.id", "")).await.unwrap().sampled);
}

#[tokio::test]
async fn a_probe_that_no_limit_bounds_is_stopped_on_the_server() {
    let db = Database::new(
        "CREATE VIEW endless AS SELECT number % 7 AS id, count() AS n FROM numbers(1e15) GROUP BY id",
    )
    .await;
    let probes =
        format!("user = 'reader' AND current_database = '{}' AND query LIKE '%endless%'", db.name);
    let link = link("endless.n > endless.id", "");
    let scenario = async {
        let cancelled = survey(&db, Account::ReadOnly).await;
        let cancel = async {
            db.until_running(&probes, 1).await;
            cancelled.cancel().await.unwrap();
        };
        let (outcome, ()) = tokio::join!(cancelled.suggest(&[], &[], |_| {}), cancel);
        let kind = ErrorKind::Database(tenon_clickhouse::ErrorKind::Cancelled);
        assert_eq!(outcome.unwrap_err().kind(), kind);
        assert_eq!(cancelled.verify(&link).await.unwrap_err().kind(), kind);
        db.until_running(&probes, 0).await;

        let dropped = survey(&db, Account::ReadOnly).await;
        tokio::select! {
            outcome = dropped.verify(&link) => panic!("it ended: {outcome:?}"),
            () = db.until_running(&probes, 1) => {}
        }
        db.until_running(&probes, 0).await;

        let hurried = survey(&db, Account::ReadOnly).await.time_limit(Duration::from_millis(200));
        assert_eq!(hurried.verify(&link).await.unwrap_err().kind(), ErrorKind::TimedOut);
        assert_eq!(hurried.suggest(&[], &[], |_| {}).await.unwrap().skipped[0].table, "endless");
        db.until_running(&probes, 0).await;
    };
    tokio::time::timeout(Duration::from_secs(300), scenario).await.expect("a probe still runs");
}
