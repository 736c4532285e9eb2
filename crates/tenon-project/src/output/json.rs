//! JSON Lines, and ClickHouse's JSON envelope.

use std::io::{self, Write};

use serde_json::json;
use tenon_core::{ResultColumn, Value};

use super::encoder::{Ending, Layout};

pub(super) struct Lines {
    /// The column names, as JSON.
    keys: Vec<String>,
}

impl Lines {
    pub(super) fn new(columns: &[ResultColumn]) -> Self {
        Self { keys: columns.iter().map(|column| json!(column.name).to_string()).collect() }
    }

    fn object(&self, before: &str, row: &[Value], out: &mut dyn Write) -> io::Result<()> {
        write!(out, "{before}{{")?;
        for (index, (key, cell)) in self.keys.iter().zip(row).enumerate() {
            write!(out, "{}{key}:", if index == 0 { "" } else { "," })?;
            serde_json::to_writer(&mut *out, cell)?;
        }
        out.write_all(b"}")
    }
}

impl Layout for Lines {
    fn row(&mut self, row: &[Value], out: &mut dyn Write) -> io::Result<()> {
        self.object("", row, out)?;
        out.write_all(b"\n")
    }
}

pub(super) struct Envelope {
    columns: Vec<ResultColumn>,
    lines: Lines,
    rows: u64,
}

impl Envelope {
    pub(super) fn new(columns: Vec<ResultColumn>) -> Self {
        Self { lines: Lines::new(&columns), columns, rows: 0 }
    }
}

impl Layout for Envelope {
    fn start(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let entry = |column: &ResultColumn| {
            format!("\n    {}", json!({"name": column.name, "type": column.data_type.to_string()}))
        };
        let meta: Vec<_> = self.columns.iter().map(entry).collect();
        write!(out, "{{\n  \"meta\": [{}\n  ],\n  \"data\": [", meta.join(","))
    }

    fn row(&mut self, row: &[Value], out: &mut dyn Write) -> io::Result<()> {
        self.rows += 1;
        self.lines.object(if self.rows == 1 { "\n    " } else { ",\n    " }, row, out)
    }

    fn finish(&mut self, ending: &Ending<'_>, out: &mut dyn Write) -> io::Result<()> {
        let summary = ending.summary;
        out.write_all(b"\n  ]")?;
        if let Some(totals) = &summary.totals {
            self.lines.object(",\n  \"totals\": ", totals, out)?;
        }
        if let Some(extremes) = &summary.extremes {
            self.lines.object(",\n  \"extremes\": {\"min\":", &extremes.min, out)?;
            self.lines.object(",\"max\":", &extremes.max, out)?;
            out.write_all(b"}")?;
        }
        write!(out, ",\n  \"rows\": {}", self.rows)?;
        if let Some(rows) = summary.rows_before_limit {
            write!(out, ",\n  \"rows_before_limit_at_least\": {rows}")?;
        }
        if let Some(page) = ending.page {
            write!(out, ",\n  \"page\": {page}")?;
        }
        let statistics = json!({
            "elapsed": summary.statistics.elapsed.as_secs_f64(),
            "rows_read": summary.statistics.rows_read,
            "bytes_read": summary.statistics.bytes_read,
        });
        writeln!(out, ",\n  \"statistics\": {statistics}\n}}")
    }
}
