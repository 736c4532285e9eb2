//! A module for each command: its arguments, its help and what it does.

pub(crate) mod check;
pub(crate) mod compile;
pub(crate) mod completions;
pub(crate) mod connections;
pub(crate) mod engine;
pub(crate) mod exchange;
pub(crate) mod explain;
pub(crate) mod generate;
pub(crate) mod import_sql;
pub(crate) mod init;
pub(crate) mod keys;
pub(crate) mod load;
pub(crate) mod pull;
pub(crate) mod relationships;
pub(crate) mod repair;
pub(crate) mod run;
pub(crate) mod save_as;
pub(crate) mod schema;
pub(crate) mod seed;
pub(crate) mod serve;
