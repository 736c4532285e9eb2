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
mod bundle;
mod calls;
mod change;
mod check;
mod config;
mod connect;
mod database;
mod ddl;
pub mod discovery;
mod error;
mod explain;
mod generate;
mod init;
mod inputs;
mod library;
pub mod load;
mod name;
pub mod output;
mod profile;
mod project;
mod records;
mod references;
mod repair;
mod sample;
mod save;
mod save_as;
pub mod schema;
pub mod seed;
pub mod serve;
mod snapshot;
mod text;

pub use tenon_clickhouse::Page;
pub use tenon_codegen::{CustomType, Generated, Language};
pub use tenon_core::page::{PageInfo, PagePlan, PageRequest};

pub use crate::atomic::write_atomically;
pub use crate::bundle::Bundle;
pub use crate::change::Change;
pub use crate::check::Problem;
pub use crate::config::Config;
pub use crate::connect::{
    Auth, ConnectionChoice, ConnectionConfig, Keyring, Secret, Secrets, Target,
};
pub use crate::database::{Database, Described};
pub use crate::error::{BrokenFile, Error, ErrorKind, Result};
pub use crate::explain::{Explanation, IndexUse, Kept, PlanStep, TableRead};
pub use crate::generate::{GenerateOptions, Override, Pattern};
pub use crate::inputs::parse_inputs;
pub use crate::library::{Arrival, Arrived, DEFAULT_LIBRARY, Import, OnClash, Uses};
pub use crate::name::check_name;
pub use crate::profile::{Bin, ColumnProfile};
pub use crate::project::Project;
pub use crate::repair::{Rename, RenamedOutputs};
pub use crate::save::Replace;
pub use crate::save_as::{SaveAs, SavePlan, SavedForm};
pub use crate::snapshot::{Difference, Pulled, SchemaChange, Snapshot};
pub use crate::text::{Revision, TextFile};
