//! What the compiler worked out about one query, for editors.

use std::ops::Range;

use crate::definition::{Cardinality, JoinKind};
use crate::path::NodePath;
use crate::types::DataType;

#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Outline {
    /// In join order. A chain gives several sources with one path; an array join gives one source
    /// whose columns are its elements.
    pub sources: Vec<SourceOutline>,
    /// With `*` expanded, so several may share a path.
    pub outputs: Vec<OutputOutline>,
    /// The left sides of `{expr, op}` filters.
    pub comparisons: Vec<ComparisonOutline>,
    /// Every name in this query's expressions that means one of its columns or outputs.
    pub mentions: Vec<Mention>,
}

#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SourceOutline {
    /// `from` or an entry of `joins`.
    pub path: NodePath,
    /// The name that expressions and `layout` know it by.
    pub alias: String,
    pub origin: Origin,
    pub is_final: bool,
    pub columns: Vec<ColumnOutline>,
    pub join: Option<JoinOutline>,
}

#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Origin {
    Table {
        database: Option<String>,
        name: String,
    },
    /// A subquery or an entry of `with`, with the path of its query.
    Query(NodePath),
    Saved(String),
    Function(String),
    Array,
}

#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ColumnOutline {
    pub name: String,
    pub data_type: Option<DataType>,
}

#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct JoinOutline {
    pub kind: JoinKind,
    pub cardinality: Option<Cardinality>,
    /// The link that gave the keys; in a chain, this step's.
    pub relationship: Option<String>,
    /// Equal columns: an earlier source's, then this source's.
    pub keys: Vec<(ColumnRef, ColumnRef)>,
    /// The rest of the condition: each `AND`ed part that is not a key, and the text it is in.
    /// Comparisons written as `{expr, op}` are not listed; they stay in the join's `on`.
    pub conditions: Vec<(NodePath, String)>,
    /// The aliases of the other sources that the condition reads.
    pub depends_on: Vec<String>,
}

/// A column of a source. `Display` gives it as an expression.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct ColumnRef {
    pub alias: String,
    pub column: String,
}

impl std::fmt::Display for ColumnRef {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "{}.{}",
            crate::quote::identifier(&self.alias),
            crate::quote::identifier(&self.column)
        )
    }
}

#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct OutputOutline {
    pub path: NodePath,
    pub name: String,
    pub expr: ExprOutline,
}

#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ComparisonOutline {
    pub path: NodePath,
    pub expr: ExprOutline,
    /// The type that the value or parameter has, such as an array for `in`.
    pub operand_type: Option<DataType>,
}

#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ExprOutline {
    pub shape: Shape,
    pub level: Level,
    /// Where known without describing the whole query.
    pub data_type: Option<DataType>,
}

/// The forms of expression that can be put in words.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Shape {
    /// A column, with or without a bucket.
    Column(ColumnRef),
    Output(String),
    /// A function of one column, or of nothing, such as `sum(o.total)` and `count()`.
    Call {
        function: String,
        column: Option<ColumnRef>,
    },
    Other,
}

/// When in a query an expression is computed.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    #[default]
    Constant,
    Row,
    Aggregate,
    Window,
}

#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Mention {
    pub path: NodePath,
    /// Byte offsets of the name in the part's expression. Empty where `*`, `using` or a
    /// relationship stands for it.
    pub span: Range<usize>,
    pub target: Mentioned,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Mentioned {
    Column(ColumnRef),
    Output(String),
}
