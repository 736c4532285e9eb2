//! What the desktop app shows and does, free of any window toolkit.

pub mod api;
mod session;

pub use crate::session::{Home, Session};
