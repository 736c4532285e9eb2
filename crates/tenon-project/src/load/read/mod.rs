//! Each kind of file as records of cells.

mod delimited;
mod dialect;
mod encoding;
mod grid;
mod header;
mod json;
mod parquet;
mod text;
mod xlsx;
mod xlsx_size;

use std::borrow::Cow;
use std::ops::ControlFlow;

use icu_normalizer::ComposingNormalizerBorrowed;
use tenon_core::{DataType, Value};

use self::dialect::Dialect;
use self::grid::Grid;
use self::json::Json;
use self::parquet::Parquet;
use self::text::Encoded;
use self::xlsx::Sheet;
use super::file::DataFile;
use super::options::{Kind, Reading};
use super::remark::{Checked, Place, Remark};
use super::work::Meter;

const MOST_COLUMNS: usize = 2000;

/// The columns of a spreadsheet, which may write them all though most are empty.
const MOST_FIELDS: usize = 16_384;

/// About how much of a file is held to be looked at.
pub(super) const SAMPLE_BYTES: usize = 4 << 20;

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) enum Cell {
    #[default]
    Empty,
    /// Text that may stand for anything, a missing value included.
    Bare(String),
    /// A value of a known kind, or text whose quotes say that it is meant as it is.
    Exact(Value),
    /// What is not UTF-8.
    Bytes(Vec<u8>),
}

/// It may have fewer cells than the file has columns.
#[derive(Debug, Clone)]
pub(super) struct Record {
    pub(super) place: Place,
    pub(super) cells: Vec<Cell>,
}

pub(super) type Each<'a> = &'a mut dyn FnMut(Record) -> Checked<ControlFlow<()>>;

/// What is known once every record has been read.
#[derive(Default)]
pub(super) struct Outline {
    /// As they are written. Columns after these have none.
    pub(super) names: Vec<String>,
    pub(super) notes: Vec<Remark>,
}

/// A file, and all that it takes to find its records.
pub(super) struct Source(Layout);

enum Layout {
    Delimited(Encoded, Dialect, Grid),
    Sheet(Sheet, Grid),
    Json(Json),
    Parquet(Parquet),
}

impl Source {
    pub(super) fn inspect(
        file: &DataFile,
        reading: &Reading,
        meter: &Meter,
        notes: &mut Vec<Remark>,
    ) -> Checked<Self> {
        let kind = reading.kind.or(binary_kind(&file.head(512, meter)?)?);
        let layout = match kind {
            Some(Kind::Parquet) => Layout::Parquet(Parquet::inspect(file.unpacked(meter)?, meter)?),
            Some(Kind::Xlsx) => {
                let (sheet, sample) = Sheet::inspect(file.unpacked(meter)?, reading, meter, notes)?;
                Layout::Sheet(sheet, Grid::find(sample, reading, notes)?)
            }
            _ => {
                let encoded = encoding::detect(file, reading, meter, notes)?;
                let start = encoded.start(meter)?;
                let by_name = Kind::named(&file.extension());
                let by_name = by_name.filter(|kind| !matches!(kind, Kind::Xlsx | Kind::Parquet));
                let by_content =
                    if json::starts_as_json(&start) { Kind::Json } else { Kind::Delimited };
                match kind.or(by_name).unwrap_or(by_content) {
                    Kind::Delimited => {
                        let dialect = Dialect::detect(&encoded, &start, reading, meter)?;
                        let sample = grid::sample(|each| {
                            delimited::read(&encoded, dialect, reading, meter, each)
                        })?;
                        Layout::Delimited(encoded, dialect, Grid::find(sample, reading, notes)?)
                    }
                    kind => Layout::Json(Json::inspect(encoded, kind, reading, meter, notes)?),
                }
            }
        };
        Ok(Self(layout))
    }

    /// Gives `each` the rows of data, without the header and whatever else is around them.
    pub(super) fn read(
        &self,
        reading: &Reading,
        meter: &Meter,
        each: Each<'_>,
    ) -> Checked<Outline> {
        let composes = !reading.is_verbatim && !matches!(self.0, Layout::Parquet(_));
        let mut first_composed = None;
        let each: Each<'_> = &mut |mut record| {
            if reading.skipped_lines.contains(&record.place.number()) {
                return Ok(ControlFlow::Continue(()));
            }
            require_width(record.cells.len())?;
            for cell in record.cells.iter_mut().filter(|_| composes) {
                if let Cell::Bare(text) | Cell::Exact(Value::String(text)) = cell
                    && compose(text)
                {
                    first_composed.get_or_insert(record.place);
                }
            }
            meter.count_row();
            each(record)
        };
        let mut outline = match &self.0 {
            Layout::Delimited(encoded, dialect, grid) => grid.read(
                reading,
                |each| delimited::read(encoded, *dialect, reading, meter, each),
                each,
            ),
            Layout::Sheet(sheet, grid) => {
                grid.read(reading, |each| sheet.read(reading, meter, each), each)
            }
            Layout::Json(json) => json.read(meter, each),
            Layout::Parquet(parquet) => parquet.read(meter, each),
        }?;
        require_width(outline.names.len())?;
        for name in outline.names.iter_mut().filter(|_| composes) {
            compose(name);
        }
        outline.notes.extend(first_composed.map(|place| {
            let note = Remark::at(place, "accents are stored apart from their letters. They are joined, so that the text matches what is typed.");
            note.offer("Keep text exactly as it is", "text", "verbatim")
        }));
        Ok(outline)
    }

    /// The types that the file gives its columns, if it does.
    pub(super) fn declared_types(&self) -> Vec<DataType> {
        match &self.0 {
            Layout::Parquet(parquet) => parquet.types(),
            _ => Vec::new(),
        }
    }

    pub(super) fn describe(&self) -> String {
        match &self.0 {
            Layout::Delimited(encoded, dialect, _) => {
                format!("{dialect} in {}", encoded.encoding.name())
            }
            Layout::Sheet(sheet, _) => format!("the sheet {}", sheet.name),
            Layout::Json(json) => format!("JSON in {}", json.encoded.encoding.name()),
            Layout::Parquet(_) => "Parquet".to_owned(),
        }
    }

    pub(super) fn delimiter(&self) -> Option<u8> {
        match &self.0 {
            Layout::Delimited(_, dialect, _) => Some(dialect.delimiter),
            _ => None,
        }
    }

    pub(super) fn sheets(&self) -> Option<(&[String], &str)> {
        match &self.0 {
            Layout::Sheet(sheet, _) => Some((&sheet.all_names, &sheet.name)),
            _ => None,
        }
    }

    /// Whether the format tells the number 12 from the text.
    pub(super) fn has_typed_numbers(&self) -> bool {
        self.delimiter().is_none()
    }

    /// Those who write decimal commas part their fields with something else.
    pub(super) fn expects_decimal_points(&self, columns: usize) -> bool {
        matches!(self.0, Layout::Json(_)) || (self.delimiter() == Some(b',') && columns > 1)
    }
}

impl Record {
    pub(super) fn text_bytes(&self) -> usize {
        self.cells.iter().map(|cell| cell.written().len()).sum()
    }
}

impl Cell {
    fn bare(text: &str, reading: &Reading) -> Self {
        // Old programs end a file with Ctrl+Z, and joined files have a byte-order mark inside.
        let is_padding = |c: char| c.is_whitespace() || matches!(c, '\u{1a}' | '\u{feff}');
        match if reading.is_verbatim { text } else { text.trim_matches(is_padding) } {
            "" => Self::Empty,
            text => Self::Bare(text.to_owned()),
        }
    }

    fn exact(value: Value) -> Self {
        if value.is_null() { Self::Empty } else { Self::Exact(value) }
    }

    pub(super) fn text(&self) -> Option<Cow<'_, str>> {
        match self {
            Self::Empty => None,
            Self::Bare(text) => Some(text.into()),
            Self::Exact(value) => Some(value.to_text()),
            Self::Bytes(bytes) => Some(String::from_utf8_lossy(bytes)),
        }
    }
}

fn binary_kind(head: &[u8]) -> Checked<Option<Kind>> {
    let refusal = match head {
        [b'P', b'A', b'R', b'1', ..=0x1f, ..] => return Ok(Some(Kind::Parquet)),
        [b'P', b'K', 3, 4, ..] => return Ok(Some(Kind::Xlsx)),
        [] => "It is empty.",
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            "It is an old .xls workbook, or one with a password. Save it as a plain xlsx or as CSV."
        }
        [0x28, 0xb5, 0x2f, 0xfd, ..]
        | [0xfd, b'7', b'z', b'X', b'Z', ..]
        | [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => {
            "It is compressed with something other than gzip. Unpack it first."
        }
        [b'%', b'P', b'D', b'F', ..] => "It is a PDF. Export the data as CSV or xlsx.",
        _ => return Ok(None),
    };
    Err(Remark::new(refusal))
}

fn require_width(columns: usize) -> Checked<()> {
    if columns > MOST_COLUMNS { Err(too_wide()) } else { Ok(()) }
}

fn too_wide() -> Remark {
    Remark::new("It has more than the 2,000 columns that a load takes. Split it.")
}

/// Joins accents to their letters, and says whether there were any. Other text is left alone,
/// since normalising also swaps some signs for their look-alikes.
fn compose(text: &mut String) -> bool {
    let is_mark =
        |c| matches!(c, '\u{300}'..='\u{36f}' | '\u{1161}'..='\u{11c2}' | '\u{3099}' | '\u{309a}');
    if text.is_ascii() || !text.contains(is_mark) {
        return false;
    }
    let composed = ComposingNormalizerBorrowed::new_nfc().normalize(text).into_owned();
    std::mem::replace(text, composed) != *text
}
