//! Queries that must be stopped, and the limits of time, concurrency and rate.

use std::time::Duration;

use serde_json::{Value as Json, json};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use super::site::{Asking, Site, random, slow, with};

/// Counts up to `rows`, a row at a time. It fails at the row `fail_at`.
fn count() -> Json {
    json!({
        "params": [{"name": "rows"}, {"name": "fail_at", "type": "Int64", "default": -1}],
        "query": {
            "from": {"function": "numbers(100000)", "as": "n"},
            "select": [{"expr": "number + throwIf(number = {fail_at:Int64}, 'secret words')", "as": "id"}],
            "limit": {"param": "rows"},
            "settings": {"max_block_size": 1000},
        },
        "cache": {"ttl_ms": 600_000},
    })
}

fn csv(asking: Asking) -> Asking {
    asking.header("accept", "text/csv")
}

async fn raw(site: &Site, request: &str) -> TcpStream {
    let mut stream = TcpStream::connect(site.server.address()).await.unwrap();
    stream.write_all(request.as_bytes()).await.unwrap();
    stream
}

async fn status_line(mut stream: TcpStream) -> String {
    let mut start = [0; 12];
    stream.read_exact(&mut start).await.unwrap();
    String::from_utf8_lossy(&start[9..]).into_owned()
}

#[tokio::test]
async fn a_failure_midway_is_no_shorter_result_and_shows_nothing() {
    let site = Site::start("", json!({}), json!({"count": count()})).await;
    let path = "/api/count?rows=90000&fail_at=80000";
    let failed = site.get(path).send().await;
    assert_eq!(failed.refusal(), "500 query_failed");
    assert!(["secret", "throwIf", "127.0.0.1"].iter().all(|word| !failed.text.contains(word)));
    assert_eq!(site.api.cache().size(), 0);
    let streamed = csv(site.get(path)).send().await;
    assert!(!streamed.is_whole, "{}", streamed.status);
    let old = raw(&site, &format!("GET {path} HTTP/1.0\r\nAccept: text/csv\r\n\r\n")).await;
    assert_eq!(status_line(old).await, "500");
}

#[tokio::test]
async fn a_query_stops_when_its_caller_leaves_or_the_server_does() {
    let mut trickle = slow(600);
    trickle["query"]["select"] =
        json!(["repeat('x', 900000 + number) AS text", "sleepEachRow(0.05) AS id"]);
    let cached = with(slow(600), "cache", json!({"ttl_ms": 1000}));
    let queries =
        json!({"slow": slow(600), "cached": cached, "trickle": trickle, "brief": slow(1)});
    let site = Site::start("", json!({"serve": {"limits": {"concurrency": 3}}}), queries).await;
    let ask = |path: &str| tokio::spawn(site.get(path).header("x-request-id", "twin").send());

    // Three with one request id neither collide nor end together.
    let (plain, shared) = (ask("/api/slow"), ask("/api/cached"));
    let request = "GET /api/trickle HTTP/1.1\r\nHost: localhost\r\nAccept: text/csv\r\nX-Request-Id: twin\r\n\r\n";
    let mut streamed = raw(&site, request).await;
    streamed.read_exact(&mut [0; 1000]).await.unwrap();
    site.until_running("twin", 3).await;
    let busy = site.get("/api/brief").send().await;
    assert_eq!((&*busy.refusal(), busy.header("retry-after")), ("503 overloaded", "1"));
    plain.abort();
    site.until_running("twin", 2).await;
    shared.abort();
    site.until_running("twin", 1).await;
    drop(streamed);
    site.until_running("twin", 0).await;
    site.until_started(0).await;
    assert!(site.api.metrics().contains("{query=\"slow\",status=\"499\"} 1"));

    let (brief, endless) = (ask("/api/brief"), ask("/api/slow"));
    site.until_started(2).await;
    let late = site.get("/health");
    // Stopping takes the server out of the site, which needs another in its place.
    let server =
        tenon_serve::Server::start(site.api.clone(), super::site::loopback()).await.unwrap();
    let mut site = site;
    std::mem::replace(&mut site.server, server).stop_within(Duration::from_secs(4)).await;
    assert_eq!(brief.await.unwrap().status, 200);
    assert_eq!(endless.await.unwrap().refusal(), "503 unavailable");
    assert!(!late.send().await.is_whole);
    site.until_running("twin", 0).await;
}

#[tokio::test]
async fn time_is_limited_also_for_a_caller_who_does_not_read() {
    let limits = json!({"timeout_ms": 300, "stream_timeout_ms": 1000});
    let mut wide = count();
    wide["query"]["from"]["function"] = json!("numbers()");
    wide["query"]["select"] = json!(["repeat('x', 1000) AS text", "{fail_at:Int64} AS id"]);
    let site = Site::start(
        "",
        json!({"serve": {"limits": limits}}),
        json!({"slow": slow(600), "wide": wide}),
    )
    .await;
    assert_eq!(
        site.get("/api/slow").header("x-request-id", "timed").refusal().await,
        "504 timeout"
    );
    let unfinished = "POST /api/slow HTTP/1.1\r\nHost: localhost\r\nContent-Length: 2\r\n\r\n{";
    assert_eq!(status_line(raw(&site, unfinished).await).await, "408");

    let request = "GET /api/wide?rows=9000000 HTTP/1.1\r\nHost: localhost\r\nAccept: text/csv\r\nX-Request-Id: timed\r\n\r\n";
    let mut idle = raw(&site, request).await;
    idle.read_exact(&mut [0; 12]).await.unwrap();
    site.until_started(0).await;
    site.until_running("timed", 0).await;
}

#[tokio::test]
async fn each_key_has_a_rate_of_its_own() {
    let settings = json!({"serve": {"limits": {"requests_per_minute": 2}}});
    let site = Site::start("", settings, json!({"any": random()})).await;
    let usual = site.key("usual", json!({})).await;
    let eager = site.key("eager", json!({"requests_per_minute": 3})).await;
    for (key, allowed) in [(&usual, 2), (&eager, 3)] {
        for _ in 0..allowed {
            assert_eq!(site.get("/api/any").key(key).send().await.status, 200);
        }
        site.api.reload().await.unwrap();
        let refused = site.get("/api/any").key(key).send().await;
        assert_eq!(refused.refusal(), "429 rate_limited");
        assert!((1..=60 / allowed).contains(&refused.header("retry-after").parse().unwrap()));
    }
}
