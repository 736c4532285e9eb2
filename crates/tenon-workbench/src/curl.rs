//! A call to the local server, as a line for a POSIX shell.

/// Linux takes 128 KiB in one argument of a program, and any amount through the shell's `printf`.
const LONGEST_ARGUMENT: usize = 100_000;

pub(crate) enum Key<'a> {
    None,
    FromEnvironment,
    Given(&'a str),
}

/// With a `body` of JSON it is a POST.
pub(crate) fn line(url: &str, key: Key<'_>, body: Option<&str>) -> String {
    // Many a shell has `http_proxy` set, and curl would send the key there.
    let mut line = format!("curl -sS --noproxy '*' {}", quoted(url));
    match key {
        Key::None => {}
        Key::FromEnvironment => line += r#" -H "Authorization: Bearer $TENON_API_KEY""#,
        Key::Given(key) => {
            line += &format!(" -H {}", quoted(&format!("Authorization: Bearer {key}")))
        }
    }
    let Some(body) = body.map(quoted) else { return line };
    line += " -H 'Content-Type: application/json'";
    match body.len() > LONGEST_ARGUMENT {
        true => format!("printf %s {body} | {line} --data-binary @-"),
        false => format!("{line} -d {body}"),
    }
}

/// Nothing is special between single quotes but the quote itself.
fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}
