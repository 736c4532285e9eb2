//! From `from` and `joins` to a graph, with what the compiler made of each.

use tenon_core::definition::{Join, JoinKind, JoinTarget, Relation, Source};
use tenon_core::outline::{ColumnRef, Mentioned, Origin, Outline, SourceOutline};
use tenon_core::{Filter, NodePath, Query};

use super::graph::{Condition, Content, Graph, Node};
use super::{parts, unique_name};

impl Graph {
    pub(crate) fn read(query: &Query, focus: &NodePath, outline: &Outline) -> Self {
        let from = query
            .from
            .iter()
            .map(|source| (focus.key("from"), Join::new(JoinTarget::Source(source.clone()))));
        let joins = query.joins.iter().enumerate();
        let joins = joins.map(|(index, join)| (focus.key("joins").index(index), join.clone()));
        let mut graph = Self::default();
        for (path, join) in from.chain(joins) {
            let steps: Vec<_> = outline.sources.iter().filter(|s| s.path == path).collect();
            if steps.is_empty() {
                graph.add(read_node(&join, &path, None, true, outline));
            }
            for (index, step) in steps.iter().enumerate() {
                graph.add(read_node(&join, &path, Some(step), index + 1 == steps.len(), outline));
            }
        }
        graph.hide_row_identities(outline);
        graph
    }

    /// The compiler reads these virtual columns to count a repeated row once. They belong on a card
    /// only if the query itself names them.
    fn hide_row_identities(&mut self, outline: &Outline) {
        let is_named = |alias: &str, name: &str| {
            outline.mentions.iter().any(|mention| {
                matches!(&mention.target, Mentioned::Column(read) if read.alias == alias && read.column == name)
            })
        };
        for Node { id, origin, columns, .. } in &mut self.nodes {
            if matches!(origin, Some(Origin::Table { .. })) {
                columns.retain(|column| {
                    !matches!(column.name.as_str(), "_part" | "_part_offset")
                        || is_named(id, &column.name)
                });
            }
        }
    }

    fn add(&mut self, mut node: Node) {
        node.id = unique_name(&node.id, |id| self.find(id).is_some());
        self.nodes.push(node);
    }
}

fn read_node(
    join: &Join,
    path: &NodePath,
    step: Option<&SourceOutline>,
    is_last_step: bool,
    outline: &Outline,
) -> Node {
    let (fallback_id, content) = match (&join.target, step) {
        (JoinTarget::Source(source), _) => {
            let name = match &source.relation {
                Relation::Table { name, .. } | Relation::Saved { name, .. } => name,
                _ => "source",
            };
            (source.alias.as_deref().unwrap_or(name), Content::Source(source.clone()))
        }
        (JoinTarget::Array(items), _) => {
            let content = Content::Array { items: items.clone(), reads: cards_read(path, outline) };
            (items.first().map_or("array", |item| &item.alias), content)
        }
        (
            _,
            Some(SourceOutline {
                origin: Origin::Table { database, name }, alias, is_final, ..
            }),
        ) => {
            let mut source = Source::new(Relation::table(database.clone(), name.clone()));
            source.alias = (alias != name).then(|| alias.clone());
            source.is_final = *is_final;
            (alias.as_str(), Content::Source(source))
        }
        (JoinTarget::Relationship { name, alias, .. }, _) => {
            (alias.as_deref().unwrap_or(name), Content::Broken(name.clone()))
        }
        _ => ("source", Content::Broken(crate::words::as_written(join))),
    };
    let id =
        step.map(|step| step.alias.as_str()).filter(|id| !id.is_empty()).unwrap_or(fallback_id);
    let mut node = Node::new(id.to_owned(), content);
    node.path = path.clone();
    node.link.kind = join.kind.unwrap_or(JoinKind::Inner);
    node.link.global = join.global;
    node.link.strictness = join.strictness;
    node.link.using = !join.using.is_empty();
    if let Some(step) = step {
        node.origin = Some(step.origin.clone());
        node.columns = step.columns.clone();
    }
    let joined = step.and_then(|step| step.join.as_ref());
    if let Some(joined) = joined {
        node.link.kind = joined.kind;
        node.link.cardinality = joined.cardinality;
        node.link.keys = joined.keys.clone();
        node.link.relationship = joined.relationship.clone();
    }
    if is_last_step {
        for (path, filter) in parts::conjuncts(join.on.as_ref(), &path.key("on")) {
            let is_only_keys = matches!(filter, Filter::Expr(_))
                && joined.is_some_and(|joined| {
                    joined.conditions.iter().all(|(member, _)| *member != path)
                });
            if !is_only_keys {
                let columns = columns_read(&path, outline);
                let is_inside = |(left, right): &&(ColumnRef, ColumnRef)| {
                    node.link.relationship.is_none()
                        && matches!(filter, Filter::Expr(_) | Filter::All(_))
                        && columns.contains(&left)
                        && columns.contains(&right)
                };
                let keys = node.link.keys.iter().filter(is_inside).cloned().collect();
                let reads = cards_read(&path, outline);
                node.link.conditions.push(Condition { path, filter: filter.clone(), reads, keys });
            }
        }
    }
    node
}

fn columns_read<'a>(path: &NodePath, outline: &'a Outline) -> Vec<&'a ColumnRef> {
    let mentions = outline.mentions.iter().filter(|mention| mention.path.starts_with(path));
    let columns = mentions.filter_map(|mention| match &mention.target {
        Mentioned::Column(column) => Some(column),
        Mentioned::Output(_) => None,
    });
    columns.collect()
}

fn cards_read(path: &NodePath, outline: &Outline) -> Vec<String> {
    columns_read(path, outline).into_iter().map(|column| column.alias.clone()).collect()
}
