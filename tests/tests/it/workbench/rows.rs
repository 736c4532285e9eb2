//! Sequences of edits, checked by rows that were worked out from the fixture.

use tenon_workbench::api::Grouping;

use super::*;

const SHOP: &str = "
    CREATE TABLE sales (id UInt8, buyer UInt8, at DateTime('UTC'), shop String, amount Decimal(9, 2)) ENGINE = MergeTree ORDER BY id;
    INSERT INTO sales VALUES
        (1, 1, '2025-01-05 10:00:00', 'north', 10), (2, 1, '2025-01-31 23:00:00', 'north', 20),
        (3, 2, '2025-02-10 10:00:00', 'north', 25), (4, 9, '2025-04-01 10:00:00', 'north', 5),
        (5, 2, '2025-02-11 10:00:00', 'south', 40);
    CREATE TABLE buyers (id UInt8, name String, v UInt8, tags Array(String), extra Map(String, UInt8), doc JSON, pos Tuple(x UInt8, `y z` UInt8))
        ENGINE = ReplacingMergeTree(v) PARTITION BY v ORDER BY id;
    INSERT INTO buyers VALUES
        (1, 'old', 1, [], {}, '{}', (0, 0)), (1, 'Ann', 2, ['a', 'b'], {'it\\'s': 7}, '{\"a b\": {\"c\": 5}}', (1, 2)),
        (2, '', 1, ['a'], {}, '{}', (3, 4)), (3, 'Cy', 1, [], {}, '{}', (5, 6))";

pub(super) async fn shop() -> (Database, App) {
    let database = Database::new(SHOP).await;
    let app = App::on(&database).await;
    (database, app)
}

#[tokio::test]
async fn each_kind_of_edge_gives_its_rows() {
    let (_database, mut app) = shop().await;
    app.add("sales").add("buyers").drag("b.id", "s.buyer").output("b.name");
    app.pick("s.amount", "Sum").await.sort("name");
    assert_eq!(app.rows().await, json!([["", "65.00"], ["Ann", "30.00"]]));

    let join = |kind, strictness: Option<&str>| json!({"type": "set_join", "card": "b", "options": {"kind": kind, "strictness": strictness, "global": false, "using": false}});
    assert_eq!(
        app.edit(join("left", None)).rows().await,
        json!([["", "65.00"], ["Ann", "30.00"], [null, "5.00"]])
    );
    assert_eq!(
        app.edit(join("right", None)).rows().await,
        json!([["", "65.00"], ["Ann", "30.00"], ["Cy", null]])
    );
    app.edit(json!({"type": "toggle_column", "column": column("b.name")}));
    assert_eq!(app.edit(join("left", Some("anti"))).rows().await, json!([["5.00"]]));
    assert_eq!(
        app.edit(json!({"type": "remove_card", "card": "b"})).rows().await,
        json!([["100.00"]])
    );
}

#[tokio::test]
async fn a_value_means_the_same_as_a_parameter() {
    let (_database, mut app) = shop().await;
    let start = app.add("sales").output("count()").document.clone();
    let cases: [(_, _, &[_], _, &[_], _); 5] = [
        ("s.at", "lte", &["2025-01-31"], "2", &["2025-02-10"], "3"),
        ("s.at", "between", &["2025-01-31", "2025-02-10"], "2", &["2025-01-01", "2025-01-05"], "1"),
        ("s.at", "in_last", &["50 year"], "5", &["1 minute"], "0"),
        ("s.shop", "in", &["north", "a, b"], "4", &["south"], "1"),
        ("s.amount", "gt", &["20"], "2", &["9.99"], "4"),
    ];
    for (expr, op, values, count, other_values, other_count) in cases {
        app.document = start.clone();
        assert_eq!(app.filter(expr, op, values).rows().await, json!([[count]]), "{op}");
        app.edit(json!({"type": "make_parameter", "path": "query.where.all[0]", "name": "p"}));
        let form = app.view().await.parameters.remove(0).spec.default;
        assert_eq!(app.rows_with(json!({"p": form})).await, json!([[count]]), "{op}");
        assert_eq!(app.rows_with(json!({"p": other_values})).await, json!([[other_count]]), "{op}");

        let mut spec = app.view().await.parameters.remove(0).spec;
        spec.optional = true;
        app.edit(json!({"type": "set_parameter", "name": "p", "parameter": spec}));
        assert_eq!(app.rows_with(json!({"p": []})).await, json!([["5"]]), "{op}");
    }
}

#[tokio::test]
async fn calculations_follow_each_series_and_know_a_missing_month() {
    let (_database, mut app) = shop().await;
    app.add("sales").output("s.shop").pick("s.at", "By month").await.pick("s.amount", "Sum").await;
    let shelves = app.view().await.shelves;
    app.sort("shop").sort(&shelves.columns[1].name);
    for action in &shelves.measures[0].actions {
        app.edit(json!(action.edit));
    }
    let expected = json!([
        ["north", "2025-01-01", "30.00", "30.00", "0.3", "2", null],
        ["north", "2025-02-01", "25.00", "55.00", "0.25", "3", "-5.00"],
        ["north", "2025-04-01", "5.00", "60.00", "0.05", "4", null],
        ["south", "2025-02-01", "40.00", "40.00", "0.4", "1", null]
    ]);
    assert_eq!(app.rows().await, expected);
    assert_eq!(app.filter("sum_amount_rank", "lte", &["1"]).rows().await, json!([expected[3]]));
}

#[tokio::test]
async fn measures_are_compared_by_a_click_or_by_the_names_that_the_result_shows() {
    let (_database, mut app) = shop().await;
    app.add("sales").output("s.shop").output("sum(s.amount)").output("count()").sort("shop");
    let start = app.document.clone();
    for action in &app.view().await.shelves.measures[1].actions {
        if action.label.ends_with("sum_amount") {
            app.edit(json!(action.edit));
        }
    }
    let expected = json!([
        ["north", "60.00", "4", "0.06666666666666667", "-56.00"],
        ["south", "40.00", "1", "0.025", "-39.00"]
    ]);
    assert_eq!(app.rows().await, expected);

    app.document = start;
    let expected = json!([["north", "60.00", "4", "64.00"], ["south", "40.00", "1", "41.00"]]);
    assert_eq!(app.output("sum_amount + count").rows().await, expected);
    app.output("max(s.id)");
    let output = json!({"expr": "max_id * count"});
    app.edit(json!({"type": "set_output", "path": "query.select[3]", "output": output}));
    assert_eq!(app.rows().await[0], json!(["north", "60.00", "4", "16", "4"]));
}

#[tokio::test]
async fn a_column_tells_its_span_and_the_share_that_has_a_value() {
    let (_database, mut app) = shop().await;
    app.add("sales");
    let span = |expr: &str| app.session.time_span(app.document.clone(), expr.to_owned());
    let days = span("s.at").await.unwrap().unwrap();
    assert_eq!(days.sentence, "The data runs from 2025-01-05 to 2025-04-01.");
    assert_eq!(days.last_day, "2025-04-01");
    assert!(span("s.amount").await.unwrap().is_none());

    let database = Database::new(
        "CREATE TABLE uses (at Date, coupon Nullable(String)) ENGINE = MergeTree ORDER BY at;
         INSERT INTO uses SELECT '2025-01-01', if(number % 4 = 0, 'x', NULL) FROM numbers(1000004)",
    )
    .await;
    let mut app = App::on(&database).await;
    app.add("uses").pick("u.coupon", "Share with a value").await;
    assert_eq!(app.rows().await, json!([["0.25"]]));
    let span = app.session.time_span(app.document.clone(), "u.at".to_owned()).await.unwrap();
    assert!(span.unwrap().sentence.starts_with("The first 1"));
}

#[tokio::test]
async fn a_run_takes_the_name_that_its_query_is_saved_under_later() {
    let (_database, mut app) = shop().await;
    app.add("sales").run(json!({})).await.unwrap();
    app.session.save_query("takings".to_owned(), app.document.text.clone(), None, false).unwrap();
    let run = app.session.history("takings".to_owned()).unwrap().remove(0);
    assert_eq!(app.session.restore_run(run.id).unwrap().document.name.as_deref(), Some("takings"));
}

#[tokio::test]
async fn a_stage_queries_the_result_and_previews_its_own_rows() {
    let (_database, mut app) = shop().await;
    app.add("sales").output("s.buyer").output("sum(s.amount)").sort("buyer").filter(
        "sum_amount",
        "gt",
        &["5"],
    );
    app.edit(json!({"type": "add_stage"}))
        .edit(json!({"type": "remove", "path": "query.order_by[0]"}));
    app.pick("stage_1.sum_amount", "Average").await;
    assert_eq!(app.rows().await, json!([["47.5"]]));
    app.document.focus = app.view().await.canvas.cards[0].opens.clone().unwrap();
    assert_eq!(app.sort("buyer").rows().await, json!([["1", "30.00"], ["2", "65.00"]]));
}

#[tokio::test]
async fn subqueries_branches_and_named_queries_are_built_by_gestures() {
    let (_database, mut app) = shop().await;
    let filter =
        json!({"type": "compare", "expr": "b.id", "op": "not_in", "operand": {"type": "subquery"}});
    app.add("buyers")
        .output("b.id")
        .edit(json!({"type": "add_filter", "place": {"type": "shelf"}, "filter": filter}));
    app.add("sales").output("s.buyer").document.focus = "query".to_owned();
    assert_eq!(app.rows().await, json!([["3"]]));
    app.edit(json!({"type": "add_branch", "op": "union_all"})).add("sales").output("max(s.buyer)");
    app.document.focus = "query".to_owned();
    assert_eq!(app.sort("id").rows().await, json!([["3"], ["9"]]));

    app.document.text.clear();
    app.edit(json!({"type": "add_named_query", "name": "steps", "recursive": true}));
    app.edit(json!({"type": "add_output", "output": {"expr": "toUInt64(1)", "name": "n"}}));
    app.document.focus = "query.with[0].query.combine.queries[1]".to_owned();
    app.output("steps.n * 2").filter("steps.n", "lt", &["4"]).document.focus = "query".to_owned();
    assert_eq!(app.sort("steps.n").rows().await, json!([["1"], ["2"], ["4"]]));
    app.document.focus = "query.with[0].query".to_owned();
    assert_eq!(app.rows().await.as_array().unwrap().len(), 3);
}

#[tokio::test]
async fn keys_paths_and_fields_are_found_and_can_be_selected() {
    let (_database, mut app) = shop().await;
    app.add("buyers");
    let mut labels = Vec::new();
    for column in app
        .view()
        .await
        .canvas
        .cards
        .remove(0)
        .columns
        .into_iter()
        .filter(|column| column.expandable)
    {
        for field in app.session.subfields(app.document.clone(), column.expr).await.unwrap() {
            labels.push(field.label);
            app.output(&field.expr);
        }
    }
    assert_eq!(labels, ["it's", "a b.c", "x", "y z"]);
    assert_eq!(
        app.output("b.tags").filter("b.id", "eq", &["1"]).rows().await,
        json!([["7", "5", "1", "2", r#"["a","b"]"#]])
    );
}

#[tokio::test]
async fn common_values_come_most_frequent_first_even_before_a_join() {
    let (_database, mut app) = shop().await;
    app.add("sales").add("buyers");
    let common = async |expr: &str, search: &str| {
        let values = app
            .session
            .common_values(app.document.clone(), expr.to_owned(), search.to_owned())
            .await;
        values
            .unwrap()
            .into_iter()
            .map(|seen| format!("{} {}", seen.value, seen.hint))
            .collect::<Vec<_>>()
    };
    assert_eq!(common("s.shop", "").await, ["north 4", "south 1"]);
    assert_eq!(common("upper(s.shop)", "so").await, ["SOUTH 1"]);
    assert_eq!(common("b.tags", "").await, ["a 2", "b 1"]);
}

#[tokio::test]
async fn every_offered_choice_runs() {
    let columns = "n UInt8, f Nullable(Float32), d Decimal(9, 2), t LowCardinality(String), e Enum8('1' = 1), b Bool, day Date, \
        at DateTime64(3), u UUID, ip IPv4, a Array(UInt8), m Map(String, UInt8), p Tuple(UInt8, UInt8), \
        st AggregateFunction(quantiles(0.5), UInt8), sm SimpleAggregateFunction(max, UInt8)";
    let database = Database::new(&format!(
        "CREATE TABLE kinds ({columns}) ENGINE = Memory; INSERT INTO kinds (n) VALUES (1)"
    ))
    .await;
    let mut app = App::on(&database).await;
    let start = app.add("kinds").document.clone();
    for field in app.view().await.fields {
        app.document = start.clone();
        let options = app.options(&field.expr).await;
        for choice in options.measures.iter().chain(&options.groupings[1..]) {
            app.edit(json!({"type": "add_output", "output": choice.spec}));
        }
        for action in options.quick_filters {
            app.edit(json!(action.edit));
        }
        for operator in options.operators {
            let value = match (field.label.as_str(), operator.id.as_str()) {
                (_, "in_last") => "2 week",
                ("a", "eq" | "neq") => "[1]",
                ("p", _) => "(1, 2)",
                ("b", _) => "true",
                ("day" | "at", _) => "2025-01-01",
                ("u", _) => "61f0c404-5cb3-11e7-907b-a6006ad3dba0",
                ("ip", _) => "10.0.0.1",
                _ => "1",
            };
            app.filter(
                &field.expr,
                &operator.id,
                &[value, value][..if operator.id == "between" { 2 } else { 1 }],
            );
        }
        let result =
            app.run(json!({})).await.unwrap_or_else(|failure| panic!("{}: {failure}", field.label));
        assert_eq!(result.columns.len(), options.measures.len() + options.groupings.len() - 1);
    }
}

#[tokio::test]
async fn arrays_functions_and_saved_queries_are_sources() {
    let (_database, mut app) = shop().await;
    let unnest = app.add("buyers").options("b.tags").await.actions.remove(0);
    app.edit(json!(unnest.edit)).output("tag").output("count()").sort("tag").filter(
        "b.id",
        "gte",
        &["1"],
    );
    app.edit(json!({"type": "make_parameter", "path": "query.where.all[0]", "name": "first"}));
    assert_eq!(app.rows().await, json!([["a", "2"], ["b", "1"]]));
    app.session
        .save_query("tag_counts".to_owned(), std::mem::take(&mut app.document.text), None, false)
        .unwrap();

    app.edit(json!({"type": "add_source", "source": {"type": "saved", "name": "tag_counts"}}));
    app.edit(json!({"type": "add_source", "source": {"type": "function", "call": "numbers(5)"}}));
    assert_eq!(app.view().await.canvas.cards[1].columns[0].name, "number");
    app.edit(json!({"type": "set_argument", "card": "tc", "name": "first", "value": {"type": "values", "values": ["2"]}}));
    assert_eq!(app.drag("n.number", "tc.count").rows().await, json!([["a", "1", "1"]]));
}

#[tokio::test]
async fn a_subquery_of_the_same_table_can_read_the_row_around_it() {
    let (_database, mut app) = shop().await;
    let add = |filter| json!({"type": "add_filter", "place": {"type": "shelf"}, "filter": filter});
    app.add("sales").output("s.id").sort("id").edit(add(json!({"type": "exists"}))).add("sales");
    assert!(
        app.session
            .completions(app.document.clone())
            .unwrap()
            .iter()
            .any(|offer| offer.insert == "s.buyer")
    );
    app.edit(add(json!({"type": "expression", "text": "sa.buyer = s.buyer AND sa.id < s.id"})));
    assert!(app.run(json!({})).await.unwrap_err().message.contains("no rows of its own"));
    app.document.focus = "query".to_owned();
    assert_eq!(app.rows().await, json!([["2"], ["5"]]));
    app.edit(json!({"type": "rename_card", "card": "s", "alias": "sale"}));
    app.edit(json!({"type": "negate_filter", "path": "query.where.all[0]"}));
    assert_eq!(app.rows().await, json!([["1"], ["3"], ["4"]]));
}

#[tokio::test]
async fn samples_views_subtotals_and_filled_gaps_are_set_in_forms() {
    let more = "CREATE TABLE bytes (n UInt8) ENGINE = MergeTree ORDER BY n SAMPLE BY n;
        INSERT INTO bytes SELECT number FROM numbers(256);
        CREATE VIEW above AS SELECT number FROM numbers(10) WHERE number > {least:UInt8}";
    let database = Database::new(&format!("{SHOP};\n{more}")).await;
    let mut app = App::on(&database).await;
    app.add("bytes")
        .output("count()")
        .edit(json!({"type": "set_sample", "card": "b", "sample": "0.25"}));
    assert_eq!(app.rows().await, json!([["64"]]));

    app.document.text.clear();
    let tables = app.session.reload_project().unwrap().tables;
    app.edit(json!(tables.iter().find(|table| table.name == "above").unwrap().edit));
    assert!(app.view().await.canvas.cards[0].problems[0].message.ends_with("above(name = 1)."));
    app.edit(json!({"type": "set_call", "card": "a", "call": "above(least = 8)"}));
    assert_eq!(app.rows().await, json!([["9"]]));

    app.document.text.clear();
    app.add("sales").pick("s.at", "Month of year").await.output("count()");
    let fill = json!({"from": "", "to": "6", "step": ""});
    app.edit(json!({"type": "add_sort", "sort": {"expr": "at_month_of_year", "direction": "asc", "nulls": "last", "fill": fill}}));
    assert_eq!(
        app.rows().await,
        json!([["1", "2"], ["2", "2"], ["3", "0"], ["4", "1"], ["5", "0"]])
    );

    app.document.text.clear();
    let mut clauses =
        app.add("sales").output("s.shop").output("count()").sort("count").view().await.clauses.spec;
    (clauses.grouping, clauses.totals) = (Grouping::Rollup, true);
    let result =
        app.edit(json!({"type": "set_clauses", "clauses": clauses})).run(json!({})).await.unwrap();
    assert_eq!(result.totals.unwrap().0[1].as_deref(), Some("5"));
    let rows = app.rows().await;
    assert_eq!([&rows[0][1], &rows[1][1], &rows[2][1]], ["1", "4", "5"]);
}

#[tokio::test]
async fn a_calculation_counts_repeated_rows_as_its_measure_does() {
    let (_database, mut app) = shop().await;
    let options =
        json!({"kind": "inner", "cardinality": "one_to_many", "global": false, "using": false});
    app.add("buyers")
        .add("sales")
        .drag("b.id", "s.buyer")
        .edit(json!({"type": "set_join", "card": "s", "options": options}));
    let start = app.output("s.shop").output("sum(b.v)").sort("shop").document.clone();
    let running = json!({"type": "add_calculation", "path": "query.select[1]", "calculation": "running_total"});
    assert_eq!(
        app.edit(running.clone()).rows().await,
        json!([["north", "3", "3"], ["south", "1", "4"]])
    );

    app.document = start;
    let opt_out = app.view().await.shelves.measures[0].problems[0].fixes.remove(0).edit;
    assert_eq!(
        app.edit(json!(opt_out)).edit(running).rows().await,
        json!([["north", "5", "5"], ["south", "1", "6"]])
    );
}

#[tokio::test]
async fn the_help_of_a_function_is_plain_text() {
    let (database, app) = shop().await;
    let marked = "SELECT countIf(description LIKE '%`%') > 100 AND countIf(description LIKE '%](%') > 100 FROM system.functions";
    assert_eq!(database.sql(marked).await, json!([[1]]));
    let functions = app.session.function_completions().unwrap();
    let help = || functions.iter().map(|function| function.documentation.as_str());
    let left: Vec<_> = help().filter(|text| text.contains("](") || text.contains('`')).collect();
    assert_eq!(left, [""; 0]);
    assert!(help().filter(|text| !text.is_empty()).count() > 1000);
}
