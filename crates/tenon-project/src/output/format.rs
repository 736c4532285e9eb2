//! The formats of a result, and their options.

/// A form in which a result is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Aligned columns, for people.
    Table,
    /// With a header. NULL is an empty field, and empty text is `""`.
    Csv,
    /// With a header and backslash escapes. NULL is `\N`.
    Tsv,
    /// An object a line.
    Jsonl,
    /// ClickHouse's envelope: `meta`, `data`, `rows` and `statistics`.
    Json,
    /// A workbook of one sheet.
    Xlsx,
    /// With Snappy compression. Types that Parquet lacks are exact text.
    Parquet,
}

impl Format {
    #[doc(hidden)]
    pub const ALL: &[Format] =
        &[Self::Table, Self::Csv, Self::Tsv, Self::Jsonl, Self::Json, Self::Xlsx, Self::Parquet];

    /// As `tenon run --format` takes it, such as `jsonl`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Table => "table",
            Self::Csv => "csv",
            Self::Tsv => "tsv",
            Self::Jsonl => "jsonl",
            Self::Json => "json",
            Self::Xlsx => "xlsx",
            Self::Parquet => "parquet",
        }
    }

    /// The format with this name or file extension.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| format.name().eq_ignore_ascii_case(name))
    }

    /// For a `Content-Type` header.
    pub fn media_type(self) -> &'static str {
        match self {
            Self::Table => "text/plain; charset=utf-8",
            Self::Csv => "text/csv; charset=utf-8",
            Self::Tsv => "text/tab-separated-values; charset=utf-8",
            Self::Jsonl => "application/x-ndjson",
            Self::Json => "application/json",
            Self::Xlsx => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
            Self::Parquet => "application/vnd.apache.parquet",
        }
    }

    /// Whether it is unfit for a terminal.
    #[doc(hidden)]
    pub fn is_binary(self) -> bool {
        matches!(self, Self::Xlsx | Self::Parquet)
    }
}

/// How a result is written. A [`Format`] alone converts into it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The form of the whole.
    pub format: Format,
    /// For CSV and TSV: a byte-order mark, and `'` before text that a spreadsheet would run as a
    /// formula.
    pub spreadsheet_safe: bool,
}

impl From<Format> for Options {
    fn from(format: Format) -> Self {
        Self { format, spreadsheet_safe: false }
    }
}
