//! Running a query, and its rows.

use super::{Category, Problem, wire};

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
        /// Empty until the server has said what they are.
        pub columns: Vec<GridColumn>,
        /// How many rows `result_rows` has so far. They are taken back if the run fails.
        pub row_count: u32,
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
        /// Set when a limit may have left rows out, such as "At least 156 rows before the limit."
        pub before_limit: Option<String>,
        /// Set when the server sent them, because of the setting `extremes`.
        pub extremes: Option<Extremes>,
        /// Set when the rows are one page of the result.
        pub page: Option<PagePlace>,
        /// What the rows say about the query.
        pub notes: Vec<Problem>,
    }

    /// NULL for the columns that hold neither numbers nor times.
    pub struct Extremes {
        pub min: Row,
        pub max: Row,
    }

    pub struct PagePlace {
        /// Such as "Page 2" or "Last page".
        pub label: String,
        /// How many rows come before it. Not known for a page that was reached from the end.
        pub rows_before: Option<u32>,
        pub has_previous: bool,
        pub has_next: bool,
    }

    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum PageTurn {
        First,
        Previous,
        Next,
        Last,
    }

    /// What a column holds in the whole result.
    pub struct Profile {
        /// Such as "Rows", "1,204".
        pub facts: Vec<Fact>,
        pub top: Vec<Tally>,
        pub histogram: Vec<Tally>,
        /// What is approximate or left out.
        pub notes: Vec<String>,
    }

    pub struct Fact {
        pub label: String,
        pub value: String,
    }

    /// How many rows have a value, or a value in a range.
    pub struct Tally {
        pub label: String,
        pub count: String,
        /// Its part of all the rows, such as "12.5%".
        pub share: String,
        /// How long its bar is, out of 1,000.
        pub length: u16,
    }

    pub struct Plan {
        /// Such as "The server expects to read about 220 K rows."
        pub summary: String,
        pub reads: Vec<PlanRead>,
        /// The last step first.
        pub steps: Vec<PlanStep>,
        /// As the server prints it.
        pub text: String,
    }

    pub struct PlanRead {
        pub table: String,
        /// Such as "about 107 K of 200 K rows · 3 of 5 parts · 12 of 23 granules".
        pub amount: String,
        /// How much of the table is read.
        pub percent: u8,
        pub verdict: String,
        /// Each index that is used, and what it keeps.
        pub indexes: Vec<Fact>,
    }

    pub struct PlanStep {
        pub depth: u32,
        pub label: String,
    }

    /// An entry of the history.
    pub struct PastRun {
        pub id: String,
        pub name: Option<String>,
        /// When it ended, as ISO 8601.
        pub at: String,
        pub connection: String,
        /// The start of its SQL, on one line.
        pub sql: String,
        /// Such as "since = 2025-06-01 · o.status: paid".
        pub values: String,
        /// Its summary, or why it failed.
        pub outcome: String,
        pub failed: bool,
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
        /// What was left out, and why.
        pub notes: Vec<String>,
    }
}
