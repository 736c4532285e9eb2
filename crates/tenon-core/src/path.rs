//! Addresses of the parts of a definition.

use std::fmt;

use serde::{Serialize, Serializer};

/// Where a part is in a definition's JSON, such as `query.where.all[1]`.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodePath(Vec<Step>);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Step {
    Key(&'static str),
    Index(usize),
}

impl NodePath {
    /// The path of the outermost query.
    pub fn query() -> Self {
        Self::default().key("query")
    }

    pub fn key(&self, key: &'static str) -> Self {
        self.0.iter().copied().chain([Step::Key(key)]).collect()
    }

    pub fn index(&self, index: usize) -> Self {
        self.0.iter().copied().chain([Step::Index(index)]).collect()
    }

    pub fn steps(&self) -> &[Step] {
        &self.0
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
