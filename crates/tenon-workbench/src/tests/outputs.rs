use super::*;
use crate::api::FailureCode;
use crate::fields;

fn add(expr: &str) -> Json {
    json!({"type": "add_output", "output": {"expr": expr}})
}

#[test]
fn groupings_go_before_measures_and_unticking_takes_every_reader() {
    let mut tab = Tab::with_tables(&["orders"]);
    tab.edit(add("sum(o.total)"))
        .tick("o.status")
        .edit(json!({"type": "cycle_sort", "output": "sum_total"}));
    assert_eq!(tab.at("/query/select"), json!(["o.status", "sum(o.total)"]));
    assert_eq!(
        tab.tick("o.total").at("/query"),
        json!({"from": {"table": "orders", "as": "o"}, "select": ["o.status"]})
    );
}

#[test]
fn unticking_one_of_every_column_keeps_the_others() {
    let mut tab = Tab::new(json!({"from": {"table": "regions", "as": "r"}, "select": ["r.*"]}));
    assert_eq!(tab.tick("r.id").at("/query/select"), json!(["r.name"]));
}

#[test]
fn a_new_name_is_followed_by_sorts_filters_and_outer_queries() {
    let mut tab = Tab::new(json!({
        "from": {"as": "s", "query": {"from": {"table": "orders", "as": "o"}, "select": ["o.status", "sum(o.total)"],
            "where": {"expr": "sum_total", "op": "gt", "value": 1}, "order_by": ["-sum_total"]}},
        "select": ["s.sum_total * 2"]
    }));
    tab.focus = "query.from.query".to_owned();
    let rename = |name| json!({"type": "set_output", "path": "query.from.query.select[1]", "output": {"expr": "sum(o.total)", "name": name}});
    tab.edit(rename("net sales")).assert_runnable();
    assert_eq!(tab.at("/query/select/0"), "s.`net sales` * 2");
    assert_eq!(tab.at("/query/from/query/order_by/0"), "-`net sales`");
    // Under a column's name, the filter must still mean the measure.
    tab.edit(rename("total"));
    assert_eq!(tab.at("/query/from/query/where/expr"), "(sum(o.total))");
    assert_eq!(tab.refusal(rename("status")).code, FailureCode::InvalidName);
}

#[test]
fn a_sort_stays_on_its_column_when_given_names_shift() {
    let mut tab = Tab::with_tables(&["orders", "customers"]);
    tab.drag("o.customer_id", "c.id")
        .tick("o.id")
        .tick("c.id")
        .edit(json!({"type": "cycle_sort", "output": "c_id"}));
    tab.tick("o.id").assert_runnable();
    assert_eq!(tab.at("/query/select"), json!([{"expr": "c.id", "as": "c_id"}]));
}

#[test]
fn written_grouping_keys_follow_the_outputs() {
    let mut tab = Tab::with_tables(&["orders"]);
    let mut clauses = tab.tick("o.status").edit(add("count()")).view().clauses.spec;
    clauses.grouping = crate::api::Grouping::Rollup;
    tab.edit(json!({"type": "set_clauses", "clauses": clauses})).tick("o.org");
    assert_eq!(tab.at("/query/group_by"), json!({"rollup": ["status", "o.org"]}));
    assert_eq!(tab.tick("o.status").tick("o.org").at("/query/group_by"), Json::Null);
}

#[test]
fn the_form_of_more_clauses_gives_back_what_it_was_given() {
    let mut tab = Tab::new(json!({
        "from": {"table": "orders"}, "distinct": {"on": ["org"]}, "select": ["org", "count()"],
        "group_by": {"sets": [["org"], []]}, "subtotal_keys": "default", "totals": true, "order_by": ["org"],
        "limit_by": {"limit": 2, "offset": 1, "by": ["org"]}, "limit": 10, "offset": 5, "with_ties": true,
        "unmatched": "default", "settings": {"max_threads": 2, "log_comment": "7", "use_query_cache": true}
    }));
    let (before, clauses) = (tab.at(""), tab.view().clauses);
    assert_eq!(tab.edit(json!({"type": "set_clauses", "clauses": clauses.spec})).at(""), before);
    assert_eq!(clauses.chips.len(), 10);
    for chip in clauses.chips {
        tab.edit(json!({"type": "remove", "path": chip.path}));
    }
    assert_eq!(
        tab.at("/query"),
        json!({"from": {"table": "orders"}, "select": ["org", "count()"], "order_by": ["org"]})
    );
}

#[test]
fn chips_move_within_their_list() {
    let mut tab = Tab::with_tables(&["regions"]);
    tab.tick("r.id")
        .tick("r.name")
        .edit(json!({"type": "reorder", "path": "query.select[1]", "to": "query.select[0]"}));
    assert_eq!(tab.at("/query/select"), json!(["r.name", "r.id"]));
}

#[test]
fn a_state_is_only_offered_to_its_merge_function() {
    let measures = Tab::with_tables(&["staff"])
        .analyse(|analysis| fields::options(analysis, "s.seen"))
        .measures;
    let exprs: Vec<_> = measures.iter().map(|measure| measure.spec.expr.as_str()).collect();
    assert_eq!(exprs, ["quantilesMerge(0.5, 0.9)(s.seen)"]);
}

#[test]
fn a_new_card_does_not_capture_bare_names() {
    let mut tab = Tab::new(json!({
        "from": {"table": "orders", "as": "o"},
        "select": ["org", "status", {"expr": "count()", "as": "quantity"}],
        "where": {"expr": "quantity", "op": "gt", "value": 1},
        "order_by": ["quantity"]
    }));
    tab.edit(json!({"type": "add_relationship", "name": "order_lines", "reverse": false}));
    assert_eq!([tab.at("/query/select/0"), tab.at("/query/select/1")], ["o.org", "status"]);
    assert_eq!(
        [tab.at("/query/where/expr"), tab.at("/query/order_by/0")],
        ["(count())", "quantity"]
    );
}

#[test]
fn a_click_on_a_heading_continues_a_sort_that_is_spelled_otherwise() {
    let mut tab = Tab::new(
        json!({"from": {"table": "orders", "as": "o"}, "select": ["id"], "order_by": ["o.id"]}),
    );
    tab.edit(json!({"type": "cycle_sort", "output": "id"}));
    assert_eq!(tab.at("/query/order_by"), json!([{"expr": "id", "direction": "desc"}]));
}

#[test]
fn grouping_moves_a_sort_to_its_bucket_or_drops_it() {
    let mut tab = Tab::new(json!({
        "from": {"table": "orders", "as": "o"},
        "select": ["o.status", {"expr": "o.placed_at", "bucket": "day"}],
        "order_by": ["o.placed_at", "o.id", "o.status"]
    }));
    assert_eq!(tab.edit(add("count()")).at("/query/order_by"), json!(["placed_at", "o.status"]));
    assert!(tab.notice.unwrap().starts_with("Also removed 1 chip"));
}
