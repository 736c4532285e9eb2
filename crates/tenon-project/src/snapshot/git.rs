//! Committing the snapshot.

use std::process::{Command, Output, Stdio};

use super::Pulled;
use super::files::FOLDER;
use crate::error::{Error, ErrorKind, Result};
use crate::project::Project;

#[doc(hidden)]
impl Project {
    /// Commits `schema/` to git and nothing else, whatever is staged. The message lists what
    /// `pulled` found. `false` if git already has the snapshot as it is.
    pub fn commit_snapshot(&self, pulled: &Pulled) -> Result<bool> {
        const MOST_LISTED: usize = 100;
        self.git(&["add", "--all"])?;
        if self.git(&["diff", "--cached", "--name-only"])?.stdout.is_empty() {
            return Ok(false);
        }
        let verb = if pulled.is_first { "Add" } else { "Update" };
        let mut message = format!("{verb} the schema snapshot\n\n");
        for change in pulled.changes.iter().take(MOST_LISTED) {
            message += &format!("{change}\n").replace('\0', " ");
        }
        if let Some(more @ 1..) = pulled.changes.len().checked_sub(MOST_LISTED) {
            message += &format!("And {more} more.\n");
        }
        self.git(&["commit", "--quiet", "--message", &message]).map(|_| true)
    }

    fn git(&self, arguments: &[&str]) -> Result<Output> {
        let mut git = Command::new("git");
        git.args(arguments).args(["--", FOLDER]).current_dir(self.root()).stdin(Stdio::null());
        let cause = match git.output() {
            Ok(output) if output.status.success() => return Ok(output),
            Ok(output) => String::from_utf8_lossy(&output.stderr).trim().to_owned(),
            Err(error) => format!("git cannot be run: {error}."),
        };
        let message = format!("The snapshot is written, but not committed. {cause}");
        Err(Error::new(ErrorKind::Io, message))
    }
}
