//! Everything outside a definition that compiling it depends on.

use std::collections::{BTreeMap, HashMap};

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::catalog::Catalog;
use crate::definition::{Definition, is_default};
use crate::relationship::Relationship;
use crate::statement::{ResultColumn, Statement};

/// The server and the project that a definition is compiled for. Every part is optional.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Context<'a> {
    /// Without a catalog, names are not checked and values are typed by how they look.
    pub catalog: Option<&'a Catalog>,
    /// What `relationship` in a join may name.
    pub relationships: &'a [Relationship],
    /// What `saved` in a source may name.
    pub saved_queries: Option<&'a BTreeMap<String, Definition>>,
    /// The types that only the server can tell. Those that are missing are guessed.
    pub answers: Option<&'a Answers>,
    /// The IANA zone of buckets, relative ranges and times that are written without an offset.
    pub time_zone: Option<&'a str>,
    /// Where a bucket of a week starts.
    pub week_start: WeekStart,
    /// Whether the account has `join_use_nulls` on.
    pub join_use_nulls: bool,
    /// When set, every table is limited to the tenant in [`Compiled::tenant`](crate::Compiled::tenant).
    pub tenancy: Option<&'a Tenancy>,
}

/// Which column says whose a row is. A table of another database is written `database.table`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Tenancy {
    /// The column that holds the tenant.
    pub column: String,
    /// The column's name in tables where it has another.
    #[serde(default, skip_serializing_if = "is_default")]
    pub columns: IndexMap<String, String>,
    /// Tables that every tenant reads whole.
    #[serde(default, skip_serializing_if = "is_default")]
    pub shared: Vec<String>,
}

/// What the server said to [`Compiled::questions`](crate::Compiled::questions): the columns that
/// `DESCRIBE` gave, or the message of its refusal.
pub type Answers = HashMap<Statement, Result<Vec<ResultColumn>, String>>;

/// The first day of a week.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum WeekStart {
    /// Monday to Sunday, as in ISO 8601.
    #[default]
    Monday,
    /// Tuesday to Monday.
    Tuesday,
    /// Wednesday to Tuesday.
    Wednesday,
    /// Thursday to Wednesday.
    Thursday,
    /// Friday to Thursday.
    Friday,
    /// Saturday to Friday.
    Saturday,
    /// Sunday to Saturday.
    Sunday,
}
