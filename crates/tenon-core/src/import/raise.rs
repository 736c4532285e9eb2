//! From a resolved tree to a definition's query.

use foldhash::HashMap;

use super::previous::Previous;
use crate::context::{Context, WeekStart};
use crate::definition::{self as def, Count, Distinct, JoinTarget, Query, SelectItem, Unmatched};
use crate::diagnostic::Code;
use crate::limits::with_stack;
use crate::params::Params;
use crate::passes::{first_outer_join, implied_keys};
use crate::report::Report;
use crate::resolve::facts::Facts;
use crate::syntax::{
    COMBINED, Expr, ExprKind, GroupBy, Item, Order, Relation, Select, Source, With, WithBody,
    print_expr, print_relation, print_sample,
};
use crate::types::DataType;
use crate::value::Value;

/// Functions that are just what a bucket compiles to, and whether they need a time of day.
const BUCKETS: &[(&str, &str, bool)] = &[
    ("toStartOfMinute", "minute", true),
    ("toStartOfHour", "hour", true),
    ("toDate", "day", true),
    ("toMonday", "week", false),
    ("toStartOfMonth", "month", false),
    ("toStartOfQuarter", "quarter", false),
    ("toStartOfYear", "year", false),
];

pub(super) struct Raiser<'a> {
    pub context: &'a Context<'a>,
    pub report: &'a mut Report,
    pub params: &'a mut Params,
    pub facts: &'a mut Facts,
    pub previous: Option<&'a Previous<'a>>,
    /// The saved queries that subqueries were printed from, by the subquery's offset.
    pub saved: HashMap<u32, def::Relation>,
}

impl Raiser<'_> {
    pub(super) fn query(&mut self, select: Select) -> Query {
        with_stack(|| self.query_here(select))
    }

    fn query_here(&mut self, mut select: Select) -> Query {
        if let Some((op, branches)) = select.combine {
            let queries = branches.into_iter().map(|branch| self.query(branch)).collect();
            return Query { combine: Some(def::Combine { op, queries }), ..Query::default() };
        }
        let mut query = Query {
            unmatched: if has_outer_join(&select) {
                select.unmatched.unwrap_or_default()
            } else {
                Unmatched::Null
            },
            group_by: self.group_by(&select),
            distinct: match select.distinct.as_deref() {
                None => Distinct::No,
                Some([]) => Distinct::Rows,
                Some(on) => Distinct::On(self.texts(on)),
            },
            totals: select.totals,
            subtotal_keys: if select.has_subtotals() && !select.null_subtotal_keys {
                Unmatched::Default
            } else {
                Unmatched::Null
            },
            order_by: select.order_by.iter().map(|order| self.order(order)).collect(),
            limit_by: select.limit_by.as_ref().and_then(|(limit, by)| {
                Some(def::LimitBy {
                    limit: self.count(&limit.count)?,
                    offset: self.count(&limit.offset),
                    by: self.texts(by),
                })
            }),
            limit: self.count(&select.limit.count),
            offset: self.count(&select.limit.offset),
            with_ties: select.with_ties,
            settings: select
                .settings
                .iter()
                .filter_map(|(name, value)| Some((name.to_string(), self.setting(value)?)))
                .collect(),
            with: std::mem::take(&mut select.with)
                .into_iter()
                .map(|with| self.with(with))
                .collect(),
            ..Query::default()
        };
        let outputs = &select.items;
        query.prewhere = select.prewhere.take().map(|condition| self.filter(condition, outputs));
        query.filter = select.filter.take().map(|condition| self.filter(condition, outputs));
        query.having = select.having.take().map(|condition| self.filter(condition, outputs));
        query.qualify = select.qualify.take().map(|condition| self.filter(condition, outputs));
        if let Some(combination) = own_combination(&mut select) {
            query.combine = self.query(combination).combine;
            return query;
        }
        // A bucket would change the step of a fill that names none.
        let may_bucket =
            select.order_by.iter().flat_map(|order| &order.fill).all(|fill| fill[2].is_some());
        query.select = select.items.iter().map(|item| self.item(item, may_bucket)).collect();
        let mut sources = select.sources.into_iter();
        query.from = sources.next().map(|source| self.source(source));
        query.joins = sources.map(|source| self.join(source)).collect();
        query
    }

    pub(super) fn text(&self, expr: &Expr) -> String {
        match self.previous {
            Some(previous) => print_expr(&previous.with_values(expr.clone())),
            None => print_expr(expr),
        }
    }

    fn texts(&self, exprs: &[Expr]) -> Vec<String> {
        exprs.iter().map(|expr| self.text(expr)).collect()
    }

    fn with(&mut self, With { name, body, .. }: With) -> def::With {
        let body = match body {
            WithBody::Query { select, recursive } => {
                def::WithBody::Query { query: Box::new(self.query(*select)), recursive }
            }
            WithBody::Expr(expr) => def::WithBody::Expr(self.text(&expr)),
        };
        def::With { name: name.into(), body }
    }

    fn item(&self, item: &Item, may_bucket: bool) -> SelectItem {
        let alias = item.name.as_deref().map(str::to_owned);
        if let Some(unchanged) =
            self.previous.and_then(|previous| previous.item(&item.expr, alias.as_deref()))
        {
            return unchanged;
        }
        match self.as_bucket(&item.expr).filter(|_| may_bucket) {
            Some((column, unit)) => SelectItem {
                alias,
                bucket: Some(unit.to_owned()),
                ..SelectItem::new(self.text(column))
            },
            None => SelectItem { alias, ..SelectItem::new(self.text(&item.expr)) },
        }
    }

    fn as_bucket<'e>(&self, expr: &'e Expr) -> Option<(&'e Expr, &'static str)> {
        let ExprKind::Call(call) = &expr.kind else { return None };
        let ([column], None) = (call.args.as_slice(), &call.modifiers) else { return None };
        let &(_, unit, needs_time) =
            BUCKETS.iter().find(|(function, ..)| call.name == *function)?;
        let fits = match self.facts.column(column.as_column()?).1?.inner() {
            DataType::DateTime { .. } => self.context.time_zone.is_none(),
            DataType::Date => !needs_time,
            _ => false,
        };
        (fits && (unit != "week" || self.context.week_start == WeekStart::Monday))
            .then_some((column, unit))
    }

    /// `None` where the definition would group that way by itself.
    fn group_by(&self, select: &Select) -> Option<def::GroupBy> {
        let implied = implied_keys(select);
        Some(match &select.group_by {
            None | Some(GroupBy::All) => {
                implied.filter(|keys| !keys.is_empty()).map(|_| def::GroupBy::Keys(Vec::new()))?
            }
            Some(GroupBy::Keys(keys))
                if implied.is_some_and(|implied| are_same_keys(select, keys, &implied)) =>
            {
                return None;
            }
            Some(GroupBy::Keys(keys)) => def::GroupBy::Keys(self.texts(keys)),
            Some(GroupBy::Rollup(keys)) => def::GroupBy::Rollup(self.texts(keys)),
            Some(GroupBy::Cube(keys)) => def::GroupBy::Cube(self.texts(keys)),
            Some(GroupBy::Sets(sets)) => {
                def::GroupBy::Sets(sets.iter().map(|set| self.texts(set)).collect())
            }
        })
    }

    fn order(&self, order: &Order) -> def::OrderItem {
        let fill = order.fill.as_ref().map(|parts| {
            let [from, to, step] =
                parts.each_ref().map(|part| part.as_ref().map(|part| self.text(part)));
            def::Fill { from, to, step }
        });
        let collate = order.collate.as_deref().map(str::to_owned);
        def::OrderItem {
            expr: self.text(&order.expr),
            direction: order.direction,
            nulls: order.nulls,
            collate,
            fill,
        }
    }

    fn count(&mut self, count: &Option<Expr>) -> Option<Count> {
        let count = count.as_ref()?;
        match &count.kind {
            ExprKind::Number(digits) if let Ok(rows) = digits.parse() => Some(Count::Rows(rows)),
            ExprKind::Placeholder(placeholder) => Some(Count::Param(placeholder.name.to_string())),
            _ => {
                self.report.error(
                    Code::Unsupported,
                    count.place,
                    "Tenon cannot keep this limit. Write a whole number of rows, or a parameter.",
                );
                None
            }
        }
    }

    fn setting(&mut self, value: &Expr) -> Option<Value> {
        let plain = super::values::plain_value(value);
        if plain.is_none() {
            self.report.error(
                Code::Unsupported,
                value.place,
                "Tenon cannot keep this value. Write it in plain digits or as UTF-8 text.",
            );
        }
        plain
    }

    fn source(&mut self, source: Source) -> def::Source {
        let relation = match source.relation {
            Relation::Query(_) if let Some(saved) = self.saved.remove(&source.place.start) => saved,
            Relation::Table { database, name } => {
                def::Relation::Table { database: database.map(Into::into), name: name.into() }
            }
            Relation::Query(select) | Relation::Saved(_, select) => {
                def::Relation::Query(Box::new(self.query(*select)))
            }
            call => def::Relation::Function(print_relation(&call)),
        };
        let sample = source.sample.map(|sample| {
            let text = print_sample(&sample);
            Value::from_json(&text).unwrap_or(Value::String(text))
        });
        def::Source {
            alias: source.alias.map(Into::into),
            is_final: source.is_final,
            sample,
            ..def::Source::new(relation)
        }
    }

    fn join(&mut self, mut source: Source) -> def::Join {
        let before = self.previous.and_then(|previous| previous.join(&source));
        if let Some((unchanged, true)) = before {
            return unchanged;
        }
        let join = source.join.take();
        let target = match source.relation {
            Relation::Array(arrays) => {
                let array = |item: &Item| def::ArrayItem {
                    expr: self.text(&item.expr),
                    alias: item.name.clone().unwrap_or_default().into(),
                };
                JoinTarget::Array(arrays.iter().map(array).collect())
            }
            _ => JoinTarget::Source(self.source(source)),
        };
        let Some(join) = join else { return def::Join::new(target) };
        def::Join {
            kind: Some(join.kind),
            strictness: join.strictness,
            global: join.global,
            on: join.on.map(|on| self.filter(on, &[])),
            using: join.using.into_iter().map(Into::into).collect(),
            cardinality: before.and_then(|(before, _)| before.cardinality),
            target,
        }
    }
}

/// Long lists are not compared, and so stay written out.
fn are_same_keys(select: &Select, keys: &[Expr], others: &[Expr]) -> bool {
    const MOST_COMPARED: usize = 64;
    if keys.len().max(others.len()) >= MOST_COMPARED {
        return false;
    }
    let [keys, others] = [keys, others].map(|list| {
        let written_out = |key| {
            let name = Expr::as_bare_name(key).filter(|_| key.as_column().is_none());
            let output =
                select.items.iter().find(|item| name.is_some() && item.name.as_ref() == name);
            output.map_or(key, |item| &item.expr)
        };
        list.iter().map(written_out).collect::<Vec<&Expr>>()
    });
    keys.iter().all(|key| others.contains(key)) && others.iter().all(|key| keys.contains(key))
}

/// Whether `unmatched` matters to a query. Subqueries inside its expressions share it.
fn has_outer_join(select: &Select) -> bool {
    let joins_outer = |select: &Select| {
        (0..select.sources.len()).any(|index| first_outer_join(&select.sources, index).is_some())
    };
    let mut found = joins_outer(select);
    select.exprs(&mut |root| {
        root.walk(&mut |expr| {
            if let ExprKind::Subquery(inner) | ExprKind::Exists(inner) = &expr.kind {
                inner.selects(&mut |select| found |= joins_outer(select));
            }
        });
    });
    found
}

/// Takes the combination out of a query that only stands around it.
fn own_combination(select: &mut Select) -> Option<Select> {
    match (select.items.as_slice(), select.sources.as_mut_slice()) {
        ([all], [Source { relation: Relation::Query(inner), alias: Some(alias), .. }])
            if all.expr.kind == ExprKind::Star(Box::default())
                && inner.combine.is_some()
                && alias == COMBINED =>
        {
            Some(std::mem::take(inner))
        }
        _ => None,
    }
}
