//! Connecting to ClickHouse, reading its catalog and running queries.
//!
//! A [`Connection`] reaches a server or the [embedded] engine, over HTTP either way. It needs no
//! setting to be changed, so it works on a `readonly=1` account.
//!
//! ```
//! use tenon_clickhouse::Connection;
//! use tenon_core::{Definition, Value};
//!
//! #[tokio::main]
//! async fn main() -> Result<(), Box<dyn std::error::Error>> {
//!     tenon_clickhouse::embedded::host_if_asked();
//! #   tenon_clickhouse::embedded::install(|_| {})?;
//! #   let folder = tempfile::tempdir()?;
//!     let connection = Connection::embedded(&folder).await?;
//!     connection.execute("CREATE TABLE sales (city String, total UInt32) ORDER BY city").await?;
//!     connection.execute("INSERT INTO sales VALUES ('Oslo', 5), ('Oslo', 7), ('Rome', 1)").await?;
//!
//!     let definition = Definition::from_json(r#"{
//!         "version": 1,
//!         "params": [{"name": "city"}],
//!         "query": {
//!             "from": {"table": "sales"},
//!             "select": ["sum(total)"],
//!             "where": {"expr": "city", "op": "eq", "param": "city"}
//!         }
//!     }"#)?;
//!     let run = connection.query(&definition, &[("city", "Oslo".into())]).await?;
//!     assert_eq!(run.collect().await?.rows, [[Value::from("12")]]);
//!     Ok(())
//! }
//! ```

#![warn(missing_docs)]

mod account;
#[doc(hidden)]
mod address;
mod connection;
mod definitions;
pub mod embedded;
mod error;
mod introspect;
mod options;
mod pages;
mod result;
mod run;
mod tls;
mod transport;
mod writes;

pub use secrecy::{ExposeSecret, SecretString};

pub use crate::account::ServerInfo;
pub use crate::connection::Connection;
pub use crate::embedded::Engine;
pub use crate::error::{Error, ErrorKind, Result};
pub use crate::introspect::{Introspection, Problem};
pub use crate::options::ConnectOptions;
pub use crate::pages::{Page, Pages};
pub use crate::result::{Event, Extremes, Progress, ResultSet, Row, Statistics, Summary};
pub use crate::run::{Canceller, Run};

// For Tenon's own crates. What the documentation hides may change in any release.
#[doc(hidden)]
pub use crate::{address::Address, introspect::STAGING_PREFIX};
