use super::*;
use crate::api::FailureCode;

fn report() -> Tab {
    Tab::new(json!({
        "from": {"table": "orders", "as": "o"},
        "joins": [{"relationship": "order_customer", "as": "c"}, {"relationship": "customer_region", "as": "r"}],
        "select": ["r.name", {"expr": "uniqExact(c.id)", "as": "buyers"}, "sum(o.total)"],
        "where": {"all": [{"expr": "buyers", "op": "gt", "value": 1}, "o.total > 5 AND 'c.id' != ''"]},
        "order_by": ["buyers"]
    }))
}

#[test]
fn new_cards_get_free_aliases_and_places_and_final_where_it_matters() {
    let tab = Tab::with_tables(&["orders", "customers", "order_items", "orders"]);
    let cards = tab.view().canvas.cards;
    let seen: Vec<_> =
        cards.iter().map(|card| (card.id.as_str(), card.is_final, card.position.x)).collect();
    assert_eq!(
        seen,
        [("o", None, 24), ("c", Some(true), 324), ("oi", None, 624), ("ord", None, 924)]
    );
}

#[test]
fn an_unjoined_card_stops_the_query_until_a_cross_join_is_asked_for() {
    let mut tab = Tab::with_tables(&["orders", "regions"]);
    let view = tab.view();
    let card = &view.canvas.cards[1];
    assert!(card.unjoined && !view.runnable && view.canvas.edges.is_empty());
    assert!(card.problems[0].message.starts_with("regions is not joined yet."));
    let fixes = &card.problems[0].fixes;
    assert_eq!(fixes[0].label, "Join to orders via order_customer → customer_region");
    tab.edit(&fixes[1].edit).assert_runnable();
    assert_eq!(tab.view().canvas.edges[0].label, "cross");
}

#[test]
fn removing_a_card_takes_its_readers_and_theirs_and_unjoins_what_hung_from_it() {
    let mut tab = report();
    tab.edit(json!({"type": "remove_card", "card": "c"}));
    let expected = json!({
        "from": {"table": "orders", "as": "o"},
        "joins": [{"table": "regions", "as": "r"}],
        "select": ["r.name", "sum(o.total)"],
        "where": {"all": ["o.total > 5 AND 'c.id' != ''"]}
    });
    assert_eq!(tab.at("/query"), expected);
    assert_eq!(tab.notice.as_deref(), Some("Also removed 3 chips that used customers."));
}

#[test]
fn removing_the_first_card_makes_the_next_the_start() {
    let mut tab = report();
    tab.edit(json!({"type": "remove_card", "card": "o"})).assert_runnable();
    assert_eq!(tab.at("/query/from"), json!({"table": "customers", "as": "c", "final": true}));
    assert_eq!(tab.at("/query/joins"), json!([{"relationship": "customer_region", "as": "r"}]));
    tab.edit(json!({"type": "remove_card", "card": "c"}))
        .edit(json!({"type": "remove_card", "card": "r"}));
    assert_eq!(tab.at(""), json!({"version": 1, "query": {}}));
}

#[test]
fn a_new_alias_is_followed_everywhere_but_in_text() {
    let mut tab = report();
    tab.edit(json!({"type": "rename_card", "card": "c", "alias": "the buyer"})).assert_runnable();
    assert_eq!(tab.at("/query/select/1/expr"), "uniqExact(`the buyer`.id)");
    assert_eq!(tab.at("/query/where/all/1"), "o.total > 5 AND 'c.id' != ''");
    assert_eq!(tab.at("/layout/the buyer"), json!([324, 24]));
    let taken = tab.refusal(json!({"type": "rename_card", "card": "r", "alias": "o"}));
    assert_eq!(taken.code, FailureCode::InvalidName);
}

#[test]
fn a_card_in_the_middle_of_a_chain_can_be_renamed() {
    let mut tab = Tab::new(json!({
        "from": {"table": "orders", "as": "o"},
        "joins": [{"relationship": "order_region", "as": "r"}],
        "select": ["c.*", "r.name"]
    }));
    tab.edit(json!({"type": "rename_card", "card": "c", "alias": "b"})).assert_runnable();
    let steps = json!([{"relationship": "order_customer", "as": "b"}, {"relationship": "customer_region", "as": "r"}]);
    assert_eq!(tab.at("/query/joins"), steps);
    assert_eq!(tab.at("/query/select/0"), "b.*");
}

#[test]
fn final_can_be_turned_off_on_a_relationship() {
    let mut tab = report();
    tab.edit(json!({"type": "set_final", "card": "c", "is_final": false}));
    assert!(!tab.view().sql.text.contains("FINAL"));
}

#[test]
fn nested_arrays_are_unnested_side_by_side_and_go_with_their_card() {
    let mut tab = Tab::with_tables(&["orders", "order_items"]);
    tab.drag("o.id", "oi.order_id")
        .edit(json!({"type": "unnest", "column": column("oi.part.sku")}));
    let arrays = json!([{"expr": "oi.`part.sku`", "as": "part_sku"}, {"expr": "oi.`part.count`", "as": "part_count"}]);
    assert_eq!(tab.at("/query/joins/1"), json!({"array": arrays}));
    tab.tick("part_sku.part_count").assert_runnable();
    tab.edit(json!({"type": "remove_card", "card": "oi"}));
    assert_eq!(tab.at("/query"), json!({"from": {"table": "orders", "as": "o"}}));
}

#[test]
fn a_saved_query_passes_on_what_it_needs_until_it_is_given_a_value() {
    let mut tab = Tab::new(json!({}));
    tab.edit(json!({"type": "add_source", "source": {"type": "saved", "name": "big_orders"}}))
        .assert_runnable();
    assert_eq!(tab.at("/query/from/params"), json!({"least": {"param": "least"}}));
    let value = json!({"type": "values", "values": ["9.5"]});
    tab.edit(json!({"type": "set_argument", "card": "bo", "name": "least", "value": value}));
    assert_eq!(tab.view().canvas.cards[0].arguments[0].values, ["9.5"]);
    assert_eq!(tab.at("/params"), Json::Null);
}

#[test]
fn arranging_forgets_where_cards_were_dragged() {
    let mut tab = report();
    tab.edit(
        json!({"type": "move_cards", "moves": [{"card": "o", "position": {"x": -70, "y": 500}}]}),
    );
    assert_eq!(tab.at("/layout"), json!({"o": [-70, 500], "c": [324, 24], "r": [624, 24]}));
    tab.edit(json!({"type": "arrange"}));
    assert_eq!(tab.at("/layout/o"), json!([24, 24]));
}
