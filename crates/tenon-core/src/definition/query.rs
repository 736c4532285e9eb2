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
    /// Named queries and named expressions.
    #[serde(skip_serializing_if = "is_default")]
    pub with: Vec<With>,
    /// Takes the place of `from`, `joins` and `select`.
    #[serde(skip_serializing_if = "is_default")]
    pub combine: Option<Combine>,
    /// The first source.
    #[serde(skip_serializing_if = "is_default")]
    pub from: Option<Source>,
    /// The other sources, each with how its rows meet those before it.
    #[serde(skip_serializing_if = "is_default")]
    pub joins: Vec<Join>,
    /// Which repeated rows are dropped.
    #[serde(skip_serializing_if = "is_default")]
    pub distinct: Distinct,
    /// When left out, every column of every source.
    #[serde(skip_serializing_if = "is_default")]
    pub select: Vec<SelectItem>,
    /// A condition on the first source that is tested before its other columns are read.
    #[serde(skip_serializing_if = "is_default")]
    pub prewhere: Option<Filter>,
    /// A condition on an aggregate or a window function is applied after it is computed.
    #[serde(rename = "where", skip_serializing_if = "is_default")]
    pub filter: Option<Filter>,
    /// When left out, a query with aggregates groups by its other outputs.
    #[serde(skip_serializing_if = "is_default")]
    pub group_by: Option<GroupBy>,
    /// Asks for a row of totals beside the result.
    #[serde(skip_serializing_if = "is_default")]
    pub totals: bool,
    /// What a subtotal's row has in the keys that it is not grouped by.
    #[serde(skip_serializing_if = "is_default")]
    pub subtotal_keys: Unmatched,
    /// A condition on groups, in which a bare name means an output first.
    #[serde(skip_serializing_if = "is_default")]
    pub having: Option<Filter>,
    /// A condition on the results of window functions.
    #[serde(skip_serializing_if = "is_default")]
    pub qualify: Option<Filter>,
    /// The sort keys, the most important first.
    #[serde(skip_serializing_if = "is_default")]
    pub order_by: Vec<OrderItem>,
    /// Keeps the first rows for each value of some expressions.
    #[serde(skip_serializing_if = "is_default")]
    pub limit_by: Option<LimitBy>,
    /// The most rows to give.
    #[serde(skip_serializing_if = "is_default")]
    pub limit: Option<Count>,
    /// How many rows to skip.
    #[serde(skip_serializing_if = "is_default")]
    pub offset: Option<Count>,
    /// Keeps rows past the limit that tie with the last one.
    #[serde(skip_serializing_if = "is_default")]
    pub with_ties: bool,
    /// What an outer join gives for a side that has no row.
    #[serde(skip_serializing_if = "is_default")]
    pub unmatched: Unmatched,
    /// ClickHouse settings for this query. A `readonly=1` account refuses any.
    #[serde(skip_serializing_if = "is_default")]
    pub settings: IndexMap<String, Value>,
}

/// A named query, used as a `table`, or a named expression, used as a column.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "WithKeys", into = "WithKeys")]
#[non_exhaustive]
pub struct With {
    /// What sources or expressions call it.
    pub name: String,
    /// What the name stands for.
    pub body: WithBody,
}

/// What an entry of `with` names.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum WithBody {
    /// A query, made by [`With::query`] or [`With::recursive`].
    #[non_exhaustive]
    Query {
        /// Its rows are read as a table's.
        query: Box<Query>,
        /// Whether it is a union whose later part reads the rows made so far.
        recursive: bool,
    },
    /// An expression, which is written out wherever it is used.
    Expr(String),
}

/// A set operation over two or more queries. Columns match by position and take the first's names.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Combine {
    /// How the rows are combined.
    pub op: SetOp,
    /// From left to right.
    pub queries: Vec<Query>,
}

/// How the rows of several queries are combined.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum SetOp {
    /// The rows of all.
    UnionAll,
    /// The rows of all, each once.
    UnionDistinct,
    /// The rows of the first that the others also have.
    IntersectAll,
    /// The rows that all have, each once.
    IntersectDistinct,
    /// The rows of the first that the others lack.
    ExceptAll,
    /// The rows of the first that the others lack, each once.
    ExceptDistinct,
}

/// `true` for distinct rows, or `{"on": [...]}` for one row per value of some expressions.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(from = "ShortOr<bool, DistinctKeys>", into = "ShortOr<bool, DistinctKeys>")]
#[non_exhaustive]
pub enum Distinct {
    /// Every row is kept.
    #[default]
    No,
    /// Rows that are the same in every output are given once.
    Rows,
    /// The first row for each value of these expressions is kept.
    On(Vec<String>),
}

/// An output column, or `*` or `alias.*` for many.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(from = "ShortOr<String, SelectKeys>", into = "ShortOr<String, SelectKeys>")]
#[non_exhaustive]
pub struct SelectItem {
    /// What to compute.
    pub expr: String,
    /// The output's name. When left out, one is made from the expression.
    pub alias: Option<String>,
    /// A unit such as `week`, or an interval such as `5 minute`.
    pub bucket: Option<String>,
    /// Which rows its aggregates count when a join repeats them.
    pub grain: Grain,
}

/// Which rows an aggregate counts when a join repeats them.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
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
#[non_exhaustive]
pub enum GroupBy {
    /// A group for each value of the keys.
    Keys(Vec<String>),
    /// Groups by the keys, and by each shorter run of them from the first.
    Rollup(Vec<String>),
    /// Groups by every combination of the keys.
    Cube(Vec<String>),
    /// Groups by each of several sets of keys.
    Sets(Vec<Vec<String>>),
}

/// An expression to sort by.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(from = "ShortOr<String, OrderKeys>", into = "ShortOr<String, OrderKeys>")]
#[non_exhaustive]
pub struct OrderItem {
    /// The key, in which a bare name means an output first.
    pub expr: String,
    /// Which end comes first.
    pub direction: Direction,
    /// Where rows with no value go.
    pub nulls: NullsOrder,
    /// A locale whose alphabet orders text.
    pub collate: Option<String>,
    /// Adds rows for the key's missing values.
    pub fill: Option<Fill>,
}

/// Which end of a sort comes first.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Direction {
    /// From least to greatest.
    #[default]
    Asc,
    /// From greatest to least.
    Desc,
}

/// Where NULL sorts, in either direction.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum NullsOrder {
    /// Before every value.
    First,
    /// After every value.
    #[default]
    Last,
}

/// Adds rows for missing values of a sort key. Each part is an expression.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Fill {
    /// The first value. When left out, the first that a row has.
    #[serde(skip_serializing_if = "is_default")]
    pub from: Option<String>,
    /// The value to stop before. When left out, filling ends with the last row.
    #[serde(skip_serializing_if = "is_default")]
    pub to: Option<String>,
    /// The distance between values. When left out, the key's bucket or else 1.
    #[serde(skip_serializing_if = "is_default")]
    pub step: Option<String>,
}

/// Keeps the first rows for each value of some expressions.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct LimitBy {
    /// How many rows to keep for each value.
    pub limit: Count,
    /// How many rows to skip for each value.
    #[serde(default, skip_serializing_if = "is_default")]
    pub offset: Option<Count>,
    /// The expressions, in which a bare name means an output first.
    pub by: Vec<String>,
}

/// A number of rows, or `{"param": NAME}`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(from = "ShortOr<u64, CountKeys>", into = "ShortOr<u64, CountKeys>")]
#[non_exhaustive]
pub enum Count {
    /// A fixed number.
    Rows(u64),
    /// The name of a parameter.
    Param(String),
}

/// What stands where there is no value: on the side of an outer join that has no match, and in the
/// keys of a subtotal.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Unmatched {
    /// NULL.
    #[default]
    Null,
    /// ClickHouse's zeros and empty strings.
    Default,
}

impl With {
    /// Names a query.
    pub fn query(name: impl Into<String>, query: Query) -> Self {
        let body = WithBody::Query { query: Box::new(query), recursive: false };
        Self { name: name.into(), body }
    }

    /// Names a union whose later part reads the rows made so far.
    pub fn recursive(name: impl Into<String>, query: Query) -> Self {
        let body = WithBody::Query { query: Box::new(query), recursive: true };
        Self { name: name.into(), body }
    }

    /// Names an expression.
    pub fn expr(name: impl Into<String>, expr: impl Into<String>) -> Self {
        Self { name: name.into(), body: WithBody::Expr(expr.into()) }
    }
}

impl Combine {
    /// Combines queries from left to right.
    pub fn new(op: SetOp, queries: Vec<Query>) -> Self {
        Self { op, queries }
    }
}

impl LimitBy {
    /// Keeps `limit` rows for each value of `by`, and skips none.
    pub fn new(limit: Count, by: Vec<String>) -> Self {
        Self { limit, offset: None, by }
    }
}

impl SelectItem {
    /// An output that is named after its expression.
    pub fn new(expr: impl Into<String>) -> Self {
        Self { expr: expr.into(), ..Self::default() }
    }
}

impl OrderItem {
    /// A key that sorts from least to greatest, with NULL last.
    pub fn new(expr: impl Into<String>) -> Self {
        Self { expr: expr.into(), ..Self::default() }
    }
}
