//! Where cards are. A nested query's cards are stored under its name: `stage/o`.

use tenon_core::Definition;
use tenon_core::definition::Position;

use super::graph::Node;
use super::{Analysis, parts};
use crate::api::Point;

pub(crate) const CARD_WIDTH: i32 = 208;
pub(crate) const HEADER_HEIGHT: i32 = 35;
pub(crate) const ROW_HEIGHT: i32 = 26;
pub(crate) const GHOST_HEIGHT: i32 = 48;
pub(crate) const FOLDED_ROWS: usize = 7;
const COLUMN_PITCH: i32 = 300;
const GAP: i32 = 24;
const ORIGIN: Point = Point { x: 24, y: 24 };
/// Keeps the arithmetic on stored positions far from overflow.
const REACH: i32 = 1_000_000;

/// The room that cards take up.
#[derive(Default)]
pub(crate) struct Floor {
    cards: Vec<(String, Point, i32)>,
}

impl Floor {
    pub(crate) fn position(&self, id: &str) -> Option<Point> {
        self.cards.iter().find(|(card, ..)| card == id).map(|(_, point, _)| *point)
    }

    pub(crate) fn positions(&self) -> impl Iterator<Item = (&str, Point)> {
        self.cards.iter().map(|(id, point, _)| (id.as_str(), *point))
    }

    /// Takes a stored place, free or not.
    pub(crate) fn put(&mut self, id: &str, Position(x, y): Position, height: i32) -> Point {
        let point = Point { x: x.clamp(-REACH, REACH), y: y.clamp(-REACH, REACH) };
        self.cards.push((id.to_owned(), point, height));
        point
    }

    /// Takes the first free place at or below `wanted`.
    pub(crate) fn settle(&mut self, id: &str, mut wanted: Point, height: i32) -> Point {
        while let Some((_, point, taken)) = self.cards.iter().find(|(_, point, taken)| {
            (point.x - wanted.x).abs() < CARD_WIDTH + GAP
                && wanted.y < point.y + taken + GAP
                && point.y < wanted.y + height + GAP
        }) {
            wanted.y = point.y + taken + GAP;
        }
        self.cards.push((id.to_owned(), wanted, height));
        wanted
    }

    /// The place for a ghost of a card: beside it while that column has no card, and else below it.
    pub(crate) fn near(&self, id: &str) -> Point {
        let beside = self.right_of(Some(id));
        let mut cards = self.cards.iter().filter(|(_, _, height)| *height != GHOST_HEIGHT);
        let is_taken = cards.any(|(_, point, _)| (point.x - beside.x).abs() < CARD_WIDTH + GAP);
        self.position(id).filter(|_| is_taken).unwrap_or(beside)
    }

    /// The place beside a card, or beside all of them.
    pub(crate) fn right_of(&self, id: Option<&str>) -> Point {
        let rightmost = || {
            let top = self.cards.iter().map(|(_, point, _)| point.y).min()?;
            Some(Point { x: self.cards.iter().map(|(_, point, _)| point.x).max()?, y: top })
        };
        let anchor = id.and_then(|id| self.position(id)).or_else(rightmost);
        anchor.map_or(ORIGIN, |point| Point { x: point.x + COLUMN_PITCH, ..point })
    }
}

impl Analysis<'_> {
    /// What the keys of the focused query's cards start with.
    pub(crate) fn layout_prefix(&self) -> String {
        self.trail.iter().skip(1).map(|query| format!("{}/", query.name)).collect()
    }

    /// Stored positions, and free ones for the cards that have none.
    pub(crate) fn floor(&self) -> Floor {
        let mut cards = Vec::new();
        let branches = self.query.combine.iter().flat_map(|combine| 0..combine.queries.len());
        cards.extend(
            branches.map(|index| (parts::branch_name(index), None, height(FOLDED_ROWS + 1))),
        );
        let mut order: Vec<_> = (0..self.graph.nodes.len()).collect();
        order.sort_by_key(|&index| {
            let ancestry = self.graph.ancestry(index);
            (ancestry.last().copied(), ancestry.len())
        });
        cards.extend(order.into_iter().map(|index| {
            let parent =
                self.graph.parent(index).map(|parent| self.graph.nodes[parent].id.as_str());
            (self.graph.nodes[index].id.clone(), parent, self.card_height(&self.graph.nodes[index]))
        }));

        let mut floor = Floor::default();
        let prefix = self.layout_prefix();
        for (id, _, height) in &cards {
            if let Some(stored) = self.definition.layout.get(&format!("{prefix}{id}")) {
                floor.put(id, *stored, *height);
            }
        }
        for (id, parent, height) in &cards {
            if floor.position(id).is_none() {
                floor.settle(id, floor.right_of(*parent), *height);
            }
        }
        floor
    }

    fn card_height(&self, node: &Node) -> i32 {
        let used = self.used_columns(node).len();
        // One more row says how many columns are folded away.
        height(node.columns.len().min(used.max(FOLDED_ROWS) + 1))
    }
}

pub(crate) fn height(rows: usize) -> i32 {
    HEADER_HEIGHT + 6 + ROW_HEIGHT * i32::try_from(rows).unwrap_or(0)
}

/// Renames the stored position at `key` and those of the cards inside it, or with `None` drops them.
pub(crate) fn move_keys(definition: &mut Definition, key: &str, new_key: Option<&str>) {
    let layout = std::mem::take(&mut definition.layout).into_iter();
    let moved = layout.filter_map(|(old, position)| match old.strip_prefix(key) {
        Some(rest) if rest.is_empty() || rest.starts_with('/') => {
            Some((format!("{}{rest}", new_key?), position))
        }
        _ => Some((old, position)),
    });
    definition.layout = moved.collect();
}
