use super::*;
use crate::api::FailureCode;

fn edges(tab: &Tab) -> Vec<String> {
    let edges = tab.view().canvas.edges.into_iter();
    edges.map(|edge| format!("{} -{}-> {}", edge.from, edge.label, edge.to)).collect()
}

#[test]
fn a_drag_finds_the_relationship_from_either_end_in_either_direction() {
    for (from, to) in [("o.customer_id", "c.id"), ("c.id", "o.customer_id")] {
        let mut tab = Tab::with_tables(&["orders", "customers"]);
        assert_eq!(
            tab.drag(from, to).at("/query/joins"),
            json!([{"relationship": "order_customer", "as": "c"}])
        );
        let mut tab = Tab::with_tables(&["customers", "orders"]);
        assert_eq!(edges(tab.drag(from, to)), ["c -left 1:N-> o"]);
    }
}

#[test]
fn three_cards_join_in_any_order_of_adding_and_dragging() {
    let drags = [("o.customer_id", "c.id"), ("r.id", "c.region_id")];
    let [o, c, r] = ["orders", "customers", "regions"];
    for tables in [[o, c, r], [o, r, c], [c, o, r], [c, r, o], [r, o, c], [r, c, o]] {
        for first in 0..2 {
            let mut tab = Tab::with_tables(&tables);
            tab.drag(drags[first].0, drags[first].1).drag(drags[1 - first].0, drags[1 - first].1);
            tab.assert_runnable();
            let edges = tab.view().canvas.edges;
            assert_eq!(
                edges.iter().filter(|edge| edge.relationship.is_some()).count(),
                2,
                "{tables:?}"
            );
        }
    }
}

#[test]
fn one_pair_of_a_composite_relationship_brings_the_other() {
    let mut tab = Tab::with_tables(&["orders", "order_items"]);
    assert_eq!(tab.drag("oi.order_id", "o.id").view().canvas.edges[0].keys.len(), 2);
}

#[test]
fn a_second_drag_adds_a_key_and_keeps_what_the_relationship_said() {
    let mut tab = Tab::with_tables(&["orders", "customers"]);
    tab.drag("o.customer_id", "c.id").drag("c.org", "o.org");
    let join = json!({"table": "customers", "as": "c", "final": true, "kind": "left",
        "on": "o.customer_id = c.id AND o.org = c.org", "cardinality": "many_to_one"});
    assert_eq!(tab.at("/query/joins/0"), join);
}

#[test]
fn keys_that_cannot_be_compared_are_refused_with_their_types() {
    let mut tab = Tab::with_tables(&["orders", "customers"]);
    let refusal =
        tab.refusal(json!({"type": "connect", "from": column("o.id"), "to": column("c.name")}));
    assert_eq!(refusal.code, FailureCode::IncomparableKeys);
    assert!(refusal.message.starts_with("o.id is UInt64 and c.name is String"), "{refusal}");
}

#[test]
fn other_keys_drop_the_cardinality_and_conditions_survive() {
    let mut tab = Tab::with_tables(&["orders", "customers"]);
    tab.drag("o.customer_id", "c.id");
    tab.edit(json!({"type": "add_filter", "place": {"type": "join", "card": "c"}, "filter": compare("c.name", "neq", &["x"])}));
    tab.edit(json!({"type": "set_keys", "card": "c", "keys": [{"left": column("o.org"), "right": column("c.org")}]}));
    assert_eq!(
        tab.at("/query/joins/0/on"),
        json!({"all": ["o.org = c.org", {"expr": "c.name", "op": "neq", "value": "x"}]})
    );
    assert_eq!(edges(&tab), ["o -left-> c"]);

    let edge = tab.view().canvas.edges.remove(0);
    assert_eq!(edge.conditions.len(), 1);
    tab.edit(json!({"type": "remove", "path": edge.conditions[0].path}));
    tab.edit(json!({"type": "set_join", "card": "c", "options": {"kind": "left", "strictness": "any", "global": true, "using": true}}));
    assert_eq!(tab.at("/query/joins/0/using"), json!(["org"]));
    assert_eq!(edges(&tab), ["o -global left any-> c"]);
}

#[test]
fn of_a_kind_and_a_strictness_that_clash_the_later_stays() {
    let mut tab = Tab::with_tables(&["orders", "customers"]);
    tab.drag("o.org", "c.org");
    for (kind, strictness, edge) in [
        ("inner", None, "o -inner-> c"),
        ("inner", Some("semi"), "o -left semi-> c"),
        ("right", Some("semi"), "o -right semi-> c"),
        ("full", Some("semi"), "o -full-> c"),
    ] {
        let options =
            json!({"kind": kind, "strictness": strictness, "global": false, "using": false});
        tab.edit(json!({"type": "set_join", "card": "c", "options": options})).assert_runnable();
        assert_eq!(edges(&tab), [edge]);
    }
}

#[test]
fn a_key_written_inside_a_condition_is_not_written_twice() {
    let on = "o.customer_id = c.id AND o.total > c.region_id";
    let mut tab = Tab::new(
        json!({"from": {"table": "orders", "as": "o"}, "joins": [{"table": "customers", "as": "c", "on": on}]}),
    );
    assert_eq!(
        tab.drag("o.org", "c.org").at("/query/joins/0/on"),
        json!({"all": ["o.org = c.org", on]})
    );
}

#[test]
fn a_removed_edge_leaves_its_card() {
    let mut tab = Tab::with_tables(&["orders", "customers"]);
    tab.drag("o.customer_id", "c.id").edit(json!({"type": "remove_edge", "card": "c"}));
    assert_eq!(tab.at("/query/joins"), json!([{"table": "customers", "as": "c", "final": true}]));
}

#[test]
fn ghosts_offer_the_next_join_until_it_is_made() {
    let mut tab = Tab::with_tables(&["orders"]);
    let ghosts = tab.view().canvas.ghosts;
    let offered: Vec<_> =
        ghosts.iter().map(|ghost| format!("{} {}", ghost.title, ghost.subtitle)).collect();
    assert_eq!(
        offered,
        ["customers via order_customer · N:1", "order_items via order_lines · 1:N"]
    );
    assert!(ghosts[1].position.y >= ghosts[0].position.y + 48);
    tab.edit(&ghosts[0].edit).assert_runnable();
    let titles: Vec<_> = tab.view().canvas.ghosts.into_iter().map(|ghost| ghost.title).collect();
    assert_eq!(titles, ["order_items", "regions"]);
}

#[test]
fn a_chain_starts_from_whatever_is_on_the_canvas() {
    let chain = json!({"type": "add_relationship", "name": "order_region", "reverse": false});
    assert_eq!(edges(Tab::with_tables(&[]).edit(&chain)), ["o -left N:1-> c", "c -left N:1-> r"]);
    assert_eq!(
        edges(Tab::with_tables(&["regions"]).edit(&chain)),
        ["r -left 1:N-> c", "c -left 1:N-> o"]
    );
    let mut tab = Tab::with_tables(&["orders", "regions"]);
    assert_eq!(edges(tab.edit(&chain)), ["o -left N:1-> c", "c -left N:1-> r"]);
    assert_eq!(tab.refusal(chain).message, "The query uses order_region already.");
}

#[test]
fn a_table_joins_itself_both_ways() {
    let mut tab = Tab::with_tables(&["staff"]);
    for ghost in tab.view().canvas.ghosts {
        tab.edit(ghost.edit).assert_runnable();
    }
    let sql = tab.view().sql.text;
    assert!(sql.contains("s.boss = st.id") && sql.contains("s.id = sta.boss"), "{sql}");
}

#[test]
fn a_second_card_of_a_table_does_not_make_a_relationship_ambiguous() {
    let mut tab = Tab::with_tables(&["orders", "customers", "orders"]);
    tab.drag("o.customer_id", "c.id").drag("c.id", "ord.customer_id").assert_runnable();
    assert_eq!(edges(&tab), ["o -left N:1-> c", "c -left 1:N-> ord"]);
}

#[test]
fn an_unjoined_card_offers_its_relationship_first() {
    let mut tab = Tab::with_tables(&["customers", "regions"]);
    let fix = tab.view().canvas.cards[1].problems[0].fixes.remove(0);
    assert_eq!(fix.label, "Join to customers via customer_region");
    assert_eq!(edges(tab.edit(fix.edit)), ["c -left N:1-> r"]);
}
