//! Snapshots, drift, bundles and generated code.

use std::fs;

use tenon_workbench::api::{ConnectionStatus, ExportKind, FailureCode};

use super::rows::shop;
use super::*;

#[tokio::test]
async fn a_renamed_column_is_repaired_in_one_step_that_can_be_undone() {
    let (mut database, mut app) = shop().await;
    let saved = app.add("sales").output("sum(s.amount)").document.text.clone();
    app.session.save_query("q".to_owned(), saved.clone(), None, false).unwrap();
    app.session.pull_snapshot().await.unwrap();
    assert_eq!(app.session.check_project().await.unwrap().findings, []);

    database.execute("ALTER TABLE sales RENAME COLUMN amount TO amount_eur").await;
    let mut checkup = app.session.check_project().await.unwrap();
    assert_eq!(checkup.findings[0].query.as_deref(), Some("q"));
    assert_eq!(checkup.repairs[0].label, "`sales.amount` is now `amount_eur`");
    app.session.repair_project(vec![checkup.repairs.remove(0).id]).unwrap();
    app.document.text = app.session.open_query("q".to_owned()).unwrap();
    assert_eq!(app.rows().await, json!([["100.00"]]));
    app.session.undo_repair().unwrap();
    assert_eq!(app.session.open_query("q".to_owned()).unwrap(), saved);
}

#[tokio::test]
async fn a_snapshot_serves_editing_and_export_with_no_connection() {
    let (_database, mut app) = shop().await;
    app.add("sales").output("sum(s.amount)");
    app.session.save_query("q".to_owned(), app.document.text.clone(), None, false).unwrap();
    app.session.pull_snapshot().await.unwrap();
    let online = app.view().await;

    app.restart();
    app.session.start().unwrap();
    let project = app.session.reconnect(None).await.unwrap();
    assert!(matches!(project.connection.status, ConnectionStatus::Failed { .. }));
    assert!(project.tables.iter().any(|table| table.name == "buyers"));
    let offline = app.view().await;
    assert_eq!((&offline.columns, &offline.code), (&online.columns, &online.code));
    let rust = app.session.export_text(app.document.clone(), ExportKind::Rust).await.unwrap();
    assert_eq!(rust.text, online.code.unwrap().rust);
    app.add("buyers").drag("s.buyer", "b.id");
    assert!(
        app.session.view(app.document.clone()).unwrap().sql.text.contains("JOIN buyers AS b FINAL")
    );
}

#[tokio::test]
async fn the_code_on_show_asks_for_the_tenant_as_the_export_does() {
    let (_database, mut app) = shop().await;
    let untenanted = app.add("sales").output("count()").view().await.code.unwrap().rust;
    let file = app.home.path().join("project/tenon.json");
    let config =
        fs::read_to_string(&file).unwrap().replacen('{', r#"{"tenant": {"column": "shop"},"#, 1);
    fs::write(file, config).unwrap();
    app.session.reload_project().unwrap();
    assert!(!app.session.view(app.document.clone()).unwrap().confirmed);
    let shown = app.view().await.code.unwrap().rust;
    assert!(shown.contains("tenant") && !untenanted.contains("tenant"), "{shown}");
    assert_eq!(
        app.session.export_text(app.document.clone(), ExportKind::Rust).await.unwrap().text,
        shown
    );
}

#[tokio::test]
async fn a_bundle_brings_its_relationships_to_another_project() {
    let (database, mut app) = shop().await;
    app.add("sales").add("buyers").drag("s.buyer", "b.id").output("count()");
    app.document.text = app
        .session
        .save_relationship(app.document.clone(), "b".to_owned(), "buyer".to_owned())
        .unwrap()
        .view
        .text;
    app.document.name = Some("matched".to_owned());
    let file = app
        .session
        .export_file(app.document.clone(), ExportKind::Bundle, "b.json".to_owned(), false)
        .await
        .unwrap();

    let mut other = App::on(&database).await;
    other.session.save_query("matched".to_owned(), String::new(), None, false).unwrap();
    assert_eq!(
        other.session.import_bundle(file.clone(), None).unwrap_err().code,
        FailureCode::Conflict
    );
    let name = other
        .session
        .import_bundle(file, serde_json::from_value(json!("rename")).unwrap())
        .unwrap()
        .query;
    other.document.text = other.session.open_query(name.unwrap()).unwrap();
    assert_eq!(other.rows().await, json!([["4"]]));
}
