//! Lowering a query's clauses.

use super::{Lowering, weight};
use crate::definition::{self as def, Count, Distinct, Query};
use crate::diagnostic::Code;
use crate::path::NodeId;
use crate::report::NODE_BYTES;
use crate::syntax::{
    COMBINED, Expr, ExprKind, GroupBy, Item, Limit, Name, Order, Select, With, WithBody,
};
use crate::types::DataType;
use crate::value::Value;

impl<'a> Lowering<'a> {
    pub(super) fn query(
        &mut self,
        query: &'a Query,
        parent: NodeId,
        key: Option<&'static str>,
    ) -> Select {
        let node = key.map_or(parent, |key| self.report.nodes.key(parent, key));
        // A query weighs far more than the few bytes that name it.
        self.report.spend(32 * NODE_BYTES, node);
        self.nested(node, |this| {
            let mut select = match &query.combine {
                Some(combine) => this.combination(query, combine, node),
                None => this.projection(query, node),
            };
            this.clauses(query, node, &mut select);
            select
        })
    }

    fn combination(&mut self, query: &'a Query, combine: &'a def::Combine, node: NodeId) -> Select {
        let at = self.report.nodes.key(node, "combine");
        if query.from.is_some() || !query.joins.is_empty() || !query.select.is_empty() {
            let message = "`combine` takes the place of `from`, `joins` and `select`. To use its rows, make it a subquery.";
            self.report.error(Code::InvalidClause, at, message);
        }
        if combine.queries.len() < 2 {
            self.report.error(
                Code::InvalidClause,
                at,
                "Combining takes two queries or more. Add another.",
            );
        }
        let branches = self.each(&combine.queries, at, Some("queries"), |this, branch, node| {
            this.query(branch, node, None)
        });
        let combined = Select {
            place: node.into(),
            combine: Some((combine.op, branches)),
            ..Select::default()
        };
        if has_clauses(query) { combined.nest(COMBINED) } else { combined }
    }

    fn projection(&mut self, query: &'a Query, node: NodeId) -> Select {
        let sources = self.sources(query, node);
        let mut items = self.each(&query.select, node, Some("select"), |this, item, node| {
            let expr = this.expr(&item.expr, node);
            let (expr, name) = match (expr.kind, &item.alias) {
                (ExprKind::Aliased(inner, name), None) => (*inner, Some(name)),
                (kind, alias) => (kind.at(expr.place), alias.as_deref().map(Name::from)),
            };
            let bucket = item.bucket.as_deref().map(Name::from);
            Item { bucket, grain: item.grain, ..Item::new(expr, name) }
        });
        if items.is_empty() && query.from.is_some() {
            items.push(Item::star(node.into()));
        } else if items.is_empty() {
            self.report.error(
                Code::EmptyQuery,
                node,
                "This query has no table yet. Add one to start from.",
            );
        }
        Select { place: node.into(), sources, items, ..Select::default() }
    }

    fn clauses(&mut self, query: &'a Query, node: NodeId, select: &mut Select) {
        select.with = self.each(&query.with, node, Some("with"), Self::with);
        select.distinct = match &query.distinct {
            Distinct::No => None,
            Distinct::Rows => Some(Vec::new()),
            Distinct::On(exprs) => {
                let node = self.report.nodes.key(node, "distinct");
                Some(self.exprs(exprs, node, Some("on")))
            }
        };
        select.prewhere = self.condition(&query.prewhere, node, "prewhere");
        select.filter = self.condition(&query.filter, node, "where");
        select.group_by = query.group_by.as_ref().map(|group_by| self.group_by(group_by, node));
        select.totals = query.totals;
        select.null_subtotal_keys =
            query.subtotal_keys == def::Unmatched::Null && select.has_subtotals();
        select.having = self.condition(&query.having, node, "having");
        select.qualify = self.condition(&query.qualify, node, "qualify");
        select.order_by = self.each(&query.order_by, node, Some("order_by"), Self::order);
        select.limit_by = query.limit_by.as_ref().and_then(|limit_by| {
            let node = self.report.nodes.key(node, "limit_by");
            if limit_by.by.is_empty() {
                self.report.error(
                    Code::InvalidClause,
                    node,
                    "Say in `by` what to limit the rows for.",
                );
                return None;
            }
            Some((
                self.limit(Some(&limit_by.limit), limit_by.offset.as_ref(), node),
                self.exprs(&limit_by.by, node, Some("by")),
            ))
        });
        select.limit = self.limit(query.limit.as_ref(), query.offset.as_ref(), node);
        select.with_ties = query.with_ties;
        if query.with_ties && (query.limit.is_none() || query.order_by.is_empty()) {
            let node = self.report.nodes.key(node, "with_ties");
            self.report.error(
                Code::InvalidClause,
                node,
                "Keeping ties needs both a sort and a limit.",
            );
        }
        select.unmatched = Some(query.unmatched);
        select.settings = query
            .settings
            .iter()
            .filter_map(|(name, value)| self.setting(name, value, node))
            .collect();
    }

    fn with(&mut self, with: &'a def::With, node: NodeId) -> With {
        let body = match &with.body {
            def::WithBody::Query { query, recursive } => WithBody::Query {
                select: Box::new(self.query(query, node, Some("query"))),
                recursive: *recursive,
            },
            def::WithBody::Expr(text) => WithBody::Expr(self.expr(text, node)),
        };
        With { place: node.into(), name: with.name.as_str().into(), body }
    }

    fn group_by(&mut self, group_by: &'a def::GroupBy, query: NodeId) -> GroupBy {
        let node = self.report.nodes.key(query, "group_by");
        match group_by {
            def::GroupBy::Keys(keys) => GroupBy::Keys(self.exprs(keys, node, None)),
            def::GroupBy::Rollup(keys) => GroupBy::Rollup(self.exprs(keys, node, Some("rollup"))),
            def::GroupBy::Cube(keys) => GroupBy::Cube(self.exprs(keys, node, Some("cube"))),
            def::GroupBy::Sets(sets) => GroupBy::Sets(self.each(
                sets,
                node,
                Some("sets"),
                |this, set, node| this.exprs(set, node, None),
            )),
        }
    }

    fn order(&mut self, order: &'a def::OrderItem, node: NodeId) -> Order {
        let fill = order.fill.as_ref().map(|fill| {
            let node = self.report.nodes.key(node, "fill");
            Box::new([("from", &fill.from), ("to", &fill.to), ("step", &fill.step)].map(
                |(key, text)| {
                    let node = self.report.nodes.key(node, key);
                    text.as_ref().map(|text| self.expr(text, node))
                },
            ))
        });
        let collate = order.collate.as_deref().map(Name::from);
        Order {
            expr: self.expr(&order.expr, node),
            direction: order.direction,
            nulls: order.nulls,
            collate,
            fill,
        }
    }

    fn limit(&mut self, count: Option<&Count>, offset: Option<&Count>, parent: NodeId) -> Limit {
        let mut lower = |count: Option<&Count>, key| {
            let (count, node) = (count?, self.report.nodes.key(parent, key));
            match count {
                Count::Rows(rows) => Some(ExprKind::number(rows).at(node)),
                Count::Param(name) => self.typed_param(name, DataType::UINT64, node),
            }
        };
        Limit { count: lower(count, "limit"), offset: lower(offset, "offset") }
    }

    fn setting(&mut self, name: &str, value: &Value, query: NodeId) -> Option<(Name, Expr)> {
        let node = self.report.nodes.key(query, "settings");
        let literal = ExprKind::scalar(value).filter(|_| self.report.spend(weight(value), node));
        if literal.is_none() {
            self.report.error(
                Code::InvalidValue,
                node,
                format!("The setting `{name}` takes a number, text, true or false."),
            );
        }
        Some((name.into(), literal?.at(node)))
    }
}

/// Whether a combination has anything beside its branches.
fn has_clauses(query: &Query) -> bool {
    let Query {
        with,
        distinct,
        prewhere,
        filter,
        group_by,
        having,
        qualify,
        order_by,
        limit_by,
        limit,
        offset,
        settings,
        ..
    } = query;
    !(with.is_empty() && order_by.is_empty() && settings.is_empty())
        || [prewhere, filter, having, qualify].iter().any(|filter| filter.is_some())
        || *distinct != Distinct::No
        || group_by.is_some()
        || limit_by.is_some()
        || limit.is_some()
        || offset.is_some()
}
