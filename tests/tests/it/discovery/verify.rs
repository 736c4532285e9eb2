//! Measurements, and the rows behind them.

use serde_json::{Value as Json, json};
use tenon_core::Definition;
use tenon_core::definition::Cardinality;
use tenon_core::relationship::{Relationship, Route};
use tenon_project::ErrorKind;
use tenon_project::discovery::{Verdict, check};
use tenon_tests::{Account, Database, to_json};

use super::{link, survey, verify};

const SHOP: &str = "
    CREATE TABLE buyers (id UInt32, plan String, v UInt8) ENGINE = ReplacingMergeTree(v)
        PARTITION BY v ORDER BY id;
    INSERT INTO buyers VALUES (1, 'free', 1), (1, 'pro', 2), (2, 'free', 1), (3, 'free', 1);
    CREATE TABLE sales (t UInt8, buyer Nullable(Int64), `the shop` LowCardinality(String), till UInt8)
        ORDER BY t;
    INSERT INTO sales VALUES (1, 1, 'a', 1), (2, 1, 'a', 2), (3, 2, 'b', 1), (4, NULL, 'b', 2),
        (5, 9, 'b', 2), (6, 9, 'a', 1);
    CREATE TABLE tills (shop String, `order` Nullable(UInt16), other String) ENGINE = Memory;
    INSERT INTO tills VALUES ('a', 1, 'x'), ('a', 2, 'y'), ('b', 1, 'z'), ('a', 2, 'w'),
        ('c', NULL, 'n'), ('c', NULL, 'n')";

async fn column(db: &Database, query: &Option<Definition>, index: usize) -> Json {
    let rows = to_json(&db.result(query.as_ref().unwrap(), json!({})).await.rows);
    let mut cells: Vec<_> = rows.as_array().unwrap().iter().map(|row| row[index].clone()).collect();
    cells.sort_by_key(Json::to_string);
    cells.into()
}

#[tokio::test]
async fn old_versions_are_no_duplicates_and_nulls_are_no_orphans() {
    let db = Database::new(SHOP).await;
    let found = verify(&db, &link("sales.buyer > buyers.id", "many_to_one")).await;
    assert_eq!((found.verdict, found.sampled), (Verdict::Holds, false));
    assert_eq!((found.from.match_rate, found.from.orphans), (Some(0.6), Some(2)));
    assert_eq!(
        found.sentences(),
        [
            "It is many to one, as declared.",
            "60% of 5 rows of sales have a match in buyers; 2 are orphans.",
            "1 row has no key."
        ]
    );
    assert_eq!(column(&db, &found.from.orphans_query, 0).await, json!([5, 6]));
    assert_eq!(column(&db, &found.to.orphans_query, 0).await, json!([3]));
    assert_eq!((found.from.duplicates_query, found.to.duplicates_query), (None, None));
}

#[tokio::test]
async fn a_repeated_composite_key_makes_the_declaration_false() {
    let db = Database::new(SHOP).await;
    let found = verify(&db, &link("sales.the shop,till > tills.shop,order", "many_to_one")).await;
    assert_eq!((found.verdict, found.measured), (Verdict::Violated, Cardinality::ManyToMany));
    assert_eq!((found.to.duplicated_keys, found.to.null_rows), (1, 2));
    assert_eq!(column(&db, &found.to.duplicates_query, 2).await, json!(["w", "y"]));
    assert_eq!(column(&db, &found.from.orphans_query, 0).await, json!([4, 5]));
}

#[tokio::test]
async fn only_a_one_side_can_be_false() {
    let db = Database::new(SHOP).await;
    for (declared, verdict) in [
        ("one_to_many", Verdict::Holds),
        ("many_to_many", Verdict::Holds),
        ("many_to_one", Verdict::Violated),
        ("one_to_one", Verdict::Violated),
        ("", Verdict::Undeclared),
    ] {
        let link = link(&format!("{}.buyers.id > sales.buyer", db.name), declared);
        let found = verify(&db, &link).await;
        assert_eq!(
            (found.verdict, found.measured),
            (verdict, Cardinality::OneToMany),
            "{declared}"
        );
    }
}

#[tokio::test]
async fn a_faulty_relationship_says_what_is_wrong() {
    let db = Database::new(SHOP).await;
    let simple = |name, text| Relationship::new(name, Route::Link(link(text, "")));
    let chain =
        |steps: [&str; 2]| Relationship::new("c", Route::Chain(steps.map(Into::into).into()));
    let library = [
        simple("buyer", "sales.buyer > buyers.id"),
        simple("till", "sales.till > tills.order"),
        simple("twin", "tills.shop > tills.other"),
    ];
    let survey = survey(&db, Account::ReadOnly).await;
    let links = survey.verify_relationship(&chain(["buyer", "till"]), &library).await.unwrap();
    assert!(links.iter().map(|link| &link.to.table).eq(["buyers", "tills"]));
    for (relationship, expected) in [
        (simple("r", "sale.buyer > buyers.id"), "no table `sale`. Did you mean `sales`?"),
        (simple("r", "sales.buyr > buyers.id"), "Did you mean `buyer`?"),
        (simple("r", "sales.buyer > buyers.plan"), "cannot be compared"),
        (chain(["buyer", "twin"]), "is broken"),
        (chain(["buyer", "gone"]), "names `gone`"),
    ] {
        let error = survey.verify_relationship(&relationship, &library).await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidRelationship);
        assert!(error.to_string().contains(expected), "{error}");
        let offline = check(&relationship, &library, db.catalog().await).unwrap_err();
        assert_eq!(offline.to_string(), error.to_string());
    }
}
