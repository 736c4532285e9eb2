//! ClickHouse data types: a tree, its parser and its canonical text.

mod aliases;
mod display;
mod join;
mod parse;
pub(crate) mod quoted;

/// A ClickHouse data type. `Display` prints it on one line, as the server spells it.
///
/// ```
/// use tenon_core::DataType;
///
/// let data_type: DataType = "Array( Nullable(BIGINT) )".parse()?;
/// assert_eq!(data_type.to_string(), "Array(Nullable(Int64))");
/// assert!(data_type.element().is_some_and(DataType::is_integer));
/// # Ok::<(), tenon_core::types::TypeError>(())
/// ```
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
    Time,
    Time64 {
        precision: u8,
    },
    Interval(IntervalUnit),
    /// The labels are in the order of their numbers.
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
    /// The type that `JSON` replaced, with the text of its argument, such as `'json'`.
    Object(String),
    /// The members are in the order of their names.
    Variant(Vec<DataType>),
    Dynamic {
        max_types: Option<u32>,
    },
    Geo(Geo),
    /// The unfinished state of an aggregate, read with the function's `-Merge` form.
    AggregateFunction(Aggregate),
    /// A plain value that the table combines with a function when it merges rows.
    SimpleAggregateFunction {
        function: String,
        inner: Box<DataType>,
    },
    /// A vector of a fixed length, stored by bit planes.
    QBit {
        element: Box<DataType>,
        dimension: u32,
        stride: Option<u32>,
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
#[non_exhaustive]
pub struct JsonHints {
    pub typed_paths: Vec<(String, DataType)>,
    pub skipped_paths: Vec<String>,
    pub skipped_patterns: Vec<String>,
    pub max_dynamic_paths: Option<u32>,
    pub max_dynamic_types: Option<u32>,
}

/// The function whose state an `AggregateFunction` column holds.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Aggregate {
    /// With its parameters, if it has any: `quantiles(0.5, 0.9)`.
    pub function: String,
    pub arguments: Vec<DataType>,
    pub version: Option<u32>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum IntervalUnit {
    Nanosecond,
    Microsecond,
    Millisecond,
    Second,
    Minute,
    Hour,
    Day,
    Week,
    Month,
    Quarter,
    Year,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Geo {
    Point,
    Ring,
    LineString,
    MultiLineString,
    Polygon,
    MultiPolygon,
    /// Any of the others.
    Geometry,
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
    pub const UINT8: DataType = DataType::Int { signed: false, bits: 8 };
    pub const UINT64: DataType = DataType::Int { signed: false, bits: 64 };
    pub const INT64: DataType = DataType::Int { signed: true, bits: 64 };

    pub fn array(element: DataType) -> DataType {
        DataType::Array(Box::new(element))
    }

    /// The type under `Nullable`, `LowCardinality` and `SimpleAggregateFunction`.
    pub fn inner(&self) -> &DataType {
        match self {
            DataType::Nullable(inner)
            | DataType::LowCardinality(inner)
            | DataType::SimpleAggregateFunction { inner, .. } => inner.inner(),
            other => other,
        }
    }

    /// Whether one of the wrappers around [`DataType::inner`] is `Nullable`.
    pub fn is_nullable(&self) -> bool {
        match self {
            DataType::Nullable(_) => true,
            DataType::LowCardinality(inner) | DataType::SimpleAggregateFunction { inner, .. } => {
                inner.is_nullable()
            }
            _ => false,
        }
    }

    /// Whether a value can be NULL, as those of `Variant` and `Dynamic` can without `Nullable`.
    pub fn holds_null(&self) -> bool {
        self.is_nullable()
            || matches!(
                self.inner(),
                DataType::Nothing
                    | DataType::Variant(_)
                    | DataType::Dynamic { .. }
                    | DataType::Geo(Geo::Geometry)
            )
    }

    /// The type of `toNullable(value)`, or `None` where ClickHouse 24.8 cannot hold NULL in it.
    pub fn to_nullable(&self) -> Option<DataType> {
        match self {
            _ if self.is_nullable() => Some(self.clone()),
            DataType::LowCardinality(inner) => {
                Some(DataType::LowCardinality(Box::new(inner.to_nullable()?)))
            }
            _ => self.is_scalar().then(|| DataType::Nullable(Box::new(self.clone()))),
        }
    }

    /// Whether a value is one known thing: not a collection, a mix of types or an aggregate state.
    pub fn is_scalar(&self) -> bool {
        use DataType::*;
        !matches!(
            self.inner(),
            Array(_)
                | Map(..)
                | Tuple(_)
                | Nested(_)
                | Json(_)
                | Object(_)
                | Variant(_)
                | Dynamic { .. }
                | Geo(_)
                | AggregateFunction(_)
                | QBit { .. }
                | Unknown(_)
        )
    }

    pub fn is_integer(&self) -> bool {
        matches!(self.inner(), DataType::Int { .. })
    }

    pub fn is_float(&self) -> bool {
        matches!(self.inner(), DataType::BFloat16 | DataType::Float32 | DataType::Float64)
    }

    /// An integer, a float or a decimal.
    pub fn is_number(&self) -> bool {
        self.is_integer() || self.is_float() || matches!(self.inner(), DataType::Decimal { .. })
    }

    /// `String` or `FixedString`.
    pub fn is_text(&self) -> bool {
        matches!(self.inner(), DataType::String | DataType::FixedString(_))
    }

    /// `Date` or `Date32`.
    pub fn is_date(&self) -> bool {
        matches!(self.inner(), DataType::Date | DataType::Date32)
    }

    /// `DateTime` or `DateTime64`.
    pub fn is_date_time(&self) -> bool {
        matches!(self.inner(), DataType::DateTime { .. } | DataType::DateTime64 { .. })
    }

    /// The zone that a `DateTime` or `DateTime64` names.
    pub fn time_zone(&self) -> Option<&str> {
        match self.inner() {
            DataType::DateTime { zone } | DataType::DateTime64 { zone, .. } => zone.as_deref(),
            _ => None,
        }
    }

    /// The type of an array's elements.
    pub fn element(&self) -> Option<&DataType> {
        match self.inner() {
            DataType::Array(element) => Some(element),
            _ => None,
        }
    }

    /// The first type that passes `test`: this one, or one at any depth inside it.
    pub fn find(&self, test: &impl Fn(&DataType) -> bool) -> Option<&DataType> {
        use DataType::*;
        match self {
            _ if test(self) => Some(self),
            Nullable(inner)
            | LowCardinality(inner)
            | Array(inner)
            | SimpleAggregateFunction { inner, .. }
            | QBit { element: inner, .. } => inner.find(test),
            Map(key, value) => key.find(test).or_else(|| value.find(test)),
            Tuple(fields) | Nested(fields) => {
                fields.iter().find_map(|field| field.data_type.find(test))
            }
            Variant(members) => members.iter().find_map(|member| member.find(test)),
            Json(hints) => hints.typed_paths.iter().find_map(|(_, typed)| typed.find(test)),
            _ => None,
        }
    }
}

impl Aggregate {
    /// The function's name without its parameters.
    pub fn name(&self) -> &str {
        self.function.split_once('(').map_or(&self.function, |(name, _)| name)
    }
}

impl Geo {
    /// The plain type that holds the shape: a pair of floats in zero to three arrays.
    pub fn storage(self) -> DataType {
        use Geo::*;
        match self {
            Point => DataType::Tuple(vec![Field { name: None, data_type: DataType::Float64 }; 2]),
            Ring | LineString => DataType::array(Point.storage()),
            Polygon | MultiLineString => DataType::array(Ring.storage()),
            MultiPolygon => DataType::array(Polygon.storage()),
            Geometry => {
                let shapes = [LineString, MultiLineString, MultiPolygon, Point, Polygon, Ring];
                DataType::Variant(shapes.map(DataType::Geo).into())
            }
        }
    }
}
