//! The values that a query takes, and the rows that it gives.

use super::*;

/// Prints rows whose column `a` is one character wide until the `last`.
fn table(server: &Server, rows: usize, last: &str, b: &str) -> String {
    let a = format!("if(number + 1 = {rows}, '{last}', 'x')");
    let mut query = numbers(rows, json!([{"expr": a, "as": "a"}, {"expr": b, "as": "b"}]));
    query["order_by"] = json!(["number"]);
    server.says(&project([("q", query)]), &["run", "q", "--format", "table"])
}

#[test]
fn values_and_results() {
    let edges: &[Edge<Server>] = &[
        Edge {
            limit: "a parameter",
            most: 128 * KIB,
            attempt: |server, bytes| {
                let folder = project([("q", one_value("length({text:String})"))]);
                folder.write("text", &"x".repeat(bytes));
                server.runs(&folder, &["--param-file", "text=text"])
            },
            at: &["exit 0\nn\n131072\n"],
            past: &["exit 1", "a parameter may take 128", "Shorten it"],
        },
        Edge {
            limit: "a page",
            most: 1_000_000,
            attempt: |server, rows| {
                server.runs(&project([("q", one_value("1"))]), &["--page-size", &rows.to_string()])
            },
            at: ONE,
            past: &["exit 2", "1..=1000000"],
        },
        Edge {
            limit: "a cell of a workbook",
            most: 32_767,
            attempt: |server, length| {
                let folder = project([("q", one_value(format!("repeat('é', {length})")))]);
                folder.write("rows.xlsx", "old");
                server.says(&folder, &["run", "q", "--out", "rows.xlsx"])
            },
            at: &["exit 0", "Wrote 1 row"],
            past: &["exit 1", "32,767 characters", "CSV"],
        },
        Edge {
            limit: "nesting in a value",
            most: 100,
            attempt: |server, depth| {
                let folder = project([("q", one_value("notEmpty(toString({v:JSON}))"))]);
                server.runs(
                    &folder,
                    &["--param", &format!("v={}", nested(r#"{"a":"#, "1", "}", depth))],
                )
            },
            at: ONE,
            past: &["exit 1", "more than 100 deep"],
        },
        Edge {
            limit: "rows that size a table",
            most: 1000,
            attempt: |server, rows| table(server, rows, "wide", "'b'"),
            at: &["exit 0\na     b\n", "\nwide  b\n"],
            past: &["exit 0\na  b\n", "\nwide  b\n"],
        },
        Edge {
            limit: "mebibytes that size a table",
            most: 4,
            attempt: |server, rows| table(server, rows, "wide", "repeat('bb', 524288)"),
            at: &["exit 0\na     b\n", "\nwide  bb"],
            past: &["exit 0\na  b\n", "\nwide  bb"],
        },
        Edge {
            limit: "the width of a table's column",
            most: 80,
            attempt: |server, width| {
                let said = table(server, 2, &"w".repeat(width), "'b'");
                let starts = said.lines().filter_map(|line| line.find('b'));
                format!("`b` starts at {:?}", Vec::from_iter(starts))
            },
            at: &["[82, 82, 82]"],
            past: &["[82, 82, 83]"],
        },
    ];
    try_edges(&Server::start(), edges);
}
