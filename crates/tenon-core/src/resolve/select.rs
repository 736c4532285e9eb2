//! Resolving a query, clause by clause.

use super::facts::{ExprFacts, QueryColumns, QueryFacts, Shape};
use super::{Dialect, NamedExpr, NamedQuery, Resolver, Role, Scope};
use crate::diagnostic::Code;
use crate::limits::with_stack;
use crate::outline::Level;
use crate::syntax::{Expr, ExprKind, GroupBy, Meaning, Name, Order, Select, With, WithBody};
use crate::types::DataType;

impl Resolver<'_> {
    pub(super) fn select(&mut self, select: &mut Select, role: Role<'_>) -> QueryColumns {
        let unmatched = select
            .unmatched
            .or(self.scopes.last().map(|scope| scope.unmatched))
            .unwrap_or_default();
        select.unmatched = Some(unmatched);
        self.scopes.push(Scope {
            node: select.place.node,
            is_sealed: role == Role::Saved,
            unmatched,
            ..Scope::default()
        });
        let mut columns = with_stack(|| {
            if select.combine.is_some() {
                self.combination(select, role)
            } else {
                self.plain_select(select, role)
            }
        });
        select.is_correlated = self.scopes.pop().is_some_and(|scope| scope.is_correlated);
        if !select.column_names.is_empty() && !columns.is_open {
            self.rename_columns(select, &mut columns);
        }
        columns
    }

    fn combination(&mut self, select: &mut Select, role: Role<'_>) -> QueryColumns {
        let Some((_, branches)) = &mut select.combine else { return QueryColumns::open() };
        let Some((first, rest)) = branches.split_first_mut() else { return QueryColumns::open() };
        first.column_names.append(&mut select.column_names);
        let branch_role = if role == Role::Result { Role::Result } else { Role::Nested };
        let mut columns = self.select(first, branch_role);
        if let Role::Recursive(name) = role {
            let own = NamedQuery { node: select.place.node, columns: Some(columns.clone()) };
            self.scope_mut().named_queries.insert(name.clone(), own);
        }
        for branch in rest {
            let other = self.select(branch, branch_role);
            let (expected, found) = (columns.known.len(), other.known.len());
            if expected != found && !columns.is_open && !other.is_open {
                let message = format!(
                    "This query has {found} columns, but the first has {expected}. Combined queries need the same number."
                );
                self.report.error(Code::InvalidClause, branch.place, message);
            }
            for ((_, data_type), (_, other)) in columns.known.iter_mut().zip(other.known) {
                *data_type = self.common_type(data_type.take(), other);
            }
        }
        let node = select.place.node;
        let outputs = columns.known.iter().map(|(name, data_type)| {
            (
                node,
                name.clone(),
                ExprFacts { shape: Shape::Other, level: Level::Row, data_type: data_type.clone() },
            )
        });
        self.facts.queries.push(QueryFacts {
            node,
            sources: Vec::new(),
            outputs: outputs.collect(),
        });
        columns
    }

    fn plain_select(&mut self, select: &mut Select, role: Role<'_>) -> QueryColumns {
        if select.items.is_empty() {
            self.facts.queries.push(QueryFacts {
                node: select.place.node,
                sources: Vec::new(),
                outputs: Vec::new(),
            });
            self.with_clause(select);
            return QueryColumns::open();
        }
        self.with_clause(select);
        self.sources(&mut select.sources);
        self.name_aliases(select);
        self.joins(&mut select.sources);
        self.outputs(std::mem::take(&mut select.items), !select.column_names.is_empty());

        if let Some(prewhere) = &mut select.prewhere {
            self.row_expr(prewhere, "PREWHERE");
        }
        select.filter.iter_mut().for_each(|filter| self.expr(filter));
        select.distinct.iter_mut().flatten().for_each(|key| self.output_expr(key));
        self.scope_mut().position.prefers_outputs = true;
        select
            .having
            .iter_mut()
            .chain(&mut select.qualify)
            .for_each(|condition| self.expr(condition));
        self.group_by(&mut select.group_by);
        self.order_by(&mut select.order_by);
        if self.scopes.len() == 1 && self.dialect == Dialect::Definition {
            self.facts.sort_types =
                select.order_by.iter().map(|order| self.sort_type(order)).collect();
        }
        if let Some((limit, by)) = &mut select.limit_by {
            by.iter_mut().for_each(|key| self.output_expr(key));
            limit.count.iter_mut().chain(&mut limit.offset).for_each(|count| self.expr(count));
        }
        select
            .limit
            .count
            .iter_mut()
            .chain(&mut select.limit.offset)
            .for_each(|count| self.expr(count));
        if select.null_subtotal_keys && self.dialect == Dialect::Definition {
            self.make_keys_nullable(select);
        }
        let constants = std::mem::take(&mut self.scope_mut().constants).into_iter();
        select.with.extend(constants.map(|(name, expr)| With {
            place: expr.place,
            name,
            body: WithBody::Expr(expr),
        }));
        self.finish_outputs(select, role)
    }

    fn with_clause(&mut self, select: &mut Select) {
        self.scope_mut().windows.extend(select.windows.drain(..).rev());
        let mut names = foldhash::HashSet::default();
        for with in &select.with {
            if with.name.is_empty() || !names.insert(&with.name) {
                self.report.error(
                    Code::DuplicateName,
                    with.place,
                    format!(
                        "`{}` cannot name this entry of `with`. Give each its own name.",
                        with.name
                    ),
                );
            }
        }
        select.with.retain_mut(|with| {
            let scope = self.scope_mut();
            match &mut with.body {
                WithBody::Expr(expr) => {
                    let named = NamedExpr { expr: std::mem::take(expr), is_from_with: true };
                    scope.named_exprs.insert(with.name.clone(), named);
                }
                WithBody::Query { select, .. } => {
                    let named = NamedQuery { node: select.place.node, columns: None };
                    scope.named_queries.insert(with.name.clone(), named);
                }
            }
            matches!(with.body, WithBody::Query { .. })
        });
        for with in &mut select.with {
            if let WithBody::Query { select, recursive } = &mut with.body {
                *recursive &= select.combine.is_some();
                let columns = self.select(
                    select,
                    if *recursive { Role::Recursive(&with.name) } else { Role::Nested },
                );
                self.scope_mut().named_queries[&with.name].columns = Some(columns);
            }
        }
    }

    /// Makes the names given with `AS` usable anywhere in the query. The last of a name counts.
    fn name_aliases(&mut self, select: &Select) {
        select.exprs(&mut |root| {
            root.walk(&mut |expr| {
                if let ExprKind::Aliased(inner, name) = &expr.kind {
                    self.name_alias(name, inner);
                }
            });
        });
        if self.dialect == Dialect::Server {
            for item in &select.items {
                item.name.iter().for_each(|name| self.name_alias(name, &item.expr));
            }
        }
    }

    /// Aliases nest, and each holds a copy of all that is inside it.
    fn name_alias(&mut self, name: &Name, expr: &Expr) {
        if !self.report.has_given_up() && self.charge(expr) {
            let named = NamedExpr { expr: expr.clone(), is_from_with: false };
            self.scope_mut().named_exprs.insert(name.clone(), named);
        }
    }

    /// Resolves an expression that is computed for each row, before any grouping.
    pub(super) fn row_expr(&mut self, expr: &mut Expr, clause: &str) {
        self.expr(expr);
        self.refuse_aggregates(expr, clause);
    }

    fn refuse_aggregates(&mut self, expr: &Expr, clause: &str) {
        if expr.level() > Level::Row {
            let message = format!(
                "{clause} works on single rows, so it cannot use an aggregate or a window function. Compute that in an earlier stage."
            );
            self.report.error(Code::MisplacedAggregate, expr.place, message);
        }
    }

    /// Resolves a key, where a bare name means an output first, and a number is an output's position.
    fn output_expr(&mut self, key: &mut Expr) {
        self.scope_mut().position.prefers_outputs = true;
        match &key.kind {
            ExprKind::Number(digits) if let Ok(position) = digits.parse() => {
                self.output_at(position, key)
            }
            _ => self.expr(key),
        }
        // A name may stand for a number, which the server would then take for a position.
        if matches!(key.kind, ExprKind::Number(_)) {
            *key = std::mem::take(key).apply("materialize");
        }
    }

    fn output_at(&mut self, position: isize, key: &mut Expr) {
        if self.scope().output_names.len() < self.scope().outputs.len() {
            self.report.error(
                Code::UnknownColumn,
                key.place,
                "The columns of `*` are not known here. Use a name in place of a position.",
            );
        }
        let count = self.scope().outputs.len();
        let index = if position < 0 {
            count.checked_add_signed(position)
        } else {
            position.unsigned_abs().checked_sub(1)
        };
        match index.filter(|&index| index < count) {
            Some(index) => *key = self.use_output(index, key.place),
            None => {
                _ = self.report.error(
                    Code::UnknownColumn,
                    key.place,
                    format!("There is no output number {position}; the query has {count}."),
                )
            }
        }
    }

    fn group_by(&mut self, group_by: &mut Option<GroupBy>) {
        let Some(group_by) = group_by else { return };
        group_by.exprs_mut(&mut |key| {
            self.output_expr(key);
            self.refuse_aggregates(key, "Grouping");
        });
    }

    fn order_by(&mut self, order_by: &mut Vec<Order>) {
        if let [all] = order_by.as_slice()
            && matches!(all.expr.kind, ExprKind::Star(_))
        {
            let by_position = |position| Order {
                expr: ExprKind::number(position).at(all.expr.place),
                ..all.clone()
            };
            *order_by = (1..=self.scope().outputs.len()).map(by_position).collect();
        }
        for order in order_by {
            self.output_expr(&mut order.expr);
            self.step_by_bucket(order);
            order
                .fill
                .iter_mut()
                .flat_map(|fill| fill.iter_mut().flatten())
                .for_each(|part| self.expr(part));
        }
    }

    /// Describing the query gives the types of its outputs, but not of what it is only sorted by.
    fn sort_type(&mut self, Order { expr, .. }: &Order) -> Option<DataType> {
        let is_output = matches!(expr.kind, ExprKind::Name { meaning: Meaning::Output { .. }, .. })
            || self.scope().outputs.iter().any(|output| output.item.expr == *expr);
        if is_output || self.report.has_given_up() { None } else { self.type_of(expr) }
    }

    fn rename_columns(&mut self, select: &mut Select, columns: &mut QueryColumns) {
        let names: Vec<Name> = std::mem::take(&mut select.column_names);
        if names.len() != columns.known.len() {
            let message = format!(
                "{} names are given for {} columns. Give one for each.",
                names.len(),
                columns.known.len()
            );
            self.report.error(Code::InvalidSource, select.place, message);
        }
        for ((item, column), name) in select.items.iter_mut().zip(&mut columns.known).zip(names) {
            (item.name, item.from_star, column.0) = (Some(name.clone()), false, name);
        }
    }
}
