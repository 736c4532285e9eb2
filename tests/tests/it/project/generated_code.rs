//! Generated code compiles, and holds what the engine really returns.

#[rustfmt::skip]
#[allow(dead_code, unreachable_pub)]
#[path = "every_type.generated.rs"]
mod generated;

use std::collections::HashMap;
use std::fs;
use std::process::Command;
use std::time::{Duration, SystemTime};

use tempfile::TempDir;
use tenon_clickhouse::ExposeSecret;
use tenon_core::Statement;
use tenon_project::output::{self, Format};
use tenon_project::{Database, Language, Project, Selection};

use self::generated::*;
use super::{embedded, expect_file, in_repository, project_with};

const QUERY: &str = r#"{"version": 1, "summary": "Shares a name with a table",
    "params": [{"name": "most", "type": "UInt64", "default": 18446744073709551615}],
    "query": {"from": {"table": "every_type"}, "select": ["wide", {"expr": "'`${x}\\\\?\"'", "as": "odd"}],
        "where": {"all": ["wide <= {most:UInt64}", {"expr": "text", "op": "in", "value": ["né", "it's"]}]}}}"#;

async fn every_type() -> (TempDir, Project, Database) {
    let undecodable = br#"{"version": 1, "query": {"from": {"table": "states"}}}"#;
    let (folder, project) = project_with(&[
        ("queries/every_type.query.json", QUERY.as_bytes()),
        ("queries/raw_states.query.json", undecodable),
    ]);
    let database = embedded(&project).await;
    for statement in include_str!("every_type.sql").split_terminator(";\n") {
        database.connection().execute(statement).await.unwrap();
    }
    database.refresh().await.unwrap();
    (folder, project, database)
}

#[tokio::test]
async fn rust_decodes_every_type() {
    let (_folder, project, database) = every_type().await;
    let code = database.generate(&project, Language::Rust, &Selection::default()).await.unwrap();
    expect_file("tests/tests/it/project/every_type.generated.rs", &code.code);
    let skipped: Vec<_> = code.skipped.iter().filter_map(|s| s.what.split('`').nth(1)).collect();
    assert_eq!(skipped, ["undecodable", "stop", "anything", "who", "raw_states"]);

    let endpoint = project.start_engine().await.unwrap().endpoint().await.unwrap();
    let client = clickhouse::Client::default()
        .with_url(endpoint.url)
        .with_user(endpoint.user)
        .with_password(endpoint.password.expose_secret());
    let select = || client.query("SELECT ?fields FROM every_type");
    let error = select().fetch_one::<EveryTypeRow>().await.unwrap_err().to_string();
    let setting = "output_format_binary_write_json_as_string";
    assert!(error.contains(setting), "{error}");
    let row: EveryTypeRow = select().with_setting(setting, "1").fetch_one().await.unwrap();

    assert_eq!((row.flag, row.tiny, row.narrow), (true, i8::MIN, u32::MAX));
    assert_eq!((row.wide, row.wider), (u64::MAX, i128::MIN));
    assert_eq!((f32::from(row.half), row.single, row.endless), (1.5, 0.25, f64::NEG_INFINITY));
    let shown: [(&dyn ToString, &str); 9] = [
        (&row.widest, "340282366920938463463374607431768211457"),
        (&row.small_change, "-0.05"),
        (&row.price, "12.500"),
        (&row.fortune, "1234567890123456789012345678.0123456789"),
        (&row.ids[0], "61f0c404-5cb3-11e7-907b-a6006ad3dba0"),
        (&std::net::Ipv4Addr::from(row.v4), "192.0.2.1"),
        (&row.v6, "2001:db8::1"),
        (&row.day, "2024-02-29"),
        (&row.early_day, "1900-01-01"),
    ];
    for (value, text) in shown {
        assert_eq!(value.to_string(), text);
    }
    assert_eq!((row.text.as_str(), row.code, row.digest.0), ("né", *b"ab", [b'x'; 40]));
    let epoch = SystemTime::UNIX_EPOCH;
    assert_eq!(SystemTime::from(row.second), epoch + Duration::from_secs(1_735_689_600));
    assert_eq!(SystemTime::from(row.instant), epoch - Duration::from_millis(250));
    assert_eq!((row.clock.0, row.stopwatch.0), (3601, 1500));
    assert_eq!((row.door.label(), row.tier, row.seen), ("won't shut", None, None));
    assert_eq!(row.replies, [None, Some(EveryTypeReplies::Label404)]);
    assert_eq!(row.tags, [HashMap::from([("k".to_owned(), 1)])]);
    assert_eq!((row.slots, row.grid), (HashMap::from([(7, true)]), vec![((1, 2), "p".into())]));
    assert_eq!((row.legs, row.alone, row.ring), (vec![(1, "rail".into())], (1,), vec![(1., 2.)]));
    assert_eq!((row.either, row.neither), (Some(EveryTypeEither::Array(vec![5])), None));
    assert_eq!(row.document.0, r#"{"a":{"b":1}}"#);

    let odd = client.query_raw("SELECT * FROM `2 odd-names`");
    let odd: Table2OddNamesRow = odd.fetch_one().await.unwrap();
    assert_eq!([odd.r#type, odd.self_, odd.ship_to_2, odd.ship_to], ["a", "b", "c", "d"]);
    assert_eq!((odd.prix_ete.as_str(), odd.line_qty), ("h", vec![2]));

    let query = client.query_raw(EVERY_TYPE_QUERY_SQL);
    let query = EVERY_TYPE_QUERY_VALUES.iter().fold(query, |q, (k, v)| q.with_setting(*k, *v));
    let expected = EveryTypeQueryRow { wide: u64::MAX, odd: "`${x}\\?\"".into() };
    assert_eq!(query.fetch_all::<EveryTypeQueryRow>().await.unwrap(), [expected]);
}

#[tokio::test]
async fn typescript_is_true_to_the_json() {
    let (folder, project, database) = every_type().await;
    let everything = Selection::default();
    let code = database.generate(&project, Language::TypeScript, &everything).await.unwrap();
    assert_eq!(code.skipped.len(), 2);

    let mut check = String::from("import * as db from './tenon';\n");
    for (row, table) in [("EveryTypeRow", "every_type"), ("Table2OddNamesRow", "`2 odd-names`")] {
        let mut json = Vec::new();
        let mut run = database.connection().run(&Statement::new(format!("SELECT * FROM {table}")));
        output::write(&mut run, Format::Jsonl, &mut json).await.unwrap();
        check +=
            &format!("export const a{row}: db.{row} = {};\n", String::from_utf8(json).unwrap());
    }
    // A literal type holds the SQL's exact text, so tsc compares the two spellings.
    let compiled = database.compile(&project, project.query("every_type").unwrap()).await.unwrap();
    let sql = serde_json::Value::from(compiled.sql());
    check += &format!("export const sql: {sql} = db.everyTypeQuerySql;\n");
    check += "export const defaults: db.EveryTypeQueryParams = db.everyTypeQueryValues;\n";
    for (field, wrong) in [("wide", "1"), ("door", "'open'"), ("text", "null"), ("legs", "[[1]]")] {
        check += &format!("// @ts-expect-error\naEveryTypeRow.{field} = {wrong};\n");
    }
    fs::write(folder.path().join("tenon.ts"), &code.code).unwrap();
    fs::write(folder.path().join("check.ts"), check).unwrap();

    let tsc = Command::new(in_repository("ui/node_modules/.bin/tsc"))
        .args(["--strict", "--noEmit", "--skipDefaultLibCheck", "--lib", "es5", "check.ts"])
        .current_dir(&folder)
        .output()
        .expect("tsc, which `scripts/setup` installs");
    assert!(tsc.status.success(), "{}\n{}", String::from_utf8_lossy(&tsc.stdout), code.code);
}
