//! Real files from the npm package vega-datasets, beside what ClickHouse's own reader makes of them.

use std::fs;

use encoding_rs::WINDOWS_1252;

use super::{Site, utf16};

fn read(name: &str) -> String {
    let path =
        format!("{}/datasets/node_modules/vega-datasets/data/{name}", env!("CARGO_MANIFEST_DIR"));
    fs::read_to_string(&path)
        .unwrap_or_else(|error| panic!("{path}: {error}. Run scripts/setup test."))
}

/// As a spreadsheet in German saves a file that has no quotes and no points in its text.
fn in_german(csv: &str) -> String {
    let field = |field: &str| match field.split('-').collect::<Vec<_>>()[..] {
        [year, month, day] if year.len() == 4 => format!("{day}.{month}.{year}"),
        _ => field.replace('.', ","),
    };
    csv.lines()
        .map(|line| line.split(',').map(field).collect::<Vec<_>>().join(";") + "\r\n")
        .collect()
}

#[tokio::test]
async fn public_files_and_their_resaved_forms() {
    let cases = [
        (
            "seattle-weather.csv",
            "date Date, precipitation Decimal(18, 2), temp_max Decimal(18, 2), \
             temp_min Decimal(18, 2), wind Decimal(18, 2), weather String",
            true,
        ),
        (
            "co2-concentration.csv",
            "Date Date32, CO2 Decimal(18, 2), `adjusted CO2` Decimal(18, 2)",
            true,
        ),
        ("disasters.csv", "Entity String, Year Int64, Deaths Int64", false),
        (
            "la-riots.csv",
            "first_name String, last_name String, age Nullable(Int64), gender String, race String, \
             death_date Date, address String, neighborhood String, type String, \
             longitude Decimal(18, 8), latitude Decimal(18, 8)",
            false,
        ),
    ];
    for (name, columns, is_plain) in cases {
        let (site, csv) = (
            Site::new(&format!("CREATE TABLE known ({columns}) ENGINE = Memory")).await,
            read(name),
        );
        site.database
            .full()
            .insert("INSERT INTO known FORMAT CSVWithNames", [csv.clone().into()])
            .await
            .unwrap();
        let known = site.database.sql("SELECT * FROM known").await;
        assert_eq!(known.as_array().unwrap().len(), csv.lines().count() - 1);

        let mut forms =
            vec![csv.clone().into_bytes(), utf16(&format!("\u{feff}Public data\n\n{csv}"))];
        forms.extend(
            is_plain
                .then(|| WINDOWS_1252.encode(&format!("sep=;\r\n{}", in_german(&csv))).0.into()),
        );
        for form in forms {
            // Monthly data cannot say which part is the month.
            site.replace(name, form, &[("date-order", "dmy")]).await;
            assert_eq!(site.columns().await, columns.replace('`', ""));
            assert!(site.rows().await == known, "{name} has other rows");
        }
    }
}
