//! Files, queries, their values and their results.

use super::*;

const ONE: &[&str] = &["exit 0\nn\n1\n"];
const FILE_TOO_LARGE: &[&str] = &["exit 1", "larger than the limit of 4 MiB"];
const TOO_DEEP: &[&str] = &["exit 1", "nested deeper than 100 levels"];
const SAVED: &[&str] = &["exit 0", "Saved the query"];

fn with_file(path: &str, text: &str) -> Folder {
    let folder = project([("q", one_value("1"))]);
    folder.write(path, text);
    folder
}

fn query_file(query: &str) -> Folder {
    with_file("queries/q.query.json", &format!(r#"{{"version": 1, "query": {query}}}"#))
}

/// `count` times one source, each with its own alias.
fn crossed(source: &Value, count: usize) -> Value {
    let mut sources = (0..count).map(|index| {
        let mut source = source.clone();
        source["as"] = json!(format!("t{index}"));
        source
    });
    let mut query = one_value("count()");
    query["from"] = sources.next().unwrap();
    query["joins"] = Value::from_iter(sources.map(|mut join| {
        join["kind"] = json!("cross");
        join
    }));
    query
}

/// Saved queries that each read the one before `uses` times.
fn tower(height: usize, uses: usize) -> Folder {
    let floor = |level: usize| {
        let name = if level == height { "q".to_owned() } else { format!("s{level}") };
        (name, crossed(&json!({"saved": format!("s{}", level - 1)}), uses))
    };
    project((1..=height).map(floor).chain([("s0".to_owned(), one_value("1"))]))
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
    ];
    let server = Server::start();
    try_edges(&server, edges);
    let endless = server.says(&blank(), &["import-sql", "/dev/zero", "--name", "new"]);
    expect_words(&endless, FILE_TOO_LARGE);
}

#[test]
fn queries() {
    let edges: &[Edge<Server>] = &[
        Edge {
            limit: "an expression",
            most: MIB,
            attempt: |server, bytes| {
                server.runs(&project([("q", one_value(padded("1", bytes)))]), &[])
            },
            at: ONE,
            past: &["exit 1", "limit of 1 MiB"],
        },
        Edge {
            limit: "nesting in an expression",
            most: 100,
            attempt: |server, depth| {
                server.runs(&project([("q", one_value(nested("abs(", "1", ")", depth)))]), &[])
            },
            at: ONE,
            past: TOO_DEEP,
        },
        Edge {
            limit: "mebibytes once saved queries are written out",
            most: 3,
            attempt: |server, uses| {
                let query = crossed(&json!({"saved": "long"}), uses);
                server.runs(&project([("q", query), ("long", one_value(padded("1", MIB)))]), &[])
            },
            at: ONE,
            past: &["exit 1", "limit of 4 MiB", "in `with`"],
        },
        Edge {
            limit: "sources",
            most: 256,
            attempt: |server, count| {
                let query = crossed(&json!({"function": "numbers(1)"}), count);
                server.runs(&project([("q", query)]), &[])
            },
            at: ONE,
            past: &["exit 1", "at most 256 sources", "stages"],
        },
        Edge {
            limit: "outputs",
            most: 10_000,
            attempt: |server, count| {
                let select = Vec::from_iter((1..=count).map(|index| format!("1 AS c{index}")));
                server.runs(&project([("q", json!({"select": select}))]), &[])
            },
            at: &["exit 0", ",c10000\n1,"],
            past: &["exit 1", "at most 10000 outputs"],
        },
        Edge {
            limit: "chains in chains",
            most: 100,
            attempt: |server, depth| {
                let chain = |level| json!({"name": format!("r{level}"), "chain": [format!("r{}", level - 1)]});
                let on = json!([{"from": "dummy", "to": "dummy"}]);
                let link = json!({"name": "r0", "from": "one", "to": "one", "on": on});
                let all = Value::from_iter((1..=depth).map(chain).chain([link]));
                let mut query = one_value("count()");
                query["from"] = json!({"table": "one"});
                query["joins"] = json!([{"relationship": format!("r{depth}"), "as": "far"}]);
                let folder = project([("q", query)]);
                fs::create_dir(folder.0.path().join("relationships")).unwrap();
                let library = json!({"version": 1, "relationships": all}).to_string();
                folder.write("relationships/main.relationships.json", &library);
                server.runs(&folder, &["--database", "system"])
            },
            at: ONE,
            past: TOO_DEEP,
        },
        Edge {
            limit: "kibibytes of SQL that the server takes",
            most: 255,
            attempt: |server, size| {
                let text = format!("notEmpty('{}')", "x".repeat(size * KIB));
                server.runs(&project([("q", one_value(text))]), &[])
            },
            at: ONE,
            past: &["exit 1", "max_query_size, which is usually 256 KiB", "as parameters"],
        },
    ];
    let server = Server::start();
    try_edges(&server, edges);
    expect_words(&server.runs(&tower(40, 2), &[]), &["exit 1", "limit of 4 MiB"]);
    expect_words(&server.runs(&tower(101, 1), &[]), TOO_DEEP);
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
            limit: "problems that are shown",
            most: 20,
            attempt: |server, count| {
                let select = Vec::from_iter((1..=count).map(|index| format!("wrong_{index}")));
                server.runs(&project([("q", json!({"select": select}))]), &[])
            },
            at: &["exit 1", "`wrong_20`"],
            past: &["exit 1", "... and 1 more."],
        },
    ];
    try_edges(&Server::start(), edges);
}

#[test]
fn a_key_with_a_flood_of_rows_does_not_flood_a_copy() {
    let server = Server::start();
    let numbers = |count: u32, key: &str| {
        let mut query = one_value(key);
        query["from"] = json!({"function": format!("numbers({count})"), "as": "t"});
        query
    };
    let folder = project([
        ("few", numbers(2000, "toUInt16(number)")),
        ("flood", numbers(2000 * 2000, "toUInt16(intDiv(number, 2000))")),
    ]);
    for name in ["few", "flood"] {
        let save = ["save-as", name, "--table", name, "--sort-by", "n"];
        expect_words(&server.says(&folder, &save), &["exit 0"]);
    }
    let on = json!([{"from": "n", "to": "n"}]);
    let link =
        json!({"name": "r", "from": "few", "to": "flood", "on": on, "cardinality": "many_to_one"});
    fs::create_dir(folder.0.path().join("relationships")).unwrap();
    let library = json!({"version": 1, "relationships": [link]}).to_string();
    folder.write("relationships/main.relationships.json", &library);

    let local = Server::in_folder(folder);
    let seed = |limit| server.says(&local.folder, &["seed", "--limit", limit, "--json"]);
    expect_words(&seed("1000001"), &["exit 2", "0..=1000000"]);
    // One row of `few`, with all 2,000 that have its key.
    expect_words(&seed("2000"), &["exit 0", "Copied 2 tables and 2001 rows"]);
}
