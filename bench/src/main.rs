//! Tenon's speed, as ratios within one run. `make bench` runs this on release builds.
//!
//! Arguments name the benchmarks to run; with none it runs them all. It exits with 1 if one misses
//! its goal.

mod compile;
mod export;
mod generate;
mod growth;
mod lab;
mod measure;
mod serve;
mod tpch;

use std::env;
use std::error::Error;
use std::process::ExitCode;

use tenon_clickhouse::embedded;

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

const ALL: [&str; 6] = ["compile", "generate", "serve", "export", "tpch", "growth"];

fn main() -> Result<ExitCode> {
    embedded::host_if_asked();
    embedded::install(|step| eprintln!("{step}"))?;
    let mut names: Vec<_> = env::args().skip(1).collect();
    if names.is_empty() {
        names.extend(ALL.map(str::to_owned));
    }
    let mut missed = Vec::new();
    for name in names {
        if !meets_goals(&name)? {
            missed.push(name);
        }
        println!();
    }
    if missed.is_empty() {
        return Ok(ExitCode::SUCCESS);
    }
    println!("Missed a goal: {}", missed.join(", "));
    Ok(ExitCode::FAILURE)
}

/// One thread, so that the load on a server comes from one core.
#[tokio::main(flavor = "current_thread")]
async fn meets_goals(name: &str) -> Result<bool> {
    match name {
        "compile" => compile::run(),
        "generate" => generate::run().await,
        "serve" => serve::run().await,
        "export" => export::run().await,
        "tpch" => tpch::run().await,
        "growth" => growth::run().await,
        _ => Err(format!("There is no benchmark `{name}`. Use one of: {}.", ALL.join(", ")).into()),
    }
}
