//! Reading the parts of a definition that have several JSON forms.
//!
//! serde's untagged enums lose the line and the cause of an error, so each such part is read as a
//! struct of optional keys and then checked.

use std::fmt;
use std::marker::PhantomData;

use schemars::JsonSchema;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use crate::limits::with_stack;

pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Reads `null` as a value that is there, not as a key that is missing.
pub(super) fn present<'de, D, T>(deserializer: D) -> Result<Option<T>, D::Error>
where
    D: Deserializer<'de>,
    T: Deserialize<'de>,
{
    T::deserialize(deserializer).map(Some)
}

/// A short form, or an object with keys.
#[derive(Serialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
pub(super) enum ShortOr<S, O> {
    Short(S),
    Object(O),
}

impl<'de, S: Deserialize<'de>, O: Deserialize<'de>> Deserialize<'de> for ShortOr<S, O> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        with_stack(|| deserializer.deserialize_any(ShapeVisitor(PhantomData)))
    }
}

struct ShapeVisitor<S, O>(PhantomData<(S, O)>);

macro_rules! visit_short {
    ($($method:ident($ty:ty)),*) => {$(
        fn $method<E: de::Error>(self, value: $ty) -> Result<Self::Value, E> {
            S::deserialize(de::IntoDeserializer::into_deserializer(value)).map(ShortOr::Short)
        }
    )*};
}

impl<'de, S: Deserialize<'de>, O: Deserialize<'de>> Visitor<'de> for ShapeVisitor<S, O> {
    type Value = ShortOr<S, O>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value other than null")
    }

    visit_short!(visit_bool(bool), visit_i64(i64), visit_u64(u64), visit_f64(f64), visit_str(&str));

    fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<Self::Value, A::Error> {
        S::deserialize(SeqAccessDeserializer::new(seq)).map(ShortOr::Short)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self::Value, A::Error> {
        O::deserialize(MapAccessDeserializer::new(map)).map(ShortOr::Object)
    }
}

/// The only one of several alternatives that is there. `keys` names them for the error.
pub(super) fn exactly_one<T>(
    what: &str,
    keys: &str,
    alternatives: impl IntoIterator<Item = Option<T>>,
) -> Result<T, String> {
    let mut present = alternatives.into_iter().flatten();
    match (present.next(), present.next()) {
        (Some(only), None) => Ok(only),
        (None, _) => Err(format!("{what} needs one of {keys}")),
        (Some(_), Some(_)) => Err(format!("{what} takes only one of {keys}")),
    }
}

/// Refuses the first key that is there although it has no meaning in `what`.
pub(super) fn refuse_keys(what: &str, keys: &[(&str, bool)]) -> Result<(), String> {
    match keys.iter().find(|(_, is_there)| *is_there) {
        Some((key, _)) => Err(format!("`{key}` has no meaning in {what}; remove it")),
        None => Ok(()),
    }
}
