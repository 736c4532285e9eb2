//! Finding the parts of a definition by their paths.

use tenon_core::definition::{
    Argument, Comparison, Count, Distinct, GroupBy, JoinTarget, Operand, Relation, Source, WithBody,
};
use tenon_core::{Definition, Filter, NodePath, Query, Step};

/// Something in a query that names other things.
pub(crate) enum Part<'a> {
    Expr(&'a mut String),
    /// The name of a parameter, outside any expression.
    Param(&'a mut String),
    /// The name of a table or a named query.
    Table(&'a mut String),
    Query {
        query: &'a mut Query,
        name: String,
    },
}

type Parts<'a> = Vec<(NodePath, Part<'a>)>;

const KEYS: &[&str] = &[
    "all",
    "any",
    "array",
    "by",
    "combine",
    "cube",
    "distinct",
    "exists",
    "fill",
    "from",
    "group_by",
    "having",
    "joins",
    "limit",
    "limit_by",
    "not",
    "offset",
    "on",
    "order_by",
    "params",
    "prewhere",
    "qualify",
    "queries",
    "query",
    "rollup",
    "select",
    "sets",
    "settings",
    "subtotal_keys",
    "totals",
    "unmatched",
    "where",
    "with",
    "with_ties",
];

/// Reads what `NodePath` prints.
pub(crate) fn parse_path(text: &str) -> Option<NodePath> {
    let step = |word: &str| match word.strip_suffix(']') {
        Some(index) => index.parse().ok().map(Step::Index),
        None => KEYS.iter().find(|key| **key == word).map(|key| Step::Key(key)),
    };
    text.split(['.', '[']).map(step).collect()
}

/// The place in its list of the part at `path`.
pub(crate) fn index(path: &NodePath) -> Option<usize> {
    match path.steps().last()? {
        Step::Index(index) => Some(*index),
        Step::Key(_) => None,
    }
}

/// The parts of one query, without those of the queries inside it.
pub(crate) fn of<'a>(query: &'a mut Query, path: &NodePath) -> Parts<'a> {
    let mut parts = Parts::new();
    for (path, entry) in indexed(&mut query.with, &path.key("with")) {
        parts.push(match &mut entry.body {
            WithBody::Expr(expr) => (path, Part::Expr(expr)),
            WithBody::Query { query, .. } => {
                (path.key("query"), Part::Query { query, name: entry.name.clone() })
            }
            _ => continue,
        });
    }
    if let Some(combine) = &mut query.combine {
        let branches = indexed(&mut combine.queries, &path.key("combine").key("queries"));
        for (index, (path, query)) in branches.into_iter().enumerate() {
            parts.push((path, Part::Query { query, name: branch_name(index) }));
        }
    }
    if let Some(source) = &mut query.from {
        add_source(source, path.key("from"), &mut parts);
    }
    for (path, join) in indexed(&mut query.joins, &path.key("joins")) {
        if let Some(on) = &mut join.on {
            add_filter(on, path.key("on"), &mut parts);
        }
        match &mut join.target {
            JoinTarget::Source(source) => add_source(source, path, &mut parts),
            JoinTarget::Array(items) => {
                let items = indexed(items, &path.key("array")).into_iter();
                parts.extend(items.map(|(path, item)| (path, Part::Expr(&mut item.expr))));
            }
            _ => {}
        }
    }
    for (path, item) in indexed(&mut query.select, &path.key("select")) {
        parts.push((path, Part::Expr(&mut item.expr)));
    }
    let filters = [
        ("prewhere", &mut query.prewhere),
        ("where", &mut query.filter),
        ("having", &mut query.having),
        ("qualify", &mut query.qualify),
    ];
    for (key, filter) in filters {
        if let Some(filter) = filter {
            add_filter(filter, path.key(key), &mut parts);
        }
    }
    for (path, item) in indexed(&mut query.order_by, &path.key("order_by")) {
        if let Some(fill) = &mut item.fill {
            let bounds = [("from", &mut fill.from), ("to", &mut fill.to), ("step", &mut fill.step)];
            for (key, expr) in bounds {
                parts.extend(expr.as_mut().map(|e| (path.key("fill").key(key), Part::Expr(e))));
            }
        }
        parts.push((path, Part::Expr(&mut item.expr)));
    }
    let mut lists = query.group_by.as_mut().map_or_else(Vec::new, |keys| key_lists(keys, path));
    let mut counts = vec![(path.key("limit"), query.limit.as_mut())];
    counts.push((path.key("offset"), query.offset.as_mut()));
    if let Distinct::On(on) = &mut query.distinct {
        lists.push((path.key("distinct").key("on"), on));
    }
    if let Some(limit_by) = &mut query.limit_by {
        let path = path.key("limit_by");
        lists.push((path.key("by"), &mut limit_by.by));
        counts.push((path.key("limit"), Some(&mut limit_by.limit)));
        counts.push((path.key("offset"), limit_by.offset.as_mut()));
    }
    for (path, list) in lists {
        parts.extend(indexed(list, &path).into_iter().map(|(path, expr)| (path, Part::Expr(expr))));
    }
    for (path, count) in counts {
        if let Some(Count::Param(name)) = count {
            parts.push((path, Part::Param(name)));
        }
    }
    parts
}

/// The parts of a query and of every query inside it.
pub(crate) fn deep<'a>(query: &'a mut Query, path: &NodePath) -> Parts<'a> {
    let expand = |(path, part)| match part {
        Part::Query { query, .. } => deep(query, &path),
        leaf => vec![(path, leaf)],
    };
    of(query, path).into_iter().flat_map(expand).collect()
}

pub(crate) fn branch_name(index: usize) -> String {
    format!("branch {}", index + 1)
}

pub(crate) fn branch_path(query: &NodePath, index: usize) -> NodePath {
    query.key("combine").key("queries").index(index)
}

pub(crate) fn key_lists<'a>(
    group_by: &'a mut GroupBy,
    query: &NodePath,
) -> Vec<(NodePath, &'a mut Vec<String>)> {
    let path = query.key("group_by");
    match group_by {
        GroupBy::Keys(keys) => vec![(path, keys)],
        GroupBy::Rollup(keys) => vec![(path.key("rollup"), keys)],
        GroupBy::Cube(keys) => vec![(path.key("cube"), keys)],
        GroupBy::Sets(sets) => indexed(sets, &path.key("sets")),
        _ => Vec::new(),
    }
}

pub(crate) fn query_at<'a>(
    definition: &'a mut Definition,
    target: &NodePath,
) -> Option<&'a mut Query> {
    let (mut query, mut path) = (&mut definition.query, NodePath::query());
    while path != *target {
        (query, path) = of(query, &path).into_iter().find_map(|(path, part)| match part {
            Part::Query { query, .. } if target.starts_with(&path) => Some((query, path)),
            _ => None,
        })?;
    }
    Some(query)
}

/// The path of every query, each before those inside it.
pub(crate) fn query_paths(definition: &mut Definition) -> Vec<NodePath> {
    let mut paths = Vec::new();
    let mut pending = vec![(&mut definition.query, NodePath::query())];
    while let Some((query, path)) = pending.pop() {
        for (path, part) in of(query, &path) {
            if let Part::Query { query, .. } = part {
                pending.push((query, path));
            }
        }
        paths.push(path);
    }
    paths
}

/// Visits every comparison with the parameter `name`.
pub(crate) fn for_each_use(
    definition: &mut Definition,
    name: &str,
    mut visit: impl FnMut(&mut Comparison),
) {
    for path in query_paths(definition) {
        let Some(query) = query_at(definition, &path) else { continue };
        let uses = of(query, &NodePath::default()).into_iter();
        let uses = uses.filter_map(|(at, part)| {
            matches!(part, Part::Param(used) if used == name).then_some(at)
        });
        for at in uses.collect::<Vec<_>>() {
            if let Some(Filter::Compare(comparison)) = filter_at(query, at.steps()) {
                visit(comparison);
            }
        }
    }
}

/// The comparison at `path`, in whichever query it is.
pub(crate) fn comparison_at<'a>(
    definition: &'a mut Definition,
    path: &NodePath,
) -> Option<&'a mut Comparison> {
    let holder = query_paths(definition).into_iter().rfind(|query| path.starts_with(query))?;
    match filter_at(query_at(definition, &holder)?, &path.steps()[holder.steps().len()..])? {
        Filter::Compare(comparison) => Some(comparison),
        _ => None,
    }
}

/// The filter at `steps` from a query.
pub(crate) fn filter_at<'a>(query: &'a mut Query, steps: &[Step]) -> Option<&'a mut Filter> {
    let (root, mut steps) = match steps {
        [Step::Key("prewhere"), rest @ ..] => (&mut query.prewhere, rest),
        [Step::Key("where"), rest @ ..] => (&mut query.filter, rest),
        [Step::Key("having"), rest @ ..] => (&mut query.having, rest),
        [Step::Key("qualify"), rest @ ..] => (&mut query.qualify, rest),
        [Step::Key("joins"), Step::Index(index), Step::Key("on"), rest @ ..] => {
            (&mut query.joins.get_mut(*index)?.on, rest)
        }
        _ => return None,
    };
    let mut filter = root.as_mut()?;
    loop {
        (filter, steps) = match (filter, steps) {
            (filter, []) => return Some(filter),
            (Filter::Not(inner), [Step::Key("not"), rest @ ..]) => (&mut **inner, rest),
            (Filter::All(members), [Step::Key("all"), Step::Index(index), rest @ ..])
            | (Filter::Any(members), [Step::Key("any"), Step::Index(index), rest @ ..]) => {
                (members.get_mut(*index)?, rest)
            }
            _ => return None,
        };
    }
}

/// The members of a clause that must all hold, with their paths.
pub(crate) fn conjuncts<'a>(
    filter: Option<&'a Filter>,
    path: &NodePath,
) -> Vec<(NodePath, &'a Filter)> {
    match filter {
        None => Vec::new(),
        Some(Filter::All(members)) => members
            .iter()
            .enumerate()
            .map(|(i, member)| (path.key("all").index(i), member))
            .collect(),
        Some(only) => vec![(path.clone(), only)],
    }
}

/// Adds a filter to the outermost `all` of the clause at `path`, and gives its path.
pub(crate) fn append(clause: &mut Option<Filter>, path: &NodePath, filter: Filter) -> NodePath {
    let mut members = match clause.take() {
        Some(Filter::All(members)) => members,
        other => other.into_iter().collect(),
    };
    let path = path.key("all").index(members.len());
    members.push(filter);
    *clause = Some(Filter::All(members));
    path
}

fn indexed<'a, T>(items: &'a mut [T], path: &NodePath) -> Vec<(NodePath, &'a mut T)> {
    items.iter_mut().enumerate().map(|(index, item)| (path.index(index), item)).collect()
}

fn add_source<'a>(source: &'a mut Source, path: NodePath, parts: &mut Parts<'a>) {
    match &mut source.relation {
        Relation::Query(query) => {
            let name = source.alias.clone().unwrap_or_else(|| "subquery".to_owned());
            parts.push((path.key("query"), Part::Query { query, name }));
        }
        Relation::Function(call) => parts.push((path, Part::Expr(call))),
        Relation::Table { database: None, name, .. } => parts.push((path, Part::Table(name))),
        Relation::Saved { params, .. } => {
            for argument in params.values_mut() {
                if let Argument::Param(name) = argument {
                    parts.push((path.clone(), Part::Param(name)));
                }
            }
        }
        _ => {}
    }
}

fn add_filter<'a>(filter: &'a mut Filter, path: NodePath, parts: &mut Parts<'a>) {
    let (key, members) = match filter {
        Filter::All(members) => ("all", members),
        Filter::Any(members) => ("any", members),
        Filter::Not(inner) => return add_filter(inner, path.key("not"), parts),
        Filter::Exists(query) => {
            return parts.push((
                path.key("exists"),
                Part::Query { query, name: "matching rows".to_owned() },
            ));
        }
        Filter::Expr(expr) => return parts.push((path, Part::Expr(expr))),
        Filter::Compare(comparison) => {
            match &mut comparison.operand {
                Some(Operand::Param(name)) => parts.push((path.clone(), Part::Param(name))),
                Some(Operand::Query(query)) => {
                    let name = format!("values for {}", comparison.expr);
                    parts.push((path.key("query"), Part::Query { query, name }));
                }
                _ => {}
            }
            return parts.push((path, Part::Expr(&mut comparison.expr)));
        }
        _ => return,
    };
    for (path, member) in indexed(members, &path.key(key)) {
        add_filter(member, path, parts);
    }
}
