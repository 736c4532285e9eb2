//! Cells of results, on accounts with all kinds of settings.

use tenon_clickhouse::embedded::{EngineOptions, install};
use tenon_clickhouse::{ConnectOptions, Connection, Engine};
use tenon_core::{Statement, Value};
use tenon_tests::{Account, Database};

/// Expressions and their values.
#[rustfmt::skip]
const CELLS: &[(&str, &str)] = &[
    ("toInt32(-2147483648)", "-2147483648"),
    ("toUInt64(9007199254740993)", r#""9007199254740993""#),
    ("toInt256('-57896044618658097711785492504343953926634992332820282019728792003956564819968')",
     r#""-57896044618658097711785492504343953926634992332820282019728792003956564819968""#),
    ("toDecimal128('12345678901234567890.100', 3)", r#""12345678901234567890.1""#),
    ("[toDecimal32(100, 2), 0]", r#"["100","0"]"#),
    ("[true, NULL]", "[true,null]"),
    (r"'a\t\\\'\0é/'", r#""a\t\\'\u0000é/""#),
    (r"['a\t\\\'\0é', 'NULL', NULL]", r#"["a\t\\'\u0000é","NULL",null]"#),
    ("toFixedString('a', 2)", r#""a\u0000""#),
    ("NULL::Nullable(String)", "null"),
    ("toDate32('1900-01-01')", r#""1900-01-01""#),
    ("toDateTime('2025-03-30 03:00:00', 'Europe/Rome')", r#""2025-03-30 03:00:00""#),
    ("[toDateTime64('1960-01-02 03:04:05.060', 3)]", r#"["1960-01-02 03:04:05.060"]"#),
    ("['b']::Array(Enum8('b' = 1))", r#"["b"]"#),
    ("(toIPv4('1.2.3.4'), toIPv6('::1'))", r#"["1.2.3.4","::1"]"#),
    ("('Oslo', NULL)::Tuple(city String, bay Nullable(UInt8))", r#"{"city":"Oslo","bay":null}"#),
    ("[(1, 'x')]::Nested(a Int64, b String)", r#"[{"a":"1","b":"x"}]"#),
    ("map(7, [toUInt64(1)])", r#"{"7":["1"]}"#),
    ("map(toDate('2020-01-01'), map('k', true))", r#"{"2020-01-01":{"k":true}}"#),
    ("INTERVAL 3 DAY", r#""3""#),
    ("12::UInt8::Variant(String, UInt8)", "12"),
    ("'x'::Variant(String, UInt8)", r#""x""#),
    ("12::UInt64::Variant(String, UInt64)", r#""12""#),
    ("NULL::Dynamic", "null"),
    ("materialize('12')::Dynamic", r#""12""#),
    ("materialize('[true]')::Dynamic", r#""[true]""#),
    ("materialize('7')::Variant(String)::Variant(Int8, String)", r#""7""#),
    ("[1, 2]::Array(UInt8)::Dynamic", "[1,2]"),
    ("['12'::Dynamic, 12::UInt8::Dynamic]", r#"["12",12]"#),
    (r#"'{"a": {"n": 1, "s": "1"}, "id": 2, "wide": 9007199254740993}'::JSON(id UInt64)"#,
     r#"{"a":{"n":1,"s":"1"},"id":"2","wide":"9007199254740993"}"#),
    (r#"['{"a": "it\'s"}'::JSON]"#, r#"[{"a":"it's"}]"#),
];

const FLOATS: &[(&str, &str)] = &[
    ("[nan, -nan, inf, -inf, NULL, 0.1, 1e300]", "[nan,nan,inf,-inf,null,0.1,1e300]"),
    ("toFloat32(0.1)", "0.1"),
    ("toNullable(-inf)", "-inf"),
    ("[(1.5, 2)]::Ring", "[[1.5,2]]"),
];

/// ClickHouse's text cannot tell these from other values.
const AMBIGUOUS_AS_TEXT: &[(&str, &str)] = &[("'ᴺᵁᴸᴸ'::Nullable(String)", r#""ᴺᵁᴸᴸ""#)];

async fn check(connection: &Connection, cells: &[(&str, &str)]) {
    let expressions: Vec<_> = cells.iter().map(|(expression, _)| *expression).collect();
    let statement = Statement::new(format!("SELECT {}", expressions.join(", ")));
    let user = &connection.info().user;
    let result = connection.fetch(&statement).await.unwrap_or_else(|e| panic!("{user}: {e}"));
    assert_eq!(result.rows[0].len(), cells.len());
    for (value, (expression, expected)) in result.rows[0].iter().zip(cells) {
        assert_eq!(value.to_string(), *expected, "{expression} for {user}");
    }
}

#[tokio::test]
async fn cells_are_the_same_on_every_account() {
    let db = Database::new("").await;
    for (_, connection) in db.accounts() {
        check(connection, &[CELLS, AMBIGUOUS_AS_TEXT].concat()).await;
        check(connection, &[CELLS, FLOATS].concat()).await;
    }
}

#[tokio::test]
async fn a_dynamic_beside_a_float_keeps_its_type_the_order_and_the_totals() {
    let db = Database::new("").await;
    let statement = Statement::new(
        "SELECT any(toString(number % 50)::Dynamic) AS `a d`, number % 50 AS key, count() / 0 AS f
         FROM numbers_mt(200000) GROUP BY key WITH TOTALS ORDER BY key DESC LIMIT 30;",
    );
    let full = db.full().fetch(&statement).await.unwrap();
    let reader = db.on(Account::ReadOnly).fetch(&statement).await.unwrap();
    assert_eq!(Value::from(&reader.rows[0][..]).to_string(), r#"["49",49,inf]"#);
    assert_eq!((reader.columns, reader.rows), (full.columns, full.rows));
    assert_eq!(reader.summary.totals.unwrap()[1..], full.summary.totals.unwrap()[1..]);
    assert_eq!(reader.summary.rows_before_limit, Some(50));
}

#[tokio::test]
async fn output_settings_that_cannot_be_changed_are_undone() {
    let mut settings = vec![
        ("readonly", "1"),
        ("output_format_decimal_trailing_zeros", "1"),
        ("output_format_json_quote_decimals", "1"),
        ("output_format_json_quote_64bit_integers", "1"),
        ("output_format_json_skip_null_value_in_named_tuples", "1"),
        ("output_format_json_map_as_array_of_tuples", "1"),
        ("date_time_output_format", "iso"),
    ];
    let options = EngineOptions::default().account("iso", &settings);
    settings.pop();
    settings.push(("date_time_output_format", "unix_timestamp"));
    settings.push(("output_format_json_named_tuples_as_objects", "0"));
    let options = options.account("epoch", &settings);
    install(|_| {}).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let engine = Engine::start_with(&folder, options).await.unwrap();
    // Such an account quotes the integers inside a document, which nothing can undo.
    let cells: Vec<_> = CELLS.iter().copied().filter(|(sql, _)| !sql.contains("JSON")).collect();
    for user in ["iso", "epoch"] {
        let options = ConnectOptions::embedded(engine.clone()).user(user);
        for options in [options.clone(), options.without_progress()] {
            let connection = Connection::open(options).await.unwrap();
            check(&connection, &cells).await;
            check(&connection, &[&cells, FLOATS].concat()).await;
        }
    }
}
