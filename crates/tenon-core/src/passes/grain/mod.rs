//! Makes an aggregate count each row once where a join repeats it.
//!
//! `sum(o.total)` becomes `arrayReduce('sum', groupUniqArray((o.id, o.total)).2)`: collect the
//! distinct rows, then aggregate their values. Only that call changes, so it holds for any
//! aggregate, for several grains at once, and under `ROLLUP` and `WITH TOTALS`.

mod identity;
mod repetition;
mod rewrite;

use self::identity::identify;
use self::repetition::{Edge, edges, repetition};
use super::wrapper::Wrapper;
use crate::definition::Grain;
use crate::diagnostic::{Change, Code, Severity};
use crate::report::Report;
use crate::resolve::facts::Facts;
use crate::resolve::without_combinators;
use crate::syntax::{Call, Expr, ExprKind, Item, Meaning, Place, Select, SourceId};

/// In lower case, the functions whose value does not change when a row is counted twice, and the
/// window functions, which are about joined rows.
#[rustfmt::skip]
const IGNORE_REPEATS: &[&str] = &[
    "any", "any_value", "anylast", "argmax", "argmin", "first_value", "groupbitand", "groupbitor", "grouping",
    "lag", "laginframe", "last_value", "lead", "leadinframe", "max", "min", "nth_value", "ntile", "retention",
    "singlevalueornull",
];
const FAMILIES_THAT_IGNORE_REPEATS: &[&str] = &["groupbitmap", "groupuniq", "uniq"];

pub(super) fn count_once(
    select: &mut Select,
    wrappers: &mut [Wrapper],
    facts: &mut Facts,
    report: &mut Report,
) {
    let edges = edges(select, facts);
    if edges.is_empty() {
        return;
    }
    // The clauses are taken out, so that the sources can change while they are rewritten.
    let outputs = select.items.clone();
    let mut clauses = Select {
        items: std::mem::take(&mut select.items),
        having: select.having.take(),
        qualify: select.qualify.take(),
        order_by: std::mem::take(&mut select.order_by),
        distinct: select.distinct.take(),
        limit_by: select.limit_by.take(),
        ..Select::default()
    };
    let mut pass = Pass { select, outputs: &outputs, edges, wrappers, facts, report };
    clauses.exprs_mut(&mut |root| pass.expr(root));
    let Select { items, having, qualify, order_by, distinct, limit_by, .. } = clauses;
    *select =
        Select { items, having, qualify, order_by, distinct, limit_by, ..std::mem::take(select) };
}

struct Pass<'a> {
    select: &'a mut Select,
    /// As they were written.
    outputs: &'a [Item],
    edges: Vec<Edge>,
    wrappers: &'a mut [Wrapper],
    facts: &'a mut Facts,
    report: &'a mut Report,
}

impl Pass<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        let is_plain_window = |call: &Call| {
            call.window().is_some()
                && (self.select.group_by.is_some()
                    || call.args.iter().any(|arg| arg.level() > crate::outline::Level::Row))
        };
        match &expr.kind {
            ExprKind::Call(call)
                if call.is_aggregate && !ignores_repeats(call) && !is_plain_window(call) =>
            {
                self.aggregate(expr)
            }
            _ => expr.children_mut(&mut |child| self.expr(child)),
        }
    }

    fn aggregate(&mut self, expr: &mut Expr) {
        let (ExprKind::Call(call), false) = (&expr.kind, self.is_opted_out(expr)) else { return };
        let mut read = Vec::new();
        rewrite::counted_arguments(call).iter().for_each(|arg| self.add_sources(arg, &mut read));
        let Some((repeated, cause)) = repetition(&read, &self.edges) else { return };
        let [repeated, cause] = [repeated, cause].map(|id| self.facts[id].label());
        let identity = if call.window().is_some() {
            Err(
                "a window runs over the joined rows. Aggregate first, and put the window over the result",
            )
        } else if call.args.iter().any(|arg| {
            arg.any(|part| matches!(&part.kind, ExprKind::Call(inner) if inner.name == "arrayJoin"))
        }) {
            Err(identity::ELEMENTS)
        } else {
            identify(&read, self.select, self.wrappers, self.facts, expr.place)
        };
        let repeats = format!("Each row of {repeated} repeats for every matching row of {cause}");
        match identity {
            Ok(identity) => {
                self.explain(
                    Severity::Note,
                    expr.place,
                    format!("{repeats}, so it is counted only once in each group."),
                );
                rewrite::over_distinct_rows(expr, identity, self.facts);
            }
            Err(reason) => self.explain(
                Severity::Error,
                expr.place,
                format!("{repeats}, and cannot be counted once: {reason}."),
            ),
        }
    }

    fn explain(&mut self, severity: Severity, place: Place, message: String) {
        let is_output = self.outputs.iter().any(|item| item.expr.place.node == place.node);
        if let Some(diagnostic) =
            self.report.add(severity, Code::RepeatedRows, place, message).filter(|_| is_output)
        {
            diagnostic.fixed_by(
                "Count every joined row instead",
                Change::SetKey("grain", Some("joined".into())),
            );
        }
    }

    /// An output opts out for itself, and for the same aggregate in other clauses.
    fn is_opted_out(&self, aggregate: &Expr) -> bool {
        let own = self.outputs.iter().find(|item| item.expr.place.node == aggregate.place.node);
        own.map_or_else(
            || {
                self.outputs.iter().any(|item| {
                    item.grain == Grain::Joined && item.expr.any(|part| part == aggregate)
                })
            },
            |item| item.grain == Grain::Joined,
        )
    }

    /// Adds the sources of this query whose rows decide a value.
    fn add_sources(&self, value: &Expr, read: &mut Vec<SourceId>) {
        let mut add = |id: SourceId| {
            if !read.contains(&id) && self.select.sources.iter().any(|source| source.id == id) {
                read.push(id);
            }
        };
        let (mut waiting, mut seen) = (vec![value], Vec::new());
        while let Some(value) = waiting.pop() {
            value.columns(&mut |column| add(column.source));
            value.walk(&mut |part| match &part.kind {
                ExprKind::Name { meaning: Meaning::Output { index, .. }, .. }
                    if !seen.contains(index) =>
                {
                    seen.push(*index);
                    waiting.push(&self.outputs[*index].expr);
                }
                // That a side is missing is a fact about the rows that it was joined to.
                ExprKind::IsNull { negated: false, operand } => {
                    let column = operand
                        .as_column()
                        .filter(|&id| self.facts.column(id).1.is_some_and(|own| !own.holds_null()));
                    let missing =
                        column.map(|id| &self.facts[id.source]).filter(|source| source.is_nullable);
                    missing
                        .iter()
                        .flat_map(|source| &source.join)
                        .flat_map(|join| &join.depends_on)
                        .for_each(|&id| add(id));
                }
                _ => {}
            });
        }
    }
}

fn ignores_repeats(call: &Call) -> bool {
    let is_listed = |name: &str| {
        let name = name.to_ascii_lowercase();
        IGNORE_REPEATS.contains(&name.as_str())
            || FAMILIES_THAT_IGNORE_REPEATS.iter().any(|family| name.starts_with(family))
    };
    call.modifiers.as_ref().is_some_and(|modifiers| modifiers.distinct)
        || call.name.contains("Distinct")
        || without_combinators(&call.name).any(is_listed)
}
