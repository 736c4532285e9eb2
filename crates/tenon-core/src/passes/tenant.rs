//! Limits every table to one tenant's rows where it is read, so that no `OR` and no outer join can
//! reach past the limit. What cannot be limited is refused.

use super::wrapper::Wrapper;
use crate::catalog::Catalog;
use crate::context::Tenancy;
use crate::diagnostic::Code;
use crate::params::{Params, Slot};
use crate::report::Report;
use crate::resolve::facts::{Facts, Origin};
use crate::syntax::{
    BinaryOp, Call, Expr, ExprKind, Item, Meaning, ParamId, Place, Select, Source,
};
use crate::types::DataType;

/// Functions that read data by a name in their first argument, by how their names start.
const READ_BY_NAME: &[&str] = &["dict", "joinGet"];

/// Functions and settings that reach data in ways that cannot be followed.
const OPAQUE_FUNCTIONS: &[&str] = &["file", "hasColumnInTable"];
const OPAQUE_SETTINGS: &[&str] =
    &["additional_table_filters", "additional_result_filter", "parallel_replicas_custom_key"];

pub(super) struct Scoping<'a> {
    pub tenancy: &'a Tenancy,
    /// The default database, whose tables the rules may name without it.
    pub database: &'a str,
    pub catalog: Option<&'a Catalog>,
}

impl Scoping<'_> {
    /// Writes `x IN table` as a subquery, whose table is then limited like any other.
    pub(super) fn expose_sets(&self, statement: &mut Select, facts: &Facts) {
        statement.walk_deep_mut(&mut |expr| {
            let ExprKind::Table(source) = &expr.kind else { return };
            let Origin::Table { database, name } = &facts[source.id].origin else { return };
            if !self.is_shared(database.as_deref(), name) {
                let columns = facts.columns(source.id).filter(|(id, _)| facts.is_in_star(*id));
                let items = columns
                    .map(|(id, _)| Item::new(facts.column_expr(id, expr.place), None))
                    .collect();
                let sources = vec![(**source).clone()];
                expr.kind = ExprKind::Subquery(Box::new(Select {
                    place: expr.place,
                    items,
                    sources,
                    ..Select::default()
                }));
            }
        });
    }

    pub(super) fn scope(
        &self,
        select: &Select,
        wrappers: &mut [Wrapper],
        facts: &Facts,
        params: &mut Params,
        report: &mut Report,
    ) {
        for (source, wrapper) in select.sources.iter().zip(wrappers) {
            wrapper.filter = self.condition(source, facts, params, report);
        }
        select.exprs(&mut |root| {
            root.walk(&mut |expr| {
                if let ExprKind::Call(call) = &expr.kind
                    && !self.is_safe(call)
                {
                    refuse(
                        report,
                        expr.place,
                        &format!("what `{}` reads", call.name),
                        "Join the table, or list it in `tenant.shared`",
                    );
                }
                if let ExprKind::Binary(BinaryOp::In { .. }, sides) = &expr.kind
                    && let ExprKind::Name { parts, meaning: Meaning::Unknown } = &sides[1].kind
                {
                    let what = format!("`{}`, which may be a table,", parts.join("."));
                    refuse(report, expr.place, &what, "Write a subquery");
                }
            });
        });
        for (name, value) in
            select.settings.iter().filter(|(name, _)| OPAQUE_SETTINGS.contains(&name.as_str()))
        {
            refuse(report, value.place, &format!("the setting `{name}`"), "Write it as a filter");
        }
    }

    fn condition(
        &self,
        source: &Source,
        facts: &Facts,
        params: &mut Params,
        report: &mut Report,
    ) -> Option<Expr> {
        let (database, name) = match (&facts[source.id].origin, &source.relation) {
            (Origin::Table { database, name }, _) => (database.as_deref(), name),
            (_, crate::syntax::Relation::Function { database, name, .. })
                if !self.is_shared(database.as_deref(), name) =>
            {
                refuse(
                    report,
                    source.place,
                    &format!("`{name}`"),
                    "Read a table, or list it in `tenant.shared`",
                );
                return None;
            }
            _ => return None,
        };
        if self.is_shared(database, name) {
            return None;
        }
        let renamed =
            self.tenancy.columns.iter().find(|(table, _)| self.names(table, database, name));
        let wanted = renamed.map_or(&self.tenancy.column, |(_, column)| column);
        let Some(column) =
            facts.find_column(source.id, wanted).filter(|_| facts[source.id].table.is_some())
        else {
            let advice =
                "Name its tenant column in `tenant.columns`, or list it in `tenant.shared`";
            refuse(
                report,
                source.place,
                &format!("`{name}`, which has no column `{wanted}`,"),
                advice,
            );
            return None;
        };
        let tenant = tenant_input(params, facts.column(column).1);
        Some(
            facts
                .column_expr(column, source.place)
                .binary(BinaryOp::Eq, params.placeholder(tenant, source.place)),
        )
    }

    fn is_safe(&self, call: &Call) -> bool {
        let known = self.catalog.and_then(|catalog| catalog.function(&call.name));
        if known.is_some_and(|function| function.may_read_tables) {
            return self.is_shared(None, &call.name);
        }
        // In `in(x, name)` the server may take the name for a table's.
        if is_membership(&call.name) {
            return !call.args.get(1).is_some_and(|set| matches!(set.kind, ExprKind::Name { .. }));
        }
        if !READ_BY_NAME.iter().any(|start| call.name.starts_with(start)) {
            return !OPAQUE_FUNCTIONS.contains(&call.name.as_str());
        }
        let Some(Expr { kind: ExprKind::String(name), .. }) = call.args.first() else {
            return false;
        };
        let name = String::from_utf8_lossy(name);
        name.split_once('.').map_or_else(
            || self.is_shared(None, &name),
            |(database, name)| self.is_shared(Some(database), name),
        )
    }

    fn is_shared(&self, database: Option<&str>, name: &str) -> bool {
        self.tenancy.shared.iter().any(|shared| self.names(shared, database, name))
    }

    /// Whether a rule's `table` or `database.table` means this table.
    fn names(&self, rule: &str, database: Option<&str>, name: &str) -> bool {
        let database = database.unwrap_or(self.database);
        rule == name && database == self.database || rule.split_once('.') == Some((database, name))
    }
}

/// `in`, `notIn`, `globalNotNullIn`, `inIgnoreSet` and their kin.
fn is_membership(function: &str) -> bool {
    let name = function.to_ascii_lowercase();
    let rest =
        ["global", "not", "null"].iter().fold(&*name, |rest, word| rest.trim_start_matches(word));
    matches!(rest, "in" | "inignoreset")
}

/// The input that carries the tenant. It has the type of the first tenant column that is read.
fn tenant_input(params: &mut Params, column_type: Option<&DataType>) -> ParamId {
    params.tenant.unwrap_or_else(|| {
        let name = params.unused_name("tenant").into();
        let data_type = column_type
            .map(DataType::inner)
            .filter(|own| !matches!(own, DataType::Enum { .. }))
            .cloned();
        let id = params.add(Slot {
            name,
            data_type: data_type.or(Some(DataType::String)),
            is_input: true,
            ..Slot::default()
        });
        *params.tenant.insert(id)
    })
}

fn refuse(report: &mut Report, place: Place, what: &str, advice: &str) {
    report.error(
        Code::UnscopedTenant,
        place,
        format!("Tenon cannot limit {what} to one tenant. {advice}."),
    );
}
