//! Chips, and what their editors change.

use super::{Action, Direction, NullsOrder, Problem, Unmatched, wire};

wire! {
    pub struct Shelves {
        /// All of them must hold.
        pub filters: Vec<FilterChip>,
        /// Outputs that are not measures. Label the shelf "Group by" when `grouped`, else "Columns".
        /// With no outputs at all, the query gives every column.
        pub columns: Vec<OutputChip>,
        pub grouped: bool,
        pub measures: Vec<OutputChip>,
        pub sorts: Vec<SortChip>,
        /// Named queries and expressions (`WITH`) that this query defines.
        pub named: Vec<NamedChip>,
    }

    /// A piece of a chip's sentence. The pieces carry their own spaces.
    pub struct Phrase {
        pub text: String,
        pub style: PhraseStyle,
    }

    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum PhraseStyle {
        Plain,
        Field,
        Value,
        Parameter,
        Code,
    }

    pub struct FilterChip {
        pub path: String,
        /// For a group, the whole group in words.
        pub sentence: Vec<Phrase>,
        pub spec: FilterSpec,
        /// The members of a group.
        pub children: Vec<FilterChip>,
        /// Such as `PREWHERE`.
        pub badge: Option<String>,
        /// The focus that opens its subquery.
        pub opens: Option<String>,
        /// Such as "Make it a parameter" and "Exclude these rows".
        pub actions: Vec<Action>,
        pub problems: Vec<Problem>,
    }

    #[serde(tag = "type", rename_all = "snake_case")]
    pub enum FilterSpec {
        /// `op` is the `id` of an `Operator`.
        Compare { expr: String, op: String, operand: OperandSpec },
        Expression { text: String },
        /// Whether a subquery has any row. Keeps the filter's subquery, or starts an empty one and
        /// moves the focus into it.
        Exists,
        /// Setting a group keeps its members; setting a group on another filter wraps that filter.
        Group { mode: GroupMode },
    }

    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum GroupMode {
        All,
        Any,
        None,
        NotAll,
    }

    #[serde(tag = "type", rename_all = "snake_case")]
    pub enum OperandSpec {
        /// One text for each box of the operator's `input`.
        Values { values: Vec<String> },
        /// Declares the parameter if it is new.
        Param { name: String },
        /// Keeps the filter's subquery, or starts an empty one and moves the focus into it.
        Subquery,
    }

    /// Where a new filter goes.
    #[serde(tag = "type", rename_all = "snake_case")]
    pub enum FilterPlace {
        /// The filter shelf. Filters on measures go here too.
        Shelf,
        Group { path: String },
        /// The conditions of the edge that joins a card.
        Join { card: String },
    }

    pub struct OutputChip {
        pub path: String,
        /// The column's name in the result.
        pub name: String,
        pub sentence: Vec<Phrase>,
        pub spec: OutputSpec,
        /// The column that it shows, buckets or measures. Its `field_options` give the alternatives.
        pub field: Option<String>,
        /// For a measure: running total, share of total, rank, change from the previous period.
        pub actions: Vec<Action>,
        pub problems: Vec<Problem>,
    }

    #[derive(Default)]
    pub struct OutputSpec {
        pub expr: String,
        /// When missing, the output is named after its expression.
        pub name: Option<String>,
        /// A unit such as `week`, or an interval such as `5 minute`.
        pub bucket: Option<String>,
    }

    pub struct SortChip {
        pub path: String,
        /// Without the direction, which is in `spec`.
        pub sentence: Vec<Phrase>,
        pub spec: SortSpec,
        pub problems: Vec<Problem>,
    }

    pub struct SortSpec {
        pub expr: String,
        pub direction: Direction,
        pub nulls: NullsOrder,
        /// Adds rows for missing values (`WITH FILL`).
        pub fill: Option<FillSpec>,
    }

    /// Expressions; an empty one is left out.
    #[derive(Default)]
    pub struct FillSpec {
        pub from: String,
        pub to: String,
        pub step: String,
    }

    pub struct NamedChip {
        pub path: String,
        pub name: String,
        pub sentence: Vec<Phrase>,
        /// Set for a named expression.
        pub expr: Option<String>,
        /// Set for a named query: the focus that opens it.
        pub opens: Option<String>,
        /// Such as "Add to the canvas".
        pub actions: Vec<Action>,
        pub problems: Vec<Problem>,
    }

    pub struct Clauses {
        pub spec: ClausesSpec,
        /// Those that are set, in words, such as "first 100 rows".
        pub chips: Vec<ClauseChip>,
    }

    pub struct ClauseChip {
        pub path: String,
        pub text: String,
        pub problems: Vec<Problem>,
    }

    /// The form behind "Limit" and "More clauses". Send it back whole with `set_clauses`.
    /// A count is digits, or a parameter's name, or empty. Lists hold expressions, such as a `Field`'s.
    pub struct ClausesSpec {
        pub limit: String,
        pub offset: String,
        pub with_ties: bool,
        pub distinct: bool,
        /// When not empty, one row for each value of these.
        pub distinct_on: Vec<String>,
        pub grouping: Grouping,
        /// For `sets`, the sets. For `keys`, `rollup` and `cube`, one list; left empty, it is the
        /// outputs that are not measures.
        pub grouping_keys: Vec<Vec<String>>,
        /// What a row of subtotals shows for the keys that it sums over.
        pub subtotal_keys: Unmatched,
        pub totals: bool,
        /// How many rows to keep for each value of `limit_by`.
        pub limit_by_count: String,
        pub limit_by_offset: String,
        pub limit_by: Vec<String>,
        pub unmatched: Unmatched,
        pub settings: Vec<Setting>,
    }

    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum Grouping {
        /// By the outputs that are not measures.
        Automatic,
        Keys,
        Rollup,
        Cube,
        Sets,
    }

    pub struct Setting {
        pub name: String,
        pub value: String,
    }
}
