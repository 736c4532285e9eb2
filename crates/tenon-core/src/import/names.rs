//! The names that the server gives outputs with no alias, such as `plus(a, 1)`.

use crate::diagnostic::Code;
use crate::report::Report;
use crate::resolve::facts::Facts;
use crate::statement::ResultColumn;
use crate::syntax::{
    BinaryOp, COMBINED, Expr, ExprKind, Item, LogicOp, Meaning, Member, Relation, Select, Source,
    print_expr,
};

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
        ExprKind::Aliased(_, name) => name.to_string(),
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

/// Gives the outputs the names that the server described the original with.
pub(super) fn adopt(statement: &mut Select, columns: &[ResultColumn], report: &mut Report) {
    if let Some((_, branches)) = &mut statement.combine {
        return branches.iter_mut().take(1).for_each(|first| adopt(first, columns, report));
    }
    if let [Source { relation: Relation::Query(inner), alias: Some(alias), place, .. }] =
        statement.sources.as_mut_slice()
        && alias == COMBINED
        && statement
            .items
            .iter()
            .all(|item| item.from_star && item.expr.place.span() == place.span())
    {
        // The parser made this query to hold a `WITH`, so nothing else reads the combination.
        statement.items = vec![Item::star(*place)];
        return adopt(inner, columns, report);
    }
    if statement.items.iter().any(|item| item.name.is_none()) {
        return;
    }
    if statement.items.len() != columns.len() {
        let message = format!(
            "The server finds {} columns here and Tenon {}. List the columns.",
            columns.len(),
            statement.items.len()
        );
        report.error(Code::Unsupported, statement.place, message);
        return;
    }
    let mut taken = foldhash::HashSet::default();
    for (item, ResultColumn { name, .. }) in statement.items.iter_mut().zip(columns) {
        if !taken.insert(name) {
            report.error(
                Code::DuplicateName,
                item.expr.place,
                format!("Two outputs are called `{name}`. Rename one with AS."),
            );
        }
        item.name = Some(name.into());
    }
    statement.exprs_mut(&mut |root| {
        root.walk_mut(&mut |expr| {
            if let ExprKind::Name { parts, meaning: Meaning::Output { index, .. } } = &mut expr.kind
            {
                parts[0] = columns[*index].name.as_str().into();
            }
        });
    });
}
