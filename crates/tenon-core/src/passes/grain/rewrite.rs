//! Writing an aggregate over distinct rows.

use super::identity::Identity;
use crate::resolve::facts::Facts;
use crate::syntax::{Call, Expr, ExprKind, LogicOp, Member, Place, print_expr};

/// The name without its `-If`, if it has one.
fn without_if(name: &str) -> Option<String> {
    let (function, rest) = name.rsplit_once("If")?;
    ["", "OrNull", "OrDefault", "State", "SimpleState"]
        .contains(&rest)
        .then(|| format!("{function}{rest}"))
}

/// The arguments whose rows are counted. A condition only picks rows, unless it is all there is.
pub(super) fn counted_arguments(call: &Call) -> &[Expr] {
    match call.args.split_last() {
        Some((_, values)) if !values.is_empty() && without_if(&call.name).is_some() => values,
        _ => &call.args,
    }
}

pub(super) fn over_distinct_rows(
    aggregate: &mut Expr,
    Identity { keys, presence }: Identity,
    facts: &Facts,
) {
    let place = aggregate.place;
    let ExprKind::Call(Call { name, args: mut values, modifiers, .. }) =
        std::mem::take(&mut aggregate.kind)
    else {
        return;
    };
    let plain_name = without_if(&name);
    let mut conditions: Vec<_> =
        plain_name.as_ref().and_then(|_| values.pop()).into_iter().collect();
    let name = plain_name.unwrap_or(name.into());
    // Aggregates skip NULLs, and so the missing rows of a plain column too.
    let is_null_when_missing = |value: &Expr| {
        value.as_column().and_then(|id| facts.column_type(id)).is_some_and(|own| own.is_nullable())
            && value.as_column().is_some_and(|id| facts[id.source].is_nullable)
    };
    if !values.iter().any(is_null_when_missing) {
        conditions.extend(presence);
    }
    if name == "count" {
        let may_be_null = |value: &Expr| {
            value
                .as_column()
                .and_then(|id| facts.column_type(id))
                .is_none_or(|own| own.holds_null())
        };
        conditions.extend(
            values.into_iter().filter(may_be_null).map(|value| {
                ExprKind::IsNull { negated: true, operand: Box::new(value) }.at(place)
            }),
        );
        *aggregate = aggregate_if("uniqExact", row(keys, place), conditions);
        return;
    }
    let positions = keys.len() + 1..=keys.len() + values.len();
    let rows = aggregate_if("groupUniqArray", row([keys, values].concat(), place), conditions);
    let column = |position: usize| {
        ExprKind::Member(Box::new(rows.clone()), vec![Member::Position(position as u32)])
    };
    let function = function_text(&name, modifiers.and_then(|modifiers| modifiers.params), place);
    *aggregate = function.apply_with("arrayReduce", positions.map(column));
}

fn row(mut parts: Vec<Expr>, place: Place) -> Expr {
    if parts.len() == 1 { parts.remove(0) } else { ExprKind::Tuple(parts).at(place) }
}

fn aggregate_if(function: &str, row: Expr, conditions: Vec<Expr>) -> Expr {
    let place = row.place;
    let condition = Expr::logic(LogicOp::And, conditions, place);
    let name = if condition.is_some() { format!("{function}If").into() } else { function.into() };
    ExprKind::Call(Call {
        name,
        args: [row].into_iter().chain(condition).collect(),
        modifiers: None,
        is_aggregate: true,
    })
    .at(place)
}

/// `'quantile(0.9)'`. The server puts in the parameters that are not plain literals.
fn function_text(name: &str, params: Option<Vec<Expr>>, place: Place) -> Expr {
    let Some(params) = params else { return ExprKind::string(name).at(place) };
    if params.iter().all(|param| matches!(param.kind, ExprKind::Number(_) | ExprKind::String(_))) {
        return ExprKind::string(&format!(
            "{name}({})",
            params.iter().map(print_expr).collect::<Vec<_>>().join(", ")
        ))
        .at(place);
    }
    let list = ExprKind::call("tuple", params).at(place).apply("toString");
    ExprKind::string(name).at(place).apply_with("concat", [list.kind])
}
