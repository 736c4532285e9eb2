//! The TPC-H benchmark: its data, and its queries as definitions.

use std::fmt::Display;
use std::io::Write;

use tenon_core::Definition;
use tpchgen::generators::{
    CustomerGenerator, LineItemGenerator, NationGenerator, OrderGenerator, PartGenerator,
    PartSuppGenerator, RegionGenerator, SupplierGenerator,
};

use crate::Database;

/// The queries that have a definition. Their parameters default to the benchmark's validation values.
pub fn definitions() -> [(i32, Definition); 4] {
    [
        (1, include_str!("../tpch/q1.query.json")),
        (3, include_str!("../tpch/q3.query.json")),
        (5, include_str!("../tpch/q5.query.json")),
        (10, include_str!("../tpch/q10.query.json")),
    ]
    .map(|(number, text)| (number, Definition::from_json(text).unwrap()))
}

/// A database with the eight tables at a scale factor.
pub async fn database(scale: f64) -> Database {
    let db = Database::new(include_str!("../tpch/schema.sql")).await;
    load(&db, "region", RegionGenerator::new(scale, 1, 1).iter()).await;
    load(&db, "nation", NationGenerator::new(scale, 1, 1).iter()).await;
    load(&db, "part", PartGenerator::new(scale, 1, 1).iter()).await;
    load(&db, "supplier", SupplierGenerator::new(scale, 1, 1).iter()).await;
    load(&db, "partsupp", PartSuppGenerator::new(scale, 1, 1).iter()).await;
    load(&db, "customer", CustomerGenerator::new(scale, 1, 1).iter()).await;
    load(&db, "orders", OrderGenerator::new(scale, 1, 1).iter()).await;
    load(&db, "lineitem", LineItemGenerator::new(scale, 1, 1).iter()).await;
    db
}

/// A row displays as its fields, each followed by `|`.
async fn load(db: &Database, table: &str, mut rows: impl Iterator<Item = impl Display>) {
    let chunks = std::iter::from_fn(|| {
        let mut chunk = Vec::new();
        rows.by_ref().take(10_000).for_each(|row| writeln!(chunk, "{row}").unwrap());
        Some(chunk).filter(|chunk| !chunk.is_empty())
    });
    let sql = format!(
        r"INSERT INTO {table} SETTINGS format_custom_field_delimiter = '|',
          format_custom_row_after_delimiter = '|\n', format_custom_escaping_rule = 'CSV',
          input_format_csv_trim_whitespaces = 0, input_format_custom_detect_header = 0
          FORMAT CustomSeparated"
    );
    db.full().insert(&sql, chunks).await.unwrap_or_else(|error| panic!("{table}: {error}"));
}
