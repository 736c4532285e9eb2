//! Declaring, changing and removing parameters.

use tenon_core::definition::{Operand, Param};
use tenon_core::outline::Shape;
use tenon_core::{DataType, Definition, Filter, NodePath, Op, Value};

use super::{Change, filled, gone, invalid, invalid_name, mentions};
use crate::api::{Failure, FailureCode, ParameterSpec, Result};
use crate::fields::inputs;
use crate::model::parts::{self, Part};
use crate::model::{Analysis, plain_name, unique_name};

pub(super) fn make(change: &mut Change<'_>, path: &str, name: Option<String>) -> Result<()> {
    let before = change.before;
    let steps = change.steps(path)?;
    let Some(Filter::Compare(comparison)) = parts::filter_at(change.query(), &steps) else {
        return Err(invalid("Only the value of a comparison can become a parameter."));
    };
    let name = match name.as_deref().and_then(filled) {
        Some(name) => free_name(before, &name)?,
        None => {
            let outline = parts::parse_path(path).and_then(|path| before.comparison(&path));
            let subject = match outline.map(|comparison| &comparison.expr.shape) {
                Some(Shape::Column(column)) => plain_name(&column.column, "value"),
                _ => plain_name(&comparison.expr, "value"),
            };
            let name = match comparison.op {
                Op::Gt | Op::Gte => format!("{subject}_from"),
                Op::Lt | Op::Lte => format!("{subject}_to"),
                _ => subject,
            };
            unique_name(&name, |name| is_taken(before, name))
        }
    };
    let Some(Operand::Value(value)) = comparison.operand.replace(Operand::Param(name.clone()))
    else {
        return Err(invalid("This filter has no value to make a parameter of."));
    };
    let outline = parts::parse_path(path).and_then(|path| before.comparison(&path));
    // Left to be inferred, the type would be the column's, and a date would no longer mean its day.
    let whole_days = outline
        .filter(|outline| outline.expr.data_type.as_ref().is_some_and(DataType::is_date_time));
    let whole_days = whole_days.and_then(|outline| outline.operand_type.as_ref());
    let param = declare(&mut change.definition, &name);
    param.data_type =
        whole_days.filter(|days| inputs::element_type(days).is_date()).map(DataType::to_string);
    param.default = Some(value);
    Ok(())
}

pub(super) fn set(change: &mut Change<'_>, name: &str, spec: ParameterSpec) -> Result<()> {
    let before = change.before;
    let new_name =
        if spec.name == name { checked_name(name)? } else { free_name(before, &spec.name)? };
    let declared_type = filled(&spec.declared_type);
    let data_type = match &declared_type {
        Some(text) => text.parse().map_err(|error| {
            Failure::new(
                FailureCode::InvalidValue,
                format!("`{text}` is not a ClickHouse type: {error}"),
            )
        })?,
        None => {
            let known = before.compiled.parameters().iter().find(|known| known.name == name);
            known.map_or(DataType::String, |known| known.data_type.clone())
        }
    };
    let element = inputs::element_type(&data_type);
    let single =
        |text: &str| filled(text).map(|text| inputs::value(&text, Some(element))).transpose();
    let param = declare(&mut change.definition, name);
    param.name.clone_from(&new_name);
    param.data_type = declared_type;
    param.default = inputs::parameter_value(&spec.default, &data_type)?;
    param.optional = spec.optional;
    (param.min, param.max) = (single(&spec.min)?, single(&spec.max)?);
    param.one_of =
        spec.one_of.iter().filter_map(|text| single(text).transpose()).collect::<Result<_>>()?;
    param.options_from = filled(&spec.options_from);
    param.description = filled(&spec.description);
    for (_, part) in parts::deep(&mut change.definition.query, &NodePath::query()) {
        match part {
            Part::Param(used) if used == name => used.clone_from(&new_name),
            Part::Expr(expr) => {
                for span in mentions::placeholders(expr) {
                    if expr[span.clone()] == *name {
                        expr.replace_range(span, &new_name);
                    }
                }
            }
            _ => {}
        }
    }
    Ok(())
}

pub(super) fn remove(change: &mut Change<'_>, index: usize) -> Result<()> {
    let param = change.before.definition.params.get(index).ok_or_else(gone)?;
    change.definition.params.remove(index);
    if let Some(default) = &param.default {
        write_value(&mut change.definition, &param.name, default);
    }
    if used_names(&mut change.definition).contains(&param.name) {
        let message =
            format!("The query still needs `{}`. Change or remove what uses it first.", param.name);
        return Err(invalid(message));
    }
    Ok(())
}

/// Puts a value in the place of a parameter in every comparison that uses it.
pub(super) fn write_value(definition: &mut Definition, name: &str, value: &Value) {
    parts::for_each_use(definition, name, |comparison| {
        comparison.operand = Some(Operand::Value(value.clone()));
    });
}

/// Drops the parameters that the edit took the last use from.
pub(crate) fn drop_abandoned<'a>(before: &Analysis<'a>, after: Analysis<'a>) -> Analysis<'a> {
    if after.definition.params.is_empty() {
        return after;
    }
    let mut definition = after.definition.clone();
    let (was_used, is_used) =
        (used_names(&mut before.definition.clone()), used_names(&mut definition));
    definition
        .params
        .retain(|param| is_used.contains(&param.name) || !was_used.contains(&param.name));
    if definition.params.len() == after.definition.params.len() {
        return after;
    }
    Analysis::new(definition, &after.focus, after.around)
}

pub(crate) fn used_names(definition: &mut Definition) -> Vec<String> {
    let mut names = Vec::new();
    for (_, part) in parts::deep(&mut definition.query, &NodePath::query()) {
        match part {
            Part::Param(name) => names.push(name.clone()),
            Part::Expr(expr) => {
                names.extend(
                    mentions::placeholders(expr).into_iter().map(|span| expr[span].to_owned()),
                );
            }
            _ => {}
        }
    }
    names
}

/// The entry of `params` with this name, which is added if there is none.
pub(super) fn declare<'a>(definition: &'a mut Definition, name: &str) -> &'a mut Param {
    let index =
        definition.params.iter().position(|param| param.name == name).unwrap_or_else(|| {
            definition.params.push(Param::new(name));
            definition.params.len() - 1
        });
    &mut definition.params[index]
}

pub(super) fn checked_name(name: &str) -> Result<String> {
    let name = name.trim();
    let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    is_word.then(|| name.to_owned()).ok_or_else(|| {
        invalid_name(
            "A parameter's name is letters, digits and underscores, and starts with a letter.",
        )
    })
}

fn free_name(analysis: &Analysis<'_>, name: &str) -> Result<String> {
    match checked_name(name)? {
        name if is_taken(analysis, &name) => Err(invalid_name(format!(
            "There is a parameter called `{name}` already. Choose another name."
        ))),
        name => Ok(name),
    }
}

fn is_taken(analysis: &Analysis<'_>, name: &str) -> bool {
    analysis.compiled.parameters().iter().any(|other| other.is_input && other.name == name)
        || analysis.definition.params.iter().any(|other| other.name == name)
}
