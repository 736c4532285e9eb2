//! The records of CSV and TSV.
//!
//! CSV libraries do not say whether a field had quotes, and take an unclosed quote for data.

use std::borrow::Cow;

use tenon_core::Value;

use super::dialect::Dialect;
use super::text::{Encoded, LONGEST_RECORD, too_long};
use super::{Cell, Each, MOST_FIELDS, Record, too_wide};
use crate::load::missing::ESCAPED_NULL;
use crate::load::options::Reading;
use crate::load::remark::{Checked, Place, Remark};
use crate::load::work::Meter;

pub(super) struct Field<'a> {
    text: Cow<'a, str>,
    is_quoted: bool,
}

pub(super) enum Fault {
    /// The record may go on after the text.
    Incomplete,
    Unclosed,
    BackslashQuote,
    TooWide,
}

pub(super) fn read(
    encoded: &Encoded,
    dialect: Dialect,
    reading: &Reading,
    meter: &Meter,
    each: Each<'_>,
) -> Checked<()> {
    let mut text = encoded.open(meter)?;
    // Whether the first row of several fields has quotes around them all.
    let mut quotes_everything = None;
    while !text.rest().is_empty() || !text.has_ended() {
        let place = Place::Line(text.line());
        let (fields, length) = match split(text.rest(), dialect, text.has_ended()) {
            Ok(record) => record,
            Err(Fault::Incomplete) if text.rest().len() > LONGEST_RECORD + 1 => {
                return Err(too_long(text.line()));
            }
            Err(Fault::Incomplete) => {
                text.read_more()?;
                continue;
            }
            Err(Fault::TooWide) => return Err(too_wide()),
            Err(Fault::Unclosed) => {
                return Err(Remark::at(
                    place,
                    "a quote is opened and not closed. Close it, or remove it.",
                ));
            }
            Err(Fault::BackslashQuote) => {
                return Err(Remark::at(
                    place,
                    r#"a quote inside quotes is written \". CSV writes it as ""."#,
                ));
            }
        };
        let record = &text.rest()[..length];
        if record.trim_end_matches(['\r', '\n']).len() > LONGEST_RECORD {
            return Err(too_long(text.line()));
        }
        let are_all_quoted = fields.iter().all(|field| field.is_quoted);
        let is_habit = are_all_quoted && fields.len() > 1 && *quotes_everything.get_or_insert(true);
        if fields.len() > 1 {
            quotes_everything.get_or_insert(false);
        }
        // Whatever changed the ends of the lines changed those inside quotes too.
        let line_end = ["\r\n", "\r"].into_iter().find(|end| record.ends_with(end));
        let cell = |Field { mut text, is_quoted }: Field<'_>| {
            if let Some(end) =
                line_end.filter(|end| is_quoted && !reading.is_verbatim && text.contains(end))
            {
                text = text.replace(end, "\n").into();
            }
            match dialect.has_escapes {
                true if text == ESCAPED_NULL => Cell::Bare(text.into_owned()),
                true => Cell::Exact(Value::String(unescape(&text))),
                false if is_quoted && !is_habit => Cell::Exact(Value::String(text.into_owned())),
                false => Cell::bare(&text, reading),
            }
        };
        let cells = fields.into_iter().map(cell).collect();
        text.advance(length);
        let is_hint = dialect.has_sep_line && place == Place::Line(1);
        if !is_hint && each(Record { place, cells })?.is_break() {
            break;
        }
    }
    Ok(())
}

/// The fields of the record that `text` starts with, and its length with the end of its line.
pub(super) fn split(
    text: &str,
    dialect: Dialect,
    has_ended: bool,
) -> Result<(Vec<Field<'_>>, usize), Fault> {
    let (mut fields, mut at) = (Vec::new(), 0);
    loop {
        let rest = &text[at..];
        let (field, length) = match quoted(rest, dialect, has_ended)? {
            Some((text, length)) => (Field { text, is_quoted: true }, length),
            None => {
                let end = memchr::memchr3(dialect.delimiter, b'\n', b'\r', rest.as_bytes());
                let length = end.unwrap_or(rest.len());
                (Field { text: rest[..length].into(), is_quoted: false }, length)
            }
        };
        fields.push(field);
        at += length;
        match text.as_bytes()[at..] {
            [] | [b'\r'] if !has_ended => return Err(Fault::Incomplete),
            [] => return Ok((fields, at)),
            [b'\r', b'\n', ..] => return Ok((fields, at + 2)),
            [b'\r' | b'\n', ..] => return Ok((fields, at + 1)),
            _ if fields.len() == MOST_FIELDS => return Err(Fault::TooWide),
            _ => at += 1,
        }
    }
}

/// The text of a field in quotes, and its length. `None` if its quotes are part of its text.
fn quoted(
    field: &str,
    dialect: Dialect,
    has_ended: bool,
) -> Result<Option<(Cow<'_, str>, usize)>, Fault> {
    let is_padding = |character| character == ' ' && dialect.delimiter != b' ';
    let Some(inside) =
        field.trim_start_matches(is_padding).strip_prefix('"').filter(|_| !dialect.has_escapes)
    else {
        return Ok(None);
    };
    // Most programs that write tabs know nothing of quotes.
    let unclosed = || if dialect.delimiter == b'\t' { Ok(None) } else { Err(Fault::Unclosed) };
    let mut end = 0;
    loop {
        match inside[end..].find('"') {
            Some(at) if inside[end + at + 1..].starts_with('"') => end += at + 2,
            Some(at) => break end += at,
            None if has_ended => return unclosed(),
            None => return Err(Fault::Incomplete),
        }
    }
    let (text, after) = (&inside[..end], inside[end + 1..].trim_start_matches(is_padding));
    match after.bytes().next() {
        Some(next) if ![dialect.delimiter, b'\n', b'\r'].contains(&next) => match text {
            _ if text.contains(['\n', '\r']) => unclosed(),
            _ if text.ends_with('\\') => Err(Fault::BackslashQuote),
            _ => Ok(None),
        },
        _ => {
            let text =
                if text.contains('"') { text.replace("\"\"", "\"").into() } else { text.into() };
            Ok(Some((text, field.len() - after.len())))
        }
    }
}

fn unescape(field: &str) -> String {
    String::from_utf8_lossy(&crate::output::unescaped(field.as_bytes())).into_owned()
}
