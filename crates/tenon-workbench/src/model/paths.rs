//! The shortest ways from the joined cards to other tables.

use super::Analysis;
use super::graph::{Graph, Node};
use super::library::Way;
use crate::api::{Action, Edit, PathStep};

const MOST_STEPS: usize = 5;
const MOST_TIES: usize = 6;

/// Relationships to follow in turn, from a card.
#[derive(Clone)]
struct Path<'a> {
    card: &'a Node,
    table: String,
    ways: Vec<&'a Way<'a>>,
}

impl Analysis<'_> {
    /// Each table that relationships lead to, the nearest first, with the edits that join it by
    /// each of its shortest paths.
    pub(crate) fn shortest_paths(&self) -> Vec<(String, Vec<Action>)> {
        let (graph, around) = (&self.graph, self.around);
        let mut ways = around.ways();
        ways.retain(|way| around.is_sound(way.relationship));
        let joined = (0..graph.nodes.len())
            .filter(|&index| graph.top(index) == 0)
            .map(|index| &graph.nodes[index]);
        let start = joined.filter_map(|node| {
            Some(Path { card: node, table: around.table_name(node)?, ways: Vec::new() })
        });
        let mut frontier: Vec<_> = start.collect();
        let mut seen: Vec<_> = frontier.iter().map(|path| path.table.clone()).collect();
        let mut found: Vec<(String, Vec<Action>)> = Vec::new();
        for _ in 0..MOST_STEPS {
            let mut next: Vec<Path<'_>> = Vec::new();
            for path in &frontier {
                for way in
                    ways.iter().filter(|way| way.from == path.table && !seen.contains(&way.to))
                {
                    if next.iter().filter(|other| other.table == way.to).count() < MOST_TIES {
                        next.push(Path {
                            card: path.card,
                            table: way.to.clone(),
                            ways: [&path.ways[..], &[way]].concat(),
                        });
                    }
                }
            }
            for path in &next {
                match found.iter_mut().find(|(table, _)| *table == path.table) {
                    Some((_, actions)) => actions.push(path.action(graph)),
                    None => found.push((path.table.clone(), vec![path.action(graph)])),
                }
                seen.push(path.table.clone());
            }
            frontier = next;
        }
        found
    }
}

impl Path<'_> {
    fn action(&self, graph: &Graph) -> Action {
        let steps = self
            .ways
            .iter()
            .map(|way| PathStep { name: way.relationship.name.clone(), reverse: way.reverse });
        let steps: Vec<_> = steps.collect();
        let names: Vec<_> = steps.iter().map(|step| step.name.as_str()).collect();
        let label = format!("Join to {} via {}", graph.label(self.card), names.join(" → "));
        Action { label, edit: Edit::JoinPath { from: self.card.id.clone(), steps } }
    }
}
