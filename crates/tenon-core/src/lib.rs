//! ClickHouse types, query definitions and their compiler. No I/O and no async.

pub mod builder;
pub mod catalog;
mod compile;
mod context;
pub mod definition;
mod diagnostic;
pub mod highlight;
mod import;
pub mod json;
pub mod limits;
mod lower;
pub mod outline;
mod params;
mod passes;
mod path;
pub mod quote;
pub mod relationship;
mod report;
mod resolve;
mod statement;
mod suggest;
mod syntax;
pub mod types;
pub mod value;

pub use crate::catalog::Catalog;
pub use crate::compile::{Compiled, SqlSpan, compile};
pub use crate::context::{Answers, Context, WeekStart};
pub use crate::definition::{Definition, Filter, Op, Query};
pub use crate::diagnostic::{Code, Diagnostic, Diagnostics, Fix, Severity};
pub use crate::import::{Imported, import_edited_sql, import_sql};
pub use crate::params::Parameter;
pub use crate::path::{NodePath, Step};
pub use crate::statement::{ResultColumn, Statement};
pub use crate::suggest::closest;
pub use crate::types::DataType;
pub use crate::value::Value;
