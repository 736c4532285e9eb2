//! Finding out how a file's text is encoded, or asking.

use std::io::Read;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    Encoding, MACINTOSH, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252,
};

use super::text::{Encoded, LineCount};
use crate::load::file::{DataFile, unreadable};
use crate::load::options::Reading;
use crate::load::remark::{Checked, Place, Remark, excerpt};
use crate::load::work::Meter;

const BLOCK_BYTES: u64 = 256 << 10;
const SAMPLE_BYTES: usize = 64 << 10;

/// With this many bytes outside ASCII, the statistics of languages tell code pages apart.
const ENOUGH_EVIDENCE: usize = 200;

/// The fields that are not UTF-8.
struct Foreign {
    line: u64,
    first: Vec<u8>,
    /// Separated by spaces.
    sample: Vec<u8>,
    count: usize,
}

pub(super) fn detect(
    file: &DataFile,
    reading: &Reading,
    meter: &Meter,
    notes: &mut Vec<Remark>,
) -> Checked<Encoded> {
    let head = file.head(1024, meter)?;
    if head.starts_with(&[0xff, 0xfe, 0, 0]) || head.starts_with(&[0, 0, 0xfe, 0xff]) {
        return Err(Remark::new("It is UTF-32. Save it as UTF-8."));
    }
    let marked = Encoding::for_bom(&head).map(|(encoding, _)| encoding);
    let encoding = match marked.or(reading.encoding).or_else(|| unmarked_utf16(&head)) {
        Some(encoding) => encoding,
        None if head.iter().filter(|&&byte| byte < 9).count() * 25 > head.len().max(100) => {
            let message =
                "It is not CSV, TSV, JSON, JSON Lines, Parquet or xlsx. Export it as one of those.";
            return Err(Remark::new(message));
        }
        None => match scan(file, meter)? {
            (None, _) => UTF_8,
            (Some(foreign), utf8_fields) => code_page(&foreign, utf8_fields, notes)?,
        },
    };
    Ok(Encoded { file: file.clone(), encoding })
}

/// Separators and digits have a zero byte each, always on the same side.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let zeros = |side| head.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    let is_lopsided = even.max(odd) * 5 > head.len() && even.min(odd) * 10 < even.max(odd);
    is_lopsided.then_some(if odd > even { UTF_16LE } else { UTF_16BE })
}

/// What is not UTF-8, and about how many fields are UTF-8 beyond ASCII.
fn scan(file: &DataFile, meter: &Meter) -> Checked<(Option<Foreign>, usize)> {
    let (mut reader, mut block) = (file.bytes(meter)?, Vec::new());
    let (mut foreign, mut utf8_fields, mut lines) = (None::<Foreign>, 0, LineCount::default());
    while foreign.as_ref().is_none_or(|foreign| foreign.sample.len() < SAMPLE_BYTES) {
        let count =
            reader.by_ref().take(BLOCK_BYTES).read_to_end(&mut block).map_err(unreadable)?;
        // The end of a block may be the start of a character.
        let is_whole = |byte: &u8| !(0x80..0xc0).contains(byte);
        let cut = block.iter().rev().take(4).position(is_whole).filter(|_| count > 0);
        let end = cut.map_or(block.len(), |back| block.len() - back - 1);
        if block[..end].is_ascii() {
            lines.pass(&block[..end]);
        } else {
            for field in block[..end].split_inclusive(|byte| b",;\t\r\n\"".contains(byte)) {
                if str::from_utf8(field).is_err() {
                    let foreign = foreign.get_or_insert_with(|| Foreign {
                        line: lines.current(),
                        first: field.to_vec(),
                        sample: Vec::new(),
                        count: 0,
                    });
                    foreign.sample.extend(field.iter().chain(b" "));
                    foreign.count += 1;
                } else if !field.is_ascii() {
                    utf8_fields += 1;
                }
                lines.pass(field);
            }
        }
        block.drain(..end);
        if count == 0 {
            break;
        }
    }
    Ok((foreign, utf8_fields))
}

fn code_page(
    foreign: &Foreign,
    utf8_fields: usize,
    notes: &mut Vec<Remark>,
) -> Checked<&'static Encoding> {
    let Foreign { line, first, sample, count } = foreign;
    let place = Place::Line(*line);
    let shown = |encoding: &'static Encoding| {
        let text = encoding.decode_without_bom_handling(first).0;
        excerpt(text.trim_end_matches([',', ';', '"']).trim())
    };
    if utf8_fields * 2 >= *count {
        let message = format!(
            "`{}` is not UTF-8, though other text in the file is. Type it again, or name the file's encoding.",
            shown(UTF_8)
        );
        return Err(Remark::at(place, message));
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let read = |encoding: &'static Encoding| encoding.decode_without_bom_handling(sample).0;
    let offering = |mut remark: Remark, encodings: &[&'static Encoding]| {
        for (index, &encoding) in encodings.iter().enumerate() {
            if encodings[..index].iter().all(|&earlier| read(earlier) != read(encoding)) {
                let label = format!("{}: {}", encoding.name(), shown(encoding));
                remark = remark.offer(label, "encoding", encoding.name().to_lowercase());
            }
        }
        remark
    };
    let candidates = [guess, WINDOWS_1252, WINDOWS_1250, WINDOWS_1251, MACINTOSH];
    let is_western = read(guess) == read(WINDOWS_1252) && read(guess) == read(WINDOWS_1250);
    let is_clean = !read(guess).contains(|c| matches!(c, '\u{80}'..='\u{9f}' | '\u{fffd}'));
    if is_clean
        && (is_western || sample.iter().filter(|byte| !byte.is_ascii()).count() >= ENOUGH_EVIDENCE)
    {
        let guess = if is_western { WINDOWS_1252 } else { guess };
        let message = format!(
            "the text is not UTF-8. It is read as {}, which gives `{}`.",
            guess.name(),
            shown(guess)
        );
        let mut note = offering(Remark::at(place, message), &candidates);
        note.choices.remove(0);
        notes.push(note);
        return Ok(guess);
    }
    let message =
        format!("`{}` is not UTF-8, and the file does not say its code page.", shown(UTF_8));
    Err(offering(Remark::at(place, message), &candidates))
}
