//! Reading a source through a subquery of its own, and recognising such a subquery again.

use std::collections::BTreeSet;

use crate::resolve::facts::Facts;
use crate::syntax::{
    Call, ColumnId, Expr, ExprKind, Item, Modifiers, Name, Relation, Select, Source, Window,
};

/// A column that is NULL just where a side has no row.
pub(super) const MATCHED: &str = "_matched";

/// A column that numbers the rows of a source.
pub(super) const ROW_NUMBER: &str = "_row";

/// What a source's subquery does beside passing on the columns that are used. Each pass adds its
/// part, so that a source is wrapped only once.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Wrapper {
    pub nullable: BTreeSet<ColumnId>,
    pub has_marker: bool,
    pub row_number: Option<ColumnId>,
    pub filter: Option<Expr>,
    /// Whether it is wanted even if it does nothing else.
    pub isolates: bool,
}

/// Wraps each source whose wrapper has something to do.
pub(super) fn wrap_sources(select: &mut Select, wrappers: Vec<Wrapper>, facts: &Facts) {
    for (index, wrapper) in
        wrappers.into_iter().enumerate().filter(|(_, wrapper)| *wrapper != Wrapper::default())
    {
        wrap(select, index, wrapper, facts);
    }
}

fn wrap(select: &mut Select, index: usize, wrapper: Wrapper, facts: &Facts) {
    let prewhere = select.prewhere.take_if(|_| index == 0);
    let Source { id, place, .. } = select.sources[index];
    let alias = select.sources[index].name().cloned().unwrap_or_default();
    let mut used = BTreeSet::new();
    select.exprs(&mut |root| {
        root.columns(&mut |column| used.extend((column.source == id).then_some(column)))
    });
    let item = |column| {
        let name = Name::from(facts.column(column).0);
        let expr = if wrapper.row_number == Some(column) {
            row_number()
        } else {
            ExprKind::name([alias.clone(), name.clone()])
        }
        .at(place);
        Item::new(
            if wrapper.nullable.contains(&column) { expr.apply("toNullable") } else { expr },
            Some(name),
        )
    };
    let mut items: Vec<_> = used.into_iter().map(item).collect();
    if wrapper.has_marker || items.is_empty() {
        items.push(Item::new(
            ExprKind::number(1).at(place).apply("toNullable"),
            Some(MATCHED.into()),
        ));
    }
    let source = &mut select.sources[index];
    let outer = Source {
        id,
        alias: Some(alias),
        join: source.join.take(),
        ..Source::new(Relation::Array(Vec::new()), place)
    };
    let inner = std::mem::replace(source, outer);
    source.relation = Relation::Query(Box::new(Select {
        place,
        items,
        sources: vec![inner],
        filter: wrapper.filter,
        prewhere,
        ..Select::default()
    }));
}

/// `row_number() OVER ()`
fn row_number() -> ExprKind {
    let modifiers = Modifiers { window: Some(Window::default()), ..Modifiers::default() };
    ExprKind::Call(Call {
        name: "row_number".into(),
        args: Vec::new(),
        modifiers: Some(Box::new(modifiers)),
        is_aggregate: true,
    })
}

/// Undoes [`wrap`] in one query. Gives whether any source had been made nullable.
pub(crate) fn unwrap_sources(select: &mut Select) -> bool {
    let mut was_nullable = false;
    for source in &mut select.sources {
        let (Relation::Query(wrapper), Some(alias)) = (&mut source.relation, &source.alias) else {
            continue;
        };
        let is_nullable = wrapper.items.iter().any(
            |item| matches!(&item.expr.kind, ExprKind::Call(call) if call.name == "toNullable"),
        );
        if only_passes_on(wrapper, alias) && (is_nullable || wrapper.sources[0].is_final) {
            select.prewhere = select.prewhere.take().or(wrapper.prewhere.take());
            *source = Source { join: source.join.take(), ..wrapper.sources.remove(0) };
            was_nullable |= is_nullable;
        }
    }
    if was_nullable {
        select.exprs_mut(&mut |root| root.walk_mut(&mut remove_marker_test));
    }
    was_nullable
}

fn only_passes_on(wrapper: &Select, alias: &Name) -> bool {
    let passes_on = |item: &Item| {
        item.name.as_ref().is_some_and(|name| {
            let column = ExprKind::name([alias.clone(), name.clone()]).at(item.expr.place);
            name == MATCHED || item.expr == column || item.expr == column.apply("toNullable")
        })
    };
    let other_clauses = || Select {
        items: Vec::new(),
        sources: Vec::new(),
        prewhere: None,
        unmatched: None,
        ..wrapper.clone()
    };
    matches!(wrapper.sources.as_slice(), [inner] if inner.name() == Some(alias))
        && wrapper.items.iter().all(passes_on)
        && other_clauses() == Select::default()
}

/// Turns `if(t._matched IS NULL, NULL, part)` back into `part`.
fn remove_marker_test(expr: &mut Expr) {
    if let ExprKind::Call(call) = &mut expr.kind
        && let [Expr { kind: ExprKind::IsNull { operand, .. }, .. }, _, part] =
            call.args.as_mut_slice()
        && matches!(&operand.kind, ExprKind::Name { parts, .. } if parts.last().is_some_and(|name| name == MATCHED))
    {
        expr.kind = std::mem::take(&mut part.kind);
    }
}
