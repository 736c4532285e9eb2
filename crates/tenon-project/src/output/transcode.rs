//! From the server's TSV to ours or to CSV, touching only the fields that differ.

use std::borrow::Cow;
use std::io::{self, Write};

use super::delimited::Delimited;

/// Whether a byte ends a field, or may make it differ from the server's.
const NOTABLE: [bool; 256] = {
    let (mut table, bytes, mut index) = ([false; 256], b"\t\n\\,;\"", 0);
    while index < bytes.len() {
        table[bytes[index] as usize] = true;
        index += 1;
    }
    table
};

impl Delimited {
    /// Writes whole lines of the server's TSV as [`Layout::row`](super::encoder::Layout::row) would
    /// write their values.
    pub(super) fn transcode(&self, mut lines: Vec<u8>, out: &mut dyn Write) -> io::Result<()> {
        let separator = self.separator();
        let mut changed = Vec::new();
        // Up to `copied`, the lines are in `changed`.
        let (mut start, mut copied) = (0, 0);
        while let Some(length) = lines[start..].iter().position(|&byte| NOTABLE[usize::from(byte)])
        {
            let mut end = start + length;
            if !matches!(lines[end], b'\t' | b'\n') || self.has_notable_edge(&lines[start..end]) {
                end +=
                    lines[end..].iter().take_while(|byte| !matches!(byte, b'\t' | b'\n')).count();
                changed.extend_from_slice(&lines[copied..start]);
                match &lines[start..end] {
                    br"\N" => changed.extend_from_slice(self.null()),
                    field => self.field(&unescaped(field), &mut changed)?,
                }
                copied = end;
            }
            if lines[end] == b'\t' {
                lines[end] = separator;
            }
            start = end + 1;
        }
        out.write_all(&changed)?;
        out.write_all(&lines[copied..])
    }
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
