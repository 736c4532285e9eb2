//! How one snapshot differs from another.

use std::collections::HashSet;
use std::fmt;

use serde::Serialize;
use tenon_core::catalog::{Column, Table};
use tenon_core::{Catalog, ResultColumn, closest};

use super::Snapshot;
use crate::ddl::table_name;
use crate::repair::Rename;

/// One difference in a table or in a query's result.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct SchemaChange {
    /// A table of another database is written `database.table`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub table: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub query: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub column: Option<String>,
    #[serde(flatten)]
    pub difference: Difference,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(tag = "change", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Difference {
    Added,
    /// A server does not say what was renamed, so the new name is a guess.
    Removed {
        likely_name: Option<String>,
    },
    Changed {
        /// Such as `type` or `engine`.
        property: &'static str,
        old: String,
        new: String,
    },
}

impl Snapshot {
    /// The tables, then the results of the queries that both snapshots hold.
    pub(super) fn changes_since(&self, old: &Snapshot) -> Vec<SchemaChange> {
        let mut changes = self.table_changes(old);
        for (name, record) in &self.queries {
            let before = old.columns(name).unwrap_or(&record.columns);
            changes.extend(result_changes(name, before, &record.columns));
        }
        changes
    }

    pub(crate) fn table_changes(&self, old: &Snapshot) -> Vec<SchemaChange> {
        let (old, new) = (old.catalog(), self.catalog());
        let mut added: Vec<_> = new.tables().filter(|t| namesake(t, new, old).is_none()).collect();
        let mut changes = Vec::new();
        for before in old.tables() {
            let differences = match namesake(before, old, new) {
                Some(after) => table_differences(before, after),
                None => {
                    let is_own = before.database == old.database();
                    let home = if is_own { new.database() } else { &before.database };
                    let heir = successor(before, home, &added).map(|index| added.remove(index));
                    let likely_name = heir.map(|table| table_name(table, new));
                    vec![(None, Difference::Removed { likely_name })]
                }
            };
            let table = table_name(before, old);
            changes.extend(differences.into_iter().map(|found| SchemaChange::of(&table, found)));
        }
        let addition = |table| SchemaChange::of(&table_name(table, new), (None, Difference::Added));
        changes.extend(added.into_iter().map(addition));
        changes
    }
}

impl SchemaChange {
    fn of(table: &str, (column, difference): (Option<String>, Difference)) -> Self {
        Self { table: Some(table.to_owned()), query: None, column, difference }
    }

    /// The rename that would explain a table or a column that is gone.
    pub(crate) fn likely_rename(&self) -> Option<Rename> {
        let Difference::Removed { likely_name: Some(new) } = &self.difference else { return None };
        let (table, new) = (self.table.clone()?, new.clone());
        Some(match self.column.clone() {
            Some(old) => Rename::Column { table, old, new },
            None => Rename::Table { old: table, new },
        })
    }
}

pub(crate) fn result_changes(
    query: &str,
    old: &[ResultColumn],
    new: &[ResultColumn],
) -> Vec<SchemaChange> {
    let [old, new] = [old, new].map(|columns| {
        Vec::from_iter(columns.iter().map(|c| Column::new(&c.name, c.data_type.clone())))
    });
    let change = |(column, difference)| SchemaChange {
        table: None,
        query: Some(query.to_owned()),
        column,
        difference,
    };
    column_differences(&old, &new).into_iter().map(change).collect()
}

/// The connection's own database counts as the same in both, so staging compares with production.
fn namesake<'a>(table: &Table, home: &Catalog, other: &'a Catalog) -> Option<&'a Table> {
    other.table(Some(table.database.as_str()).filter(|db| *db != home.database()), &table.name)
}

/// The new table of the database `home` that shares the most columns with one that is gone, if
/// that is most of them.
pub(crate) fn successor(gone: &Table, home: &str, added: &[&Table]) -> Option<usize> {
    let names: HashSet<_> = gone.columns.iter().map(|column| &column.name).collect();
    let likeness = |table: &&Table| {
        let shared = table.columns.iter().filter(|column| names.contains(&column.name));
        let shared = if table.database == home { shared.count() } else { 0 };
        shared * 100 / names.len().max(table.columns.len()).max(1)
    };
    let percents: Vec<_> = added.iter().map(likeness).collect();
    let best = percents.iter().max().filter(|percent| **percent >= 66)?;
    let tied: Vec<_> = (0..added.len()).filter(|&index| percents[index] == *best).collect();
    if let [only] = tied[..] {
        return Some(only);
    }
    let name = closest(&gone.name, tied.iter().map(|&index| added[index].name.as_str()))?;
    tied.into_iter().find(|&index| added[index].name == name)
}

fn table_differences(old: &Table, new: &Table) -> Vec<(Option<String>, Difference)> {
    let mut differences = column_differences(&old.columns, &new.columns);
    let own = [
        changed("engine", &old.engine, &new.engine),
        changed("sorting key", old.sorting_key.join(", "), new.sorting_key.join(", ")),
        changed("comment", &old.comment, &new.comment),
    ];
    differences.extend(own.into_iter().flatten().map(|difference| (None, difference)));
    differences
}

pub(crate) fn column_differences(
    old: &[Column],
    new: &[Column],
) -> Vec<(Option<String>, Difference)> {
    if old == new {
        return Vec::new();
    }
    let find = |columns: &[Column], name: &str| columns.iter().position(|c| c.name == name);
    // A renamed column keeps its type and its place among the columns that stay.
    let place = |columns: &[Column], index: usize, others: &[Column]| {
        columns[..index].iter().filter(|column| find(others, &column.name).is_some()).count()
    };
    let mut added: Vec<_> = (0..new.len()).filter(|&i| find(old, &new[i].name).is_none()).collect();
    let mut differences = Vec::new();
    for (index, before) in old.iter().enumerate() {
        let name = || Some(before.name.clone());
        if let Some(after) = find(new, &before.name).map(|index| &new[index]) {
            let kind = |column: &Column| format!("{:?}", column.kind).to_lowercase();
            let found = [
                changed("type", &before.data_type, &after.data_type),
                changed("kind", kind(before), kind(after)),
                changed("comment", &before.comment, &after.comment),
            ];
            differences.extend(found.into_iter().flatten().map(|found| (name(), found)));
            continue;
        }
        let in_place = added.iter().filter(|&&other| {
            new[other].data_type == before.data_type
                && place(new, other, old) == place(old, index, new)
        });
        let in_place: Vec<_> = in_place.map(|&other| new[other].name.as_str()).collect();
        let heir = closest(&before.name, in_place.iter().copied())
            .or(in_place.first().copied())
            .or_else(|| closest(&before.name, added.iter().map(|&i| new[i].name.as_str())));
        added.retain(|&other| Some(new[other].name.as_str()) != heir);
        differences.push((name(), Difference::Removed { likely_name: heir.map(str::to_owned) }));
    }
    differences.extend(added.iter().map(|&i| (Some(new[i].name.clone()), Difference::Added)));
    differences
}

fn changed<T: PartialEq + ToString>(property: &'static str, old: T, new: T) -> Option<Difference> {
    (old != new).then(|| Difference::Changed {
        property,
        old: old.to_string(),
        new: new.to_string(),
    })
}

impl fmt::Display for SchemaChange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let owner = self.table.as_ref().or(self.query.as_ref()).map_or("", String::as_str);
        let what = match &self.column {
            Some(column) if self.query.is_some() => {
                format!("result column `{column}` of the query `{owner}`")
            }
            Some(column) => format!("column `{owner}.{column}`"),
            None => format!("table `{owner}`"),
        };
        match &self.difference {
            Difference::Added => write!(f, "The {what} is new."),
            Difference::Removed { likely_name: None } => write!(f, "The {what} is gone."),
            Difference::Removed { likely_name: Some(name) } => {
                write!(f, "The {what} is gone. It was likely renamed to `{name}`.")
            }
            Difference::Changed { property, old, new } => {
                write!(f, "The {property} of the {what} changed from `{old}` to `{new}`.")
            }
        }
    }
}
