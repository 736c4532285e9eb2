//! From the form of a server to a connection, and back.

use std::path::Path;

use tenon_clickhouse::ExposeSecret;
use tenon_project::{Auth, ConnectionConfig, Secret, Target};

use super::home::expand_home;
use crate::api::{Failure, FailureCode, Pair, Result, ServerSpec};
use crate::words::filled;

/// The connection that a form describes, with the secrets that were typed in it.
pub(super) fn read(name: Option<&str>, form: &ServerSpec, project: &Path) -> Result<Target> {
    let mut config = ConnectionConfig::server(&form.url);
    (config.user, config.database) = (filled(&form.user), filled(&form.database));
    (config.allow_writes, config.compression) = (form.allow_writes, form.compression);
    config.auth = if form.uses_token { Auth::AccessToken } else { Auth::Password };
    if let Some(path) = filled(&form.ca_file) {
        config.set_ca_file(&expand_home(&path), project);
    }
    if let Some(seconds) = filled(&form.timeout_seconds) {
        let refusal = invalid("The timeout is a whole number of seconds, 1 or more.");
        config.timeout_seconds = Some(seconds.parse().map_err(|_| refusal)?);
    }
    for (name, value) in pairs(&form.settings) {
        config.set(name, value);
    }
    // A header that is named like a credential is a secret, whichever list it was typed in.
    let (mut secret, plain): (Vec<_>, Vec<_>) =
        pairs(&form.headers).partition(|(name, _)| ConnectionConfig::is_secret_header(name));
    secret.extend(pairs(&form.secret_headers));
    config.headers = plain.into_iter().map(|(name, value)| (name.into(), value.into())).collect();
    config.secret_headers = secret.iter().map(|(name, _)| (*name).to_owned()).collect();

    let mut target = Target::new(name.map(str::to_owned), config)?;
    target.config.check()?;
    let sign_in = if form.uses_token { Secret::AccessToken } else { Secret::Password };
    target.secrets.set(sign_in, form.password.as_str());
    for (name, value) in secret {
        target.secrets.set(Secret::header(name), value);
    }
    Ok(target)
}

/// The form of a saved server. No secret that is kept ever goes to the window.
pub(super) fn show(config: &ConnectionConfig) -> ServerSpec {
    let pair = |name: &String, value: &str| Pair { name: name.clone(), value: value.to_owned() };
    let ca_file = config.ca_file.as_ref().map(|path| path.display().to_string());
    ServerSpec {
        url: config.url.clone().unwrap_or_default(),
        user: config.user.clone().unwrap_or_default(),
        password: String::new(),
        uses_token: config.auth == Auth::AccessToken,
        database: config.database.clone().unwrap_or_default(),
        allow_writes: config.allow_writes,
        ca_file: ca_file.unwrap_or_default(),
        headers: config.headers.iter().map(|(name, value)| pair(name, value)).collect(),
        secret_headers: config.secret_headers.iter().map(|name| pair(name, "")).collect(),
        timeout_seconds: config.timeout_seconds.map(|time| time.to_string()).unwrap_or_default(),
        compression: config.compression,
        settings: config
            .settings
            .iter()
            .map(|(name, value)| pair(name, &value.to_text()))
            .collect(),
    }
}

/// Moves the parts of a pasted string into their own boxes.
pub(super) fn unpack(mut form: ServerSpec) -> Result<ServerSpec> {
    let mut config = ConnectionConfig::server(&form.url);
    let secrets = config.unpack_url()?;
    let pasted = show(&config);
    if let Some(secret) = config.secrets().first().and_then(|sign_in| secrets.get(sign_in)) {
        (form.password, form.uses_token) = (secret.expose_secret().to_owned(), pasted.uses_token);
    }
    form.settings.retain(|own| !config.settings.contains_key(&own.name));
    form.settings.extend(pasted.settings);
    Ok(ServerSpec {
        url: pasted.url,
        user: config.user.unwrap_or(form.user),
        database: config.database.unwrap_or(form.database),
        ..form
    })
}

/// Without the rows that were left blank.
fn pairs(rows: &[Pair]) -> impl Iterator<Item = (&str, &str)> {
    let trimmed = rows.iter().map(|Pair { name, value }| (name.trim(), value.trim()));
    trimmed.filter(|row| *row != ("", ""))
}

fn invalid(message: &str) -> Failure {
    Failure::new(FailureCode::InvalidValue, message)
}
