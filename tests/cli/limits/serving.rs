//! `tenon serve`.

use std::io::{Read, Write};
use std::net::TcpStream;

use super::*;
use crate::Running;

const OK: &[&str] = &["200 OK"];

struct Site {
    address: String,
    _folder: Folder,
    _engine: Server,
}

impl Site {
    fn start(limits: Value) -> (Self, Running) {
        let numbers = |select: &str| {
            let mut query = one_value(select);
            query["from"] = json!({"function": "numbers(1000000)", "as": "t"});
            query["where"] = json!("number < {rows:UInt32}");
            query
        };
        let mut sorted = one_value("number");
        sorted["from"] = json!({"function": "numbers(2)", "as": "t"});
        sorted["order_by"] = json!(["repeat(toString(number), {bytes:UInt32})"]);
        let text = one_value("repeat('x', {bytes:UInt32})");
        let folder = project([
            ("one", one_value("1")),
            ("rows", numbers("toUInt8(1)")),
            ("text", text.clone()),
            ("list", one_value("length({texts:Array(String)})")),
            ("sorted", sorted),
        ]);
        let cached = json!({"version": 1, "query": text, "cache": {"ttl_ms": 600_000}});
        folder.write("queries/cached.query.json", &cached.to_string());
        folder.write("tenon.json", &json!({"version": 1, "serve": {"limits": limits}}).to_string());
        let engine = Server::start();
        let mut command = engine.capped(&folder, &["serve", "--port", "0", "--log", "off"]);
        let (running, mut lines) = Running::start(&mut command);
        let address = lines.next().unwrap().unwrap().replace("http://", "");
        (Self { address, _folder: folder, _engine: engine }, running)
    }

    /// `rest` is the last headers and the body. The server may hang up before it has read them.
    fn send(&self, start: &str, rest: &str) -> String {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        let request = format!("{start} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n{rest}");
        let mut response = Vec::new();
        stream.write_all(request.as_bytes()).ok();
        stream.read_to_end(&mut response).ok();
        String::from_utf8_lossy(&response).into_owned()
    }

    fn get(&self, path: &str) -> String {
        self.send(&format!("GET {path}"), "\r\n")
    }

    fn post(&self, path: &str, body: &str) -> String {
        self.send(&format!("POST {path}"), &format!("Content-Length: {}\r\n\r\n{body}", body.len()))
    }
}

#[test]
fn the_servers_usual_limits() {
    let edges: &[Edge<Site>] = &[
        Edge {
            limit: "a body",
            most: MIB,
            attempt: |site, bytes| site.post("/api/one", &padded("{}", bytes)),
            at: OK,
            past: &["413", "body_too_large", "at most 1048576 bytes"],
        },
        Edge {
            limit: "a body of unstated length",
            most: MIB,
            attempt: |site, bytes| {
                let body = format!("{bytes:x}\r\n{}\r\n0\r\n\r\n", padded("{}", bytes));
                site.send("POST /api/one", &format!("Transfer-Encoding: chunked\r\n\r\n{body}"))
            },
            at: OK,
            past: &["413", "body_too_large"],
        },
        Edge {
            limit: "rows",
            most: 100_000,
            attempt: |site, rows| site.get(&format!("/api/rows?rows={rows}")),
            at: &["200 OK", r#""rows": 100000"#],
            past: &["422", "more than 100000 rows", "pages"],
        },
        Edge {
            limit: "page_size",
            most: 100_000,
            attempt: |site, rows| site.get(&format!("/api/one?page_size={rows}")),
            at: OK,
            past: &["400", "1 to 100000 rows"],
        },
        Edge {
            limit: "a text key in a cursor",
            most: 64 * KIB,
            attempt: |site, bytes| {
                let first = site.get(&format!("/api/sorted?bytes={bytes}&page_size=1"));
                let first: Value =
                    serde_json::from_str(first.split_once("\r\n\r\n").unwrap().1).unwrap();
                let next = json!({"bytes": bytes, "after": first["page"]["end_cursor"]});
                site.post("/api/sorted", &next.to_string())
            },
            at: &["200 OK", r#"{"n":"1"}"#],
            past: &["409", "limit of 64 KiB", "something shorter"],
        },
        Edge {
            limit: "a URL",
            most: 65_534,
            attempt: |site, bytes| site.get(&format!("/api/one?{}", "&".repeat(bytes - 9))),
            at: OK,
            past: &["414"],
        },
        Edge {
            limit: "kibibytes of headers",
            most: 127,
            attempt: |site, size| {
                site.send("GET /api/one", &format!("Cookie: {}\r\n\r\n", "x".repeat(size * KIB)))
            },
            at: OK,
            past: &["431"],
        },
        Edge {
            limit: "headers",
            most: 100,
            attempt: |site, count| {
                site.send("GET /api/one", &("A: b\r\n".repeat(count - 2) + "\r\n"))
            },
            at: OK,
            past: &["431"],
        },
        Edge {
            limit: "a request's id",
            most: 128,
            attempt: |site, bytes| {
                let header = format!("x-request-id: {}\r\n", "x".repeat(bytes));
                let response = site.send("GET /api/one", &format!("{header}\r\n"));
                format!("{response} kept: {}", response.contains(&header))
            },
            at: &["200 OK", "kept: true"],
            past: &["200 OK", "kept: false"],
        },
        Edge {
            limit: "problems that are listed",
            most: 100,
            attempt: |site, count| {
                site.post("/api/list", &json!({"texts": vec![Value::Null; count]}).to_string())
            },
            at: &["400", "have 100 problems.", "texts[99]"],
            past: &["400", "101 problems; the first 100 are listed"],
        },
    ];
    let (site, _running) = Site::start(json!({}));
    try_edges(&site, edges);
    let deep = format!(r#"{{"texts": {}}}"#, nested("[", "", "]", 100_000));
    expect_words(&site.post("/api/list", &deep), &["400", "more than 100 deep"]);
    let cursor = json!({"bytes": 1, "after": "c".repeat(200 * KIB)}).to_string();
    expect_words(&site.post("/api/sorted", &cursor), &["409", "not a cursor"]);
}

#[test]
fn limits_that_a_project_sets() {
    let edges: &[Edge<Site>] = &[
        Edge {
            limit: "thousands of bytes in an answer",
            most: 399,
            attempt: |site, size| site.get(&format!("/api/text?bytes={size}000")),
            at: OK,
            past: &["422", "more than 400000 bytes"],
        },
        Edge {
            limit: "thousands of bytes in a page",
            most: 399,
            attempt: |site, size| site.get(&format!("/api/text?bytes={size}000&page_size=1")),
            at: OK,
            past: &["422", "more than 400000 bytes"],
        },
        Edge {
            limit: "a stream",
            most: 20,
            attempt: |site, rows| {
                let start = format!("GET /api/rows?rows={rows}");
                let response = site.send(&start, "Accept: text/csv\r\n\r\n");
                format!("{response} whole: {}", response.ends_with("\r\n0\r\n\r\n"))
            },
            at: &["200 OK", "whole: true"],
            past: &["whole: false"],
        },
        Edge {
            limit: "answers in the cache",
            most: 3,
            attempt: |site, count| {
                let ask = |index| site.get(&format!("/api/cached?bytes=3000{count}{index}"));
                (0..count).for_each(|index| expect_words(&ask(index), &["x-cache: miss"]));
                ask(0)
            },
            at: &["x-cache: hit"],
            past: &["200 OK", "x-cache: miss"],
        },
        Edge {
            limit: "kibibytes in a list",
            most: 8 * KIB,
            attempt: |site, count| {
                let item = format!("\"{}\"", "x".repeat(KIB - "'',".len()));
                site.post(
                    "/api/list",
                    &format!(r#"{{"texts": [{}]}}"#, vec![item; count].join(",")),
                )
            },
            at: &["200 OK", r#"{"n":"8192"}"#],
            past: &["400", "8 MiB, which is 8192 of these 8193 values"],
        },
    ];
    let limits = json!({
        "answer_bytes": 400_000, "stream_rows": 20, "cache_bytes": 1_000_000, "body_bytes": 9 * MIB,
    });
    let (site, _running) = Site::start(limits);
    try_edges(&site, edges);
}

#[test]
fn the_rate() {
    let (site, _running) = Site::start(json!({"requests_per_minute": 1}));
    expect_words(&site.get("/openapi.json"), OK);
    expect_words(&site.get("/api/one"), &["429", "retry-after", "limit is 1 request"]);
}
