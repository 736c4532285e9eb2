//! The right answer, by nested loops. It knows which row is which, and nothing of cardinality.

use std::collections::{BTreeMap, BTreeSet};

use super::question::{Column, Condition, Measure, Question, Step, Subtotals, Term};
use super::schema::{Cell, Schema};

/// For each table the number of its row, unless an outer join left it without.
type Joined = Vec<Option<usize>>;

pub(super) type Line = Vec<Option<f64>>;

pub(super) struct Oracle<'a> {
    pub(super) schema: &'a Schema,
    pub(super) question: &'a Question,
    /// For each output. An aggregate of nothing, or a key of the totals, is NULL if it can be.
    pub(super) is_nullable: Vec<bool>,
    /// For each output, whether a note says that its rows repeat. This decides one thing only:
    /// there a missing side is no row, and elsewhere it is a row of NULLs, as in plain SQL.
    pub(super) is_noted: Vec<bool>,
}

impl Oracle<'_> {
    /// The rows, and the totals.
    pub(super) fn answer(&self) -> (Vec<Line>, Option<Line>) {
        let Question { first, steps, filter, keys, subtotals, having, .. } = self.question;
        let start = (0..self.schema.tables[*first].rows.len()).map(|row| self.alone(*first, row));
        let mut rows = steps.iter().fold(start.collect(), |rows, step| self.join(rows, step));
        rows.retain(|row| filter.is_none_or(|filter| self.holds(filter, row)));

        let shortest = if *subtotals == Subtotals::Rollup { 0 } else { keys.len() };
        let mut groups = BTreeMap::<Vec<Cell>, Vec<&Joined>>::new();
        if keys.is_empty() {
            groups.insert(Vec::new(), Vec::new());
        }
        for row in &rows {
            for length in shortest..=keys.len() {
                let key = keys[..length].iter().map(|&key| self.cell(key, row)).collect();
                groups.entry(key).or_default().push(row);
            }
        }
        let mut lines: Vec<_> = groups.iter().map(|(key, rows)| self.line(key, rows)).collect();
        if let Some(least) = having {
            lines.retain(|line| line[keys.len()].is_some_and(|first| first > *least as f64 + 1e-9));
        }
        let totals =
            (*subtotals == Subtotals::Totals).then(|| self.line(&[], &Vec::from_iter(&rows)));
        (lines, totals)
    }

    fn alone(&self, table: usize, row: usize) -> Joined {
        (0..self.schema.tables.len()).map(|other| (other == table).then_some(row)).collect()
    }

    fn join(&self, rows: Vec<Joined>, step: &Step) -> Vec<Joined> {
        let edge = &self.schema.edges[step.edge];
        let (near, far) = (edge.tables[1 - step.end], edge.tables[step.end]);
        let key = |table: usize, row: usize| -> Option<Vec<i64>> {
            let table = &self.schema.tables[table];
            edge.keys.iter().map(|name| table.rows[row][table.column(name)]).collect()
        };
        let matches = |row: &Joined, other: usize| {
            row[near].and_then(|own| key(near, own)).is_some_and(|own| Some(own) == key(far, other))
        };
        let others = 0..self.schema.tables[far].rows.len();
        let mut joined = Vec::new();
        for row in &rows {
            let mut partners: Vec<_> =
                others.clone().filter(|&other| matches(row, other)).map(Some).collect();
            if partners.is_empty() && matches!(step.kind, "left" | "full") {
                partners.push(None);
            }
            for partner in partners {
                joined.push_mut(row.clone())[far] = partner;
            }
        }
        if matches!(step.kind, "right" | "full") {
            let unmatched = others.filter(|&other| !rows.iter().any(|row| matches(row, other)));
            joined.extend(unmatched.map(|other| self.alone(far, other)));
        }
        joined
    }

    fn cell(&self, Column(table, column): Column, row: &Joined) -> Cell {
        self.schema.tables[table].rows[row[table]?][column]
    }

    fn holds(&self, condition: Condition, row: &Joined) -> bool {
        match condition {
            Condition::Above(a, least) => self.cell(a, row) > Some(least),
            Condition::EitherAbove(a, b, least) => {
                self.cell(a, row).max(self.cell(b, row)) > Some(least)
            }
            Condition::IsNull(a) => self.cell(a, row).is_none(),
        }
    }

    fn line(&self, key: &[Cell], rows: &[&Joined]) -> Line {
        let Question { keys, measures, .. } = self.question;
        let or_default =
            |output: usize, default: f64| (!self.is_nullable[output]).then_some(default);
        let mut line: Line = key.iter().map(|cell| cell.map(|value| value as f64)).collect();
        let is_rollup = self.question.subtotals == Subtotals::Rollup;
        let absent = |output| or_default(output, 0.0).filter(|_| !is_rollup);
        line.extend((key.len()..keys.len()).map(absent));
        for measure in measures {
            line.push(
                self.measure(measure, rows, self.is_noted[line.len()])
                    .map_or_else(|default| or_default(line.len(), default), Some),
            );
        }
        line
    }

    /// `Err` holds what the function gives for no values where it cannot give NULL.
    fn measure(&self, measure: &Measure, rows: &[&Joined], is_noted: bool) -> Result<f64, f64> {
        let picked = |condition: Option<Condition>| {
            rows.iter().copied().filter(move |row| condition.is_none_or(|c| self.holds(c, row)))
        };
        let (function, term, only_if, is_joined) = match *measure {
            Measure::Rows => return Ok(rows.len() as f64),
            Measure::CountIf(condition) => {
                let read = match condition {
                    Condition::Above(a, _) | Condition::IsNull(a) => [a, a],
                    Condition::EitherAbove(a, b, _) => [a, b],
                };
                return Ok(once(picked(Some(condition)), read).count() as f64);
            }
            Measure::Of { function, term, only_if, is_joined } => {
                (function, term, only_if, is_joined)
            }
        };
        let (Term::Product(a, b) | Term::Sum(a, b) | Term::Column(a @ b) | Term::OrOne(a @ b)) =
            term;
        let counted: Vec<_> = if is_joined {
            picked(only_if).collect()
        } else {
            let is_missing = |row: &&Joined| row[a.0].is_none() && row[b.0].is_none();
            let (missing, present): (Vec<_>, Vec<_>) = picked(only_if).partition(is_missing);
            let missing = missing.into_iter().filter(|_| !is_noted);
            once(present.into_iter(), [a, b]).chain(missing).collect()
        };
        let value = |row: &Joined| match term {
            Term::Column(_) => self.cell(a, row),
            Term::OrOne(_) => self.cell(a, row).or(Some(1)),
            Term::Product(..) => Some(self.cell(a, row)? * self.cell(b, row)?),
            Term::Sum(..) => Some(self.cell(a, row)? + self.cell(b, row).unwrap_or(1)),
        };
        aggregate(function, counted.into_iter().filter_map(value).collect())
    }
}

/// One joined row for each combination of rows of the tables that are read.
fn once<'a>(
    rows: impl Iterator<Item = &'a Joined>,
    read: [Column; 2],
) -> impl Iterator<Item = &'a Joined> {
    let mut seen = BTreeSet::new();
    rows.filter(move |row| seen.insert(read.map(|Column(table, _)| row[table])))
}

fn aggregate(function: &str, mut values: Vec<i64>) -> Result<f64, f64> {
    values.sort_unstable();
    let (count, sum) = (values.len() as f64, values.iter().sum::<i64>() as f64);
    Ok(match function {
        "count" => count,
        "uniqExact" => BTreeSet::from_iter(values).len() as f64,
        "avg" | "varPop" if values.is_empty() => return Err(f64::NAN),
        _ if values.is_empty() => return Err(0.0),
        "sum" => sum,
        "avg" => sum / count,
        "varPop" => {
            values.iter().map(|&value| (value as f64 - sum / count).powi(2)).sum::<f64>() / count
        }
        "min" => values[0] as f64,
        "max" => values[values.len() - 1] as f64,
        "quantileExact" => values[values.len() * 3 / 4] as f64,
        _ => panic!("no oracle for {function}"),
    })
}
