//! From SQL text to a definition.

mod names;

pub(crate) use self::names::server_name;
