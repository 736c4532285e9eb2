//! Where rows come from: sources and joins.

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::filter::Filter;
use super::query::Query;
use super::shape::{exactly_one, is_default, refuse_keys};
use crate::value::Value;

/// A table, a subquery, a saved query or a table function.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "SourceKeys", into = "SourceKeys")]
#[non_exhaustive]
pub struct Source {
    pub relation: Relation,
    pub alias: Option<String>,
    pub is_final: bool,
    /// A share such as `0.1`, a number of rows, or text such as `"1/10 OFFSET 1/2"`.
    pub sample: Option<Value>,
}

#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Relation {
    /// A table, view or dictionary, or an entry of `with`.
    Table {
        database: Option<String>,
        name: String,
    },
    Query(Box<Query>),
    Saved {
        name: String,
        params: IndexMap<String, Argument>,
    },
    /// A call of a table function or a parameterised view.
    Function(String),
}

/// What a saved query's parameter is set to: a value, or `{"param": NAME}` to pass one on.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(from = "Value", into = "Value")]
pub enum Argument {
    Value(Value),
    Param(String),
}

/// A source or a relationship, and how its rows meet the rows before it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "SourceKeys", into = "SourceKeys")]
#[non_exhaustive]
pub struct Join {
    pub target: JoinTarget,
    /// When left out: the relationship's kind, or `inner`.
    pub kind: Option<JoinKind>,
    pub strictness: Option<Strictness>,
    pub global: bool,
    /// With a relationship, a condition added to its keys.
    pub on: Option<Filter>,
    pub using: Vec<String>,
    pub cardinality: Option<Cardinality>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum JoinTarget {
    Source(Source),
    Relationship {
        name: String,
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

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ArrayItem {
    pub expr: String,
    #[serde(rename = "as")]
    pub alias: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum JoinKind {
    Inner,
    Left,
    Right,
    Full,
    Cross,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Strictness {
    Any,
    Semi,
    Anti,
    Asof,
}

/// How many rows on each side share a key, read from the earlier side to the joined one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Cardinality {
    OneToOne,
    ManyToOne,
    OneToMany,
    ManyToMany,
}

impl Cardinality {
    /// Whether a row of the earlier side may match several of the joined one.
    pub fn ends_in_many(self) -> bool {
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

impl Source {
    pub fn new(relation: Relation) -> Self {
        Self { relation, alias: None, is_final: false, sample: None }
    }

    pub fn table(name: impl Into<String>) -> Self {
        Self::new(Relation::Table { database: None, name: name.into() })
    }
}

impl Join {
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

/// The keys of a source and of a join, which is a source with more keys.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(inline)]
struct SourceKeys {
    #[serde(skip_serializing_if = "is_default")]
    table: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    database: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    query: Option<Box<Query>>,
    #[serde(skip_serializing_if = "is_default")]
    saved: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    function: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    relationship: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    array: Option<Vec<ArrayItem>>,
    #[serde(rename = "as", skip_serializing_if = "is_default")]
    alias: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    params: IndexMap<String, Argument>,
    #[serde(skip_serializing_if = "is_default")]
    from: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    reverse: bool,
    #[serde(rename = "final", skip_serializing_if = "is_default")]
    is_final: Option<bool>,
    #[serde(skip_serializing_if = "is_default")]
    sample: Option<Value>,
    #[serde(skip_serializing_if = "is_default")]
    kind: Option<JoinKind>,
    #[serde(skip_serializing_if = "is_default")]
    strictness: Option<Strictness>,
    #[serde(skip_serializing_if = "is_default")]
    global: bool,
    #[serde(skip_serializing_if = "is_default")]
    on: Option<Filter>,
    #[serde(skip_serializing_if = "is_default")]
    using: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    cardinality: Option<Cardinality>,
}

impl TryFrom<SourceKeys> for Join {
    type Error = String;

    fn try_from(keys: SourceKeys) -> Result<Self, String> {
        let (is_relationship, is_array) = (keys.relationship.is_some(), keys.array.is_some());
        refuse_keys(
            "this kind of source",
            &[
                ("database", keys.database.is_some() && keys.table.is_none()),
                ("params", !keys.params.is_empty() && keys.saved.is_none()),
                ("from", keys.from.is_some() && !is_relationship),
                ("reverse", keys.reverse && !is_relationship),
                ("sample", keys.sample.is_some() && (is_relationship || is_array)),
                ("using", !keys.using.is_empty() && (is_relationship || is_array)),
                ("as", keys.alias.is_some() && is_array),
                ("final", keys.is_final.is_some() && is_array),
                ("on", keys.on.is_some() && is_array),
                ("strictness", keys.strictness.is_some() && is_array),
                ("global", keys.global && is_array),
                ("cardinality", keys.cardinality.is_some() && is_array),
            ],
        )?;
        let SourceKeys { alias, is_final, sample, from, reverse, .. } = keys;
        let source = |relation| {
            JoinTarget::Source(Source {
                relation,
                alias: alias.clone(),
                is_final: is_final == Some(true),
                sample: sample.clone(),
            })
        };
        let targets = [
            keys.table.map(|name| source(Relation::Table { database: keys.database, name })),
            keys.query.map(|query| source(Relation::Query(query))),
            keys.saved.map(|name| source(Relation::Saved { name, params: keys.params })),
            keys.function.map(|call| source(Relation::Function(call))),
            keys.relationship.map(|name| JoinTarget::Relationship {
                name,
                alias: alias.clone(),
                from,
                reverse,
                is_final,
            }),
            keys.array.map(JoinTarget::Array),
        ];
        let target = exactly_one(
            "a source",
            "`table`, `query`, `saved` and `function` (in a join also `relationship` and `array`)",
            targets,
        )?;
        let SourceKeys { kind, strictness, global, on, using, cardinality, .. } = keys;
        Ok(Join { target, kind, strictness, global, on, using, cardinality })
    }
}

impl TryFrom<SourceKeys> for Source {
    type Error = String;

    fn try_from(keys: SourceKeys) -> Result<Self, String> {
        let join = Join::try_from(keys)?;
        refuse_keys(
            "`from`",
            &[
                ("kind", join.kind.is_some()),
                ("strictness", join.strictness.is_some()),
                ("global", join.global),
                ("on", join.on.is_some()),
                ("using", !join.using.is_empty()),
                ("cardinality", join.cardinality.is_some()),
            ],
        )?;
        match join.target {
            JoinTarget::Source(source) => Ok(source),
            _ => {
                Err("`relationship` and `array` belong in `joins`; start `from` a `table`"
                    .to_owned())
            }
        }
    }
}

impl From<Source> for SourceKeys {
    fn from(Source { relation, alias, is_final, sample }: Source) -> Self {
        let keys = SourceKeys {
            alias,
            is_final: is_final.then_some(true),
            sample,
            ..SourceKeys::default()
        };
        match relation {
            Relation::Table { database, name } => {
                SourceKeys { table: Some(name), database, ..keys }
            }
            Relation::Query(query) => SourceKeys { query: Some(query), ..keys },
            Relation::Saved { name, params } => SourceKeys { saved: Some(name), params, ..keys },
            Relation::Function(call) => SourceKeys { function: Some(call), ..keys },
        }
    }
}

impl From<Join> for SourceKeys {
    fn from(Join { target, mut kind, strictness, global, on, using, cardinality }: Join) -> Self {
        let keys = match target {
            JoinTarget::Source(source) => source.into(),
            JoinTarget::Relationship { name, alias, from, reverse, is_final } => SourceKeys {
                relationship: Some(name),
                alias,
                from,
                reverse,
                is_final,
                ..SourceKeys::default()
            },
            JoinTarget::Array(items) => SourceKeys { array: Some(items), ..SourceKeys::default() },
        };
        kind.take_if(|kind| *kind == JoinKind::Inner && keys.relationship.is_none());
        SourceKeys { kind, strictness, global, on, using, cardinality, ..keys }
    }
}
