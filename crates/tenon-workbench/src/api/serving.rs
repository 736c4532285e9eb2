//! A query as an API: its rules, and a call to try.

use super::wire;

wire! {
    /// How others may call a query. Empty texts and lists mean "not set".
    pub struct Endpoint {
        /// Its path under the server's base path, in place of its name.
        pub route: String,
        pub public: bool,
        pub roles: Vec<String>,
        pub scopes: Vec<String>,
        pub cache: Option<Caching>,
        pub tenant_required: bool,
        /// The query limits itself, with a parameter named `tenant`.
        pub tenant_manual: bool,
    }

    pub struct Caching {
        /// Such as `60` or `0.5`.
        pub fresh_seconds: String,
        pub mode: CacheMode,
        pub stale_seconds: String,
        pub tags: Vec<String>,
    }

    #[derive(Copy, Eq)]
    #[serde(rename_all = "snake_case")]
    pub enum CacheMode {
        CacheFirst,
        NetworkFirst,
        StaleWhileRevalidate,
    }

    pub struct ApiCall {
        /// A line for a POSIX shell.
        pub curl: String,
        /// Whether the server wants a key. Unless one was given, the line reads `TENON_API_KEY`.
        pub needs_key: bool,
        /// Whether that key must have a tenant.
        pub needs_tenant: bool,
    }
}
