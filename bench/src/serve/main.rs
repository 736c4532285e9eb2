//! Loads `tenon serve` and npm's `@hypequery/serve` with one query. Run it with `make bench-serve`.
//!
//! Both listen on loopback and read one engine over HTTP. They take turns in short rounds, so that
//! a busy machine slows both alike. An argument takes the place of the usual number of rounds.

mod load;

use std::error::Error;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, ExitCode, Stdio};
use std::time::Duration;
use std::{env, fs};

use serde_json::{Value, json};
use tenon_clickhouse::{ConnectOptions, Connection, Engine, ExposeSecret, embedded};

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

const ROUNDS: usize = 7;
const ROUND_TIME: Duration = Duration::from_secs(2);
const ROWS: usize = 100;

/// Each endpoint, how many clients load it, and how many times hypequery's rate Tenon must reach.
const CASES: [(&str, usize, f64); 2] = [("cached", 32, 4.0), ("uncached", 8, 1.0)];

const SETUP: [&str; 2] = [
    "CREATE DATABASE shop ENGINE = Atomic",
    "CREATE TABLE shop.orders ORDER BY id AS SELECT toUInt32(number) AS id, \
     concat('Customer ', toString(number % 97)) AS customer, \
     ['paid', 'shipped', 'refunded'][number % 3 + 1] AS status, (number % 1000) / 4 AS total, \
     toDate('2025-01-01') + number % 365 AS placed_on FROM numbers(3000)",
];

/// A child process that has printed its address.
struct Server {
    process: Child,
    address: String,
}

fn main() -> Result<ExitCode> {
    embedded::host_if_asked();
    embedded::install(|step| eprintln!("{step}"))?;
    let rounds = env::args().nth(1).map_or(Ok(ROUNDS), |rounds| rounds.parse())?;
    compare(tempfile::tempdir()?.path(), rounds.max(1))
}

#[tokio::main(flavor = "current_thread")]
async fn compare(folder: &Path, rounds: usize) -> Result<ExitCode> {
    let engine = Engine::start(folder.join("engine")).await?;
    let endpoint = engine.endpoint().await?;
    let connection = Connection::open(ConnectOptions::embedded(engine)).await?;
    for statement in SETUP {
        connection.execute(statement).await?;
    }
    write_project(folder)?;

    let mut ours = Command::new(env::current_exe()?.with_file_name("tenon"));
    ours.args(["serve", "--port", "0", "--log", "off"]);
    let mut theirs = Command::new("node");
    theirs.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/hypequery-serve.js"));
    theirs.env("NODE_ENV", "production");
    let [ours, theirs] = [ours, theirs].map(|mut command| {
        command.current_dir(folder).envs([
            ("CLICKHOUSE_URL", endpoint.url.as_str()),
            ("CLICKHOUSE_USER", &endpoint.user),
            ("CLICKHOUSE_PASSWORD", endpoint.password.expose_secret()),
            ("CLICKHOUSE_DATABASE", "shop"),
        ]);
        Server::start(command)
    });
    let servers = [ours?, theirs?];

    println!("Requests a second for {ROWS} rows, medians of {rounds} rounds of {ROUND_TIME:?}:");
    let mut meets_goals = true;
    for (name, connections, goal) in CASES {
        let path = format!("/api/{name}?status=paid");
        require_same_rows(&servers, &path).await?;
        let mut rates = [Vec::new(), Vec::new()];
        // The first round does not count: JavaScript is compiled in it.
        for round in 0..=rounds {
            for (server, rates) in servers.iter().zip(&mut rates) {
                let rate = load::rate(&server.address, &path, connections, ROUND_TIME).await?;
                rates.extend((round > 0).then_some(rate));
            }
        }
        let [own, other] = rates.map(|mut rates| {
            rates.sort_by(f64::total_cmp);
            rates[rates.len() / 2]
        });
        let ratio = own / other;
        println!(
            "  {name:9} Tenon {own:7.0}  hypequery {other:7.0}  ({ratio:.2} times; goal: {goal})"
        );
        meets_goals &= ratio >= goal;
    }
    Ok(if meets_goals { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn write_project(folder: &Path) -> Result<()> {
    let mut definition = json!({
        "version": 1,
        "params": [{"name": "status"}],
        "query": {
            "from": {"table": "orders"},
            "select": ["id", "customer", "status", "total", "placed_on"],
            "where": {"expr": "status", "op": "eq", "param": "status"},
            "order_by": ["id"],
            "limit": ROWS,
        },
    });
    fs::create_dir(folder.join("queries"))?;
    fs::write(folder.join("tenon.json"), r#"{"version": 1}"#)?;
    fs::write(folder.join("queries/uncached.query.json"), definition.to_string())?;
    definition["cache"] = json!({"ttl_ms": 3_600_000});
    Ok(fs::write(folder.join("queries/cached.query.json"), definition.to_string())?)
}

async fn require_same_rows([ours, theirs]: &[Server; 2], path: &str) -> Result<()> {
    let answer = async |server: &Server| -> Result<Value> {
        Ok(serde_json::from_slice(
            load::Client::connect(&server.address, path).await?.get().await?,
        )?)
    };
    let (own, other) = (answer(ours).await?, answer(theirs).await?);
    if own["rows"] != ROWS || own["data"] != other {
        return Err(format!("The servers disagree on {path}:\n{own}\n{other}").into());
    }
    Ok(())
}

impl Server {
    fn start(mut command: Command) -> Result<Self> {
        let process = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn()?;
        let mut server = Self { process, address: String::new() };
        let mut line = String::new();
        BufReader::new(server.process.stdout.as_mut().ok_or("no stdout")?).read_line(&mut line)?;
        let address = line.trim().strip_prefix("http://");
        server.address =
            address.ok_or(format!("{:?} did not start.", command.get_program()))?.into();
        Ok(server)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}
