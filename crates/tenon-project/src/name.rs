//! Names that become file names.

use icu_normalizer::ComposingNormalizerBorrowed;

use crate::error::{Error, ErrorKind, Result};

/// Checks that a query's or a library's name is a safe file name on Linux, macOS and Windows.
pub fn check_name(name: &str) -> Result<()> {
    const LONGEST: usize = 200;
    let forbidden = name.chars().find(|&c| c.is_control() || r#"/\:*?"<>|"#.contains(c));
    let problem = if name.trim().is_empty() {
        "A name cannot be empty.".to_owned()
    } else if let Some(character) = forbidden {
        format!("A name cannot contain {character:?}, because it becomes a file's name.")
    } else if name.starts_with(['.', '-']) || name.ends_with('.') || name.trim() != name {
        "A name cannot start with `.`, `-` or a space, or end with `.` or a space.".to_owned()
    } else if name.len() > LONGEST {
        format!("A name can be at most {LONGEST} bytes long.")
    } else if is_windows_device(name) {
        format!("Windows cannot hold a file named `{name}`. Choose another name.")
    } else {
        return Ok(());
    };
    Err(Error::new(ErrorKind::InvalidName, problem))
}

/// Fails if `name` would share its file with another. The usual disks of macOS and Windows ignore
/// case, and those of macOS also whether an accent is stored apart from its letter.
pub(crate) fn refuse_twins<'a>(
    name: &str,
    others: impl IntoIterator<Item = &'a String>,
) -> Result<()> {
    let fold = |name: &str| ComposingNormalizerBorrowed::new_nfc().normalize(name).to_lowercase();
    let folded = fold(name);
    let twin = others.into_iter().find(|other| *other != name && fold(other) == folded);
    twin.map_or(Ok(()), |twin| {
        let message = format!(
            "`{name}` and `{twin}` would be one file on macOS or Windows. Choose another name."
        );
        Err(Error::new(ErrorKind::InvalidName, message))
    })
}

fn is_windows_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).trim_end().to_ascii_uppercase();
    match stem.strip_prefix("COM").or(stem.strip_prefix("LPT")) {
        Some(port) => port.parse().is_ok_and(|digit| matches!(digit, '0'..='9' | '¹' | '²' | '³')),
        None => ["CON", "CONIN$", "CONOUT$", "PRN", "AUX", "NUL"].contains(&stem.as_str()),
    }
}
