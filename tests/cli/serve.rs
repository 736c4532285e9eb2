//! `serve`, `mcp`, `keys` and the files that `generate` writes for an API.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::process::Command;

use serde_json::{Value, json};

use crate::{Folder, Outcome, Running};

/// A project whose query `q` gives its caller's tenant, and whose query `staff only` needs a role.
fn project() -> Folder {
    let folder = Folder::with_query(json!({}));
    let query = |definition: Value| format!("{definition:#}");
    let select = json!([
        {"expr": "{tenant:String}", "as": "tenant"},
        {"expr": "{price:Decimal(30, 20)} * intDiv(1, {by:UInt8})", "as": "price"},
    ]);
    let params = json!([{"name": "price", "default": 1}, {"name": "by", "default": 1}]);
    let own = json!({
        "version": 1, "summary": "Who asks", "params": params,
        "query": {"select": select}, "tenant": {"mode": "manual"},
    });
    let staff = json!({"version": 1, "query": {"select": ["1"]}, "access": {"roles": ["staff"]}});
    folder.write("queries/q.query.json", &query(own));
    folder.write("queries/staff only.query.json", &query(staff));
    folder
}

fn add_key(folder: &Folder, arguments: &[&str]) -> String {
    let printed = folder.tenon(&[&["keys", "add"], arguments].concat()).succeeds();
    printed.strip_suffix('\n').unwrap().to_owned()
}

fn get(address: &str, path: &str, key: &str) -> (String, Value) {
    let mut stream = TcpStream::connect(address).unwrap();
    write!(stream, "GET {path} HTTP/1.0\r\nX-API-Key: {key}\r\nX-Request-Id: r-1\r\n\r\n").unwrap();
    let mut response = String::new();
    stream.read_to_string(&mut response).unwrap();
    let (head, body) = response.split_once("\r\n\r\n").unwrap();
    (head[9..12].to_owned(), serde_json::from_str(body).unwrap())
}

#[test]
fn keys_are_shown_once_and_listed_without_their_secrets() {
    let folder = project();
    let key = add_key(&folder, &["acme", "--role", "a", "--role", "b", "--tenant", "7"]);
    assert!(
        key.starts_with("tenon_") && key.len() == 49 && !folder.read("tenon.json").contains(&key)
    );
    folder.tenon(&["keys", "add", "acme"]).fails(1, &["already a key `acme`"]);
    folder.tenon(&["keys", "add", "other", "--tenant", ""]).fails(1, &["one line of text"]);
    assert_eq!(folder.tenon(&["keys", "list"]).succeeds(), "acme  roles: a, b  tenant: 7\n");
    folder.tenon(&["keys", "remove", "acne"]).fails(1, &["Did you mean `acme`?"]);
    folder.tenon(&["keys", "remove", "acme"]).succeeds();
    assert_eq!(folder.tenon(&["keys", "list", "--json"]).succeeds(), "[]\n");
}

#[test]
fn the_server_answers_logs_the_cause_and_stops_on_a_signal() {
    let folder = project();
    folder.tenon(&["serve", "--port", "0", "--host", "192.0.2.1"]).fails(1, &["no credentials"]);
    let jwt = json!({"algorithm": "HS256", "key_env": "SHOP_JWT"});
    folder.write("tenon.json", &json!({"version": 1, "serve": {"jwt": jwt}}).to_string());
    let key = add_key(&folder, &["acme", "--tenant", "7", "--role", "staff"]);
    folder.tenon(&["serve", "--port", "0"]).fails(1, &["set the environment variable SHOP_JWT"]);

    let mut command = folder.command(&["serve", "--port", "0"]);
    let (mut server, mut lines) = Running::start(command.env("SHOP_JWT", "s".repeat(32)));
    let address = lines.next().unwrap().unwrap().replace("http://", "");
    assert_eq!(get(&address, "/api/q", &key).1["data"], json!([{"tenant": "7", "price": "1"}]));
    let (status, failure) = get(&address, "/api/q?by=0", &key);
    assert!(status == "500" && !failure.to_string().contains("zero"), "{failure}");

    let written: Value =
        serde_json::from_str(&folder.tenon(&["generate", "openapi"]).succeeds()).unwrap();
    assert_eq!(written, get(&address, "/openapi.json", &key).1);
    folder.tenon(&["pull"]).succeeds();
    folder.tenon(&["generate", "client", "--react", "--out", "api.ts"]).succeeds();
    folder
        .tenon(&["generate", "client", "--react", "--out", "api.ts", "--check", "--offline"])
        .succeeds();
    assert!(folder.read("api.ts").contains("export function useStaffOnly<"));

    let signal = format!("kill -TERM {}", server.child().id());
    assert!(Command::new("sh").args(["-c", &signal]).status().unwrap().success());
    let Outcome { code, stderr, .. } = server.outcome();
    assert_eq!((code, stderr.contains(&key)), (Some(0), false));
    let mut log = stderr.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let line = log.find(|line| line["status"] == 500).unwrap();
    assert_eq!(
        json!([line["request_id"], line["caller"], line["tenant"]]),
        json!(["r-1", "acme", "7"])
    );
    assert!(line["cause"].as_str().unwrap().contains("Division by zero"), "{line}");
}

#[test]
fn mcp_offers_the_tools_of_its_key_over_stdio() {
    let folder = project();
    let key = add_key(&folder, &["agent", "--tenant", "7"]);
    Outcome::of(folder.command(&["mcp"]).env("TENON_API_KEY", "wrong")).fails(1, &["not known"]);
    let (mut server, lines) = Running::start(folder.command(&["mcp"]).env("TENON_API_KEY", &key));
    let mut messages = lines.map(|line| serde_json::from_str::<Value>(&line.unwrap()).unwrap());
    let mut stdin = server.child().stdin.take().unwrap();
    let mut ask = |method: &str, params: Value| {
        let mut message = json!({"jsonrpc": "2.0", "method": method, "params": params});
        if !method.starts_with("notifications/") {
            message["id"] = json!(1);
        }
        writeln!(stdin, "{message}").unwrap();
    };
    let call = |name, arguments: Value| json!({"name": name, "arguments": arguments});
    let mut next = || messages.next().unwrap();
    let refusal = |reply: Value| {
        assert_eq!(reply["result"]["isError"], true, "{reply}");
        reply["result"]["content"][0]["text"].as_str().unwrap().to_owned()
    };

    let client = json!({"name": "test", "version": "1"});
    ask(
        "initialize",
        json!({"protocolVersion": "2025-06-18", "capabilities": {}, "clientInfo": client}),
    );
    assert_eq!(next()["result"]["serverInfo"]["name"], "tenon");
    ask("notifications/initialized", json!({}));
    ask("tools/list", json!({}));
    let tools = next()["result"]["tools"].take();
    let [tool] = tools.as_array().unwrap().as_slice() else { panic!("{tools}") };
    assert_eq!(json!([tool["name"], tool["description"]]), json!(["q", "Who asks"]));
    let inputs = tool["inputSchema"]["properties"].as_object().unwrap();
    assert_eq!(Vec::from_iter(inputs.keys()), ["price", "by", "page_size", "after", "before"]);

    let price = "1.00000000000000000001";
    ask("tools/call", call("q", json!({"price": price})));
    assert_eq!(
        next()["result"]["structuredContent"]["data"],
        json!([{"tenant": "7", "price": price}])
    );
    for (name, arguments, words) in [
        ("q", json!({"price": 1.5}), "as a string"),
        ("q", json!({"tenant": "8"}), "comes from the credential"),
        ("staff_only", json!({}), "forbidden"),
    ] {
        ask("tools/call", call(name, arguments));
        assert!(refusal(next()).contains(words), "{words}");
    }

    folder.tenon(&["keys", "remove", "agent"]).succeeds();
    assert_eq!(next()["method"], "notifications/tools/list_changed");
    ask("tools/call", call("q", json!({})));
    assert!(refusal(next()).contains("unauthenticated"));
    drop(stdin);
    server.outcome().succeeds();
}
