//! The files of a project, and their names.

use std::os::unix::fs::symlink;

use super::*;

const FILE_TOO_LARGE: &[&str] = &["exit 1", "larger than the limit of 4 MiB"];
const SAVED: &[&str] = &["exit 0", "Saved the query"];

fn with_file(path: &str, text: &str) -> Folder {
    let folder = project([("q", one_value("1"))]);
    folder.write(path, text);
    folder
}

fn query_file(query: &str) -> Folder {
    with_file("queries/q.query.json", &format!(r#"{{"version": 1, "query": {query}}}"#))
}

#[test]
fn files_and_names() {
    let edges: &[Edge<Server>] = &[
        Edge {
            limit: "tenon.json",
            most: 4 * MIB,
            attempt: |server, bytes| {
                server.runs(&with_file("tenon.json", &padded(r#"{"version": 1}"#, bytes)), &[])
            },
            at: ONE,
            past: FILE_TOO_LARGE,
        },
        Edge {
            limit: "a query's file",
            most: 4 * MIB,
            attempt: |server, bytes| {
                let text = json!({"version": 1, "query": one_value("1")}).to_string();
                server.runs(&with_file("queries/q.query.json", &padded(&text, bytes)), &[])
            },
            at: ONE,
            past: FILE_TOO_LARGE,
        },
        Edge {
            limit: "a bundle",
            most: 4 * MIB,
            attempt: |server, bytes| {
                let queries = json!({"q": {"version": 1, "query": one_value("2")}});
                let bundle = json!({"version": 1, "main": "q", "queries": queries}).to_string();
                let import = ["import", "bundle", "in.json", "--on-clash", "rename", "--json"];
                server.says(&with_file("in.json", &padded(&bundle, bytes)), &import)
            },
            at: &["exit 0", r#""outcome": "renamed""#, r#""saved_as": "q_2""#],
            past: FILE_TOO_LARGE,
        },
        Edge {
            limit: "objects in a file",
            most: 100,
            attempt: |server, depth| {
                let filter = nested(r#"{"all": ["#, r#""1 = 1""#, "]}", depth - 2);
                let query = format!(r#"{{"select": ["1 AS n"], "where": {filter}}}"#);
                server.runs(&query_file(&query), &[])
            },
            at: ONE,
            past: &["exit 1", "nested deeper than the limit of 100"],
        },
        Edge {
            limit: "a name",
            most: 200,
            attempt: |server, bytes| {
                let import = ["import-sql", "in.sql", "--name", &"n".repeat(bytes)];
                server.says(&with_file("in.sql", "SELECT 1"), &import)
            },
            at: SAVED,
            past: &["exit 1", "at most 200 bytes"],
        },
        Edge {
            limit: "imported SQL",
            most: MIB,
            attempt: |server, bytes| {
                let folder = with_file("in.sql", &padded("SELECT 1", bytes));
                server.says(&folder, &["import-sql", "in.sql", "--name", "new"])
            },
            at: SAVED,
            past: &["exit 1", "limit of 1 MiB", "as parameters"],
        },
        Edge {
            limit: "a library",
            most: 4 * MIB,
            attempt: |server, bytes| {
                let folder = with_library(blank(), json!([]));
                folder.write(LIBRARY, &padded(&folder.read(LIBRARY), bytes));
                server.says(&folder, &["check"])
            },
            at: &["exit 0", "0 errors"],
            past: FILE_TOO_LARGE,
        },
        Edge {
            limit: "a table's SQL",
            most: 4 * MIB,
            attempt: |server, bytes| {
                let (folder, sql) = (blank(), "CREATE TABLE a (id UInt8) ORDER BY id");
                fs::create_dir(folder.0.path().join("tables")).unwrap();
                folder.write("tables/a.sql", &padded(sql, bytes));
                // Not capped: a plan starts an engine of its own, which would inherit the cap.
                transcript(Outcome::of(&mut server.command(&folder, &["schema", "plan"])))
            },
            at: &["exit 0", "CREATE TABLE"],
            past: FILE_TOO_LARGE,
        },
        Edge {
            limit: "a --param-file",
            most: 4 * MIB,
            attempt: |server, bytes| {
                let folder = project([("q", one_value("length({ids:Array(UInt8)})"))]);
                folder.write("ids", &padded("[7]", bytes));
                server.runs(&folder, &["--param-file", "ids=ids"])
            },
            at: ONE,
            past: FILE_TOO_LARGE,
        },
        Edge {
            limit: "symbolic links in a row",
            most: 40,
            attempt: |server, links| {
                let folder = with_file("0", "old");
                for link in 1..=links {
                    symlink((link - 1).to_string(), folder.0.path().join(link.to_string()))
                        .unwrap();
                }
                server.runs(&folder, &["--out", &links.to_string()]) + &folder.read("0")
            },
            at: &["exit 0", "\nn\n1\n"],
            past: &["exit 1", "more than 40", "\nold"],
        },
    ];
    let server = Server::start();
    try_edges(&server, edges);
    let endless = server.says(&blank(), &["import-sql", "/dev/zero", "--name", "new"]);
    expect_words(&endless, FILE_TOO_LARGE);
}
