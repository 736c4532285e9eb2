//! Connecting to ClickHouse, reading its catalog and running queries.
