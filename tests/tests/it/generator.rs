//! Random valid definitions over a small schema.

use std::collections::BTreeMap;

use serde_json::{Value as Json, json};
use tenon_core::Definition;
use tenon_tests::{Dice, definition};

pub(crate) const SCHEMA: &str = "
    CREATE TABLE a (id UInt32, n Nullable(Int16), text LowCardinality(String), at DateTime,
        list Array(UInt8)) ORDER BY id;
    INSERT INTO a SELECT number, nullIf(number % 4, 3), char(97 + number % 3),
        1700000000 + number * 500000, range(number % 3) FROM numbers(7);
    CREATE TABLE `b c` (id UInt16, `order` Decimal(9, 2), text Nullable(String), `day of` Date,
        list Array(UInt8)) ENGINE = ReplacingMergeTree ORDER BY id;
    INSERT INTO `b c` SELECT number * 2, number * 1.5, nullIf(char(97 + number % 4), 'b'),
        19680 + number * 9, [number] FROM numbers(5);
    CREATE TABLE c (id Int64, n UInt8, state Enum8('a' = 1, 'b' = 2), at DateTime64(3, 'Asia/Tokyo'))
        ORDER BY id;
    INSERT INTO c SELECT number % 4 + 3, number, number % 2 + 1, 1700000000 + number * 900000
        FROM numbers(6);
    CREATE TABLE chosen (id Int64) ORDER BY id;
    INSERT INTO chosen VALUES (1), (4), (5)";

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// An integer that can be a join key.
    Key,
    Number,
    Text,
    Time,
    List,
}

use Kind::*;

/// Expressions that a query can use.
type Columns = Vec<(String, Kind)>;

const TABLES: [(&str, &[(&str, Kind)]); 3] = [
    ("a", &[("id", Key), ("n", Key), ("text", Text), ("at", Time), ("list", List)]),
    (
        "b c",
        &[("id", Key), ("`order`", Number), ("text", Text), ("`day of`", Time), ("list", List)],
    ),
    ("c", &[("id", Key), ("n", Key), ("state", Text), ("at", Time)]),
];

pub(crate) struct Generator {
    dice: Dice,
    aliases: usize,
    params: Vec<Json>,
    /// The `with` entries of the definition being made.
    named: Vec<Json>,
    /// The saved queries that the definitions so far read.
    pub(crate) saved: BTreeMap<String, Definition>,
}

impl Generator {
    pub(crate) fn new(seed: u64) -> Self {
        let (params, named, saved) = Default::default();
        Self { dice: Dice(seed), aliases: 0, params, named, saved }
    }

    pub(crate) fn definition(&mut self) -> Definition {
        let depth = self.below(3);
        self.whole(depth).0
    }

    fn whole(&mut self, depth: usize) -> (Definition, Columns) {
        let outer = (std::mem::take(&mut self.params), std::mem::take(&mut self.named));
        let (mut query, columns) = self.query(depth);
        let params = std::mem::replace(&mut self.params, outer.0);
        let named = std::mem::replace(&mut self.named, outer.1);
        if !named.is_empty() {
            query["with"] = json!(named);
        }
        (definition(json!({"params": params, "query": query})), columns)
    }

    pub(crate) fn below(&mut self, limit: usize) -> usize {
        self.dice.below(limit)
    }

    pub(crate) fn one_in(&mut self, chances: usize) -> bool {
        self.below(chances) == 0
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        self.dice.pick(choices).clone()
    }

    /// A query as a subquery, a `with` entry or a saved query.
    fn derived(&mut self, depth: usize) -> (Json, Columns) {
        let name = self.alias();
        if self.one_in(3) {
            let (saved, columns) = self.whole(depth);
            self.saved.insert(name.clone(), saved);
            return (json!({"saved": name}), columns);
        }
        let (query, columns) = self.query(depth);
        if self.one_in(2) {
            return (json!({"query": query}), columns);
        }
        self.named.push(json!({"as": name, "query": query}));
        (json!({"table": name}), columns)
    }

    fn alias(&mut self) -> String {
        self.aliases += 1;
        format!("s{}", self.aliases)
    }

    /// Every source has a key.
    fn key(&mut self, columns: &Columns) -> String {
        let keys: Vec<_> = columns.iter().filter(|(_, kind)| *kind == Key).collect();
        self.pick(&keys).0.clone()
    }

    fn source(&mut self, depth: usize) -> (Json, Columns) {
        let (mut source, columns) = if depth > 0 && self.one_in(4) {
            self.derived(depth - 1)
        } else {
            let (table, columns) = self.pick(&TABLES);
            let source = json!({"table": table, "final": table == "b c" && self.one_in(2)});
            (source, columns.iter().map(|&(name, kind)| (name.to_owned(), kind)).collect())
        };
        let alias = self.alias();
        source["as"] = json!(alias);
        (
            source,
            columns.into_iter().map(|(name, kind)| (format!("{alias}.{name}"), kind)).collect(),
        )
    }

    fn join(&mut self, columns: &mut Columns, depth: usize) -> Json {
        if let (list, List) = self.pick(columns) {
            let alias = self.alias();
            columns.push((alias.clone(), Key));
            return json!({"array": [{"expr": list, "as": alias}], "kind": self.pick(&["inner", "left"])});
        }
        let (mut join, own) = self.source(depth);
        let kind = self.pick(&["inner", "left", "left", "right", "full", "cross", "semi", "anti"]);
        let is_filter = matches!(kind, "semi" | "anti");
        join["kind"] = json!(if is_filter { "left" } else { kind });
        if kind != "cross" {
            let mut conditions = vec![json!(format!("{} = {}", self.key(columns), self.key(&own)))];
            if self.one_in(3) {
                conditions.push(self.comparison(&own, 0));
            }
            join["on"] = json!({"all": conditions});
        }
        if is_filter {
            // Which of several matches such a join shows is not defined.
            join["strictness"] = json!(kind);
        } else {
            columns.extend(own);
        }
        join
    }

    fn comparison(&mut self, columns: &Columns, depth: usize) -> Json {
        let (expr, kind) = self.pick(columns);
        let order = self.pick(&["eq", "neq", "gt", "gte", "lt", "lte"]);
        let (op, value) = match (kind, self.below(5)) {
            (Key, 0) if depth > 0 => {
                let (from, inner) = self.source(depth - 1);
                let query = json!({"from": from, "select": [self.key(&inner)]});
                return json!({"expr": expr, "op": self.pick(&["in", "not_in"]), "query": query});
            }
            (Key, 3) if depth > 0 => {
                return json!(match self.pick(&["IN", "NOT IN", ">"]) {
                    ">" => format!("{expr} > (SELECT min(id) FROM c)"),
                    op => format!("{expr} {op} chosen"),
                });
            }
            (Key | Number | Text, 1) => {
                return json!({"expr": expr, "op": self.pick(&["is_null", "is_not_null"])});
            }
            (Key | Number, 2) => (self.pick(&["in", "not_in", "between"]), json!([1, 4])),
            (Key | Number, _) => (order, json!(self.below(5))),
            (Text, 2) => (self.pick(&["in", "not_in"]), json!(["a"])),
            (Text, _) => {
                (self.pick(&["eq", "neq", "contains", "starts_with", "ilike"]), json!("a"))
            }
            (Time, 0) => ("between", json!(["2023-11-20", "2023-12-20"])),
            (Time, _) => (order, json!("2023-12-01")),
            (List, 0 | 1) => ("has", json!(1)),
            (List, _) => (self.pick(&["has_any", "has_all"]), json!([0, 1])),
        };
        let name = format!("v{}", self.alias());
        match self.below(6) {
            0 => self.params.push(json!({"name": name, "default": value})),
            1 => self.params.push(json!({"name": name, "optional": true})),
            _ => return json!({"expr": expr, "op": op, "value": value}),
        }
        json!({"expr": expr, "op": op, "param": name})
    }

    fn filter(&mut self, columns: &Columns, depth: usize) -> Json {
        match self.below(7) {
            0 => json!({"all": [self.filter(columns, depth), self.comparison(columns, depth)]}),
            1 | 2 => json!({"any": [self.comparison(columns, depth), self.filter(columns, depth)]}),
            3 => json!({"not": self.filter(columns, depth)}),
            _ => self.comparison(columns, depth),
        }
    }

    fn dimension(&mut self, columns: &Columns) -> (Json, Kind) {
        let (column, kind) = self.pick(columns);
        match (kind, self.one_in(2)) {
            (Time, true) => (
                json!({"expr": column, "bucket": self.pick(&["day", "week", "month", "2 week"])}),
                Time,
            ),
            (Number, true) => {
                (json!({"expr": format!("CASE WHEN {column} > 2 THEN {column} END")}), Number)
            }
            (Key, true) => (json!({"expr": format!("{column} % 3 + 1")}), Number),
            (List, true) => (json!({"expr": format!("arrayMap(x -> x % 2, {column})")}), List),
            _ => (json!({"expr": column}), kind),
        }
    }

    fn measure(&mut self, columns: &Columns) -> (String, Kind) {
        let (column, kind) = self.pick(columns);
        match (kind, self.below(4)) {
            (_, 0) => ("count()".to_owned(), Number),
            (Key | Number, 1) => (format!("sum({column})"), Number),
            (Key | Number | Time, 2) => (format!("max({column})"), kind),
            _ => (format!("uniqExact({column})"), Number),
        }
    }

    fn query(&mut self, depth: usize) -> (Json, Columns) {
        let (from, mut columns) = self.source(depth);
        let joins: Vec<_> =
            (0..self.below(depth + 2)).map(|_| self.join(&mut columns, depth)).collect();
        let mut query = json!({"from": from, "joins": joins});
        let mut filters: Vec<_> =
            (0..self.below(2)).map(|_| self.filter(&columns, depth)).collect();
        let mut items = vec![(json!({"expr": self.key(&columns)}), Key)];
        items.extend((0..self.below(3)).map(|_| self.dimension(&columns)));
        match self.below(6) {
            0..3 => {
                let measures: Columns =
                    (0..=self.below(2)).map(|_| self.measure(&columns)).collect();
                filters.extend(self.one_in(3).then(|| self.comparison(&measures, 0)));
                items
                    .extend(measures.into_iter().map(|(expr, kind)| (json!({"expr": expr}), kind)));
            }
            3 => {
                let expr = format!("count() OVER (PARTITION BY {})", self.key(&columns));
                items.push((json!({"expr": expr}), Number));
            }
            _ => query["distinct"] = json!(self.one_in(2)),
        }
        // Names that columns have too.
        let names = ["id", "n", "text", "at", "list"];
        let outputs: Columns =
            names.iter().zip(&items).map(|(name, item)| (name.to_string(), item.1)).collect();
        for ((item, _), name) in items.iter_mut().zip(names) {
            item["as"] = json!(name);
        }
        query["select"] = items.into_iter().map(|(item, _)| item).collect();
        query["where"] = json!({"all": filters});
        if self.one_in(3) {
            let order = |(name, _): &(String, Kind)| json!({"expr": name, "direction": self.pick(&["asc", "desc"])});
            query["order_by"] = outputs.iter().map(order).collect();
            query["limit"] = json!(1 + self.below(6));
        } else if self.one_in(8) {
            let op = self.pick(&["union_all", "union_distinct", "intersect_distinct"]);
            query = json!({"combine": {"op": op, "queries": [query, query]}});
        }
        (query, outputs)
    }
}
