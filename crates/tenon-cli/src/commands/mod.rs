//! A module for each command: its arguments, its help and what it does.

pub(crate) mod compile;
pub(crate) mod engine;
pub(crate) mod generate;
pub(crate) mod import_sql;
pub(crate) mod init;
pub(crate) mod relationships;
pub(crate) mod run;
