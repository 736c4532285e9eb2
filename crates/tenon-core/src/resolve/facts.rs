//! What resolving learns about a statement, beside the tree.

use std::sync::Arc;

use compact_str::format_compact;

use crate::catalog::{ColumnKind, Table};
use crate::definition::{Cardinality, JoinKind};
use crate::names::NameIndex;
use crate::outline::Level;
use crate::path::NodeId;
use crate::statement::Statement;
use crate::syntax::{ColumnId, Expr, ExprKind, Meaning, Name, Place, SourceId};
use crate::types::DataType;

#[derive(Debug, Clone, Default)]
pub(crate) struct Facts {
    pub sources: Vec<SourceFacts>,
    /// Inner queries come before the query around them.
    pub queries: Vec<QueryFacts>,
    pub comparisons: Vec<ComparisonFacts>,
    pub mentions: Vec<(Place, Mentioned)>,
    pub questions: Vec<Statement>,
    /// For each sort key of the outermost query, its type if it is not an output and that is known.
    pub sort_types: Vec<Option<DataType>>,
}

#[derive(Debug, Clone)]
pub(crate) struct SourceFacts {
    pub node: NodeId,
    /// The query that it is a source of.
    pub query: NodeId,
    pub alias: Name,
    /// Its name in SQL, if the alias would be confused with something else there.
    pub renamed: Option<Name>,
    pub origin: Origin,
    pub is_final: bool,
    pub table: Option<Arc<Table>>,
    /// The columns that are not the table's. They are numbered after those.
    pub derived: QueryColumns,
    pub derived_names: NameIndex,
    /// Whether an outer join can leave it without a row, and its columns are then NULL.
    pub is_nullable: bool,
    /// Whether a subquery reads its columns.
    pub is_correlated: bool,
    pub join: Option<JoinFacts>,
}

#[derive(Debug, Clone)]
pub(crate) enum Origin {
    Table { database: Option<Name>, name: Name },
    Query(NodeId),
    Saved(Name),
    Function(String),
    Array,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct QueryColumns {
    pub known: Vec<(Name, Option<DataType>)>,
    /// Whether there may be more, so that any name has to be taken on trust.
    pub is_open: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct JoinFacts {
    pub kind: JoinKind,
    pub cardinality: Option<Cardinality>,
    pub relationship: Option<Name>,
    /// Another source's column, then this one's.
    pub keys: Vec<[ColumnId; 2]>,
    pub conditions: Vec<(NodeId, String)>,
    pub depends_on: Vec<SourceId>,
}

#[derive(Debug, Clone)]
pub(crate) struct QueryFacts {
    pub node: NodeId,
    pub sources: Vec<SourceId>,
    pub outputs: Vec<(NodeId, Name, ExprFacts)>,
}

#[derive(Debug, Clone)]
pub(crate) struct ComparisonFacts {
    pub query: NodeId,
    pub node: NodeId,
    pub subject: ExprFacts,
    pub operand_type: Option<DataType>,
}

#[derive(Debug, Clone)]
pub(crate) struct ExprFacts {
    pub shape: Shape,
    pub level: Level,
    pub data_type: Option<DataType>,
}

#[derive(Debug, Clone, Default)]
pub(crate) enum Shape {
    Column(ColumnId),
    Output(Name),
    Call(Name, Option<ColumnId>),
    #[default]
    Other,
}

#[derive(Debug, Clone)]
pub(crate) enum Mentioned {
    Column(ColumnId),
    Output { query: NodeId, index: usize },
}

impl Shape {
    pub(crate) fn of(expr: &Expr) -> Shape {
        match &expr.kind {
            ExprKind::Name { meaning: Meaning::Column(id), .. } => Shape::Column(*id),
            ExprKind::Name { meaning: Meaning::Output { .. }, parts } => {
                Shape::Output(parts[0].clone())
            }
            ExprKind::Call(call) if call.modifiers.is_none() => match call.args.as_slice() {
                [] => Shape::Call(call.name.clone(), None),
                [arg] if arg.as_column().is_some() => {
                    Shape::Call(call.name.clone(), arg.as_column())
                }
                _ => Shape::Other,
            },
            _ => Shape::Other,
        }
    }
}

impl std::ops::Index<SourceId> for Facts {
    type Output = SourceFacts;

    fn index(&self, id: SourceId) -> &SourceFacts {
        &self.sources[id.0 as usize]
    }
}

impl std::ops::IndexMut<SourceId> for Facts {
    fn index_mut(&mut self, id: SourceId) -> &mut SourceFacts {
        &mut self.sources[id.0 as usize]
    }
}

impl Facts {
    /// Leaves each question once.
    pub(crate) fn settle_questions(&mut self) {
        self.questions.sort_unstable_by(|a, b| (&a.sql, &a.params).cmp(&(&b.sql, &b.params)));
        self.questions.dedup();
    }

    /// A column's name, and its type as stored, before any outer join.
    pub(crate) fn column(&self, id: ColumnId) -> (&str, Option<&DataType>) {
        let source = &self[id.source];
        let stored = source.table.as_deref().map_or(&[][..], |table| &table.columns);
        match stored.get(id.index as usize) {
            Some(column) => (&column.name, Some(&column.data_type)),
            None => {
                let (name, data_type) = &source.derived.known[id.index as usize - stored.len()];
                (name, data_type.as_ref())
            }
        }
    }

    pub(crate) fn column_type(&self, id: ColumnId) -> Option<DataType> {
        let stored = self.column(id).1?;
        Some(
            self[id.source]
                .is_nullable
                .then(|| stored.to_nullable())
                .flatten()
                .unwrap_or_else(|| stored.clone()),
        )
    }

    /// A column as an expression. Always qualified, so that no alias can capture it.
    pub(crate) fn column_expr(&self, id: ColumnId, place: Place) -> Expr {
        let (source, name) = (&self[id.source], Name::from(self.column(id).0));
        let parts = if source.is_array() {
            vec![name]
        } else {
            vec![source.renamed.as_ref().unwrap_or(&source.alias).clone(), name]
        };
        ExprKind::Name { parts, meaning: Meaning::Column(id) }.at(place)
    }

    /// Every column that can be selected, with its name.
    pub(crate) fn columns(&self, id: SourceId) -> impl Iterator<Item = (ColumnId, &str)> {
        let derived = self[id].derived.known.iter().enumerate();
        let derived = derived.map(move |(at, (name, _))| (self.derived_id(id, at), name.as_str()));
        self.stored_columns(id).chain(derived)
    }

    fn stored_columns(&self, source: SourceId) -> impl Iterator<Item = (ColumnId, &str)> {
        let stored = (0..).zip(self[source].table.iter().flat_map(|table| &table.columns));
        stored
            .filter(|(_, column)| column.kind != ColumnKind::Ephemeral)
            .map(move |(index, column)| (ColumnId { source, index }, column.name.as_str()))
    }

    fn derived_id(&self, source: SourceId, position: usize) -> ColumnId {
        let stored = self[source].table.as_ref().map_or(0, |table| table.columns.len());
        ColumnId { source, index: (stored + position) as u32 }
    }

    pub(crate) fn find_column(&self, source: SourceId, name: &str) -> Option<ColumnId> {
        let stored = self.stored_columns(source).find(|(_, column)| *column == name);
        let derived = || self[source].derived_names.positions(name).next();
        stored.map(|(id, _)| id).or_else(|| Some(self.derived_id(source, derived()?)))
    }

    /// The columns that are called `parent.something`, in their order.
    pub(crate) fn columns_under(&self, source: SourceId, parent: &str) -> Vec<ColumnId> {
        let prefix = format_compact!("{parent}.");
        let stored = self.stored_columns(source).filter(|(_, name)| name.starts_with(&*prefix));
        let derived = self[source].derived_names.with_prefix(&prefix);
        let derived = derived.map(|position| self.derived_id(source, position));
        let mut ids: Vec<_> = stored.map(|(id, _)| id).chain(derived).collect();
        ids.sort_unstable();
        ids
    }

    /// Whether `*` stands for a column. As on the server, it leaves out computed and virtual ones.
    pub(crate) fn is_in_star(&self, id: ColumnId) -> bool {
        self[id.source].table.as_ref().is_none_or(|table| {
            let column = table.columns.get(id.index as usize);
            column.is_some_and(|column| {
                matches!(column.kind, ColumnKind::Ordinary | ColumnKind::Default)
            })
        })
    }

    pub(crate) fn add_column(
        &mut self,
        id: SourceId,
        name: Name,
        data_type: Option<DataType>,
    ) -> ColumnId {
        let source = &mut self[id];
        let position = source.derived.known.len();
        source.derived_names.insert(name.clone(), position);
        source.derived.known.push((name, data_type));
        self.derived_id(id, position)
    }
}

impl SourceFacts {
    /// How a message names it: `orders (o)`.
    pub(crate) fn label(&self) -> String {
        match &self.origin {
            Origin::Table { name, .. } if *name != self.alias => format!("{name} ({})", self.alias),
            _ => self.alias.to_string(),
        }
    }

    pub(crate) fn is_array(&self) -> bool {
        matches!(self.origin, Origin::Array)
    }
}

impl QueryColumns {
    pub(crate) fn open() -> Self {
        QueryColumns { known: Vec::new(), is_open: true }
    }
}
