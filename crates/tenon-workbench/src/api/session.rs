//! The open project and its tabs.

use super::{CardKind, Category, ConnectionView, Document, Edit, Failure, ParameterValue, wire};

wire! {
    pub struct SessionState {
        /// Missing on first launch.
        pub project: Option<ProjectView>,
        pub recent: Vec<RecentProject>,
        /// A free folder to offer for a new project.
        pub suggested_folder: String,
        /// Why the project named on the command line, or the last one used, did not open.
        pub failure: Option<Failure>,
    }

    pub struct RecentProject {
        pub name: String,
        pub folder: String,
    }

    pub struct ProjectView {
        pub name: String,
        pub folder: String,
        pub connection: ConnectionView,
        /// Where the local API server listens, while it runs.
        pub server_url: Option<String>,
        /// Whether `tenon.json` says which column holds the tenant.
        pub has_tenants: bool,
        /// Those of the connection's database first. Empty until connected.
        pub tables: Vec<TableEntry>,
        pub queries: Vec<QueryEntry>,
        pub relationships: Vec<RelationshipEntry>,
        /// Broken files and unreadable tables. Everything else works.
        pub problems: Vec<ProjectProblem>,
    }

    pub struct TableEntry {
        pub database: String,
        pub name: String,
        /// Whether it is in another database than the connection's.
        pub foreign: bool,
        /// `table`, `view` or `dictionary`.
        pub kind: CardKind,
        /// Such as "200 K", "view" or "dictionary".
        pub badge: String,
        pub engine: String,
        pub comment: String,
        /// Puts it on the canvas.
        pub edit: Edit,
    }

    pub struct TableColumn {
        pub name: String,
        pub short_type: String,
        pub full_type: String,
        pub category: Category,
        pub comment: String,
        pub sorting_key: bool,
    }

    pub struct QueryEntry {
        pub name: String,
        pub summary: String,
        pub tags: Vec<String>,
    }

    pub struct RelationshipEntry {
        pub name: String,
        /// Such as "N:1" or "chain".
        pub badge: String,
        /// Such as "orders.customer_id → customers.id".
        pub route: String,
        pub description: String,
        /// Adds it to the canvas.
        pub edit: Edit,
    }

    pub struct ProjectProblem {
        /// A file, relative to the project, or a table.
        pub subject: String,
        pub line: Option<u32>,
        pub message: String,
    }

    /// A tab, as it is kept between runs of the app. Old files must still open, so a new field of
    /// this or of the types in it needs a default.
    pub struct Tab {
        pub document: Document,
        /// The text when it was last opened or saved. The tab is unsaved while its text differs.
        pub saved_text: Option<String>,
        pub values: Vec<ParameterValue>,
        /// Text typed in the SQL or JSON pane and not yet applied.
        pub typed: Option<Typed>,
        /// What it is called until it is saved, in place of "Untitled".
        #[serde(default)]
        pub title: Option<String>,
    }

    pub struct Typed {
        pub language: Language,
        pub text: String,
    }

    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum Language {
        Sql,
        Json,
    }

    #[derive(Default)]
    pub struct Tabs {
        pub tabs: Vec<Tab>,
        pub active: u32,
    }

    #[derive(Default)]
    pub struct RestoredTabs {
        pub tabs: Vec<Tab>,
        pub active: u32,
        /// Why some files of tabs were not opened.
        pub problems: Vec<String>,
    }

    pub struct SavedRelationship {
        /// The query, whose edge now uses the relationship.
        pub view: super::View,
        pub project: ProjectView,
    }
}
