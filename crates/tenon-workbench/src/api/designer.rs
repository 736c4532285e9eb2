//! A relationship library as a diagram, and what the data says of a relationship.

use super::{Action, Card, Cardinality, ColumnId, JoinKind, Point, ProjectView, TableColumn, wire};

wire! {
    pub struct Diagram {
        /// The library shown. A project with none shows an empty `main`.
        pub library: String,
        pub libraries: Vec<String>,
        /// A card's id is its table's name.
        pub cards: Vec<Card>,
        /// The tables that could be added.
        pub other_tables: Vec<String>,
        pub relationships: Vec<RelationshipView>,
        /// What deleting the library would break, in a sentence.
        pub warning: Option<String>,
        pub can_undo: bool,
        pub can_redo: bool,
    }

    pub struct RelationshipView {
        pub spec: RelationshipSpec,
        /// Such as "N:1" or "chain".
        pub badge: String,
        /// Such as "orders.customer_id → customers.id".
        pub route: String,
        /// The tables from one end to the other. Empty for a broken chain.
        pub tables: Vec<String>,
        /// The names of its links: its own, or those that a chain leads through.
        pub links: Vec<String>,
        /// The saved queries that use it, also by way of a chain.
        pub queries: Vec<String>,
        /// What deleting it would break, in a sentence.
        pub warning: Option<String>,
        pub problem: Option<String>,
    }

    /// Empty texts mean "not set".
    pub struct RelationshipSpec {
        pub name: String,
        pub description: String,
        /// When missing, `left`; in a chain, each step's own.
        pub kind: Option<JoinKind>,
        /// The alias of the table at the `to` end.
        pub alias: String,
        pub route: RouteSpec,
    }

    #[serde(tag = "type", rename_all = "snake_case")]
    pub enum RouteSpec {
        Link { link: LinkSpec },
        Chain { steps: Vec<String> },
    }

    pub struct LinkSpec {
        pub from: String,
        pub to: String,
        pub keys: Vec<ColumnPair>,
        pub cardinality: Option<Cardinality>,
    }

    pub struct ColumnPair {
        pub from: String,
        pub to: String,
    }

    /// One gesture in the designer. It is written to the project at once, and can be undone.
    #[serde(tag = "type", rename_all = "snake_case")]
    pub enum LibraryEdit {
        AddTables { tables: Vec<String> },
        /// Only a table that no relationship of the library touches can leave the diagram.
        RemoveTable { table: String },
        MoveTable { table: String, position: Point },
        Arrange,
        /// A drag from one column to another, which may be on the same card.
        Draw { from: ColumnId, to: ColumnId },
        /// Replaces the relationship `name`, or with none adds one. Queries and chains follow a new name.
        Save { name: Option<String>, relationship: RelationshipSpec },
        Delete { name: String },
        MoveToLibrary { name: String, library: String },
        CreateLibrary { name: String },
        RenameLibrary { name: String },
        DeleteLibrary,
        /// Reads a file into a library named after it. With no `on_clash`, names that mean something
        /// else in the project fail with `conflict`.
        Import { path: String, on_clash: Option<OnClash> },
        Undo,
        Redo,
    }

    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum OnClash {
        Keep,
        Replace,
        Rename,
    }

    pub struct LibraryEdited {
        pub diagram: Diagram,
        pub project: ProjectView,
        /// The relationship that was made or saved.
        pub saved: Option<String>,
        /// The edit that makes a tab with unsaved changes follow a new name.
        pub for_drafts: Option<super::Edit>,
        pub notice: Option<String>,
    }

    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum LibraryFormat {
        File,
        Svg,
        Mermaid,
    }

    /// A table that is not on the canvas, and that relationships lead to.
    pub struct RelatedTable {
        /// The title of its card, once it is joined.
        pub title: String,
        pub columns: Vec<TableColumn>,
        /// The shortest ways there. Where there are several, ask which is meant.
        pub routes: Vec<Action>,
    }

    /// A relationship, followed from its `from` end or, with `reverse`, from the other.
    pub struct PathStep {
        pub name: String,
        pub reverse: bool,
    }

    pub struct Suggestions {
        /// The surest first.
        pub found: Vec<Suggestion>,
        /// Why some tables were not looked at.
        pub skipped: Vec<String>,
        /// How many were dismissed before, and so left out.
        pub dismissed: u32,
    }

    pub struct Suggestion {
        /// Accept it with `save`.
        pub relationship: RelationshipSpec,
        /// For `dismiss_suggestion`.
        pub link: LinkSpec,
        /// Such as "N:1 · high confidence".
        pub badge: String,
        pub route: String,
        pub evidence: Vec<String>,
    }

    pub struct Verification {
        /// Whether the data contradicts the declared cardinality.
        pub is_contradicted: bool,
        /// The verdict, then the measurements.
        pub findings: Vec<String>,
        /// The cardinality that the data has, if it is not the declared one.
        pub correction: Option<Cardinality>,
        pub offenders: Vec<OffendingRows>,
    }

    pub struct OffendingRows {
        pub label: String,
        /// A definition to open in a new tab.
        pub text: String,
    }
}
