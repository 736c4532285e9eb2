//! A query's sources as a graph, whichever way each join is written.

use tenon_core::definition::{ArrayItem, Cardinality, JoinKind, Relation, Source, Strictness};
use tenon_core::outline::{ColumnOutline, ColumnRef, Origin};
use tenon_core::{Filter, NodePath, quote};

#[derive(Debug, Clone, Default)]
pub(crate) struct Graph {
    /// The first is the query's `from`.
    pub(crate) nodes: Vec<Node>,
}

/// A card.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Node {
    pub(crate) id: String,
    /// Empty until the node has been written.
    pub(crate) path: NodePath,
    pub(crate) content: Content,
    pub(crate) origin: Option<Origin>,
    pub(crate) columns: Vec<ColumnOutline>,
    pub(crate) link: Link,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Content {
    Source(Source),
    /// Arrays, and the cards that they are read from.
    Array {
        items: Vec<ArrayItem>,
        reads: Vec<String>,
    },
    /// A relationship that leads nowhere, or a join that no card can show. It is kept as written.
    Broken(String),
}

/// How a card is joined to those before it.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Link {
    pub(crate) kind: JoinKind,
    pub(crate) strictness: Option<Strictness>,
    pub(crate) global: bool,
    pub(crate) cardinality: Option<Cardinality>,
    /// Another card's column, then this card's.
    pub(crate) keys: Vec<(ColumnRef, ColumnRef)>,
    pub(crate) using: bool,
    pub(crate) conditions: Vec<Condition>,
    pub(crate) relationship: Option<String>,
}

/// A member of `on` that is more than equal columns.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Condition {
    pub(crate) path: NodePath,
    pub(crate) filter: Filter,
    pub(crate) reads: Vec<String>,
    /// The keys that its text also holds.
    pub(crate) keys: Vec<(ColumnRef, ColumnRef)>,
}

impl Default for Link {
    fn default() -> Self {
        Self {
            kind: JoinKind::Inner,
            strictness: None,
            global: false,
            cardinality: None,
            keys: Vec::new(),
            using: false,
            conditions: Vec::new(),
            relationship: None,
        }
    }
}

impl Node {
    pub(crate) fn new(id: String, content: Content) -> Self {
        let (path, link) = (NodePath::default(), Link::default());
        Self { id, path, content, origin: None, columns: Vec::new(), link }
    }

    pub(crate) fn source(&self) -> Option<&Source> {
        match &self.content {
            Content::Source(source) => Some(source),
            _ => None,
        }
    }

    pub(crate) fn column(&self, name: &str) -> Option<&ColumnOutline> {
        self.columns.iter().find(|column| column.name == name)
    }

    pub(crate) fn column_ref(&self, column: &str) -> ColumnRef {
        ColumnRef { alias: self.id.clone(), column: column.to_owned() }
    }

    /// One of its columns, as an expression.
    pub(crate) fn expr(&self, column: &str) -> String {
        match self.content {
            Content::Array { .. } => quote::identifier(column).to_string(),
            _ => self.column_ref(column).to_string(),
        }
    }

    pub(crate) fn title(&self) -> String {
        match &self.content {
            Content::Source(source) => match &source.relation {
                Relation::Table { database: Some(database), name, .. } => {
                    format!("{database}.{name}")
                }
                Relation::Table { name, .. } | Relation::Saved { name, .. } => name.clone(),
                Relation::Function(call) => call.clone(),
                _ => self.id.clone(),
            },
            Content::Array { items, .. } => {
                let arrays: Vec<_> = items.iter().map(|item| item.expr.as_str()).collect();
                format!("each of {}", arrays.join(", "))
            }
            Content::Broken(relationship) => relationship.clone(),
        }
    }

    /// The other cards that must come before it.
    pub(crate) fn dependencies(&self) -> Vec<&str> {
        let arrays = match &self.content {
            Content::Array { reads, .. } => reads.as_slice(),
            _ => &[],
        };
        let keys = self.link.keys.iter().map(|(other, _)| &other.alias);
        let conditions = self.link.conditions.iter().flat_map(|condition| &condition.reads);
        keys.chain(conditions)
            .chain(arrays)
            .map(String::as_str)
            .filter(|id| *id != self.id)
            .collect()
    }
}

impl Graph {
    pub(crate) fn find(&self, id: &str) -> Option<usize> {
        self.nodes.iter().position(|node| node.id == id)
    }

    pub(crate) fn node(&self, id: &str) -> Option<&Node> {
        self.nodes.iter().find(|node| node.id == id)
    }

    /// A card's title, with its alias if another card has that title too.
    pub(crate) fn label(&self, node: &Node) -> String {
        let title = node.title();
        let is_twice = self.nodes.iter().filter(|other| other.title() == title).count() > 1;
        if is_twice { format!("{title} ({})", node.id) } else { title }
    }

    pub(crate) fn expr(&self, column: &ColumnRef) -> String {
        self.node(&column.alias)
            .map_or_else(|| column.to_string(), |node| node.expr(&column.column))
    }

    /// Whether the card waits for a join.
    pub(crate) fn is_unjoined(&self, index: usize) -> bool {
        let Node { content, link, .. } = &self.nodes[index];
        index > 0
            && matches!(content, Content::Source(_))
            && link.kind != JoinKind::Cross
            && link.keys.is_empty()
            && link.conditions.is_empty()
    }

    /// The card that it hangs from.
    pub(crate) fn parent(&self, index: usize) -> Option<usize> {
        if index == 0 || self.is_unjoined(index) {
            return None;
        }
        Some(self.nodes[index].dependencies().iter().find_map(|id| self.find(id)).unwrap_or(0))
    }

    /// The card itself, its parent, and so on up to the first card or an unjoined one.
    pub(crate) fn ancestry(&self, index: usize) -> Vec<usize> {
        let mut line = vec![index];
        while let Some(parent) = self.parent(line[line.len() - 1]).filter(|p| !line.contains(p)) {
            line.push(parent);
        }
        line
    }

    /// The first card, or the unjoined one, that it hangs from in the end.
    pub(crate) fn top(&self, index: usize) -> usize {
        self.ancestry(index).pop().unwrap_or(index)
    }

    /// Whether `index` needs `other` before it, directly or not.
    pub(crate) fn depends_on(&self, index: usize, other: usize) -> bool {
        let mut reached = vec![index];
        let mut next = 0;
        while let Some(&current) = reached.get(next) {
            for found in self.nodes[current].dependencies().iter().filter_map(|id| self.find(id)) {
                if !reached.contains(&found) {
                    reached.push(found);
                }
            }
            next += 1;
        }
        reached[1..].contains(&other)
    }
}
