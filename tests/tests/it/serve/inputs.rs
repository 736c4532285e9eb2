//! Inputs in bodies and query strings, and the schemas of what comes out.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::{Value as Json, json};
use tenon_serve::{Api, Request};
use tenon_tests::Account;

use super::site::{Reply, Site, choice};

fn echo() -> Json {
    json!({
        "params": [
            {"name": "wide", "type": "UInt128"},
            {"name": "price", "type": "Decimal(30, 20)", "default": 1},
            {"name": "top", "type": "UInt8", "default": 5, "max": 10},
            {"name": "ids", "type": "Array(Nullable(Int32))", "default": []},
            {"name": "words", "type": "Array(String)", "default": []},
            {"name": "note", "type": "Nullable(String)", "default": "none"},
            {"name": "pair", "type": "Tuple(Bool, Date)", "default": [true, "2025-01-01"]},
            {"name": "at", "type": "DateTime('UTC')", "default": "2025-01-01"},
        ],
        "query": {"select": [
            {"expr": "{wide:UInt128}", "as": "wide"},
            {"expr": "{price:Decimal(30, 20)}", "as": "price"},
            {"expr": "{top:UInt8}", "as": "top"},
            {"expr": "{ids:Array(Nullable(Int32))}", "as": "ids"},
            {"expr": "{words:Array(String)}", "as": "words"},
            {"expr": "{note:Nullable(String)}", "as": "note"},
            {"expr": "{pair:Tuple(Bool, Date)}", "as": "pair"},
            {"expr": "{at:DateTime('UTC')}", "as": "at"},
        ]},
    })
}

#[track_caller]
fn paths(reply: Reply) -> Vec<String> {
    assert_eq!(reply.refusal(), "400 invalid_input");
    let details = reply.json()["error"]["details"].take();
    details
        .as_array()
        .unwrap()
        .iter()
        .map(|each| each["path"].as_str().unwrap().to_owned())
        .collect()
}

#[tokio::test]
async fn values_arrive_exactly_and_every_problem_has_its_path() {
    let site = Site::start("", json!({}), json!({"echo": echo()})).await;
    let (wide, price) = ("340282366920938463463374607431768211455", "1.00000000000000000001");
    let body = format!(r#"{{"wide": {wide}, "price": {price}, "top": "7", "note": 12}}"#);
    let row = site.post("/api/echo", body).send().await.json()["data"][0].take();
    assert_eq!(
        json!([row["wide"], row["price"], row["top"], row["note"]]),
        json!([wide, price, 7, "12"])
    );

    for (query, column, value) in [
        ("ids=1&ids=%5CN&ids=3", "ids", json!([1, null, 3])),
        ("ids=1,2", "ids", json!([1, 2])),
        ("ids=%5B%5D", "ids", json!([])),
        ("words=a,b", "words", json!(["a,b"])),
        ("words=a+b&words=&words=%27%5C", "words", json!(["a b", "", "'\\"])),
        ("note=%5CN", "note", json!(null)),
        ("note=", "note", json!("")),
        ("note=null", "note", json!("null")),
        ("pair=%5Bfalse,%222024-02-29%22%5D", "pair", json!([false, "2024-02-29"])),
        ("at=2025-06-01T12:00:00.000%2B02:00", "at", json!("2025-06-01 10:00:00")),
    ] {
        let reply = site.get(&format!("/api/echo?wide=1&{query}")).send().await;
        assert_eq!(reply.json()["data"][0][column], value, "{query}: {}", reply.text);
    }

    let too_fine = "/api/echo?wide=1&at=2025-06-01T12:00:00.5Z";
    assert_eq!(paths(site.get(too_fine).send().await), ["at"]);
    let wrong =
        json!({"top": 11, "ids": [1, "x", 2.5, true], "pair": [1, "2025-02-30"], "prize": 1});
    let reply = site.post("/api/echo", wrong).send().await;
    assert!(reply.text.contains("Did you mean `price`?"));
    let expected = ["wide", "ids[1]", "ids[2]", "ids[3]", "pair[0]", "pair[1]", "prize", "top"];
    assert_eq!(paths(reply), expected);
    assert_eq!(paths(site.post("/api/echo", r#"{"wide": 1, "wide": 2}"#).send().await), ["wide"]);
    assert_eq!(paths(site.post("/api/echo?wide=1", r#"{"wide": 2}"#).send().await), ["wide"]);
    assert_eq!(paths(site.get("/api/echo?wide=1&wide=1&top=").send().await), ["wide", "top"]);
    assert_eq!(paths(site.get("/api/echo?wide=1&note=%FF").send().await), [""]);
    let deep = format!(r#"{{"ids": {}{}}}"#, "[".repeat(5000), "]".repeat(5000));
    for body in ["[]", "{", "{'wide': 1}", &deep] {
        assert_eq!(paths(site.post("/api/echo", body).send().await), [""]);
    }
    let many = json!({"wide": 1, "ids": vec!["x"; 101]});
    assert_eq!(paths(site.post("/api/echo", many).send().await).len(), 100);
    let form = site.post("/api/echo", "wide=1").header("content-type", "text/plain");
    assert_eq!(form.refusal().await, "415 unsupported_media_type");
}

#[tokio::test]
async fn answers_fit_their_schemas_on_every_account() {
    let by_kind = json!({
        "from": {"table": "visits"},
        "select": ["kind", "at", "note", "avg(id) AS mean", "sum(paid) AS sum"],
        "totals": true,
    });
    let mut of_nothing = by_kind.clone();
    of_nothing["where"] = json!("id = 0");
    let unmatched = json!({
        "from": {"table": "visits", "as": "a"},
        "joins": [{"table": "visits", "as": "b", "kind": "full", "on": "b.id = a.id + 2"}],
        "select": ["a.kind", "b.paid", "b.who"],
    });
    let queries = json!({
        "everything": {"query": {"from": {"table": "every_type"}}},
        "odd": {"query": {"from": {"table": "2 odd-names"}}},
        "totals": {"query": by_kind},
        "nothing": {"query": of_nothing},
        "unmatched": {"query": unmatched},
    });
    let setup = include_str!("../project/generated/every_type.sql").replace("; /*", "");
    let site = Site::start(&setup, json!({}), queries).await;
    let mut answers = Vec::new();
    for account in Account::ALL {
        let api = Api::open(&site.folder, &choice(&site.database, account).await).await.unwrap();
        let whole = api.queries().into_iter().map(|name| (name.clone(), Request::new(name)));
        for (name, request) in
            whole.chain([("totals".into(), Request::new("totals").input("page_size", 1))])
        {
            let answer =
                api.call(request).await.unwrap_or_else(|e| panic!("{account:?} {name}: {e:?}"));
            answers.push(json!([name, serde_json::from_slice::<Json>(&answer.body).unwrap()]));
        }
    }
    assert!(answers.iter().any(|answer| answer[1]["totals"].is_object()));
    let mut false_answer = answers[0].clone();
    false_answer[1]["data"][0]["wide"] = json!(1);
    answers.push(false_answer);

    let faults = misfits(&site.get("/openapi.json").send().await.json(), &answers);
    assert_eq!(faults, ["everything/data/0/wide must be string"]);
}

/// Where answers differ from their schemas, by the word of npm's ajv.
fn misfits(document: &Json, answers: &[Json]) -> Vec<String> {
    let script = "const [document, answers] = JSON.parse(require('fs').readFileSync(0));
        const ajv = new (require('ajv/dist/2020'))({ strict: false, validateFormats: false, allErrors: true });
        ajv.addSchema(document, 'api');
        console.log(JSON.stringify(answers.flatMap(([name, answer]) => {
            const { $ref } = document.paths['/api/' + name].get.responses[200].content['application/json'].schema;
            const fits = ajv.getSchema('api' + $ref);
            return fits(answer) ? [] : fits.errors.map((error) => `${name}${error.instancePath} ${error.message}`);
        })));";
    let mut node = Command::new("node")
        .args(["--input-type=commonjs", "--eval", script])
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/typescript"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    write!(node.stdin.take().unwrap(), "{}", json!([document, answers])).unwrap();
    serde_json::from_slice(&node.wait_with_output().unwrap().stdout).unwrap()
}
