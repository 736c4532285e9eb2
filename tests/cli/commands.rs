//! Each command at its job.

use serde_json::{Value, json};

use crate::{Folder, Outcome, Server};

fn parse(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn the_sample_runs_and_comes_back_after_a_clone() {
    let folder = Folder::empty();
    assert_eq!(folder.tenon(&["init", "shop", "--sample"]).succeeds(), "");
    let run = ["run", "top_products", "--project", "shop", "--format", "csv", "--param", "top=3"];
    let top = folder.tenon(&run).succeeds();
    assert!(
        top.starts_with("product,category,units,revenue\n") && top.lines().count() == 4,
        "{top}"
    );

    let table = folder.tenon(&["run", "top_products", "--project", "shop"]).succeeds();
    assert!(table.contains(" 554841.90\n") && top.contains(",554841.9\n"), "{table}");

    let explain =
        ["explain", "revenue_by_region", "--project", "shop", "--param=since=2025-12-01", "--json"];
    let plan = parse(&folder.tenon(&explain).succeeds());
    let orders =
        plan["reads"].as_array().unwrap().iter().find(|read| read["table"] == "shop.orders");
    let estimate = orders.unwrap()["estimated_rows"].as_u64().unwrap();
    assert!((1..100_000).contains(&estimate), "{plan}");
    assert!(folder.tenon(&explain[..5]).succeeds().contains("Indexes skip"));

    let compile = ["--project", "shop", "compile", "revenue_by_region", "--json"];
    let report = parse(&folder.tenon(&compile).succeeds());
    assert_eq!(report["params"][0], json!({"name": "since", "type": "Date"}));
    let region = json!({"name": "region", "type": "Nullable(String)", "typescript": "string | null", "rust": "Option<String>"});
    assert_eq!((&report["columns"][0], &report["diagnostics"]), (&region, &json!([])));
    assert_eq!(folder.tenon(&compile[..4]).succeeds().trim_end(), report["sql"]);

    let generate = |more: &[&str]| {
        folder.tenon(
            &[&["--project", "shop", "generate", "typescript", "--out", "t.ts"], more].concat(),
        )
    };
    generate(&["--check"]).fails(1, &["t.ts cannot be read"]);
    generate(&[]).succeeds();
    generate(&["--check"]).succeeds();
    assert!(folder.read("t.ts").contains("export const topProductsSql"));
    generate(&["--check", "--tables-only"]).fails(1, &["t.ts is out of date"]);
    generate(&["--include", "^order", "--include", "funnel", "--exclude", "items$"]).succeeds();
    let code = folder.read("t.ts");
    let types: Vec<_> = code.lines().filter_map(|l| l.strip_prefix("export interface ")).collect();
    assert_eq!(
        types,
        [
            "OrdersRow {",
            "SignupFunnelRow {",
            "SignupFunnelParams {",
            "DB {",
            "Client {",
            "QueryOptions {"
        ]
    );

    let clone = Folder::empty();
    let copy = ["-r", "shop/tenon.json", "shop/queries", "shop/relationships"];
    Outcome::of(folder.program("cp", &copy).arg(clone.0.path())).succeeds();
    assert_eq!(clone.tenon(&[&run[..2], &run[4..]].concat()).succeeds(), top);
}

#[test]
fn every_format_keeps_values_exact() {
    let server = Server::start();
    let folder = Folder::with_query(json!({
        "from": {"function": "numbers(2)", "as": "n"},
        "select": [
            {"expr": "9007199254740993 + number", "as": "id"},
            {"expr": r#"[NULL, 'a,"b"\t\n'][number + 1]"#, "as": "note"},
            {"expr": "number / 0", "as": "ratio"},
            {"expr": "['', '日本'][number + 1]", "as": "word"},
        ],
    }));
    let run = |more: &[&str]| {
        Outcome::of(&mut server.command(&folder, &[&["run", "q"], more].concat())).succeeds()
    };
    let csv = "id,note,ratio,word\n9007199254740993,,nan,\"\"\n9007199254740994,\"a,\"\"b\"\"\t\n\",inf,日本\n";
    assert_eq!(run(&["--format", "csv"]), csv);
    assert_eq!((run(&["--out", "rows.csv"]).as_str(), folder.read("rows.csv").as_str()), ("", csv));
    assert_eq!(
        run(&["--format", "tsv"]),
        "id\tnote\tratio\tword\n9007199254740993\t\\N\tnan\t\n9007199254740994\ta,\"b\"\\t\\n\tinf\t日本\n"
    );
    let table = [
        "              id  note       ratio  word",
        "────────────────  ─────────  ─────  ────",
        "9007199254740993  NULL         nan  ",
        r#"9007199254740994  a,"b"\t\n    inf  日本"#,
    ];
    assert_eq!(run(&[]).lines().collect::<Vec<_>>(), table);

    let rows = [
        json!({"id": "9007199254740993", "note": null, "ratio": null, "word": ""}),
        json!({"id": "9007199254740994", "note": "a,\"b\"\t\n", "ratio": null, "word": "日本"}),
    ];
    assert_eq!(run(&["--format", "jsonl"]).lines().map(parse).collect::<Vec<_>>(), rows);
    let envelope = parse(&run(&["--format", "json"]));
    assert_eq!((&envelope["data"], &envelope["rows"]), (&json!(rows), &json!(2)));
    assert_eq!(envelope["meta"][1], json!({"name": "note", "type": "Nullable(String)"}));
    assert_eq!(envelope["statistics"]["rows_read"], 2);
}

#[test]
fn the_envelope_has_totals_extremes_and_the_count_before_the_limit() {
    let folder = Folder::with_query(json!({
        "from": {"function": "numbers(10)", "as": "t"},
        "select": [{"expr": "number % 3", "as": "k"}, {"expr": "count()", "as": "n"}],
        "totals": true, "order_by": ["k"], "limit": 2, "settings": {"extremes": 1},
    }));
    let envelope = parse(&folder.tenon(&["run", "q", "--format", "json"]).succeeds());
    assert_eq!(envelope["totals"]["n"], "10");
    assert_eq!(envelope["extremes"], json!({"min": {"k": 0, "n": "3"}, "max": {"k": 1, "n": "4"}}));
    assert_eq!(envelope["rows_before_limit_at_least"], 3);
}

#[test]
fn parameters_come_from_flags_and_json() {
    let folder = Folder::with_query(json!({}));
    let query = json!({
        "version": 1,
        "params": [{"name": "n", "type": "UInt8"}, {"name": "s", "type": "String", "default": "-"}],
        "query": {"select": [{"expr": "{n:UInt8}", "as": "a"}, {"expr": "{s:String}", "as": "b"}]},
    });
    folder.write("queries/q.query.json", &query.to_string());
    let run = |more: &[&str]| {
        folder.tenon(&[&["run", "queries/q.query.json", "--format", "csv"], more].concat())
    };
    assert_eq!(run(&["--param", "n=1"]).succeeds(), "a,b\n1,-\n");
    let both = ["--params", r#"{"n": "2", "s": "lost"}"#, "--param", r"s=a=D:\new"];
    assert_eq!(run(&both).succeeds(), "a,b\n2,a=D:\\new\n");
    run(&[]).fails(1, &["`n`", "--param"]);
    run(&["--param", "n=300"]).fails(1, &["`n`", "255"]);
    run(&["--param", "n=1", "--param", "ss=1"]).fails(1, &["`ss`"]);
}

#[test]
fn imported_sql_runs_and_a_refusal_points_into_it() {
    let (server, folder) = (Server::start(), Folder::with_query(json!({})));
    let tenon = |arguments: &[&str]| Outcome::of(&mut server.command(&folder, arguments));
    let sql = "\u{feff}-- été\r\nSELECT a.number % 2 AS odd, sum(b.number)\r\n\
               FROM numbers(9) a, numbers(9) b WHERE a.number = b.number AND a.number < {n:UInt8}\r\n\
               GROUP BY odd ORDER BY odd;\r\n";
    let utf16: Vec<u8> = sql.encode_utf16().flat_map(u16::to_le_bytes).collect();
    std::fs::write(folder.0.path().join("in.sql"), utf16).unwrap();
    tenon(&["import-sql", "in.sql", "--name", "sums"]).succeeds();
    assert_eq!(parse(&folder.read("queries/sums.query.json"))["query"]["joins"][0]["as"], "b");
    let rows = tenon(&["run", "sums", "--param", "n=5", "--format", "csv"]).succeeds();
    assert_eq!(rows, "odd,sum(b.number)\n0,6\n1,4\n");

    tenon(&["import-sql", "in.sql", "--name", "q"]).fails(1, &["already a query `q`"]);
    tenon(&["import-sql", "gone.sql", "--name", "new"]).fails(1, &["gone.sql", "does not exist"]);
    folder.write("bad.sql", "SELECT 1\nFROM numbers(3) WHERE )");
    tenon(&["import-sql", "bad.sql", "--name", "new"]).fails(1, &["bad.sql:2:23"]);
    assert!(!folder.0.path().join("queries/new.query.json").exists());
}

#[test]
fn wrong_usage_exits_with_2() {
    let folder = Folder::empty();
    folder.tenon(&["runn"]).fails(2, &["'run'"]);
    folder.tenon(&["run", "q", "--param", "n"]).fails(2, &["NAME=VALUE"]);
    folder.tenon(&["run", "q", "--params", "[1]"]).fails(2, &["an object"]);
    folder.tenon(&["run", "q", "--format", "xml"]).fails(2, &["jsonl"]);
    folder.tenon(&["run", "q", "--out", "rows.dat"]).fails(2, &["--format"]);
    folder.tenon(&["generate", "rust", "--check"]).fails(2, &["--out"]);
    folder.tenon(&["generate", "rust", "--include", "("]).fails(2, &["--include"]);
}
