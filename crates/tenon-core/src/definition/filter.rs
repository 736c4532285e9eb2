//! Conditions on rows.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::query::Query;
use super::shape::{ShortOr, exactly_one, is_default, present, refuse_keys};
use crate::value::Value;

/// A boolean expression, a comparison, or a group of filters.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "ShortOr<String, FilterKeys>", into = "ShortOr<String, FilterKeys>")]
#[non_exhaustive]
pub enum Filter {
    /// A boolean expression.
    Expr(String),
    /// An expression compared with a value, a parameter or a query.
    Compare(Comparison),
    /// Holds where every member does. With no members, it filters nothing.
    All(Vec<Filter>),
    /// Holds where some member does. With no members, it filters nothing.
    Any(Vec<Filter>),
    /// Holds where the filter is false.
    Not(Box<Filter>),
    /// Whether a query has any row. It may read the columns of the query around it.
    Exists(Box<Query>),
}

/// `{expr, op}` with what the expression is compared with.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The left side.
    pub expr: String,
    /// How the two sides are compared.
    pub op: Op,
    /// `None` for `is_null` and `is_not_null`.
    pub operand: Option<Operand>,
}

/// What an expression is compared with.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Operand {
    /// Sent as a parameter that has the type of the other side.
    Value(Value),
    /// The name of a parameter.
    Param(String),
    /// A subquery, for its one value or as a list.
    Query(Box<Query>),
}

/// How a comparison compares.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Op {
    /// Equal to.
    Eq,
    /// Not equal to.
    Neq,
    /// Greater than.
    Gt,
    /// At least.
    Gte,
    /// Less than.
    Lt,
    /// At most.
    Lte,
    /// Takes `[low, high]`; both ends count.
    Between,
    /// In a list or a query's result.
    In,
    /// Not in a list or a query's result.
    NotIn,
    /// In a result that is computed once and sent to every shard.
    GlobalIn,
    /// Not in a result that is computed once and sent to every shard.
    GlobalNotIn,
    /// Fits a pattern in which `%` and `_` are wildcards.
    Like,
    /// Does not fit a pattern.
    NotLike,
    /// Fits a pattern, in any case.
    Ilike,
    /// Holds a text, taken literally.
    Contains,
    /// Starts with a text, taken literally.
    StartsWith,
    /// Ends with a text, taken literally.
    EndsWith,
    /// Matches a regular expression.
    Matches,
    /// Has no value.
    IsNull,
    /// Has a value.
    IsNotNull,
    /// The array has an element.
    Has,
    /// The array has one of some elements.
    HasAny,
    /// The array has all of some elements.
    HasAll,
    /// The map has a key, or the JSON a path.
    HasKey,
    /// Takes an interval such as `"30 day"`.
    InLast,
}

impl Comparison {
    /// `operand` is `None` only for an operator that [takes none](Op::takes_operand).
    pub fn new(expr: impl Into<String>, op: Op, operand: Option<Operand>) -> Self {
        Self { expr: expr.into(), op, operand }
    }
}

impl Op {
    /// Whether it has a right side.
    pub fn takes_operand(self) -> bool {
        !matches!(self, Op::IsNull | Op::IsNotNull)
    }
}

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(inline)]
struct FilterKeys {
    #[serde(skip_serializing_if = "is_default")]
    all: Option<Vec<Filter>>,
    #[serde(skip_serializing_if = "is_default")]
    any: Option<Vec<Filter>>,
    #[serde(skip_serializing_if = "is_default")]
    not: Option<Box<Filter>>,
    #[serde(skip_serializing_if = "is_default")]
    exists: Option<Box<Query>>,
    #[serde(skip_serializing_if = "is_default")]
    expr: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    op: Option<Op>,
    #[serde(deserialize_with = "present", skip_serializing_if = "is_default")]
    value: Option<Value>,
    #[serde(skip_serializing_if = "is_default")]
    param: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    query: Option<Box<Query>>,
}

impl TryFrom<ShortOr<String, FilterKeys>> for Filter {
    type Error = String;

    fn try_from(shape: ShortOr<String, FilterKeys>) -> Result<Self, String> {
        let keys = match shape {
            ShortOr::Short(expr) => return Ok(Filter::Expr(expr)),
            ShortOr::Object(keys) => keys,
        };
        let operand_keys = [
            ("value", keys.value.is_some()),
            ("param", keys.param.is_some()),
            ("query", keys.query.is_some()),
        ];
        let forms = [
            keys.all.map(Filter::All),
            keys.any.map(Filter::Any),
            keys.not.map(Filter::Not),
            keys.exists.map(Filter::Exists),
            keys.expr.map(Filter::Expr),
        ];
        match (exactly_one("a filter", "`all`, `any`, `not`, `exists` and `expr`", forms)?, keys.op)
        {
            (Filter::Expr(expr), Some(op)) if op.takes_operand() => {
                let operands = [
                    keys.value.map(Operand::Value),
                    keys.param.map(Operand::Param),
                    keys.query.map(Operand::Query),
                ];
                let operand =
                    exactly_one("a comparison", "`value`, `param` and `query`", operands)?;
                Ok(Filter::Compare(Comparison { expr, op, operand: Some(operand) }))
            }
            (Filter::Expr(expr), Some(op)) => {
                refuse_keys("a test for NULL", &operand_keys)?;
                Ok(Filter::Compare(Comparison { expr, op, operand: None }))
            }
            (_, Some(_)) => Err("`op` needs an `expr` beside it".to_owned()),
            (filter, None) => refuse_keys("a filter without `op`", &operand_keys).map(|()| filter),
        }
    }
}

impl From<Filter> for ShortOr<String, FilterKeys> {
    fn from(filter: Filter) -> Self {
        let mut keys = FilterKeys::default();
        match filter {
            Filter::Expr(expr) => return ShortOr::Short(expr),
            Filter::All(filters) => keys.all = Some(filters),
            Filter::Any(filters) => keys.any = Some(filters),
            Filter::Not(filter) => keys.not = Some(filter),
            Filter::Exists(query) => keys.exists = Some(query),
            Filter::Compare(Comparison { expr, op, operand }) => {
                (keys.expr, keys.op) = (Some(expr), Some(op));
                match operand {
                    Some(Operand::Value(value)) => keys.value = Some(value),
                    Some(Operand::Param(name)) => keys.param = Some(name),
                    Some(Operand::Query(query)) => keys.query = Some(query),
                    None => {}
                }
            }
        }
        ShortOr::Object(keys)
    }
}
