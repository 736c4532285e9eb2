//! The cache. Its queries give a random value, so the same value twice is one query.

use std::time::Duration;

use futures_util::FutureExt;
use futures_util::future::join_all;
use serde_json::{Value as Json, json};
use tenon_core::Statement;
use tenon_core::definition::CachePolicy;
use tenon_serve::{Cache, CacheStatus, Request};
use tenon_tests::eventually;
use tokio::time::sleep;

use super::site::{Asking, ORDERS, Site, random, slow, with};

const LONG: u64 = 600_000;

/// `name` keeps its SQL apart from that of the others.
fn cached(name: &str, policy: Json) -> Json {
    let mut definition = with(random(), "cache", policy);
    definition["query"]["where"] = json!(format!("'{name}' != ''"));
    definition
}

async fn seen(asking: Asking) -> (String, u64) {
    let reply = asking.send().await;
    (reply.header("x-cache").to_owned(), reply.ids()[0])
}

#[tokio::test]
async fn each_mode_asks_the_database_when_it_should() {
    let stale =
        |stale_ms| json!({"ttl_ms": 1, "mode": "stale_while_revalidate", "stale_ms": stale_ms});
    let mut live = with(random(), "cache", json!({"ttl_ms": LONG, "mode": "network_first"}));
    live["query"]["from"] = json!({"table": "orders"});
    let queries = json!({
        "kept": with(cached("kept", json!({"ttl_ms": LONG})), "access", json!({"public": true})),
        "brief": cached("brief", json!({"ttl_ms": 1})),
        "stale": cached("stale", stale(LONG)),
        "too_stale": cached("too stale", stale(1)),
        "live": live,
    });
    let mut site = Site::start(ORDERS, json!({}), queries).await;
    let mut firsts = Vec::new();
    for (name, status, is_same) in [
        ("kept", "hit", true),
        ("brief", "miss", false),
        ("stale", "stale", true),
        ("too_stale", "miss", false),
        ("live", "miss", false),
    ] {
        let first = seen(site.get(&format!("/api/{name}"))).await;
        sleep(Duration::from_millis(5)).await;
        let second = seen(site.post(&format!("/api/{name}"), "{}")).await;
        assert_eq!(
            (&*first.0, &*second.0, first.1 == second.1),
            ("miss", status, is_same),
            "{name}"
        );
        firsts.push(second.1);
    }
    eventually("a stale answer is renewed", async || {
        seen(site.get("/api/stale")).await.1 != firsts[2]
    })
    .await;
    site.database.execute("DROP TABLE orders").await;
    assert_eq!(seen(site.get("/api/live")).await, ("fallback".to_owned(), firsts[4]));
    assert!(
        site.get("/api/kept").send().await.header("cache-control").starts_with("public, max-age=5")
    );
    site.database.execute(ORDERS).await;
    let key = site.key("ann", json!({})).await;
    let private = site.get("/api/kept").key(&key).send().await;
    assert!(private.header("cache-control").starts_with("private, max-age=5"));
    assert_eq!(
        (private.ids()[0], private.header("vary")),
        (firsts[0], "Accept, Authorization, X-API-Key")
    );
}

#[tokio::test]
async fn a_tag_drops_its_answers_and_a_tenant_only_its_own() {
    let queries = json!({
        "sales": cached("sales", json!({"ttl_ms": LONG, "tags": ["sales"]})),
        "other": cached("other", json!({"ttl_ms": LONG})),
    });
    let site = Site::start("", json!({}), queries).await;
    let one = site.key("one", json!({"tenant": "1", "scopes": ["tenon:cache"]})).await;
    let two = site.key("two", json!({"tenant": "2"})).await;
    let admin = site.key("admin", json!({"scopes": ["tenon:cache"]})).await;
    let statuses = async || {
        let mut statuses = Vec::new();
        for (path, key) in [("/api/sales", &one), ("/api/sales", &two), ("/api/other", &one)] {
            statuses.push(seen(site.get(path).key(key)).await.0);
        }
        statuses
    };
    let invalidate =
        async |key, body: Json| site.post("/cache/invalidate", body).key(key).send().await.status;
    assert_eq!(statuses().await, ["miss"; 3]);
    assert_eq!(invalidate(&two, json!({})).await, 403);
    assert_eq!(invalidate(&admin, json!({"tags": ["sales", "sails"]})).await, 400);
    assert_eq!(statuses().await, ["hit"; 3]);
    assert_eq!(invalidate(&one, json!({"tags": ["sales"]})).await, 200);
    assert_eq!(statuses().await, ["miss", "hit", "hit"]);
    assert_eq!(invalidate(&admin, json!({"tags": ["sales"]})).await, 200);
    assert_eq!(statuses().await, ["miss", "miss", "hit"]);
    assert_eq!(invalidate(&admin, json!({})).await, 200);
    assert_eq!(statuses().await, ["miss"; 3]);
}

#[tokio::test]
async fn callers_share_a_running_query_until_it_is_invalidated() {
    let queries = json!({"slow": with(slow(3), "cache", json!({"ttl_ms": LONG, "tags": ["all"]}))});
    let site = Site::start("", json!({}), queries).await;
    let leaver = tokio::spawn(site.get("/api/slow").ids());
    site.until_started(1).await;
    let ask = || Box::pin(site.api.call(Request::new("slow")));
    let mut joiners = [ask(), ask(), ask()];
    // A call joins the query on its first turn.
    assert!(joiners.iter_mut().all(|joiner| joiner.now_or_never().is_none()));
    leaver.abort();
    site.api.cache().invalidate(Some("all"), None);

    let answers = join_all(joiners.into_iter().chain([ask()])).await;
    let values = Vec::from_iter(answers.into_iter().map(|answer| answer.unwrap().body));
    assert!(
        values[0] == values[1] && values[1] == values[2] && values[2] != values[3],
        "{values:?}"
    );
    assert_ne!(ask().await.unwrap().body, values[0]);
}

#[tokio::test]
async fn a_cache_of_ones_own_keeps_to_its_bytes_and_its_connection() {
    let database = tenon_tests::Database::new("").await;
    let (cache, mut policy) = (Cache::new(database.full(), 25_000), CachePolicy::default());
    policy.ttl_ms = LONG;
    let status = async |cache: &Cache, bytes: u32| {
        let sql = "SELECT repeat('x', {bytes:UInt32}) AS text".to_owned();
        let statement = Statement::new(sql).with_params(vec![("bytes".into(), bytes.to_string())]);
        cache.fetch(&statement, None, &policy).await.unwrap().cache == CacheStatus::Hit
    };
    let mut hits = Vec::new();
    for bytes in [10_000, 10_001, 10_000, 10_002, 10_000, 10_001, 30_000, 30_000] {
        hits.push(status(&cache, bytes).await);
        assert!(cache.size() <= 25_000);
    }
    assert_eq!(hits, [false, false, true, false, true, false, false, false]);
    assert!(!status(&Cache::new(database.full(), 25_000), 10_001).await);
}
