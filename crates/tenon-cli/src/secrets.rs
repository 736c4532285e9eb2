//! Getting passwords and tokens from a terminal or stdin. No flag takes one: others can read flags.

use std::io::{self, BufRead, IsTerminal};

use tenon_project::{Keyring, Result, Secrets, Target};

use crate::report::say;

pub(crate) const WHERE_FROM: &str = "\
Set CLICKHOUSE_PASSWORD (or CLICKHOUSE_ACCESS_TOKEN, CLICKHOUSE_HEADER_<NAME>), or keep secrets \
in the keyring with `tenon connections login`.";

pub(crate) fn has_terminal() -> bool {
    io::stdin().is_terminal() && io::stderr().is_terminal()
}

/// For changing what is kept. Only a person at a terminal can answer the system's dialog.
pub(crate) fn keyring() -> Keyring {
    if has_terminal() { Keyring::MayUnlock } else { Keyring::IfUnlocked }
}

/// Reads a line for each of the target's secrets.
pub(crate) fn read_stdin(target: &mut Target) -> io::Result<()> {
    let mut lines = io::stdin().lock().lines();
    for (secret, line) in target.config.secrets().into_iter().zip(&mut lines) {
        target.secrets.set(secret, line?);
    }
    Ok(())
}

/// Asks at the terminal for the secrets that have not been given, and says whether it got any.
pub(crate) fn prompt(target: &mut Target) -> bool {
    let mut typed = Secrets::default();
    for secret in target.config.secrets() {
        if has_terminal() && target.secrets.get(&secret).is_none() {
            let question = format!("The {secret} for {}: ", target.label());
            let answer = rpassword::prompt_password(crate::report::harmless(&question));
            typed.set(secret, answer.unwrap_or_default());
        }
    }
    let has_any = !typed.is_empty();
    target.secrets = typed.or(target.secrets.clone());
    has_any
}

/// Opens the target, asking once for its secrets if the server wants them and a person is there.
pub(crate) async fn asking<T>(
    target: &mut Target,
    open: impl AsyncFn(&Target) -> Result<T>,
) -> Result<T> {
    match open(target).await {
        Err(error) if error.needs_secrets() && has_terminal() => {
            say(&error);
            if prompt(target) { open(target).await } else { Err(error) }
        }
        settled => settled,
    }
}
