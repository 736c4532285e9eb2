//! Values as the text of a `{name:Type}` parameter.

use super::read::read;
use super::scalar::checked_text;
use super::{Value, ValueError};
use crate::limits::{MAX_LIST_BYTES, MAX_PARAMETER_BYTES};
use crate::quote::{write_escaped, write_quoted};
use crate::suggest::closest;
use crate::types::{DataType, Field};

const DYNAMIC: DataType = DataType::Dynamic { max_types: None };

impl Value {
    /// Checks the value against a type and writes it as the server reads a query parameter.
    ///
    /// ```
    /// use tenon_core::{DataType, Value};
    ///
    /// let names = Value::from([Some("chef's"), None]);
    /// let data_type: DataType = "Array(Nullable(String))".parse()?;
    /// assert_eq!(names.to_parameter(&data_type)?, r"['chef\'s',NULL]");
    /// assert!(Value::from(300).to_parameter(&DataType::UINT8).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn to_parameter(&self, data_type: &DataType) -> Result<String, ValueError> {
        let text = self.to_field(data_type)?;
        if text.len() > MAX_PARAMETER_BYTES {
            return Err(ValueError::new(format!(
                "The value takes {} KiB, and a parameter may take {}. Shorten it, or put the \
                 values in a table and compare with that.",
                text.len().div_ceil(1024),
                MAX_PARAMETER_BYTES / 1024,
            )));
        }
        Ok(text)
    }

    /// Like [`Value::to_parameter`] with no limit of size: a field of ClickHouse's TSV.
    #[doc(hidden)]
    pub fn to_field(&self, data_type: &DataType) -> Result<String, ValueError> {
        let mut text = String::new();
        write(&mut text, self, data_type, Place::Top)?;
        Ok(text)
    }

    /// Like [`Value::to_parameter`], but a list that is too long for one is cut into shorter lists.
    pub(crate) fn to_parameters(&self, data_type: &DataType) -> Result<Vec<String>, ValueError> {
        let (Some(items), Some(element)) = (self.as_array(), data_type.element()) else {
            return Ok(vec![self.to_parameter(data_type)?]);
        };
        let (mut pieces, mut piece, mut text) = (Vec::new(), String::from("["), String::new());
        let mut bytes = 0;
        for (index, item) in items.iter().enumerate() {
            text.clear();
            write(&mut text, item, element, Place::Inside)
                .map_err(|error| error.within(format_args!("item {}", index + 1)))?;
            bytes += text.len() + 1;
            if text.len() + 2 > MAX_PARAMETER_BYTES {
                return self.to_parameter(data_type).map(|whole| vec![whole]);
            } else if bytes > MAX_LIST_BYTES {
                return Err(ValueError::new(format!(
                    "A list may take {} MiB, which is {index} of these {} values. Put them in a \
                     table and compare with that.",
                    MAX_LIST_BYTES >> 20,
                    items.len(),
                )));
            } else if piece.len() + text.len() + 2 > MAX_PARAMETER_BYTES {
                pieces.push(std::mem::replace(&mut piece, String::from("[")) + "]");
            } else if index > 0 {
                piece.push(',');
            }
            piece.push_str(&text);
        }
        pieces.push(piece + "]");
        Ok(pieces)
    }

    /// The value as `INSERT … VALUES` reads it. With no type, it is taken for what it looks like.
    pub(crate) fn to_literal(&self, data_type: Option<&DataType>) -> Result<String, ValueError> {
        let mut text = String::new();
        write(&mut text, self, data_type.unwrap_or(&DYNAMIC), Place::Inside)?;
        Ok(text)
    }

    /// Checks the value against a type, whatever its size.
    pub fn check(&self, data_type: &DataType) -> Result<(), ValueError> {
        write(&mut String::new(), self, data_type, Place::Inside)
    }
}

/// A parameter is an escaped TSV field; what is inside a collection is written like a literal.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Top,
    Inside,
}

type Written = Result<(), ValueError>;

fn write(out: &mut String, value: &Value, data_type: &DataType, place: Place) -> Written {
    if value.is_null() && data_type.holds_null() {
        out.push_str(if place == Place::Top { "\\N" } else { "NULL" });
        return Ok(());
    }
    match data_type.inner() {
        DataType::Array(element) => {
            write_list(out, value, |out, item| write(out, item, element, Place::Inside))
        }
        DataType::Nested(fields) => {
            write_list(out, value, |out, item| write_tuple(out, item, fields))
        }
        DataType::QBit { element, dimension, .. } => match value.as_array() {
            Some(items) if items.len() == *dimension as usize => {
                write_list(out, value, |out, item| write(out, item, element, Place::Inside))
            }
            _ => Err(value.error(format!("is not a list of {dimension} numbers."))),
        },
        DataType::Tuple(fields) => write_tuple(out, value, fields),
        DataType::Map(key_type, value_type) => write_map(out, value, key_type, value_type),
        DataType::Geo(shape) => write(out, value, &shape.storage(), place),
        DataType::Variant(members) => match member_for(value, members) {
            Some(member) => write(out, value, member, place),
            None => Err(value.error(format!("fits none of the types in {data_type}."))),
        },
        DataType::Dynamic { .. } => write_dynamic(out, value, place),
        DataType::Json(_) | DataType::Object(_) => match value {
            Value::Object(_) => write(out, &value.to_json().into(), &DataType::String, place),
            _ => Err(value.error("is not a JSON object.")),
        },
        scalar => {
            let text = checked_text(value, scalar)?;
            let is_bare =
                scalar.is_number() || matches!(scalar, DataType::Bool | DataType::Interval(_));
            // Writing to a string cannot fail.
            let _ = match place {
                Place::Inside if !is_bare => write_quoted(out, &text, '\''),
                _ => write_escaped(out, &text, '\\'),
            };
            Ok(())
        }
    }
}

/// The member of a `Variant` that a value belongs to: text for a string, if there is a choice.
pub(super) fn member_for<'a>(value: &Value, members: &'a [DataType]) -> Option<&'a DataType> {
    let is_natural = |member: &&DataType| match value {
        Value::String(_) => member.is_text(),
        Value::Number(_) => member.is_number(),
        Value::Bool(_) => *member.inner() == DataType::Bool,
        _ => true,
    };
    let others = members.iter().filter(|member| !is_natural(member));
    members.iter().filter(is_natural).chain(others).find(|member| value.check(member).is_ok())
}

fn write_sequence<T>(
    out: &mut String,
    [open, close]: [char; 2],
    items: impl IntoIterator<Item = T>,
    mut write_item: impl FnMut(&mut String, T) -> Written,
) -> Written {
    out.push(open);
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            out.push(',');
        }
        write_item(out, item).map_err(|error| error.within(format_args!("item {}", index + 1)))?;
    }
    out.push(close);
    Ok(())
}

fn write_list(
    out: &mut String,
    value: &Value,
    write_item: impl FnMut(&mut String, &Value) -> Written,
) -> Written {
    let items = value.as_array().ok_or_else(|| value.error("is not a list; put it in [ ]."))?;
    write_sequence(out, ['[', ']'], items, write_item)
}

fn write_tuple(out: &mut String, value: &Value, fields: &[Field]) -> Written {
    let elements = tuple_elements(value, fields)?.into_iter().zip(fields);
    write_sequence(out, ['(', ')'], elements, |out, (element, field)| {
        write(out, element, &field.data_type, Place::Inside)
    })
}

/// A tuple's elements in order, from a list or, if they have names, from an object.
pub(super) fn tuple_elements<'a>(
    value: &'a Value,
    fields: &[Field],
) -> Result<Vec<&'a Value>, ValueError> {
    let names: Vec<_> = fields.iter().filter_map(|field| field.name.as_deref()).collect();
    match value {
        Value::Array(items) if items.len() == fields.len() => Ok(items.iter().collect()),
        Value::Object(entries) if !names.is_empty() => {
            if let Some((key, _)) = entries.iter().find(|(key, _)| !names.contains(&key.as_str())) {
                let hint = closest(key, names).map(|name| format!(" Did you mean `{name}`?"));
                let hint = hint.unwrap_or_default();
                return Err(value.error(format!("has `{key}`, which the tuple lacks.{hint}")));
            }
            let element =
                |name| value.get(name).ok_or_else(|| value.error(format!("lacks `{name}`.")));
            names.into_iter().map(element).collect()
        }
        _ => Err(value.error(format!("is not a list of {} values for the tuple.", fields.len()))),
    }
}

fn write_map(
    out: &mut String,
    value: &Value,
    key_type: &DataType,
    value_type: &DataType,
) -> Written {
    let Value::Object(entries) = value else {
        return Err(value.error(r#"is not an object such as {"key": "value"}."#));
    };
    write_sequence(out, ['{', '}'], entries, |out, (key, value)| {
        let key = if key_type.is_scalar() { key.into() } else { read(key)? };
        write(out, &key, key_type, Place::Inside)?;
        out.push(':');
        write(out, value, value_type, Place::Inside)
    })
}

fn write_dynamic(out: &mut String, value: &Value, place: Place) -> Written {
    let data_type = match value {
        Value::String(_) => DataType::String,
        _ if place == Place::Top => {
            return Err(value.error(
                "would reach the server as text, since its type is Dynamic; declare the type.",
            ));
        }
        Value::Number(text) if text.parse::<i64>().is_ok() => DataType::INT64,
        Value::Number(text) if text.parse::<u64>().is_ok() => DataType::UINT64,
        Value::Number(_) => DataType::Float64,
        Value::Bool(_) | Value::Null => DataType::Bool,
        Value::Array(_) => DataType::array(DYNAMIC),
        Value::Object(_) => DataType::Map(Box::new(DataType::String), Box::new(DYNAMIC)),
    };
    write(out, value, &data_type, place)
}
