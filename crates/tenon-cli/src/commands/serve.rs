use std::io::{self, IsTerminal};
use std::net::{IpAddr, Ipv4Addr, SocketAddr};

use tenon_serve::{Api, Server, StartError};
use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use crate::report::{Failure, print_line};
use crate::scope::Scope;

/// Serve the saved queries over HTTP
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tenon serve
  curl -H \"X-API-Key: $KEY\" 'http://127.0.0.1:4000/api/top_products?top=5'
  tenon serve --host 0.0.0.0 --port 8080 --connection prod --log json

It prints its address, and reloads when the project's files change. /docs describes the queries.
`serve` in tenon.json holds the keys, the limits and CORS.")]
pub(crate) struct Serve {
    /// The port to listen on. 0 takes any free one
    #[arg(long, default_value_t = 4000)]
    port: u16,
    /// The address to listen on. Without a key or JWT settings it must be a loopback address
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1", value_parser = address)]
    host: IpAddr,
    #[command(flatten)]
    log: Log,
}

/// Offer the saved queries as tools to an MCP client, over stdin and stdout
#[derive(clap::Args)]
#[command(
    after_help = r#"The tools are the queries that the API key or JWT in TENON_API_KEY may call.

Example:
  TENON_API_KEY=tenon_... tenon mcp --project /srv/shop

The same in a client's settings:
  {"command": "tenon", "args": ["mcp", "--project", "/srv/shop"], "env": {"TENON_API_KEY": "tenon_..."}}"#
)]
pub(crate) struct Mcp {
    #[command(flatten)]
    log: Log,
}

#[derive(clap::Args)]
struct Log {
    /// How to write the log to stderr [default: text on a terminal, else json]
    #[arg(long = "log", value_name = "FORMAT")]
    format: Option<LogFormat>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum LogFormat {
    Text,
    Json,
    Off,
}

pub(crate) async fn serve(arguments: Serve, scope: &Scope) -> Result<(), Failure> {
    let api = open(&arguments.log, scope).await?;
    let queries = api.queries().len();
    let mut signals = Signals::listen()?;
    let address = SocketAddr::new(arguments.host, arguments.port);
    let server = Server::start(api, address).await.map_err(refusal)?;
    let url = format!("http://{}", server.address());
    tracing::info!(url, docs = format!("{url}/docs"), queries, "listening");
    // A supervisor may well have closed stdout.
    print_line(url).ok();

    signals.next().await;
    tracing::info!("stopping");
    tokio::select! {
        () = server.stop() => Ok(()),
        () = signals.next() => Err(Failure::Interrupted),
    }
}

pub(crate) async fn mcp(arguments: Mcp, scope: &Scope) -> Result<(), Failure> {
    let api = open(&arguments.log, scope).await?;
    let token = std::env::var("TENON_API_KEY").ok().filter(|token| !token.is_empty());
    let session = api.serve_mcp(token.map(Into::into), tokio::io::stdin(), tokio::io::stdout());
    let (mut session, mut signals) = (std::pin::pin!(session), Signals::listen()?);
    tokio::select! {
        ended = &mut session => ended.map_err(refusal),
        () = signals.next() => {
            api.cancel_queries().await;
            // A read of stdin cannot be called off, and the runtime would wait for it.
            std::process::exit(0)
        }
    }
}

async fn open(log: &Log, scope: &Scope) -> Result<Api, Failure> {
    log.start();
    let project = scope.open()?;
    let database = scope.connect(&project).await?;
    Api::with_database(project, database).await.map_err(refusal)
}

fn refusal(error: StartError) -> Failure {
    match error {
        StartError::Project(error) => error.into(),
        other => Failure::Refused(other.to_string()),
    }
}

fn address(text: &str) -> Result<IpAddr, &'static str> {
    match text {
        "localhost" => Ok(Ipv4Addr::LOCALHOST.into()),
        _ => text.parse().map_err(|_| "write an IP address, such as 127.0.0.1 or 0.0.0.0"),
    }
}

impl Log {
    fn start(&self) {
        let usual = if io::stderr().is_terminal() { LogFormat::Text } else { LogFormat::Json };
        let lines = tracing_subscriber::fmt::layer().with_writer(io::stderr).with_target(false);
        // Only MCP's transport knows that it dropped a message for its length.
        let targets = [("tenon", Level::INFO), ("rmcp::transport", Level::ERROR)];
        let ours = tracing_subscriber::registry().with(Targets::new().with_targets(targets));
        match self.format.unwrap_or(usual) {
            LogFormat::Text => ours.with(lines).init(),
            LogFormat::Json => ours.with(lines.json().flatten_event(true)).init(),
            LogFormat::Off => {}
        }
    }
}

/// Ctrl+C, and the signal with which supervisors ask a program to stop.
struct Signals {
    #[cfg(unix)]
    both: [tokio::signal::unix::Signal; 2],
}

#[cfg(unix)]
impl Signals {
    fn listen() -> Result<Self, Failure> {
        use tokio::signal::unix::{SignalKind, signal};
        let listen = |kind| {
            signal(kind)
                .map_err(|error| Failure::Refused(format!("Cannot await signals: {error}.")))
        };
        Ok(Self { both: [listen(SignalKind::interrupt())?, listen(SignalKind::terminate())?] })
    }

    async fn next(&mut self) {
        let [interrupt, terminate] = &mut self.both;
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    }
}

#[cfg(not(unix))]
impl Signals {
    fn listen() -> Result<Self, Failure> {
        Ok(Self {})
    }

    async fn next(&mut self) {
        tokio::signal::ctrl_c().await.ok();
    }
}
