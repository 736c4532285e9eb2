use super::*;
use crate::api::{Arity, FailureCode, InputKind};
use crate::fields;

fn sentences(tab: &Tab) -> Vec<String> {
    tab.view().shelves.filters.iter().map(|chip| words(&chip.sentence)).collect()
}

#[test]
fn filters_read_as_sentences_and_their_editors_get_back_what_was_typed() {
    let mut tab = Tab::with_tables(&["orders"]);
    let typed: [(_, _, &[_]); 5] = [
        ("o.placed_at", "gte", &["2025-01-01"]),
        ("o.status", "in", &["new", "paid"]),
        ("o.id", "between", &["1", "18446744073709551615"]),
        ("o.placed_at", "in_last", &["30 day"]),
        ("o.attributes", "has_key", &["a, b"]),
    ];
    for (index, (expr, op, values)) in typed.into_iter().enumerate() {
        let view = tab.filter(expr, op, values).view();
        assert_eq!(json!(view.shelves.filters[index].spec), compare(expr, op, values));
    }
    let expected = [
        "placed_at on or after 2025-01-01",
        "status is new, paid",
        "id between 1 and 18446744073709551615",
        "placed_at in the last 30 days",
        "attributes has the key a, b",
    ];
    assert_eq!(sentences(&tab), expected);
    tab.assert_runnable();
}

#[test]
fn a_value_that_does_not_fit_is_refused() {
    let mut tab = Tab::with_tables(&["orders"]);
    for (expr, op, value) in [
        ("o.status", "eq", "payed"),
        ("o.total", "gt", "lots"),
        ("o.placed_at", "lt", ""),
        ("o.id", "between", "1"),
    ] {
        let refusal = tab.refusal(json!({"type": "add_filter", "place": {"type": "shelf"}, "filter": compare(expr, op, &[value])}));
        assert_eq!(refusal.code, FailureCode::InvalidValue, "{expr}");
    }
}

#[test]
fn groups_nest_negate_and_go_with_their_last_member() {
    let mut tab = Tab::with_tables(&["orders"]);
    let group = "query.where.all[0]";
    tab.filter("o.id", "eq", &["1"]);
    tab.edit(
        json!({"type": "set_filter", "path": group, "filter": {"type": "group", "mode": "none"}}),
    );
    tab.edit(json!({"type": "add_filter", "place": {"type": "group", "path": group}, "filter": compare("o.id", "eq", &["2"])}));
    assert_eq!(sentences(&tab), ["not (id is 1 or id is 2)"]);
    let second = tab.view().shelves.filters[0].children[1].path.clone();
    tab.edit(json!({"type": "negate_filter", "path": second}));
    tab.edit(
        json!({"type": "set_filter", "path": second, "filter": compare("o.id", "gt", &["3"])}),
    );
    assert_eq!(sentences(&tab), ["not (id is 1 or not (id above 3))"]);
    for _ in 0..2 {
        tab.edit(json!({"type": "remove", "path": "query.where.all[0].not.any[0]"}));
    }
    assert_eq!(tab.at("/query/where"), Json::Null);
}

#[test]
fn a_measure_named_like_a_column_is_still_what_is_filtered() {
    let mut tab = Tab::new(
        json!({"from": {"table": "orders", "as": "o"}, "select": ["o.status", {"expr": "sum(o.total)", "as": "total"}]}),
    );
    tab.filter("total", "gt", &["5"]);
    assert!(tab.view().sql.text.contains("HAVING"));
    assert_eq!(sentences(&tab), ["total above 5"]);
}

#[test]
fn a_value_becomes_a_parameter_and_a_value_again() {
    let mut tab = Tab::with_tables(&["orders"]);
    let before = tab.filter("o.placed_at", "lte", &["2025-01-31"]).at("");
    tab.edit(&tab.view().shelves.filters[0].actions[0].edit);
    assert_eq!(tab.at("/params/0/name"), "placed_at_to");
    let parameter = tab.view().parameters.remove(0);
    assert_eq!(
        (parameter.input.kind, parameter.spec.default),
        (InputKind::Date, vec!["2025-01-31".to_owned()])
    );
    assert_eq!(tab.edit(json!({"type": "remove", "path": parameter.path})).at(""), before);
}

#[test]
fn every_kind_of_value_survives_the_parameter_editor() {
    let typed: [(_, _, &[_], _); 4] = [
        ("o.status", "in", &["new", "paid"], Arity::Many),
        ("o.total", "between", &["1.5", "20"], Arity::Two),
        ("o.placed_at", "between", &["2025-01-01", "2025-01-31"], Arity::Two),
        ("o.placed_at", "in_last", &["3 month"], Arity::One),
    ];
    for (expr, op, values, arity) in typed {
        let mut tab = Tab::with_tables(&["orders"]);
        tab.filter(expr, op, values)
            .edit(json!({"type": "make_parameter", "path": "query.where.all[0]", "name": "p"}));
        let (before, parameter) = (tab.at(""), tab.view().parameters.remove(0));
        assert_eq!((parameter.input.arity, json!(parameter.spec.default)), (arity, json!(values)));
        tab.edit(json!({"type": "set_parameter", "name": "p", "parameter": parameter.spec}))
            .assert_runnable();
        assert_eq!(tab.at(""), before);
    }
}

#[test]
fn a_renamed_parameter_is_followed_and_an_abandoned_one_dropped() {
    let mut tab = Tab::new(
        json!({"from": {"table": "orders"}, "where": "id > {n:UInt8} AND '{n:UInt8}' != ''", "limit": {"param": "n"}}),
    );
    let mut spec = tab.view().parameters.remove(0).spec;
    (spec.name, spec.default) = ("top".to_owned(), vec!["5".to_owned()]);
    tab.edit(json!({"type": "set_parameter", "name": "n", "parameter": spec})).assert_runnable();
    assert_eq!(tab.at("/query/where"), "id > {top:UInt8} AND '{n:UInt8}' != ''");
    assert_eq!(tab.at("/query/limit"), json!({"param": "top"}));
    assert_eq!(
        tab.refusal(json!({"type": "remove", "path": "params[0]"})).code,
        FailureCode::InvalidEdit
    );
    tab.edit(json!({"type": "remove", "path": "query.where"}))
        .edit(json!({"type": "remove", "path": "query.limit"}));
    assert_eq!(tab.at("/params"), Json::Null);
}

#[test]
fn prewhere_is_offered_only_where_it_cannot_change_the_rows() {
    let mut tab = Tab::with_tables(&["orders"]);
    let moves = |tab: &Tab| {
        tab.view().shelves.filters[0].actions.iter().find(|a| a.label.contains("PREWHERE")).cloned()
    };
    let action = moves(tab.filter("o.id", "gt", &["1"])).unwrap();
    assert_eq!(tab.edit(action.edit).at("/query/prewhere/all/0/expr"), "o.id");
    assert_eq!(moves(Tab::with_tables(&["customers"]).filter("c.name", "eq", &["x"])), None);
}

#[test]
fn operators_and_inputs_fit_the_type() {
    let tab = Tab::with_tables(&["orders", "customers"]);
    let first = |expr| tab.analyse(|analysis| fields::options(analysis, expr)).operators.remove(0);
    assert_eq!(
        (first("o.status").id, first("o.status").input.choices),
        ("in".into(), vec!["new".into(), "paid".into()])
    );
    assert_eq!(
        (first("o.placed_at").label.as_str(), first("o.placed_at").input.kind),
        ("on or after", InputKind::DateTime)
    );
    assert_eq!((first("c.tags").id.as_str(), first("c.tags").suggests_values), ("has", true));
}

#[test]
fn an_expression_is_checked_as_it_is_typed() {
    let tab = Tab::with_tables(&["staff"]);
    let check = |text| tab.analyse(|analysis| fields::completions::check(analysis, text));
    assert_eq!(check("sum(s.`größe`) + 1"), []);
    let problem = check("s.`größe` + s.bos").remove(0);
    assert!(
        problem.from >= 12 && problem.to == 17 && problem.message.contains("boss"),
        "{problem:?}"
    );
}
