//! Identifiers from names that may be anything.

use std::collections::HashSet;

use heck::{ToSnakeCase, ToUpperCamelCase};

/// The identifiers that are taken in one scope.
#[derive(Default)]
pub(crate) struct Names(HashSet<String>);

impl Names {
    pub(crate) fn has(&self, name: &str) -> bool {
        self.0.contains(name)
    }

    /// `wanted`, with a number after `separator` if it is taken.
    pub(crate) fn claim(&mut self, wanted: String, separator: &str) -> String {
        let mut name = wanted.clone();
        let mut number = 1;
        while !self.0.insert(name.clone()) {
            number += 1;
            name = format!("{wanted}{separator}{number}");
        }
        name
    }
}

/// `fallback` goes in front of a name that does not start with a letter.
pub(crate) fn pascal_case(name: &str, fallback: &str) -> String {
    let name = to_ascii(name).to_upper_camel_case();
    if starts_with_letter(&name) { name } else { format!("{fallback}{name}") }
}

pub(crate) fn snake_case(name: &str, fallback: &str) -> String {
    let name = to_ascii(name).to_snake_case();
    if starts_with_letter(&name) { name } else { format!("{fallback} {name}").to_snake_case() }
}

fn starts_with_letter(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic())
}

/// Compilers differ on which other letters an identifier may hold, and warn of look-alikes.
fn to_ascii(name: &str) -> String {
    deunicode::deunicode_with_tofu(name, " ")
}
