//! Checking a whole project against its database.

use super::{ProjectView, Severity, wire};

wire! {
    pub struct Checkup {
        /// Errors first.
        pub findings: Vec<Finding>,
        /// The renames that would settle some of them, each once.
        pub repairs: Vec<Repair>,
        /// What the project was checked against, in a sentence.
        pub basis: String,
    }

    pub struct Finding {
        pub severity: Severity,
        /// The query, the relationship or the file.
        pub subject: String,
        /// The saved query to open.
        pub query: Option<String>,
        pub message: String,
    }

    pub struct Repair {
        /// Such as "`orders.total` is now `amount`".
        pub label: String,
        /// What to send to `repair_project`.
        pub id: String,
    }

    pub struct ProjectChanged {
        pub project: ProjectView,
        pub notice: String,
        /// The saved query to open.
        pub query: Option<String>,
    }
}
