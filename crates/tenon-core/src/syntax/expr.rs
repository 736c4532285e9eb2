//! Expressions.

use std::ops::Range;

use compact_str::CompactString;

use super::select::{Order, Select, Source};
use super::unit::Unit;
use crate::definition::Op;
use crate::outline::Level;
use crate::path::NodeId;
use crate::types::DataType;
use crate::value::Value;

pub(crate) type Name = CompactString;

/// Where something came from: a part of the definition, and bytes of that part's text.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Place {
    pub node: NodeId,
    pub start: u32,
    pub end: u32,
}

impl Place {
    pub(crate) fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl From<NodeId> for Place {
    fn from(node: NodeId) -> Self {
        Place { node, start: 0, end: 0 }
    }
}

/// Trees are equal when they mean the same, wherever they were written.
impl PartialEq for Place {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub place: Place,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) enum ExprKind {
    /// Stands where something was reported as an error.
    #[default]
    Invalid,
    Null,
    Bool(bool),
    Number(Name),
    String(Vec<u8>),
    Name {
        parts: Vec<Name>,
        meaning: Meaning,
    },
    Star(Box<Star>),
    Placeholder(Box<Placeholder>),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    Binary(BinaryOp, Box<[Expr; 2]>),
    Logic(LogicOp, Vec<Expr>),
    /// The subject, the low end and the high end.
    Between {
        negated: bool,
        operands: Box<[Expr; 3]>,
    },
    IsNull {
        negated: bool,
        operand: Box<Expr>,
    },
    Call(Call),
    Lambda {
        params: Vec<Name>,
        body: Box<Expr>,
    },
    Case(Box<Case>),
    Interval(Box<Expr>, Unit),
    Array(Vec<Expr>),
    Tuple(Vec<Expr>),
    /// `collection[index]`.
    Index(Box<[Expr; 2]>),
    Member(Box<Expr>, Vec<Member>),
    Subquery(Box<Select>),
    Exists(Box<Select>),
    /// `expr AS name` inside another expression.
    Aliased(Box<Expr>, Name),
    /// The table in `x IN table`.
    Table(Box<Source>),
    /// A definition's `{expr, op}`. Resolving turns it into plain SQL.
    Comparison(Box<Comparison>),
}

/// What a name was resolved to.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum Meaning {
    /// Not resolved, or left for the server to resolve.
    #[default]
    Unknown,
    Column(ColumnId),
    Output {
        index: usize,
        level: Level,
    },
    LambdaParam,
    /// A constant of `WITH` that an import keeps by its name.
    Constant,
}

/// A source's number, unique in a statement.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct SourceId(pub u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ColumnId {
    pub source: SourceId,
    pub index: u32,
}

/// A parameter's number, unique in a statement.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ParamId(pub u32);

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Placeholder {
    pub name: Name,
    /// `None` until the type is inferred.
    pub data_type: Option<DataType>,
    pub id: Option<ParamId>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Star {
    pub qualifier: Option<Name>,
    pub except: Vec<Name>,
    pub replace: Vec<(Expr, Name)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Concat,
    Eq,
    NotEq,
    Less,
    LessOrEq,
    Greater,
    GreaterOrEq,
    Distinct { negated: bool },
    Like { negated: bool, ignore_case: bool },
    In { negated: bool, global: bool },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LogicOp {
    And,
    Or,
}

/// How tightly an operator binds, loosest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precedence {
    Lambda,
    Conditional,
    Or,
    And,
    Not,
    Is,
    Between,
    Compare,
    Concat,
    Sum,
    Product,
    Negate,
    Primary,
}

impl BinaryOp {
    pub(crate) fn is_comparison(self) -> bool {
        self.precedence() == Precedence::Compare
    }

    pub(crate) fn precedence(self) -> Precedence {
        match self {
            BinaryOp::Add | BinaryOp::Subtract => Precedence::Sum,
            BinaryOp::Multiply | BinaryOp::Divide | BinaryOp::Modulo => Precedence::Product,
            BinaryOp::Concat => Precedence::Concat,
            BinaryOp::Distinct { .. } => Precedence::Is,
            _ => Precedence::Compare,
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Call {
    pub name: Name,
    pub args: Vec<Expr>,
    pub modifiers: Option<Box<Modifiers>>,
    /// Set by the resolver.
    pub is_aggregate: bool,
}

/// The parts of a call that only aggregate and window functions have.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Modifiers {
    /// The `0.9` of `quantile(0.9)(x)`.
    pub params: Option<Vec<Expr>>,
    pub distinct: bool,
    pub respect_nulls: Option<bool>,
    pub window: Option<Window>,
}

impl Call {
    pub(crate) fn window(&self) -> Option<&Window> {
        self.modifiers.as_ref()?.window.as_ref()
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Window {
    /// A window of the `WINDOW` clause that this one extends.
    pub base: Option<Name>,
    pub partition_by: Vec<Expr>,
    pub order_by: Vec<Order>,
    pub frame: Option<Frame>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Frame {
    pub by_range: bool,
    pub bounds: [Bound; 2],
}

/// An end of a window frame. No distance means unbounded.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Bound {
    Preceding(Option<Expr>),
    CurrentRow,
    Following(Option<Expr>),
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Case {
    pub subject: Option<Expr>,
    pub branches: Vec<[Expr; 2]>,
    pub otherwise: Option<Expr>,
}

/// A step into a tuple or a JSON value.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Member {
    Name(Name),
    Position(u32),
    /// `.:Type`
    Typed(Name),
    /// `.^name`
    Object(Name),
    /// `[]`
    Objects,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Comparison {
    pub subject: Expr,
    pub op: Op,
    pub operand: Option<Operand>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Operand {
    Value(Value),
    Param(ParamId),
    Query(Expr),
}
