//! The size and depth of a query, and the types that code is generated for.

use super::*;

const TOO_DEEP: &[&str] = &["exit 1", "nested deeper than 100 levels"];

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
                server.runs(&with_library(project([("q", query)]), all), &["--database", "system"])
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
        Edge {
            limit: "steps of a chain",
            most: 256,
            attempt: |server, steps| {
                let on = json!([{"from": "dummy", "to": "dummy"}]);
                let link = json!({"name": "r", "from": "system.one", "to": "system.one", "on": on});
                let chain = json!({"name": "far", "chain": vec!["r"; steps]});
                server.says(&with_library(blank(), json!([link, chain])), &["check"])
            },
            at: &["exit 0", "2 relationships: 0 errors"],
            past: &["exit 1", "more than 256 tables"],
        },
        Edge {
            limit: "queries in queries",
            most: 100,
            attempt: |server, depth| server.runs(&tower(depth, 1), &[]),
            // Tenon takes them, and the server's parser does not.
            at: &["exit 1", "max_parser_depth"],
            past: TOO_DEEP,
        },
    ];
    let server = Server::start();
    try_edges(&server, edges);
    expect_words(&server.runs(&tower(40, 2), &[]), &["exit 1", "limit of 4 MiB"]);
}

fn generates_rust(server: &Server, expression: String) -> String {
    server.says(&project([("q", one_value(expression))]), &["generate", "rust"])
}

#[test]
fn tuples_in_generated_rust() {
    let edges: &[Edge<Server>] = &[
        Edge {
            limit: "fields in a column",
            most: 12,
            attempt: |server, count| {
                generates_rust(server, format!("({})", vec!["1"; count].join(", ")))
            },
            at: &["exit 0", "pub n: (u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8),"],
            past: &["exit 0", "Left out query `q`", "Select its elements one by one"],
        },
        Edge {
            limit: "fields in a parameter",
            most: 6,
            attempt: |server, count| {
                generates_rust(
                    server,
                    format!("toString({{p:Tuple({})}})", vec!["UInt8"; count].join(", ")),
                )
            },
            at: &["exit 0", "pub p: (u8, u8, u8, u8, u8, u8),"],
            past: &["exit 0", "Left out query `q`", "Give it another `type`"],
        },
    ];
    try_edges(&Server::start(), edges);
}
