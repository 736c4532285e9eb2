//! Charts, from the types of a result to their points.

use tenon_workbench::api::{ChartKind, ChartView, Picture};

use super::*;

const TABLES: &str = "
    CREATE TABLE visits (day Date, page Nullable(String), views UInt64, seconds Float64) ENGINE = Memory;
    INSERT INTO visits VALUES ('2025-01-05', 'home', 9007199254740993, 1), ('2025-02-01', 'home', 2, nan),
        ('2025-05-09', 'home', 3, 2), ('2025-02-11', NULL, 4, 3)";

impl App {
    async fn chart_of(&mut self, select: Json) -> ChartView {
        self.open(json!({"from": {"table": "visits"}, "select": select})).chart().await
    }

    async fn chart(&self) -> ChartView {
        self.run(json!({})).await.unwrap();
        self.session.chart(1, self.document.clone()).unwrap()
    }

    fn saved_chart(&self) -> Json {
        serde_json::from_str::<Json>(&self.document.text).unwrap()["chart"].take()
    }
}

fn shape(chart: &ChartView) -> Json {
    json!([chart.kind, chart.x, chart.y, chart.split_by])
}

fn month() -> Json {
    json!({"expr": "day", "bucket": "month", "as": "month"})
}

#[tokio::test]
async fn a_chart_is_chosen_from_the_types_and_keeps_gaps_and_exact_values() {
    let mut app = App::on(&Database::new(TABLES).await).await;
    let cases = [
        (json!(["count()"]), json!(["number", null, ["count"], null])),
        (json!(["page", "count()", "avg(seconds)"]), json!(["bar", "page", ["count"], null])),
        (
            json!([{"expr": "toMonth(day)", "as": "m"}, "count()"]),
            json!(["bar", "m", ["count"], null]),
        ),
        (json!(["views", "seconds"]), json!(["scatter", "views", ["seconds"], null])),
        (json!(["day", "views"]), json!(["line", "day", ["views"], null])),
    ];
    for (select, expected) in cases {
        assert_eq!(shape(&app.chart_of(select.clone()).await), expected, "{select}");
    }
    let sorted = json!({"from": {"table": "visits"}, "select": ["page", "count()", "max(seconds)"], "order_by": ["max_seconds"]});
    assert_eq!(app.open(sorted).chart().await.y, ["max_seconds"]);
    let wordy = app.chart_of(json!(["page"])).await;
    assert!(wordy.series.is_empty() && wordy.notes[0].contains("needs numbers"));

    let chart = app.chart_of(json!(["page", month(), "sum(views)"])).await;
    assert_eq!(shape(&chart), json!(["line", "month", ["sum_views"], "page"]));
    let labels: Vec<_> = chart.slots.iter().map(|slot| slot.label.as_str()).collect();
    assert_eq!(labels, ["2025-01-01", "2025-02-01", "", "2025-05-01"]);
    let series = chart.series.iter().map(|series| {
        json!([series.name, series.points.iter().map(|at| (at.slot, &at.text)).collect::<Vec<_>>()])
    });
    assert_eq!(
        series.collect::<Json>(),
        json!([["home", [[0, "9007199254740993"], [1, "2"], [3, "3"]]], ["NULL", [[1, "4"]]]])
    );
    assert_eq!(chart.notes, Vec::<String>::new());
    let chart = app.chart_of(json!(["day", "seconds"])).await;
    assert_eq!(chart.notes, ["Not drawn: 1 value of NULL, nan or inf."]);
}

#[tokio::test]
async fn a_chart_says_what_it_leaves_out() {
    let mut app = App::on(&Database::new(TABLES).await).await;
    let mut notes = async |rows: u32, select: Json| {
        let from = json!({"function": format!("numbers({rows})"), "as": "n"});
        app.open(json!({"from": from, "select": select})).chart().await.notes.join(" ")
    };
    assert!(
        notes(4, json!(["toDate(number % 2)", "number"])).await.contains("2 rows with the same")
    );
}

#[tokio::test]
async fn a_saved_chart_follows_its_columns_and_leaves_the_rows_current() {
    let mut app = App::on(&Database::new(TABLES).await).await;
    app.chart_of(json!(["page", month(), "sum(views)"])).await;
    let before = app.view().await.fingerprint;
    let chart = json!({"kind": "area", "x": "month", "y": ["sum_views"], "series": "page", "stacked": true});
    app.edit(json!({"type": "set_chart", "chart": chart}));
    assert_eq!((app.saved_chart(), app.view().await.fingerprint), (chart, before));
    let drawn = app.session.chart(1, app.document.clone()).unwrap();
    assert_eq!((drawn.kind, drawn.stacked), (ChartKind::Area, true));

    let output = json!({"expr": "sum(views)", "name": "seen"});
    app.edit(json!({"type": "set_output", "path": "query.select[2]", "output": output}));
    app.edit(json!({"type": "remove", "path": "query.select[0]"}))
        .edit(json!({"type": "add_stage"}));
    assert_eq!(
        app.saved_chart(),
        json!({"kind": "area", "x": "month", "y": ["seen"], "stacked": true})
    );
    assert_eq!(shape(&app.chart().await), json!(["area", "month", ["seen"], null]));

    let png = |base64: &str| Picture::Png { base64: base64.to_owned() };
    let path = app.session.picture_path(app.document.clone(), "png".to_owned()).unwrap();
    app.session.export_picture(png("iVBORw=="), path.clone(), false).unwrap();
    app.session.export_picture(png("?"), path.clone(), true).unwrap_err();
    assert_eq!(std::fs::read(path).unwrap(), b"\x89PNG");
}
