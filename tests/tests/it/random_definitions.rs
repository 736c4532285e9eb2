//! Random valid definitions run on every account, and give the same rows on each.

use serde_json::json;
use tenon_clickhouse::Row;
use tenon_core::Value;
use tenon_tests::{Account, Database};

use crate::generator::{Generator, SCHEMA};

const DEFINITIONS: usize = 150;

pub(crate) fn sorted(rows: Vec<Row>) -> Vec<String> {
    let mut rows: Vec<_> = rows.into_iter().map(|row| Value::Array(row).to_string()).collect();
    rows.sort();
    rows
}

#[tokio::test]
async fn every_account_gives_the_same_rows() {
    let mut db = Database::new(SCHEMA).await;
    let mut generator = Generator::new(1);
    let (mut faults, mut with_rows) = (Vec::new(), 0);
    for _ in 0..DEFINITIONS {
        let definition = generator.definition();
        db.saved_queries = generator.saved.clone();
        db.time_zone = generator.one_in(2).then_some("Europe/Paris");
        let mut first = None;
        for account in Account::ALL {
            let (compiled, result) = db.attempt(account, &definition, &json!({})).await;
            let fault = match result.map(|result| sorted(result.rows)) {
                Ok(rows) if *first.get_or_insert_with(|| rows.clone()) == rows => continue,
                Ok(rows) => format!("{rows:?} rather than {first:?}"),
                Err(error) => error.to_string(),
            };
            faults.push(format!(
                "{account:?}: {fault}\n{}\n{}",
                compiled.sql(),
                definition.to_json()
            ));
            break;
        }
        with_rows += usize::from(first.is_some_and(|rows| !rows.is_empty()));
    }
    faults.sort_by_key(String::len);
    assert!(
        faults.is_empty(),
        "{} faults, the shortest first:\n{}",
        faults.len(),
        faults.join("\n")
    );
    assert!(with_rows > DEFINITIONS / 2, "only {with_rows} results had rows");
}
