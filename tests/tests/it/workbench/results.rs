//! A result and what can be asked about it, on an account that may change no setting.

use std::fs;
use std::sync::Mutex;

use tenon_workbench::api::{FailureCode, PageTurn, Profile, Tally};

use super::*;

const TABLES: &str = "
    CREATE TABLE log (day Date, id UInt64, kind String, INDEX by_kind kind TYPE set(9) GRANULARITY 1)
        ENGINE = MergeTree PARTITION BY toYYYYMM(day) ORDER BY id SETTINGS index_granularity = 10;
    INSERT INTO log SELECT toDate('2025-01-01') + intDiv(number, 100) * 31, number, toString(intDiv(number, 10))
        FROM numbers(300)";

fn numbers(count: u64, select: Json) -> Json {
    json!({"from": {"function": format!("numbers({count})"), "as": "n"}, "select": select})
}

fn counts(tallies: &[Tally]) -> Vec<(&str, &str)> {
    tallies.iter().filter(|one| one.count != "0").map(|one| (&*one.label, &*one.count)).collect()
}

fn facts(profile: &Profile) -> Vec<&str> {
    profile.facts.iter().map(|fact| fact.value.as_str()).collect()
}

#[tokio::test]
async fn rows_come_while_the_query_runs_and_cancelling_stops_it_on_the_server() {
    let database = Database::new(TABLES).await;
    let mut app = App::on(&database).await;
    let endless = json!({"from": {"function": "numbers(1000000000000)", "as": "n"},
        "select": [{"expr": "repeat('x', 1000)", "as": "endless_rows"}], "where": "sipHash64(number) % 1000000 = 0 OR number < 3000"});
    let (app, seen) = (&*app.open(endless), Mutex::new(Vec::new()));
    let on_progress = |progress: tenon_workbench::api::Progress| {
        if progress.row_count > 0 {
            *seen.lock().unwrap() = app.session.result_rows(1, 0, 1).unwrap();
            app.session.cancel(1).unwrap();
        }
    };
    let failure =
        app.session.run(1, app.document.clone(), Vec::new(), on_progress).await.unwrap_err();
    assert_eq!((failure.code, seen.into_inner().unwrap().len()), (FailureCode::Cancelled, 1));
    database.until_running("query LIKE '%endless_rows%'", 0).await;
}

#[tokio::test]
async fn a_failure_in_mid_stream_takes_the_rows_back_and_names_its_part() {
    let mut app = App::on(&Database::new(TABLES).await).await;
    let late = "intDiv(1, number - 90000)";
    let mut filtered = numbers(99_000, json!(["number", "intDiv(number, 7)"]));
    filtered["where"] = json!({"all": ["number > 0", format!("{late} < 5")]});
    let cases = [
        (numbers(99_000, json!(["intDiv(number, 7)", late])), "query", "query.select[1]"),
        (numbers(99_000, json!(["number", "5 % (number - 90000)"])), "query", "query.select[1]"),
        (filtered.clone(), "query", "query.where.all[1]"),
        (
            json!({"from": {"query": filtered, "as": "t"}}),
            "query.from.query",
            "query.from.query.where.all[1]",
        ),
    ];
    for (query, focus, path) in cases {
        app.document.focus = focus.to_owned();
        let failure = app.open(query).run(json!({})).await.unwrap_err();
        assert_eq!((failure.path.as_deref(), &*failure.message), (Some(path), "Division by zero."));
        assert_eq!(app.session.result_rows(1, 0, 1).unwrap_err().code, FailureCode::NotFound);
    }
}

#[tokio::test]
async fn counts_extremes_and_pages_reach_past_the_preview() {
    let mut app = App::on(&Database::new(TABLES).await).await;
    let select = json!([
        "number",
        "if(number = 0, nan, -number / 2)",
        "toString(number)",
        "18446744073709551615 - number % 2::UInt128"
    ]);
    let ends = |last: u32| json!({"min": ["0", format!("-{}", last / 2), null, "18446744073709551614"], "max": [last.to_string(), "-0.5", null, "18446744073709551615"]});
    app.open(numbers(11, select.clone())).run(json!({})).await.unwrap();
    assert_eq!(json!(app.session.extremes(2, 1).await.unwrap()), ends(10));
    let mut long = numbers(100_005, select);
    long["order_by"] = json!(["number"]);
    assert!(app.open(long).run(json!({})).await.unwrap().cut.is_some());
    assert_eq!(json!(app.session.extremes(2, 1).await.unwrap()), ends(100_004));
    assert_eq!(app.session.count_rows(2, 1, false).await.unwrap(), "100,005 rows");
    assert!(
        app.session.chart(1, app.document.clone()).unwrap().notes[0].contains("result has more")
    );

    let turns = [
        (PageTurn::First, json!(["Page 1", "0", 0, false, true])),
        (PageTurn::Next, json!(["Page 2", "10000", 10_000, true, true])),
        (PageTurn::Last, json!(["Last page", "90005", null, true, false])),
        (PageTurn::Previous, json!(["1 page before the last", "80005", null, true, true])),
    ];
    for (from, (turn, expected)) in (1..).zip(turns) {
        let page = app.session.turn_page(from + 1, from, turn).await.unwrap().page.unwrap();
        let first = app.session.result_rows(from + 1, 0, 1).unwrap().remove(0).0.remove(0);
        assert_eq!(
            json!([page.label, first, page.rows_before, page.has_previous, page.has_next]),
            expected
        );
    }

    let top = json!({"from": {"table": "log"}, "select": ["kind", "count()"], "order_by": ["kind"], "limit": 4, "totals": true});
    let result = app.open(top).run(json!({})).await.unwrap();
    assert_eq!(
        json!([result.before_limit, result.totals]),
        json!(["At least 30 rows before the limit.", ["", "300"]])
    );
    assert_eq!(app.session.count_rows(2, 1, true).await.unwrap(), "30 rows");
}

#[tokio::test]
async fn a_profile_is_of_the_whole_result_and_says_when_it_estimates() {
    let database = Database::new(TABLES).await;
    for account in [Account::ReadOnly, Account::Old] {
        expect_exact_profiles(App::on_account(&database, account).await).await;
    }
    let mut app = App::on(&database).await;
    app.open(numbers(1_100_000, json!(["if(number < 50000, 7, number)"])))
        .run(json!({}))
        .await
        .unwrap();
    let many = app.session.profile(2, 1, 0).await.unwrap();
    assert!(
        facts(&many)[2].starts_with("about 1,0") && many.notes[0].contains("estimate"),
        "{many:?}"
    );
    assert_eq!((facts(&many)[0], counts(&many.top)[0]), ("1,100,000", ("7", "50,000")));
}

async fn expect_exact_profiles(mut app: App) {
    let select = json!([
        "[0.1, 0.3, 0.3, NULL, nan, 2][number + 1]",
        "toDate('2024-11-30') + number * number * 4",
        "if(number < 4, 'a', '')",
        "CAST(number % 2, 'Dynamic')",
        "[number % 2]",
        "18446744073709551615 - number::UInt128",
        "CAST(NULL, 'Nullable(UInt8)')",
    ]);
    app.open(numbers(6, select)).run(json!({})).await.unwrap();
    let profile = async |column| app.session.profile(2, 1, column).await.unwrap();
    let floats = profile(0).await;
    assert_eq!(facts(&floats), ["6", "1 (16.7%)", "4", "0.1", "2"]);
    assert_eq!(counts(&floats.top)[0], ("0.3", "2"));
    assert_eq!(
        counts(&floats.histogram),
        [("0.1 to under 0.2", "1"), ("0.3 to under 0.4", "2"), ("2 to under 2.1", "1")]
    );
    assert_eq!(floats.notes, ["The histogram leaves out 1 value of nan or inf."]);
    let days = profile(1).await.histogram;
    assert_eq!(
        counts(&days),
        [("2024-11", "1"), ("2024-12", "2"), ("2025-01", "1"), ("2025-02", "1"), ("2025-03", "1")]
    );
    assert_eq!(counts(&profile(2).await.top), [("a", "4"), ("\"\"", "2")]);
    assert_eq!(counts(&profile(3).await.top), [("0", "3"), ("1", "3")]);
    assert_eq!(counts(&profile(4).await.top), [("[0]", "3"), ("[1]", "3")]);
    assert!(profile(5).await.notes[0].contains("approximate"));
    assert_eq!(facts(&profile(6).await), ["6", "6 (100%)", "0"]);
}

#[tokio::test]
async fn the_plan_says_what_each_index_keeps() {
    let database = Database::new(TABLES).await;
    for account in [Account::ReadOnly, Account::Old] {
        expect_plans(App::on_account(&database, account).await).await;
    }
}

async fn expect_plans(mut app: App) {
    app.add("log");
    let whole =
        app.session.plan(1, app.document.clone(), Vec::new()).await.unwrap().reads.remove(0);
    assert!(whole.indexes.is_empty() && whole.verdict.contains("read whole"), "{whole:?}");

    app.filter("l.day", "gte", &["2025-02-01"]).filter("l.id", "lt", &["145"]).filter(
        "l.kind",
        "eq",
        &["12"],
    );
    let plan = app.session.plan(1, app.document.clone(), Vec::new()).await.unwrap();
    assert_eq!(plan.reads[0].amount, "about 10 of 300 rows · 1 of 3 parts, 1 of 30 granules");
    let kept =
        |label: &str| &plan.reads[0].indexes.iter().find(|one| one.label == label).unwrap().value;
    assert_eq!(kept("Range of each part (day)"), "keeps 2 of 3 parts, 20 of 30 granules");
    assert!(kept("Sorting key (id)").contains(", 5 of "), "{plan:?}");
    assert_eq!(kept("Skip index by_kind"), "keeps 1 of 1 part, 1 of 5 granules");
    assert!(plan.steps.last().unwrap().label.ends_with(".log") && plan.text.contains("Granules"));
}

#[tokio::test]
async fn history_restores_a_query_with_its_values() {
    let mut app = App::on(&Database::new(TABLES).await).await;
    app.add("log").filter("l.kind", "eq", &["1"]);
    app.edit(json!({"type": "make_parameter", "path": "query.where.all[0]", "name": "kind"}));
    app.session.save_query("kinds".to_owned(), app.document.text.clone(), None, false).unwrap();
    app.document.name = Some("kinds".to_owned());
    for kind in ["17", "23", "17"] {
        app.run(json!({"kind": [kind]})).await.unwrap();
    }
    let (text, search) = (app.document.text.clone(), |app: &App, words: &str| {
        app.session.history(words.to_owned()).unwrap()
    });
    app.output("intDiv(1, l.id - 10)").run(json!({})).await.unwrap_err();
    app.session.save_query("kinds".to_owned(), app.document.text.clone(), None, true).unwrap();
    app.restart();
    app.session.start().unwrap();
    let all: Vec<_> = search(&app, "").into_iter().map(|run| (run.values, run.failed)).collect();
    assert_eq!(json!(all), json!([["kind = 1", true], ["kind = 17", false], ["kind = 23", false]]));
    let tab = app.session.restore_run(search(&app, "LOG kind = 23").pop().unwrap().id).unwrap();
    assert_eq!(
        json!([tab.document.text, tab.document.name, tab.values]),
        json!([text, null, [{"name": "kind", "values": ["23"]}]])
    );
    let latest = app.session.restore_run(search(&app, "division").remove(0).id).unwrap();
    assert_eq!(latest.document.name.as_deref(), Some("kinds"));
    app.session.clear_history().unwrap();
    assert_eq!(search(&app, ""), []);
}

#[tokio::test]
async fn rows_are_stale_once_anything_that_they_depend_on_changes() {
    let mut app = App::on(&Database::new(TABLES).await).await;
    let save = |app: &App, name: &str, query: Json| {
        let text = json!({"version": 1, "query": query}).to_string();
        app.session.save_query(name.to_owned(), text, None, true).unwrap();
    };
    let relate = |app: &App, key: &str| {
        let link =
            json!({"name": "same", "from": "log", "to": "log", "on": [{"from": key, "to": key}]});
        fs::create_dir_all(app.folder().join("relationships")).unwrap();
        let library = json!({"version": 1, "relationships": [link]}).to_string();
        fs::write(app.folder().join("relationships/main.relationships.json"), library).unwrap();
        app.session.reload_project().unwrap();
    };
    relate(&app, "id");
    let pairs = json!({"from": {"table": "log"}, "joins": [{"relationship": "same", "as": "b"}], "select": ["b.id"]});
    save(&app, "pairs", pairs);
    save(&app, "between", json!({"from": {"saved": "pairs"}}));
    let (stamp, first) = (
        app.session.files_stamp().unwrap(),
        app.open(json!({"from": {"saved": "between"}})).view().await.fingerprint,
    );
    save(&app, "other", json!({"from": {"table": "log"}}));
    app.session.reconnect(None).await.unwrap();
    assert_eq!(app.edit(json!({"type": "arrange"})).view().await.fingerprint, first);
    assert_ne!(app.session.files_stamp().unwrap(), stamp);

    relate(&app, "kind");
    let second = app.view().await.fingerprint;
    save(&app, "pairs", json!({"from": {"table": "log"}}));
    assert!(first != second && second != app.view().await.fingerprint);
    let mut elsewhere = App::on(&Database::new(TABLES).await).await;
    let plain = || json!({"from": {"table": "log"}});
    assert_ne!(
        elsewhere.open(plain()).view().await.fingerprint,
        app.open(plain()).view().await.fingerprint
    );
}

#[tokio::test]
async fn rows_are_stale_once_a_table_that_they_read_has_other_types() {
    let mut database = Database::new(
        "CREATE TABLE named (id UInt8, n UInt8) ORDER BY id;
         CREATE TABLE related AS named; CREATE TABLE unread AS named",
    )
    .await;
    let mut app = App::on(&database).await;
    let link = json!({"name": "link", "from": "named", "to": "related", "on": [{"from": "id", "to": "id"}]});
    let library = json!({"version": 1, "relationships": [link]}).to_string();
    fs::create_dir_all(app.folder().join("relationships")).unwrap();
    fs::write(app.folder().join("relationships/main.relationships.json"), library).unwrap();
    app.session.reload_project().unwrap();
    let inner = json!({"from": {"table": "named"}, "joins": [{"relationship": "link", "as": "r"}], "select": ["r.n"]});
    let mut before =
        app.open(json!({"from": {"query": inner, "as": "q"}})).view().await.fingerprint;

    for (change, is_stale) in [
        ("INSERT INTO named VALUES (1, 1)", false),
        ("ALTER TABLE named COMMENT COLUMN n 'a count'", false),
        ("ALTER TABLE unread MODIFY COLUMN n String", false),
        ("ALTER TABLE named MODIFY COLUMN n String", true),
        ("ALTER TABLE related MODIFY COLUMN n String", true),
    ] {
        database.execute(change).await;
        app.session.reconnect(None).await.unwrap();
        let after = app.view().await.fingerprint;
        assert_eq!(after != before, is_stale, "{change}");
        before = after;
    }
}
