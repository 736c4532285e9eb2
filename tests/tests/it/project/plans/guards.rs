//! What keeps a plan from doing harm.

use serde_json::json;
use tenon_project::schema::{Consent, Event, Plan};
use tenon_project::{ConnectionChoice, ErrorKind};
use tenon_tests::{Account, engine};

use super::{Site, actions, connect_as};

const SETUP: &str =
    "CREATE TABLE a (id UInt8, n String) ORDER BY id; CREATE TABLE z (day Date) ORDER BY day;
                     INSERT INTO a VALUES (1, '5'), (2, 'five')";

impl Site {
    async fn expect_refusal(&self, plan: &Plan, consent: Consent, kind: ErrorKind, words: &str) {
        let before = self.statements().await;
        let error = self.apply(plan, consent).await.unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(words), "{error:?}");
        assert_eq!(self.statements().await, before);
    }
}

#[tokio::test]
async fn a_refused_plan_changes_nothing() {
    let mut site = Site::managing(SETUP).await;
    let wider = "CREATE TABLE a (id UInt8, n String, more UInt8) ORDER BY id";
    site.write("a", wider);
    site.write("z", "");
    let plan = site.plan().await;
    site.expect_refusal(
        &plan,
        Consent::Harmless,
        ErrorKind::Unconfirmed,
        "The rows of `z` are lost",
    )
    .await;

    site.write_file("tenon.json", json!({"version": 1, "tables": {"protect": ["z"]}}));
    site.expect_refusal(&plan, Consent::Destructive, ErrorKind::NotAllowed, "`z` is protected")
        .await;

    let endpoint = engine().await.endpoint().await.unwrap();
    let saved =
        json!({"url": endpoint.url, "user": Account::Full.user(), "database": site.server.name});
    site.write_file("tenon.json", json!({"version": 1, "connections": {"prod": saved}}));
    let mut choice = ConnectionChoice::default();
    (choice.connection, choice.password) = (Some("prod".into()), Some(endpoint.password));
    let own = std::mem::replace(&mut site.writer, site.project.connect(&choice).await.unwrap());
    site.expect_refusal(&plan, Consent::Destructive, ErrorKind::ReadOnly, "allow_writes").await;

    let twin = tenon_tests::Database::new(SETUP).await;
    site.writer = connect_as(&site.project, Account::Full, &twin.name).await;
    site.expect_refusal(&plan, Consent::Destructive, ErrorKind::StalePlan, "The plan is for").await;
    site.writer = own;
    let mut elsewhere = plan.clone();
    elsewhere.server = "embedded".into();
    site.expect_refusal(&elsewhere, Consent::Destructive, ErrorKind::StalePlan, "on embedded")
        .await;

    site.write("a", &format!("{wider} COMMENT 'later'"));
    site.expect_refusal(
        &plan,
        Consent::Destructive,
        ErrorKind::StalePlan,
        "tables/a.sql has changed",
    )
    .await;
    site.write("a", wider);

    site.server.execute("ALTER TABLE a COMMENT COLUMN n 'theirs'").await;
    site.expect_refusal(&plan, Consent::Destructive, ErrorKind::StalePlan, "`a` is different")
        .await;
    site.server.execute("ALTER TABLE a MODIFY COLUMN n REMOVE COMMENT; DROP TABLE z; CREATE TABLE z (day Date) ORDER BY day").await;
    site.expect_refusal(
        &plan,
        Consent::Destructive,
        ErrorKind::StalePlan,
        "made: `z` is different",
    )
    .await;

    // Rows and other people's tables are no drift, and applying twice does nothing more.
    let plan = site.plan().await;
    site.server
        .execute("INSERT INTO a VALUES (3, ''); CREATE TABLE theirs (id UInt8) ORDER BY id")
        .await;
    site.converge(&plan).await;
    site.apply(&plan, Consent::Harmless).await.unwrap();
    assert_eq!(site.server.sql("SHOW TABLES").await, json!([["a"], ["theirs"]]));
}

#[tokio::test]
async fn a_value_that_would_not_convert_stops_the_step_before_it_starts() {
    let mut site = Site::managing(SETUP).await;
    site.write("a", "CREATE TABLE a (id UInt8, n UInt8) ORDER BY id");
    let plan = site.plan().await;
    site.expect_refusal(&plan, Consent::Destructive, ErrorKind::NotAllowed, "'five'").await;
    site.server.execute("DELETE FROM a WHERE id = 2").await;
    site.expect_refusal(&plan, Consent::Destructive, ErrorKind::NotAllowed, "'five'").await;
    site.server.execute("ALTER TABLE a APPLY DELETED MASK SETTINGS mutations_sync = 1").await;
    site.converge(&plan).await;
    assert_eq!(site.server.sql("SELECT n FROM a").await, json!([[5]]));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_rebuild_loses_no_row_that_is_written_meanwhile() {
    let site = Site::managing(SETUP).await;
    site.write("a", "CREATE TABLE a (id UInt8, n String) ORDER BY n");
    let plan = site.plan().await;
    let insert_before_swap = |event| {
        if event == Event::Started(2) {
            let insert = site.server.full().execute("INSERT INTO a VALUES (3, 'late')");
            tokio::task::block_in_place(|| tokio::runtime::Handle::current().block_on(insert))
                .unwrap();
        }
    };
    let error = site
        .writer
        .apply_plan(&site.project, &plan, Consent::Destructive, insert_before_swap)
        .await
        .unwrap_err();
    assert!(error.to_string().contains("written to after its rows were copied"), "{error}");
    assert_eq!(actions(&site.plan().await, "a"), "drop! create copy swap discard!");
    site.converge(&plan).await;
    assert_eq!(site.server.sql("SELECT id FROM a ORDER BY id").await, json!([[1], [2], [3]]));
}

#[tokio::test]
async fn only_what_was_applied_or_adopted_is_ever_dropped() {
    let site = Site::new(SETUP).await;
    site.write("a", "CREATE TABLE a (id UInt8) ORDER BY id");
    assert_eq!(site.plan().await.adopts, ["a"]);
    site.write("a", "");
    assert_eq!(site.plan().await.steps, []);

    let both = ["a", "z"].map(String::from);
    site.reader.adopt_tables(&site.project, &both, None).await.unwrap();
    let again = site.reader.adopt_tables(&site.project, &both, None).await.unwrap_err();
    assert_eq!(again.kind(), ErrorKind::AlreadyExists);
    site.project.release_tables(&both[..1]).unwrap();
    site.write("z", "");
    let plan = site.plan().await;
    assert_eq!([actions(&plan, "a"), actions(&plan, "z")], ["", "drop!"]);

    let twin = tenon_tests::Database::new(SETUP).await;
    let twin = connect_as(&site.project, Account::Old, &twin.name).await;
    assert_eq!(twin.plan_tables(&site.project, &Default::default()).await.unwrap().steps, []);
}
