use std::cmp::Ordering::{Equal, Greater, Less};

use super::*;
use crate::limits::MAX_PARAMETER_BYTES;
use crate::{DataType, Definition};

fn json(text: &str) -> Value {
    Value::from_json(text).unwrap()
}

fn of(text: &str) -> DataType {
    text.parse().unwrap()
}

#[test]
fn parameters_are_written_from_their_type() {
    for (data_type, value, text) in [
        ("String", r#""C:\\tmp\t'x'""#, r"C:\\tmp\t'x'"),
        ("String", "0.10", "0.10"),
        ("Nullable(String)", "null", r"\N"),
        ("Array(Nullable(String))", r#"["NULL", null]"#, "['NULL',NULL]"),
        ("Int8", r#"" -128 ""#, "-128"),
        ("UInt16", "1.5e3", "1500"),
        ("UInt8", "-0.0", "0"),
        ("UInt8", "true", "1"),
        ("Array(UInt128)", r#"["18446744073709551617"]"#, "[18446744073709551617]"),
        ("Decimal(5, 3)", "-5.0e-2", "-0.05"),
        ("Decimal(2, 2)", "0.25000", "0.25"),
        ("Float64", r#""-Infinity""#, "-inf"),
        ("Date", r#""2025-03-02T00:00:00.000Z""#, "2025-03-02"),
        ("DateTime", r#""2025-03-02""#, "2025-03-02 00:00:00"),
        ("DateTime", r#""2025-03-02T08:15""#, "2025-03-02 08:15:00"),
        ("DateTime", r#""1970-01-01T01:00:05+01:00""#, "0000000005"),
        ("DateTime('America/Sao_Paulo')", r#""2018-11-04""#, "1541300400"),
        ("DateTime64(3)", r#""2025-05-10T14:00:00.25+02:00""#, "1746878400.250"),
        ("DateTime64(1, 'UTC')", r#""1969-12-31T23:59:59.5Z""#, "1969-12-31 23:59:59.5"),
        ("Time64(3)", r#""-100:05:00.5""#, "-100:05:00.500"),
        ("Time", r#""9:30""#, "09:30:00"),
        ("Enum8('a' = 1, 'b' = 2)", "2", "b"),
        ("IPv6", r#""192.0.2.1""#, "::ffff:192.0.2.1"),
        ("Tuple(a Int8, b Date)", r#"{"b": "2020-02-29", "a": 1}"#, "(1,'2020-02-29')"),
        ("Map(UInt16, Bool)", r#"{"7": true}"#, "{7:true}"),
        ("Array(Variant(String, UInt8))", r#"[12, "12"]"#, "[12,'12']"),
    ] {
        assert_eq!(json(value).to_parameter(&of(data_type)).as_deref(), Ok(text), "{data_type}");
    }
}

#[test]
fn what_the_server_would_change_is_refused() {
    for (data_type, value, message) in [
        ("UInt8", "256", "256 is outside UInt8, which holds 0 to 255."),
        ("UInt64", "-1", "is outside UInt64"),
        ("Int256", "1e2000000000", "is outside Int256"),
        ("Int32", "1.5", "is not a whole number"),
        ("Int32", r#""1,5""#, "is not a number"),
        ("Int32", "null", "Int32 has no NULL"),
        ("Int32", "[1]", "is not a single value"),
        ("Decimal(5, 2)", "1.005", "more digits after the point than the 2"),
        ("Decimal(5, 2)", "1000", "more digits before the point than the 3"),
        ("Float32", "1e39", "is too large for Float32"),
        ("FixedString(2)", r#""éé""#, "has 4 bytes"),
        ("Date", r#""2025-02-29""#, "is not a day of the calendar"),
        ("Date", r#""1969-12-31""#, "holds 1970-01-01 to 2149-06-06"),
        ("Date", r#""2025-01-01 10:00:00""#, "has a time of day"),
        ("Date32", "1740873600", "is not written like 2025-01-31"),
        ("DateTime", "20250101", "is not written like"),
        ("DateTime", r#""2106-02-07 06:28:16""#, "is outside DateTime"),
        ("DateTime", r#""2025-01-01 10:00:00.5""#, "more digits of a second"),
        ("DateTime('Europe/Rome')", r#""2025-03-30 02:30:00""#, "clocks skip it"),
        ("DateTime64(9)", r#""2263-01-01""#, "is outside DateTime64(9)"),
        ("Time", r#""10:61:00""#, "is not a time"),
        ("UUID", r#""123e4567-e89b""#, "is not a UUID"),
        ("IPv4", r#""1.2.3.256""#, "is not an IPv4 address"),
        ("Enum8('paid' = 1)", r#""piad""#, "Did you mean `paid`?"),
        ("Array(Array(UInt8))", "[[], [1, 999]]", "In item 2: In item 2: 999 is outside"),
        ("Tuple(city String)", r#"{"citty": ""}"#, "Did you mean `city`?"),
        ("Tuple(Int8, Int8)", "[1]", "is not a list of 2 values"),
        ("Dynamic", "1", "would reach the server as text"),
        ("AggregateFunction(sum, Int8)", "1", "cannot be sent"),
    ] {
        let error = json(value).to_parameter(&of(data_type)).unwrap_err();
        assert!(error.message.contains(message), "{data_type}: {error}");
    }
}

#[test]
fn a_parameter_has_a_size_limit() {
    let text = |length| Value::from("a".repeat(length)).to_parameter(&DataType::String);
    assert!(text(MAX_PARAMETER_BYTES).is_ok());
    assert!(text(MAX_PARAMETER_BYTES + 1).unwrap_err().message.contains("takes 129 KiB"));
}

#[test]
fn numbers_keep_every_digit_in_a_definition() {
    let number = "123456789012345678901234567890.100";
    let filter = format!(r#"{{"all": [{{"expr": "a", "op": "in", "value": [{number}]}}]}}"#);
    let text = format!(r#"{{"version": 1, "query": {{"where": {filter}}}}}"#);
    assert!(Definition::from_json(&text).unwrap().to_json().contains(number));
    assert_eq!(Value::from([f64::NAN, 1.0, 1e300]).to_json(), "[null,1,1e300]");
}

#[test]
fn nesting_is_limited() {
    let deep = "[".repeat(100_000) + &"]".repeat(100_000);
    assert!(Value::from_json(&deep).unwrap_err().message.contains("more than 100 deep"));
}

#[test]
fn typed_input_reads_back() {
    for (data_type, text, value) in [
        ("String", " a, b ", r#"" a, b ""#),
        ("UInt8", " 7 ", "7"),
        ("Bool", "true", "true"),
        ("Nullable(Date)", "", "null"),
        ("Nullable(String)", "null", r#""null""#),
        ("Array(UInt8)", "1,2,\r\n3\n", "[1, 2, 3]"),
        ("Array(String)", "Paris, TX\r\nRome", r#"["Paris, TX", "Rome"]"#),
        ("Array(String)", r#"['[a]', ""]"#, r#"["[a]", ""]"#),
        ("Array(String)", "", "[]"),
        ("Array(Tuple(Int8, String))", "(1, 'a'), (2, 'b')", r#"[[1, "a"], [2, "b"]]"#),
        ("Tuple(Date, Int8)", "2025-01-01, 2", r#"["2025-01-01", 2]"#),
        ("Map(String, Int8)", r#"{"a": 1}"#, r#"{"a": 1}"#),
    ] {
        let (data_type, value) = (of(data_type), json(value));
        assert_eq!(Value::from_input(text, &data_type), Ok(value.clone()), "{text}");
        assert_eq!(Value::from_input(&value.to_input(), &data_type), Ok(value), "{text}");
    }
}

#[test]
fn values_compare_exactly() {
    for (data_type, left, right, order) in [
        ("UInt64", r#""9007199254740993""#, "9007199254740992", Some(Greater)),
        ("Decimal(9, 2)", "-10", "-9.99", Some(Less)),
        ("Decimal(9, 2)", "0", "0.01", Some(Less)),
        ("Decimal(9, 2)", "1.50", "15e-1", Some(Equal)),
        ("String", "10", "9", Some(Less)),
        ("DateTime('Asia/Seoul')", r#""2025-01-01""#, r#""2024-12-31T15:00:00Z""#, Some(Equal)),
        ("Enum8('z' = 1, 'a' = 2)", r#""z""#, r#""a""#, Some(Less)),
        ("IPv4", r#""9.0.0.0""#, r#""10.0.0.0""#, Some(Less)),
        ("Array(Int8)", "[1, 2]", "[1]", Some(Greater)),
        ("Float64", r#""nan""#, "1", None),
        ("UInt8", "300", "1", None),
        ("Map(String, Int8)", "{}", "{}", None),
    ] {
        assert_eq!(json(left).compare(&json(right), &of(data_type)), order, "{left} {right}");
    }
}
