//! Named joins. These types are the format of `LIBRARY.relationships.json`.

mod check;
mod route;

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use self::check::check;
pub use self::route::{Hop, hops};
use crate::definition::{Cardinality, JoinKind, Position, is_default};
use crate::json::Version;
use crate::value::Value;

/// A file of relationships.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Library {
    /// Where an editor finds this file's JSON Schema.
    #[serde(rename = "$schema", default, skip_serializing_if = "is_default")]
    pub schema: Option<String>,
    /// The version of the file's format.
    pub version: Version,
    /// Each name may occur once among all of a project's libraries.
    #[serde(default)]
    pub relationships: Vec<Relationship>,
    /// Where each table is in the diagram, by name.
    #[serde(default, skip_serializing_if = "is_default")]
    pub layout: IndexMap<String, Position>,
}

/// A named way from one table to another. It works from either end.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "RelationshipKeys", into = "RelationshipKeys")]
#[non_exhaustive]
pub struct Relationship {
    /// What queries and chains call it.
    pub name: String,
    /// What it means, for whoever chooses among several.
    pub description: Option<String>,
    /// Its tables and keys, or the relationships that it goes through.
    pub route: Route,
    /// When left out, `left`; in a chain, each step's own.
    pub kind: Option<JoinKind>,
    /// The alias of the table at the `to` end.
    pub alias: Option<String>,
}

/// How a relationship gets from one table to another.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Route {
    /// Directly, by equal columns.
    Link(Link),
    /// The names of relationships to follow in turn.
    Chain(Vec<String>),
}

/// Two tables and the columns that match. A table of another database is written `database.table`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The table at one end.
    pub from: String,
    /// The table at the other end.
    pub to: String,
    /// The columns that must be equal. At least one pair.
    pub on: Vec<KeyPair>,
    /// Read from `from` to `to`.
    pub cardinality: Option<Cardinality>,
}

/// A column of the `from` table and the column of the `to` table that equals it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct KeyPair {
    /// The column of the `from` table.
    pub from: String,
    /// The column of the `to` table.
    pub to: String,
}

impl Relationship {
    /// A relationship that joins as `left`, with no alias.
    pub fn new(name: impl Into<String>, route: Route) -> Self {
        Self { name: name.into(), description: None, route, kind: None, alias: None }
    }

    /// Its own link, or those of its chain in order. The error says how a chain is broken.
    #[doc(hidden)]
    pub fn links<'a>(&'a self, library: &'a [Relationship]) -> Result<Vec<&'a Link>, String> {
        Ok(hops(self, library)?.iter().map(|hop| hop.link).collect())
    }
}

impl KeyPair {
    /// Two columns that must be equal.
    pub fn new(from: impl Into<String>, to: impl Into<String>) -> Self {
        Self { from: from.into(), to: to.into() }
    }
}

impl Link {
    /// A link whose cardinality is not known.
    pub fn new(from: impl Into<String>, to: impl Into<String>, on: Vec<KeyPair>) -> Self {
        Self { from: from.into(), to: to.into(), on, cardinality: None }
    }
}

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(inline)]
struct RelationshipKeys {
    name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    description: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    from: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    to: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    on: Vec<KeyPair>,
    /// The names of relationships to follow in turn, in place of `from`, `to` and `on`.
    #[serde(default, skip_serializing_if = "is_default")]
    chain: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    cardinality: Option<Cardinality>,
    #[serde(default, skip_serializing_if = "is_default")]
    kind: Option<JoinKind>,
    #[serde(rename = "as", default, skip_serializing_if = "is_default")]
    alias: Option<String>,
    /// Why discovery proposed it. Tenon does not read it, and leaves it out when it saves.
    #[serde(default, skip_serializing_if = "is_default")]
    evidence: Option<Value>,
}

impl TryFrom<RelationshipKeys> for Relationship {
    type Error = String;

    fn try_from(keys: RelationshipKeys) -> Result<Self, String> {
        let RelationshipKeys {
            name,
            description,
            from,
            to,
            on,
            chain,
            cardinality,
            kind,
            alias,
            evidence: _,
        } = keys;
        let route = match (from, to) {
            (Some(from), Some(to)) if !on.is_empty() && chain.is_empty() => {
                Route::Link(Link { from, to, on, cardinality })
            }
            (None, None) if on.is_empty() && cardinality.is_none() && !chain.is_empty() => {
                Route::Chain(chain)
            }
            _ => {
                return Err(format!(
                    "relationship `{name}` needs either `from`, `to` and `on`, or only a `chain`"
                ));
            }
        };
        Ok(Relationship { name, description, route, kind, alias })
    }
}

impl From<Relationship> for RelationshipKeys {
    fn from(Relationship { name, description, route, kind, alias }: Relationship) -> Self {
        let keys =
            RelationshipKeys { name, description, kind, alias, ..RelationshipKeys::default() };
        match route {
            Route::Chain(chain) => RelationshipKeys { chain, ..keys },
            Route::Link(Link { from, to, on, cardinality }) => {
                let kind = kind.filter(|kind| *kind != JoinKind::Left);
                RelationshipKeys { from: Some(from), to: Some(to), on, cardinality, kind, ..keys }
            }
        }
    }
}
