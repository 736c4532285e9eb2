//! A random query over a schema, and its definition.

use serde_json::{Value as Json, json};

use super::schema::{PAYLOAD, Schema, Storage};
use tenon_tests::Dice;

pub(super) struct Question {
    pub(super) first: usize,
    pub(super) steps: Vec<Step>,
    pub(super) filter: Option<Condition>,
    pub(super) keys: Vec<Column>,
    pub(super) subtotals: Subtotals,
    pub(super) measures: Vec<Measure>,
    /// Keeps the groups whose first measure is above this.
    pub(super) having: Option<i64>,
}

/// Joins the table at one end of an edge.
pub(super) struct Step {
    pub(super) edge: usize,
    pub(super) end: usize,
    pub(super) kind: &'static str,
    by_relationship: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Subtotals {
    None,
    Rollup,
    Totals,
}

/// A table and one of its `PAYLOAD` columns.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Column(pub(super) usize, pub(super) usize);

#[derive(Clone, Copy)]
pub(super) enum Term {
    Column(Column),
    Product(Column, Column),
    /// The second is taken as 1 where it is NULL.
    Sum(Column, Column),
    /// Has a value even where its table has no row.
    OrOne(Column),
}

#[derive(Clone, Copy)]
pub(super) enum Condition {
    Above(Column, i64),
    EitherAbove(Column, Column, i64),
    IsNull(Column),
}

pub(super) enum Measure {
    Rows,
    CountIf(Condition),
    Of { function: &'static str, term: Term, only_if: Option<Condition>, is_joined: bool },
}

impl Question {
    pub(super) fn random(dice: &mut Dice, schema: &Schema) -> Self {
        let mut tables = vec![dice.below(schema.tables.len())];
        let mut steps = Vec::new();
        while steps.is_empty() || tables.len() < schema.tables.len() && dice.chance(85) {
            let (edge, end) = (dice.below(schema.edges.len()), dice.below(2));
            let ends = schema.edges[edge].tables;
            if tables.contains(&ends[1 - end]) && !tables.contains(&ends[end]) {
                tables.push(ends[end]);
                let kind = *dice.pick(&["inner", "left", "left", "right", "full"]);
                steps.push(Step { edge, end, kind, by_relationship: dice.chance(50) });
            }
        }
        let mut keys: Vec<_> =
            (0..dice.below(3)).map(|_| Column(*dice.pick(&tables), 2 + dice.below(2))).collect();
        keys.dedup();
        let subtotals = match dice.below(5) {
            0 if !keys.is_empty() => Subtotals::Rollup,
            1 if !keys.is_empty() => Subtotals::Totals,
            _ => Subtotals::None,
        };
        Self {
            first: tables[0],
            steps,
            filter: dice.chance(35).then(|| Condition::random(dice, &tables, true)),
            keys,
            subtotals,
            measures: (0..6).map(|_| Measure::random(dice, &tables)).collect(),
            having: (subtotals == Subtotals::None && dice.chance(15)).then(|| dice.below(4) as i64),
        }
    }

    pub(super) fn definition(&self, schema: &Schema) -> Json {
        let source = |table: usize| {
            let is_final = schema.tables[table].storage == Storage::Replacing;
            json!({"table": format!("t{table}"), "as": format!("a{table}"), "final": is_final})
        };
        let join = |step: &Step| {
            let edge = &schema.edges[step.edge];
            let (near, far) = (edge.tables[1 - step.end], edge.tables[step.end]);
            let mut join =
                json!({"relationship": format!("r{}", step.edge), "as": format!("a{far}")});
            if !step.by_relationship {
                let on = edge.keys.iter().map(|key| format!("a{near}.{key} = a{far}.{key}"));
                join = source(far);
                join["on"] = json!({"all": Vec::from_iter(on)});
                join["cardinality"] = json!(edge.cardinality(1 - step.end));
            }
            join["kind"] = json!(step.kind);
            join["global"] = json!(schema.tables[far].storage == Storage::Distributed);
            join
        };
        let keys: Vec<_> = self.keys.iter().map(|key| key.sql()).collect();
        let measures = self.measures.iter().enumerate().map(|(index, measure)| {
            let is_joined = matches!(measure, Measure::Of { is_joined: true, .. });
            let grain = if is_joined { "joined" } else { "source" };
            json!({"expr": measure.sql(), "as": format!("m{index}"), "grain": grain})
        });
        json!({
            "from": source(self.first),
            "joins": Vec::from_iter(self.steps.iter().map(join)),
            "select": Vec::from_iter(keys.iter().map(|key| json!(key)).chain(measures)),
            "where": self.filter.map(Condition::sql),
            "group_by": (self.subtotals == Subtotals::Rollup).then(|| json!({"rollup": keys})),
            "totals": self.subtotals == Subtotals::Totals,
            "having": self.having.map(|least| format!("m0 > {least}")),
        })
    }
}

impl Column {
    fn random(dice: &mut Dice, tables: &[usize]) -> Self {
        Self(*dice.pick(tables), dice.below(2))
    }

    fn sql(self) -> String {
        format!("a{}.{}", self.0, PAYLOAD[self.1])
    }
}

impl Condition {
    fn random(dice: &mut Dice, tables: &[usize], may_test_null: bool) -> Self {
        let [a, b] = [(); 2].map(|()| Column::random(dice, tables));
        match dice.below(5) {
            0 if may_test_null => Self::IsNull(a),
            1 => Self::EitherAbove(a, b, dice.below(4) as i64),
            _ => Self::Above(a, dice.below(3) as i64),
        }
    }

    fn sql(self) -> String {
        match self {
            Self::Above(a, least) => format!("{} > {least}", a.sql()),
            Self::EitherAbove(a, b, least) => {
                format!("{} > {least} OR {} > {least}", a.sql(), b.sql())
            }
            Self::IsNull(a) => format!("{} IS NULL", a.sql()),
        }
    }
}

impl Measure {
    fn random(dice: &mut Dice, tables: &[usize]) -> Self {
        const FUNCTIONS: [&str; 9] =
            ["sum", "sum", "avg", "count", "quantileExact", "varPop", "min", "max", "uniqExact"];
        let [a, b] = [(); 2].map(|()| Column::random(dice, tables));
        let term = match dice.below(12) {
            0 => return Self::Rows,
            1 | 2 => return Self::CountIf(Condition::random(dice, tables, false)),
            3 => Term::Product(a, b),
            4 => Term::Sum(a, b),
            5 => Term::OrOne(a),
            _ => Term::Column(a),
        };
        let only_if = dice.chance(30).then(|| Condition::random(dice, tables, true));
        let function = *dice.pick(&FUNCTIONS);
        Self::Of { function, term, only_if, is_joined: dice.chance(8) }
    }

    pub(super) fn sql(&self) -> String {
        let (function, term, only_if) = match self {
            Self::Rows => return "count()".to_owned(),
            Self::CountIf(condition) => return format!("countIf({})", condition.sql()),
            Self::Of { function, term, only_if, .. } => (function, term, only_if),
        };
        let value = match term {
            Term::Column(a) => a.sql(),
            Term::OrOne(a) => format!("ifNull({}, 1)", a.sql()),
            Term::Product(a, b) => format!("{} * {}", a.sql(), b.sql()),
            Term::Sum(a, b) => format!("{} + ifNull({}, 1)", a.sql(), b.sql()),
        };
        let level = if *function == "quantileExact" { "(0.75)" } else { "" };
        match only_if {
            Some(condition) => format!("{function}If{level}({value}, {})", condition.sql()),
            None => format!("{function}{level}({value})"),
        }
    }
}
