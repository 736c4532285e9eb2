//! Opening a Tenon project folder, running its queries and generating their code.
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

#![warn(missing_docs)]

mod compile;
mod connect;
mod database;
mod ddl;
mod described;
mod error;
mod generate;
mod init;
mod lock;
pub mod output;
mod project;
mod records;
mod references;
mod sample;

pub use tenon_clickhouse::Page;
pub use tenon_codegen::{CustomType, Generated, Language};
pub use tenon_core::page::{PageInfo, PageRequest};

pub use crate::connect::ConnectionChoice;
pub use crate::database::Database;
pub use crate::described::Described;
pub use crate::error::{BrokenFile, Error, ErrorKind, Result};
pub use crate::generate::{GenerateOptions, Pattern};
pub use crate::project::Project;

// The rest is for Tenon's command, server and app, and may change in any release. Rustdoc shows an
// `impl Project` wherever it stands, so each one in these modules is hidden too.

#[doc(hidden)]
mod atomic;
#[doc(hidden)]
mod bundle;
#[doc(hidden)]
mod change;
#[doc(hidden)]
mod check;
#[doc(hidden)]
mod config;
#[doc(hidden)]
pub mod discovery;
#[doc(hidden)]
mod explain;
#[doc(hidden)]
mod inputs;
#[doc(hidden)]
mod library;
#[doc(hidden)]
pub mod load;
#[doc(hidden)]
mod name;
#[doc(hidden)]
mod profile;
#[doc(hidden)]
mod repair;
#[doc(hidden)]
mod save;
#[doc(hidden)]
mod save_as;
#[doc(hidden)]
pub mod schema;
#[doc(hidden)]
pub mod seed;
#[doc(hidden)]
pub mod serve;
#[doc(hidden)]
mod snapshot;
#[doc(hidden)]
mod text;

#[doc(hidden)]
pub use {
    crate::atomic::write_atomically,
    crate::bundle::Bundle,
    crate::change::Change,
    crate::check::Problem,
    crate::config::Config,
    crate::connect::{Auth, ConnectionConfig, Keyring, Secret, Secrets, Target},
    crate::explain::{Explanation, IndexUse, Kept, PlanStep, TableRead},
    crate::generate::Override,
    crate::inputs::parse_inputs,
    crate::library::{Arrival, Arrived, DEFAULT_LIBRARY, Import, OnClash, Uses},
    crate::name::check_name,
    crate::profile::{Bin, ColumnProfile},
    crate::repair::{Rename, RenamedOutputs},
    crate::save::Replace,
    crate::save_as::{SaveAs, SavePlan, SavedForm},
    crate::snapshot::{Difference, Pulled, SchemaChange, Snapshot},
    crate::text::{Revision, TextFile},
    tenon_core::page::PagePlan,
};
