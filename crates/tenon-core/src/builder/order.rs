//! Sorting and limiting.

use super::strings;
use crate::definition::{Count, Direction, Fill, LimitBy, NullsOrder, OrderItem, Query};

/// Sorts from least to greatest.
#[doc = example!(Query::from("orders").order_by(asc("total")), sql "ORDER BY")]
pub fn asc(expr: impl Into<String>) -> OrderItem {
    OrderItem::new(expr)
}

/// Sorts from greatest to least.
#[doc = example!(Query::from("orders").order_by(desc("total")), sql "total DESC")]
pub fn desc(expr: impl Into<String>) -> OrderItem {
    OrderItem { direction: Direction::Desc, ..OrderItem::new(expr) }
}

impl Query {
    /// Adds a sort key: an expression, or [`asc`] or [`desc`] of one.
    #[doc = example!(
        Query::from("orders").order_by("status").order_by(desc("total")),
        sql "total DESC"
    )]
    pub fn order_by(mut self, key: impl Into<OrderItem>) -> Self {
        self.order_by.push(key.into());
        self
    }

    /// Keeps the first rows: a number of them, or a [`param`](super::param).
    #[doc = example!(Query::from("orders").limit(10), sql "LIMIT 10")]
    pub fn limit(self, rows: impl Into<Count>) -> Self {
        Self { limit: Some(rows.into()), ..self }
    }

    /// Skips the first rows.
    #[doc = example!(Query::from("orders").limit(10).offset(20), sql "OFFSET 20")]
    pub fn offset(self, rows: impl Into<Count>) -> Self {
        Self { offset: Some(rows.into()), ..self }
    }

    /// Also keeps the rows past the limit that tie with the last one.
    #[doc = example!(Query::from("orders").order_by("total").limit(3).with_ties(), sql "WITH TIES")]
    pub fn with_ties(self) -> Self {
        Self { with_ties: true, ..self }
    }

    /// Keeps the first rows for each value of some expressions.
    #[doc = example!(Query::from("orders").limit_by(2, ["customer_id"]), sql "LIMIT 2 BY")]
    pub fn limit_by(
        self,
        rows: impl Into<Count>,
        keys: impl IntoIterator<Item: Into<String>>,
    ) -> Self {
        Self {
            limit_by: Some(LimitBy { limit: rows.into(), offset: None, by: strings(keys) }),
            ..self
        }
    }

    /// Like [`Query::limit_by`], after skipping some rows for each value.
    #[doc = example!(
        Query::from("orders").limit_offset_by(2, 1, ["customer_id"]),
        json r#"{"limit": 2, "offset": 1, "by": ["customer_id"]}"#
    )]
    pub fn limit_offset_by(
        self,
        rows: impl Into<Count>,
        skipped: impl Into<Count>,
        keys: impl IntoIterator<Item: Into<String>>,
    ) -> Self {
        let (limit, offset) = (rows.into(), Some(skipped.into()));
        Self { limit_by: Some(LimitBy { limit, offset, by: strings(keys) }), ..self }
    }
}

impl OrderItem {
    /// Puts NULL first. It is otherwise last, in either direction.
    #[doc = example!(
        Query::from("orders").order_by(asc("coupon").nulls_first()),
        sql "NULLS FIRST"
    )]
    pub fn nulls_first(self) -> Self {
        Self { nulls: NullsOrder::First, ..self }
    }

    /// Sorts text by a locale's alphabet.
    #[doc = example!(
        Query::from("orders").order_by(asc("coupon").collate("sv")),
        sql "COLLATE 'sv'"
    )]
    pub fn collate(self, locale: impl Into<String>) -> Self {
        Self { collate: Some(locale.into()), ..self }
    }

    /// Adds rows for the key's missing values.
    #[doc = example!(Query::from("days").order_by(asc("n").fill(Fill::default())), sql "WITH FILL")]
    pub fn fill(self, fill: Fill) -> Self {
        Self { fill: Some(fill), ..self }
    }
}

impl Fill {
    /// The first value.
    #[doc = example!(
        Query::from("days").order_by(asc("n").fill(Fill::default().start("1"))),
        sql "FROM 1"
    )]
    pub fn start(self, expr: impl Into<String>) -> Self {
        Self { from: Some(expr.into()), ..self }
    }

    /// The value to stop before.
    #[doc = example!(
        Query::from("days").order_by(asc("n").fill(Fill::default().end("10"))),
        sql "TO 10"
    )]
    pub fn end(self, expr: impl Into<String>) -> Self {
        Self { to: Some(expr.into()), ..self }
    }

    /// The distance between values.
    #[doc = example!(
        Query::from("days").order_by(asc("n").fill(Fill::default().step("2"))),
        sql "STEP 2"
    )]
    pub fn step(self, expr: impl Into<String>) -> Self {
        Self { step: Some(expr.into()), ..self }
    }
}

impl From<&str> for OrderItem {
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}

impl From<String> for OrderItem {
    fn from(text: String) -> Self {
        Self::new(text)
    }
}

impl From<u64> for Count {
    fn from(rows: u64) -> Self {
        Self::Rows(rows)
    }
}
