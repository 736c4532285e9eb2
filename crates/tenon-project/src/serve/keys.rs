//! Making and revoking API keys.

use base64::Engine as _;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use sha2::{Digest, Sha256};

use super::ApiKey;
use crate::error::{Error, ErrorKind, Result};
use crate::project::Project;

/// What is stored of a key. A key is 256 random bits, so a fast hash without salt is enough.
pub fn hash_key(key: &str) -> String {
    format!("{:x}", Sha256::digest(key))
}

#[doc(hidden)]
impl Project {
    /// Makes a key with the rights in `rights`, and writes its hash to `tenon.json`. The key that
    /// this returns cannot be had again.
    pub fn add_key(&mut self, name: &str, rights: ApiKey) -> Result<String> {
        let is_plain = |text: &str| !text.trim().is_empty() && !text.contains(char::is_control);
        let texts = rights.roles.iter().chain(&rights.scopes).chain(&rights.tenant);
        if !is_plain(name) || !texts.map(String::as_str).all(is_plain) {
            let message = "A key's name, roles, scopes and tenant must each be one line of text.";
            return Err(Error::new(ErrorKind::InvalidName, message));
        }
        let mut random = [0; 32];
        getrandom::fill(&mut random).map_err(|error| {
            Error::new(ErrorKind::Io, format!("The system gives no random numbers: {error}."))
        })?;
        let key = format!("tenon_{}", URL_SAFE_NO_PAD.encode(random));
        let stored = ApiKey { sha256: hash_key(&key), ..rights };
        self.change_config(|config| match config.serve.keys.insert(name.to_owned(), stored) {
            Some(_) => Err(Error::taken("key", name)),
            None => Ok(()),
        })?;
        Ok(key)
    }

    /// Revokes a key. A running server stops taking it as soon as it sees the file change.
    pub fn remove_key(&mut self, name: &str) -> Result<()> {
        self.change_config(|config| {
            let keys = &mut config.serve.keys;
            let removed = keys.shift_remove(name).map(drop);
            removed.ok_or_else(|| Error::not_found("key", name, keys.keys()))
        })
    }
}
