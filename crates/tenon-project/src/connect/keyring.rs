//! The system's keyring, where a server's secrets are kept under its URL and user.

use std::time::Duration;

use keyring::Entry;
use tokio::sync::oneshot;

use super::config::ConnectionConfig;
use super::secrets::Secrets;
use crate::error::{Error, ErrorKind, Result};

const SERVICE: &str = "tenon";

/// How the system's keyring may be used. Every call fails with [`ErrorKind::Keyring`] when it is
/// missing, locked or silent, and none touches it for the embedded engine.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Keyring {
    /// Only as it is, waiting 3 seconds at most. This suits scripts.
    #[default]
    IfUnlocked,
    /// The system may ask the user to unlock it, for a minute at most.
    MayUnlock,
    Never,
}

impl Keyring {
    /// Whether there is one to keep secrets in. It never asks the user.
    pub async fn check(self) -> Result<()> {
        if self == Self::Never {
            return Err(missing());
        }
        let is_usable = move || match platform::is_locked()? {
            true if self == Self::IfUnlocked => Err(locked()),
            _ => Ok(()),
        };
        Self::IfUnlocked.ask(is_usable).await
    }

    /// What is kept for a connection's URL and user.
    pub async fn read(self, connection: &ConnectionConfig) -> Result<Secrets> {
        self.with_entry(connection, read).await
    }

    /// Keeps secrets, beside any others that are kept for the same URL and user.
    pub async fn store(self, connection: &ConnectionConfig, secrets: &Secrets) -> Result<()> {
        if secrets.is_empty() {
            return Ok(());
        }
        self.check().await?;
        let secrets = secrets.clone();
        let store = move |entry: &Entry| {
            entry.set_password(&secrets.or(read(entry)?).seal()).map_err(explain)
        };
        self.with_entry(connection, store).await
    }

    /// Removes what is kept for a connection's URL and user, and says whether there was anything.
    pub async fn forget(self, connection: &ConnectionConfig) -> Result<bool> {
        let forget = |entry: &Entry| match entry.delete_credential() {
            Err(keyring::Error::NoEntry) => Ok(false),
            deleted => deleted.map(|()| true).map_err(explain),
        };
        self.with_entry(connection, forget).await
    }

    async fn with_entry<T: Default + Send + 'static>(
        self,
        connection: &ConnectionConfig,
        work: impl FnOnce(&Entry) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let Some(destination) = connection.destination() else { return Ok(T::default()) };
        self.ask(move || {
            if self == Self::IfUnlocked && platform::is_entry_locked(&destination)? {
                return Err(locked());
            }
            work(&Entry::new(SERVICE, &destination).map_err(explain)?)
        })
        .await
    }

    async fn ask<T: Send + 'static>(
        self,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let patience = match self {
            Self::IfUnlocked => Duration::from_secs(3),
            Self::MayUnlock => Duration::from_secs(60),
            Self::Never => return Err(missing()),
        };
        let (sender, answer) = oneshot::channel();
        // Not one of the runtime's threads, which the program would wait for on its way out.
        std::thread::spawn(move || drop(sender.send(work())));
        match tokio::time::timeout(patience, answer).await {
            Ok(Ok(answer)) => answer,
            _ => Err(Error::new(ErrorKind::Keyring, "The keyring does not answer.")),
        }
    }
}

fn read(entry: &Entry) -> Result<Secrets> {
    match entry.get_password() {
        Err(keyring::Error::NoEntry) => Ok(Secrets::default()),
        text => Secrets::unseal(text.map_err(explain)?).ok_or_else(|| {
            Error::new(
                ErrorKind::Keyring,
                "A newer Tenon wrote its entry in the keyring. Update Tenon.",
            )
        }),
    }
}

fn explain(error: keyring::Error) -> Error {
    match error {
        keyring::Error::NoDefaultStore => missing(),
        keyring::Error::NoStorageAccess(_) => locked(),
        other => Error::new(ErrorKind::Keyring, format!("The keyring failed: {other}.")),
    }
}

fn missing() -> Error {
    Error::new(ErrorKind::Keyring, "This computer has no keyring.")
}

fn locked() -> Error {
    Error::new(ErrorKind::Keyring, "The keyring is locked.")
}

/// The `keyring` crate opens the Secret Service's dialog for whatever is locked, so look first.
#[cfg(target_os = "linux")]
mod platform {
    use secret_service::EncryptionType;
    use secret_service::blocking::SecretService;

    use super::{Result, SERVICE, missing};

    pub(super) fn is_locked() -> Result<bool> {
        connect()?.get_default_collection().and_then(|own| own.is_locked()).map_err(|_| missing())
    }

    pub(super) fn is_entry_locked(destination: &str) -> Result<bool> {
        let attributes = [("service", SERVICE), ("username", destination)];
        let service = connect()?;
        let found = service.search_items(attributes.into()).map_err(|_| missing())?;
        Ok(!found.locked.is_empty())
    }

    /// No secret crosses this session.
    fn connect() -> Result<SecretService<'static>> {
        SecretService::connect(EncryptionType::Plain).map_err(|_| missing())
    }
}

#[cfg(not(target_os = "linux"))]
mod platform {
    use super::{Entry, Result, missing};

    pub(super) fn is_locked() -> Result<bool> {
        Entry::store_status().as_ref().map(|()| false).map_err(|_| missing())
    }

    pub(super) fn is_entry_locked(_: &str) -> Result<bool> {
        is_locked()
    }
}
