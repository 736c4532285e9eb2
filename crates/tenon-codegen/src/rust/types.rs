//! The Rust type that the `clickhouse` crate decodes each ClickHouse type into.

use std::collections::{BTreeSet, HashMap};

use tenon_core::DataType;
use tenon_core::types::{Field, Geo};

use super::DERIVES;
use super::support::SUPPORT;
use crate::names::{self, Names};
use crate::{Language, Unrepresentable};

type Result<T> = std::result::Result<T, Unrepresentable>;

/// The standard library implements its traits for tuples up to this length.
const LONGEST_TUPLE: usize = 12;

/// serde implements its traits for arrays up to this length.
const LONGEST_ARRAY: u32 = 32;

/// The types that a file's fields need beside its records.
#[derive(Default)]
pub(super) struct Types {
    /// Enums that are not yet in the file.
    pub(super) definitions: String,
    defined: HashMap<(String, DataType), String>,
    taken: Names,
    support: BTreeSet<&'static str>,
}

impl Types {
    pub(super) fn uses(&self, support: &str) -> bool {
        self.support.contains(support)
    }

    /// `hint` names an enum, if the type needs one.
    pub(super) fn name(&mut self, hint: &str, data_type: &DataType) -> Result<String> {
        Ok(match data_type {
            DataType::LowCardinality(inner) | DataType::SimpleAggregateFunction { inner, .. } => {
                self.name(hint, inner)?
            }
            DataType::Bool => "bool".to_owned(),
            DataType::Int { signed: true, bits: 256 } => "clickhouse::types::Int256".to_owned(),
            DataType::Int { signed: false, bits: 256 } => "clickhouse::types::UInt256".to_owned(),
            DataType::Int { signed, bits } => format!("{}{bits}", if *signed { 'i' } else { 'u' }),
            DataType::BFloat16 => "clickhouse::types::BFloat16".to_owned(),
            DataType::Float32 => "f32".to_owned(),
            DataType::Float64 => "f64".to_owned(),
            DataType::Decimal { precision: precision @ ..=38, scale } => {
                let bits = [(9, 32), (18, 64)].iter().find(|(most, _)| precision <= most);
                format!(
                    "{}<i{}, {scale}>",
                    self.need("Decimal"),
                    bits.map_or(128, |(_, bits)| *bits)
                )
            }
            DataType::String => "String".to_owned(),
            DataType::FixedString(length @ ..=LONGEST_ARRAY) => format!("[u8; {length}]"),
            DataType::FixedString(length) => format!("{}<{length}>", self.need("FixedString")),
            DataType::Uuid => self.need("Uuid"),
            DataType::Ipv4 => self.need("Ipv4"),
            DataType::Ipv6 => "std::net::Ipv6Addr".to_owned(),
            DataType::Date => format!("{}<u16>", self.need("Date")),
            DataType::Date32 => format!("{}<i32>", self.need("Date")),
            DataType::DateTime { .. } => self.need("DateTime"),
            DataType::DateTime64 { precision, .. } => {
                format!("{}<{precision}>", self.need("DateTime64"))
            }
            DataType::Time => format!("{}<i32, 0>", self.need("Time")),
            DataType::Time64 { precision } => format!("{}<i64, {precision}>", self.need("Time")),
            DataType::Interval(_) => "i64".to_owned(),
            DataType::Json(_) => self.need("Json"),
            DataType::Nullable(inner) => format!("Option<{}>", self.name(hint, inner)?),
            DataType::Array(item) => format!("Vec<{}>", self.name(hint, item)?),
            DataType::Map(key, value) => {
                let key_name = self.name(&format!("{hint}Key"), key)?;
                let value_name = self.name(hint, value)?;
                if is_hashable(key) {
                    format!("std::collections::HashMap<{key_name}, {value_name}>")
                } else {
                    format!("Vec<({key_name}, {value_name})>")
                }
            }
            // The crate fails on the header of a result that holds a tuple with names.
            DataType::Tuple(fields)
                if (1..=LONGEST_TUPLE).contains(&fields.len())
                    && fields.iter().all(|field| field.name.is_none()) =>
            {
                self.tuple(hint, fields)?
            }
            DataType::Geo(geo) if *geo != Geo::Geometry => self.name(hint, &geo.storage())?,
            DataType::Enum { bits, labels } => {
                self.define(hint, data_type, |_, name| Ok(labelled_enum(name, *bits, labels)))?
            }
            DataType::Variant(types) => {
                let name = self.define(hint, data_type, |this, name| this.variant(name, types))?;
                format!("Option<{name}>")
            }
            other => return Language::Rust.refuse(other),
        })
    }

    fn need(&mut self, support: &'static str) -> String {
        self.support.insert(support);
        support.to_owned()
    }

    fn tuple(&mut self, hint: &str, fields: &[Field]) -> Result<String> {
        let names = fields.iter().map(|field| self.name(hint, &field.data_type));
        let names = names.collect::<Result<Vec<_>>>()?;
        Ok(format!("({}{})", names.join(", "), if names.len() == 1 { "," } else { "" }))
    }

    /// Names a new type and keeps its definition. A column and a parameter of one name share it.
    fn define(
        &mut self,
        hint: &str,
        data_type: &DataType,
        definition: impl FnOnce(&mut Self, &str) -> Result<String>,
    ) -> Result<String> {
        let key = (hint.to_owned(), data_type.clone());
        if let Some(name) = self.defined.get(&key) {
            return Ok(name.clone());
        }
        let is_reserved = hint.ends_with("Row")
            || hint.ends_with("Params")
            || ["TryFrom", "PartialEq"].contains(&hint)
            || SUPPORT.iter().any(|(name, _)| *name == hint);
        let name =
            self.taken.claim(format!("{hint}{}", if is_reserved { "Value" } else { "" }), "");
        let definition = definition(self, &name)?;
        self.definitions += &definition;
        self.defined.insert(key, name.clone());
        Ok(name)
    }

    /// The server sorts a Variant's types, and the crate matches them to the cases by position.
    fn variant(&mut self, name: &str, types: &[DataType]) -> Result<String> {
        let (mut cases, mut taken) = (String::new(), Names::default());
        for data_type in types {
            let spelling = data_type.to_string();
            let family = spelling.split('(').next().unwrap_or_default();
            let case = taken.claim(names::pascal_case(family, "Case"), "");
            cases += &format!("    {case}({}),\n", self.name(&format!("{name}{case}"), data_type)?);
        }
        Ok(format!(
            "\n#[derive({DERIVES}, serde::Serialize, serde::Deserialize)]\n\
             pub enum {name} {{\n{cases}}}\n"
        ))
    }
}

fn is_hashable(key: &DataType) -> bool {
    match key.inner() {
        DataType::Int { bits, .. } => *bits < 256,
        DataType::BFloat16 | DataType::Float32 | DataType::Float64 => false,
        DataType::Array(_) | DataType::Map(..) | DataType::Tuple(_) | DataType::Geo(_) => false,
        other => !matches!(other, DataType::Variant(_)),
    }
}

/// An enum that travels as its number.
fn labelled_enum(name: &str, bits: u8, labels: &[(String, i16)]) -> String {
    let (mut cases, mut from_number, mut to_label) = (String::new(), String::new(), String::new());
    let mut taken = Names::default();
    // A keyword, so no case can have it.
    taken.claim("Self".to_owned(), "");
    for (label, number) in labels {
        let case = taken.claim(names::pascal_case(label, "Label"), "");
        cases += &format!("    {case} = {number},\n");
        from_number += &format!("            {number} => Ok(Self::{case}),\n");
        to_label += &format!("            Self::{case} => {label:?},\n");
    }
    if labels.len() < 1 << bits {
        from_number +=
            &format!("            _ => Err(format!(\"{{number}} is not a value of {name}\")),\n");
    }
    format!(
        r#"
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[serde(try_from = "i{bits}", into = "i{bits}")]
pub enum {name} {{
{cases}}}

impl {name} {{
    /// The label as the database spells it.
    pub fn label(self) -> &'static str {{
        match self {{
{to_label}        }}
    }}
}}

impl TryFrom<i{bits}> for {name} {{
    type Error = String;

    fn try_from(number: i{bits}) -> Result<Self, String> {{
        match number {{
{from_number}        }}
    }}
}}

impl From<{name}> for i{bits} {{
    fn from(value: {name}) -> Self {{
        value as i{bits}
    }}
}}
"#
    )
}
