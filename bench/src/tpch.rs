//! Times TPC-H at scale factor 1: Tenon's SQL beside the benchmark's own, on one engine.

use std::time::Instant;

use tenon_clickhouse::Connection;
use tenon_core::{Definition, Statement, import_sql};
use tenon_tests::import::settle;
use tenon_tests::{Account, tpch};

use crate::Result;
use crate::measure::median;

const ROUNDS: usize = 15;

/// How many times the original's time Tenon's SQL may take, in geometric mean and at worst.
const MEAN_GOAL: f64 = 1.05;
const WORST_GOAL: f64 = 1.25;

pub(crate) async fn run() -> Result<bool> {
    let db = tpch::database(1.0).await;
    for table in db.catalog().await.tables().filter(|table| table.database == db.name) {
        db.full().execute(&format!("OPTIMIZE TABLE {} FINAL", table.name)).await?;
    }
    let mut cases: Vec<(&str, i32, Definition)> = Vec::new();
    for number in 1..=22 {
        let imported =
            settle(&db, Account::Full, |context| import_sql(&tpch::sql(number), context));
        cases.push(("imported", number, imported.await?));
    }
    cases.extend(tpch::definitions().map(|(number, definition)| ("drawn", number, definition)));

    println!("TPC-H at scale factor 1, medians of {ROUNDS} runs:");
    let mut ratios = Vec::new();
    for (origin, number, definition) in cases {
        let compiled = db.compile(Account::Full, &definition).await.bind(&[])?;
        let [own, original] =
            compare(db.full(), [compiled, Statement::new(tpch::sql(number))]).await?;
        let ratio = own / original;
        println!(
            "  {number:2} {origin:9} {:6.0} ms  original {:6.0} ms  {ratio:.2}",
            own * 1e3,
            original * 1e3
        );
        ratios.push(ratio);
    }
    db.full().execute(&format!("DROP DATABASE {} SYNC", db.name)).await?;
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    let worst = ratios.into_iter().fold(0.0, f64::max);
    println!(
        "  Geometric mean {mean:.2} (goal: at most {MEAN_GOAL}), worst {worst:.2} (goal: at most {WORST_GOAL})"
    );
    Ok(mean <= MEAN_GOAL && worst <= WORST_GOAL)
}

/// The seconds of each statement. They take turns to go first, after a run that checks their rows.
async fn compare(connection: &Connection, statements: [Statement; 2]) -> Result<[f64; 2]> {
    let [own, original] = &statements;
    if connection.fetch(own).await?.rows != connection.fetch(original).await?.rows {
        return Err(format!("This gives other rows than the original:\n{}", own.sql).into());
    }
    let mut seconds = [Vec::new(), Vec::new()];
    for round in 0..ROUNDS {
        for side in [round % 2, 1 - round % 2] {
            let start = Instant::now();
            connection.fetch(&statements[side]).await?;
            seconds[side].push(start.elapsed().as_secs_f64());
        }
    }
    Ok(seconds.map(median))
}
