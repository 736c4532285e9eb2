//! Tables and columns that are named like HTML or SQL.

use tenon_core::{Statement, quote};
use tenon_workbench::api::{Drill, Drilled, ExportKind, LibraryFormat, WriteSpec};

use super::*;

const TABLE: &str = "<img src=x onerror=alert(1)>'; DROP TABLE kept; --";
const KEY: &str = "id`) OR 1 = 1 /* {p0:String} ? \\";
const LABEL: &str = "</script><b>\"bold\" & ${x} */";
const AMOUNT: &str = "select";

async fn database() -> Database {
    let [table, key, label, amount] = [TABLE, KEY, LABEL, AMOUNT].map(quote::identifier);
    let database = Database::new("CREATE TABLE kept ORDER BY id AS SELECT 1 AS id").await;
    let create = format!(
        "CREATE TABLE {table} ({key} UInt8, {label} String, {amount} UInt8) ORDER BY {key} \
         AS SELECT * FROM values((1, '<i>a</i>', 2), (1, '<i>a</i>', 3), (1, 'b', 4), (2, 'c', 8))"
    );
    database.full().execute(&create).await.unwrap();
    database
}

#[tokio::test]
async fn stay_names_from_the_canvas_to_every_export_and_the_server() {
    let (database, mut app) = (database().await, App::new());
    let writer = ServerSpec { allow_writes: true, user: "full".into(), ..server(&database).await };
    app.session.create_project("project".to_owned(), Some(writer)).await.unwrap();
    let card = app.add(TABLE).add("kept").view().await.canvas.cards.remove(0);
    assert_eq!(card.title, TABLE);
    let [_, label, amount] = [0, 1, 2].map(|index| &card.columns[index].expr);
    app.drag(&format!("{}.{KEY}", card.id), "k.id");
    let saved = app.session.save_relationship(app.document.clone(), "k".into(), "link".into());
    app.document.text = saved.unwrap().view.text;
    app.output(label).pick(amount, "Sum").await.filter(label, "neq", &["' OR ''='"]).sort(label);
    let expected = json!([["<i>a</i>", "5"], ["b", "4"]]);
    assert_eq!(app.rows().await, expected);

    let (session, document) = (&app.session, || app.document.clone());
    let chart = session.chart(1, document()).unwrap();
    assert_eq!(json!([chart.x, chart.slots[0].label]), json!([LABEL, "<i>a</i>"]));
    assert_eq!(session.profile(2, 1, 0).await.unwrap().top.len(), 2);
    assert_eq!(session.turn_page(3, 1, parse(json!("last"))).await.unwrap().row_count, 2);
    let common = session.common_values(document(), label.clone(), "<".to_owned()).await.unwrap();
    assert_eq!(common[0].value, "<i>a</i>");
    let spot = parse(json!({"row": {"type": "row", "index": 0}, "column": 1}));
    let Ok(Drilled::Tab { document: rows, title, .. }) =
        session.drill(1, document(), spot, Drill::Rows).await
    else {
        panic!("the rows open in a tab")
    };
    assert_eq!(title, "Rows of <i>a</i>");
    assert_eq!(session.run(4, rows, Vec::new(), |_| {}).await.unwrap().row_count, 2);

    let sql = session.export_text(document(), ExportKind::Sql).await.unwrap().text;
    let rows = database.full().fetch(&Statement::new(sql)).await.unwrap().rows;
    assert_eq!(tenon_tests::to_json(&rows), expected);

    // `project::generated` compiles and runs code with such names.
    for kind in [ExportKind::Zod, ExportKind::Rust] {
        says(
            session.export_text(document(), kind).await.unwrap().text,
            &[&json!(LABEL).to_string()],
        );
    }

    // The engine's own readers stand for other programs.
    let formats = [
        ("csv", "CSVWithNames"),
        ("tsv", "TSVWithNames"),
        ("jsonl", "JSONEachRow"),
        ("json", "JSON"),
        ("parquet", "Parquet"),
    ];
    for (extension, format) in formats {
        let path = format!("rows.{extension}");
        app.export(&path, || {}).await.unwrap();
        let file = quote::string(app.file(&path).to_str().unwrap()).to_string();
        let read = format!("SELECT {} FROM file({file}, {format})", quote::identifier(LABEL));
        assert_eq!(database.sql(&read).await, json!([["<i>a</i>"], ["b"]]), "{format}");
    }
    app.export("rows.xlsx", || {}).await.unwrap();
    let mut workbook: calamine::Xlsx<_> = calamine::open_workbook(app.file("rows.xlsx")).unwrap();
    let sheet = calamine::Reader::worksheet_range(&mut workbook, "Sheet1").unwrap();
    assert_eq!([&sheet[0][0], &sheet[1][0]].map(ToString::to_string), [LABEL, "<i>a</i>"]);

    let [svg, mermaid] = [LibraryFormat::Svg, LibraryFormat::Mermaid]
        .map(|format| session.export_library("main".to_owned(), format).unwrap().text);
    says(&svg, &["&#60;img src=x", "&#60;/script&#62;"]);
    for picture in [svg, mermaid] {
        assert!(!picture.contains("<img") && !picture.contains("</script"), "{picture}");
    }

    app.save_as("q").unwrap();
    session.start_server().await.unwrap();
    let call = session.api_call("q".to_owned(), Vec::new(), None).await.unwrap().curl + " -i";
    let answer = tokio::process::Command::new("sh").args(["-c", &call]).output().await.unwrap();
    let answer = String::from_utf8(answer.stdout).unwrap();
    let (head, body) = answer.split_once("\r\n\r\n").unwrap();
    says(head, &["application/json", "nosniff"]);
    assert_eq!(serde_json::from_str::<Json>(body).unwrap()["data"][0][LABEL], "<i>a</i>");

    let mut table = session.editable_table(database.name.clone(), TABLE.to_owned()).await.unwrap();
    let change =
        json!({"type": "edit", "row": table.rows.pop(), "cells": [{"column": KEY, "text": "1"}]});
    let spec: WriteSpec =
        parse(json!({"type": "row", "database": database.name, "table": TABLE, "change": change}));
    let shown = session.preview_write(5, spec.clone()).await.unwrap();
    session.apply_write(6, spec, shown).await.unwrap();
    assert_eq!(app.rows().await[2], json!(["c", "8"]));

    session.pull_snapshot().await.unwrap();
    assert_eq!(session.check_project().await.unwrap().findings, []);
    assert_eq!(database.sql("SELECT count() FROM kept").await, json!([["1"]]));
}
