//! What the boxes of parameters and filters offer, and long lists in them.

use tenon_workbench::api::CommonValue;

use super::*;

const TABLES: &str = "
    CREATE TABLE people (id UInt32, name String) ENGINE = Memory
    AS SELECT number, concat('Person ', toString(number)) FROM numbers(200001)";

#[tokio::test]
async fn a_saved_querys_options_are_searched_by_value_and_by_name() {
    let database = Database::new(TABLES).await;
    let mut app = App::on(&database).await;
    app.add("people").output("p.id").output("p.name").sort("id");
    app.session.save_query("all".to_owned(), app.document.text.clone(), None, false).unwrap();
    let found = async |query: &str, search: &str| {
        let options =
            app.session.parameter_options(app.document.clone(), query.into(), search.into());
        let shown = |option: CommonValue| format!("{}: {}", option.value, option.hint);
        options.await.map(|options| options.into_iter().map(shown).collect::<Vec<_>>())
    };
    let first = found("all", "").await.unwrap();
    assert_eq!((first.len(), first[199].as_str()), (200, "199: Person 199"));
    assert_eq!(found("all", "SON 1999").await.unwrap()[0], "1999: Person 1999");
    assert!(found("al", "").await.unwrap_err().message.contains("Did you mean `all`?"));
}

#[tokio::test]
async fn fifty_thousand_pasted_ids_filter_and_then_serve_as_a_parameter() {
    let database = Database::new(TABLES).await;
    let mut app = App::on(&database).await;
    app.add("people").output("count()").output("sum(p.id)");
    let operators = app.options("p.id").await.operators;
    let input = operators.into_iter().find(|operator| operator.id == "in").unwrap().input;
    let column = |step: u64| (0..50_000).map(|n| format!("{}\r\n", n * step)).collect::<String>();
    let paste =
        |text| Session::new(Home::at(""), None).read_list(text, input.clone()).unwrap().values;
    let expected = |step: u64| json!([["50000", (step * 50_000 * 49_999 / 2).to_string()]]);

    let ids = paste(format!("id\r\n{}", column(3)));
    app.filter("p.id", "in", &ids.iter().map(String::as_str).collect::<Vec<_>>());
    let view = app.view().await;
    assert!(view.sql.text.len() < 500, "{}", &view.sql.text[..500]);
    assert_eq!(view.parameters[0].display, "0, 3, 6, 9 and 49,996 more");
    assert_eq!(app.rows().await, expected(3));

    app.edit(
        json!({"type": "make_parameter", "path": view.shelves.filters[0].path, "name": "ids"}),
    );
    assert_eq!(app.rows_with(json!({"ids": paste(column(4))})).await, expected(4));
}
