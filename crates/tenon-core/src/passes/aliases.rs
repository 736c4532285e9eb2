//! Renames the sources and array elements that the server would confuse with something else.
//!
//! ClickHouse looks a name up among aliases first, so an output `p` that is a tuple captures even
//! the qualified `p.weight`.

use compact_str::format_compact;
use foldhash::{HashMap, HashSet};

use crate::resolve::facts::Facts;
use crate::syntax::{ColumnId, ExprKind, Meaning, Name, Relation, Select, SourceId};

pub(super) fn avoid_capture(statement: &mut Select, facts: &mut Facts) {
    let mut taken: HashSet<Name> = HashSet::default();
    statement.selects(&mut |select| {
        let names = select.items.iter().filter_map(|item| item.name.as_deref());
        taken.extend(names.map(|name| Name::from(before_dot(name))));
    });
    taken.extend(lambda_params(statement));
    rename(statement, facts, taken, true);
}

/// Renames only what a definition's own rules would confuse: `t -> t + t.x`.
pub(crate) fn avoid_lambda_capture(statement: &mut Select, facts: &mut Facts) {
    let taken = lambda_params(statement).into_iter().collect();
    rename(statement, facts, taken, false);
}

fn lambda_params(statement: &Select) -> Vec<Name> {
    let mut names = Vec::new();
    statement.walk_deep(&mut |expr| {
        if let ExprKind::Lambda { params, .. } = &expr.kind {
            names.extend_from_slice(params);
        }
    });
    names
}

/// `for_server` also keeps names apart from columns, and from the sources of other queries.
fn rename(statement: &mut Select, facts: &mut Facts, mut taken: HashSet<Name>, for_server: bool) {
    let (mut sources, mut elements) =
        (HashMap::<SourceId, Name>::default(), HashMap::<ColumnId, Name>::default());
    statement.selects_mut(&mut |select| {
        let ids: Vec<_> = select.sources.iter().map(|source| source.id).collect();
        let is_column = |name: &str| {
            ids.iter()
                .filter(|&&id| !facts[id].is_array())
                .any(|&id| facts.columns(id).any(|(_, column)| starts_name(column, name)))
        };
        let namesakes = |name: &str| {
            facts.sources.iter().filter(|source| source.alias == name && !source.is_array()).count()
        };
        let mut replacement = |name: &Name, is_shared: bool| {
            let is_free = |name: &Name| !taken.contains(name) && !is_column(name);
            let fresh = || {
                (1..)
                    .map(|number| format_compact!("{name}_{number}"))
                    .find(|name| is_free(name) && namesakes(name) == 0)
            };
            let is_captured =
                if for_server { is_shared || !is_free(name) } else { taken.contains(name) };
            let fresh = is_captured.then(fresh).flatten()?;
            taken.insert(fresh.clone());
            Some(fresh)
        };
        for source in &mut select.sources {
            let known = &facts[source.id];
            if let Relation::Array(arrays) = &mut source.relation {
                for (index, name) in
                    (0..).zip(arrays.iter_mut().filter_map(|array| array.name.as_mut()))
                {
                    if let Some(fresh) =
                        replacement(name, known.is_correlated || namesakes(name) > 0)
                    {
                        name.clone_from(&fresh);
                        elements.insert(ColumnId { source: source.id, index }, fresh);
                    }
                }
            } else if let Some(fresh) =
                replacement(&known.alias, known.is_correlated && namesakes(&known.alias) > 1)
            {
                source.alias = Some(fresh.clone());
                sources.insert(source.id, fresh);
            }
        }
        // A star that was left for the server to expand names its source by the old alias.
        for item in &mut select.items {
            if let ExprKind::Star(star) = &mut item.expr.kind
                && let Some(fresh) = ids
                    .iter()
                    .find(|&&id| star.qualifier.as_ref() == Some(&facts[id].alias))
                    .and_then(|id| sources.get(id))
            {
                star.qualifier = Some(fresh.clone());
            }
        }
    });
    if !sources.is_empty() || !elements.is_empty() {
        statement.walk_deep_mut(&mut |expr| {
            if let ExprKind::Name { parts, meaning: Meaning::Column(id) } = &mut expr.kind
                && let Some(fresh) = sources.get(&id.source).or_else(|| elements.get(id))
            {
                parts[0] = fresh.clone();
            }
        });
    }
    sources.into_iter().for_each(|(id, fresh)| facts[id].renamed = Some(fresh));
}

fn before_dot(name: &str) -> &str {
    name.split_once('.').map_or(name, |(start, _)| start)
}

/// Whether `column` is `name`, or a field of it.
fn starts_name(column: &str, name: &str) -> bool {
    column.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}
