//! The `tenon` command. Results go to stdout, and progress and messages to stderr.

mod commands;
mod destination;
mod inputs;
mod paging;
mod report;
mod scope;
mod secrets;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::commands::{
    check, compile, completions, connections, engine, exchange, explain, generate, import_sql,
    init, keys, load, pull, relationships, repair, run, save_as, schema, seed, serve,
};
use crate::report::Failure;
use crate::scope::Scope;

/// Compile, run and export the ClickHouse queries of a Tenon project.
#[derive(Parser)]
#[command(name = "tenon", bin_name = "tenon", version, after_help = HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    scope: Scope,
}

const HELP: &str = "\
Examples:
  tenon engine install
  tenon init shop --sample
  tenon --project shop run top_products --param top=5

The connection is the first of: the flags, the project's default, CLICKHOUSE_URL (with
CLICKHOUSE_USER and CLICKHOUSE_DATABASE), the embedded engine. A password comes from
CLICKHOUSE_PASSWORD, the keyring (see `tenon connections`) or a prompt.

Exit status: 0 for success, 1 for a refusal or a failed check, 2 for wrong usage, 130 after Ctrl+C.";

#[derive(Subcommand)]
enum Command {
    Init(init::Arguments),
    #[command(subcommand)]
    Connections(connections::Command),
    Compile(compile::Arguments),
    Explain(explain::Arguments),
    Run(run::Arguments),
    SaveAs(save_as::Arguments),
    ImportSql(import_sql::Arguments),
    Load(Box<load::Arguments>),
    Generate(generate::Arguments),
    Serve(serve::Serve),
    Mcp(serve::Mcp),
    #[command(subcommand)]
    Keys(keys::Command),
    Pull(pull::Arguments),
    Check(check::Arguments),
    Repair(repair::Arguments),
    #[command(subcommand)]
    Schema(schema::Command),
    Seed(seed::Arguments),
    Export(exchange::Export),
    Import(exchange::Import),
    #[command(subcommand)]
    Relationships(relationships::Command),
    #[command(subcommand)]
    Engine(engine::Command),
    Completions(completions::Arguments),
}

fn main() -> ExitCode {
    tenon_clickhouse::embedded::host_if_asked();
    report::hush_handled_panics();
    match execute(Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}

#[tokio::main]
async fn execute(Arguments { command, scope }: Arguments) -> Result<(), Failure> {
    match command {
        Command::Init(arguments) => init::execute(arguments, &scope).await,
        Command::Connections(command) => connections::execute(command, &scope).await,
        Command::Explain(arguments) => explain::execute(arguments, &scope).await,
        Command::Compile(arguments) => compile::execute(arguments, &scope).await,
        Command::Run(arguments) => run::execute(arguments, &scope).await,
        Command::SaveAs(arguments) => save_as::execute(arguments, &scope).await,
        Command::ImportSql(arguments) => import_sql::execute(arguments, &scope).await,
        Command::Load(arguments) => load::execute(*arguments, &scope).await,
        Command::Generate(arguments) => generate::execute(arguments, &scope).await,
        Command::Serve(arguments) => serve::serve(arguments, &scope).await,
        Command::Mcp(arguments) => serve::mcp(arguments, &scope).await,
        Command::Keys(command) => keys::execute(command, &scope),
        Command::Relationships(command) => relationships::execute(command, &scope).await,
        Command::Pull(arguments) => pull::execute(arguments, &scope).await,
        Command::Check(arguments) => check::execute(arguments, &scope).await,
        Command::Repair(arguments) => repair::execute(arguments, &scope).await,
        Command::Schema(command) => schema::execute(command, &scope).await,
        Command::Seed(arguments) => seed::execute(arguments, &scope).await,
        Command::Export(arguments) => exchange::export(arguments, &scope),
        Command::Import(arguments) => exchange::import(arguments, &scope),
        Command::Completions(arguments) => completions::execute(arguments, Arguments::command()),
        Command::Engine(command) => engine::execute(command, &scope).await,
    }
}
