//! Choosing rows so that no table passes the limit, and no row lacks one that it needs.

use std::collections::{HashMap, HashSet};

use super::needs::{Amount, End, Need};
use super::pool::Pooled;

/// A table's index in the pool, and a row's in the table.
type Place = (usize, usize);

struct Choice<'a> {
    tables: &'a [Pooled],
    needs: &'a [Need],
    limit: usize,
    by_key: HashMap<(End, &'a str), Vec<usize>>,
    chosen: Vec<HashSet<usize>>,
}

/// The ids of the chosen rows of each table.
pub(super) fn rows(tables: &[Pooled], needs: &[Need], limit: usize) -> Vec<Vec<usize>> {
    let mut by_key = HashMap::<_, Vec<_>>::new();
    for end in needs.iter().map(|need| need.to).collect::<HashSet<_>>() {
        for (index, row) in tables[end.table].rows.iter().enumerate() {
            by_key.entry((end, row.keys[end.key].as_str())).or_default().push(index);
        }
    }
    let mut choice =
        Choice { tables, needs, limit, by_key, chosen: vec![HashSet::new(); tables.len()] };
    let children = |table: usize| {
        let references =
            needs.iter().filter(move |need| need.is_reference && need.to.table == table);
        references.map(|need| need.from.table).filter(move |child| *child != table)
    };

    // Small tables and those that nothing refers to take turns, so that they share their parents.
    let (first, mut rest): (Vec<_>, Vec<_>) = (0..tables.len())
        .partition(|&table| tables[table].is_whole || children(table).next().is_none());
    let longest = first.iter().map(|&table| tables[table].rows.len()).max().unwrap_or_default();
    for row in 0..longest {
        first
            .iter()
            .filter(|&&table| row < tables[table].rows.len())
            .for_each(|&table| choice.take((table, row)));
    }
    // More parents would look childless if their children have been cut off.
    while !rest.is_empty() {
        let is_ready = |&table: &usize| children(table).all(|child| !rest.contains(&child));
        let table = rest.remove(rest.iter().position(is_ready).unwrap_or(0));
        if choice.chosen[table].is_empty() || children(table).all(|child| tables[child].is_whole) {
            (0..tables[table].rows.len()).for_each(|row| choice.take((table, row)));
        }
    }
    let ids = |(table, chosen): (&Pooled, HashSet<usize>)| {
        chosen.into_iter().map(|row| table.rows[row].id).collect()
    };
    tables.iter().zip(choice.chosen).map(ids).collect()
}

impl Choice<'_> {
    /// Chooses a row with all that it needs, or else none of them.
    fn take(&mut self, start: Place) {
        let mut added = Vec::new();
        if self.add_with_needs(start, &mut added).is_none() {
            for (table, row) in added {
                self.chosen[table].remove(&row);
            }
        }
    }

    fn add_with_needs(&mut self, start: Place, added: &mut Vec<Place>) -> Option<()> {
        let mut pending = vec![start];
        while let Some((table, row)) = pending.pop() {
            if !self.chosen[table].insert(row) {
                continue;
            }
            added.push((table, row));
            if self.chosen[table].len() > self.limit {
                return None;
            }
            for need in self.needs.iter().filter(|need| need.from.table == table) {
                let (key, to) = (&self.tables[table].rows[row].keys[need.from.key], need.to.table);
                let is_answered = need.answered.contains(key);
                if key.is_empty() || (need.amount == Amount::Few && !is_answered) {
                    continue;
                } else if !self.tables[to].is_whole && !is_answered {
                    return None;
                }
                let matches =
                    self.by_key.get(&(need.to, key.as_str())).map_or(&[][..], Vec::as_slice);
                let count = match need.amount {
                    Amount::All | Amount::Few => matches.len(),
                    Amount::One => {
                        usize::from(!matches.iter().any(|row| self.chosen[to].contains(row)))
                    }
                };
                pending.extend(matches.iter().take(count).map(|&row| (to, row)));
            }
        }
        Some(())
    }
}
