//! What a table's columns hold, from its first rows.

use std::collections::HashSet;

use tenon_core::catalog::{Column, ColumnKind, Table};
use tenon_core::{DataType, Value};

use super::key::{column_sql, sorting_columns, table_sql};
use super::names::Name;
use super::{Survey, counts};
use crate::error::Result;

/// Each column of a probe costs the server a set of its values.
const COLUMNS_PER_PROBE: usize = 12;
const WITNESSES: usize = 32;
/// A query may be 256 KiB long.
const WITNESSES_PER_PROBE: usize = 8000;
const LONGEST_COMPOSITE_KEY: usize = 4;

pub(super) struct Profile<'a> {
    pub(super) table: &'a Table,
    pub(super) rows: u64,
    pub(super) is_sampled: bool,
    /// The columns whose type a key can have.
    pub(super) columns: Vec<Values<'a>>,
    /// The shortest start of the sorting key that is unique, if that takes several of `columns`.
    pub(super) composite_key: Vec<usize>,
}

pub(super) struct Values<'a> {
    pub(super) column: &'a Column,
    pub(super) name: Name,
    pub(super) class: Class,
    /// How many rows are not NULL.
    pub(super) rows: u64,
    pub(super) distinct: u64,
    /// The least and the greatest integer, or length of any other value's text.
    pub(super) range: [f64; 2],
    /// The smallest hashes of its values, which are a fair sample of them.
    pub(super) witnesses: Vec<u64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    Integer,
    Text,
    Uuid,
    Address,
    Date,
}

impl Class {
    fn of(column: &Column) -> Option<Self> {
        Some(match column.data_type.inner() {
            _ if column.kind == ColumnKind::Ephemeral => return None,
            DataType::Int { .. } => Self::Integer,
            DataType::String | DataType::FixedString(_) | DataType::Enum { .. } => Self::Text,
            DataType::Uuid => Self::Uuid,
            DataType::Ipv4 | DataType::Ipv6 => Self::Address,
            DataType::Date | DataType::Date32 => Self::Date,
            _ => return None,
        })
    }
}

impl Survey {
    pub(super) async fn profile<'a>(&self, table: &'a Table, limit: u64) -> Result<Profile<'a>> {
        let keylike: Vec<_> =
            table.columns.iter().filter_map(|column| Some((column, Class::of(column)?))).collect();
        let (mut rows, mut columns) = (0, Vec::new());
        for chunk in keylike.chunks(COLUMNS_PER_PROBE) {
            let figures = chunk.iter().enumerate().map(|(index, (_, class))| {
                let value = format!("_k{index}");
                let size = match class {
                    Class::Integer => format!("toFloat64({value})"),
                    _ => format!("length(toString({value}))"),
                };
                let hashes = format!("groupUniqArray({})", hash(&value));
                format!(
                    ", count({value}), length({hashes}), min({size}), max({size}),
                     arraySlice(arrayPartialSort({WITNESSES}, {hashes}), 1, {WITNESSES})"
                )
            });
            let figures: String = figures.collect();
            let source = first_rows(table, chunk.iter().map(|(column, _)| *column), limit);
            let row = self.probe(format!("SELECT count(){figures} FROM ({source})")).await?;
            rows = counts(&row)();
            let cells = row.get(1..).unwrap_or_default().as_chunks().0;
            for (&(column, class), [rows, distinct, least, greatest, hashes]) in
                chunk.iter().zip(cells)
            {
                columns.push(Values {
                    column,
                    name: Name::of(table, column),
                    class,
                    rows: rows.parse().unwrap_or(0),
                    distinct: distinct.parse().unwrap_or(0),
                    range: [least, greatest].map(|end| end.parse().unwrap_or(0.0)),
                    witnesses: numbers(hashes).collect(),
                });
            }
        }
        let is_sampled = rows == limit && self.has_more(table, limit).await?;
        let mut profile = Profile { table, rows, is_sampled, columns, composite_key: Vec::new() };
        profile.composite_key = self.composite_key(&profile, limit).await?;
        if is_sampled {
            self.widen_range(&mut profile).await?;
        }
        Ok(profile)
    }

    async fn composite_key(&self, profile: &Profile<'_>, limit: u64) -> Result<Vec<usize>> {
        let sorted = sorting_columns(profile.table).take(LONGEST_COMPOSITE_KEY);
        let parts: Vec<_> = sorted.map_while(|column| profile.position(column)).collect();
        for length in 2..=parts.len() {
            let columns = parts[..length].iter().map(|&part| &profile.columns[part]);
            if columns.clone().any(|values| values.distinct == profile.rows) {
                break;
            }
            let names: Vec<_> = (0..length).map(|index| format!("_k{index}")).collect();
            let source = first_rows(profile.table, columns.map(|values| values.column), limit);
            let sql = format!("SELECT uniqExact({}) FROM ({source})", names.join(", "));
            if counts(&self.probe(sql).await?)() == profile.rows {
                return Ok(parts[..length].to_vec());
            }
        }
        Ok(Vec::new())
    }

    /// The first rows hold only some values of the column that sorts them. Its index has the ends.
    async fn widen_range(&self, profile: &mut Profile<'_>) -> Result<()> {
        let table = profile.table;
        let leading = sorting_columns(table).next().and_then(|column| profile.position(column));
        let Some(values) = leading.map(|index| &mut profile.columns[index]) else { return Ok(()) };
        if values.class == Class::Integer && table.engine.ends_with("MergeTree") {
            // Without FINAL, which reads backwards only by reading everything.
            let source = table_sql(table);
            let (source, column) = (source.trim_end_matches(" FINAL"), column_sql(values.column));
            let [least, greatest] = ["ASC", "DESC"].map(|direction| {
                format!("(SELECT {column} FROM {source} ORDER BY {column} {direction} LIMIT 1)")
            });
            let row = self.probe(format!("SELECT {least}, {greatest}")).await?;
            for (end, cell) in values.range.iter_mut().zip(&row) {
                *end = cell.parse().unwrap_or(*end);
            }
        }
        Ok(())
    }

    /// Those of `witnesses` that are hashes of values in a column's first rows.
    pub(super) async fn find_witnesses(
        &self,
        table: &Table,
        values: &Values<'_>,
        witnesses: &[u64],
        limit: u64,
    ) -> Result<HashSet<u64>> {
        if values.witnesses.len() as u64 == values.distinct {
            return Ok(values.witnesses.iter().copied().collect());
        }
        let mut found = HashSet::new();
        for chunk in witnesses.chunks(WITNESSES_PER_PROBE) {
            let list = chunk.iter().map(u64::to_string).collect::<Vec<_>>().join(",");
            let (hash, source) = (hash("_k0"), first_rows(table, [values.column], limit));
            let sql =
                format!("SELECT groupUniqArray({hash}) FROM ({source}) WHERE {hash} IN ({list})");
            found.extend(self.probe(sql).await?.iter().flat_map(numbers));
        }
        Ok(found)
    }
}

impl Profile<'_> {
    pub(super) fn position(&self, column: &Column) -> Option<usize> {
        self.columns.iter().position(|values| values.column.name == column.name)
    }
}

fn first_rows<'a>(
    table: &Table,
    columns: impl IntoIterator<Item = &'a Column>,
    limit: u64,
) -> String {
    let value = |(index, column)| format!("{} AS _k{index}", column_sql(column));
    let values: Vec<_> = columns.into_iter().enumerate().map(value).collect();
    format!("SELECT {} FROM {} LIMIT {limit}", values.join(", "), table_sql(table))
}

/// The same for equal values of different types.
fn hash(value: &str) -> String {
    format!("cityHash64(toString({value}))")
}

fn numbers(array: &Value) -> impl Iterator<Item = u64> {
    array.as_array().unwrap_or_default().iter().filter_map(Value::parse)
}
