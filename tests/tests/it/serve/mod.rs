//! A project served on a port and called in this process.

mod access;
mod cache;
mod client;
mod endpoints;
mod faults;
mod inputs;
mod limits;
mod random_tenants;
mod reloading;
mod site;
mod tokens;
