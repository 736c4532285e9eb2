//! Text files as editors save them.

use std::convert::Infallible;
use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use tenon_core::json;
use tenon_core::limits::MAX_FILE_BYTES;

use crate::error::{BrokenFile, describe_io};

/// Stands for the content of a file, so that a save can tell whether it changed meanwhile.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Revision(String);

/// A file of at most 4 MiB, read from UTF-8 or UTF-16.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct TextFile {
    /// For a file of the project, relative to its folder.
    pub path: PathBuf,
    pub text: Arc<str>,
}

impl TextFile {
    /// Reads `path`, which is relative to `folder`.
    pub fn read(folder: &Path, path: &Path) -> Result<Self, BrokenFile> {
        let file = File::open(folder.join(path)).map_err(|error| unreadable(path, &error))?;
        Self::from_reader(path, file)
    }

    /// Reads a stream. `path` names it in messages.
    pub fn from_reader(path: &Path, reader: impl Read) -> Result<Self, BrokenFile> {
        let mut bytes = Vec::new();
        let mut reader = reader.take(MAX_FILE_BYTES as u64 + 1);
        reader.read_to_end(&mut bytes).map_err(|error| unreadable(path, &error))?;
        if bytes.len() > MAX_FILE_BYTES {
            return Err(BrokenFile::whole(path, "The file is larger than the limit of 4 MiB."));
        }
        match decode(&bytes) {
            Ok(text) => Ok(Self { path: path.to_owned(), text: text.into() }),
            Err(lossy) => {
                let at = lossy.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
                let message = "This is not UTF-8 text. Save the file with the encoding UTF-8.";
                Err(BrokenFile::at(path, &lossy, at..at, message))
            }
        }
    }

    pub(crate) fn parse<T: DeserializeOwned>(&self) -> Result<T, BrokenFile> {
        json::from_str(&self.text)
            .map_err(|error| BrokenFile::at(&self.path, &self.text, error.span, error.message))
    }

    pub(crate) fn revision(&self) -> Revision {
        Revision(digest(&self.text))
    }
}

/// Stands for a text.
pub(crate) fn digest(text: &str) -> String {
    Sha256::digest(text).iter().take(16).map(|byte| format!("{byte:02x}")).collect()
}

fn unreadable(path: &Path, error: &io::Error) -> BrokenFile {
    BrokenFile::whole(path, format!("Cannot read it: {}", describe_io(error)))
}

/// The text without its byte-order mark, or else with U+FFFD in place of what is not text.
fn decode(bytes: &[u8]) -> Result<String, String> {
    // JSON and SQL start with an ASCII character, so a zero byte beside it gives UTF-16 away.
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => decode_utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => decode_utf16(bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes.to_vec()).map_err(|_| String::from_utf8_lossy(bytes).into()),
    }?;
    let text = text.trim_start_matches('\u{feff}');
    // With returns alone for the ends of lines, a `--` comment would run to the end of the file.
    Ok(if text.contains('\n') { text.to_owned() } else { text.replace('\r', "\n") })
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, rest) = bytes.as_chunks();
    let units: Vec<_> = pairs.iter().map(|&pair| unit(pair)).collect();
    let text = String::from_utf16(&units).ok().filter(|_| rest.is_empty());
    text.ok_or_else(|| String::from_utf16_lossy(&units))
}

impl fmt::Display for Revision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl FromStr for Revision {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        Ok(Self(text.to_owned()))
    }
}
