//! A Tenon project's saved queries over HTTP, over MCP and in your own process.
//!
//! All three go through one [`Api`], so they have the same access rules, tenants, limits and cache.
//!
//! ```no_run
//! # async fn example() -> Result<(), Box<dyn std::error::Error>> {
//! use tenon_serve::{Api, Caller, Request, Server};
//!
//! let api = Api::open("shop", &Default::default()).await?;
//!
//! let request = Request::new("top_products").input("top", 5);
//! let answer = api.call(request.caller(Caller::new("reports").with_tenant("1"))).await?;
//! let rows: Vec<serde_json::Value> = answer.rows()?;
//!
//! let app = axum::Router::new().nest("/analytics", api.router());
//! let server = Server::start_with(api, app, "127.0.0.1:4000".parse()?).await?;
//! tokio::signal::ctrl_c().await?;
//! server.stop().await;
//! # Ok(())
//! # }
//! ```
#![warn(missing_docs, missing_debug_implementations)]

mod access;
mod answer;
mod api;
mod cache;
mod call;
mod endpoints;
mod error;
mod hooks;
mod http;
mod input;
mod mcp;
mod metrics;
mod reload;
mod request;
mod runner;
mod server;
mod socket;

pub use tenon_project::output::Format;

pub use crate::access::Caller;
pub use crate::answer::{Answer, CacheStatus, Rows};
pub use crate::api::Api;
pub use crate::cache::Cache;
pub use crate::error::{Detail, Error, ErrorKind, Result, StartError};
pub use crate::hooks::{CallInfo, Hooks, Outcome, Via};
pub use crate::reload::Watcher;
pub use crate::request::Request;
pub use crate::server::Server;

/// Every lock here guards a value that one call replaces, so it is whole after any panic.
fn unpoisoned<T>(result: std::sync::LockResult<T>) -> T {
    result.unwrap_or_else(std::sync::PoisonError::into_inner)
}
