//! Getting exact cells from an account that may not change settings.
//!
//! Its JSON loses `nan` and `inf`, so floats are read as text. Text does not tell the number 12 from
//! the string in a `Variant` or a `Dynamic`, except inside an array, where strings have quotes.

use tenon_core::value::CellFormat;
use tenon_core::{DataType, ResultColumn, Statement, Value, quote};

use crate::connection::{Connection, subquery};
use crate::error::Result;
use crate::result::Row;

/// How the cells of one result are asked for.
pub(super) struct Cells {
    pub(super) format: CellFormat,
    /// The columns that come as arrays of one element.
    boxed: Vec<(usize, String)>,
}

impl Cells {
    pub(super) const JSON: Self = Self { format: CellFormat::Json, boxed: Vec::new() };

    pub(super) async fn choose(connection: &Connection, statement: &Statement) -> Result<Self> {
        Ok(match connection.answer(statement).await? {
            Ok(columns) => Self::of(&columns),
            Err(_) => Self { format: CellFormat::Text, boxed: Vec::new() },
        })
    }

    pub(super) fn of(columns: &[ResultColumn]) -> Self {
        let may_be_float = |data_type: &DataType| {
            data_type.is_float() || matches!(data_type, DataType::Geo(_) | DataType::Unknown(_))
        };
        if columns.iter().all(|column| column.data_type.find(&may_be_float).is_none()) {
            return Self::JSON;
        }
        let is_ambiguous = |ResultColumn { name, data_type, .. }: &ResultColumn| {
            matches!(data_type, DataType::Variant(_) | DataType::Dynamic { .. })
                && columns.iter().filter(|other| other.name == *name).count() == 1
        };
        let ambiguous = columns.iter().enumerate().filter(|(_, column)| is_ambiguous(column));
        let boxed = ambiguous.map(|(index, column)| (index, column.name.clone())).collect();
        Self { format: CellFormat::Text, boxed }
    }

    /// The SQL to send in place of a statement's.
    pub(super) fn sql(&self, sql: &str) -> String {
        if self.boxed.is_empty() {
            return sql.to_owned();
        }
        let in_array = |(_, name): &(usize, String)| {
            format!("[{name}] AS {name}", name = quote::identifier(name))
        };
        let list = self.boxed.iter().map(in_array).collect::<Vec<_>>().join(", ");
        format!("SELECT * REPLACE ({list}) FROM {}", subquery(sql))
    }

    pub(super) fn unbox_columns(&self, columns: &mut [ResultColumn]) {
        for (index, _) in &self.boxed {
            if let Some(column) = columns.get_mut(*index)
                && let Some(element) = column.data_type.element()
            {
                column.data_type = element.clone();
            }
        }
    }

    pub(super) fn unbox_row(&self, mut row: Row) -> Row {
        for (index, _) in &self.boxed {
            if let Some(cell) = row.get_mut(*index)
                && let Value::Array(elements) = cell
            {
                *cell = elements.pop().unwrap_or(Value::Null);
            }
        }
        row
    }
}
