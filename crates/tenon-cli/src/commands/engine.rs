use tenon_clickhouse::{ExposeSecret, embedded};
use tenon_project::ConnectionChoice;

use crate::report::{Failure, print, say};
use crate::scope::Scope;

/// Install or start the embedded ClickHouse
#[derive(clap::Subcommand)]
#[command(after_help = "Examples:
  tenon engine install
  tenon engine start")]
pub(crate) enum Command {
    /// Fetch the engine with npm into your cache, unless it is there, and print its path
    #[command(
        after_help = "Example:\n  tenon engine install\n\nTENON_LIBCHDB names a library to use in its place."
    )]
    Install,
    /// Keep the project's engine running until Ctrl+C, and print how to reach it
    #[command(
        after_help = "Example:\n  tenon engine start > engine.env &\n\nOther commands start the engine when they need it. Use this one to \
                            reach it from other programs."
    )]
    Start,
}

pub(crate) async fn execute(command: Command, scope: &Scope) -> Result<(), Failure> {
    match command {
        Command::Install => print(format!("{}\n", embedded::install(say)?.display())),
        Command::Start => start(scope).await,
    }
}

async fn start(scope: &Scope) -> Result<(), Failure> {
    let project = scope.open()?;
    let mut choice = ConnectionChoice::default();
    (choice.embedded, choice.database) = (true, scope.choice().database);
    let database = project.connect(&choice).await?;
    let endpoint = project.start_engine().await?.endpoint().await?;
    print(format!(
        "CLICKHOUSE_URL={}\nCLICKHOUSE_USER={}\nCLICKHOUSE_PASSWORD={}\nCLICKHOUSE_DATABASE={}\n",
        endpoint.url,
        endpoint.user,
        endpoint.password.expose_secret(),
        database.connection().info().database,
    ))?;
    say("The engine is running. Press Ctrl+C to let it go.");
    let waited = tokio::signal::ctrl_c().await;
    waited.map_err(|error| Failure::Refused(format!("Cannot wait for Ctrl+C: {error}.")))
}
