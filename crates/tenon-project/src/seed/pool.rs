//! Gathering rows from the server: some of each table, and then all that those need.

use std::collections::{BTreeSet, HashMap, HashSet};

use tenon_clickhouse::Connection;
use tenon_core::{Statement, Value, quote};

use super::blueprint::{Blueprint, stored_part};
use super::needs::{Amount, Need};
use super::spread;
use crate::database::Database;
use crate::ddl::{Clause, Column, Create, Kind, Local, Name, name_list, without_scope};
use crate::error::{Error, ErrorKind, Result};

pub(super) const POOL_DATABASE: &str = "tenon_seed_in_progress";
pub(super) const ROW_ID: &str = "_tenon_row";

/// Rows that refer to rows that refer to rows can lead through a whole table.
const MOST_ROUNDS: usize = 100;
const MOST_ROWS_PER_LIMIT: usize = 20;
const MOST_ROWS_AT_LEAST: usize = 100_000;
/// Leaves room in the 256 KiB that a server takes as one query.
const MOST_KEY_BYTES: usize = 180_000;

pub(super) struct Pool<'a> {
    server: &'a Connection,
    local: &'a Local,
    limit: usize,
    pub(super) tables: Vec<Pooled>,
    pub(super) needs: Vec<Need>,
}

pub(super) struct Pooled {
    pub(super) source: Name,
    label: String,
    is_dictionary: bool,
    /// Its place in the pool's database.
    pub(super) home: Name,
    pub(super) columns: Vec<Column>,
    /// The SQL of each key, which the server works out.
    keys: Vec<String>,
    pub(super) rows: Vec<Row>,
    next_id: usize,
    /// Whether `rows` are all that the server has.
    pub(super) is_whole: bool,
}

pub(super) struct Row {
    pub(super) id: usize,
    /// Its turn at being chosen: its id, or that of the row that it took the place of.
    rank: usize,
    /// Empty where a part is NULL.
    pub(super) keys: Vec<String>,
}

impl Pooled {
    /// The index of a key, which is added if it is new.
    pub(super) fn key(&mut self, sql: String) -> usize {
        self.keys.iter().position(|known| *known == sql).unwrap_or_else(|| {
            self.keys.push(sql);
            self.keys.len() - 1
        })
    }

    pub(super) fn column_list(&self) -> String {
        name_list(self.columns.iter().map(|column| column.name.as_str()))
    }

    /// The columns that come from the server: its own, and then one for each key.
    fn fetched(&self) -> Vec<Column> {
        let keys = (0..self.keys.len()).map(|index| Column::new(&key_name(index), "String"));
        self.columns.iter().cloned().chain(keys).collect()
    }
}

fn key_name(index: usize) -> String {
    format!("_tenon_key_{index}")
}

impl<'a> Pool<'a> {
    pub(super) fn new(
        server: &'a Database,
        local: &'a Local,
        blueprints: &[Blueprint],
        limit: usize,
    ) -> Self {
        let pooled = |(index, Blueprint { source, label, .. }): (usize, &Blueprint)| Pooled {
            source: source.name.clone(),
            label: label.clone(),
            is_dictionary: source.kind == Kind::Dictionary,
            home: Name::new(POOL_DATABASE, &format!("rows_{index}")),
            columns: stored_part(source).columns,
            keys: Vec::new(),
            rows: Vec::new(),
            next_id: 0,
            is_whole: false,
        };
        let tables =
            blueprints.iter().filter(|each| each.is_read).enumerate().map(pooled).collect();
        Self { server: server.connection(), local, limit, tables, needs: Vec::new() }
    }

    pub(super) fn find(&self, name: &Name) -> Option<usize> {
        self.tables.iter().position(|table| table.source == *name)
    }

    pub(super) async fn fill(
        &mut self,
        report: &mut impl FnMut(String, usize),
        notes: &mut Vec<String>,
    ) -> Result<()> {
        self.local.make_database(POOL_DATABASE).await?;
        for index in 0..self.tables.len() {
            report(
                format!("Reading `{}`", self.tables[index].label),
                5 + 45 * index / self.tables.len(),
            );
            self.start(index, notes).await?;
        }
        for round in 0..MOST_ROUNDS {
            let mut is_settled = true;
            for index in 0..self.needs.len() {
                let keys = self.open_keys(index);
                let label = self.tables[self.needs[index].to.table].label.clone();
                let longest = keys.iter().map(String::len).max().unwrap_or_default();
                let batches = keys.chunks((MOST_KEY_BYTES / (longest + 2)).max(1));
                let mut batches = Vec::from_iter(batches.rev());
                while let Some(keys) = batches.pop()
                    && self.tables[self.needs[index].to.table].rows.len() < self.most_rows()
                {
                    report(
                        format!("Following relationships to `{label}`"),
                        50 + (4 * round).min(19),
                    );
                    if !self.follow(index, keys).await? {
                        batches.extend(keys.chunks(keys.len().div_ceil(16)).rev());
                    }
                    is_settled = false;
                }
            }
            if is_settled {
                break;
            }
        }
        Ok(())
    }

    async fn start(&mut self, index: usize, notes: &mut Vec<String>) -> Result<()> {
        let table = &self.tables[index];
        let columns = [vec![Column::new(ROW_ID, "UInt64")], table.fetched()].concat();
        let mut create = Create::unsorted(table.home.clone(), columns);
        create.clauses.set(Clause::OrderBy, Some(ROW_ID));
        let made = self.local.connection.execute(&create.to_string()).await;
        made.map_err(|error| unreadable(&table.label, &error.into()))?;
        if self.limit == 0 {
            return Ok(());
        }
        if let Some(filter) = spread::filter(self.server, &table.source, self.limit).await? {
            // A merge may have replaced the parts meanwhile.
            match self.fetch(index, &format!("WHERE {filter}")).await {
                Ok(rows) if rows.len() >= self.limit => {
                    self.tables[index].rows = rows;
                    return Ok(());
                }
                Ok(_) => {}
                Err(error) => return Err(unreadable(&self.tables[index].label, &error)),
            }
        }
        // One more than the limit tells whether there are more.
        let rows = self.fetch(index, &format!("LIMIT {}", self.limit + 1)).await;
        let table = &mut self.tables[index];
        match rows {
            Ok(rows) => (table.is_whole, table.rows) = (rows.len() <= self.limit, rows),
            // One that does not load is as useless on the server.
            Err(error) if table.is_dictionary && is_refusal(&error) => {
                let reason = without_scope(&error.to_string());
                notes.push(format!(
                    "`{}` is empty: the server cannot list it. {reason}",
                    table.label
                ));
                table.is_whole = true;
            }
            Err(error) => return Err(unreadable(&table.label, &error)),
        }
        Ok(())
    }

    /// How many rows a table may give before no more are asked of it, and the most in one answer.
    fn most_rows(&self) -> usize {
        (self.limit * MOST_ROWS_PER_LIMIT).max(MOST_ROWS_AT_LEAST)
    }

    /// The keys that the server is yet to be asked about for a need.
    fn open_keys(&mut self, index: usize) -> Vec<String> {
        let need = &mut self.needs[index];
        let (from, to) = (&self.tables[need.from.table], &self.tables[need.to.table]);
        if need.amount == Amount::One {
            need.answered.extend(to.rows.iter().map(|row| row.keys[need.to.key].clone()));
        }
        let is_open = |key: &&String| {
            !key.is_empty() && !need.asked.contains(*key) && !need.answered.contains(*key)
        };
        let keys = from.rows.iter().map(|row| &row.keys[need.from.key]).filter(is_open);
        let keys = keys.filter(|_| !to.is_whole);
        keys.collect::<BTreeSet<_>>().into_iter().cloned().collect()
    }

    /// Gives `false`, and keeps nothing, if the keys have too many rows to take at once. One key
    /// never has.
    async fn follow(&mut self, index: usize, keys: &[String]) -> Result<bool> {
        let (need, most_rows) = (&self.needs[index], self.most_rows());
        let largest = need.amount.largest_group(self.limit);
        let most = if need.amount == Amount::One { 1 } else { largest + 1 };
        let (to, filter, key) = (need.to, need.filter(keys), need.target_sql());
        let clauses = format!("WHERE {filter} LIMIT {most} BY {key} LIMIT {}", most_rows + 1);
        let rows = self.fetch(to.table, &clauses).await;
        let (need, table) = (&mut self.needs[index], &mut self.tables[to.table]);
        let mut rows = rows.map_err(|error| unreadable(&table.label, &error))?;
        if rows.len() > most_rows {
            return Ok(false);
        }
        let mut counts = HashMap::<_, usize>::new();
        rows.iter().for_each(|row| *counts.entry(row.keys[to.key].as_str()).or_default() += 1);
        let fits = |key: &&String| counts.get(key.as_str()).is_none_or(|count| *count <= largest);
        let complete: HashSet<_> = keys.iter().filter(fits).cloned().collect();
        // The new rows are all that have these keys, so none is in the pool twice.
        let is_complete = |row: &Row| complete.contains(&row.keys[to.key]);
        let mut ranks = HashMap::new();
        for Row { mut keys, rank, .. } in table.rows.extract_if(.., |row| is_complete(row)) {
            ranks.entry(keys.swap_remove(to.key)).or_insert(rank);
        }
        rows.retain(is_complete);
        rows.iter_mut().for_each(|row| row.rank = *ranks.get(&row.keys[to.key]).unwrap_or(&row.id));
        table.rows.extend(rows);
        table.rows.sort_by_key(|row| row.rank);
        need.asked.extend(keys.iter().cloned());
        need.answered.extend(complete);
        Ok(true)
    }

    /// Copies the rows that `clauses` pick into the pool, and reads their keys back.
    async fn fetch(&mut self, index: usize, clauses: &str) -> Result<Vec<Row>> {
        let table = &mut self.tables[index];
        let Pooled { source, home, next_id, .. } = &*table;
        let keys =
            table.keys.iter().enumerate().map(|(at, sql)| format!(", {sql} AS {}", key_name(at)));
        let select = format!(
            "SELECT {}{} FROM {source} {clauses}",
            table.column_list(),
            String::from_iter(keys)
        );
        let structure = Vec::from_iter(table.fetched().iter().map(Column::to_string)).join(", ");
        let insert = format!(
            "INSERT INTO {home} SELECT rowNumberInAllBlocks() + {next_id}, * FROM input({})",
            quote::string(&structure)
        );
        self.server.copy_to(&select, &self.local.connection, &insert).await?;

        let names: String = (0..table.keys.len()).map(|at| format!(", {}", key_name(at))).collect();
        let sql = format!(
            "SELECT {ROW_ID}{names} FROM {home} WHERE {ROW_ID} >= {next_id} ORDER BY {ROW_ID}"
        );
        let row = |cells: Vec<Value>| Row {
            id: cells[0].parse().unwrap_or_default(),
            rank: cells[0].parse().unwrap_or_default(),
            keys: cells[1..]
                .iter()
                .map(|key| key.as_str().unwrap_or_default().to_owned())
                .collect(),
        };
        let rows: Vec<_> = self
            .local
            .connection
            .fetch(&Statement::new(sql))
            .await?
            .rows
            .into_iter()
            .map(row)
            .collect();
        table.next_id = rows.last().map_or(table.next_id, |last| last.id + 1);
        Ok(rows)
    }
}

fn is_refusal(error: &Error) -> bool {
    error.kind() == ErrorKind::Database(tenon_clickhouse::ErrorKind::Query)
}

fn unreadable(label: &str, error: &Error) -> Error {
    let advice = if is_refusal(error) { " Skip it to copy the rest." } else { "" };
    Error::new(
        error.kind(),
        format!("Cannot copy `{label}`, so nothing was copied. {error}{advice}"),
    )
}
