//! Running a query, and its rows.

use super::{Category, wire};

wire! {
    /// What the parameter form holds. A parameter that is left out takes its default; one with no
    /// values is not set.
    pub struct ParameterValue {
        pub name: String,
        pub values: Vec<String>,
    }

    pub struct Progress {
        /// Such as "read 220 K rows, 4.1 MB".
        pub text: String,
        /// Missing when the server does not know how much there is to read.
        pub percent: Option<u8>,
    }

    /// A finished run. Its rows stay behind; fetch them with `result_rows`.
    pub struct RunResult {
        pub columns: Vec<GridColumn>,
        pub row_count: u32,
        /// Set when the preview stopped before the result's end, and says so.
        pub cut: Option<String>,
        pub totals: Option<Row>,
        /// Such as "132 rows · 14 ms · read 220 K rows, 4.1 MB".
        pub summary: String,
    }

    pub struct GridColumn {
        pub name: String,
        pub data_type: String,
        /// Align `number` right. The cells of `nested` are JSON.
        pub category: Category,
    }

    /// Exact texts, with no digit grouping. `null` is NULL.
    pub struct Row(pub Vec<Option<String>>);

    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum ExportKind {
        /// With values and defaults written in, so that it runs anywhere. If a parameter must be
        /// given, it is the same as `parameterized_sql`.
        Sql,
        /// With `{name:Type}` placeholders, as in the SQL pane.
        ParameterizedSql,
        Definition,
/// The query with the relationships and saved queries that it needs.
Bundle,
        Typescript,
/// TypeScript with Zod schemas.
Zod,
        Rust,
    }

    pub struct Export {
        pub text: String,
        /// A file in the project's `exports` folder.
        pub suggested_path: String,
    }
}
