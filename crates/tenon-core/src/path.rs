//! Addresses of the parts of a definition.

use std::fmt;

use serde::{Serialize, Serializer};

use crate::value::Value;

/// Where a part is in a definition's JSON, such as `query.where.all[1]`.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodePath(Vec<Step>);

/// One key or index of a path.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[doc(hidden)]
pub enum Step {
    Key(&'static str),
    Index(usize),
}

impl NodePath {
    /// The path of the outermost query.
    #[doc(hidden)]
    pub fn query() -> Self {
        Self::default().key("query")
    }

    #[doc(hidden)]
    pub fn key(&self, key: &'static str) -> Self {
        self.0.iter().copied().chain([Step::Key(key)]).collect()
    }

    #[doc(hidden)]
    pub fn index(&self, index: usize) -> Self {
        self.0.iter().copied().chain([Step::Index(index)]).collect()
    }

    #[doc(hidden)]
    pub fn steps(&self) -> &[Step] {
        &self.0
    }

    /// The part at this path in a definition's JSON.
    pub(crate) fn find<'a>(&self, document: &'a Value) -> Option<&'a Value> {
        self.0.iter().try_fold(document, |parent, step| match step {
            Step::Index(index) => parent.as_array()?.get(*index),
            Step::Key(key) => parent.get(key),
        })
    }

    pub(crate) fn find_mut<'a>(&self, document: &'a mut Value) -> Option<&'a mut Value> {
        self.0.iter().try_fold(document, |parent, step| match (parent, step) {
            (Value::Array(items), Step::Index(index)) => items.get_mut(*index),
            (Value::Object(entries), Step::Key(key)) => {
                entries.iter_mut().find(|(name, _)| name == key).map(|(_, value)| value)
            }
            _ => None,
        })
    }

    /// Whether this is `other` or a part of it.
    pub fn starts_with(&self, other: &NodePath) -> bool {
        self.0.starts_with(&other.0)
    }
}

impl FromIterator<Step> for NodePath {
    fn from_iter<I: IntoIterator<Item = Step>>(steps: I) -> Self {
        Self(steps.into_iter().collect())
    }
}

impl fmt::Display for NodePath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().enumerate().try_for_each(|(position, step)| match step {
            Step::Key(key) if position == 0 => f.write_str(key),
            Step::Key(key) => write!(f, ".{key}"),
            Step::Index(index) => write!(f, "[{index}]"),
        })
    }
}

impl Serialize for NodePath {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// A cheap handle on a [`NodePath`]. The default is the definition itself.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct NodeId(u32);

/// The parts of a definition that were visited, each with its parent.
#[derive(Debug, Clone, Default)]
pub(crate) struct Nodes(Vec<(NodeId, Edge)>);

#[derive(Debug, Clone)]
enum Edge {
    Step(Step),
    /// Leads into the definition of a saved query.
    Saved(Box<str>),
}

impl Nodes {
    pub(crate) fn key(&mut self, parent: NodeId, key: &'static str) -> NodeId {
        self.add(parent, Edge::Step(Step::Key(key)))
    }

    pub(crate) fn index(&mut self, parent: NodeId, index: usize) -> NodeId {
        self.add(parent, Edge::Step(Step::Index(index)))
    }

    pub(crate) fn saved(&mut self, source: NodeId, name: &str) -> NodeId {
        self.add(source, Edge::Saved(name.into()))
    }

    fn add(&mut self, parent: NodeId, edge: Edge) -> NodeId {
        if self.0.is_empty() {
            self.0.reserve(64);
        }
        self.0.push((parent, edge));
        NodeId(self.0.len() as u32)
    }

    /// The path in the definition being compiled. A part of a saved query gives its source's.
    pub(crate) fn path(&self, node: NodeId) -> NodePath {
        self.locate(node).0
    }

    /// The path and, for a part of a saved query, that query's name and the path in it.
    pub(crate) fn locate(&self, mut node: NodeId) -> (NodePath, Option<(&str, NodePath)>) {
        let (mut steps, mut saved) = (Vec::new(), None);
        while let Some((parent, edge)) =
            (node.0 as usize).checked_sub(1).map(|index| &self.0[index])
        {
            match edge {
                Edge::Step(step) => steps.push(*step),
                Edge::Saved(name) => {
                    let inside = steps.drain(..).rev().collect();
                    saved.get_or_insert((&**name, inside));
                }
            }
            node = *parent;
        }
        (steps.into_iter().rev().collect(), saved)
    }
}
