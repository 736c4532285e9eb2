use clap_complete::Shell;

use crate::report::{Failure, print};

/// Print a script that completes tenon's commands and flags in a shell
#[derive(clap::Args)]
#[command(after_help = "Examples:
  source <(tenon completions bash)
  tenon completions fish > ~/.config/fish/completions/tenon.fish")]
pub(crate) struct Arguments {
    /// The shell to write it for
    shell: Shell,
}

pub(crate) fn execute(arguments: Arguments, mut tenon: clap::Command) -> Result<(), Failure> {
    // It panics if it cannot write, so it is not given stdout.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut tenon, "tenon", &mut script);
    print(String::from_utf8_lossy(&script))
}
