//! Listening on a port, and stopping gracefully.

use std::net::SocketAddr;
use std::time::Duration;

use axum::Router;
use axum::http::{HeaderMap, StatusCode};
use axum::response::IntoResponse;
use axum::serve::Listener;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{oneshot, watch};
use tokio::task::{JoinHandle, JoinSet};
use tokio::time::timeout;

use crate::api::Api;
use crate::error::StartError;
use crate::runner::LAST_WORDS;
use crate::socket::Socket;

/// How long a client may take to send a request's headers, or leave an answer unread. Load
/// balancers keep idle connections for 60 s.
const IDLE_TIME: Duration = Duration::from_secs(75);

const LARGEST_HEAD: usize = 128 << 10;

/// How long requests in progress get to finish.
const GRACE: Duration = Duration::from_secs(10);

/// An [`Api`] on a port, reloading as its files change. Dropping it begins to [stop](Server::stop) it.
#[derive(Debug)]
#[must_use = "dropping it stops the server"]
pub struct Server {
    address: SocketAddr,
    stop: oneshot::Sender<Duration>,
    task: JoinHandle<()>,
}

impl Server {
    /// Listens on `address`, where port 0 takes any free one.
    ///
    /// A project without credentials listens only on loopback.
    pub async fn start(api: Api, address: SocketAddr) -> Result<Self, StartError> {
        let router = api.router();
        Self::start_with(api, router, address).await
    }

    /// Serves a router of your own, which holds [`Api::router`] under your layers and routes.
    pub async fn start_with(
        api: Api,
        router: Router,
        address: SocketAddr,
    ) -> Result<Self, StartError> {
        if !api.version().gate.is_closed && !address.ip().to_canonical().is_loopback() {
            return Err(StartError::Unguarded(address));
        }
        let refused = |error| StartError::Listen(address, error);
        let listener = TcpListener::bind(address).await.map_err(refused)?;
        let address = listener.local_addr().map_err(refused)?;
        let (stop, stopped) = oneshot::channel();
        Ok(Self { address, stop, task: tokio::spawn(serve(api, router, listener, stopped)) })
    }

    /// Where it listens, with the port that it was given.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Takes no more connections, and gives the requests in progress ten seconds.
    pub async fn stop(self) {
        self.stop_within(GRACE).await;
    }

    /// Like [`Server::stop`]. When `grace` is over, the queries that are still running are cancelled.
    pub async fn stop_within(self, grace: Duration) {
        self.stop.send(grace).ok();
        self.task.await.ok();
    }
}

async fn serve(
    api: Api,
    router: Router,
    mut listener: TcpListener,
    mut stopped: oneshot::Receiver<Duration>,
) {
    let _watcher = api.watch();
    let (mut connections, closing) = (JoinSet::new(), watch::Sender::new(()));
    let grace = loop {
        tokio::select! {
            // This one waits and tries again when the system is out of files.
            (stream, _) = Listener::accept(&mut listener) => {
                connections.spawn(converse(stream, router.clone(), closing.subscribe()));
            }
            Some(_) = connections.join_next() => {}
            grace = &mut stopped => break grace.unwrap_or(GRACE),
        }
    };
    drop(listener);
    closing.send_replace(());
    let runner = api.cache().runner().clone();
    let finished = async {
        closing.closed().await;
        runner.idle().await;
    };
    timeout(grace, finished).await.ok();
    runner.wind_down().await;
    timeout(LAST_WORDS, closing.closed()).await.ok();
}

fn header_bytes(headers: &HeaderMap) -> usize {
    headers.iter().map(|(name, value)| name.as_str().len() + value.len()).sum()
}

async fn converse(stream: TcpStream, router: Router, mut closing: watch::Receiver<()>) {
    stream.set_nodelay(true).ok();
    let mut builder = http1::Builder::new();
    builder.timer(TokioTimer::new()).header_read_timeout(IDLE_TIME).max_buf_size(LARGEST_HEAD);
    let socket = TokioIo::new(Socket::new(stream, IDLE_TIME));
    let router = TowerToHyperService::new(router);
    // hyper's own limit lets a longer head through when it arrives all at once.
    let service = service_fn(move |request| {
        let answer =
            (header_bytes(request.headers()) <= LARGEST_HEAD).then(|| router.call(request));
        async {
            match answer {
                Some(answer) => answer.await,
                None => Ok(StatusCode::REQUEST_HEADER_FIELDS_TOO_LARGE.into_response()),
            }
        }
    });
    let connection = builder.serve_connection(socket, service);
    tokio::pin!(connection);
    tokio::select! {
        _ = connection.as_mut() => return,
        _ = closing.changed() => connection.as_mut().graceful_shutdown(),
    }
    connection.await.ok();
}
