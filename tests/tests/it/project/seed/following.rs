//! No table passes the limit, and no row loses what it refers to.

use std::collections::HashSet;

use serde_json::{Value as Json, json};
use tenon_project::seed::SeedOptions;
use tenon_project::{ConnectionChoice, Database, Project};

use super::super::embedded;
use super::{Site, count, rows};

/// Each row of `from` in the copy has a match in `to` if it has one on the server.
async fn expect_no_new_orphans(
    server: &Database,
    copy: &Database,
    [from, near, to, far]: [&str; 4],
) {
    let keys = async |database: &Database, condition: &str| -> HashSet<String> {
        let sql = format!(
            "SELECT DISTINCT hex(toString(tuple({near}))) FROM {from} WHERE ({near}) {condition} (SELECT {far} FROM {to})"
        );
        rows(database, &sql).await.as_array().unwrap().iter().map(Json::to_string).collect()
    };
    let added = &keys(copy, "NOT IN").await - &keys(server, "NOT IN").await;
    assert!(added.is_empty(), "{from} -> {to}: {added:?}");
    assert!(!keys(copy, "IN").await.is_empty(), "{from} -> {to}: nothing matches");
}

#[tokio::test]
async fn the_samples_queries_run_on_its_copy() {
    let folders = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let [origin, mut project] =
        folders.each_ref().map(|folder| Project::init_sample(folder).unwrap());
    let _loaded = embedded(&origin).await;
    let endpoint = origin.start_engine().await.unwrap().endpoint().await.unwrap();
    let mut choice = ConnectionChoice::default();
    (choice.url, choice.user) = (Some(endpoint.url), Some(endpoint.user));
    (choice.password, choice.database) = (Some(endpoint.password), Some("shop".into()));
    let server = project.connect(&choice).await.unwrap();
    let mut options = SeedOptions::default();
    options.limit = 1_000;
    let mut percents = Vec::new();
    let seeded = server
        .seed(&mut project, &options, |progress| percents.push(progress.percent))
        .await
        .unwrap();
    assert!(percents.is_sorted() && percents.last() > Some(&90), "{percents:?}");
    assert_eq!((seeded.connection.as_str(), &seeded.notes[..]), ("local", &[][..]));

    let copy = embedded(&project).await;
    for table in seeded.tables.iter().filter(|table| table.rows.is_some()) {
        let found = count(&copy, &table.name).await;
        assert!(Some(found) == table.rows && (9..=1_000).contains(&found), "{table:?}: {found}");
    }
    for link in [
        ["orders", "customer_id", "customers", "id"],
        ["customers", "region_id", "regions", "id"],
        ["order_items", "order_id", "orders", "id"],
        ["orders", "id", "order_items", "order_id"],
        ["order_items", "product_id", "products", "id"],
        ["events", "customer_id", "customers", "id"],
    ] {
        expect_no_new_orphans(&server, &copy, link).await;
    }
    let incomplete = "orders WHERE (id, total) NOT IN (SELECT order_id, sum(amount) FROM order_items GROUP BY ALL)";
    assert_eq!(count(&copy, incomplete).await, 0);
    assert!(count(&copy, "(SELECT DISTINCT toStartOfMonth(placed_at) FROM orders)").await > 12);
    let ids = rows(&copy, "SELECT groupArray(id) FROM customers").await[0][0].to_string();
    let latest = format!("SELECT * FROM customers FINAL WHERE id IN {ids} ORDER BY id");
    assert_eq!(rows(&copy, &latest).await, rows(&server, &latest).await);
    let rate = "SELECT dictGet(fx_rates, 'per_euro', 'SEK')";
    assert_eq!(rows(&copy, rate).await, rows(&server, rate).await);
    assert_eq!(copy.check(&project).await.unwrap(), []);
    for (name, definition) in project.queries() {
        let run = copy.run(&copy.compile(&project, definition).await.unwrap(), &[]).unwrap();
        assert!(!run.collect().await.unwrap().rows.is_empty(), "{name}");
    }

    let error = server.seed(&mut origin.clone(), &options, |_| {}).await.unwrap_err();
    assert!(error.to_string().contains("own embedded engine"), "{error}");
}

#[tokio::test]
async fn keys_of_every_shape_are_followed() {
    let server = tenon_tests::Database::new(
        "CREATE TABLE shelves (site String, at DateTime('Europe/Paris'), price Decimal(20, 2)) ORDER BY site;
         INSERT INTO shelves SELECT concat('\\xFF\\'', toString(number % 7)), 1729990000 + number * 60, toDecimal128(9007199254740993 + number, 2) / 100 FROM numbers(600);
         CREATE TABLE boxes (site LowCardinality(Nullable(String)), at DateTime('Asia/Tokyo'), price Decimal(30, 4)) ORDER BY ();
         INSERT INTO boxes SELECT if(toUnixTimestamp(at) % 420 = 40, NULL, site), at, price + (toUnixTimestamp(at) % 660 = 40) FROM shelves ORDER BY sipHash64(at);
         CREATE TABLE staff (id UInt16, boss Nullable(Int64), team Nullable(UInt16)) ORDER BY id;
         INSERT INTO staff SELECT number, nullIf(500 + intDiv(number, 2), 999), if(number < 500, 999 - intDiv(number, 5), NULL) FROM numbers(1000);
         CREATE TABLE teams (id UInt16, lead UInt16, kind Enum8('a' = 1, 'b' = 2)) ORDER BY id;
         INSERT INTO teams SELECT number, (999 - number) * 5 % 500, 1 + number % 2 FROM numbers(500, 500);
         CREATE TABLE kinds (word String, name ALIAS lower(word)) ORDER BY ();
         INSERT INTO kinds SELECT if(number % 100 = 99, ['A', 'B'][1 + intDiv(number, 100) % 2], toString(number)) FROM numbers(400);
         CREATE TABLE twins (id UInt8, next UInt8) ORDER BY id;
         INSERT INTO twins SELECT intDiv(number, 2), 199 - intDiv(number, 2) FROM numbers(400);
         CREATE TABLE ring (id UInt8, next UInt8) ORDER BY id; INSERT INTO ring SELECT number, (number + 1) % 70 FROM numbers(70)",
    ).await;
    let links = [
        (["boxes", "site, at, price", "shelves", "site, at, price"], "many_to_one"),
        (["staff", "boss", "staff", "id"], "many_to_one"),
        (["staff", "team", "teams", "id"], "many_to_one"),
        (["teams", "lead", "staff", "id"], "many_to_one"),
        (["teams", "kind", "kinds", "name"], "many_to_many"),
        (["twins", "next", "twins", "id"], "many_to_one"),
        (["ring", "next", "ring", "id"], "one_to_one"),
    ];
    let relationships = links.iter().enumerate().map(|(index, ([from, near, to, far], cardinality))| {
        let on = near.split(", ").zip(far.split(", ")).map(|(from, to)| json!({"from": from, "to": to}));
        json!({"name": format!("r{index}"), "from": from, "to": to, "on": Vec::from_iter(on), "cardinality": cardinality})
    });
    let mut site = Site::new(&server.name, relationships.collect()).await;
    let (seeded, copy) = site.seed(60).await;
    assert_eq!(
        seeded.notes,
        ["`ring` is empty: none of its rows fits the limit with those that it refers to."]
    );
    for (link, _) in &links[..6] {
        expect_no_new_orphans(&site.server, &copy, *link).await;
    }
    for table in &seeded.tables {
        assert!(count(&copy, &table.name).await <= 60, "{table:?}");
    }
    assert_eq!(count(&copy, "boxes").await, 60);
    assert!(count(&copy, "boxes WHERE site IS NULL").await > 0);
    assert_eq!(
        count(&copy, "(SELECT DISTINCT * FROM shelves)").await,
        count(&copy, "shelves").await
    );
    assert_eq!(rows(&copy, "SELECT DISTINCT count() FROM twins GROUP BY id").await, json!([["2"]]));

    let (seeded, copy) = site.seed(0).await;
    assert_eq!((seeded.notes.len(), count(&copy, "staff").await), (0, 0));
    assert!(site.attempt(SeedOptions::LARGEST_LIMIT + 1, true).await.is_err());
}

#[tokio::test]
async fn more_keys_than_one_query_holds_are_followed() {
    let server = tenon_tests::Database::new(
        "CREATE TABLE parents (id UUID) ORDER BY id; INSERT INTO parents SELECT reinterpretAsUUID(sipHash128(number)) FROM numbers(20000);
         CREATE TABLE children (parent UUID) ORDER BY (); INSERT INTO children SELECT id FROM parents ORDER BY sipHash64(id)",
    ).await;
    let link = json!({"name": "r", "from": "children", "to": "parents", "on": [{"from": "parent", "to": "id"}], "cardinality": "many_to_one"});
    let mut site = Site::new(&server.name, json!([link])).await;
    let (_, copy) = site.seed(5_000).await;
    assert_eq!(count(&copy, "children WHERE parent IN (SELECT id FROM parents)").await, 5_000);
}

#[tokio::test]
async fn a_row_whose_references_go_on_too_long_is_left_out() {
    let server = tenon_tests::Database::new(
        "CREATE TABLE starts (first UInt16) ORDER BY first; INSERT INTO starts VALUES (101), (301);
         CREATE TABLE chain (id UInt16, next Nullable(UInt16)) ORDER BY id;
         INSERT INTO chain SELECT number, if(number BETWEEN 101 AND 200 OR number BETWEEN 301 AND 401, number + 1, NULL) FROM numbers(10000)",
    )
    .await;
    let link = |from: &str, key: &str| json!({"name": key, "from": from, "to": "chain", "on": [{"from": key, "to": "id"}], "cardinality": "many_to_one"});
    let mut site =
        Site::new(&server.name, json!([link("starts", "first"), link("chain", "next")])).await;
    let (_, copy) = site.seed(300).await;
    assert_eq!(rows(&copy, "SELECT first FROM starts").await, json!([[101]]));
    expect_no_new_orphans(&site.server, &copy, ["chain", "next", "chain", "id"]).await;
}
