use std::fs;
use std::path::{Path, PathBuf};

use tenon_project::{Language, Pattern, Selection, write_atomically};

use crate::report::{Failure, count, print, say, warn};
use crate::scope::Scope;

/// Write the types of tables and queries, with the queries' SQL, as one file
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tenon generate typescript --out src/tenon.ts
  tenon generate rust --out src/tenon.rs --tables-only --exclude '^tmp_'
  tenon generate typescript --out src/tenon.ts --check")]
pub(crate) struct Arguments {
    language: Target,
    /// The file to write [default: stdout]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write nothing, and fail if the file is out of date
    #[arg(long, requires = "out")]
    check: bool,
    /// Leave out the saved queries
    #[arg(long)]
    tables_only: bool,
    /// Only tables and queries whose name matches. Repeat it for several
    #[arg(long, value_name = "REGEX")]
    include: Vec<Pattern>,
    /// Leave out tables and queries whose name matches. Repeat it for several
    #[arg(long, value_name = "REGEX")]
    exclude: Vec<Pattern>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    #[value(alias = "ts")]
    Typescript,
    Rust,
}

pub(crate) async fn execute(arguments: Arguments, scope: &Scope) -> Result<(), Failure> {
    let language = match arguments.language {
        Target::Typescript => Language::TypeScript,
        Target::Rust => Language::Rust,
    };
    let mut selection = Selection::default();
    selection.tables_only = arguments.tables_only;
    selection.include = arguments.include;
    selection.exclude = arguments.exclude;

    let project = scope.open()?;
    let database = scope.connect(&project).await?;
    let generated = database.generate(&project, language, &selection).await?;
    generated.skipped.iter().for_each(warn);
    let Some(path) = arguments.out else { return print(generated.code) };
    if arguments.check {
        return check(&path, &generated.code);
    }
    if let Some(folder) = path.parent() {
        // If this fails, so does the save, which says why.
        fs::create_dir_all(folder).ok();
    }
    write_atomically(&path, generated.code.as_bytes())?;
    let tables = count(generated.tables as u64, "table", "tables");
    let queries = count(generated.queries as u64, "query", "queries");
    say(format!("Wrote {tables} and {queries} to {}.", path.display()));
    Ok(())
}

fn check(path: &Path, code: &str) -> Result<(), Failure> {
    // By lines, since git may have checked the file out with CRLF.
    let problem = match fs::read_to_string(path) {
        Ok(text) if text.lines().eq(code.lines()) => {
            say(format!("{} is up to date.", path.display()));
            return Ok(());
        }
        Ok(text) => {
            let same = text.lines().zip(code.lines()).take_while(|(old, new)| old == new).count();
            format!("is out of date from line {}", same + 1)
        }
        Err(error) => format!("cannot be read: {error}"),
    };
    Err(Failure::Refused(format!("{} {problem}. Run this again without --check.", path.display())))
}
