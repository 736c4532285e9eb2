//! Writing a relationship out as the joins that it stands for.

use super::Lowering;
use crate::catalog::{Table, split_table_name};
use crate::definition::{self as def, JoinKind, JoinTarget};
use crate::diagnostic::Code;
use crate::limits::MAX_SOURCES;
use crate::path::NodeId;
use crate::relationship::{Hop, hops};
use crate::suggest::closest;
use crate::syntax::{BinaryOp, Expr, ExprKind, Join, Name, Relation, Source};

impl<'a> Lowering<'a> {
    /// Adds a relationship's joins to `sources`. Gives `false` if no source is at either of its
    /// ends yet, which is an error only on the last try.
    pub(super) fn follow_relationship(
        &mut self,
        join: &'a def::Join,
        node: NodeId,
        sources: &mut Vec<Source>,
        is_last_try: bool,
    ) -> bool {
        let JoinTarget::Relationship { name, from, reverse, .. } = &join.target else {
            return true;
        };
        let Some(mut route) = self.route(name, node) else { return true };
        let ends = [route[0].start(), route[route.len() - 1].end()];
        let is_allowed = |source: &Source| {
            from.as_ref().is_none_or(|from| source.name().is_some_and(|name| name == from))
        };
        let [at_start, at_end] = ends.map(|table| {
            let candidates =
                sources.iter().filter(|source| is_allowed(source) && self.reads(source, table));
            let mut names = candidates.filter_map(Source::name).cloned();
            (names.next(), names.next())
        });
        let backwards = *reverse || at_start.0.is_none();
        let (start, rival) = if backwards { at_end } else { at_start };
        let Some(start) = start else {
            if is_last_try {
                let [first, last] = ends;
                let lacking = from.as_ref().map_or("this query has neither".to_owned(), |from| {
                    format!("`{from}` is neither")
                });
                self.report.error(
                    Code::InvalidJoin,
                    node,
                    format!("`{name}` joins `{first}` and `{last}`, but {lacking}."),
                );
            }
            return false;
        };
        if let Some(rival) = rival {
            let message = format!(
                "`{name}` could start from `{start}` or from `{rival}`. Say which with `from`."
            );
            self.report
                .error(Code::AmbiguousName, node, message)
                .suggest_for_key("from", Some(&start));
        }
        if backwards {
            route = route.into_iter().rev().map(Hop::reversed).collect();
        }
        self.join_route(join, node, &route, start, sources);
        true
    }

    fn route(&mut self, name: &str, node: NodeId) -> Option<Vec<Hop<'a>>> {
        let library = self.context.relationships;
        let Some(relationship) = library.iter().find(|relationship| relationship.name == name)
        else {
            let names = library.iter().map(|relationship| relationship.name.as_str());
            let message = format!("There is no relationship `{name}`.");
            self.report
                .error(Code::UnknownRelationship, node, message)
                .suggest_for_key("relationship", closest(name, names));
            return None;
        };
        hops(relationship, library)
            .map_err(|message| self.report.error(Code::InvalidJoin, node, message))
            .ok()
    }

    fn join_route(
        &mut self,
        join: &'a def::Join,
        node: NodeId,
        route: &[Hop<'a>],
        mut previous: Name,
        sources: &mut Vec<Source>,
    ) {
        let JoinTarget::Relationship { alias, is_final, .. } = &join.target else { return };
        if sources.len() + route.len() > MAX_SOURCES {
            return self.report.too_many_sources(node);
        }
        for (index, hop) in route.iter().enumerate() {
            let is_last = index + 1 == route.len();
            let (database, table) = split_table_name(hop.end(), self.context.catalog);
            let own_alias = alias.as_deref().filter(|_| is_last).or(hop.alias());
            let name = Name::from(own_alias.unwrap_or(table));
            let keys = |name: &Name| -> Vec<Expr> {
                let column = |alias: &Name, column: &str| {
                    ExprKind::name([alias.clone(), column.into()]).at(node)
                };
                hop.keys()
                    .map(|(near, far)| {
                        column(&previous, near).binary(BinaryOp::Eq, column(name, far))
                    })
                    .collect()
            };
            // A chain passes through a table that the query already joins the same way.
            let joins_same_way = |source: &&Source| {
                let (Some(join), Some(name)) = (&source.join, source.name()) else { return false };
                let mut on = None;
                Expr::and_into(&mut on, keys(name));
                self.reads(source, hop.end()) && join.on == on
            };
            if !is_last
                && let Some(name) = sources.iter().find(joins_same_way).and_then(Source::name)
            {
                previous = name.clone();
                continue;
            }
            let written = if is_last {
                self.join(join, node)
            } else {
                Join { global: join.global, ..Join::new(JoinKind::Left) }
            };
            let mut on = None;
            Expr::and_into(&mut on, keys(&name).into_iter().chain(written.on).collect());
            let lowered = Join {
                kind: join.kind.unwrap_or(hop.kind),
                on,
                cardinality: written.cardinality.or(hop.cardinality()),
                relationship: Some(hop.name.into()),
                ..written
            };
            let known = self.context.catalog.and_then(|catalog| catalog.table(database, table));
            let by_default = known.is_some_and(Table::keeps_old_versions);
            sources.push(Source {
                alias: own_alias.map(Name::from),
                is_final: is_final.map_or(by_default, |wanted| wanted && (is_last || by_default)),
                join: Some(lowered),
                ..Source::new(
                    Relation::Table { database: database.map(Name::from), name: table.into() },
                    node.into(),
                )
            });
            previous = name;
        }
    }

    fn reads(&self, source: &Source, table: &str) -> bool {
        let Relation::Table { database, name } = &source.relation else { return false };
        let (wanted_database, wanted) = split_table_name(table, self.context.catalog);
        let default = self.context.catalog.map(|catalog| catalog.database());
        name == wanted && database.as_deref().or(default) == wanted_database.or(default)
    }
}
