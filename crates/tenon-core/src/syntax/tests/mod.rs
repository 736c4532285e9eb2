mod round_trip;

use super::*;
use crate::diagnostic::Code;
use crate::path::NodeId;

fn reprint(text: &str) -> String {
    print_expr(&parse_expr(text, NodeId::default()).unwrap())
}

#[test]
fn parentheses_stay_only_where_they_are_needed_or_help() {
    for (text, printed) in [
        ("((a + b)) + (c * d)", "a + b + c * d"),
        ("a - (b - c)", "a - (b - c)"),
        ("a and b or c", "(a AND b) OR c"),
        ("not a = 1", "NOT (a = 1)"),
        ("- - 1", "-(-1)"),
        ("(1).1", "(1).1"),
        ("a in 1", "a IN (1)"),
        ("`select`.\"x y\"", "`select`.`x y`"),
    ] {
        assert_eq!(reprint(text), printed);
    }
}

#[test]
fn special_forms_become_calls() {
    for (text, printed) in [
        ("0.1::Decimal(9, 2)", "CAST('0.1', 'Decimal(9, 2)')"),
        ("CAST(a AS Enum('it\\'s' = 1))", r"CAST(a, 'Enum(\'it\\\'s\' = 1)')"),
        ("EXTRACT(day FROM t)", "toDayOfMonth(t)"),
        ("a ? b : c", "if(a, b, c)"),
        ("COUNT(*)", "count()"),
    ] {
        assert_eq!(reprint(text), printed);
    }
}

#[test]
fn nothing_can_follow_an_expression() {
    for text in
        ["a; DROP TABLE t", "a FROM t", "a) OR (1", "a /* open", "{p:UInt8} }", "`f`(1)", ""]
    {
        assert_eq!(parse_expr(text, NodeId::default()).unwrap_err().code, Code::Syntax, "{text}");
    }
}

#[test]
fn nesting_is_refused_just_past_the_limit() {
    let shapes: [fn(usize) -> String; 6] = [
        |depth| format!("{}1{}", "(".repeat(depth), ")".repeat(depth)),
        |depth| format!("{}1{}", "f(".repeat(depth), ")".repeat(depth)),
        |depth| format!("{}a", "NOT ".repeat(depth)),
        |depth| format!("{}1", "x -> ".repeat(depth)),
        |depth| format!("1{}", " + 1".repeat(depth)),
        |depth| format!("a{}", "[1]".repeat(depth)),
    ];
    for shape in shapes {
        assert!(parse_expr(&shape(100), NodeId::default()).is_ok(), "{}", shape(2));
        for depth in [101, 100_000] {
            assert_eq!(
                parse_expr(&shape(depth), NodeId::default()).unwrap_err().code,
                Code::TooLarge,
                "{}",
                shape(2)
            );
        }
    }
}

#[test]
fn long_flat_lists_are_not_nesting() {
    for joint in [" OR ", " AND "] {
        assert!(parse_expr(&vec!["a = 1"; 10_000].join(joint), NodeId::default()).is_ok());
    }
    assert!(parse_statement(&vec!["SELECT 1"; 1000].join(" UNION ALL ")).is_ok());
}
