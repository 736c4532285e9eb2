//! Resolving the select list. Outputs may use each other, so each is resolved when first needed.

use super::facts::{ExprFacts, Mentioned, QueryColumns, QueryFacts, Shape};
use super::{Position, Resolver, Role, Scope};
use crate::diagnostic::Code;
use crate::limits::MAX_OUTPUTS;
use crate::report::NODE_BYTES;
use crate::suggest::closest;
use crate::syntax::{Expr, ExprKind, Item, Name, Place, Select, SourceId, Star, print_expr};

pub(super) struct Output {
    pub item: Item,
    pub shape: Shape,
    state: State,
    /// Whether another clause refers to it.
    is_used: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Waiting,
    Resolving,
    Resolved,
}

impl Scope {
    /// The output that `name` can mean here. Inside its own expression, none means itself.
    pub(super) fn output_named(&self, name: &str) -> Option<usize> {
        self.output_names.positions(name).find(|&at| self.outputs[at].state != State::Resolving)
    }

    pub(super) fn set_outputs(&mut self, outputs: Vec<Output>) {
        let named = |(at, output): (_, &Output)| Some((output.item.name.clone()?, at));
        self.output_names = outputs.iter().enumerate().filter_map(named).collect();
        self.outputs = outputs;
    }
}

impl Resolver<'_> {
    /// With `will_be_renamed`, no clause may refer to an output by its present name.
    pub(super) fn outputs(&mut self, items: Vec<Item>, will_be_renamed: bool) {
        let mut outputs = Vec::with_capacity(items.len());
        let waiting =
            |item| Output { item, shape: Shape::Other, state: State::Waiting, is_used: false };
        for item in items {
            let place = item.expr.place;
            match &item.expr.kind {
                ExprKind::Star(_) if item.name.is_some() || item.bucket.is_some() => {
                    self.report.error(
                        Code::InvalidClause,
                        place,
                        "`*` stands for many columns, so it takes no name or bucket.",
                    );
                }
                ExprKind::Star(star) => {
                    outputs.extend(self.expand_star(star, place).into_iter().map(|mut item| {
                        // A replacement already has its name, and is still to be resolved.
                        let state =
                            if item.name.is_some() { State::Waiting } else { State::Resolved };
                        item.from_star = true;
                        Output { shape: Shape::of(&item.expr), item, state, is_used: false }
                    }))
                }
                _ => outputs.push(waiting(item)),
            }
            if outputs.len() > MAX_OUTPUTS {
                self.report.give_up(
                    place,
                    format!(
                        "A query may have at most {MAX_OUTPUTS} outputs. Select fewer columns."
                    ),
                );
                outputs.truncate(1);
                break;
            }
        }
        let count = outputs.len();
        self.scope_mut().set_outputs(outputs);
        self.scope_mut().hides_output_names = will_be_renamed;
        (0..count).for_each(|index| self.resolve_output(index));
        self.name_outputs();
    }

    fn resolve_output(&mut self, index: usize) {
        let scope = self.scope_mut();
        let output = &mut scope.outputs[index];
        if output.state != State::Waiting {
            return;
        }
        output.state = State::Resolving;
        let (mut expr, bucket) =
            (std::mem::take(&mut output.item.expr), output.item.bucket.clone());
        let mut position = Position::default();
        if self.dialect == super::Dialect::Server {
            position.expanding.extend(self.scope().outputs[index].item.name.clone());
        }
        let outer = std::mem::replace(&mut self.scope_mut().position, position);
        let place = expr.place;
        self.expr(&mut expr);
        let shape = Shape::of(&expr);
        if let Some(bucket) = bucket {
            expr = self.bucket(expr, &bucket);
        }
        expr.place = place;
        let scope = self.scope_mut();
        scope.position = outer;
        let output = &mut scope.outputs[index];
        (output.item.expr, output.shape, output.state) = (expr, shape, State::Resolved);
    }

    /// Resolves an output if need be, and refers to it.
    pub(super) fn use_output(&mut self, index: usize, place: Place) -> Expr {
        self.resolve_output(index);
        self.facts.mentions.push((place, Mentioned::Output { query: self.scope().node, index }));
        self.scope_mut().outputs[index].is_used = true;
        self.mark_if_shadowed(index);
        let reference = self.scope().outputs[index].item.reference(index, place);
        self.charge(&reference);
        reference
    }

    pub(super) fn output_level(&mut self, index: usize) -> crate::outline::Level {
        self.resolve_output(index);
        self.scope().outputs[index].item.expr.level()
    }

    fn mark_if_shadowed(&mut self, index: usize) {
        let scope = self.scope();
        let item = &scope.outputs[index].item;
        let is_shadowed = item.name.as_ref().is_none_or(|name| {
            scope.hides_output_names
                || item.expr.as_column().is_some_and(|id| self.facts.column(id).0 == name)
                || scope
                    .sources
                    .iter()
                    .any(|&source| self.facts.find_column(source, name).is_some())
                || scope.position.lambda_params.contains(name)
        });
        self.scope_mut().outputs[index].item.is_shadowed = is_shadowed;
    }

    /// Counts a copy of an expression toward the size of the query.
    pub(super) fn charge(&mut self, copy: &Expr) -> bool {
        let mut bytes = 0;
        copy.walk_deep(&mut |expr| {
            bytes +=
                NODE_BYTES + if let ExprKind::String(text) = &expr.kind { text.len() } else { 0 };
        });
        self.report.spend(bytes, copy.place)
    }

    /// The columns that a star stands for. Where they are not all known, the star itself.
    pub(super) fn expand_star(&mut self, star: &Star, place: Place) -> Vec<Item> {
        let sources = self.star_sources(star, place).filter(|_| !self.report.has_given_up());
        let Some(sources) = sources else {
            return vec![Item::new(ExprKind::Invalid.at(place), None)];
        };
        if sources.iter().any(|&source| self.facts[source].derived.is_open) {
            let mut kept = ExprKind::Star(Box::new(star.clone())).at(place);
            kept.children_mut(&mut |replacement| self.expr(replacement));
            return vec![Item::new(kept, None)];
        }
        let mut columns: Vec<(Name, Expr)> = Vec::new();
        for (id, name) in sources
            .iter()
            .flat_map(|&source| self.facts.columns(source))
            .filter(|(id, _)| self.facts.is_in_star(*id))
        {
            let shared = self
                .scope()
                .shared_columns
                .iter()
                .find(|(key, _)| key == name && star.qualifier.is_none());
            match shared {
                Some(_) if columns.iter().any(|(listed, _)| listed == name) => {}
                Some(merged) => columns.push(merged.clone()),
                None => columns.push((name.into(), self.star_column(id, place))),
            }
        }
        self.report.spend(columns.len() * NODE_BYTES, place);
        for name in star.except.iter().chain(star.replace.iter().map(|(_, name)| name)) {
            if !self.report.has_given_up() && !columns.iter().any(|(column, _)| column == name) {
                let similar = closest(name, columns.iter().map(|(column, _)| column.as_str()))
                    .map(str::to_owned);
                self.report
                    .error(Code::UnknownColumn, place, format!("`*` has no column `{name}` here."))
                    .did_you_mean = similar;
            }
        }
        columns.retain(|(name, _)| !star.except.contains(name));
        if columns.is_empty() {
            self.report.error(Code::EmptyQuery, place, "`*` stands for no column here.");
        }
        let to_item = |(name, mut expr): (Name, Expr)| match star
            .replace
            .iter()
            .find(|(_, replaced)| *replaced == name)
        {
            Some((replacement, _)) => Item::new(replacement.clone(), Some(name)),
            None => {
                expr.place = place;
                self.facts
                    .mentions
                    .extend(expr.as_column().map(|id| (place.node.into(), Mentioned::Column(id))));
                let is_merged = expr.as_column().is_none();
                Item::new(expr, is_merged.then_some(name))
            }
        };
        columns.into_iter().map(to_item).collect()
    }

    fn star_sources(&mut self, star: &Star, place: Place) -> Option<Vec<SourceId>> {
        let all = self.scope().sources.iter().copied();
        let Some(qualifier) = &star.qualifier else {
            // The server's `*` leaves out the elements of unnested arrays.
            return Some(
                all.filter(|&id| {
                    self.dialect == super::Dialect::Definition || !self.facts[id].is_array()
                })
                .collect(),
            );
        };
        let found = self.source_named(self.scopes.len() - 1, qualifier);
        if found.is_none() {
            let similar = closest(
                qualifier,
                self.scope().sources.iter().map(|&id| self.facts[id].alias.as_str()),
            );
            let suggestion = similar.map(|alias| {
                print_expr(
                    &ExprKind::Star(Box::new(Star {
                        qualifier: Some(alias.into()),
                        ..star.clone()
                    }))
                    .at(place),
                )
            });
            self.report
                .error(
                    Code::UnknownTable,
                    place,
                    format!("There is no source `{qualifier}` in this query."),
                )
                .suggest(suggestion);
        }
        found.map(|id| vec![id])
    }

    /// Puts the outputs back in the tree, and gives the columns that they make.
    pub(super) fn finish_outputs(&mut self, select: &mut Select, role: Role<'_>) -> QueryColumns {
        let mut columns = QueryColumns::default();
        let mut outputs = Vec::with_capacity(self.scope().outputs.len());
        for index in 0..self.scope().outputs.len() {
            self.mark_if_shadowed(index);
            let column = self.scope().outputs[index].item.expr.as_column();
            // An import needs an output's type only to make a comparison of a condition on it.
            let is_compared =
                self.dialect == super::Dialect::Server && self.scope().outputs[index].is_used;
            let data_type = if role == Role::Result && !is_compared {
                column.and_then(|id| self.facts.column_type(id))
            } else {
                self.output_type(index)
            };
            let Output { item, shape, .. } = &self.scope().outputs[index];
            let Some(name) = &item.name else {
                columns.is_open = true;
                continue;
            };
            let shape = if item.bucket.is_some() && !matches!(shape, Shape::Column(_)) {
                Shape::Other
            } else {
                shape.clone()
            };
            outputs.push((
                item.expr.place.node,
                name.clone(),
                ExprFacts { shape, level: item.expr.level(), data_type: data_type.clone() },
            ));
            columns.known.push((name.clone(), data_type));
        }
        select.items = std::mem::take(&mut self.scope_mut().outputs)
            .into_iter()
            .map(|output| output.item)
            .collect();
        let sources = select.sources.iter().map(|source| source.id).collect();
        self.facts.queries.push(QueryFacts { node: select.place.node, sources, outputs });
        columns
    }
}
