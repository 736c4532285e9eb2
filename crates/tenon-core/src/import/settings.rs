//! Settings that change what SQL means, and so cannot simply be carried along.

use crate::context::Context;
use crate::definition::Unmatched;
use crate::diagnostic::Code;
use crate::limits::with_stack;
use crate::report::Report;
use crate::syntax::{ExprKind, Select};

/// Each with the value under which a query is read the usual way.
const NAME_RULES: &[(&str, bool)] = &[
    ("prefer_column_name_to_alias", false),
    ("enable_positional_arguments", true),
    ("enable_order_by_all", true),
    ("asterisk_include_alias_columns", false),
    ("asterisk_include_materialized_columns", false),
];

const DEFAULT_MODES: &[&str] = &[
    "union_default_mode",
    "intersect_default_mode",
    "except_default_mode",
    "join_default_strictness",
];

/// Turns `join_use_nulls` into each query's `unmatched`, and refuses the others.
pub(super) fn absorb(statement: &mut Select, context: &Context<'_>, report: &mut Report) {
    inherit(statement, context.join_use_nulls, report);
}

fn inherit(select: &mut Select, mut uses_nulls: bool, report: &mut Report) {
    select.settings.retain(|(name, value)| {
        let changes_names = NAME_RULES.iter().any(|&(rule, usual)| name == rule && value.is_on() != usual);
        if changes_names || DEFAULT_MODES.contains(&name.as_str()) {
            let message = format!("Tenon cannot keep `{name}`, which changes how SQL is read. Remove it, and write out what it stands for.");
            report.error(Code::Unsupported, value.place, message);
        }
        if name == "join_use_nulls" {
            uses_nulls = value.is_on();
        }
        name != "join_use_nulls"
    });
    select.unmatched.get_or_insert(if uses_nulls { Unmatched::Null } else { Unmatched::Default });
    with_stack(|| {
        select.relations_mut(&mut |inner| inherit(inner, uses_nulls, report));
        select.exprs_mut(&mut |root| {
            root.walk_mut(&mut |expr| {
                if let ExprKind::Subquery(inner) | ExprKind::Exists(inner) = &mut expr.kind {
                    inherit(inner, uses_nulls, report);
                }
            });
        });
    });
}
