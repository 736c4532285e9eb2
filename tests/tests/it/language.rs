//! The parts of a definition that have no SQL of their own: relationships, saved queries, optional
//! parameters, join order and the NULLs of outer joins.

use serde_json::{Value as Json, json};
use tenon_core::{Statement, Value};
use tenon_tests::{Account, Database, definition, to_json};

pub(crate) async fn school() -> Database {
    let mut db = Database::new(
        "CREATE TABLE towns (id UInt8, name String) ENGINE = MergeTree ORDER BY id;
        INSERT INTO towns VALUES (0, 'Zero'), (1, 'Oslo'), (2, 'Rome');
        CREATE TABLE pupils (id UInt8, name String, town UInt8, mentor UInt8, fee UInt16, v UInt8) ENGINE = ReplacingMergeTree(v) ORDER BY id;
        SYSTEM STOP MERGES pupils;
        INSERT INTO pupils VALUES (1, 'Old', 2, 0, 1, 1);
        INSERT INTO pupils VALUES (1, 'Ada', 1, 0, 50, 2), (2, 'Bo', 1, 1, 50, 1), (3, 'Cy', 7, 1, 20, 1);
        CREATE TABLE marks (pupil UInt8, mark UInt8, notes Map(String, String), place Tuple(room UInt8), tags Array(String)) ENGINE = MergeTree ORDER BY pupil;
        INSERT INTO marks VALUES (1, 4, {'by': 'x'}, (3), ['a']), (1, 6, {}, (0), []), (2, 5, {}, (1), ['b']), (9, 1, {}, (2), [])",
    )
    .await;
    let link = |name, from, key, to, alias| json!({"name": name, "from": from, "to": to, "on": [{"from": key, "to": "id"}], "cardinality": "many_to_one", "as": alias});
    db.relationships = serde_json::from_value(json!([
        link("marked", "marks", "pupil", "pupils", "p"),
        link("home", "pupils", "town", "towns", "t"),
        link("mentor", "pupils", "mentor", "pupils", "elder"),
        {"name": "mark_town", "chain": ["marked", "home"], "as": "place_of"}
    ]))
    .unwrap();
    db
}

async fn rows(db: &Database, query: Json) -> Json {
    db.rows(query, json!({})).await
}

#[tokio::test]
async fn a_relationship_works_from_either_end_and_reads_current_rows() {
    let db = school().await;
    let forwards = json!({"from": {"table": "marks"}, "joins": [{"relationship": "marked"}], "select": ["mark", "p.name"], "order_by": ["mark"]});
    assert_eq!(rows(&db, forwards).await, json!([[1, null], [4, "Ada"], [5, "Bo"], [6, "Ada"]]));
    let backwards = json!({"from": {"table": "towns"}, "joins": [{"relationship": "home"}], "select": ["towns.name", "count(pupils.id)"], "order_by": ["name"]});
    assert_eq!(rows(&db, backwards).await, json!([["Oslo", "2"], ["Rome", "0"], ["Zero", "0"]]));
    let with_old_rows = json!({"from": {"table": "towns"}, "joins": [{"relationship": "home", "kind": "inner", "final": false}], "select": ["count()"]});
    assert_eq!(rows(&db, with_old_rows).await, json!([["3"]]));
}

#[tokio::test]
async fn a_chain_joins_each_step_once() {
    let db = school().await;
    // Pupil 9 does not exist, and must not be taken for someone from town 0.
    let wanted = json!([[1, null], [4, "Oslo"], [5, "Oslo"], [6, "Oslo"]]);
    for joins in [
        json!([{"relationship": "mark_town"}]),
        json!([{"relationship": "marked", "as": "who"}, {"relationship": "mark_town"}]),
    ] {
        let query = json!({"from": {"table": "marks"}, "joins": joins, "select": ["mark", "place_of.name"], "order_by": ["mark"]});
        assert_eq!(rows(&db, query).await, wanted);
    }
    let backwards = json!({"from": {"table": "towns"}, "joins": [{"relationship": "mark_town", "as": "m", "kind": "inner"}], "select": ["towns.name", "sum(m.mark)"]});
    assert_eq!(rows(&db, backwards).await, json!([["Oslo", "15"]]));
}

#[tokio::test]
async fn a_relationship_of_a_table_with_itself_goes_both_ways() {
    let db = school().await;
    let pairs = |reverse| {
        json!({
            "from": {"table": "pupils", "as": "p", "final": true},
            "joins": [{"relationship": "mentor", "as": "other", "kind": "inner", "reverse": reverse}],
            "select": ["p.name", "other.name"],
            "order_by": ["name", "other_name"]
        })
    };
    assert_eq!(rows(&db, pairs(false)).await, json!([["Bo", "Ada"], ["Cy", "Ada"]]));
    assert_eq!(rows(&db, pairs(true)).await, json!([["Ada", "Bo"], ["Ada", "Cy"]]));
}

#[tokio::test]
async fn a_relationship_may_start_from_a_table_listed_after_it() {
    let query = json!({
        "from": {"table": "marks"},
        "joins": [{"relationship": "home", "kind": "inner"}, {"table": "pupils", "final": true, "on": "pupils.id = marks.pupil"}],
        "select": ["t.name", "max(mark)"]
    });
    assert_eq!(rows(&school().await, query).await, json!([["Oslo", 6]]));
}

#[tokio::test]
async fn every_side_of_an_outer_join_is_null_without_a_row() {
    let db = school().await;
    let query = |kind| {
        json!({
            "from": {"table": "pupils", "as": "p", "final": true},
            "joins": [{"table": "marks", "as": "m", "kind": kind, "on": "m.pupil = p.id"}],
            "select": ["p.name", "m.mark", "m.notes['by']", "m.place.room", "m.tags[1]"],
            "where": "p.id IS NULL OR m.mark IS NULL OR m.mark = 6",
            "order_by": ["name"]
        })
    };
    let (matched, no_mark, no_pupil) = (
        json!(["Ada", 6, "", 0, ""]),
        json!(["Cy", null, null, null, null]),
        json!([null, 1, "", 2, ""]),
    );
    assert_eq!(rows(&db, query("left")).await, json!([matched, no_mark]));
    assert_eq!(rows(&db, query("right")).await, json!([matched, no_pupil]));
    assert_eq!(rows(&db, query("full")).await, json!([matched, no_mark, no_pupil]));
}

/// The rows that generated code gets: one text, with a switch for each optional input.
async fn by_template(db: &Database, query: Json, inputs: &Json) -> Json {
    let compiled = db.compile(Account::ReadOnly, &definition(query)).await;
    let template = compiled.template().unwrap();
    let mut params = Vec::new();
    for parameter in compiled.parameters() {
        let given = Some(Value::from(inputs[&parameter.name].clone()))
            .filter(|value| *value != Value::Null);
        let switch = template.switches.iter().find(|(input, _)| *input == parameter.name);
        params.extend(switch.map(|(_, name)| (name.clone(), given.is_some().to_string())));
        let by_day = template.day_switches.iter().find(|(input, _)| *input == parameter.name);
        params.extend(by_day.map(|(_, name)| {
            (
                name.clone(),
                given.as_ref().is_some_and(|value| value.to_input().len() == 10).to_string(),
            )
        }));
        let value =
            given.or(parameter.value.clone()).unwrap_or(Value::stand_in(&parameter.data_type));
        params.push((parameter.name.clone(), value.to_parameter(&parameter.data_type).unwrap()));
    }
    to_json(
        &db.on(Account::ReadOnly)
            .fetch(&Statement::new(template.sql).with_params(params))
            .await
            .unwrap()
            .rows,
    )
}

#[tokio::test]
async fn one_text_tells_a_day_from_a_moment() {
    let db = Database::new("CREATE TABLE bells (at DateTime) ORDER BY at; INSERT INTO bells VALUES ('2025-03-01 00:00:00'), ('2025-03-01 09:00:00'), ('2025-03-02 00:00:00')").await;
    let query = json!({
        "params": [{"name": "until", "optional": true}],
        "query": {"from": {"table": "bells"}, "select": ["count()"], "where": {"expr": "at", "op": "lte", "param": "until"}}
    });
    for (until, wanted) in
        [(json!("2025-03-01 00:00:00"), "1"), (json!("2025-03-01"), "2"), (Json::Null, "3")]
    {
        assert_eq!(
            by_template(&db, query.clone(), &json!({"until": until})).await,
            json!([[wanted]])
        );
    }
}

#[tokio::test]
async fn an_unset_optional_limit_cuts_nothing() {
    let db = school().await;
    let query = json!({
        "params": [{"name": "top", "optional": true}, {"name": "skip", "optional": true}],
        "query": {"from": {"table": "towns"}, "select": ["id"], "order_by": ["id"], "limit": {"param": "top"}, "offset": {"param": "skip"}}
    });
    for (inputs, wanted) in [
        (json!({}), json!([[0], [1], [2]])),
        (json!({"skip": 2}), json!([[2]])),
        (json!({"top": 1}), json!([[0]])),
    ] {
        assert_eq!(by_template(&db, query.clone(), &inputs).await, wanted);
        assert_eq!(db.rows(query.clone(), inputs).await, wanted);
    }
}

#[tokio::test]
async fn an_unset_optional_parameter_drops_only_its_comparison() {
    let db = school().await;
    let is = |param| json!({"expr": "mark", "op": "eq", "param": param});
    let marks = async |filter: &Json, inputs| {
        let params = json!([{"name": "a", "optional": true}, {"name": "b", "optional": true}]);
        let query = json!({"from": {"table": "marks"}, "select": ["arraySort(groupArray(mark))"], "where": filter});
        let query = json!({"params": params, "query": query});
        let rows = db.rows(query.clone(), Json::clone(&inputs)).await;
        assert_eq!(by_template(&db, query, &inputs).await, rows);
        rows[0][0].clone()
    };
    let either = json!({"all": ["mark > 1", {"any": [is("a"), is("b")]}]});
    assert_eq!(marks(&either, json!({})).await, json!([4, 5, 6]));
    assert_eq!(marks(&either, json!({"a": 4, "b": null})).await, json!([4]));
    assert_eq!(marks(&either, json!({"a": 4, "b": 6})).await, json!([4, 6]));
    let neither = json!({"not": {"any": [is("a"), "mark = {b:UInt8}"]}});
    assert_eq!(marks(&neither, json!({})).await, json!([1, 4, 5, 6]));
    assert_eq!(marks(&neither, json!({"b": 5})).await, json!([1, 4, 6]));
}

#[tokio::test]
async fn a_saved_query_takes_its_parameters_from_each_use() {
    let mut db = school().await;
    let good = json!({
        "params": [{"name": "least", "default": 5}, {"name": "who", "optional": true}],
        "query": {
            "from": {"table": "marks"},
            "select": [{"expr": "count()", "as": "n"}],
            "where": {"all": [{"expr": "mark", "op": "gte", "param": "least"}, {"expr": "pupil", "op": "eq", "param": "who"}]}
        }
    });
    db.saved_queries.insert("good".to_owned(), definition(good));
    let query = json!({
        "params": [{"name": "least"}],
        "query": {
            // The saved query reads the table, not this entry of the same name.
            "with": [{"as": "marks", "query": {"select": [{"expr": "100", "as": "mark"}]}}],
            "from": {"saved": "good", "as": "by_default"},
            "joins": [
                {"saved": "good", "as": "fixed", "params": {"least": 1, "who": 1}, "kind": "cross"},
                {"saved": "good", "as": "passed", "params": {"least": {"param": "least"}}, "kind": "cross"},
                {"table": "marks", "kind": "cross"}
            ],
            "select": ["by_default.n", "fixed.n", "passed.n", "mark"]
        }
    });
    assert_eq!(db.rows(query, json!({"least": 4})).await, json!([["2", "2", "3", 100]]));
}

#[tokio::test]
async fn a_filter_waits_for_the_measure_or_window_that_it_uses() {
    let query = json!({
        "with": [{"as": "pass", "expr": "2 + 1"}],
        "from": {"table": "marks"},
        "select": ["pupil", {"expr": "sum(mark)", "as": "mark"}, {"expr": "rank() OVER (ORDER BY sum(mark))", "as": "place_in_class"}],
        "where": {"all": ["mark > pass", {"expr": "sum(mark)", "op": "gte", "value": 5}, {"expr": "place_in_class", "op": "eq", "value": 2}]},
        "order_by": ["sum(mark)"]
    });
    assert_eq!(rows(&school().await, query).await, json!([[1, "10", "2"]]));
}

#[tokio::test]
async fn gaps_are_filled_a_bucket_at_a_time() {
    let db = Database::new("CREATE TABLE fairs (day Date) ORDER BY day; INSERT INTO fairs VALUES ('2025-01-20'), ('2025-03-05')").await;
    let mut months =
        vec![json!(["2025-01-01", "1"]), json!(["2025-02-01", "0"]), json!(["2025-03-01", "1"])];
    for (name, direction) in [("month", "asc"), ("day", "desc")] {
        let query = json!({
            "from": {"table": "fairs"},
            "select": [{"expr": "day", "bucket": "month", "as": name}, "count()"],
            "order_by": [{"expr": name, "direction": direction, "fill": true}]
        });
        assert_eq!(rows(&db, query).await, json!(months));
        months.reverse();
    }
}

#[tokio::test]
async fn a_subtotal_has_null_for_its_keys() {
    let mut query = json!({
        "from": {"table": "towns"},
        "select": ["id", {"expr": "length(name) % 2", "as": "odd"}, {"expr": "id + 1", "as": "next"}, "sum(id)"],
        "group_by": {"sets": [["id"], ["odd"]]},
        "where": "id < 2",
        "order_by": ["id", "odd", "grouping(id)"]
    });
    let db = school().await;
    assert_eq!(
        rows(&db, query.clone()).await,
        json!([[0, null, 1, "0"], [1, null, 2, "1"], [null, 0, null, "1"]])
    );
    query["subtotal_keys"] = json!("default");
    assert_eq!(rows(&db, query).await, json!([[0, 0, 1, "0"], [0, 0, 1, "1"], [1, 0, 2, "1"]]));
}

#[tokio::test]
async fn a_combination_can_be_filtered_sorted_and_cut() {
    let names = |table| json!({"from": {"table": table}, "select": ["name"]});
    let query = json!({
        "combine": {"op": "union_all", "queries": [names("towns"), names("pupils")]},
        "where": {"expr": "name", "op": "starts_with", "value": "O"},
        "order_by": [{"expr": "name", "direction": "desc"}],
        "limit": 1
    });
    assert_eq!(rows(&school().await, query).await, json!([["Oslo"]]));
}

#[tokio::test]
async fn inlined_values_give_the_rows_of_parameters() {
    let db = school().await;
    let awkward = "a'b\\c\t`\n\\N";
    let query = definition(json!({
        "params": [{"name": "top", "default": 2}],
        "query": {
            "from": {"table": "marks"},
            "select": ["mark", "{text:String}", "{list:Array(Nullable(String))}", "{nothing:Nullable(UInt8)}", "{day:Date}", "{exact:Decimal(38, 30)}"],
            "where": {"all": [{"expr": "mark", "op": "in", "value": [4, 5, 6]}, {"expr": "tags", "op": "has_any", "value": ["a", "b", awkward]}]},
            "order_by": ["mark"],
            "limit": {"param": "top"}
        }
    }));
    let inputs = json!({"text": awkward, "list": [awkward, null], "nothing": null, "day": "2025-02-03", "exact": "0.1"});
    let Value::Object(pairs) = inputs.clone().into() else { unreachable!() };
    let sql = db.compile(Account::Full, &query).await.inline(&pairs).unwrap();
    let inlined = db.full().fetch(&Statement::new(&sql)).await.unwrap().rows;
    assert_eq!(to_json(&inlined)[1][1], awkward);
    assert_eq!(inlined, db.result(&query, inputs).await.rows, "{sql}");
}

#[tokio::test]
async fn an_output_can_be_named_in_its_expression() {
    let db =
        Database::new("CREATE TABLE t ORDER BY total AS SELECT number AS total FROM numbers(4)")
            .await;
    let query =
        json!({"from": {"table": "t"}, "select": ["sum(total) AS total"], "where": "total > 1"});
    let result = db.result(&definition(query), json!({})).await;
    assert_eq!((result.columns[0].name.as_str(), &result.rows[0][0]), ("total", &"5".into()));
}
