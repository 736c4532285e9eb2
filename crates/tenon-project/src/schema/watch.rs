//! What a server is still doing to a table.

use std::time::Duration;

use tenon_clickhouse::Connection;
use tenon_core::quote::string;

use crate::ddl::{Name, refusal, texts};
use crate::error::{Error, ErrorKind, Result};
use crate::text::digest;

pub(super) const POLL_INTERVAL: Duration = Duration::from_millis(200);

/// A statement goes on after whoever sent it has died.
pub(super) async fn wait_for_query(connection: &Connection, id: &str) -> Result<()> {
    let sql = format!("SELECT 1 FROM system.processes WHERE query_id = {}", string(id));
    // Where the account may not look, the server still refuses a second query with the same id.
    while refusal(texts::<1>(connection, &sql).await)?.is_ok_and(|rows| !rows.is_empty()) {
        tokio::time::sleep(POLL_INTERVAL).await;
    }
    Ok(())
}

/// Fails if a mutation is stuck, since the server would retry it for ever.
pub(super) async fn wait_for_mutations(
    connection: &Connection,
    database: &str,
    table: &str,
) -> Result<()> {
    let place = format!("database = {} AND table = {}", string(database), string(table));
    let sql = format!(
        "SELECT mutation_id, latest_fail_reason FROM system.mutations WHERE {place} AND NOT is_done"
    );
    loop {
        let pending = refusal(texts(connection, &sql).await)?.unwrap_or_default();
        if let Some([id, reason]) = pending.iter().find(|[_, reason]| !reason.is_empty()) {
            let message = format!(
                "A mutation of `{table}` keeps failing: {reason} Remove the cause, or stop it with \
                 KILL MUTATION WHERE {place} AND mutation_id = {}.",
                string(id)
            );
            return Err(Error::new(
                ErrorKind::Database(tenon_clickhouse::ErrorKind::Query),
                message,
            ));
        } else if pending.is_empty() {
            return Ok(());
        }
        tokio::time::sleep(POLL_INTERVAL).await;
    }
}

/// Text that changes when rows are inserted or mutated, and not when parts merge.
pub(super) async fn contents(connection: &Connection, name: &Name) -> Result<String> {
    let parts = format!(
        "SELECT partition_id, max(greatest(max_block_number, data_version)) \
         FROM system.parts WHERE database = {} AND table = {} AND active AND rows > 0 \
         GROUP BY partition_id ORDER BY partition_id",
        string(&name.database),
        string(&name.table)
    );
    let rows = match refusal(texts::<2>(connection, parts).await)? {
        Ok(rows) if !rows.is_empty() => rows,
        _ => texts(connection, format!("SELECT count() FROM {name}")).await?,
    };
    Ok(digest(&rows.concat().join(" ")))
}
