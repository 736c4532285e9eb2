//! Tests that span crates, in one binary so that they share an engine and are linked once.

mod advice;
mod builder;
mod cluster;
mod connecting;
mod discovery;
mod embedded;
mod filters;
mod grain;
mod import;
mod introspection;
mod language;
mod parameters;
mod pitfalls;
mod project;
mod random_definitions;
mod random_grain;
mod streaming;
mod tenants;
mod time;
mod tpch;
mod types;
mod values;
mod workbench;
