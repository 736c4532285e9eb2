//! A database for one test, and running definitions on it.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde_json::{Value as Json, json};
use tenon_clickhouse::{Connection, Engine, Error, ResultSet, Row};
use tenon_core::relationship::Relationship;
use tenon_core::{
    Answers, Catalog, Compiled, Context, Definition, Statement, Tenancy, Value, WeekStart,
};
use tokio::sync::OnceCell;

use crate::engine::{Account, engine};
use crate::waiting::eventually;

/// A database of the shared engine, and what definitions are compiled with.
pub struct Database {
    pub name: String,
    pub relationships: Vec<Relationship>,
    pub saved_queries: BTreeMap<String, Definition>,
    pub time_zone: Option<&'static str>,
    pub week_start: WeekStart,
    pub tenancy: Option<Tenancy>,
    connections: Vec<(Account, Connection)>,
    catalog: OnceCell<Catalog>,
}

impl Database {
    /// `setup` is a script for [`Database::execute`].
    pub async fn new(setup: &str) -> Database {
        Self::on_engine(&engine().await, Self::fresh_name(), setup).await
    }

    pub(crate) fn fresh_name() -> String {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        format!("test_{}", COUNT.fetch_add(1, Ordering::Relaxed))
    }

    pub(crate) async fn on_engine(engine: &Engine, name: String, setup: &str) -> Database {
        let create = format!("CREATE DATABASE {name} ENGINE = Atomic");
        Account::Full.connect_to(engine, "default").await.execute(&create).await.unwrap();
        let mut connections = Vec::new();
        for account in Account::ALL {
            connections.push((account, account.connect_to(engine, &name).await));
        }
        let mut database = Database {
            name,
            relationships: Vec::new(),
            saved_queries: BTreeMap::new(),
            time_zone: None,
            week_start: WeekStart::default(),
            tenancy: None,
            connections,
            catalog: OnceCell::new(),
        };
        database.execute(setup).await;
        database
    }

    /// Runs statements, each ended by a `;` that white space follows.
    pub async fn execute(&mut self, script: &str) {
        self.catalog.take();
        let statements = script.split(";\n").flat_map(|line| line.split("; "));
        for sql in statements.filter(|sql| !sql.trim().is_empty()) {
            self.full().execute(sql).await.unwrap_or_else(|error| panic!("{error}\n{sql}"));
        }
    }

    pub fn full(&self) -> &Connection {
        self.on(Account::Full)
    }

    pub fn on(&self, account: Account) -> &Connection {
        self.accounts().find(|(known, _)| *known == account).unwrap().1
    }

    pub fn accounts(&self) -> impl Iterator<Item = (Account, &Connection)> {
        self.connections.iter().map(|(account, connection)| (*account, connection))
    }

    pub async fn catalog(&self) -> &Catalog {
        self.catalog.get_or_init(async || self.full().introspect().await.unwrap().catalog).await
    }

    /// The rows of plain SQL on the full account, as an array of arrays.
    pub async fn sql(&self, sql: &str) -> Json {
        let result = self.full().fetch(&Statement::new(sql)).await;
        to_json(&result.unwrap_or_else(|error| panic!("{error}\n{sql}")).rows)
    }

    /// Waits until `count` other queries meet a condition on `system.processes`.
    pub async fn until_running(&self, condition: &str, count: usize) {
        let sql = format!(
            "SELECT count() FROM system.processes WHERE query NOT LIKE '%system.processes%' AND {condition}"
        );
        let what = format!("{count} queries with {condition} are running");
        eventually(&what, async || self.sql(&sql).await == json!([[count.to_string()]])).await;
    }

    /// The rows of a [`definition`] with an object of inputs, which every account must agree on.
    pub async fn rows(&self, definition: Json, inputs: Json) -> Json {
        to_json(&self.result(&self::definition(definition), inputs).await.rows)
    }

    /// The result on the full account, once every other has given the same rows in some order.
    pub async fn result(&self, definition: &Definition, inputs: Json) -> ResultSet {
        let mut results = Vec::new();
        for account in Account::ALL {
            let (compiled, result) = self.attempt(account, definition, &inputs).await;
            let place = format!("on {account:?}\n{}\n{}", compiled.sql(), definition.to_json());
            let result = result.unwrap_or_else(|error| panic!("{error}\n{place}"));
            if let Some(first) = results.first() {
                assert_eq!(content(&result), content(first), "another result {place}");
            }
            results.push(result);
        }
        results.swap_remove(0)
    }

    /// The error of a [`definition`] that every account must refuse in the same way.
    pub async fn error(&self, definition: Json, inputs: Json) -> Error {
        let definition = self::definition(definition);
        let mut errors = Vec::<Error>::new();
        for account in Account::ALL {
            let (compiled, result) = self.attempt(account, &definition, &inputs).await;
            let Err(error) = result else { panic!("it ran on {account:?}\n{}", compiled.sql()) };
            let first = errors.first().unwrap_or(&error);
            assert_eq!((error.kind(), error.code()), (first.kind(), first.code()), "{error}");
            errors.push(error);
        }
        errors.swap_remove(0)
    }

    pub(crate) async fn context(&self) -> Context<'_> {
        let mut context = Context::default();
        context.catalog = Some(self.catalog().await);
        context.relationships = &self.relationships;
        context.saved_queries = Some(&self.saved_queries);
        context.time_zone = self.time_zone;
        context.week_start = self.week_start;
        context.tenancy = self.tenancy.as_ref();
        context
    }

    pub async fn compile(&self, account: Account, definition: &Definition) -> Compiled {
        let context = self.context().await;
        self.on(account).compile(definition, context, &mut Answers::new()).await.unwrap()
    }

    /// Compiles and runs a definition on one account.
    pub async fn attempt(
        &self,
        account: Account,
        definition: &Definition,
        inputs: &Json,
    ) -> (Compiled, Result<ResultSet, Error>) {
        let compiled = self.compile(account, definition).await;
        let Value::Object(inputs) = inputs.clone().into() else {
            panic!("not an object: {inputs}")
        };
        let result = match compiled.bind(&inputs) {
            Ok(statement) => self.on(account).fetch(&statement).await,
            Err(diagnostics) => Err(diagnostics.into()),
        };
        (compiled, result)
    }
}

/// A definition from its JSON, where `version` may be left out, or from its `query` alone.
pub fn definition(json: Json) -> Definition {
    let mut json = if json.get("query").is_some() { json } else { json!({"query": json}) };
    json["version"] = json!(1);
    Definition::from_json(&json.to_string()).unwrap_or_else(|error| panic!("{error}\n{json:#}"))
}

pub fn to_json(rows: &[Row]) -> Json {
    serde_json::to_value(rows).unwrap()
}

/// The names, the rows in a fixed order, and the totals.
fn content(result: &ResultSet) -> (Vec<&str>, Vec<String>, Option<String>) {
    let text = |row: &Row| Value::from(&row[..]).to_string();
    let mut rows: Vec<_> = result.rows.iter().map(text).collect();
    rows.sort();
    let names = result.columns.iter().map(|column| column.name.as_str()).collect();
    (names, rows, result.summary.totals.as_ref().map(text))
}
