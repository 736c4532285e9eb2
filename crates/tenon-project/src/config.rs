//! The format of `tenon.json`.

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};
use tenon_core::json::{self, Version};
use tenon_core::{NodePath, Tenancy, WeekStart, closest};

use crate::error::{BrokenFile, Error};
use crate::generate::GenerateOptions;
use crate::text::TextFile;

const NO_PASSWORDS: &str = "A password must not be written in the project, which others can read. \
                            Remove it and set CLICKHOUSE_PASSWORD.";

/// A project's settings.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Config {
    #[serde(rename = "$schema", default, skip_serializing_if = "is_default")]
    pub schema: Option<String>,
    pub version: Version,
    #[serde(default, skip_serializing_if = "is_default")]
    pub connections: IndexMap<String, ConnectionConfig>,
    /// The name of the connection to use when none is asked for.
    #[serde(default, skip_serializing_if = "is_default")]
    pub default_connection: Option<String>,
    /// The IANA zone of buckets, relative ranges and dates without a zone, such as `Europe/Paris`.
    #[serde(default, deserialize_with = "time_zone", skip_serializing_if = "is_default")]
    pub time_zone: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub week_start: WeekStart,
    #[serde(default, skip_serializing_if = "is_default")]
    pub tenant: Option<Tenancy>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub generate: GenerateOptions,
}

/// A server, or the embedded engine.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "ConnectionKeys", into = "ConnectionKeys")]
#[non_exhaustive]
pub struct ConnectionConfig {
    /// `None` for the embedded engine.
    pub url: Option<String>,
    pub user: Option<String>,
    pub database: Option<String>,
    /// Whether the embedded engine gets the sample shop, if it lacks it.
    pub sample: bool,
    /// Whether Tenon may change tables on this server. The embedded engine always allows it.
    pub allow_writes: bool,
}

impl Config {
    pub(crate) fn parse(file: &TextFile) -> Result<Self, BrokenFile> {
        let config: Config = file.parse()?;
        match &config.default_connection {
            Some(name) if !config.connections.contains_key(name) => {
                let key = NodePath::default().key("default_connection");
                let span = json::locate(&file.text, &key, None).unwrap_or_default();
                let error = Error::not_found("connection", name, config.connections.keys());
                Err(BrokenFile::at(&file.path, &file.text, span, error.to_string()))
            }
            _ => Ok(config),
        }
    }
}

impl ConnectionConfig {
    pub fn embedded() -> Self {
        Self::default()
    }

    pub fn server(url: impl Into<String>) -> Self {
        Self { url: Some(url.into()), ..Self::default() }
    }
}

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(inline)]
struct ConnectionKeys {
    /// Uses the embedded engine, whose data is in `.tenon/`.
    #[serde(skip_serializing_if = "is_default")]
    embedded: bool,
    /// Loads the sample shop into the embedded engine when it is not there.
    #[serde(skip_serializing_if = "is_default")]
    sample: bool,
    /// The server's HTTP interface, such as `https://ch.example.com:8443`.
    #[serde(skip_serializing_if = "is_default")]
    url: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    user: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    database: Option<String>,
    /// Lets Tenon load files into this server and change its tables.
    #[serde(skip_serializing_if = "is_default")]
    allow_writes: bool,
    /// Read only to be refused with a better reason than "unknown key".
    #[serde(skip_serializing)]
    #[schemars(skip)]
    password: Option<serde::de::IgnoredAny>,
}

impl TryFrom<ConnectionKeys> for ConnectionConfig {
    type Error = &'static str;

    fn try_from(keys: ConnectionKeys) -> Result<Self, Self::Error> {
        let ConnectionKeys { embedded, sample, url, user, database, allow_writes, password } = keys;
        if password.is_some() || url.as_deref().is_some_and(holds_password) {
            Err(NO_PASSWORDS)
        } else if embedded == url.is_some() {
            Err("a connection needs either a `url` or `\"embedded\": true`")
        } else if sample && !embedded {
            Err("`sample` works only with `\"embedded\": true`")
        } else {
            Ok(Self { url, user, database, sample, allow_writes })
        }
    }
}

impl From<ConnectionConfig> for ConnectionKeys {
    fn from(config: ConnectionConfig) -> Self {
        let ConnectionConfig { url, user, database, sample, allow_writes } = config;
        Self { embedded: url.is_none(), sample, url, user, database, allow_writes, password: None }
    }
}

fn holds_password(url: &str) -> bool {
    let with_scheme = if url.contains("://") { url.to_owned() } else { format!("http://{url}") };
    url::Url::parse(&with_scheme).is_ok_and(|url| {
        url.password().is_some() || url.query_pairs().any(|(key, _)| key == "password")
    })
}

fn time_zone<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    let Some(name) = Option::<String>::deserialize(deserializer)? else { return Ok(None) };
    // jiff ignores case and ClickHouse does not.
    if jiff::tz::db().get(&name).is_ok_and(|zone| zone.iana_name() == Some(&name)) {
        return Ok(Some(name));
    }
    let zones: Vec<_> = jiff::tz::db().available().collect();
    let advice = match closest(&name, zones.iter().map(|zone| zone.as_str())) {
        Some(meant) => format!("Did you mean `{meant}`?"),
        None => "Use a name such as `Europe/Paris` or `UTC`.".to_owned(),
    };
    Err(D::Error::custom(format!("Unknown time zone `{name}`. {advice}")))
}

pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
