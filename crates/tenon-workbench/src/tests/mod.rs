//! Edits and views as input and expected output, with no server.

mod cards;
mod filters;
mod joins;
mod nesting;
mod outputs;
mod random;
mod views;

use std::collections::BTreeMap;

use serde_json::{Value as Json, json};
use tenon_core::catalog::{Column, Table};
use tenon_core::relationship::{Library, Relationship};
use tenon_core::{Catalog, Context, Definition};

use crate::api::{Edit, Failure, Phrase, View};
use crate::model::{Analysis, Surroundings, parts};
use crate::{edit, view};

const TABLES: &[(&str, &str, &str)] = &[
    (
        "orders",
        "MergeTree",
        "id UInt64; customer_id UInt32; placed_at DateTime; status Enum8('new' = 1, 'paid' = 2); total Decimal(12, 2); attributes Map(String, String); org UInt16",
    ),
    (
        "customers",
        "ReplacingMergeTree",
        "id UInt32; name String; region_id UInt16; tags Array(String); org UInt16",
    ),
    ("regions", "MergeTree", "id UInt16; name String"),
    (
        "order_items",
        "MergeTree",
        "order_id UInt64; quantity UInt8; part.sku Array(String); part.count Array(UInt8); org UInt16",
    ),
    (
        "staff",
        "MergeTree",
        "id UInt16; boss UInt16; größe Float32; seen AggregateFunction(quantiles(0.5, 0.9), UInt8)",
    ),
];

const LIBRARY: &str = r#"{"version": 1, "relationships": [
    {"name": "order_customer", "from": "orders", "to": "customers", "as": "c",
     "on": [{"from": "customer_id", "to": "id"}], "cardinality": "many_to_one"},
    {"name": "customer_region", "from": "customers", "to": "regions",
     "on": [{"from": "region_id", "to": "id"}], "cardinality": "many_to_one"},
    {"name": "order_lines", "from": "orders", "to": "order_items", "cardinality": "one_to_many",
     "on": [{"from": "org", "to": "org"}, {"from": "id", "to": "order_id"}]},
    {"name": "boss", "from": "staff", "to": "staff", "on": [{"from": "boss", "to": "id"}]},
    {"name": "order_region", "chain": ["order_customer", "customer_region"]}
]}"#;

const SAVED: &str = r#"{"version": 1, "params": [{"name": "least"}], "query": {
    "from": {"table": "orders"}, "where": {"expr": "total", "op": "gte", "param": "least"}}}"#;

/// A tab on a small shop.
struct Tab {
    catalog: Catalog,
    relationships: Vec<Relationship>,
    saved: BTreeMap<String, Definition>,
    definition: Definition,
    focus: String,
    notice: Option<String>,
}

impl Tab {
    fn new(query: Json) -> Self {
        let tables = TABLES.iter().map(|(name, engine, columns)| {
            let columns = columns.split("; ").filter_map(|column| column.split_once(' '));
            let columns =
                columns.map(|(name, data_type)| Column::new(name, data_type.parse().unwrap()));
            let mut table = Table::new("shop", *name, columns.collect());
            table.engine = (*engine).to_owned();
            table
        });
        Self {
            catalog: Catalog::new("shop", tables.collect(), Vec::new()),
            relationships: tenon_core::json::from_str::<Library>(LIBRARY).unwrap().relationships,
            saved: [("big_orders".to_owned(), Definition::from_json(SAVED).unwrap())].into(),
            definition: Definition::from_json(&json!({"version": 1, "query": query}).to_string())
                .unwrap(),
            focus: "query".to_owned(),
            notice: None,
        }
    }

    fn with_tables(tables: &[&str]) -> Self {
        let mut tab = Self::new(json!({}));
        for table in tables {
            tab.edit(json!({"type": "add_source", "source": {"type": "table", "name": table}}));
        }
        tab
    }

    fn analyse<T>(&self, with: impl FnOnce(&Analysis<'_>) -> T) -> T {
        let mut context = Context::default();
        context.catalog = Some(&self.catalog);
        context.relationships = &self.relationships;
        context.saved_queries = Some(&self.saved);
        let around = Surroundings {
            compile: &|definition| tenon_core::compile(definition, &context),
            import: &|sql, previous| match previous {
                Some(previous) => tenon_core::import_edited_sql(sql, previous, &context),
                None => tenon_core::import_sql(sql, &context),
            },
            catalog: context.catalog,
            relationships: context.relationships,
            saved_queries: &self.saved,
            time_zone: None,
            preview: None,
        };
        with(&Analysis::new(
            self.definition.clone(),
            &parts::parse_path(&self.focus).unwrap(),
            around,
        ))
    }

    fn attempt(&mut self, edit: Edit) -> Result<(), Failure> {
        let (text, focus, notice) = self.analyse(|before| {
            let (after, notice) = edit::apply(before, edit)?;
            Ok::<_, Failure>((after.definition.to_json(), after.focus.to_string(), notice))
        })?;
        (self.definition, self.focus, self.notice) =
            (Definition::from_json(&text).unwrap(), focus, notice);
        Ok(())
    }

    #[track_caller]
    fn edit(&mut self, edit: impl serde::Serialize) -> &mut Self {
        self.attempt(serde_json::from_value(json!(edit)).unwrap()).unwrap();
        self
    }

    #[track_caller]
    fn refusal(&mut self, edit: Json) -> Failure {
        self.attempt(serde_json::from_value(edit).unwrap()).unwrap_err()
    }

    #[track_caller]
    fn drag(&mut self, from: &str, to: &str) -> &mut Self {
        self.edit(json!({"type": "connect", "from": column(from), "to": column(to)}))
    }

    #[track_caller]
    fn tick(&mut self, name: &str) -> &mut Self {
        self.edit(json!({"type": "toggle_column", "column": column(name)}))
    }

    #[track_caller]
    fn filter(&mut self, expr: &str, op: &str, values: &[&str]) -> &mut Self {
        self.edit(json!({"type": "add_filter", "place": {"type": "shelf"}, "filter": compare(expr, op, values)}))
    }

    fn view(&self) -> View {
        self.analyse(|analysis| view::build(analysis, "test", String::new(), None))
    }

    /// A part of the definition's JSON, such as `/query/joins`.
    fn at(&self, pointer: &str) -> Json {
        let whole: Json = serde_json::from_str(&self.definition.to_json()).unwrap();
        whole.pointer(pointer).cloned().unwrap_or_default()
    }

    #[track_caller]
    fn assert_runnable(&self) {
        let view = self.view();
        assert!(view.runnable, "{:#?}\n{}", view.problems, view.text);
    }
}

fn column(name: &str) -> Json {
    let (card, column) = name.split_once('.').unwrap();
    json!({"card": card, "column": column})
}

fn compare(expr: &str, op: &str, values: &[&str]) -> Json {
    json!({"type": "compare", "expr": expr, "op": op, "operand": {"type": "values", "values": values}})
}

fn words(sentence: &[Phrase]) -> String {
    sentence.iter().map(|phrase| phrase.text.as_str()).collect()
}
