//! Lowering filters.

use super::{Lowering, weight};
use crate::definition::{self as def, Filter};
use crate::diagnostic::Code;
use crate::path::NodeId;
use crate::syntax::{Comparison, Expr, ExprKind, LogicOp, Operand};

impl<'a> Lowering<'a> {
    pub(super) fn condition(
        &mut self,
        filter: &'a Option<Filter>,
        parent: NodeId,
        key: &'static str,
    ) -> Option<Expr> {
        let filter = filter.as_ref()?;
        let node = self.report.nodes.key(parent, key);
        self.filter(filter, node)
    }

    /// A group with nothing in it filters nothing.
    fn filter(&mut self, filter: &'a Filter, node: NodeId) -> Option<Expr> {
        let group = |this: &mut Self, op, key, members: &'a [Filter]| {
            let operands = this.each(members, node, Some(key), Self::filter);
            Expr::logic(op, operands.into_iter().flatten().collect(), node.into())
        };
        self.nested(node, |this| match filter {
            Filter::Expr(text) => Some(this.expr(text, node)),
            Filter::Compare(comparison) => Some(this.comparison(comparison, node).at(node)),
            Filter::All(members) => group(this, LogicOp::And, "all", members),
            Filter::Any(members) => group(this, LogicOp::Or, "any", members),
            Filter::Exists(query) => {
                Some(ExprKind::Exists(Box::new(this.query(query, node, Some("exists")))).at(node))
            }
            Filter::Not(negated) => {
                let inside = this.report.nodes.key(node, "not");
                Some(ExprKind::Not(Box::new(this.filter(negated, inside)?)).at(node))
            }
        })
    }

    fn comparison(&mut self, comparison: &'a def::Comparison, node: NodeId) -> ExprKind {
        let subject = self.expr(&comparison.expr, node);
        let operand = match &comparison.operand {
            None => None,
            Some(def::Operand::Value(value)) if self.report.spend(weight(value), node) => {
                Some(Operand::Value(value.clone()))
            }
            Some(def::Operand::Value(_)) => return ExprKind::Invalid,
            Some(def::Operand::Param(name)) => self.named_param(name, node).map(Operand::Param),
            Some(def::Operand::Query(query)) => {
                let select = self.query(query, node, Some("query"));
                Some(Operand::Query(ExprKind::Subquery(Box::new(select)).at(node)))
            }
        };
        if comparison.operand.is_none() && comparison.op.takes_operand() {
            self.report.error(
                Code::InvalidFilter,
                node,
                "This comparison needs a value, a parameter or a query.",
            );
        }
        ExprKind::Comparison(Box::new(Comparison { subject, op: comparison.op, operand }))
    }
}
