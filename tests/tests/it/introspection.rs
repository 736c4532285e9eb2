//! Reading the catalog.

use tenon_clickhouse::embedded::{EngineOptions, install};
use tenon_clickhouse::{ConnectOptions, Connection, Engine};
use tenon_core::catalog::{ColumnKind, TableKind};
use tenon_tests::Database;

#[tokio::test]
async fn every_kind_of_table_is_read_on_every_account() {
    let db = Database::new(
        r"CREATE TABLE `it's a.table` (
              id UInt32 COMMENT 'The key', `a, (b` String, day Date DEFAULT today(),
              twice UInt64 MATERIALIZED id * 2, same ALIAS id, raw String EPHEMERAL,
              part Nested(sku String, qty UInt8)
          ) ENGINE = ReplacingMergeTree ORDER BY (`a, (b`, concat(`a, (b`, '\',)'), intHash32(id))
          SAMPLE BY intHash32(id) COMMENT 'Odd';
          INSERT INTO `it's a.table` (id) VALUES (1), (2);
          CREATE VIEW plain AS SELECT 1 AS one;
          CREATE VIEW called AS SELECT * FROM numbers({n:UInt8});
          CREATE MATERIALIZED VIEW fed ORDER BY id AS SELECT id FROM `it's a.table`;
          CREATE DICTIONARY rates (code String, day Date, rate Float64) PRIMARY KEY code, day
          SOURCE(NULL()) LAYOUT(COMPLEX_KEY_HASHED()) LIFETIME(0)",
    )
    .await;
    for (account, connection) in db.accounts() {
        let found = connection.introspect().await.unwrap();
        assert!(found.databases.contains(&db.name));
        let ours = [db.name.as_str(), "system"];
        let problem = found.problems.iter().find(|problem| ours.contains(&&*problem.database));
        assert_eq!(problem, None, "{account:?}");

        let catalog = found.catalog;
        let tables = catalog.tables().filter(|table| table.database == db.name);
        assert_eq!(
            tables.map(|table| (table.name.as_str(), table.kind)).collect::<Vec<_>>(),
            [
                ("called", TableKind::ParameterizedView),
                ("fed", TableKind::MaterializedView),
                ("it's a.table", TableKind::Table),
                ("plain", TableKind::View),
                ("rates", TableKind::Dictionary),
            ]
        );
        let table = catalog.table(None, "it's a.table").unwrap();
        assert_eq!((&*table.engine, &*table.comment), ("ReplacingMergeTree", "Odd"));
        assert_eq!(table.sorting_key, ["`a, (b`", r"concat(`a, (b`, '\',)')", "intHash32(id)"]);
        assert_eq!((table.sampling_key.as_deref(), table.rows), (Some("intHash32(id)"), Some(2)));
        assert_eq!(table.columns[0].comment, "The key");
        let columns = table.columns.iter();
        assert_eq!(
            columns.map(|c| (format!("{} {}", c.name, c.data_type), c.kind)).collect::<Vec<_>>(),
            [
                ("id UInt32", ColumnKind::Ordinary),
                ("a, (b String", ColumnKind::Ordinary),
                ("day Date", ColumnKind::Default),
                ("twice UInt64", ColumnKind::Materialized),
                ("same UInt32", ColumnKind::Alias),
                ("raw String", ColumnKind::Ephemeral),
                ("part.sku Array(String)", ColumnKind::Ordinary),
                ("part.qty Array(UInt8)", ColumnKind::Ordinary),
            ]
            .map(|(column, kind)| (column.to_owned(), kind))
        );
        let rates = catalog.table(None, "rates").unwrap();
        assert_eq!((rates.sorting_key.join(" "), rates.columns.len()), ("code day".into(), 3));
        assert!(catalog.table(Some("system"), "numbers").is_some());
        assert!(catalog.function("SUM").unwrap().is_aggregate);
        let function = catalog.function("toStartOfMonth").unwrap();
        assert!(function.description.contains("month") && !function.is_aggregate);
    }
}

#[tokio::test]
async fn what_cannot_be_read_is_reported_and_the_rest_is_there() {
    let db = Database::new(
        "CREATE TABLE fine (n UInt8) ORDER BY n;
         CREATE TABLE doomed (n UInt8) ORDER BY n;
         CREATE TABLE orphan ENGINE = Alias(doomed) SETTINGS allow_experimental_alias_table_engine = 1;
         CREATE DICTIONARY broken (id UInt64, name String) PRIMARY KEY id
         SOURCE(FILE(PATH 'absent.csv' FORMAT 'CSV')) LAYOUT(FLAT()) LIFETIME(0);
         DROP TABLE doomed",
    )
    .await;
    db.full().execute("SELECT dictGet(broken, 'name', 1)").await.unwrap_err();
    let found = db.full().introspect().await.unwrap();
    let problems = found.problems.iter().filter(|problem| problem.database == db.name);
    let tables: Vec<_> = problems.filter_map(|problem| problem.table.as_deref()).collect();
    assert_eq!(tables, ["broken", "orphan"], "{:?}", found.problems);
    assert_eq!(found.catalog.table(None, "fine").unwrap().columns.len(), 1);
    // Other tests read this engine's catalog too.
    db.full().execute(&format!("DROP DATABASE {} SYNC", db.name)).await.unwrap();
}

#[tokio::test]
async fn a_query_that_the_server_refuses_is_asked_again_in_parts() {
    install(|_| {}).unwrap();
    let folder = tempfile::tempdir().unwrap();
    // Stands in for a table whose source is down: any query that covers `t3` is refused.
    let filter =
        "{'system.columns': 'NOT throwIf(table || name = \\'t3n\\', \\'The source is down\\')'}";
    let options =
        EngineOptions::default().account("other", &[("additional_table_filters", filter)]);
    let options = ConnectOptions::embedded(Engine::start_with(&folder, options).await.unwrap());
    let connection = Connection::open(options.user("other")).await.unwrap();
    for number in 0..6 {
        connection.execute(&format!("CREATE TABLE t{number} (n UInt8) ORDER BY n")).await.unwrap();
    }
    let found = connection.introspect().await.unwrap();
    let [problem] = &found.problems[..] else { panic!("{:?}", found.problems) };
    assert!(problem.to_string().starts_with("default.t3: The source is down"), "{problem}");
    let tables = found.catalog.tables().filter(|table| table.database == "default");
    assert_eq!(tables.map(|table| table.columns.len()).collect::<Vec<_>>(), [1, 1, 1, 0, 1, 1]);
}
