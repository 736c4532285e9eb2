//! Running the statements of [`tenon_core::write`].

use futures_util::{Stream, StreamExt};
use tenon_core::write::{CompiledWrite, Insert, Write};
use tenon_core::{Answers, Context, Value};

use crate::connection::Connection;
use crate::error::Result;
use crate::result::Row;

impl Connection {
    /// Checks a statement against the catalog, which is read each time, and runs it.
    ///
    /// ```
    /// # use tenon_clickhouse::Connection;
    /// # use tenon_core::{Statement, Value, builder::*, write::*};
    /// # #[tokio::main]
    /// # async fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// # tenon_clickhouse::embedded::host_if_asked();
    /// # tenon_clickhouse::embedded::install(|_| {})?;
    /// # let folder = tempfile::tempdir()?;
    /// # let connection = Connection::embedded(&folder).await?;
    /// connection.write(CreateTable::new("sizes").column(("cm", "UInt8"))).await?;
    /// connection.write(Insert::table("sizes").row([30.into()]).row([90.into()])).await?;
    /// connection.write(Delete::table("sizes").filter(expr("cm").gt(50))).await?;
    /// assert!(connection.write(Insert::table("sizes").row([300.into()])).await.is_err());
    ///
    /// let left = connection.fetch(&Statement::new("SELECT cm FROM sizes")).await?;
    /// assert_eq!(left.rows, [[Value::from(30)]]);
    /// # Ok(()) }
    /// ```
    pub async fn write(&self, write: impl Into<Write>) -> Result<()> {
        let catalog = self.introspect().await?.catalog;
        let mut context = Context::default();
        context.catalog = Some(&catalog);
        let write = write.into();
        let compile = |context: &Context| write.compile(context);
        let compiled =
            self.settle_in(context, &mut Answers::new(), compile, CompiledWrite::questions).await?;
        self.without_timeout().fetch(compiled.statement()?).await.map(drop)
    }

    /// The number of rows that a statement would touch, if it touches rows.
    #[doc(hidden)]
    pub async fn count_touched(&self, write: &CompiledWrite) -> Result<Option<u64>> {
        write.statement()?;
        let Some(count) = write.count() else { return Ok(None) };
        Ok(self.fetch(count).await?.rows.first().and_then(|row| row.first()).and_then(Value::parse))
    }

    /// Sends rows as they come to the table and columns of `insert`, and gives their number.
    ///
    /// A row that does not fit ends the insert with an error. The server stores a block of about
    /// a million rows at a time, so whole blocks before that row stay.
    pub async fn insert_stream(
        &self,
        insert: &Insert,
        rows: impl Stream<Item = Row>,
    ) -> Result<u64> {
        let mut encoder = insert.encoder(&self.introspect().await?.catalog)?;
        let mut request = self.transport.client().await?.insert_formatted_with(encoder.sql());
        let explain = |error| self.transport.explain(error);
        let (mut batches, mut count) = (std::pin::pin!(rows.ready_chunks(4096)), 0);
        while let Some(batch) = batches.next().await {
            let text: String =
                batch.iter().map(|row| encoder.encode(row)).collect::<Result<_, _>>()?;
            request.send(text.into()).await.map_err(explain)?;
            count += batch.len() as u64;
        }
        request.end().await.map_err(explain)?;
        Ok(count)
    }
}
