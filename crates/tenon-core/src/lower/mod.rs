//! From a definition to a tree: parses its expressions, and writes out the relationships and saved
//! queries that it names.

mod filter;
mod params;
mod query;
mod relationship;
mod source;

use self::params::ParamScope;
use crate::context::Context;
use crate::definition::Definition;
use crate::limits::{MAX_DEPTH, with_stack};
use crate::params::Params;
use crate::path::NodeId;
use crate::report::{NODE_BYTES, Report};
use crate::syntax::{Expr, ExprKind, Select, parse_expr};
use crate::value::Value;

pub(crate) fn lower(
    definition: &Definition,
    context: &Context<'_>,
    report: &mut Report,
    params: &mut Params,
) -> Select {
    let mut lowering = Lowering::new(context, report, params);
    lowering.declare_inputs(&definition.params);
    lowering.query(&definition.query, NodeId::default(), Some("query"))
}

/// Makes an input of each placeholder in parsed SQL.
pub(crate) fn collect_placeholders(
    select: &mut Select,
    context: &Context<'_>,
    report: &mut Report,
    params: &mut Params,
) {
    let mut lowering = Lowering::new(context, report, params);
    select.walk_deep_mut(&mut |expr| lowering.link_placeholder(expr));
}

struct Lowering<'a> {
    context: &'a Context<'a>,
    report: &'a mut Report,
    params: &'a mut Params,
    /// The saved queries being written out, outermost first.
    saved: Vec<ParamScope<'a>>,
    depth: usize,
}

impl<'a> Lowering<'a> {
    fn new(context: &'a Context<'a>, report: &'a mut Report, params: &'a mut Params) -> Self {
        Lowering { context, report, params, saved: Vec::new(), depth: 0 }
    }

    /// Lowers one level down, unless a limit is reached.
    fn nested<T: Default>(&mut self, node: NodeId, lower: impl FnOnce(&mut Self) -> T) -> T {
        if self.depth > MAX_DEPTH {
            self.report.too_deep(node);
        }
        if !self.report.spend(NODE_BYTES, node) {
            return T::default();
        }
        self.depth += 1;
        let lowered = with_stack(|| lower(self));
        self.depth -= 1;
        lowered
    }

    /// Lowers each item of the list under `key`.
    fn each<T, U>(
        &mut self,
        items: &'a [T],
        parent: NodeId,
        key: Option<&'static str>,
        mut lower: impl FnMut(&mut Self, &'a T, NodeId) -> U,
    ) -> Vec<U> {
        if items.is_empty() {
            return Vec::new();
        }
        let list = key.map_or(parent, |key| self.report.nodes.key(parent, key));
        let lower_item = |(index, item)| {
            let node = self.report.nodes.index(list, index);
            lower(self, item, node)
        };
        items.iter().enumerate().map(lower_item).collect()
    }

    fn expr(&mut self, text: &str, node: NodeId) -> Expr {
        if !self.report.spend(text.len() + NODE_BYTES, node) {
            return ExprKind::Invalid.at(node);
        }
        match parse_expr(text, node) {
            Ok(mut expr) => {
                if text.contains('{') {
                    expr.walk_deep_mut(&mut |expr| self.link_placeholder(expr));
                }
                expr
            }
            Err(error) => {
                self.report.syntax_error(node, *error);
                ExprKind::Invalid.at(node)
            }
        }
    }

    fn exprs(
        &mut self,
        texts: &'a [String],
        parent: NodeId,
        key: Option<&'static str>,
    ) -> Vec<Expr> {
        self.each(texts, parent, key, |this, text, node| this.expr(text, node))
    }
}

/// About how many bytes a value takes as text.
fn weight(value: &Value) -> usize {
    1 + match value {
        Value::Null | Value::Bool(_) => 0,
        Value::Number(text) | Value::String(text) => text.len(),
        Value::Array(items) => items.iter().map(weight).sum(),
        Value::Object(entries) => {
            entries.iter().map(|(key, value)| key.len() + weight(value)).sum()
        }
    }
}
