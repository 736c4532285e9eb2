//! TypeScript and Rust types from ClickHouse types.
