//! What a command costs. It needs Linux.

use std::fs::{self, File};
use std::io::{Read, Seek};
use std::path::Path;
use std::process::Command;
use std::thread;
use std::time::{Duration, Instant};

use crate::Result;

#[derive(Clone, Copy)]
pub(crate) struct Cost {
    pub(crate) seconds: f64,
    /// The most memory that it held.
    pub(crate) megabytes: f64,
}

/// Runs a command from its start to its end, with its stdout going to a file.
pub(crate) fn cost(command: &mut Command, stdout: impl AsRef<Path>) -> Result<Cost> {
    let mut stderr = tempfile::tempfile()?;
    command.stdout(File::create(stdout)?).stderr(stderr.try_clone()?);
    let (start, mut child, mut kilobytes) = (Instant::now(), command.spawn()?, 0.0);
    let status = loop {
        let about = fs::read_to_string(format!("/proc/{}/status", child.id()))?;
        let peak =
            about.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
        kilobytes = peak.map_or(Ok(kilobytes), str::parse)?;
        match child.try_wait()? {
            Some(status) => break status,
            None => thread::sleep((start.elapsed() / 100).min(Duration::from_millis(10))),
        }
    };
    let seconds = start.elapsed().as_secs_f64();
    if status.success() {
        return Ok(Cost { seconds, megabytes: kilobytes / 1000.0 });
    }
    let mut said = String::new();
    stderr.rewind()?;
    stderr.read_to_string(&mut said)?;
    Err(format!("{} ended with {status}. {said}", command.get_program().display()).into())
}

pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
