//! Tests that span crates, in one binary so that they share an engine and are linked once.

mod builder;
mod connecting;
mod embedded;
mod introspection;
mod parameters;
mod project;
mod streaming;
mod types;
mod values;
