//! From the server's TSV to ours or to CSV, touching only the fields that may differ.

use std::borrow::Cow;
use std::io::{self, Write};

use super::delimited::Delimited;

/// Its buffers are kept from one batch of lines to the next.
pub(super) struct Transcoder {
    delimited: Delimited,
    /// For each byte, 1 if its field may need more than copying.
    marks: Vec<u8>,
    written: Vec<u8>,
}

impl Transcoder {
    pub(super) fn new(delimited: Delimited) -> Self {
        Self { delimited, marks: Vec::new(), written: Vec::new() }
    }

    /// Writes whole lines as their values would be written.
    pub(super) fn write(&mut self, lines: &[u8], out: &mut dyn Write) -> io::Result<()> {
        let Self { delimited, marks, written } = self;
        let Some((&first, rest)) = lines.split_first() else { return Ok(()) };
        let (separator, is_safe) = (delimited.separator(), delimited.is_spreadsheet_safe);
        let mark = move |(&before, &byte): (&u8, &u8)| u8::from(may_differ(before, byte, is_safe));
        marks.clear();
        marks.push(mark((&b'\n', &first)));
        marks.extend(lines.iter().zip(rest).map(mark));

        let copy = |run: &[u8], written: &mut Vec<u8>| {
            written.extend(run.iter().map(|&byte| if byte == b'\t' { separator } else { byte }));
        };
        let mut copied = 0;
        written.clear();
        while let Some(at) = memchr::memchr(1, &marks[copied..]).map(|offset| copied + offset) {
            let start =
                at - lines[..at].iter().rev().take_while(|&&byte| !ends_field(byte)).count();
            let end = at + lines[at..].iter().take_while(|&&byte| !ends_field(byte)).count();
            copy(&lines[copied..start], written);
            match &lines[start..end] {
                br"\N" => written.extend_from_slice(delimited.null()),
                field => delimited.field(&unescaped(field), written)?,
            }
            copied = lines.len().min(end + 1);
            copy(&lines[end..copied], written);
        }
        copy(&lines[copied..], written);
        out.write_all(written)
    }
}

fn ends_field(byte: u8) -> bool {
    (byte == b'\t') | (byte == b'\n')
}

/// It has no branches, so that many bytes are tested in one instruction.
fn may_differ(before: u8, byte: u8, is_spreadsheet_safe: bool) -> bool {
    let (is_first, is_end) = (ends_field(before), ends_field(byte));
    let is_special = (byte == b'\\') | (byte == b',') | (byte == b'"');
    let is_empty_or_padded = (is_first & (is_end | (byte == b' '))) | (is_end & (before == b' '));
    let is_sign = (byte == b'=') | (byte == b'+') | (byte == b'-') | (byte == b'@');
    is_special
        | is_empty_or_padded
        | (is_spreadsheet_safe & ((is_first & is_sign) | (byte == b';')))
}

/// A field of TSV without its backslash escapes.
pub(crate) fn unescaped(field: &[u8]) -> Cow<'_, [u8]> {
    if !field.contains(&b'\\') {
        return field.into();
    }
    let (mut bytes, mut plain) = (field.iter().copied(), Vec::with_capacity(field.len()));
    while let Some(byte) = bytes.next() {
        plain.push(match if byte == b'\\' { bytes.next() } else { None } {
            None => byte,
            Some(b'0') => 0,
            Some(b'b') => 8,
            Some(b'f') => 12,
            Some(b'n') => b'\n',
            Some(b'r') => b'\r',
            Some(b't') => b'\t',
            Some(itself) => itself,
        });
    }
    plain.into()
}
