//! The 22 TPC-H queries on the canvas.

use tenon_tests::tpch;
use tenon_workbench::api::FilterChip;

use super::*;

#[tokio::test]
async fn every_tpch_query_opens_at_every_focus() {
    let database = tpch::database(0.001).await;
    let mut app = App::on(&database).await;
    let mut nested = 0;
    for number in 1..=22 {
        app.document.text.clear();
        app.type_sql(&tpch::sql(number))
            .await
            .unwrap_or_else(|failure| panic!("{number}: {failure}"));
        let mut pending = vec!["query".to_owned()];
        while let Some(focus) = pending.pop() {
            app.document.focus.clone_from(&focus);
            let view = app.view().await;
            assert!(
                view.confirmed && view.problems.is_empty() && view.focus == focus,
                "{number}: {:?}",
                view.problems
            );
            check_canvas(&view);
            let named = view.shelves.named.iter().filter_map(|chip| chip.opens.clone());
            let cards = view.canvas.cards.iter().filter_map(|card| card.opens.clone());
            let inner: Vec<_> =
                named.chain(cards).chain(opened_by(&view.shelves.filters)).collect();
            nested += inner.len();
            pending.extend(inner.into_iter().filter(|inner| inner.starts_with(&focus)));
        }
    }
    assert!(nested >= 15, "{nested}");
}

fn opened_by(chips: &[FilterChip]) -> Vec<String> {
    chips
        .iter()
        .flat_map(|chip| chip.opens.clone().into_iter().chain(opened_by(&chip.children)))
        .collect()
}

/// Every card has columns and a place of its own, every join has a key, and every chip has SQL.
fn check_canvas(view: &View) {
    let (cards, text) = (&view.canvas.cards, &view.text);
    assert_eq!(view.canvas.edges.len() + 1, cards.len(), "{text}");
    assert!(view.canvas.edges.iter().all(|edge| !edge.keys.is_empty()), "{text}");
    for (index, card) in cards.iter().enumerate() {
        assert!(
            !card.columns.is_empty() && card.columns.iter().all(|column| !column.name.is_empty()),
            "{text}"
        );
        let is_near = |other: &tenon_workbench::api::Card| {
            (other.position.x - card.position.x).abs() < 208
                && (other.position.y - card.position.y).abs() < 67
        };
        assert!(!cards[..index].iter().any(is_near), "{text}");
    }
    let shelves = &view.shelves;
    let outputs = shelves.columns.iter().chain(&shelves.measures).map(|chip| &chip.path);
    for path in outputs.chain(shelves.filters.iter().map(|chip| &chip.path)) {
        assert!(view.sql.spans.iter().any(|span| span.path == *path), "{path}\n{text}");
    }
}
