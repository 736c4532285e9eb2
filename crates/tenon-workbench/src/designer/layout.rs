//! Placing the tables of a diagram, with the "many" side of each link to the left of its "one" side.

use tenon_core::definition::Cardinality;
use tenon_core::relationship::{Hop, Library};

use crate::api::{Card, CardColumn, Point};
use crate::model::layout::{self, CARD_WIDTH, FOLDED_ROWS, Floor};

/// Leaves room for a relationship's name between two cards.
const COLUMN_PITCH: i32 = CARD_WIDTH + 140;
const FEWEST_COLUMNS: usize = 4;

pub(super) fn place(cards: &mut [Card], links: &[Hop<'_>], library: &Library) {
    let index = |name: &str| cards.iter().position(|card| card.id == name);
    let arrows = links.iter().filter_map(|link| {
        let link = if link.cardinality() == Some(Cardinality::OneToMany) {
            link.reversed()
        } else {
            *link
        };
        index(link.start()).zip(index(link.end())).filter(|(many, one)| many != one)
    });
    let arrows: Vec<_> = arrows.collect();
    let columns = columns(cards.len(), &arrows);

    let mut floor = Floor::default();
    for card in cards.iter_mut() {
        if let Some(stored) = library.layout.get(&card.id) {
            card.position = floor.put(&card.id, *stored, height(card));
        }
    }
    for (card, column) in cards.iter_mut().zip(columns) {
        if floor.position(&card.id).is_none() {
            let x = i32::try_from(column).unwrap_or(0) * COLUMN_PITCH;
            card.position = floor.settle(&card.id, Point { x, y: 0 }, height(card));
        }
    }
}

/// The column of each table. Tables with no link fill the columns in turn.
fn columns(count: usize, arrows: &[(usize, usize)]) -> Vec<usize> {
    let mut kept: Vec<(usize, usize)> = Vec::new();
    for &(many, one) in arrows {
        if !leads_to(&kept, one, many) {
            kept.push((many, one));
        }
    }
    let mut columns = vec![0; count];
    while let Some(&(many, one)) = kept.iter().find(|(many, one)| columns[*one] <= columns[*many]) {
        columns[one] = columns[many] + 1;
    }
    let width =
        columns.iter().max().map_or(0, |last| last + 1).max(FEWEST_COLUMNS).max(count.isqrt());
    let mut loose = (0..width).cycle();
    for table in 0..count {
        // A table that nothing points at goes as close as it can to what it points at.
        if kept.iter().all(|(_, one)| *one != table) {
            let nearest = kept
                .iter()
                .filter(|(many, _)| *many == table)
                .map(|(_, one)| columns[*one] - 1)
                .min();
            columns[table] = nearest.or_else(|| loose.next()).unwrap_or(0);
        }
    }
    columns
}

fn leads_to(arrows: &[(usize, usize)], from: usize, to: usize) -> bool {
    let mut reached = vec![from];
    while let Some((_, next)) =
        arrows.iter().find(|(many, one)| reached.contains(many) && !reached.contains(one))
    {
        reached.push(*next);
    }
    reached.contains(&to)
}

/// The columns that a folded card shows: its keys, then the first of the others.
pub(super) fn shown(card: &Card) -> Vec<&CardColumn> {
    let mut spare =
        FOLDED_ROWS.saturating_sub(card.columns.iter().filter(|column| column.join_key).count());
    let is_shown = |column: &&CardColumn| {
        column.join_key || spare.checked_sub(1).map(|left| spare = left).is_some()
    };
    card.columns.iter().filter(is_shown).collect()
}

pub(super) fn height(card: &Card) -> i32 {
    layout::height(card.columns.len().min(shown(card).len() + 1))
}
