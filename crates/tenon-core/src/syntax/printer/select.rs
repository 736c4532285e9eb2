//! Printing queries.

use super::Printer;
use crate::definition::{Direction, JoinKind, NullsOrder, SetOp, Strictness};
use crate::limits::with_stack;
use crate::quote;
use crate::syntax::{
    Expr, ExprKind, GroupBy, Item, Join, Limit, LogicOp, Name, Order, Precedence, Relation, Sample,
    Select, Source, With, WithBody,
};

impl Printer {
    pub(super) fn select(&mut self, select: &Select) {
        with_stack(|| match &select.combine {
            Some((op, branches)) => self.combination(*op, branches),
            None => self.plain_select(select),
        });
    }

    pub(super) fn subquery(&mut self, select: &Select) {
        self.text("(");
        self.indented(|printer| {
            printer.line_or("");
            printer.part(select.place.node, |printer| printer.select(select));
        });
        self.line_or("");
        self.text(")");
    }

    fn combination(&mut self, op: SetOp, branches: &[Select]) {
        for (index, branch) in branches.iter().enumerate() {
            if index > 0 {
                self.line(match op {
                    SetOp::UnionAll => "UNION ALL",
                    SetOp::UnionDistinct => "UNION DISTINCT",
                    SetOp::IntersectAll => "INTERSECT ALL",
                    SetOp::IntersectDistinct => "INTERSECT DISTINCT",
                    SetOp::ExceptAll => "EXCEPT ALL",
                    SetOp::ExceptDistinct => "EXCEPT DISTINCT",
                });
                self.line("");
            }
            let seems_to_cover_all = !branch.with.is_empty()
                || !branch.order_by.is_empty()
                || branch.limit != Limit::default()
                || !branch.settings.is_empty();
            if branch.combine.is_some() || seems_to_cover_all {
                self.subquery(branch);
            } else {
                self.part(branch.place.node, |printer| printer.select(branch));
            }
        }
    }

    fn plain_select(&mut self, select: &Select) {
        if !select.with.is_empty() {
            let is_recursive =
                |with: &With| matches!(with.body, WithBody::Query { recursive: true, .. });
            self.text(if select.with.iter().any(is_recursive) { "WITH RECURSIVE" } else { "WITH" });
            self.block(&select.with, Self::with);
            self.line("");
        }
        self.text("SELECT");
        match select.distinct.as_deref() {
            None => {}
            Some([]) => self.text(" DISTINCT"),
            Some(on) => self.list(" DISTINCT ON (", on, ")"),
        }
        self.block(&select.items, Self::item);
        for source in &select.sources {
            self.line("");
            self.part(source.place.node, |printer| printer.source(source));
        }
        self.condition("PREWHERE ", &select.prewhere);
        self.condition("WHERE ", &select.filter);
        if let Some(group_by) = &select.group_by {
            self.line("GROUP BY ");
            self.group_by(group_by);
        }
        self.text_if(select.totals, " WITH TOTALS");
        self.condition("HAVING ", &select.having);
        self.clause("WINDOW ", &select.windows, |printer, (name, window)| {
            printer.name(name);
            printer.text(" AS ");
            printer.window(window);
        });
        self.condition("QUALIFY ", &select.qualify);
        self.clause("ORDER BY ", &select.order_by, Self::order);
        if let Some((limit, by)) = &select.limit_by {
            self.limit(limit);
            self.list(" BY ", by, "");
        }
        self.limit(&select.limit);
        self.text_if(select.with_ties && select.limit.count.is_some(), " WITH TIES");
        self.clause("SETTINGS ", &select.settings, |printer, (name, value)| {
            printer.name(name);
            printer.text(" = ");
            printer.expr(value);
        });
    }

    /// One item on the current line, or several on a line each.
    fn block<T>(&mut self, items: &[T], print: fn(&mut Self, &T)) {
        if let [only] = items {
            self.text(" ");
            return print(self, only);
        }
        self.indented(|printer| {
            printer.separated(items, ",", |printer, item| {
                printer.line("");
                print(printer, item);
            });
        });
    }

    fn clause<T>(&mut self, keyword: &str, items: &[T], print: impl FnMut(&mut Self, &T)) {
        if !items.is_empty() {
            self.line(keyword);
            self.separated(items, ", ", print);
        }
    }

    fn condition(&mut self, keyword: &str, condition: &Option<Expr>) {
        let Some(condition) = condition else { return };
        self.line(keyword);
        let ExprKind::Logic(op, operands) = &condition.kind else { return self.expr(condition) };
        self.part(condition.place.node, |printer| {
            printer.indented(|printer| {
                for (index, operand) in operands.iter().enumerate() {
                    if index > 0 {
                        printer.line(if *op == LogicOp::And { "AND " } else { "OR " });
                    }
                    printer.operand(operand, Precedence::And);
                }
            });
        });
    }

    fn with(&mut self, with: &With) {
        self.part(with.place.node, |printer| match &with.body {
            WithBody::Query { select, .. } => {
                printer.name(&with.name);
                printer.column_names(select);
                printer.text(" AS ");
                printer.subquery(select);
            }
            WithBody::Expr(expr) => {
                printer.expr(expr);
                printer.alias(Some(&with.name));
            }
        });
    }

    fn column_names(&mut self, select: &Select) {
        if !select.column_names.is_empty() {
            self.text(" (");
            self.separated(&select.column_names, ", ", |printer, name| printer.name(name));
            self.text(")");
        }
    }

    fn item(&mut self, item: &Item) {
        self.part(item.expr.place.node, |printer| {
            printer.expr(&item.expr);
            printer.alias(item.name.as_ref());
        });
    }

    fn source(&mut self, source: &Source) {
        match &source.join {
            None => self.text("FROM "),
            Some(join) if source.is_array() => {
                self.text(if join.kind == JoinKind::Left {
                    "LEFT ARRAY JOIN "
                } else {
                    "ARRAY JOIN "
                });
            }
            Some(join) => self.join_operator(join),
        }
        self.relation(&source.relation);
        self.alias(source.alias.as_ref());
        if let Relation::Query(select) = &source.relation {
            self.column_names(select);
        }
        self.text_if(source.is_final, " FINAL");
        if let Some(sample) = &source.sample {
            self.text(" SAMPLE ");
            self.sample(sample);
        }
        let Some(join) = &source.join else { return };
        self.indented(|printer| printer.condition("ON ", &join.on));
        if join.on.is_none() && !join.using.is_empty() {
            self.text(" USING (");
            self.separated(&join.using, ", ", |printer, name| printer.name(name));
            self.text(")");
        }
    }

    fn join_operator(&mut self, join: &Join) {
        self.text_if(join.global, "GLOBAL ");
        self.text(match join.kind {
            JoinKind::Inner => "INNER ",
            JoinKind::Left => "LEFT ",
            JoinKind::Right => "RIGHT ",
            JoinKind::Full => "FULL ",
            JoinKind::Cross => "CROSS ",
        });
        self.text(match join.strictness {
            None => "JOIN ",
            Some(Strictness::Any) => "ANY JOIN ",
            Some(Strictness::Semi) => "SEMI JOIN ",
            Some(Strictness::Anti) => "ANTI JOIN ",
            Some(Strictness::Asof) => "ASOF JOIN ",
        });
    }

    pub(super) fn relation(&mut self, relation: &Relation) {
        match relation {
            Relation::Table { database, name } => self.table_name(database, name),
            Relation::Query(select) | Relation::Saved(_, select) => self.subquery(select),
            Relation::Function { database, name, args } => {
                self.table_name(database, name);
                self.list("(", args, ")");
            }
            Relation::Array(items) => self.separated(items, ", ", Self::item),
        }
    }

    fn table_name(&mut self, database: &Option<Name>, name: &str) {
        if let Some(database) = database {
            self.name(database);
            self.text(".");
        }
        self.name(name);
    }

    pub(super) fn sample(&mut self, Sample { share, offset }: &Sample) {
        self.text(share);
        if let Some(offset) = offset {
            self.text(" OFFSET ");
            self.text(offset);
        }
    }

    fn group_by(&mut self, group_by: &GroupBy) {
        match group_by {
            GroupBy::All => self.text("ALL"),
            GroupBy::Keys(keys) => self.list("", keys, ""),
            GroupBy::Rollup(keys) => self.list("ROLLUP (", keys, ")"),
            GroupBy::Cube(keys) => self.list("CUBE (", keys, ")"),
            GroupBy::Sets(sets) => {
                self.text("GROUPING SETS (");
                self.separated(sets, ", ", |printer, set| printer.list("(", set, ")"));
                self.text(")");
            }
        }
    }

    pub(super) fn order(&mut self, order: &Order) {
        self.part(order.expr.place.node, |printer| {
            match order.expr.kind {
                ExprKind::Star(_) => printer.text("ALL"),
                _ => printer.expr(&order.expr),
            }
            printer.text_if(order.direction == Direction::Desc, " DESC");
            printer.text_if(order.nulls == NullsOrder::First, " NULLS FIRST");
            if let Some(locale) = &order.collate {
                printer.display(format_args!(" COLLATE {}", quote::string(locale)));
            }
            if let Some(fill) = &order.fill {
                printer.text(" WITH FILL");
                [" FROM ", " TO ", " STEP "]
                    .iter()
                    .zip(fill.iter())
                    .for_each(|(word, part)| printer.optional(word, part));
            }
        });
    }

    fn limit(&mut self, Limit { count, offset }: &Limit) {
        if count.is_some() {
            self.line("LIMIT");
            self.optional(" ", count);
            self.optional(" OFFSET ", offset);
        } else if offset.is_some() {
            self.line("OFFSET");
            self.optional(" ", offset);
        }
    }
}
