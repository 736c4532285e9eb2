//! Resolving how sources meet: arrays, `USING` and `ON`.

use super::facts::{JoinFacts, Mentioned};
use super::{Dialect, Resolver};
use crate::definition::{JoinKind, Strictness, Unmatched};
use crate::diagnostic::Code;
use crate::suggest::closest;
use crate::syntax::{
    BinaryOp, ColumnId, Expr, ExprKind, Item, Join, Name, Place, Relation, Source, SourceId,
    print_expr,
};
use crate::types::{DataType, Field};

impl Resolver<'_> {
    pub(super) fn joins(&mut self, sources: &mut [Source]) {
        for (index, source) in sources.iter_mut().enumerate() {
            let Some(join) = &mut source.join else { continue };
            match &mut source.relation {
                Relation::Array(arrays) => self.arrays(arrays, source.id),
                _ => self.using(join, index, source.place),
            }
        }
        for source in sources.iter_mut() {
            if let Some(on) = source
                .join
                .as_mut()
                .filter(|join| join.using.is_empty())
                .and_then(|join| join.on.as_mut())
            {
                self.row_expr(on, "A join");
            }
            self.facts[source.id].join = self.join_facts(source);
            self.check_join(source);
        }
        self.order_joins(sources);
        if self.scope().unmatched == Unmatched::Null {
            for (index, source) in sources.iter().enumerate() {
                self.facts[source.id].is_nullable =
                    crate::passes::first_outer_join(sources, index).is_some() && !source.is_array();
            }
        }
    }

    fn arrays(&mut self, arrays: &mut [Item], source: SourceId) {
        let mut elements: Vec<(Name, Option<DataType>)> = Vec::new();
        let mut names = foldhash::HashSet::default();
        for array in arrays {
            // `ARRAY JOIN tags` turns the name `tags` over to the element.
            let own_name = match &array.expr.kind {
                ExprKind::Name { parts, .. } if array.name.is_none() => Some(parts.clone()),
                _ => None,
            };
            self.row_expr(&mut array.expr, "Unnesting");
            if let Some(parts) = own_name {
                let column = array.expr.as_column().map(|id| Name::from(self.facts.column(id).0));
                let column_is_computed = column.is_none();
                array.name = column.or_else(|| parts.last().cloned());
                // Only an alias for the array itself gives way to the element.
                if column_is_computed && let Some(name) = &array.name {
                    self.scope_mut().named_exprs.swap_remove(name);
                }
                array.expr.columns(&mut |column| self.scope_mut().unnested.push(column));
            }
            let data_type = self
                .type_of(&array.expr)
                .and_then(|data_type| self.element_type(&data_type, array.expr.place));
            let name = array.name.clone().unwrap_or_default();
            let mut arrays_before =
                self.scope().sources.iter().filter(|&&id| self.facts[id].is_array());
            if name.is_empty() {
                self.report.error(
                    Code::InvalidJoin,
                    array.expr.place,
                    "Name the array's element with `as`.",
                );
            } else if !names.insert(name.clone())
                || arrays_before.any(|&id| self.facts.find_column(id, &name).is_some())
            {
                self.report.error(
                    Code::DuplicateName,
                    array.expr.place,
                    format!("Two elements are called `{name}`. Rename one."),
                );
            }
            elements.push((name, data_type));
        }
        self.facts[source].alias =
            elements.first().map(|(name, _)| name.clone()).unwrap_or_default();
        for (name, data_type) in elements {
            self.facts.add_column(source, name, data_type);
        }
    }

    fn element_type(&mut self, collection: &DataType, place: Place) -> Option<DataType> {
        let field = |name: &str, data_type: &DataType| Field {
            name: Some(name.to_owned()),
            data_type: data_type.clone(),
        };
        match collection.inner() {
            DataType::Array(element) => Some((**element).clone()),
            DataType::Nested(fields) => Some(DataType::Tuple(fields.clone())),
            DataType::Map(key, value) => {
                Some(DataType::Tuple(vec![field("keys", key), field("values", value)]))
            }
            DataType::Geo(_) | DataType::Unknown(_) => None,
            other => {
                self.report.error(
                    Code::InvalidJoin,
                    place,
                    format!("Only an array or a map can be unnested, and this is {other}."),
                );
                None
            }
        }
    }

    /// Writes `USING` out as `ON`, and makes each bare key name mean the side that has a row.
    fn using(&mut self, join: &mut Join, index: usize, place: Place) {
        let mut conditions = Vec::new();
        for (position, name) in join.using.iter().enumerate() {
            let shared = self.scope().shared_columns.iter().position(|(key, _)| key == name);
            let earlier = shared
                .map(|at| self.scope_mut().shared_columns.remove(at).1)
                .or_else(|| self.using_column(0..index, name, place));
            let (Some(left), Some(right)) =
                (earlier, self.using_column(index..index + 1, name, place))
            else {
                conditions.push(ExprKind::Invalid.at(place));
                continue;
            };
            let is_closest_key =
                join.strictness == Some(Strictness::Asof) && position + 1 == join.using.len();
            let merged = match join.kind {
                JoinKind::Right => right.clone(),
                JoinKind::Full if self.scope().unmatched == Unmatched::Null => {
                    left.clone().apply_with("coalesce", [right.kind.clone()])
                }
                JoinKind::Full => {
                    let lacks_row = left
                        .clone()
                        .binary(BinaryOp::Eq, left.clone().apply("defaultValueOfArgumentType"));
                    lacks_row
                        .apply_with("ifNull", [ExprKind::number(1)])
                        .apply_with("if", [right.kind.clone(), left.kind.clone()])
                }
                _ => left.clone(),
            };
            self.scope_mut().shared_columns.push((name.clone(), merged));
            conditions.push(
                left.binary(
                    if is_closest_key { BinaryOp::GreaterOrEq } else { BinaryOp::Eq },
                    right,
                ),
            );
        }
        if !conditions.is_empty() {
            join.on = None;
            Expr::and_into(&mut join.on, conditions);
        }
    }

    fn using_column(
        &mut self,
        side: std::ops::Range<usize>,
        name: &Name,
        place: Place,
    ) -> Option<Expr> {
        let sources = self.scope().sources[side].to_vec();
        let open = sources.iter().copied().find(|&id| self.facts[id].derived.is_open);
        let found = sources.iter().find_map(|&id| self.facts.find_column(id, name));
        let Some(column) = found.or_else(|| Some(self.facts.add_column(open?, name.clone(), None)))
        else {
            let aliases: Vec<_> =
                sources.iter().map(|&id| format!("`{}`", self.facts[id].alias)).collect();
            let similar = closest(
                name,
                sources.iter().flat_map(|&id| self.facts.columns(id)).map(|(_, name)| name),
            );
            let message = format!(
                "`using` needs a column `{name}` on both sides, and there is none in {}.",
                aliases.join(" or ")
            );
            self.report.error(Code::UnknownColumn, place, message).did_you_mean =
                similar.map(str::to_owned);
            return None;
        };
        self.facts.mentions.push((place.node.into(), Mentioned::Column(column)));
        Some(self.facts.column_expr(column, place))
    }

    fn join_facts(&mut self, source: &Source) -> Option<JoinFacts> {
        let Join { kind, cardinality, relationship, on, .. } = source.join.as_ref()?;
        let (mut keys, mut conditions, mut depends_on) = (Vec::new(), Vec::new(), Vec::new());
        source.exprs(&mut |expr| {
            expr.columns(&mut |ColumnId { source: read, .. }| {
                if read != source.id
                    && self.scope().sources.contains(&read)
                    && !depends_on.contains(&read)
                {
                    depends_on.push(read);
                }
            });
        });
        if let Some(on) = on {
            on.each_conjunct(&mut |condition| match condition.as_equal_columns() {
                Some([a, b]) if (a.source == source.id) != (b.source == source.id) => {
                    self.check_keys([a, b], condition.place);
                    keys.push(if a.source == source.id { [b, a] } else { [a, b] });
                }
                _ if condition.place.end > 0 => {
                    conditions.push((condition.place.node, print_expr(condition)))
                }
                _ => {}
            });
        }
        Some(JoinFacts {
            kind: *kind,
            cardinality: *cardinality,
            relationship: relationship.clone(),
            keys,
            conditions,
            depends_on,
        })
    }

    fn check_keys(&mut self, keys: [ColumnId; 2], place: Place) {
        let [(_, Some(left)), (_, Some(right))] = keys.map(|key| self.facts.column(key)) else {
            return;
        };
        if self.dialect == Dialect::Definition && !left.can_join_with(right) {
            let [a, b] = keys.map(|key| print_expr(&self.facts.column_expr(key, place)));
            let message = format!(
                "`{a}` is {left} and `{b}` is {right}, which cannot be compared. Join other columns, or convert one."
            );
            self.report.error(Code::IncomparableKeys, place, message);
        }
    }

    fn check_join(&mut self, source: &Source) {
        use JoinKind::{Cross, Full, Inner, Left, Right};
        let Some(join) = &source.join else { return };
        let problem = match (join.kind, join.strictness) {
            (Inner | Left, _) if source.is_array() => return,
            _ if source.is_array() => "An array join is `inner` or `left`.",
            (Cross, _) if join.on.is_some() => {
                "A cross join pairs every row with every row, so it takes no condition. Make it an inner join."
            }
            (Cross, Some(_)) => "A cross join takes no `strictness`.",
            (Cross, None) => return,
            _ if join.on.is_none() => {
                "This source is not joined yet. Join it on a column, or make it a cross join to pair every row with every row."
            }
            (Full, Some(Strictness::Any)) => "An `any` join is `inner`, `left` or `right`.",
            (Inner | Full, Some(Strictness::Semi | Strictness::Anti)) => {
                "A `semi` or `anti` join is `left` or `right`."
            }
            (Right | Full, Some(Strictness::Asof)) => "An `asof` join is `inner` or `left`.",
            (_, Some(Strictness::Asof))
                if !join.on.as_ref().is_some_and(|on| on.any(may_order)) =>
            {
                "An `asof` join finds the closest row by an inequality, such as `a.time >= b.time`. Add one to its condition."
            }
            _ => return,
        };
        self.report.error(Code::InvalidJoin, source.place, problem);
    }
}

fn may_order(condition: &Expr) -> bool {
    use BinaryOp::{Greater, GreaterOrEq, Less, LessOrEq};
    match &condition.kind {
        ExprKind::Call(call) => call.name.starts_with("less") || call.name.starts_with("greater"),
        other => matches!(other, ExprKind::Binary(Less | LessOrEq | Greater | GreaterOrEq, _)),
    }
}
