//! Random tables that form a tree, with data that keeps to the declared cardinalities.

use serde_json::json;
use tenon_core::relationship::Relationship;

use tenon_tests::Dice;

pub(crate) type Cell = Option<i64>;

/// Every table starts with these: a value, a value that may be NULL, and two such to group by.
pub(super) const PAYLOAD: [&str; 4] = ["v", "w", "g", "h"];

pub(crate) struct Schema {
    pub(super) tables: Vec<Table>,
    pub(super) edges: Vec<Edge>,
}

pub(super) struct Table {
    pub(super) storage: Storage,
    /// Each name, and whether it is nullable.
    pub(super) columns: Vec<(String, bool)>,
    pub(super) rows: Vec<Vec<Cell>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Storage {
    MergeTree,
    Replacing,
    Memory,
    View,
    Distributed,
}

/// Two tables whose columns named `keys` match.
pub(super) struct Edge {
    pub(super) tables: [usize; 2],
    pub(super) is_many: [bool; 2],
    pub(super) keys: Vec<String>,
}

impl Edge {
    /// As seen from `tables[start]`.
    pub(super) fn cardinality(&self, start: usize) -> String {
        let word = |end: usize| if self.is_many[end] { "many" } else { "one" };
        format!("{}_to_{}", word(start), word(1 - start))
    }
}

impl Schema {
    pub(crate) fn on_one_node(dice: &mut Dice) -> Self {
        use Storage::*;
        Self::random(dice, &[MergeTree, Replacing, Memory, View])
    }

    pub(crate) fn on_shards(dice: &mut Dice) -> Self {
        Self::random(dice, &[Storage::Distributed])
    }

    fn random(dice: &mut Dice, storages: &[Storage]) -> Self {
        let count = 2 + dice.below(3);
        let edge = |table| Edge {
            tables: [table, dice.below(table)],
            is_many: [dice.chance(60), dice.chance(35)],
            keys: ["k", "j"][..1 + usize::from(dice.chance(25))]
                .iter()
                .map(|letter| format!("{letter}{table}"))
                .collect(),
        };
        let edges: Vec<_> = (1..count).map(edge).collect();
        let tables = (0..count).map(|index| Table::random(dice, index, &edges, storages)).collect();
        Self { tables, edges }
    }

    /// Makes the tables `t0`, `t1` and so on. It runs on every shard.
    pub(crate) fn create(&self) -> String {
        self.tables.iter().enumerate().map(|(index, table)| table.create(index)).collect()
    }

    pub(crate) fn insert(&self) -> String {
        self.tables.iter().enumerate().map(|(index, table)| table.insert(index)).collect()
    }

    /// Named `r0`, `r1` and so on, after the edges.
    pub(crate) fn relationships(&self) -> Vec<Relationship> {
        let relationship = |(index, edge): (usize, &Edge)| {
            let on: Vec<_> = edge.keys.iter().map(|key| json!({"from": key, "to": key})).collect();
            let [from, to] = edge.tables.map(|table| format!("t{table}"));
            let (name, cardinality) = (format!("r{index}"), edge.cardinality(0));
            let keys =
                json!({"name": name, "from": from, "to": to, "on": on, "cardinality": cardinality});
            serde_json::from_value(keys).unwrap()
        };
        self.edges.iter().enumerate().map(relationship).collect()
    }
}

impl Table {
    fn random(dice: &mut Dice, index: usize, edges: &[Edge], storages: &[Storage]) -> Self {
        let mut columns: Vec<_> =
            PAYLOAD.iter().map(|&name| (name.to_owned(), matches!(name, "w" | "h"))).collect();
        let (mut highest, mut unique) = (vec![5, 5, 1, 1], Vec::new());
        for edge in edges {
            let Some(end) = edge.tables.iter().position(|&table| table == index) else { continue };
            unique.extend(
                (!edge.is_many[end]).then(|| columns.len()..columns.len() + edge.keys.len()),
            );
            for key in &edge.keys {
                columns.push((key.clone(), dice.chance(30)));
                highest.push(if edge.keys.len() == 1 { 3 } else { 1 });
            }
        }
        let mut rows = Vec::<Vec<Cell>>::new();
        for _ in 0..if dice.chance(4) { 0 } else { 5 + dice.below(6) } {
            let row: Vec<_> = if !rows.is_empty() && dice.chance(25) {
                dice.pick(&rows).clone()
            } else {
                let cell = |((_, is_nullable), highest): (&(String, bool), &usize)| {
                    (!(*is_nullable && dice.chance(25))).then(|| dice.below(highest + 1) as i64)
                };
                columns.iter().zip(&highest).map(cell).collect()
            };
            let is_taken = |key: &std::ops::Range<usize>| {
                let own = &row[key.clone()];
                !own.contains(&None) && rows.iter().any(|other| other[key.clone()] == *own)
            };
            if !unique.iter().any(is_taken) {
                rows.push(row);
            }
        }
        Self { storage: *dice.pick(storages), columns, rows }
    }

    pub(super) fn column(&self, name: &str) -> usize {
        self.columns.iter().position(|(own, _)| own == name).unwrap()
    }

    /// `n` numbers the rows and `version` marks the true ones. No query reads either.
    fn create(&self, index: usize) -> String {
        let column = |(name, is_nullable): &(String, bool)| {
            format!("{name} {}, ", if *is_nullable { "Nullable(Int32)" } else { "Int32" })
        };
        let columns: String = self.columns.iter().map(column).collect();
        let table = |prefix: &str, engine: &str| {
            format!(
                "CREATE TABLE {prefix}{index} ({columns}n UInt8, version UInt8) ENGINE = {engine};\n"
            )
        };
        // Partitions keep several parts from being merged.
        let merge_tree = "MergeTree PARTITION BY n % 2 ORDER BY tuple()";
        match self.storage {
            Storage::MergeTree => table("t", merge_tree),
            Storage::Replacing => {
                table("t", "ReplacingMergeTree(version) PARTITION BY version ORDER BY n")
            }
            Storage::Memory => table("t", "Memory"),
            Storage::View => {
                let rows =
                    format!("SELECT * EXCEPT (n, version) FROM base{index} WHERE version = 1");
                format!("{}CREATE VIEW t{index} AS {rows};\n", table("base", "Memory"))
            }
            Storage::Distributed => {
                let engine =
                    format!("Distributed(pair, currentDatabase(), base{index}, intDiv(n, 2))");
                table("base", merge_tree) + &table("t", &engine)
            }
        }
    }

    fn insert(&self, index: usize) -> String {
        let has_old_versions = matches!(self.storage, Storage::Replacing | Storage::View);
        let mut rows = Vec::new();
        for (number, row) in self.rows.iter().enumerate() {
            let text = |cell: &Cell| cell.map_or("NULL".to_owned(), |value| value.to_string());
            let cells: Vec<_> = row.iter().map(text).collect();
            rows.push(format!("({}, {number}, 1)", cells.join(", ")));
            if has_old_versions && number % 3 != 2 {
                rows.push(format!("(100, {}, {number}, 0)", cells[1..].join(", ")));
            }
        }
        let prefix = if self.storage == Storage::View { "base" } else { "t" };
        let settings = "SETTINGS distributed_foreground_insert = 1, async_insert = 0";
        match rows.is_empty() {
            true => String::new(),
            false => {
                format!("INSERT INTO {prefix}{index} {settings} VALUES {};\n", rows.join(", "))
            }
        }
    }
}
