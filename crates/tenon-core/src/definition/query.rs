//! A query's clauses.

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::filter::Filter;
use super::query_keys::{CountKeys, DistinctKeys, GroupKeys, OrderKeys, SelectKeys, WithKeys};
use super::shape::{ShortOr, is_default};
use super::source::{Join, Source};
use crate::value::Value;

/// One `SELECT`, or several combined. Expressions are strings in ClickHouse syntax.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Query {
    #[serde(skip_serializing_if = "is_default")]
    pub with: Vec<With>,
    /// Takes the place of `from`, `joins` and `select`.
    #[serde(skip_serializing_if = "is_default")]
    pub combine: Option<Combine>,
    #[serde(skip_serializing_if = "is_default")]
    pub from: Option<Source>,
    #[serde(skip_serializing_if = "is_default")]
    pub joins: Vec<Join>,
    #[serde(skip_serializing_if = "is_default")]
    pub distinct: Distinct,
    /// When left out, every column of every source.
    #[serde(skip_serializing_if = "is_default")]
    pub select: Vec<SelectItem>,
    #[serde(skip_serializing_if = "is_default")]
    pub prewhere: Option<Filter>,
    /// A condition on an aggregate or a window function is applied after it is computed.
    #[serde(rename = "where", skip_serializing_if = "is_default")]
    pub filter: Option<Filter>,
    /// When left out, a query with aggregates groups by its other outputs.
    #[serde(skip_serializing_if = "is_default")]
    pub group_by: Option<GroupBy>,
    #[serde(skip_serializing_if = "is_default")]
    pub totals: bool,
    /// What a subtotal's row has in the keys that it is not grouped by.
    #[serde(skip_serializing_if = "is_default")]
    pub subtotal_keys: Unmatched,
    #[serde(skip_serializing_if = "is_default")]
    pub having: Option<Filter>,
    #[serde(skip_serializing_if = "is_default")]
    pub qualify: Option<Filter>,
    #[serde(skip_serializing_if = "is_default")]
    pub order_by: Vec<OrderItem>,
    #[serde(skip_serializing_if = "is_default")]
    pub limit_by: Option<LimitBy>,
    #[serde(skip_serializing_if = "is_default")]
    pub limit: Option<Count>,
    #[serde(skip_serializing_if = "is_default")]
    pub offset: Option<Count>,
    /// Keeps rows past the limit that tie with the last one.
    #[serde(skip_serializing_if = "is_default")]
    pub with_ties: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub unmatched: Unmatched,
    #[serde(skip_serializing_if = "is_default")]
    pub settings: IndexMap<String, Value>,
}

/// A named query, used as a `table`, or a named expression, used as a column.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "WithKeys", into = "WithKeys")]
pub struct With {
    pub name: String,
    pub body: WithBody,
}

#[derive(Debug, Clone, PartialEq)]
pub enum WithBody {
    Query { query: Box<Query>, recursive: bool },
    Expr(String),
}

/// A set operation over two or more queries. Columns match by position and take the first's names.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Combine {
    pub op: SetOp,
    pub queries: Vec<Query>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum SetOp {
    UnionAll,
    UnionDistinct,
    IntersectAll,
    IntersectDistinct,
    ExceptAll,
    ExceptDistinct,
}

/// `true` for distinct rows, or `{"on": [...]}` for one row per value of some expressions.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(from = "ShortOr<bool, DistinctKeys>", into = "ShortOr<bool, DistinctKeys>")]
pub enum Distinct {
    #[default]
    No,
    Rows,
    On(Vec<String>),
}

/// An output column, or `*` or `alias.*` for many.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(from = "ShortOr<String, SelectKeys>", into = "ShortOr<String, SelectKeys>")]
#[non_exhaustive]
pub struct SelectItem {
    pub expr: String,
    pub alias: Option<String>,
    /// A unit such as `week`, or an interval such as `5 minute`.
    pub bucket: Option<String>,
    pub grain: Grain,
}

/// Which rows an aggregate counts when a join repeats them.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Grain {
    /// Each row of the aggregated source once.
    #[default]
    Source,
    /// Every joined row, as plain SQL does.
    Joined,
}

/// A list of expressions, or `{"rollup": [...]}`, `{"cube": [...]}` or `{"sets": [[...], ...]}`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "ShortOr<Vec<String>, GroupKeys>", into = "ShortOr<Vec<String>, GroupKeys>")]
pub enum GroupBy {
    Keys(Vec<String>),
    Rollup(Vec<String>),
    Cube(Vec<String>),
    Sets(Vec<Vec<String>>),
}

/// An expression to sort by.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(from = "ShortOr<String, OrderKeys>", into = "ShortOr<String, OrderKeys>")]
#[non_exhaustive]
pub struct OrderItem {
    pub expr: String,
    pub direction: Direction,
    pub nulls: NullsOrder,
    /// A locale whose alphabet orders text.
    pub collate: Option<String>,
    pub fill: Option<Fill>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Direction {
    #[default]
    Asc,
    Desc,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum NullsOrder {
    First,
    #[default]
    Last,
}

/// Adds rows for missing values of a sort key. Each part is an expression.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Fill {
    #[serde(skip_serializing_if = "is_default")]
    pub from: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub to: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub step: Option<String>,
}

/// Keeps the first rows for each value of some expressions.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LimitBy {
    pub limit: Count,
    #[serde(default, skip_serializing_if = "is_default")]
    pub offset: Option<Count>,
    pub by: Vec<String>,
}

/// A number of rows, or `{"param": NAME}`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(from = "ShortOr<u64, CountKeys>", into = "ShortOr<u64, CountKeys>")]
pub enum Count {
    Rows(u64),
    Param(String),
}

/// What stands where there is no value: on the side of an outer join that has no match, and in the
/// keys of a subtotal.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Unmatched {
    #[default]
    Null,
    /// ClickHouse's zeros and empty strings.
    Default,
}

impl SelectItem {
    pub fn new(expr: impl Into<String>) -> Self {
        Self { expr: expr.into(), ..Self::default() }
    }
}

impl OrderItem {
    pub fn new(expr: impl Into<String>) -> Self {
        Self { expr: expr.into(), ..Self::default() }
    }
}
