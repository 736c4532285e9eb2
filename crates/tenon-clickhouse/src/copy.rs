//! Moving rows from one server to another without decoding them.

use crate::connection::Connection;
use crate::error::Result;

impl Connection {
    /// Streams the result of `select` into `insert` on another connection. The rows travel in
    /// ClickHouse's own format, so every value arrives as it is stored. `insert` has no `FORMAT`.
    pub async fn copy_to(&self, select: &str, other: &Connection, insert: &str) -> Result<()> {
        let (from, to) = (&self.transport, &other.transport);
        let query = from.client().await?.query_raw(select);
        let mut rows = query.fetch_bytes("Native").map_err(|error| from.explain(error))?;
        let mut sink = to.client().await?.insert_formatted_with(format!("{insert} FORMAT Native"));
        while let Some(bytes) = rows.next().await.map_err(|error| from.explain(error))? {
            sink.send(bytes).await.map_err(|error| to.explain(error))?;
        }
        sink.end().await.map_err(|error| to.explain(error))
    }
}
