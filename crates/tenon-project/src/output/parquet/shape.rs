//! Taking nested values apart into Parquet's flat columns.

use std::io;
use std::sync::Arc;

use parquet::basic::{LogicalType, Repetition};
use parquet::errors::Result;
use parquet::schema::types::{Type, TypePtr};
use tenon_core::{DataType, Value};

use super::leaf::Leaf;

pub(super) enum Shape {
    Leaf(Leaf),
    Struct(Vec<Shape>),
    /// The number counts the lists and maps from the top down to this one.
    List(i16, Box<Shape>),
    Map(i16, Box<[Shape; 2]>),
}

/// Where a value stands among the lists around it.
#[derive(Clone, Copy, Default)]
pub(super) struct Levels {
    /// How many of them have an element, plus one if the value may be NULL and is not.
    pub(super) definition: i16,
    /// Which of them it continues, or 0 at the start of a row.
    pub(super) repetition: i16,
}

impl Shape {
    /// The shape of a type that is inside `depth` lists, and its part of the schema.
    pub(super) fn of(name: &str, data_type: &DataType, depth: i16) -> Result<(Self, TypePtr)> {
        let inside = depth + 1;
        let repeated = |logical, entry, fields| {
            let entry = group(entry, Repetition::REPEATED, None, fields)?;
            group(name, Repetition::REQUIRED, Some(logical), vec![entry])
        };
        match data_type.inner() {
            DataType::Array(element) | DataType::QBit { element, .. } => {
                let (element, field) = Self::of("element", element, inside)?;
                Ok((
                    Self::List(inside, Box::new(element)),
                    repeated(LogicalType::List, "list", vec![field])?,
                ))
            }
            DataType::Map(key, value) if key.is_scalar() => {
                let (key, key_field) = Self::of("key", key, inside)?;
                let (value, value_field) = Self::of("value", value, inside)?;
                let schema = repeated(LogicalType::Map, "key_value", vec![key_field, value_field])?;
                Ok((Self::Map(inside, Box::new([key, value])), schema))
            }
            DataType::Tuple(fields) if !fields.is_empty() && !data_type.is_nullable() => {
                let shaped = (1..).zip(fields).map(|(place, field)| {
                    let name = field.name.clone().unwrap_or_else(|| format!("_{place}"));
                    Self::of(&name, &field.data_type, depth)
                });
                let (shapes, fields) = shaped.collect::<Result<(Vec<_>, Vec<_>)>>()?;
                Ok((Self::Struct(shapes), group(name, Repetition::REQUIRED, None, fields)?))
            }
            DataType::Nested(fields) => {
                Self::of(name, &DataType::array(DataType::Tuple(fields.clone())), depth)
            }
            DataType::Geo(shape) if !data_type.is_nullable() => {
                Self::of(name, &shape.storage(), depth)
            }
            _ => Leaf::of(name, data_type).map(|(leaf, field)| (Self::Leaf(leaf), field)),
        }
    }

    /// Returns about how many bytes the value takes.
    pub(super) fn push(&mut self, value: &Value, levels: Levels) -> io::Result<usize> {
        let entry_at = |index, depth| Levels {
            definition: depth,
            repetition: if index == 0 { levels.repetition } else { depth },
        };
        match (self, value) {
            (Self::Leaf(leaf), _) => leaf.push(value, levels),
            (Self::Struct(fields), Value::Array(items)) if items.len() == fields.len() => {
                fields.iter_mut().zip(items).map(|(field, item)| field.push(item, levels)).sum()
            }
            (Self::Struct(fields), Value::Object(entries)) if entries.len() == fields.len() => {
                fields
                    .iter_mut()
                    .zip(entries)
                    .map(|(field, (_, item))| field.push(item, levels))
                    .sum()
            }
            (Self::List(depth, element), Value::Array(items)) if !items.is_empty() => {
                let items = items.iter().enumerate();
                items.map(|(index, item)| element.push(item, entry_at(index, *depth))).sum()
            }
            (Self::Map(depth, sides), Value::Object(entries)) if !entries.is_empty() => {
                let entry = |(index, (key, item)): (usize, &(String, Value))| {
                    let levels = entry_at(index, *depth);
                    Ok(sides[0].push(&key.into(), levels)? + sides[1].push(item, levels)?)
                };
                entries.iter().enumerate().map(entry).sum()
            }
            (empty @ Self::List(..), Value::Array(_))
            | (empty @ Self::Map(..), Value::Object(_)) => {
                let mut bytes = 0;
                empty.for_each_leaf(&mut |leaf| bytes += leaf.push_absent(levels));
                Ok(bytes)
            }
            _ => Err(io::Error::other(format!("{value} does not have its column's type"))),
        }
    }

    /// In the order of the schema.
    pub(super) fn for_each_leaf<'a>(&'a mut self, visit: &mut dyn FnMut(&'a mut Leaf)) {
        match self {
            Self::Leaf(leaf) => visit(leaf),
            Self::Struct(fields) => fields.iter_mut().for_each(|field| field.for_each_leaf(visit)),
            Self::List(_, element) => element.for_each_leaf(visit),
            Self::Map(_, sides) => sides.iter_mut().for_each(|side| side.for_each_leaf(visit)),
        }
    }
}

fn group(
    name: &str,
    repetition: Repetition,
    logical: Option<LogicalType>,
    fields: Vec<TypePtr>,
) -> Result<TypePtr> {
    let builder = Type::group_type_builder(name).with_repetition(repetition);
    builder.with_logical_type(logical).with_fields(fields).build().map(Arc::new)
}
