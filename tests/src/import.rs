//! Importing SQL, and comparing the result with the original's.

use serde_json::json;
use tenon_clickhouse::ResultSet;
use tenon_core::{Answers, Context, Definition, Diagnostics, Imported, Statement, import_sql};

use crate::{Account, Database, to_json};

/// Imports again and again, until the server has answered every question.
pub async fn settle(
    db: &Database,
    account: Account,
    import: impl Fn(&Context) -> Imported,
) -> Result<Definition, Diagnostics> {
    let (connection, mut answers) = (db.on(account), Answers::new());
    loop {
        let mut context = db.context().await;
        context.answers = Some(&answers);
        context.join_use_nulls = connection.info().join_use_nulls;
        let imported = import(&context);
        if imported.questions.is_empty() {
            // Going through the file's text shows that nothing lives only in memory.
            return imported
                .definition
                .map(|definition| Definition::from_json(&definition.to_json()).unwrap());
        }
        for question in imported.questions {
            let answer = connection.answer(&question).await.unwrap();
            answers.insert(question, answer);
        }
    }
}

/// Names, rows and totals. Rows keep their order where the query ends with one.
fn content(result: &ResultSet, sql: &str) -> serde_json::Value {
    let mut rows = to_json(&result.rows).as_array().unwrap().clone();
    if sql
        .to_uppercase()
        .rsplit_once("ORDER BY")
        .is_none_or(|(_, rest)| rest.contains(')') || sql.contains("UNION"))
    {
        rows.sort_by_key(|row| row.to_string());
    }
    let names: Vec<_> = result.columns.iter().map(|column| &column.name).collect();
    json!({"names": names, "rows": rows, "totals": result.summary.totals})
}

/// What differs between SQL and the definition that it is imported as.
pub async fn difference(db: &Database, account: Account, sql: &str) -> Option<String> {
    let original = db.on(account).fetch(&Statement::new(sql.replace("FORMAT JSON", ""))).await;
    let original = match original {
        Ok(result) => content(&result, sql),
        Err(error) => return Some(format!("the original fails: {error}")),
    };
    let definition = match settle(db, account, |context| import_sql(sql, context)).await {
        Ok(definition) => definition,
        Err(refusal) => return Some(format!("refused: {refusal}")),
    };
    let (compiled, result) = db.attempt(account, &definition, &json!({})).await;
    let found =
        result.map_or_else(|error| json!(error.to_string()), |result| content(&result, sql));
    (found != original).then(|| {
        format!("wanted {original}\nfound  {found}\n{}\n{}", compiled.sql(), definition.to_json())
    })
}
