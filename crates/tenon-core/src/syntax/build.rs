//! Making expressions in code. Each takes its place from its first operand.

use compact_str::ToCompactString;

use super::expr::{
    BinaryOp, Call, ColumnId, Expr, ExprKind, LogicOp, Meaning, Name, ParamId, Place,
};
use super::unit::Unit;
use crate::quote;
use crate::types::DataType;
use crate::value::Value;

impl ExprKind {
    pub(crate) fn at(self, place: impl Into<Place>) -> Expr {
        Expr { kind: self, place: place.into() }
    }

    pub(crate) fn name(parts: impl Into<Vec<Name>>) -> ExprKind {
        ExprKind::Name { parts: parts.into(), meaning: Meaning::Unknown }
    }

    pub(crate) fn call(name: &str, args: impl Into<Vec<Expr>>) -> ExprKind {
        ExprKind::Call(Call {
            name: name.into(),
            args: args.into(),
            modifiers: None,
            is_aggregate: false,
        })
    }

    pub(crate) fn number(value: impl ToCompactString) -> ExprKind {
        ExprKind::Number(value.to_compact_string())
    }

    /// A number, text or truth value as a literal. Other values have none without their type.
    pub(crate) fn scalar(value: &Value) -> Option<ExprKind> {
        match value {
            Value::Bool(value) => Some(ExprKind::Bool(*value)),
            Value::String(text) => Some(ExprKind::string(text)),
            Value::Number(digits) => {
                digits.parse::<f64>().is_ok().then(|| ExprKind::number(digits))
            }
            _ => None,
        }
    }

    /// A literal with the value and the type of an encoded parameter.
    pub(crate) fn encoded(encoded: &str, data_type: &DataType) -> ExprKind {
        let literal = match data_type.inner() {
            _ if encoded == "\\N" => ExprKind::Null,
            // A container is encoded as its own literal, and anything else with a string's escapes.
            DataType::Array(_) | DataType::Map(..) | DataType::Tuple(_) | DataType::Geo(_) => {
                ExprKind::string(encoded)
            }
            _ => ExprKind::String(quote::unquote(&format!("`{}`", encoded.replace('`', "``")))),
        };
        if *data_type == DataType::String {
            literal
        } else {
            literal.at(Place::default()).cast(&data_type.to_string()).kind
        }
    }

    pub(crate) fn string(text: &str) -> ExprKind {
        ExprKind::String(text.into())
    }
}

impl Expr {
    /// `function(self)`
    pub(crate) fn apply(self, function: &str) -> Expr {
        self.apply_with(function, [])
    }

    /// `function(self, rest...)`
    pub(crate) fn apply_with(
        self,
        function: &str,
        rest: impl IntoIterator<Item = ExprKind>,
    ) -> Expr {
        let place = self.place;
        let args: Vec<_> =
            [self].into_iter().chain(rest.into_iter().map(|kind| kind.at(place))).collect();
        ExprKind::call(function, args).at(place)
    }

    pub(crate) fn cast(self, type_text: &str) -> Expr {
        self.apply_with("CAST", [ExprKind::string(type_text)])
    }

    pub(crate) fn binary(self, op: BinaryOp, right: Expr) -> Expr {
        let place = self.place;
        ExprKind::Binary(op, Box::new([self, right])).at(place)
    }

    pub(crate) fn with_number(self, op: BinaryOp, number: u32) -> Expr {
        let right = ExprKind::number(number).at(self.place);
        self.binary(op, right)
    }

    pub(crate) fn interval(self, unit: Unit) -> Expr {
        let place = self.place;
        ExprKind::Interval(Box::new(self), unit).at(place)
    }

    /// The operands joined by `op`, or `None` if there are none.
    pub(crate) fn logic(op: LogicOp, mut operands: Vec<Expr>, place: Place) -> Option<Expr> {
        if operands.len() > 1 {
            Some(ExprKind::Logic(op, operands).at(place))
        } else {
            operands.pop()
        }
    }

    /// Adds conditions to a clause.
    pub(crate) fn and_into(clause: &mut Option<Expr>, conditions: Vec<Expr>) {
        let Some(first) = clause.as_ref().or(conditions.first()) else { return };
        let place = first.place;
        let mut all = clause.take().map(Expr::into_conjuncts).unwrap_or_default();
        all.extend(conditions);
        *clause = Expr::logic(LogicOp::And, all, place);
    }

    /// The parts that `AND` joins, at any depth.
    pub(crate) fn into_conjuncts(self) -> Vec<Expr> {
        match self.kind {
            ExprKind::Logic(LogicOp::And, operands) => {
                operands.into_iter().flat_map(Expr::into_conjuncts).collect()
            }
            _ => vec![self],
        }
    }

    pub(crate) fn each_conjunct<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        match &self.kind {
            ExprKind::Logic(LogicOp::And, operands) => {
                operands.iter().for_each(|operand| operand.each_conjunct(visit))
            }
            _ => visit(self),
        }
    }

    pub(crate) fn as_column(&self) -> Option<ColumnId> {
        match self.kind {
            ExprKind::Name { meaning: Meaning::Column(id), .. } => Some(id),
            _ => None,
        }
    }

    pub(crate) fn as_param(&self) -> Option<ParamId> {
        match &self.kind {
            ExprKind::Placeholder(placeholder) => placeholder.id,
            _ => None,
        }
    }

    /// Whether it turns a setting on.
    pub(crate) fn is_on(&self) -> bool {
        ![
            ExprKind::number(0),
            ExprKind::Bool(false),
            ExprKind::string("0"),
            ExprKind::string("false"),
        ]
        .contains(&self.kind)
    }

    /// The columns of `a = b`.
    pub(crate) fn as_equal_columns(&self) -> Option<[ColumnId; 2]> {
        match &self.kind {
            ExprKind::Binary(BinaryOp::Eq, sides) => {
                Some([sides[0].as_column()?, sides[1].as_column()?])
            }
            _ => None,
        }
    }

    /// The text of a name that has one part.
    pub(crate) fn as_bare_name(&self) -> Option<&Name> {
        match &self.kind {
            ExprKind::Name { parts, .. } if parts.len() == 1 => parts.first(),
            _ => None,
        }
    }
}
