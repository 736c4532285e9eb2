//! Changes to the database, each of which is previewed before it runs.

use super::{Category, Document, Input, ParameterValue, wire};

wire! {
    #[serde(tag = "type", rename_all = "snake_case")]
    pub enum WriteSpec {
        SaveAs { document: Document, values: Vec<ParameterValue>, target: SaveTarget },
        Row { database: String, table: String, change: RowChange },
    }

    pub struct SaveTarget {
        pub form: SaveForm,
        pub name: String,
        pub sort_by: Vec<String>,
        /// Such as "1 hour". Without it a materialized view follows inserts.
        pub refresh_every: Option<String>,
        pub replace: bool,
    }

    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum SaveForm {
        View,
        Table,
        MaterializedView,
    }

    #[serde(tag = "type", rename_all = "snake_case")]
    pub enum RowChange {
        /// The columns that are left out take their defaults.
        Add { cells: Vec<CellText> },
        /// `cells` are those that change.
        Edit { row: TableRow, cells: Vec<CellText> },
        Delete { row: TableRow },
    }

    pub struct CellText {
        pub column: String,
        /// `None` is NULL.
        pub text: Option<String>,
    }

    pub struct WritePreview {
        pub sql: String,
        /// Such as "Changes 1 row."
        pub effect: String,
        pub notes: Vec<String>,
        /// Whether rows are lost.
        pub is_destructive: bool,
    }

    pub struct EditableTable {
        pub columns: Vec<EditableColumn>,
        pub rows: Vec<TableRow>,
    }

    pub struct EditableColumn {
        pub name: String,
        pub short_type: String,
        pub category: Category,
        pub input: Input,
        pub is_nullable: bool,
    }

    pub struct TableRow {
        pub cells: Vec<Option<String>>,
        /// Changes when any value of the row does.
        pub stamp: String,
    }
}
