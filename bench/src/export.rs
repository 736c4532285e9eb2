//! Times `tenon run` writing CSV beside curl fetching the same, and reads its peak memory. Run it
//! with `make bench`. It needs Linux.
//!
//! Each time is that of the whole command. An argument takes the place of the usual number of rows.

use std::error::Error;
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};
use std::{env, thread};

use tenon_clickhouse::{ConnectOptions, Connection, Engine, ExposeSecret, embedded};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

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

/// The table read ten times over.
const TENFOLD: &str = r#"{"version": 1, "query": {"from": {"table": "orders"},
    "joins": [{"array": [{"expr": "range(10)", "as": "copy"}]}], "select": ["orders.*"]}}"#;

fn main() -> Result<ExitCode> {
    embedded::host_if_asked();
    embedded::install(|step| eprintln!("{step}"))?;
    compare(tempfile::tempdir()?.path(), env::args().nth(1).map_or(Ok(ROWS), |rows| rows.parse())?)
}

#[tokio::main]
async fn compare(folder: &Path, rows: u64) -> Result<ExitCode> {
    let engine = Engine::start(folder.join("engine")).await?;
    let endpoint = engine.endpoint().await?;
    let connection = Connection::open(ConnectOptions::embedded(engine)).await?;
    connection.execute(&format!("{FILL} FROM numbers({rows})")).await?;
    connection.execute("OPTIMIZE TABLE orders FINAL").await?;
    fs::create_dir(folder.join("queries"))?;
    fs::write(folder.join("tenon.json"), r#"{"version": 1}"#)?;
    let all = r#"{"version": 1, "query": {"from": {"table": "orders"}, "select": ["*"]}}"#;
    fs::write(folder.join("queries/all.query.json"), all)?;
    fs::write(folder.join("queries/tenfold.query.json"), TENFOLD)?;

    let password = endpoint.password.expose_secret();
    let program = env::current_exe()?.with_file_name("tenon");
    let tenon = |query: &str| {
        let mut command = Command::new(&program);
        command.args([
            "run",
            query,
            "--format",
            "csv",
            "--url",
            &endpoint.url,
            "--user",
            &endpoint.user,
        ]);
        command.current_dir(folder).env("CLICKHOUSE_PASSWORD", password);
        command
    };
    let mut curl = Command::new("curl");
    curl.args(["-sS", "--fail", "--user", &format!("{}:{password}", endpoint.user), &endpoint.url]);
    curl.args(["--data-binary", "SELECT * FROM orders FORMAT CSVWithNames"]);

    let (file, mut rounds, mut megabytes) = (folder.join("rows.csv"), Vec::new(), 0.0_f64);
    for _ in 0..ROUNDS {
        let (theirs, _) = measure(&mut curl, &file)?;
        require_rows(&file, rows)?;
        let (ours, peak) = measure(&mut tenon("all"), &file)?;
        require_rows(&file, rows)?;
        rounds.push((ours, theirs));
        megabytes = megabytes.max(peak);
    }
    let (_, tenfold_megabytes) = measure(&mut tenon("tenfold"), Path::new("/dev/null"))?;
    rounds.sort_by(|one, other| (one.0 / one.1).total_cmp(&(other.0 / other.1)));
    let (ours, theirs) = rounds[ROUNDS / 2];
    println!("{rows} rows to CSV, the median of {ROUNDS} rounds:");
    println!("  tenon run   {ours:6.2} s");
    println!("  curl        {theirs:6.2} s");
    println!("  ratio       {:6.2}      (goal: at most {GOAL})", ours / theirs);
    println!(
        "  memory      {megabytes:6.0} MB, and {tenfold_megabytes:.0} MB at ten times the rows (goal: under {MOST_MEGABYTES})"
    );
    let is_met = ours / theirs <= GOAL && megabytes.max(tenfold_megabytes) < MOST_MEGABYTES;
    Ok(if is_met { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// The seconds that a command takes to write a file, and the most megabytes that it holds.
fn measure(command: &mut Command, file: &Path) -> Result<(f64, f64)> {
    command.stdout(File::create(file)?);
    let (start, mut child, mut kilobytes) = (Instant::now(), command.spawn()?, 0.0);
    loop {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id()))?;
        let peak =
            status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
        kilobytes = peak.map_or(Ok(kilobytes), str::parse)?;
        match child.try_wait()? {
            Some(status) if status.success() => {
                return Ok((start.elapsed().as_secs_f64(), kilobytes / 1000.0));
            }
            Some(status) => {
                return Err(
                    format!("{} ended with {status}", command.get_program().display()).into()
                );
            }
            None => thread::sleep(Duration::from_millis(10)),
        }
    }
}

fn require_rows(file: &Path, rows: u64) -> Result<()> {
    let (mut reader, mut lines) = (BufReader::new(File::open(file)?), 0);
    while reader.skip_until(b'\n')? > 0 {
        lines += 1;
    }
    if lines == rows + 1 { Ok(()) } else { Err(format!("{lines} lines for {rows} rows").into()) }
}
