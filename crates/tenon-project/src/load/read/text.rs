//! A window of decoded text that moves through a file and counts its lines.

use std::io::Read;

use encoding_rs::{Decoder, DecoderResult, Encoding};

use crate::load::file::{DataFile, unreadable};
use crate::load::remark::{Checked, Place, Remark};
use crate::load::work::Meter;

const CHUNK_BYTES: usize = 256 << 10;

/// As UTF-8.
pub(super) const LONGEST_RECORD: usize = 16 << 20;

/// A text file whose encoding is known.
pub(super) struct Encoded {
    pub(super) file: DataFile,
    pub(super) encoding: &'static Encoding,
}

pub(super) struct Text {
    reader: Box<dyn Read>,
    decoder: Decoder,
    window: String,
    start: usize,
    lines: LineCount,
    has_ended: bool,
}

/// Ends of lines are `\n`, `\r\n` or `\r`.
#[derive(Clone, Copy, Default)]
pub(super) struct LineCount {
    ended: u64,
    is_after_return: bool,
}

impl Encoded {
    pub(super) fn open(&self, meter: &Meter) -> Checked<Text> {
        Ok(Text {
            reader: self.file.bytes(meter)?,
            decoder: self.encoding.new_decoder_with_bom_removal(),
            window: String::new(),
            start: 0,
            lines: LineCount::default(),
            has_ended: false,
        })
    }

    /// The first lines, of which the last may be cut.
    pub(super) fn start(&self, meter: &Meter) -> Checked<String> {
        let mut text = self.open(meter)?;
        text.read_more()?;
        Ok(text.window)
    }
}

impl Text {
    pub(super) fn rest(&self) -> &str {
        &self.window[self.start..]
    }

    /// Whether [`Text::rest`] runs to the end of the file.
    pub(super) fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// The line on which the rest starts.
    pub(super) fn line(&self) -> u64 {
        self.lines.current()
    }

    pub(super) fn advance(&mut self, bytes: usize) {
        self.lines.pass(&self.window.as_bytes()[self.start..self.start + bytes]);
        self.start += bytes;
    }

    /// Lengthens the rest. False if the file had ended.
    pub(super) fn read_more(&mut self) -> Checked<bool> {
        if self.has_ended {
            return Ok(false);
        }
        self.window.drain(..std::mem::take(&mut self.start));
        // Doubling keeps the cost of parsing a long record again and again linear.
        let wanted = CHUNK_BYTES.max(self.window.len());
        let mut bytes = Vec::with_capacity(wanted);
        self.reader.by_ref().take(wanted as u64).read_to_end(&mut bytes).map_err(unreadable)?;
        self.has_ended = bytes.len() < wanted;
        self.window.reserve(
            self.decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0),
        );
        match self.decoder.decode_to_string_without_replacement(
            &bytes,
            &mut self.window,
            self.has_ended,
        ) {
            (DecoderResult::InputEmpty, _) => Ok(true),
            _ => {
                self.advance(self.window.len());
                let encoding = self.decoder.encoding().name();
                let message =
                    format!("the text is not {encoding}. Correct it, or name the file's encoding.");
                Err(Remark::at(Place::Line(self.line()), message))
            }
        }
    }
}

impl LineCount {
    pub(super) fn pass(&mut self, bytes: &[u8]) {
        for at in memchr::memchr2_iter(b'\n', b'\r', bytes) {
            let is_after_return =
                at.checked_sub(1).map_or(self.is_after_return, |before| bytes[before] == b'\r');
            self.ended += u64::from(bytes[at] == b'\r' || !is_after_return);
        }
        self.is_after_return = bytes.last().map_or(self.is_after_return, |&last| last == b'\r');
    }

    pub(super) fn current(&self) -> u64 {
        self.ended + 1
    }
}

pub(super) fn too_long(line: u64) -> Remark {
    Remark::at(
        Place::Line(line),
        "a row is longer than the limit of 16 MiB. Look for a quote or a bracket that is not closed.",
    )
}
