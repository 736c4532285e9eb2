use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::Definition;

const REPORT: &str = r#"{
  "version": 1,
  "summary": "Revenue by region and month",
  "tags": ["sales"],
  "params": [
    {"name": "since", "type": "Date", "default": "2025-01-01"},
    {"name": "country", "optional": true}
  ],
  "query": {
    "from": {"table": "orders", "as": "o"},
    "joins": [
      {"relationship": "order_customer", "as": "c", "kind": "inner"},
      {"table": "regions", "as": "r", "kind": "left", "on": "c.region_id = r.id", "cardinality": "many_to_one"}
    ],
    "select": [
      {"expr": "r.name", "as": "region"},
      {"expr": "o.placed_at", "bucket": "month", "as": "month"},
      {"expr": "sum(o.total)", "as": "revenue"}
    ],
    "where": {"all": [
      {"expr": "o.placed_at", "op": "gte", "param": "since"},
      {"expr": "c.country", "op": "eq", "param": "country"},
      {"expr": "o.status", "op": "in", "value": ["paid", "shipped"]}
    ]},
    "order_by": [{"expr": "revenue", "direction": "desc"}],
    "limit": 100
  },
  "layout": {"o": [20, 30], "c": [320, 50], "r": [620, 70]}
}
"#;

fn error(text: &str) -> String {
    Definition::from_json(text).unwrap_err().to_string()
}

fn with_query(query: &str) -> String {
    format!("{{\"version\": 1, \"query\":\n{query}\n}}")
}

#[test]
fn a_file_is_written_as_it_was_read() {
    assert_eq!(Definition::from_json(REPORT).unwrap().to_json(), REPORT);
}

#[test]
fn numbers_keep_their_digits() {
    let numbers = "[18446744073709551617, 0.10, 1e400, -0.1234567890123456789012345]";
    let text =
        with_query(&format!(r#"{{"where": {{"expr": "a", "op": "in", "value": {numbers}}}}}"#));
    assert!(Definition::from_json(&text).unwrap().to_json().contains(numbers));
}

#[test]
fn a_whole_number_may_have_a_point() {
    let definition = Definition::from_json(r#"{"version": 1.0, "query": {"limit": 20.0}}"#);
    assert_eq!(definition.unwrap().query, crate::Query::new().limit(20));
}

#[test]
fn slips_name_their_place_and_fix() {
    let cases = [
        (r#"{"limit": 1,}"#, "12: Remove this comma: none may come before `}`."),
        (r#"{"limit": 1 "offset": 2}"#, "12: A comma is missing here."),
        (r#"{limit: 1}"#, "2: Expected a key in double quotes, but found `limit`."),
        (r#"{'limit': 1}"#, "2: Use straight double quotes (\") here."),
        (r#"{} // all"#, "4: JSON has no comments. Remove this one."),
        (r#"{"limit": 1, "limit": 2}"#, "14: The key `limit` appears twice. Keep one."),
        (r#"{"select": ["é\d"]}"#, "15: Write a backslash as `\\\\`."),
        (r#"{"select": ["a]}"#, "13: This text has no closing quote. Write a line break as `\\n`."),
        (
            r#"{"limit": 01}"#,
            "11: This is not a JSON number. If it is text, put it in double quotes.",
        ),
        ("{\u{a0}}", "2: Remove the invisible character U+00A0 here."),
        (r#"{"selct": []}"#, "2: Unknown key `selct`. Did you mean `select`?"),
        (r#"{"unmatched": "zero"}"#, "15: Unknown value `zero`. Use one of `null`, `default`."),
        (r#"{"limit": -1}"#, "11: Expected a whole number, 0 or more, but found the number -1."),
        (r#"{"select": "id"}"#, "12: Expected a list in `[ ]`, but found the text \"id\"."),
        (r#"{"select": [1]}"#, "13: Expected text in double quotes, but found the number 1."),
        (r#"{"from": ["orders"]}"#, "10: Expected an object in `{ }`, but found a list."),
        (r#"{"select": [{"as": "a"}]}"#, "13: This object needs the key `expr`."),
        (r#"{"where": {"not": "a", "op": "eq"}}"#, "11: `op` needs an `expr` beside it."),
    ];
    for (query, expected) in cases {
        assert_eq!(error(&with_query(query)), format!("line 2, column {expected}"));
    }
    assert_eq!(
        error("{\"query\": [\n"),
        "line 1, column 11: The file ends before the `]` for this."
    );
    assert!(error(" \n").contains("The file is empty."));
}

#[test]
fn a_newer_version_is_reported_before_its_unknown_keys() {
    assert_eq!(
        error(r#"{"charts": [], "version": 2}"#),
        "line 1, column 27: This file has version 2, and this Tenon reads version 1. \
         Update Tenon to open it."
    );
    assert!(error(r#"{"query": {}}"#).ends_with("Add `\"version\": 1`."));
    assert!(error(r#"{"version": 0}"#).ends_with("`version` must be the number 1."));
}

#[test]
fn a_conflict_marker_is_named() {
    let text = "{\n<<<<<<< HEAD\n\"version\": 1\n=======\n>>>>>>> theirs\n}";
    assert!(error(text).starts_with("line 2, column 1: This is a git conflict marker."));
}

#[test]
fn limits_hold_at_their_edge_on_a_small_stack() {
    let nested = |(open, close): (&str, &str), levels: usize, core: &str| {
        format!("{}{core}{}", open.repeat(levels), close.repeat(levels))
    };
    let filters = move |levels| {
        with_query(&format!("{{\"where\": {}}}", nested(("{\"all\": [", "]}"), levels, "\"a\"")))
    };
    let check = move || {
        let subqueries = nested(("{\"from\": {\"query\": ", "}}"), 49, "{}");
        for text in [filters(98), with_query(&subqueries)] {
            let definition = Definition::from_json(&text).unwrap();
            assert_eq!(Definition::from_json(&definition.to_json()).unwrap(), definition);
        }
        for text in [filters(99), "[".repeat(500_000), "{\"a\":".repeat(100_000)] {
            assert!(error(&text).ends_with("nested deeper than the limit of 100."));
        }
    };
    std::thread::Builder::new().stack_size(512 << 10).spawn(check).unwrap().join().unwrap();

    let mut text = with_query("{}");
    text += &" ".repeat(MAX_FILE_BYTES - text.len());
    assert!(Definition::from_json(&text).is_ok());
    assert!(error(&(text + " ")).ends_with("larger than the limit of 4 MiB."));
}

#[test]
fn a_save_keeps_the_order_of_keys() {
    let previous = r#"{"query": {"select": [{"as": "b", "expr": "y"}], "from": {"table": "t"}}, "version": 1}"#;
    let edited = with_query(
        r#"{"from": {"table": "t"}, "select": ["x", {"expr": "y", "as": "b"}], "limit": 5}"#,
    );
    let expected = r#"{
  "query": {
    "select": [
      "x",
      {"as": "b", "expr": "y"}
    ],
    "limit": 5,
    "from": {"table": "t"}
  },
  "version": 1
}
"#;
    assert_eq!(to_string_like(&Definition::from_json(&edited).unwrap(), previous), expected);
}

#[test]
fn a_part_of_an_expression_is_found_past_escapes() {
    let text = with_query(r#"{"select": [{"expr": "'\u00e9\n' || totl", "as": "a"}]}"#);
    let item = NodePath::query().key("select").index(0);
    assert_eq!(&text[locate(&text, &item, Some(9..13)).unwrap()], "totl");
    assert!(text[locate(&text, &item.key("bucket"), None).unwrap()].starts_with("{\"expr\""));
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), ..Config::default() })]

    #[test]
    fn a_damaged_file_is_json_only_if_serde_json_agrees(
        at in 0..REPORT.len() - 3,
        cut in 0..3usize,
        patch in r#"[\[\]{}",:\\ué0-9e. -]{0,2}"#,
    ) {
        let text = format!("{}{patch}{}", &REPORT[..at], &REPORT[at + cut..]);
        match serde_json::from_str::<serde_json::Value>(&text) {
            Ok(value) => {
                let written = write::write(&parse_file(&text).unwrap());
                prop_assert_eq!(serde_json::from_str::<serde_json::Value>(&written).unwrap(), value);
            }
            Err(_) => prop_assert!(text.get(parse_file(&text).err().unwrap().span).is_some()),
        }
    }
}
