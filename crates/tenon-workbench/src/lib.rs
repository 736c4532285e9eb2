//! What the desktop app shows and does, free of any window toolkit.
//!
//! The window sends a definition's text with an [`api::Edit`] to the [`Session`], and draws the
//! [`api::View`] that comes back. Only `session` does I/O: `model` reads a definition as cards and
//! edges, `edit` changes it, `view` puts it in words, `fields` knows what suits each type, and
//! `designer` draws relationship libraries. A result is a `sheet`, which `chart` draws and `drill`
//! makes new queries from.

pub mod api;
mod chart;
mod curl;
mod designer;
mod drill;
mod edit;
mod fields;
mod model;
mod offsets;
mod period;
mod session;
mod sheet;
#[cfg(test)]
mod tests;
mod view;
mod words;

pub use tenon_clickhouse::embedded::host_if_asked as host_engine_if_asked;

pub use crate::session::{Home, Session};
