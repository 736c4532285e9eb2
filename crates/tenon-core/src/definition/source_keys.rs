//! The JSON forms of sources and joins.

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::filter::Filter;
use super::query::Query;
use super::shape::{exactly_one, is_default, refuse_keys};
use super::source::{
    Argument, ArrayItem, Cardinality, Join, JoinKind, JoinTarget, Relation, Source, Strictness,
};
use crate::value::Value;

/// The keys of a source and of a join, which is a source with more keys.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(inline)]
pub(super) struct SourceKeys {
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
