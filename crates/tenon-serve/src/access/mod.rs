//! Who a caller is, and what they may call.

mod jwt;
mod rate;

use std::collections::HashMap;
use std::num::NonZeroU32;
use std::path::Path;
use std::sync::Arc;

use secrecy::{ExposeSecret, SecretString};
use tenon_core::definition::Access;
use tenon_project::serve::{ApiKey, Jwt, ServeConfig, hash_key};

use self::jwt::Verifier;
pub(crate) use self::rate::Rates;
use crate::error::{Error, ErrorKind, Result, StartError};

/// Someone who has been identified: by a key, by a JWT, or by your program.
///
/// A tower layer that puts one in a request's extensions takes the place of the headers.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Caller {
    /// The key's name, or the token's subject.
    pub name: String,
    /// A query that names roles needs one of them.
    pub roles: Vec<String>,
    /// A query that names scopes needs all of them.
    pub scopes: Vec<String>,
    /// Whose rows the caller's queries are limited to.
    pub tenant: Option<String>,
    /// Keeps a key's rate apart from that of a subject with the same name.
    origin: &'static str,
    requests_per_minute: Option<NonZeroU32>,
}

/// What a caller shows.
#[derive(Debug, Clone)]
pub(crate) enum Credential {
    None,
    Token(SecretString),
    Vouched(Caller),
}

/// The credentials that the server takes.
#[derive(Clone)]
pub(crate) struct Gate {
    /// By hash. A lookup's time tells something of the hash, which tells nothing of the key.
    keys: HashMap<String, Arc<Caller>>,
    /// The settings, and their verifier or why their key cannot be used.
    jwt: Option<(Jwt, Result<Arc<Verifier>, String>)>,
    /// Once set it stays set, so that revoking the last key does not open the server to everyone.
    pub(crate) is_closed: bool,
}

impl Caller {
    /// Someone with no role, scope or tenant.
    pub fn new(name: impl Into<String>) -> Self {
        let (name, roles, scopes) = (name.into(), Vec::new(), Vec::new());
        Self { name, roles, scopes, tenant: None, origin: "program", requests_per_minute: None }
    }

    /// Adds a role.
    #[must_use]
    pub fn with_role(mut self, role: impl Into<String>) -> Self {
        self.roles.push(role.into());
        self
    }

    /// Adds a scope.
    #[must_use]
    pub fn with_scope(mut self, scope: impl Into<String>) -> Self {
        self.scopes.push(scope.into());
        self
    }

    /// Limits the caller to a tenant's rows.
    #[must_use]
    pub fn with_tenant(self, tenant: impl Into<String>) -> Self {
        Self { tenant: Some(tenant.into()), ..self }
    }

    fn of_key(name: &str, key: &ApiKey) -> Self {
        let ApiKey { roles, scopes, tenant, requests_per_minute, .. } = key.clone();
        Self { name: name.to_owned(), roles, scopes, tenant, origin: "key", requests_per_minute }
    }
}

impl Gate {
    pub(crate) fn new(config: &ServeConfig, root: &Path) -> Self {
        let entry = |(name, key): (&String, &ApiKey)| {
            (key.sha256.clone(), Arc::new(Caller::of_key(name, key)))
        };
        Self {
            keys: config.keys.iter().map(entry).collect(),
            jwt: config
                .jwt
                .as_ref()
                .map(|jwt| (jwt.clone(), Verifier::new(jwt, root).map(Arc::new))),
            is_closed: config.has_credentials(),
        }
    }

    /// These credentials as the successors of others.
    pub(crate) fn after(self, earlier: &Gate) -> Self {
        Self { is_closed: self.is_closed || earlier.is_closed, ..self }
    }

    pub(crate) fn require_usable(&self) -> Result<(), StartError> {
        match &self.jwt {
            Some((_, Err(reason))) => Err(StartError::JwtKey(reason.clone())),
            _ => Ok(()),
        }
    }

    /// Drops what `newer` has revoked or changed, and takes its key for JWTs. It grants nothing,
    /// because new rights are meant for the queries and the tenant rules that come with them.
    pub(crate) fn narrow_to(&mut self, newer: &Gate) {
        self.keys.retain(|hash, caller| newer.keys.get(hash) == Some(caller));
        self.is_closed |= newer.is_closed;
        self.jwt = match (self.jwt.take(), &newer.jwt) {
            (Some((own, old)), Some((settings, new))) if own == *settings => {
                Some((own, new.clone().or(old)))
            }
            _ => None,
        };
    }

    /// `None` is an anonymous caller. A wrong credential is refused even where none is needed.
    pub(crate) fn identify(&self, credential: Credential) -> Result<Option<Arc<Caller>>> {
        let token = match credential {
            Credential::Vouched(caller) => return Ok(Some(Arc::new(caller))),
            Credential::Token(token) if self.is_closed => token,
            Credential::Token(_) | Credential::None => return Ok(None),
        };
        let token = token.expose_secret();
        match (self.keys.get(&hash_key(token)), &self.jwt) {
            (Some(caller), _) => Ok(Some(caller.clone())),
            (None, Some((_, Ok(jwt)))) if token.contains('.') => {
                Ok(Some(Arc::new(jwt.verify(token)?)))
            }
            _ => {
                Err(Error::new(ErrorKind::Unauthenticated, "The key is not known, or was revoked."))
            }
        }
    }

    pub(crate) fn permit(&self, caller: Option<&Caller>, access: &Access) -> Result<()> {
        let Access { public, roles, scopes, .. } = access;
        let is_open = !self.is_closed && roles.is_empty() && scopes.is_empty();
        let Some(caller) = caller else {
            return if *public || is_open { Ok(()) } else { Err(needs_credential()) };
        };
        if !roles.is_empty() && !roles.iter().any(|role| caller.roles.contains(role)) {
            let message = format!("This needs one of the roles `{}`.", roles.join("`, `"));
            return Err(Error::new(ErrorKind::Forbidden, message));
        }
        scopes.iter().try_for_each(|scope| require_scope(caller, scope))
    }

    /// For the server's own paths, which are open only while every query is.
    pub(crate) fn permit_scope(&self, caller: Option<&Caller>, scope: &str) -> Result<()> {
        match caller {
            Some(caller) => require_scope(caller, scope),
            None if self.is_closed => Err(needs_credential()),
            None => Ok(()),
        }
    }
}

fn require_scope(caller: &Caller, scope: &str) -> Result<()> {
    if caller.scopes.iter().any(|held| held == scope) {
        return Ok(());
    }
    Err(Error::new(ErrorKind::Forbidden, format!("This needs the scope `{scope}`.")))
}

fn needs_credential() -> Error {
    let message = "This needs an API key or a token. Over HTTP, send it as `Authorization: Bearer` \
                   or `X-API-Key`.";
    Error::new(ErrorKind::Unauthenticated, message)
}
