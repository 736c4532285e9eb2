//! Times `tenon generate` and npm's `hypequery generate` on one server.
//!
//! Each time is that of the whole command, from its start until its file is written.

use std::fs;
use std::process::Command;

use crate::Result;
use crate::lab::Lab;
use crate::measure::{cost, median};

const SIZES: [usize; 3] = [1_000, 3_000, 10_000];
const COLUMNS: usize = 30;
const ROUNDS: usize = 5;

/// How many times faster than hypequery Tenon must be at the first size.
const GOAL: f64 = 20.0;

/// How much more a table may cost at the last size than at the first, for growth to count as linear.
const MOST_GROWTH: f64 = 1.25;

const TYPES: [&str; 10] = [
    "UInt64",
    "String",
    "Nullable(Int32)",
    "DateTime64(3, 'UTC')",
    "Decimal(18, 4)",
    "LowCardinality(String)",
    "Array(String)",
    "Map(String, Float64)",
    "Enum8('new' = 1, 'done' = 2)",
    "UUID",
];

pub(crate) async fn run() -> Result<bool> {
    let lab = Lab::new("wide").await?;
    lab.connection.execute("CREATE DATABASE wide ENGINE = Memory").await?;
    let mut ours = lab.tenon(&["generate", "typescript", "--out", "types.ts"])?;
    let mut theirs = lab.command(
        concat!(env!("CARGO_MANIFEST_DIR"), "/node_modules/.bin/hypequery"),
        &["generate", "--database", "clickhouse", "--output", "types.ts"],
    );

    println!("Types for tables of {COLUMNS} columns, medians of {ROUNDS} runs:");
    let (mut tables, mut ratio, mut per_table) = (0, 0.0, Vec::new());
    for size in SIZES {
        for table in tables..size {
            lab.connection.execute(&create_table(table)).await?;
        }
        tables = size;
        let (mut own, mut other) = (Vec::new(), Vec::new());
        for _ in 0..ROUNDS {
            own.push(seconds(&mut ours, &lab, size)?);
            if size == SIZES[0] {
                other.push(seconds(&mut theirs, &lab, size)?);
            }
        }
        let own = median(own);
        per_table.push(own / size as f64);
        println!(
            "  {size:6} tables  Tenon      {own:7.3} s  ({:.0} µs a table)",
            1e6 * own / size as f64
        );
        if !other.is_empty() {
            let other = median(other);
            ratio = other / own;
            println!(
                "  {size:6} tables  hypequery  {other:7.3} s  ({ratio:.1} times as long; goal: {GOAL})"
            );
        }
    }
    let growth = per_table[SIZES.len() - 1] / per_table[0];
    println!("  Cost of a table, last size over first: {growth:.2}  (goal: at most {MOST_GROWTH})");
    Ok(ratio >= GOAL && growth <= MOST_GROWTH)
}

fn create_table(table: usize) -> String {
    let column = |index: usize| format!("column_{index} {}", TYPES[(table + index) % TYPES.len()]);
    let columns: Vec<_> = (0..COLUMNS).map(column).collect();
    format!("CREATE TABLE wide.table_{table} ({}) ENGINE = Null", columns.join(", "))
}

/// Runs a generator, and checks that it wrote every table.
fn seconds(command: &mut Command, lab: &Lab, tables: usize) -> Result<f64> {
    let seconds = cost(command, "/dev/null")?.seconds;
    let code = fs::read_to_string(lab.path("types.ts"))?;
    if code.matches(&format!("column_{}", COLUMNS - 1)).count() < tables {
        return Err(
            format!("{} did not write every table.", command.get_program().display()).into()
        );
    }
    fs::remove_file(lab.path("types.ts"))?;
    Ok(seconds)
}
