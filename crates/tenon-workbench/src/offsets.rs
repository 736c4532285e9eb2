//! From Rust's byte offsets to JavaScript's UTF-16 ones.

use std::ops::Range;

use crate::api::TextPosition;

pub(crate) struct Offsets {
    /// The end of each character that is not ASCII, and how many more bytes than units lie before it.
    surplus: Vec<(usize, usize)>,
}

impl Offsets {
    pub(crate) fn new(text: &str) -> Self {
        let mut total = 0;
        let wide = text.char_indices().filter(|(_, c)| !c.is_ascii());
        let surplus = wide.map(|(start, c)| {
            total += c.len_utf8() - c.len_utf16();
            (start + c.len_utf8(), total)
        });
        Self { surplus: surplus.collect() }
    }

    pub(crate) fn at(&self, byte: usize) -> u32 {
        let before = self.surplus.partition_point(|&(end, _)| end <= byte);
        narrow(byte - before.checked_sub(1).map_or(0, |last| self.surplus[last].1))
    }
}

pub(crate) fn position(text: &str, span: &Range<usize>) -> TextPosition {
    let offsets = Offsets::new(text);
    let before = &text[..text.floor_char_boundary(span.start)];
    let line = before.rsplit('\n').next().unwrap_or_default();
    TextPosition {
        from: offsets.at(before.len()),
        to: offsets.at(span.end.min(text.len())),
        line: narrow(before.matches('\n').count() + 1),
        column: narrow(line.chars().count() + 1),
    }
}

/// Counts cross to the window as `u32`, which JavaScript holds exactly.
pub(crate) fn narrow(count: usize) -> u32 {
    u32::try_from(count).unwrap_or(u32::MAX)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_utf16_units() {
        let text = "é\n😀 x";
        assert_eq!(position(text, &(8..9)), TextPosition { from: 5, to: 6, line: 2, column: 3 });
        assert_eq!(position(text, &(99..99)).from, 6);
    }
}
