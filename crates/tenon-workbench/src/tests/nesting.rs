use super::*;
use crate::api::{CardKind, FailureCode};

fn add_table(name: &str) -> Json {
    json!({"type": "add_source", "source": {"type": "table", "name": name}})
}

fn crumbs(tab: &Tab) -> Vec<String> {
    tab.view().breadcrumbs.into_iter().map(|crumb| crumb.label).collect()
}

#[test]
fn a_stage_is_a_card_that_opens_on_the_query_as_it_was() {
    let mut tab = Tab::with_tables(&["regions"]);
    tab.edit(json!({"type": "move_cards", "moves": [{"card": "r", "position": {"x": 7, "y": 9}}]}));
    tab.tick("r.name").edit(json!({"type": "cycle_sort", "output": "name"}));
    tab.edit(json!({"type": "add_stage"})).edit(json!({"type": "add_stage"})).assert_runnable();
    assert_eq!(tab.at("/query/order_by"), json!(["stage_2.name"]));
    for _ in 0..2 {
        tab.focus = tab.view().canvas.cards[0].opens.clone().unwrap();
    }
    assert_eq!(crumbs(&tab), ["test", "stage_2", "stage_1"]);
    assert_eq!(json!(tab.view().canvas.cards[0].position), json!({"x": 7, "y": 9}));
}

#[test]
fn branches_come_and_go() {
    let mut tab = Tab::with_tables(&["regions"]);
    let alone = tab.tick("r.name").at("/query");
    tab.edit(json!({"type": "add_branch", "op": "union_all"}))
        .edit(add_table("customers"))
        .tick("c.name");
    assert_eq!(crumbs(&tab), ["test", "branch 2"]);
    tab.focus = "query".to_owned();
    tab.assert_runnable();
    assert!(
        tab.view()
            .canvas
            .cards
            .iter()
            .all(|card| card.kind == CardKind::Branch && card.columns.len() == 1)
    );
    assert_eq!(tab.refusal(add_table("orders")).code, FailureCode::InvalidEdit);
    assert_eq!(tab.edit(json!({"type": "remove_card", "card": "branch 2"})).at("/query"), alone);
}

#[test]
fn a_named_query_is_used_renamed_and_kept_while_in_use() {
    let mut tab = Tab::new(json!({}));
    tab.edit(json!({"type": "add_named_query", "name": "places", "recursive": false}))
        .edit(add_table("regions"));
    tab.focus = "query".to_owned();
    tab.assert_runnable();
    tab.edit(json!({"type": "remove_card", "card": "places"}));
    tab.edit(&tab.view().shelves.named[0].actions[0].edit).tick("p.name");
    tab.edit(json!({"type": "set_named", "path": "query.with[0]", "name": "areas", "expr": ""}))
        .assert_runnable();
    let card = tab.view().canvas.cards.remove(0);
    assert_eq!(
        (card.kind, card.title.as_str(), card.opens.as_deref()),
        (CardKind::Named, "areas", Some("query.with[0].query"))
    );
    assert_eq!(
        tab.refusal(json!({"type": "remove", "path": "query.with[0]"})).code,
        FailureCode::InvalidEdit
    );
}

#[test]
fn a_named_expression_is_renamed_where_it_is_used() {
    let mut tab = Tab::new(
        json!({"with": [{"as": "rate", "expr": "2"}], "from": {"table": "orders"}, "select": ["total * rate"]}),
    );
    tab.edit(json!({"type": "set_named", "path": "query.with[0]", "name": "fx", "expr": "3"}))
        .assert_runnable();
    assert_eq!(tab.at("/query/select/0"), "total * fx");
}

#[test]
fn a_filter_opens_its_new_subquery() {
    let mut tab = Tab::with_tables(&["orders"]);
    let filter = json!({"type": "compare", "expr": "o.customer_id", "op": "in", "operand": {"type": "subquery"}});
    tab.edit(json!({"type": "add_filter", "place": {"type": "shelf"}, "filter": filter}));
    assert_eq!(tab.focus, "query.where.all[0].query");
    tab.edit(add_table("customers")).tick("c.id").assert_runnable();
}

#[test]
fn a_focus_that_is_gone_falls_back() {
    let mut tab = Tab::with_tables(&["orders"]);
    tab.focus = "query.joins[3].query.from.query".to_owned();
    assert_eq!(tab.view().focus, "query");
}
