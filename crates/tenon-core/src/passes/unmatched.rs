//! Decides what an outer join gives for a side with no row.
//!
//! ClickHouse fills in each type's default, unless `join_use_nulls` is on; a read-only account can
//! change that neither way. But the default of a Nullable column is NULL, so reading a side through
//! `toNullable` gives NULLs on every account.

use super::wrapper::{MATCHED, Wrapper};
use crate::context::Context;
use crate::definition::{JoinKind, Strictness, Unmatched};
use crate::resolve::facts::Facts;
use crate::resolve::stored_type;
use crate::syntax::{ColumnId, Expr, ExprKind, Meaning, Name, Relation, Select, Source, SourceId};
use crate::types::DataType;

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

pub(super) fn fill(
    select: &mut Select,
    wrappers: &mut [Wrapper],
    facts: &Facts,
    context: &Context<'_>,
) {
    let setting = select.settings.iter().find(|(name, _)| name == "join_use_nulls");
    let server_uses_nulls = setting.map_or(context.join_use_nulls, |(_, value)| value.is_on());
    for (index, wrapper) in wrappers.iter_mut().enumerate() {
        let Some(join) = first_outer_join(&select.sources, index) else { continue };
        let id = select.sources[index].id;
        let side = Side {
            id,
            index,
            join,
            facts,
            alias: select.sources[index].name().cloned().unwrap_or_default(),
        };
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
            Unmatched::Null => side.make_nullable(select, wrapper),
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
    alias: Name,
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

    fn make_nullable(&self, select: &mut Select, wrapper: &mut Wrapper) {
        self.later_exprs(select, &mut |root| {
            root.columns(&mut |column| {
                if column.source == self.id && self.needs_wrapping(column) {
                    wrapper.nullable.insert(column);
                }
            });
            self.guard_parts(root, &mut wrapper.has_marker);
        });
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
            // The walk goes on into each new call, where the next column it meets is the same one.
            let mut is_done = false;
            root.walk_deep_mut(&mut |expr| {
                let Some(column) = expr.as_column().filter(|column| column.source == self.id)
                else {
                    return;
                };
                let Some(data_type) =
                    self.facts.column(column).1.filter(|own| can_become_nullable(own))
                else {
                    return;
                };
                is_done = !is_done;
                if is_done {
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
