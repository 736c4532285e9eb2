//! Makes a resolved tree read as a person would write it, and mean the same in a definition.

use foldhash::HashSet;

use crate::passes;
use crate::path::NodeId;
use crate::resolve::facts::Facts;
use crate::syntax::{ExprKind, GroupBy, Item, Meaning, Select, parse_expr};

pub(super) fn tidy(statement: &mut Select, sql: &str, facts: &mut Facts) {
    passes::avoid_lambda_capture(statement, facts);
    statement.selects_mut(&mut |select| {
        if select.group_by == Some(GroupBy::All) {
            select.group_by = Some(GroupBy::Keys(passes::row_outputs(select)))
                .filter(|keys| *keys != GroupBy::Keys(Vec::new()));
        }
        select
            .sources
            .iter_mut()
            .flat_map(|source| &mut source.join)
            .filter(|join| !join.using.is_empty())
            .for_each(|join| join.on = None);
        qualify_hidden_elements(select, facts);
    });
    statement.walk_deep_mut(&mut |expr| match &mut expr.kind {
        // The resolver marks uses of a constant of `WITH` this way.
        ExprKind::Aliased(_, name) => {
            expr.kind = ExprKind::Name { parts: vec![name.clone()], meaning: Meaning::Constant }
        }
        ExprKind::Subquery(select) | ExprKind::Exists(select) => forget_made_up_names(select),
        _ => {}
    });
    statement.selects_mut(&mut |select| restore_stars(select, sql, facts));
}

/// An array's element is written bare, unless an output has taken its name.
fn qualify_hidden_elements(select: &mut Select, facts: &Facts) {
    let is_own_element = |item: &&Item| item.expr.as_bare_name() == item.name.as_ref();
    let hiding: HashSet<_> = select
        .items
        .iter()
        .filter(|item| !is_own_element(item))
        .filter_map(|item| item.name.clone())
        .collect();
    select.exprs_mut(&mut |root| {
        root.walk_mut(&mut |expr| {
            if let ExprKind::Name { parts, meaning: Meaning::Column(id) } = &mut expr.kind
                && parts.len() == 1
                && hiding.contains(&parts[0])
            {
                parts.insert(0, facts[id.source].alias.clone());
            }
        });
    });
}

/// Nothing reads the outputs of a subquery in an expression by name.
fn forget_made_up_names(select: &mut Select) {
    let used = used_outputs(select);
    for (index, item) in select.items.iter_mut().enumerate() {
        if item.has_made_up_name && !item.from_star && !used.contains(&index) {
            item.name = None;
        }
    }
    select.combine.iter_mut().flat_map(|(_, branches)| branches).for_each(forget_made_up_names);
}

fn used_outputs(select: &Select) -> HashSet<usize> {
    let mut used = HashSet::default();
    select.exprs(&mut |root| {
        root.walk(&mut |expr| {
            if let ExprKind::Name { meaning: Meaning::Output { index, .. }, .. } = expr.kind {
                used.insert(index);
            }
        });
    });
    used
}

/// Puts `*` back where it stands for the same columns in a definition, and drops `id AS id`.
fn restore_stars(select: &mut Select, sql: &str, facts: &Facts) {
    let has_own_name = |item: &Item| {
        item.expr.as_column().is_some_and(|id| item.name.as_deref() == Some(facts.column(id).0))
    };
    let mut items = Vec::new();
    for run in select
        .items
        .chunk_by(|a, b| a.from_star && b.from_star && a.expr.place.span() == b.expr.place.span())
    {
        let place = run[0].expr.place;
        let is_plain = select.sources.len() == 1
            && run.iter().all(|item| item.from_star && has_own_name(item));
        let written =
            is_plain.then(|| parse_expr(&sql[place.span()], NodeId::default()).ok()).flatten();
        match written.map(|expr| expr.kind) {
            Some(ExprKind::Star(mut star)) if star.replace.is_empty() => {
                star.qualifier = None;
                items.push(Item::new(ExprKind::Star(star).at(place), None));
            }
            _ => items.extend(run.iter().map(|item| Item {
                name: item.name.clone().filter(|_| !has_own_name(item)),
                ..item.clone()
            })),
        }
    }
    select.items = items;
}
