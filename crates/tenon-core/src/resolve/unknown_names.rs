//! Saying what an unknown name may have been meant as.

use super::Resolver;
use crate::diagnostic::Code;
use crate::suggest::closest;
use crate::syntax::{Name, Place, SourceId, print_expr};

impl Resolver<'_> {
    pub(super) fn unknown_name(&mut self, parts: &[Name], place: Place) {
        let sources: Vec<_> = self
            .visible_scopes()
            .flat_map(|scope| self.scopes[scope].sources.iter().copied())
            .collect();
        // With several sources whose columns are not known, only the server can tell.
        if self.scope().position.allows_unknown_names
            || parts.len() == 1 && sources.iter().any(|&id| self.facts[id].derived.is_open)
        {
            return;
        }
        let similar_in = |sources: &[SourceId], name: &str| {
            let columns = || sources.iter().flat_map(|&id| self.facts.columns(id));
            let best = closest(name, columns().map(|(_, name)| name))?;
            columns()
                .find(|(_, name)| *name == best)
                .map(|(id, _)| print_expr(&self.facts.column_expr(id, place)))
        };
        let owner = self.visible_scopes().find_map(|scope| self.source_named(scope, &parts[0]));
        let (message, suggestion) = match (parts, owner) {
            ([alias, column, ..], Some(owner)) => (
                format!("`{alias}` has no column `{column}`."),
                similar_in(&[owner], column).or_else(|| similar_in(&sources, column)),
            ),
            ([alias, column, ..], None) => (
                format!("There is no source or column `{alias}` in this query."),
                similar_in(&sources, column),
            ),
            (_, _) => {
                let outputs = self
                    .scope()
                    .outputs
                    .iter()
                    .filter_map(|output| output.item.name.as_deref())
                    .filter(|name| *name != parts[0]);
                let output = closest(&parts[0], outputs)
                    .map(|name| crate::quote::identifier(name).to_string());
                let column = similar_in(&sources, &parts[0]);
                let suggestion = if self.scope().position.prefers_outputs {
                    output.or(column)
                } else {
                    column.or(output)
                };
                (format!("There is no column `{}` in this query.", parts[0]), suggestion)
            }
        };
        self.report.error(Code::UnknownColumn, place, message).suggest(suggestion);
    }
}
