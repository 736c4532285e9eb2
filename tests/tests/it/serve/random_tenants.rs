//! Any query as a tenant gives what it gives on a database with only that tenant's rows, or is refused.

use serde_json::{Value as Json, json};
use tenon_core::{Code, Definition};
use tenon_project::Project;
use tenon_serve::{Api, CacheStatus, Caller, ErrorKind, Request};
use tenon_tests::{Account, Database};

use super::site::{choice, folder_with, with};
use crate::generator::{Generator, SCHEMA};

const QUERIES: usize = 60;
const TENANTS: [&str; 2] = ["north", "south"];

/// The generator's tables, in which the other tenant's rows join to the first one's.
async fn database(kept: &[&str]) -> Database {
    let mut db = Database::new(SCHEMA).await;
    for (table, column, changes) in [
        ("a", "org", "id + 2 AS id"),
        ("`b c`", "org", "id + 1 AS id"),
        ("c", "owner", "id - 2 AS id"),
    ] {
        db.execute(&format!(
            "ALTER TABLE {table} ADD COLUMN {column} String DEFAULT 'north';
            INSERT INTO {table} SELECT * REPLACE ({changes}, 'south' AS {column}) FROM {table};
            ALTER TABLE {table} DELETE WHERE {column} NOT IN ('{}') SETTINGS mutations_sync = 2",
            kept.join("', '"),
        ))
        .await;
    }
    // `IN table` compares the columns of `*`, which leaves out a materialized one.
    db.execute(&format!(
        "CREATE OR REPLACE TABLE chosen (id Int64, org String MATERIALIZED ['north', 'south'][id % 2 + 1]) ORDER BY id;
        INSERT INTO chosen SELECT number FROM numbers(5) WHERE ['north', 'south'][number % 2 + 1] IN ('{}');
        CREATE TABLE unowned (id UInt8) ORDER BY id",
        kept.join("', '"),
    ))
    .await;
    db
}

fn tenancy() -> Json {
    json!({"tenant": {"column": "org", "columns": {"c": "owner"}}})
}

fn as_json(definition: &Definition) -> Json {
    serde_json::from_str(&definition.to_json()).unwrap()
}

fn sorted(rows: &[Json]) -> Vec<String> {
    let mut rows: Vec<_> = rows.iter().map(Json::to_string).collect();
    rows.sort();
    rows
}

fn envelope(answer: &tenon_serve::Answer) -> Json {
    serde_json::from_slice(&answer.body).unwrap()
}

#[tokio::test]
async fn a_tenant_sees_its_own_database_whole_cached_and_in_pages() {
    let mut generator = Generator::new(3);
    let names: Vec<_> = (0..QUERIES).map(|index| format!("q{index}")).collect();
    let mut queries = json!({});
    for name in &names {
        queries[name] = with(as_json(&generator.definition()), "cache", json!({"ttl_ms": 600_000}));
    }
    generator.saved.iter().for_each(|(name, saved)| queries[name] = as_json(saved));
    let (scoped, plain) =
        (folder_with(tenancy(), queries.clone()), folder_with(json!({}), queries));
    let shared = Api::open(&scoped, &choice(&database(&TENANTS).await, Account::ReadOnly).await)
        .await
        .unwrap();

    let mut answers = Vec::new();
    let mut cursors = Vec::new();
    for tenant in TENANTS {
        let alone = Api::open(&plain, &choice(&database(&[tenant]).await, Account::Full).await)
            .await
            .unwrap();
        for name in &names {
            let request = || Request::new(name).caller(Caller::new("app").with_tenant(tenant));
            let expected = sorted(&alone.call(Request::new(name)).await.unwrap().rows().unwrap());
            // The first tenant's answers are in the cache when the second asks.
            for status in [CacheStatus::Miss, CacheStatus::Hit] {
                let answer = shared.call(request()).await.unwrap();
                assert_eq!(
                    (answer.cache, sorted(&answer.rows().unwrap())),
                    (status, expected.clone()),
                    "{name} as {tenant}"
                );
            }
            let first_page = || request().input("page_size", expected.len() as u64 / 2 + 1);
            match shared.call(first_page()).await {
                Err(error) => {
                    assert!(error.to_string().ends_with("It cannot be paged."), "{error}")
                }
                Ok(first) => {
                    let (mut rows, page) =
                        (first.rows::<Json>().unwrap(), envelope(&first)["page"].take());
                    if let Some(cursor) = page["end_cursor"].as_str() {
                        rows.extend(
                            shared
                                .call(first_page().input("after", cursor))
                                .await
                                .unwrap()
                                .rows()
                                .unwrap(),
                        );
                        cursors.extend((tenant == "north").then(|| (name, cursor.to_owned())));
                    }
                    assert_eq!(sorted(&rows), expected, "{name} as {tenant}, in pages");
                }
            }
            answers.push(expected);
        }
    }
    let differing =
        answers.iter().zip(&answers[QUERIES..]).filter(|(north, south)| north != south).count();
    assert!(
        differing > QUERIES / 2 && cursors.len() > QUERIES / 2,
        "{differing}, {}",
        cursors.len()
    );
    for (name, cursor) in cursors {
        let foreign = Request::new(name).input("page_size", 5).input("after", cursor);
        let refusal = shared.call(foreign.caller(Caller::new("app").with_tenant("south"))).await;
        assert_eq!(refusal.unwrap_err().kind(), ErrorKind::InvalidCursor, "{name}");
        let nobody = shared.call(Request::new(name).caller(Caller::new("app"))).await;
        assert_eq!(nobody.unwrap_err().kind(), ErrorKind::MissingTenant, "{name}");
    }
}

#[tokio::test]
async fn one_read_that_cannot_be_limited_refuses_the_query_wherever_it_is() {
    let (mut generator, db) = (Generator::new(4), database(&TENANTS).await);
    let folder = folder_with(tenancy(), json!({}));
    let mut project = Project::open(&folder).unwrap();
    let connected = project.connect(&choice(&db, Account::ReadOnly).await).await.unwrap();
    let mut refused = 0;
    for turn in 0..QUERIES {
        let text = as_json(&generator.definition()).to_string();
        for (name, saved) in std::mem::take(&mut generator.saved) {
            project.save_query(&name, &saved, tenon_project::Replace::Anything).unwrap();
        }
        let (read, unscopable) = [
            (r#""table":"a","#, r#""function":"merge('^a$')","#),
            (" IN chosen", " IN unowned"),
            ("FROM c)", "FROM unowned)"),
            (r#""table":"c","#, r#""function":"merge('^c$')","#),
        ][turn % 4];
        let places: Vec<_> = text.match_indices(read).map(|(place, _)| place).collect();
        let Some(&place) = places.get(generator.below(places.len().max(1))) else { continue };
        let changed = [&text[..place], unscopable, &text[place + read.len()..]].concat();
        let compiled = connected
            .compile_scoped(&project, &Definition::from_json(&changed).unwrap())
            .await
            .unwrap();
        assert!(
            compiled.diagnostics().iter().any(|found| found.code == Code::UnscopedTenant),
            "{changed}"
        );
        refused += 1;
    }
    assert!(refused > QUERIES / 4, "{refused}");
}
