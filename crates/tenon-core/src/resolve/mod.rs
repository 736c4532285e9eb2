//! Gives every name in a tree its meaning, types every parameter, and turns comparisons and
//! buckets into plain SQL. What is wrong is reported, and the rest is still resolved.

mod comparison;
mod elements;
mod expr;
pub(crate) mod facts;
mod functions;
mod join_order;
mod joins;
mod lookup;
mod operand;
mod output_names;
mod outputs;
mod select;
mod sources;
mod subtotals;
mod time;
mod typing;
mod unknown_names;

use indexmap::IndexMap;

use self::facts::{Facts, QueryColumns};
pub(crate) use self::functions::without_combinators;
use self::outputs::Output;
pub(crate) use self::subtotals::unwrap_subtotal_keys;
pub(crate) use self::typing::stored_type;
use crate::context::Context;
use crate::definition::Unmatched;
use crate::names::NameIndex;
use crate::params::Params;
use crate::path::NodeId;
use crate::report::Report;
use crate::syntax::{ColumnId, Expr, Name, Select, SourceId, Window};
use crate::types::DataType;

/// Whose rules decide what a bare name means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// A column before an output, except in clauses about outputs.
    Definition,
    /// ClickHouse's: an alias before a column, everywhere.
    Server,
}

pub(crate) fn resolve(
    select: &mut Select,
    dialect: Dialect,
    context: &Context<'_>,
    report: &mut Report,
    params: &mut Params,
) -> Facts {
    let mut resolver = Resolver {
        context,
        dialect,
        report,
        params,
        facts: Facts::default(),
        scopes: Vec::new(),
        depth: 0,
    };
    resolver.select(select, Role::Result);
    resolver.check_params();
    resolver.facts
}

/// The type of a resolved expression that uses no outputs.
pub(crate) fn standalone_type(
    expr: &Expr,
    context: &Context<'_>,
    report: &mut Report,
    params: &mut Params,
    facts: &mut Facts,
) -> Option<DataType> {
    let mut resolver = Resolver {
        context,
        dialect: Dialect::Server,
        report,
        params,
        facts: std::mem::take(facts),
        scopes: Vec::new(),
        depth: 0,
    };
    let data_type = resolver.type_of(expr);
    *facts = resolver.facts;
    data_type
}

struct Resolver<'a> {
    context: &'a Context<'a>,
    dialect: Dialect,
    report: &'a mut Report,
    params: &'a mut Params,
    facts: Facts,
    /// The queries around the current expression, outermost first.
    scopes: Vec<Scope>,
    depth: usize,
}

/// What a query is for.
#[derive(Clone, Copy, PartialEq)]
enum Role<'n> {
    /// Nothing reads it, so the types of its outputs are left to `DESCRIBE`.
    Result,
    Nested,
    Saved,
    /// The body of a recursive `WITH`, whose later branches read it by this name.
    Recursive(&'n Name),
}

/// The names that one query brings in.
#[derive(Default)]
struct Scope {
    node: NodeId,
    /// Whether the names of the queries around it are hidden.
    is_sealed: bool,
    is_correlated: bool,
    unmatched: Unmatched,
    named_queries: ByName<NamedQuery>,
    /// Expressions that a name stands for. Each use is written out and resolved where it is.
    named_exprs: ByName<NamedExpr>,
    /// The expressions of `WITH` that an import keeps by their names.
    constants: ByName<Expr>,
    windows: ByName<Window>,
    sources: Vec<SourceId>,
    /// The columns of `USING`, which belong to both sides.
    shared_columns: Vec<(Name, Expr)>,
    /// Arrays that `ARRAY JOIN` unnests under their own name, which then means the element.
    unnested: Vec<ColumnId>,
    outputs: Vec<Output>,
    /// The outputs that have a name so far.
    output_names: NameIndex,
    /// Whether the outputs will be renamed, so that no clause may refer to them by name.
    hides_output_names: bool,
    position: Position,
}

type ByName<T> = IndexMap<Name, T, foldhash::fast::RandomState>;

struct NamedExpr {
    expr: Expr,
    is_from_with: bool,
}

struct NamedQuery {
    node: NodeId,
    /// `None` until it is resolved; before that, the name means a table.
    columns: Option<QueryColumns>,
}

/// Where in its query the current expression stands.
#[derive(Default)]
struct Position {
    prefers_outputs: bool,
    in_aggregate: bool,
    /// Whether a name that means nothing here is left for the server, as in `remote('h', db, t)`.
    allows_unknown_names: bool,
    lambda_params: Vec<Name>,
    /// The names being written out. Inside its own expression, a name means the column.
    expanding: Vec<Name>,
}

impl Resolver<'_> {
    fn scope(&self) -> &Scope {
        &self.scopes[self.scopes.len() - 1]
    }

    fn scope_mut(&mut self) -> &mut Scope {
        let last = self.scopes.len() - 1;
        &mut self.scopes[last]
    }

    /// The indexes of the scopes whose names can be used, innermost first.
    fn visible_scopes(&self) -> impl Iterator<Item = usize> + use<> {
        (self.scopes.iter().rposition(|scope| scope.is_sealed).unwrap_or(0)..self.scopes.len())
            .rev()
    }
}
