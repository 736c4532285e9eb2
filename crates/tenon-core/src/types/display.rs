//! Types as the server spells them.

use std::fmt::{self, Display, Formatter};

use super::{Aggregate, DataType, Field, JsonHints};
use crate::quote::{is_word, string, write_quoted};

impl Display for DataType {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        use DataType::*;
        match self {
            Nothing => f.write_str("Nothing"),
            Bool => f.write_str("Bool"),
            Int { signed: true, bits } => write!(f, "Int{bits}"),
            Int { signed: false, bits } => write!(f, "UInt{bits}"),
            BFloat16 => f.write_str("BFloat16"),
            Float32 => f.write_str("Float32"),
            Float64 => f.write_str("Float64"),
            Decimal { precision, scale } => write!(f, "Decimal({precision}, {scale})"),
            String => f.write_str("String"),
            FixedString(length) => write!(f, "FixedString({length})"),
            Uuid => f.write_str("UUID"),
            Ipv4 => f.write_str("IPv4"),
            Ipv6 => f.write_str("IPv6"),
            Date => f.write_str("Date"),
            Date32 => f.write_str("Date32"),
            DateTime { zone: None } => f.write_str("DateTime"),
            DateTime { zone: Some(zone) } => write!(f, "DateTime({})", string(zone)),
            DateTime64 { precision, zone: None } => write!(f, "DateTime64({precision})"),
            DateTime64 { precision, zone: Some(zone) } => {
                write!(f, "DateTime64({precision}, {})", string(zone))
            }
            Time => f.write_str("Time"),
            Time64 { precision } => write!(f, "Time64({precision})"),
            Interval(unit) => write!(f, "Interval{unit:?}"),
            Enum { bits, labels } => {
                let labels = labels.iter().map(|(label, number)| {
                    fmt::from_fn(move |f| write!(f, "{} = {number}", string(label)))
                });
                write!(f, "Enum{bits}")?;
                write_arguments(f, labels)
            }
            Nullable(inner) => write!(f, "Nullable({inner})"),
            LowCardinality(inner) => write!(f, "LowCardinality({inner})"),
            Array(element) => write!(f, "Array({element})"),
            Map(key, value) => write!(f, "Map({key}, {value})"),
            Tuple(fields) => f.write_str("Tuple").and_then(|()| write_arguments(f, fields)),
            Nested(fields) => f.write_str("Nested").and_then(|()| write_arguments(f, fields)),
            Variant(members) => f.write_str("Variant").and_then(|()| write_arguments(f, members)),
            Json(hints) => write_json(f, hints),
            Object(argument) => write!(f, "Object({argument})"),
            Dynamic { max_types: None } => f.write_str("Dynamic"),
            Dynamic { max_types: Some(count) } => write!(f, "Dynamic(max_types={count})"),
            Geo(shape) => write!(f, "{shape:?}"),
            AggregateFunction(Aggregate { function, arguments, version }) => {
                let version = version.iter().map(|version| version as &dyn Display);
                let arguments = arguments.iter().map(|argument| argument as &dyn Display);
                f.write_str("AggregateFunction")?;
                write_arguments(f, version.chain([function as &dyn Display]).chain(arguments))
            }
            SimpleAggregateFunction { function, inner } => {
                write!(f, "SimpleAggregateFunction({function}, {inner})")
            }
            QBit { element, dimension, stride: None } => write!(f, "QBit({element}, {dimension})"),
            QBit { element, dimension, stride: Some(stride) } => {
                write!(f, "QBit({element}, {dimension}, {stride})")
            }
            Unknown(text) => f.write_str(text),
        }
    }
}

impl Display for Field {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some(name) = &self.name {
            write!(f, "{} ", element_name(name))?;
        }
        self.data_type.fmt(f)
    }
}

fn write_arguments<T: Display>(
    f: &mut Formatter<'_>,
    arguments: impl IntoIterator<Item = T>,
) -> fmt::Result {
    f.write_str("(")?;
    for (index, argument) in arguments.into_iter().enumerate() {
        write!(f, "{}{argument}", if index == 0 { "" } else { ", " })?;
    }
    f.write_str(")")
}

fn write_json(f: &mut Formatter<'_>, hints: &JsonHints) -> fmt::Result {
    let mut arguments = Vec::new();
    arguments.extend(hints.max_dynamic_types.map(|count| format!("max_dynamic_types={count}")));
    arguments.extend(hints.max_dynamic_paths.map(|count| format!("max_dynamic_paths={count}")));
    for (path, data_type) in &hints.typed_paths {
        arguments.push(match path.eq_ignore_ascii_case("skip") {
            true => format!("`{path}` {data_type}"),
            false => format!("{} {data_type}", element_name(path)),
        });
    }
    arguments.extend(hints.skipped_paths.iter().map(|path| format!("SKIP {}", element_name(path))));
    arguments.extend(
        hints.skipped_patterns.iter().map(|pattern| format!("SKIP REGEXP {}", string(pattern))),
    );
    f.write_str("JSON")?;
    if arguments.is_empty() { Ok(()) } else { write_arguments(f, arguments) }
}

/// Inside a type the server quotes far fewer words than a query has to.
fn element_name(name: &str) -> impl Display {
    const RESERVED: [&str; 7] = ["all", "distinct", "from", "null", "select", "table", "values"];
    fmt::from_fn(move |f| {
        if is_word(name) && !RESERVED.iter().any(|word| word.eq_ignore_ascii_case(name)) {
            f.write_str(name)
        } else {
            write_quoted(f, name, '`')
        }
    })
}
