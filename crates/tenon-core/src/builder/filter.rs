//! Conditions.

use crate::definition::{Filter, Query};

/// Holds where every condition does.
#[doc = example!(Query::from("orders").filter(all(["total > 10", "total < 20"])), sql "AND")]
pub fn all(filters: impl IntoIterator<Item: Into<Filter>>) -> Filter {
    Filter::All(filters.into_iter().map(Into::into).collect())
}

/// Holds where at least one condition does. With no conditions, it filters nothing.
#[doc = example!(Query::from("orders").filter(any(["total < 10", "total > 20"])), sql "OR ")]
pub fn any(filters: impl IntoIterator<Item: Into<Filter>>) -> Filter {
    Filter::Any(filters.into_iter().map(Into::into).collect())
}

/// Holds where the condition is false.
#[doc = example!(Query::from("orders").filter(not("is_gift")), sql "NOT ")]
pub fn not(filter: impl Into<Filter>) -> Filter {
    Filter::Not(Box::new(filter.into()))
}

/// Holds where the query has a row. The query may read the columns of the one around it.
#[doc = example!(
    Query::from(("orders", "o")).filter(exists(Query::from("refunds").filter("refunds.id = o.id"))),
    sql "EXISTS"
)]
pub fn exists(query: Query) -> Filter {
    Filter::Exists(Box::new(query))
}

impl Query {
    /// Adds a condition that rows must meet: a boolean expression or any [`Filter`].
    #[doc = example!(
        Query::from("orders").filter("total > 100").filter(expr("status").eq("paid")),
        sql "status = 'paid'"
    )]
    pub fn filter(self, filter: impl Into<Filter>) -> Self {
        Self { filter: Filter::added(self.filter, filter.into()), ..self }
    }

    /// Adds a condition only if `wanted`.
    #[doc = example!(
        Query::from("orders").filter_if(true, "is_gift").filter_if(false, "is_late"),
        json r#""where": "is_gift""#
    )]
    pub fn filter_if(self, wanted: bool, filter: impl Into<Filter>) -> Self {
        self.when(wanted, |query| query.filter(filter))
    }

    /// Adds a condition on a value, if there is one.
    #[doc = example!(
        Query::from("orders").filter_some(Some("paid"), |status| expr("status").eq(status)),
        sql "status = 'paid'"
    )]
    pub fn filter_some<T>(self, value: Option<T>, filter: impl FnOnce(T) -> Filter) -> Self {
        match value {
            Some(value) => self.filter(filter(value)),
            None => self,
        }
    }

    /// Makes any change only if `wanted`.
    #[doc = example!(Query::from("orders").when(true, |query| query.limit(10)), sql "LIMIT 10")]
    pub fn when(self, wanted: bool, change: impl FnOnce(Self) -> Self) -> Self {
        if wanted { change(self) } else { self }
    }

    /// Adds a condition that is tested before the other columns are read.
    #[doc = example!(Query::from("orders").prewhere("total > 100"), sql "PREWHERE")]
    pub fn prewhere(self, filter: impl Into<Filter>) -> Self {
        Self { prewhere: Filter::added(self.prewhere, filter.into()), ..self }
    }

    /// Adds a condition on groups, in which a bare name means an output first.
    #[doc = example!(
        Query::from("orders").column("status").count("n").having("n > 5"),
        sql "HAVING"
    )]
    pub fn having(self, filter: impl Into<Filter>) -> Self {
        Self { having: Filter::added(self.having, filter.into()), ..self }
    }

    /// Adds a condition on the results of window functions.
    #[doc = example!(
        Query::from("orders")
            .column(("rank() OVER (ORDER BY total)", "place"))
            .qualify("place <= 3"),
        sql "QUALIFY"
    )]
    pub fn qualify(self, filter: impl Into<Filter>) -> Self {
        Self { qualify: Filter::added(self.qualify, filter.into()), ..self }
    }
}

impl Filter {
    /// Holds where both do.
    #[doc = example!(Query::from("orders").filter(expr("total").gt(10).and("is_gift")), sql "AND")]
    pub fn and(self, other: impl Into<Filter>) -> Self {
        match self {
            Self::All(mut filters) => {
                filters.push(other.into());
                Self::All(filters)
            }
            first => Self::All(vec![first, other.into()]),
        }
    }

    /// Holds where either does.
    #[doc = example!(Query::from("orders").filter(expr("total").gt(10).or("is_gift")), sql "OR ")]
    pub fn or(self, other: impl Into<Filter>) -> Self {
        match self {
            Self::Any(mut filters) => {
                filters.push(other.into());
                Self::Any(filters)
            }
            first => Self::Any(vec![first, other.into()]),
        }
    }

    pub(crate) fn added(clause: Option<Self>, filter: Self) -> Option<Self> {
        Some(match clause {
            Some(earlier) => earlier.and(filter),
            None => filter,
        })
    }
}

impl From<&str> for Filter {
    fn from(text: &str) -> Self {
        Self::Expr(text.into())
    }
}

impl From<String> for Filter {
    fn from(text: String) -> Self {
        Self::Expr(text)
    }
}
