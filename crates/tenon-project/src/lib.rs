//! A Tenon project folder and every operation on it, for any front end.
//!
//! A [`Project`] is what the folder holds. A [`Database`] is an open connection with its catalog.
//!
//! ```no_run
//! # async fn example() -> tenon_project::Result<()> {
//! use tenon_project::{ConnectionChoice, Project, output};
//!
//! let project = Project::open("shop")?;
//! let database = project.connect(&ConnectionChoice::default()).await?;
//! let compiled = database.compile(&project, project.query("top_products")?).await?;
//! let mut run = database.run(&compiled, &[])?;
//! output::write(&mut run, output::Format::Csv, &mut std::io::stdout()).await?;
//! # Ok(())
//! # }
//! ```

mod atomic;
mod change;
mod config;
mod connect;
mod database;
pub mod discovery;
mod error;
mod generate;
mod init;
mod inputs;
mod library;
mod name;
pub mod output;
mod project;
mod references;
mod sample;
mod save;
mod text;

pub use tenon_codegen::Language;

pub use crate::atomic::write_atomically;
pub use crate::change::Change;
pub use crate::config::{Config, ConnectionConfig, Tenant};
pub use crate::connect::ConnectionChoice;
pub use crate::database::{Database, Described};
pub use crate::error::{BrokenFile, Error, ErrorKind, Result};
pub use crate::generate::{Pattern, Selection};
pub use crate::inputs::parse_inputs;
pub use crate::library::{Arrival, Arrived, DEFAULT_LIBRARY, Import, OnClash, Uses};
pub use crate::name::check_name;
pub use crate::project::Project;
pub use crate::save::Replace;
pub use crate::text::{Revision, TextFile};
