//! Finding a name among many, and finding one that is free.

use std::collections::BTreeSet;

use crate::syntax::Name;

/// `name`, with as many `_` after it as it takes to be free.
pub(crate) fn unused(name: impl Into<String>, is_taken: impl Fn(&str) -> bool) -> String {
    let mut name = name.into();
    while is_taken(&name) {
        name.push('_');
    }
    name
}

/// Where each name stands in a list, which may be too long to search for every use of a name.
#[derive(Debug, Clone, Default)]
pub(crate) struct NameIndex(BTreeSet<(Name, usize)>);

impl NameIndex {
    pub(crate) fn insert(&mut self, name: Name, position: usize) {
        self.0.insert((name, position));
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// In rising order.
    pub(crate) fn positions(&self, name: &str) -> impl Iterator<Item = usize> {
        self.starting_at(name).map_while(move |(own, at)| (own == name).then_some(*at))
    }

    /// The positions of the names that start with `prefix`, in the order of the names.
    pub(crate) fn with_prefix(&self, prefix: &str) -> impl Iterator<Item = usize> {
        self.starting_at(prefix).map_while(move |(own, at)| own.starts_with(prefix).then_some(*at))
    }

    fn starting_at(&self, name: &str) -> impl Iterator<Item = &(Name, usize)> {
        // Most lists of a source's own columns are empty, and are asked for every name.
        (!self.0.is_empty()).then(|| self.0.range((Name::from(name), 0)..)).into_iter().flatten()
    }
}

impl FromIterator<(Name, usize)> for NameIndex {
    fn from_iter<I: IntoIterator<Item = (Name, usize)>>(entries: I) -> Self {
        Self(entries.into_iter().collect())
    }
}
