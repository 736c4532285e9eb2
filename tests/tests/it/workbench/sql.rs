//! SQL that is pasted or typed in the SQL pane.

use tenon_workbench::api::FailureCode;

use super::rows::shop;
use super::*;

#[tokio::test]
async fn pasted_sql_becomes_cards_and_chips_and_keeps_its_column_names() {
    let (_database, mut app) = shop().await;
    let sql = "SELECT name, sum(amount) FROM sales, buyers FINAL WHERE buyer = buyers.id AND shop = 'south' GROUP BY name";
    app.type_sql(sql).await.unwrap();
    let view = app.view().await;
    assert_eq!((view.canvas.edges[0].keys.len(), view.shelves.filters.len()), (1, 1));
    assert_eq!(view.columns[1].name, "sum(amount)");
    assert_eq!(app.rows().await, json!([["", "40.00"]]));
}

#[tokio::test]
async fn editing_the_sql_changes_only_what_was_edited() {
    let (_database, mut app) = shop().await;
    let left =
        json!({"kind": "left", "cardinality": "many_to_one", "global": false, "using": false});
    app.add("sales").add("buyers").drag("s.buyer", "b.id").output("b.name").output("sum(s.amount)");
    app.edit(json!({"type": "set_join", "card": "b", "options": left})).sort("name");
    app.filter("s.at", "lte", &["2025-04-01"]).filter("s.shop", "in", &["north"]);
    app.edit(json!({"type": "make_parameter", "path": "query.where.all[0]"}));
    app.edit(json!({"type": "set_details", "details": {"title": "", "summary": "Kept", "description": "", "tags": []}}));

    let before = app.view().await;
    app.type_sql(&format!("{} LIMIT 1 OFFSET 2", before.sql.text)).await.unwrap();
    assert_eq!(app.rows().await, json!([[null, "5.00"]]));
    let after = app.view().await;
    assert_eq!(
        (after.canvas, after.parameters, after.details),
        (before.canvas, before.parameters, before.details)
    );
    assert_eq!(after.shelves.filters, before.shelves.filters);
}

#[tokio::test]
async fn a_refusal_points_into_the_text() {
    let (_database, mut app) = shop().await;
    let refusal = app.type_sql("SELECT '😀',\n  amont FROM sales").await.unwrap_err();
    let position = refusal.position.unwrap();
    assert_eq!(
        (refusal.code, position.line, position.from, position.to),
        (FailureCode::InvalidSql, 2, 15, 20)
    );
}
