//! Loading a data file into a table.
//!
//! A file is read twice, in bounded memory: a [`Survey`] learns what every row holds, and a [`Plan`]
//! sends the rows to a staging table, which takes its place in one step.
//!
//! ```no_run
//! # async fn example(project: tenon_project::Project, database: tenon_project::Database) -> tenon_project::Result<()> {
//! use tenon_project::load::{DataFile, IfExists, Options};
//!
//! let mut options = Options::default();
//! options.set("date-order", "dmy")?;
//! let survey = DataFile::open("targets.csv")?.survey(&options, |_| {}).await?;
//! let plan = survey.plan(&project, &database, "targets", IfExists::Append, &options).await?;
//! plan.stage(&project, &database, |_| {}).await?.publish().await?;
//! # Ok(())
//! # }
//! ```

mod convert;
mod file;
mod infer;
mod leftovers;
mod missing;
mod moment;
mod number;
mod options;
mod plan;
mod profile;
mod read;
mod remark;
mod spelling;
mod staging;
mod survey;
mod target;
mod work;

pub use self::file::DataFile;
pub use self::options::Options;
pub use self::plan::{Column, Plan};
pub use self::remark::{Choice, Remark};
pub use self::staging::Staged;
pub use self::survey::Survey;
pub use self::target::{Action, IfExists};
pub use self::work::Progress;
