//! Checking a JSON Web Token, and reading who it names.

use std::path::Path;
use std::{env, fs};

use jsonwebtoken::errors::ErrorKind as Fault;
use jsonwebtoken::{Algorithm, DecodingKey, Validation};
use serde_json::Value as Json;
use tenon_project::serve::{Claims, Jwt, JwtAlgorithm};

use super::Caller;
use crate::error::{Error, ErrorKind, Result};

/// A shorter secret can be guessed from any token that it signed.
const SHORTEST_SECRET: usize = 32;

/// How many seconds the issuer's clock may differ from ours.
const LEEWAY: u64 = 5;

pub(super) struct Verifier {
    key: DecodingKey,
    validation: Validation,
    claims: Claims,
}

impl Verifier {
    pub(super) fn new(config: &Jwt, root: &Path) -> Result<Self, String> {
        let text = match (&config.key_env, &config.key_file) {
            (Some(name), None) => {
                env::var(name).map_err(|_| format!("set the environment variable {name}."))?
            }
            (None, Some(path)) => fs::read_to_string(root.join(path))
                .map_err(|error| format!("{} cannot be read: {error}.", path.display()))?,
            _ => return Err("`serve.jwt` needs either `key_env` or `key_file`.".to_owned()),
        };
        let (algorithm, key) = decoding_key(config.algorithm, text.trim_end_matches(['\r', '\n']))?;
        let mut validation = Validation::new(algorithm);
        (validation.leeway, validation.validate_nbf) = (LEEWAY, true);
        // The library checks these two only in a token that has them.
        if let Some(issuer) = &config.issuer {
            validation.set_issuer(&[issuer]);
            validation.required_spec_claims.insert("iss".to_owned());
        }
        if let Some(audience) = &config.audience {
            validation.set_audience(&[audience]);
            validation.required_spec_claims.insert("aud".to_owned());
        }
        Ok(Self { key, validation, claims: config.claims.clone() })
    }

    pub(super) fn verify(&self, token: &str) -> Result<Caller> {
        let decoded = jsonwebtoken::decode::<Json>(token, &self.key, &self.validation);
        let claims = decoded.map_err(|error| refusal(&error))?.claims;
        let claim = |name: &Option<String>, usual| find(&claims, name.as_deref().unwrap_or(usual));
        let tenant = match claim(&self.claims.tenant, "tenant") {
            Json::Null => None,
            Json::String(tenant) if !tenant.is_empty() => Some(tenant.clone()),
            Json::Number(tenant) if !tenant.is_f64() => Some(tenant.to_string()),
            // To take it for no tenant would show an optional query's rows of every tenant.
            _ => {
                let message = "The token's tenant must be text or a whole number.";
                return Err(Error::new(ErrorKind::Unauthenticated, message));
            }
        };
        Ok(Caller {
            roles: words(claim(&self.claims.roles, "roles")),
            scopes: words(claim(&self.claims.scopes, "scope")),
            tenant,
            origin: "token",
            ..Caller::new(claims["sub"].as_str().unwrap_or_default())
        })
    }
}

fn decoding_key(algorithm: JwtAlgorithm, text: &str) -> Result<(Algorithm, DecodingKey), String> {
    if algorithm == JwtAlgorithm::Rs256 {
        let key = DecodingKey::from_rsa_pem(text.as_bytes()).ok();
        let key = key.filter(|_| !text.contains("PRIVATE KEY"));
        Ok((Algorithm::RS256, key.ok_or("RS256 needs an RSA public key, as PEM.")?))
    } else if text.contains("-----BEGIN") {
        Err("it is a PEM key, with which anyone could sign HS256. Set `algorithm` to RS256.".into())
    } else if text.len() < SHORTEST_SECRET {
        Err(format!("an HS256 secret needs at least {SHORTEST_SECRET} bytes."))
    } else {
        let key = DecodingKey::from_secret(text.as_bytes()).map_err(|error| error.to_string())?;
        Ok((Algorithm::HS256, key))
    }
}

fn refusal(error: &jsonwebtoken::errors::Error) -> Error {
    let message = match error.kind() {
        Fault::ExpiredSignature => "The token has expired.".to_owned(),
        Fault::ImmatureSignature => "The token is not valid yet.".to_owned(),
        Fault::InvalidIssuer => "The token is from another issuer.".to_owned(),
        Fault::InvalidAudience => "The token is for another audience.".to_owned(),
        Fault::MissingRequiredClaim(claim) => format!("The token lacks `{claim}`."),
        _ => "The token is not valid.".to_owned(),
    };
    Error::new(ErrorKind::Unauthenticated, message).because(error)
}

/// A claim's name may hold dots of its own, as `https://example.com/roles` does.
fn find<'a>(claims: &'a Json, name: &str) -> &'a Json {
    let nested = || {
        let mut splits = name.match_indices('.').map(|(dot, _)| (&name[..dot], &name[dot + 1..]));
        splits.find_map(|(outer, rest)| Some(find(claims.get(outer)?, rest)))
    };
    claims.get(name).or_else(nested).unwrap_or(&Json::Null)
}

/// A list of texts, or one text with spaces between its words, as OAuth writes scopes.
fn words(claim: &Json) -> Vec<String> {
    match claim {
        Json::String(text) => text.split_whitespace().map(str::to_owned).collect(),
        Json::Array(items) => items.iter().filter_map(Json::as_str).map(str::to_owned).collect(),
        _ => Vec::new(),
    }
}
