//! Loads `tenon serve` and npm's `@hypequery/serve` with one query.
//!
//! Both listen on loopback and read one engine over HTTP. They take turns in short rounds, so that
//! a busy machine slows both alike.

mod load;

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

use crate::Result;
use crate::lab::Lab;
use crate::measure::median;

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

pub(crate) async fn run() -> Result<bool> {
    let lab = Lab::new("shop").await?;
    for statement in SETUP {
        lab.connection.execute(statement).await?;
    }
    save_queries(&lab)?;
    let ours = lab.tenon(&["serve", "--port", "0", "--log", "off"])?;
    let mut theirs =
        lab.command("node", &[concat!(env!("CARGO_MANIFEST_DIR"), "/hypequery-serve.js")]);
    theirs.env("NODE_ENV", "production");
    let servers = [Server::start(ours)?, Server::start(theirs)?];

    println!("Requests a second for {ROWS} rows, medians of {ROUNDS} rounds of {ROUND_TIME:?}:");
    let mut meets_goals = true;
    for (name, connections, goal) in CASES {
        let path = format!("/api/{name}?status=paid");
        require_same_rows(&servers, &path).await?;
        let mut rates = [Vec::new(), Vec::new()];
        // The first round does not count: JavaScript is compiled in it.
        for round in 0..=ROUNDS {
            for (server, rates) in servers.iter().zip(&mut rates) {
                let rate = load::rate(&server.address, &path, connections, ROUND_TIME).await?;
                rates.extend((round > 0).then_some(rate));
            }
        }
        let [own, other] = rates.map(median);
        let ratio = own / other;
        println!(
            "  {name:9} Tenon {own:7.0}  hypequery {other:7.0}  ({ratio:.2} times; goal: {goal})"
        );
        meets_goals &= ratio >= goal;
    }
    Ok(meets_goals)
}

fn save_queries(lab: &Lab) -> Result<()> {
    let mut definition = json!({
        "params": [{"name": "status"}],
        "query": {
            "from": {"table": "orders"},
            "select": ["id", "customer", "status", "total", "placed_on"],
            "where": {"expr": "status", "op": "eq", "param": "status"},
            "order_by": ["id"],
            "limit": ROWS,
        },
    });
    lab.save_query("uncached", definition.clone())?;
    definition["cache"] = json!({"ttl_ms": 3_600_000});
    lab.save_query("cached", definition)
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
