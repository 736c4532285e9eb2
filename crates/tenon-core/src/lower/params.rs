//! Linking each use of a parameter to its slot, through the arguments of saved queries.

use foldhash::HashMap;
use indexmap::IndexMap;

use super::{Lowering, weight};
use crate::definition::{Argument, Param};
use crate::diagnostic::Code;
use crate::params::{Rules, Slot};
use crate::path::NodeId;
use crate::quote;
use crate::suggest::closest;
use crate::syntax::{Expr, ExprKind, Name, ParamId, Placeholder};
use crate::types::DataType;
use crate::value::Value;

/// The parameters of one use of a saved query.
pub(super) struct ParamScope<'a> {
    pub name: &'a str,
    pub declared: &'a [Param],
    pub arguments: &'a IndexMap<String, Argument>,
    /// The source that names the saved query.
    pub node: NodeId,
    pub slots: HashMap<Name, Option<ParamId>>,
}

impl<'a> Lowering<'a> {
    pub(super) fn declare_inputs(&mut self, params: &'a [Param]) {
        self.each(params, NodeId::default(), Some("params"), |this, param, node| {
            let name = &param.name;
            if !quote::is_word(name) {
                let message = format!("`{name}` cannot name a parameter. Use letters, digits and `_`, and do not start with a digit.");
                this.report.error(Code::InvalidParameter, node, message);
            } else if this.params.input(name).is_some() {
                this.report.error(Code::DuplicateName, node, format!("Two parameters are named `{name}`. Rename one."));
            } else {
                let slot = Slot { name: name.into(), is_input: true, ..this.slot(param, node) };
                this.params.add(slot);
            }
        });
    }

    fn slot(&mut self, param: &Param, node: NodeId) -> Slot {
        self.report.spend(param.default.iter().chain(&param.one_of).map(weight).sum(), node);
        let data_type = param.data_type.as_ref().and_then(|text| match text.parse() {
            Ok(data_type) => self.usable_type(data_type, node),
            Err(error) => {
                self.report.error(
                    Code::InvalidParameter,
                    node,
                    format!("`{text}` is not a type. {error}"),
                );
                None
            }
        });
        Slot {
            data_type,
            value: param.default.clone().filter(|value| !(param.optional && *value == Value::Null)),
            optional: param.optional,
            rules: Rules {
                min: param.min.clone(),
                max: param.max.clone(),
                choices: param.one_of.clone(),
            },
            description: param.description.clone(),
            node,
            ..Slot::default()
        }
    }

    /// A written type with the project's time zone, unless no parameter can have it.
    fn usable_type(
        &mut self,
        mut data_type: DataType,
        place: impl Into<crate::syntax::Place>,
    ) -> Option<DataType> {
        let mut unknown = None;
        data_type.each_leaf(&mut |leaf| match leaf {
            DataType::Unknown(text) => unknown = Some(text.clone()),
            DataType::DateTime { zone } | DataType::DateTime64 { zone, .. } if zone.is_none() => {
                *zone = self.context.time_zone.map(str::to_owned);
            }
            _ => {}
        });
        let Some(text) = unknown else { return Some(data_type) };
        let common = [
            "String", "Int64", "UInt64", "Int32", "UInt32", "UInt8", "Float64", "Bool", "Date",
            "DateTime", "UUID",
        ];
        self.report
            .error(
                Code::InvalidParameter,
                place,
                format!("`{text}` is not a type that a parameter can have."),
            )
            .did_you_mean = closest(&text, common).map(str::to_owned);
        None
    }

    /// The parameter that `"param": NAME` means. It must be declared.
    pub(super) fn named_param(&mut self, name: &str, node: NodeId) -> Option<ParamId> {
        self.declared_param(self.saved.len(), name, node)
    }

    /// A use of a parameter that has `data_type` unless it declares its own.
    pub(super) fn typed_param(
        &mut self,
        name: &str,
        data_type: DataType,
        node: NodeId,
    ) -> Option<Expr> {
        let id = self.named_param(name, node)?;
        let slot = &mut self.params[id];
        if slot.data_type.is_none() {
            (slot.data_type, slot.is_inferred) = (Some(data_type), true);
        }
        Some(
            ExprKind::Placeholder(Box::new(Placeholder {
                name: name.into(),
                data_type: None,
                id: Some(id),
            }))
            .at(node),
        )
    }

    /// `level` counts the saved queries around the use; 0 is the definition being compiled.
    fn declared_param(&mut self, level: usize, name: &str, node: NodeId) -> Option<ParamId> {
        if self.has_param(level, name) {
            return self.param(level, name, node);
        }
        let names: Vec<&str> = match level.checked_sub(1) {
            Some(scope) => {
                self.saved[scope].declared.iter().map(|param| param.name.as_str()).collect()
            }
            None => self
                .params
                .iter()
                .filter(|(_, slot)| slot.is_input)
                .map(|(_, slot)| slot.name.as_str())
                .collect(),
        };
        let message = format!("There is no parameter `{name}`. Add it to `params`.");
        self.report
            .error(Code::UnknownParameter, node, message)
            .suggest_for_key("param", closest(name, names));
        None
    }

    fn has_param(&self, level: usize, name: &str) -> bool {
        match level.checked_sub(1).map(|scope| &self.saved[scope]) {
            Some(scope) => {
                scope.slots.contains_key(name)
                    || scope.declared.iter().any(|param| param.name == name)
            }
            None => self.params.input(name).is_some(),
        }
    }

    fn param(&mut self, level: usize, name: &str, node: NodeId) -> Option<ParamId> {
        let Some(scope) = level.checked_sub(1) else {
            let undeclared = Slot { name: name.into(), is_input: true, node, ..Slot::default() };
            return Some(self.params.input(name).unwrap_or_else(|| self.params.add(undeclared)));
        };
        if let Some(&id) = self.saved[scope].slots.get(name) {
            return id;
        }
        let id = self.argument(scope, name);
        self.saved[scope].slots.insert(name.into(), id);
        id
    }

    /// Sets a saved query's parameter: from its argument, its default, or a namesake around it.
    fn argument(&mut self, scope: usize, name: &str) -> Option<ParamId> {
        let ParamScope { name: query, declared, arguments, node, .. } = self.saved[scope];
        let declaration = declared.iter().find(|param| param.name == name);
        let mut slot = declaration
            .map_or_else(|| Slot { node, ..Slot::default() }, |param| self.slot(param, node));
        let outer = match arguments.get(name) {
            Some(Argument::Param(outer)) => outer,
            Some(Argument::Value(value)) => {
                self.report.spend(weight(value), node);
                slot.value =
                    Some(value.clone()).filter(|value| !(slot.optional && *value == Value::Null));
                return Some(self.params.add(slot));
            }
            None if slot.value.is_none() && self.has_param(scope, name) => name,
            None if slot.value.is_some() || slot.optional => return Some(self.params.add(slot)),
            None => {
                let message = format!(
                    "Saved query `{query}` needs its parameter `{name}`. Set it in this source's `params`."
                );
                self.report.error(Code::MissingParameter, node, message);
                return None;
            }
        };
        let id = self.declared_param(scope, outer, node)?;
        let passed = &mut self.params[id];
        if passed.optional && passed.value.is_none() && !slot.optional {
            let message = format!(
                "`{outer}` is optional, but saved query `{query}` needs a value for `{name}`. Give it a default."
            );
            self.report.error(Code::InvalidParameter, node, message);
        }
        passed.data_type = passed.data_type.take().or(slot.data_type);
        passed.rules.min = passed.rules.min.take().or(slot.rules.min);
        passed.rules.max = passed.rules.max.take().or(slot.rules.max);
        if passed.rules.choices.is_empty() {
            passed.rules.choices = slot.rules.choices;
        }
        Some(id)
    }

    /// Links `{name:Type}`, which declares its parameter if `params` does not.
    pub(super) fn link_placeholder(&mut self, expr: &mut Expr) {
        let ExprKind::Placeholder(placeholder) = &mut expr.kind else { return };
        let written = placeholder
            .data_type
            .clone()
            .and_then(|data_type| self.usable_type(data_type, expr.place));
        let (Some(id), Some(written)) =
            (self.param(self.saved.len(), &placeholder.name, expr.place.node), written)
        else {
            expr.kind = ExprKind::Invalid;
            return;
        };
        placeholder.id = Some(id);
        let data_type = self.params[id].data_type.get_or_insert_with(|| written.clone());
        if *data_type != written {
            let name = &placeholder.name;
            let message =
                format!("`{name}` is {written} here but {data_type} elsewhere. Give it one type.");
            self.report
                .error(Code::InvalidParameter, expr.place, message)
                .suggest(Some(format!("{{{name}:{data_type}}}")));
        }
    }

    /// Reports arguments that the innermost saved query has no parameter for.
    pub(super) fn check_arguments(&mut self) {
        let Some(&ParamScope { name: query, declared, arguments, node, .. }) = self.saved.last()
        else {
            return;
        };
        for name in arguments.keys() {
            if !self.has_param(self.saved.len(), name) {
                let message = format!("Saved query `{query}` has no parameter `{name}`.");
                self.report.error(Code::UnknownParameter, node, message).did_you_mean =
                    closest(name, declared.iter().map(|param| param.name.as_str()))
                        .map(str::to_owned);
            }
        }
    }
}
