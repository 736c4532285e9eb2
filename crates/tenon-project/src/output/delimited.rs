//! CSV and TSV. Both keep NULL apart from empty text, which CSV libraries do not.

use std::io::{self, Write};

use tenon_core::{ResultColumn, Value};

use super::Encoder;

pub(super) struct Delimited {
    columns: Vec<ResultColumn>,
    separator: &'static str,
    null: &'static str,
    field: fn(&str, &mut dyn Write) -> io::Result<()>,
}

impl Delimited {
    pub(super) fn csv(columns: Vec<ResultColumn>) -> Self {
        // Readers skip blank lines, which would drop the row.
        let null = if columns.len() == 1 { "\"\"" } else { "" };
        Self { columns, separator: ",", null, field: csv_field }
    }

    pub(super) fn tsv(columns: Vec<ResultColumn>) -> Self {
        Self { columns, separator: "\t", null: "\\N", field: tsv_field }
    }
}

impl Encoder for Delimited {
    fn start(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let names = self.columns.iter().map(|column| Value::String(column.name.clone()));
        self.row(names.collect(), out)
    }

    fn row(&mut self, row: Vec<Value>, out: &mut dyn Write) -> io::Result<()> {
        for (index, cell) in row.iter().enumerate() {
            if index > 0 {
                out.write_all(self.separator.as_bytes())?;
            }
            match cell {
                Value::Null => out.write_all(self.null.as_bytes()),
                Value::String(text) | Value::Number(text) => (self.field)(text, out),
                other => (self.field)(&other.to_text(), out),
            }?;
        }
        out.write_all(b"\n")
    }
}

fn csv_field(text: &str, out: &mut dyn Write) -> io::Result<()> {
    if text.is_empty() || text.bytes().any(|byte| matches!(byte, b',' | b'"' | b'\n' | b'\r')) {
        write!(out, "\"{}\"", text.replace('"', "\"\""))
    } else {
        out.write_all(text.as_bytes())
    }
}

fn tsv_field(text: &str, out: &mut dyn Write) -> io::Result<()> {
    let mut rest = text.as_bytes();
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
