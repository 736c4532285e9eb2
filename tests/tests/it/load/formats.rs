//! JSON, workbooks and Parquet.

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};
use serde_json::json;
use tenon_clickhouse::ExposeSecret;
use tenon_tests::engine;

use super::saved_files::{COLUMNS, rows};
use super::{Site, assert_says, gzip, utf16};

const OBJECTS: [&str; 3] = [
    r#"{"id": 1, "name": "Zo\u00eb Müller", "zip": "01234", "price": 1234.50, "day": "2025-03-04", "paid": true}"#,
    r#"{"paid": false, "id": 2, "name": "Ng, Jo", "zip": "99501", "price": -7.25, "day": "2025-03-25"}"#,
    r#"{"id": 3, "zip": "00501", "price": NaN, "day": "2024-12-31", "paid": true}"#,
];

#[tokio::test]
async fn json_in_every_layout() {
    let (site, list) = (Site::new("").await, OBJECTS.join(",\r\n"));
    let files: [(&str, Vec<u8>); 5] = [
        ("lines.jsonl", OBJECTS.join("\n\n").into()),
        ("lines.json.gz", gzip(OBJECTS.join("\n").as_bytes())),
        ("list", utf16(&format!("\u{feff}[{list},]"))),
        (
            "envelope.json",
            format!(r#"{{"meta": [{{"a": "]\""}}], "data": [{list}], "rows": 3}}"#).into(),
        ),
        (
            "keyed.json",
            format!("// Sales\n{{\"n\": 3, \"tags\": [1], \"sales\": [{list}]}}").into(),
        ),
    ];
    for (name, content) in files {
        site.replace(name, content, &[]).await;
        assert_eq!((site.columns().await.as_str(), site.rows().await), (COLUMNS, rows()), "{name}");
    }
}

#[tokio::test]
async fn json_keeps_its_digits_its_lists_and_its_late_keys() {
    let site = Site::new("").await;
    let long = vec![7; 70_000];
    let file = format!(
        "{}\n{}\n",
        r#"{"n": 9007199254740993, "tags": ["NA", "01"], "at": {"x": 0.10000000000000000001}, "any": 1, "s": " NULL"}"#,
        json!({"n": -1, "any": "x", "s": "", "late": long}),
    );
    site.replace("nested.jsonl", file, &[]).await;
    let columns =
        "n Int64, tags Array(String), at Nullable(String), any String, s String, late Array(Int64)";
    assert_eq!(site.columns().await, columns);
    let expected = json!([
        ["9007199254740993", ["NA", "01"], r#"{"x":0.10000000000000000001}"#, "1", " NULL", "0"],
        ["-1", [], null, "x", "", "70000"],
    ]);
    assert_eq!(site.database.sql("SELECT * EXCEPT late, length(late) FROM t").await, expected);
}

#[tokio::test]
async fn a_workbook_has_sheets_real_dates_and_padded_codes() {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().set_name("Read me").unwrap().write(0, 0, "About this file").unwrap();
    let sheet = workbook.add_worksheet().set_name("Sales").unwrap();
    let format = |code| Format::new().set_num_format(code);
    sheet.write(0, 0, "Sales in March").unwrap();
    sheet.write_row(2, 1, ["id", "name", "zip", "price", "day", "paid"]).unwrap();
    for (row, values) in (3..).zip(rows().as_array().unwrap()) {
        let number = |index: usize| values[index].as_str().map(|text| text.parse::<f64>().unwrap());
        let day = ExcelDateTime::parse_from_str(values[4].as_str().unwrap()).unwrap();
        sheet.write(row, 1, values[0].as_f64()).unwrap();
        sheet.write(row, 2, values[1].as_str()).unwrap();
        sheet.write_with_format(row, 3, number(2), &format("00000")).unwrap();
        sheet.write(row, 4, number(3)).unwrap();
        sheet.write_with_format(row, 5, day, &format("dd/mm/yy")).unwrap();
        sheet.write(row, 6, values[5].as_bool()).unwrap();
    }
    let times = workbook.add_worksheet().set_name("Times").unwrap();
    times.write_row(0, 0, ["at", "took"]).unwrap();
    times.write_with_format(1, 0, 45_720.604_166_666_7, &format("yyyy-mm-dd hh:mm")).unwrap();
    times.write_with_format(1, 1, 1.25, &format("[h]:mm:ss")).unwrap();

    let (site, file) = (Site::new("").await, workbook.save_to_buffer().unwrap());
    let notes = site.replace("sales.xlsx", &file, &[]).await;
    assert_says(&notes, &["3 sheets, `Sales` is read", "--sheet 'Read me'", "header is on row 3"]);
    assert_eq!((site.columns().await.as_str(), site.rows().await), (COLUMNS, rows()));
    site.replace("sales.xlsx.gz", gzip(&file), &[("sheet", "times")]).await;
    assert_eq!(site.rows().await, json!([["2025-03-04 14:30:00", "30:00:00"]]));
    assert_says(
        &site.refusal("sales.xlsx", &file, &[("sheet", "Sale")]).await,
        &["Did you mean `Sales`?"],
    );
}

#[tokio::test]
async fn parquet_that_the_engine_wrote_comes_back_the_same() {
    let site = Site::new(
        "CREATE TABLE source ORDER BY n AS SELECT toUInt64(-1 - number) AS n, toInt8(number) AS tiny,
             nullIf(number % 3, 0) / 7 AS ratio, toDecimal256(-1.25 * number, 40) AS vast,
             toDecimal32(number / 8, 3) AS price, toDate32('1901-01-01') + number AS day,
             toDateTime64(number * 1000.001, 6, 'UTC') AS at, [' NA', 'é', '007'][1 + number % 3] AS text,
             arrayMap(i -> range(i), range(number % 4)) AS lists,
             CAST((number, [NULL, 'x']) AS Tuple(a UInt16, b Array(Nullable(String)))) AS pair,
             mapFromArrays(range(number % 3), range(number % 3)) AS counts
         FROM numbers(600)",
    )
    .await;
    let endpoint = engine().await.endpoint().await.unwrap();
    let client = clickhouse::Client::default()
        .with_url(endpoint.url)
        .with_user(endpoint.user)
        .with_password(endpoint.password.expose_secret())
        .with_database(&site.database.name)
        .with_setting("output_format_parquet_row_group_size", "400");
    let mut body = client.query_raw("SELECT * FROM source").fetch_bytes("Parquet").unwrap();
    site.replace("source.parquet", body.collect().await.unwrap(), &[]).await;
    let described = |table| {
        format!(
            "SELECT name, type FROM system.columns WHERE database = currentDatabase() AND table = '{table}'"
        )
    };
    assert_eq!(
        site.database.sql(&described("t")).await,
        site.database.sql(&described("source")).await
    );
    assert_eq!(site.rows().await, site.database.sql("SELECT * FROM source ORDER BY n").await);
}
