//! A query, ready to draw.

use super::{Canvas, Clauses, Edit, Endpoint, Field, Input, Shelves, wire};

wire! {
    /// What a tab holds.
    #[derive(Default)]
    pub struct Document {
        /// The definition's JSON. The empty text is a new query. Undo is a stack of these.
        pub text: String,
        /// The path of the query that the canvas shows; `query` is the outermost. One that no
        /// longer exists falls back to the nearest query around it.
        pub focus: String,
        /// The name it is saved under, which names generated code and exported files.
        pub name: Option<String>,
        /// The tenant that the tab previews as. Its SQL, and every row read for it, are limited to it.
        #[serde(default)]
        pub tenant: Option<String>,
    }

    pub struct Edited {
        pub view: View,
        /// What else the edit did, such as "Also removed 2 filters that used customers."
        pub notice: Option<String>,
    }

    /// The canvas, shelves, clauses and fields are those of the focused query. The SQL, parameters,
    /// result columns, code and problems are those of the whole definition.
    pub struct View {
        /// The definition's JSON, for the next `Document` and for the JSON pane.
        pub text: String,
        /// For the next `Document`. Some edits move it.
        pub focus: String,
        /// From the outermost query to the focused one; never empty.
        pub breadcrumbs: Vec<Crumb>,
        pub details: Details,
        pub endpoint: Endpoint,
        pub canvas: Canvas,
        pub shelves: Shelves,
        pub clauses: Clauses,
        /// What can be filtered, measured, grouped or sorted by.
        pub fields: Vec<Field>,
        pub sql: Sql,
        pub parameters: Vec<ParameterView>,
        pub columns: Vec<ColumnType>,
        /// Whether the server described this query. If not, call `confirm`.
        pub confirmed: bool,
        /// Only when confirmed.
        pub code: Option<GeneratedCode>,
        /// Every problem, errors first. Each is also on its card, edge, chip or parameter.
        pub problems: Vec<Problem>,
        /// Whether the query has something in it and no errors.
        pub runnable: bool,
        /// Whether the focused query has a saved chart.
        pub has_chart: bool,
        /// Changes with anything but the parameter form that could change the rows: the query, the
        /// saved queries and relationships that it reads, the time zone, the connection, the tenant.
        pub fingerprint: String,
    }

    pub struct Crumb {
        pub label: String,
        pub focus: String,
    }

    pub struct Details {
        pub title: String,
        pub summary: String,
        pub description: String,
        pub tags: Vec<String>,
    }

    pub struct Sql {
        pub text: String,
        /// In order and never overlapping.
        pub tokens: Vec<SqlToken>,
        /// Spans nest, and a path may have several. The shortest around the pointer is the one meant.
        pub spans: Vec<SqlSpan>,
    }

    pub struct SqlToken {
        pub from: u32,
        pub to: u32,
        pub class: TokenClass,
    }

    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum TokenClass {
        Keyword,
        Function,
        Number,
        String,
        Parameter,
        Comment,
    }

    pub struct SqlSpan {
        pub from: u32,
        pub to: u32,
        pub path: String,
    }

    pub struct ParameterView {
        pub path: String,
        pub data_type: String,
        /// Whether the form can set it. If not, it carries a value written in a filter: show
        /// `display` only.
        pub is_input: bool,
        pub input: Input,
        /// The box for one of its bounds or allowed values.
        pub bounds: Input,
        /// The written value or the default, such as "paid, shipped".
        pub display: String,
        pub spec: ParameterSpec,
        pub problems: Vec<Problem>,
    }

    /// What a parameter's editor changes. Empty texts and lists mean "not set".
    #[derive(Default)]
    pub struct ParameterSpec {
        pub name: String,
        /// A ClickHouse type. When empty it comes from what the parameter is compared with.
        pub declared_type: String,
        /// One text for each box of the parameter's `input`.
        pub default: Vec<String>,
        pub optional: bool,
        pub min: String,
        pub max: String,
        pub one_of: Vec<String>,
        /// A saved query whose first column `parameter_options` lists.
        pub options_from: String,
        pub description: String,
    }

    /// A column of the result. The types are missing until they are known.
    pub struct ColumnType {
        pub name: String,
        pub path: Option<String>,
        pub clickhouse: Option<String>,
        pub typescript: Option<String>,
        pub rust: Option<String>,
    }

    pub struct GeneratedCode {
        pub typescript: String,
        pub rust: String,
    }

    pub struct Problem {
        pub severity: Severity,
        /// Such as `unknown_column`.
        pub code: String,
        pub message: String,
        pub path: String,
        /// The query that holds the part, to go to when it is not the focused one.
        pub focus: String,
        pub fixes: Vec<Action>,
    }

    #[derive(Copy, Eq, PartialOrd, Ord)]
    #[serde(rename_all = "snake_case")]
    pub enum Severity {
        Note,
        Warning,
        Error,
    }

    /// A button or menu entry: show the label and send the edit as it is.
    pub struct Action {
        pub label: String,
        pub edit: Edit,
    }
}
