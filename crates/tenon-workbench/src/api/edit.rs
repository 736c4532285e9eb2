//! Every change that the window can make to a definition.

use super::{
    ChartSpec, ClausesSpec, ColumnId, Details, FilterPlace, FilterSpec, JoinOptions, KeyPair,
    OperandSpec, OutputSpec, ParameterSpec, PathStep, Point, SetOp, SortSpec, wire,
};

wire! {
    /// One gesture, and one step of undo. It applies to the focused query.
    #[serde(tag = "type", rename_all = "snake_case")]
    pub enum Edit {
        /// Puts a card on the canvas, at a free place unless `position` is given. A card after the
        /// first is `unjoined` until a column is dragged to it.
        AddSource { source: SourceSpec, position: Option<Point> },
        /// Joins the table at the other end of a relationship, starting `from` a card or from the
        /// first that fits. On an empty canvas it adds both ends.
        AddRelationship { name: String, from: Option<String>, reverse: bool, position: Option<Point> },
        /// Joins tables by following relationships in turn from a card.
        JoinPath { from: String, steps: Vec<PathStep> },
        /// Writes a relationship's new name wherever the definition has the old one.
        FollowRelationship { old: String, new: String },
        /// Unnests an array, `Nested` or Map column into rows (`ARRAY JOIN`).
        Unnest { column: ColumnId },
        /// Removes a card and what read its columns.
        RemoveCard { card: String },
        /// Changes an alias wherever it is used.
        RenameCard { card: String, alias: String },
        MoveCards { moves: Vec<CardMove> },
        /// Lays the cards out from left to right in the order of their joins.
        Arrange,
        SetFinal { card: String, is_final: bool },
        /// `0.1`, `10000` or `1/10 OFFSET 1/2`; empty reads every row.
        SetSample { card: String, sample: String },
        SetCall { card: String, call: String },
        /// Sets a saved query's parameter. No values means its default.
        SetArgument { card: String, name: String, value: OperandSpec },

        /// A drag from one column to another, in either direction.
        Connect { from: ColumnId, to: ColumnId },
        SetJoin { card: String, options: JoinOptions },
        SetKeys { card: String, keys: Vec<KeyPair> },
        /// Removes the edge that joins a card, and leaves the card.
        RemoveEdge { card: String },

        /// Adds a column to the outputs, or removes the outputs that read it.
        ToggleColumn { column: ColumnId },
        /// Adds a column, a grouping, a measure or a custom expression.
        AddOutput { output: OutputSpec },
        /// A new name is followed by the sorts and filters that use the output.
        SetOutput { path: String, output: OutputSpec },
        /// Adds an output computed across the rows of the measure at `path`.
        AddCalculation { path: String, calculation: Calculation },

        AddFilter { place: FilterPlace, filter: FilterSpec },
        SetFilter { path: String, filter: FilterSpec },
        /// Turns a filter into its opposite.
        NegateFilter { path: String },
        /// Moves a filter of the shelf into `PREWHERE`, or back.
        SetPrewhere { path: String, prewhere: bool },

        /// Replaces the sort on the same expression, if there is one.
        AddSort { sort: SortSpec },
        SetSort { path: String, sort: SortSpec },
        /// A click on a header of the grid: sorts by that output alone, ascending, then descending,
        /// then not at all.
        CycleSort { output: String },
        SetClauses { clauses: ClausesSpec },

        /// Removes any chip, or a parameter, whose default then takes its place in filters.
        Remove { path: String },
        /// Moves an output, a sort or a filter to the place of another in the same list.
        Reorder { path: String, to: String },

        /// Makes the value of the filter at `path` the default of a new parameter.
        MakeParameter { path: String, name: Option<String> },
        /// Changes the parameter called `name`, or declares it. `parameter.name` renames it.
        SetParameter { name: String, parameter: ParameterSpec },

        /// Makes the focused query a subquery of a new one, which queries its result.
        AddStage,
        /// Makes the focused query the first branch of a set operation, or adds a branch to one.
        /// The focus moves into the new branch.
        AddBranch { op: SetOp },
        SetCombine { op: SetOp },
        /// Defines an empty named query (a CTE) and moves the focus into it. A recursive one starts
        /// as a union of two branches, of which the second reads the named query itself.
        AddNamedQuery { name: String, recursive: bool },
        /// Defines a named expression, or with `path` changes one. For a named query only `name` counts.
        SetNamed { path: Option<String>, name: String, expr: String },

        ApplyFix { path: String, label: String },
        SetDetails { details: Details },
        /// Says how the outermost query's result is drawn. An empty spec leaves that to its types.
        SetChart { chart: ChartSpec },
        SetEndpoint { endpoint: super::Endpoint },
        /// Replaces the whole query with a `SELECT`, pasted or edited in the SQL pane. Notes, card
        /// positions and parameter settings are kept. A refusal has a `position`.
        ReplaceSql { sql: String },
        /// Replaces the definition with the text of the JSON pane. A refusal has a `position`.
        ReplaceJson { json: String },
    }

    #[serde(tag = "type", rename_all = "snake_case")]
    pub enum SourceSpec {
        /// A table, view or dictionary, or a named query.
        Table { database: Option<String>, name: String },
        Saved { name: String },
        /// Such as `numbers(10)`.
        Function { call: String },
        /// An empty subquery. The focus moves into it.
        Subquery,
    }

    pub struct CardMove {
        pub card: String,
        pub position: Point,
    }

    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum Calculation {
        RunningTotal,
        ShareOfTotal,
        Rank,
        ChangeFromPrevious,
    }
}
