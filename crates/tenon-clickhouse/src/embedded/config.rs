//! The engine's configuration file.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::Engine;
use crate::error::{Error, ErrorKind, Result};

/// The engine orders joins by column statistics, which it otherwise gathers only when it merges
/// parts. Without them a join of six freshly loaded tables can take minutes.
const DEFAULT_SETTINGS: [(&str, &str); 1] = [("materialize_statistics_on_insert", "1")];

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Account {
    pub(super) user: String,
    pub(super) settings: Vec<(String, String)>,
}

/// Names of users and settings become XML tags.
pub(super) fn check(accounts: &[Account]) -> Result<()> {
    let is_tag = |name: &str| {
        name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    };
    let is_valid = |Account { user, settings }: &&Account| {
        is_tag(user)
            && !["default", Engine::USER].contains(&user.as_str())
            && settings.iter().all(|(name, _)| is_tag(name))
    };
    accounts.iter().find(|account| !is_valid(account)).map_or(Ok(()), |Account { user, .. }| {
        let message = format!(
            "The engine cannot have the account `{user}`. Names of users and settings are letters, \
             digits and underscores, and `default` and `{}` are taken.",
            Engine::USER
        );
        Err(Error::new(ErrorKind::InvalidOptions, message))
    })
}

/// The query that keeps the engine up signs in as `default`, whose password has to be empty. It
/// takes that user's only session, so nobody else can sign in that way. A dictionary whose source
/// is a table reads it as `default` too, with no session.
///
/// The library makes its own default database one that also shows files as tables and cannot hold
/// refreshed views. That one is `_boot`, and the query makes `default` as a server has it.
pub(super) fn xml(own_path: &str, password: &str, accounts: &[Account]) -> String {
    let hash = format!("{:x}", Sha256::digest(password));
    let owner = Account { user: Engine::USER.to_owned(), settings: Vec::new() };
    let (mut profiles, mut users) = (String::new(), String::new());
    for Account { user, settings } in [&owner].into_iter().chain(accounts) {
        let is_unset = |(name, _): &(&str, &str)| settings.iter().all(|(own, _)| own != name);
        let own = settings.iter().map(|(name, text)| (name.as_str(), text.as_str()));
        let settings = DEFAULT_SETTINGS.into_iter().filter(is_unset).chain(own);
        let settings: String = settings.map(|(name, text)| tag(name, &escape(text))).collect();
        profiles += &tag(user, &settings);
        let about =
            [("password_sha256_hex", &*hash), ("profile", user), ("default_database", "default")];
        users += &tag(user, &about.map(|(name, text)| tag(name, text)).concat());
    }
    let own_path = escape(own_path);
    format!(
        "<clickhouse>
  <users_config>{own_path}</users_config>
  <default_database>_boot</default_database>
  <profiles>
    <default/>
    <boot_query><max_sessions_for_user>1</max_sessions_for_user></boot_query>
    {profiles}
  </profiles>
  <users>
    <default>
      <password/>
      <profile>boot_query</profile>
      <grants>
        <query>GRANT SYSTEM LISTEN, CREATE TEMPORARY TABLE ON *.*</query>
        <query>GRANT SELECT, dictGet ON *.*</query>
        <query>GRANT READ ON FILE</query>
        <query>GRANT CREATE DATABASE ON default.*</query>
        <query>GRANT TABLE ENGINE ON Atomic</query>
      </grants>
    </default>
    {users}
  </users>
</clickhouse>
"
    )
}

fn tag(name: &str, content: &str) -> String {
    format!("<{name}>{content}</{name}>")
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
