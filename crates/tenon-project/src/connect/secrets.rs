//! The parts of a connection that are never written down.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};
use tenon_clickhouse::{ExposeSecret, SecretString};

/// Which secret, without its value. It displays as "password" or "header x-api-key".
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Secret {
    Password,
    AccessToken,
    /// By its name in lower case: see [`Secret::header`].
    Header(String),
}

impl Secret {
    pub fn header(name: &str) -> Self {
        Self::Header(name.to_lowercase())
    }

    /// The environment variable that may hold it.
    pub fn variable(&self) -> String {
        match self {
            Self::Password => "CLICKHOUSE_PASSWORD".to_owned(),
            Self::AccessToken => "CLICKHOUSE_ACCESS_TOKEN".to_owned(),
            Self::Header(name) => {
                format!("CLICKHOUSE_HEADER_{}", name.to_uppercase().replace('-', "_"))
            }
        }
    }
}

impl fmt::Display for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Password => f.write_str("password"),
            Self::AccessToken => f.write_str("access token"),
            Self::Header(name) => write!(f, "header {name}"),
        }
    }
}

/// The values of secrets. They cannot be printed or serialised.
#[derive(Debug, Clone, Default)]
pub struct Secrets(BTreeMap<Secret, SecretString>);

impl Secrets {
    /// An empty value sets nothing.
    pub fn set(&mut self, secret: Secret, value: impl Into<SecretString>) {
        let value = value.into();
        if !value.expose_secret().is_empty() {
            self.0.insert(secret, value);
        }
    }

    pub fn get(&self, secret: &Secret) -> Option<&SecretString> {
        self.0.get(secret)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// These, and of `others` the ones that these lack.
    #[must_use]
    pub fn or(self, mut others: Secrets) -> Self {
        others.0.extend(self.0);
        others
    }

    /// The keyring's form.
    pub(super) fn seal(&self) -> String {
        let pairs: Vec<_> =
            self.0.iter().map(|(key, value)| (key, value.expose_secret())).collect();
        serde_json::json!({"version": 1, "secrets": pairs}).to_string()
    }

    /// `None` if a newer Tenon sealed it. Text in another form was put there by the keyring's own
    /// editor, and is a password.
    pub(super) fn unseal(text: String) -> Option<Self> {
        #[derive(Deserialize)]
        struct Sealed {
            secrets: Vec<(Secret, String)>,
        }
        if tenon_core::json::is_newer(&text) {
            return None;
        }
        let pairs = match serde_json::from_str::<Sealed>(&text) {
            Ok(sealed) => sealed.secrets,
            Err(_) => vec![(Secret::Password, text)],
        };
        Some(Self(pairs.into_iter().map(|(secret, value)| (secret, value.into())).collect()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_newer_entry_is_not_taken_for_a_password() {
        let password = |text: &str| {
            let secrets = Secrets::unseal(text.to_owned())?;
            Some(secrets.get(&Secret::Password)?.expose_secret().to_owned())
        };
        assert_eq!(password(r#"{"version":1,"secrets":[["password","a"]]}"#).unwrap(), "a");
        assert_eq!(password("typed by hand").unwrap(), "typed by hand");
        assert_eq!(password(r#"{"version":2,"entries":{"password":"a"}}"#), None);
    }
}
