//! The sample shop, and describing and running on it.

use std::fs;

use tenon_core::{Code, Definition, Statement, Value};
use tenon_project::{Database, Project, parse_inputs};

use super::embedded;

async fn rows(database: &Database, sql: &str) -> Vec<Vec<Value>> {
    database.connection().fetch(&Statement::new(sql)).await.unwrap().rows
}

async fn number(database: &Database, sql: &str) -> u64 {
    rows(database, sql).await[0][0].to_text().parse().unwrap()
}

async fn run(
    project: &Project,
    database: &Database,
    name: &str,
    set: &[(&str, &str)],
) -> Vec<Vec<Value>> {
    let compiled = database.compile(project, project.query(name).unwrap()).await.unwrap();
    let texts: Vec<_> = set.iter().map(|&(name, text)| (name.into(), text.into())).collect();
    let mut run = database.run(&compiled, &parse_inputs(&compiled, &texts).unwrap()).unwrap();
    let mut rows = Vec::new();
    while let Some(batch) = run.next_batch().await.unwrap() {
        rows.extend(batch);
    }
    assert!(!rows.is_empty());
    rows
}

#[tokio::test]
async fn the_data_adds_up_and_is_the_same_every_time() {
    let folder = tempfile::tempdir().unwrap();
    let project = Project::init_sample(&folder).unwrap();
    let (shop, _other_window) = tokio::join!(embedded(&project), embedded(&project));
    assert_eq!(shop.introspection().problems.len(), 0);
    shop.connection().execute("OPTIMIZE TABLE customers FINAL").await.unwrap();

    let counts = [
        ("orders", 200_000),
        ("order_items", 608_806),
        ("events", 1_000_000),
        ("products", 800),
        ("regions", 12),
        ("fx_rates", 9),
        ("daily_sales", 731 * 3),
        ("customers", 21_762),
        ("customers FINAL", 20_000),
        ("customers FINAL WHERE region_id NOT IN (SELECT id FROM regions)", 81),
        (
            "orders WHERE (id, org_id, total) NOT IN (SELECT order_id, org_id, sum(amount) FROM order_items GROUP BY ALL)",
            0,
        ),
        ("orders WHERE (customer_id, org_id) NOT IN (SELECT id, org_id FROM customers)", 0),
        (
            "events WHERE (customer_id, org_id) NOT IN (SELECT id, org_id FROM customers) AND customer_id > 0",
            0,
        ),
        ("order_items WHERE product_id NOT IN (SELECT id FROM products)", 0),
        ("regions WHERE NOT dictHas('fx_rates', tuple(toString(currency)))", 0),
        (
            "orders AS o JOIN customers AS c ON c.id = o.customer_id WHERE o.placed_at < c.signed_up_at",
            0,
        ),
    ];
    for (rows, expected) in counts {
        assert_eq!(number(&shop, &format!("SELECT count() FROM {rows}")).await, expected, "{rows}");
    }

    // A load that was cut short starts again; a finished one is left to its user.
    let digest = "SELECT sum(cityHash64(id, customer_id, placed_at, status, total)) FROM orders";
    let before = number(&shop, digest).await;
    shop.connection().execute("TRUNCATE TABLE orders").await.unwrap();
    assert_eq!(number(&embedded(&project).await, digest).await, 0);
    shop.connection().execute("CREATE DATABASE shop_is_loading").await.unwrap();
    assert_eq!(number(&embedded(&project).await, digest).await, before);
}

#[tokio::test]
async fn its_queries_agree_with_plain_sql() {
    let folder = tempfile::tempdir().unwrap();
    let mut project = Project::init_sample(&folder).unwrap();
    let shop = embedded(&project).await;
    let sorted = |mut rows: Vec<Vec<Value>>| {
        rows.sort_by_key(|row| format!("{row:?}"));
        rows
    };

    let revenue = "SELECT nullIf(r.name, ''), toStartOfMonth(placed_at), sum(total) AS revenue, uniqExact(customer_id)
        FROM orders AS o JOIN customers AS c FINAL ON c.id = customer_id LEFT JOIN regions AS r ON r.id = region_id
        WHERE toYear(placed_at) = 2025 AND status IN (2, 3) AND country = 'FR' GROUP BY 1, 2";
    let ours = run(&project, &shop, "revenue_by_region", &[("country", "FR")]).await;
    assert_eq!(sorted(ours), sorted(rows(&shop, revenue).await));

    let top = "SELECT name, category, sum(quantity), sum(amount) FROM order_items JOIN products ON id = product_id
        WHERE order_id IN (SELECT id FROM orders WHERE status IN (2, 3)) GROUP BY 1, 2 ORDER BY 4 DESC LIMIT 7";
    assert_eq!(run(&project, &shop, "top_products", &[("top", "7")]).await, rows(&shop, top).await);

    let visits = "SELECT properties['source'], count() FROM events
        WHERE kind = 'visit' AND toYear(at) = 2025 GROUP BY 1 ORDER BY 2 DESC";
    let funnel = run(&project, &shop, "signup_funnel", &[]).await;
    assert_eq!(funnel.iter().map(|row| &row[..2]).collect::<Vec<_>>(), rows(&shop, visits).await);

    // The manual's example.
    let report = include_str!("examples/report.query.json");
    fs::write(folder.path().join("queries/report.query.json"), report).unwrap();
    project.reload().unwrap();
    let plain = revenue.replace(", uniqExact(customer_id)", "");
    let ours = run(&project, &shop, "report", &[("country", "FR")]).await;
    assert_eq!(sorted(ours), sorted(rows(&shop, &plain).await));

    let refused =
        r#"{"version": 1, "query": {"from": {"table": "orders"}, "select": ["lower(total)"]}}"#;
    let described =
        shop.describe(&project, &Definition::from_json(refused).unwrap()).await.unwrap();
    assert!(described.has_errors() && described.columns.is_empty());
    assert_eq!(described.diagnostics.last().unwrap().code, Code::Server);
}

#[test]
fn its_files_are_as_a_save_writes_them() {
    let folder = tempfile::tempdir().unwrap();
    let project = Project::init_sample(&folder).unwrap();
    assert_eq!((project.queries().len(), project.broken_files()), (3, &[][..]));
    for (name, definition) in project.queries() {
        assert_eq!(definition.to_json(), *project.query_file(name).unwrap().text);
    }
}
