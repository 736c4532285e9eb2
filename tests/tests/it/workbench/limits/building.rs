//! What is offered while a query is built, and the size of an edit.

use super::*;

pub(super) async fn offered_values(app: &mut App) {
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

pub(super) async fn keys_and_paths(app: &mut App) {
    let mut offered = async |rows: u32, name: &str, template: &str| {
        let inner = numbers(rows, json!([{"expr": template.replace("NAME", name), "as": "v"}]));
        app.open(json!({"from": {"query": inner, "as": "t"}}));
        let fields = app.session.subfields(app.document.clone(), "t.v".to_owned()).await.unwrap();
        Vec::from_iter(fields.into_iter().map(|field| field.label))
    };
    let (map, object) = ("map(NAME, 1)", r#"CAST(concat('{"', NAME, '": 1}'), 'JSON')"#);
    for (template, searched) in [(map, 1_000_000), (object, 50_000)] {
        // `k100` comes first by name, and is the only one that is there once.
        let names = "concat('k', toString(200 - number % 101))";
        let frequent = Vec::from_iter((101..=200).map(|number| format!("k{number}")));
        assert_eq!(offered(201, names, template).await, frequent);

        let names = format!(
            "multiIf(number < {searched} - 1, 'early', number < {searched}, 'last', 'past')"
        );
        assert_eq!(offered(searched + 1, &names, template).await, ["early", "last"]);
    }
}

pub(super) async fn relationships(app: &mut App) {
    let link = |from: u8, to: u8| {
        let (from, to, on) =
            (format!("t{from}"), format!("t{to}"), json!([{"from": "id", "to": "id"}]));
        json!({"name": format!("{from}_{to}"), "from": from, "to": to, "on": on})
    };
    let folder = app.folder().join("relationships");
    fs::create_dir_all(&folder).unwrap();
    app.open(json!({"from": {"table": "t0"}}));
    let declare = |links: Json| {
        let library = json!({"version": 1, "relationships": links}).to_string();
        fs::write(folder.join("main.relationships.json"), library).unwrap();
        app.session.reload_project().unwrap();
    };
    for count in [4, 5] {
        declare((1..=count).map(|to| link(0, to)).collect());
        let ghosts = app.view().await.canvas.ghosts;
        assert_eq!(
            Vec::from_iter(ghosts.iter().map(|ghost| &ghost.title)),
            ["t1", "t2", "t3", "t4"]
        );
    }
    declare((1..=6).map(|to| link(to - 1, to)).collect());
    let related = app.session.related_tables(app.document.clone()).unwrap();
    assert_eq!(
        Vec::from_iter(related.iter().map(|table| &table.title)),
        ["t1", "t2", "t3", "t4", "t5"]
    );
}

pub(super) async fn edits(app: &mut App) {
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
