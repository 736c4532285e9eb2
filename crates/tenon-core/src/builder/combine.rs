//! Named queries, set operations and settings.

use crate::definition::{Combine, Query, SetOp, With};
use crate::value::Value;

impl Query {
    /// Names a query, which sources can then use as a table.
    #[doc = example!(
        Query::from("big").with("big", Query::from("orders").filter("total > 100")),
        sql "big AS ("
    )]
    pub fn with(self, name: impl Into<String>, query: Query) -> Self {
        self.named(With::query(name, query))
    }

    /// Names a union whose later part reads the rows made so far.
    #[doc = example!(
        Query::from("t")
            .with_recursive("t", Query::new().column(("1", "n")).union_all(Query::from("t").column("n + 1").filter("n < 5"))),
        sql "WITH RECURSIVE"
    )]
    pub fn with_recursive(self, name: impl Into<String>, query: Query) -> Self {
        self.named(With::recursive(name, query))
    }

    /// Names an expression, which others can then use as a column.
    #[doc = example!(
        Query::from("orders").with_expr("vat", "0.2").column("total * vat"),
        json r#"{"as": "vat", "expr": "0.2"}"#
    )]
    pub fn with_expr(self, name: impl Into<String>, expr: impl Into<String>) -> Self {
        self.named(With::expr(name, expr))
    }

    /// The rows of both. Clauses added afterwards apply to the whole, as in every set operation.
    #[doc = example!(Query::from("orders").union_all(Query::from("returns")), sql "UNION ALL")]
    pub fn union_all(self, other: Query) -> Self {
        self.combined(SetOp::UnionAll, other)
    }

    /// The rows of both, each once.
    #[doc = example!(
        Query::from("orders").union_distinct(Query::from("returns")),
        sql "UNION DISTINCT"
    )]
    pub fn union_distinct(self, other: Query) -> Self {
        self.combined(SetOp::UnionDistinct, other)
    }

    /// The rows that the other also has.
    #[doc = example!(Query::from("orders").intersect_all(Query::from("returns")), sql "INTERSECT")]
    pub fn intersect_all(self, other: Query) -> Self {
        self.combined(SetOp::IntersectAll, other)
    }

    /// The rows that the other also has, each once.
    #[doc = example!(
        Query::from("orders").intersect_distinct(Query::from("returns")),
        sql "INTERSECT DISTINCT"
    )]
    pub fn intersect_distinct(self, other: Query) -> Self {
        self.combined(SetOp::IntersectDistinct, other)
    }

    /// The rows that the other lacks.
    #[doc = example!(Query::from("orders").except_all(Query::from("returns")), sql "EXCEPT")]
    pub fn except_all(self, other: Query) -> Self {
        self.combined(SetOp::ExceptAll, other)
    }

    /// The rows that the other lacks, each once.
    #[doc = example!(
        Query::from("orders").except_distinct(Query::from("returns")),
        sql "EXCEPT DISTINCT"
    )]
    pub fn except_distinct(self, other: Query) -> Self {
        self.combined(SetOp::ExceptDistinct, other)
    }

    /// Sets a ClickHouse setting for this query. A `readonly=1` account refuses any.
    #[doc = example!(Query::from("orders").setting("max_threads", 2), sql "max_threads = 2")]
    pub fn setting(mut self, name: impl Into<String>, value: impl Into<Value>) -> Self {
        self.settings.insert(name.into(), value.into());
        self
    }

    fn named(mut self, entry: With) -> Self {
        self.with.push(entry);
        self
    }

    fn combined(mut self, op: SetOp, other: Query) -> Self {
        // A run of one operation is one list, unless a clause was added on the way.
        let mut queries = match self.combine.take() {
            Some(earlier) if earlier.op == op && self == Self::default() => earlier.queries,
            combine => vec![Self { combine, ..self }],
        };
        queries.push(other);
        Self { combine: Some(Combine { op, queries }), ..Self::default() }
    }
}
