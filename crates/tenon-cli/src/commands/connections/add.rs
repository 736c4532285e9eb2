use std::num::NonZeroU32;
use std::path::PathBuf;

use tenon_project::{Auth, ConnectionConfig, Project, Target};

use super::{SecretSource, describe};
use crate::report::{Failure, say, warn};
use crate::scope::Scope;
use crate::secrets;

const HELP: &str = "\
Examples:
  tenon connections add prod https://ch.example.com:8443 --user analyst --database shop
  tenon connections add stage clickhouse://ann@10.0.0.7:9000/shop --allow-writes
  pass show clickhouse | tenon connections add prod ch.example.com:9440 --password-stdin
  tenon connections add edge https://example.com/ch --ca-file ca.pem --secret-header X-Api-Key

Secrets come from stdin, the environment or a prompt, and go to the keyring. Nothing is saved
unless the server answers.";

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub(crate) struct Arguments {
    /// What to call it
    name: String,
    /// An http(s)://, clickhouse:// or jdbc: string, or a bare host [default: --url]
    address: Option<String>,
    /// Use the embedded engine, not a server
    #[arg(long, conflicts_with = "address")]
    embedded: bool,
    /// Let Tenon load files into the server and change its tables
    #[arg(long)]
    allow_writes: bool,
    /// Sign in with an access token, not a password
    #[arg(long)]
    token: bool,
    /// Also trust the authorities in this PEM or DER file
    #[arg(long, value_name = "FILE")]
    ca_file: Option<PathBuf>,
    /// Send a header, which is saved in tenon.json. It repeats
    #[arg(long, value_name = "NAME: VALUE")]
    header: Vec<String>,
    /// Send a header whose value is a secret. It repeats
    #[arg(long, value_name = "NAME")]
    secret_header: Vec<String>,
    /// Stop connecting, and each query, after this long
    #[arg(long, value_name = "SECONDS")]
    timeout: Option<NonZeroU32>,
    /// Compress results and loaded data with LZ4
    #[arg(long)]
    compression: bool,
    /// Send a ClickHouse setting with every statement. It repeats
    #[arg(long, value_name = "NAME=VALUE")]
    setting: Vec<String>,
    #[command(flatten)]
    source: SecretSource,
    /// Make it the project's default
    #[arg(long)]
    default: bool,
    /// Replace the connection of this name
    #[arg(long)]
    replace: bool,
    /// Save it without trying it
    #[arg(long)]
    no_test: bool,
}

pub(super) async fn execute(arguments: Arguments, scope: &Scope) -> Result<(), Failure> {
    let (mut project, name) = (scope.open()?, arguments.name.as_str());
    if !arguments.replace && project.connection(name).is_ok() {
        let message =
            format!("There is already a connection `{name}`. Add --replace to change it.");
        return Err(Failure::Refused(message));
    }
    let mut target = Target::new(Some(name.to_owned()), config(&arguments, scope, &project)?)?;
    target.config.check()?;
    arguments.source.read(&mut target)?;
    target = target.with_environment();
    if !arguments.no_test && !arguments.embedded {
        let sign_in = async |target: &Target| target.sign_in(project.root()).await;
        let connection = secrets::asking(&mut target, sign_in).await.map_err(|error| {
            match error.needs_secrets() {
                // The usual advice, to log in, is for a connection that has been saved.
                true => Failure::Refused(format!(
                    "{error}\nGive it with --password-stdin, or set {}.",
                    variables(&target)
                )),
                false => error.into(),
            }
        })?;
        say(describe(&connection, &target));
    }
    project.save_connection(name, target.config.clone(), arguments.replace.then_some(name))?;
    if arguments.default {
        project.set_default_connection(Some(name))?;
    }
    match project.config().default_connection.as_deref() == Some(name) {
        true => say(format!("Saved `{name}`, the project's default.")),
        false => say(format!("Saved `{name}`. Use it with `--connection {name}`.")),
    }
    if let Err(why) = secrets::keyring().store(&target.config, &target.secrets).await {
        warn(format!(
            "{why} No secret was kept: commands will ask, or read {}.",
            variables(&target)
        ));
    }
    Ok(())
}

fn variables(target: &Target) -> String {
    Vec::from_iter(target.config.secrets().iter().map(|one| one.variable())).join(" and ")
}

fn config(
    arguments: &Arguments,
    scope: &Scope,
    project: &Project,
) -> Result<ConnectionConfig, Failure> {
    let usage = |message: &str| Failure::Usage(message.to_owned());
    let choice = scope.choice();
    let mut config = match arguments.address.clone().or(choice.url) {
        _ if arguments.embedded => ConnectionConfig::embedded(),
        Some(address) => ConnectionConfig::server(address),
        None => return Err(usage("Give the server's address after the name, or --embedded.")),
    };
    (config.user, config.database) = (choice.user, choice.database);
    config.allow_writes = arguments.allow_writes;
    config.auth = if arguments.token { Auth::AccessToken } else { Auth::Password };
    (config.timeout_seconds, config.compression) = (arguments.timeout, arguments.compression);
    config.secret_headers.clone_from(&arguments.secret_header);
    if let Some(path) = &arguments.ca_file {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.clone());
        config.set_ca_file(&path, project.root());
    }
    // Checked here because clap would repeat a bad value, which may be a secret.
    for header in &arguments.header {
        let (name, value) =
            header.split_once(':').ok_or_else(|| usage("Write --header as 'NAME: VALUE'."))?;
        let name = name.trim();
        if ConnectionConfig::is_secret_header(name) {
            return Err(Failure::Refused(format!(
                "The header `{name}` carries a secret, which must not be written in the project. \
                 Use `--secret-header {name}`."
            )));
        }
        config.headers.insert(name.to_owned(), value.trim().to_owned());
    }
    for setting in &arguments.setting {
        let (name, value) =
            setting.split_once('=').ok_or_else(|| usage("Write --setting as NAME=VALUE."))?;
        config.set(name.trim(), value.trim());
    }
    Ok(config)
}
