//! A query limited to a tenant gives what it gives on a database with only that tenant's rows.

use serde_json::{Value as Json, json};
use tenon_core::Code;
use tenon_tests::{Account, Database, definition};

async fn firm(kept: &str) -> Database {
    let mut db = Database::new(&format!(
        "CREATE TABLE jobs ENGINE = MergeTree ORDER BY id AS SELECT * FROM values('org String, id UInt8, crew UInt8, urgent Bool', ('north', 1, 10, false), ('north', 2, 20, true), ('south', 3, 20, true)) WHERE org IN {kept};
        CREATE TABLE crews ENGINE = ReplacingMergeTree ORDER BY id AS SELECT * FROM values('owner String, id UInt8, size UInt8', ('north', 10, 2), ('south', 20, 5)) WHERE owner IN {kept};
        CREATE TABLE members ENGINE = Memory AS SELECT * FROM values('org String, crew UInt8', ('north', 10), ('south', 20)) WHERE org IN {kept};
        CREATE TABLE sizes ENGINE = Memory AS SELECT arrayJoin([2, 5]) AS size;
        CREATE TABLE secrets (id UInt8) ENGINE = Memory;
        CREATE DICTIONARY lookup (id UInt64, name String) PRIMARY KEY id SOURCE(NULL()) LAYOUT(FLAT()) LIFETIME(0)"
    ))
    .await;
    db.saved_queries
        .insert("all_crews".to_owned(), definition(json!({"from": {"table": "crews"}})));
    db
}

async fn shared_firm() -> Database {
    let mut db = firm("('north', 'south')").await;
    db.tenancy = serde_json::from_value(
        json!({"column": "org", "columns": {"crews": "owner"}, "shared": ["sizes"]}),
    )
    .unwrap();
    db
}

fn sorted(rows: Json) -> Vec<String> {
    let mut rows: Vec<_> = rows.as_array().unwrap().iter().map(Json::to_string).collect();
    rows.sort();
    rows
}

#[tokio::test]
async fn every_read_is_limited() {
    let (shared, alone) = (shared_firm().await, firm("('north')").await);
    let join = |kind| json!({"from": {"table": "jobs"}, "joins": [{"table": "crews", "final": true, "kind": kind, "on": "crews.id = jobs.crew", "cardinality": "many_to_one"}], "select": ["jobs.id", "sum(crews.size)"]});
    for query in [
        json!({"from": {"table": "jobs"}, "where": "id = 1 OR urgent"}),
        json!({"from": {"table": "jobs"}, "select": ["count()"], "prewhere": "urgent"}),
        join("left"),
        join("full"),
        json!({"from": {"table": "jobs"}, "where": "crew IN (SELECT id FROM crews)"}),
        json!({"from": {"table": "jobs"}, "where": "('south', crew) NOT IN members"}),
        json!({"select": ["(SELECT count() FROM jobs)"]}),
        json!({"with": [{"as": "jobs", "query": {"from": {"table": "jobs"}}}], "from": {"table": "jobs"}}),
        json!({"with": [{"as": "org", "expr": "'north'"}], "from": {"table": "jobs"}, "select": ["id"]}),
        json!({"from": {"table": "jobs"}, "select": ["id", {"expr": "CAST(tuple('north'), 'Tuple(org String)')", "as": "jobs"}]}),
        json!({"from": {"table": "jobs"}, "select": ["id"], "where": "('south', crew) NOT IN (members)"}),
        json!({"with": [{"as": "c", "query": {"from": {"saved": "all_crews"}}}], "from": {"table": "c"}, "joins": [{"table": "sizes", "kind": "cross"}]}),
        json!({"combine": {"op": "union_all", "queries": [{"from": {"table": "jobs"}, "select": ["id"]}, {"from": {"table": "crews"}, "select": ["id"]}]}}),
    ] {
        assert_eq!(
            sorted(shared.rows(query.clone(), json!({"tenant": "north"})).await),
            sorted(alone.rows(query.clone(), json!({})).await),
            "{query}"
        );
    }
}

#[tokio::test]
async fn what_cannot_be_limited_is_refused() {
    let mut db = shared_firm().await;
    db.execute(&format!(
        "CREATE FUNCTION tenants_count_jobs AS () -> (SELECT count() FROM {}.jobs)",
        db.name
    ))
    .await;
    for query in [
        json!({"from": {"table": "secrets"}}),
        json!({"from": {"table": "tables", "database": "system"}}),
        json!({"from": {"function": "merge('^jobs$')"}}),
        json!({"select": ["1 IN secrets"]}),
        json!({"select": ["dictGet(lookup, 'name', 1)"]}),
        json!({"select": [{"expr": "joinGet('secrets', 'id', 1)", "as": "got"}]}),
        json!({"select": [{"expr": "[1]", "as": "secrets"}, "globalNotIn(1, secrets)"]}),
        json!({"select": ["tenants_count_jobs()"]}),
    ] {
        let compiled = db.compile(Account::Full, &definition(query.clone())).await;
        assert!(
            compiled
                .diagnostics()
                .iter()
                .any(|diagnostic| diagnostic.code == Code::UnscopedTenant && diagnostic.is_error()),
            "{query}"
        );
    }
    let jobs = db.compile(Account::Full, &definition(json!({"from": {"table": "jobs"}}))).await;
    assert_eq!(jobs.tenant().unwrap().name, "tenant");
    assert_eq!(jobs.bind(&[]).unwrap_err().0[0].code, Code::MissingParameter);
}

#[tokio::test]
async fn a_manual_query_limits_itself_by_a_parameter_that_callers_cannot_set() {
    let db = shared_firm().await;
    let manual = |filter: &str| {
        definition(json!({"tenant": {"mode": "manual"}, "query": {
        "from": {"table": "jobs"}, "joins": [{"function": "numbers(1)", "as": "n", "kind": "cross"}],
        "select": ["id"], "where": filter}}))
    };
    let compiled = db.compile(Account::Full, &manual("org = {tenant:String}")).await;
    let inputs = compiled.with_tenant(&[], Some("south")).unwrap();
    let rows = db.full().fetch(&compiled.bind(&inputs).unwrap()).await.unwrap().rows;
    assert_eq!(tenon_tests::to_json(&rows), json!([[3]]));
    assert!(compiled.with_tenant(&inputs, Some("north")).is_err());
    assert!(compiled.with_tenant(&inputs, None).is_err());

    let forgetful = db.compile(Account::Full, &manual("urgent")).await;
    assert_eq!(forgetful.bind(&[]).unwrap_err().0[0].code, Code::UnscopedTenant);
}
