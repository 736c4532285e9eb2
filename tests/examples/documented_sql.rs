//! Imports the example queries that the engine documents its functions with, and compares each
//! result with the original's.
//!
//! `cargo run -p tenon-tests --example documented_sql`

use std::process::ExitCode;

use tenon_core::Statement;
use tenon_tests::import::difference;
use tenon_tests::{Account, Database};

/// Examples that reach outside the engine, wait, give random results, or only describe the query that runs them.
const LEFT_OUT: &str = r"(?i)\b(url|s3|file|remote|cluster|sleep\w*|\w*(?:rand|sample|shuffle)\w*|ai\w+|catboost\w+|addressTo\w+|flameGraph|\w*query_?id|currentQuery|logTrace|now\w*|UTC_?timestamp|localtime\w*|uptime|filesystem\w*|hasColumnInTable|fqdn|fullHostName|remoteSecure|Distributed)\(|\bsystem\.";

#[tokio::main]
async fn main() -> ExitCode {
    let mut db = Database::new("").await;
    let blocks = format!(
        r"SELECT DISTINCT arrayJoin(extractAll(examples, '(?s)```sql[^\n]*\n(.*?)```')) AS block FROM system.functions
          WHERE NOT match(block, {}) ORDER BY block",
        tenon_core::quote::string(LEFT_OUT)
    );
    let (mut same, mut refused, mut different) = (0, 0, 0);
    for block in db.sql(&blocks).await.as_array().unwrap() {
        for sql in
            block[0].as_str().unwrap().split(";\n").map(|sql| sql.trim().trim_end_matches(';'))
        {
            let starts_with =
                |words: &[&str]| words.iter().any(|word| sql.to_uppercase().starts_with(word));
            if starts_with(&["CREATE TABLE", "INSERT INTO"]) && !sql.contains("Replicated") {
                let replacing = sql
                    .replacen("CREATE TABLE IF NOT EXISTS", "CREATE TABLE", 1)
                    .replacen("CREATE TABLE", "CREATE OR REPLACE TABLE", 1);
                // An example that does not run is left out below.
                let _ = db.full().execute(&replacing).await;
                if starts_with(&["CREATE"]) {
                    db.execute("").await;
                }
            } else if starts_with(&["SELECT", "WITH"]) && is_repeatable(&db, sql).await {
                match difference(&db, Account::ReadOnly, sql).await {
                    None => same += 1,
                    Some(difference) => {
                        println!("{sql}\n{difference}\n");
                        *if difference.starts_with("refused") {
                            &mut refused
                        } else {
                            &mut different
                        } += 1;
                    }
                }
            }
        }
    }
    println!("{same} gave the same result, {refused} were refused, {different} differed");
    if different == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Whether a query runs on a read-only account, and gives the same rows twice.
async fn is_repeatable(db: &Database, sql: &str) -> bool {
    let rows = async || {
        db.on(Account::ReadOnly).fetch(&Statement::new(sql)).await.ok().map(|result| result.rows)
    };
    let first = rows().await;
    first.is_some() && first == rows().await
}
