//! What can be done with a column, given its type.

use super::{Action, OutputSpec, wire};

wire! {
    pub struct Field {
        pub expr: String,
        pub label: String,
        /// The heading to list it under: a card's title, or "Result".
        pub group: String,
        pub short_type: String,
        pub category: Category,
        pub role: FieldRole,
    }

    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum FieldRole {
        /// A column of a card. Offer it everywhere.
        Column,
        /// An output that is not a measure. Offer it for sorting and in clauses.
        Output,
        /// Offer it for sorting, filtering and in clauses.
        Measure,
    }

    /// For icons and alignment.
    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum Category {
        Number,
        Text,
        Time,
        Boolean,
        Choice,
        Nested,
        Other,
    }

    pub struct FieldOptions {
        pub label: String,
        pub full_type: String,
        /// The first is the one to start with.
        pub operators: Vec<Operator>,
        pub measures: Vec<OutputChoice>,
        /// The column as it is, then its time buckets and date parts.
        pub groupings: Vec<OutputChoice>,
        /// Filters in one click, such as "Last 30 days".
        pub quick_filters: Vec<Action>,
        /// Such as "Unnest".
        pub actions: Vec<Action>,
    }

    pub struct Operator {
        pub id: String,
        /// Such as "on or after".
        pub label: String,
        pub input: Input,
        /// Whether `common_values` has suggestions for it.
        pub suggests_values: bool,
        pub takes_subquery: bool,
    }

    /// The boxes in which a value is typed. Each gives one text.
    pub struct Input {
        pub kind: InputKind,
        pub arity: Arity,
        /// For `choice`, the values; for `interval`, the units.
        pub choices: Vec<String>,
        pub placeholder: String,
        /// The type of one box, for `read_list`. Empty while it is not known.
        pub data_type: String,
        /// A saved query whose values `parameter_options` finds. Others may be typed too.
        pub options_from: Option<String>,
        /// The least and greatest value allowed, or empty.
        pub min: String,
        pub max: String,
    }

    #[derive(Default)]
    pub struct PastedList {
        /// Those that fit, each once.
        pub values: Vec<String>,
        /// The first few that do not, each with its line. Ask before adding the others.
        pub problems: Vec<String>,
        /// Such as "Left out the heading `id` and 2 repeats."
        pub note: Option<String>,
    }

    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum InputKind {
        Text,
        /// Keep it as text: it may have more digits than a JavaScript number.
        Number,
        /// `2025-01-31`.
        Date,
        /// `2025-01-31`, which means the whole day, or `2025-01-31 14:30:00`.
        DateTime,
        Choice,
        /// One text with a number and a unit: `30 day`.
        Interval,
    }

    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum Arity {
        None,
        One,
        /// A range: from and to.
        Two,
        Many,
    }

    /// Send `spec` with `add_output` or `set_output`.
    pub struct OutputChoice {
        pub label: String,
        pub spec: OutputSpec,
    }

    pub struct CommonValue {
        pub value: String,
        /// How often it was seen in the rows sampled, such as "12 K", or an option's name.
        pub hint: String,
    }

    /// The days that a field's values cover.
    pub struct TimeSpan {
        pub sentence: String,
        pub last_day: String,
    }

    pub struct Completion {
        pub label: String,
        /// What replaces the word being typed.
        pub insert: String,
        pub kind: CompletionKind,
        /// A type or a signature.
        pub detail: String,
        pub documentation: String,
    }

    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum CompletionKind {
        Column,
        Output,
        Parameter,
        Function,
    }

    /// Something wrong in an expression that is being typed.
    pub struct ExpressionProblem {
        pub from: u32,
        pub to: u32,
        pub message: String,
    }
}
