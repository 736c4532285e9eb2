//! Parquet's schema as ClickHouse's types, and as a plan for putting nested values together.

use std::ops::Range;

use parquet::basic::{ConvertedType, LogicalType, Repetition, TimeUnit, Type as Physical};
use parquet::errors::{ParquetError, Result};
use parquet::schema::types::Type;
use tenon_core::DataType;
use tenon_core::types::Field;

use super::column::{Levels, Meaning};

const DEEPEST: usize = 32;

#[derive(Default)]
pub(super) struct Schema {
    pub(super) columns: Vec<(String, Node, DataType)>,
    /// The flat columns, in the file's order.
    pub(super) leaves: Vec<Meaning>,
}

pub(super) enum Node {
    Leaf(usize),
    Struct(Vec<(String, Node)>),
    List {
        element: Box<Node>,
        /// Those of an element that is not the first.
        levels: Levels,
        /// The leaves under it.
        inside: Range<usize>,
        is_map: bool,
    },
}

/// What is above a field.
#[derive(Clone, Copy, Default)]
struct Above {
    levels: Levels,
    depth: usize,
    /// A tuple cannot be NULL, so its fields are.
    may_be_null: bool,
}

impl Schema {
    pub(super) fn of(root: &Type) -> Result<Self> {
        let mut schema = Self::default();
        for field in root.get_fields() {
            let (node, data_type) = schema.field(field, Above::default())?;
            schema.columns.push((field.name().to_owned(), node, data_type));
        }
        Ok(schema)
    }

    fn field(&mut self, field: &Type, mut above: Above) -> Result<(Node, DataType)> {
        match field.get_basic_info().repetition() {
            Repetition::REPEATED => return self.list(field, false, above),
            Repetition::OPTIONAL => {
                (above.levels.definition, above.may_be_null) = (above.levels.definition + 1, true)
            }
            Repetition::REQUIRED => {}
        }
        self.content(field, above)
    }

    /// A field, whatever its own repetition.
    fn content(&mut self, field: &Type, mut above: Above) -> Result<(Node, DataType)> {
        if field.is_primitive() {
            let (meaning, data_type) = leaf(field);
            self.leaves.push(meaning);
            let nullable = data_type.to_nullable().filter(|_| above.may_be_null);
            return Ok((Node::Leaf(self.leaves.len() - 1), nullable.unwrap_or(data_type)));
        }
        above.depth += 1;
        let is_repeated =
            |field: &Type| field.get_basic_info().repetition() == Repetition::REPEATED;
        match (field.get_basic_info().converted_type(), field.get_fields()) {
            (_, []) => Err(ParquetError::General(format!("`{}` has no fields", field.name()))),
            _ if above.depth > DEEPEST => {
                Err(ParquetError::General(format!("it nests more than {DEEPEST} deep")))
            }
            (ConvertedType::LIST, [entry]) if is_repeated(entry) => {
                // Old writers repeat the element itself, and newer ones a group around it.
                let is_old = entry.name() == "array" || entry.name().ends_with("_tuple");
                self.list(
                    entry,
                    !is_old && entry.is_group() && entry.get_fields().len() == 1,
                    above,
                )
            }
            (ConvertedType::MAP | ConvertedType::MAP_KEY_VALUE, [entry]) if is_repeated(entry) => {
                let (mut node, list) = self.list(entry, false, above)?;
                if let (Node::List { is_map, .. }, Some(DataType::Tuple(sides))) =
                    (&mut node, list.element())
                    && let [key, value] = &sides[..]
                {
                    *is_map = true;
                    return Ok((
                        node,
                        DataType::Map(
                            key.data_type.inner().clone().into(),
                            value.data_type.clone().into(),
                        ),
                    ));
                }
                Ok((node, list))
            }
            (_, fields) => {
                let (mut nodes, mut types) = (Vec::new(), Vec::new());
                for field in fields {
                    let (node, data_type) = self.field(field, above)?;
                    nodes.push((field.name().to_owned(), node));
                    types.push(Field { name: Some(field.name().to_owned()), data_type });
                }
                Ok((Node::Struct(nodes), DataType::Tuple(types)))
            }
        }
    }

    fn list(&mut self, entry: &Type, is_wrapped: bool, above: Above) -> Result<(Node, DataType)> {
        let Levels { definition, repetition } = above.levels;
        let levels = Levels { definition: definition + 1, repetition: repetition + 1 };
        let (first, above) = (self.leaves.len(), Above { levels, may_be_null: false, ..above });
        let (element, data_type) = match is_wrapped {
            true => self.field(&entry.get_fields()[0], above),
            false => self.content(entry, above),
        }?;
        let inside = first..self.leaves.len();
        Ok((
            Node::List { element: Box::new(element), levels, inside, is_map: false },
            DataType::array(data_type),
        ))
    }
}

fn leaf(field: &Type) -> (Meaning, DataType) {
    use ConvertedType as Old;
    let about = field.get_basic_info();
    let places = |unit: &TimeUnit| match unit {
        TimeUnit::MILLIS => 3,
        TimeUnit::MICROS => 6,
        TimeUnit::NANOS => 9,
    };
    let timestamp = |precision, is_instant| {
        (
            Meaning::Timestamp { precision, is_instant },
            DataType::DateTime64 { precision, zone: None },
        )
    };
    let int = |signed, bits| {
        (if signed { Meaning::Plain } else { Meaning::Unsigned }, DataType::Int { signed, bits })
    };
    match (about.logical_type_ref(), about.converted_type(), field.get_physical_type()) {
        (Some(LogicalType::Timestamp(time)), ..) => {
            timestamp(places(&time.unit), time.is_adjusted_to_u_t_c)
        }
        (Some(LogicalType::Time(time)), ..) => {
            (Meaning::Time(places(&time.unit)), DataType::String)
        }
        (Some(LogicalType::Uuid), ..) => (Meaning::Uuid, DataType::Uuid),
        (Some(LogicalType::Float16), ..) => (Meaning::Half, DataType::Float32),
        (_, Old::DECIMAL, _) => {
            match (u8::try_from(field.get_precision()), u8::try_from(field.get_scale())) {
                (Ok(precision @ ..=76), Ok(scale)) => {
                    (Meaning::Decimal(scale), DataType::Decimal { precision, scale })
                }
                (_, scale) => (Meaning::Decimal(scale.unwrap_or(u8::MAX)), DataType::String),
            }
        }
        (_, Old::DATE, _) => (Meaning::Date, DataType::Date32),
        (_, Old::TIMESTAMP_MILLIS, _) => timestamp(3, true),
        (_, Old::TIMESTAMP_MICROS, _) => timestamp(6, true),
        (_, Old::TIME_MILLIS, _) => (Meaning::Time(3), DataType::String),
        (_, Old::TIME_MICROS, _) => (Meaning::Time(6), DataType::String),
        (_, Old::INT_8, _) => int(true, 8),
        (_, Old::INT_16, _) => int(true, 16),
        (_, Old::UINT_8, _) => int(false, 8),
        (_, Old::UINT_16, _) => int(false, 16),
        (_, Old::UINT_32, _) => int(false, 32),
        (_, Old::UINT_64, _) => int(false, 64),
        (.., Physical::INT32) => int(true, 32),
        (.., Physical::INT64) => int(true, 64),
        (.., Physical::INT96) => timestamp(9, true),
        (.., Physical::BOOLEAN) => (Meaning::Plain, DataType::Bool),
        (.., Physical::FLOAT) => (Meaning::Plain, DataType::Float32),
        (.., Physical::DOUBLE) => (Meaning::Plain, DataType::Float64),
        (.., Physical::BYTE_ARRAY | Physical::FIXED_LEN_BYTE_ARRAY) => {
            (Meaning::Plain, DataType::String)
        }
    }
}
