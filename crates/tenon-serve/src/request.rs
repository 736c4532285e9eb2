//! A call that is made in this process.

use secrecy::SecretString;
use tenon_core::Value;

use crate::access::{Caller, Credential};
use crate::input::{Given, Inputs};

/// A query's name, its inputs and who asks. With no token and no caller it is anonymous.
#[derive(Debug, Clone)]
#[must_use]
pub struct Request {
    pub(crate) query: String,
    pub(crate) inputs: Inputs,
    pub(crate) credential: Credential,
    pub(crate) id: Option<String>,
}

impl Request {
    /// A call of the saved query of this name.
    pub fn new(query: impl Into<String>) -> Self {
        Self { query: query.into(), inputs: Vec::new(), credential: Credential::None, id: None }
    }

    /// Sets a parameter, or `page_size`, `after` or `before`, as a JSON body would.
    pub fn input(mut self, name: impl Into<String>, value: impl Into<Value>) -> Self {
        self.inputs.push((name.into(), Given::Json(value.into())));
        self
    }

    /// An API key or a JWT, which is checked as one in a header is.
    pub fn token(self, token: impl Into<SecretString>) -> Self {
        Self { credential: Credential::Token(token.into()), ..self }
    }

    /// Someone whom your program has already identified.
    pub fn caller(self, caller: Caller) -> Self {
        Self { credential: Credential::Vouched(caller), ..self }
    }

    /// The id that logs, hooks and the database's query id will carry, as with `X-Request-Id`.
    pub fn id(self, id: impl Into<String>) -> Self {
        Self { id: Some(id.into()), ..self }
    }
}
