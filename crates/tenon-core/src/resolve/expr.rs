//! Resolving expressions.

use super::{Dialect, Resolver, Role};
use crate::diagnostic::Code;
use crate::limits::{MAX_DEPTH, with_stack};
use crate::outline::Level;
use crate::suggest::closest;
use crate::syntax::{
    BinaryOp, Call, Expr, ExprKind, Item, Meaning, Name, Place, Relation, Source, Window,
};

/// Filters, an expression, and the names written out in it may each nest to the limit.
const MAX_RESOLVED_DEPTH: usize = 3 * MAX_DEPTH;

impl Resolver<'_> {
    pub(super) fn expr(&mut self, expr: &mut Expr) {
        if self.depth > MAX_RESOLVED_DEPTH {
            self.report.too_deep(expr.place);
        }
        if self.report.has_given_up() {
            expr.kind = ExprKind::Invalid;
            return;
        }
        self.depth += 1;
        with_stack(|| self.expr_kind(expr));
        self.depth -= 1;
    }

    fn expr_kind(&mut self, expr: &mut Expr) {
        let place = expr.place;
        match &mut expr.kind {
            ExprKind::Name { meaning: Meaning::Unknown, .. } => self.name(expr),
            ExprKind::Placeholder(placeholder) => {
                if let Some(id) = placeholder.id {
                    *expr = self.params.placeholder(id, place);
                }
            }
            ExprKind::Comparison(_) => {
                if let ExprKind::Comparison(comparison) = std::mem::take(&mut expr.kind) {
                    expr.kind = self.comparison(*comparison, place);
                }
            }
            ExprKind::Call(call) => self.call(call, place),
            ExprKind::Lambda { params, body } => {
                let outer = self.scope().position.lambda_params.len();
                self.scope_mut().position.lambda_params.extend_from_slice(params);
                self.expr(body);
                self.scope_mut().position.lambda_params.truncate(outer);
            }
            ExprKind::Aliased(inner, name) => {
                self.as_named(name.clone(), inner);
                expr.kind = std::mem::take(&mut inner.kind);
            }
            ExprKind::Subquery(select) => _ = self.select(select, Role::Nested),
            ExprKind::Exists(select) => {
                self.select(select, Role::Result);
                // Only whether there is a row matters, so `*` need not be written out.
                if self.dialect == Dialect::Definition
                    && select.items.iter().all(|item| item.from_star && item.is_shadowed)
                    && select.only_filters()
                {
                    select.items.truncate(1);
                    select.items.iter_mut().for_each(|item| {
                        *item = Item::new(ExprKind::number(1).at(item.expr.place), None)
                    });
                }
            }
            ExprKind::Binary(BinaryOp::In { .. }, sides) => {
                self.expr(&mut sides[0]);
                self.set(&mut sides[1]);
            }
            ExprKind::Member(base, members) => {
                self.expr(base);
                // `c.profile.tier.:String` is one path into the column.
                if let ExprKind::Member(column, leading) = &mut base.kind {
                    members.splice(0..0, leading.drain(..));
                    *base = std::mem::take(column);
                }
            }
            ExprKind::Star(_) => {
                self.report.error(
                    Code::Syntax,
                    place,
                    "`*` can only be an output or a function's argument.",
                );
                expr.kind = ExprKind::Invalid;
            }
            _ => expr.children_mut(&mut |child| self.expr(child)),
        }
    }

    /// Resolves the expression that `name` stands for.
    pub(super) fn as_named(&mut self, name: Name, expr: &mut Expr) {
        self.scope_mut().position.expanding.push(name);
        self.expr(expr);
        self.scope_mut().position.expanding.pop();
    }

    /// The right side of `IN`, where a name may be a table's.
    fn set(&mut self, set: &mut Expr) {
        let relation = match &set.kind {
            ExprKind::Name { parts, meaning: Meaning::Unknown } if !self.means_value(parts) => {
                match parts.as_slice() {
                    [name] => Relation::Table { database: None, name: name.clone() },
                    [database, name] => {
                        Relation::Table { database: Some(database.clone()), name: name.clone() }
                    }
                    _ => return self.expr(set),
                }
            }
            _ => return self.expr(set),
        };
        let mut table = Source::new(relation, set.place);
        self.source(&mut table);
        set.kind = ExprKind::Table(Box::new(table));
    }

    fn call(&mut self, call: &mut Call, place: Place) {
        self.function(call, place);
        if let Some(window) =
            call.modifiers.as_mut().and_then(|modifiers| modifiers.window.as_mut())
        {
            self.inherit_window(window, place);
        }
        while let Some(index) =
            call.args.iter().position(|arg| matches!(arg.kind, ExprKind::Star(_)))
        {
            let Expr { kind: ExprKind::Star(star), place } = &call.args[index] else { break };
            let columns = self.expand_star(star, *place);
            if columns.iter().any(|column| matches!(column.expr.kind, ExprKind::Star(_)))
                || self.report.has_given_up()
            {
                break;
            }
            call.args.splice(index..=index, columns.into_iter().map(|column| column.expr));
        }
        let aggregates = call.is_aggregate && call.window().is_none();
        let was_in_aggregate = self.scope().position.in_aggregate;
        self.scope_mut().position.in_aggregate |= aggregates;
        for arg in call.args.iter_mut().filter(|arg| !matches!(arg.kind, ExprKind::Star(_))) {
            self.expr(arg);
            if aggregates && arg.level() > Level::Row {
                let message =
                    "An aggregate cannot be inside another. Add a stage and aggregate its result.";
                self.report.error(Code::MisplacedAggregate, arg.place, message);
            }
        }
        self.scope_mut().position.in_aggregate = was_in_aggregate;
        if let Some(modifiers) = &mut call.modifiers {
            modifiers.params.iter_mut().flatten().for_each(|param| self.expr(param));
            modifiers
                .window
                .iter_mut()
                .for_each(|window| window.exprs_mut(&mut |part| self.expr(part)));
        }
    }

    /// Writes out the named windows that a window builds on.
    fn inherit_window(&mut self, window: &mut Window, place: Place) {
        for _ in 0..=MAX_DEPTH {
            let Some(name) = window.base.take() else { return };
            let windows = &self.scope().windows;
            let Some(base) = windows.get(&name).cloned() else {
                let similar = closest(&name, windows.keys().map(Name::as_str)).map(str::to_owned);
                self.report
                    .error(Code::UnknownColumn, place, format!("There is no window `{name}`."))
                    .did_you_mean = similar;
                return;
            };
            base.exprs(&mut |part| _ = self.charge(part));
            window.base = base.base;
            window.partition_by.splice(0..0, base.partition_by);
            window.order_by.splice(0..0, base.order_by);
            window.frame = window.frame.take().or(base.frame);
            if self.report.has_given_up() {
                return;
            }
        }
        self.report.error(Code::Cycle, place, "This window is defined by itself.");
    }
}
