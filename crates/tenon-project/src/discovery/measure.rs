//! The SQL that compares the keys of two tables.
//!
//! It groups a union and never joins, so that duplicates cannot multiply rows and no setting of the
//! account changes a count. Every read of a table has a `LIMIT`.

use tenon_core::catalog::Table;
use tenon_core::quote;

use super::key::{Key, column_sql, table_sql};
use super::verification::Side;
use super::{Survey, counts};
use crate::ddl::table_name;
use crate::error::Result;

/// How many keys are looked up in a table that is too large to read. Each costs a granule a part.
const LOOKED_UP_KEYS: u64 = 500;

/// A key, and the SQL of its values.
pub(super) struct Reading<'a> {
    key: &'a Key<'a>,
    values: Vec<String>,
}

impl<'a> Reading<'a> {
    pub(super) fn of(key: &'a Key<'a>) -> Self {
        Self { key, values: key.columns.iter().map(|column| column_sql(column)).collect() }
    }

    /// The key with 1 added to one of its integer columns.
    pub(super) fn shifted(key: &'a Key<'a>, index: usize) -> Self {
        let mut reading = Self::of(key);
        let own_type = format!("Nullable({})", key.columns[index].data_type.inner());
        let value = &mut reading.values[index];
        *value = format!("CAST({value} + 1, {})", quote::string(&own_type));
        reading
    }

    /// The values as `_k0`, `_k1` and so on, in the first rows that pass a `WHERE` clause.
    fn first_rows(&self, clause: &str, limit: u64) -> String {
        let values = self.list(", ", |index| format!("{} AS _k{index}", self.values[index]));
        format!("SELECT {values} FROM {} {clause} LIMIT {limit}", table_sql(self.key.table))
    }

    fn list(&self, separator: &str, item: impl Fn(usize) -> String) -> String {
        (0..self.values.len()).map(item).collect::<Vec<_>>().join(separator)
    }

    fn names(&self) -> String {
        self.list(", ", |index| format!("_k{index}"))
    }

    fn has_no_null(&self) -> String {
        self.list(" AND ", |index| format!("isNotNull(_k{index})"))
    }

    /// Each key with its number of rows on two sides, `near` and `far`.
    fn tally(&self, near: &str, near_weight: &str, far: &str) -> String {
        let (names, has_no_null) = (self.names(), self.has_no_null());
        format!(
            "SELECT {has_no_null} AS is_key, sum(n) AS near, sum(f) AS far FROM (
               SELECT {names}, toUInt64({near_weight}) AS n, toUInt64(0) AS f FROM ({near})
               UNION ALL
               SELECT {names}, toUInt64(0) AS n, toUInt64(1) AS f FROM ({far})
             ) GROUP BY {names}"
        )
    }
}

impl Survey {
    /// Counts the rows, keys and matches of both ends, from at most `limit` rows of each.
    pub(super) async fn measure(&self, ends: [&Reading<'_>; 2], limit: u64) -> Result<[Side; 2]> {
        let [near, far] = ends.map(|end| end.first_rows("", limit));
        let figures = [("near", "far"), ("far", "near")].map(|(own, other)| {
            format!(
                "sum({own}), sumIf({own}, NOT is_key), countIf(is_key AND {own} > 0),
                 countIf(is_key AND {own} > 1), maxIf({own}, is_key),
                 countIf(is_key AND {own} > 0 AND {other} > 0), sumIf({own}, is_key AND {other} > 0)"
            )
        });
        let tally = ends[0].tally(&near, "1", &far);
        let row = self.probe(format!("SELECT {} FROM ({tally})", figures.join(", "))).await?;
        let mut next = counts(&row);
        let mut sides = ends.map(|Reading { key, .. }| Side {
            table: table_name(key.table, &self.catalog),
            columns: key.names(),
            is_final: key.table.keeps_old_versions(),
            rows: next(),
            null_rows: next(),
            keys: next(),
            duplicated_keys: next(),
            most_rows_per_key: next(),
            matched_keys: next(),
            matched_rows: next(),
            ..Side::default()
        });
        for (side, end) in sides.iter_mut().zip(ends) {
            side.sampled = side.rows == limit && self.has_more(end.key.table, limit).await?;
        }
        for (own, other) in [(0, 1), (1, 0)] {
            let is_whole_search = !sides[other].sampled;
            let side = &mut sides[own];
            (side.checked_keys, side.checked_rows) = (side.keys, side.rows - side.null_rows);
            side.set_matches(side.matched_keys, side.matched_rows, is_whole_search);
            if side.orphans.is_none() && ends[other].key.is_indexed() {
                self.look_up(side, ends[own], ends[other], limit).await?;
            }
        }
        Ok(sides)
    }

    pub(super) async fn has_more(&self, table: &Table, rows: u64) -> Result<bool> {
        let (table, limit) = (table_sql(table), rows + 1);
        let sql = format!("SELECT count() FROM (SELECT 1 FROM {table} LIMIT {limit})");
        Ok(counts(&self.probe(sql).await?)() > rows)
    }

    /// Finds some of a side's keys through the index of the other, wherever in it they are.
    async fn look_up(
        &self,
        side: &mut Side,
        own: &Reading<'_>,
        other: &Reading<'_>,
        limit: u64,
    ) -> Result<()> {
        let (names, has_no_null, rows) =
            (own.names(), own.has_no_null(), own.first_rows("", limit));
        // The first rows may differ between two reads, and a scalar subquery is read once.
        let picked = format!(
            "SELECT groupArray(({names}, weight)) FROM (
               SELECT {names}, count() AS weight FROM ({rows}) WHERE {has_no_null}
               GROUP BY {names} ORDER BY cityHash64(toString(tuple({names}))) LIMIT {LOOKED_UP_KEYS})"
        );
        let parts =
            own.list(", ", |index| format!("tupleElement(pick, {}) AS _k{index}", index + 1));
        let weight = format!("tupleElement(pick, {}) AS weight", own.values.len() + 1);
        let picks = format!("SELECT {parts}, {weight} FROM (SELECT arrayJoin(_picked) AS pick)");
        let clause =
            format!("WHERE ({}) IN (SELECT {names} FROM ({picks}))", other.values.join(", "));
        let tally = own.tally(&picks, "weight", &other.first_rows(&clause, limit));
        let sql = format!(
            "WITH ({picked}) AS _picked
             SELECT countIf(near > 0), sum(near), countIf(near > 0 AND far > 0),
                    sumIf(near, far > 0), sum(far)
             FROM ({tally})"
        );
        let row = self.probe(sql).await?;
        let mut next = counts(&row);
        (side.checked_keys, side.checked_rows) = (next(), next());
        side.set_matches(next(), next(), next() < limit);
        Ok(())
    }
}
