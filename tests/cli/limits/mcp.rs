//! `tenon mcp`.

use std::io::Write;

use super::*;
use crate::Running;

fn message(id: u8, method: &str, params: Value) -> String {
    json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}).to_string()
}

/// The reply to a line, and how the command ended.
fn ask(server: &Server, folder: &Folder, line: &str) -> (String, Outcome) {
    let client = json!({"name": "test", "version": "1"});
    let hello = json!({"protocolVersion": "2025-06-18", "capabilities": {}, "clientInfo": client});
    let (mut running, mut lines) = Running::start(&mut server.capped(folder, &["mcp"]));
    let stdin = running.child().stdin.as_mut().unwrap();
    writeln!(stdin, "{}\n{line}", message(1, "initialize", hello)).unwrap();
    (lines.nth(1).unwrap().unwrap(), running.outcome())
}

/// What it says to a call on a line of `bytes`.
fn call(server: &Server, bytes: usize) -> String {
    let line = padded(&message(2, "tools/call", json!({"name": "one"})), bytes - 1);
    let (reply, outcome) = ask(server, &project([("one", one_value("1"))]), &line);
    transcript(Outcome { stdout: reply + "\n", ..outcome })
}

/// The tools for two queries whose names differ only at the end. `<3>` stands for `nnn`.
fn tools(server: &Server, length: usize) -> String {
    let folder = project(["a", "b"].map(|end| ("n".repeat(length - 1) + end, one_value("1"))));
    let (reply, _) = ask(server, &folder, &message(2, "tools/list", json!({})));
    let reply: Value = serde_json::from_str(&reply).unwrap();
    let names = reply["result"]["tools"].as_array().unwrap().iter().map(|tool| {
        let name = tool["name"].as_str().unwrap();
        let end = name.trim_start_matches('n');
        format!("<{}>{end}", name.len() - end.len())
    });
    format!("{:?}", Vec::from_iter(names))
}

#[test]
fn messages_and_names() {
    let edges: &[Edge<Server>] = &[
        Edge {
            limit: "a message",
            most: MIB + 4 * KIB,
            attempt: call,
            at: &["exit 0", r#""data":[{"n":1}]"#],
            past: &["exit 0", "Invalid request", "maximum line length"],
        },
        Edge {
            limit: "the name of a tool",
            most: 64,
            attempt: tools,
            at: &[r#"["<63>a", "<63>b"]"#],
            past: &[r#"["<64>", "<58>_2"]"#],
        },
    ];
    try_edges(&Server::start(), edges);
}
