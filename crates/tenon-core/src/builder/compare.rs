//! Comparisons, whose values travel as typed parameters.

use crate::definition::{Comparison, Filter, Op, Operand, Query};
use crate::value::Value;

/// The left side of a comparison, made by [`expr`].
///
/// The right side is a value, a [`param`](super::param) or a [`Query`].
#[derive(Debug, Clone)]
pub struct Subject(String);

/// Starts a comparison of a column or any other expression.
#[doc = example!(Query::from("orders").filter(expr("lower(coupon)").eq("hello")), sql "= 'hello'")]
pub fn expr(text: impl Into<String>) -> Subject {
    Subject(text.into())
}

impl Subject {
    /// Equal to.
    #[doc = example!(
        Query::from("orders").filter(expr("status").eq("paid")),
        sql "status = 'paid'"
    )]
    pub fn eq(self, operand: impl Into<Operand>) -> Filter {
        self.compare(Op::Eq, Some(operand.into()))
    }

    /// Not equal to.
    #[doc = example!(
        Query::from("orders").filter(expr("status").neq("paid")),
        sql "status != 'paid'"
    )]
    pub fn neq(self, operand: impl Into<Operand>) -> Filter {
        self.compare(Op::Neq, Some(operand.into()))
    }

    /// Greater than.
    #[doc = example!(Query::from("orders").filter(expr("total").gt(100)), sql "total > ")]
    pub fn gt(self, operand: impl Into<Operand>) -> Filter {
        self.compare(Op::Gt, Some(operand.into()))
    }

    /// At least.
    #[doc = example!(Query::from("orders").filter(expr("total").gte(100)), sql "total >= ")]
    pub fn gte(self, operand: impl Into<Operand>) -> Filter {
        self.compare(Op::Gte, Some(operand.into()))
    }

    /// Less than.
    #[doc = example!(Query::from("orders").filter(expr("total").lt(100)), sql "total < ")]
    pub fn lt(self, operand: impl Into<Operand>) -> Filter {
        self.compare(Op::Lt, Some(operand.into()))
    }

    /// At most.
    #[doc = example!(Query::from("orders").filter(expr("total").lte(100)), sql "total <= ")]
    pub fn lte(self, operand: impl Into<Operand>) -> Filter {
        self.compare(Op::Lte, Some(operand.into()))
    }

    /// Within `[low, high]`, both ends included.
    #[doc = example!(
        Query::from("orders").filter(expr("total").between([10, 20])),
        sql "total BETWEEN "
    )]
    pub fn between(self, operand: impl Into<Operand>) -> Filter {
        self.compare(Op::Between, Some(operand.into()))
    }

    /// In a list or a query's result.
    #[doc = example!(Query::from("orders").filter(expr("id").is_in([1, 2])), sql "id IN ")]
    pub fn is_in(self, operand: impl Into<Operand>) -> Filter {
        self.compare(Op::In, Some(operand.into()))
    }

    /// Not in a list or a query's result.
    #[doc = example!(Query::from("orders").filter(expr("id").not_in([1, 2])), sql "id NOT IN ")]
    pub fn not_in(self, operand: impl Into<Operand>) -> Filter {
        self.compare(Op::NotIn, Some(operand.into()))
    }

    /// In a result that is computed once and sent to every shard.
    #[doc = example!(
        Query::from("orders").filter(expr("id").global_in(Query::from("refunds").column("id"))),
        sql "GLOBAL IN"
    )]
    pub fn global_in(self, operand: impl Into<Operand>) -> Filter {
        self.compare(Op::GlobalIn, Some(operand.into()))
    }

    /// Not in a result that is computed once and sent to every shard.
    #[doc = example!(
        Query::from("orders").filter(expr("id").global_not_in(Query::from("refunds").column("id"))),
        sql "GLOBAL NOT IN"
    )]
    pub fn global_not_in(self, operand: impl Into<Operand>) -> Filter {
        self.compare(Op::GlobalNotIn, Some(operand.into()))
    }

    /// Fits a pattern in which `%` and `_` are wildcards.
    #[doc = example!(Query::from("orders").filter(expr("coupon").like("W%")), sql "LIKE 'W%'")]
    pub fn like(self, operand: impl Into<Operand>) -> Filter {
        self.compare(Op::Like, Some(operand.into()))
    }

    /// Does not fit a pattern.
    #[doc = example!(
        Query::from("orders").filter(expr("coupon").not_like("W%")),
        sql "NOT LIKE 'W%'"
    )]
    pub fn not_like(self, operand: impl Into<Operand>) -> Filter {
        self.compare(Op::NotLike, Some(operand.into()))
    }

    /// Fits a pattern, in any case.
    #[doc = example!(Query::from("orders").filter(expr("coupon").ilike("w%")), sql "ILIKE 'w%'")]
    pub fn ilike(self, operand: impl Into<Operand>) -> Filter {
        self.compare(Op::Ilike, Some(operand.into()))
    }

    /// Holds this text, taken literally.
    #[doc = example!(Query::from("orders").filter(expr("coupon").contains("5%")), sql "'5%'")]
    pub fn contains(self, operand: impl Into<Operand>) -> Filter {
        self.compare(Op::Contains, Some(operand.into()))
    }

    /// Starts with this text.
    #[doc = example!(
        Query::from("orders").filter(expr("coupon").starts_with("W")),
        sql "startsWith("
    )]
    pub fn starts_with(self, operand: impl Into<Operand>) -> Filter {
        self.compare(Op::StartsWith, Some(operand.into()))
    }

    /// Ends with this text.
    #[doc = example!(Query::from("orders").filter(expr("coupon").ends_with("10")), sql "endsWith(")]
    pub fn ends_with(self, operand: impl Into<Operand>) -> Filter {
        self.compare(Op::EndsWith, Some(operand.into()))
    }

    /// Matches a regular expression.
    #[doc = example!(Query::from("orders").filter(expr("coupon").matches("^W.+0$")), sql "match(")]
    pub fn matches(self, operand: impl Into<Operand>) -> Filter {
        self.compare(Op::Matches, Some(operand.into()))
    }

    /// The array has this element.
    #[doc = example!(Query::from("orders").filter(expr("tags").has("gift")), sql "has(")]
    pub fn has(self, operand: impl Into<Operand>) -> Filter {
        self.compare(Op::Has, Some(operand.into()))
    }

    /// The array has one of these elements.
    #[doc = example!(
        Query::from("orders").filter(expr("tags").has_any(["gift", "rush"])),
        sql "hasAny("
    )]
    pub fn has_any(self, operand: impl Into<Operand>) -> Filter {
        self.compare(Op::HasAny, Some(operand.into()))
    }

    /// The array has all of these elements.
    #[doc = example!(
        Query::from("orders").filter(expr("tags").has_all(["gift", "rush"])),
        sql "hasAll("
    )]
    pub fn has_all(self, operand: impl Into<Operand>) -> Filter {
        self.compare(Op::HasAll, Some(operand.into()))
    }

    /// The map has this key.
    #[doc = example!(
        Query::from("orders").filter(expr("attributes").has_key("channel")),
        sql "'channel'"
    )]
    pub fn has_key(self, operand: impl Into<Operand>) -> Filter {
        self.compare(Op::HasKey, Some(operand.into()))
    }

    /// The time is within an interval before now, such as `"30 day"`.
    #[doc = example!(Query::from("orders").filter(expr("placed_at").in_last("30 day")), sql "INTERVAL")]
    pub fn in_last(self, operand: impl Into<Operand>) -> Filter {
        self.compare(Op::InLast, Some(operand.into()))
    }

    /// Has no value.
    #[doc = example!(Query::from("orders").filter(expr("coupon").is_null()), sql "coupon IS NULL")]
    pub fn is_null(self) -> Filter {
        self.compare(Op::IsNull, None)
    }

    /// Has a value.
    #[doc = example!(
        Query::from("orders").filter(expr("coupon").is_not_null()),
        sql "coupon IS NOT NULL"
    )]
    pub fn is_not_null(self) -> Filter {
        self.compare(Op::IsNotNull, None)
    }

    fn compare(self, op: Op, operand: Option<Operand>) -> Filter {
        Filter::Compare(Comparison { expr: self.0, op, operand })
    }
}

impl<T: Into<Value>> From<T> for Operand {
    fn from(value: T) -> Self {
        Self::Value(value.into())
    }
}

impl From<Query> for Operand {
    fn from(query: Query) -> Self {
        Self::Query(Box::new(query))
    }
}
