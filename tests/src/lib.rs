//! What tests that span crates share: a real engine, its accounts, and a database for each test.

mod cluster;
mod database;
mod dice;
mod engine;
pub mod import;
pub mod tpch;
mod waiting;

pub use crate::cluster::Cluster;
pub use crate::database::{Database, definition, to_json};
pub use crate::dice::Dice;
pub use crate::engine::{Account, engine};
pub use crate::waiting::eventually;
