//! Random values of random types survive as parameters.

use jiff::civil::{Date, date};
use jiff::tz::TimeZone;
use jiff::{Timestamp, ToSpan};
use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::{Union, ValueTree};
use proptest::test_runner::TestRunner;
use tenon_core::{DataType, Statement, Value};
use tenon_tests::Database;

#[rustfmt::skip]
const SCALARS: &[&str] = &[
    "Bool", "Int8", "Int16", "Int32", "Int64", "Int128", "Int256", "UInt8", "UInt16", "UInt32",
    "UInt64", "UInt128", "UInt256", "BFloat16", "Float32", "Float64", "Decimal(9, 9)",
    "Decimal(18, 0)", "Decimal(38, 10)", "Decimal(76, 38)", "String", "FixedString(6)", "UUID",
    "IPv4", "IPv6", "Date", "Date32", "DateTime", "DateTime('Asia/Kolkata')", "DateTime64(0)",
    "DateTime64(3, 'America/New_York')", "DateTime64(9, 'UTC')", "Time", "Time64(6)", "IntervalDay",
    r"Enum8('a\'b' = -1, '' = 0, 'c\\d\te' = 1, 'NULL' = 2, '1' = 3)",
];

#[rustfmt::skip]
const OTHERS: &[&str] = &[
    "LowCardinality(Nullable(String))", "SimpleAggregateFunction(max, Nullable(UInt8))", "Point",
    "Ring", "LineString", "MultiLineString", "Polygon", "MultiPolygon", "JSON", "QBit(Float32, 3)",
    "Variant(Array(UInt8), Date, Int8)", "Array(Variant(String, UInt8))", "Array(Dynamic)",
    "Nested(a Int64, b String)",
];

fn any_type() -> impl Strategy<Value = String> {
    let scalar = || select(SCALARS).prop_map(String::from);
    let leaf = prop_oneof![scalar(), scalar().prop_map(|inner| format!("Nullable({inner})"))];
    leaf.prop_recursive(3, 8, 2, |inner| {
        let pair = (inner.clone(), inner.clone());
        let key = select(&["String", "Int64", "UInt8", "Date", "UUID"][..]);
        prop_oneof![
            inner.clone().prop_map(|element| format!("Array({element})")),
            (key, inner).prop_map(|(key, value)| format!("Map({key}, {value})")),
            pair.clone().prop_map(|(a, b)| format!("Tuple({a}, {b})")),
            pair.prop_map(|(a, b)| format!("Tuple(a {a}, `b c` {b})")),
        ]
    })
}

/// A value as it is sent, and as it must come back.
type Case = (Value, Value);

fn unchanged<T: Into<Value> + 'static>(
    values: impl Strategy<Value = T> + 'static,
) -> BoxedStrategy<Case> {
    values.prop_map(Into::into).prop_map(|value: Value| (value.clone(), value)).boxed()
}

fn text() -> BoxedStrategy<String> {
    let awkward =
        select(&[r"\N", "NULL", "", "'", "\\", "\r\n", " a ", "{p:String}", "?", "]"][..]);
    prop_oneof![awkward.prop_map(String::from), r#"[\x00-\x7f'"\\é😀]{0,8}"#].boxed()
}

fn integer(signed: bool, bits: u16) -> BoxedStrategy<String> {
    let spare = 128_u16.saturating_sub(bits);
    let ends =
        |least: i128, greatest: i128| prop_oneof![Just(least), Just(greatest), any::<i128>()];
    match (signed, bits) {
        (true, 256) => "-?[1-4][0-9]{0,76}".boxed(),
        (false, 256) => "10[0-9]{0,76}".boxed(),
        (true, _) => ends(i128::MIN, i128::MAX).prop_map(move |n| (n >> spare).to_string()).boxed(),
        (false, _) => ends(0, -1).prop_map(move |n| (n as u128 >> spare).to_string()).boxed(),
    }
}

fn decimal(precision: u8, scale: u8) -> BoxedStrategy<String> {
    let digits = |pattern: String| proptest::string::string_regex(&pattern).unwrap();
    match (precision - scale, scale) {
        (0, _) => digits(format!(r"-?0\.[0-9]{{0,{}}}[1-9]", scale - 1)),
        (whole, 0) => digits(format!("-?[1-9][0-9]{{0,{}}}", whole - 1)),
        (whole, _) => {
            digits(format!(r"-?[1-9][0-9]{{0,{}}}\.[0-9]{{0,{}}}[1-9]", whole - 1, scale - 1))
        }
    }
    .boxed()
}

fn day(first: Date, days: i32) -> BoxedStrategy<Case> {
    let offset = prop_oneof![Just(0), Just(days), 0..=days];
    unchanged(offset.prop_map(move |offset| (first + offset.days()).to_string()))
}

/// Sent as ISO 8601 or as the time on the type's clock.
fn moment(
    data_type: &DataType,
    seconds: std::ops::Range<i64>,
    precision: u8,
) -> BoxedStrategy<Case> {
    let zone = TimeZone::get(data_type.time_zone().unwrap_or("UTC")).unwrap();
    let unit = 10_i32.pow(9 - u32::from(precision));
    let seconds = prop_oneof![Just(seconds.start), Just(seconds.end - 1), 1..99_999_i64, seconds];
    let case = move |(second, nanosecond, as_iso): (i64, i32, bool)| {
        let instant = Timestamp::new(second, nanosecond / unit * unit).unwrap();
        let local = zone.to_datetime(instant);
        let on_clock = format!("{} {:.*}", local.date(), precision.into(), local.time());
        (if as_iso { instant.to_string() } else { on_clock.clone() }.into(), on_clock.into())
    };
    (seconds, 0..1_000_000_000, any::<bool>()).prop_map(case).boxed()
}

fn list(cases: impl Strategy<Value = Vec<Case>> + 'static) -> BoxedStrategy<Case> {
    let unzip = |cases: Vec<Case>| cases.into_iter().unzip::<_, _, Vec<_>, Vec<_>>();
    cases.prop_map(unzip).prop_map(|(sent, back)| (sent.into(), back.into())).boxed()
}

fn object(entries: impl IntoIterator<Item = (String, Case)>) -> Case {
    let split = |(key, (sent, back)): (String, Case)| ((key.clone(), sent), (key, back));
    let (sent, back) = entries.into_iter().map(split).unzip();
    (Value::Object(sent), Value::Object(back))
}

fn case(data_type: &DataType) -> BoxedStrategy<Case> {
    use DataType as T;
    let null = || unchanged(Just(Value::Null));
    match data_type {
        T::Bool => unchanged(any::<bool>()),
        &T::Int { signed, bits: bits @ ..64 } => {
            unchanged(integer(signed, bits).prop_map(Value::Number))
        }
        &T::Int { signed, bits } => unchanged(integer(signed, bits)),
        T::Interval(_) => unchanged(integer(true, 64)),
        T::BFloat16 => unchanged((-255..256).prop_map(|n| n as f32 / 4.0)),
        T::Float32 => unchanged(proptest::num::f32::ANY),
        T::Float64 => unchanged(proptest::num::f64::ANY),
        &T::Decimal { precision, scale } => unchanged(decimal(precision, scale)),
        T::String | T::Dynamic { .. } => unchanged(text()),
        T::FixedString(_) => unchanged(r"[\x00-\x7f]{4}é"),
        T::Uuid => unchanged("[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}"),
        T::Ipv4 => unchanged(any::<u32>().prop_map(|n| std::net::Ipv4Addr::from(n).to_string())),
        T::Ipv6 => unchanged(any::<u128>().prop_map(|n| std::net::Ipv6Addr::from(n).to_string())),
        T::Date => day(date(1970, 1, 1), 65_535),
        T::Date32 => day(date(1900, 1, 1), 146_096),
        T::DateTime { .. } => moment(data_type, 0..1 << 32, 0),
        &T::DateTime64 { precision, .. } => {
            moment(data_type, -2_208_900_000..9_223_372_036, precision)
        }
        T::Time => unchanged("-?[1-9][0-9]{1,2}(:[0-5][0-9]){2}"),
        T::Time64 { .. } => unchanged(r"-?[1-9][0-9]{1,2}(:[0-5][0-9]){2}\.[0-9]{6}"),
        T::Enum { labels, .. } => unchanged(select(labels.clone()).prop_map(|(label, _)| label)),
        T::Nullable(inner) => prop_oneof![1 => null(), 3 => case(inner)].boxed(),
        T::LowCardinality(inner) | T::SimpleAggregateFunction { inner, .. } => case(inner),
        // The server refuses `[[]]` for an array of three dimensions.
        T::Array(element) if element.element().and_then(T::element).is_some() => {
            let is_filled = |(sent, _): &Case| sent.to_string().contains(|c| !"[],".contains(c));
            list(vec(case(element), 1..4)).prop_filter("only empty arrays", is_filled).boxed()
        }
        T::Array(element) => list(vec(case(element), 0..4)),
        T::QBit { element, dimension, .. } => list(vec(case(element), *dimension as usize)),
        T::Nested(fields) => case(&T::array(T::Tuple(fields.clone()))),
        T::Geo(shape) => case(&shape.storage()),
        T::Variant(members) => Union::new(members.iter().map(case).chain([null()])).boxed(),
        T::Json(_) => btree_map("[a-z]{1,3}", unchanged("é[a-z'\"\\\\\t]{0,5}"), 0..3)
            .prop_map(object)
            .boxed(),
        T::Map(key, value) => {
            let key = case(key).prop_map(|(key, _)| key.to_text().into_owned());
            btree_map(key, case(value), 0..3).prop_map(object).boxed()
        }
        T::Tuple(fields) => {
            let elements: Vec<_> = fields.iter().map(|field| case(&field.data_type)).collect();
            match fields.iter().map(|field| field.name.clone()).collect::<Option<Vec<_>>>() {
                Some(names) => {
                    elements.prop_map(move |e| object(names.iter().cloned().zip(e))).boxed()
                }
                None => list(elements),
            }
        }
        other => panic!("no values of {other}"),
    }
}

/// The same float has several shortest texts, such as `1e16` and `10000000000000000`.
fn canonical(value: &Value) -> Value {
    match value {
        Value::Number(text) => text.parse::<f64>().unwrap().into(),
        Value::Array(items) => items.iter().map(canonical).collect(),
        Value::Object(entries) => {
            Value::Object(entries.iter().map(|(k, v)| (k.clone(), canonical(v))).collect())
        }
        other => other.clone(),
    }
}

#[tokio::test]
async fn random_values_come_back_unchanged() {
    const VALUES_OF_EACH_TYPE: usize = 16;
    let db = Database::new("").await;
    let mut runner = TestRunner::deterministic();
    let mut types: Vec<_> = SCALARS.iter().chain(OTHERS).map(ToString::to_string).collect();
    types.extend(SCALARS.iter().map(|scalar| format!("Array({scalar})")));
    types.extend(vec(any_type(), 80).new_tree(&mut runner).unwrap().current());
    let mut wrong = Vec::new();
    for data_type in types.iter().map(|text| text.parse::<DataType>().unwrap()) {
        let cases =
            vec(case(&data_type), VALUES_OF_EACH_TYPE).new_tree(&mut runner).unwrap().current();
        let mut statement = Statement::new("SELECT 1");
        for (index, (sent, _)) in cases.iter().enumerate() {
            statement.sql += &format!(", {{p{index}:{data_type}}} AS c{index}");
            statement.params.push((format!("p{index}"), sent.to_parameter(&data_type).unwrap()));
        }
        for (account, connection) in db.accounts() {
            match connection.fetch(&statement).await {
                Ok(result) => wrong.extend(
                    (result.rows[0][1..].iter().zip(&cases))
                        .find(|(actual, (_, back))| canonical(actual) != canonical(back))
                        .map(|(actual, (sent, _))| {
                            format!("{account:?} {data_type}: {sent} became {actual}")
                        }),
                ),
                Err(error) => wrong.push(format!("{account:?} {data_type}: {error}")),
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
