//! ClickHouse data types: a tree, its parser and its canonical text.

mod aliases;
mod display;
mod inspect;
mod join;
mod parse;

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
    /// The type of a bare NULL, and of the elements of `[]`.
    Nothing,
    /// `true` or `false`.
    Bool,
    /// `Int8` to `UInt256`.
    Int {
        /// Whether it holds negative numbers.
        signed: bool,
        /// 8, 16, 32, 64, 128 or 256.
        bits: u16,
    },
    /// A float with the range of `Float32` and about three digits.
    BFloat16,
    /// An IEEE 754 float of single precision.
    Float32,
    /// An IEEE 754 float of double precision.
    Float64,
    /// An exact number. `Decimal32` and its kin are read as this.
    Decimal {
        /// How many digits it has in all, up to 76.
        precision: u8,
        /// How many of those come after the point.
        scale: u8,
    },
    /// Bytes of any length, usually UTF-8.
    String,
    /// Exactly this many bytes, padded with zeros.
    FixedString(u32),
    /// `UUID`.
    Uuid,
    /// `IPv4`.
    Ipv4,
    /// `IPv6`.
    Ipv6,
    /// A day from 1970 to 2149.
    Date,
    /// A day from 1900 to 2299.
    Date32,
    /// A moment from 1970 to 2106, to the second.
    DateTime {
        /// The zone in which it is shown. `None` means the session's.
        zone: Option<String>,
    },
    /// A moment from 1900 to 2299.
    DateTime64 {
        /// How many digits of a second it has, up to 9.
        precision: u8,
        /// The zone in which it is shown. `None` means the session's.
        zone: Option<String>,
    },
    /// A time of day or a duration, to the second.
    Time,
    /// A time of day or a duration.
    Time64 {
        /// How many digits of a second it has, up to 9.
        precision: u8,
    },
    /// A count of some unit of time.
    Interval(IntervalUnit),
    /// One of some labels, stored as its number.
    Enum {
        /// 8 or 16.
        bits: u8,
        /// Each label with its number, in the order of the numbers.
        labels: Vec<(String, i16)>,
    },
    /// A value of the type, or NULL.
    Nullable(Box<DataType>),
    /// The values of the type, stored through a dictionary.
    LowCardinality(Box<DataType>),
    /// A list of values of the type.
    Array(Box<DataType>),
    /// Keys of the first type, each with a value of the second.
    Map(Box<DataType>, Box<DataType>),
    /// A fixed number of elements, which all have names or none has.
    Tuple(Vec<Field>),
    /// An array of named tuples, in a table that does not flatten it.
    Nested(Vec<Field>),
    /// `JSON`.
    Json(JsonHints),
    /// The type that `JSON` replaced, with the text of its argument, such as `'json'`.
    Object(String),
    /// A value of one of these types, or NULL. They are in the order of their names.
    Variant(Vec<DataType>),
    /// A value of any type, or NULL.
    Dynamic {
        /// How many types are stored apart from the others, if that is declared.
        max_types: Option<u32>,
    },
    /// A geometric shape.
    Geo(Geo),
    /// The unfinished state of an aggregate, read with the function's `-Merge` form.
    AggregateFunction(Aggregate),
    /// A plain value that the table combines with a function when it merges rows.
    SimpleAggregateFunction {
        /// The aggregate function, with its parameters if it has any.
        function: String,
        /// The value's type.
        inner: Box<DataType>,
    },
    /// A vector of a fixed length, stored by bit planes.
    #[non_exhaustive]
    QBit {
        /// The float type of its elements.
        element: Box<DataType>,
        /// How many elements it has.
        dimension: u32,
        /// The type's third argument, if it has one.
        stride: Option<u32>,
    },
    /// A type that Tenon does not know, as the server spelled it.
    Unknown(String),
}

/// An element of a tuple or a `Nested` type.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Field {
    /// `None` in a tuple whose elements have no names.
    pub name: Option<String>,
    /// The element's type.
    pub data_type: DataType,
}

/// What a `JSON(...)` type declares about its paths.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct JsonHints {
    /// Paths such as `a.b` that always have one type, in the order of their names.
    pub typed_paths: Vec<(String, DataType)>,
    /// Paths that are not stored.
    pub skipped_paths: Vec<String>,
    /// Regular expressions for paths that are not stored.
    pub skipped_patterns: Vec<String>,
    /// How many other paths are stored as columns of their own.
    pub max_dynamic_paths: Option<u32>,
    /// How many types of one path are stored apart from the others.
    pub max_dynamic_types: Option<u32>,
}

/// The function whose state an `AggregateFunction` column holds.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Aggregate {
    /// With its parameters, if it has any: `quantiles(0.5, 0.9)`.
    pub function: String,
    /// The types of the function's arguments.
    pub arguments: Vec<DataType>,
    /// The version of the state's binary form, where the server names one.
    pub version: Option<u32>,
}

/// What an interval counts. Shorter units sort first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum IntervalUnit {
    /// `IntervalNanosecond`.
    Nanosecond,
    /// `IntervalMicrosecond`.
    Microsecond,
    /// `IntervalMillisecond`.
    Millisecond,
    /// `IntervalSecond`.
    Second,
    /// `IntervalMinute`.
    Minute,
    /// `IntervalHour`.
    Hour,
    /// `IntervalDay`.
    Day,
    /// `IntervalWeek`.
    Week,
    /// `IntervalMonth`.
    Month,
    /// `IntervalQuarter`.
    Quarter,
    /// `IntervalYear`.
    Year,
}

/// The geometric types.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Geo {
    /// A pair of `Float64`.
    Point,
    /// The points of a closed outline.
    Ring,
    /// The points of an open line.
    LineString,
    /// Several lines.
    MultiLineString,
    /// An outer ring, then its holes.
    Polygon,
    /// Several polygons.
    MultiPolygon,
    /// Any of the others.
    Geometry,
}

/// Why a text is not a type.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct TypeError {
    /// What was expected.
    pub message: String,
    /// Byte offset in the text.
    pub offset: usize,
}

impl DataType {
    /// The type of a comparison.
    pub const UINT8: DataType = DataType::Int { signed: false, bits: 8 };
    /// The type of a count.
    pub const UINT64: DataType = DataType::Int { signed: false, bits: 64 };
    /// The type of a whole number of which nothing more is known.
    pub const INT64: DataType = DataType::Int { signed: true, bits: 64 };

    /// `Array(element)`.
    pub fn array(element: DataType) -> DataType {
        DataType::Array(Box::new(element))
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
