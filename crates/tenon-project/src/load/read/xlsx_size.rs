//! Refusing a workbook that would fill the memory, which a small zip can.

use std::io::{BufRead, BufReader};

use zip::ZipArchive;

use super::text::LONGEST_RECORD;
use crate::load::file::DataFile;
use crate::load::remark::{Checked, Remark};
use crate::load::work::Meter;

/// The parts that the reader holds whole. Sheets are read a cell at a time.
const HELD: [&str; 3] = ["sharedstrings.xml", "styles.xml", "workbook.xml"];
const MOST_HELD_BYTES: usize = 256 << 20;

/// A text, with room for its tag.
const LONGEST_RUN: usize = LONGEST_RECORD + 1024;

/// Measures by unpacking, since the sizes that a zip states may be wrong. Damage is left for the
/// reader to report.
pub(super) fn check(file: &DataFile, meter: &Meter) -> Checked<()> {
    let Ok(mut zip) = ZipArchive::new(BufReader::new(file.metered(meter)?)) else { return Ok(()) };
    for index in 0..zip.len() {
        let Ok(part) = zip.by_index(index) else { continue };
        let name = part.name().unwrap_or_default().to_ascii_lowercase();
        if name.ends_with(".xml") || name.ends_with(".rels") {
            let is_held = HELD.iter().any(|held| name.ends_with(held));
            check_part(BufReader::with_capacity(64 << 10, part), is_held)?;
        }
    }
    Ok(())
}

fn check_part(mut part: impl BufRead, is_held: bool) -> Checked<()> {
    let (mut bytes, mut run) = (0_usize, 0);
    while let Ok(piece @ [_, ..]) = part.fill_buf() {
        let length = piece.len();
        bytes = bytes.saturating_add(length);
        run = memchr::memrchr(b'<', piece).map_or(run + length, |tag| length - tag);
        if run > LONGEST_RUN {
            return Err(Remark::new("A cell is longer than the limit of 16 MiB. Shorten it."));
        } else if is_held && bytes > MOST_HELD_BYTES {
            return Err(Remark::new(
                "Its texts or styles unpack to more than the limit of 256 MiB. Save the sheet as CSV.",
            ));
        }
        part.consume(length);
    }
    Ok(())
}
