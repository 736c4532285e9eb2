//! The names of types.

use super::{DataType, Geo, IntervalUnit};

/// The type that a name stands for, if it takes no arguments.
pub(super) fn plain_type(name: &str) -> Option<DataType> {
    let signed = |bits| DataType::Int { signed: true, bits };
    let unsigned = |bits| DataType::Int { signed: false, bits };
    Some(match name {
        "Nothing" => DataType::Nothing,
        "Bool" => DataType::Bool,
        "Int8" => signed(8),
        "Int16" => signed(16),
        "Int32" => signed(32),
        "Int64" => signed(64),
        "Int128" => signed(128),
        "Int256" => signed(256),
        "UInt8" => unsigned(8),
        "UInt16" => unsigned(16),
        "UInt32" => unsigned(32),
        "UInt64" => unsigned(64),
        "UInt128" => unsigned(128),
        "UInt256" => unsigned(256),
        "BFloat16" => DataType::BFloat16,
        "Float32" => DataType::Float32,
        "Float64" => DataType::Float64,
        "String" => DataType::String,
        "UUID" => DataType::Uuid,
        "IPv4" => DataType::Ipv4,
        "IPv6" => DataType::Ipv6,
        "Date" => DataType::Date,
        "Date32" => DataType::Date32,
        "Point" => DataType::Geo(Geo::Point),
        "Ring" => DataType::Geo(Geo::Ring),
        "LineString" => DataType::Geo(Geo::LineString),
        "MultiLineString" => DataType::Geo(Geo::MultiLineString),
        "Polygon" => DataType::Geo(Geo::Polygon),
        "MultiPolygon" => DataType::Geo(Geo::MultiPolygon),
        "Geometry" => DataType::Geo(Geo::Geometry),
        _ => DataType::Interval(match name.strip_prefix("Interval")? {
            "Nanosecond" => IntervalUnit::Nanosecond,
            "Microsecond" => IntervalUnit::Microsecond,
            "Millisecond" => IntervalUnit::Millisecond,
            "Second" => IntervalUnit::Second,
            "Minute" => IntervalUnit::Minute,
            "Hour" => IntervalUnit::Hour,
            "Day" => IntervalUnit::Day,
            "Week" => IntervalUnit::Week,
            "Month" => IntervalUnit::Month,
            "Quarter" => IntervalUnit::Quarter,
            "Year" => IntervalUnit::Year,
            _ => return None,
        }),
    })
}

/// Names that the server takes in any case, under the name that each stands for.
#[rustfmt::skip]
const ALIASES: &[(&str, &[&str])] = &[
    ("Bool", &["BOOL", "BOOLEAN"]),
    ("Int8", &["TINYINT", "BYTE", "INT1", "TINYINT SIGNED", "INT1 SIGNED"]),
    ("Int16", &["SMALLINT", "SMALLINT SIGNED"]),
    ("Int32", &["INT", "INTEGER", "MEDIUMINT", "INT SIGNED", "INTEGER SIGNED", "MEDIUMINT SIGNED"]),
    ("Int64", &["BIGINT", "SIGNED", "BIGINT SIGNED"]),
    ("UInt8", &["TINYINT UNSIGNED", "INT1 UNSIGNED"]),
    ("UInt16", &["SMALLINT UNSIGNED", "YEAR"]),
    ("UInt32", &["INT UNSIGNED", "INTEGER UNSIGNED", "MEDIUMINT UNSIGNED"]),
    ("UInt64", &["BIGINT UNSIGNED", "UNSIGNED", "BIT", "SET"]),
    ("Float32", &["FLOAT", "REAL", "SINGLE"]),
    ("Float64", &["DOUBLE", "DOUBLE PRECISION"]),
    ("Decimal", &["DECIMAL", "DEC", "NUMERIC", "FIXED"]),
    ("Decimal32", &["DECIMAL32"]),
    ("Decimal64", &["DECIMAL64"]),
    ("Decimal128", &["DECIMAL128"]),
    ("Decimal256", &["DECIMAL256"]),
    ("String", &[
        "TEXT", "TINYTEXT", "MEDIUMTEXT", "LONGTEXT", "BLOB", "TINYBLOB", "MEDIUMBLOB", "LONGBLOB",
        "CLOB", "BYTEA", "VARCHAR", "VARCHAR2", "NVARCHAR", "VARBINARY", "BINARY VARYING",
        "BINARY LARGE OBJECT", "CHAR", "CHAR VARYING", "CHAR LARGE OBJECT", "NCHAR",
        "NCHAR VARYING", "NCHAR LARGE OBJECT", "CHARACTER", "CHARACTER VARYING",
        "CHARACTER LARGE OBJECT", "NATIONAL CHAR", "NATIONAL CHAR VARYING", "NATIONAL CHARACTER",
        "NATIONAL CHARACTER VARYING", "NATIONAL CHARACTER LARGE OBJECT",
    ]),
    ("FixedString", &["BINARY"]),
    ("IPv4", &["INET4"]),
    ("IPv6", &["INET6"]),
    ("Date", &["DATE"]),
    ("Date32", &["DATE32"]),
    ("DateTime", &["DATETIME", "DATETIME32", "TIMESTAMP"]),
    ("DateTime64", &["DATETIME64"]),
    ("Time", &["TIME"]),
    ("Time64", &["TIME64"]),
    ("Enum", &["ENUM"]),
    ("JSON", &["JSON"]),
    ("Geometry", &["GEOMETRY"]),
];

/// The proper name for an alias, whose words are one space apart.
pub(super) fn proper_name(alias: &str) -> Option<&'static str> {
    let is_alias = |known: &&str| known.eq_ignore_ascii_case(alias);
    ALIASES.iter().find(|(_, aliases)| aliases.iter().any(is_alias)).map(|&(name, _)| name)
}

/// Whether a word can be the second or a later one of an alias.
pub(super) fn continues_alias(word: &str) -> bool {
    ["SIGNED", "UNSIGNED", "PRECISION", "VARYING", "LARGE", "OBJECT", "CHAR", "CHARACTER"]
        .iter()
        .any(|known| known.eq_ignore_ascii_case(word))
}
