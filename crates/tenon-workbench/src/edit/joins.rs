//! Drawing and changing edges.

use tenon_core::definition::{Cardinality, JoinKind, Strictness};
use tenon_core::outline::ColumnRef;

use super::{Change, gone, invalid};
use crate::api::{ColumnId, Failure, FailureCode, JoinOptions, KeyPair, Result};
use crate::model::Surroundings;
use crate::model::graph::{Content, Graph, Link};

pub(super) fn connect(change: &mut Change<'_>, from: &ColumnId, to: &ColumnId) -> Result<()> {
    let around = change.before.around;
    let mut graph = change.before.graph.clone();
    let (one, other) = checked_pair(&graph, from, to)?;
    let (first, second) = (change.card(&from.card)?, change.card(&to.card)?);
    let (parent, child) = orient(&mut graph, first, second)?;
    let pair = if child == second { (one, other) } else { (other, one) };
    let link = &graph.nodes[child].link;
    if link.keys.contains(&pair) {
        return Err(invalid("These columns are joined already."));
    }

    let mut ways = around.ways_between(&graph.nodes[parent], &graph.nodes[child]);
    ways.retain(|way| way.keys.contains(&(&pair.0.column, &pair.1.column)));
    let exact = ways.iter().find(|way| way.keys.len() == 1);
    // A column that several relationships share, such as a tenant's, does not tell which is meant.
    let known = exact.or(ways.first().filter(|_| ways.len() == 1));
    match known.filter(|_| link.keys.is_empty() && link.conditions.is_empty()) {
        Some(way) => {
            graph.nodes[child].link = way.link(&graph.nodes[parent], &graph.nodes[child]);
            change.notice = Some(format!("Joined by the relationship {}.", way.relationship.name));
        }
        None => {
            let link = &mut graph.nodes[child].link;
            link.keys.push(pair);
            if link.kind == JoinKind::Cross {
                link.kind = JoinKind::Inner;
            }
            recognize(&mut graph, child, around);
        }
    }
    change.write(&graph);
    Ok(())
}

/// Decides which of two cards takes the condition, as `(the other, that one)`, and frees it to.
pub(super) fn orient(graph: &mut Graph, one: usize, other: usize) -> Result<(usize, usize)> {
    let is_apart = graph.top(one) != graph.top(other);
    let (mut parent, mut child) = match is_apart {
        true if graph.top(one) < graph.top(other) => (one, other),
        true => (other, one),
        false if graph.depends_on(one, other) => (other, one),
        false if graph.depends_on(other, one) => (one, other),
        false => (one.min(other), one.max(other)),
    };
    if graph.nodes[child].source().is_none() && parent != 0 && !graph.depends_on(child, parent) {
        (parent, child) = (child, parent);
    }
    let line = if is_apart { graph.ancestry(child) } else { vec![child] };
    if line.contains(&0) || line.iter().any(|&index| graph.nodes[index].source().is_none()) {
        return Err(invalid(
            "These cards cannot be joined this way. Use a filter to compare them.",
        ));
    }
    if is_apart {
        // The cards that `child` hung from now hang from it.
        let mut carried = std::mem::take(&mut graph.nodes[child].link);
        for &index in &line[1..] {
            if carried.keys.iter().any(|(other, _)| other.alias != graph.nodes[index].id) {
                return Err(invalid(
                    "Join the first of these cards to the query before the others.",
                ));
            }
            carried = std::mem::replace(&mut graph.nodes[index].link, reversed(carried));
        }
    }
    Ok((parent, child))
}

fn reversed(mut link: Link) -> Link {
    let held = link.conditions.iter_mut().flat_map(|condition| &mut condition.keys);
    link.keys.iter_mut().chain(held).for_each(|(other, own)| std::mem::swap(other, own));
    link.cardinality = link.cardinality.map(Cardinality::reversed);
    // A semi or anti join is about one side, and stays about that side.
    link.kind = match (link.strictness, link.kind) {
        (Some(_), JoinKind::Left) => JoinKind::Right,
        (Some(_), JoinKind::Right) => JoinKind::Left,
        (_, kind) => kind,
    };
    link
}

/// Names the relationship that has exactly the card's keys, if there is one.
fn recognize(graph: &mut Graph, index: usize, around: Surroundings<'_>) {
    let Some(parent) = graph.parent(index) else { return };
    let (parent, child) = (&graph.nodes[parent], &graph.nodes[index]);
    let way =
        around.ways_between(parent, child).into_iter().find(|way| way.has_keys_of(parent, child));
    let link = &mut graph.nodes[index].link;
    link.relationship = way.as_ref().map(|way| way.relationship.name.clone());
    link.cardinality = way.and_then(|way| way.cardinality).or(link.cardinality);
}

fn checked_pair(graph: &Graph, one: &ColumnId, other: &ColumnId) -> Result<(ColumnRef, ColumnRef)> {
    if one.card == other.card {
        return Err(invalid(
            "Drag to a column of another card. To join a table with itself, add it a second time.",
        ));
    }
    let find = |id: &ColumnId| -> Result<_> {
        let node = graph.node(&id.card).ok_or_else(gone)?;
        Ok((node.column_ref(&id.column), &node.column(&id.column).ok_or_else(gone)?.data_type))
    };
    let ((one, one_type), (other, other_type)) = (find(one)?, find(other)?);
    if let (Some(one_type), Some(other_type)) = (one_type, other_type)
        && !one_type.can_join_with(other_type)
    {
        let message = format!(
            "{one} is {one_type} and {other} is {other_type}, which cannot be compared. \
             Choose columns of the same kind, or convert one in a condition of the join."
        );
        return Err(Failure::new(FailureCode::IncomparableKeys, message));
    }
    Ok((one, other))
}

pub(super) fn set_options(change: &mut Change<'_>, card: &str, options: JoinOptions) -> Result<()> {
    let mut graph = change.before.graph.clone();
    let node = &mut graph.nodes[joined_card(change, card)?];
    let (kind, link) = (JoinKind::from(options.kind), &mut node.link);
    if matches!(node.content, Content::Array { .. }) {
        if !matches!(kind, JoinKind::Inner | JoinKind::Left) {
            return Err(invalid("Arrays are unnested with an inner or a left join."));
        }
        link.kind = kind;
    } else if kind == JoinKind::Cross {
        if !link.keys.is_empty() || !link.conditions.is_empty() {
            change.notice = Some("A cross join has no keys, so they were removed.".to_owned());
        }
        *link = Link { kind, global: options.global, ..Link::default() };
    } else {
        let has_twin_keys = link.keys.iter().all(|(other, own)| other.column == own.column);
        if options.using && !(has_twin_keys && link.conditions.is_empty()) {
            return Err(invalid(
                "USING needs keys with the same name on both sides, and no other condition.",
            ));
        }
        (link.kind, link.strictness) = match options.strictness.map(Into::into) {
            // Where the two choices do not go together, the one just made stays.
            Some(strictness) if !goes_with(strictness, kind) && kind == link.kind => {
                (JoinKind::Left, Some(strictness))
            }
            strictness => (kind, strictness.filter(|&strictness| goes_with(strictness, kind))),
        };
        (link.global, link.using) = (options.global, options.using);
        link.cardinality = options.cardinality.map(Into::into);
    }
    change.write(&graph);
    Ok(())
}

fn goes_with(strictness: Strictness, kind: JoinKind) -> bool {
    match kind {
        JoinKind::Left => true,
        JoinKind::Inner => matches!(strictness, Strictness::Any | Strictness::Asof),
        JoinKind::Right => strictness != Strictness::Asof,
        JoinKind::Full | JoinKind::Cross => false,
    }
}

pub(super) fn set_keys(change: &mut Change<'_>, card: &str, pairs: &[KeyPair]) -> Result<()> {
    let mut graph = change.before.graph.clone();
    let index = joined_card(change, card)?;
    let mut keys = Vec::new();
    for KeyPair { left, right } in pairs {
        let (other, own) = if left.card == card { (right, left) } else { (left, right) };
        let pair = checked_pair(&graph, other, own)?;
        if own.card != card || graph.nodes[index].source().is_none() {
            return Err(invalid(format!("One side of each key must be a column of {card}.")));
        } else if graph.depends_on(change.card(&other.card)?, index) {
            return Err(invalid(format!(
                "{} is joined after {card}. Change its edge instead.",
                other.card
            )));
        } else if !keys.contains(&pair) {
            keys.push(pair);
        }
    }
    let link = &mut graph.nodes[index].link;
    if link.conditions.iter().flat_map(|condition| &condition.keys).any(|held| !keys.contains(held))
    {
        return Err(invalid(
            "That key is written inside a condition of the join. Change it there.",
        ));
    }
    // More keys can only match fewer rows; with other keys the old cardinality says nothing.
    if !link.keys.iter().all(|old| keys.contains(old)) {
        link.cardinality = None;
    }
    if link.kind == JoinKind::Cross && !keys.is_empty() {
        link.kind = JoinKind::Inner;
    }
    link.keys = keys;
    recognize(&mut graph, index, change.before.around);
    change.write(&graph);
    Ok(())
}

pub(super) fn remove(change: &mut Change<'_>, card: &str) -> Result<()> {
    let mut graph = change.before.graph.clone();
    let node = &mut graph.nodes[joined_card(change, card)?];
    if node.source().is_none() {
        return super::removal::card(change, card);
    }
    node.link = Link::default();
    change.write(&graph);
    Ok(())
}

pub(super) fn joined_card(change: &Change<'_>, card: &str) -> Result<usize> {
    match change.card(card)? {
        0 => Err(invalid("The query starts from this card, so no edge joins it.")),
        index => Ok(index),
    }
}
