//! Reading a sample from all over a table without scanning it.

use tenon_clickhouse::Connection;
use tenon_core::quote::string;

use crate::ddl::{Name, refusal, texts};
use crate::error::Result;

const RUNS: usize = 20;
/// More would make a query that is slow to analyse.
const MOST_CONDITIONS: usize = 200;

/// A filter for about `rows` rows, in short runs from the table's start to its end. The first rows
/// alone would often be the oldest. `None` if the table is small, or its parts are not known.
pub(super) async fn filter(
    server: &Connection,
    name: &Name,
    rows: usize,
) -> Result<Option<String>> {
    let sql = format!(
        "SELECT name, rows FROM system.parts WHERE database = {} AND table = {} AND active \
         ORDER BY partition_id, min_block_number",
        string(&name.database),
        string(&name.table)
    );
    let parts = refusal(texts(server, sql).await)?.unwrap_or_default();
    let parts =
        Vec::from_iter(parts.into_iter().map(|[name, rows]| (name, rows.parse().unwrap_or(0))));
    let total: usize = parts.iter().map(|(_, rows)| rows).sum();
    let runs = RUNS.min(rows);
    if runs < 2 || total < 2 * rows {
        return Ok(None);
    }
    let length = rows.div_ceil(runs);
    let (mut conditions, mut part_start) = (Vec::new(), 0);
    for (part, size) in parts {
        for start in (0..runs).map(|run| run * (total - length) / (runs - 1)) {
            let [from, to] =
                [start, start + length].map(|at| at.saturating_sub(part_start).min(size));
            if from < to {
                conditions.push(format!(
                    "(_part = {} AND _part_offset >= {from} AND _part_offset < {to})",
                    string(&part)
                ));
            }
        }
        part_start += size;
    }
    Ok((conditions.len() <= MOST_CONDITIONS).then(|| conditions.join(" OR ")))
}
