//! Measures how the time and memory of commands grow with the number of saved queries.

use serde_json::{Value, json};

use crate::Result;
use crate::lab::Lab;
use crate::measure::{cost, median};

const SIZES: [usize; 2] = [100, 1_000];
const ROUNDS: usize = 5;

/// Linear growth, and a tenth for noise.
const GOAL: f64 = 1.1 * (SIZES[1] / SIZES[0]) as f64;

/// `export` does nothing but open the project and write one query.
const COMMANDS: [(&str, &[&str]); 3] = [
    ("open", &["export", "bundle", "q0"]),
    ("check", &["check"]),
    ("generate", &["generate", "typescript", "--out", "queries.ts"]),
];

const SETUP: [&str; 2] = [
    "CREATE TABLE orders (id UInt64, customer UInt32, at DateTime, total Decimal(12, 2)) ORDER BY id",
    "CREATE TABLE customers (id UInt32, country String) ORDER BY id",
];

pub(crate) async fn run() -> Result<bool> {
    let (small, large) = (project(SIZES[0]).await?, project(SIZES[1]).await?);
    println!(
        "{} and then {} saved queries, medians of {ROUNDS} runs (goal: at most {GOAL:.0} times):",
        SIZES[0], SIZES[1]
    );
    let mut is_linear = true;
    for (name, arguments) in COMMANDS {
        let (mut few, mut many) = (Vec::new(), Vec::new());
        // In turns, so that a change in the machine's speed falls on both.
        for _ in 0..ROUNDS {
            few.push(cost(&mut small.tenon(arguments)?, "/dev/null")?);
            many.push(cost(&mut large.tenon(arguments)?, "/dev/null")?);
        }
        let [few, many] = [few, many].map(|costs| {
            let seconds = median(costs.iter().map(|cost| cost.seconds));
            (seconds, median(costs.iter().map(|cost| cost.megabytes)))
        });
        let (time, memory) = (many.0 / few.0, many.1 / few.1);
        println!(
            "  {name:9} {:6.3} s to {:6.3} s ({time:.1} times), {:.0} MB to {:.0} MB ({memory:.1} times)",
            few.0, many.0, few.1, many.1
        );
        is_linear &= time.max(memory) <= GOAL;
    }
    Ok(is_linear)
}

async fn project(queries: usize) -> Result<Lab> {
    let lab = Lab::new("default").await?;
    for statement in SETUP {
        lab.connection.execute(statement).await?;
    }
    for index in 0..queries {
        lab.save_query(&format!("q{index}"), definition(index))?;
    }
    Ok(lab)
}

/// No two have the same SQL, and every tenth reads the one before it.
fn definition(index: usize) -> Value {
    if index % 10 == 9 {
        let from = json!({"saved": format!("q{}", index - 1), "as": "earlier"});
        return json!({"query": {"from": from, "select": ["country", "max(revenue)"]}});
    }
    json!({"params": [{"name": "since", "default": "2025-01-01"}], "query": {
        "from": {"table": "orders", "as": "o"},
        "joins": [{"table": "customers", "as": "c", "kind": "left", "on": "o.customer = c.id", "cardinality": "many_to_one"}],
        "select": ["c.country", {"expr": "o.at", "bucket": "month"}, {"expr": format!("sum(o.total) + {index}"), "as": "revenue"}],
        "where": {"expr": "o.at", "op": "gte", "param": "since"},
    }})
}
