//! The format of `tenon.json`.

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};
use tenon_core::json::{self, Version};
use tenon_core::{NodePath, Tenancy, WeekStart, closest};

use crate::connect::ConnectionConfig;
use crate::error::{BrokenFile, Error};
use crate::generate::GenerateOptions;
use crate::schema::TablesConfig;
use crate::serve::ServeConfig;
use crate::text::TextFile;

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
    #[serde(default, skip_serializing_if = "is_default")]
    pub serve: ServeConfig,
    #[serde(default, skip_serializing_if = "is_default")]
    pub tables: TablesConfig,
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
