//! When something is wrong, the command says what to do and loses nothing.

use std::fs;
use std::io::{BufRead, BufReader};
use std::net::TcpListener;
use std::time::Duration;

use serde_json::{Value, json};

use crate::{Folder, Outcome, Server, press_ctrl_c};

fn numbers(count: u64, select: &str) -> Value {
    json!({"from": {"function": format!("numbers({count})"), "as": "n"}, "select": [select]})
}

fn leftovers(folder: &Folder) -> usize {
    let names = fs::read_dir(&folder.0).unwrap().map(|entry| entry.unwrap().file_name());
    names.filter(|name| name.to_string_lossy().ends_with(".tmp")).count()
}

#[test]
fn no_project_and_no_such_query() {
    Folder::empty().tenon(&["run", "q"]).fails(1, &["tenon.json", "tenon init"]);
    let folder = Folder::with_query(json!({}));
    folder.tenon(&["run", "qq"]).fails(1, &["Did you mean `q`?"]);
    folder.tenon(&["run", "q", "--connection", "prod"]).fails(1, &["no connection `prod`"]);
    folder.tenon(&["init"]).fails(1, &["already there"]);
}

#[test]
fn a_broken_file_is_shown_and_the_others_run() {
    let folder = Folder::with_query(numbers(1, "number"));
    folder.write("queries/bad.query.json", "{\"version\": 1,\n \"qurey\": {}}");
    let shown = ["queries/bad.query.json:2:2", "Did you mean `query`?", "\"qurey\": {}"];
    folder.tenon(&["compile", "bad"]).fails(1, &shown);
    folder.tenon(&["generate", "rust"]).fails(1, &shown);
    let good = folder.tenon(&["run", "q", "--format", "csv"]);
    assert!(good.stderr.starts_with("warning: queries/bad.query.json:2:2"));
    assert_eq!(good.succeeds(), "number\n0\n");
}

#[test]
fn a_wrong_name_is_pointed_at() {
    let folder = Folder::with_query(numbers(1, "1 + numbr"));
    for command in ["compile", "run"] {
        folder.tenon(&[command, "q"]).fails(1, &["q.query.json:9:12", "Did you mean `"]);
    }
    let report = folder.tenon(&["compile", "q", "--json"]);
    let json: Value = serde_json::from_str(&report.stdout).unwrap();
    assert_eq!((report.code, &json["diagnostics"][0]["code"]), (Some(1), &json!("unknown_column")));
}

#[test]
fn a_server_that_is_down() {
    let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().to_string();
    let outcome =
        Folder::with_query(json!({})).tenon(&["run", "q", "--url", &format!("http://{address}")]);
    outcome.fails(1, &[&address, "running"]);
}

#[test]
fn a_wrong_password() {
    let (server, folder) = (Server::start(), Folder::with_query(numbers(1, "number")));
    let outcome =
        Outcome::of(server.command(&folder, &["run", "q"]).env("CLICKHOUSE_PASSWORD", "hunter2"));
    assert!(!outcome.stderr.contains("hunter2"));
    outcome.fails(1, &["CLICKHOUSE_PASSWORD"]);
}

#[test]
fn a_missing_engine() {
    let folder = Folder::empty();
    let mut init = folder.command(&["init", "--sample"]);
    init.env_remove("TENON_LIBCHDB").env_remove("XDG_CACHE_HOME").env("HOME", folder.0.path());
    Outcome::of(&mut init).fails(1, &["tenon engine install"]);
    assert!(!folder.0.path().join("tenon.json").exists());
}

#[test]
fn a_failed_save_leaves_the_old_file_whole() {
    let (server, folder) = (Server::start(), Folder::with_query(numbers(100_000, "number")));
    folder.write("rows.csv", "old");
    let script = r#"trap '' XFSZ; ulimit -f 8; exec "$0" run q --out rows.csv"#;
    let mut full_disk = folder.program("sh", &["-c", script, env!("CARGO_BIN_EXE_tenon")]);
    Outcome::of(full_disk.envs(server.environment.clone())).fails(1, &["larger than"]);

    let late_error =
        json!({"version": 1, "query": numbers(900_000, "throwIf(number = 800000, 'boom')")});
    folder.write("queries/q.query.json", &late_error.to_string());
    Outcome::of(&mut server.command(&folder, &["run", "q", "--out", "rows.csv"]))
        .fails(1, &["boom"]);
    assert_eq!((folder.read("rows.csv").as_str(), leftovers(&folder)), ("old", 0));
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let folder = Folder::with_query(numbers(u64::MAX / 2, "number"));
    let mut child = folder.command(&["run", "q", "--format", "csv"]).spawn().unwrap();
    let header = BufReader::new(child.stdout.take().unwrap()).lines().next();
    assert_eq!(header.unwrap().unwrap(), "number");
    let outcome = Outcome::when_done(child);
    assert_eq!((outcome.code, outcome.stderr.as_str()), (Some(0), ""));
}

#[test]
fn ctrl_c_cancels_on_the_server() {
    let (server, folder) = (Server::start(), Folder::with_query(json!({})));
    let slow = json!({"version": 1, "query": {
        "from": {"function": "numbers(1000)", "as": "n"},
        "select": ["sum(sleep(0.1))"],
        "settings": {"max_block_size": 1},
    }});
    folder.write("queries/q.query.json", &slow.to_string());
    let running = json!({"version": 1, "query": {
        "from": {"database": "system", "table": "processes"},
        "select": [{"expr": "count()", "as": "n"}],
        "where": "query LIKE 'SELECT%sle' || 'ep(%' AND NOT is_cancelled",
    }});
    folder.write("queries/running.query.json", &running.to_string());
    let count = || {
        Outcome::of(&mut server.command(&folder, &["run", "running", "--format", "csv"])).succeeds()
    };

    let mut child = server.command(&folder, &["run", "q", "--out", "rows.csv"]).spawn().unwrap();
    while count() != "n\n1\n" {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(50));
    }
    press_ctrl_c(&child);
    Outcome::when_done(child).fails(130, &[]);
    assert_eq!((count().as_str(), leftovers(&folder)), ("n\n0\n", 0));
    assert!(!folder.0.path().join("rows.csv").exists());
}
