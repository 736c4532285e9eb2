//! From a definition to SQL.

use std::ops::Range;

use crate::context::Context;
use crate::definition::Definition;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::outline::Outline;
use crate::path::NodePath;
use crate::statement::Statement;
use crate::types::DataType;
use crate::value::Value;

/// Compiles as much of a definition as makes sense, and says what does not.
pub fn compile(_definition: &Definition, _context: &Context<'_>) -> Compiled {
    todo!()
}

/// A definition, checked and printed.
#[derive(Debug, Clone)]
pub struct Compiled {}

/// A `{name:Type}` placeholder of a compiled query.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    pub name: String,
    pub data_type: DataType,
    /// Whether the caller may set it. If not, it carries a value written in the definition.
    pub is_input: bool,
    /// The written value, or an input's default.
    pub value: Option<Value>,
    pub optional: bool,
    pub min: Option<Value>,
    pub max: Option<Value>,
    /// The values (of a list, the elements) that are allowed: `one_of`, or an enum's labels.
    pub choices: Vec<Value>,
    pub description: Option<String>,
    /// Its entry in `params`, or else the first part that uses it.
    pub path: NodePath,
}

/// The bytes of the SQL that a part of the definition became.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SqlSpan {
    pub range: Range<usize>,
    pub path: NodePath,
}

impl Compiled {
    /// The SQL with every optional comparison in place. Empty for a query with nothing in it.
    pub fn sql(&self) -> &str {
        todo!()
    }

    /// Inputs first, in the order of `params`.
    pub fn parameters(&self) -> &[Parameter] {
        todo!()
    }

    pub fn diagnostics(&self) -> &[Diagnostic] {
        todo!()
    }

    pub fn has_errors(&self) -> bool {
        todo!()
    }

    /// Spans nest, and a part may have several.
    pub fn spans(&self) -> Vec<SqlSpan> {
        todo!()
    }

    /// What the query at `path` is made of. [`NodePath::query`] is the outermost one.
    pub fn outline(&self, _path: &NodePath) -> Option<Outline> {
        todo!()
    }

    /// Queries whose result types the compiler needs and [`Context::answers`] lacks.
    ///
    /// Only the server knows the type of `sum(total)` or the columns of `numbers(10)`. Describe
    /// each, add the answers and compile again until none is left. Until then such types are guessed.
    pub fn questions(&self) -> &[Statement] {
        todo!()
    }

    /// The statement to run. Inputs that are left out take their default; an optional one that has
    /// none, or is given as `null`, drops its comparisons. Lists every problem with the inputs.
    pub fn bind(&self, _inputs: &[(String, Value)]) -> Result<Statement, Diagnostics> {
        todo!()
    }

    /// The statement to `DESCRIBE`: every input has its default or a stand-in.
    pub fn describable(&self) -> Result<Statement, Diagnostics> {
        todo!()
    }
}
