//! Diagnostics, in the window's words and with their fixes.

use tenon_core::definition::Relation;
use tenon_core::{Code, Compiled, Diagnostic, NodePath};

use super::action;
use crate::api::{Action, Edit, JoinKind, JoinOptions, Problem};
use crate::model::graph::Node;
use crate::model::library::Way;
use crate::model::{Analysis, parts};
use crate::words;

pub(super) struct Problems(Vec<(NodePath, Code, Problem)>);

impl Problems {
    pub(super) fn new(
        analysis: &Analysis<'_>,
        compiled: &Compiled,
        refusals: &[Diagnostic],
    ) -> Self {
        let queries = parts::query_paths(&mut analysis.definition.clone());
        // A new query is not a fault; its empty canvas says what to do.
        let diagnostics = compiled.diagnostics().iter().chain(refusals);
        let diagnostics =
            diagnostics.filter(|d| d.code != Code::EmptyQuery || d.path != analysis.focus);
        let problems = diagnostics.map(|diagnostic| {
            let holder = queries.iter().rfind(|query| diagnostic.path.starts_with(query));
            let focus = holder.unwrap_or(&analysis.focus).to_string();
            (diagnostic.path.clone(), diagnostic.code, problem(analysis, diagnostic, focus))
        });
        let mut problems: Vec<_> = problems.collect();
        problems.sort_by_key(|(.., problem)| std::cmp::Reverse(problem.severity));
        Self(problems)
    }

    /// Those of a part and of everything inside it.
    pub(super) fn under(&self, path: &NodePath) -> Vec<Problem> {
        self.matching(|at, _| at.starts_with(path))
    }

    pub(super) fn matching(&self, test: impl Fn(&NodePath, Code) -> bool) -> Vec<Problem> {
        let found = self.0.iter().filter(|(path, code, _)| test(path, *code));
        found.map(|(.., problem)| problem.clone()).collect()
    }

    pub(super) fn into_list(self) -> Vec<Problem> {
        self.0.into_iter().map(|(.., problem)| problem).collect()
    }
}

fn problem(analysis: &Analysis<'_>, diagnostic: &Diagnostic, focus: String) -> Problem {
    let path = diagnostic.path.to_string();
    let fix = diagnostic.fix.iter().map(|fix| {
        action(&fix.label, Edit::ApplyFix { path: path.clone(), label: fix.label.clone() })
    });
    let mut problem = Problem {
        severity: diagnostic.severity.into(),
        code: words::key(diagnostic.code),
        message: words::problem(diagnostic),
        fixes: fix.collect(),
        path,
        focus,
    };
    let graph = &analysis.graph;
    let card = graph.nodes.iter().position(|node| node.path == diagnostic.path);
    if let Some(index) =
        card.filter(|&index| diagnostic.code == Code::InvalidJoin && graph.is_unjoined(index))
    {
        let (card, title) = (graph.nodes[index].id.clone(), graph.nodes[index].title());
        let options = JoinOptions {
            kind: JoinKind::Cross,
            cardinality: None,
            strictness: None,
            global: false,
            using: false,
        };
        problem.message = format!(
            "{title} is not joined yet. Drag one of its columns to a column of another card."
        );
        problem.fixes = known_joins(analysis, index);
        problem.fixes.extend([
            action("Pair every row with every row", Edit::SetJoin { card: card.clone(), options }),
            action("Remove it", Edit::RemoveCard { card }),
        ]);
    }
    let source = card.and_then(|index| graph.nodes[index].source());
    if let Some(Relation::Function(call)) = source.map(|source| &source.relation)
        && let Some(name) = call.strip_suffix("()").filter(|_| diagnostic.code == Code::Server)
    {
        problem.message +=
            &format!(" Give its arguments in the card's call, as in {name}(name = 1).");
    }
    problem
}

/// The relationships that would join an unjoined card to another.
fn known_joins(analysis: &Analysis<'_>, index: usize) -> Vec<Action> {
    let graph = &analysis.graph;
    let others = (0..graph.nodes.len()).filter(|&other| graph.top(other) != index);
    let ways = others.flat_map(|other| {
        let ways = analysis.around.ways_between(&graph.nodes[other], &graph.nodes[index]);
        ways.into_iter().map(move |way| (&graph.nodes[other], way))
    });
    let join = |(from, way): (&Node, Way<'_>)| {
        let (name, reverse) = (way.relationship.name.clone(), way.reverse);
        let label = format!(
            "Join to {} via {name}{}",
            graph.label(from),
            if reverse && way.from == way.to { ", reversed" } else { "" }
        );
        action(
            &label,
            Edit::AddRelationship { name, from: Some(from.id.clone()), reverse, position: None },
        )
    };
    let direct: Vec<_> = ways.map(join).collect();
    if !direct.is_empty() {
        return direct;
    }
    let table = analysis.around.table_name(&graph.nodes[index]);
    let mut paths = analysis.shortest_paths().into_iter();
    paths.find(|(end, _)| Some(end) == table.as_ref()).map(|(_, joins)| joins).unwrap_or_default()
}
