//! From a graph back to `from` and `joins`. Joins that did not change keep their spelling.

use tenon_core::catalog::Table;
use tenon_core::definition::{Join, JoinKind, JoinTarget};
use tenon_core::{Filter, Query, Step};

use super::graph::{Content, Graph, Node};
use super::library::Way;
use super::{Analysis, Surroundings};

impl Analysis<'_> {
    /// Gives `query` the sources and joins of `graph`, which is a changed copy of this one's.
    pub(crate) fn write_graph(&self, graph: &Graph, query: &mut Query) {
        query.from = graph.nodes.first().and_then(Node::source).cloned();
        query.joins.clear();
        let mut kept = Vec::new();
        for index in join_order(graph) {
            let node = &graph.nodes[index];
            match self.unchanged_join(graph, node) {
                Some(_) if kept.contains(&&node.path) => {}
                Some(join) => {
                    kept.push(&node.path);
                    query.joins.push(pin_start(join.clone(), graph, index, self.around));
                }
                None => query.joins.extend(write_join(graph, index, self.around)),
            }
        }
    }

    /// The join that `node` was read from, if none of the cards that came of it has changed.
    fn unchanged_join(&self, graph: &Graph, node: &Node) -> Option<&Join> {
        let [.., Step::Key("joins"), Step::Index(index)] = node.path.steps() else { return None };
        let mut siblings = self.graph.nodes.iter().filter(|old| old.path == node.path);
        let is_unchanged = siblings.all(|old| graph.nodes[1..].contains(old));
        let is_broken = matches!(node.content, Content::Broken(_));
        self.query.joins.get(*index).filter(|_| is_unchanged || is_broken)
    }
}

/// Every card but the first, each after those it depends on and otherwise in the order given.
fn join_order(graph: &Graph) -> Vec<usize> {
    let mut order = Vec::new();
    let mut waiting: Vec<_> = (1..graph.nodes.len()).collect();
    while !waiting.is_empty() {
        let is_ready = |&index: &usize| {
            let mut needed = graph.nodes[index].dependencies().into_iter();
            !needed.any(|id| graph.find(id).is_some_and(|other| waiting.contains(&other)))
        };
        order.push(waiting.remove(waiting.iter().position(is_ready).unwrap_or(0)));
    }
    order
}

fn write_join(graph: &Graph, index: usize, around: Surroundings<'_>) -> Option<Join> {
    let node = &graph.nodes[index];
    let link = &node.link;
    let source = match &node.content {
        Content::Source(source) => source,
        Content::Array { items, .. } => {
            let mut join = Join::new(JoinTarget::Array(items.clone()));
            join.kind = Some(link.kind);
            return Some(join);
        }
        Content::Broken(_) => return None,
    };
    let mut join = Join::new(JoinTarget::Source(source.clone()));
    (join.kind, join.cardinality) = (Some(link.kind), link.cardinality);
    (join.strictness, join.global) = (link.strictness, link.global);
    let mut members: Vec<_> = link.conditions.iter().map(|c| c.filter.clone()).collect();
    if link.using && members.is_empty() && link.keys.iter().all(|(a, b)| a.column == b.column) {
        join.using = link.keys.iter().map(|(_, own)| own.column.clone()).collect();
    } else if let Some(way) = way_of(graph, index, around).filter(|_| source.sample.is_none()) {
        let by_default = around.table(source).is_some_and(Table::keeps_old_versions);
        join.target = Join::relationship((&way.relationship.name, &node.id)).target;
        if let JoinTarget::Relationship { reverse, is_final, .. } = &mut join.target {
            *reverse = way.reverse && way.from == way.to;
            *is_final = Some(source.is_final).filter(|is_final| *is_final != by_default);
        }
        join.kind.take_if(|kind| *kind == way.kind());
        join.cardinality.take_if(|cardinality| Some(*cardinality) == way.cardinality);
        join = pin_start(join, graph, index, around);
    } else {
        let keys =
            link.keys.iter().filter(|key| !link.conditions.iter().any(|c| c.keys.contains(key)));
        let keys: Vec<_> = keys
            .map(|(other, own)| format!("{} = {}", graph.expr(other), graph.expr(own)))
            .collect();
        if !keys.is_empty() {
            members.insert(0, Filter::Expr(keys.join(" AND ")));
        }
    }
    join.on = match members.as_slice() {
        [] => None,
        [only] if !matches!(only, Filter::All(_)) => Some(only.clone()),
        _ => Some(Filter::All(members)),
    };
    Some(join)
}

/// The relationship that the card's link names, if it still describes the link.
fn way_of<'a>(graph: &Graph, index: usize, around: Surroundings<'a>) -> Option<Way<'a>> {
    let (parent, child) = (&graph.nodes[graph.parent(index)?], &graph.nodes[index]);
    around.ways_between(parent, child).into_iter().find(|way| {
        Some(&way.relationship.name) == child.link.relationship.as_ref()
            && way.has_keys_of(parent, child)
            && child.link.kind != JoinKind::Cross
            && (child.link.cardinality.is_some() || way.cardinality.is_none())
    })
}

/// Names the card that a relationship starts from, where another card could be taken for it.
fn pin_start(mut join: Join, graph: &Graph, index: usize, around: Surroundings<'_>) -> Join {
    let (JoinTarget::Relationship { from, .. }, Some(parent)) =
        (&mut join.target, graph.parent(index))
    else {
        return join;
    };
    let node = &graph.nodes[index];
    let is_own = |other: &Node| {
        other.id == node.id || (other.path == node.path && !node.path.steps().is_empty())
    };
    let end = graph.nodes.iter().rfind(|other| is_own(other)).unwrap_or(node);
    let ends = [around.table_name(&graph.nodes[parent]), around.table_name(end)];
    let starts = graph.nodes.iter().filter(|n| !is_own(n) && ends.contains(&around.table_name(n)));
    if !matches!(node.content, Content::Broken(_)) && (from.is_some() || starts.count() > 1) {
        *from = Some(graph.nodes[parent].id.clone());
    }
    join
}
