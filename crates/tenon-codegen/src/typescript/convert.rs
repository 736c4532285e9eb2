//! The expressions that read a result's values and write a parameter's.

use std::collections::HashSet;

use tenon_core::types::Field;
use tenon_core::{DataType, Value};

use super::types::{is_named, own_key, string};
use crate::input::{Input, plain_text};

/// The support functions that a file uses.
#[derive(Default)]
pub(super) struct Calls(pub(super) HashSet<&'static str>);

impl Calls {
    pub(super) fn name(&mut self, function: &'static str) -> String {
        self.0.insert(function);
        function.to_owned()
    }

    pub(super) fn call(
        &mut self,
        function: &'static str,
        arguments: impl IntoIterator<Item = String>,
    ) -> String {
        format!("{}({})", self.name(function), Vec::from_iter(arguments).join(", "))
    }

    /// Reads a value of a type as [`type_of`](super::types::type_of) declares it.
    pub(super) fn reader(&mut self, data_type: &DataType) -> String {
        let mut around = |function, inner| {
            let inner = self.reader(inner);
            self.call(function, [inner])
        };
        match data_type {
            DataType::LowCardinality(inner) | DataType::SimpleAggregateFunction { inner, .. } => {
                self.reader(inner)
            }
            DataType::Nullable(inner) => around("readNullable", inner),
            DataType::Array(item) | DataType::QBit { element: item, .. } => {
                around("readArray", item)
            }
            DataType::Map(_, value) => around("readMap", value),
            DataType::Json(_) | DataType::Object(_) => {
                around("readMap", &DataType::Dynamic { max_types: None })
            }
            DataType::Nested(fields) => around("readArray", &DataType::Tuple(fields.clone())),
            DataType::Geo(geo) => self.reader(&geo.storage()),
            DataType::Tuple(fields) => self.tuple_reader(fields),
            DataType::Variant(members) => {
                // JSON does not say which member a value is, and a string is most likely text.
                let (texts, others): (Vec<_>, Vec<_>) = members.iter().partition(|m| m.is_text());
                let readers = texts.into_iter().chain(others).map(|member| self.reader(member));
                let readers: Vec<_> = readers.collect();
                self.call("readVariant", readers)
            }
            DataType::Enum { labels, .. } => {
                self.call("readLabel", labels.iter().map(|(label, _)| string(label)))
            }
            DataType::Nothing => self.name("readNothing"),
            DataType::Bool => self.name("readBoolean"),
            DataType::Int { bits: ..64, .. } => self.name("readInteger"),
            DataType::Int { .. } | DataType::Decimal { .. } | DataType::Interval(_) => {
                self.name("readDigits")
            }
            float if float.is_float() => self.name("readFloat"),
            text if text.is_scalar() => self.name("readString"),
            _ => self.name("readUnknown"),
        }
    }

    fn tuple_reader(&mut self, fields: &[Field]) -> String {
        let readers: Vec<_> = fields.iter().map(|field| self.reader(&field.data_type)).collect();
        if !is_named(fields) {
            return self.call("readTuple", readers);
        }
        let names = fields.iter().filter_map(|field| field.name.as_deref());
        let entries = names.zip(readers).map(|(name, read)| format!("{}: {read}", own_key(name)));
        self.call("readObject", [format!("{{ {} }}", entries.collect::<Vec<_>>().join(", "))])
    }

    /// Checks and writes a value of `data_type`, which is an input's type or a part of it.
    pub(super) fn writer(
        &mut self,
        input: &Input<'_>,
        data_type: &DataType,
        is_nested: bool,
    ) -> Result<String, String> {
        let mut nested = |part: &DataType| self.writer(input, part, true);
        let write = match data_type.inner() {
            DataType::Array(item) => {
                let item = nested(item)?;
                self.call("writeArray", [item])
            }
            DataType::Tuple(fields) => {
                let parts = fields.iter().map(|field| nested(&field.data_type));
                let parts = parts.collect::<Result<Vec<_>, _>>()?;
                self.call("writeTuple", parts)
            }
            DataType::Map(key, value) if key.is_text() || key.is_integer() => {
                let parts = [nested(key)?, nested(value)?];
                self.call("writeMap", parts)
            }
            DataType::Geo(geo) => nested(&geo.storage())?,
            scalar => {
                let write = self.scalar_writer(scalar).ok_or_else(|| input.unsendable(scalar))?;
                let write = self.limited(write, input, scalar)?;
                let is_bare =
                    scalar.is_number() || matches!(scalar, DataType::Bool | DataType::Interval(_));
                if is_nested && !is_bare { self.call("quoted", [write]) } else { write }
            }
        };
        let null = if is_nested { "\"NULL\"" } else { "null" }.to_owned();
        Ok(if data_type.is_nullable() { self.call("writeNullable", [write, null]) } else { write })
    }

    fn scalar_writer(&mut self, data_type: &DataType) -> Option<String> {
        let wide_days = ["1900-01-01", "2299-12-31"].map(string);
        Some(match data_type {
            DataType::Bool => self.name("writeBoolean"),
            DataType::Int { .. } => self.call("writeInteger", [string(&data_type.to_string())]),
            DataType::Interval(_) => self.call("writeInteger", [string("Int64")]),
            DataType::Decimal { precision, scale } => {
                self.call("writeDecimal", [precision, scale].map(u8::to_string))
            }
            DataType::Date => self.call("writeDate", ["1970-01-01", "2149-06-06"].map(string)),
            DataType::Date32 => self.call("writeDate", wide_days),
            DataType::DateTime { .. } => {
                let days = ["1970-01-01", "2106-02-06"].map(string);
                self.call("writeMoment", ["0".to_owned()].into_iter().chain(days))
            }
            DataType::DateTime64 { precision, .. } => {
                let [first, last] = wide_days;
                let last = if *precision == 9 { string("2262-04-10") } else { last };
                self.call("writeMoment", [precision.to_string(), first, last])
            }
            DataType::Enum { labels, .. } => {
                self.call("writeLabel", labels.iter().map(|(label, _)| string(label)))
            }
            DataType::Json(_) => self.name("writeJson"),
            float if float.is_float() => self.name("writeFloat"),
            DataType::Nothing => return None,
            text if text.is_scalar() => self.name("writeString"),
            _ => return None,
        })
    }

    fn limited(
        &mut self,
        write: String,
        input: &Input<'_>,
        scalar: &DataType,
    ) -> Result<String, String> {
        if !input.has_rules() {
            return Ok(write);
        }
        let text = |value: &Value| string(&plain_text(value, scalar).unwrap_or_default());
        let bounds = [("min", &input.parameter.min), ("max", &input.parameter.max)];
        let bound =
            |(key, value): &(_, &Option<_>)| Some(format!("{key}: {}", text(value.as_ref()?)));
        let mut rules: Vec<_> = bounds.iter().filter_map(bound).collect();
        let rank = match scalar {
            float if float.is_float() => "Number".to_owned(),
            number if number.is_number() => self.name("scaled"),
            moment if moment.is_date_time() => {
                self.call("onClockOf", [string(moment.time_zone().unwrap_or("UTC"))])
            }
            text if text.is_text() || text.is_date() || rules.is_empty() => "String".to_owned(),
            unordered => return Err(input.unordered(unordered)),
        };
        if !input.choices().is_empty() {
            let choices: Vec<_> = input.choices().iter().map(text).collect();
            rules.push(format!("oneOf: [{}]", choices.join(", ")));
        }
        Ok(self.call("limited", [write, rank, format!("{{ {} }}", rules.join(", "))]))
    }
}
