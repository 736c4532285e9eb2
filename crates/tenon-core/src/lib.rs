//! ClickHouse types, query definitions and their compiler. No I/O and no async.
//!
//! A [`Definition`] is read from a query file, written with the [`builder`], or made of SQL by
//! [`import_sql`]. [`compile()`] checks it in a [`Context`], and [`Compiled::bind`] gives the
//! [`Statement`] that `tenon-clickhouse` runs.
//!
//! What this documentation shows is stable. Hidden items serve Tenon's own crates, and may change.

#![warn(missing_docs)]

pub mod builder;
pub mod catalog;
mod change;
mod compile;
mod context;
pub mod definition;
mod diagnostic;
mod import;
mod lower;
mod names;
pub mod page;
mod params;
mod passes;
mod path;
pub mod relationship;
mod report;
mod resolve;
mod statement;
mod suggest;
mod syntax;
pub mod types;
pub mod value;
pub mod write;

// For Tenon's own crates.
#[doc(hidden)]
pub mod highlight;
#[doc(hidden)]
pub mod json;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod outline;
#[doc(hidden)]
pub mod quote;
#[doc(hidden)]
pub mod scan;

pub use crate::catalog::Catalog;
pub use crate::compile::{Compiled, SqlSpan, Template, compile};
pub use crate::context::{Answers, Context, Tenancy, WeekStart};
pub use crate::definition::{Definition, Filter, Op, Query};
pub use crate::diagnostic::{Code, Diagnostic, Diagnostics, Fix, Severity};
pub use crate::import::{Imported, import_edited_sql, import_sql};
#[doc(inline)]
pub use crate::json::{JsonError, Version};
pub use crate::params::Parameter;
pub use crate::path::{NodePath, Step};
pub use crate::statement::{ResultColumn, Statement};
pub use crate::suggest::closest;
pub use crate::types::DataType;
pub use crate::value::Value;
