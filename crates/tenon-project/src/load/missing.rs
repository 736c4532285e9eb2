//! The words that stand for a missing value.

use super::options::Reading;

/// As databases write it. No option makes it text.
pub(super) const ESCAPED_NULL: &str = r"\N";

/// Nobody means these as text.
const ALWAYS: [&str; 12] = [
    "NULL", "null", "N/A", "n/a", "#N/A", "<NA>", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!",
    "#NULL!",
];

/// Missing among numbers and dates, but among text they may be a value.
const DOUBTFUL: [&str; 14] =
    ["NA", "na", "n.a.", "N.A.", "NaN", "nan", "NaT", "None", "-", "--", "–", "—", ".", "?"];

pub(super) fn is_marker(text: &str, reading: &Reading) -> bool {
    let is_usual = text.len() <= "#DIV/0!".len()
        && !text.starts_with(|first: char| first.is_ascii_digit())
        && (ALWAYS.contains(&text) || DOUBTFUL.contains(&text));
    text == ESCAPED_NULL || is_given(text, reading) || (is_usual && !is_given("", reading))
}

pub(super) fn is_given(text: &str, reading: &Reading) -> bool {
    reading.nulls.iter().any(|marker| marker == text)
}

/// Whether a marker without quotes is missing in a column of text too. `is_the_files` says that it
/// also stands among the file's numbers or dates.
pub(super) fn is_missing_in_text(marker: &str, is_the_files: bool, are_others_codes: bool) -> bool {
    match marker {
        // Namibia, or North America.
        "NA" => !are_others_codes,
        _ => is_the_files || ALWAYS.contains(&marker),
    }
}

/// Like `FR` or `EMEA`.
pub(super) fn is_code(text: &str) -> bool {
    (2..=5).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_uppercase())
}
