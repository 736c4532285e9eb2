//! The name that the server gives an output with no alias, such as `plus(a, 1)`.

use crate::resolve::facts::Facts;
use crate::syntax::{BinaryOp, Expr, ExprKind, LogicOp, Meaning, Member, print_expr};

/// Exact for columns, operators and calls, which is what a query around it can refer to.
pub(crate) fn server_name(expr: &Expr, facts: &Facts) -> String {
    let call = |function: &str| {
        let mut args = Vec::new();
        expr.children(&mut |arg| args.push(server_name(arg, facts)));
        format!("{function}({})", args.join(", "))
    };
    match &expr.kind {
        ExprKind::Name { meaning: Meaning::Column(id), .. } => facts.column(*id).0.to_owned(),
        ExprKind::Name { parts, .. } => parts.join("."),
        ExprKind::Member(base, members) if let [Member::Name(name)] = members.as_slice() => {
            format!("{}.{name}", server_name(base, facts))
        }
        ExprKind::Call(function) if function.modifiers.is_none() => call(&function.name),
        ExprKind::Not(_) => call("not"),
        ExprKind::Negate(_) => call("negate"),
        ExprKind::Index(_) => call("arrayElement"),
        ExprKind::IsNull { negated, .. } => call(if *negated { "isNotNull" } else { "isNull" }),
        ExprKind::Logic(op, _) => call(if *op == LogicOp::And { "and" } else { "or" }),
        ExprKind::Binary(op, _) if let Some(function) = function_of(*op) => call(function),
        _ => print_expr(expr),
    }
}

fn function_of(op: BinaryOp) -> Option<&'static str> {
    Some(match op {
        BinaryOp::Add => "plus",
        BinaryOp::Subtract => "minus",
        BinaryOp::Multiply => "multiply",
        BinaryOp::Divide => "divide",
        BinaryOp::Modulo => "modulo",
        BinaryOp::Concat => "concat",
        BinaryOp::Eq => "equals",
        BinaryOp::NotEq => "notEquals",
        BinaryOp::Less => "less",
        BinaryOp::LessOrEq => "lessOrEquals",
        BinaryOp::Greater => "greater",
        BinaryOp::GreaterOrEq => "greaterOrEquals",
        BinaryOp::Distinct { .. } | BinaryOp::Like { .. } | BinaryOp::In { .. } => return None,
    })
}
