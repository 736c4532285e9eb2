//! Finding and reading quoted text inside types and values.

use crate::quote::unquote;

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
