//! Outputs and grouping.

use super::strings;
use crate::definition::{Distinct, Grain, GroupBy, Query, SelectItem};

impl Query {
    /// Adds outputs. A query with none gives every column.
    #[doc = example!(
        Query::from("orders").select(["id", "total"]),
        json r#""select": ["id", "total"]"#
    )]
    pub fn select(mut self, items: impl IntoIterator<Item: Into<SelectItem>>) -> Self {
        self.select.extend(items.into_iter().map(Into::into));
        self
    }

    /// Adds one output: an expression, an `(expression, alias)` pair or a [`SelectItem`].
    #[doc = example!(
        Query::from("orders").column(("total * 2", "twice")),
        sql "total * 2 AS twice"
    )]
    pub fn column(self, item: impl Into<SelectItem>) -> Self {
        self.select([item])
    }

    /// Adds a time rounded down to a unit such as `week`, or an interval such as `5 minute`.
    #[doc = example!(
        Query::from("orders").bucket("placed_at", "month", "month"),
        sql "toStartOfMonth("
    )]
    pub fn bucket(
        self,
        time: impl Into<String>,
        unit: impl Into<String>,
        alias: impl Into<String>,
    ) -> Self {
        self.column(SelectItem::new(time).bucket(unit).alias(alias))
    }

    /// Adds the number of rows. A query with aggregates groups by its other outputs.
    #[doc = example!(Query::from("orders").column("status").count("n"), sql "count() AS n")]
    pub fn count(self, alias: impl Into<String>) -> Self {
        self.column(("count()", alias))
    }

    /// Adds the exact number of different values.
    #[doc = example!(Query::from("orders").count_distinct("total", "x"), sql "uniqExact(")]
    pub fn count_distinct(self, expr: impl AsRef<str>, alias: impl Into<String>) -> Self {
        self.aggregate("uniqExact", expr.as_ref(), alias.into())
    }

    /// Adds a sum.
    #[doc = example!(Query::from("orders").sum("total", "x"), sql "sum(")]
    pub fn sum(self, expr: impl AsRef<str>, alias: impl Into<String>) -> Self {
        self.aggregate("sum", expr.as_ref(), alias.into())
    }

    /// Adds a mean.
    #[doc = example!(Query::from("orders").avg("total", "x"), sql "avg(")]
    pub fn avg(self, expr: impl AsRef<str>, alias: impl Into<String>) -> Self {
        self.aggregate("avg", expr.as_ref(), alias.into())
    }

    /// Adds the least value.
    #[doc = example!(Query::from("orders").min("total", "x"), sql "min(")]
    pub fn min(self, expr: impl AsRef<str>, alias: impl Into<String>) -> Self {
        self.aggregate("min", expr.as_ref(), alias.into())
    }

    /// Adds the greatest value.
    #[doc = example!(Query::from("orders").max("total", "x"), sql "max(")]
    pub fn max(self, expr: impl AsRef<str>, alias: impl Into<String>) -> Self {
        self.aggregate("max", expr.as_ref(), alias.into())
    }

    /// Drops repeated rows.
    #[doc = example!(Query::from("orders").column("status").distinct(), sql "SELECT DISTINCT")]
    pub fn distinct(self) -> Self {
        Self { distinct: Distinct::Rows, ..self }
    }

    /// Keeps the first row for each value of some expressions.
    #[doc = example!(
        Query::from("orders").distinct_on(["customer_id"]),
        json r#""distinct": {"on": ["customer_id"]}"#
    )]
    pub fn distinct_on(self, keys: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { distinct: Distinct::On(strings(keys)), ..self }
    }

    /// Sets the keys to group by, in place of the outputs that are not aggregates.
    #[doc = example!(Query::from("orders").count("n").group_by(["status"]), sql "GROUP BY")]
    pub fn group_by(self, keys: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { group_by: Some(GroupBy::Keys(strings(keys))), ..self }
    }

    /// Groups by the keys, and by each shorter run of them from the first.
    #[doc = example!(
        Query::from("orders").select(["status", "coupon"]).count("n").rollup(["status", "coupon"]),
        sql "ROLLUP"
    )]
    pub fn rollup(self, keys: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { group_by: Some(GroupBy::Rollup(strings(keys))), ..self }
    }

    /// Groups by every combination of the keys.
    #[doc = example!(
        Query::from("orders").select(["status", "coupon"]).count("n").cube(["status", "coupon"]),
        sql "CUBE"
    )]
    pub fn cube(self, keys: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { group_by: Some(GroupBy::Cube(strings(keys))), ..self }
    }

    /// Groups by each of several sets of keys.
    #[doc = example!(
        Query::from("orders")
            .select(["status", "coupon"])
            .count("n")
            .grouping_sets([["status"], ["coupon"]]),
        sql "GROUPING SETS"
    )]
    pub fn grouping_sets(
        self,
        sets: impl IntoIterator<Item: IntoIterator<Item: Into<String>>>,
    ) -> Self {
        Self { group_by: Some(GroupBy::Sets(sets.into_iter().map(strings).collect())), ..self }
    }

    /// Asks for a row of totals beside the result.
    #[doc = example!(
        Query::from("orders").select(["status", "coupon"]).count("n").with_totals(),
        sql "WITH TOTALS"
    )]
    pub fn with_totals(self) -> Self {
        Self { totals: true, ..self }
    }

    fn aggregate(self, function: &str, argument: &str, alias: String) -> Self {
        self.column(([function, "(", argument, ")"].concat(), alias))
    }
}

impl SelectItem {
    /// Names the output.
    #[doc = example!(
        Query::from("orders").column(SelectItem::new("id").alias("number")),
        sql "id AS number"
    )]
    pub fn alias(self, alias: impl Into<String>) -> Self {
        Self { alias: Some(alias.into()), ..self }
    }

    /// Rounds a time down to a unit or an interval.
    #[doc = example!(
        Query::from("orders").column(SelectItem::new("placed_at").bucket("5 minute")),
        json r#""bucket": "5 minute""#
    )]
    pub fn bucket(self, unit: impl Into<String>) -> Self {
        Self { bucket: Some(unit.into()), ..self }
    }

    /// Lets an aggregate count every joined row, also those that a join repeats.
    #[doc = example!(
        Query::from("orders").column(SelectItem::new("sum(total)").joined_grain()),
        json r#""grain": "joined""#
    )]
    pub fn joined_grain(self) -> Self {
        Self { grain: Grain::Joined, ..self }
    }
}

impl From<&str> for SelectItem {
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}

impl From<String> for SelectItem {
    fn from(text: String) -> Self {
        Self::new(text)
    }
}

/// An expression and its alias.
impl<E: Into<String>, A: Into<String>> From<(E, A)> for SelectItem {
    fn from((expr, alias): (E, A)) -> Self {
        Self::new(expr).alias(alias)
    }
}
