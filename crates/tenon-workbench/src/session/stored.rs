//! The files that the app keeps for itself. Every later release must read them, so each has a version.

use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::model::unique_name;

const VERSION: u64 = 1;

pub(super) enum Stored<T> {
    Missing,
    Read(T),
    /// A later Tenon wrote it, and must find it as it is.
    Newer,
    Damaged,
}

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    version: u64,
    #[serde(flatten)]
    content: T,
}

pub(super) fn read<T: DeserializeOwned>(file: &Path) -> io::Result<Stored<T>> {
    let bytes = match fs::read(file) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Stored::Missing),
        bytes => bytes?,
    };
    Ok(match serde_json::from_slice(&bytes) {
        Ok(Versioned { version: VERSION, content }) => Stored::Read(content),
        _ => match serde_json::from_slice(&bytes) {
            Ok(Versioned { version, content: () }) if version > VERSION => Stored::Newer,
            _ => Stored::Damaged,
        },
    })
}

pub(super) fn to_bytes(content: &impl Serialize) -> io::Result<Vec<u8>> {
    Ok(serde_json::to_vec(&Versioned { version: VERSION, content })?)
}

/// Moves a damaged file to a free name, so that what can still be read of it is not written over.
pub(super) fn set_aside(file: &Path) -> io::Result<PathBuf> {
    let named = |word: &str| file.with_extension(format!("{word}.json"));
    let aside = named(&unique_name("broken", |word| named(word).exists()));
    fs::rename(file, &aside).map(|()| aside)
}
