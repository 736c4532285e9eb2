//! Times `tenon run` writing CSV beside curl fetching the same, and reads its peak memory.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use serde_json::json;
use tenon_clickhouse::ExposeSecret;

use crate::Result;
use crate::lab::Lab;
use crate::measure::cost;

const ROWS: u64 = 10_000_000;
const ROUNDS: usize = 5;

/// How many times curl's time Tenon may take.
const GOAL: f64 = 1.5;
const MOST_MEGABYTES: f64 = 100.0;

const FILL: &str = "CREATE TABLE orders ORDER BY id AS SELECT number AS id,
    toDateTime('2025-01-01', 'UTC') + number % 30000000 AS placed_at,
    toLowCardinality(['paid', 'shipped', 'refunded'][1 + number % 3]) AS status,
    toDecimal64(cityHash64(number) % 100000 / 100, 2) AS total,
    if(number % 4 = 0, NULL, concat('Customer ', toString(number % 50000), if(number % 10 = 1, ', Ltd', ''))) AS customer";

pub(crate) async fn run() -> Result<bool> {
    let lab = Lab::new("default").await?;
    lab.connection.execute(&format!("{FILL} FROM numbers({ROWS})")).await?;
    lab.connection.execute("OPTIMIZE TABLE orders FINAL").await?;
    let mut query = json!({"from": {"table": "orders"}, "select": ["orders.*"]});
    lab.save_query("all", json!({"query": query}))?;
    query["joins"] = json!([{"array": [{"expr": "range(10)", "as": "copy"}]}]);
    lab.save_query("tenfold", json!({"query": query}))?;

    let tenon = |query| lab.tenon(&["run", query, "--format", "csv"]);
    let user = format!("{}:{}", lab.endpoint.user, lab.endpoint.password.expose_secret());
    let mut curl = lab.command("curl", &["-sS", "--fail", "--user", &user, &lab.endpoint.url]);
    curl.args(["--data-binary", "SELECT * FROM orders FORMAT CSVWithNames"]);

    let (file, mut rounds, mut megabytes) = (lab.path("rows.csv"), Vec::new(), 0.0_f64);
    for _ in 0..ROUNDS {
        let theirs = cost(&mut curl, &file)?;
        require_rows(&file)?;
        let ours = cost(&mut tenon("all")?, &file)?;
        require_rows(&file)?;
        rounds.push((ours.seconds, theirs.seconds));
        megabytes = megabytes.max(ours.megabytes);
    }
    let tenfold_megabytes = cost(&mut tenon("tenfold")?, "/dev/null")?.megabytes;
    rounds.sort_by(|one, other| (one.0 / one.1).total_cmp(&(other.0 / other.1)));
    let (ours, theirs) = rounds[ROUNDS / 2];
    println!("{ROWS} rows to CSV, the median of {ROUNDS} rounds:");
    println!("  tenon run   {ours:6.2} s");
    println!("  curl        {theirs:6.2} s");
    println!("  ratio       {:6.2}      (goal: at most {GOAL})", ours / theirs);
    println!(
        "  memory      {megabytes:6.0} MB, and {tenfold_megabytes:.0} MB at ten times the rows (goal: under {MOST_MEGABYTES})"
    );
    Ok(ours / theirs <= GOAL && megabytes.max(tenfold_megabytes) < MOST_MEGABYTES)
}

fn require_rows(file: &Path) -> Result<()> {
    let (mut reader, mut lines) = (BufReader::new(File::open(file)?), 0);
    while reader.skip_until(b'\n')? > 0 {
        lines += 1;
    }
    if lines == ROWS + 1 { Ok(()) } else { Err(format!("{lines} lines for {ROWS} rows").into()) }
}
