//! What is proposed, and what is not.

use tenon_core::definition::Cardinality;
use tenon_core::relationship::Library;
use tenon_project::discovery::{Confidence, Evidence, Survey};
use tenon_project::{ConnectionChoice, Project};
use tenon_tests::{Account, Database, tpch};

use super::{links, suggest, survey};

const TPCH_KEYS: [&str; 10] = [
    "customer.c_nationkey > nation.n_nationkey",
    "lineitem.l_orderkey > orders.o_orderkey",
    "lineitem.l_partkey > part.p_partkey",
    "lineitem.l_partkey,l_suppkey > partsupp.ps_partkey,ps_suppkey",
    "lineitem.l_suppkey > supplier.s_suppkey",
    "nation.n_regionkey > region.r_regionkey",
    "orders.o_custkey > customer.c_custkey",
    "partsupp.ps_partkey > part.p_partkey",
    "partsupp.ps_suppkey > supplier.s_suppkey",
    "supplier.s_nationkey > nation.n_nationkey",
];

/// `TENON_TPCH_SCALE` tries another scale.
#[tokio::test]
async fn the_keys_of_tpch_are_found_with_and_without_their_names() {
    let scale = std::env::var("TENON_TPCH_SCALE").map_or(0.01, |scale| scale.parse().unwrap());
    let db = tpch::database(scale).await;
    let started = std::time::Instant::now();
    assert_eq!(links(&suggest(&survey(&db, Account::ReadOnly).await).await), TPCH_KEYS);
    println!("Scale {scale} took {:.1?}", started.elapsed());

    let (mut script, mut old_names) = (String::new(), Vec::new());
    let mut rename = |old: &String| {
        old_names.push(old.clone());
        format!("x{:03}", old_names.len())
    };
    for table in db.catalog().await.tables().filter(|table| table.database == db.name) {
        let names: Vec<_> = table.columns.iter().map(|column| rename(&column.name)).collect();
        let columns = table.columns.iter().zip(&names);
        let columns: Vec<_> = columns.map(|(old, new)| format!("{} AS {new}", old.name)).collect();
        script += &format!(
            "CREATE TABLE {} ORDER BY ({}) AS SELECT {} FROM {}.{};\n",
            rename(&table.name),
            names[..table.sorting_key.len()].join(", "),
            columns.join(", "),
            db.name,
            table.name
        );
    }
    let renamed = Database::new(&script).await;
    let mut found = links(&suggest(&survey(&renamed, Account::ReadOnly).await).await);
    for (index, old) in old_names.iter().enumerate() {
        found.iter_mut().for_each(|link| *link = link.replace(&format!("x{:03}", index + 1), old));
    }
    found.sort();
    // From scale 1 there are 10,000 suppliers, and stock runs from 1 to 9,999.
    found.retain(|link| scale < 1.0 || link != "partsupp.ps_availqty > supplier.s_suppkey");
    // Five regions numbered from 0 could be any five things.
    assert_eq!(found, Vec::from_iter(TPCH_KEYS.into_iter().filter(|key| !key.contains("region"))));
}

#[tokio::test]
async fn the_sample_gives_its_own_keys_until_they_are_saved_or_dismissed() {
    tenon_clickhouse::embedded::install(|_| {}).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let mut project = Project::init_sample(&folder).unwrap();
    let survey = Survey::of(&project.connect(&ConnectionChoice::default()).await.unwrap());
    let all = suggest(&survey).await;
    assert_eq!(
        links(&all),
        [
            "customers.region_id > regions.id",
            "events.customer_id > customers.id",
            "events.product_id > products.id",
            "order_items.order_id > orders.id",
            "order_items.product_id > products.id",
            "orders.customer_id > customers.id",
            "regions.currency > fx_rates.currency",
        ]
    );
    let library: Library = tenon_core::json::from_str(&all.to_library_json()).unwrap();
    assert!(library.relationships.iter().eq(all.found.iter().map(|found| &found.relationship)));

    let new = project.suggest_relationships(&survey, |_| {}).await.unwrap().found;
    let names: Vec<_> = new.iter().map(|found| &found.relationship.name).collect();
    assert_eq!(names, ["event_product", "region_currency"]);
    project.save_relationship("main", new[0].relationship.clone()).unwrap();
    project.dismiss_link(new[1].link()).unwrap();
    assert_eq!(project.suggest_relationships(&survey, |_| {}).await.unwrap().found, []);
    project.restore_dismissed_links().unwrap();
    assert_eq!(project.suggest_relationships(&survey, |_| {}).await.unwrap().found, new[1..]);
}

#[tokio::test]
async fn values_reveal_keys_with_unrelated_names() {
    let db = Database::new(
        "CREATE TABLE people (token UUID, badge UInt32, `the mail` String) ORDER BY token;
         INSERT INTO people SELECT reinterpretAsUUID(MD5(toString(number))), 7 * number + 3,
             concat('p', toString(number), '@example.com') FROM numbers(400);
         CREATE TABLE rooms (id UInt32, label FixedString(4)) ENGINE = Memory;
         INSERT INTO rooms SELECT number + 1, toString(1000 + number) FROM numbers(700);
         CREATE TABLE visits (who Nullable(UUID), guard UInt64, `o'k` LowCardinality(String),
             place UInt16, door String) ORDER BY tuple();
         INSERT INTO visits SELECT if(number % 9 = 0, NULL, reinterpretAsUUID(MD5(toString(number % 300)))),
             7 * (number % 40) + 3, if(number % 5 = 0, '', concat('p', toString(number % 11), '@example.com')),
             1 + cityHash64(number) % 700, toString(1000 + number % 50) FROM numbers(2000)",
    )
    .await;
    for account in Account::ALL {
        assert_eq!(
            links(&suggest(&survey(&db, account).await).await),
            [
                "visits.door > rooms.label",
                "visits.guard > people.badge",
                "visits.o'k > people.the mail",
                "visits.place > rooms.id",
                "visits.who > people.token",
            ],
            "{account:?}"
        );
    }
}

#[tokio::test]
async fn integers_that_merely_overlap_are_no_relationship() {
    let db = Database::new(
        "CREATE TABLE colours (id UInt8, position UInt8) ORDER BY id;
         INSERT INTO colours SELECT number + 1, number + 1 FROM numbers(5);
         CREATE TABLE shelves (id UInt32) ORDER BY id;
         INSERT INTO shelves SELECT number + 1 FROM numbers(50);
         CREATE TABLE users (id UInt32) ORDER BY id;
         INSERT INTO users SELECT number + 1 FROM numbers(1000) WHERE cityHash64(number) % 30 > 0;
         CREATE TABLE floors (id UInt32) ORDER BY id AS SELECT 5000 + 10 * number AS id FROM numbers(60);
         CREATE TABLE lifts (id UInt32) ORDER BY id AS SELECT 5000 + 10 * number AS id FROM numbers(40);
         CREATE TABLE reviews (id UInt32, stars UInt8, position UInt8, quantity UInt32, floor UInt32,
             words UInt32, born UInt16) ORDER BY id;
         INSERT INTO reviews SELECT number + 1, 1 + number % 5, 1 + number % 5, 1 + number % 50,
             1 + number % 40, 1 + number % 600, 900 + number % 60 FROM numbers(1000)",
    )
    .await;
    assert_eq!(links(&suggest(&survey(&db, Account::Full).await).await), [""; 0]);
}

#[tokio::test]
async fn names_find_composite_keys_hierarchies_dirty_keys_and_empty_tables() {
    let db = Database::new(
        "CREATE TABLE accounts (org_id UInt8, id UInt32) ORDER BY (org_id, id);
         INSERT INTO accounts SELECT number % 3, intDiv(number, 3) FROM numbers(30);
         CREATE TABLE staff (id UInt32, manager_id UInt32) ORDER BY id;
         INSERT INTO staff SELECT number + 1, intDiv(number, 4) FROM numbers(40);
         CREATE TABLE passports (staff_id UInt32) ORDER BY staff_id;
         INSERT INTO passports SELECT number + 1 FROM numbers(30);
         CREATE TABLE cities (id UInt32) ORDER BY id;
         INSERT INTO cities VALUES (1), (2), (3), (3);
         CREATE TABLE trips (org_id UInt8, account_id UInt32, from_city_id UInt32, to_city_id UInt32,
             staff_id UInt32) ORDER BY tuple();
         INSERT INTO trips SELECT number % 3, number % 10, 1 + number % 2, 1 + number % 3,
             500 + number % 9 FROM numbers(60);
         CREATE TABLE drafts (staff_id UInt32, id UInt32) ORDER BY id",
    )
    .await;
    let suggestions = suggest(&survey(&db, Account::ReadOnly).await).await;
    let summary = suggestions.found.iter().map(|found| {
        (found.relationship.name.as_str(), found.link().cardinality.unwrap(), found.confidence)
    });
    use {Cardinality::*, Confidence::*};
    assert_eq!(
        Vec::from_iter(summary),
        [
            ("passport_staff", OneToOne, High),
            ("staff_manager", ManyToOne, High),
            ("trip_account", ManyToOne, High),
            ("trip_from_city", ManyToMany, Medium),
            ("trip_to_city", ManyToMany, Medium),
            ("draft_staff", ManyToOne, Low),
        ],
        "{:?}",
        links(&suggestions)
    );
    assert!(links(&suggestions).contains(&"trips.org_id,account_id > accounts.org_id,id".into()));
    assert!(suggestions.found[5].evidence.contains(&Evidence::Empty { table: "drafts".into() }));
}

#[tokio::test]
async fn a_table_that_fails_is_skipped_and_the_rest_are_probed() {
    let db = Database::new(
        "CREATE TABLE teams (id UInt8) ORDER BY id; INSERT INTO teams VALUES (1), (2);
         CREATE TABLE games (team_id UInt8) ENGINE = Log; INSERT INTO games VALUES (1), (1);
         CREATE VIEW faulty AS SELECT throwIf(number = 3) AS team_id FROM numbers(9);
         CREATE TABLE noise (team_id UInt8) ENGINE = GenerateRandom",
    )
    .await;
    let suggestions = survey(&db, Account::Full).await.suggest(&[], &[], |_| {}).await.unwrap();
    assert_eq!(links(&suggestions), ["games.team_id > teams.id"]);
    assert!(suggestions.skipped.iter().map(|skipped| &skipped.table).eq(["noise", "faulty"]));
}
