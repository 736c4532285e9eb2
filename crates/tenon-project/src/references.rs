//! The places where a definition names a table, a saved query or a relationship.

use tenon_core::catalog::Table;
use tenon_core::definition::{JoinTarget, Operand, Relation, Source, WithBody};
use tenon_core::outline::Outline;
use tenon_core::relationship::{Relationship, Route};
use tenon_core::{Catalog, Compiled, Definition, Filter, NodePath, Query};

/// What a name in a definition stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Named {
    Query,
    Relationship,
}

/// Calls `visit` with a query and with each query inside it, outermost first.
pub(crate) fn each_query(
    query: &mut Query,
    path: &NodePath,
    visit: &mut impl FnMut(&mut Query, &NodePath),
) {
    visit(query, path);
    for (index, entry) in query.with.iter_mut().enumerate() {
        if let WithBody::Query { query, .. } = &mut entry.body {
            each_query(query, &path.key("with").index(index).key("query"), visit);
        }
    }
    for (index, branch) in query.combine.iter_mut().flat_map(|set| &mut set.queries).enumerate() {
        each_query(branch, &path.key("combine").key("queries").index(index), visit);
    }
    for (path, source) in sources(query, path) {
        if let Relation::Query(query) = &mut source.relation {
            each_query(query, &path.key("query"), visit);
        }
    }
    for (path, filter) in conditions(query, path) {
        match filter {
            Filter::Exists(query) => each_query(query, &path.key("exists"), visit),
            Filter::Compare(comparison) => {
                if let Some(Operand::Query(query)) = &mut comparison.operand {
                    each_query(query, &path.key("query"), visit);
                }
            }
            _ => {}
        }
    }
}

/// What the compiler worked out about each query in a definition, with the query's path.
pub(crate) fn outlines(definition: &Definition, compiled: &Compiled) -> Vec<(NodePath, Outline)> {
    let mut outlines = Vec::new();
    each_query(&mut definition.query.clone(), &NodePath::query(), &mut |_, path| {
        outlines.extend(compiled.outline(path).map(|outline| (path.clone(), outline)));
    });
    outlines
}

/// The sources in a query's own `from` and `joins`.
pub(crate) fn sources<'a>(
    query: &'a mut Query,
    path: &NodePath,
) -> Vec<(NodePath, &'a mut Source)> {
    let mut sources = Vec::from_iter(query.from.as_mut().map(|from| (path.key("from"), from)));
    for (index, join) in query.joins.iter_mut().enumerate() {
        if let JoinTarget::Source(source) = &mut join.target {
            sources.push((path.key("joins").index(index), source));
        }
    }
    sources
}

/// A query's own filters, with their groups taken apart.
fn conditions<'a>(query: &'a mut Query, path: &NodePath) -> Vec<(NodePath, &'a mut Filter)> {
    let joins = query.joins.iter_mut().enumerate();
    let clauses = [
        (path.key("prewhere"), &mut query.prewhere),
        (path.key("where"), &mut query.filter),
        (path.key("having"), &mut query.having),
        (path.key("qualify"), &mut query.qualify),
    ];
    let mut pending: Vec<_> = joins
        .map(|(index, join)| (path.key("joins").index(index).key("on"), &mut join.on))
        .chain(clauses)
        .filter_map(|(path, filter)| Some((path, filter.as_mut()?)))
        .collect();
    let mut conditions = Vec::new();
    while let Some((path, filter)) = pending.pop() {
        let (key, members) = match filter {
            Filter::All(members) => ("all", members),
            Filter::Any(members) => ("any", members),
            Filter::Not(inner) => {
                pending.push((path.key("not"), inner));
                continue;
            }
            _ => {
                conditions.push((path, filter));
                continue;
            }
        };
        let members = members.iter_mut().enumerate();
        pending.extend(members.map(|(index, member)| (path.key(key).index(index), member)));
    }
    conditions
}

fn each_name(definition: &mut Definition, named: Named, mut visit: impl FnMut(&mut String)) {
    if named == Named::Query {
        let params = definition.params.iter_mut();
        params.filter_map(|param| param.options_from.as_mut()).for_each(&mut visit);
    }
    each_query(&mut definition.query, &NodePath::query(), &mut |query, path| match named {
        Named::Query => {
            for (_, source) in sources(query, path) {
                if let Relation::Saved { name, .. } = &mut source.relation {
                    visit(name);
                }
            }
        }
        Named::Relationship => {
            for join in &mut query.joins {
                if let JoinTarget::Relationship { name, .. } = &mut join.target {
                    visit(name);
                }
            }
        }
    });
}

/// The saved queries or the relationships that a definition names itself.
pub(crate) fn names(definition: &Definition, named: Named) -> Vec<String> {
    let mut names = Vec::new();
    each_name(&mut definition.clone(), named, |name| names.push(name.clone()));
    names
}

/// The tables that a definition names itself, where the catalog has them.
pub(crate) fn tables<'a>(definition: &Definition, catalog: &'a Catalog) -> Vec<&'a Table> {
    let mut tables = Vec::new();
    each_query(&mut definition.query.clone(), &NodePath::query(), &mut |query, path| {
        for (_, source) in sources(query, path) {
            if let Relation::Table { database, name, .. } = &source.relation {
                tables.extend(catalog.table(database.as_deref(), name));
            }
        }
    });
    tables
}

/// Makes a definition name `new` where it named `old`.
pub(crate) fn rename(definition: &mut Definition, named: Named, old: &str, new: &str) {
    if named == Named::Query {
        // A source with no alias goes by the query's name, which its expressions use.
        each_query(&mut definition.query, &NodePath::query(), &mut |query, path| {
            for (_, source) in sources(query, path) {
                if matches!(&source.relation, Relation::Saved { name, .. } if name == old) {
                    source.alias.get_or_insert_with(|| old.to_owned());
                }
            }
        });
    }
    each_name(definition, named, |name| replace(name, old, new));
}

/// The steps of a chain. A link has none.
pub(crate) fn steps(relationship: &Relationship) -> &[String] {
    match &relationship.route {
        Route::Chain(steps) => steps,
        _ => &[],
    }
}

pub(crate) fn rename_step(relationship: &mut Relationship, old: &str, new: &str) {
    if let Route::Chain(steps) = &mut relationship.route {
        steps.iter_mut().for_each(|step| replace(step, old, new));
    }
}

pub(crate) fn replace(name: &mut String, old: &str, new: &str) {
    if name == old {
        new.clone_into(name);
    }
}

/// `names` and all that `next` leads to from them, each once, in the order found.
pub(crate) fn reach(
    names: impl IntoIterator<Item = String>,
    next: impl Fn(&str) -> Vec<String>,
) -> Vec<String> {
    let mut found: indexmap::IndexSet<_> = names.into_iter().collect();
    let mut index = 0;
    while let Some(name) = found.get_index(index) {
        found.extend(next(name));
        index += 1;
    }
    found.into_iter().collect()
}
