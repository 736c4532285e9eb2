//! From a definition to SQL: lower, resolve, run the passes, print.

mod bind;
mod outline;
mod template;
mod tenant;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub use self::template::Template;
use crate::context::Context;
use crate::definition::{Definition, TenantMode};
use crate::diagnostic::Diagnostic;
use crate::lower::lower;
use crate::params::{Parameter, Params};
use crate::passes;
use crate::path::{NodeId, NodePath, Nodes};
use crate::report::Report;
use crate::resolve::facts::Facts;
use crate::resolve::{Dialect, resolve};
use crate::statement::Statement;
use crate::syntax::{Printed, Select, print_select};

/// Compiles as much of a definition as makes sense, and says what does not.
///
/// ```
/// use tenon_core::{Context, Definition, compile};
///
/// let definition = Definition::from_json(
///     r#"{"version": 1, "query": {
///         "from": {"table": "orders", "as": "o"},
///         "select": [{"expr": "count()", "as": "orders"}],
///         "where": {"expr": "o.status", "op": "eq", "value": "paid"}
///     }}"#,
/// )?;
/// let compiled = compile(&definition, &Context::default());
/// assert_eq!(compiled.sql(), "SELECT count() AS orders\nFROM orders AS o\nWHERE o.status = {p0:String}");
/// assert_eq!(compiled.bind(&[])?.params, [("p0".to_owned(), "paid".to_owned())]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn compile(definition: &Definition, context: &Context<'_>) -> Compiled {
    let (mut report, mut params) = (Report::default(), Params::default());
    let mut select = lower(definition, context, &mut report, &mut params);
    let mut facts = resolve(&mut select, Dialect::Definition, context, &mut report, &mut params);
    if report.has_given_up() {
        select = Select::default();
    }
    let mut context = *context;
    if definition.tenant.mode == TenantMode::Manual {
        tenant::adopt_parameter(&definition.tenant, &mut params, &mut report);
        context.tenancy = None;
    }
    passes::run(&mut select, &mut facts, &mut params, &context, &mut report);
    let is_empty = select.items.is_empty() && select.combine.is_none();
    let printed = if is_empty { Printed::default() } else { print_select(&select) };
    let (nodes, diagnostics) = report.finish();
    facts.settle_questions();
    let listed =
        params.iter().filter(|(_, slot)| slot.is_input || slot.is_used && slot.value.is_some());
    let mut parameters: Vec<_> = listed.map(|(_, slot)| slot.to_parameter(&nodes)).collect();
    parameters.sort_by_key(|parameter| !parameter.is_input);
    Compiled { printed, parameters, diagnostics, select, params, facts, nodes }
}

/// A definition, checked and printed.
#[derive(Debug, Clone)]
pub struct Compiled {
    printed: Printed,
    parameters: Vec<Parameter>,
    diagnostics: Vec<Diagnostic>,
    select: Select,
    params: Params,
    facts: Facts,
    nodes: Nodes,
}

/// The bytes of the SQL that a part of the definition became.
#[derive(Debug, Clone, PartialEq, Eq)]
#[doc(hidden)]
pub struct SqlSpan {
    pub range: Range<usize>,
    pub path: NodePath,
}

impl Compiled {
    /// The SQL with every optional comparison in place. Empty for a query with nothing in it.
    pub fn sql(&self) -> &str {
        &self.printed.sql
    }

    /// Inputs first, in the order of `params`.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// Errors, warnings and notes, in the order in which they were found.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether a diagnostic keeps the query from running.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Spans nest, and a part may have several.
    #[doc(hidden)]
    pub fn spans(&self) -> Vec<SqlSpan> {
        let span = |(node, range): &(_, Range<usize>)| {
            Some(SqlSpan { range: range.clone(), path: self.own_path(*node)? })
        };
        self.printed.spans.iter().filter_map(span).collect()
    }

    /// The path of a part, unless it is inside a saved query.
    pub(crate) fn own_path(&self, node: NodeId) -> Option<NodePath> {
        let (path, saved) = self.nodes.locate(node);
        saved.is_none().then_some(path)
    }

    pub(crate) fn params(&self) -> &Params {
        &self.params
    }

    pub(crate) fn facts(&self) -> &Facts {
        &self.facts
    }

    pub(crate) fn tree(&self) -> &Select {
        &self.select
    }

    /// Queries whose result types the compiler needs and [`Context::answers`] lacks.
    ///
    /// Only the server knows the type of `sum(total)` or the columns of `numbers(10)`. Describe
    /// each, add the answers and compile again until none is left. Until then such types are guessed.
    pub fn questions(&self) -> &[Statement] {
        &self.facts.questions
    }
}
