//! Cards and the edges between them.

use super::{
    Action, Cardinality, Edit, FilterChip, Input, JoinKind, LinkSpec, Problem, SetOp, Strictness,
    wire,
};

wire! {
    pub struct Canvas {
        pub cards: Vec<Card>,
        pub edges: Vec<Edge>,
        pub ghosts: Vec<Ghost>,
        /// Set when the cards are the branches of a union, intersection or difference.
        pub combine: Option<SetOp>,
    }

    /// The top left corner of a card. Places are worked out for cards 208 wide, with a header of 35
    /// and rows of 26, folded to 7 rows or their keys and used columns.
    #[derive(Copy, Eq)]
    pub struct Point {
        pub x: i32,
        pub y: i32,
    }

    pub struct Card {
        /// Unique on the canvas; edits name a card by it. For a source, its alias.
        pub id: String,
        pub path: String,
        pub kind: CardKind,
        pub title: String,
        /// The alias to show beside the title, when they differ.
        pub alias: Option<String>,
        /// The engine and comment of a table, for a tooltip.
        pub description: String,
        /// Such as "200 K".
        pub rows: Option<String>,
        pub position: Point,
        pub columns: Vec<CardColumn>,
        /// Whether it is on the canvas but not joined yet. The query does not run until it is.
        pub unjoined: bool,
        /// Missing where FINAL has no meaning.
        pub is_final: Option<bool>,
        /// Missing where the source cannot be sampled; empty when it is not.
        pub sample: Option<String>,
        /// The call of a table function or a parameterised view; see `set_call`.
        pub call: Option<String>,
        /// The parameters of a saved query; see `set_argument`.
        pub arguments: Vec<CardArgument>,
        /// The focus that opens this card in its own canvas.
        pub opens: Option<String>,
        /// The saved query that this card reads, to open in a tab.
        pub saved_query: Option<String>,
        /// More entries for the card's menu, such as "Select every column".
        pub actions: Vec<Action>,
        pub problems: Vec<Problem>,
    }

    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum CardKind {
        Table,
        View,
        Dictionary,
        Subquery,
        /// A use of a named query (a CTE).
        Named,
        Saved,
        Function,
        /// The elements of unnested arrays.
        Array,
        /// A branch of a set operation. Its columns cannot be ticked or joined.
        Branch,
    }

    pub struct CardColumn {
        pub name: String,
        /// For `field_options`, filters, outputs and sorts.
        pub expr: String,
        /// Such as `Array`; empty until known.
        pub short_type: String,
        pub full_type: String,
        pub comment: String,
        /// Whether an output reads it: the tick that `toggle_column` changes.
        pub selected: bool,
        /// Whether any clause reads it. A folded card keeps it.
        pub used: bool,
        /// Whether an edge ends here. A folded card keeps it.
        pub join_key: bool,
        pub sorting_key: bool,
        /// Whether `subfields` lists Map keys, JSON paths or tuple fields under it.
        pub expandable: bool,
    }

    pub struct CardArgument {
        pub name: String,
        pub data_type: String,
        pub input: Input,
        /// Empty when the saved query's default applies.
        pub values: Vec<String>,
        /// The parameter of this query that is passed on, in place of `values`.
        pub param: Option<String>,
        pub default: String,
    }

    #[derive(Eq)]
    pub struct ColumnId {
        pub card: String,
        pub column: String,
    }

    /// Equal columns. `left` is on an earlier card and `right` on the card that the edge joins.
    #[derive(Eq)]
    pub struct KeyPair {
        pub left: ColumnId,
        pub right: ColumnId,
    }

    /// How the card `to` is joined. A card has at most one, so edits name an edge by `to`.
    pub struct Edge {
        pub path: String,
        /// The card it hangs from. A key pair may start at another; draw a line for each pair, or
        /// one between the headers when there is none.
        pub from: String,
        pub to: String,
        /// Such as "left N:1".
        pub label: String,
        /// What the join does to rows, in a sentence.
        pub description: String,
        pub options: JoinOptions,
        pub keys: Vec<KeyPair>,
        /// What must hold beside the keys. Add one with `add_filter` and the place `join`; change or
        /// remove it by its path like any filter.
        pub conditions: Vec<FilterChip>,
        pub relationship: Option<String>,
        /// A name to offer in "Save as relationship". Missing where the edge cannot be saved.
        pub suggested_name: Option<String>,
        /// Its two tables and their keys, for `verify`. Missing where it is not such a join.
        pub link: Option<LinkSpec>,
        /// An array join has only the kinds `inner` and `left`, and no other option.
        pub is_array: bool,
        pub problems: Vec<Problem>,
    }

    #[derive(Copy, Eq)]
    pub struct JoinOptions {
        pub kind: JoinKind,
        pub cardinality: Option<Cardinality>,
        pub strictness: Option<Strictness>,
        pub global: bool,
        /// Writes keys that have the same name on both sides as `USING`.
        pub using: bool,
    }

    /// A table that a known relationship leads to.
    pub struct Ghost {
        pub id: String,
        /// The card it would hang from.
        pub from: String,
        pub title: String,
        /// Such as "via order_lines · 1:N".
        pub subtitle: String,
        /// Ghosts are 208 by 48.
        pub position: Point,
        pub edit: Edit,
    }
}
