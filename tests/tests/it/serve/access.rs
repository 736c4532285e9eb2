//! Keys, roles, scopes and tenants.

use serde_json::{Value as Json, json};
use tenon_project::Project;
use tenon_serve::{Api, Caller, ErrorKind, Request, Server, StartError};
use tenon_tests::Account;

use super::site::{Asking, ORDERS, Site, choice, ids, with};

async fn described(asking: Asking) -> Vec<String> {
    asking.send().await.json()["paths"].as_object().unwrap().keys().cloned().collect()
}

#[tokio::test]
async fn the_first_key_makes_queries_private_and_the_last_leaves_them_so() {
    let rule = |access: Json| with(ids(), "access", access);
    let queries = json!({
        "any": ids(),
        "open": rule(json!({"public": true})),
        "staff": rule(json!({"roles": ["admin", "analyst"], "scopes": ["read", "money"]})),
    });
    let site = Site::start(ORDERS, json!({}), queries).await;
    let statuses = async |key: &str| {
        let mut statuses = Vec::new();
        for path in ["/api/open", "/api/any", "/api/staff", "/metrics", "/health", "/docs"] {
            let asking = if key.is_empty() { site.get(path) } else { site.get(path).key(key) };
            statuses.push(asking.send().await.status);
        }
        statuses
    };
    assert_eq!(statuses("").await, [200, 200, 401, 200, 200, 200]);
    let elsewhere = Server::start(site.api.clone(), "192.0.2.1:0".parse().unwrap()).await;
    assert!(matches!(elsewhere, Err(StartError::Unguarded(_))));

    let half = site.key("half", json!({"roles": ["analyst"], "scopes": ["read"]})).await;
    let scopes = ["money", "read", "tenon:metrics"];
    let whole = site.key("whole", json!({"roles": ["analyst"], "scopes": scopes})).await;
    let roleless = site.key("roleless", json!({"scopes": scopes})).await;
    assert_eq!(statuses("").await, [200, 401, 401, 401, 200, 200]);
    assert_eq!(statuses("wrong").await, [401, 401, 401, 401, 200, 200]);
    assert_eq!(statuses(&half).await, [200, 200, 403, 403, 200, 200]);
    assert_eq!(statuses(&roleless).await, [200, 200, 403, 200, 200, 200]);
    assert_eq!(statuses(&whole).await, [200; 6]);
    assert_eq!(site.get("/api/staff").header("x-api-key", &whole).send().await.status, 200);
    assert_eq!(
        site.get("/api/any").header("x-api-key", &half).key(&whole).send().await.status,
        401
    );
    assert_eq!(site.get("/api/any?wrong=1").send().await.header("www-authenticate"), "Bearer");
    let refused = site.api.call(Request::new("staff").token(half.as_str())).await.unwrap_err();
    assert_eq!(refused.kind(), ErrorKind::Forbidden);

    let mut project = Project::open(&site.folder).unwrap();
    let stored = &project.config().serve.keys["whole"].sha256;
    assert_eq!(site.get("/api/any").key(stored).send().await.status, 401);
    assert_eq!(described(site.get("/openapi.json")).await, ["/api/open"]);
    assert_eq!(described(site.get("/openapi.json").key(&half)).await, ["/api/any", "/api/open"]);
    assert!(!site.get("/api/staf").key(&half).send().await.text.contains("staff"));
    let document = site.get("/openapi.json").key(&whole).send().await.json();
    assert_eq!(
        document["paths"]["/api/any"]["get"]["security"],
        json!([{"bearer": []}, {"apiKey": []}])
    );
    assert_eq!(document["paths"]["/api/open"]["post"]["security"][0], json!({}));

    for name in ["half", "whole", "roleless"] {
        project.remove_key(name).unwrap();
    }
    site.api.reload().await.unwrap();
    assert_eq!(statuses(&whole).await, [401, 401, 401, 401, 200, 200]);
    assert_eq!(statuses("").await, [200, 401, 401, 401, 200, 200]);
    super::site::write(&site.folder, "tenon.json", json!({"serve": {"public_docs": true}}));
    site.api.reload().await.unwrap();
    assert_eq!(described(site.get("/openapi.json")).await.len(), 3);
}

#[tokio::test]
async fn the_tenant_comes_from_the_credential_alone() {
    let cached = with(ids(), "cache", json!({"ttl_ms": 600_000}));
    let mut manual = with(ids(), "tenant", json!({"mode": "manual"}));
    manual["params"] = json!([{"name": "tenant"}]);
    manual["query"]["where"] = json!({"expr": "org", "op": "eq", "param": "tenant"});
    let queries = json!({
        "cached": cached,
        "optional": with(cached.clone(), "tenant", json!({"required": false})),
        "manual": manual,
        "unscopable": {"query": {"from": {"function": "numbers(1)", "as": "n"}}},
    });
    let site = Site::start(ORDERS, json!({"tenant": {"column": "org"}}), queries).await;
    assert_eq!(site.get("/api/cached").refusal().await, "403 missing_tenant");
    let one = site.key("one", json!({"tenant": "1"})).await;
    let two = site.key("two", json!({"tenant": "2"})).await;
    let staff = site.key("staff", json!({})).await;
    let odd = site.key("odd", json!({"tenant": "1 OR 1"})).await;

    assert_eq!(site.get("/api/optional").key(&staff).ids().await, [1, 2, 3, 4, 5]);
    for path in ["/api/cached", "/api/optional", "/api/manual"] {
        assert_eq!(site.get(path).key(&one).ids().await, [1, 2, 4], "{path}");
        assert_eq!(site.get(path).key(&two).ids().await, [3, 5], "{path}");
        let csv = site.get(path).key(&two).header("accept", "text/csv").send().await;
        assert_eq!(csv.text.lines().collect::<Vec<_>>(), ["id", "3", "5"]);
        assert_eq!(
            site.post(path, json!({"tenant": 2})).key(&one).refusal().await,
            "400 invalid_input"
        );
        assert_eq!(site.get(path).key(&odd).refusal().await, "403 forbidden");
    }
    assert_eq!(site.get("/api/manual").key(&staff).refusal().await, "403 missing_tenant");
    assert_eq!(site.get("/api/unscopable").key(&one).refusal().await, "403 forbidden");
    assert_eq!(site.get("/api/unscopable").key(&staff).refusal().await, "403 missing_tenant");

    let page = site.get("/api/cached?page_size=1").key(&one).send().await.json();
    let next = format!("/api/cached?after={}", page["page"]["end_cursor"].as_str().unwrap());
    assert_eq!(site.get(&next).key(&one).ids().await, [2, 4]);
    assert_eq!(site.get(&next).key(&two).refusal().await, "409 invalid_cursor");

    let document = site.get("/openapi.json").key(&one).send().await;
    assert!(!document.text.contains("\"tenant\"") && !document.text.contains("unscopable"));
    let as_two = Request::new("cached").caller(Caller::new("job").with_tenant("2"));
    assert_eq!(site.api.call(as_two).await.unwrap().row_count, 2);
}

#[tokio::test]
async fn the_database_refuses_the_server_any_write() {
    let mode =
        json!({"query": {"select": [{"expr": "toUInt64(getSetting('readonly'))", "as": "id"}]}});
    let site = Site::start("", json!({}), json!({"mode": mode})).await;
    assert_eq!(site.get("/api/mode").ids().await, [2]);

    let project = Project::open(&site.folder).unwrap();
    let writable = project.connect(&choice(&site.database, Account::Full).await).await.unwrap();
    let api = Api::with_database(project, writable).await.unwrap();
    let write = tenon_core::Statement::new("CREATE TABLE made (a UInt8) ENGINE = Memory");
    let refused = api.cache().fetch(&write, None, &Default::default()).await.unwrap_err();
    assert!(refused.cause().unwrap().contains("readonly"), "{refused:?}");
}
