//! A result, and what is made of it.

use tenon_workbench::api::{Drill, Drilled, FailureCode, PageTurn, Spot, SpotRow};

use super::*;

const MEBIBYTE: &str = "repeat('xx', 524288 + 0 * number)";
const SECOND_CELL: Spot = Spot { row: SpotRow::Row { index: 0 }, column: 1 };

pub(super) async fn preview(app: &mut App) {
    let result = run(app, numbers(100_000, json!(["number"]))).await;
    assert_eq!((result.row_count, result.cut), (100_000, None));
    let result = run(app, numbers(100_001, json!(["number"]))).await;
    assert!(result.cut.unwrap().contains("stops at 100,000 rows"));
    assert_eq!(app.session.result_rows(1, 99_999, 50).unwrap().len(), 1);

    let mebibyte = json!([MEBIBYTE]);
    assert!(run(app, numbers(129, mebibyte)).await.cut.unwrap().contains("stops at 128 rows"));
    app.session.close_result(1).unwrap();
    assert_eq!(app.session.result_rows(1, 0, 1).unwrap_err().code, FailureCode::NotFound);
}

/// The sizes of a result's first two pages, or of its only one.
async fn page_sizes(app: &mut App, rows: u32, value: &str) -> Vec<u32> {
    let mut query = numbers(rows, json!(["number", value]));
    query["order_by"] = json!(["number"]);
    run(app, query).await;
    let first = app.session.turn_page(2, 1, PageTurn::First).await.unwrap();
    let mut sizes = vec![first.row_count];
    if first.page.unwrap().has_next {
        sizes.push(app.session.turn_page(3, 2, PageTurn::Next).await.unwrap().row_count);
    }
    sizes
}

pub(super) async fn pages(app: &mut App) {
    assert_eq!(page_sizes(app, 10_000, "1").await, [10_000]);
    assert_eq!(page_sizes(app, 10_001, "1").await, [10_000, 1]);
    (1..=3).for_each(|id| app.session.close_result(id).unwrap());
}

/// Not capped: a full preview and a page as large as it need more than the cap.
#[tokio::test]
async fn a_page_has_no_more_rows_than_the_preview_had_room_for() {
    let mut app = App::on(&Database::new("").await).await;
    assert_eq!(page_sizes(&mut app, 129, MEBIBYTE).await, [128, 1]);
}

pub(super) async fn kept_results(app: &mut App) {
    run(app, numbers(1, json!(["number"]))).await;
    for id in 2..=17 {
        assert!(app.session.result_rows(1, 0, 0).is_ok());
        app.session.run(id, app.document.clone(), Vec::new(), |_| {}).await.unwrap();
    }
    assert!(app.session.result_rows(1, 0, 0).unwrap_err().message.contains("Run the query again"));
}

pub(super) async fn charts(app: &mut App) {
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

/// An estimate decides whether to count, so the edge is tried a hundredth to each side.
pub(super) async fn profiles(app: &mut App) {
    let mut distinct = async |values: u32| {
        run(app, numbers(values, json!(["number"]))).await;
        let mut profile = app.session.profile(2, 1, 0).await.unwrap();
        (profile.facts.remove(2).value, profile.notes.join(" ").contains("estimate"))
    };
    assert_eq!(distinct(990_000).await, ("990,000".to_owned(), false));
    let (count, says_so) = distinct(1_010_000).await;
    assert!(count.starts_with("about 1,0") && says_so, "{count}");
}

/// How many rows are behind the second cell of a query's first row.
async fn rows_behind(app: &mut App, query: Json) -> Result<u32, Failure> {
    run(app, query).await;
    let drilled = app.session.drill(1, app.document.clone(), SECOND_CELL, Drill::Rows).await?;
    let Drilled::Tab { document, .. } = drilled else { panic!("{drilled:?}") };
    Ok(app.session.run(2, document, Vec::new(), |_| {}).await?.row_count)
}

/// The grand total comes last among the groups that a row of NULLs could be.
pub(super) async fn drilling_into_groups(app: &mut App) {
    let mut drill = async |groups: usize| {
        let mut sets = vec![json!(["k"]); groups - 1];
        sets.push(json!([]));
        let mut query = numbers(4, json!(["number % 2 AS k", "count() AS rows"]));
        query["group_by"] = json!({"sets": sets});
        query["order_by"] = json!([{"expr": "rows", "direction": "desc"}]);
        rows_behind(app, query).await
    };
    assert_eq!(drill(64).await.unwrap(), 4);
    assert!(drill(65).await.unwrap_err().message.contains("more than 64 groups"));
}

/// NULLs sort last, so the first row has every key.
pub(super) async fn drilling_into_a_cube(app: &mut App) {
    let mut drill = async |count: usize| {
        let keys = Vec::from_iter((0..count).map(|key| format!("k{key}")));
        let select = (0..count).map(|key| format!("number % 2 + {key} AS k{key}"));
        let mut query = numbers(5, Json::from_iter(select.chain(["count()".to_owned()])));
        query["group_by"] = json!({"cube": keys});
        (query["order_by"], query["limit"]) = (json!(keys), json!(1));
        rows_behind(app, query).await
    };
    assert_eq!(drill(12).await.unwrap(), 3);
    assert!(drill(13).await.unwrap_err().message.contains("more than 12 keys"));
}

pub(super) async fn drilling_through_stages(app: &mut App) {
    let staged = |stages: usize| {
        let grouped = numbers(5, json!(["intDiv(number, 5) AS k", "count() AS rows"]));
        let stage =
            |inner, _| json!({"from": {"query": inner, "as": "t"}, "select": ["t.k", "t.rows"]});
        (0..stages).fold(grouped, stage)
    };
    assert_eq!(rows_behind(app, staged(8)).await.unwrap(), 5);
    run(app, staged(9)).await;
    let menu = app.session.drill_menu(1, app.document.clone(), SECOND_CELL).unwrap();
    let offer = menu.choices.iter().find(|choice| choice.drill == Drill::Rows);
    assert_eq!(offer.unwrap().label, "See the rows with this rows");
}
