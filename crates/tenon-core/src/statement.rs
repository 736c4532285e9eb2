//! What goes to the server, and what it says of the result.

use crate::types::DataType;

/// SQL with the values of its `{name:Type}` placeholders, ready to send.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Statement {
    pub sql: String,
    /// Names and texts, encoded by [`Value::to_parameter`](crate::Value::to_parameter).
    pub params: Vec<(String, String)>,
}

impl Statement {
    /// A statement without parameters.
    pub fn new(sql: impl Into<String>) -> Self {
        Self { sql: sql.into(), params: Vec::new() }
    }
}

/// A column of a result, as the server describes it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ResultColumn {
    pub name: String,
    pub data_type: DataType,
}
