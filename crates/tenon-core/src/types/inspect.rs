//! What kind of type a type is, and what it is made of.

use super::{DataType, Geo};

impl DataType {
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
    #[doc(hidden)]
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

    /// `Int8` to `UInt256`. Like the other tests of a kind, it looks at [`DataType::inner`].
    pub fn is_integer(&self) -> bool {
        matches!(self.inner(), DataType::Int { .. })
    }

    /// `BFloat16`, `Float32` or `Float64`.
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
    #[doc(hidden)]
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

    /// The type of a value, or of the elements of a list or the ends of a range.
    pub(crate) fn first_scalar(&self) -> &DataType {
        match self.inner() {
            DataType::Array(element) => element.inner(),
            DataType::Tuple(ends) if !ends.is_empty() => ends[0].data_type.inner(),
            scalar => scalar,
        }
    }

    /// Visits the types that a container is made of, or the type itself if it is none.
    pub(crate) fn each_leaf(&mut self, visit: &mut impl FnMut(&mut DataType)) {
        match self {
            DataType::Nullable(inner)
            | DataType::LowCardinality(inner)
            | DataType::Array(inner) => inner.each_leaf(visit),
            DataType::Map(key, value) => {
                [key, value].into_iter().for_each(|part| part.each_leaf(visit))
            }
            DataType::Tuple(fields) | DataType::Nested(fields) => {
                fields.iter_mut().for_each(|field| field.data_type.each_leaf(visit))
            }
            DataType::Variant(members) => {
                members.iter_mut().for_each(|member| member.each_leaf(visit))
            }
            DataType::Json(hints) => {
                hints.typed_paths.iter_mut().for_each(|(_, hint)| hint.each_leaf(visit))
            }
            leaf => visit(leaf),
        }
    }
}
