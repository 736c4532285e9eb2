//! The Rust type that the `clickhouse` crate decodes each ClickHouse type into.

use std::collections::{BTreeSet, HashMap};

use tenon_core::DataType;
use tenon_core::types::{Field, Geo};

use super::labels::labelled_enum;
use super::support::SUPPORT;
use super::wire::is_decodable;
use super::{DERIVES, identifiers};
use crate::names::{self, Names};
use crate::{Language, Unrepresentable};

type Result<T> = std::result::Result<T, Unrepresentable>;

/// The standard library implements its traits for tuples up to this length.
const LONGEST_TUPLE: usize = 12;

/// The tuples that `param.rs.in` can write.
const LONGEST_PARAMETER_TUPLE: usize = 6;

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
    /// The enums that can be sent as parameters.
    sendable: BTreeSet<String>,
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
            DataType::Decimal { .. } => self.need("Decimal256"),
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
            DataType::Dynamic { .. } | DataType::Geo(Geo::Geometry) => {
                format!("Option<{}>", self.need("AnyJson"))
            }
            DataType::Variant(_) if !is_decodable(data_type) => {
                let is_opaque = |part: &DataType| {
                    matches!(part, DataType::AggregateFunction(_) | DataType::Unknown(_))
                };
                data_type.find(&is_opaque).map_or(Ok(()), |part| Language::Rust.refuse(part))?;
                format!("Option<{}>", self.need("AnyJson"))
            }
            // Converting what is inside would lose the NULL.
            DataType::Nullable(inner)
                if matches!(**inner, DataType::Tuple(_)) && !is_decodable(inner) =>
            {
                return Language::Rust.refuse(inner);
            }
            DataType::Nullable(inner) => format!("Option<{}>", self.name(hint, inner)?),
            DataType::Array(item) | DataType::QBit { element: item, .. } => {
                format!("Vec<{}>", self.name(hint, item)?)
            }
            DataType::Nested(fields) => {
                format!("Vec<{}>", self.name(hint, &DataType::Tuple(fields.clone()))?)
            }
            DataType::Map(key, value) => {
                let key_name = self.name(&format!("{hint}Key"), key)?;
                let value_name = self.name(hint, value)?;
                if is_hashable(key) {
                    format!("std::collections::HashMap<{key_name}, {value_name}>")
                } else {
                    format!("Vec<({key_name}, {value_name})>")
                }
            }
            DataType::Tuple(fields) if (1..=LONGEST_TUPLE).contains(&fields.len()) => {
                match fields.iter().all(|field| field.name.is_some()) {
                    true => self.define(hint, data_type, |this, name| this.named(name, fields))?,
                    false => tuple(&self.names(hint, fields)?),
                }
            }
            DataType::Geo(geo) => self.name(hint, &geo.storage())?,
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

    /// The type of a parameter. It is a column's, except where another is easier to write.
    pub(super) fn parameter(&mut self, hint: &str, data_type: &DataType) -> Result<String> {
        let name = match data_type.inner() {
            DataType::FixedString(_) => "String".to_owned(),
            DataType::Array(item) => format!("Vec<{}>", self.parameter(hint, item)?),
            DataType::Map(key, value) if is_hashable(key) => {
                let key = self.parameter(&format!("{hint}Key"), key)?;
                format!("std::collections::HashMap<{key}, {}>", self.parameter(hint, value)?)
            }
            DataType::Tuple(fields) if (1..=LONGEST_PARAMETER_TUPLE).contains(&fields.len()) => {
                let parts = fields.iter().map(|field| self.parameter(hint, &field.data_type));
                tuple(&parts.collect::<Result<Vec<_>>>()?)
            }
            DataType::Geo(geo) => self.parameter(hint, &geo.storage())?,
            labelled @ DataType::Enum { .. } => {
                let name = self.name(hint, labelled)?;
                if self.sendable.insert(name.clone()) {
                    self.need("Param");
                    self.definitions += &format!(
                        "\nimpl Param for {name} {{\n    \
                         fn text(&self, is_nested: bool) -> Result<String, String> {{\n        \
                         self.label().text(is_nested)\n    }}\n}}\n"
                    );
                }
                name
            }
            plain if plain.is_scalar() || matches!(plain, DataType::Json(_)) => {
                self.name(hint, plain)?
            }
            other => return Language::Rust.refuse(other),
        };
        Ok(if data_type.is_nullable() { format!("Option<{name}>") } else { name })
    }

    pub(super) fn need(&mut self, support: &'static str) -> String {
        self.support.insert(support);
        support.to_owned()
    }

    fn names(&mut self, hint: &str, fields: &[Field]) -> Result<Vec<String>> {
        let name = |field: &Field| {
            let own = field.name.as_deref().map(|name| names::pascal_case(name, "Field"));
            self.name(&format!("{hint}{}", own.unwrap_or_default()), &field.data_type)
        };
        fields.iter().map(name).collect()
    }

    /// A struct for a tuple with names, which travels as one without.
    fn named(&mut self, name: &str, fields: &[Field]) -> Result<String> {
        let types = self.names(name, fields)?;
        let names = identifiers(fields.iter().filter_map(|field| field.name.as_deref()));
        let declared =
            names.iter().zip(&types).map(|(name, of)| format!("    pub {name}: {of},\n"));
        let declared: String = declared.collect();
        let taken: Vec<_> = names.iter().map(|name| format!("value.{name}")).collect();
        let (plain, pattern, taken, names) =
            (tuple(&types), tuple(&names), tuple(&taken), names.join(", "));
        Ok(format!(
            r#"
#[derive({DERIVES}, serde::Serialize, serde::Deserialize)]
#[serde(from = "{plain}", into = "{plain}")]
pub struct {name} {{
{declared}}}

impl From<{plain}> for {name} {{
    fn from({pattern}: {plain}) -> Self {{
        Self {{ {names} }}
    }}
}}

impl From<{name}> for {plain} {{
    fn from(value: {name}) -> Self {{
        {taken}
    }}
}}
"#
        ))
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
            || hint.ends_with("Insert")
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

fn tuple(parts: &[String]) -> String {
    format!("({}{})", parts.join(", "), if parts.len() == 1 { "," } else { "" })
}

fn is_hashable(key: &DataType) -> bool {
    match key.inner() {
        DataType::Int { bits, .. } => *bits < 256,
        DataType::BFloat16 | DataType::Float32 | DataType::Float64 => false,
        DataType::Array(_) | DataType::Map(..) | DataType::Tuple(_) | DataType::Geo(_) => false,
        other => other.is_scalar(),
    }
}
