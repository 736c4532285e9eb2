//! Gives a subtotal NULL for the keys that it is not grouped by.
//!
//! ClickHouse fills in the type's default, which for an enum is its first label and so looks like a
//! real group. The default of a Nullable key is NULL, with no setting.

use super::Resolver;
use crate::syntax::{Expr, ExprKind, Meaning, Select};

impl Resolver<'_> {
    pub(super) fn make_keys_nullable(&mut self, select: &mut Select) {
        let mut keys = Vec::new();
        select.group_by.iter().for_each(|group_by| {
            group_by.exprs(&mut |key| {
                let key = match key.kind {
                    ExprKind::Name { meaning: Meaning::Output { index, .. }, .. } => {
                        &self.scope().outputs[index].item.expr
                    }
                    _ => key,
                };
                keys.push(key.clone());
            });
        });
        keys.retain(|key| {
            self.type_of(key).is_some_and(|own| !own.is_nullable() && own.to_nullable().is_some())
        });
        for item in self.scope_mut().outputs.iter_mut().map(|output| &mut output.item) {
            wrap_keys(&mut item.expr, &keys);
            item.data_type = None;
        }
        // A filter may be on a measure, so it is wrapped too; joins are made before grouping.
        let earlier = (std::mem::take(&mut select.sources), select.prewhere.take());
        select.exprs_mut(&mut |root| wrap_keys(root, &keys));
        (select.sources, select.prewhere) = earlier;
    }
}

fn wrap_keys(expr: &mut Expr, keys: &[Expr]) {
    match &expr.kind {
        _ if keys.contains(expr) => *expr = std::mem::take(expr).apply("toNullable"),
        ExprKind::Call(call)
            if call.is_aggregate
                && call.window().is_none()
                && !call.name.eq_ignore_ascii_case("grouping") => {}
        _ => expr.children_mut(&mut |child| wrap_keys(child, keys)),
    }
}

/// Undoes the wrapping in printed SQL, and notes that it was there.
pub(crate) fn unwrap_subtotal_keys(select: &mut Select) {
    if !select.has_subtotals() {
        return;
    }
    let mut was_wrapped = false;
    select.exprs_mut(&mut |root| {
        root.walk_mut(&mut |expr| {
            if let ExprKind::Call(call) = &mut expr.kind
                && let ("toNullable", [key]) = (call.name.as_str(), call.args.as_mut_slice())
            {
                (expr.kind, was_wrapped) = (std::mem::take(&mut key.kind), true);
            }
        });
    });
    select.null_subtotal_keys = was_wrapped;
}
