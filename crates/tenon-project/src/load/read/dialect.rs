//! Finding out what parts a file's fields, and what its backslashes mean.

use std::fmt;

use super::delimited::{Fault, split};
use super::text::Encoded;
use crate::load::options::Reading;
use crate::load::remark::{Checked, Place, Remark, excerpt};
use crate::load::work::Meter;

/// On a tie the later wins, since commas turn up in text and numbers most.
const DELIMITERS: [u8; 4] = *b"|,;\t";

const SAMPLE_RECORDS: usize = 200;

#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub(super) delimiter: u8,
    /// `\t`, `\n` and `\N` as databases write them, and no quotes.
    pub(super) has_escapes: bool,
    /// Excel's `sep=;` on the first line.
    pub(super) has_sep_line: bool,
}

impl Dialect {
    pub(super) fn detect(
        encoded: &Encoded,
        start: &str,
        reading: &Reading,
        meter: &Meter,
    ) -> Checked<Self> {
        let first_line =
            start.split(['\n', '\r']).next().unwrap_or_default().trim_start_matches('"');
        let named = match first_line.as_bytes() {
            [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter @ ..0x80, rest @ ..]
                if rest.iter().all(u8::is_ascii_punctuation) || rest.trim_ascii().is_empty() =>
            {
                Some(*delimiter)
            }
            _ => None,
        };
        let plain =
            |delimiter| Self { delimiter, has_escapes: false, has_sep_line: named.is_some() };
        let delimiter = reading.delimiter.or(named).unwrap_or_else(|| {
            let scored =
                DELIMITERS.iter().filter_map(|&each| Some((score(start, plain(each))?, each)));
            let usual = if encoded.file.extension() == "tsv" { b'\t' } else { b',' };
            scored.max_by_key(|(score, _)| *score).map_or(usual, |(_, delimiter)| delimiter)
        });
        let has_escapes = match reading.has_escapes {
            Some(given) => given,
            None => delimiter == b'\t' && has_escapes(encoded, meter)?,
        };
        Ok(Self { has_escapes, ..plain(delimiter) })
    }
}

/// How many records have the commonest number of fields, and that number. `None` if the delimiter
/// only turns up here and there.
fn score(mut text: &str, dialect: Dialect) -> Option<(usize, usize)> {
    let mut widths = Vec::new();
    while widths.len() < SAMPLE_RECORDS {
        let (fields, length) = match split(text, dialect, true) {
            Ok((fields, length @ 1..)) => (fields, length),
            // Another delimiter would load such a file as one column, in place of refusing it.
            Err(Fault::TooWide) if widths.is_empty() => return Some((1, usize::MAX)),
            _ => break,
        };
        if !text[..length].trim().is_empty() {
            widths.push(fields.len());
        }
        text = &text[length..];
    }
    let count = |width: usize| widths.iter().filter(|&&other| other == width).count();
    let (rows, width) =
        widths.iter().filter(|&&width| width > 1).map(|&width| (count(width), width)).max()?;
    let is_steady = widths[0] > 1 || rows * 2 > widths.len() || widths.ends_with(&[width; 2]);
    is_steady.then_some((rows, width))
}

/// Databases escape with backslashes, and spreadsheets do not. `C:\new` could be from either.
fn has_escapes(encoded: &Encoded, meter: &Meter) -> Checked<bool> {
    let mut text = encoded.open(meter)?;
    let (mut doubt, mut has_null) = (None, false);
    loop {
        let Some(at) = text.rest().find('\\') else {
            text.advance(text.rest().len());
            if text.read_more()? {
                continue;
            }
            break;
        };
        let field_start =
            text.rest()[..at].rfind(['\t', '\n', '\r']).map_or(0, |before| before + 1);
        match text.rest().as_bytes()[at + 1..] {
            [] | [_] if !text.has_ended() => {
                text.advance(at);
                text.read_more()?;
                continue;
            }
            [b'N'] | [b'N', b'\t' | b'\n' | b'\r', ..] => has_null = true,
            [next, ..] if br"\'0bfnrt".contains(&next) => {
                text.advance(field_start);
                doubt.get_or_insert_with(|| {
                    let field = text.rest().split(['\t', '\n', '\r']).next().unwrap_or_default();
                    (Place::Line(text.line()), excerpt(field))
                });
                text.advance(at - field_start + 2);
                continue;
            }
            _ => return Ok(false),
        }
        text.advance(at + 2);
    }
    match doubt.filter(|_| !has_null) {
        Some((place, field)) => Err(Remark::at(
            place,
            format!("the backslash in `{field}` may be an escape or part of the text."),
        )
        .offer(r"Escapes, as databases write: \n is a new line", "backslash", "escape")
        .offer("Part of the text, as spreadsheets write", "backslash", "literal")),
        None => Ok(has_null),
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.delimiter {
            b',' => f.write_str("CSV"),
            b'\t' => f.write_str("TSV"),
            b';' => f.write_str("CSV with semicolons"),
            other => write!(f, "CSV with {}", char::from(other).escape_debug()),
        }
    }
}
