//! Decides what an outer join gives for a side with no row.
//!
//! ClickHouse fills in each type's default, unless `join_use_nulls` is on; a read-only account can
//! change that neither way. But the default of a Nullable column is NULL, so reading a side through
//! `toNullable` gives NULLs on every account.

use std::collections::BTreeMap;

use super::aliases::Renamed;
use crate::context::Context;
use crate::definition::{JoinKind, Strictness, Unmatched};
use crate::resolve::facts::Facts;
use crate::resolve::stored_type;
use crate::syntax::{
    ColumnId, Expr, ExprKind, Item, Meaning, Name, Place, Relation, Select, Source, SourceId,
};
use crate::types::DataType;

/// A column that is NULL just where a side has no row.
const MATCHED: &str = "_matched";

/// The index of the first join that can leave a source without a row.
pub(crate) fn first_outer_join(sources: &[Source], index: usize) -> Option<usize> {
    (index..sources.len()).find(|&at| {
        let Some(join) = sources[at].join.as_ref().filter(|_| !sources[at].is_array()) else {
            return false;
        };
        let loses = if at == index { JoinKind::Left } else { JoinKind::Right };
        (join.kind == JoinKind::Full || join.kind == loses)
            && join.strictness != Some(Strictness::Semi)
    })
}

pub(super) fn fill(select: &mut Select, facts: &Facts, renamed: &Renamed, context: &Context<'_>) {
    let setting = select.settings.iter().find(|(name, _)| name == "join_use_nulls");
    let server_uses_nulls = setting.map_or(context.join_use_nulls, |(_, value)| value.is_on());
    for index in 0..select.sources.len() {
        let Some(join) = first_outer_join(&select.sources, index) else { continue };
        let id = select.sources[index].id;
        let side =
            Side { id, index, join, facts, alias: renamed.get(&id).unwrap_or(&facts[id].alias) };
        match select.unmatched.unwrap_or_default() {
            Unmatched::Default if server_uses_nulls => side.restore_defaults(select),
            Unmatched::Default => {}
            Unmatched::Null if facts[id].is_array() => side.make_elements_nullable(select),
            Unmatched::Null if has_unlisted_columns(select, facts) => {
                // Columns that cannot be listed cannot be wrapped, which leaves only the setting.
                select.settings.retain(|(name, _)| name != "join_use_nulls");
                return select
                    .settings
                    .push(("join_use_nulls".into(), ExprKind::number(1).at(select.place)));
            }
            Unmatched::Null => side.make_nullable(select),
        }
    }
}

fn has_unlisted_columns(select: &Select, facts: &Facts) -> bool {
    let mut found = false;
    if select.sources.iter().any(|source| facts[source.id].derived.is_open) {
        select.exprs(&mut |root| {
            found |= root.any(|expr| {
                matches!(
                    expr.kind,
                    ExprKind::Star(_) | ExprKind::Name { meaning: Meaning::Unknown, .. }
                )
            });
        });
    }
    found
}

/// A source that an outer join can leave without a row.
struct Side<'a> {
    id: SourceId,
    index: usize,
    /// The index of that join.
    join: usize,
    alias: &'a Name,
    facts: &'a Facts,
}

impl Side<'_> {
    /// Visits the expressions that are computed after the join.
    fn later_exprs(&self, select: &mut Select, visit: &mut impl FnMut(&mut Expr)) {
        let mut earlier: Vec<_> = select.sources.drain(..=self.join).collect();
        let prewhere = select.prewhere.take();
        select.exprs_mut(visit);
        earlier.append(&mut select.sources);
        (select.sources, select.prewhere) = (earlier, prewhere);
    }

    /// Whether a column needs `toNullable`. One of unknown type is taken to.
    fn needs_wrapping(&self, column: ColumnId) -> bool {
        self.facts.column(column).1.is_none_or(can_become_nullable)
    }

    fn make_nullable(&self, select: &mut Select) {
        let mut wrapped = BTreeMap::new();
        let mut needs_marker = false;
        self.later_exprs(select, &mut |root| {
            root.columns(&mut |column| {
                if column.source == self.id && self.needs_wrapping(column) {
                    wrapped.insert(column, true);
                }
            });
            self.guard_parts(root, &mut needs_marker);
        });
        if wrapped.is_empty() && !needs_marker {
            return;
        }
        let prewhere = select.prewhere.take_if(|_| self.index == 0);
        select.exprs(&mut |root| {
            root.columns(&mut |column| {
                _ = (column.source == self.id).then(|| wrapped.entry(column).or_insert(false))
            })
        });

        let source = &mut select.sources[self.index];
        let place = source.place;
        let mut items: Vec<_> = wrapped
            .into_iter()
            .map(|(column, is_wrapped)| self.item(column, is_wrapped, place))
            .collect();
        items.extend(needs_marker.then(|| {
            Item::new(ExprKind::number(1).at(place).apply("toNullable"), Some(MATCHED.into()))
        }));
        let outer = Source {
            id: self.id,
            alias: Some(self.alias.clone()),
            join: source.join.take(),
            ..Source::new(Relation::Array(Vec::new()), place)
        };
        let inner = std::mem::replace(source, outer);
        source.relation = Relation::Query(Box::new(Select {
            place,
            items,
            sources: vec![inner],
            prewhere,
            ..Select::default()
        }));
    }

    fn item(&self, column: ColumnId, is_wrapped: bool, place: Place) -> Item {
        let name = Name::from(self.facts.column(column).0);
        let expr = ExprKind::name([self.alias.clone(), name.clone()]).at(place);
        Item::new(if is_wrapped { expr.apply("toNullable") } else { expr }, Some(name))
    }

    /// Maps, arrays and tuples cannot be NULL, but a value taken out of one can.
    fn guard_parts(&self, expr: &mut Expr, needs_marker: &mut bool) {
        let is_part = matches!(expr.kind, ExprKind::Member(..) | ExprKind::Index(_))
            && stored_type(expr, self.facts).is_some_and(|(data_type, column)| {
                column.source == self.id && can_become_nullable(&data_type)
            });
        if !is_part {
            return expr.children_mut(&mut |child| self.guard_parts(child, needs_marker));
        }
        *needs_marker = true;
        let marker = ExprKind::name([self.alias.clone(), MATCHED.into()]).at(expr.place);
        let has_no_row =
            ExprKind::IsNull { negated: false, operand: Box::new(marker) }.at(expr.place);
        *expr = has_no_row.apply_with("if", [ExprKind::Null, std::mem::take(&mut expr.kind)]);
    }

    fn make_elements_nullable(&self, select: &mut Select) {
        let Relation::Array(arrays) = &mut select.sources[self.index].relation else { return };
        for (index, array) in (0..).zip(arrays) {
            if self.needs_wrapping(ColumnId { source: self.id, index }) {
                let place = array.expr.place;
                let element = ExprKind::name(["element".into()]).at(place).apply("toNullable");
                let wrap =
                    ExprKind::Lambda { params: vec!["element".into()], body: Box::new(element) }
                        .at(place);
                array.expr =
                    ExprKind::call("arrayMap", [wrap, std::mem::take(&mut array.expr)]).at(place);
            }
        }
    }

    fn restore_defaults(&self, select: &mut Select) {
        self.later_exprs(select, &mut |root| {
            root.walk_deep_mut(&mut |expr| {
                if let ExprKind::Name { meaning: meaning @ Meaning::Column(_), .. } = &mut expr.kind
                    && let Meaning::Column(column) = *meaning
                    && let Some(data_type) = self
                        .facts
                        .column(column)
                        .1
                        .filter(|own| column.source == self.id && can_become_nullable(own))
                {
                    // The walk goes on into the new call, and must not find the column there again.
                    *meaning = Meaning::Unknown;
                    let default = ExprKind::string(&data_type.to_string())
                        .at(expr.place)
                        .apply("defaultValueOfTypeName");
                    *expr = std::mem::take(expr).apply_with("ifNull", [default.kind]);
                }
            });
        });
    }
}

fn can_become_nullable(data_type: &DataType) -> bool {
    !data_type.is_nullable() && data_type.to_nullable().is_some()
}

/// Undoes [`fill`] in a query's own sources and outputs. Gives whether any source was wrapped.
pub(crate) fn unwrap_nullable(select: &mut Select) -> bool {
    let mut was_wrapped = false;
    for source in &mut select.sources {
        let Relation::Query(wrapper) = &mut source.relation else { continue };
        let plain = Select {
            items: wrapper.items.clone(),
            sources: wrapper.sources.clone(),
            prewhere: wrapper.prewhere.clone(),
            ..Select::default()
        };
        let wraps = |item: &Item| matches!(&item.expr.kind, ExprKind::Call(call) if call.name == "toNullable");
        let passes_on = |item: &Item| {
            let (Some(alias), Some(name)) = (&source.alias, &item.name) else { return false };
            let column = ExprKind::name([alias.clone(), name.clone()]).at(source.place);
            name == MATCHED || item.expr == column || item.expr == column.apply("toNullable")
        };
        if (Select { unmatched: None, ..(**wrapper).clone() }) == plain
            && wrapper.items.iter().any(wraps)
            && wrapper.items.iter().all(passes_on)
            && let [inner] = wrapper.sources.as_slice()
        {
            select.prewhere = select.prewhere.take().or(plain.prewhere);
            *source = Source { join: source.join.take(), ..inner.clone() };
            was_wrapped = true;
        }
    }
    select.exprs_mut(&mut |root| {
        root.walk_mut(&mut |expr| {
            if let ExprKind::Call(call) = &mut expr.kind
                && let [Expr { kind: ExprKind::IsNull { operand, .. }, .. }, _, part] = call.args.as_mut_slice()
                && matches!(&operand.kind, ExprKind::Name { parts, .. } if was_wrapped && parts.last().is_some_and(|name| name == MATCHED))
            {
                expr.kind = std::mem::take(&mut part.kind);
            }
        });
    });
    was_wrapped
}
