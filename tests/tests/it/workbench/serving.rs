//! A query's rules as an API, the local server, and previewing as a tenant.

use std::fs;

use tenon_workbench::api::{ApiCall, Drill, Drilled, FailureCode};

use super::*;

const ODD: &str = "it's \"$(exit 1)\" `x` \\ !! é\n@";

const TABLES: &str = "
    CREATE TABLE notes (id UInt32, org UInt8, text String) ENGINE = Memory
    AS SELECT number, number % 3, 'plain' FROM numbers(60000);
    CREATE TABLE loose (id UInt8) ENGINE = Memory";

impl App {
    fn set_rules(&mut self, rules: Json) -> &mut Self {
        let mut endpoint = json!(self.session.view(self.document.clone()).unwrap().endpoint);
        endpoint.as_object_mut().unwrap().extend(rules.as_object().unwrap().clone());
        self.edit(json!({"type": "set_endpoint", "endpoint": endpoint}))
    }

    fn compare_with(&mut self, expr: &str, op: &str, name: &str) -> &mut Self {
        let filter = json!({"type": "compare", "expr": expr, "op": op, "operand": {"type": "param", "name": name}});
        self.edit(json!({"type": "add_filter", "place": {"type": "shelf"}, "filter": filter}))
    }

    /// Saves the tab as `q`, and gives its call.
    async fn call(&self, values: Json, key: Option<&str>) -> Result<ApiCall, Failure> {
        self.session.save_query("q".to_owned(), self.document.text.clone(), None, true).unwrap();
        let values = serde_json::from_value(values).unwrap();
        self.session.api_call("q".to_owned(), values, key.map(str::to_owned)).await
    }

    fn with_tenants(&self) {
        let path = self.home.path().join("project/tenon.json");
        let mut config: Json = serde_json::from_str(&fs::read_to_string(&path).unwrap()).unwrap();
        config["tenant"] = json!({"column": "org"});
        fs::write(path, config.to_string()).unwrap();
        self.session.reload_project().unwrap();
    }
}

/// What a shell prints for the line, as JSON.
async fn answer(call: &ApiCall, key: &str) -> Json {
    let script = tempfile::NamedTempFile::new().unwrap();
    fs::write(&script, &call.curl).unwrap();
    let mut shell = tokio::process::Command::new("sh");
    let output = shell.arg(script.path()).env("TENON_API_KEY", key).output().await.unwrap();
    serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"))
}

#[tokio::test]
async fn the_curl_line_carries_any_text_and_any_list() {
    let database = Database::new(TABLES).await;
    let odd = format!("INSERT INTO notes VALUES (3, 1, {})", tenon_core::quote::string(ODD));
    database.full().execute(&odd).await.unwrap();
    let mut app = App::on(&database).await;
    app.session.start_server().await.unwrap();
    app.add("notes").output("count()");
    let rows = |answer: Json| {
        answer["data"][0].as_object().and_then(|row| row.values().next().cloned()).unwrap_or(answer)
    };
    assert_eq!(rows(answer(&app.call(json!([]), None).await.unwrap(), "").await), "60001");

    app.compare_with("n.text", "eq", "text").compare_with("n.id", "in", "ids");
    app.set_rules(json!({"route": "notes/é", "cache": {"fresh_seconds": "0.5", "mode": "cache_first", "stale_seconds": "", "tags": []}}));
    assert!(app.document.text.contains(r#""cache": {"ttl_ms": 500}"#), "{}", app.document.text);
    assert!(app.call(json!([]), None).await.unwrap_err().message.contains("needs a value"));
    let ids: Vec<_> = (0..50_000).map(|id| id.to_string()).collect();
    for (text, ids, count) in [(ODD, &ids[..9], "1"), ("plain", &ids[..], "50000")] {
        let values = json!([{"name": "text", "values": [text]}, {"name": "ids", "values": ids}]);
        assert_eq!(rows(answer(&app.call(values, None).await.unwrap(), "").await), count);
    }

    app.set_rules(json!({"roles": ["analyst"], "scopes": ["read", " read ", "notes"]}));
    let values = json!([{"name": "text", "values": ["plain"]}, {"name": "ids", "values": ["1"]}]);
    app.call(values.clone(), None).await.unwrap();
    let key = app.session.make_key("q".to_owned(), String::new()).unwrap();
    let call = app.call(values.clone(), None).await.unwrap();
    assert!(call.needs_key && answer(&call, "wrong").await["error"].is_object());
    assert_eq!(rows(answer(&call, &key).await), "1");
    assert_eq!(rows(answer(&app.call(values.clone(), Some(&key)).await.unwrap(), "").await), "1");

    assert_eq!(app.session.stop_server().await.unwrap().server_url, None);
    assert_eq!(app.call(values, None).await.unwrap_err().code, FailureCode::NotFound);
}

#[tokio::test]
async fn a_preview_limits_the_sql_the_rows_and_the_suggestions() {
    let database = Database::new(TABLES).await;
    let mut app = App::on(&database).await;
    app.add("notes").output("count()").output("max(n.id)");
    app.document.tenant = Some("1".to_owned());
    assert!(app.run(json!({})).await.unwrap_err().message.contains("has no `tenant`"));
    app.with_tenants();
    let view = app.view().await;
    assert!(
        view.sql.text.contains("{tenant:") && !view.text.contains("tenant"),
        "{}",
        view.sql.text
    );
    assert_eq!((view.parameters[0].is_input, view.parameters[0].display.as_str()), (false, "1"));
    assert_eq!(app.rows().await, json!([["20000", "59998"]]));
    let seen = app.session.common_values(app.document.clone(), "n.org".into(), String::new()).await;
    assert_eq!(seen.unwrap().into_iter().map(|seen| seen.value).collect::<Vec<_>>(), ["1"]);

    // By its own rule, which is not the project's, and whatever its box holds.
    app.compare_with("n.org", "lte", "tenant").set_rules(json!({"tenant_manual": true}));
    assert_eq!(app.rows_with(json!({"tenant": ["2"]})).await, json!([["40000", "59998"]]));
    app.document.tenant = None;
    assert_eq!(app.rows_with(json!({"tenant": ["2"]})).await, json!([["60000", "59999"]]));

    app.document.text.clear();
    assert!(app.add("loose").output("l.id").view().await.runnable);
    app.document.tenant = Some("1".to_owned());
    let view = app.view().await;
    assert!(!view.runnable && view.problems[0].code == "unscoped_tenant", "{:?}", view.problems);
    assert_eq!(app.run(json!({})).await.unwrap_err().code, FailureCode::InvalidQuery);
}

#[tokio::test]
async fn a_preview_limits_what_is_asked_about_a_result_and_what_is_exported() {
    let mut app = App::on(&Database::new(TABLES).await).await;
    app.with_tenants();
    app.add("notes").output("n.id").output("n.org").sort("id");
    app.document.tenant = Some("1".to_owned());
    app.run(json!({})).await.unwrap();
    let (session, document) = (&app.session, || app.document.clone());

    assert_eq!(session.count_rows(2, 1, true).await.unwrap(), "20,000 rows");
    let top = session.profile(3, 1, 1).await.unwrap().top;
    assert_eq!(json!([top.len(), top[0].label, top[0].count]), json!([1, "1", "20,000"]));
    let page = session.turn_page(4, 1, serde_json::from_value(json!("last")).unwrap()).await;
    let last = session.result_rows(4, page.unwrap().row_count - 1, 1).unwrap();
    assert_eq!(json!(last), json!([["59998", "1"]]));
    let ends = session.extremes(5, 4).await.unwrap();
    assert_eq!(json!([ends.min, ends.max]), json!([["1", "1"], ["59998", "1"]]));

    let wanted =
        json!({"format": "csv", "path": "own.csv", "overwrite": false, "spreadsheet_safe": false});
    let wanted = serde_json::from_value(wanted).unwrap();
    session.export_rows(6, document(), Vec::new(), wanted, |_| {}).await.unwrap();
    let own: String = (1..60_000).step_by(3).map(|id| format!("{id},1\n")).collect();
    assert!(fs::read_to_string(app.folder().join("own.csv")).unwrap() == format!("id,org\n{own}"));

    let spot = serde_json::from_value(json!({"row": {"type": "heading"}, "column": 1})).unwrap();
    let drilled = session.drill(1, document(), spot, Drill::CountValues).await.unwrap();
    let Drilled::Tab { document, title, .. } = drilled else { panic!("{drilled:?}") };
    app.document = document;
    assert_eq!(json!([title, app.rows().await]), json!(["Count by org", [["1", "20000"]]]));
}
