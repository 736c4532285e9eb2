//! What goes to the server, and what it says of the result.

use crate::types::DataType;

/// SQL with the values of its `{name:Type}` placeholders, ready to send.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Statement {
    /// One statement, with no `FORMAT`.
    pub sql: String,
    /// Names and texts, encoded by [`Value::to_parameter`](crate::Value::to_parameter).
    pub params: Vec<(String, String)>,
}

impl Statement {
    /// A statement without parameters.
    pub fn new(sql: impl Into<String>) -> Self {
        Self { sql: sql.into(), params: Vec::new() }
    }

    /// Sets the names and the encoded texts of its parameters.
    pub fn with_params(self, params: Vec<(String, String)>) -> Self {
        Self { params, ..self }
    }
}

/// A column of a result, as the server describes it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ResultColumn {
    /// Without quotes.
    pub name: String,
    /// The type of its values in this result.
    pub data_type: DataType,
}

impl ResultColumn {
    /// A column of this name and type.
    pub fn new(name: impl Into<String>, data_type: DataType) -> Self {
        Self { name: name.into(), data_type }
    }
}
