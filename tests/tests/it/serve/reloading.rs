//! Projects that are wrong from the start, and files that change under a server.

use std::fs;

use serde_json::json;
use tenon_project::Project;
use tenon_serve::Api;
use tenon_tests::{Account, Database, eventually};

use super::site::{ORDERS, Site, choice, folder_with, ids, with, write};

#[tokio::test]
async fn check_reports_what_the_server_refuses() {
    let database = Database::new(ORDERS).await;
    let choice = choice(&database, Account::Full).await;
    let route = |route| with(ids(), "route", json!(route));
    let both = json!({"public": true, "roles": ["admin"]});
    for (serve, queries, words) in [
        (
            json!({}),
            json!({"a": {"query": {"from": {"table": "order"}}}}),
            "Did you mean `orders`?",
        ),
        (json!({}), json!({"a": {"qeury": {}}}), "Did you mean `query`?"),
        (json!({}), json!({"a": route("/z/"), "z": ids()}), "`/api/z` is also the path of `z`"),
        (json!({}), json!({"a": route("orders/{id}")}), "is not a path"),
        (json!({"base_path": "/"}), json!({"health": ids()}), "keeps `/health` for itself"),
        (json!({}), json!({"a": with(ids(), "access", both)}), "cannot also ask for roles"),
        (json!({"jwt": {"algorithm": "HS256"}}), json!({}), "either `key_env` or `key_file`"),
    ] {
        let folder = folder_with(json!({"serve": serve}), queries);
        let refusal = Api::open(&folder, &choice).await.err().unwrap().to_string();
        let project = Project::open(&folder).unwrap();
        let problems = project.connect(&choice).await.unwrap().check(&project).await.unwrap();
        assert!(problems[0].is_error() && problems[0].message.contains(words), "{problems:?}");
        assert!(refusal.contains(&problems[0].to_string()), "{refusal}");
    }
    for (serve, words) in [
        (json!({"cors": {"origins": ["https://app.example.com/"]}}), "is not an origin"),
        (json!({"keys": {"ann": {"sha256": "hunter2"}}}), "tenon keys add"),
        (json!({"limits": {"rows": 0}}), "tenon.json:1:"),
        (json!({"base_path": "a b"}), "is not a path"),
    ] {
        let refusal =
            Api::open(folder_with(json!({"serve": serve}), json!({})), &choice).await.err();
        assert!(refusal.as_ref().unwrap().to_string().contains(words), "{refusal:?}");
    }
}

#[tokio::test]
async fn changes_are_taken_in_and_a_broken_one_holds_up_no_revocation() {
    let mut site = Site::start(ORDERS, json!({}), json!({"ids": ids()})).await;
    site.database.execute("CREATE TABLE later ENGINE = Memory AS SELECT toUInt64(9) AS id").await;
    write(&site.folder, "queries/new.query.json", json!({"query": {"from": {"table": "later"}}}));
    eventually("a new query is served", async || site.get("/api/new").send().await.status == 200)
        .await;
    let (kept, revoked) = (site.key("kept", json!({})).await, site.key("revoked", json!({})).await);
    let is_current = async || site.get("/health").send().await.json()["up_to_date"] == true;
    let status = async |path, key| site.get(path).key(key).send().await.status;

    write(&site.folder, "queries/ids.query.json", json!({"query": {"from": {"table": "gone"}}}));
    eventually("the server knows that it is behind", async || !is_current().await).await;
    let mut project = Project::open(&site.folder).unwrap();
    let early = project.add_key("early", Default::default()).unwrap();
    project.remove_key("revoked").unwrap();
    eventually("the key is refused", async || status("/api/ids", &revoked).await == 401).await;
    assert_eq!(site.get("/api/ids").key(&kept).ids().await.len(), 5);
    assert_eq!(site.get("/api/ids").key(&early).send().await.status, 401);

    let settings = site.folder.path().join("tenon.json");
    let whole = fs::read(&settings).unwrap();
    fs::write(&settings, "{").unwrap();
    site.api.reload().await.unwrap_err();
    assert_eq!(status("/api/ids", &kept).await, 200);
    assert_eq!(site.get("/api/ids").send().await.status, 401);

    fs::write(&settings, whole).unwrap();
    fs::remove_file(site.folder.path().join("queries/ids.query.json")).unwrap();
    eventually("a deleted query is gone", async || status("/api/ids", &kept).await == 404).await;
    eventually("the server has caught up", is_current).await;
    assert_eq!(site.get("/api/new").key(&early).ids().await, [9]);
}
