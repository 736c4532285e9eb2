//! The parameters of one statement: the caller's inputs, and the values written in the definition.

use std::cmp::Ordering;

use compact_str::format_compact;
use foldhash::HashMap;

use crate::names::unused;
use crate::path::{NodeId, NodePath, Nodes};
use crate::statement::Statement;
use crate::suggest::closest;
use crate::syntax::{Expr, ExprKind, Name, ParamId, Place, Placeholder, Select, Unit};
use crate::types::DataType;
use crate::value::Value;

/// A `{name:Type}` placeholder of a compiled query.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// As it stands in the SQL. Written values are `p0`, `p1` and so on.
    pub name: String,
    /// As declared, or else that of what it is compared with.
    pub data_type: DataType,
    /// Whether the caller may set it. If not, it carries a value written in the definition.
    pub is_input: bool,
    /// The written value, or an input's default.
    pub value: Option<Value>,
    /// Whether leaving it unset drops its comparisons.
    pub optional: bool,
    /// The least value that is allowed; of a list, for each element.
    pub min: Option<Value>,
    /// The greatest value that is allowed; of a list, for each element.
    pub max: Option<Value>,
    /// The values (of a list, the elements) that are allowed: `one_of`, or an enum's labels.
    pub choices: Vec<Value>,
    /// Its explanation for whoever fills it in.
    pub description: Option<String>,
    /// Its entry in `params`, or else the first part that uses it.
    pub path: NodePath,
}

/// A parameter while it is being compiled.
#[derive(Debug, Clone, Default)]
pub(crate) struct Slot {
    /// Empty for a written value, until it is first used.
    pub name: Name,
    pub data_type: Option<DataType>,
    pub is_input: bool,
    pub is_used: bool,
    /// Whether its type came from what it is compared with.
    pub is_inferred: bool,
    pub value: Option<Value>,
    pub optional: bool,
    pub rules: Rules,
    /// What it counts, if it is the length of a relative range.
    pub unit: Option<Unit>,
    pub description: Option<String>,
    pub node: NodeId,
}

/// What a value must satisfy beyond its type. For a list they hold for each element.
#[derive(Debug, Clone, Default)]
pub(crate) struct Rules {
    pub min: Option<Value>,
    pub max: Option<Value>,
    pub choices: Vec<Value>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Params {
    slots: Vec<Slot>,
    inputs: HashMap<Name, ParamId>,
    next_number: u32,
    /// The input that carries the tenant.
    pub tenant: Option<ParamId>,
}

impl Params {
    pub(crate) fn add(&mut self, slot: Slot) -> ParamId {
        let id = ParamId(self.slots.len() as u32);
        if slot.is_input {
            self.inputs.insert(slot.name.clone(), id);
        }
        self.slots.push(slot);
        id
    }

    pub(crate) fn input(&self, name: &str) -> Option<ParamId> {
        self.inputs.get(name).copied()
    }

    /// A name like this one that no input has.
    pub(crate) fn unused_name(&self, name: impl Into<String>) -> String {
        unused(name, |name| self.inputs.contains_key(name))
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (ParamId, &Slot)> {
        (0..).map(ParamId).zip(&self.slots)
    }

    /// A use of a parameter. Written values are named `p0`, `p1` and so on, in the order of use.
    pub(crate) fn placeholder(&mut self, id: ParamId, place: Place) -> Expr {
        let slot = &mut self.slots[id.0 as usize];
        while slot.name.is_empty()
            || !slot.is_input && !slot.is_used && self.inputs.contains_key(&slot.name)
        {
            slot.name = format_compact!("p{}", self.next_number);
            self.next_number += 1;
        }
        slot.is_used = true;
        let placeholder = Placeholder {
            name: slot.name.clone(),
            data_type: slot.data_type.clone(),
            id: Some(id),
        };
        ExprKind::Placeholder(Box::new(placeholder)).at(place)
    }

    /// `sql`, which is `select` printed, with values that let the server describe it.
    pub(crate) fn describable(&self, select: &Select, sql: String) -> Statement {
        let encode = |id: ParamId| {
            let Slot { name, data_type, value, .. } = &self[id];
            let data_type = data_type.as_ref()?;
            let written = value.as_ref().and_then(|value| value.to_parameter(data_type).ok());
            Some((
                name.to_string(),
                written.or_else(|| Value::stand_in(data_type).to_parameter(data_type).ok())?,
            ))
        };
        Statement { sql, params: used_in(select).into_iter().filter_map(encode).collect() }
    }
}

impl std::ops::Index<ParamId> for Params {
    type Output = Slot;

    fn index(&self, id: ParamId) -> &Slot {
        &self.slots[id.0 as usize]
    }
}

impl std::ops::IndexMut<ParamId> for Params {
    fn index_mut(&mut self, id: ParamId) -> &mut Slot {
        &mut self.slots[id.0 as usize]
    }
}

/// The parameters that a query uses, each once.
pub(crate) fn used_in(select: &Select) -> Vec<ParamId> {
    let mut ids = Vec::new();
    select.walk_deep(&mut |expr| ids.extend(expr.as_param()));
    ids.sort_unstable_by_key(|id| id.0);
    ids.dedup();
    ids
}

impl Slot {
    /// Whether it is an input of moments that stands for whole days when it is given dates.
    pub(crate) fn may_mean_days(&self) -> bool {
        self.is_input
            && self.is_inferred
            && self.data_type.as_ref().is_some_and(|own| own.first_scalar().is_date_time())
    }

    /// Checks a value against the type and the rules, and encodes it: a long list in pieces.
    pub(crate) fn encode(&self, value: &Value) -> Result<Vec<String>, String> {
        let data_type = self.data_type.as_ref().unwrap_or(&DataType::String);
        let encoded = value.to_parameters(data_type).map_err(|error| error.message)?;
        self.rules.check(value, data_type)?;
        Ok(encoded)
    }

    pub(crate) fn to_parameter(&self, nodes: &Nodes) -> Parameter {
        Parameter {
            name: self.name.to_string(),
            data_type: self.data_type.clone().unwrap_or(DataType::String),
            is_input: self.is_input,
            value: self.value.clone(),
            optional: self.optional,
            min: self.rules.min.clone(),
            max: self.rules.max.clone(),
            choices: self.rules.choices.clone(),
            description: self.description.clone(),
            path: nodes.path(self.node),
        }
    }
}

impl Rules {
    fn check(&self, value: &Value, data_type: &DataType) -> Result<(), String> {
        if let Value::Array(items) = value {
            return items.iter().try_for_each(|item| self.check(item, data_type.first_scalar()));
        }
        let order = |other: &Value| value.compare(other, data_type);
        if let Some(min) = self.min.as_ref().filter(|min| order(min) == Some(Ordering::Less)) {
            return Err(format!(
                "`{}` is below the least allowed value, {}.",
                value.to_input(),
                min.to_input()
            ));
        }
        if let Some(max) = self.max.as_ref().filter(|max| order(max) == Some(Ordering::Greater)) {
            return Err(format!(
                "`{}` is above the greatest allowed value, {}.",
                value.to_input(),
                max.to_input()
            ));
        }
        let is_choice = |choice: &Value| choice == value || order(choice) == Some(Ordering::Equal);
        if *value == Value::Null || self.choices.is_empty() || self.choices.iter().any(is_choice) {
            return Ok(());
        }
        let (given, choices) =
            (value.to_input(), self.choices.iter().map(Value::to_input).collect::<Vec<_>>());
        Err(match closest(&given, choices.iter().map(String::as_str)) {
            Some(choice) => format!("`{given}` is not an allowed value. Did you mean `{choice}`?"),
            None => format!(
                "`{given}` is not an allowed value. Use one of: {}.",
                choices[..choices.len().min(20)].join(", ")
            ),
        })
    }

    /// Whether `min` is above `max`, so that no value is allowed.
    pub(crate) fn are_crossed(&self, data_type: &DataType) -> bool {
        let bounds = self.min.as_ref().zip(self.max.as_ref());
        bounds.and_then(|(min, max)| min.compare(max, data_type.first_scalar()))
            == Some(Ordering::Greater)
    }

    /// The first value of a rule that does not itself fit the type, with its key and the reason.
    pub(crate) fn misfit(&self, data_type: &DataType) -> Option<(&'static str, String)> {
        let choices = self.choices.iter().map(|choice| ("one_of", choice));
        let bounds =
            self.min.iter().map(|min| ("min", min)).chain(self.max.iter().map(|max| ("max", max)));
        bounds.chain(choices).find_map(|(key, value)| {
            Some((key, value.to_parameter(data_type.first_scalar()).err()?.message))
        })
    }
}
