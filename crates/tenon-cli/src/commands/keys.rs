use std::num::NonZeroU32;

use serde_json::json;
use tenon_project::serve::ApiKey;

use crate::report::{Failure, print_json, print_line, say, warn};
use crate::scope::Scope;

/// Make, list and revoke the API keys of `tenon serve` and `tenon mcp`
#[derive(clap::Subcommand)]
#[command(after_help = "Examples:
  tenon keys add dashboard
  tenon keys list")]
pub(crate) enum Command {
    /// Print a new key, once, and store its hash in tenon.json
    #[command(after_help = "Examples:
  KEY=$(tenon keys add acme --role analyst --tenant 1)
  tenon keys add prometheus --scope tenon:metrics")]
    Add {
        /// What logs and `keys remove` call the key
        name: String,
        /// Give it a role. Repeat it for several
        #[arg(long, value_name = "ROLE")]
        role: Vec<String>,
        /// Give it a scope. Repeat it for several
        #[arg(long, value_name = "SCOPE")]
        scope: Vec<String>,
        /// Limit it to this tenant's rows
        #[arg(long, value_name = "ID")]
        tenant: Option<String>,
        /// Limit how often it may call [default: as `serve.limits` in tenon.json says]
        #[arg(long, value_name = "N")]
        requests_per_minute: Option<NonZeroU32>,
    },
    /// List the keys' names and rights
    #[command(after_help = "Example:\n  tenon keys list --json")]
    List {
        /// Print them as JSON
        #[arg(long)]
        json: bool,
    },
    /// Revoke a key. A running server stops taking it within a second
    #[command(after_help = "Example:\n  tenon keys remove acme")]
    Remove {
        /// The name that the key was added under
        name: String,
    },
}

pub(crate) fn execute(command: Command, scope: &Scope) -> Result<(), Failure> {
    let mut project = scope.open()?;
    project.require_settings()?;
    match command {
        Command::Add { name, role, scope, tenant, requests_per_minute } => {
            let is_idle = tenant.is_some() && project.config().tenant.is_none();
            let mut rights = ApiKey::default();
            (rights.roles, rights.scopes) = (role, scope);
            (rights.tenant, rights.requests_per_minute) = (tenant, requests_per_minute);
            print_line(project.add_key(&name, rights)?)?;
            say(format!("Added the key `{name}`. Keep it now: only its hash is stored."));
            if is_idle {
                warn(
                    "tenon.json has no `tenant`, so only queries in manual mode are limited to one.",
                );
            }
            Ok(())
        }
        Command::List { json: true } => {
            let entry = |(name, key): (&String, &ApiKey)| {
                let ApiKey { roles, scopes, tenant, requests_per_minute, .. } = key;
                json!({
                    "name": name, "roles": roles, "scopes": scopes, "tenant": tenant,
                    "requests_per_minute": requests_per_minute,
                })
            };
            let keys: serde_json::Value = project.config().serve.keys.iter().map(entry).collect();
            print_json(keys)
        }
        Command::List { json: false } => {
            let keys = &project.config().serve.keys;
            if keys.is_empty() {
                say("The project has no keys. Make one with `tenon keys add NAME`.");
            }
            keys.iter().try_for_each(|(name, key)| print_line(line(name, key)))
        }
        Command::Remove { name } => {
            project.remove_key(&name)?;
            say(format!("Revoked the key `{name}`."));
            Ok(())
        }
    }
}

fn line(name: &str, key: &ApiKey) -> String {
    let rate = key.requests_per_minute.map(|rate| rate.to_string());
    let rights = [
        ("roles", key.roles.join(", ")),
        ("scopes", key.scopes.join(", ")),
        ("tenant", key.tenant.clone().unwrap_or_default()),
        ("requests a minute", rate.unwrap_or_default()),
    ];
    let held = rights.into_iter().filter(|(_, value)| !value.is_empty());
    held.fold(name.to_owned(), |line, (label, value)| format!("{line}  {label}: {value}"))
}
