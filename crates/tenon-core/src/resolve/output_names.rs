//! Naming the outputs that were not given a name.

use compact_str::format_compact;
use foldhash::{HashMap, HashSet};

use super::facts::Facts;
use super::{Dialect, Resolver};
use crate::diagnostic::{Change, Code};
use crate::syntax::{Expr, ExprKind, Item, Member, Name};

impl Resolver<'_> {
    /// Every output gets a name of its own, so that a result's columns never depend on how a
    /// server version spells an expression.
    pub(super) fn name_outputs(&mut self) {
        let mut outputs = std::mem::take(&mut self.scope_mut().outputs);
        let mut taken = HashSet::with_capacity_and_hasher(outputs.len(), Default::default());
        let mut last_numbers = HashMap::default();
        for item in outputs.iter_mut().map(|output| &mut output.item) {
            let Some(name) = &item.name else { continue };
            if name.is_empty() {
                self.report.error(
                    Code::InvalidClause,
                    item.expr.place.node,
                    "An output's name cannot be empty.",
                );
            } else if !taken.insert(name.clone()) {
                let fresh = numbered(name, &taken, &mut last_numbers);
                let place = if self.dialect == Dialect::Server {
                    item.expr.place
                } else {
                    item.expr.place.node.into()
                };
                self.report
                    .error(
                        Code::DuplicateName,
                        place,
                        format!("Two outputs are called `{name}`. Rename one."),
                    )
                    .fixed_by(
                        format!("Call it {fresh}"),
                        Change::SetKey("as", Some(fresh.as_str().into())),
                    );
                item.name = Some(fresh);
            }
        }
        for output in &mut outputs {
            let item = &mut output.item;
            if item.name.is_some() || matches!(item.expr.kind, ExprKind::Star(_)) {
                continue;
            }
            let column = match output.shape {
                super::facts::Shape::Column(id) => Some(id),
                _ => None,
            };
            let mut name = match (column, self.dialect) {
                (Some(id), _) => self.facts.column(id).0.into(),
                (None, Dialect::Definition) => short_name(&item.expr, &self.facts),
                (None, Dialect::Server) => {
                    crate::import::server_name(&item.expr, &self.facts).into()
                }
            };
            if taken.contains(&name)
                && let Some(id) = column
            {
                name = qualified(item, &self.facts[id.source].alias, &name, self.dialect);
            }
            if taken.contains(&name) {
                name = numbered(&name, &taken, &mut last_numbers);
            }
            taken.insert(name.clone());
            (item.name, item.has_made_up_name) = (Some(name), true);
        }
        self.scope_mut().set_outputs(outputs);
    }
}

fn qualified(item: &Item, alias: &str, column: &str, dialect: Dialect) -> Name {
    match (&item.bucket, dialect) {
        (Some(bucket), _) => format_compact!("{column}_{}", bucket.replace(' ', "_")),
        (None, Dialect::Definition) => format_compact!("{alias}_{column}"),
        (None, Dialect::Server) => format_compact!("{alias}.{column}"),
    }
}

/// Goes on from the stem's last number, since thousands of outputs may share a stem.
fn numbered(stem: &Name, taken: &HashSet<Name>, last_numbers: &mut HashMap<Name, u32>) -> Name {
    let number = last_numbers.entry(stem.clone()).or_insert(2);
    loop {
        let name = format_compact!("{stem}_{number}");
        if !taken.contains(&name) {
            return name;
        }
        *number += 1;
    }
}

/// `sum_total` for `sum(o.total)`, `count` for `count()`, `tier` for `c.profile.tier`.
fn short_name(expr: &Expr, facts: &Facts) -> Name {
    let first_column = |expr: &Expr| {
        let mut first = None;
        expr.walk(&mut |part| first = first.or(part.as_column()));
        first.map(|id| facts.column(id).0)
    };
    match &expr.kind {
        ExprKind::Name { parts, .. } => parts.last().cloned(),
        ExprKind::Call(call) => Some(
            first_column(expr)
                .map_or(call.name.clone(), |column| format_compact!("{}_{column}", call.name)),
        ),
        ExprKind::Member(_, members) => members.iter().rev().find_map(|member| match member {
            Member::Name(name) | Member::Object(name) => Some(name.clone()),
            _ => None,
        }),
        ExprKind::Index(pair) => match &pair[1].kind {
            ExprKind::String(key) if !key.is_empty() => Name::from_utf8(key).ok(),
            _ => None,
        },
        _ => None,
    }
    .unwrap_or_else(|| "value".into())
}
