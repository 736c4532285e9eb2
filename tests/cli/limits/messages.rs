//! How many problems of a query are found, and how many are shown.

use super::*;

fn with_errors(count: usize) -> Folder {
    let select = Vec::from_iter((1..=count).map(|index| format!("wrong_{index}")));
    project([("q", json!({"select": select}))])
}

#[test]
fn problems() {
    let edges: &[Edge<Server>] = &[
        Edge {
            limit: "problems that are shown",
            most: 20,
            attempt: |server, count| server.runs(&with_errors(count), &[]),
            at: &["exit 1", "`wrong_20`"],
            past: &["exit 1", "... and 1 more."],
        },
        Edge {
            limit: "errors, with the one that stops the checking",
            most: 101,
            attempt: |server, count| server.says(&with_errors(count), &["check", "--json"]),
            at: &["exit 1", "`wrong_101`", " 101 errors"],
            past: &["exit 1", "`wrong_101`", " 101 errors"],
        },
        Edge {
            limit: "warnings",
            most: 50,
            attempt: |server, count| {
                let unused = (1..=count).map(
                    |index| json!({"name": format!("p{index}"), "type": "UInt8", "default": 1}),
                );
                let file = json!({"version": 1, "params": Value::from_iter(unused), "query": one_value("1")});
                let folder = blank();
                folder.write("queries/q.query.json", &file.to_string());
                server.says(&folder, &["check", "--json"])
            },
            at: &["exit 0", "`p50`", " 50 warnings"],
            past: &["exit 0", "`p50`", " 50 warnings"],
        },
    ];
    try_edges(&Server::start(), edges);
}
