//! Where a query's rows come from.

use crate::definition::{Argument, Query, Relation, Source};
use crate::value::Value;

impl Query {
    /// Starts a query from a table's name, a `(table, alias)` pair or any [`Source`].
    #[doc = example!(Query::from(("orders", "o")), sql "FROM orders AS o")]
    pub fn from(source: impl Into<Source>) -> Self {
        Self { from: Some(source.into()), ..Self::default() }
    }

    /// Starts a query that reads no table.
    #[doc = example!(Query::new().column(("1 + 1", "two")), sql "1 + 1 AS two")]
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes this query the source of another.
    #[doc = example!(
        Query::from(Query::from("orders").count("n").alias("totals")),
        sql ") AS totals"
    )]
    pub fn alias(self, alias: impl Into<String>) -> Source {
        Source::new(Relation::Query(Box::new(self))).alias(alias)
    }
}

impl Source {
    /// A table of another database.
    #[doc = example!(Query::from(Source::table_in("archive", "orders")), sql "FROM archive.orders")]
    pub fn table_in(database: impl Into<String>, name: impl Into<String>) -> Self {
        Self::new(Relation::Table { database: Some(database.into()), name: name.into() })
    }

    /// A call of a table function or of a parameterised view.
    #[doc = example!(
        Query::from(Source::function("numbers(10)").alias("n")),
        sql "numbers(10) AS n"
    )]
    pub fn function(call: impl Into<String>) -> Self {
        Self::new(Relation::Function(call.into()))
    }

    /// A saved query, with its parameters at their defaults.
    #[doc = example!(
        Query::from(Source::saved("sales").alias("s")),
        json r#"{"saved": "sales", "as": "s"}"#
    )]
    pub fn saved(name: impl Into<String>) -> Self {
        Self::new(Relation::Saved { name: name.into(), params: Default::default() })
    }

    /// A saved query, with values or this query's parameters for its own.
    #[doc = example!(
        Query::from(Source::saved_with("sales", [("top", 5.into()), ("day", param("d").into())])),
        json r#""params": {"top": 5, "day": {"param": "d"}}"#
    )]
    pub fn saved_with<K: Into<String>>(
        name: impl Into<String>,
        arguments: impl IntoIterator<Item = (K, Argument)>,
    ) -> Self {
        let params = arguments.into_iter().map(|(key, value)| (key.into(), value)).collect();
        Self::new(Relation::Saved { name: name.into(), params })
    }

    /// The name that expressions know the source by.
    #[doc = example!(Query::from(Source::table("orders").alias("o")), sql "orders AS o")]
    pub fn alias(self, alias: impl Into<String>) -> Self {
        Self { alias: Some(alias.into()), ..self }
    }

    /// Reads only the current version of each row.
    #[doc = example!(Query::from(Source::table("customers").with_final()), sql "FINAL")]
    pub fn with_final(self) -> Self {
        Self { is_final: true, ..self }
    }

    /// Reads a share such as `0.1`, a number of rows, or `"1/10 OFFSET 1/2"`.
    #[doc = example!(Query::from(Source::table("events").sample(0.1)), sql "SAMPLE 0.1")]
    pub fn sample(self, size: impl Into<Value>) -> Self {
        Self { sample: Some(size.into()), ..self }
    }
}

impl From<&str> for Source {
    fn from(text: &str) -> Self {
        Self::table(text)
    }
}

impl From<String> for Source {
    fn from(text: String) -> Self {
        Self::table(text)
    }
}

/// A table's name and its alias.
impl<T: Into<String>, A: Into<String>> From<(T, A)> for Source {
    fn from((table, alias): (T, A)) -> Self {
        Self::table(table).alias(alias)
    }
}

macro_rules! arguments_from {
    ($($ty:ty),*) => {$(
        impl From<$ty> for Argument {
            fn from(value: $ty) -> Self {
                Self::Value(value.into())
            }
        }
    )*};
}

arguments_from!(bool, i32, i64, u32, u64, f64, &str, String);
