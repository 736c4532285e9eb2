//! Where rows come from: sources and joins.

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::filter::Filter;
use super::query::Query;
use super::source_keys::SourceKeys;
use crate::value::Value;

/// A table, a subquery, a saved query or a table function.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "SourceKeys", into = "SourceKeys")]
#[non_exhaustive]
pub struct Source {
    /// What is read.
    pub relation: Relation,
    /// The name that expressions know it by. When left out, the table's own.
    pub alias: Option<String>,
    /// Reads only the current version of each row.
    pub is_final: bool,
    /// A share such as `0.1`, a number of rows, or text such as `"1/10 OFFSET 1/2"`.
    pub sample: Option<Value>,
}

/// What a [`Source`] reads.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Relation {
    /// A table, view or dictionary, or an entry of `with`.
    #[non_exhaustive]
    Table {
        /// When left out, the connection's.
        database: Option<String>,
        /// Without quotes.
        name: String,
    },
    /// A subquery.
    Query(Box<Query>),
    /// A saved query, made by [`Source::saved`] or [`Source::saved_with`].
    #[non_exhaustive]
    Saved {
        /// The name of its file, without `.query.json`.
        name: String,
        /// What its parameters are set to, by their names.
        params: IndexMap<String, Argument>,
    },
    /// A call of a table function or a parameterised view.
    Function(String),
}

/// What a saved query's parameter is set to: a value, or `{"param": NAME}` to pass one on.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(from = "Value", into = "Value")]
#[non_exhaustive]
pub enum Argument {
    /// A fixed value.
    Value(Value),
    /// The name of a parameter of the query that reads it.
    Param(String),
}

/// A source or a relationship, and how its rows meet the rows before it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "SourceKeys", into = "SourceKeys")]
#[non_exhaustive]
pub struct Join {
    /// What is joined.
    pub target: JoinTarget,
    /// When left out: the relationship's kind, or `inner`.
    pub kind: Option<JoinKind>,
    /// When left out, every matching row counts.
    pub strictness: Option<Strictness>,
    /// Reads the source once and sends it to every shard.
    pub global: bool,
    /// With a relationship, a condition added to its keys.
    pub on: Option<Filter>,
    /// Columns that both sides have and that must be equal, in place of `on`.
    pub using: Vec<String>,
    /// How rows repeat. Without it, aggregates count joined rows, as in plain SQL.
    pub cardinality: Option<Cardinality>,
}

/// What a [`Join`] brings in.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum JoinTarget {
    /// A source, matched by the join's `on` or `using`.
    Source(Source),
    /// The tables along a relationship, made by [`Join::relationship`].
    #[non_exhaustive]
    Relationship {
        /// Its name in a library.
        name: String,
        /// The alias of the last table. When left out, the relationship's own.
        alias: Option<String>,
        /// The alias of the source to start from, where several could be.
        from: Option<String>,
        /// Follows a relationship between a table and itself from its `to` end.
        reverse: bool,
        /// When left out, tables that replace or collapse rows are read with `FINAL`.
        is_final: Option<bool>,
    },
    /// Arrays, unnested side by side.
    Array(Vec<ArrayItem>),
}

/// An array to unnest.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ArrayItem {
    /// An array or a map.
    pub expr: String,
    /// The name that expressions know each element by.
    #[serde(rename = "as")]
    pub alias: String,
}

/// Which rows without a match a join keeps.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum JoinKind {
    /// None.
    Inner,
    /// Those of the sources before it.
    Left,
    /// Those of the joined source.
    Right,
    /// Those of both sides.
    Full,
    /// Pairs every row with every row, with no condition.
    Cross,
}

/// Which of the matching rows a join takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Strictness {
    /// At most one match for each row.
    Any,
    /// The rows that have a match, once each.
    Semi,
    /// The rows that have no match.
    Anti,
    /// The closest match, by an inequality in the condition.
    Asof,
}

/// How many rows on each side share a key, read from the earlier side to the joined one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Cardinality {
    /// The key is unique on both sides.
    OneToOne,
    /// The key is unique on the joined side.
    ManyToOne,
    /// The key is unique on the earlier side.
    OneToMany,
    /// The key may repeat on both sides.
    ManyToMany,
}

impl Cardinality {
    /// Whether a row of the earlier side may match several of the joined one.
    pub(crate) fn ends_in_many(self) -> bool {
        matches!(self, Self::OneToMany | Self::ManyToMany)
    }

    /// The same cardinality, read from the other end.
    pub fn reversed(self) -> Self {
        match self {
            Self::ManyToOne => Self::OneToMany,
            Self::OneToMany => Self::ManyToOne,
            symmetric => symmetric,
        }
    }
}

impl Relation {
    /// A table. With no `database`, one of the connection's or an entry of `with`.
    pub fn table(database: Option<String>, name: impl Into<String>) -> Self {
        Self::Table { database, name: name.into() }
    }
}

impl ArrayItem {
    /// Unnests `expr`, and calls each element `alias`.
    pub fn new(expr: impl Into<String>, alias: impl Into<String>) -> Self {
        Self { expr: expr.into(), alias: alias.into() }
    }
}

impl Source {
    /// Reads all of a relation, under its own name.
    pub fn new(relation: Relation) -> Self {
        Self { relation, alias: None, is_final: false, sample: None }
    }

    /// A table of the connection's database, or an entry of `with`.
    pub fn table(name: impl Into<String>) -> Self {
        Self::new(Relation::table(None, name))
    }
}

impl Join {
    /// A join with no condition yet.
    pub fn new(target: JoinTarget) -> Self {
        Self {
            target,
            kind: None,
            strictness: None,
            global: false,
            on: None,
            using: Vec::new(),
            cardinality: None,
        }
    }
}

impl From<Value> for Argument {
    fn from(value: Value) -> Self {
        if let Value::Object(entries) = &value
            && let [(key, Value::String(name))] = entries.as_slice()
            && key == "param"
        {
            return Argument::Param(name.clone());
        }
        Argument::Value(value)
    }
}

impl From<Argument> for Value {
    fn from(argument: Argument) -> Self {
        match argument {
            Argument::Value(value) => value,
            Argument::Param(name) => Value::Object(vec![("param".to_owned(), Value::String(name))]),
        }
    }
}
