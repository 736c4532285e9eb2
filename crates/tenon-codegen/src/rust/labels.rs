//! Rust enums for ClickHouse's.

use crate::names::{self, Names};

pub(super) fn case_names(labels: &[(String, i16)]) -> Vec<String> {
    let mut taken = Names::default();
    // A keyword, so no case can have it.
    taken.claim("Self".to_owned(), "");
    labels.iter().map(|(label, _)| taken.claim(names::pascal_case(label, "Label"), "")).collect()
}

/// An enum that travels as its number.
pub(super) fn labelled_enum(name: &str, bits: u8, labels: &[(String, i16)]) -> String {
    let (mut cases, mut from_number, mut to_label) = (String::new(), String::new(), String::new());
    for ((label, number), case) in labels.iter().zip(case_names(labels)) {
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
