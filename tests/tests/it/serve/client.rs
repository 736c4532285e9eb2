//! The generated client compiles strictly, and it and its hooks run against the server.

use std::fs;
use std::path::Path;

use serde_json::json;
use tenon_project::{GenerateOptions, Project};
use tenon_tests::Account;
use tokio::process::Command;

use super::site::{ORDERS, Site, choice, ids, with};

#[tokio::test(flavor = "multi_thread")]
async fn the_client_and_its_hooks_call_the_server() {
    let orders = json!({
        "summary": "Ends a comment: */",
        "params": [{"name": "after", "optional": true}, {"name": "city", "optional": true}],
        "query": {
            "from": {"table": "orders"},
            "select": ["id", "total"],
            "where": {"all": [
                {"expr": "id", "op": "gt", "param": "after"},
                {"expr": "city", "op": "eq", "param": "city"},
            ]},
            "order_by": ["id"],
        },
    });
    let count = json!({"query": {
        "from": {"function": "numbers(200000)", "as": "n"},
        "select": [{"expr": "toUInt32(number + throwIf(number = {fail_at:UInt32}))", "as": "n"}],
    }});
    let queries =
        json!({"orders": orders, "count": count, "query": with(ids(), "route", json!("é/1"))});
    let site = Site::start(ORDERS, json!({}), queries).await;
    let key = site.key("page", json!({})).await;

    let project = Project::open(&site.folder).unwrap();
    let database = project.connect(&choice(&site.database, Account::Full).await).await.unwrap();
    let snapshot = database.snapshot(&project, |_| true).await.unwrap();
    let (folder, tools) =
        (project.root(), Path::new(env!("CARGO_MANIFEST_DIR")).join("typescript"));
    let mut options = GenerateOptions::default();
    for (file, react) in [("plain.ts", false), ("hooked.ts", true)] {
        options.react = react;
        let code = snapshot.generate_client(&project, &options).unwrap().code;
        assert_eq!(code.contains("\nimport "), react);
        fs::write(folder.join(file), code).unwrap();
    }
    for file in ["client-check.ts", "package.json", "tsconfig.json"] {
        fs::copy(tools.join(file), folder.join(file)).unwrap();
    }
    std::os::unix::fs::symlink(tools.join("node_modules"), folder.join("node_modules")).unwrap();

    let mut node = Command::new("node");
    node.args(["client-check.js", &format!("http://{}", site.server.address()), &key]);
    for mut command in [Command::new(tools.join("node_modules/.bin/tsc")), node] {
        let ran =
            command.current_dir(folder).output().await.expect("run `scripts/setup test` first");
        let [out, errors] = [&ran.stdout, &ran.stderr].map(|text| String::from_utf8_lossy(text));
        assert!(ran.status.success(), "{out}\n{errors}");
    }
}
