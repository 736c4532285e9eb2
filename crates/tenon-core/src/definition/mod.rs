//! A query as plain data. These types are the format of `NAME.query.json`.
//!
//! The format grows, so most of them are `non_exhaustive`: make them with the
//! [`builder`](crate::builder) or a constructor, and give each `match` a last arm. The enums that are
//! not, such as [`JoinKind`] and [`Direction`], are complete.

mod chart;
mod endpoint;
mod filter;
mod query;
mod query_keys;
mod shape;
mod source;
mod source_keys;

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use self::chart::{Chart, ChartKind};
pub use self::endpoint::{Access, CacheMode, CachePolicy, TenantMode, TenantRule};
pub use self::filter::{Comparison, Filter, Op, Operand};
pub use self::query::{
    Combine, Count, Direction, Distinct, Fill, Grain, GroupBy, LimitBy, NullsOrder, OrderItem,
    Query, SelectItem, SetOp, Unmatched, With, WithBody,
};
pub(crate) use self::shape::is_default;
pub use self::source::{
    Argument, ArrayItem, Cardinality, Join, JoinKind, JoinTarget, Relation, Source, Strictness,
};
use crate::json::{self, JsonError, Version};
use crate::value::Value;

/// A query with its parameters, its documentation and its place on the canvas.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Definition {
    /// Where an editor finds this file's JSON Schema.
    #[serde(rename = "$schema", default, skip_serializing_if = "is_default")]
    pub schema: Option<String>,
    /// The version of the file's format.
    pub version: Version,
    /// The name to show.
    #[serde(default, skip_serializing_if = "is_default")]
    pub title: Option<String>,
    /// One line that says what the query answers.
    #[serde(default, skip_serializing_if = "is_default")]
    pub summary: Option<String>,
    /// What the query answers, at length.
    #[serde(default, skip_serializing_if = "is_default")]
    pub description: Option<String>,
    /// Words to find and group queries by.
    #[serde(default, skip_serializing_if = "is_default")]
    pub tags: Vec<String>,
    /// The values that the caller gives.
    #[serde(default, skip_serializing_if = "is_default")]
    pub params: Vec<Param>,
    /// What to select.
    pub query: Query,
    /// How the app draws the result.
    #[serde(default, skip_serializing_if = "is_default")]
    pub chart: Option<Chart>,
    /// Its path under the server's base path, in place of its name.
    #[serde(default, skip_serializing_if = "is_default")]
    pub route: Option<String>,
    /// Who may call it on a server.
    #[serde(default, skip_serializing_if = "is_default")]
    pub access: Access,
    /// How long a server keeps its answers. When left out, not at all.
    #[serde(default, skip_serializing_if = "is_default")]
    pub cache: Option<CachePolicy>,
    /// How it is limited to a tenant.
    #[serde(default, skip_serializing_if = "is_default")]
    pub tenant: TenantRule,
    /// Where each source's card is on the canvas, by alias.
    #[serde(default, skip_serializing_if = "is_default")]
    pub layout: IndexMap<String, Position>,
    /// Anything else. Tenon keeps it and does not read it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub custom: Option<Value>,
}

/// A point on the canvas, written `[x, y]`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(from = "[f64; 2]")]
pub struct Position(pub i32, pub i32);

impl From<[f64; 2]> for Position {
    fn from([x, y]: [f64; 2]) -> Self {
        Self(x.round() as i32, y.round() as i32)
    }
}

/// A value that the caller gives when the query runs.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Param {
    /// Letters, digits and `_`, not starting with a digit.
    pub name: String,
    /// A ClickHouse type. When left out it comes from what the parameter is compared with.
    #[serde(rename = "type", default, skip_serializing_if = "is_default")]
    pub data_type: Option<String>,
    /// The value to use when none is given.
    #[serde(default, deserialize_with = "shape::present", skip_serializing_if = "is_default")]
    pub default: Option<Value>,
    /// An optional parameter that is not set drops the comparisons that use it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub optional: bool,
    /// The least value that is allowed; of a list, for each element.
    #[serde(default, skip_serializing_if = "is_default")]
    pub min: Option<Value>,
    /// The greatest value that is allowed; of a list, for each element.
    #[serde(default, skip_serializing_if = "is_default")]
    pub max: Option<Value>,
    /// The only values that are allowed; of a list, for each element.
    #[serde(default, skip_serializing_if = "is_default")]
    pub one_of: Vec<Value>,
    /// A saved query whose first column lists values to offer.
    #[serde(default, skip_serializing_if = "is_default")]
    pub options_from: Option<String>,
    /// Explains the parameter to whoever fills it in.
    #[serde(default, skip_serializing_if = "is_default")]
    pub description: Option<String>,
}

impl Param {
    /// A required parameter that takes its type from its use.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }
}

impl Definition {
    /// A query with no parameters and no documentation.
    pub fn new(query: Query) -> Self {
        Self { query, ..Self::default() }
    }

    /// Reads the text of a query file.
    pub fn from_json(text: &str) -> Result<Self, JsonError> {
        json::from_str(text)
    }

    /// The text of a query file.
    pub fn to_json(&self) -> String {
        json::to_string(self)
    }
}
