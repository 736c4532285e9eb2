//! Visiting the parts of a tree.

use super::expr::{Bound, ColumnId, Expr, ExprKind, Meaning, Operand, Window};
use super::select::{GroupBy, Order, Relation, Select, Source, WithBody};
use crate::limits::with_stack;
use crate::outline::Level;

/// How the names start of functions that differ from row to row even with constant arguments.
const VARIES_BY_ROW: &[&str] = &["arrayJoin", "generate", "materialize", "rand", "rowNumber"];

/// Defines the shared and the mutable form of each walk from one body.
macro_rules! walks {
    ($children:ident, $walk:ident, $exprs:ident, $relations:ident, $deep:ident, $selects:ident, $iter:ident $(, $mut:tt)?) => {
        impl Expr {
            /// Visits the direct operands. A subquery's clauses are not operands.
            pub(crate) fn $children(&$($mut)? self, visit: &mut impl FnMut(&$($mut)? Expr)) {
                match &$($mut)? self.kind {
                    ExprKind::Invalid
                    | ExprKind::Null
                    | ExprKind::Bool(_)
                    | ExprKind::Number(_)
                    | ExprKind::String(_)
                    | ExprKind::Name { .. }
                    | ExprKind::Placeholder(_)
                    | ExprKind::Subquery(_)
                    | ExprKind::Exists(_)
                    | ExprKind::Table(_) => {}
                    ExprKind::Not(operand)
                    | ExprKind::Negate(operand)
                    | ExprKind::IsNull { operand, .. }
                    | ExprKind::Lambda { body: operand, .. }
                    | ExprKind::Interval(operand, _)
                    | ExprKind::Member(operand, _)
                    | ExprKind::Aliased(operand, _) => visit(operand),
                    ExprKind::Binary(_, pair) | ExprKind::Index(pair) => pair.$iter().for_each(visit),
                    ExprKind::Between { operands, .. } => operands.$iter().for_each(visit),
                    ExprKind::Logic(_, list) | ExprKind::Array(list) | ExprKind::Tuple(list) => {
                        list.$iter().for_each(visit);
                    }
                    ExprKind::Star(star) => star.replace.$iter().for_each(|(expr, _)| visit(expr)),
                    ExprKind::Case(case) => {
                        let branches = case.branches.$iter().flatten();
                        case.subject.$iter().chain(branches).chain(&$($mut)? case.otherwise).for_each(visit);
                    }
                    ExprKind::Call(call) => {
                        call.args.$iter().for_each(&mut *visit);
                        if let Some(modifiers) = &$($mut)? call.modifiers {
                            modifiers.params.$iter().flatten().for_each(&mut *visit);
                            modifiers.window.$iter().for_each(|window| window.$exprs(visit));
                        }
                    }
                    ExprKind::Comparison(comparison) => {
                        visit(&$($mut)? comparison.subject);
                        if let Some(Operand::Query(query)) = &$($mut)? comparison.operand {
                            visit(query);
                        }
                    }
                }
            }

            /// Visits this expression and then those inside it, but not those of subqueries.
            pub(crate) fn $walk(&$($mut)? self, visit: &mut impl FnMut(&$($mut)? Expr)) {
                visit(self);
                self.$children(&mut |child| child.$walk(visit));
            }

            /// Visits this expression and then those inside it, subqueries included.
            pub(crate) fn $deep(&$($mut)? self, visit: &mut dyn FnMut(&$($mut)? Expr)) {
                self.$walk(&mut |expr| {
                    visit(expr);
                    if let ExprKind::Subquery(select) | ExprKind::Exists(select) = &$($mut)? expr.kind {
                        select.$deep(visit);
                    }
                });
            }
        }

        impl Window {
            pub(crate) fn $exprs(&$($mut)? self, visit: &mut impl FnMut(&$($mut)? Expr)) {
                self.partition_by.$iter().for_each(&mut *visit);
                self.order_by.$iter().for_each(|order| order.$exprs(visit));
                for bound in self.frame.$iter().flat_map(|frame| &$($mut)? frame.bounds) {
                    if let Bound::Preceding(Some(distance)) | Bound::Following(Some(distance)) = bound {
                        visit(distance);
                    }
                }
            }
        }

        impl Order {
            pub(crate) fn $exprs(&$($mut)? self, visit: &mut impl FnMut(&$($mut)? Expr)) {
                visit(&$($mut)? self.expr);
                self.fill.$iter().flat_map(|fill| fill.$iter().flatten()).for_each(visit);
            }
        }

        impl GroupBy {
            pub(crate) fn $exprs(&$($mut)? self, visit: &mut impl FnMut(&$($mut)? Expr)) {
                match self {
                    GroupBy::All => {}
                    GroupBy::Keys(keys) | GroupBy::Rollup(keys) | GroupBy::Cube(keys) => keys.$iter().for_each(visit),
                    GroupBy::Sets(sets) => sets.$iter().flatten().for_each(visit),
                }
            }
        }

        impl Source {
            /// Visits its arguments or arrays, and its join condition.
            pub(crate) fn $exprs(&$($mut)? self, visit: &mut impl FnMut(&$($mut)? Expr)) {
                match &$($mut)? self.relation {
                    Relation::Function { args, .. } => args.$iter().for_each(&mut *visit),
                    Relation::Array(items) => items.$iter().for_each(|item| visit(&$($mut)? item.expr)),
                    Relation::Table { .. } | Relation::Query(_) | Relation::Saved(..) => {}
                }
                self.join.$iter().flat_map(|join| &$($mut)? join.on).for_each(visit);
            }
        }

        impl Select {
            /// Visits the outermost expressions of this query's own clauses.
            pub(crate) fn $exprs(&$($mut)? self, visit: &mut impl FnMut(&$($mut)? Expr)) {
                for with in &$($mut)? self.with {
                    if let WithBody::Expr(expr) = &$($mut)? with.body {
                        visit(expr);
                    }
                }
                self.distinct.$iter().flatten().for_each(&mut *visit);
                self.items.$iter().for_each(|item| visit(&$($mut)? item.expr));
                self.sources.$iter().for_each(|source| source.$exprs(visit));
                self.prewhere.$iter().chain(&$($mut)? self.filter).for_each(&mut *visit);
                self.group_by.$iter().for_each(|group_by| group_by.$exprs(visit));
                self.having.$iter().chain(&$($mut)? self.qualify).for_each(&mut *visit);
                self.windows.$iter().for_each(|(_, window)| window.$exprs(visit));
                self.order_by.$iter().for_each(|order| order.$exprs(visit));
                if let Some((limit, by)) = &$($mut)? self.limit_by {
                    limit.count.$iter().chain(&$($mut)? limit.offset).chain(by).for_each(&mut *visit);
                }
                self.limit.count.$iter().chain(&$($mut)? self.limit.offset).for_each(visit);
            }

            /// Visits the queries that this one names, combines or reads from.
            pub(crate) fn $relations(&$($mut)? self, visit: &mut impl FnMut(&$($mut)? Select)) {
                for with in &$($mut)? self.with {
                    if let WithBody::Query { select, .. } = &$($mut)? with.body {
                        visit(select);
                    }
                }
                self.combine.$iter().flat_map(|(_, branches)| branches).for_each(&mut *visit);
                for source in &$($mut)? self.sources {
                    if let Relation::Query(select) | Relation::Saved(_, select) = &$($mut)? source.relation {
                        visit(select);
                    }
                }
            }

            /// Visits every expression at any depth.
            pub(crate) fn $deep(&$($mut)? self, visit: &mut dyn FnMut(&$($mut)? Expr)) {
                with_stack(|| {
                    self.$relations(&mut |select| select.$deep(visit));
                    self.$exprs(&mut |expr| expr.$deep(visit));
                });
            }

            /// Visits every query at any depth, inner ones first and this one last.
            pub(crate) fn $selects(&$($mut)? self, visit: &mut dyn FnMut(&$($mut)? Select)) {
                with_stack(|| {
                    self.$relations(&mut |select| select.$selects(visit));
                    self.$exprs(&mut |root| {
                        root.$walk(&mut |expr| {
                            if let ExprKind::Subquery(select) | ExprKind::Exists(select) = &$($mut)? expr.kind {
                                select.$selects(visit);
                            }
                        });
                    });
                    visit(self);
                });
            }
        }
    };
}

walks!(children, walk, exprs, relations, walk_deep, selects, iter);
walks!(children_mut, walk_mut, exprs_mut, relations_mut, walk_deep_mut, selects_mut, iter_mut, mut);

impl Expr {
    /// Visits the columns that it reads, in subqueries too.
    pub(crate) fn columns(&self, visit: &mut dyn FnMut(ColumnId)) {
        self.walk_deep(&mut |expr| expr.as_column().into_iter().for_each(&mut *visit));
    }

    /// When a resolved expression is computed.
    pub(crate) fn level(&self) -> Level {
        let mut level = Level::Constant;
        self.walk(&mut |expr| {
            level = level.max(match &expr.kind {
                ExprKind::Call(call) if call.window().is_some() => Level::Window,
                ExprKind::Call(call) if call.is_aggregate => Level::Aggregate,
                ExprKind::Call(call)
                    if VARIES_BY_ROW.iter().any(|prefix| call.name.starts_with(prefix)) =>
                {
                    Level::Row
                }
                ExprKind::Name { meaning: Meaning::Output { level, .. }, .. } => *level,
                ExprKind::Name { meaning: Meaning::Column(_) | Meaning::Unknown, .. }
                | ExprKind::Star(_) => Level::Row,
                ExprKind::Subquery(select) | ExprKind::Exists(select) if select.is_correlated => {
                    Level::Row
                }
                _ => Level::Constant,
            });
        });
        level
    }

    /// Whether it, or an expression inside it but outside subqueries, passes a test.
    pub(crate) fn any(&self, test: impl Fn(&Expr) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |expr| found = found || test(expr));
        found
    }
}
