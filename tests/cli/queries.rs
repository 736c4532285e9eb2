//! Long lists, tenants and pages from a script, and keeping a query in the database.

use serde_json::{Value, json};

use crate::Folder;

fn numbers() -> Folder {
    Folder::with_query(json!({"from": {"function": "numbers(100000)", "as": "n"},
        "select": [{"expr": "number % 3", "as": "third"}, {"expr": "count()", "as": "rows"}],
        "where": "number IN {ids:Array(UInt32)}", "order_by": ["third"]}))
}

#[test]
fn a_column_of_ids_is_read_from_a_file() {
    let folder = numbers();
    folder.write("ids.txt", &(0..50_000).map(|id| format!("{}\r\n", id * 2)).collect::<String>());
    let rows =
        folder.tenon(&["run", "q", "--param-file", "ids=ids.txt", "--format", "csv"]).succeeds();
    assert_eq!(rows.lines().collect::<Vec<_>>(), ["third,rows", "0,16667", "1,16666", "2,16667"]);
}

#[test]
fn a_query_is_saved_as_a_table_only_as_previewed_and_never_over_another() {
    let folder = numbers();
    let save = |flags: &[&str]| folder.tenon(&[&["save-as", "q"], flags].concat());
    let preview = save(&["--table", "kept", "--param", "ids=1,2,4", "--dry-run"]);
    assert!(preview.stderr.contains("gives 2 rows"), "{}", preview.stderr);
    assert_eq!(preview.succeeds(), save(&["--table", "kept", "--param", "ids=1,2,4"]).succeeds());
    save(&["--table", "kept", "--param", "ids=3"])
        .fails(1, &["already a table `kept`", "--replace"]);
    save(&["--view", "kept", "--param", "ids=3", "--replace"]).fails(1, &["not by a view"]);
    save(&["--materialized-view", "m", "--param", "ids=3"]).fails(1, &["one insert at a time"]);

    folder.write(
        "queries/kept.query.json",
        r#"{"version": 1, "query": {"from": {"table": "kept"}}}"#,
    );
    let kept = || folder.tenon(&["run", "kept", "--format", "tsv"]).succeeds();
    assert_eq!(kept(), "third\trows\n1\t2\n2\t1\n");
    save(&["--table", "kept", "--param", "ids=3", "--replace", "--sort-by", "third"]).succeeds();
    assert_eq!(kept(), "third\trows\n0\t1\n");
    save(&["--materialized-view", "m", "--param", "ids=3", "--refresh-every", "1 day"]).succeeds();
}

#[test]
fn pages_are_walked_by_their_cursors() {
    let folder = numbers();
    let run = |ids: &str, flags: &[&str]| {
        folder.tenon(
            &[&["run", "q", "--format", "json", "--page-size", "2", "--param", ids], flags]
                .concat(),
        )
    };
    let page = |flags: &[&str]| {
        serde_json::from_str::<Value>(&run("ids=0,1,2,3", flags).succeeds()).unwrap()
    };
    let first = page(&[]);
    assert_eq!(first["data"], json!([{"third": 0, "rows": "2"}, {"third": 1, "rows": "1"}]));
    let after = ["--after", first["page"]["end_cursor"].as_str().unwrap()];
    let second = page(&after);
    assert_eq!(second["data"], json!([{"third": 2, "rows": "1"}]));
    assert_eq!(
        (&second["page"]["has_next"], &second["page"]["has_previous"]),
        (&json!(false), &json!(true))
    );
    assert_eq!(
        page(&["--before", second["page"]["start_cursor"].as_str().unwrap()])["data"],
        first["data"]
    );

    run("ids=0,1,2", &after).fails(1, &["another query, order or set of parameters"]);
    folder.tenon(&["run", "q", after[0], after[1]]).fails(2, &["--page-size"]);
}
