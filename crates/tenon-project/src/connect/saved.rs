//! Changing the connections of `tenon.json`.

use super::config::ConnectionConfig;
use super::keyring::Keyring;
use crate::error::{Error, ErrorKind, Result};
use crate::project::Project;

#[doc(hidden)]
impl Project {
    /// A connection of `tenon.json`, or why there is none.
    pub fn connection(&self, name: &str) -> Result<&ConnectionConfig> {
        self.require_settings()?;
        let all = &self.config().connections;
        all.get(name).ok_or_else(|| Error::not_found("connection", name, all.keys()))
    }

    /// Adds a connection, or puts it in the place of the one called `replacing`, whose name may
    /// differ. The default connection stays the same one.
    pub fn save_connection(
        &mut self,
        name: &str,
        connection: ConnectionConfig,
        replacing: Option<&str>,
    ) -> Result<()> {
        if name.is_empty() || name.trim() != name || name.contains(char::is_control) {
            let message = "Give the connection a name of one line, with no space at either end.";
            return Err(Error::new(ErrorKind::InvalidName, message));
        }
        connection.check()?;
        self.change_config(|config| {
            let all = &mut config.connections;
            if replacing != Some(name) && all.contains_key(name) {
                return Err(Error::taken("connection", name));
            }
            let place = replacing.and_then(|old| all.shift_remove_full(old)).map(|(at, ..)| at);
            all.shift_insert(place.unwrap_or(all.len()), name.to_owned(), connection);
            if replacing.is_some() && config.default_connection.as_deref() == replacing {
                config.default_connection = Some(name.to_owned());
            }
            Ok(())
        })
    }

    /// Gives back what was removed, for [`Project::forget_unused`].
    pub fn remove_connection(&mut self, name: &str) -> Result<ConnectionConfig> {
        let removed = self.connection(name)?.clone();
        self.change_config(|config| {
            config.connections.shift_remove(name);
            config.default_connection.take_if(|default| default == name);
            Ok(())
        })?;
        Ok(removed)
    }

    /// Says which connection everyone who opens the project starts with.
    pub fn set_default_connection(&mut self, name: Option<&str>) -> Result<()> {
        self.change_config(|config| {
            let all = &config.connections;
            if let Some(unknown) = name.filter(|name| !all.contains_key(*name)) {
                return Err(Error::not_found("connection", unknown, all.keys()));
            }
            config.default_connection = name.map(str::to_owned);
            Ok(())
        })
    }

    /// Takes a removed connection's secrets out of the keyring, unless another connection of this
    /// project has the same URL and user. Says whether it did.
    pub async fn forget_unused(
        &self,
        removed: &ConnectionConfig,
        keyring: Keyring,
    ) -> Result<bool> {
        let mut others = self.config().connections.values();
        let is_used = others.any(|other| other.destination() == removed.destination());
        Ok(!is_used && keyring.forget(removed).await?)
    }
}
