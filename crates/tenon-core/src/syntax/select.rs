//! Queries.

use super::expr::{Expr, ExprKind, Meaning, Name, Place, SourceId, Window};
use crate::definition::{
    Cardinality, Direction, Grain, JoinKind, NullsOrder, SetOp, Strictness, Unmatched,
};
use crate::types::DataType;

/// The alias under which a combination is read when it has other clauses.
pub(crate) const COMBINED: &str = "combined";

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Select {
    pub place: Place,
    pub with: Vec<With>,
    /// A combination has no other clause.
    pub combine: Option<(SetOp, Vec<Select>)>,
    /// An empty list is plain `DISTINCT`.
    pub distinct: Option<Vec<Expr>>,
    pub items: Vec<Item>,
    /// `FROM`, then the joins.
    pub sources: Vec<Source>,
    pub prewhere: Option<Expr>,
    pub filter: Option<Expr>,
    pub group_by: Option<GroupBy>,
    pub totals: bool,
    /// Whether subtotals have NULL for their keys, and not the type's default.
    pub null_subtotal_keys: bool,
    pub having: Option<Expr>,
    pub windows: Vec<(Name, Window)>,
    pub qualify: Option<Expr>,
    pub order_by: Vec<Order>,
    pub limit_by: Option<(Limit, Vec<Expr>)>,
    pub limit: Limit,
    pub with_ties: bool,
    pub settings: Vec<(Name, Expr)>,
    /// `None` in SQL text, where it is the enclosing query's.
    pub unmatched: Option<Unmatched>,
    /// The names of `AS t (a, b)`, which replace the outputs' own.
    pub column_names: Vec<Name>,
    /// Whether it reads columns of a query around it. Set by the resolver.
    pub is_correlated: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct With {
    pub place: Place,
    pub name: Name,
    pub body: WithBody,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum WithBody {
    Query { select: Box<Select>, recursive: bool },
    Expr(Expr),
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Item {
    pub expr: Expr,
    pub name: Option<Name>,
    pub bucket: Option<Name>,
    pub grain: Grain,
    /// Whether a `*` stood for it.
    pub from_star: bool,
    /// Whether its name was not written. Set by the resolver.
    pub has_made_up_name: bool,
    /// Whether a source has a column of the same name. Set by the resolver.
    pub is_shadowed: bool,
    /// Set by the resolver, where a query around this one may need it.
    pub data_type: Option<DataType>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Source {
    pub place: Place,
    /// Given by the resolver.
    pub id: SourceId,
    pub relation: Relation,
    pub alias: Option<Name>,
    pub is_final: bool,
    pub sample: Option<Box<Sample>>,
    pub join: Option<Join>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Relation {
    Table {
        database: Option<Name>,
        name: Name,
    },
    Query(Box<Select>),
    /// A saved query, which sees none of the names around it.
    Saved(Name, Box<Select>),
    Function {
        database: Option<Name>,
        name: Name,
        args: Vec<Expr>,
    },
    Array(Vec<Item>),
}

/// Each is a number or a ratio such as `1/10`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Sample {
    pub share: Name,
    pub offset: Option<Name>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Join {
    pub kind: JoinKind,
    pub strictness: Option<Strictness>,
    pub global: bool,
    pub on: Option<Expr>,
    pub using: Vec<Name>,
    pub cardinality: Option<Cardinality>,
    pub relationship: Option<Name>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum GroupBy {
    /// `GROUP BY ALL`: the outputs that are not aggregates.
    All,
    Keys(Vec<Expr>),
    Rollup(Vec<Expr>),
    Cube(Vec<Expr>),
    Sets(Vec<Vec<Expr>>),
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Order {
    pub expr: Expr,
    pub direction: Direction,
    pub nulls: NullsOrder,
    pub collate: Option<Name>,
    /// `FROM`, `TO` and `STEP` of `WITH FILL`.
    pub fill: Option<Box<[Option<Expr>; 3]>>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Limit {
    pub count: Option<Expr>,
    pub offset: Option<Expr>,
}

impl Select {
    /// Whether it reads sources, and has no clause that depends on its outputs.
    pub(crate) fn only_filters(&self) -> bool {
        let filters_outputs = self.having.is_some()
            || self.qualify.is_some()
            || self.distinct.is_some()
            || self.limit_by.is_some();
        !self.sources.is_empty()
            && self.group_by.is_none()
            && self.order_by.is_empty()
            && !filters_outputs
    }

    pub(crate) fn has_subtotals(&self) -> bool {
        matches!(self.group_by, Some(GroupBy::Rollup(_) | GroupBy::Cube(_) | GroupBy::Sets(_)))
    }

    /// `SELECT * FROM (self) AS alias`, to which more clauses can be added.
    pub(crate) fn nest(self, alias: &str) -> Select {
        let place = self.place;
        let source = Source {
            alias: Some(alias.into()),
            ..Source::new(Relation::Query(Box::new(self)), place)
        };
        Select { place, items: vec![Item::star(place)], sources: vec![source], ..Select::default() }
    }
}

impl Item {
    pub(crate) fn new(expr: Expr, name: Option<Name>) -> Self {
        Item { expr, name, ..Item::default() }
    }

    /// How another clause refers to this output: by name, unless a column could be meant by that.
    pub(crate) fn reference(&self, index: usize, place: Place) -> Expr {
        match &self.name {
            Some(name) if !self.is_shadowed => {
                let meaning = Meaning::Output { index, level: self.expr.level() };
                ExprKind::Name { parts: vec![name.clone()], meaning }.at(place)
            }
            _ => {
                let mut copy = self.expr.clone();
                copy.walk_mut(&mut |expr| expr.place = place);
                copy
            }
        }
    }

    pub(crate) fn star(place: Place) -> Self {
        Item::new(Expr { kind: ExprKind::Star(Box::default()), place }, None)
    }
}

impl Source {
    pub(crate) fn new(relation: Relation, place: Place) -> Self {
        Source {
            place,
            id: SourceId::default(),
            relation,
            alias: None,
            is_final: false,
            sample: None,
            join: None,
        }
    }

    /// The name that qualifies its columns.
    pub(crate) fn name(&self) -> Option<&Name> {
        self.alias.as_ref().or(match &self.relation {
            Relation::Table { name, .. }
            | Relation::Saved(name, _)
            | Relation::Function { name, .. } => Some(name),
            Relation::Array(items) => items.first().and_then(|item| item.name.as_ref()),
            Relation::Query(_) => None,
        })
    }

    pub(crate) fn is_array(&self) -> bool {
        matches!(self.relation, Relation::Array(_))
    }
}

impl Join {
    pub(crate) fn new(kind: JoinKind) -> Self {
        Join {
            kind,
            strictness: None,
            global: false,
            on: None,
            using: Vec::new(),
            cardinality: None,
            relationship: None,
        }
    }
}
