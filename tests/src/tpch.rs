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

/// The benchmark's validation values for each query, and how many rows it asks for.
#[rustfmt::skip]
const VALUES: [(&[&str], Option<u32>); 22] = [
    (&["90"], None),
    (&["15", "BRASS", "EUROPE"], Some(100)),
    (&["BUILDING", "1995-03-15"], Some(10)),
    (&["1993-07-01"], None),
    (&["ASIA", "1994-01-01"], None),
    (&["1994-01-01", "0.06", "24"], None),
    (&["FRANCE", "GERMANY"], None),
    (&["BRAZIL", "AMERICA", "ECONOMY ANODIZED STEEL"], None),
    (&["green"], None),
    (&["1993-10-01"], Some(20)),
    (&["GERMANY", "0.0001"], None),
    (&["MAIL", "SHIP", "1994-01-01"], None),
    (&["special", "requests"], None),
    (&["1995-09-01"], None),
    (&["1996-01-01"], None),
    (&["Brand#45", "MEDIUM POLISHED", "49", "14", "23", "45", "19", "3", "36", "9"], None),
    (&["Brand#23", "MED BOX"], None),
    (&["300"], Some(100)),
    (&["Brand#12", "Brand#23", "Brand#34", "1", "10", "20"], None),
    (&["forest", "1994-01-01", "CANADA"], None),
    (&["SAUDI ARABIA"], Some(100)),
    (&["13", "31", "23", "29", "30", "18", "17"], None),
];

/// The text of query 1 to 22 from `tpchgen`, as one statement with the validation values in place.
pub fn sql(number: i32) -> String {
    let (values, limit) = VALUES[number as usize - 1];
    let mut sql = tpchgen::q_and_a::queries::query(number).unwrap().replace("day (3)", "day");
    // From the last, so that `:1` does not take the start of `:10`.
    for (index, value) in values.iter().enumerate().rev() {
        sql = sql.replace(&format!(":{}", index + 1), value);
    }
    if let [view, select, _drop, _] = sql.replace(":s", "").split(';').collect::<Vec<_>>()[..] {
        return view.replace("create view", "with").replacen(" as", " as (", 1) + ")" + select;
    }
    sql.replace(';', &limit.map(|rows| format!(" limit {rows}")).unwrap_or_default())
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
