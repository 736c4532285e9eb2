//! A result as a file, in every format and on every account.

use std::io::Cursor;

use calamine::{Data, Reader, Xlsx};
use serde_json::json;
use tenon_clickhouse::{ConnectOptions, Connection, Summary};
use tenon_core::{DataType, ResultColumn, Statement, Value};
use tenon_project::ErrorKind;
use tenon_project::output::{self, Encoder, Format, Options};
use tenon_tests::{Account, Database, engine};

use crate::load::Site;

const SCALARS: &str = r#"SELECT number AS n, toInt128(-number) AS negative, nullIf(number % 3, 0) / 4 AS ratio,
    [nan, -inf, 1e21][1 + number % 3] AS odd, toDecimal64(number / 8, 4) AS price, number % 2 = 0 ? true : false AS even,
    toDateTime64(number * 1000.5, 3, 'Asia/Tokyo') AS at, toFixedString('a', 2) AS fixed,
    CAST(1 AS Enum8('it\'s, "so"' = 1)) AS label,
    ['', ' x', '=1+1', '-5', '-x', '@a', 'a;b', '\\N', '\r\n\t\b', 'é', '\xff', NULL, 'x ',
     'Code: 1. DB::Exception: no (version 1 (official build))'][1 + number % 14] AS text
    FROM numbers(2800) ORDER BY n"#;

async fn bytes(connection: &Connection, sql: &str, options: impl Into<Options>) -> Vec<u8> {
    let mut bytes = Vec::new();
    output::write(&mut connection.run(&Statement::new(sql)), options, &mut bytes).await.unwrap();
    bytes
}

fn safe(format: Format) -> Options {
    let mut options = Options::from(format);
    options.spreadsheet_safe = true;
    options
}

#[tokio::test]
async fn the_servers_own_text_gives_the_bytes_that_values_do() {
    let database = Database::new("").await;
    let statement = Statement::new(SCALARS);
    let result = database.full().fetch(&statement).await.unwrap();
    assert!(database.on(Account::ReadOnly).run(&statement).prefer_lines().await.unwrap());
    let unusual =
        ConnectOptions::embedded(engine().await).setting("bool_true_representation", "Yes");
    assert!(
        !Connection::open(unusual).await.unwrap().run(&statement).prefer_lines().await.unwrap()
    );
    for options in [Format::Csv.into(), Format::Tsv.into(), safe(Format::Csv), safe(Format::Tsv)] {
        let mut expected = Vec::new();
        Encoder::new(options, &result.columns).unwrap().result(&result, &mut expected).unwrap();
        let written = bytes(database.on(Account::ReadOnly), SCALARS, options).await;
        assert!(written == expected, "{options:?}\n{}", String::from_utf8_lossy(&written[..2000]));
    }
    let joined = "SELECT b.word FROM numbers(1) AS a LEFT JOIN (SELECT 1 AS n, 'x' AS word) AS b ON a.number = b.n\nSETTINGS join_use_nulls = 1";
    assert_eq!(bytes(database.full(), joined, Format::Tsv).await, b"word\n\\N\n");
    let totals = "SELECT '' AS word, count() AS n FROM numbers(2) GROUP BY word WITH TOTALS";
    assert_eq!(bytes(database.full(), totals, Format::Csv).await, b"word,n\n\"\",2\n");
}

#[tokio::test]
async fn a_spreadsheet_runs_no_text_and_keeps_negative_numbers() {
    let sql = r"SELECT -1.5 AS `=n`, '-2' AS a, '-2+3' AS b, ' =A1' AS c, '+1' AS d, '@x' AS e, '\tx' AS f, 'x;=1' AS g, -inf AS h";
    for (_, connection) in Database::new("").await.accounts() {
        let csv = String::from_utf8(bytes(connection, sql, safe(Format::Csv)).await).unwrap();
        assert_eq!(
            csv,
            "\u{feff}'=n,a,b,c,d,e,f,g,h\n-1.5,-2,'-2+3,' =A1,'+1,'@x,\"'\tx\",\"x;=1\",'-inf\n"
        );
    }
}

#[tokio::test]
async fn a_failure_in_mid_stream_leaves_the_old_file() {
    let (database, folder) = (Database::new("").await, tempfile::tempdir().unwrap());
    let path = folder.path().join("rows");
    std::fs::write(&path, "old").unwrap();
    let sql = "SELECT repeat('x', 4000), throwIf(number = 900, 'too far') FROM numbers(1000)";
    let small_blocks = ConnectOptions::embedded(engine().await).setting("max_block_size", "50");
    let connection = Connection::open(small_blocks.database(&database.name)).await.unwrap();
    for &format in Format::ALL {
        let mut written = 0;
        let mut run = connection.run(&Statement::new(sql));
        let saved =
            output::save_with_progress(&mut run, format, &path, |now| written = now.rows).await;
        assert!(saved.unwrap_err().to_string().contains("too far") && written > 0, "{format:?}");
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1);
    }
}

#[tokio::test]
async fn a_workbook_has_numbers_and_dates_where_they_are_exact() {
    let sql = "SELECT '=1+1' AS formula, 999999999999999 AS short, 1000000000000001 AS long,
        toDecimal128('0.1234567890123456', 20) AS fine, toDecimal32(-0.5, 2) AS price, 0.1 + 0.2 AS float,
        nan AS odd, true AS flag, NULL AS nothing, [1, 2] AS list, toDate32('1900-01-01') AS early,
        toDateTime64('2025-03-04 14:30:00.000001', 6) AS precise, toDate('2025-03-04') AS day,
        toDateTime64('2025-03-04 14:30:00.250', 3, 'Asia/Tokyo') AS at";
    let text = |text: &str| Data::String(text.to_owned());
    let expected = [
        text("=1+1"),
        Data::Float(999_999_999_999_999.0),
        text("1000000000000001"),
        text("0.1234567890123456"),
        Data::Float(-0.5),
        Data::Float(0.1 + 0.2),
        text("nan"),
        Data::Bool(true),
        Data::Empty,
        text("[1,2]"),
        text("1900-01-01"),
        text("2025-03-04 14:30:00.000001"),
    ];
    for (_, connection) in Database::new("").await.accounts() {
        let mut workbook =
            Xlsx::new(Cursor::new(bytes(connection, sql, Format::Xlsx).await)).unwrap();
        assert!(workbook.worksheet_formula("Sheet1").unwrap().is_empty());
        let sheet = workbook.worksheet_range("Sheet1").unwrap();
        let (plain, dates) = sheet[1].split_at(expected.len());
        assert_eq!((&sheet[0][0], plain), (&text("formula"), &expected[..]));
        let [Data::DateTime(day), Data::DateTime(at)] = dates else { panic!("{dates:?}") };
        assert_eq!(day.to_ymd_hms_milli(), (2025, 3, 4, 0, 0, 0, 0));
        assert_eq!(at.to_ymd_hms_milli(), (2025, 3, 4, 14, 30, 0, 250));
    }
}

#[test]
fn a_workbooks_limits_are_clear_errors() {
    let columns = |count| vec![ResultColumn::new("note", DataType::String); count];
    let refusal = |error: tenon_project::Error| {
        (error.kind() == ErrorKind::Unrepresentable).then(|| error.to_string()).unwrap()
    };
    let out = &mut std::io::sink();
    Encoder::new(Format::Xlsx, &columns(16_384)).unwrap();
    assert!(
        refusal(Encoder::new(Format::Xlsx, &columns(16_385)).err().unwrap())
            .contains("16,384 columns")
    );

    let mut encoder = Encoder::new(Format::Xlsx, &columns(1)).unwrap();
    encoder.rows(&[vec!["é".repeat(32_767).into()]], out).unwrap();
    let long = encoder.rows(&[vec!["é".repeat(32_768).into()]], out).unwrap_err();
    assert!(refusal(long).contains("32,767 characters, and `note` has more in row 2"));

    let mut encoder = Encoder::new(Format::Xlsx, &columns(1)).unwrap();
    encoder.rows(&vec![Vec::new(); 1_048_574], out).unwrap();
    encoder.rows(&[vec![Value::from("last")]], out).unwrap();
    assert!(refusal(encoder.rows(&[Vec::new()], out).unwrap_err()).contains("1,048,575 rows"));
    encoder.finish(&Summary::default(), out).unwrap();
}

#[tokio::test]
async fn the_engine_reads_our_parquet_as_the_result_that_it_was() {
    let sql = "SELECT toUInt64(-1 - number) AS n, toUInt32(4294967295) AS narrow, toInt8(-number) AS tiny,
        [nan, NULL, 0.1][1 + number % 3] AS ratio, toDecimal32(-number / 8, 3) AS price,
        toDecimal128('-1234567890123456789012345678.01', 10) AS fortune, toInt256(-number) AS vast,
        toDate32('1901-01-01') + number AS day, toDateTime64(number - 1.5, 9, 'UTC') AS at,
        toDateTime('2025-10-26 02:30:00', 'Europe/Paris') AS clock, toLowCardinality('é') AS text, true AS flag,
        toUUID('61f0c404-5cb3-11e7-907b-a6006ad3dba0') AS id, arrayMap(i -> range(i), range(number % 4)) AS lists,
        CAST((number, [NULL, 'x']) AS Tuple(a UInt16, b Array(Nullable(String)))) AS pair,
        mapFromArrays(range(number % 3), arrayMap(i -> [i], range(number % 3))) AS counts
        FROM numbers(9)";
    let mut database = Database::new("").await;
    let file = bytes(database.on(Account::ReadOnly), sql, Format::Parquet).await;
    for (account, connection) in database.accounts() {
        assert!(
            bytes(connection, sql, Format::Parquet).await == file,
            "another file on {account:?}"
        );
    }
    let hex: String = file.iter().map(|byte| format!("{byte:02x}")).collect();
    database
        .execute(&format!(
            "CREATE TABLE back ENGINE = Memory AS SELECT * FROM format(Parquet, unhex('{hex}'))"
        ))
        .await;
    let back = database.sql("SELECT * REPLACE (toDateTime(clock, 'UTC') AS clock) FROM back").await;
    assert_eq!(back, database.sql(sql).await);
    let types = database
        .sql("SELECT COLUMNS(n, price, vast, day, at, id) APPLY toTypeName FROM back LIMIT 1")
        .await;
    assert_eq!(
        types,
        json!([["UInt64", "Decimal(9, 3)", "String", "Date32", "DateTime64(9, 'UTC')", "String"]])
    );
}

#[tokio::test]
async fn every_export_loads_back() {
    let sql = r#"SELECT toInt64(-9007199254740993 + number) AS n, toDecimal64(number / 4, 2) AS price,
        toDate('2025-03-04') + number AS day, ['007', 'a,"b"\n\tc', NULL][1 + number] AS text FROM numbers(3)"#;
    let site = Site::new("").await;
    for format in
        [Format::Csv, Format::Tsv, Format::Jsonl, Format::Json, Format::Xlsx, Format::Parquet]
    {
        let file = bytes(site.database.on(Account::ReadOnly), sql, format).await;
        site.replace(&format!("rows.{}", format.name()), file, &[]).await;
        assert_eq!(site.rows().await, site.database.sql(sql).await, "{format:?}");
    }
}
