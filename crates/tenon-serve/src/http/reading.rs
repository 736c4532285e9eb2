//! The parts of a request.

use std::net::IpAddr;
use std::time::Duration;

use axum::body::{Body, HttpBody};
use axum::extract::Request;
use axum::http::header::{ACCEPT, AUTHORIZATION, CONTENT_TYPE, HOST};
use axum::http::request::Parts;
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderValue};
use http_body_util::{BodyExt, LengthLimitError, Limited};
use percent_encoding::percent_decode_str;
use tenon_core::Value;
use tenon_project::output::Format;
use tenon_project::serve::Limits;

use super::X_API_KEY;
use crate::access::{Caller, Credential, Gate};
use crate::error::{Error, ErrorKind, Result};
use crate::input::{Given, Inputs};

/// A web page can point a name of its own at this computer, and a browser then sends that name.
pub(super) fn check_host(request: &Request, gate: &Gate) -> Result<()> {
    if gate.is_closed || request.extensions().get::<Caller>().is_some() {
        return Ok(());
    }
    let is_local = |authority: &Authority| {
        let host = authority.host().trim_matches(['[', ']']).to_ascii_lowercase();
        host == "localhost" || host.parse().is_ok_and(|address: IpAddr| address.is_loopback())
    };
    let is_local_header =
        |host: &HeaderValue| Authority::try_from(host.as_bytes()).is_ok_and(|host| is_local(&host));
    if request.headers().get_all(HOST).iter().all(is_local_header)
        && request.uri().authority().is_none_or(is_local)
    {
        return Ok(());
    }
    let message = "A server without credentials answers only as localhost or 127.0.0.1. To reach \
                   it by another name, add a key with `tenon keys add NAME`.";
    Err(Error::new(ErrorKind::Forbidden, message))
}

pub(super) fn credential(head: &mut Parts) -> Result<Credential> {
    if let Some(caller) = head.extensions.remove::<Caller>() {
        return Ok(Credential::Vouched(caller));
    }
    let all =
        |name| head.headers.get_all(name).iter().map(|v| String::from_utf8_lossy(v.as_bytes()));
    // Another scheme is meant for a proxy on the way.
    let bearers = all(AUTHORIZATION).filter_map(|value| {
        let (scheme, token) = value.split_once(' ').unwrap_or((&value, ""));
        scheme.eq_ignore_ascii_case("bearer").then(|| token.trim().to_owned())
    });
    let mut tokens = bearers.chain(all(X_API_KEY).map(|key| key.trim().to_owned()));
    match tokens.next() {
        Some(token) if tokens.all(|other| other == token) => Ok(Credential::Token(token.into())),
        Some(_) => Err(Error::new(ErrorKind::Unauthenticated, "Send one credential, not two.")),
        None => Ok(Credential::None),
    }
}

/// The format that `Accept` likes best. Of two that it likes as much, the one that it names first.
pub(super) fn format(headers: &HeaderMap) -> Result<Format> {
    let values = headers.get_all(ACCEPT).iter().filter_map(|value| value.to_str().ok());
    let ranges = Vec::from_iter(values.flat_map(|v| v.split(',')).filter(|r| !r.trim().is_empty()));
    if ranges.is_empty() {
        return Ok(Format::Json);
    }
    let offer = |range: &str| {
        let mut parts = range.split(';').map(str::trim);
        let media_type = parts.next()?.to_ascii_lowercase();
        let weight =
            parts.find_map(|part| part.strip_prefix("q=")?.parse().ok()).unwrap_or(1.0_f32);
        let format = match media_type.as_str() {
            "application/json" | "application/*" | "*/*" => Format::Json,
            "text/csv" | "text/*" => Format::Csv,
            "application/x-ndjson" | "application/jsonl" | "application/x-jsonlines" => {
                Format::Jsonl
            }
            _ => return None,
        };
        (weight > 0.0).then(|| (((weight * 1000.0) as u16, !media_type.ends_with('*')), format))
    };
    let best = ranges.into_iter().rev().filter_map(offer).max_by_key(|(rank, _)| *rank);
    best.map(|(_, format)| format).ok_or_else(|| {
        let message = "Accept application/json, text/csv or application/x-ndjson.";
        Error::new(ErrorKind::NotAcceptable, message)
    })
}

pub(super) fn query_string(text: &str) -> Result<Inputs> {
    let decode = |part: &str| {
        let part = part.replace('+', " ");
        let decoded = percent_decode_str(&part).decode_utf8().map(String::from);
        decoded.map_err(|_| Error::invalid_at("", "The query string is not UTF-8."))
    };
    let input = |pair: &str| {
        let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
        Ok((decode(name)?, Given::Text(decode(value)?)))
    };
    text.split('&').filter(|pair| !pair.is_empty()).map(input).collect()
}

/// The entries of a JSON object, with every digit of their numbers. No body is no entries.
pub(super) async fn json_body(headers: &HeaderMap, body: Body, limits: &Limits) -> Result<Inputs> {
    let limit = limits.body_bytes();
    let too_large = || {
        let message =
            format!("The body may have at most {limit} bytes. Send fewer values at a time.");
        Error::new(ErrorKind::BodyTooLarge, message)
    };
    if body.size_hint().lower() > limit {
        return Err(too_large());
    }
    let reading = Limited::new(body, usize::try_from(limit).unwrap_or(usize::MAX)).collect();
    let bytes =
        match tokio::time::timeout(Duration::from_millis(limits.timeout_ms()), reading).await {
            Ok(Ok(collected)) => collected.to_bytes(),
            Ok(Err(error)) if error.is::<LengthLimitError>() => return Err(too_large()),
            Ok(Err(error)) => {
                return Err(Error::invalid_at("", "The body was cut short.").because(error));
            }
            Err(_) => {
                let message =
                    format!("The body must come within {} ms. Try again.", limits.timeout_ms());
                return Err(Error::new(ErrorKind::RequestTimeout, message));
            }
        };
    if bytes.is_empty() {
        return Ok(Vec::new());
    }
    if !headers.get(CONTENT_TYPE).is_none_or(is_json) {
        let message = "Send the body as JSON, with `Content-Type: application/json`.";
        return Err(Error::new(ErrorKind::UnsupportedMediaType, message));
    }
    let text =
        str::from_utf8(&bytes).map_err(|_| Error::invalid_at("", "The body is not UTF-8."))?;
    match Value::from_json(text).map_err(|error| Error::invalid_at("", error.message))? {
        Value::Object(entries) => {
            Ok(entries.into_iter().map(|(name, value)| (name, Given::Json(value))).collect())
        }
        _ => Err(Error::invalid_at("", r#"The body must be an object, such as {"top": 5}."#)),
    }
}

fn is_json(content_type: &HeaderValue) -> bool {
    let media_type = content_type.to_str().unwrap_or_default().split(';').next();
    media_type.is_some_and(|name| name.trim().eq_ignore_ascii_case("application/json"))
}
