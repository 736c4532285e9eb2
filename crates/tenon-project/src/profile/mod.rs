//! Facts about a query's whole result, worked out by the server.

mod histogram;

use tenon_clickhouse::Row;
use tenon_core::{DataType, ResultColumn, Statement, Value, quote};

pub use self::histogram::Bin;
use crate::database::Database;
use crate::error::Result;

/// Counting exactly holds every different value in the server's memory.
const MOST_COUNTED_EXACTLY: u64 = 1_000_000;
const TOP_VALUES: usize = 10;

/// What one column of a result holds.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ColumnProfile {
    pub rows: u64,
    pub nulls: u64,
    /// How many different values there are, other than NULL.
    pub distinct: u64,
    /// Whether there are too many values to count. Then `distinct` is an estimate, and `top` may
    /// miss a frequent value; the counts in it are still exact.
    pub is_estimated: bool,
    /// The most frequent values with their counts, the most frequent first.
    pub top: Vec<(Value, u64)>,
    /// The least and the greatest value, of numbers and times.
    pub range: Option<(Value, Value)>,
    /// Of numbers and times. NULL, `nan` and `inf` are in no bin.
    pub histogram: Vec<Bin>,
    /// Whether values have more digits than the double that chose their bin.
    pub has_rounded_bins: bool,
}

/// A statement's result, as something to select from.
struct Rows<'a> {
    database: &'a Database,
    statement: &'a Statement,
    /// What to take from the result.
    columns: String,
}

impl Rows<'_> {
    async fn select(&self, outputs: &str, clauses: &str) -> Result<Vec<Row>> {
        let mut statement = self.statement.clone();
        statement.sql = format!("SELECT {outputs} FROM {} {clauses}", self.source());
        Ok(self.database.connection().fetch(&statement).await?.rows)
    }

    async fn aggregate(&self, outputs: &str) -> Result<Row> {
        Ok(self.select(outputs, "").await?.pop().unwrap_or_default())
    }

    fn source(&self) -> String {
        format!("(SELECT {} FROM (\n{}\n))", self.columns, self.statement.sql)
    }
}

#[doc(hidden)]
impl Database {
    /// How many rows a statement gives.
    pub async fn count_rows(&self, statement: &Statement) -> Result<u64> {
        let rows = Rows { database: self, statement, columns: "*".to_owned() };
        Ok(count(&rows.aggregate("count()").await?, 0))
    }

    /// The least and the greatest value of each column. NULL for a column that has neither numbers
    /// nor times, or no values.
    pub async fn extremes(
        &self,
        statement: &Statement,
        columns: &[ResultColumn],
    ) -> Result<Vec<(Value, Value)>> {
        let ends = columns.iter().map(|ResultColumn { name, data_type, .. }| {
            range_of(&quote::identifier(name).to_string(), data_type)
        });
        let rows = Rows { database: self, statement, columns: "*".to_owned() };
        let ends = rows.aggregate(&ends.collect::<Vec<_>>().join(", ")).await?;
        Ok(ends.as_chunks().0.iter().map(|[least, most]| (least.clone(), most.clone())).collect())
    }

    /// Profiles a column of a statement's result. The statement runs up to four times.
    pub async fn profile(
        &self,
        statement: &Statement,
        ResultColumn { name, data_type, .. }: &ResultColumn,
    ) -> Result<ColumnProfile> {
        let name = quote::identifier(name);
        // These cannot be grouped or sorted, but their texts can.
        let is_opaque = |part: &DataType| {
            use DataType::*;
            matches!(part, Json(_) | Object(_) | Dynamic { .. } | Variant(_) | AggregateFunction(_))
        };
        let columns = match data_type.find(&is_opaque) {
            Some(_) => format!("if(isNull({name}), NULL, toString({name})) AS profiled"),
            None => format!("{name} AS profiled"),
        };
        let rows = Rows { database: self, statement, columns };
        let facts = format!(
            "count(), countIf(isNull(profiled)), uniqCombined64(profiled), {}, {}",
            range_of("profiled", data_type),
            histogram::ends(data_type)
        );
        let facts = rows.aggregate(&facts).await?;
        let (estimate, ends) = (count(&facts, 2), facts.get(5..).unwrap_or_default());
        let is_estimated = estimate > MOST_COUNTED_EXACTLY;
        let (top, histogram) = tokio::try_join!(
            top_values(&rows, is_estimated),
            histogram::read(&rows, data_type, ends)
        )?;
        let value = |index| facts.get(index).filter(|value: &&Value| !value.is_null()).cloned();
        let (all, nulls) = (count(&facts, 0), count(&facts, 1));
        Ok(ColumnProfile {
            rows: all,
            nulls,
            distinct: match top.first() {
                _ if is_estimated => estimate.min(all - nulls),
                first => first.map_or(0, |row| count(row, 2)),
            },
            is_estimated,
            top: top.iter().filter_map(|row| Some((row.first()?.clone(), count(row, 1)))).collect(),
            range: value(3).zip(value(4)),
            histogram,
            has_rounded_bins: histogram::is_rounded(data_type, ends),
        })
    }
}

/// Each value, its count, and how many values were counted.
async fn top_values(rows: &Rows<'_>, is_estimated: bool) -> Result<Vec<Row>> {
    let counted = match is_estimated {
        true => {
            format!("profiled IN (SELECT arrayJoin(topK(100)(profiled)) FROM {})", rows.source())
        }
        false => "isNotNull(profiled)".to_owned(),
    };
    let clauses = format!(
        "WHERE {counted} GROUP BY profiled ORDER BY seen DESC, profiled LIMIT {TOP_VALUES}"
    );
    rows.select("profiled, count() AS seen, count() OVER ()", &clauses).await
}

/// Two outputs: the least and the greatest value.
fn range_of(column: &str, data_type: &DataType) -> String {
    let known = match data_type.inner() {
        float if float.is_float() => format!("if(isNaN({column}), NULL, {column})"),
        other if other.is_number() || other.is_date() || other.is_date_time() => column.to_owned(),
        _ => return "NULL, NULL".to_owned(),
    };
    format!("minOrNull({known}), maxOrNull({known})")
}

fn count(row: &[Value], index: usize) -> u64 {
    row.get(index).and_then(Value::parse).unwrap_or(0)
}
