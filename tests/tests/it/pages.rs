//! Pages put together are the whole result, in its order, in both directions.

use serde_json::{Value as Json, json};
use tenon_clickhouse::{Connection, Error, Page, Row};
use tenon_core::limits::MAX_PAGE_SIZE;
use tenon_core::page::PageRequest;
use tenon_core::{Code, Compiled, Value};
use tenon_tests::{Account, Database, definition, to_json};

use crate::generator::{Generator, SCHEMA};
use crate::random_definitions::sorted;

async fn walk(connection: &Connection, compiled: &Compiled, start: PageRequest) -> Vec<Page> {
    let (mut pages, mut all) = (connection.pages(compiled, &[], start), Vec::new());
    while let Some(page) = pages.next().await.unwrap_or_else(|e| panic!("{e}\n{}", compiled.sql()))
    {
        assert!(all.len() < 500, "the pages never end\n{}", compiled.sql());
        all.push(page);
    }
    all
}

fn rows_of<'a>(pages: impl IntoIterator<Item = &'a Page>) -> Vec<Row> {
    pages.into_iter().flat_map(|page| page.result.rows.clone()).collect()
}

async fn page(
    db: &Database,
    query: &Json,
    inputs: &[(String, Value)],
    request: PageRequest,
) -> Result<Page, Error> {
    let compiled = db.compile(Account::Full, &definition(query.clone())).await;
    Ok(db.full().pages(&compiled, inputs, request).next().await?.unwrap())
}

/// The rows of a walk forwards, once a walk backwards has given the same.
async fn both_ways(db: &Database, account: Account, compiled: &Compiled, size: u64) -> Vec<Row> {
    let forwards = rows_of(&walk(db.on(account), compiled, PageRequest::first(size)).await);
    let backwards = walk(db.on(account), compiled, PageRequest::last(size + 1)).await;
    assert_eq!(rows_of(backwards.iter().rev()), forwards, "{}", compiled.sql());
    forwards
}

#[tokio::test]
async fn awkward_sort_keys_keep_their_order() {
    let db = Database::new("").await;
    let keys = [
        "[1.5, nan, NULL, -inf, 0.30000000000000004, 0.3, nan, 5e-324]",
        "CAST([0.1, nan, 0.1, 3e38], 'Array(Float32)')",
        r"['b', NULL, '\xff', '\xfe', '', 'ᴺᵁᴸᴸ', 'a\tb', NULL]",
        r"CAST(['a', 'a\0b', '', 'b'], 'Array(FixedString(3))')",
        "CAST(['z', 'a', NULL, 'm'], 'Array(Nullable(Enum8(''z'' = -1, ''m'' = 0, ''a'' = 1)))')",
        // 02:30 comes twice.
        "arrayMap(t -> toDateTime(t, 'Europe/Paris'), [1761442200, 1761438600, 1761440400, 5])",
        "arrayMap(t -> toDateTime64(t, 3, 'Europe/Paris'), [1761442200.5, 1761438600.5, -1.5])",
        "[toUUID('ffffffff-0000-0000-0000-000000000001'), toUUID('00000000-0000-0000-0000-000000000002'), NULL]",
        "[toUInt128('18446744073709551617'), toUInt128('18446744073709551616'), 0]",
        "[toDecimal128('12345678901234567890.02', 2), toDecimal128('12345678901234567890.01', 2), -1]",
        "[(1, 'b'), (1, NULL), (0, 'c'), (1, 'a')]",
        "[true, NULL, false]",
    ];
    let orders = [("asc", "last"), ("desc", "last"), ("asc", "first"), ("desc", "first")];
    for (index, values) in keys.into_iter().enumerate() {
        // The types with NULL and NaN are tried in every order.
        for (turn, (direction, nulls)) in
            orders.into_iter().enumerate().filter(|(turn, _)| index == 0 || *turn == index % 4)
        {
            let query = definition(json!({
                "from": {"query": {"select": [{"expr": values, "as": "all"}]}, "as": "t"},
                "joins": [{"array": [{"expr": "t.`all`", "as": "key"}, {"expr": "arrayEnumerate(t.`all`)", "as": "place"}]}],
                "select": ["place"],
                "order_by": [{"expr": "key", "direction": direction, "nulls": nulls}, {"expr": "place", "direction": "desc"}]}));
            let account = Account::ALL[(index + turn) % 3];
            let (compiled, whole) = db.attempt(account, &query, &json!({})).await;
            assert_eq!(
                both_ways(&db, account, &compiled, 1).await,
                whole.unwrap().rows,
                "{values} {direction} {nulls}"
            );
        }
    }
}

#[tokio::test]
async fn identical_rows_are_each_given_once_from_any_cursor() {
    let db = Database::new("CREATE TABLE t (a UInt8, tags Array(UInt8)) ORDER BY tuple();
        INSERT INTO t VALUES (1, []), (2, [1]), (2, [1]), (2, [1]), (2, [1]), (2, [1]), (2, [2]), (3, []), (3, [])").await;
    let compiled = db
        .compile(Account::Full, &definition(json!({"from": {"table": "t"}, "order_by": ["a"]})))
        .await;
    let whole = both_ways(&db, Account::Full, &compiled, 2).await;
    assert_eq!(
        sorted(whole.clone()),
        sorted(db.full().fetch(&compiled.bind(&[]).unwrap()).await.unwrap().rows)
    );

    let forwards = walk(db.full(), &compiled, PageRequest::first(2)).await;
    let mut backwards = walk(db.full(), &compiled, PageRequest::last(2)).await;
    backwards.reverse();
    for pages in [forwards, backwards] {
        let mut start = 0;
        for Page { result, info, .. } in pages {
            let end = start + result.rows.len() - 1;
            assert_eq!((info.has_previous, info.has_next), (start > 0, end + 1 < whole.len()));
            for (row, cursor) in
                [(start, info.start_cursor.unwrap()), (end, info.end_cursor.unwrap())]
            {
                let after = walk(db.full(), &compiled, PageRequest::after(4, &cursor)).await;
                assert_eq!(rows_of(&after), whole[row + 1..], "after {row}");
                let before = walk(db.full(), &compiled, PageRequest::before(4, &cursor)).await;
                assert_eq!(rows_of(before.iter().rev()), whole[..row], "before {row}");
            }
            start = end + 1;
        }
    }
}

#[tokio::test]
async fn clauses_hold_for_the_whole_result_and_not_for_each_page() {
    let db = Database::new("CREATE TABLE t ORDER BY id AS SELECT toUInt8(number) AS id, toUInt8(number % 3) AS third, number / 7 AS share FROM numbers(12)").await;
    for query in [
        json!({"from": {"table": "t"}, "order_by": [{"expr": "id", "direction": "desc"}], "limit": 5, "offset": 2}),
        json!({"from": {"table": "t"}, "order_by": ["id"], "limit_by": {"limit": 2, "by": ["third"]}}),
        json!({"from": {"table": "t"}, "select": ["id", "sum(id) OVER (ORDER BY id)"], "order_by": ["id"]}),
        json!({"from": {"table": "t"}, "select": ["third", "any(id) % 3"], "totals": true, "order_by": [{"expr": "sum(share)", "direction": "desc"}]}),
        json!({"from": {"table": "t"}, "select": ["id", "third"], "where": "id % 4 = 1", "order_by": [{"expr": "id", "fill": {}}]}),
        json!({"from": {"table": "t"}, "select": [{"expr": "-id", "as": "id"}, {"expr": "third", "as": "_cursor"}], "order_by": ["id"]}),
        json!({"from": {"table": "t"}, "where": "id > 100"}),
    ] {
        let (compiled, whole) =
            db.attempt(Account::Full, &definition(query.clone()), &json!({})).await;
        assert_eq!(
            both_ways(&db, Account::Full, &compiled, 2).await,
            whole.unwrap().rows,
            "{query}"
        );
    }
    // Which of the tied rows a limit keeps is open, but it is the same on every page.
    let tied = definition(
        json!({"from": {"table": "t"}, "select": ["id"], "order_by": ["third"], "limit": 6}),
    );
    let rows = both_ways(&db, Account::Full, &db.compile(Account::Full, &tied).await, 2).await;
    assert_eq!(to_json(&rows), json!([[0], [3], [6], [9], [1], [4]]));
}

#[tokio::test]
async fn changes_between_pages_repeat_and_skip_nothing() {
    let mut db = Database::new(
        "CREATE TABLE t (id UInt8, tags Array(UInt8)) ORDER BY id;
        INSERT INTO t SELECT number * 2, [] FROM numbers(1, 5)",
    )
    .await;
    let query = json!({"from": {"table": "t"}, "order_by": ["id"]});
    let cursor =
        page(&db, &query, &[], PageRequest::first(2)).await.unwrap().info.end_cursor.unwrap();
    for change in [
        "INSERT INTO t VALUES (1, [])",
        "ALTER TABLE t UPDATE tags = [1] WHERE id = 4",
        "ALTER TABLE t UPDATE tags = [2] WHERE id = 4",
        "ALTER TABLE t DELETE WHERE id <= 4",
    ] {
        db.execute(&change.replace("= 4", "= 4 SETTINGS mutations_sync = 2")).await;
        let next = page(&db, &query, &[], PageRequest::after(2, &cursor)).await.unwrap();
        assert_eq!(to_json(&next.result.rows), json!([[6, []], [8, []]]), "{change}");
    }
}

#[tokio::test]
async fn a_deep_page_of_a_sorted_table_reads_little() {
    let db = Database::new("CREATE TABLE t ORDER BY id AS SELECT number AS id, toString(number) AS name FROM numbers(1000000)").await;
    let query = json!({"from": {"table": "t"}, "order_by": ["id"]});
    let last = page(&db, &query, &[], PageRequest::last(10)).await.unwrap();
    let deep = page(&db, &query, &[], PageRequest::after(3, last.info.start_cursor.unwrap()))
        .await
        .unwrap();
    assert_eq!(deep.result.rows[0][0], "999991".into());
    assert!(deep.result.summary.statistics.rows_read < 20_000);
}

#[tokio::test]
async fn foreign_cursors_and_orders_that_cannot_be_followed_are_refused() {
    let db = Database::new(
        "CREATE TABLE t ORDER BY id AS SELECT number AS id, toString(id) AS name FROM numbers(9)",
    )
    .await;
    let by = |order: Json| json!({"from": {"table": "t"}, "where": "id >= {least:UInt8}", "order_by": [order]});
    let least = |value: u8| [("least".to_owned(), Value::from(value))];
    let cursor = page(&db, &by(json!("id")), &least(1), PageRequest::first(2))
        .await
        .unwrap()
        .info
        .end_cursor
        .unwrap();
    let after = |cursor: &str| PageRequest::after(2, cursor);
    for (order, input, request, code) in [
        (json!({"expr": "id", "direction": "desc"}), 1, after(&cursor), Code::InvalidCursor),
        (json!("name"), 1, after(&cursor), Code::InvalidCursor),
        (json!("id"), 2, after(&cursor), Code::InvalidCursor),
        (json!("id"), 1, after(&cursor[..cursor.len() - 4]), Code::InvalidCursor),
        (json!("id"), 1, after("é"), Code::InvalidCursor),
        (json!("id"), 1, PageRequest::first(0), Code::InvalidValue),
        (json!("id"), 1, PageRequest::first(MAX_PAGE_SIZE + 1), Code::InvalidValue),
        (json!("rand()"), 1, PageRequest::first(2), Code::Unpageable),
        (json!("[id]"), 1, PageRequest::first(2), Code::Unpageable),
        (json!({"expr": "name", "collate": "fr"}), 1, PageRequest::first(2), Code::Unpageable),
    ] {
        let error = page(&db, &by(order.clone()), &least(input), request).await.unwrap_err();
        assert_eq!(error.diagnostics()[0].code, code, "{order}: {error}");
    }
    let most =
        page(&db, &by(json!("id")), &least(1), PageRequest::first(MAX_PAGE_SIZE)).await.unwrap();
    assert_eq!(most.result.rows.len(), 8);
}

#[tokio::test]
async fn a_query_says_that_it_can_be_paged_just_when_it_can() {
    let db = Database::new(
        "CREATE TABLE t (id UInt8, name String, tags Array(String), props Map(String, UInt8)) \
         ENGINE = Memory",
    )
    .await;
    for (order, expected) in [
        ("name", true),
        ("lower(name)", true),
        ("(id, name)", true),
        ("props['a']", true),
        ("tags", false),
        ("words", false),
        ("props", false),
        ("(id, props)", false),
        ("splitByChar(',', name)", false),
    ] {
        let select = json!(["id", "tags", {"expr": "tokens(name)", "as": "words"}]);
        let query = json!({"from": {"table": "t"}, "select": select, "order_by": ["id", order]});
        let compiled = db.compile(Account::ALL[0], &definition(query.clone())).await;
        let columns = db.full().describe(&compiled.describable().unwrap()).await.unwrap();
        let has_page = page(&db, &query, &[], PageRequest::first(2)).await.is_ok();
        assert_eq!((compiled.can_page(&columns), has_page), (expected, expected), "{order}");
    }
}

#[tokio::test]
async fn random_queries_page_into_their_own_rows() {
    let (mut db, mut generator) = (Database::new(SCHEMA).await, Generator::new(2));
    let mut paged = 0;
    for turn in 0..60 {
        let (query, account) = (generator.definition(), Account::ALL[turn % 4]);
        db.saved_queries = generator.saved.clone();
        let (compiled, whole) = db.attempt(account, &query, &json!({})).await;
        let whole = whole.unwrap().rows;
        let size = whole.len() as u64 / 3 + 1;
        match db.on(account).pages(&compiled, &[], PageRequest::first(size)).next().await {
            Err(error) if error.to_string().contains("sorted by a value of type Array") => continue,
            _ => paged += 1,
        }
        let rows = both_ways(&db, account, &compiled, size).await;
        if query.query.order_by.is_empty() {
            assert_eq!(sorted(rows), sorted(whole), "{}", compiled.sql());
        } else {
            assert_eq!(rows, whole, "{}", compiled.sql());
        }
    }
    assert!(paged > 50, "only {paged} were paged");
}
