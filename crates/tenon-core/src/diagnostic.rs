//! Problems in a definition, as data.

use std::fmt;
use std::ops::Range;

use serde::Serialize;

pub(crate) use crate::change::Change;
use crate::definition::Definition;
use crate::path::NodePath;
use crate::value::Value;

/// Something wrong with, or worth knowing about, one part of a definition.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// What kind of problem it is.
    pub code: Code,
    /// Whether it keeps the query from running.
    pub severity: Severity,
    /// The part that it is about. Empty if it is about the whole.
    pub path: NodePath,
    /// Byte offsets in the part's expression.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub span: Option<Range<usize>>,
    /// What is wrong and what to do, for a person. The wording may change.
    pub message: String,
    /// A name that exists and is close to the one written.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub did_you_mean: Option<String>,
    /// A change that settles it, where Tenon knows one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fix: Option<Fix>,
}

/// How much a diagnostic matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Severity {
    /// Worth knowing.
    Note,
    /// The query runs, but may not give what was meant.
    Warning,
    /// The query cannot run.
    Error,
}

/// The kind of a diagnostic. Programs branch on this, never on the message.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Code {
    /// There is nothing to select, insert or change.
    EmptyQuery,
    /// An expression, a type or SQL text cannot be parsed.
    Syntax,
    /// Valid SQL that a definition has no place for.
    Unsupported,
    /// A limit of size or depth is passed.
    TooLarge,
    /// No table, or no source of the query, has this name.
    UnknownTable,
    /// No column, output or window has this name.
    UnknownColumn,
    /// The server has no such function.
    UnknownFunction,
    /// No library has this relationship.
    UnknownRelationship,
    /// No saved query has this name.
    UnknownQuery,
    /// A parameter is used or set, but not declared or not the caller's to set.
    UnknownParameter,
    /// A name, or the start of a relationship, could be several things.
    AmbiguousName,
    /// Two sources, outputs, parameters or entries of `with` share a name.
    DuplicateName,
    /// Saved queries, joins or windows depend on each other.
    Cycle,
    /// A source is incomplete, or cannot be read in this way.
    InvalidSource,
    /// A join lacks its condition, or its parts do not go together.
    InvalidJoin,
    /// The two columns of a join key have types that cannot be compared.
    IncomparableKeys,
    /// A filter is incomplete, or its operator does not suit its operands.
    InvalidFilter,
    /// A value does not fit its type or its parameter's rules.
    InvalidValue,
    /// A parameter's name, type or rules cannot be used.
    InvalidParameter,
    /// A required parameter has no value.
    MissingParameter,
    /// Nothing uses a declared parameter.
    UnusedParameter,
    /// A bucket is no unit of time, or does not suit its expression.
    InvalidBucket,
    /// A clause is incomplete, or does not go with another.
    InvalidClause,
    /// An aggregate or a window function stands where single rows are read.
    MisplacedAggregate,
    /// A join repeats the rows of an aggregate. An error if they cannot be counted once.
    RepeatedRows,
    /// A table that replaces rows is read without `FINAL`.
    MissingFinal,
    /// `PREWHERE` can bring back an old version of a row.
    PrewhereUnderFinal,
    /// An aggregate's state is used without its `-Merge` function.
    UnmergedState,
    /// A filter drops the unmatched rows that a left join keeps.
    FilteredOuterJoin,
    /// Distributed tables are joined without `GLOBAL`.
    MissingGlobal,
    /// Nothing filters a large table on its sorting key.
    WholeScan,
    /// Something that the query reads cannot be limited to one tenant.
    UnscopedTenant,
    /// The query has no order that a cursor can follow.
    Unpageable,
    /// A cursor is damaged, or belongs to another query or other inputs.
    InvalidCursor,
    /// A materialized view would see one insert at a time, and not the whole table.
    PerInsert,
    /// The server refused the query.
    Server,
}

/// A change that settles a diagnostic, made by [`Diagnostic::apply_fix`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fix {
    /// What a button that applies it says.
    pub label: String,
    #[serde(skip)]
    pub(crate) change: Change,
}

impl Diagnostic {
    #[doc(hidden)]
    pub fn error(code: Code, path: NodePath, message: impl Into<String>) -> Self {
        Self {
            code,
            severity: Severity::Error,
            path,
            span: None,
            message: message.into(),
            did_you_mean: None,
            fix: None,
        }
    }

    /// Whether it keeps the query from running.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The definition with this diagnostic's fix applied, if it has one and it still fits.
    pub fn apply_fix(&self, definition: &Definition) -> Option<Definition> {
        let mut document = Value::from_json(&definition.to_json()).ok()?;
        self.fix.as_ref()?.change.apply(&mut document, &self.path, self.span.clone())?;
        Definition::from_json(&document.to_json()).ok()
    }

    pub(crate) fn fixed_by(&mut self, label: impl Into<String>, change: Change) {
        self.fix = Some(Fix { label: label.into(), change });
    }

    /// Suggests a name, to be written under `key`.
    pub(crate) fn suggest_for_key(&mut self, key: &'static str, name: Option<&str>) {
        if let Some(name) = name {
            self.fixed_by(
                format!("Use {name}"),
                Change::SetKey(key, Some(Value::String(name.to_owned()))),
            );
            self.did_you_mean = Some(name.to_owned());
        }
    }

    /// Suggests an expression, to be written in place of the span.
    pub(crate) fn suggest(&mut self, expr: Option<String>) {
        if let (Some(expr), Some(_)) = (&expr, &self.span) {
            self.fixed_by(format!("Use {expr}"), Change::ReplaceSpan(expr.clone()));
        }
        self.did_you_mean = expr;
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.path.steps().is_empty() {
            write!(f, "{}: ", self.path)?;
        }
        f.write_str(&self.message)?;
        match &self.did_you_mean {
            Some(name) => write!(f, " Did you mean `{name}`?"),
            None => Ok(()),
        }
    }
}

/// The errors that keep a query from running.
#[derive(Debug, Clone, PartialEq)]
pub struct Diagnostics(pub Vec<Diagnostic>);

impl Diagnostics {
    /// An error that is about no one part.
    pub(crate) fn one(code: Code, message: impl Into<String>) -> Self {
        Self(vec![Diagnostic::error(code, NodePath::default(), message)])
    }

    pub(crate) fn refuse_errors(found: &[Diagnostic]) -> Result<(), Self> {
        let errors: Vec<_> = found.iter().filter(|found| found.is_error()).cloned().collect();
        if errors.is_empty() { Ok(()) } else { Err(Self(errors)) }
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<_> = self.0.iter().map(Diagnostic::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Diagnostics {}
