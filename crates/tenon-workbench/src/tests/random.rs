//! Random gestures, picked from what each view offers.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use super::*;
use crate::api::{FieldRole, FilterChip};

/// What a user could do next, in groups that are equally likely.
fn gestures(view: &View, step: usize) -> Vec<Vec<Json>> {
    let (canvas, shelves) = (&view.canvas, &view.shelves);
    let columns = canvas.cards.iter().flat_map(|card| card.columns.iter().map(move |c| (card, c)));
    let ids: Vec<_> =
        columns.clone().map(|(card, c)| json!({"card": card.id, "column": c.name})).collect();
    let keys: Vec<_> = ids
        .iter()
        .filter(|id| id["column"].as_str().is_some_and(|name| name.ends_with("id")))
        .collect();
    let outputs: Vec<_> = shelves.columns.iter().chain(&shelves.measures).collect();
    let filters: Vec<&FilterChip> =
        shelves.filters.iter().chain(canvas.edges.iter().flat_map(|e| &e.conditions)).collect();
    let numbers = view
        .fields
        .iter()
        .filter(|field| field.role != FieldRole::Output && field.short_type.starts_with("UInt"));
    let paths = outputs
        .iter()
        .map(|o| &o.path)
        .chain(filters.iter().map(|f| &f.path))
        .chain(shelves.sorts.iter().map(|s| &s.path));
    let actions = (filters.iter().flat_map(|chip| &chip.actions))
        .chain(outputs.iter().flat_map(|chip| &chip.actions))
        .chain(canvas.cards.iter().flat_map(|card| card.problems.iter().flat_map(|p| &p.fixes)));
    let per_card =
        |edit: &dyn Fn(&str) -> Json| canvas.cards.iter().map(|card| edit(&card.id)).collect();
    let name = format!("name {step}");
    vec![
        TABLES.iter().map(|(name, ..)| json!({"type": "add_source", "source": {"type": "table", "name": name}})).collect(),
        canvas.ghosts.iter().map(|ghost| json!(ghost.edit)).collect(),
        vec![json!({"type": "add_relationship", "name": "order_region", "reverse": false}), json!({"type": "add_stage"})],
        keys.iter().flat_map(|a| keys.iter().map(move |b| json!({"type": "connect", "from": a, "to": b}))).collect(),
        ids.iter().map(|id| json!({"type": "toggle_column", "column": id})).collect(),
        ids.iter().map(|id| json!({"type": "unnest", "column": id})).collect(),
        columns.map(|(_, c)| json!({"type": "add_output", "output": {"expr": format!("uniqExact({})", c.expr)}})).collect(),
        numbers.map(|f| json!({"type": "add_filter", "place": {"type": "shelf"}, "filter": compare(&f.expr, "gt", &["1"])})).collect(),
        view.columns.iter().map(|column| json!({"type": "cycle_sort", "output": column.name})).collect(),
        outputs.iter().map(|o| json!({"type": "set_output", "path": o.path, "output": {"expr": o.spec.expr, "name": name}})).collect(),
        outputs.iter().map(|o| json!({"type": "reorder", "path": o.path, "to": outputs[0].path})).collect(),
        paths.map(|path| json!({"type": "remove", "path": path})).collect(),
        actions.map(|action| json!(action.edit)).collect(),
        per_card(&|card| json!({"type": "rename_card", "card": card, "alias": name})),
        [per_card(&|card| json!({"type": "remove_card", "card": card})), per_card(&|card| json!({"type": "remove_edge", "card": card}))].concat(),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 50, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 200, ..ProptestConfig::default() })]

    #[test]
    fn no_gesture_leaves_a_name_dangling(picks in prop::collection::vec(any::<(Index, Index)>(), 30)) {
        let mut tab = Tab::with_tables(&["orders"]);
        let mut view = tab.view();
        for (step, (group, gesture)) in picks.into_iter().enumerate() {
            let mut groups = gestures(&view, step);
            groups.retain(|group| !group.is_empty());
            let edit = gesture.get::<Json>(&groups[group.index(groups.len())]);
            if tab.attempt(serde_json::from_value(edit.clone()).unwrap()).is_err() {
                continue;
            }
            let before = std::mem::replace(&mut view, tab.view()).text;
            let dangling = view.problems.iter().find(|problem| {
                problem.code.starts_with("unknown_")
                    || ["syntax", "ambiguous_name", "duplicate_name", "cycle"].contains(&problem.code.as_str())
            });
            prop_assert!(dangling.is_none(), "{before}{edit}\n{}{dangling:?}", view.text);
        }
    }
}
