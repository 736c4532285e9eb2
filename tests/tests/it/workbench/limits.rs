//! The limits that only the app reaches, each at its edge and just past it, under a memory cap.

use std::process::{self, Command};
use std::{env, fs};

use tenon_workbench::api::{Drill, Drilled, FailureCode, Spot, SpotRow};

use super::*;

const MEMORY_CAP: usize = 512 << 20;
const IS_ALONE: &str = "TENON_TEST_IS_ALONE";

const TABLES: &str = "
    CREATE TABLE short ORDER BY number AS SELECT number FROM numbers(5000);
    CREATE TABLE long ORDER BY number AS SELECT number FROM numbers(5001)";

/// A cap holds for a whole process, so this starts one of its own.
#[tokio::test]
async fn they_hold_under_a_memory_cap() {
    if env::var_os(IS_ALONE).is_none() {
        let mut alone = Command::new(env::current_exe().unwrap());
        alone.arg("workbench::limits::they_hold_under_a_memory_cap").env(IS_ALONE, "1");
        let output = alone.output().unwrap();
        let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert!(said.contains("ok. 1 passed"), "{said}");
        return;
    }
    // The engine starts first, or it would inherit the cap.
    let database = Database::new(TABLES).await;
    let cap = [format!("--pid={}", process::id()), format!("--data={MEMORY_CAP}")];
    assert!(Command::new("prlimit").args(cap).status().unwrap().success());

    let mut app = App::new();
    let user = Account::Full.user().to_owned();
    let server = ServerSpec { user, allow_writes: true, ..server(&database).await };
    app.session.create_project("project".to_owned(), Some(server)).await.unwrap();
    history(&mut app).await;
    preview(&mut app).await;
    kept_results(&mut app).await;
    charts(&mut app).await;
    drilling(&mut app).await;
    offered_values(&mut app).await;
    edits(&mut app).await;
    let rows =
        async |table: &str| app.session.editable_table(database.name.clone(), table.into()).await;
    assert_eq!(rows("short").await.unwrap().rows.len(), 5000);
    assert!(rows("long").await.unwrap_err().message.contains("more than 5,000 rows"));
}

fn numbers(count: u32, select: Json) -> Json {
    json!({"from": {"function": format!("numbers({count})"), "as": "n"}, "select": select})
}

async fn run(app: &mut App, query: Json) -> RunResult {
    app.open(query).run(json!({})).await.unwrap()
}

async fn history(app: &mut App) {
    let folder = app.folder().join(".tenon/history");
    let (name, kept) = (|run: u32| format!("{run:020}.json"), || fs::read_dir(&folder).unwrap());
    fs::create_dir_all(&folder).unwrap();
    (0..499).for_each(|old| fs::write(folder.join(name(old)), "{").unwrap());
    for (rows, has_oldest) in [(1, true), (2, false)] {
        run(app, numbers(rows, json!(["number"]))).await;
        assert_eq!((kept().count(), folder.join(name(0)).exists()), (500, has_oldest));
    }
    fs::File::create(folder.join(name(498))).unwrap().set_len(32 << 20).unwrap();
    app.run(json!({})).await.unwrap();
    assert_eq!(kept().count(), 2);

    let entry = kept().next().unwrap().unwrap().path();
    (0..99).for_each(|copy| _ = fs::copy(&entry, folder.join(name(copy))).unwrap());
    assert_eq!(app.session.history(String::new()).unwrap().len(), 100);
}

async fn preview(app: &mut App) {
    let result = run(app, numbers(100_000, json!(["number"]))).await;
    assert_eq!((result.row_count, result.cut), (100_000, None));
    let result = run(app, numbers(100_001, json!(["number"]))).await;
    assert!(result.cut.unwrap().contains("stops at 100,000 rows"));
    assert_eq!(app.session.result_rows(1, 99_999, 50).unwrap().len(), 1);

    let mebibyte = json!(["repeat('xx', 524288 + 0 * number)"]);
    assert!(run(app, numbers(129, mebibyte)).await.cut.unwrap().contains("stops at 128 rows"));
    app.session.close_result(1).unwrap();
    assert_eq!(app.session.result_rows(1, 0, 1).unwrap_err().code, FailureCode::NotFound);
}

async fn kept_results(app: &mut App) {
    run(app, numbers(1, json!(["number"]))).await;
    for id in 2..=17 {
        assert!(app.session.result_rows(1, 0, 0).is_ok());
        app.session.run(id, app.document.clone(), Vec::new(), |_| {}).await.unwrap();
    }
    assert!(app.session.result_rows(1, 0, 0).unwrap_err().message.contains("Run the query again"));
}

async fn charts(app: &mut App) {
    let mut notes = async |rows: u32, select: &Json| {
        run(app, numbers(rows, select.clone())).await;
        app.session.chart(1, app.document.clone()).unwrap().notes.join(" ")
    };
    let text = json!([{"expr": "toString(number)", "as": "k"}, "count()"]);
    let split = json!([{"expr": "intDiv(number, 2)", "as": "k"}, "toDate(number % 2)", "count()"]);
    for (select, most, more, note) in [
        (text, 200, 201, "first 200 of the 201 values of `k`"),
        (split, 24, 26, "12 largest of the 13 values of `k`"),
        (json!(["number", "number + 1"]), 20_000, 20_001, "first 20,000 of 20,001 rows"),
    ] {
        assert_eq!(notes(most, &select).await, "");
        assert!(notes(more, &select).await.contains(note), "{note}");
    }
}

/// The grand total comes last among the groups that a row of NULLs could be.
async fn drilling(app: &mut App) {
    let mut drill = async |groups: usize| {
        let mut sets = vec![json!(["k"]); groups - 1];
        sets.push(json!([]));
        let mut query = numbers(4, json!(["number % 2 AS k", "count() AS rows"]));
        query["group_by"] = json!({"sets": sets});
        query["order_by"] = json!([{"expr": "rows", "direction": "desc"}]);
        run(app, query).await;
        let spot = Spot { row: SpotRow::Row { index: 0 }, column: 1 };
        let drilled = app.session.drill(1, app.document.clone(), spot, Drill::Rows).await?;
        let Drilled::Tab { document, .. } = drilled else { panic!("{drilled:?}") };
        app.session.run(2, document, Vec::new(), |_| {}).await
    };
    assert_eq!(drill(64).await.unwrap().row_count, 4);
    assert!(drill(65).await.unwrap_err().message.contains("more than 64 groups"));
}

async fn offered_values(app: &mut App) {
    let people = numbers(200_001, json!(["number", "concat('Person ', toString(number))"]));
    let text = app.open(people).document.text.clone();
    app.session.save_query("people".to_owned(), text, None, false).unwrap();
    for (search, count) in [("", 200), ("son 199999", 1), ("200000", 0)] {
        let options =
            app.session.parameter_options(app.document.clone(), "people".into(), search.into());
        assert_eq!(options.await.unwrap().len(), count, "{search}");
    }
    app.open(numbers(1_000_001, json!(["number"])));
    for (search, count) in [("", 100), ("999999", 1), ("1000000", 0)] {
        let expr = "toString(n.number)".to_owned();
        let values = app.session.common_values(app.document.clone(), expr, search.into());
        assert_eq!(values.await.unwrap().len(), count, "{search}");
    }
}

async fn edits(app: &mut App) {
    let padded = |bytes: usize| format!("SELECT 1{}", " ".repeat(bytes - "SELECT 1".len()));
    app.type_sql(&padded(1 << 20)).await.unwrap();
    for bytes in [(1 << 20) + 1, 32 << 20] {
        assert!(app.type_sql(&padded(bytes)).await.unwrap_err().message.contains("1 MiB"));
    }

    app.open(numbers(1, json!(["number"])));
    let paste = |kibibytes: usize| {
        let values = Vec::from_iter((0..kibibytes).map(|index| format!("{index:01024}")));
        let operand = json!({"type": "values", "values": values});
        let filter = json!({"type": "compare", "expr": "toString(n.number)", "op": "in", "operand": operand});
        let edit = json!({"type": "add_filter", "place": {"type": "shelf"}, "filter": filter});
        app.session.edit_now(app.document.clone(), serde_json::from_value(edit).unwrap()).err()
    };
    assert!(paste(4000).is_none());
    assert!(paste(4096).unwrap().message.contains("4 MiB long"));
}
