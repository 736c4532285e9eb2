//! When something is wrong, the command says what to do and loses nothing.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Command;
use std::time::{Duration, SystemTime};

use serde_json::{Value, json};

use crate::relay::relay;
use crate::{Folder, Outcome, Server, press_ctrl_c};

fn numbers(count: u64, select: &str) -> Value {
    json!({"from": {"function": format!("numbers({count})"), "as": "n"}, "select": [select]})
}

fn leftovers(folder: &Folder) -> usize {
    let names = fs::read_dir(&folder.0).unwrap().map(|entry| entry.unwrap().file_name());
    names.filter(|name| name.to_string_lossy().ends_with(".tmp")).count()
}

/// A shell line that knows `tenon`, under `tests/bound.sh`.
fn bound(folder: &Folder, line: &str) -> Command {
    let script = format!(r#"tenon() {{ "$0" "$@"; }}; {line}"#);
    let bound = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/bound.sh");
    folder.program(bound, &["sh", "-c", &script, env!("CARGO_BIN_EXE_tenon")])
}

/// Rows that trickle in for longer than any test takes.
fn endless() -> Value {
    let mut query = numbers(1_000_000_000, "number + sleep(0.01)");
    query["settings"] = json!({"max_block_size": 100});
    query
}

fn wait_for_rows(folder: &Folder) {
    let has_rows = |entry: fs::DirEntry| {
        entry.file_name().to_string_lossy().ends_with(".tmp") && entry.metadata().unwrap().len() > 0
    };
    for _ in 0..6000 {
        if fs::read_dir(&folder.0).unwrap().flatten().any(has_rows) {
            return;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    panic!("no rows were written");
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
    let not_listening = tokio::net::TcpSocket::new_v4().unwrap();
    not_listening.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let address = not_listening.local_addr().unwrap().to_string();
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
    for file in ["rows.xlsx", "rows.csv"] {
        folder.write(file, "old");
        let mut full_disk = bound(&folder, &format!("ulimit -f 8; tenon run q --out {file}"));
        let outcome = Outcome::of(full_disk.envs(server.environment.clone()));
        assert!(!outcome.stderr.contains("panicked"), "{}", outcome.stderr);
        outcome.fails(1, &["larger than", "Choose another disk"]);
        assert_eq!(folder.read(file), "old");
    }
    let mut full_disk = bound(&folder, "tenon run q --format csv >/dev/full");
    Outcome::of(full_disk.envs(server.environment.clone())).fails(1, &["full. Free some space"]);
    let settings = folder.read("tenon.json");
    Outcome::of(&mut bound(&folder, "ulimit -f 0; tenon keys add k")).fails(1, &["tenon.json"]);
    assert_eq!(folder.read("tenon.json"), settings);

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

#[test]
fn ctrl_c_during_a_blocked_write_is_no_failure_of_the_query() {
    let folder = Folder::with_query(numbers(u64::MAX / 2, "number"));
    let mut child = folder.command(&["run", "q", "--format", "csv"]).spawn().unwrap();
    let mut rows = BufReader::new(child.stdout.take().unwrap());
    assert!(!rows.fill_buf().unwrap().is_empty());
    // The pauses let the pipe fill, and the cancellation come before the write ends.
    std::thread::sleep(Duration::from_millis(300));
    press_ctrl_c(&child);
    std::thread::sleep(Duration::from_millis(300));
    std::io::copy(&mut rows, &mut std::io::sink()).unwrap();
    Outcome::when_done(child).fails(130, &[]);
}

#[test]
fn an_export_outlives_neither_a_killed_engine_nor_a_killed_command() {
    let folder = Folder::with_query(endless());
    let export = || {
        let child = folder.command(&["run", "q", "--out", "rows.csv"]).spawn().unwrap();
        wait_for_rows(&folder);
        child
    };
    folder.write("rows.csv", "old");

    let child = export();
    let address: Value = serde_json::from_str(&folder.read(".tenon/engine/address.json")).unwrap();
    Outcome::of(&mut bound(&folder, &format!("kill -9 {}", address["pid"]))).succeeds();
    Outcome::when_done(child).fails(1, &["engine stopped", "try again"]);
    assert_eq!((folder.read("rows.csv").as_str(), leftovers(&folder)), ("old", 0));

    // What is being written stays however old it is, and what a killed command left goes.
    let mut child = export();
    let age = || {
        for entry in fs::read_dir(&folder.0).unwrap().flatten() {
            fs::File::open(entry.path()).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
        }
    };
    Outcome::of(&mut bound(&folder, &format!("kill -STOP {}", child.id()))).succeeds();
    age();
    folder.tenon(&["keys", "add", "one"]).succeeds();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!((folder.read("rows.csv").as_str(), leftovers(&folder)), ("old", 1));
    age();
    folder.tenon(&["keys", "add", "two"]).succeeds();
    assert_eq!(leftovers(&folder), 0);
}

#[test]
fn a_connection_dropped_in_mid_result() {
    let (server, folder) = (Server::start(), Folder::with_query(numbers(20_000, "number")));
    let (_, real) = server.environment.iter().find(|(name, _)| name == "CLICKHOUSE_URL").unwrap();
    // It hangs up at the end of a row, where the rows so far could pass for all of them.
    let url = relay(real, |request, response| {
        if !request.starts_with("SELECT") || !request.contains("numbers(") {
            return response;
        }
        let text = String::from_utf8(response).unwrap();
        let (head, body) = text.split_once("\r\n\r\n").unwrap();
        let half = &body[..=body[..body.len() / 2].rfind('\n').unwrap()];
        format!("{head}\r\nContent-Length: {}\r\n\r\n{half}", body.len()).into()
    });
    let run = |more: &[&str]| {
        let mut command = server.command(&folder, &[&["run", "q"], more].concat());
        Outcome::of(command.env("CLICKHOUSE_URL", &url))
    };
    for file in ["rows.csv", "rows.jsonl"] {
        folder.write(file, "old");
        run(&["--out", file]).fails(1, &["the result is incomplete", "try again"]);
        assert_eq!((folder.read(file).as_str(), leftovers(&folder)), ("old", 0));
    }
    let piped = run(&["--format", "json"]);
    assert!(piped.code == Some(1) && serde_json::from_str::<Value>(&piped.stdout).is_err());
}

#[test]
fn a_read_only_folder_is_read_and_says_why_it_cannot_be_changed() {
    let (server, folder) = (Server::start(), Folder::with_query(numbers(1, "number")));
    let on_server = |line| Outcome::of(bound(&folder, line).envs(server.environment.clone()));
    on_server("chmod -R a-w .").succeeds();
    let ran = on_server("tenon check >&2 && tenon run q --format csv");
    let refused = ["tenon pull", "tenon keys add k", "tenon run q --out rows.csv"].map(on_server);
    let embedded = Outcome::of(&mut bound(&folder, "tenon run q"));
    on_server("chmod -R u+w .").succeeds();

    assert_eq!(ran.succeeds(), "number\n0\n");
    for outcome in refused.into_iter().chain([embedded]) {
        outcome.fails(1, &["permission is denied. Check the rights"]);
    }
}

#[test]
fn conflict_markers_are_named_in_every_kind_of_file_and_left_there() {
    let (server, folder) = (Server::start(), Folder::with_query(numbers(1, "number")));
    let tenon = |line: &str| {
        Outcome::of(&mut server.command(&folder, &line.split(' ').collect::<Vec<_>>()))
    };
    tenon("pull").succeeds();
    fs::create_dir(folder.0.path().join("tables")).unwrap();
    folder.write("tables/t.sql", "/*\n=======\n*/ CREATE TABLE t (n UInt8) ENGINE = Memory");
    tenon("schema plan").succeeds();
    folder.write(
        "relationships/main.relationships.json",
        "{\n\"version\": 1, \"relationships\": []}",
    );

    let mend = "Keep one side";
    for (file, command, advice) in [
        ("queries/q.query.json", "run q", mend),
        ("relationships/main.relationships.json", "check", mend),
        ("tenon.json", "keys add k", mend),
        ("tenon.json", "generate rust --offline", mend),
        ("schema/tables.json", "check --offline", "tenon pull"),
        ("tables/t.sql", "schema plan", mend),
        ("migrations/plan.json", "schema apply", "tenon schema plan"),
    ] {
        let whole = folder.read(file);
        let marked = whole.replacen('\n', "\n<<<<<<< HEAD\n=======\n>>>>>>> theirs\n", 1);
        folder.write(file, &marked);
        let Outcome { code, stdout, stderr } = tenon(command);
        let said = stdout + &stderr;
        let is_clear =
            [file, "git conflict marker", advice].iter().all(|words| said.contains(words));
        assert!(code == Some(1) && is_clear, "{command}: {said}");
        assert_eq!(folder.read(file), marked);
        folder.write(file, &whole);
    }
}

#[test]
fn a_file_with_names_like_html_and_sql_is_loaded_and_comes_back_the_same() {
    let table = "<b>t</b>'; DROP TABLE t; --";
    let csv = "\"<img src=\"\"x\"\">\",a`) OR 1 = 1 --,select\n<i>,1,2\n";
    let folder = Folder::with_query(json!({"from": {"table": table}}));
    folder.write("odd.csv", csv);
    folder.tenon(&["load", "odd.csv", "--table", table]).succeeds();
    assert_eq!(folder.tenon(&["run", "q", "--format", "csv"]).succeeds(), csv);
}

#[test]
fn a_closed_pipe_neither_skips_the_work_nor_hides_a_failure() {
    let (server, folder) = (Server::start(), Folder::with_query(numbers(1, "number")));
    let unread = |arguments: &[&str]| {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        Outcome::of(server.command(&folder, arguments).stdout(writer))
    };
    assert!(unread(&["save-as", "q", "--view", "kept"]).stderr.contains("Made the view"));
    let wrong = json!({"version": 1, "query": numbers(1, "numbr")});
    folder.write("queries/q.query.json", &wrong.to_string());
    unread(&["compile", "q", "--json"]).fails(1, &[]);
}
