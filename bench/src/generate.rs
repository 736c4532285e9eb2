//! Times `tenon generate` and npm's `hypequery generate` on one server. Run it with `make bench`.
//!
//! Each time is that of the whole command, from its start until its file is written. Arguments
//! take the place of the usual numbers of tables.

use std::error::Error;
use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::Instant;
use std::{env, fs};

use tenon_clickhouse::{ConnectOptions, Connection, Engine, ExposeSecret, embedded};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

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

fn main() -> Result<ExitCode> {
    embedded::host_if_asked();
    embedded::install(|step| eprintln!("{step}"))?;
    let mut sizes =
        env::args().skip(1).map(|size| Ok(size.parse()?)).collect::<Result<Vec<_>>>()?;
    sizes.sort_unstable();
    compare(tempfile::tempdir()?.path(), if sizes.is_empty() { &SIZES } else { &sizes })
}

#[tokio::main]
async fn compare(folder: &Path, sizes: &[usize]) -> Result<ExitCode> {
    let engine = Engine::start(folder.join("engine")).await?;
    let endpoint = engine.endpoint().await?;
    let connection = Connection::open(ConnectOptions::embedded(engine)).await?;
    connection.execute("CREATE DATABASE wide ENGINE = Memory").await?;
    fs::write(folder.join("tenon.json"), r#"{"version": 1}"#)?;

    let mut ours = Command::new(env::current_exe()?.with_file_name("tenon"));
    ours.args(["generate", "typescript", "--out", "types.ts"]);
    let mut theirs =
        Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/node_modules/.bin/hypequery"));
    theirs.args(["generate", "--database", "clickhouse", "--output", "types.ts"]);
    for command in [&mut ours, &mut theirs] {
        command.current_dir(folder).envs([
            ("CLICKHOUSE_URL", endpoint.url.as_str()),
            ("CLICKHOUSE_USER", &endpoint.user),
            ("CLICKHOUSE_USERNAME", &endpoint.user),
            ("CLICKHOUSE_PASSWORD", endpoint.password.expose_secret()),
            ("CLICKHOUSE_DATABASE", "wide"),
        ]);
    }

    println!("Types for tables of {COLUMNS} columns, medians of {ROUNDS} runs:");
    let (mut tables, mut ratio, mut per_table) = (0, 0.0, Vec::new());
    for &size in sizes {
        for table in tables..size {
            connection.execute(&create_table(table)).await?;
        }
        tables = size;
        let (mut own, mut other) = (Vec::new(), Vec::new());
        for _ in 0..ROUNDS {
            own.push(seconds(&mut ours, folder, size)?);
            if size == sizes[0] {
                other.push(seconds(&mut theirs, folder, size)?);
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
    let growth = per_table[sizes.len() - 1] / per_table[0];
    println!("  Cost of a table, last size over first: {growth:.2}  (goal: at most {MOST_GROWTH})");
    Ok(if ratio >= GOAL && growth <= MOST_GROWTH { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn create_table(table: usize) -> String {
    let column = |index: usize| format!("column_{index} {}", TYPES[(table + index) % TYPES.len()]);
    let columns: Vec<_> = (0..COLUMNS).map(column).collect();
    format!("CREATE TABLE wide.table_{table} ({}) ENGINE = Null", columns.join(", "))
}

/// Runs a generator, and checks that it wrote every table.
fn seconds(command: &mut Command, folder: &Path, tables: usize) -> Result<f64> {
    let start = Instant::now();
    let output = command.output()?;
    let elapsed = start.elapsed().as_secs_f64();
    let code = fs::read_to_string(folder.join("types.ts")).unwrap_or_default();
    if !output.status.success() || code.matches(&format!("column_{}", COLUMNS - 1)).count() < tables
    {
        let said = String::from_utf8_lossy(&output.stderr);
        return Err(format!("{:?} did not write every table. {said}", command.get_program()).into());
    }
    fs::remove_file(folder.join("types.ts"))?;
    Ok(elapsed)
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
