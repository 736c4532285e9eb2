use super::*;
use crate::api::FailureCode;

#[test]
fn a_new_query_is_empty_and_has_no_problem() {
    let view = Tab::new(json!({})).view();
    assert!(view.problems.is_empty() && !view.runnable && view.sql.text.is_empty());
}

#[test]
fn chips_read_as_sentences_and_light_their_sql() {
    let tab = Tab::new(json!({
        "from": {"table": "staff", "as": "s"},
        "joins": [{"table": "orders", "as": "o", "on": "o.org = s.id"}],
        "select": [{"expr": "'😀'", "as": "é"}, "s.id", {"expr": "o.placed_at", "bucket": "5 minute"},
            {"expr": "sum(o.total)", "as": "revenue"}, "count()"]
    }));
    let view = tab.view();
    let chips: Vec<_> = view.shelves.columns.iter().chain(&view.shelves.measures).collect();
    let sentences: Vec<_> = chips.iter().map(|chip| words(&chip.sentence)).collect();
    assert_eq!(
        sentences,
        ["é · '😀'", "s.id", "placed_at by 5 minutes", "revenue · sum of total", "count of rows"]
    );

    let units: Vec<u16> = view.sql.text.encode_utf16().collect();
    let span = view.sql.spans.iter().find(|span| span.path == chips[3].path).unwrap();
    assert_eq!(
        String::from_utf16_lossy(&units[span.from as usize..span.to as usize]),
        "sum(o.total) AS revenue"
    );
}

#[test]
fn a_problem_is_on_its_chip_with_a_fix_that_works() {
    let mut tab =
        Tab::new(json!({"from": {"table": "orders", "as": "o"}, "select": ["o.id", "o.totl"]}));
    let chips = tab.view().shelves.columns;
    assert!(chips[0].problems.is_empty());
    assert_eq!(chips[1].problems[0].code, "unknown_column");
    assert_eq!(tab.edit(&chips[1].problems[0].fixes[0].edit).at("/query/select/1"), "o.total");
}

#[test]
fn broken_sources_are_cards_that_can_be_removed() {
    let mut tab = Tab::new(json!({
        "from": {"table": "orders", "as": "o"},
        "joins": [{"relationship": "nowhere"}, {"table": "gone", "on": "gone.id = o.id"}]
    }));
    for card in &tab.view().canvas.cards[1..] {
        assert!(!card.problems.is_empty(), "{}", card.id);
        tab.edit(json!({"type": "remove_card", "card": card.id}));
    }
    tab.assert_runnable();
}

#[test]
fn json_that_cannot_be_read_is_refused_at_its_place() {
    let refusal = Tab::new(json!({}))
        .refusal(json!({"type": "replace_json", "json": "{\"version\": 1,\n \"qery\": {}}"}));
    assert_eq!((refusal.code, refusal.position.unwrap().line), (FailureCode::InvalidFile, 2));
}
