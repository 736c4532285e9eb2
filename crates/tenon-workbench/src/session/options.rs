//! The values that a box offers or is given.

use std::collections::HashSet;

use tenon_clickhouse::Run;
use tenon_core::Value;

use super::Session;
use crate::api::{CommonValue, Document, Failure, Input, PastedList, Result};
use crate::fields::pasted;
use crate::words;

const MOST_OPTIONS: usize = 200;
const MOST_SEARCHED: usize = 200_000;

impl Session {
    pub async fn parameter_options(
        &self,
        document: Document,
        query: String,
        search: String,
    ) -> Result<Vec<CommonValue>> {
        let open = self.snapshot()?;
        let found = async {
            let run = open.start_for(&document, open.project.query(&query)?).await?;
            matching(run, &search.trim().to_lowercase()).await
        };
        found.await.map_err(|failure| Failure {
            message: format!("The options of `{query}` cannot be listed. {failure}"),
            path: None,
            ..failure
        })
    }

    pub fn read_list(&self, text: String, input: Input) -> Result<PastedList> {
        Ok(pasted::read(&text, &input))
    }
}

/// The first column is the value and the second, if there is one, its name. Either may match.
async fn matching(mut run: Run, search: &str) -> Result<Vec<CommonValue>> {
    let (mut options, mut seen) = (Vec::new(), HashSet::new());
    for _ in 0..MOST_SEARCHED {
        let Some(row) = run.next_row().await? else { break };
        let Some(value) = row.first().filter(|value| !value.is_null()).map(Value::to_input) else {
            continue;
        };
        let name = row.get(1).map(Value::to_text).unwrap_or_default();
        let is_found = [&*value, &*name].iter().any(|text| text.to_lowercase().contains(search));
        if is_found && seen.insert(value.clone()) {
            options.push(CommonValue { value, hint: words::shortened(&name) });
        }
        if options.len() == MOST_OPTIONS {
            break;
        }
    }
    // What was typed in full comes first, so that Enter takes it.
    options.sort_by_key(|option| option.value.to_lowercase() != search);
    Ok(options)
}
