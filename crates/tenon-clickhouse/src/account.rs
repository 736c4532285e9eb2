//! What the server is, and what the account may do on it.

use crate::error::{Error, ErrorKind, Result};
use crate::result::{Row, cell};

/// A server and an account, as they were on connecting.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ServerInfo {
    /// Such as `25.3.2.39`.
    pub version: String,
    /// The account that is signed in.
    pub user: String,
    /// The one that unqualified table names belong to.
    pub database: String,
    /// The zone of times whose type names none.
    pub time_zone: String,
    /// What the server enforces on this connection: 1 forbids writes and settings, 2 only writes.
    pub readonly: u8,
    /// Whether the account's outer joins give NULL for unmatched rows without being asked.
    pub join_use_nulls: bool,
}

/// [`ServerInfo`], and how to get exact results out of this account.
#[derive(Debug, Clone, Default)]
pub(crate) struct Account {
    pub(crate) info: ServerInfo,
    pub(crate) reports_progress: bool,
    /// Whether the server can be told to refuse writes that the account could make.
    pub(crate) can_give_up_writes: bool,
    /// Whether JSON, with `settings`, tells `nan` and `inf` from NULL.
    pub(crate) json_keeps_nan: bool,
    /// Sent with each query. Only those that the account may change.
    pub(crate) settings: Vec<(&'static str, &'static str)>,
}

const OLDEST_VERSION: (u32, u32) = (24, 8);
const FIRST_VERSION_WITH_PROGRESS: (u32, u32) = (25, 2);

const QUOTE_NAN: &str = "output_format_json_quote_denormals";
/// With quotes, a number inside `JSON` or `Dynamic` looks like a string.
const QUOTE_INTEGERS: &str = "output_format_json_quote_64bit_integers";
const QUOTE_FLOATS: &str = "output_format_json_quote_64bit_floats";
const COMPRESS: &str = "enable_http_compression";
const WANTED: [(&str, &str); 3] = [(QUOTE_NAN, "1"), (QUOTE_INTEGERS, "0"), (QUOTE_FLOATS, "0")];
const WATCHED: [&str; 6] =
    ["readonly", "join_use_nulls", QUOTE_NAN, QUOTE_INTEGERS, QUOTE_FLOATS, COMPRESS];

pub(crate) const VERSION_QUERY: &str = "SELECT version()";

pub(crate) fn settings_query() -> String {
    format!(
        "SELECT name, value, readonly, currentUser(), currentDatabase(), timezone() \
         FROM system.settings WHERE name IN ('{}')",
        WATCHED.join("', '")
    )
}

/// What a connection's default settings make of the account's. It reads no table, since those may
/// limit the rows read.
pub(crate) fn effects_query() -> String {
    let values = WATCHED.map(|name| format!("toString(toUInt8(getSetting('{name}')))"));
    format!("SELECT {}, timezone()", values.join(", "))
}

/// The year and month of a version that Tenon can work with.
pub(crate) fn check_version(version: &str) -> Result<(u32, u32)> {
    let mut parts = version.split('.').map_while(|part| part.parse().ok());
    let release = parts.next().zip(parts.next()).ok_or_else(|| Error::protocol(version))?;
    if release < OLDEST_VERSION {
        let (year, month) = OLDEST_VERSION;
        let message = format!(
            "The server is too old: it runs ClickHouse {version}, and Tenon needs {year}.{month} \
             or later. Upgrade it, or work on the embedded engine."
        );
        return Err(Error::new(ErrorKind::ServerTooOld, message));
    }
    Ok(release)
}

impl Account {
    /// `rows` are those of [`settings_query`], and `effects` is that of [`effects_query`].
    pub(crate) fn new(
        version: String,
        rows: &[Row],
        effects: Option<&Row>,
        compresses: bool,
    ) -> Result<Self> {
        let row = |name| rows.iter().find(|row| cell(row, 0) == name);
        let value = |name| match effects.zip(WATCHED.iter().position(|other| *other == name)) {
            Some((effects, index)) => cell(effects, index),
            None => row(name).map_or("", |row| cell(row, 1)),
        };
        let readonly = value("readonly").parse().unwrap_or(0);
        let may_change = |name| readonly != 1 && row(name).is_some_and(|row| cell(row, 2) == "0");
        let session = |index| rows.first().map_or("", |row| cell(row, index)).to_owned();
        Ok(Self {
            reports_progress: check_version(&version)? >= FIRST_VERSION_WITH_PROGRESS,
            can_give_up_writes: readonly == 0 && may_change("readonly"),
            json_keeps_nan: value(QUOTE_NAN) == "1" || may_change(QUOTE_NAN),
            settings: (WANTED.into_iter().chain(compresses.then_some((COMPRESS, "1"))))
                .filter(|&(name, wanted)| value(name) != wanted && may_change(name))
                .collect(),
            info: ServerInfo {
                version,
                user: session(3),
                database: session(4),
                time_zone: effects
                    .map_or_else(|| session(5), |row| cell(row, WATCHED.len()).into()),
                readonly,
                join_use_nulls: value("join_use_nulls") == "1",
            },
        })
    }
}
