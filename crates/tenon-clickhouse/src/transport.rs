//! Getting a request to the server, through the `clickhouse` crate.

use std::error::Error as StdError;
use std::io;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use clickhouse::error::Error as ClientError;
use clickhouse::{Client, Compression};
use hyper_rustls::HttpsConnectorBuilder;
use hyper_util::client::legacy::{self, connect::HttpConnector};
use hyper_util::rt::TokioExecutor;
use secrecy::{ExposeSecret, SecretString};

use crate::address::Address;
use crate::embedded::{Endpoint, Engine};
use crate::error::{Error, ErrorKind, Result};
use crate::options::{ConnectOptions, Target};
use crate::tls;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);

/// Not `Debug`: the client holds the password as plain text.
#[derive(Clone)]
pub(crate) struct Transport {
    client: Client,
    engine: Option<Engine>,
    /// If this is kept open: where the engine was, unless a request has failed there since.
    trusted: Option<Arc<Mutex<Option<Endpoint>>>>,
    /// To keep out of messages, should a proxy repeat the request in its answer.
    secrets: Vec<SecretString>,
    /// What messages call the other end.
    pub(crate) name: String,
    pub(crate) database: Option<String>,
    pub(crate) timeout: Option<Duration>,
    /// Sent with every request. Of two with one name, the later counts.
    pub(crate) settings: Vec<(String, String)>,
}

impl Transport {
    pub(crate) fn new(mut options: ConnectOptions) -> Result<Self> {
        let (client, engine, name) = match options.target.clone() {
            Target::Embedded(engine) => {
                options.user.get_or_insert_with(|| Engine::USER.to_owned());
                options.access_token = None;
                (loopback_client(), Some(engine), "the embedded engine".to_owned())
            }
            Target::Server(text) => {
                let address = Address::parse(text.expose_secret())?;
                let url = address.url.clone();
                options.fill_from(address);
                (server_client(&url, &options)?, None, url)
            }
        };
        options.check()?;
        let mut client = signed_in(client, &options);
        if let Some(database) = &options.database {
            client = client.with_database(database);
        }
        if options.compression {
            client = client.with_compression(Compression::Lz4);
        }
        let ConnectOptions { password, access_token, headers, database, timeout, settings, .. } =
            options;
        let values = headers.into_iter().map(|(_, value)| value);
        let secrets = values.chain(password).chain(access_token).collect();
        Ok(Self { client, engine, trusted: None, secrets, name, database, timeout, settings })
    }

    /// See [`Connection::kept_open`](crate::Connection::kept_open). `user` is the one signed in.
    pub(crate) fn kept_open(&self, user: &str) -> Self {
        if self.engine.is_none() {
            return self.clone();
        }
        let client = configured(Client::with_http_client(pooling().build_http())).with_user(user);
        let client = self.database.iter().fold(client, Client::with_database);
        Self { client, trusted: Some(Arc::default()), ..self.clone() }
    }

    fn trust(&self, endpoint: Option<Endpoint>) {
        if let Some(mut trusted) = self.trusted.as_ref().and_then(|trusted| trusted.lock().ok()) {
            *trusted = endpoint;
        }
    }

    /// A client for one request. An embedded engine that has died is started again first.
    pub(crate) async fn client(&self) -> Result<Client> {
        let mut client = self.client.clone();
        for (name, value) in &self.settings {
            client = client.with_setting(name, value);
        }
        let Some(engine) = &self.engine else { return Ok(client) };
        let known = self.trusted.as_ref().and_then(|trusted| trusted.lock().ok()?.clone());
        let endpoint = match known {
            Some(endpoint) => endpoint,
            None => {
                let found = engine.endpoint().await?;
                self.trust(Some(found.clone()));
                found
            }
        };
        Ok(client.with_url(endpoint.url).with_password(endpoint.password.expose_secret()))
    }

    /// Waits out the time limit of a query that began at `start`. Without one it never returns.
    pub(crate) async fn time_out(&self, start: Instant) -> Error {
        let Some(timeout) = self.timeout else { return std::future::pending().await };
        tokio::time::sleep(timeout.saturating_sub(start.elapsed())).await;
        let message = format!(
            "The query was stopped after {timeout:?}, the connection's timeout. Narrow it, or \
             raise the timeout."
        );
        Error::new(ErrorKind::TimedOut, message)
    }

    /// Explains an answer that is not ClickHouse's own, such as a proxy's.
    fn foreign(&self, answer: &str) -> Error {
        let (name, answer) = (&self.name, self.redacted(answer));
        let says = |phrases: &[&str]| phrases.iter().any(|phrase| answer.contains(phrase));
        if says(&["Unauthorized", "Authorization Required", "Forbidden"]) {
            let message = format!(
                "A proxy in front of {name} refused the request. Check the password, the access \
                 token and the headers."
            );
            Error::new(ErrorKind::Authentication, message)
        } else if says(&["Bad Gateway", "Service Unavailable", "Gateway Time"]) {
            self.unreachable("the proxy in front of it gets no answer")
        } else if says(&["There is no handle"]) {
            let message = format!(
                "ClickHouse has nothing at {name}. A path is only a proxy's prefix: leave it out, \
                 and give a database apart or as `?database=`."
            );
            Error::new(ErrorKind::Protocol, message)
        } else {
            Error::protocol(answer)
        }
    }

    pub(crate) fn redacted(&self, text: &str) -> String {
        let secrets = self.secrets.iter().map(ExposeSecret::expose_secret);
        let hide = |text: String, secret: &str| text.replace(secret, "[hidden]");
        secrets.filter(|secret| !secret.is_empty()).fold(text.to_owned(), hide)
    }

    pub(crate) fn explain(&self, error: ClientError) -> Error {
        self.trust(None);
        let name = &self.name;
        let cause = match error {
            ClientError::BadResponse(report) if report.contains("Code: ") => {
                return Error::from_report(&report);
            }
            ClientError::BadResponse(answer) => return self.foreign(&answer),
            ClientError::Network(cause) => cause,
            ClientError::InvalidParams(cause) => {
                let message = format!(
                    "The request to {name} cannot be written ({cause}). Check the user, the \
                     password and the parameters' names for stray characters."
                );
                return Error::new(ErrorKind::InvalidOptions, message);
            }
            other => return Error::protocol(other),
        };
        let root = causes(&*cause).last().unwrap_or(&*cause);
        if root.is::<rustls::Error>() {
            let message = format!(
                "No secure connection to {name}: {root}. If the port is plain HTTP, use http://. \
                 If the certificate is private, give the connection its authority's \
                 CA file, or name that in SSL_CERT_FILE."
            );
            Error::new(ErrorKind::Tls, message)
        } else if cause.downcast_ref().is_some_and(legacy::Error::is_connect) {
            self.unreachable(root)
        } else if self.engine.is_some() {
            let message = "The embedded engine stopped before the whole answer had come. It starts \
                           again by itself, so try again. If this repeats, it may be out of memory.";
            Error::new(ErrorKind::Interrupted, message)
        } else {
            Error::interrupted()
        }
    }

    pub(crate) fn unreachable(&self, cause: impl std::fmt::Display) -> Error {
        let message = format!(
            "Cannot reach {}: {cause}. Check that ClickHouse is running and that the URL names its \
             HTTP interface, usually http:// with port 8123 or https:// with 8443.",
            self.name
        );
        Error::new(ErrorKind::Unreachable, message)
    }
}

/// `io::Error::source` skips the error that it wraps, which is where TLS failures are.
fn causes<'a>(
    error: &'a (dyn StdError + 'static),
) -> impl Iterator<Item = &'a (dyn StdError + 'static)> {
    std::iter::successors(Some(error), |&error| match error.downcast_ref::<io::Error>() {
        Some(wrapper) => wrapper.get_ref().map(|inner| inner as _),
        None => error.source(),
    })
}

fn signed_in(mut client: Client, options: &ConnectOptions) -> Client {
    let ConnectOptions { user, password, access_token, headers, .. } = options;
    for (name, value) in headers {
        client = client.with_header(name, value.expose_secret());
    }
    if let Some(token) = access_token {
        return client.with_access_token(token.expose_secret());
    }
    // A password alone is the default user's. Without either, a header or a proxy may say who it is.
    if user.is_some() || password.is_some() {
        client = client.with_user(user.as_deref().unwrap_or("default"));
    }
    match password {
        Some(password) => client.with_password(password.expose_secret()),
        None => client,
    }
}

/// The crate's own default has no time limit on connecting, and panics without root certificates.
fn server_client(url: &str, options: &ConnectOptions) -> Result<Client> {
    let mut connector = HttpConnector::new();
    connector.set_connect_timeout(Some(options.timeout.unwrap_or(CONNECT_TIMEOUT)));
    connector.set_keepalive(Some(Duration::from_secs(60)));
    let builder = pooling();
    let client = if url.starts_with("https:") {
        connector.enforce_http(false);
        let trust = tls::config(options.ca_file.as_deref())?;
        let secure = HttpsConnectorBuilder::new().with_tls_config(trust).https_only();
        Client::with_http_client(builder.build(secure.enable_http1().wrap_connector(connector)))
    } else {
        Client::with_http_client(builder.build(connector))
    };
    // Proxies match a prefix with its last slash.
    Ok(configured(client).with_url(format!("{url}/")))
}

fn pooling() -> legacy::Builder {
    let mut builder = legacy::Client::builder(TokioExecutor::new());
    // Less than the shortest time for which servers keep an idle connection.
    builder.pool_idle_timeout(Duration::from_secs(2));
    builder
}

/// Keeps no idle connection, so that none outlives an engine or the runtime that opened it.
pub(crate) fn loopback_client() -> Client {
    let mut builder = legacy::Client::builder(TokioExecutor::new());
    configured(Client::with_http_client(builder.pool_max_idle_per_host(0).build_http()))
}

/// A server holds progress back while it compresses.
fn configured(client: Client) -> Client {
    client.with_compression(Compression::None).with_product_info("tenon", env!("CARGO_PKG_VERSION"))
}
