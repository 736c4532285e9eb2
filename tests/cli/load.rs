//! `tenon load`, and the files that `tenon run` writes.

use std::fs::{self, File};
use std::process::Command;
use std::time::Duration;

use serde_json::{Value, json};
use tenon_clickhouse::{ConnectOptions, Connection, Engine};
use tenon_core::Statement;

use crate::{Folder, Outcome, Server, press_ctrl_c};

tenon_clickhouse::host_engine_in_tests!();

#[test]
fn a_file_is_previewed_loaded_added_to_and_exported() {
    let folder =
        Folder::with_query(json!({"from": {"table": "sales"}, "select": ["day", "sum(total)"]}));
    let load =
        |more: &[&str]| folder.tenon(&[&["load", "sales.csv", "--table", "sales"], more].concat());
    folder.write("sales.csv", "day;total\n03/04/2025;-1,50\n");
    load(&[])
        .fails(1, &["sales.csv", "line 2", "`03/04/2025`", "--date-order dmy", "--date-order mdy"]);
    load(&["--date-order", "day"]).fails(2, &["dmy or mdy or ymd"]);
    let preview = load(&["--date-order", "dmy", "--dry-run"]).succeeds();
    assert_eq!(preview, "day    Date            2025-04-03\ntotal  Decimal(18, 2)  -1.50\n");

    let report: Value =
        serde_json::from_str(&load(&["--date-order", "dmy", "--json"]).succeeds()).unwrap();
    assert_eq!((&report["action"], &report["rows"]), (&json!("create"), &json!(1)));
    folder.write("more", r#"{"total": -1, "day": "2025-04-03"}"#);
    let mut piped = folder.command(&["load", "-", "--table", "sales"]);
    let added = Outcome::of(piped.stdin(File::open(folder.0.path().join("more")).unwrap()));
    assert_eq!(added.stderr, "Added 1 row to `sales`, from JSON in UTF-8.\n");

    let csv = folder.tenon(&["run", "q", "--format", "csv", "--spreadsheet-safe"]).succeeds();
    assert_eq!(csv, "\u{feff}day,sum_total\n2025-04-03,-2.5\n");
    folder.tenon(&["run", "q", "--out", "rows.parquet"]).succeeds();
    assert!(fs::read(folder.0.path().join("rows.parquet")).unwrap().starts_with(b"PAR1"));
    folder
        .tenon(&["run", "q", "--format", "json", "--spreadsheet-safe"])
        .fails(2, &["csv and tsv"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_terminal_gets_no_binary_format() {
    let command = format!("'{}' run q --format xlsx", env!("CARGO_BIN_EXE_tenon"));
    let folder = Folder::with_query(json!({}));
    let outcome = Outcome::of(&mut folder.program("script", &["-qec", &command, "/dev/null"]));
    assert_eq!(outcome.code, Some(2));
    assert!(outcome.stdout.contains("Add --out FILE"), "{}", outcome.stdout);
}

#[tokio::test]
async fn a_load_that_is_interrupted_or_killed_leaves_the_table_as_it_was() {
    let folder = Folder::with_query(json!({"from": {"table": "slow"}, "select": ["count()"]}));
    fs::create_dir_all(folder.0.path().join(".tenon")).unwrap();
    let engine = Engine::start(folder.0.path().join(".tenon/engine")).await.unwrap();
    let connection = Connection::open(ConnectOptions::embedded(engine.clone())).await.unwrap();
    let value =
        async |sql| connection.fetch(&Statement::new(sql)).await.unwrap().rows[0][0].to_string();
    // The default holds each batch on the server for long enough to be interrupted there.
    let create = "CREATE TABLE slow (n UInt8, wait UInt8 DEFAULT n + sleepEachRow(1)) ORDER BY n";
    connection.execute(create).await.unwrap();
    folder.write("rows.csv", "n\n1\n2\n");

    for victim in ["Ctrl+C", "the command", "the engine"] {
        let mut child = folder.command(&["load", "rows.csv", "--table", "slow"]).spawn().unwrap();
        while value("SELECT count() > 0 FROM system.processes WHERE query_kind = 'Insert'").await
            == "0"
        {
            assert!(child.try_wait().unwrap().is_none(), "{}", Outcome::when_done(child).stderr);
            tokio::time::sleep(Duration::from_millis(10)).await;
        }
        match victim {
            "Ctrl+C" => {
                press_ctrl_c(&child);
                Outcome::when_done(child).fails(130, &["Cancelled"]);
            }
            "the command" => {
                child.kill().and_then(|()| child.wait()).unwrap();
                assert_eq!(folder.tenon(&["run", "q", "--format", "csv"]).succeeds(), "count\n0\n");
            }
            _ => {
                let pid = engine.endpoint().await.unwrap().pid;
                assert!(
                    Command::new("sh")
                        .args(["-c", &format!("kill -9 {pid}")])
                        .status()
                        .unwrap()
                        .success()
                );
                Outcome::when_done(child).fails(1, &["Nothing was loaded"]);
            }
        }
        let tables =
            "SELECT groupArray((name, total_rows)) FROM system.tables WHERE database = 'default'";
        assert_eq!(value(tables).await, r#"[["slow","0"]]"#, "{victim}");
    }
}

#[test]
fn sql_files_open_as_editors_save_them() {
    let sql = "-- Zoë's\nSELECT 'é' AS word FROM numbers(3) -- all but one\nLIMIT 2\n";
    let marked = format!("\u{feff}{}", sql.replace('\n', "\r\n"));
    let utf16 = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let (server, folder) = (Server::start(), Folder::with_query(json!({})));
    let tenon =
        |arguments: &[&str]| Outcome::of(&mut server.command(&folder, arguments)).succeeds();
    for (name, content) in
        [("bom", marked.into_bytes()), ("utf16", utf16), ("cr", sql.replace('\n', "\r").into())]
    {
        fs::write(folder.0.path().join("saved.sql"), content).unwrap();
        tenon(&["import-sql", "saved.sql", "--name", name]);
        assert_eq!(tenon(&["run", name, "--format", "csv"]), "word\né\né\n", "{name}");
    }
}
