//! Giving a compiled query its inputs.

use std::borrow::Cow;

use foldhash::HashMap;

use super::Compiled;
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::params::{Slot, used_in};
use crate::passes::{compare_by_day, drop_unset};
use crate::path::NodePath;
use crate::statement::Statement;
use crate::suggest::closest;
use crate::syntax::{
    ExprKind, ParamId, Place, Placeholder, Select, Unit, parse_expr, print_select,
};
use crate::types::DataType;
use crate::value::Value;

/// A query with the comparisons of unset parameters dropped, and the texts of the others.
struct Bound<'a> {
    select: Cow<'a, Select>,
    encoded: Vec<(ParamId, Vec<String>)>,
}

type Texts = Vec<(String, String)>;

impl Compiled {
    /// The statement to run. Inputs that are left out take their default; an optional one that has
    /// none, or is given as `null`, drops its comparisons. Lists every problem with the inputs.
    pub fn bind(&self, inputs: &[(String, Value)]) -> Result<Statement, Diagnostics> {
        let (select, params) = self.bound_tree(inputs)?;
        let sql = match select {
            Cow::Borrowed(_) => self.printed.sql.clone(),
            Cow::Owned(select) => print_select(&select).sql,
        };
        Ok(Statement { sql, params })
    }

    /// The query of [`bind`](Self::bind), and the names and texts of its parameters.
    pub(crate) fn bound_tree(
        &self,
        inputs: &[(String, Value)],
    ) -> Result<(Cow<'_, Select>, Texts), Diagnostics> {
        let Bound { mut select, encoded } = self.bound(inputs)?;
        let mut params = Vec::with_capacity(encoded.len());
        for (id, mut pieces) in encoded {
            let name = &self.params[id].name;
            if let [whole] = pieces.as_mut_slice() {
                params.push((name.to_string(), std::mem::take(whole)));
                continue;
            }
            let names = (1..=pieces.len())
                .map(|number| self.params.unused_name(format!("{name}_part{number}")));
            let names: Vec<_> = names.collect();
            join_pieces(select.to_mut(), id, &names);
            params.extend(names.into_iter().zip(pieces));
        }
        Ok((select, params))
    }

    /// What [`bind`](Self::bind) would run, as SQL with the values written in.
    pub fn inline(&self, inputs: &[(String, Value)]) -> Result<String, Diagnostics> {
        Ok(print_select(&self.inline_tree(inputs)?).sql)
    }

    pub(crate) fn inline_tree(&self, inputs: &[(String, Value)]) -> Result<Select, Diagnostics> {
        let Bound { select, encoded } = self.bound(inputs)?;
        let (mut select, encoded) =
            (select.into_owned(), encoded.into_iter().collect::<HashMap<_, _>>());
        select.walk_deep_mut(&mut |expr| {
            if let Some(id) = expr.as_param()
                && let (Some(pieces), Some(data_type)) =
                    (encoded.get(&id), &self.params[id].data_type)
            {
                // A type that only follows from a comparison need not be spelled out.
                let is_plain = matches!(
                    data_type.element().unwrap_or(data_type),
                    DataType::Int { bits: ..=64, .. }
                ) || *data_type == DataType::Array(Box::new(DataType::String));
                let literal = |text: &String| {
                    let plain = (is_plain && self.params[id].is_inferred)
                        .then(|| parse_expr(text, expr.place.node).ok())
                        .flatten();
                    plain.map_or_else(|| ExprKind::encoded(text, data_type), |literal| literal.kind)
                };
                expr.kind = concatenation(pieces.iter().map(literal).collect(), expr.place);
            }
        });
        Ok(select)
    }

    /// The statement to `DESCRIBE`: every input has its default or a stand-in.
    pub fn describable(&self) -> Result<Statement, Diagnostics> {
        self.refuse_errors()?;
        Ok(self.params.describable(&self.select, self.printed.sql.clone()))
    }

    pub(crate) fn refuse_errors(&self) -> Result<(), Diagnostics> {
        Diagnostics::refuse_errors(&self.diagnostics)?;
        match self
            .params
            .iter()
            .find(|(_, slot)| slot.is_used && slot.data_type.is_none() && slot.is_input)
        {
            Some((_, slot)) => {
                let message = format!(
                    "Only the server can tell the type of `{}`. Connect, or give it a `type`.",
                    slot.name
                );
                Err(Diagnostics(vec![self.problem(Code::InvalidParameter, slot, message)]))
            }
            None => Ok(()),
        }
    }

    fn bound(&self, inputs: &[(String, Value)]) -> Result<Bound<'_>, Diagnostics> {
        self.refuse_errors()?;
        let mut problems = Vec::new();
        let mut given = HashMap::default();
        for (name, value) in inputs {
            match self.params.input(name) {
                Some(id) => _ = given.insert(id, value),
                None => problems.push(self.unknown_input(name)),
            }
        }
        let value_of = |id: ParamId| {
            let slot = &self.params[id];
            given
                .get(&id)
                .copied()
                .or(slot.value.as_ref())
                .filter(|value| !(slot.optional && **value == Value::Null))
        };
        let is_unset = |id: ParamId| self.params[id].optional && value_of(id).is_none();
        let mut select = Cow::Borrowed(&self.select);
        if self.params.iter().any(|(id, slot)| slot.is_input && is_unset(id)) {
            drop_unset(select.to_mut(), &is_unset);
        }
        for (id, slot) in self.params.iter() {
            if slot.may_mean_days() && value_of(id).is_some_and(Value::holds_days) {
                compare_by_day(select.to_mut(), id, None);
            }
        }
        let mut encoded = Vec::new();
        for id in used_in(&select) {
            let slot = &self.params[id];
            let is_null =
                slot.optional && slot.data_type.as_ref().is_some_and(DataType::is_nullable);
            let name = &slot.name;
            match value_of(id)
                .or(is_null.then_some(&Value::Null))
                .map(|value| slot.encode(&as_count(value, slot.unit)))
            {
                Some(Ok(text)) => encoded.push((id, text)),
                Some(Err(reason)) => problems.push(self.problem(
                    Code::InvalidValue,
                    slot,
                    format!("Parameter `{name}`: {reason}"),
                )),
                None => problems.push(self.problem(
                    Code::MissingParameter,
                    slot,
                    format!("The parameter `{name}` needs a value."),
                )),
            }
        }
        if problems.is_empty() { Ok(Bound { select, encoded }) } else { Err(Diagnostics(problems)) }
    }

    pub(super) fn problem(&self, code: Code, slot: &Slot, message: String) -> Diagnostic {
        Diagnostic::error(code, self.nodes.path(slot.node), message)
    }

    fn unknown_input(&self, name: &str) -> Diagnostic {
        let inputs = self
            .parameters
            .iter()
            .filter(|parameter| parameter.is_input)
            .map(|parameter| parameter.name.as_str());
        let mut diagnostic = Diagnostic::error(
            Code::UnknownParameter,
            NodePath::default(),
            format!("This query has no parameter `{name}`."),
        );
        diagnostic.did_you_mean = closest(name, inputs).map(str::to_owned);
        diagnostic
    }
}

/// Reads a list that is too long for one parameter from several.
fn join_pieces(select: &mut Select, list: ParamId, names: &[String]) {
    select.walk_deep_mut(&mut |expr| match &expr.kind {
        ExprKind::Placeholder(whole) if whole.id == Some(list) => {
            let piece = |name: &String| {
                let data_type = whole.data_type.clone();
                ExprKind::Placeholder(Box::new(Placeholder {
                    name: name.into(),
                    data_type,
                    id: None,
                }))
            };
            expr.kind = concatenation(names.iter().map(piece).collect(), expr.place);
        }
        _ => {}
    });
}

fn concatenation(mut pieces: Vec<ExprKind>, place: Place) -> ExprKind {
    if pieces.len() == 1 {
        return pieces.remove(0);
    }
    ExprKind::call(
        "arrayConcat",
        pieces.into_iter().map(|piece| piece.at(place)).collect::<Vec<_>>(),
    )
}

/// The length of a relative range may be given with its unit, as its default was.
fn as_count(value: &Value, unit: Option<Unit>) -> Cow<'_, Value> {
    match value {
        Value::String(text)
            if let Some((count, _)) =
                Unit::parse_interval(text).filter(|(_, given)| Some(*given) == unit) =>
        {
            Cow::Owned(Value::Number(count.to_string()))
        }
        _ => Cow::Borrowed(value),
    }
}
