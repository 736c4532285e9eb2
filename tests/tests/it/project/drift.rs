//! Snapshots, checks and repairs, while the database moves under a project.

use std::fs;

use serde_json::{Value as Json, json};
use tempfile::TempDir;
use tenon_project::{Database, GenerateOptions, Language, Problem, Project, Rename, Replace};
use tenon_tests::{Account, definition, to_json};

use super::{connect_as, files_of, project_with};

const SHOP: &str = "
    CREATE TABLE orders (id UInt32, buyer UInt32, total UInt32, doc Tuple(tier String)) ORDER BY ();
    CREATE TABLE people (buyer UInt32, total UInt32, city UInt8) ORDER BY ();
    CREATE TABLE cities (id UInt8, name String) ORDER BY ();
    INSERT INTO orders VALUES (1, 7, 10, ('a')), (2, 7, 20, ('b')), (3, 8, 40, ('a'));
    INSERT INTO people VALUES (7, 100, 1), (8, 200, 2); INSERT INTO cities VALUES (1, 'Oslo'), (2, 'Rome')";

struct Shop {
    _folder: TempDir,
    project: Project,
    database: Database,
}

impl Shop {
    /// A project that has been pulled.
    async fn with(queries: Json) -> Self {
        let library = json!({"version": 1, "relationships": [
            {"name": "placed_by", "from": "orders", "to": "people", "on": [{"from": "buyer", "to": "buyer"}]},
            {"name": "lives_in", "from": "people", "to": "cities", "on": [{"from": "city", "to": "id"}]},
            {"name": "sent_to", "chain": ["placed_by", "lives_in"]},
        ]});
        let (_folder, mut project) = project_with(&[(
            "relationships/main.relationships.json",
            library.to_string().as_bytes(),
        )]);
        for (name, query) in queries.as_object().unwrap() {
            project.save_query(name, &definition(query.clone()), Replace::Nothing).unwrap();
        }
        let name = tenon_tests::Database::new(SHOP).await.name;
        let database = connect_as(&project, Account::Full, &name).await;
        assert!(database.pull(&mut project).await.unwrap().failed.is_empty());
        Self { _folder, project, database }
    }

    async fn alter(&self, script: &str) {
        for statement in script.split("; ") {
            self.database.connection().execute(statement).await.unwrap();
        }
        self.database.refresh().await.unwrap();
    }

    async fn check(&self) -> Vec<Problem> {
        self.database.check(&self.project).await.unwrap()
    }

    /// The column names and the rows of every query.
    async fn results(&self) -> Vec<(Vec<String>, Json)> {
        let mut results = Vec::new();
        for definition in self.project.queries().values() {
            let compiled = self.database.compile(&self.project, definition).await.unwrap();
            let run = self.database.run(&compiled, &[]);
            let run = run.unwrap_or_else(|error| panic!("{error}\n{}", definition.to_json()));
            let mut result = run.collect().await.unwrap();
            result.rows.sort_by_key(|row| format!("{row:?}"));
            results.push((
                result.columns.into_iter().map(|c| c.name).collect(),
                to_json(&result.rows),
            ));
        }
        results
    }
}

fn lines(problems: &[Problem]) -> Vec<String> {
    let line = |problem: &Problem| {
        let subject = problem.query.as_ref().or(problem.relationship.as_ref()).unwrap();
        format!("{subject}: {}", problem.message)
    };
    problems.iter().map(line).collect()
}

#[tokio::test]
async fn renamed_outputs_are_followed_into_the_queries_that_read_them() {
    let base = |select: Json| json!({"from": {"table": "orders"}, "select": select});
    let mut shop = Shop::with(json!({
        "base": base(json!(["buyer", {"expr": "sum(total)", "as": "spent"}])),
        "direct": {"from": {"saved": "base", "as": "b"}, "select": ["spent"], "where": "b.spent > 30"},
        "joined": {"from": {"table": "people"}, "joins": [{"saved": "base", "as": "b", "using": ["buyer"]}], "select": ["buyer", "total"]},
        "passed": {"from": {"saved": "base", "as": "b"}},
        "through": {"from": {"saved": "passed", "as": "p"}, "select": [{"expr": "max(spent)", "as": "most"}]},
        "unrelated": {"from": {"table": "people"}, "select": ["buyer"]},
    }))
    .await;
    let (before, previous) = (shop.results().await, shop.project.query("base").unwrap().clone());
    let renamed =
        base(json!([{"expr": "sum(total)", "as": "paid out"}, {"expr": "buyer", "as": "who"}]));
    shop.project.save_query("base", &definition(renamed), Replace::Anything).unwrap();

    let offer = shop.project.renamed_outputs("base", &previous, Some(&shop.database)).unwrap();
    assert_eq!(json!(offer.names), json!([["buyer", "who"], ["spent", "paid out"]]));
    assert_eq!(offer.readers, ["direct", "joined", "through"]);
    shop.project.follow_outputs("base", &previous, Some(&shop.database)).unwrap();
    let after = shop.results().await;
    assert_eq!([1, 2, 4, 5].map(|at| &after[at]), [1, 2, 4, 5].map(|at| &before[at]));
}

#[tokio::test]
async fn a_check_names_what_changed_and_where() {
    let mut shop = Shop::with(json!({
        "names": {"from": {"table": "cities"}, "select": ["name"]},
        "sums": {"from": {"table": "orders"}, "select": ["sum(total)", "max(total)"]},
        "top": {"from": {"table": "people"}, "select": [{"expr": "max(total)", "as": "most"}]},
    }))
    .await;
    let pulled = files_of(&shop.project);
    shop.alter("INSERT INTO cities VALUES (3, 'Bern')").await;
    assert_eq!(shop.database.pull(&mut shop.project).await.unwrap().changes, []);
    assert_eq!((shop.check().await, files_of(&shop.project)), (vec![], pulled));

    shop.alter(
        "ALTER TABLE orders RENAME COLUMN total TO amount; ALTER TABLE orders ADD COLUMN tax UInt32; \
         ALTER TABLE people MODIFY COLUMN total UInt64; RENAME TABLE cities TO towns",
    )
    .await;
    let problems = shop.check().await;
    let towns = "The table `cities` is gone. It was likely renamed to `towns`.";
    let amount = "The column `orders.total` is gone. It was likely renamed to `amount`.";
    let retyped = "The type of the result column `most` of the query `top` changed from `UInt32` to `UInt64`.";
    let expected = [
        format!("lives_in: {towns}"),
        format!("sent_to: {towns}"),
        format!("names: {towns}"),
        format!("sums: {amount}"),
        format!("top: {retyped} If its callers are ready for that, run `tenon pull`."),
    ];
    assert_eq!(lines(&problems), expected);
    assert!(problems.iter().all(|problem| problem.is_error() && problem.line.is_some()));
    assert_eq!(shop.project.check_offline().unwrap(), []);

    let pulled = shop.database.pull(&mut shop.project).await.unwrap();
    let widened = "The type of the column `people.total` changed from `UInt32` to `UInt64`.";
    let said: Vec<_> = pulled.changes.iter().map(ToString::to_string).collect();
    assert_eq!(said, [towns, amount, "The column `orders.tax` is new.", widened, retyped]);
    assert_eq!(pulled.failed, ["names", "sums"]);
    let places =
        |all: Vec<Problem>| Vec::from_iter(all.into_iter().map(|p| (p.file, p.line, p.code)));
    let offline = places(shop.project.check_offline().unwrap());
    assert_eq!((offline.len(), offline), (5, places(shop.check().await)));
}

#[tokio::test]
async fn a_bad_relationship_is_its_own_problem() {
    let query = json!({"from": {"table": "orders"}, "joins": [{"relationship": "placed_by"}], "select": ["id"]});
    let mut shop = Shop::with(json!({"q": query})).await;
    let link = |to, key| json!({"from": "orders", "to": to, "on": [{"from": "id", "to": key}]});
    for (name, mut relationship) in [
        ("table", link("peple", "buyer")),
        ("column", link("people", "byer")),
        ("types", link("cities", "name")),
        ("chain", json!({"chain": ["placed_by", "nowhere"]})),
    ] {
        relationship["name"] = json!(name);
        shop.project
            .save_relationship("main", serde_json::from_value(relationship).unwrap())
            .unwrap();
    }
    let found = lines(&shop.check().await);
    let expected = [
        ("table", "`people`?"),
        ("column", "`buyer`?"),
        ("types", "compared"),
        ("chain", "`nowhere`"),
    ];
    assert_eq!(found.len(), expected.len(), "{found:#?}");
    for (line, (name, words)) in found.iter().zip(expected) {
        assert!(line.starts_with(name) && line.contains(words), "{line}");
    }
    assert_eq!(shop.results().await[0].1, json!([[1], [2], [3]]));
}

#[tokio::test]
async fn a_repair_keeps_every_result() {
    let orders = json!({"table": "orders", "as": "o"});
    let everything = json!({"from": {"table": "orders"}});
    let mut shop = Shop::with(json!({
        "bare": {"from": {"table": "orders"}, "select": ["total", "'total'", "doc.tier", "`total` + orders.total"],
            "where": {"expr": "total", "op": "gt", "value": 10}, "order_by": ["total"]},
        "chain": {"from": orders, "joins": [{"relationship": "sent_to"}],
            "select": ["cities.name", "sum(o.total)", "max(people.total)", "any(o.doc.tier) != ''"]},
        "correlated": {"from": {"table": "people", "as": "p"}, "select": ["p.total"], "where": {"exists":
            {"from": orders, "select": ["1"], "where": "o.buyer = p.buyer AND o.total * 5 = p.total"}}},
        "cte": {"with": [{"name": "people", "query": everything}], "from": {"table": "people"}, "select": ["total"]},
        "lambda": {"from": orders, "select": [{"expr": "arrayMap(total -> total + o.total, [1])", "as": "l"}]},
        "other": {"from": {"table": "people"}, "select": ["total", "people.city"]},
        "saved": {"from": {"saved": "z_star", "as": "s"}, "select": ["s.total"]},
        "union": {"from": {"query": {"combine": {"op": "union_all", "queries": [everything, everything]}}, "as": "u"},
            "select": ["sum(u.total)"]},
        "using": {"from": orders, "joins": [{"table": "people", "as": "p", "using": ["buyer"]}], "select": ["buyer", "p.total"]},
        "z_star": everything,
    }))
    .await;
    let (files, mut results) = (files_of(&shop.project), shop.results().await);
    shop.alter(
        "ALTER TABLE orders RENAME COLUMN total TO `net \"sum\"`, RENAME COLUMN buyer TO city, \
         RENAME COLUMN doc TO info; RENAME TABLE people TO folk, cities TO towns",
    )
    .await;
    let renames = Rename::all_in(&shop.check().await);
    let change = shop.project.repair(&renames, Some(&shop.database)).unwrap();
    results.last_mut().unwrap().0 = ["id", "city", "net \"sum\"", "info"].map(String::from).into();
    assert_eq!(shop.results().await, results, "{renames:?}");
    assert_eq!(
        lines(&shop.check().await).iter().filter(|line| !line.starts_with("z_star")).count(),
        0
    );

    shop.project.undo(&change).unwrap();
    assert_eq!(files_of(&shop.project), files);
    let wrong = Rename::Column { table: "orders".into(), old: "total".into(), new: "none".into() };
    let error = shop.project.repair(&[wrong], Some(&shop.database)).unwrap_err();
    assert!(error.to_string().contains("no column `orders.none`"), "{error}");
}

#[tokio::test]
async fn the_snapshot_stands_in_for_the_server() {
    let mut shop = Shop::with(json!({
        "asks": {"params": [{"name": "least"}], "query": {"from": {"table": "orders"},
            "select": ["buyer", "quantileExact(0.5)(total)"], "where": {"expr": "sum(total) * 1.5", "op": "gte", "param": "least"}}},
        "elsewhere": {"from": {"table": "one", "database": "system"}},
        "function": {"from": {"function": "numbers(3)", "as": "n"}},
    }))
    .await;
    let (offline, options) =
        (Project::open(shop.project.root()).unwrap(), GenerateOptions::default());
    for language in [Language::TypeScript, Language::Rust] {
        let live = shop.database.generate(&shop.project, language, &options).await.unwrap();
        assert_eq!(
            offline.snapshot().unwrap().generate(&offline, language, &options).unwrap(),
            live
        );
    }
    assert_eq!(offline.snapshot().unwrap().catalog().tables().len(), 4);
    let misspelt = definition(json!({"from": {"table": "orders"}, "select": ["totl"]}));
    assert_eq!(
        offline.compile(&misspelt, None).diagnostics()[0].did_you_mean.as_deref(),
        Some("orders.total")
    );

    let edited = definition(json!({"from": {"table": "orders"}, "select": ["id"]}));
    shop.project.save_query("asks", &edited, Replace::Anything).unwrap();
    let problems = shop.project.check_offline().unwrap();
    assert!(matches!(&problems[..], [only] if !only.is_error() && only.message.contains("edited")));
    let stale = shop.project.snapshot().unwrap().generate(&shop.project, Language::Rust, &options);
    assert!(stale.unwrap_err().to_string().contains("tenon pull"));
    assert_eq!(shop.check().await, []);

    let tables = shop.project.root().join("schema/tables.json");
    fs::write(&tables, "<<<<<<< ours").unwrap();
    shop.project.reload().unwrap();
    assert!(shop.check().await[0].to_string().starts_with("schema/tables.json: error"));
    assert!(shop.database.pull(&mut shop.project).await.unwrap().is_first);
    fs::write(&tables, r#"{"version": 2}"#).unwrap();
    assert!(shop.database.pull(&mut shop.project).await.unwrap_err().to_string().contains("newer"));
}

#[tokio::test]
async fn a_recount_reads_one_table_and_leaves_the_rest_of_the_catalog() {
    let (_folder, project) = super::project_with(&[]);
    let mut server = tenon_tests::Database::new("CREATE TABLE t (n UInt8) ORDER BY n").await;
    let database = super::connect_as(&project, tenon_tests::Account::Full, &server.name).await;
    server.execute("INSERT INTO t VALUES (1), (2); CREATE TABLE later (n UInt8) ORDER BY n").await;
    database.recount(&server.name, "t").await.unwrap();
    let catalog = &database.introspection().catalog;
    assert_eq!(catalog.table(None, "t").unwrap().rows, Some(2));
    assert_eq!(catalog.table(None, "later"), None);
}
