//! The load dialog and the export of rows.

use serde_json::json;
use tenon_tests::Database;
use tenon_workbench::api::{
    FailureCode, LoadAction, LoadOutcome, LoadRequest, LoadSetting, RowExport, ServerSpec,
};

use super::{App, server};

fn request(app: &App, csv: &str) -> LoadRequest {
    let path = app.home.path().join("Sales 2025.csv");
    std::fs::write(&path, csv).unwrap();
    LoadRequest {
        path: path.display().to_string(),
        table: None,
        replace: false,
        settings: Vec::new(),
    }
}

#[tokio::test]
async fn a_question_is_answered_a_type_changed_and_a_bad_row_left_out() {
    let (database, mut app) = (Database::new("").await, App::new());
    let writer = ServerSpec { allow_writes: true, user: "full".into(), ..server(&database).await };
    app.session.create_project("project".to_owned(), Some(writer)).await.unwrap();
    let mut request =
        request(&app, &format!("day,n\n{}03/04/2025,300\n", "03/04/2025,1\n".repeat(60)));
    let preview = app.session.preview_file(1, request.clone(), |_| {}).await.unwrap();
    assert_eq!((preview.table.as_str(), preview.action), ("sales_2025", LoadAction::Create));
    request.settings.push(preview.problems[0].choices[1].clone());
    request.settings.push(LoadSetting {
        option: "type".into(),
        value: "n=UInt8".into(),
        label: String::new(),
    });
    let preview = app.session.preview_file(2, request.clone(), |_| {}).await.unwrap();
    assert_eq!(json!([preview.problems, preview.rows[0]]), json!([[], ["2025-03-04", "1"]]));

    app.session.cancel(3).unwrap();
    let cancelled = app.session.load_file(3, request.clone(), LoadAction::Create, |_| {}).await;
    assert_eq!(cancelled.unwrap_err().code, FailureCode::Cancelled);
    let outcome =
        app.session.load_file(4, request.clone(), LoadAction::Create, |_| {}).await.unwrap();
    let LoadOutcome::Refused { problem } = outcome else { panic!("{outcome:?}") };
    assert_eq!(database.sql("SHOW TABLES").await, json!([]));

    request
        .settings
        .extend(problem.choices.into_iter().filter(|choice| choice.label == "Leave out line 62"));
    let outcome =
        app.session.load_file(5, request.clone(), LoadAction::Create, |_| {}).await.unwrap();
    let LoadOutcome::Loaded { message, edit, .. } = outcome else { panic!("{outcome:?}") };
    assert_eq!(message, "Loaded 60 rows into `sales_2025`");
    assert_eq!(app.edit(json!(edit)).output("sum(n)").rows().await, json!([["60"]]));
    assert_eq!(app.session.preview_file(6, request, |_| {}).await.unwrap().table, "sales_2025_2");
}

#[tokio::test]
async fn a_connection_that_only_reads_exports_past_the_preview_and_loads_nothing() {
    let database =
        Database::new("CREATE VIEW many AS SELECT number AS n FROM numbers(150000)").await;
    let mut app = App::on(&database).await;
    let refused = app.session.preview_file(1, request(&app, "n\n1\n"), |_| {}).await;
    assert_eq!(refused.unwrap_err().code, FailureCode::ReadOnly);

    app.add("many").output("-n");
    let path = app.session.row_formats(app.document.clone()).unwrap().remove(0).suggested_path;
    let export = async |id, overwrite| {
        let wanted = RowExport {
            format: "csv".into(),
            path: path.clone(),
            overwrite,
            spreadsheet_safe: true,
        };
        app.session.export_rows(id, app.document.clone(), Vec::new(), wanted, |_| {}).await
    };
    assert_eq!(export(2, false).await.unwrap(), format!("Wrote 150,000 rows to {path}"));
    assert_eq!(export(3, false).await.unwrap_err().code, FailureCode::AlreadyExists);
    app.session.cancel(4).unwrap();
    assert_eq!(export(4, true).await.unwrap_err().code, FailureCode::Cancelled);
    let written = std::fs::read_to_string(&path).unwrap();
    assert_eq!((written.lines().count(), written.lines().last()), (150_001, Some("-149999")));
}
