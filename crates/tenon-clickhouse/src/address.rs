//! Reading the connection strings that people paste.

use percent_encoding::percent_decode_str;
use secrecy::SecretString;
use url::{Url, form_urlencoded};

use crate::error::{Error, ErrorKind, Result};

/// The parts of a connection string.
///
/// ```
/// use tenon_clickhouse::Address;
///
/// let address = Address::parse("clickhouse://ann:hunter2@ch.example.com:9440/shop")?;
/// assert_eq!(address.url, "https://ch.example.com:8443");
/// assert_eq!(address.user.as_deref(), Some("ann"));
/// assert_eq!(address.database.as_deref(), Some("shop"));
/// # Ok::<(), tenon_clickhouse::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Address {
    /// The HTTP interface: a scheme, a host, a port and a path prefix. It holds no secret, and is
    /// the same however the server was spelt.
    pub url: String,
    pub user: Option<String>,
    pub password: Option<SecretString>,
    pub access_token: Option<SecretString>,
    pub database: Option<String>,
    /// The other `?name=value` pairs of an HTTP address. A driver's own options are left out.
    pub settings: Vec<(String, String)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Scheme {
    /// It means what it says, down to the port.
    Http,
    /// A driver's string, which may name the native port.
    Driver,
    Missing,
}

impl Address {
    /// Reads an `http(s)://`, `clickhouse://` or `jdbc:` string, or a bare host. An error never
    /// repeats the text, which may hold a password.
    pub fn parse(text: &str) -> Result<Self> {
        let text = text.trim().trim_matches(['"', '\'']);
        let (is_jdbc, text) = without_jdbc(text);
        let (scheme, mut is_secure, rest) = split_scheme(text, is_jdbc)?;
        let (rest, query) = split_query(rest);
        // People paste passwords as they are, so all that is before the last `@` is credentials.
        let (credentials, place) = rest.rsplit_once('@').unwrap_or(("", rest));
        let (user, password) = credentials.split_once(':').unwrap_or((credentials, ""));
        let place = place.split(['#', '?']).next().unwrap_or(place);
        let (authority, path) = place.split_once('/').unwrap_or((place, ""));
        let path = path.trim_end_matches('/');
        let prefix = without_console(path);
        // The console keeps its SQL after a `#`. Anywhere else that is part of a value.
        let query = if prefix == path { query } else { query.split('#').next().unwrap_or(query) };

        let names_database = is_jdbc || scheme == Scheme::Driver;
        let mut address = Self {
            user: decoded(user),
            password: decoded(password).map(Into::into),
            database: decoded(path).filter(|_| names_database),
            ..Self::default()
        };
        for (name, value) in form_urlencoded::parse(query.as_bytes()) {
            let given = || (!value.is_empty()).then(|| value.to_string());
            let secret = || given().map(Into::into);
            match name.to_lowercase().as_str() {
                "user" | "username" => address.user = address.user.or_else(given),
                "password" => address.password = address.password.or_else(secret),
                "access_token" | "token" => address.access_token = secret(),
                "database" => address.database = given().or(address.database),
                "secure" | "ssl" => {
                    is_secure |= matches!(value.to_lowercase().as_str(), "" | "1" | "true");
                }
                _ if names_database => {}
                _ => address.settings.push((name.into_owned(), value.into_owned())),
            }
        }
        let prefix = if names_database { "" } else { prefix };
        address.url = http_url(scheme, is_secure, authority, prefix)?;
        Ok(address)
    }
}

fn without_jdbc(text: &str) -> (bool, &str) {
    let rest = ["jdbc:clickhouse:", "jdbc:ch:"].iter().find_map(|start| text.strip_prefix(start));
    (rest.is_some(), rest.unwrap_or(text))
}

/// The scheme, whether it asks for TLS, and what follows it.
fn split_scheme(text: &str, is_jdbc: bool) -> Result<(Scheme, bool, &str)> {
    let is_name = |name: &str| name.chars().all(|c| c.is_ascii_alphanumeric() || c == '+');
    let Some((name, rest)) = text.split_once("://").filter(|(name, _)| is_name(name)) else {
        let scheme = if is_jdbc { Scheme::Driver } else { Scheme::Missing };
        return Ok((scheme, false, text.trim_start_matches("//")));
    };
    match name.to_lowercase().as_str() {
        "http" => Ok((Scheme::Http, false, rest)),
        "https" => Ok((Scheme::Http, true, rest)),
        "clickhouses" | "clickhouse+https" => Ok((Scheme::Driver, true, rest)),
        "ch" | "tcp" => Ok((Scheme::Driver, false, rest)),
        name if name.starts_with("clickhouse") => Ok((Scheme::Driver, false, rest)),
        _ => Err(invalid("its scheme is not http, https or clickhouse")),
    }
}

/// A `?` starts the query only before a pair, since a password may hold one too.
fn split_query(text: &str) -> (&str, &str) {
    let starts_pairs = |&(at, _): &(usize, &str)| {
        let after = text[at + 1..].trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        after.is_empty() || after.starts_with(['=', '&'])
    };
    let start = text.match_indices('?').find(starts_pairs);
    start.map_or((text, ""), |(at, _)| (&text[..at], &text[at + 1..]))
}

/// The path of one of the server's own pages, as a browser shows it, without that page.
fn without_console(path: &str) -> &str {
    let (prefix, page) = path.rsplit_once('/').unwrap_or(("", path));
    if matches!(page, "play" | "dashboard") { prefix } else { path }
}

fn http_url(scheme: Scheme, is_secure: bool, authority: &str, prefix: &str) -> Result<String> {
    let (host, port) = split_port(authority)?;
    let is_hosted = host.to_lowercase().ends_with(".clickhouse.cloud");
    let (is_secure, port) = match (scheme, port) {
        (Scheme::Http, port) => (is_secure, port),
        (_, Some(9440)) => (true, Some(8443)),
        (_, None | Some(9000)) if is_secure || is_hosted => (true, Some(8443)),
        (_, None | Some(9000)) => (false, Some(8123)),
        (_, Some(port)) => (is_secure || matches!(port, 443 | 8443), Some(port)),
    };
    let port = port.map(|port| format!(":{port}")).unwrap_or_default();
    let scheme = if is_secure { "https" } else { "http" };
    let url = Url::parse(&format!("{scheme}://{host}{port}/{prefix}"));
    let url = url.map_err(|_| invalid("its host is not a name or an IP address"))?;
    Ok(url.as_str().trim_end_matches('/').to_owned())
}

fn split_port(authority: &str) -> Result<(String, Option<u16>)> {
    if authority.contains(',') {
        return Err(invalid("it names several hosts, and Tenon connects to one"));
    } else if authority.parse::<std::net::Ipv6Addr>().is_ok() {
        return Ok((format!("[{authority}]"), None));
    }
    let (host, port) = match authority.rsplit_once(':').filter(|_| !authority.ends_with(']')) {
        Some((host, port)) => match port.parse() {
            Ok(port @ 1..) => (host, Some(port)),
            _ => return Err(invalid("its port is not a number from 1 to 65535")),
        },
        None => (authority, None),
    };
    if host.is_empty() { Err(invalid("it names no host")) } else { Ok((host.to_owned(), port)) }
}

fn decoded(text: &str) -> Option<String> {
    let plain = percent_decode_str(text).decode_utf8().unwrap_or(text.into());
    (!text.is_empty()).then(|| plain.into_owned())
}

fn invalid(cause: &str) -> Error {
    let message = format!(
        "The server's address is not valid: {cause}. Write it like http://localhost:8123, \
         https://ch.example.com:8443 or clickhouse://ann@ch.example.com:9440/shop."
    );
    Error::new(ErrorKind::InvalidOptions, message)
}
