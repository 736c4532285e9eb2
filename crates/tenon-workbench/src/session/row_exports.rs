//! Writing the whole result of a tab to a file.

use std::time::{Duration, Instant};

use tenon_project::output::{self, Format, Options};

use super::Session;
use super::documents::name_of;
use crate::api::{
    Document, Failure, FailureCode, FileProgress, ParameterValue, Result, RowExport, RowFormat,
};
use crate::words;

const REPORT_EVERY: Duration = Duration::from_millis(100);

const FORMATS: [(Format, &str, &str); 6] = [
    (Format::Csv, "CSV", "Opens anywhere."),
    (Format::Xlsx, "Excel", "Up to 1,048,575 rows. Numbers past 15 digits are kept as text."),
    (Format::Parquet, "Parquet", "Compact, and keeps the columns' types."),
    (Format::Tsv, "TSV", "Tabs, with backslash escapes."),
    (Format::Jsonl, "JSON Lines", "An object a line."),
    (Format::Json, "JSON", "One document, with types, totals and statistics."),
];

impl Session {
    pub fn row_formats(&self, document: Document) -> Result<Vec<RowFormat>> {
        let open = self.snapshot()?;
        let describe = |(format, label, hint): (Format, &str, &str)| RowFormat {
            name: format.name().to_owned(),
            label: label.to_owned(),
            hint: hint.to_owned(),
            can_be_spreadsheet_safe: matches!(format, Format::Csv | Format::Tsv),
            suggested_path: open.suggested_path(name_of(&document), format.name()),
        };
        Ok(FORMATS.map(describe).into())
    }

    pub async fn export_rows(
        &self,
        run_id: u32,
        document: Document,
        values: Vec<ParameterValue>,
        export: RowExport,
        on_progress: impl Fn(FileProgress),
    ) -> Result<String> {
        let open = self.snapshot()?;
        let unknown = || {
            Failure::new(
                FailureCode::InvalidValue,
                format!("There is no format `{}`.", export.format),
            )
        };
        let mut options = Options::from(Format::from_name(&export.format).ok_or_else(unknown)?);
        options.spreadsheet_safe = export.spreadsheet_safe;
        let mut reported = Instant::now();
        let report = |progress: output::Progress| {
            if reported.elapsed() >= REPORT_EVERY {
                reported = Instant::now();
                let text = format!("Writing: {}", words::counted(progress.rows, "row"));
                on_progress(FileProgress { text, percent: progress.percent });
            }
        };
        let writing = async {
            let mut run = open.prepare(&document, &values).await?.run()?;
            let path = self.export_path(&export.path, export.overwrite)?;
            output::save_with_progress(&mut run, options, &path, report).await?;
            Ok(format!("Wrote {} to {}", words::counted(run.summary().rows, "row"), path.display()))
        };
        self.until_cancelled(run_id, writing).await.map_err(|failure| self.noted(&open, failure))
    }
}
