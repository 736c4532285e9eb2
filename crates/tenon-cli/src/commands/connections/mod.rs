mod add;

use serde_json::json;
use tenon_clickhouse::Connection;
use tenon_project::{Project, Target};

use crate::report::{Failure, count, print_json, print_line, say, warn};
use crate::scope::Scope;
use crate::secrets;

/// List, add, test and remove the project's connections
#[derive(clap::Subcommand)]
#[command(after_help = "Examples:
  tenon connections add prod ch.example.com:9440 --user analyst
  tenon connections test prod")]
pub(crate) enum Command {
    /// List the connections of tenon.json, with a * on the default
    #[command(after_help = "Example:\n  tenon connections list --json")]
    List {
        /// Print them as JSON
        #[arg(long)]
        json: bool,
    },
    /// Save a connection in tenon.json, and its secrets in the keyring
    Add(Box<add::Arguments>),
    /// Connect, and print the server's version and what the account may do
    #[command(after_help = "Examples:\n  tenon connections test prod\n  \
                            tenon connections test --url localhost:9000")]
    Test {
        /// The connection [default: the one that other commands would use]
        name: Option<String>,
        /// Print the facts as JSON
        #[arg(long)]
        json: bool,
    },
    /// Keep a connection's password or token in the keyring, once the server has taken it
    #[command(after_help = "Examples:\n  tenon connections login prod\n  \
                            tenon connections login prod --password-stdin < password.txt")]
    Login {
        /// The connection [default: the one that other commands would use]
        name: Option<String>,
        #[command(flatten)]
        source: SecretSource,
    },
    /// Take a connection's secrets out of the keyring
    #[command(after_help = "Example:\n  tenon connections logout prod")]
    Logout {
        /// The connection [default: the one that other commands would use]
        name: Option<String>,
    },
    /// Make a connection the one that everyone starts with
    #[command(after_help = "Example:\n  tenon connections default prod")]
    Default {
        /// The connection
        name: String,
    },
    /// Remove a connection, and its secrets unless another has the same URL and user
    #[command(after_help = "Example:\n  tenon connections remove staging")]
    Remove {
        /// The connection
        name: String,
    },
}

#[derive(clap::Args)]
pub(crate) struct SecretSource {
    /// Read the password or token from stdin, then a line for each secret header
    #[arg(long)]
    password_stdin: bool,
}

impl SecretSource {
    fn read(&self, target: &mut Target) -> Result<(), Failure> {
        let read = if self.password_stdin { secrets::read_stdin(target) } else { Ok(()) };
        read.map_err(|error| Failure::Refused(format!("Cannot read stdin: {error}.")))
    }
}

pub(crate) async fn execute(command: Command, scope: &Scope) -> Result<(), Failure> {
    let mut project = scope.open()?;
    let target = |name: Option<String>| {
        let mut choice = scope.choice();
        if name.is_some() {
            (choice.connection, choice.url) = (name, None);
        }
        project.target(&choice)
    };
    match command {
        Command::List { json } => list(&project, json),
        Command::Add(arguments) => add::execute(*arguments, scope).await,
        Command::Test { name, json } => test(&project, target(name)?, json).await,
        Command::Login { name, source } => login(&project, target(name)?, &source).await,
        Command::Logout { name } => {
            let was_kept = secrets::keyring().forget(&target(name)?.config).await?;
            say(if was_kept {
                "Removed from the keyring."
            } else {
                "The keyring has nothing for it."
            });
            Ok(())
        }
        Command::Default { name } => {
            project.set_default_connection(Some(&name))?;
            say(format!("`{name}` is now the project's default."));
            Ok(())
        }
        Command::Remove { name } => {
            let removed = project.remove_connection(&name)?;
            say(format!("Removed `{name}`."));
            if let Err(why) = project.forget_unused(&removed, secrets::keyring()).await {
                warn(format!("{why} Any secret that was kept for it is still there."));
            }
            Ok(())
        }
    }
}

fn list(project: &Project, as_json: bool) -> Result<(), Failure> {
    project.require_settings()?;
    let config = project.config();
    let is_default = |name: &str| config.default_connection.as_deref() == Some(name);
    if as_json {
        let entries = config.connections.iter().map(|(name, connection)| {
            let mut entry = json!(connection);
            (entry["name"], entry["default"]) = (json!(name), json!(is_default(name)));
            entry
        });
        return print_json(entries.collect());
    } else if config.connections.is_empty() {
        say("The project has no connections. Add one with `tenon connections add`.");
    }
    let width = config.connections.keys().map(|name| name.chars().count()).max().unwrap_or(0);
    config.connections.iter().try_for_each(|(name, connection)| {
        let mark = if is_default(name) { '*' } else { ' ' };
        print_line(format!("{mark} {name:width$}  {connection}"))
    })
}

async fn test(project: &Project, mut target: Target, as_json: bool) -> Result<(), Failure> {
    let connect = async |target: &Target| project.connect_to(target).await;
    let database = secrets::asking(&mut target, connect).await?;
    let (info, introspection) = (database.connection().info(), database.introspection());
    let tables =
        introspection.catalog.tables().filter(|table| table.database == info.database).count();
    if !as_json {
        let tables = count(tables as u64, "table", "tables");
        return print_line(format!(
            "{} The database has {tables}.",
            describe(database.connection(), &target)
        ));
    }
    let facts = json!({
        "connection": database.label(),
        "version": info.version,
        "user": info.user,
        "database": info.database,
        "time_zone": info.time_zone,
        "tables": tables,
        "allows_writes": target.allows_writes,
        "readonly": info.readonly,
    });
    print_json(facts)
}

async fn login(
    project: &Project,
    mut target: Target,
    source: &SecretSource,
) -> Result<(), Failure> {
    let Some(destination) = target.config.destination() else {
        return Err(Failure::Refused("The embedded engine needs no password.".to_owned()));
    };
    secrets::keyring().check().await.map_err(|why| {
        Failure::Refused(format!("{why} Commands will ask, or read CLICKHOUSE_PASSWORD."))
    })?;
    source.read(&mut target)?;
    if !secrets::prompt(&mut target) && target.secrets.is_empty() {
        let message = "Give the password at the prompt, with --password-stdin, or in \
                       CLICKHOUSE_PASSWORD.";
        return Err(Failure::Usage(message.to_owned()));
    }
    target.sign_in(project.root()).await?;
    secrets::keyring().store(&target.config, &target.secrets).await?;
    say(format!("Kept in the keyring for {destination}."));
    Ok(())
}

fn describe(connection: &Connection, target: &Target) -> String {
    let info = connection.info();
    let limit = match (target.allows_writes, info.readonly) {
        (false, _) => " Tenon only reads from it, unless it is added with --allow-writes.",
        (true, 0) => "",
        (true, _) => " The server refuses writes.",
    };
    let (version, user, database) = (&info.version, &info.user, &info.database);
    format!("Connected to ClickHouse {version} as {user}, in the database {database}.{limit}")
}
