//! ClickHouse types, query definitions and their compiler. No I/O and no async.

pub mod catalog;
mod compile;
mod context;
pub mod definition;
mod diagnostic;
pub mod highlight;
pub mod json;
pub mod limits;
pub mod outline;
mod path;
pub mod quote;
pub mod relationship;
mod statement;
mod suggest;
pub mod types;
pub mod value;

pub use crate::catalog::Catalog;
pub use crate::compile::{Compiled, Parameter, SqlSpan, compile};
pub use crate::context::{Answers, Context, WeekStart};
pub use crate::definition::{Definition, Filter, Op, Query};
pub use crate::diagnostic::{Code, Diagnostic, Diagnostics, Fix, Severity};
pub use crate::path::{NodePath, Step};
pub use crate::statement::{ResultColumn, Statement};
pub use crate::suggest::closest;
pub use crate::types::DataType;
pub use crate::value::Value;
