//! Times a three-join report in Tenon and in npm's `@hypequery/clickhouse`.
//!
//! The two take turns in short rounds, so that a busy machine slows both alike.

mod report;

use std::hint::black_box;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::time::Instant;

use tenon_core::Context;

use crate::Result;
use crate::measure::median;

const REPORTS_PER_ROUND: u32 = 2_000;
const ROUNDS: usize = 31;

/// Rounds that do not count, in which JavaScript is compiled.
const WARM_UP_ROUNDS: usize = 10;

/// The greatest share of hypequery's time that Tenon may take.
const GOAL: f64 = 0.5;

pub(crate) fn run() -> Result<bool> {
    let catalog = report::catalog()?;
    let mut context = Context::default();
    context.catalog = Some(&catalog);

    let mut node = Command::new("node")
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/hypequery.js"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    let mut requests = node.stdin.take().ok_or("node has no stdin")?;
    let mut replies = BufReader::new(node.stdout.take().ok_or("node has no stdout")?).lines();
    let mut reply = || replies.next().ok_or("hypequery.js ended early");
    println!("Tenon:\n{}\n\nhypequery:\n{}\n", report::statement(&context)?.sql, reply()??);

    let mut rounds = Vec::new();
    for _ in 0..WARM_UP_ROUNDS + ROUNDS {
        let start = Instant::now();
        for _ in 0..REPORTS_PER_ROUND {
            black_box(report::statement(black_box(&context))?);
        }
        let ours = start.elapsed().as_nanos() as f64;
        writeln!(requests, "{REPORTS_PER_ROUND}")?;
        rounds.push((ours, reply()??.parse::<f64>()?));
    }
    drop(requests);
    node.wait()?;

    let median = |of: fn(&(f64, f64)) -> f64| median(rounds[WARM_UP_ROUNDS..].iter().map(of));
    let microseconds = |round: f64| round / f64::from(REPORTS_PER_ROUND) / 1e3;
    let ratio = median(|(ours, theirs)| ours / theirs);
    println!("Medians of {ROUNDS} rounds of {REPORTS_PER_ROUND} reports:");
    println!("  Tenon builds, checks and prints  {:6.1} µs", microseconds(median(|round| round.0)));
    println!("  hypequery builds and prints      {:6.1} µs", microseconds(median(|round| round.1)));
    println!("  ratio                            {ratio:6.2}    (goal: at most {GOAL})");
    Ok(ratio <= GOAL)
}
