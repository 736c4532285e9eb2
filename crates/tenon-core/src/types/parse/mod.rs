//! From text to a type.

mod cursor;
#[cfg(test)]
mod tests;

use std::str::FromStr;

use self::cursor::{Cursor, Parsed};
use super::aliases::{continues_alias, plain_type, proper_name};
use super::{Aggregate, DataType, Field, JsonHints, TypeError};
use crate::quote;

impl FromStr for DataType {
    type Err = TypeError;

    /// Accepts any white space and ClickHouse's aliases. Unknown names become [`DataType::Unknown`].
    fn from_str(text: &str) -> Result<Self, TypeError> {
        let mut cursor = Cursor::new(text);
        let parsed = data_type(&mut cursor)?;
        if cursor.peek().is_some() { cursor.expected("nothing more") } else { Ok(parsed) }
    }
}

impl DataType {
    /// Reads a type that a server printed. Text that does not parse is [`DataType::Unknown`].
    #[doc(hidden)]
    pub fn from_server(text: &str) -> DataType {
        text.parse().unwrap_or_else(|_| DataType::Unknown(text.to_owned()))
    }
}

fn data_type(cursor: &mut Cursor<'_>) -> Parsed<DataType> {
    let Some(name) = cursor.word() else { return cursor.expected("a name such as `String`") };
    if let Some(known) = known_type(cursor, name)? {
        return Ok(known);
    }
    let mut name = name.to_owned();
    while let Some(word) = cursor.word_if(continues_alias) {
        name.extend([" ", word]);
    }
    if let Some(proper) = proper_name(&name)
        && let Some(known) = known_type(cursor, proper)?
    {
        // The server ignores the sizes in `VARCHAR(10)` and `INT(11)`.
        return cursor.opaque_arguments().map(|_| known);
    }
    Ok(DataType::Unknown(name + &cursor.opaque_arguments()?))
}

fn known_type(cursor: &mut Cursor<'_>, name: &str) -> Parsed<Option<DataType>> {
    Ok(Some(match name {
        "Nullable" => DataType::Nullable(cursor.parenthesised(boxed)?),
        "LowCardinality" => DataType::LowCardinality(cursor.parenthesised(boxed)?),
        "Array" => DataType::Array(cursor.parenthesised(boxed)?),
        "Map" => cursor.parenthesised(map)?,
        "Tuple" => DataType::Tuple(cursor.parenthesised(fields)?),
        "Nested" => DataType::Nested(cursor.parenthesised(fields)?),
        "Variant" => cursor.parenthesised(variant)?,
        "FixedString" => DataType::FixedString(
            cursor.parenthesised(|cursor| cursor.number("a length", 1..=0xFF_FFFF))?,
        ),
        "Decimal" => {
            cursor.optional(decimal)?.unwrap_or(DataType::Decimal { precision: 10, scale: 0 })
        }
        "Decimal32" => cursor.parenthesised(|cursor| scale(cursor, 9))?,
        "Decimal64" => cursor.parenthesised(|cursor| scale(cursor, 18))?,
        "Decimal128" => cursor.parenthesised(|cursor| scale(cursor, 38))?,
        "Decimal256" => cursor.parenthesised(|cursor| scale(cursor, 76))?,
        "DateTime" => match cursor.optional(precision_and_zone)?.unwrap_or_default() {
            (None | Some(0), zone) => DataType::DateTime { zone },
            (Some(precision), zone) => DataType::DateTime64 { precision, zone },
        },
        "DateTime64" => {
            let (precision, zone) = cursor.optional(precision_and_zone)?.unwrap_or_default();
            DataType::DateTime64 { precision: precision.unwrap_or(3), zone }
        }
        "Time" => match cursor.optional(precision)? {
            None | Some(0) => DataType::Time,
            Some(precision) => DataType::Time64 { precision },
        },
        "Time64" => DataType::Time64 { precision: cursor.optional(precision)?.unwrap_or(3) },
        "Enum" => cursor.parenthesised(|cursor| enumeration(cursor, None))?,
        "Enum8" => cursor.parenthesised(|cursor| enumeration(cursor, Some(8)))?,
        "Enum16" => cursor.parenthesised(|cursor| enumeration(cursor, Some(16)))?,
        "JSON" => DataType::Json(cursor.optional(json_hints)?.unwrap_or_default()),
        "Object" => cursor.parenthesised(legacy_object)?,
        "Dynamic" => DataType::Dynamic { max_types: cursor.optional(max_types)? },
        "AggregateFunction" => DataType::AggregateFunction(cursor.parenthesised(aggregate)?),
        "SimpleAggregateFunction" => cursor.parenthesised(simple_aggregate)?,
        "QBit" => cursor.parenthesised(qbit)?,
        _ => return Ok(plain_type(name)),
    }))
}

fn boxed(cursor: &mut Cursor<'_>) -> Parsed<Box<DataType>> {
    data_type(cursor).map(Box::new)
}

fn map(cursor: &mut Cursor<'_>) -> Parsed<DataType> {
    let key = boxed(cursor)?;
    cursor.expect(b',')?;
    Ok(DataType::Map(key, boxed(cursor)?))
}

fn fields(cursor: &mut Cursor<'_>) -> Parsed<Vec<Field>> {
    let start = *cursor;
    let fields = cursor.list(|cursor| {
        let mut ahead = *cursor;
        let is_named = ahead.word().is_none() || ahead.word().is_some();
        let name = is_named.then(|| cursor.name()).transpose()?;
        Ok(Field { name, data_type: data_type(cursor)? })
    })?;
    if fields.windows(2).any(|pair| pair[0].name.is_some() != pair[1].name.is_some()) {
        return start.fail("name every element of the tuple, or none");
    }
    Ok(fields)
}

fn variant(cursor: &mut Cursor<'_>) -> Parsed<DataType> {
    let mut members = cursor.list(data_type)?;
    if members.is_empty() {
        return cursor.expected("a member type");
    }
    members.sort_by_cached_key(DataType::to_string);
    members.dedup();
    Ok(DataType::Variant(members))
}

fn decimal(cursor: &mut Cursor<'_>) -> Parsed<DataType> {
    let precision = cursor.number("a precision", 1..=76)?;
    if cursor.eat(b',') {
        scale(cursor, precision)
    } else {
        Ok(DataType::Decimal { precision, scale: 0 })
    }
}

fn scale(cursor: &mut Cursor<'_>, precision: u8) -> Parsed<DataType> {
    Ok(DataType::Decimal { precision, scale: cursor.number("a scale", 0..=precision)? })
}

fn precision(cursor: &mut Cursor<'_>) -> Parsed<u8> {
    cursor.number("a precision", 0..=9)
}

fn precision_and_zone(cursor: &mut Cursor<'_>) -> Parsed<(Option<u8>, Option<String>)> {
    let precision = cursor.at_number().then(|| precision(cursor)).transpose()?;
    let has_zone = precision.is_none() || cursor.eat(b',');
    let zone = has_zone.then(|| cursor.string("a time zone such as 'UTC'")).transpose()?;
    Ok((precision, zone.filter(|zone| !zone.is_empty())))
}

fn enumeration(cursor: &mut Cursor<'_>, bits: Option<u8>) -> Parsed<DataType> {
    let narrow = i16::from(i8::MIN)..=i16::from(i8::MAX);
    let range = if bits == Some(8) { narrow.clone() } else { i16::MIN..=i16::MAX };
    let mut number = 0;
    let mut labels = cursor.list(|cursor| {
        let label = cursor.string("a label in single quotes")?;
        number = match cursor.eat(b'=') {
            true => cursor.number("a label's number", range.clone())?,
            false if number < *range.end() => number + 1,
            false => return cursor.fail("the enum has run out of numbers"),
        };
        Ok((label, number))
    })?;
    if labels.is_empty() {
        return cursor.expected("a label in single quotes");
    }
    labels.sort_by_key(|&(_, number)| number);
    let is_narrow = || labels.iter().all(|(_, number)| narrow.contains(number));
    Ok(DataType::Enum { bits: bits.unwrap_or_else(|| if is_narrow() { 8 } else { 16 }), labels })
}

/// The number in `name = N`, if that comes next.
fn limit(cursor: &mut Cursor<'_>, name: &str) -> Parsed<Option<u32>> {
    let mut ahead = *cursor;
    if ahead.word() != Some(name) || !ahead.eat(b'=') {
        return Ok(None);
    }
    *cursor = ahead;
    cursor.number("a limit", 0..=u32::MAX).map(Some)
}

fn max_types(cursor: &mut Cursor<'_>) -> Parsed<u32> {
    limit(cursor, "max_types")?.map_or_else(|| cursor.expected("`max_types=N`"), Ok)
}

fn json_hints(cursor: &mut Cursor<'_>) -> Parsed<JsonHints> {
    let mut hints = JsonHints::default();
    cursor.list(|cursor| {
        if let Some(count) = limit(cursor, "max_dynamic_paths")? {
            hints.max_dynamic_paths = Some(count);
        } else if let Some(count) = limit(cursor, "max_dynamic_types")? {
            hints.max_dynamic_types = Some(count);
        } else if cursor.word_if(|word| word.eq_ignore_ascii_case("SKIP")).is_none() {
            hints.typed_paths.push((json_path(cursor)?, data_type(cursor)?));
        } else {
            let path = json_path(cursor)?;
            if path.eq_ignore_ascii_case("REGEXP") && cursor.peek() == Some(b'\'') {
                hints.skipped_patterns.push(cursor.string("a pattern")?);
            } else {
                hints.skipped_paths.push(path);
            }
        }
        Ok(())
    })?;
    hints.typed_paths.sort_by(|(a, _), (b, _)| a.cmp(b));
    hints.skipped_paths.sort();
    Ok(hints)
}

fn json_path(cursor: &mut Cursor<'_>) -> Parsed<String> {
    let mut path = cursor.name()?;
    while cursor.eat(b'.') {
        path.extend([".", &cursor.name()?]);
    }
    Ok(path)
}

fn legacy_object(cursor: &mut Cursor<'_>) -> Parsed<DataType> {
    let format = |cursor: &mut Cursor<'_>| cursor.string("a format such as 'json'");
    if cursor.word_if(|word| word == "Nullable").is_some() {
        let format = cursor.parenthesised(format)?;
        return Ok(DataType::Object(format!("Nullable({})", quote::string(&format))));
    }
    Ok(DataType::Object(quote::string(&format(cursor)?).to_string()))
}

fn function(cursor: &mut Cursor<'_>) -> Parsed<String> {
    let Some(name) = cursor.word() else { return cursor.expected("an aggregate function") };
    Ok(name.to_owned() + &cursor.opaque_arguments()?)
}

fn aggregate(cursor: &mut Cursor<'_>) -> Parsed<Aggregate> {
    let mut version = None;
    if cursor.at_number() {
        version = Some(cursor.number("a version", 0..=u32::MAX)?);
        cursor.expect(b',')?;
    }
    let function = function(cursor)?;
    let arguments = if cursor.eat(b',') { cursor.list(data_type)? } else { Vec::new() };
    Ok(Aggregate { function, arguments, version })
}

fn simple_aggregate(cursor: &mut Cursor<'_>) -> Parsed<DataType> {
    let function = function(cursor)?;
    cursor.expect(b',')?;
    Ok(DataType::SimpleAggregateFunction { function, inner: boxed(cursor)? })
}

fn qbit(cursor: &mut Cursor<'_>) -> Parsed<DataType> {
    let element = boxed(cursor)?;
    cursor.expect(b',')?;
    let dimension = cursor.number("a dimension", 1..=0xFF_FFFF)?;
    let stride = cursor.eat(b',').then(|| cursor.number("a stride", 1..=dimension)).transpose()?;
    Ok(DataType::QBit { element, dimension, stride })
}
