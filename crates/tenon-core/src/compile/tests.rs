use std::collections::BTreeMap;

use serde_json::{Value as Json, json};

use crate::catalog::{Catalog, Column, Function, Table};
use crate::relationship::Library;
use crate::{Code, Compiled, Context, Definition, NodePath, Value, compile, import_sql};

fn catalog() -> Catalog {
    let table = |name, columns: &[(&str, &str)]| {
        let columns = columns.iter().map(|(name, text)| Column::new(*name, text.parse().unwrap()));
        Table { engine: "MergeTree".into(), ..Table::new("shop", name, columns.collect()) }
    };
    let function = |name, is_aggregate| Function { is_aggregate, ..Function::new(name) };
    let orders = [
        ("id", "UInt64"),
        ("customer_id", "UInt32"),
        ("placed_at", "DateTime"),
        ("status", "Enum8('paid' = 1, 'open' = 2)"),
        ("total", "Decimal(12, 2)"),
    ];
    let customers = table(
        "customers",
        &[("id", "UInt32"), ("name", "String"), ("age", "UInt8"), ("home", "Tuple(city String)")],
    );
    let tables =
        vec![table("orders", &orders), Table { engine: "ReplacingMergeTree".into(), ..customers }];
    Catalog::new(
        "shop",
        tables,
        vec![function("sum", true), function("count", true), function("lower", false)],
    )
}

fn definition(json: Json) -> Definition {
    let mut json = if json.get("query").is_some() { json } else { json!({"query": json}) };
    json["version"] = json!(1);
    Definition::from_json(&json.to_string()).unwrap()
}

fn compile_with(definition: &Definition, saved_queries: &BTreeMap<String, Definition>) -> Compiled {
    let library = json!({"version": 1, "relationships": [
        {"name": "buyer", "from": "orders", "to": "customers", "on": [{"from": "customer_id", "to": "id"}], "cardinality": "many_to_one", "as": "c"},
        {"name": "loop", "chain": ["buyer", "loop"]}
    ]});
    let library: Library = serde_json::from_value(library).unwrap();
    let catalog = catalog();
    compile(
        definition,
        &Context {
            catalog: Some(&catalog),
            relationships: &library.relationships,
            saved_queries: Some(saved_queries),
            ..Context::default()
        },
    )
}

fn compiled(json: Json) -> Compiled {
    compile_with(&definition(json), &BTreeMap::new())
}

/// A query on `orders AS o` with more keys.
fn on_orders(mut query: Json) -> Json {
    query["from"] = json!({"table": "orders", "as": "o"});
    query
}

fn report() -> Json {
    json!({"params": [{"name": "since", "type": "Date", "default": "2025-01-01"}], "query": on_orders(json!({
        "joins": [{"relationship": "buyer", "kind": "inner"}],
        "select": ["c.name", {"expr": "o.placed_at", "bucket": "month", "as": "month"}, {"expr": "sum(o.total)", "as": "revenue"}],
        "where": {"all": [
            {"expr": "placed_at", "op": "gte", "param": "since"},
            {"expr": "status", "op": "in", "value": ["paid"]},
            "revenue > 0"
        ]},
        "order_by": [{"expr": "revenue", "direction": "desc"}],
        "limit": 100
    }))})
}

#[test]
fn sql_is_laid_out_a_clause_a_line() {
    let sql = "\
SELECT
  c.name AS name,
  toStartOfMonth(o.placed_at) AS month,
  sum(o.total) AS revenue
FROM orders AS o
INNER JOIN customers AS c FINAL
  ON o.customer_id = c.id
WHERE o.placed_at >= {since:Date}
  AND o.status IN {p0:Array(String)}
GROUP BY c.name, month
HAVING revenue > 0
ORDER BY revenue DESC
LIMIT 100";
    assert_eq!(compiled(report()).sql(), sql);
}

#[test]
fn each_part_knows_its_sql() {
    let compiled = compiled(report());
    let sql_of = |path: &str| {
        let spans = compiled.spans().into_iter().filter(|span| span.path.to_string() == path);
        spans.map(|span| &compiled.sql()[span.range]).collect::<Vec<_>>()
    };
    assert_eq!(sql_of("query.select[1]"), ["toStartOfMonth(o.placed_at) AS month", "month"]);
    assert_eq!(
        sql_of("query.joins[0]"),
        ["INNER JOIN customers AS c FINAL\n  ON o.customer_id = c.id"]
    );
    assert_eq!(sql_of("query.where.all[1]"), ["o.status IN {p0:Array(String)}"]);
    assert_eq!(sql_of("query.where.all[2]"), ["revenue > 0"]);
}

#[test]
fn a_misspelt_name_gets_a_suggestion_whose_fix_settles_it() {
    for (query, code, path, suggestion) in [
        (
            json!({"from": {"table": "ordres"}, "select": ["orders.id"]}),
            Code::UnknownTable,
            "query.from",
            "orders",
        ),
        (
            on_orders(json!({"select": ["sum(o.totl) + 1"]})),
            Code::UnknownColumn,
            "query.select[0]",
            "o.total",
        ),
        (
            on_orders(json!({"select": ["x.total"]})),
            Code::UnknownColumn,
            "query.select[0]",
            "o.total",
        ),
        (
            on_orders(json!({"select": ["summ(total)"]})),
            Code::UnknownFunction,
            "query.select[0]",
            "sum",
        ),
        (
            on_orders(json!({"select": [{"expr": "placed_at", "bucket": "mnth"}]})),
            Code::InvalidBucket,
            "query.select[0]",
            "month",
        ),
        (
            on_orders(json!({"joins": [{"relationship": "buyr"}]})),
            Code::UnknownRelationship,
            "query.joins[0]",
            "buyer",
        ),
        (
            on_orders(json!({"joins": [{"relationship": "buyer"}], "select": ["id"]})),
            Code::AmbiguousName,
            "query.select[0]",
            "o.id",
        ),
        (
            json!({"from": {"table": "customers", "as": "c", "final": true}, "select": ["c.home.cty"]}),
            Code::UnknownColumn,
            "query.select[0]",
            "c.home.city",
        ),
        (
            on_orders(json!({"select": [{"expr": "count()", "as": "many"}], "order_by": ["mny"]})),
            Code::UnknownColumn,
            "query.order_by[0]",
            "many",
        ),
        (
            json!({"params": [{"name": "top"}], "query": on_orders(json!({"limit": {"param": "tpo"}}))}),
            Code::UnknownParameter,
            "query.limit",
            "top",
        ),
    ] {
        let definition = definition(query);
        let first = compile_with(&definition, &BTreeMap::new()).diagnostics()[0].clone();
        assert_eq!(
            (first.code, first.path.to_string(), first.did_you_mean.as_deref()),
            (code, path.to_owned(), Some(suggestion))
        );
        let fixed = compile_with(&first.apply_fix(&definition).unwrap(), &BTreeMap::new());
        assert_eq!(fixed.diagnostics(), [], "after fixing: {first}");
    }
}

#[test]
fn each_mistake_is_one_error_on_its_own_part() {
    let compare =
        |expr, op, value: Json| json!({"where": {"expr": expr, "op": op, "value": value}});
    let join = |join: Json| json!({"joins": [join], "select": ["o.id"]});
    for (query, code, path, words) in [
        (compare("customer_id", "eq", json!(-1)), Code::InvalidValue, "query.where", "UInt32"),
        (compare("status", "in", json!(["piad"])), Code::InvalidValue, "query.where", "`paid`"),
        (compare("total", "eq", json!(null)), Code::InvalidValue, "query.where", "is_null"),
        (compare("total", "between", json!([1])), Code::InvalidFilter, "query.where", "two values"),
        (compare("total", "has", json!(1)), Code::InvalidFilter, "query.where", "an array"),
        (
            compare("placed_at", "in_last", json!("ages")),
            Code::InvalidFilter,
            "query.where",
            "30 day",
        ),
        (json!({"select": ["total +"]}), Code::Syntax, "query.select[0]", "ends here"),
        (
            json!({"select": ["sum(sum(total))"]}),
            Code::MisplacedAggregate,
            "query.select[0]",
            "inside another",
        ),
        (
            json!({"select": [{"expr": "total", "bucket": "day"}]}),
            Code::InvalidBucket,
            "query.select[0]",
            "Decimal",
        ),
        (
            json!({"select": [{"expr": "id", "as": "x"}, {"expr": "total", "as": "x"}]}),
            Code::DuplicateName,
            "query.select[1]",
            "`x`",
        ),
        (
            json!({"where": "id = {n:UInt8} OR id = {n:String}"}),
            Code::InvalidParameter,
            "query.where",
            "one type",
        ),
        (json!({"where": "id = {n:Strng}"}), Code::InvalidParameter, "query.where", "`String`"),
        (
            join(json!({"table": "customers", "final": true})),
            Code::InvalidJoin,
            "query.joins[0]",
            "not joined yet",
        ),
        (
            join(json!({"table": "customers", "final": true, "on": "customers.name = o.id"})),
            Code::IncomparableKeys,
            "query.joins[0].on",
            "String",
        ),
        (
            join(json!({"table": "orders", "final": true, "kind": "cross"})),
            Code::InvalidSource,
            "query.joins[0]",
            "FINAL",
        ),
        (
            join(json!({"relationship": "buyer", "strictness": "asof"})),
            Code::InvalidJoin,
            "query.joins[0]",
            "inequality",
        ),
        (
            join(json!({"relationship": "loop"})),
            Code::InvalidJoin,
            "query.joins[0]",
            "contains itself",
        ),
        (
            join(json!({"array": [{"expr": "total", "as": "t"}]})),
            Code::InvalidJoin,
            "query.joins[0].array[0]",
            "Only an array",
        ),
    ] {
        let compiled = compiled(on_orders(query));
        let [only] = compiled.diagnostics() else { panic!("{path}: {:?}", compiled.diagnostics()) };
        assert_eq!((only.code, only.path.to_string()), (code, path.to_owned()), "{only}");
        assert!(only.to_string().contains(words), "{only}");
        assert!(compiled.bind(&[]).is_err());
    }
}

#[test]
fn a_broken_part_leaves_the_rest_worked_out() {
    let compiled =
        compiled(on_orders(json!({"joins": [{"table": "nowhere"}], "select": ["(", "o.total"]})));
    let outline = compiled.outline(&NodePath::query()).unwrap();
    assert_eq!(
        outline.sources.iter().map(|source| source.columns.len()).collect::<Vec<_>>(),
        [5, 0]
    );
    assert_eq!(outline.outputs[1].expr.data_type, "Decimal(12, 2)".parse().ok());
}

#[test]
fn binding_lists_every_problem_with_the_inputs() {
    let compiled = compiled(json!({
        "params": [{"name": "least", "min": 1, "max": 9}, {"name": "status"}, {"name": "top"}],
        "query": on_orders(json!({
            "where": {"all": [{"expr": "total", "op": "gte", "param": "least"}, {"expr": "status", "op": "eq", "param": "status"}]},
            "limit": {"param": "top"}
        }))
    }));
    let inputs = [("least", "9.01"), ("status", "opn"), ("tpo", "1")]
        .map(|(name, text)| (name.to_owned(), Value::from(text)));
    assert_eq!(
        compiled.bind(&inputs).unwrap_err().to_string(),
        "This query has no parameter `tpo`. Did you mean `top`?
params[0]: Parameter `least`: `9.01` is above the greatest allowed value, 9.
params[1]: Parameter `status`: `opn` is not an allowed value. Did you mean `open`?
params[2]: The parameter `top` needs a value."
    );
}

#[test]
fn a_minimum_may_not_be_above_the_maximum() {
    let problems = |data_type, min, max| {
        let params = json!([{"name": "n", "type": data_type, "min": min, "max": max}]);
        let query = json!({"select": [format!("{{n:{data_type}}}")]});
        let compiled = compiled(json!({"params": params, "query": query}));
        Vec::from_iter(compiled.diagnostics().iter().map(ToString::to_string))
    };
    let crossed = ["params[0]: `min` of `n` is above its `max`. Swap them."];
    assert_eq!(problems("UInt8", "100", "9"), crossed);
    assert_eq!(problems("Array(Date)", "2025-02-01", "2025-01-31"), crossed);
    assert!(problems("UInt8", "9", "100").is_empty() && problems("UInt8", "9", "9").is_empty());
}

#[test]
fn written_values_never_take_the_name_of_an_input() {
    let compiled = compiled(on_orders(
        json!({"where": {"all": [{"expr": "id", "op": "eq", "value": 1}, "id < {p0:UInt8}"]}}),
    ));
    assert_eq!(
        compiled.parameters().iter().map(|parameter| &parameter.name).collect::<Vec<_>>(),
        ["p0", "p1"]
    );
    assert!(compiled.sql().ends_with("o.id = {p1:UInt64}\n  AND o.id < {p0:UInt8}"));
}

fn reads(names: &[String]) -> Definition {
    let branches: Vec<_> = names.iter().map(|name| json!({"from": {"saved": name}})).collect();
    definition(if let [only] = branches.as_slice() {
        only.clone()
    } else {
        json!({"combine": {"op": "union_all", "queries": branches}})
    })
}

/// Compiles `q{length}`, where each saved query reads the one before it `width` times.
fn tower(length: usize, width: usize) -> Vec<Code> {
    let mut saved = BTreeMap::from([("q0".to_owned(), definition(json!({"select": ["1"]})))]);
    saved.extend(
        (1..=length)
            .map(|level| (format!("q{level}"), reads(&vec![format!("q{}", level - 1); width]))),
    );
    compile_with(&saved[&format!("q{length}")], &saved)
        .diagnostics()
        .iter()
        .map(|diagnostic| diagnostic.code)
        .collect()
}

#[test]
fn saved_queries_may_not_circle_multiply_or_nest_without_end() {
    let saved = BTreeMap::from([
        ("a".to_owned(), reads(&["b".into()])),
        ("b".to_owned(), reads(&["a".into()])),
    ]);
    let circle = compile_with(&saved["a"], &saved);
    assert_eq!(circle.diagnostics()[0].code, Code::Cycle);
    assert!(circle.diagnostics()[0].message.contains("b → a → b"));
    assert_eq!((tower(100, 1), tower(101, 1)), (vec![], vec![Code::TooLarge]));
    assert_eq!((tower(8, 2), tower(40, 2)), (vec![], vec![Code::TooLarge]));
}

#[test]
fn names_that_double_when_written_out_are_refused() {
    let doubling = |level: usize| format!("n{level} + n{level} AS n{}", level + 1);
    let sql = format!(
        "WITH rand() AS n0, {} SELECT n60",
        (0..60).map(doubling).collect::<Vec<_>>().join(", ")
    );
    assert_eq!(
        import_sql(&sql, &Context::default()).definition.unwrap_err().0[0].code,
        Code::TooLarge
    );
    let chain: Vec<_> = (0..5000)
        .map(|level| json!({"expr": format!("n{} + 1", level + 1), "as": format!("n{level}")}))
        .collect();
    assert_eq!(compiled(json!({"select": chain})).diagnostics()[0].code, Code::TooLarge);
}

fn listed(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(", ")
}

#[test]
fn thousands_of_names_each_keep_their_meaning() {
    let sql = format!(
        "WITH {} SELECT {} FROM (SELECT {} FROM orders) AS t",
        listed(9000, |n| format!("{n} AS w{n}")),
        listed(9000, |n| format!("c{n} + w{n}")),
        listed(9000, |n| format!("id + {n} AS c{n}")),
    );
    let mut imported = import_sql(&sql, &Context::default()).definition.unwrap();
    imported.query.select.iter_mut().for_each(|item| item.alias = None);
    let compiled = compile(&imported, &Context::default());
    assert!(compiled.sql().contains("t.c8999 + 8999 AS value_9000\nFROM"));
}

#[test]
fn copies_of_aliases_and_of_named_queries_count_toward_the_size() {
    let list = listed(20_000, |_| "1".to_owned());
    let aliases = (0..40).fold(format!("[{list}]"), |inner, n| format!("({inner} AS a{n})"));
    let wide = listed(2000, |n| format!("1 AS c{n}"));
    let reads = listed(300, |_| "(SELECT 1 FROM wide)".to_owned());
    for sql in [format!("SELECT {aliases}"), format!("WITH wide AS (SELECT {wide}) SELECT {reads}")]
    {
        let refusal = import_sql(&sql, &Context::default()).definition.unwrap_err();
        assert_eq!(refusal.0[0].code, Code::TooLarge);
    }
}

#[test]
fn sql_that_is_too_long_or_too_deep_is_refused() {
    let nested =
        |depth| format!("{}SELECT 1{}", "SELECT * FROM (".repeat(depth), ")".repeat(depth));
    let too_long = format!("SELECT '{}'", "x".repeat(1 << 20));
    for sql in [too_long, nested(101), nested(50_000), format!("SELECT 1{}", "+1".repeat(100_000))]
    {
        assert_eq!(
            import_sql(&sql, &Context::default()).definition.unwrap_err().0[0].code,
            Code::TooLarge
        );
    }
    let deep = import_sql(&nested(45), &Context::default()).definition.unwrap();
    assert_eq!(
        compile(&Definition::from_json(&deep.to_json()).unwrap(), &Context::default())
            .diagnostics(),
        []
    );
}
