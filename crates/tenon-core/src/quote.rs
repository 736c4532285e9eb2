//! The one home of SQL quoting and escaping.

use std::fmt::{self, Write};

/// Words that the parser, or the server, reads as syntax where a name could stand.
#[rustfmt::skip]
pub(crate) fn is_keyword(word: &str) -> bool {
    let mut buffer = [0; 17];
    let Some(upper) = buffer.get_mut(..word.len()) else { return false };
    upper.copy_from_slice(word.as_bytes());
    upper.make_ascii_uppercase();
    matches!(
        &*upper,
        b"ALL" | b"AND" | b"ANTI" | b"ANY" | b"ARRAY" | b"AS" | b"ASC" | b"ASCENDING" | b"ASOF"
        | b"BETWEEN" | b"BY" | b"CASE" | b"CAST" | b"COLLATE" | b"CROSS" | b"CUBE" | b"CURRENT_DATE"
        | b"CURRENT_TIMESTAMP" | b"DESC" | b"DESCENDING" | b"DISTINCT" | b"DIV" | b"ELSE" | b"END"
        | b"EXCEPT" | b"EXISTS" | b"FALSE" | b"FETCH" | b"FINAL" | b"FOR" | b"FORMAT" | b"FROM"
        | b"FULL" | b"GLOBAL" | b"GROUP" | b"GROUPING" | b"HAVING" | b"ILIKE" | b"IN" | b"INF"
        | b"INFINITY" | b"INNER" | b"INTERPOLATE" | b"INTERSECT" | b"INTERVAL" | b"INTO" | b"IS"
        | b"JOIN" | b"LATERAL" | b"LEFT" | b"LIKE" | b"LIMIT" | b"LOCAL" | b"MOD" | b"NAN"
        | b"NATURAL" | b"NOT" | b"NULL" | b"NULLS" | b"OFFSET" | b"ON" | b"ONLY" | b"OR" | b"ORDER"
        | b"OUTER" | b"OVER" | b"PARALLEL" | b"PASTE" | b"PREWHERE" | b"QUALIFY" | b"RECURSIVE"
        | b"REGEXP" | b"RIGHT" | b"ROLLUP" | b"SAMPLE" | b"SELECT" | b"SEMI" | b"SETTINGS" | b"SOME"
        | b"STREAM" | b"TABLE" | b"THEN" | b"TOP" | b"TRUE" | b"UNION" | b"USING" | b"VALUES"
        | b"WHEN" | b"WHERE" | b"WINDOW" | b"WITH"
    )
}

/// Whether a name is ASCII letters, digits and underscores, and does not start with a digit.
pub(crate) fn is_word(name: &str) -> bool {
    name.bytes().next().is_some_and(|first| !first.is_ascii_digit())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// A table, column or alias name as SQL: bare when that is safe, otherwise in backticks.
///
/// ```
/// assert_eq!(tenon_core::quote::identifier("total").to_string(), "total");
/// assert_eq!(tenon_core::quote::identifier("abs(cm)").to_string(), "`abs(cm)`");
/// ```
pub fn identifier(name: &str) -> impl fmt::Display {
    fmt::from_fn(move |f| write_identifier(f, name))
}

/// Text as a SQL string literal.
///
/// ```
/// assert_eq!(tenon_core::quote::string("chef's").to_string(), r"'chef\'s'");
/// ```
pub fn string(text: &str) -> impl fmt::Display {
    fmt::from_fn(move |f| write_quoted(f, text, '\''))
}

pub(crate) fn write_identifier(out: &mut impl Write, name: &str) -> fmt::Result {
    // Where a table's columns are declared, these start something else.
    let declares =
        ["INDEX", "CONSTRAINT", "PROJECTION"].iter().any(|word| word.eq_ignore_ascii_case(name));
    if is_word(name) && !is_keyword(name) && !declares {
        out.write_str(name)
    } else {
        write_quoted(out, name, '`')
    }
}

pub(crate) fn write_quoted(out: &mut impl Write, text: &str, quote: char) -> fmt::Result {
    out.write_char(quote)?;
    write_escaped(out, text, quote)?;
    out.write_char(quote)
}

/// Writes a string literal that need not be UTF-8.
pub(crate) fn write_bytes(out: &mut impl Write, bytes: &[u8]) -> fmt::Result {
    out.write_char('\'')?;
    for chunk in bytes.utf8_chunks() {
        write_escaped(out, chunk.valid(), '\'')?;
        chunk.invalid().iter().try_for_each(|byte| write!(out, "\\x{byte:02X}"))?;
    }
    out.write_char('\'')
}

pub(crate) fn write_escaped(out: &mut impl Write, text: &str, quote: char) -> fmt::Result {
    text.chars().try_for_each(|c| match c {
        '\\' => out.write_str("\\\\"),
        '\n' => out.write_str("\\n"),
        '\r' => out.write_str("\\r"),
        '\t' => out.write_str("\\t"),
        '\0' => out.write_str("\\0"),
        '\x08' => out.write_str("\\b"),
        '\x0c' => out.write_str("\\f"),
        c if c == quote => write!(out, "\\{c}"),
        c => out.write_char(c),
    })
}

/// The bytes that a quoted text stands for. `quoted` includes its quotes.
pub(crate) fn unquote(quoted: &str) -> Vec<u8> {
    let [quote, body @ .., _] = quoted.as_bytes() else { return Vec::new() };
    let mut bytes = Vec::with_capacity(body.len());
    let mut rest = body;
    loop {
        rest = match rest {
            [] => return bytes,
            [b'\\', b'x', high, low, rest @ ..] if let Some(byte) = hex_byte(*high, *low) => {
                bytes.push(byte);
                rest
            }
            [b'\\', b'N', rest @ ..] => rest,
            [b'\\', escaped, rest @ ..] => {
                match unescape(*escaped) {
                    Some(byte) => bytes.push(byte),
                    // The server keeps unknown escapes, so that '\d' works in a pattern.
                    None => bytes.extend([b'\\', *escaped]),
                }
                rest
            }
            [first, second, rest @ ..] if first == quote && second == quote => {
                bytes.push(*quote);
                rest
            }
            [byte, rest @ ..] => {
                bytes.push(*byte);
                rest
            }
        };
    }
}

/// The length of the quoted text that `text` starts with, or `None` if the quote is not closed.
pub(crate) fn quoted_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let quote = bytes.first()?;
    let mut index = 1;
    loop {
        index += match bytes.get(index)? {
            b'\\' => 2,
            byte if byte != quote => 1,
            _ if bytes.get(index + 1) == Some(quote) => 2,
            _ => return Some(index + 1),
        };
    }
}

/// [`unquote`] as text, with U+FFFD for bytes that are not UTF-8.
pub(crate) fn unquote_lossy(quoted: &str) -> String {
    String::from_utf8(unquote(quoted))
        .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
}

fn hex_byte(high: u8, low: u8) -> Option<u8> {
    let digit = |byte| char::from(byte).to_digit(16);
    u8::try_from(digit(high)? * 16 + digit(low)?).ok()
}

fn unescape(escaped: u8) -> Option<u8> {
    Some(match escaped {
        b'a' => 0x07,
        b'b' => 0x08,
        b'e' => 0x1b,
        b'f' => 0x0c,
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        b'v' => 0x0b,
        b'0' => 0,
        b'\\' | b'\'' | b'"' | b'`' | b'/' | b'=' | 0..=31 => escaped,
        _ => return None,
    })
}
