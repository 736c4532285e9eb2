//! Reading a result a page at a time.

use tenon_core::page::{PageInfo, PagePlan, PageRequest};
use tenon_core::{Compiled, ResultColumn, Value};

use crate::connection::Connection;
use crate::error::Result;
use crate::result::ResultSet;

/// Some rows of a result, in its order, and where they lie in it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Page {
    /// The columns and the rows. A page has no totals.
    pub result: ResultSet,
    /// The cursors of its ends, and whether there are rows beyond them.
    pub info: PageInfo,
}

impl Page {
    /// The page in the result of a plan's statement.
    #[doc(hidden)]
    pub fn new(plan: &PagePlan, mut result: ResultSet) -> Self {
        let info = plan.finish(&mut result.columns, &mut result.rows);
        // The others would speak of the statement, and not of the query.
        let statistics = result.summary.statistics;
        result.summary = Default::default();
        (result.summary.rows, result.summary.statistics) = (result.rows.len() as u64, statistics);
        Self { result, info }
    }
}

/// The pages of a result, from [`Connection::pages`].
#[derive(Debug)]
pub struct Pages<'a> {
    connection: &'a Connection,
    compiled: &'a Compiled,
    inputs: &'a [(String, Value)],
    described: Option<Vec<ResultColumn>>,
    request: Option<PageRequest>,
}

impl Connection {
    /// Reads the page that is asked for, and then those beyond it: forwards from
    /// [`PageRequest::first`] or `after`, and backwards from `last` or `before`.
    ///
    /// ```
    /// # use tenon_clickhouse::Connection;
    /// # use tenon_core::{Answers, Context, builder::*, page::PageRequest};
    /// # #[tokio::main]
    /// # async fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// # tenon_clickhouse::embedded::host_if_asked();
    /// # tenon_clickhouse::embedded::install(|_| {})?;
    /// # let folder = tempfile::tempdir()?;
    /// # let connection = Connection::embedded(&folder).await?;
    /// let query = Query::from(Source::function("numbers(5)").alias("n")).into();
    /// let compiled = connection.compile(&query, Context::default(), &mut Answers::new()).await?;
    /// let mut pages = connection.pages(&compiled, &[], PageRequest::first(2));
    /// let mut sizes = Vec::new();
    /// while let Some(page) = pages.next().await? {
    ///     sizes.push(page.result.rows.len());
    /// }
    /// assert_eq!(sizes, [2, 2, 1]);
    /// # Ok(()) }
    /// ```
    pub fn pages<'a>(
        &'a self,
        compiled: &'a Compiled,
        inputs: &'a [(String, Value)],
        start: PageRequest,
    ) -> Pages<'a> {
        Pages { connection: self, compiled, inputs, described: None, request: Some(start) }
    }
}

impl Pages<'_> {
    /// The next page. The first is given even if it is empty. After an error the same page is tried again.
    pub async fn next(&mut self) -> Result<Option<Page>> {
        let Some(request) = &self.request else { return Ok(None) };
        let described = match &mut self.described {
            Some(described) => described,
            unknown => {
                unknown.insert(self.connection.describe(&self.compiled.page_question()?).await?)
            }
        };
        let plan = self.compiled.page(self.inputs, described, request)?;
        let page = Page::new(&plan, self.connection.fetch(plan.statement()).await?);
        self.request = request.following(&page.info);
        Ok(Some(page))
    }
}
