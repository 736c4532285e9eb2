//! ClickHouse data types: a tree, its parser and its canonical text.

use std::fmt;
use std::str::FromStr;

/// A ClickHouse data type. `Display` prints it on one line, as the server spells it.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DataType {
    Nothing,
    Bool,
    Int {
        signed: bool,
        bits: u16,
    },
    BFloat16,
    Float32,
    Float64,
    Decimal {
        precision: u8,
        scale: u8,
    },
    String,
    FixedString(u32),
    Uuid,
    Ipv4,
    Ipv6,
    Date,
    Date32,
    DateTime {
        zone: Option<String>,
    },
    DateTime64 {
        precision: u8,
        zone: Option<String>,
    },
    Enum {
        bits: u8,
        labels: Vec<(String, i16)>,
    },
    Nullable(Box<DataType>),
    LowCardinality(Box<DataType>),
    Array(Box<DataType>),
    Map(Box<DataType>, Box<DataType>),
    Tuple(Vec<Field>),
    Nested(Vec<Field>),
    Json(JsonHints),
    Variant(Vec<DataType>),
    Dynamic {
        max_types: Option<u32>,
    },
    /// A type that Tenon does not know, as the server spelled it.
    Unknown(String),
}

/// An element of a tuple or a `Nested` type.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Field {
    pub name: Option<String>,
    pub data_type: DataType,
}

/// What a `JSON(...)` type declares about its paths.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct JsonHints {
    pub typed_paths: Vec<(String, DataType)>,
}

/// Why a text is not a type.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct TypeError {
    pub message: String,
    /// Byte offset in the text.
    pub offset: usize,
}

impl DataType {
    /// The type under `Nullable`, `LowCardinality` and `SimpleAggregateFunction`.
    pub fn inner(&self) -> &DataType {
        match self {
            DataType::Nullable(inner) | DataType::LowCardinality(inner) => inner.inner(),
            other => other,
        }
    }

    pub fn is_nullable(&self) -> bool {
        todo!()
    }

    /// The type of `toNullable(value)`, or `None` where ClickHouse 24.8 cannot hold NULL in it.
    pub fn to_nullable(&self) -> Option<DataType> {
        todo!()
    }

    /// Whether the server accepts the two types as the sides of a join key.
    pub fn can_join_with(&self, _other: &DataType) -> bool {
        todo!()
    }
}

impl FromStr for DataType {
    type Err = TypeError;

    /// Accepts any white space and ClickHouse's aliases. Unknown names become [`DataType::Unknown`].
    fn from_str(_text: &str) -> Result<Self, TypeError> {
        todo!()
    }
}

impl fmt::Display for DataType {
    fn fmt(&self, _f: &mut fmt::Formatter<'_>) -> fmt::Result {
        todo!()
    }
}
