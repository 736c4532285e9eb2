//! CSV and TSV. Both keep NULL apart from empty text, which CSV libraries do not.

use std::io::{self, Write};

use tenon_core::{ResultColumn, Value};

use super::encoder::Layout;
use super::{Format, Options};

#[derive(Clone, Copy, PartialEq)]
enum Dialect {
    Csv,
    Tsv,
}

pub(super) struct Delimited {
    names: Vec<Value>,
    dialect: Dialect,
    pub(super) is_spreadsheet_safe: bool,
}

impl Delimited {
    pub(super) fn new(options: Options, columns: &[ResultColumn]) -> Self {
        Self {
            names: columns.iter().map(|column| Value::from(&column.name)).collect(),
            dialect: if options.format == Format::Tsv { Dialect::Tsv } else { Dialect::Csv },
            is_spreadsheet_safe: options.spreadsheet_safe,
        }
    }

    pub(super) fn separator(&self) -> u8 {
        match self.dialect {
            Dialect::Csv => b',',
            Dialect::Tsv => b'\t',
        }
    }

    pub(super) fn null(&self) -> &'static [u8] {
        match self.dialect {
            // Readers skip blank lines, which would drop the row.
            Dialect::Csv if self.names.len() == 1 => b"\"\"",
            Dialect::Csv => b"",
            Dialect::Tsv => b"\\N",
        }
    }

    /// The transcoder copies fields without asking, so it must know what is changed here.
    pub(super) fn field(&self, text: &[u8], out: &mut dyn Write) -> io::Result<()> {
        let guarded;
        let text = match self.is_spreadsheet_safe && is_formula(text) {
            true => {
                guarded = [b"'", text].concat();
                &guarded
            }
            false => text,
        };
        match self.dialect {
            Dialect::Csv
                if is_easily_lost(text) || text.iter().any(|&byte| self.needs_quotes(byte)) =>
            {
                write_quoted(text, out)
            }
            Dialect::Csv => out.write_all(text),
            Dialect::Tsv => write_escaped(text, out),
        }
    }

    fn needs_quotes(&self, byte: u8) -> bool {
        // A spreadsheet may split on these too, and so start a cell in the middle of a field.
        matches!(byte, b',' | b'"' | b'\n' | b'\r')
            || (self.is_spreadsheet_safe && matches!(byte, b';' | b'\t'))
    }

    fn line(&self, row: &[Value], out: &mut dyn Write) -> io::Result<()> {
        for (index, cell) in row.iter().enumerate() {
            if index > 0 {
                out.write_all(&[self.separator()])?;
            }
            match cell {
                Value::Null => out.write_all(self.null()),
                _ => self.field(cell.to_text().as_bytes(), out),
            }?;
        }
        out.write_all(b"\n")
    }
}

impl Layout for Delimited {
    fn start(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if self.is_spreadsheet_safe {
            // Without it, Excel reads the file in the computer's own code page.
            out.write_all("\u{feff}".as_bytes())?;
        }
        self.line(&self.names, out)
    }

    fn row(&mut self, row: &[Value], out: &mut dyn Write) -> io::Result<()> {
        self.line(row, out)
    }
}

/// Readers take nothing for NULL, and trim spaces.
fn is_easily_lost(text: &[u8]) -> bool {
    matches!(text, [] | [b' ', ..] | [.., b' '])
}

/// Whether a spreadsheet would work the text out. A negative number is left to be a number.
fn is_formula(text: &[u8]) -> bool {
    let is_number = |digits: &[u8]| {
        digits.first().is_some_and(u8::is_ascii_digit)
            && str::from_utf8(digits).is_ok_and(|digits| digits.parse::<f64>().is_ok())
    };
    match text.trim_ascii_start() {
        _ if matches!(text.first(), Some(b'\t' | b'\r')) => true,
        [b'-', rest @ ..] => !is_number(rest),
        [b'=' | b'+' | b'@', ..] => true,
        _ => false,
    }
}

fn write_quoted(text: &[u8], out: &mut dyn Write) -> io::Result<()> {
    for (index, part) in text.split(|&byte| byte == b'"').enumerate() {
        out.write_all(if index == 0 { b"\"" } else { b"\"\"" })?;
        out.write_all(part)?;
    }
    out.write_all(b"\"")
}

pub(crate) fn write_escaped(mut rest: &[u8], out: &mut dyn Write) -> io::Result<()> {
    while let Some(at) = rest.iter().position(|byte| b"\\\t\n\r\0".contains(byte)) {
        let escaped = match rest[at] {
            b'\t' => b't',
            b'\n' => b'n',
            b'\r' => b'r',
            b'\0' => b'0',
            backslash => backslash,
        };
        out.write_all(&rest[..at])?;
        out.write_all(&[b'\\', escaped])?;
        rest = &rest[at + 1..];
    }
    out.write_all(rest)
}
