//! Getting a request to the server, through the `clickhouse` crate.

use std::error::Error as StdError;
use std::io;
use std::time::Duration;

use clickhouse::error::Error as ClientError;
use clickhouse::{Client, Compression};
use hyper_rustls::HttpsConnectorBuilder;
use hyper_util::client::legacy::{self, connect::HttpConnector};
use hyper_util::rt::TokioExecutor;
use secrecy::ExposeSecret;
use url::Url;

use crate::embedded::Engine;
use crate::error::{Error, ErrorKind, Result};
use crate::options::{ConnectOptions, Target};

/// Not `Debug`: the client holds the password as plain text.
#[derive(Clone)]
pub(crate) struct Transport {
    client: Client,
    engine: Option<Engine>,
    /// What messages call the other end.
    pub(crate) name: String,
    pub(crate) database: Option<String>,
}

impl Transport {
    pub(crate) fn new(options: ConnectOptions) -> Result<Self> {
        let ConnectOptions { target, mut user, mut password, mut database, .. } = options;
        let (mut client, engine, name) = match target {
            Target::Embedded(engine) => {
                user.get_or_insert_with(|| Engine::USER.to_owned());
                (loopback_client(), Some(engine), "the embedded engine".to_owned())
            }
            Target::Server(url) => {
                let mut url = parse_url(url.expose_secret())?;
                user = user.or_else(|| url_part(&url, "user", Some(url.username())));
                password =
                    password.or_else(|| url_part(&url, "password", url.password()).map(Into::into));
                database = database.or_else(|| url_part(&url, "database", None));
                url.set_query(None);
                let _ = (url.set_username(""), url.set_password(None));
                let name = url.as_str().trim_end_matches('/').to_owned();
                (server_client(&url)?.with_url(url), None, name)
            }
        };
        // A password alone is the default user's.
        client = client.with_user(user.as_deref().unwrap_or("default"));
        if let Some(password) = password {
            client = client.with_password(password.expose_secret());
        }
        if let Some(database) = &database {
            client = client.with_database(database);
        }
        Ok(Self { client, engine, name, database })
    }

    /// A client for one request. An embedded engine that has died is started again first.
    pub(crate) async fn client(&self) -> Result<Client> {
        let client = self.client.clone();
        let Some(engine) = &self.engine else { return Ok(client) };
        let endpoint = engine.endpoint().await?;
        Ok(client.with_url(endpoint.url).with_password(endpoint.password.expose_secret()))
    }

    pub(crate) fn explain(&self, error: ClientError) -> Error {
        let name = &self.name;
        let cause = match error {
            ClientError::BadResponse(report) => return Error::from_report(&report),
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
                 If the certificate is private, name its authority's file in SSL_CERT_FILE."
            );
            Error::new(ErrorKind::Tls, message)
        } else if cause.downcast_ref().is_some_and(legacy::Error::is_connect) {
            self.unreachable(root)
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

/// The error leaves the text out, since it may hold a password.
fn parse_url(text: &str) -> Result<Url> {
    let url = Url::parse(text.trim()).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
    url.ok_or_else(|| {
        let message = "The server's URL is not valid. Write it like http://localhost:8123 or \
                       https://ch.example.com:8443.";
        Error::new(ErrorKind::InvalidOptions, message)
    })
}

/// What is written before the `@` of a URL, or else as `?key=`.
fn url_part(url: &Url, key: &str, before_host: Option<&str>) -> Option<String> {
    match before_host.filter(|text| !text.is_empty()) {
        Some(text) => Some(percent_encoding::percent_decode_str(text).decode_utf8_lossy().into()),
        None => url.query_pairs().find(|(name, _)| name == key).map(|(_, value)| value.into()),
    }
}

/// The crate's own default has no time limit on connecting, and panics without root certificates.
fn server_client(url: &Url) -> Result<Client> {
    let mut connector = HttpConnector::new();
    connector.set_connect_timeout(Some(Duration::from_secs(10)));
    connector.set_keepalive(Some(Duration::from_secs(60)));
    let mut builder = legacy::Client::builder(TokioExecutor::new());
    // Less than the shortest time for which servers keep an idle connection.
    builder.pool_idle_timeout(Duration::from_secs(2));
    if url.scheme() == "http" {
        return Ok(configured(Client::with_http_client(builder.build(connector))));
    }
    connector.enforce_http(false);
    #[allow(deprecated, reason = "the other provider takes minutes to build")]
    let secure = HttpsConnectorBuilder::new()
        .with_provider_and_native_roots(rustls::crypto::ring::default_provider())
        .map_err(|cause| {
            let message = format!(
                "This computer's root certificates cannot be read ({cause}). Install them, or name \
                 a file of them in SSL_CERT_FILE."
            );
            Error::new(ErrorKind::Tls, message)
        })?;
    let connector = secure.https_only().enable_http1().wrap_connector(connector);
    Ok(configured(Client::with_http_client(builder.build(connector))))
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
