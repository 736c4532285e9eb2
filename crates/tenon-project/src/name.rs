//! Names that become file names.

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

fn is_windows_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).to_ascii_uppercase();
    matches!(
        stem.as_bytes(),
        b"CON"
            | b"PRN"
            | b"AUX"
            | b"NUL"
            | [b'C', b'O', b'M', b'1'..=b'9']
            | [b'L', b'P', b'T', b'1'..=b'9']
    )
}
