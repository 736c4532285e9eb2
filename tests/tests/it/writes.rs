//! The builder's statements, by what they leave in the database.

use serde_json::json;
use tenon_core::builder::*;
use tenon_core::write::*;
use tenon_core::{Code, Context, Value};
use tenon_tests::Database;

const PRICES: &str = "CREATE TABLE prices (id UInt8, item String, cost Decimal(38, 2), note Nullable(String)) ORDER BY id;
    INSERT INTO prices VALUES (1, 'pen', 1.5, NULL), (2, 'ink', 4, 'x'), (3, 'pad', 2, NULL)";

async fn touched(db: &Database, write: impl Into<Write>) -> Option<u64> {
    let catalog = db.full().introspect().await.unwrap().catalog;
    let mut context = Context::default();
    context.catalog = Some(&catalog);
    db.full().count_touched(&write.into().compile(&context)).await.unwrap()
}

#[tokio::test]
async fn a_table_is_made_as_it_is_described() {
    let db = Database::new("").await;
    let table = CreateTable::new("o`dd; --")
        .if_not_exists()
        .column(("index", "UInt64"))
        .column(Column::new("at", "DateTime").default("now()").codec("Delta").codec("ZSTD(2)"))
        .column(Column::new("twice", "UInt64").materialized("`index` * 2").comment("it's"))
        .column(Column::new("note", "String").ttl("at + INTERVAL 1 DAY"))
        .comment("a 'table'")
        .storage(
            Storage::engine("ReplacingMergeTree(at)")
                .partition_by("toYYYYMM(at)")
                .primary_key(["`index`"])
                .order_by(["`index`", "toDate(at)"])
                .sample_by("`index`")
                .ttl(Ttl::delete_where("at + INTERVAL 1 YEAR", "note = ''"))
                .setting("index_granularity", 1024),
        );
    db.full().write(table.clone()).await.unwrap();
    db.full().write(table).await.unwrap();
    assert_eq!(
        db.sql("SELECT name, comment, engine_full FROM system.tables WHERE database = currentDatabase()").await,
        json!([["o`dd; --", "a 'table'", "ReplacingMergeTree(at) PARTITION BY toYYYYMM(at) PRIMARY KEY (index) ORDER BY (index, toDate(at)) SAMPLE BY index TTL at + toIntervalYear(1) WHERE note = '' SETTINGS index_granularity = 1024"]]),
    );
    assert_eq!(
        db.sql("SELECT name, default_kind, comment, compression_codec FROM system.columns WHERE database = currentDatabase() AND position IN (2, 3)").await,
        json!([["at", "DEFAULT", "", "CODEC(Delta(4), ZSTD(2))"], ["twice", "MATERIALIZED", "it's", ""]]),
    );
}

/// The engine has no Keeper to run these, so it only reads them back.
#[tokio::test]
async fn cluster_statements_keep_their_macros() {
    let db = Database::new("").await;
    let replicated = Storage::engine("ReplicatedMergeTree('/t/{shard}', '{replica}')")
        .ttl(Ttl::to_volume("day + 1", "cold"));
    let writes: [Write; 5] = [
        CreateTable::new("t")
            .on_cluster("{cluster}")
            .column(("day", "Date"))
            .storage(replicated.clone())
            .into(),
        CreateView::new("v", Query::from("t"))
            .on_cluster("{cluster}")
            .materialized(replicated)
            .into(),
        AlterTable::new(("d", "t")).on_cluster("{cluster}").drop_column("x").into(),
        Update::table("t").on_cluster("{cluster}").set("x", 1).all().into(),
        Delete::table("t").on_cluster("{cluster}").all().into(),
    ];
    for write in writes {
        let sql = write.to_sql().unwrap();
        let read = db
            .sql(&format!("SELECT formatQuerySingleLine({})", tenon_core::quote::string(&sql)))
            .await
            .to_string();
        assert!(read.contains("ON CLUSTER `{cluster}`"), "{read}");
        assert_eq!(
            read.contains("('/t/{shard}', '{replica}')"),
            sql.starts_with("CREATE"),
            "{read}"
        );
    }
}

#[tokio::test]
async fn columns_are_added_moved_renamed_and_dropped() {
    let db = Database::new(PRICES).await;
    let alter = || AlterTable::new("prices");
    let first = alter()
        .add_column_at(Column::new("first", "UInt8").default("id + 1"), Position::First)
        .drop_column("note");
    db.full().write(first.add_column_at(("after", "Bool"), Position::after("id"))).await.unwrap();
    db.full().write(alter().rename_column("item", "the item")).await.unwrap();
    db.full()
        .write(alter().modify_column_at(("cost", "Float64"), Position::after("first")))
        .await
        .unwrap();
    assert_eq!(
        db.sql("SELECT * FROM prices WHERE `the item` = 'pen'").await,
        json!([[2, 1.5, 1, false, "pen"]])
    );
}

#[tokio::test]
async fn views_and_tables_hold_their_querys_rows() {
    let mut db = Database::new(PRICES).await;
    let dear = Query::from("prices")
        .column("item")
        .filter(expr("cost").gte(param("least")))
        .param(Param::new("least"));
    let rows = || (dear.clone(), vec![("least".to_owned(), Value::from(2))]);
    assert_eq!(touched(&db, CreateTable::new("kept").filled_with(rows())).await, Some(2));
    let writes: [Write; 6] = [
        CreateTable::new("kept").filled_with(rows()).into(),
        CreateView::new("live", rows()).into(),
        CreateView::new("fed", rows()).materialized(Storage::default()).populate().into(),
        CreateTable::new("target")
            .column(("item", "String"))
            .storage(Storage::engine("Memory"))
            .into(),
        CreateView::new("feeder", rows()).materialized_to("target").into(),
        CreateView::new("renewed", rows())
            .materialized(Storage::default())
            .refresh_every("1 day")
            .into(),
    ];
    for write in writes {
        db.full().write(write).await.unwrap();
    }
    db.execute("SYSTEM WAIT VIEW renewed; INSERT INTO prices VALUES (4, 'cap', 9, NULL), (5, 'pin', 1, NULL)").await;
    for (name, items) in [
        ("kept", "ink pad"),
        ("live", "cap ink pad"),
        ("fed", "cap ink pad"),
        ("target", "cap"),
        ("renewed", "ink pad"),
    ] {
        let found = db
            .sql(&format!("SELECT arrayStringConcat(arraySort(groupArray(item)), ' ') FROM {name}"))
            .await;
        assert_eq!(found, json!([[items]]), "{name}");
    }
}

#[tokio::test]
async fn rows_are_inserted_exactly_or_not_at_all() {
    let db = Database::new(
        "CREATE TABLE t (id UInt128, text String, cost Decimal(38, 2), at DateTime('Asia/Tokyo'),
        tags Map(String, Array(Nullable(UInt8))), twice UInt8 MATERIALIZED 2) ORDER BY id",
    )
    .await;
    let row = json!(["18446744073709551617", "'); DROP\n\\ {x:UInt8} ?", "123456789012345678901.23", "2025-01-31 09:00:00", {"a'": [1, null]}]);
    let values = || Value::from(row.clone()).as_array().unwrap().to_vec();
    db.full().write(Insert::table("t").row(values())).await.unwrap();
    assert_eq!(db.sql("SELECT * FROM t").await, json!([row]));

    let unfit = Insert::table("t")
        .columns(["id", "cost"])
        .row([1.into(), 1.into()])
        .row([2.into(), "0.001".into()]);
    let error = db.full().write(unfit).await.unwrap_err();
    assert!(error.to_string().starts_with("Row 2, column `cost`:"), "{error}");

    let stream =
        |count: u32| futures_util::stream::iter((0..count).map(|id| vec![id.into(), "é".into()]));
    let streamed = Insert::table("t").columns(["id", "text"]);
    assert_eq!(db.full().insert_stream(&streamed, stream(10_000)).await.unwrap(), 10_000);
    let broken = futures_util::StreamExt::chain(
        stream(5_000),
        futures_util::stream::iter([vec![(-1).into(), "".into()]]),
    );
    assert!(
        db.full()
            .insert_stream(&streamed, broken)
            .await
            .unwrap_err()
            .to_string()
            .starts_with("Row 5001")
    );
    assert_eq!(
        db.sql("SELECT count(), sum(id) FROM t WHERE text != '' AND id < 20000").await,
        json!([["10000", "49995000"]])
    );

    let swapped = Query::new().column(("'7'", "text")).column(("50000", "id"));
    db.full().write(Insert::table("t").select(swapped)).await.unwrap();
    assert_eq!(db.sql("SELECT id FROM t WHERE text = '7'").await, json!([["50000"]]));
}

#[tokio::test]
async fn updates_and_deletes_touch_the_rows_that_they_count() {
    let db = Database::new(PRICES).await;
    let update = Update::table("prices")
        .set("cost", "123456789012345678901.23")
        .set("note", Value::Null)
        .set_expr("item", "upper(item)")
        .filter(expr("item").is_in(["ink", "pad"]));
    assert_eq!(touched(&db, update.clone()).await, Some(2));
    db.full().write(update).await.unwrap();
    let delete = Delete::table((db.name.as_str(), "prices"))
        .filter("id IN (SELECT max(id) FROM prices WHERE id < 4)")
        .filter(expr("id").eq(3));
    assert_eq!(touched(&db, delete.clone()).await, Some(1));
    db.full().write(delete).await.unwrap();
    let left = json!([[1, "pen", "1.5", null], [2, "INK", "123456789012345678901.23", null]]);
    assert_eq!(db.sql("SELECT * FROM prices ORDER BY id").await, left);

    let refused: [(Write, Code); 10] = [
        (Delete::table("prices").into(), Code::InvalidFilter),
        (Delete::table("prices").filter(all([] as [&str; 0])).into(), Code::InvalidFilter),
        (Delete::table("prices").filter("id > 0").filter(any([""; 0])).into(), Code::InvalidFilter),
        (Update::table("prices").set("item", "x").into(), Code::InvalidFilter),
        (Delete::table("prices").filter("count() > 0").into(), Code::MisplacedAggregate),
        (Update::table("prices").set("cost", "0.001").all().into(), Code::InvalidValue),
        (Update::table("prices").set("costs", 1).all().into(), Code::UnknownColumn),
        (Delete::table("prices").filter("1; DROP TABLE prices").into(), Code::Syntax),
        (
            AlterTable::new("prices").add_column(("x", "UInt8, DROP COLUMN item")).into(),
            Code::Syntax,
        ),
        (
            CreateTable::new("t")
                .column(("x", "UInt8"))
                .storage(Storage::engine("Log AS prices"))
                .into(),
            Code::Syntax,
        ),
    ];
    for (write, code) in refused {
        let error = db.full().write(write).await.unwrap_err();
        assert_eq!(error.diagnostics().first().map(|found| found.code), Some(code), "{error}");
    }
    assert_eq!(db.sql("SELECT * FROM prices ORDER BY id").await, left);
    db.full().write(Delete::table("prices").all()).await.unwrap();
    assert_eq!(db.sql("SELECT count() FROM prices").await, json!([["0"]]));
}
