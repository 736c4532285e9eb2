//! Aggregates over random schemas, data and join trees, against an oracle.
//!
//! `TENON_GRAIN_SEEDS=100..900` tries other schemas, or one that failed.

mod oracle;
mod question;
mod schema;

use std::ops::Range;

use serde_json::json;
use tenon_clickhouse::{ResultSet, Row};
use tenon_core::{Code, Compiled, NodePath, Value};
use tenon_tests::{Account, Database, Dice, definition};

use self::oracle::{Line, Oracle};
use self::question::Question;
pub(crate) use self::schema::Schema;

const QUESTIONS_PER_SCHEMA: usize = 8;

#[tokio::test]
async fn aggregates_agree_with_the_oracle() {
    let mut tally = Tally::default();
    for seed in seeds(0..25) {
        let mut dice = Dice(seed);
        let schema = Schema::on_one_node(&mut dice);
        let mut db = Database::new(&schema.create()).await;
        tally.ask(seed, &mut dice, &schema, &mut db).await;
        db.execute(&format!("DROP DATABASE {} SYNC", db.name)).await;
    }
    tally.finish();
}

pub(crate) fn seeds(default: Range<u64>) -> Range<u64> {
    std::env::var("TENON_GRAIN_SEEDS").map_or(default, |range| {
        let (first, end) = range.split_once("..").expect("a range such as 100..900");
        first.parse().unwrap()..end.parse().unwrap()
    })
}

#[derive(Default)]
pub(crate) struct Tally {
    asked: usize,
    rewritten: usize,
    faults: Vec<String>,
}

impl Tally {
    /// Fills a schema's tables and asks random questions of them.
    pub(crate) async fn ask(
        &mut self,
        seed: u64,
        dice: &mut Dice,
        schema: &Schema,
        db: &mut Database,
    ) {
        db.execute(&schema.insert()).await;
        db.relationships = schema.relationships();
        for _ in 0..QUESTIONS_PER_SCHEMA {
            let question = Question::random(dice, schema);
            let query = question.definition(schema);
            let definition = definition(query.clone());
            self.asked += 1;
            for account in [Account::Full, Account::ReadOnly] {
                let (compiled, result) = db.attempt(account, &definition, &json!({})).await;
                let is_rewritten =
                    compiled.diagnostics().iter().any(|note| note.code == Code::RepeatedRows);
                self.rewritten += usize::from(is_rewritten && account == Account::Full);
                let outcome = result.map_err(|error| error.to_string());
                if let Err(fault) =
                    outcome.and_then(|result| compare(schema, &question, &compiled, &result))
                {
                    let (sql, create, insert) = (compiled.sql(), schema.create(), schema.insert());
                    let report = format!(
                        "Seed {seed} on {account:?}: {fault}\n{query}\n{sql}\n{create}{insert}"
                    );
                    self.faults.push(report);
                    break;
                }
            }
        }
    }

    pub(crate) fn finish(self) {
        let Self { asked, rewritten, faults } = self;
        println!("{asked} queries, {rewritten} with a rewritten aggregate, {} wrong", faults.len());
        assert!(faults.is_empty(), "{}", faults.join("\n"));
        assert!(asked < 50 || rewritten * 2 > asked, "too few queries repeat rows to test grain");
    }
}

fn compare(
    schema: &Schema,
    question: &Question,
    compiled: &Compiled,
    result: &ResultSet,
) -> Result<(), String> {
    let is_nullable = result.columns.iter().map(|column| column.data_type.is_nullable()).collect();
    let is_noted = |output: usize| {
        let path = NodePath::query().key("select").index(output);
        compiled
            .diagnostics()
            .iter()
            .any(|note| note.code == Code::RepeatedRows && note.path == path)
    };
    let is_noted = (0..result.columns.len()).map(is_noted).collect();
    let (lines, totals) = Oracle { schema, question, is_nullable, is_noted }.answer();
    let number = |cell: &Value| (!cell.is_null()).then(|| cell.to_text().parse().unwrap());
    let read = |row: &Row| row.iter().map(number).collect::<Line>();
    let actual = text(result.rows.iter().map(read), result.summary.totals.as_ref().map(read));
    let expected = text(lines.into_iter(), totals);
    if actual == expected {
        Ok(())
    } else {
        Err(format!("expected\n{expected}\nbut got\n{actual}"))
    }
}

fn text(lines: impl Iterator<Item = Line>, totals: Option<Line>) -> String {
    // The nudge keeps a value that ends in 5 from being rounded two ways.
    let cell =
        |cell: Option<f64>| cell.map_or("NULL".into(), |value| format!("{:.4}", value + 1e-8));
    let line = |line: Line| line.into_iter().map(cell).collect::<Vec<_>>().join(" ");
    let mut lines: Vec<_> = lines.map(line).collect();
    lines.sort();
    lines.extend(totals.map(|totals| format!("totals {}", line(totals))));
    lines.join("\n")
}
