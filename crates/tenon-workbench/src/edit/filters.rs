//! Adding and changing filters.

use tenon_core::definition::{Comparison, JoinKind, Operand};
use tenon_core::{Filter, NodePath, Step};

use super::{Change, expression, gone, invalid, joins, parameters, removal};
use crate::api::{FilterPlace, FilterSpec, GroupMode, OperandSpec, Result};
use crate::fields::{self, inputs, operators};
use crate::model::parts;

pub(super) fn add(change: &mut Change<'_>, place: FilterPlace, spec: FilterSpec) -> Result<()> {
    let before = change.before;
    let filter = build(change, &spec, None)?;
    let path = match place {
        FilterPlace::Shelf => fields::shelve(before, change.query(), filter),
        FilterPlace::Group { path } => {
            let steps = change.steps(&path)?;
            let path = parts::parse_path(&path).ok_or_else(gone)?;
            let (path, group) = match parts::filter_at(change.query(), &steps).ok_or_else(gone)? {
                Filter::Not(inner) => (path.key("not"), &mut **inner),
                plain => (path, plain),
            };
            let (key, members) = match group {
                Filter::All(members) => ("all", members),
                Filter::Any(members) => ("any", members),
                _ => return Err(invalid("That filter is not a group.")),
            };
            members.push(filter);
            path.key(key).index(members.len() - 1)
        }
        FilterPlace::Join { card } => {
            let node = &before.graph.nodes[joins::joined_card(change, &card)?];
            if node.source().is_none() {
                return Err(invalid("This edge takes no conditions. Use a filter instead."));
            } else if node.link.using {
                return Err(invalid("USING takes no other condition. Turn it off first."));
            }
            let join = &mut change.query().joins[parts::index(&node.path).ok_or_else(gone)?];
            join.kind.take_if(|kind| *kind == JoinKind::Cross);
            parts::append(&mut join.on, &node.path.key("on"), filter)
        }
    };
    enter_new_subquery(change, &spec, None, &path);
    Ok(())
}

pub(super) fn set(change: &mut Change<'_>, path: &str, spec: FilterSpec) -> Result<()> {
    let mut steps = change.steps(path)?;
    let mut old = parts::filter_at(change.query(), &steps).ok_or_else(gone)?.clone();
    // A negated comparison stays negated when its value changes.
    while let Filter::Not(inner) = &old
        && !matches!(spec, FilterSpec::Group { .. })
    {
        old = (**inner).clone();
        steps.push(Step::Key("not"));
    }
    let mut new = build(change, &spec, Some(&old))?;
    // The outermost `all` is the shelf itself, so a group in its place needs one around it.
    if matches!(new, Filter::All(_))
        && matches!(steps.last(), Some(Step::Key(key)) if *key != "not")
    {
        new = Filter::All(vec![new]);
    }
    *parts::filter_at(change.query(), &steps).ok_or_else(gone)? = new;
    let path = change.before.focus.steps().iter().chain(&steps).copied().collect();
    enter_new_subquery(change, &spec, Some(&old), &path);
    Ok(())
}

pub(super) fn negate(change: &mut Change<'_>, path: &str) -> Result<()> {
    let steps = change.steps(path)?;
    let filter = parts::filter_at(change.query(), &steps).ok_or_else(gone)?;
    *filter = match filter.clone() {
        Filter::Not(inner) => *inner,
        plain => Filter::Not(Box::new(plain)),
    };
    Ok(())
}

pub(super) fn set_prewhere(change: &mut Change<'_>, path: &str, prewhere: bool) -> Result<()> {
    let steps = change.steps(path)?;
    let ([Step::Key("where" | "prewhere")]
    | [Step::Key("where" | "prewhere"), Step::Key("all"), _]) = steps[..]
    else {
        return Err(invalid("Only a whole filter of the shelf can move into PREWHERE."));
    };
    let query = change.query();
    let filter = removal::take_filter(query, &steps)?;
    let clause = if prewhere { &mut query.prewhere } else { &mut query.filter };
    parts::append(clause, &NodePath::default(), filter);
    Ok(())
}

fn build(change: &mut Change<'_>, spec: &FilterSpec, old: Option<&Filter>) -> Result<Filter> {
    let (expr, op, operand) = match spec {
        FilterSpec::Expression { text } => return Ok(Filter::Expr(expression(text)?)),
        FilterSpec::Exists => {
            let kept = old.filter(|old| matches!(old, Filter::Exists(_)));
            return Ok(kept.cloned().unwrap_or(Filter::Exists(Box::default())));
        }
        FilterSpec::Group { mode } => return Ok(group(*mode, old)),
        FilterSpec::Compare { expr, op, operand } => (expression(expr)?, op, operand),
    };
    let op =
        operators::from_id(op).ok_or_else(|| invalid(format!("There is no operator `{op}`.")))?;
    let operand = match operand {
        _ if !op.takes_operand() => None,
        OperandSpec::Values { values } => {
            let data_type =
                fields::describe(change.before, &expr).and_then(|found| found.data_type);
            Some(Operand::Value(inputs::operand_value(op, values, data_type.as_ref())?))
        }
        OperandSpec::Param { name } => {
            let name = parameters::checked_name(name)?;
            parameters::declare(&mut change.definition, &name);
            Some(Operand::Param(name))
        }
        OperandSpec::Subquery => {
            Some(subquery(old).cloned().unwrap_or(Operand::Query(Box::default())))
        }
    };
    Ok(Filter::Compare(Comparison::new(expr, op, operand)))
}

fn group(mode: GroupMode, old: Option<&Filter>) -> Filter {
    let members = match old {
        Some(Filter::All(members) | Filter::Any(members)) => members.clone(),
        Some(Filter::Not(inner)) if let Filter::All(members) | Filter::Any(members) = &**inner => {
            members.clone()
        }
        other => other.cloned().into_iter().collect(),
    };
    match mode {
        GroupMode::All => Filter::All(members),
        GroupMode::Any => Filter::Any(members),
        GroupMode::None => Filter::Not(Box::new(Filter::Any(members))),
        GroupMode::NotAll => Filter::Not(Box::new(Filter::All(members))),
    }
}

fn subquery(filter: Option<&Filter>) -> Option<&Operand> {
    match filter? {
        Filter::Compare(Comparison { operand: Some(operand @ Operand::Query(_)), .. }) => {
            Some(operand)
        }
        _ => None,
    }
}

fn enter_new_subquery(
    change: &mut Change<'_>,
    spec: &FilterSpec,
    old: Option<&Filter>,
    path: &NodePath,
) {
    if matches!(spec, FilterSpec::Compare { operand: OperandSpec::Subquery, .. })
        && subquery(old).is_none()
    {
        change.focus = path.key("query");
    } else if *spec == FilterSpec::Exists && !matches!(old, Some(Filter::Exists(_))) {
        change.focus = path.key("exists");
    }
}
