//! `pull`, `check`, `repair`, and the files that travel between projects.

use std::io::Write;
use std::net::TcpStream;

use serde_json::{Value, json};

use crate::{Folder, Outcome, Server};

impl Server {
    /// No command writes to a database, so this speaks HTTP.
    fn execute(&self, sql: &str) {
        let [url, user, password] = [0, 1, 2].map(|index| &self.environment[index].1);
        let mut socket =
            TcpStream::connect(url.trim_start_matches("http://").trim_end_matches('/')).unwrap();
        let headers = format!("X-ClickHouse-User: {user}\r\nX-ClickHouse-Key: {password}");
        write!(
            socket,
            "POST / HTTP/1.0\r\n{headers}\r\nContent-Length: {}\r\n\r\n{sql}",
            sql.len()
        )
        .unwrap();
        let reply = std::io::read_to_string(socket).unwrap();
        assert!(reply.contains(" 200 OK"), "{reply}");
    }
}

#[test]
fn drift_fails_the_check_until_it_is_repaired() {
    let server = Server::start();
    server.execute("CREATE TABLE sales ORDER BY () AS SELECT number % 2 AS org, number AS total FROM numbers(5)");
    let folder = Folder::with_query(json!({"from": {"table": "sales"}, "select": ["sum(total)"]}));
    let settings = json!({"version": 1, "tenant": {"column": "org"}, "generate": {"zod": true, "overrides": {
        "sales.total": {"typescript": {"type": "Cents[]", "from": "@shop/money"}}}}});
    folder.write("tenon.json", &settings.to_string());
    let tenon = |arguments: &[&str]| Outcome::of(&mut server.command(&folder, arguments));
    let git = |arguments: &[&str]| Outcome::of(&mut folder.program("git", arguments)).succeeds();

    folder.tenon(&["check", "--offline"]).fails(1, &["tenon pull"]);
    git(&["init", "--quiet"]);
    for (key, value) in
        [("user.name", "A"), ("user.email", "a@example.com"), ("commit.gpgsign", "false")]
    {
        git(&["config", key, value]);
    }
    git(&["add", "tenon.json"]);
    tenon(&["pull", "--commit"]).succeeds();
    assert_eq!(git(&["ls-tree", "--name-only", "HEAD"]), "schema\n");
    assert!(tenon(&["pull", "--commit"]).stderr.contains("Nothing to commit"));
    tenon(&["generate", "ts", "--out", "db.ts"]).succeeds();
    folder.tenon(&["generate", "ts", "--out", "db.ts", "--check", "--offline"]).succeeds();
    let code = folder.read("db.ts");
    assert!(
        code.contains("import type { Cents } from \"@shop/money\"") && code.contains("qRowSchema")
    );
    tenon(&["generate", "rust", "--override", "sales.totl=u8"]).fails(1, &["`sales.total`?"]);

    server.execute("ALTER TABLE sales RENAME COLUMN total TO amount, RENAME COLUMN org TO owner");
    let check = tenon(&["check", "--json"]);
    let report: Value = serde_json::from_str(&check.stdout).unwrap();
    let repair = json!({"rename": "column", "table": "sales", "old": "total", "new": "amount"});
    assert_eq!((check.code, &report["problems"][1]["repair"]), (Some(1), &repair));
    assert!(tenon(&["check"]).stdout.contains("\nqueries/q.query.json:8:7: error in query `q`: "));
    folder.tenon(&["check", "--offline"]).succeeds();

    assert_eq!(tenon(&["repair"]).succeeds(), "queries/q.query.json\ntenon.json\n");
    assert_eq!(tenon(&["check"]).succeeds(), "");
    assert_eq!(
        tenon(&["run", "q", "--tenant", "1", "--format", "csv"]).succeeds(),
        "sum_total\n4\n"
    );
    tenon(&["generate", "ts", "--out", "db.ts", "--check"]).fails(1, &["out of date"]);
    assert!(tenon(&["pull", "--commit"]).succeeds().contains("likely renamed to `amount`"));
    assert!(git(&["log", "-1"]).contains("`sales.total` is gone"));
}

#[test]
fn a_bundle_runs_in_another_project() {
    let origin = Folder::with_query(json!({"select": ["7"]}));
    origin.write("queries/top.query.json", r#"{"version": 1, "query": {"from": {"saved": "q"}}}"#);
    let other = Folder::with_query(json!({"select": ["8"]}));
    other.write("top.json", &origin.tenon(&["export", "bundle", "top"]).succeeds());
    other.tenon(&["import", "bundle", "top.json"]).fails(1, &["query `q`", "--on-clash"]);
    other.tenon(&["import", "library", "top.json"]).fails(1, &["Unknown key `main`"]);
    let said = other.tenon(&["import", "bundle", "top.json", "--on-clash", "rename"]).succeeds();
    assert_eq!(said, "Added the query `top`.\nAdded the query `q` as `q_2`.\n");
    assert_eq!(other.tenon(&["run", "top", "--format", "csv"]).succeeds(), "value\n7\n");
}
