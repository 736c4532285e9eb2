//! The project's connections, and the form that edits one.

use super::{Failure, wire};

wire! {
    pub struct ConnectionView {
        pub id: ConnectionId,
        /// Such as "shop (local)".
        pub label: String,
        /// Such as "ClickHouse 26.7.2.1 as analyst, database shop".
        pub description: String,
        pub status: ConnectionStatus,
        pub allows_writes: bool,
        /// What to ask for on `wrong_password`, such as "Password", in the order of `reconnect`.
        pub secrets: Vec<String>,
        /// Says so if a secret that was typed could not go to the keyring.
        pub note: Option<String>,
        /// What it can be switched to, itself included.
        pub choices: Vec<ConnectionEntry>,
    }

    #[derive(Eq)]
    #[serde(tag = "type", rename_all = "snake_case")]
    pub enum ConnectionId {
        Saved { name: String },
        /// The embedded engine, in a project that has not saved it under a name.
        Embedded,
        /// The server of `CLICKHOUSE_URL`.
        Environment,
    }

    #[serde(tag = "type", rename_all = "snake_case")]
    pub enum ConnectionStatus {
        /// A project opens in this state, at once. Call `reconnect`.
        Pending,
        Connected,
        Failed { failure: Failure },
    }

    pub struct ConnectionEntry {
        pub id: ConnectionId,
        pub name: String,
        /// Where it leads, and whether it only reads.
        pub summary: String,
        pub is_server: bool,
        pub is_default: bool,
    }
}

/// The form of a server. Empty texts mean "not set". It has no `Debug`, so that its secrets cannot
/// be logged.
#[derive(Clone, Default, serde::Serialize, serde::Deserialize, specta::Type)]
pub struct ServerSpec {
    /// Any pasted string.
    pub url: String,
    pub user: String,
    /// The password or the token. When empty, the one that is kept for this URL and user.
    pub password: String,
    pub uses_token: bool,
    pub database: String,
    pub allow_writes: bool,
    pub ca_file: String,
    pub headers: Vec<Pair>,
    /// An empty value stands for the one that is kept.
    pub secret_headers: Vec<Pair>,
    pub timeout_seconds: String,
    pub compression: bool,
    pub settings: Vec<Pair>,
}

#[derive(Clone, serde::Serialize, serde::Deserialize, specta::Type)]
pub struct Pair {
    pub name: String,
    pub value: String,
}
