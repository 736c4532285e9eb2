//! Checks the TPC-H definitions against the published answers for scale factor 1.
//!
//! `cargo run -p tenon-tests --example tpch`

use serde_json::json;
use tenon_core::{DataType, Value};
use tenon_tests::tpch;
use tpchgen::q_and_a::answers_sf1::answer;

#[tokio::main]
async fn main() {
    let db = tpch::database(1.0).await;
    for (number, definition) in tpch::definitions() {
        let result = db.result(&definition, json!({})).await;
        let published: Vec<_> = answer(number).unwrap().trim().lines().skip(1).collect();
        assert_eq!(result.rows.len(), published.len(), "the rows of query {number}");
        for (row, line) in result.rows.iter().zip(published) {
            let expected: Vec<_> = line.split('|').map(str::trim).collect();
            let cells = row.iter().zip(&result.columns);
            let actual: Vec<_> = cells.map(|(v, column)| printed(v, &column.data_type)).collect();
            assert_eq!(actual, expected, "query {number}");
        }
        let (rows, elapsed) = (result.rows.len(), result.summary.statistics.elapsed);
        println!("Query {number}: all {rows} rows are the published ones ({elapsed:.1?})");
    }
    db.full().execute(&format!("DROP DATABASE {} SYNC", db.name)).await.unwrap();
}

/// As the answers print a cell: text without padding, and fractions rounded half up to two places.
fn printed(value: &Value, data_type: &DataType) -> String {
    let text = value.to_text();
    if !data_type.is_number() || data_type.is_integer() {
        return text.trim().to_owned();
    }
    let (sign, magnitude) = text.split_at(usize::from(text.starts_with('-')));
    let (whole, fraction) = magnitude.split_once('.').unwrap_or((magnitude, ""));
    let thousandths: u128 = format!("{whole}{fraction:0<3.3}").parse().unwrap();
    let hundredths = (thousandths + 5) / 10;
    format!("{sign}{}.{:02}", hundredths / 100, hundredths % 100)
}
