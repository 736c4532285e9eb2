//! The project's relationships, read from either end.

use tenon_core::catalog::split_table_name;
use tenon_core::definition::{Cardinality, JoinKind, Relation, Source};
use tenon_core::outline::Origin;
use tenon_core::relationship::{Relationship, Route, check, hops};

use super::Surroundings;
use super::graph::{Graph, Link, Node};

/// A relationship between two tables, followed one way.
#[derive(Debug, Clone)]
pub(crate) struct Way<'a> {
    pub(crate) relationship: &'a Relationship,
    pub(crate) reverse: bool,
    pub(crate) from: String,
    pub(crate) to: String,
    /// A column of `from`, then one of `to`.
    pub(crate) keys: Vec<(&'a str, &'a str)>,
    pub(crate) cardinality: Option<Cardinality>,
}

impl Way<'_> {
    pub(crate) fn kind(&self) -> JoinKind {
        self.relationship.kind.unwrap_or(JoinKind::Left)
    }

    pub(crate) fn reversed(&self) -> Self {
        Self {
            relationship: self.relationship,
            reverse: !self.reverse,
            from: self.to.clone(),
            to: self.from.clone(),
            keys: self.keys.iter().map(|&(from, to)| (to, from)).collect(),
            cardinality: self.cardinality.map(Cardinality::reversed),
        }
    }

    /// Whether an edge with these keys leads from the card at `start` to another.
    pub(crate) fn is_followed(
        &self,
        graph: &Graph,
        start: usize,
        around: Surroundings<'_>,
    ) -> bool {
        let (start, back) = (&graph.nodes[start], self.reversed());
        let mut ends =
            graph.nodes.iter().filter(|end| around.table_name(end).as_ref() == Some(&self.to));
        ends.any(|end| self.has_keys_of(start, end) || back.has_keys_of(end, start))
    }

    /// The link that joins `child` to `parent` this way.
    pub(crate) fn link(&self, parent: &Node, child: &Node) -> Link {
        let keys =
            self.keys.iter().map(|(from, to)| (parent.column_ref(from), child.column_ref(to)));
        Link {
            kind: self.kind(),
            cardinality: self.cardinality,
            keys: keys.collect(),
            relationship: Some(self.relationship.name.clone()),
            ..Link::default()
        }
    }

    /// Whether these are exactly the keys that join `child` to `parent`.
    pub(crate) fn has_keys_of(&self, parent: &Node, child: &Node) -> bool {
        let (ours, theirs) = (self.link(parent, child).keys, &child.link.keys);
        ours.len() == theirs.len() && ours.iter().all(|pair| theirs.contains(pair))
    }
}

impl<'a> Surroundings<'a> {
    /// Both ways of every relationship that is not a chain.
    pub(crate) fn ways(&self) -> Vec<Way<'a>> {
        let mut ways = Vec::new();
        for relationship in self.relationships {
            let Route::Link(link) = &relationship.route else { continue };
            let forward = Way {
                relationship,
                reverse: false,
                from: self.short_name(&link.from),
                to: self.short_name(&link.to),
                keys: link.on.iter().map(|pair| (pair.from.as_str(), pair.to.as_str())).collect(),
                cardinality: link.cardinality,
            };
            let backward = forward.reversed();
            ways.extend([forward, backward]);
        }
        ways
    }

    pub(crate) fn ways_between(&self, parent: &Node, child: &Node) -> Vec<Way<'a>> {
        let (from, to) = (self.table_name(parent), self.table_name(child));
        let mut ways = self.ways();
        ways.retain(|way| Some(&way.from) == from.as_ref() && Some(&way.to) == to.as_ref());
        ways
    }

    /// Whether its tables and columns are there, as far as can be told.
    pub(crate) fn is_sound(&self, relationship: &Relationship) -> bool {
        self.catalog
            .is_none_or(|catalog| check(relationship, self.relationships, catalog).is_none())
    }

    /// The names of the relationships that `name` stands for: itself, or the steps of its chain.
    pub(crate) fn steps(&self, name: &str) -> Vec<&'a str> {
        let found = self.relationships.iter().find(|relationship| relationship.name == name);
        let route = found.and_then(|found| hops(found, self.relationships).ok());
        route.into_iter().flatten().map(|hop| hop.name).collect()
    }

    /// What a relationship calls the card's table.
    pub(crate) fn table_name(&self, node: &Node) -> Option<String> {
        if matches!(node.origin, Some(Origin::Query(_))) {
            return None;
        }
        match &node.source()?.relation {
            Relation::Table { database: None, name, .. } => Some(name.clone()),
            Relation::Table { database: Some(database), name, .. } => {
                Some(self.short_name(&format!("{database}.{name}")))
            }
            _ => None,
        }
    }

    /// The table that a relationship names.
    pub(crate) fn source_named(&self, table: &str) -> Source {
        let (database, name) = split_table_name(table, self.catalog);
        Source::new(Relation::table(database.map(str::to_owned), name))
    }

    fn short_name(&self, table: &str) -> String {
        let local = self.catalog.and_then(|c| table.strip_prefix(c.database())?.strip_prefix('.'));
        local.unwrap_or(table).to_owned()
    }
}
