//! Routes, formats, pages and the server's own paths.

use std::sync::{Arc, Mutex};

use axum::{Extension, Router};
use serde_json::{Value as Json, json};
use tenon_serve::{CallInfo, Caller, Error, Format, Hooks, Outcome, Request, Server};

use super::site::{Asking, ORDERS, Site, ids, loopback, with};

fn cities() -> Json {
    json!({
        "params": [{"name": "city", "optional": true}],
        "query": {
            "from": {"table": "orders"},
            "select": ["id", "city", "total"],
            "where": {"expr": "city", "op": "eq", "param": "city"},
            "order_by": ["id"],
        },
    })
}

#[tokio::test]
async fn a_query_answers_at_its_route_in_each_format() {
    let routed = with(ids(), "route", json!("/sales/all"));
    let queries = json!({"cities": cities(), "routed": routed, "prix d'été #1": ids()});
    let site = Site::start(ORDERS, json!({"serve": {"base_path": "/v1/"}}), queries).await;

    let got = site.get("/v1/cities?city=Rome").send().await;
    assert_eq!(got.json()["data"], json!([{"id": "2", "city": "Rome", "total": "7.5"}]));
    assert_eq!(got.json()["meta"][2], json!({"name": "total", "type": "Decimal(10, 2)"}));
    assert_eq!(got.header("cache-control"), "private, no-store");
    assert_eq!(site.post("/v1/cities", json!({"city": "Oslo"})).ids().await, [1, 3]);
    assert_eq!(site.post("/v1/cities", "").ids().await.len(), 5);
    assert_eq!(site.get("/v1/sales/all").ids().await.len(), 5);
    assert_eq!(site.get("/v1/prix%20d'%C3%A9t%C3%A9%20%231").ids().await.len(), 5);
    assert_eq!(site.get("/v1/routed").refusal().await, "404 not_found");
    assert!(site.get("/v1/citys").send().await.text.contains("Did you mean `/v1/cities`?"));
    let deleted = site.get("/v1/cities").method("DELETE").send().await;
    assert_eq!((deleted.status, deleted.header("allow")), (405, "GET, POST"));

    let as_format = |accept| site.get("/v1/cities?city=a,b").header("accept", accept).send();
    let csv = as_format("application/json;q=0.5, text/csv").await;
    assert_eq!(csv.text.lines().collect::<Vec<_>>(), ["id,city,total", "4,\"a,b\",13"]);
    assert_eq!((csv.header("transfer-encoding"), csv.is_whole), ("chunked", true));
    let lines = as_format("*/*, application/x-ndjson").await;
    assert_eq!(lines.text, "{\"id\":\"4\",\"city\":\"a,b\",\"total\":\"13\"}\n");
    assert_eq!(as_format("text/html,*/*;q=0.8").await.ids(), [4]);
    assert_eq!(as_format("image/png").await.refusal(), "406 not_acceptable");

    let request = || Request::new("cities").input("city", "a,b");
    let rows: Vec<Json> = site.api.call(request()).await.unwrap().rows().unwrap();
    assert_eq!(rows, [lines.json()]);
    let (mut stream, mut bytes) =
        (site.api.stream(request(), Format::Csv).await.unwrap(), Vec::new());
    while let Some(piece) = stream.next().await.unwrap() {
        bytes.extend(piece);
    }
    assert_eq!(bytes, csv.text.as_bytes());
}

#[tokio::test]
async fn pages_go_both_ways_and_leave_a_parameter_its_name() {
    let mut later = with(ids(), "params", json!([{"name": "after"}]));
    later["query"]["where"] = json!({"expr": "id", "op": "gt", "param": "after"});
    let cached = with(cities(), "cache", json!({"ttl_ms": 600_000}));
    let site = Site::start(ORDERS, json!({}), json!({"cities": cached, "later": later})).await;
    let page = async |path: String| {
        let reply = site.get(&path).send().await;
        let cursor = |end: &str| reply.json()["page"][end].as_str().unwrap().to_owned();
        (reply.ids(), cursor("start_cursor"), cursor("end_cursor"))
    };

    let (first, _, end) = page("/api/cities?page_size=2".into()).await;
    let (second, start, _) = page(format!("/api/cities?page_size=2&after={end}")).await;
    let (back, ..) = page(format!("/api/cities?page_size=2&before={start}")).await;
    assert_eq!([first, second, back], [[1, 2], [3, 4], [1, 2]]);
    let rest = site.post("/api/cities", json!({"after": end})).send().await;
    assert_eq!((rest.ids(), &rest.json()["page"]["has_next"]), (vec![3, 4, 5], &json!(false)));

    for (query, refusal) in [
        (format!("city=Oslo&after={end}"), "409 invalid_cursor"),
        (format!("after={end}&before={start}"), "400 invalid_input"),
        ("after=2".into(), "400 invalid_input"),
        ("page_size=0".into(), "400 invalid_input"),
    ] {
        assert_eq!(site.get(&format!("/api/cities?{query}")).refusal().await, refusal, "{query}");
    }
    let as_csv = site.get("/api/cities?page_size=2").header("accept", "text/csv");
    assert_eq!(as_csv.refusal().await, "406 not_acceptable");

    let (first, _, end) = page("/api/later?after=1&page_size=2".into()).await;
    let (second, ..) = page(format!("/api/later?after=1&page_size=2&_after={end}")).await;
    assert_eq!([first, second], [[2, 3], [4, 5]]);
}

#[tokio::test]
async fn other_sites_and_names_are_let_in_only_as_configured() {
    let site = Site::start(ORDERS, json!({}), json!({"ids": ids()})).await;
    let from = |origin| site.get("/api/ids").header("origin", origin);
    let allowed =
        async |asking: Asking| asking.send().await.header("access-control-allow-origin").to_owned();
    assert_eq!(allowed(from("https://app.example.com")).await, "");

    let cors = json!({"serve": {"cors": {"origins": ["https://app.example.com"]}}});
    super::site::write(&site.folder, "tenon.json", cors);
    site.api.reload().await.unwrap();
    let preflight = from("https://app.example.com").method("OPTIONS");
    let preflight = preflight.header("access-control-request-method", "POST").send().await;
    assert!(preflight.header("access-control-allow-headers").contains("authorization"));
    assert_eq!(allowed(from("https://app.example.com")).await, "https://app.example.com");
    assert_eq!(allowed(from("https://other.example.com")).await, "");

    for (host, status) in [("LOCALHOST:1", 200), ("[::1]:1", 200), ("localhost.example.com", 403)] {
        assert_eq!(site.get("/api/ids").header("host", host).send().await.status, status, "{host}");
    }
    assert_eq!(site.get("/openapi.json").header("host", "example.com").send().await.status, 403);
    let key = site.key("any", json!({})).await;
    assert_eq!(
        site.get("/api/ids").header("host", "example.com").key(&key).send().await.status,
        200
    );
}

#[derive(Clone, Default)]
struct Diary(Arc<Mutex<Vec<String>>>);

impl Hooks for Diary {
    fn on_start(&self, call: &CallInfo) {
        self.0.lock().unwrap().push(format!("start {:?} {}", call.via, call.request_id));
    }

    fn on_auth_failure(&self, _: &CallInfo, error: &Error) {
        self.0.lock().unwrap().push(format!("refused {:?}", error.kind()));
    }

    fn on_error(&self, _: &CallInfo, error: &Error) {
        self.0.lock().unwrap().push(format!("error {:?}", error.kind()));
    }

    fn on_end(&self, call: &CallInfo, outcome: &Outcome) {
        let name = call.caller.as_ref().map_or("nobody", |caller| &caller.name);
        self.0.lock().unwrap().push(format!("end {} {name} {} rows", outcome.status, outcome.rows));
    }
}

#[tokio::test]
async fn the_router_works_inside_another_with_layers_and_hooks() {
    let queries = json!({"staff": with(ids(), "access", json!({"roles": ["staff"]}))});
    let (site, diary) = (Site::start(ORDERS, json!({}), queries).await, Diary::default());
    let api = site.api.clone().with_hooks(diary.clone());
    let signed_in = api.router().layer(Extension(Caller::new("ann").with_role("staff")));
    let app = Router::new().nest("/inside", signed_in).merge(api.router());
    let server = Server::start_with(api.clone(), app, loopback()).await.unwrap();
    let get = |path, id| Asking::get(server.address(), path).header("x-request-id", id);

    let answer = get("/inside/api/staff", "a").send().await;
    assert_eq!((answer.ids().len(), answer.header("x-request-id")), (5, "a"));
    assert_eq!(get("/api/staff", "b").refusal().await, "401 unauthenticated");
    let caller = Caller::new("bo").with_role("staff");
    api.call(Request::new("staff").caller(caller).input("odd", 1).id("c")).await.unwrap_err();
    #[rustfmt::skip]
    assert_eq!(*diary.0.lock().unwrap(), [
        "start Http a", "end 200 ann 5 rows",
        "start Http b", "refused Unauthenticated", "end 401 nobody 0 rows",
        "start Library c", "error InvalidInput", "end 400 bo 0 rows",
    ]);

    let metrics = get("/metrics", "d").send().await.text;
    assert!(
        metrics.contains("tenon_requests_total{query=\"staff\",status=\"401\"} 1"),
        "{metrics}"
    );
    assert!(metrics.contains("tenon_request_duration_seconds_count{query=\"staff\"} 3"));
    let document = get("/inside/openapi.json", "e").send().await.json();
    assert_eq!(document["servers"], json!([{"url": "/inside"}]));
    let page = get("/inside/docs", "f").send().await;
    assert!(page.header("content-security-policy").starts_with("default-src 'none'"));
    for file in page.text.split('"').filter(|part| part.starts_with("docs/")) {
        assert_eq!(site.get(&format!("/{file}")).send().await.status, 200, "{file}");
    }
    assert_eq!(get("/health", "no spaces").send().await.header("x-request-id").len(), 36);
}
